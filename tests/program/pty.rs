//! A program in a pseudo-terminal, and the screen that a user would see.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// This limit only turns a hang into a failure. Nothing here measures speed.
pub const PATIENCE: Duration = Duration::from_secs(60);
pub const FRAME_END: &[u8] = b"\x1b[?2026l";

pub struct Pty {
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    /// This channel has no buffer, so the link is stalled while nobody receives.
    output: Receiver<Vec<u8>>,
    reader: JoinHandle<()>,
    pub parser: vt100::Parser,
    pub received: Vec<u8>,
}

impl Pty {
    /// Runs a shell command line in `folder`, with `$TAKTLINE` as the program and its state in `folder/state`.
    pub fn spawn(line: &str, folder: &Path, (columns, rows): (u16, u16)) -> Self {
        let pair = native_pty_system().openpty(size(columns, rows)).unwrap();
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", line]);
        command.cwd(folder);
        command.env_remove("NO_COLOR");
        command.env("XDG_STATE_HOME", folder.join("state"));
        command.env("TAKTLINE", env!("CARGO_BIN_EXE_taktline"));
        command.env("TERM", "xterm");
        command.env("LC_ALL", "C.UTF-8");
        let child = pair.slave.spawn_command(command).unwrap();

        let (sender, output) = sync_channel(0);
        let source = pair.master.try_clone_reader().unwrap();
        let reader = thread::spawn(move || pass_on(source, &sender));
        Self {
            child,
            keyboard: pair.master.take_writer().unwrap(),
            master: pair.master,
            output,
            reader,
            parser: vt100::Parser::new(rows.try_into().unwrap(), columns.try_into().unwrap(), 0),
            received: Vec::new(),
        }
    }

    pub fn resize(&mut self, columns: u16, rows: u16) -> &mut Self {
        self.master.resize(size(columns, rows)).unwrap();
        self
    }

    /// How often `part` occurs in all that was received.
    pub fn count(&self, part: &[u8]) -> usize {
        let windows = self.received.windows(part.len());
        windows.filter(|window| *window == part).count()
    }

    pub fn keys(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Takes in one chunk of output, if any comes in time.
    pub fn receive(&mut self, within: Duration) -> bool {
        let Ok(chunk) = self.output.recv_timeout(within) else {
            return false;
        };
        self.parser.process(&chunk);
        self.received.extend(chunk);
        true
    }

    /// Takes in output until none comes for a while, and returns how many bytes that was.
    pub fn until_quiet(&mut self, quiet: Duration) -> usize {
        let before = self.received.len();
        while self.receive(quiet) {}
        self.received.len() - before
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, holds: impl Fn(&Self) -> bool) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self) {
            let has_more = self.receive(deadline.saturating_duration_since(Instant::now()));
            assert!(
                has_more && Instant::now() < deadline,
                "waited in vain for {what}:\n{}",
                self.parser.screen().contents()
            );
        }
        self
    }

    /// Waits for a whole frame, or a line outside the dashboard, with `text` in it.
    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Self {
        let is_whole = |pty: &Self| {
            pty.received.ends_with(FRAME_END) || !pty.parser.screen().alternate_screen()
        };
        self.until(text, |pty| {
            is_whole(pty) && pty.parser.screen().contents().contains(text)
        })
    }

    pub fn pid(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    /// Closes our end, as a dropped connection does.
    pub fn hang_up(mut self) -> Box<dyn Child + Send + Sync> {
        drop(self.output);
        // The reader holds the terminal open until its next chunk, so a redraw is asked for.
        self.keyboard.write_all(b"\x0c").unwrap();
        self.reader.join().unwrap();
        self.child
    }
}

fn size(columns: u16, rows: u16) -> PtySize {
    PtySize {
        rows,
        cols: columns,
        ..PtySize::default()
    }
}

/// Sends on what the program writes, until it ends or nobody listens any more.
fn pass_on(mut source: impl Read, sender: &SyncSender<Vec<u8>>) {
    let mut chunk = [0; 4096];
    while let Ok(length @ 1..) = source.read(&mut chunk) {
        if sender.send(chunk[..length].to_vec()).is_err() {
            return;
        }
    }
}

/// Polls until `holds`.
#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds() {
        assert!(Instant::now() < deadline, "waited in vain for {what}");
        thread::sleep(Duration::from_millis(2));
    }
}

/// The fields of the process's status line after its name, of which its state is the first. Empty once it is gone.
pub fn process_status(pid: u32) -> Vec<String> {
    let line = std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
    match line.rsplit_once(") ") {
        Some((_, fields)) => fields.split(' ').map(str::to_owned).collect(),
        None => Vec::new(),
    }
}

/// The processor time that the process has used, in hundredths of a second.
pub fn processor_ticks(pid: u32) -> u64 {
    let status = process_status(pid);
    let in_user_mode: u64 = status[11].parse().unwrap();
    let in_the_kernel: u64 = status[12].parse().unwrap();
    in_user_mode + in_the_kernel
}
