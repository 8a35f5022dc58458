//! The whole way, through a real SSH server on the loopback address.

use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command};

use crate::pty::{Pty, eventually, process_status};
use crate::support::{PROGRAM, Scratch};

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn free_port() -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.local_addr().unwrap().port()
}

/// Starts a server of our own, with throw-away keys.
fn start_server(scratch: &Scratch, port: u16) -> Server {
    for key in ["host", "user"] {
        let make_key = format!("ssh-keygen -q -t ed25519 -N '' -f {key}");
        scratch.shell(&make_key).output();
    }
    let known_host = format!("[127.0.0.1]:{port} {}", scratch.read("host.pub"));
    std::fs::write(scratch.path("known_hosts"), known_host).unwrap();
    let config = format!(
        "ListenAddress 127.0.0.1:{port}\n\
         HostKey {}\n\
         AuthorizedKeysFile {}\n\
         PidFile none\n\
         StrictModes no\n\
         UsePAM yes\n\
         AuthenticationMethods publickey\n\
         DisableForwarding yes\n\
         PrintMotd no\n",
        scratch.path("host").display(),
        scratch.path("user.pub").display(),
    );
    std::fs::write(scratch.path("sshd_config"), config).unwrap();

    let mut command = Command::new("/usr/sbin/sshd");
    command.arg("-D");
    command.arg("-f").arg(scratch.path("sshd_config"));
    command.arg("-E").arg(scratch.path("log"));
    let server = Server(command.spawn().unwrap());
    eventually("the server to listen", || {
        TcpStream::connect(("127.0.0.1", port)).is_ok()
    });
    server
}

/// Logs in and starts the dashboard on `line.yaml`. The dashboard's process id goes into the file `pid`.
fn log_in(scratch: &Scratch, port: u16) -> Pty {
    let folder = scratch.path("");
    let remote = format!(
        "cd {}; echo $$ > pid; LC_ALL=C.UTF-8 XDG_STATE_HOME=$PWD/state exec {PROGRAM} line.yaml",
        folder.display()
    );
    let options = "-F /dev/null -i user -o IdentitiesOnly=yes -o IdentityAgent=none \
                   -o UserKnownHostsFile=known_hosts -o BatchMode=yes";
    let line = format!("exec ssh -tt {options} -p {port} 127.0.0.1 '{remote}'");
    Pty::spawn(&line, &folder, (80, 24))
}

/// A zombie, whose state is `Z`, has ended and only waits for its parent.
fn is_running(pid: u32) -> bool {
    let status = process_status(pid);
    status.first().is_some_and(|state| state != "Z")
}

#[test]
#[ignore = "needs openssh-server"]
fn a_killed_client_leaves_no_process_and_a_recoverable_change() {
    let line = "nodes:\n  a: {time: 4}\n  b: {time: 3, after: a}\n";
    let scratch = Scratch::with("line.yaml", line);
    let port = free_port();
    let _server = start_server(&scratch, port);

    let mut client = log_in(&scratch, port);
    client.shows("cycle 0").keys("nnn").shows("cycle 3");
    client.keys("+").shows("b time 3 → 3.5");
    let dashboard: u32 = scratch.read("pid").trim().parse().unwrap();
    assert!(is_running(dashboard));

    let kill_client = format!("kill -KILL {}", client.pid());
    scratch.shell(&kill_client).output();
    eventually("the dashboard to end", || !is_running(dashboard));
    assert_eq!(scratch.read("line.yaml"), line);

    let mut client = log_in(&scratch, port);
    client.shows("Restore?").keys("yw").shows("Saved");
    client.keys("q").shows("closed");
    assert_eq!(scratch.read("line.yaml"), line.replace('3', "3.5"));
}
