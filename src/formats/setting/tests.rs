//! Each setting must give the model that the same change to the file gives.

use super::*;

fn set(text: &str, settings: &[&str]) -> Result<Model> {
    let settings: Vec<Setting> = settings
        .iter()
        .map(|it| Setting::parse(it).unwrap())
        .collect();
    apply(&yaml::read(text).unwrap(), &settings)
}

#[test]
fn a_part_of_a_value_can_be_set() {
    let cases = [
        (
            "time: 4",
            "b.time.sd=1",
            "time: {dist: gamma, mean: 4, sd: 1}",
        ),
        ("time: 4", "b.time.Lid=2", "time: {cup: 4, Lid: 2}"),
        (
            "time: {cup: 4, Lid: 2}",
            "b.time.cup.sd=1",
            "time: {cup: {dist: gamma, mean: 4, sd: 1}, Lid: 2}",
        ),
        (
            "time: 1, batch: 4",
            "b.batch.min=2",
            "time: 1, batch: {min: 2, max: 4}",
        ),
        (
            "time: 1, wip: {limit: 4, until: b}",
            "b.wip=5",
            "time: 1, wip: {limit: 5, until: b}",
        ),
        ("time: 1, pace: {every: 4}", "b.pace.every=", "time: 1"),
        ("time: 1, buffer: 2", "b.buffer.a=none", "time: 1"),
        ("time: 4, uptime: 80%", "b.time=8", "time: 8, uptime: 80%"),
        ("time: 4, scrap: 5%", "b.type=delay", "time: 4, type: delay"),
    ];
    let file =
        |keys| format!("nodes: {{a: {{time: 1, mix: [cup, Lid]}}, b: {{after: a, {keys}}}}}");
    for (before, setting, after) in cases {
        assert_eq!(
            set(&file(before), &[setting]).unwrap(),
            yaml::read(&file(after)).unwrap(),
            "{setting}"
        );
    }
}

#[test]
fn the_model_and_its_resources_can_be_set() {
    let before = "unit: min\nresources: {crew: 1}\nnodes: {a: {time: 1, by: crew}}";
    let cases: [(&[&str], String); 5] = [
        (&["crew.count=4"], before.replace("crew: 1", "crew: 4")),
        (
            &["demand={items: 5, per: 1 h}"],
            format!("demand: {{items: 5, per: 60}}\n{before}"),
        ),
        (
            &["demand.items=5", "demand.per=day"],
            format!("demand: {{items: 5, per: day}}\n{before}"),
        ),
        (
            &["resources.robots=1", "a.by=robots"],
            before.replace("crew", "robots"),
        ),
        (
            &["a.by=none"],
            "unit: min\nnodes: {a: {time: 1}}".to_owned(),
        ),
    ];
    for (settings, after) in cases {
        assert_eq!(
            set(before, settings).unwrap(),
            yaml::read(&after).unwrap(),
            "{settings:?}"
        );
    }
}

#[test]
fn shares_are_checked_once_all_are_set() {
    let text = "nodes: {a: {time: 1, send: {a: 10%, b: 90%}}, b: {time: 1}}";
    let both = set(text, &["a.send.a=20%", "a.send.b=80%"]).unwrap();
    assert_eq!(
        both,
        yaml::read(&text.replace("10%", "20%").replace("90%", "80%")).unwrap()
    );
    assert!(
        set(text, &["a.send.a=20%"])
            .unwrap_err()
            .to_string()
            .contains("add up to 110%")
    );
}

#[test]
fn every_name_can_be_set() {
    let names = [
        " x",
        "x ",
        "-x",
        "a.b",
        "a=b",
        "\"a\".b",
        "a\nb",
        "\u{1b}[2J",
        "x.time",
        "a\\",
        "demand",
        "*",
    ];
    let plain =
        yaml::read("nodes: {a: {time: 1}, b: {time: 1}, end: {time: 1, after: [a, b]}}").unwrap();
    for name in names {
        let model = plain.renamed(plain.find("a").unwrap(), name).unwrap();
        let node = model.find(name).unwrap();
        let of_node = Setting {
            node: name.to_owned(),
            key: "time".to_owned(),
            value: "7".to_owned(),
        };
        let of_input = Setting {
            node: "end".to_owned(),
            key: format!("buffer.{name}"),
            value: "3".to_owned(),
        };
        let retyped = |setting: &Setting| {
            let text = setting.to_string();
            assert!(
                !text.contains(is_unprintable) && !text.starts_with('-'),
                "{text}"
            );
            Setting::parse(&text).unwrap()
        };
        let changed = apply(&model, &[retyped(&of_node), retyped(&of_input)]).unwrap();
        assert_eq!(changed.rule(node).kind.time(), 7.into(), "{name}");
        assert_eq!(
            changed.behaviour(changed.final_node()).places(0).buffer,
            Some(3),
            "{name}"
        );

        let changes = changed.changes_since(&model);
        let replayed: Vec<Setting> = changes
            .iter()
            .map(|it| retyped(&Setting::of_change(it).unwrap()))
            .collect();
        assert_eq!(apply(&model, &replayed), Ok(changed), "{name}");
    }
}
