//! One running copy of the user's program. Dropping it ends the program and all that it started.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::Duration;

const MOST_REPLY_BYTES: u64 = 1 << 20;
/// How long a program that has closed its output gets to exit, so that its status can be told.
const LAST_WORDS: Duration = Duration::from_millis(100);

pub struct Program {
    child: Child,
    questions: Sender<String>,
    replies: Receiver<String>,
}

impl Program {
    pub fn start(words: &[String]) -> Result<Self, String> {
        let (name, arguments) = words.split_first().ok_or("expected a program")?;
        let mut command = Command::new(name);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        // In a group of its own it outlives Ctrl-C, after which the best plan still has to be checked.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn().map_err(|cause| format!("cannot start `{name}`: {cause}"))?;
        let (mut input, output) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let ((questions, asked), (answered, replies)) = (channel::<String>(), channel());
        // Either pipe may block for ever, and only a channel has a time-out.
        thread::spawn(move || {
            let mut output = BufReader::new(output);
            for question in asked {
                let mut line = Vec::new();
                let read = input
                    .write_all((question + "\n").as_bytes())
                    .and_then(|()| (&mut output).take(MOST_REPLY_BYTES).read_until(b'\n', &mut line));
                if !matches!(read, Ok(1..)) || answered.send(String::from_utf8_lossy(&line).into_owned()).is_err() {
                    break;
                }
            }
        });
        Ok(Self { child, questions, replies })
    }

    /// The reply, or what went wrong, in words that follow the program's name.
    pub fn ask(&mut self, question: String, timeout: Duration) -> Result<String, String> {
        // If nobody takes the question, nobody replies either.
        let _ = self.questions.send(question);
        self.replies.recv_timeout(timeout).map_err(|error| match error {
            RecvTimeoutError::Timeout => {
                format!("gave no reply within {timeout:?}; does it flush its output after each line?")
            }
            RecvTimeoutError::Disconnected => {
                thread::sleep(LAST_WORDS);
                let status = self.child.try_wait().ok().flatten();
                status.map_or("closed its input or output".into(), |status| format!("ended without a reply ({status})"))
            }
        })
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // All of these fail only if it has ended already.
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.child),
            rustix::process::Signal::KILL,
        );
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
