//! What the panes show.

use ratatui::style::Color;

use super::Driver;
use crate::text::width;
use crate::tui::{Look, Marker};

fn ascii() -> Look {
    Look {
        ascii: true,
        ..Look::default()
    }
}

#[test]
fn snapshots() {
    let scenes = [
        ("start", "pumps", ""),
        ("settled", "bottling", "snnnnnnnnnn"),
        ("tweaked", "bottling", "skk+"),
        ("phase", "bottling", "snnnn2"),
        ("cycle_diagram", "bottling", "kkkkkfnnvv"),
        ("gantt", "pumps", "s4"),
        ("shares", "pumps", "5"),
        ("queue", "pumps", "nnn6"),
        ("flow", "pumps", "s7"),
        ("what_if", "pumps", "kk8←←"),
        ("buffers", "tool-change", "9←"),
        ("floor", "gearbox", "nnnn.0"),
        ("floor_with_loop", "pallets", "nnnn..0"),
        ("random", "unreliable", "~g20\n"),
        ("advice", "pallets", "!j"),
        ("linearized", "video", "nnnnml"),
        ("details_zoomed", "gearbox", "kk\t\t\tz"),
        ("table_zoomed", "video", "\t\tz"),
        ("editor", "bottling", "kke2.25\t"),
        ("models", "pumps", "ojj"),
        ("keys", "pumps", "?"),
        ("glossary", "pumps", "?  "),
    ];
    for (name, example, keys) in scenes {
        let screen = |columns, rows| {
            let mut driver = Driver::example(example);
            driver.frame(columns, rows);
            driver.keys(keys).screen(columns, rows)
        };
        insta::assert_snapshot!(name, screen(80, 24) + "\n" + &screen(120, 40));
    }
}

#[test]
fn the_first_screen_has_a_transient_an_oscillation_a_blocked_station_and_a_gain() {
    Driver::first_start()
        .shows("TRANSIENT settles at cycle 10 class 11")
        .shows("─ blocked ─")
        .shows("queues 10 → 5, throughput kept");
}

#[test]
fn the_linearized_line_is_seen_through_the_same_window() {
    for view in ["1", "2", "3", "4"] {
        let mut driver = Driver::examples();
        let mut labels = |keys: &str| {
            let screen = driver.keys(keys).screen(120, 40);
            let chart: Vec<String> = screen
                .lines()
                .skip_while(|line| !line.contains("1 interval"))
                .map(|line| line.chars().take(70).collect())
                .collect();
            let scale = chart.iter().position(|line| line.contains('┬')).unwrap();
            let upright = chart[2..scale]
                .iter()
                .filter_map(|line| Some(line.split_once('┤')?.0.to_owned()));
            (
                upright.collect::<Vec<_>>(),
                chart[scale + 1]
                    .split_whitespace()
                    .next_back()
                    .map(str::to_owned),
            )
        };
        assert_eq!(labels(&format!("g40\n{view}")), labels("l"), "view {view}");
    }
}

#[test]
fn sparklines_share_one_stretch_of_time() {
    let screen = Driver::model(
        "nodes: {a: {time: [4, 4, 4, 4, 4, 4, 4, 4, 12]}, b: {type: mul, q: 2, after: a}, c: {time: 2, after: b}}",
    )
    .keys("g20\n")
    .screen(120, 40);
    let last_peak = |name: &str| {
        screen
            .lines()
            .find(|line| line.contains(&format!(" {name}  ")) && line.contains('▇'))
            .unwrap()
            .chars()
            .rev()
            .position(|c| c == '▇')
            .unwrap()
    };
    assert!(last_peak("a").abs_diff(last_peak("c")) <= 1, "{screen}");
}

#[test]
fn the_random_line_has_both_answers_and_another_run_differs() {
    let mut driver = Driver::example("penny-fab-random");
    driver
        .shows("At the mean times")
        .keys("~nnn")
        .shows("RANDOM")
        .shows("Interval 2 h if nothing varied; 3.")
        .shows("500 runs");
    let first = driver.screen(120, 40);
    assert_ne!(
        driver.keys("R").screen(120, 40).lines().nth(3),
        first.lines().nth(3)
    );
    driver
        .keys("g1e9\n")
        .shows("this random run ends at cycle")
        .keys("~")
        .shows("STATIONARY");
    Driver::examples().keys("~").shows("times vary 20%");
}

#[test]
fn the_header_follows_the_proved_ks() {
    let mut driver = Driver::examples();
    driver
        .shows("TRANSIENT settles at cycle 16 class 11")
        .keys(&"n".repeat(15))
        .shows("TRANSIENT");
    driver
        .keys("n")
        .shows("cycle 16 t = 65.7 s STATIONARY")
        .keys("p")
        .shows("TRANSIENT")
        .keys("r")
        .shows("cycle 0");
}

#[test]
fn a_line_that_only_looks_settled_is_transient() {
    let mut driver =
        Driver::model("nodes: {a: {time: 1}, b: {time: 0.999999, first: 1000001, after: a}}");
    driver
        .keys("g1e9\n")
        .shows("cycle 1000000000 ")
        .shows("TRANSIENT");
    driver
        .keys("s")
        .shows("cycle 1000000000001 ")
        .shows("STATIONARY");
}

#[test]
fn fractions_are_not_rounded_flat() {
    let mut driver = Driver::model(
        "nodes: {a: {time: 10.001, first: 11}, b: {time: 10, first: 110}, z: {type: and, after: [a, b]}}",
    );
    let screen = driver.keys("snnnn").screen(120, 40);
    let row = screen.lines().find(|line| line.contains(" and ")).unwrap();
    assert!(
        row.contains("▂▁▁▁▁") || row.contains("▂▂▁▁▁"),
        "drift: {row}"
    );
    assert!(row.contains("▁▇▇▇▇"), "interval: {row}");
}

#[test]
fn the_gantt_chart_tells_busy_blocked_and_idle_apart_and_marks_the_other_line() {
    Driver::model(
        "nodes: {a: {time: 3}, b: {time: 6, after: a, buffer: 0}, c: {time: 2, after: b}}",
    )
    .keys("4")
    .shows("│ a ██▊██▊▒▒▒██▊▒▒▒██▊▒▒▒")
    .shows("│ c ·········█▊····█▊····");
    let mut driver = Driver::model(
        "nodes: {a: {time: 6}, b: {type: mul, q: 2, after: a}, c: {time: 1, after: b}}",
    );
    // A column is half a unit of time. `c` finishes at 7, 8, 13, 14 and, linearized, at 7, 10, 13, 16.
    for (keys, marks) in [
        ("4", "│                ╷     ╷     ╷     ╷ "),
        ("l", "│                ╷ ╷         ╷ ╷     "),
    ] {
        let screen = driver.keys(keys).screen(120, 40);
        assert!(
            screen.lines().any(|line| line.starts_with(marks)),
            "{screen}"
        );
    }
}

#[test]
fn work_that_is_shorter_than_a_column_of_the_gantt_chart_still_shows() {
    Driver::model("nodes: {a: {time: 8}, b: {time: 0.1, after: a}}")
        .keys("vvv")
        .shows("│ b ·····▏·····▏·····▏");
}

#[test]
fn the_status_line_wraps_between_changes() {
    assert!(
        Driver::examples()
            .keys("kk++")
            .screen(80, 24)
            .contains("ks 16 → 3,\n class 11 → 10\n")
    );
}

#[test]
fn another_node_can_lead_and_hand_the_lead_back() {
    let mut driver = Driver::examples();
    driver
        .keys("nnnnnkkkkkf")
        .shows("cycle 1 of depallet t = 24 s")
        .keys("n")
        .shows("cycle 2 of depallet t = 36 s");
    driver.keys("nnf").shows("cycle 13 t = 59.7");
}

#[test]
fn find_selects_as_one_types() {
    let mut driver = Driver::examples();
    driver
        .keys("/AP")
        .shows("Details: cap")
        .keys("\x1b")
        .shows("Details: label");
    driver
        .keys("/l\t")
        .shows("Details: fill")
        .keys("zz")
        .shows("No node has that");
}

#[test]
fn a_russian_layout_has_the_same_keys() {
    let (mut latin, mut russian) = (Driver::examples(), Driver::examples());
    assert_eq!(
        russian.keys("ыттзллъхъмьдЮююб,").screen(120, 40),
        latin.keys("snnpkk][]vml>..,?").screen(120, 40)
    );
    russian
        .shows("Keys")
        .keys("\x1b.cap\n")
        .shows("Details: cap");
}

#[test]
fn ascii_has_only_ascii_in_every_view_of_every_example() {
    let mut driver = Driver::first_start().looking(ascii());
    driver.patience = Some(std::time::Duration::ZERO);
    for _ in crate::formats::examples::ALL {
        for keys in [
            "snnn", "v", "v", "v", "v", "v", "v", "v", "0", "\x1b1+", "?", " ", "\x1be", "\x1bo",
        ] {
            let screen = driver.keys(keys).screen(80, 24) + &driver.screen(120, 40);
            assert!(screen.is_ascii(), "{screen}");
        }
        driver.keys("j\n");
    }
}

#[test]
fn a_change_in_ascii_does_not_read_as_a_comparison() {
    Driver::examples()
        .looking(ascii())
        .keys("+")
        .shows("label time 1 -> 1.1")
        .shows("time 2 -> 3");
}

#[test]
fn names_turn_latin_only_where_the_terminal_lacks_utf8() {
    let mut driver = Driver::model("nodes: {резка: {time: 1}}").looking(ascii());
    driver.shows("Details: резка");
    let without_utf8 = Look {
        ascii_names: true,
        ..ascii()
    };
    driver.looking(without_utf8).shows("Details: rezka");
}

#[test]
fn the_block_marker_draws_no_braille() {
    let has_braille = |driver: &mut Driver| {
        driver
            .screen(120, 40)
            .contains(|c| ('\u{2801}'..='\u{28ff}').contains(&c))
    };
    let mut driver = Driver::examples();
    assert!(has_braille(driver.keys("sv")));
    let blocks = Look {
        marker: Marker::Block,
        ..Look::default()
    };
    assert!(!has_braille(driver.looking(blocks).keys("sv")));
}

#[test]
fn no_background_is_set_and_no_word_depends_on_colour() {
    let mut driver = Driver::examples();
    let mut colourless = Driver::examples().looking(Look {
        no_color: true,
        ..Look::default()
    });
    for keys in ["s", "v", "v", "v", "v", "v", "v", "v", "v", "?"] {
        let coloured = driver.keys(keys).frame(120, 40);
        let shows_on_light_and_dark = |color| {
            [
                Color::Reset,
                Color::Red,
                Color::Green,
                Color::Magenta,
                Color::Cyan,
            ]
            .contains(&color)
        };
        assert!(
            coloured
                .content
                .iter()
                .all(|cell| cell.bg == Color::Reset && shows_on_light_and_dark(cell.fg))
        );
        for (plain, cell) in colourless
            .keys(keys)
            .frame(120, 40)
            .content
            .iter()
            .zip(&coloured.content)
        {
            assert_eq!(
                (plain.fg, plain.symbol(), plain.modifier),
                (Color::Reset, cell.symbol(), cell.modifier)
            );
        }
    }
}

#[test]
fn wide_combining_and_control_characters_keep_columns_aligned() {
    let text = "name: \"\\e]0;x\\a\"\nnodes: {組立工程組立工程組立工程組立: {time: 1}, \"e\\u0301\\e[2J\": {time: 2, after: 組立工程組立工程組立工程組立, note: \"\\e[31m\"}}";
    let mut driver = Driver::model(text);
    for (keys, columns) in [
        ("n", 80),
        ("k", 81),
        ("vvv", 120),
        ("e", 121),
        ("\x1bo", 120),
    ] {
        let screen = driver.keys(keys).screen(columns, 40);
        assert!(
            !screen.contains(|c: char| c.is_control() && c != '\n'),
            "{screen}"
        );
        assert!(
            screen
                .lines()
                .filter(|line| line.starts_with('│'))
                .all(|line| width(line) == usize::from(columns)),
            "{screen}"
        );
    }
    let screen = driver.keys("\x1b").screen(120, 40);
    let kind_columns: Vec<_> = screen
        .lines()
        .filter_map(|line| Some(width(&line[..line.find(" op ")?])))
        .collect();
    assert!(
        kind_columns.len() == 2 && kind_columns[0] == kind_columns[1],
        "{screen}"
    );
}

#[test]
fn a_small_window_gets_a_message() {
    assert!(
        Driver::examples()
            .screen(59, 24)
            .starts_with("The window is too small: 59x24. It needs 60x16.")
    );
}

#[test]
fn a_period_too_long_to_hold_still_steps() {
    let nodes = "a: {time: 999983}, b: {time: 999979}, c: {time: 999961}, x: {type: mul, q: 999983, after: a}, y: {type: mul, q: 999979, after: b}, z: {type: mul, q: 999961, after: c}";
    let mut driver = Driver::model(&format!(
        "nodes: {{{nodes}, join: {{type: and, after: [x, y, z]}}, end: {{time: 0.5, after: join}}}}"
    ));
    driver
        .keys("nn")
        .shows("cycle 2 t = 999984.5 PERIOD TOO LONG")
        .shows("node `join`: its period is too long to hold");
}

#[test]
fn a_method_that_overflows_leaves_the_others_usable() {
    let stage = |n: usize| {
        format!(
            "  p{n}: {{type: put, after: [d{n}, d{n}]}}\n  d{}: {{type: div, q: 2, after: p{n}}}\n",
            n + 1
        )
    };
    let mut driver = Driver::model(&format!(
        "nodes:\n  d0: {{time: 1}}\n{}",
        (0..130).map(stage).collect::<String>()
    ));
    driver
        .keys("n")
        .shows("cycle 1 t = 2")
        .shows("the paper method: overflow")
        .keys("ml")
        .shows("linearized: tight");
}
