//! The dashboard in a pseudo-terminal.

use std::time::Duration;

use crate::pty::{FRAME_END, PATIENCE, Pty, eventually, process_status, processor_ticks};
use crate::support::{Scratch, chain, project_file};

const LINE: &str = "nodes:\n  a: {time: 4}  # mine\n  b: {time: 3, after: a}\n";
/// A screen that gets no output for this long is at rest.
const QUIET: Duration = Duration::from_millis(700);

fn start(scratch: &Scratch, line: &str) -> Pty {
    Pty::spawn(line, &scratch.path(""), (120, 40))
}

/// Starts the dashboard on `line.yaml`, after the shell words `before`, and waits for its first frame.
fn on_line(scratch: &Scratch, before: &str) -> Pty {
    let mut pty = start(scratch, &format!("{before} exec $TAKTLINE line.yaml"));
    pty.shows("cycle 0");
    pty
}

#[track_caller]
fn assert_restored(pty: &Pty) {
    let screen = pty.parser.screen();
    assert!(!screen.alternate_screen());
    assert!(!screen.hide_cursor());
    let modes = format!("{:?}", pty.master.get_termios().unwrap().local_flags);
    assert!(modes.contains("ICANON"), "{modes}");
    assert!(modes.contains("ISIG"), "{modes}");
}

#[track_caller]
fn assert_ends_restored(pty: &mut Pty, code: u32) {
    pty.until_quiet(PATIENCE);
    eventually("the process to end", || {
        pty.child.try_wait().unwrap().is_some()
    });
    assert_eq!(pty.child.wait().unwrap().exit_code(), code);
    assert_restored(pty);
}

#[track_caller]
fn quit(pty: &mut Pty) {
    assert_ends_restored(pty.keys("q"), 0);
}

/// Asserts that the change of one `+` is not in the file, but can be restored and saved.
#[track_caller]
fn assert_recoverable(scratch: &Scratch) {
    assert_eq!(scratch.read("line.yaml"), LINE);
    let mut pty = on_line(scratch, "");
    pty.shows("b time 3.5. Restore?").keys("yw").shows("Saved");
    quit(&mut pty);
    assert_eq!(scratch.read("line.yaml"), LINE.replace('3', "3.5"));
}

#[test]
fn the_examples_open_play_settle_and_quit() {
    let scratch = Scratch::new();
    let mut pty = start(&scratch, "exec $TAKTLINE");
    pty.shows("TRANSIENT")
        .keys("\x1b[C")
        .shows("cycle 1 ")
        .keys(">>>> ")
        .shows("STATIONARY");
    quit(&mut pty);
    assert_eq!(
        pty.count(b"\x1b[?2026h") + 1,
        pty.count(FRAME_END),
        "every frame is synchronized"
    );
}

#[test]
fn a_folder_and_standard_input_open() {
    let scratch = Scratch::with("a-broken.yaml", "nodes: {a: {}}");
    std::fs::write(
        scratch.path("b.csv"),
        project_file("models/import/chair.csv"),
    )
    .unwrap();
    let mut pty = start(&scratch, "exec $TAKTLINE .");
    pty.shows("`time` is missing")
        .keys("oj\r")
        .shows("Details: oil");
    quit(&mut pty);

    let mut pty = start(&scratch, "cat b.csv | $TAKTLINE - --set oil.time=9");
    quit(pty.shows("oil time 1.5 → 9").keys("q"));
}

#[test]
fn idle_writes_nothing_and_does_not_spin() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = on_line(&scratch, "");
    pty.until_quiet(QUIET);
    let before = processor_ticks(pty.pid());
    assert_eq!(pty.until_quiet(2 * QUIET), 0);
    assert!(processor_ticks(pty.pid()) - before <= 2);
    quit(&mut pty);
}

#[test]
fn a_held_key_on_a_stalled_link_drops_frames_and_does_not_run_on() {
    let scratch = Scratch::new();
    let mut pty = start(&scratch, "exec $TAKTLINE --fps 1000");
    pty.shows("cycle 0").received.clear();
    // Nothing is received meanwhile, so the link fills up.
    for _ in 0..1000 {
        pty.keys("n");
        std::thread::sleep(Duration::from_millis(1));
    }
    assert_eq!(pty.shows("cycle 1000 ").until_quiet(QUIET), 0);
    assert!(
        pty.count(FRAME_END) < 250,
        "{} frames",
        pty.count(FRAME_END)
    );
    quit(&mut pty);
}

#[test]
fn no_key_is_held_back_in_a_burst_or_by_a_resize() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = on_line(&scratch, "");
    pty.keys(&"n".repeat(3000)).shows("cycle 3000 ");
    for more in 1..=30 {
        pty.resize(120, 40 - more % 2);
        pty.keys("n").shows(&format!("cycle {} ", 3000 + more));
    }
    quit(&mut pty);
}

#[test]
fn fps_caps_the_frames() {
    let scratch = Scratch::new();
    let began = std::time::Instant::now();
    let mut pty = start(&scratch, "exec $TAKTLINE --fps 2");
    pty.shows("cycle 0")
        .keys(">>>> ")
        .shows("STATIONARY")
        .keys("r")
        .shows("cycle 0");
    assert!(pty.count(FRAME_END) as f64 <= 1.0 + 2.0 * began.elapsed().as_secs_f64());
    quit(&mut pty);
}

#[test]
fn a_dropped_connection_ends_the_process_and_keeps_the_changes() {
    // In a session of its own, the program gets no SIGHUP at all.
    for before in [
        "exec",
        "trap '' HUP; exec",
        "trap '' HUP; exec setsid --wait",
    ] {
        let scratch = Scratch::with("line.yaml", LINE);
        let mut pty = start(&scratch, &format!("{before} $TAKTLINE line.yaml"));
        pty.shows("cycle 0").keys("+").shows("b time 3 → 3.5");
        let mut child = pty.hang_up();
        eventually("the process to end", || child.try_wait().unwrap().is_some());
        assert_recoverable(&scratch);
    }
}

#[test]
fn signals_and_ctrl_c_restore_the_terminal_and_keep_the_changes() {
    for (signal, code) in [("TERM", 143), ("INT", 130), ("HUP", 129), ("", 0)] {
        let scratch = Scratch::with("line.yaml", LINE);
        let mut pty = on_line(&scratch, "");
        pty.keys("+").shows("b time 3 → 3.5");
        if signal.is_empty() {
            pty.keys("\x03");
        } else {
            scratch
                .shell(&format!("kill -{signal} {}", pty.pid()))
                .output();
        }
        assert_ends_restored(&mut pty, code);
        assert_recoverable(&scratch);
    }
}

#[test]
fn a_broken_file_is_an_error_on_the_ordinary_screen() {
    let scratch = Scratch::with("line.yaml", "nodes: {a: {}}");
    assert_ends_restored(
        start(&scratch, "exec $TAKTLINE line.yaml").shows("`time` is missing"),
        1,
    );
}

#[test]
fn ctrl_z_restores_the_terminal_and_fg_redraws() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = start(&scratch, "exec sh -i");
    pty.keys("$TAKTLINE line.yaml\n")
        .shows("cycle 0")
        .keys("nn")
        .shows("cycle 2");
    let program = pty.master.process_group_leader().unwrap() as u32;
    assert_restored(pty.keys("\x1a").shows("Stopped"));
    assert_eq!(process_status(program)[0], "T");
    pty.keys("fg\n")
        .shows("cycle 2")
        .keys("n")
        .shows("cycle 3")
        .keys("q")
        .shows("Stopped");
    eventually("the shell to take over", || {
        process_status(program).is_empty()
    });
    assert_ends_restored(pty.keys("exit 0\n"), 0);
}

#[test]
fn a_suspended_dashboard_can_be_killed() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = start(&scratch, "exec sh -i");
    pty.keys("$TAKTLINE line.yaml\n")
        .shows("cycle 0")
        .keys("+")
        .shows("b time 3 → 3.5");
    pty.keys("\x1a")
        .shows("Stopped")
        .keys("kill %1; bg\n")
        .shows("are kept");
    assert_recoverable(&scratch);
}

#[test]
fn ctrl_z_with_no_shell_to_return_to_does_not_hang() {
    let scratch = Scratch::with("line.yaml", LINE);
    quit(on_line(&scratch, "").keys("\x1a").shows("no shell here"));
}

#[test]
fn input_stays_live_during_a_slow_analysis() {
    // With a `q` of a million, these forty stations take long to analyse.
    let mut nodes = vec!["time: 1", "type: mul, q: 2"];
    nodes.extend(["time: 1e-6, machines: 2"; 40]);
    let scratch = Scratch::with("line.yaml", chain(nodes));
    let mut pty = on_line(&scratch, "");
    pty.keys("/n1\re1000000\r")
        .shows("working...")
        .keys("nnn")
        .shows("cycle 3 ");
    assert!(pty.parser.screen().contents().contains("working..."));
    quit(pty.keys("u").shows("paused"));
}

#[test]
fn colours_are_basic_and_no_color_keeps_bold_and_reverse() {
    let scratch = Scratch::with("line.yaml", LINE);
    for (before, is_coloured) in [("", true), ("NO_COLOR=1", false)] {
        let mut pty = on_line(&scratch, before);
        let mut cells = Vec::new();
        for row in 0..40 {
            for column in 0..120 {
                cells.push(pty.parser.screen().cell(row, column).unwrap());
            }
        }
        let default = vt100::Color::Default;
        assert_eq!(
            cells.iter().any(|cell| cell.fgcolor() != default),
            is_coloured
        );
        assert!(cells.iter().all(|cell| cell.bgcolor() == default));
        assert!(cells.iter().any(|cell| cell.bold() && cell.inverse()));
        assert_eq!(pty.count(b"38;5;"), 0, "no colour in the 256-colour form");
        quit(&mut pty);
    }
}

#[test]
fn ascii_by_flag_or_by_locale() {
    let scratch = Scratch::new();
    for line in [
        "exec $TAKTLINE --ascii",
        "LC_ALL=C exec $TAKTLINE",
        "LC_ALL=ru_RU.KOI8-R exec $TAKTLINE",
    ] {
        let mut pty = start(&scratch, line);
        quit(pty.shows("cycle 0").keys("sv").shows("phase by cycle"));
        assert!(pty.received.is_ascii(), "{line}");
    }
}

#[test]
fn russian_keys_work_and_no_escape_from_a_file_arrives() {
    let scratch = Scratch::with(
        "line.yaml",
        "name: \"\\e]0;title\\a\"\nnodes: {\"\\e[41m組立\": {time: 1, note: \"\\x9b41m\"}}",
    );
    let mut pty = on_line(&scratch, "");
    assert_ends_restored(
        pty.keys("тт").shows("cycle 2").shows("?[41m組立").keys("й"),
        0,
    );
    for from_the_file in ["\x1b]", "\x1b[41m", "\x07", "\u{9b}"] {
        assert_eq!(pty.count(from_the_file.as_bytes()), 0, "{from_the_file:?}");
    }
}

#[test]
fn any_window_size_is_survived() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = on_line(&scratch, "");
    for (columns, rows, text) in [(1, 1, ""), (40, 5, "too small: 40x5"), (80, 24, "cycle 3")] {
        pty.resize(columns, rows);
        pty.keys("n").shows(text).until_quiet(QUIET / 4);
    }
    quit(&mut pty);
}

#[test]
fn without_a_terminal_it_points_at_analyze() {
    let scratch = Scratch::new();
    let run = scratch.shell("taktline");
    assert_eq!(run.code, Some(2));
    assert_eq!(run.stderr.lines().count(), 1);
    assert!(run.stderr.contains("taktline analyze"));
    assert_ends_restored(
        start(&scratch, "TERM=dumb exec $TAKTLINE").shows("taktline analyze"),
        2,
    );
}

#[test]
fn a_file_that_changes_is_reloaded_with_no_key_pressed() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = on_line(&scratch, "");
    std::fs::write(scratch.path("line.yaml"), LINE.replace('4', "19")).unwrap();
    quit(pty.shows("op 19"));
}

#[test]
fn input_stays_live_while_a_file_is_read() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = on_line(&scratch, "");
    // A pipe in the file's place is a disk that answers only when we say.
    scratch.shell("mkfifo slow && mv slow line.yaml").output();
    pty.shows("reading...").keys("nn").shows("cycle 2 ");
    std::fs::write(scratch.path("line.yaml"), LINE.replace('4', "19")).unwrap();
    quit(pty.shows("op 19"));
}

#[test]
fn a_full_disk_loses_nothing() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = on_line(&scratch, "trap '' XFSZ; ulimit -f 0;");
    pty.keys("+w").shows("not written").shows("line.yaml *");
    // Recovery fails too, so the changes are left on the screen.
    assert_ends_restored(pty.keys("\x03").shows("b.time=3.5"), 0);
    assert_eq!(
        scratch.shell("cat line.yaml; find . -type f").output(),
        format!("{LINE}./line.yaml\n")
    );
}

#[test]
fn long_work_shows_progress_on_a_terminal() {
    let scratch = Scratch::with("line.yaml", LINE);
    let endless = "exec $TAKTLINE schedule line.yaml --cycles 1e15 > /dev/null";
    let mut pty = start(&scratch, endless);
    pty.shows("scheduling...");
    pty.child.kill().unwrap();
}

#[test]
fn a_piped_model_opens_and_a_paste_presses_no_keys() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = start(&scratch, "cat line.yaml | $TAKTLINE");
    pty.shows("<stdin>")
        .keys("\x1b[200~saw\x1b[201~")
        .shows("Pasted text goes only");
    assert!(pty.parser.screen().bracketed_paste());
    quit(&mut pty);
    assert!(!pty.parser.screen().bracketed_paste());
}

#[test]
fn with_no_keyboard_it_asks_for_a_terminal() {
    start(
        &Scratch::with("line.yaml", LINE),
        "setsid -w $TAKTLINE line.yaml </dev/null",
    )
    .shows("needs a terminal");
}

#[test]
fn a_resize_redraws_even_inside_an_unknown_escape_sequence() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = on_line(&scratch, "");
    pty.keys("\x1b[999").until_quiet(QUIET);
    pty.resize(50, 10);
    pty.shows("too small");
}

#[test]
fn the_mouse_is_asked_for_no_motion_and_odd_reports_are_survived() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = start(&scratch, "exec $TAKTLINE --mouse line.yaml");
    pty.shows("Details: b");
    let mode = pty.parser.screen().mouse_protocol_mode();
    assert_eq!(mode, vt100::MouseProtocolMode::PressRelease);

    pty.keys("\x1b[<64;0;5M\x1b[<0;5;0M\x1b[M   \x1b[0;0R");
    pty.keys("n").shows("cycle 1 ").shows("Details: b");
    pty.keys("\x1b[<64;5;5M").shows("Details: a");
    quit(&mut pty);
    let mode = pty.parser.screen().mouse_protocol_mode();
    assert_eq!(mode, vt100::MouseProtocolMode::None);
}

#[test]
fn a_sequence_that_a_slow_link_splits_is_no_edit() {
    let scratch = Scratch::with("line.yaml", LINE.replace("time: 3", "time: 3, first: 9"));
    let mut pty = on_line(&scratch, "");
    // The rest of a mouse report, and of the up arrow.
    for rest in ["[<35;5;5M", "[A"] {
        pty.keys("\x1b");
        std::thread::sleep(Duration::from_millis(100));
        pty.keys(rest);
    }
    pty.shows("Details: a").keys("w").shows("nothing to save");
    quit(&mut pty);
}
