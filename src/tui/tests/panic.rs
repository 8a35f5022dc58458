//! A panic restores the terminal and keeps the changes.
//!
//! No key can cause a panic, so the test runs its own program once more, in a pseudo-terminal, and panics there.

use std::io::Read;
use std::path::PathBuf;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use super::Driver;
use crate::tui::store::recovery;
use crate::tui::terminal::exits::Exits;
use crate::tui::terminal::screen::Terminal;

/// This variable is set only in the second run, and names its recovery folder.
const FOLDER_VARIABLE: &str = "TAKTLINE_TEST_PANIC_FOLDER";
const LEAVE_ALTERNATE_SCREEN: &str = "\x1b[?1049l";

fn panic_with_an_unsaved_change(recovery_folder: PathBuf) {
    let terminal = Terminal::new(false).unwrap();
    let exits = Exits::guard(terminal, Some(recovery_folder), drop).unwrap();
    exits.terminal.take_over().unwrap();
    exits.set_unsaved(Driver::bottling().keys("+").bench.unsaved());
    std::thread::spawn(|| panic!("on purpose")).join().unwrap();
}

#[test]
fn a_panic_restores_the_terminal_and_keeps_the_changes() {
    if let Some(folder) = std::env::var_os(FOLDER_VARIABLE) {
        panic_with_an_unsaved_change(folder.into());
    }
    let folder = tempfile::tempdir().unwrap();
    let pty = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["a_panic_restores_the_terminal", "--nocapture"]);
    command.env(FOLDER_VARIABLE, folder.path());
    let mut child = pty.slave.spawn_command(command).unwrap();
    drop(pty.slave);
    let mut output = String::new();
    let mut reader = pty.master.try_clone_reader().unwrap();
    reader.read_to_string(&mut output).unwrap();

    assert_eq!(child.wait().unwrap().exit_code(), 101);
    let (_, on_ordinary_screen) = output.split_once(LEAVE_ALTERNATE_SCREEN).unwrap();
    assert!(on_ordinary_screen.contains("on purpose"));
    let modes = format!("{:?}", pty.master.get_termios().unwrap().local_flags);
    assert!(modes.contains("ICANON"), "{modes}");
    assert_eq!(recovery::waiting(folder.path())[0].settings[0].value, "1.1");
}
