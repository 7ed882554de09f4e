//! Runs the tests in child processes, and turns a crash or a hang into a finding.

use super::finding::{Event, Finding, Identity, Outcome};
use crate::workers::os;
use dovela_model::spelling::printable;
use dovela_plugin::host::activity;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::Child;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

/// Marks the child, and holds the index of the subject at which it begins.
const FIRST_SUBJECT: &str = "DOVELA_CHECK_FIRST_SUBJECT";
const TIME_LIMIT: &str = "DOVELA_CHECK_TIME_LIMIT";
const USUAL_TIME_LIMIT: Duration = Duration::from_secs(60);

#[derive(Default)]
pub struct Report {
    /// `None` if it crashed or hung before it said.
    pub plugin: Option<Identity>,
    pub findings: Vec<Finding>,
}

/// Why there is no report.
pub enum Unfinished {
    BadInput(String),
    Failed(String),
}

/// `None` in any process but the child.
pub fn first_subject() -> Option<usize> {
    std::env::var(FIRST_SUBJECT).ok()?.parse().ok()
}

pub fn supervise(library: &Path) -> Result<Report, Unfinished> {
    let limit = match std::env::var(TIME_LIMIT) {
        Ok(text) => humantime::parse_duration(&text).map_err(|error| {
            Unfinished::BadInput(format!("{TIME_LIMIT} is {text:?}: {error}; write it as \"90 s\""))
        })?,
        Err(_) => USUAL_TIME_LIMIT,
    };
    let (mut report, mut next) = (Report::default(), Some(0));
    while let Some(first) = next {
        let tester =
            Tester::start(first).map_err(|error| Unfinished::Failed(format!("cannot start the tests: {error}")))?;
        next = report.follow(tester, library, limit)?;
    }
    Ok(report)
}

impl Report {
    /// Takes in what one child finds. If the plugin stops it, gives the subject at which another is to go on.
    fn follow(&mut self, mut tester: Tester, library: &Path, limit: Duration) -> Result<Option<usize>, Unfinished> {
        let (mut is_open, mut current) = (false, None);
        let hung = loop {
            match tester.events.recv_timeout(limit) {
                Ok(Event::NoPlugin(reason)) => {
                    return Err(Unfinished::BadInput(format!("{}: {reason}", library.display())));
                }
                Ok(Event::Opened(identity)) => (self.plugin, is_open) = (Some(identity), true),
                Ok(Event::Began { index, subject, test }) => current = Some((index, subject, test)),
                Ok(Event::Found(outcome)) => {
                    current.iter().for_each(|(_, subject, test)| self.add(subject, test, outcome.clone()))
                }
                Ok(Event::Finished) => return Ok(None),
                Err(error) => break error == RecvTimeoutError::Timeout,
            }
        };
        let (ending, culprit) = tester.stop();
        let (what, help) = if hung {
            (
                format!("hung: no answer in {}", humantime::format_duration(limit)),
                format!("look for a loop or a lock that never ends, or raise {TIME_LIMIT}"),
            )
        } else {
            (
                format!("crashed ({ending})"),
                "look for a null pointer, an index out of range, or a call of abort or exit".to_owned(),
            )
        };
        let (next, subject, test, who) = match (current, &self.plugin) {
            (Some((index, subject, test)), Some(Identity { name, .. })) => {
                let other = culprit.filter(|culprit| culprit != name).map(|other| format!(", in a call to `{other}`,"));
                (Some(index + 1), subject, test, format!("the plugin `{name}`{}", other.unwrap_or_default()))
            }
            _ if is_open => return Err(Unfinished::Failed(format!("another plugin, as it was loaded, {what}"))),
            _ => (None, "plugin".to_owned(), "loading".to_owned(), library.display().to_string()),
        };
        self.add(&subject, &test, Outcome::failed(format!("{who} {what}"), &help));
        self.add(&subject, "remaining tests", Outcome::not_checked("the plugin stopped before them"));
        Ok(next)
    }

    fn add(&mut self, subject: &str, test: &str, outcome: Outcome) {
        self.findings.push(Finding { subject: subject.to_owned(), test: test.to_owned(), outcome });
    }
}

/// This program again, with the same arguments and so the same settings.
struct Tester {
    process: Child,
    events: Receiver<Event>,
    blamed: Receiver<String>,
}

impl Tester {
    fn start(first: usize) -> std::io::Result<Self> {
        let mut process =
            os::child_command().args(std::env::args_os().skip(1)).env(FIRST_SUBJECT, first.to_string()).spawn()?;
        let events = listen(process.stdout.take(), |line| serde_json::from_str(line).ok());
        let blamed = listen(process.stderr.take(), |line| {
            let names = activity::blamed(line);
            if names.is_none() && !line.is_empty() {
                eprintln!("{}", printable(line, usize::MAX));
            }
            names?.into_iter().next()
        });
        Ok(Self { process, events, blamed })
    }

    /// How the process ended, and the plugin that it was in, if it said.
    fn stop(&mut self) -> (String, Option<String>) {
        let _ = self.process.kill();
        let ending = self.process.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        // Also lets its last lines through. A process that the plugin started may hold the pipe open.
        (ending, self.blamed.recv_timeout(Duration::from_secs(1)).ok())
    }
}

impl Drop for Tester {
    fn drop(&mut self) {
        self.stop();
    }
}

fn listen<T: Send + 'static>(pipe: Option<impl Read + Send + 'static>, read: fn(&str) -> Option<T>) -> Receiver<T> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let lines = pipe.into_iter().flat_map(|pipe| BufReader::new(pipe).split(b'\n').map_while(Result::ok));
        lines.filter_map(|line| read(&String::from_utf8_lossy(&line))).try_for_each(|item| sender.send(item))
    });
    receiver
}
