//! The dashboard in a pseudo-terminal.

use std::time::Duration;

use portable_pty::PtySize;

use crate::pty::{FRAME_END, PATIENCE, Pty, eventually, process_status, processor_ticks};
use crate::support::{Scratch, chain, project_file};

const LINE: &str = "nodes:\n  a: {time: 4}  # mine\n  b: {time: 3, after: a}\n";
const QUIET: Duration = Duration::from_millis(700);

fn start(scratch: &Scratch, line: &str) -> Pty {
    Pty::spawn(line, &scratch.path(""), (120, 40))
}

fn on_line(scratch: &Scratch, before: &str) -> Pty {
    let mut pty = start(scratch, &format!("{before} exec $TAKTLINE line.yaml"));
    pty.shows("cycle 0");
    pty
}

fn count(bytes: &[u8], part: &[u8]) -> usize {
    bytes
        .windows(part.len())
        .filter(|window| *window == part)
        .count()
}

#[track_caller]
fn assert_restored(pty: &Pty) {
    let (screen, modes) = (
        pty.parser.screen(),
        format!("{:?}", pty.master.get_termios().unwrap().local_flags),
    );
    assert!(
        !screen.alternate_screen()
            && !screen.hide_cursor()
            && modes.contains("ICANON")
            && modes.contains("ISIG"),
        "{modes}"
    );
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
fn assert_recoverable(scratch: &Scratch) {
    assert_eq!(scratch.read("line.yaml"), LINE);
    assert_ends_restored(
        on_line(scratch, "")
            .shows("b time 3.5. Restore?")
            .keys("yw")
            .shows("Saved")
            .keys("q"),
        0,
    );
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
    assert_ends_restored(pty.keys("q"), 0);
    assert_eq!(
        count(&pty.received, b"\x1b[?2026h") + 1,
        count(&pty.received, FRAME_END),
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
    assert_ends_restored(
        start(&scratch, "exec $TAKTLINE .")
            .shows("`time` is missing")
            .keys("oj\r")
            .shows("Details: oil")
            .keys("q"),
        0,
    );
    assert_ends_restored(
        start(&scratch, "cat b.csv | $TAKTLINE - --set oil.time=9")
            .shows("oil time 1.5 → 9")
            .keys("qq"),
        0,
    );
}

#[test]
fn idle_writes_nothing_and_does_not_spin() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = on_line(&scratch, "");
    pty.until_quiet(QUIET);
    let before = processor_ticks(pty.pid());
    assert_eq!(pty.until_quiet(2 * QUIET), 0);
    assert!(processor_ticks(pty.pid()) - before <= 2);
    assert_ends_restored(pty.keys("q"), 0);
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
        count(&pty.received, FRAME_END) < 250,
        "{} frames",
        count(&pty.received, FRAME_END)
    );
    assert_ends_restored(pty.keys("q"), 0);
}

#[test]
fn no_key_is_held_back_in_a_burst_or_by_a_resize() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = on_line(&scratch, "");
    pty.keys(&"n".repeat(3000)).shows("cycle 3000 ");
    for more in 1..=30 {
        pty.master
            .resize(PtySize {
                rows: 40 - more % 2,
                cols: 120,
                ..PtySize::default()
            })
            .unwrap();
        pty.keys("n").shows(&format!("cycle {} ", 3000 + more));
    }
    assert_ends_restored(pty.keys("q"), 0);
}

#[test]
fn fps_caps_the_frames() {
    let (scratch, began) = (Scratch::new(), std::time::Instant::now());
    let mut pty = start(&scratch, "exec $TAKTLINE --fps 2");
    pty.shows("cycle 0")
        .keys(">>>> ")
        .shows("STATIONARY")
        .keys("r")
        .shows("cycle 0");
    assert!(count(&pty.received, FRAME_END) as f64 <= 1.0 + 2.0 * began.elapsed().as_secs_f64());
    assert_ends_restored(pty.keys("q"), 0);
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
    assert_ends_restored(
        on_line(&scratch, "")
            .keys("\x1a")
            .shows("no shell here")
            .keys("q"),
        0,
    );
}

#[test]
fn input_stays_live_during_a_slow_analysis() {
    let scratch = Scratch::with(
        "line.yaml",
        chain(
            [
                &["time: 1", "type: mul, q: 2"],
                &["time: 1e-6, machines: 2"; 40][..],
            ]
            .concat(),
        ),
    );
    let mut pty = on_line(&scratch, "");
    pty.keys("/n1\re1000000\r")
        .shows("working...")
        .keys("nnn")
        .shows("cycle 3 ");
    assert!(pty.parser.screen().contents().contains("working..."));
    assert_ends_restored(pty.keys("u").shows("paused").keys("q"), 0);
}

#[test]
fn colours_are_basic_and_no_color_keeps_bold_and_reverse() {
    let scratch = Scratch::with("line.yaml", LINE);
    for (before, is_coloured) in [("", true), ("NO_COLOR=1", false)] {
        let mut pty = on_line(&scratch, before);
        let cells: Vec<_> = (0..40)
            .flat_map(|row| (0..120).map(move |column| (row, column)))
            .map(|(row, column)| pty.parser.screen().cell(row, column).unwrap())
            .collect();
        assert_eq!(
            cells
                .iter()
                .any(|cell| cell.fgcolor() != vt100::Color::Default),
            is_coloured
        );
        assert!(
            cells
                .iter()
                .all(|cell| cell.bgcolor() == vt100::Color::Default)
                && count(&pty.received, b"38;5;") == 0
        );
        assert!(cells.iter().any(|cell| cell.bold() && cell.inverse()));
        assert_ends_restored(pty.keys("q"), 0);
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
        assert_ends_restored(
            pty.shows("cycle 0")
                .keys("sv")
                .shows("phase by cycle")
                .keys("q"),
            0,
        );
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
    assert_eq!(
        [&b"\x1b]"[..], b"\x1b[41m", b"\x07", "\u{9b}".as_bytes()]
            .map(|part| count(&pty.received, part)),
        [0; 4]
    );
}

#[test]
fn any_window_size_is_survived() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = on_line(&scratch, "");
    for (cols, rows, text) in [(1, 1, ""), (40, 5, "too small: 40x5"), (80, 24, "cycle 3")] {
        pty.master
            .resize(PtySize {
                rows,
                cols,
                ..PtySize::default()
            })
            .unwrap();
        pty.keys("n").shows(text).until_quiet(QUIET / 4);
    }
    assert_ends_restored(pty.keys("q"), 0);
}

#[test]
fn without_a_terminal_it_points_at_analyze() {
    let scratch = Scratch::new();
    let run = scratch.shell("taktline");
    assert!(
        run.code == Some(2)
            && run.stderr.lines().count() == 1
            && run.stderr.contains("taktline analyze")
    );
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
    assert_ends_restored(pty.shows("op 19").keys("q"), 0);
}

#[test]
fn input_stays_live_while_a_file_is_read() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = on_line(&scratch, "");
    // A pipe in the file's place is a disk that answers only when we say.
    scratch.shell("mkfifo slow && mv slow line.yaml").output();
    pty.shows("reading...").keys("nn").shows("cycle 2 ");
    std::fs::write(scratch.path("line.yaml"), LINE.replace('4', "19")).unwrap();
    assert_ends_restored(pty.shows("op 19").keys("q"), 0);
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
    start(
        &scratch,
        "exec $TAKTLINE schedule line.yaml --cycles 1e15 > /dev/null",
    )
    .shows("scheduling...")
    .child
    .kill()
    .unwrap();
}

#[test]
fn a_piped_model_opens_and_a_paste_presses_no_keys() {
    let scratch = Scratch::with("line.yaml", LINE);
    let mut pty = start(&scratch, "cat line.yaml | $TAKTLINE");
    pty.shows("<stdin>")
        .keys("\x1b[200~saw\x1b[201~")
        .shows("Pasted text goes only");
    assert!(pty.parser.screen().bracketed_paste());
    assert_ends_restored(pty.keys("q"), 0);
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
    pty.master
        .resize(PtySize {
            rows: 10,
            cols: 50,
            ..PtySize::default()
        })
        .unwrap();
    pty.shows("too small");
}
