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
    // Each scene is the name of its snapshot, an example, and the keys.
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
        ("models", "pumps", "opl"),
        ("palette", "pumps", ":mach"),
        ("changes", "pumps", "+kka/bore\n-D"),
        ("keys", "pumps", "?"),
        ("glossary", "pumps", "?  "),
    ];
    for (name, example, keys) in scenes {
        let small = screen_after(example, keys, 80, 24);
        let large = screen_after(example, keys, 120, 40);
        insta::assert_snapshot!(name, small + "\n" + &large);
    }
}

fn screen_after(example: &str, keys: &str, columns: u16, rows: u16) -> String {
    let mut driver = Driver::example(example);
    // The list of models shows the working folder, which must be the same wherever the test runs.
    driver.bench.working_folder = driver.path_of("lines");
    std::fs::create_dir(&driver.bench.working_folder).unwrap();
    // Some keys depend on the size of the window, which the dashboard learns from its first frame.
    driver.frame(columns, rows);
    driver.keys(keys).screen(columns, rows)
}

#[test]
fn the_first_screen_has_a_transient_an_oscillation_a_blocked_station_and_a_gain() {
    Driver::first_start()
        .shows("TRANSIENT settles at cycle 10 class 11")
        .shows("─ blocked ─")
        .shows("queues 10 → 5, throughput kept");
}

/// The labels of the chart's vertical axis, followed by the last label of its horizontal axis.
fn axis_labels(screen: &str) -> Vec<String> {
    let chart: Vec<String> = screen
        .lines()
        .skip_while(|line| !line.contains("1 interval"))
        .map(|line| line.chars().take(70).collect())
        .collect();
    let horizontal_axis = chart.iter().position(|line| line.contains('┬')).unwrap();
    let mut labels = Vec::new();
    for line in &chart[2..horizontal_axis] {
        if let Some((label, _)) = line.split_once('┤') {
            labels.push(label.to_owned());
        }
    }
    let last = chart[horizontal_axis + 1].split_whitespace().next_back();
    labels.push(last.unwrap().to_owned());
    labels
}

#[test]
fn the_linearized_line_is_drawn_on_the_same_axes() {
    for view in ["1", "2", "3", "4"] {
        let mut driver = Driver::bottling();
        let original = driver.keys("g40\n").keys(view).screen(120, 40);
        let linearized = driver.keys("l").screen(120, 40);
        assert_eq!(
            axis_labels(&original),
            axis_labels(&linearized),
            "view {view}"
        );
    }
}

/// How many columns from the right edge the last peak of a node's sparklines is.
fn last_peak(screen: &str, name: &str) -> usize {
    let padded = format!(" {name}  ");
    let mut lines = screen.lines();
    let row = lines.find(|line| line.contains(&padded) && line.contains('▇'));
    let (_, after_peak) = row.unwrap().rsplit_once('▇').unwrap();
    after_peak.chars().count()
}

#[test]
fn sparklines_share_one_stretch_of_time() {
    let text = "nodes:
      a: {time: [4, 4, 4, 4, 4, 4, 4, 4, 12]}
      b: {type: mul, q: 2, after: a}
      c: {time: 2, after: b}";
    let screen = Driver::model(text).keys("g20\n").screen(120, 40);
    let distance = last_peak(&screen, "a").abs_diff(last_peak(&screen, "c"));
    assert!(distance <= 1, "{screen}");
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
    Driver::bottling().keys("~").shows("times vary 20%");
}

#[test]
fn the_header_follows_the_proved_ks() {
    let mut driver = Driver::bottling();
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
        Driver::bottling()
            .keys("kk++")
            .screen(80, 24)
            .contains("ks 16 → 3,\n class 11 → 10\n")
    );
}

#[test]
fn another_node_can_lead_and_hand_the_lead_back() {
    let mut driver = Driver::bottling();
    driver
        .keys("nnnnnkkkkkf")
        .shows("cycle 1 of depallet t = 24 s")
        .keys("n")
        .shows("cycle 2 of depallet t = 36 s");
    driver.keys("nnf").shows("cycle 13 t = 59.7");
}

#[test]
fn find_selects_as_one_types() {
    let mut driver = Driver::bottling();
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
    let mut latin = Driver::bottling();
    let mut russian = Driver::bottling();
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
    Driver::bottling()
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

fn has_braille(driver: &mut Driver) -> bool {
    let dots = '\u{2801}'..='\u{28ff}';
    let screen = driver.screen(120, 40);
    screen.chars().any(|symbol| dots.contains(&symbol))
}

#[test]
fn the_block_marker_draws_no_braille() {
    assert!(has_braille(Driver::bottling().keys("sv")));
    let blocks = Look {
        marker: Marker::Block,
        ..Look::default()
    };
    assert!(!has_braille(Driver::bottling().looking(blocks).keys("sv")));
}

#[test]
fn no_background_is_set_and_no_word_depends_on_colour() {
    let readable_on_light_and_dark = [
        Color::Reset,
        Color::Red,
        Color::Green,
        Color::Magenta,
        Color::Cyan,
    ];
    let no_color = Look {
        no_color: true,
        ..Look::default()
    };
    let mut with_colour = Driver::bottling();
    let mut without_colour = Driver::bottling().looking(no_color);
    for keys in ["s", "v", "v", "v", "v", "v", "v", "v", "v", "?"] {
        let coloured = with_colour.keys(keys).frame(120, 40);
        let plain = without_colour.keys(keys).frame(120, 40);
        for (coloured, plain) in coloured.content.iter().zip(&plain.content) {
            assert_eq!(coloured.bg, Color::Reset);
            assert!(readable_on_light_and_dark.contains(&coloured.fg));
            assert_eq!(plain.fg, Color::Reset);
            assert_eq!(plain.symbol(), coloured.symbol());
            assert_eq!(plain.modifier, coloured.modifier);
        }
    }
}

#[test]
fn wide_combining_and_control_characters_keep_columns_aligned() {
    let text = r#"
name: "\e]0;x\a"
nodes:
  組立工程組立工程組立工程組立: {time: 1}
  "e\u0301\e[2J": {time: 2, after: 組立工程組立工程組立工程組立, note: "\e[31m"}"#;
    let mut driver = Driver::model(text);
    let steps = [
        ("n", 80),
        ("k", 81),
        ("vvv", 120),
        ("e", 121),
        ("\x1bo", 120),
    ];
    for (keys, columns) in steps {
        let screen = driver.keys(keys).screen(columns, 40);
        for line in screen.split('\n') {
            assert!(!line.contains(char::is_control), "{screen}");
            if line.starts_with('│') {
                assert_eq!(width(line), usize::from(columns), "{screen}");
            }
        }
    }

    let screen = driver.keys("\x1b").screen(120, 40);
    let rows = screen.lines().filter_map(|line| line.split_once(" op "));
    let kind_columns: Vec<usize> = rows.map(|(before, _)| width(before)).collect();
    assert_eq!(kind_columns.len(), 2, "{screen}");
    assert_eq!(kind_columns[0], kind_columns[1], "{screen}");
}

#[test]
fn a_small_window_gets_a_message() {
    assert!(
        Driver::bottling()
            .screen(59, 24)
            .starts_with("The window is too small: 59x24. It needs 60x16.")
    );
}

#[test]
fn a_period_too_long_to_hold_still_steps() {
    let text = "nodes:
      a: {time: 999983}
      b: {time: 999979}
      c: {time: 999961}
      x: {type: mul, q: 999983, after: a}
      y: {type: mul, q: 999979, after: b}
      z: {type: mul, q: 999961, after: c}
      join: {type: and, after: [x, y, z]}
      end: {time: 0.5, after: join}";
    let mut driver = Driver::model(text);
    driver
        .keys("nn")
        .shows("cycle 2 t = 999984.5 PERIOD TOO LONG")
        .shows("node `join`: its period is too long to hold");
}

#[test]
fn a_method_that_overflows_leaves_the_others_usable() {
    let mut text = "nodes:\n  d0: {time: 1}\n".to_owned();
    for stage in 0..130 {
        let next = stage + 1;
        text += &format!("  p{stage}: {{type: put, after: [d{stage}, d{stage}]}}\n");
        text += &format!("  d{next}: {{type: div, q: 2, after: p{stage}}}\n");
    }
    let mut driver = Driver::model(&text);
    driver
        .keys("n")
        .shows("cycle 1 t = 2")
        .shows("the paper method: overflow")
        .keys("ml")
        .shows("linearized: tight");
}
