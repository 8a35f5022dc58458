//! A panic, which no key can cause: the test program runs itself in a pseudo-terminal to have one.

use std::io::Read;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use super::Driver;
use crate::tui::store::recovery;
use crate::tui::terminal::exits::Exits;
use crate::tui::terminal::screen::Terminal;

const FOLDER: &str = "TAKTLINE_TEST_PANIC_FOLDER";

#[test]
fn a_panic_restores_the_terminal_and_keeps_the_changes() {
    if let Some(folder) = std::env::var_os(FOLDER) {
        let exits = Exits::guard(Terminal::new(false).unwrap(), Some(folder.into()), drop).unwrap();
        exits.terminal.take_over().unwrap();
        exits.set_unsaved(Driver::examples().keys("+").bench.unsaved());
        std::thread::spawn(|| panic!("on purpose")).join().unwrap();
    }
    let (folder, pair) = (
        tempfile::tempdir().unwrap(),
        native_pty_system().openpty(PtySize::default()).unwrap(),
    );
    let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["a_panic_restores_the_terminal", "--nocapture"]);
    command.env(FOLDER, folder.path());
    let mut child = pair.slave.spawn_command(command).unwrap();
    drop(pair.slave);
    let mut output = String::new();
    pair.master
        .try_clone_reader()
        .unwrap()
        .read_to_string(&mut output)
        .unwrap();

    assert_eq!(child.wait().unwrap().exit_code(), 101);
    assert!(
        output
            .split_once("\x1b[?1049l")
            .unwrap()
            .1
            .contains("on purpose"),
        "the report comes after the screen is left"
    );
    assert!(format!("{:?}", pair.master.get_termios().unwrap().local_flags).contains("ICANON"));
    assert_eq!(recovery::waiting(folder.path())[0].settings[0].value, "1.1");
}
