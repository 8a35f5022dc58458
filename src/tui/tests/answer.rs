//! The answer in the header, and a layout that keeps a long line in view.

use super::driver::Driver;

const PACKING: &str = "
unit: min
demand: {items: 25, per: 60}
nodes:
  fill: {time: 2}
  seal: {time: 3, after: fill, buffer: 0}
";

/// A chain whose station 7 is the slowest.
fn chain(stations: usize) -> String {
    let mut text = "nodes:\n  station 1: {time: 2}\n".to_owned();
    for number in 2..=stations {
        let time = if number == 7 { 3 } else { 2 };
        let input = number - 1;
        text +=
            &format!("  station {number}: {{time: {time}, after: station {input}, buffer: 2}}\n");
    }
    text
}

#[test]
fn the_header_gives_output_lead_time_and_limit_and_what_a_change_did() {
    Driver::model(PACKING)
        .shows("20/h of 25 needed lead 6 min limit: seal")
        .keys("e2.5\n")
        .shows("24/h of 25 needed (+4) lead 5 min (-1) limit: seal");
}

#[test]
fn a_line_has_settled_only_when_all_its_nodes_have() {
    // `b` catches up on its set-up until its cycle 4, but the pace of `c` hides that.
    let text = "
        nodes:
          a: {time: 2}
          b: {time: 1, first: 5, after: a}
          c: {time: 1, after: b, pace: {start: 20, every: 2}}";
    Driver::model(text)
        .shows("TRANSIENT settles at cycle 4 class 00")
        .keys("s")
        .shows("cycle 4 t = 28 STATIONARY");
}

#[test]
fn the_list_shows_twelve_nodes_in_a_large_window_and_eight_in_a_small_one() {
    let mut driver = Driver::model(&chain(30));
    assert!(driver.screen(120, 40).contains("nodes 19-30 of 30"));
    assert!(driver.screen(80, 24).contains("nodes 23-30 of 30"));
}

#[test]
fn the_floor_shrinks_until_it_shows_every_station() {
    let floor_of = |stations| {
        let screen = Driver::model(&chain(stations)).screen(120, 40);
        screen[..screen.find("Graph").unwrap()].to_owned()
    };
    let chips = floor_of(12);
    for name in ["station 1 ", "◆station 7 ", "station 12 "] {
        assert!(chips.contains(name), "{chips}");
    }
    let overview = floor_of(50);
    for name in ["st1", "st7", "s49", "s50"] {
        assert!(overview.contains(name), "{overview}");
    }
}
