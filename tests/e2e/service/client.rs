//! A running service, and a client that can send any bytes and hang up at any time.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command};
use std::time::{Duration, Instant};
use std::{fs, thread};

use myrmex_tests::Scratch;
use serde_json::Value;

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Server {
    pub scratch: Scratch,
    pub address: String,
    process: Child,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    head: String,
    pub body: String,
}

#[track_caller]
pub fn eventually<T>(mut found: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = found() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "it did not happen");
        thread::sleep(Duration::from_millis(20));
    }
}

impl Server {
    pub fn start(flags: &str) -> Self {
        Self::start_in(Scratch::new(), flags)
    }

    pub fn start_in(scratch: Scratch, flags: &str) -> Self {
        let log = fs::File::create(scratch.path("log")).unwrap();
        let mut command = scratch.command(&format!("serve --port 0 {flags}"));
        let mut process = command.env_remove("MYRMEX_TOKEN").stderr(log).spawn().unwrap();
        let address = eventually(|| {
            assert!(process.try_wait().unwrap().is_none(), "{}", scratch.read("log"));
            Some(scratch.read("log").split_once("listening on http://")?.1.split_once('\n')?.0.to_owned())
        });
        Self { scratch, address, process }
    }

    /// Sends a request, and leaves its reply unread. `line` has the method and the path.
    pub fn open(&self, line: &str, headers: &[&str], body: impl AsRef<[u8]>) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        let usual = [format!("Host: {}", self.address), format!("Content-Length: {}", body.as_ref().len())];
        let is_given = |usual: &&str| headers.iter().any(|it| it.split(':').next() == usual.split(':').next());
        let usual = usual.iter().map(String::as_str).filter(|usual| !is_given(usual));
        let head: String = usual.chain(headers.iter().copied()).flat_map(|header| [header, "\r\n"]).collect();
        // With HTTP/1.0 the reply is never chunked, and ends with the connection.
        stream.write_all(&[format!("{line} HTTP/1.0\r\n{head}\r\n").as_bytes(), body.as_ref()].concat()).unwrap();
        stream
    }

    pub fn send(&self, line: &str, headers: &[&str], body: impl AsRef<[u8]>) -> Reply {
        Reply::read(self.open(line, headers, body))
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send(&format!("GET {path}"), &[], "")
    }

    pub fn post(&self, path: &str, body: &Value) -> Reply {
        self.send(&format!("POST {path}"), &["Content-Type: application/json"], body.to_string())
    }

    /// Each field has a name, the name of its file unless that is empty, and its content.
    pub fn upload(&self, path: &str, fields: &[(&str, &str, &[u8])]) -> Reply {
        let mut body = Vec::new();
        for (name, file, content) in fields {
            let file = if file.is_empty() { String::new() } else { format!("; filename=\"{file}\"") };
            write!(body, "--edge\r\nContent-Disposition: form-data; name=\"{name}\"{file}\r\n\r\n").unwrap();
            body.extend([content, &b"\r\n"[..]].concat());
        }
        body.extend(b"--edge--\r\n");
        self.send(&format!("POST {path}"), &["Content-Type: multipart/form-data; boundary=edge"], body)
    }

    /// Starts a solve, and gives its path.
    #[track_caller]
    pub fn begin(&self, request: &Value) -> String {
        self.post("/v1/solves", request).is(202).header("location").unwrap().into()
    }

    /// The final plan of the solve that a reply has accepted.
    #[track_caller]
    pub fn plan_of(&self, accepted: Reply) -> Value {
        self.get(&format!("{}/plan?wait=true", accepted.is(202).header("location").unwrap())).is(200).json()
    }

    #[track_caller]
    pub fn await_state(&self, solve: &str, state: &str) -> Value {
        eventually(|| Some(self.get(solve).is(200).json()).filter(|status| status["state"] == state))
    }

    pub fn terminate(&self) {
        assert!(Command::new("sh").arg("-c").arg(format!("kill {}", self.process.id())).status().unwrap().success());
    }

    pub fn exit_code(&mut self) -> Option<i32> {
        eventually(|| self.process.try_wait().unwrap()).code()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

impl Reply {
    pub fn read(mut stream: TcpStream) -> Self {
        let mut text = String::new();
        stream.read_to_string(&mut text).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").unwrap_or_else(|| panic!("no reply: {text:?}"));
        Self { status: head.split(' ').nth(1).unwrap().parse().unwrap(), head: head.into(), body: body.into() }
    }

    #[track_caller]
    pub fn is(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{self:?}");
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.body.contains(text), "expected {text:?} in {self:?}");
        self
    }

    /// The name is in lower case.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|cause| panic!("{cause}: {self:?}"))
    }
}
