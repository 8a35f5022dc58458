//! Tables with people, shared machines, losses and products.

use super::{brief, convert, offered_flags};
use crate::support::{Scratch, assert_contains};

fn output_of(table: &str, command: &str) -> String {
    let run = Scratch::with("t.csv", table).shell(&format!("taktline {command} t.csv"));
    let words: Vec<String> = run.output().split_whitespace().map(str::to_owned).collect();
    words.join(" ")
}

fn notes(table: &str) -> String {
    let scratch = Scratch::with("t.csv", table);
    scratch
        .shell("taktline convert t.csv 2>&1 >model.yaml")
        .output()
}

#[test]
fn a_standard_work_sheet_runs_at_the_pace_of_its_round() {
    for auto in ["Auto", "Machine", "Machine time"] {
        let table = format!(
            "Step,Manual,{auto},Walk\nturn,8,32,2\nmill,7,26,3\ncheck,21,,7\nTotal,36,58,12"
        );
        assert_eq!(
            brief(convert(&table, "")),
            "resources; operator count 1 round turn mill check; \
             turn 40 by operator manual 8 walk 2; \
             mill 33 by operator manual 7 walk 3 after turn stock 1; \
             check 21 by operator walk 7 after mill stock 1"
        );
        assert_contains(&output_of(&table, "analyze"), "an item every 48,");
    }
}

#[test]
fn each_operator_has_a_round() {
    let table = "Step,Operator,Manual,Auto,Walk\na,1,8,32,2\nb,2,7,26,3\nc,,12,,2\nd,1,9,,5";
    assert_contains(
        &brief(convert(table, "")),
        "operator 1 count 1 round a d; operator 2 count 1 round b c;",
    );
    assert_contains(&output_of(table, "analyze"), "an item every 40,");
}

#[test]
fn a_round_against_the_flow_or_with_scrap_does_not_deadlock() {
    let backwards = "Step,Manual,Auto,Walk,After\nb,4,,1,a\na,3,0,1,";
    assert_contains(&output_of(backwards, "analyze"), "an item every 9,");
    let scrapping = "Step,Manual,Auto,Walk,Scrap\na,2,8,1,50%\nb,1,,1,";
    // Two cycles of `a` give one good item, and `a` then waits 2 for the operator.
    assert_contains(&output_of(scrapping, "analyze"), "an item every 22,");
    assert_contains(&notes(scrapping), "with no `round`");
}

const BALANCED: &str = "Task,Time,Station,Operator\na,4,1,Ann\nb,3,1,Ann\nc,2,2,Bo\nd,1,3,Bo";

#[test]
fn shared_people_and_machines_are_only_offered() {
    assert_contains(&output_of(BALANCED, "analyze"), "an item every 4,");
    let notes = notes(BALANCED);
    let flags = offered_flags(&notes);
    assert_eq!(flags, ["--column at=Station", "--column by=Operator"]);
    for flag in flags {
        let report = output_of(BALANCED, &format!("analyze {flag}"));
        assert_contains(&report, "an item every 7,");
    }
}

#[test]
fn stations_shows_the_balance_that_the_table_has() {
    assert_contains(
        &output_of(BALANCED, "stations --takt 7"),
        "By its column `Station`, the table has 3 stations. The longest takes 7, and they work ~47.6% of the time.",
    );
    let run =
        Scratch::with("t.csv", BALANCED).shell("taktline stations t.csv --takt 7 --format json");
    let report = run.json();
    assert_eq!(report["given"]["count"], 3);
    assert_eq!(report["count"], 2);
}

#[test]
fn a_share_may_be_written_in_three_ways() {
    for share in ["85%", "85", "0.85"] {
        let table = format!("Task,Time,Uptime,Yield\na,4,{share},{share}\nb,2,,");
        assert_eq!(
            brief(convert(&table, "")),
            "a 4 scrap 15% uptime 85%; b 2 after a"
        );
    }
    let table = "Task,Time,Scrap %\na,4,0.5\nb,2,0";
    assert_eq!(brief(convert(table, "")), "a 4 scrap 0.5%; b 2 after a");
    assert_contains(&notes(table), "0.5 is taken for 0.5%");
    let refusal = convert("Task,Time,Uptime\na,4,90%\nb,2,120%", "").refusal();
    assert_contains(&refusal, "`uptime` is above 100%");
}

#[test]
fn a_changeover_comes_after_each_lot_or_only_once() {
    let table = "Task,Time,Changeover,Lot size,Machines\na,1,60,600,1\nb,3,10,20,2\nc,2,5,,1";
    assert_eq!(
        brief(convert(table, "")),
        "a 1 pause every 600 60; b 3 machines 2 pause every 20 10 overtake true after a; c 2 first 7 after b"
    );
    assert_contains(&notes("Task,Time,C/O\na,1,6\nb,2,3"), "one-time set-up");
}

#[test]
fn each_product_may_have_a_column_of_times() {
    assert_eq!(
        brief(convert("Task,Model A,Model B\nMix,4,8\nbake,3,", "")),
        "Mix Model A 4 Model B 8 mix Model A 50% Model B 50%; bake Model A 3 Model B 0 after Mix"
    );
    for mix in ["Mix,75%,25%", "Demand,30,10"] {
        let table = format!("Task,Sedan,Van\na,4,8\nb,3,1\n{mix}");
        assert_eq!(
            brief(convert(&table, "")),
            "a Sedan 4 Van 8 mix Sedan 75% Van 25%; b Sedan 3 Van 1 after a"
        );
    }
}

#[test]
fn a_routing_has_a_chain_for_each_product() {
    let table = "Product,Step,Machine,Time,Setup,Quantity\n\
                 shaft,10,saw,2,,30\nshaft,20,lathe,6,1,\n\
                 gear,20,old,9,,10\ngear,20,new,8,,\ngear,10,saw,3,,";
    assert_eq!(
        brief(convert(table, "")),
        "resources; saw 1; lathe 1; old 1; new 1; \
         orders 0 mix shaft 75% gear 25% wip 8 send shaft shaft 10 gear gear 10; \
         shaft 10 2 at saw send shaft 20; shaft 20 6 changeover 1 at lathe send done; \
         gear 10 3 at saw send gear 20 old gear 20 new; \
         gear 20 old 9 at old send done; gear 20 new 8 at new send done; done 0"
    );
    assert_contains(&notes(table), "a `wip` cap of 8 jobs keeps the shop full");
    // Three items in four take 6 on the lathe.
    assert_contains(&output_of(table, "analyze"), "an item every 4.5 on average");
}

#[test]
fn the_demand_of_a_routing_sets_its_arrivals() {
    let table = "Part,Step,Machine,Time (min),Demand per day\nA,1,saw,2,30\nA,2,L1 or L2,6,30\nB,1,saw,3,10";
    let model = brief(convert(table, "--day 8h"));
    assert_contains(&model, "orders type arrivals every 12 mix A 75% B 25%");
    assert_contains(&model, "A 1 2 at saw send A 2 L1 A 2 L2;");
}

#[test]
fn the_parts_of_one_assembly_are_no_routing() {
    let table = "Task,Part,Station,Time\na,frame,1,4\nb,frame,1,3\nc,wheel,2,2";
    assert_eq!(brief(convert(table, "")), "a 4; b 3 after a; c 2 after b");
}
