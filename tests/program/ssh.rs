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

/// A server of our own, with throw-away keys, and its port.
fn server(scratch: &Scratch) -> (Server, u16) {
    let port = TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port();
    let keys = "ssh-keygen -q -t ed25519 -N '' -f host && ssh-keygen -q -t ed25519 -N '' -f user";
    scratch
        .shell(&format!(
            "{keys} && echo \"[127.0.0.1]:{port} $(cat host.pub)\" > known_hosts"
        ))
        .output();
    let config = format!(
        "ListenAddress 127.0.0.1:{port}\nHostKey {0}host\nAuthorizedKeysFile {0}user.pub\nPidFile none\n\
         StrictModes no\nUsePAM yes\nAuthenticationMethods publickey\nDisableForwarding yes\nPrintMotd no\n",
        scratch.path("").display()
    );
    std::fs::write(scratch.path("sshd_config"), config).unwrap();
    let mut command = Command::new("/usr/sbin/sshd");
    let server = Server(
        command
            .arg("-D")
            .arg("-f")
            .arg(scratch.path("sshd_config"))
            .arg("-E")
            .arg(scratch.path("log"))
            .spawn()
            .unwrap(),
    );
    eventually("the server to listen", || {
        TcpStream::connect(("127.0.0.1", port)).is_ok()
    });
    (server, port)
}

#[test]
#[ignore = "needs openssh-server"]
fn a_killed_client_leaves_no_process_and_a_recoverable_change() {
    let line = "nodes:\n  a: {time: 4}\n  b: {time: 3, after: a}\n";
    let scratch = Scratch::with("line.yaml", line);
    let (_server, port) = server(&scratch);
    let folder = scratch.path("");
    let remote = format!(
        "cd {}; echo $$ > pid; LC_ALL=C.UTF-8 XDG_STATE_HOME=$PWD/state exec {PROGRAM} line.yaml",
        folder.display()
    );
    let options = "-F /dev/null -i user -o IdentitiesOnly=yes -o IdentityAgent=none -o UserKnownHostsFile=known_hosts -o BatchMode=yes";
    let log_in = || {
        Pty::spawn(
            &format!("exec ssh -tt {options} -p {port} 127.0.0.1 '{remote}'"),
            &folder,
            (80, 24),
        )
    };

    let mut client = log_in();
    client
        .shows("cycle 0")
        .keys("nnn")
        .shows("cycle 3")
        .keys("+")
        .shows("b time 3 → 3.5");
    let program: u32 = scratch.read("pid").trim().parse().unwrap();
    let is_running = || {
        process_status(program)
            .first()
            .is_some_and(|state| state != "Z")
    };
    assert!(is_running());
    scratch
        .shell(&format!("kill -KILL {}", client.pid()))
        .output();
    eventually("the dashboard to end", || !is_running());
    assert_eq!(scratch.read("line.yaml"), line);

    let mut client = log_in();
    client
        .shows("Restore?")
        .keys("yw")
        .shows("Saved")
        .keys("q")
        .shows("closed");
    assert_eq!(scratch.read("line.yaml"), line.replace('3', "3.5"));
}
