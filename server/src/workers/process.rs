//! The server's handle on one worker. Dropping it ends the process.

use super::os::{self, Usage};
use super::protocol::{Answer, Reply, Task, order};
use dovela_model::spelling::printable;
use dovela_plugin::host::activity;
use prost::Message;
use std::io;
use std::process::ExitStatus;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command};
use tokio::task::JoinHandle;
use tracing::Span;

/// A longer reply can only come from a worker whose memory a plugin has spoilt.
const LONGEST_REPLY: u32 = 1 << 30;
const LONGEST_LINE: u64 = 2000;
/// Of what plugins print in one task.
const LINES_LOGGED: usize = 100;
/// How long a worker has to say why it is ending.
const GRACE: Duration = Duration::from_secs(3);

pub struct Process {
    child: Child,
    orders: ChildStdin,
    replies: BufReader<ChildStdout>,
    remarks: Arc<Mutex<Remarks>>,
    listener: JoinHandle<()>,
}

/// What a worker has written to standard error during its task.
#[derive(Default)]
pub struct Remarks {
    /// The plugin at fault, and any whose section models it calls.
    pub blamed: Vec<String>,
    /// Rust's words for a panic, an overflow or a failed allocation.
    pub cause: String,
    lines: usize,
    span: Option<Span>,
}

impl Process {
    pub fn spawn() -> io::Result<Self> {
        let mut command = Command::from(os::child_command());
        // A group of its own keeps Ctrl-C for the server, which drains.
        #[cfg(unix)]
        command.arg0("dovela").process_group(0);
        let mut child = command.arg("worker").kill_on_drop(true).spawn()?;
        let (Some(orders), Some(replies), Some(errors)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(io::Error::other("the worker has no pipes"));
        };
        let remarks = Arc::default();
        let listener = tokio::spawn(listen(errors, Arc::clone(&remarks)));
        Ok(Self { child, orders, replies: BufReader::with_capacity(1 << 16, replies), remarks, listener })
    }

    pub async fn send(&mut self, order: &[u8]) -> io::Result<()> {
        *self.remarks.lock().unwrap_or_else(PoisonError::into_inner) =
            Remarks { span: Some(Span::current()), ..Remarks::default() };
        self.orders.write_all(order).await
    }

    /// With its size. After an error, or a call that was dropped, the process is of no more use.
    pub async fn receive(&mut self) -> io::Result<(Answer, usize)> {
        let length = self.replies.read_u32_le().await?;
        if length > LONGEST_REPLY {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let mut bytes = vec![0; length as usize];
        self.replies.read_exact(&mut bytes).await?;
        Ok((Reply::decode(bytes.as_slice())?.answer.ok_or(io::ErrorKind::InvalidData)?, bytes.len()))
    }

    pub fn meter(&self) -> impl Fn() -> Usage + use<> {
        let id = self.child.id();
        move || id.and_then(os::usage).unwrap_or_default()
    }

    pub fn is_alive(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(None))
    }

    /// Ends a worker that is taking too long, and learns where it was.
    pub async fn abandon(mut self) -> Remarks {
        let _ = tokio::time::timeout(GRACE, self.orders.write_all(&order(Task::Abandon(())))).await;
        self.last_words().await.1
    }

    /// How a worker ended, if it did so by itself.
    pub async fn last_words(mut self) -> (Option<ExitStatus>, Remarks) {
        let status = tokio::time::timeout(GRACE, self.child.wait()).await.ok().and_then(Result::ok);
        let _ = self.child.start_kill();
        let _ = tokio::time::timeout(GRACE, &mut self.listener).await;
        (status, std::mem::take(&mut *self.remarks.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

async fn listen(errors: ChildStderr, remarks: Arc<Mutex<Remarks>>) {
    let (mut errors, mut bytes) = (BufReader::new(errors), Vec::new());
    while (&mut errors).take(LONGEST_LINE).read_until(b'\n', &mut bytes).await.is_ok_and(|count| count > 0) {
        let line = printable(String::from_utf8_lossy(&std::mem::take(&mut bytes)).trim(), usize::MAX);
        let mut remarks = remarks.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(names) = activity::blamed(&line) {
            remarks.blamed = names;
        } else if !line.is_empty() {
            remarks.lines += 1;
            if remarks.lines <= LINES_LOGGED {
                tracing::warn!(parent: remarks.span.as_ref().and_then(Span::id), line, "the worker printed");
            }
            if ["panicked at", "memory allocation of", "overflowed its stack"].iter().any(|words| line.contains(words))
            {
                remarks.cause = line;
            }
        }
    }
}
