//! Plants as the model holds them, and edits to them.

use crate::formats::yaml;
use crate::model::plant::{Batch, Duration, ProductId, Role, Route, Staffing, Times};
use crate::model::{Distribution, Draft, Feature, Features, Kind, Model, NameOf, NodeId, Spot};
use crate::time::Time;

const EVERY_KEY: &str = include_str!("../../tests/files/every-key.yaml");

const REWORK: &str = "
    resources: {fitter: {round: [test, adjust]}}
    nodes:
      build:  {time: 5, mix: [cup, lid]}
      test:   {time: 2, by: fitter, after: build, send: {pack: 80%, adjust: 20%}}
      adjust: {time: 9, by: fitter, send: test}
      pack:   {time: 1}";

fn model(text: &str) -> Model {
    yaml::read(text).unwrap()
}

fn time(text: &str) -> Time {
    text.parse().unwrap()
}

#[test]
fn a_send_is_an_edge_but_no_input() {
    let model = model(REWORK);
    assert_eq!(
        model.names_of(NameOf::Node),
        ["build", "test", "adjust", "pack"]
    );
    let [build, test, adjust, pack] = [0, 1, 2, 3].map(NodeId::at);
    assert_eq!(model.final_node(), pack);
    assert_eq!(model.inputs(test), [build]);
    assert_eq!(model.senders(test), [adjust]);
    assert_eq!(model.successors(test), [adjust, pack]);
    assert!(model.is_source(build) && !model.is_source(adjust));
    assert!(model.is_plant() && model.has_loops());
}

#[test]
fn names_are_resolved_for_the_engine() {
    let model = model(EVERY_KEY);
    let plant = model.plant().unwrap();
    let node = |name| &plant.nodes[model.find(name).unwrap()];
    assert_eq!(plant.products, ["plain", "sport"]);
    let roles: Vec<Role> = plant.resources.iter().map(|it| it.role).collect();
    assert_eq!(
        roles,
        [Role::Machines, Role::People, Role::People, Role::People]
    );
    assert_eq!(plant.resources[3].staffing, Staffing::Always(1));
    assert_eq!(node("harden").batch, Batch { min: 2, max: 6 });
    assert_eq!(node("test").sent.unwrap().buffer, Some(4));
    let plain_route = node("test")
        .route
        .as_ref()
        .unwrap()
        .for_product(Some(ProductId(0)));
    assert_eq!(plain_route, Some(&Route::To(model.find("pack").unwrap())));
    // 77.5 hours in the early and the late shifts, over six days and 110 items.
    assert_eq!(model.takt(), Some(time("775/110")));
}

#[test]
fn the_uptime_of_machines_is_failures_in_a_simulation_and_longer_times_otherwise() {
    let model = model(EVERY_KEY);
    let finish = model.find("finish").unwrap();
    let simulated = model.plant().unwrap();
    assert_eq!(
        simulated.nodes[finish].times,
        Times::Same(Duration::Fixed(time("3")))
    );
    let breakdowns = simulated.resources[0].breakdowns.as_ref().unwrap();
    assert_eq!(breakdowns.between, Distribution::exponential(time("80")));

    let fixed = model.at_means();
    assert!(model.is_random() && !fixed.is_random());
    let exact = fixed.plant().unwrap();
    assert_eq!(
        exact.nodes[finish].times,
        Times::Same(Duration::Fixed(time("3.75")))
    );
    assert_eq!(exact.resources[0].breakdowns, None);
}

#[test]
fn a_line_with_an_uptime_is_a_slower_line() {
    let slowed = model(
        "nodes: {a: {time: [4, 8], first: 6, pause: {every: 2, time: 2}, uptime: 80%, mttr: 20}}",
    );
    let node = slowed.final_node();
    assert!(!slowed.is_plant());
    assert_eq!(slowed.behaviour(node).mean_time(), Ok(time("8.75")));
    assert_eq!(slowed.rule(node).kind.first(), time("7"));
    let failing = model(
        "nodes: {a: {time: [4, 8], first: 6, pause: {every: 2, time: 2}, mtbf: 80, mttr: 20}}",
    );
    assert_eq!(slowed.plant().unwrap(), failing.plant().unwrap());
}

#[test]
fn only_keys_that_change_who_goes_next_make_a_plant() {
    let with = |keys| {
        let top = "unit: h\ndemand: {items: 4, per: day}\nshifts: {day: {hours: 08:00-16:00}}";
        model(&format!("{top}\nnodes: {{a: {{time: [1, 2], {keys}}}}}"))
    };
    for keys in [
        "uptime: 90%",
        "overtake: true",
        "priority: 0, scrap: 0%, batch: 1",
    ] {
        assert!(
            !with(keys).is_plant() && !with(keys).features().make_a_plant(),
            "{keys}"
        );
    }
    let plants = [
        ("shift: day", Feature::ShiftWork),
        ("overtake: true, machines: 2", Feature::Overtaking),
        ("scrap: 1%", Feature::Scrap),
        ("mix: cup", Feature::Products),
    ];
    for (keys, feature) in plants {
        assert!(
            with(keys).is_plant() && with(keys).features().contains(feature),
            "{keys}"
        );
    }
    let taken = Features::of(&[Feature::Demand, Feature::Calendar, Feature::Patterns]);
    assert!(with("note: plain").features().is_within(taken));
    assert!(!with("uptime: 90%").features().is_within(taken));
    assert_eq!(with("note: plain").takt(), Some(time("2")));
}

#[test]
fn a_node_that_is_put_after_a_sender_takes_over_its_send() {
    let before = model(REWORK);
    let new = Draft::new("cool", Kind::op(time("1")), Vec::new());
    let after = before
        .with_node(new, Spot::After, before.find("adjust").unwrap())
        .unwrap();
    let wanted = REWORK.replace(
        "send: test}",
        "}\n      cool: {time: 1, after: adjust, send: test}",
    );
    assert_eq!(after, model(&wanted));
    assert_eq!(after.without_node(after.find("cool").unwrap()), Ok(before));
}

#[test]
fn sends_rounds_and_mixes_follow_a_removal() {
    let before = model(REWORK);
    let without = |name| before.without_node(before.find(name).unwrap());
    let text = yaml::write(&without("adjust").unwrap());
    assert!(
        text.contains("send: { pack: 80%, test: 20% }") && text.contains("round: test"),
        "{text}"
    );
    let error = without("pack").unwrap_err().to_string();
    assert!(
        error.contains("change the `send` of `test` first"),
        "{error}"
    );

    let line = model(
        "resources: {m: 1}\nnodes: {a: {time: 1, mix: cup, at: m}, b: {time: {cup: 2}, after: a}}",
    );
    let wanted = model("nodes: {b: {time: {cup: 2}, mix: cup}}");
    assert_eq!(line.without_node(NodeId::at(0)), Ok(wanted));
}

#[test]
fn a_product_needs_a_time_only_where_it_can_come() {
    let text = "
        nodes:
          bodies: {time: 1, mix: [cup, mug], send: {cup: glaze, mug: join}}
          glaze:  {time: {cup: 2}, send: join}
          join:   {time: 1}
          boxes:  {time: 1, mix: box}
          pack:   {time: {cup: 1, mug: 2}, after: [join, boxes]}";
    assert_eq!(model(text).doubts(), [""; 0]);
    let error = yaml::read(&text.replace("[join, boxes]", "[boxes, join]")).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("the product `box` can come here"),
        "{error}"
    );
    let slip = model(&text.replace("{cup: 2}", "{cup: 2}, changeover: {cpu: 5}"));
    assert_eq!(
        slip.doubts(),
        ["node `glaze`: `changeover` names `cpu`, which is in no `mix`; did you mean `cup`?"]
    );
}

#[test]
fn an_exponential_source_that_nothing_holds_back_may_be_meant_as_arrivals() {
    let text = "nodes: {a: {time: {dist: exponential, mean: 10}}, b: {time: 5, after: a}}";
    assert!(model(text).doubts()[0].contains("`type: arrivals`"));
    assert_eq!(
        model(&text.replace("after: a", "after: a, buffer: 2")).doubts(),
        [""; 0]
    );
}
