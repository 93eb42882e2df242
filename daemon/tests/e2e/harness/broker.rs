//! Debian's mosquitto, on a free port of the loopback interface and with a password.

use std::fs;
use std::io::Write;
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::sync::mpsc::Receiver;

use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use super::daemon::log_lines;
use super::packages::Packages;
use super::peer::TIMEOUT;

static PACKAGES: LazyLock<Packages> =
    LazyLock::new(|| Packages::fetch(&["mosquitto", "mosquitto-clients"]));

pub struct Broker {
    pub port: u16,
    folder: TempDir,
    server: Option<Listener>,
}

/// A process whose lines a test waits for.
pub struct Listener {
    process: Child,
    lines: Receiver<String>,
}

impl Broker {
    pub const USER: &str = "pi";
    pub const PASSWORD: &str = "sésame #1";

    pub fn start() -> Self {
        Self::with_config("")
    }

    /// `more` is for the listener on the port. The test's own clients use a socket beside it.
    pub fn with_config(more: &str) -> Self {
        let free = TcpListener::bind("127.0.0.1:0").unwrap().local_addr();
        let mut broker = Self {
            port: free.unwrap().port(),
            folder: tempfile::tempdir().unwrap(),
            server: None,
        };
        let (port, socket) = (broker.port, broker.path("socket"));
        // Started by root, it would change to a user that only its installation makes.
        let config = format!(
            "user root\npassword_file users\nlistener 0 {}\nlistener {port} 127.0.0.1\n{more}\n",
            socket.display()
        );
        fs::write(broker.path("config"), config).unwrap();
        let mut passwd = broker.command("mosquitto_passwd");
        passwd.args(["-c", "-b", "users", Self::USER, Self::PASSWORD]);
        assert!(passwd.status().unwrap().success());
        fs::write(broker.path("password"), Self::PASSWORD).unwrap();
        fs::set_permissions(broker.path("password"), PermissionsExt::from_mode(0o600)).unwrap();
        broker.restart();
        broker
    }

    /// The `[mqtt]` table of a dashboard that uses it.
    pub fn table(&self) -> String {
        let (port, user, file) = (self.port, Self::USER, self.path("password"));
        format!(
            "[mqtt]\nhost = '127.0.0.1'\nport = {port}\nuser = '{user}'\npassword_file = {file:?}\n"
        )
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// It forgets the retained messages.
    pub fn restart(&mut self) {
        self.kill();
        let server = Listener::start(self.command("mosquitto").args(["-c", "config"]));
        server.skip_to(" running");
        self.server = Some(server);
    }

    pub fn kill(&mut self) {
        self.server = None;
    }

    pub fn signal(&self, signal: Signal) {
        let server = self.server.as_ref().unwrap();
        kill_process(Pid::from_child(&server.process), signal).unwrap();
    }

    /// How many connections have come to the port since the last call.
    pub fn new_connections(&self) -> usize {
        let lines = self.server.as_ref().unwrap().lines.try_iter();
        let from_port = |line: &String| line.contains("New connection from 127.0.0.1");
        lines.filter(from_port).count()
    }

    pub fn publish(&self, topic: &str, payload: impl AsRef<[u8]>) {
        self.send(&["-t", topic, "-s"], payload.as_ref());
    }

    pub fn retain(&self, topic: &str, payload: impl AsRef<[u8]>) {
        let source = if payload.as_ref().is_empty() {
            "-n"
        } else {
            "-s"
        };
        self.send(&["-t", topic, "-r", source], payload.as_ref());
    }

    /// Runs `mosquitto_pub`, and returns once the broker has everything.
    pub fn send(&self, arguments: &[&str], input: &[u8]) {
        let mut command = self.client("mosquitto_pub");
        command.args(["-q", "1"]).args(arguments);
        let mut process = command.stdin(Stdio::piped()).spawn().unwrap();
        process.stdin.take().unwrap().write_all(input).unwrap();
        assert!(process.wait().unwrap().success());
    }

    /// Gives a line for each message, retained or yet to come: the topic, a space and the payload.
    pub fn listen(&self, filter: &str) -> Listener {
        self.retain("listening", "now");
        let mut command = self.client("mosquitto_sub");
        command.args(["-v", "-t", "listening", "-t", filter]);
        let (reader, writer) = std::io::pipe().unwrap();
        let mut process = command.stdout(writer).spawn().unwrap();
        process.stderr = Some(std::os::fd::OwnedFd::from(reader).into());
        let lines = log_lines(&mut process);
        let listener = Listener { process, lines };
        assert_eq!(listener.next(), "listening now");
        listener
    }

    pub fn client(&self, program: &str) -> Command {
        let mut command = self.command(program);
        command.args(["--unix", "socket", "-u", Self::USER, "-P", Self::PASSWORD]);
        command
    }

    fn command(&self, program: &str) -> Command {
        let mut command = PACKAGES.reach(Command::new(program));
        command.current_dir(&self.folder);
        command
    }
}

impl Listener {
    pub fn start(command: &mut Command) -> Self {
        let mut process = command.stderr(Stdio::piped()).spawn().unwrap();
        let lines = log_lines(&mut process);
        Self { process, lines }
    }

    #[track_caller]
    pub fn next(&self) -> String {
        self.lines.recv_timeout(TIMEOUT).unwrap()
    }

    /// Returns the lines up to the next that holds `text`, and that one.
    #[track_caller]
    pub fn skip_to(&self, text: &str) -> Vec<String> {
        let mut lines = Vec::<String>::new();
        while !lines.last().is_some_and(|line| line.contains(text)) {
            let line = self.lines.recv_timeout(TIMEOUT);
            assert!(line.is_ok(), "no {text:?} after {lines:#?}");
            lines.extend(line);
        }
        lines
    }

    /// Returns all lines, once the process has ended.
    pub fn rest(&self) -> Vec<String> {
        std::iter::from_fn(|| self.lines.recv_timeout(TIMEOUT).ok()).collect()
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
