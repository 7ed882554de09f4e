//! One task on one worker, held to the limits.

use super::os::{self, Usage};
use super::pool::{Limits, Update};
use super::process::{Process, Remarks};
use super::protocol::Answer;
use bytesize::ByteSize;
use dovela_proto::v1::{Diagnostic, Reason, Severity};
use std::time::Duration;
use tokio::sync::mpsc::Sender;
use tokio::time::Instant;
use tonic::Code;

/// Between looks at a worker's memory, which can grow by some tens of megabytes meanwhile.
const POLL: Duration = Duration::from_millis(20);
/// A trial is judged by processor time, so that a busy machine does not make a small task look long.
const TRIAL_WORK: Duration = Duration::from_secs(1);
const TRIAL_WAIT: Duration = Duration::from_secs(5);
const TRIAL_BYTES: usize = 8 << 20;

pub enum Outcome {
    /// The worker finished, with this status, and can go on.
    Done(Code, Box<Process>),
    /// The worker is gone.
    Broken(Code, Box<Diagnostic>),
    /// The task was on trial, and is not small.
    Long,
}

/// Where a worker's answers go.
pub enum Sink<'a> {
    Client(&'a Sender<Update>),
    /// Held back, since the task may have to start again.
    Trial(&'a mut Vec<Answer>),
}

enum Overrun {
    Time,
    Memory,
    Trial,
}

pub async fn supervise(mut process: Process, order: &[u8], mut sink: Sink<'_>, limits: &Limits) -> Outcome {
    let overrun = overrun(process.meter(), matches!(sink, Sink::Trial(_)), limits);
    let relay = async {
        process.send(order).await?;
        let mut size = 0;
        loop {
            let (answer, bytes) = process.receive().await?;
            size += bytes;
            match (answer, &mut sink) {
                (Answer::Done(code), _) => return std::io::Result::Ok(Some(Code::from(code))),
                (_, Sink::Trial(_)) if size > TRIAL_BYTES => return Ok(None),
                (answer, Sink::Trial(held)) => held.push(answer),
                // This waits for a slow reader, and so does the worker once its pipe is full.
                (answer, Sink::Client(client)) => _ = client.send(Update::Answer(answer)).await,
            }
        }
    };
    let ending = tokio::select! {
        relayed = relay => Ok(relayed),
        overrun = overrun => Err(overrun),
    };
    match ending {
        Ok(Ok(Some(code))) => Outcome::Done(code, Box::new(process)),
        Ok(Ok(None)) | Err(Overrun::Trial) => Outcome::Long,
        Ok(Err(_)) => crashed(process).await,
        Err(Overrun::Time) => out_of_time(&process.abandon().await, limits.time),
        Err(Overrun::Memory) => broken(
            Code::ResourceExhausted,
            Reason::LimitExceeded,
            format!("the work needs more than the server's limit of {} of memory", ByteSize(limits.memory)),
            "make the model smaller, or raise the server's `memory_limit`",
        ),
    }
}

async fn overrun(meter: impl Fn() -> Usage, is_trial: bool, limits: &Limits) -> Overrun {
    let (start, before) = (Instant::now(), if is_trial { meter() } else { Usage::default() });
    loop {
        tokio::time::sleep(POLL).await;
        let (now, waited) = (meter(), start.elapsed());
        if now.resident_bytes > limits.memory {
            return Overrun::Memory;
        } else if waited > limits.time {
            return Overrun::Time;
        } else if is_trial && (waited > TRIAL_WAIT || now.processor_time > before.processor_time + TRIAL_WORK) {
            return Overrun::Trial;
        }
    }
}

fn out_of_time(remarks: &Remarks, limit: Duration) -> Outcome {
    let limit = format!("the server's time limit of {}", humantime::format_duration(limit));
    let (reason, message, help) = match culprit(remarks) {
        Some(plugin) => (
            Reason::Plugin,
            format!("{plugin} had not returned at {limit}"),
            "if the plugin hangs, report it to its authors; if it is only slow, raise the server's `time_limit`",
        ),
        None => (
            Reason::LimitExceeded,
            format!("the work ran past {limit}"),
            "ask for less, read the results sooner, or raise the server's `time_limit`",
        ),
    };
    broken(Code::DeadlineExceeded, reason, message, help)
}

async fn crashed(process: Process) -> Outcome {
    let (status, remarks) = process.last_words().await;
    let mut how = status.map_or("it stopped making sense".to_owned(), |status| status.to_string());
    if !remarks.cause.is_empty() {
        how = format!("{how}; {}", remarks.cause);
    }
    match culprit(&remarks) {
        _ if remarks.cause.starts_with("memory allocation") => broken(
            Code::ResourceExhausted,
            Reason::LimitExceeded,
            format!("the work needs more memory than the server has ({})", remarks.cause),
            "make the model smaller",
        ),
        Some(plugin) => broken(
            Code::Internal,
            Reason::Plugin,
            format!("{plugin} crashed ({how})"),
            "report this to the plugin's authors",
        ),
        None if status.is_some_and(os::was_killed) => broken(
            Code::Unavailable,
            Reason::LimitExceeded,
            format!("the worker was stopped from outside ({how})"),
            "try again; the server's machine may have run out of memory",
        ),
        None => broken(
            Code::Internal,
            Reason::Plugin,
            format!("the worker crashed outside any call to a plugin ({how})"),
            "report this, with the model and the list of plugins",
        ),
    }
}

fn culprit(remarks: &Remarks) -> Option<String> {
    Some(match remarks.blamed.split_first()? {
        (plugin, []) => format!("the plugin `{plugin}`"),
        (plugin, lenders) => {
            format!("the plugin `{plugin}`, or a section model of `{}` that it calls,", lenders.join("` or `"))
        }
    })
}

fn broken(code: Code, reason: Reason, message: String, help: &str) -> Outcome {
    let (severity, reason, help) = (Severity::Error.into(), reason.into(), help.to_owned());
    Outcome::Broken(code, Box::new(Diagnostic { severity, reason, message, help, ..Diagnostic::default() }))
}
