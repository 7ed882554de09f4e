//! What a test finds, and how the process that tests tells the one that reports.

use dovela_plugin::abi::DOVELA_REFUSED;
use dovela_plugin::host::Answer;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Passed,
    Failed,
    NotChecked,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    pub message: String,
    pub figure: Option<f64>,
    pub limit: Option<f64>,
    /// The likely mend.
    pub help: String,
}

/// An error is the outcome of a test that could not go on.
pub type Tried<T = Outcome> = Result<T, Outcome>;

impl Outcome {
    pub fn passed(message: impl Into<String>) -> Self {
        Self { status: Status::Passed, message: message.into(), figure: None, limit: None, help: String::new() }
    }

    pub fn failed(message: impl Into<String>, help: &str) -> Self {
        Self { status: Status::Failed, help: help.to_owned(), ..Self::passed(message) }
    }

    pub fn not_checked(reason: impl Into<String>) -> Self {
        Self { status: Status::NotChecked, ..Self::passed(reason) }
    }

    /// For a call that did not succeed.
    pub fn unanswered(call: &str, answer: &Answer) -> Self {
        let reason = first_error(answer).unwrap_or("it gave no reason");
        Self::failed(
            format!("`{call}` returned the status {}: {reason}", answer.status),
            "return DOVELA_OK, or DOVELA_REFUSED with a problem that says why; in Rust, look for a panic",
        )
    }

    /// Says on which input it was found.
    pub fn on(self, input: &str) -> Self {
        Self { message: format!("{}, on {input}", self.message), ..self }
    }
}

fn first_error(answer: &Answer) -> Option<&str> {
    answer.reports.iter().find(|report| !report.warning).map(|report| report.problem.message.as_str())
}

/// The reason, if a call refused its input as the interface allows.
pub fn refusal(answer: &Answer) -> Option<&str> {
    first_error(answer).filter(|_| answer.status == DOVELA_REFUSED)
}

/// A figure that must stay within a limit.
pub struct Criterion {
    pub figure: &'static str,
    pub limit: f64,
    pub help: &'static str,
}

impl Criterion {
    /// By the worst of the figures, each with its input. With none, the test is not made, for the reason given.
    pub fn judge(&self, figures: Vec<(f64, &str)>, otherwise: &str) -> Outcome {
        let ranked =
            figures.into_iter().map(|(figure, input)| (if figure.is_nan() { f64::MAX } else { figure }, input));
        let Some((figure, input)) = ranked.rev().max_by(|one, other| one.0.total_cmp(&other.0)) else {
            return Outcome::not_checked(otherwise);
        };
        let shown = |number: f64| {
            if number.fract() == 0.0 && number < 1e3 { format!("{number}") } else { format!("{number:.1e}") }
        };
        let message = format!("{} {}, limit {}", self.figure, shown(figure), shown(self.limit));
        let outcome =
            if figure <= self.limit { Outcome::passed(message) } else { Outcome::failed(message, self.help).on(input) };
        Outcome { figure: Some(figure), limit: Some(self.limit), ..outcome }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Finding {
    pub subject: String,
    pub test: String,
    #[serde(flatten)]
    pub outcome: Outcome,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Identity {
    pub name: String,
    pub version: String,
    pub sha256: String,
}

/// One line from the process that tests.
#[derive(Serialize, Deserialize)]
pub enum Event {
    NoPlugin(String),
    Opened(Identity),
    /// Sent before the plugin is called, so that a crash or a hang is put down to this test.
    Began {
        index: usize,
        subject: String,
        test: String,
    },
    Found(Outcome),
    Finished,
}

/// Takes the tests of one subject.
pub struct Sheet<'a> {
    pub index: usize,
    pub subject: String,
    pub send: &'a mut dyn FnMut(Event),
}

impl Sheet<'_> {
    pub fn begin(&mut self, test: &str) {
        (self.send)(Event::Began { index: self.index, subject: self.subject.clone(), test: test.to_owned() });
    }

    pub fn test(&mut self, name: &str, test: impl FnOnce() -> Tried) {
        self.begin(name);
        (self.send)(Event::Found(test().unwrap_or_else(|outcome| outcome)));
    }

    pub fn skip(&mut self, name: &str, reason: &str) {
        self.test(name, || Ok(Outcome::not_checked(reason)));
    }

    /// The test that makes what all the others need.
    pub fn create<T>(&mut self, make: impl FnOnce() -> Tried<Made<T>>) -> Option<Vec<T>> {
        let mut accepted = Vec::new();
        self.test("create", || {
            let Made { items, refusals } = make()?;
            let (count, tried) = (items.len(), items.len() + refusals.len());
            accepted = items;
            Ok(match refusals.first() {
                Some(reason) if count == 0 => Outcome::not_checked(format!("it refuses every sample: {reason}")),
                _ => Outcome::passed(format!("it accepts {count} of {tried} samples")),
            })
        });
        if accepted.is_empty() {
            self.skip("remaining tests", "nothing was created");
        }
        Some(accepted).filter(|accepted| !accepted.is_empty())
    }
}

/// What a plugin made of the samples.
pub struct Made<T> {
    pub items: Vec<T>,
    pub refusals: Vec<String>,
}

impl<T> Made<T> {
    pub fn new() -> Self {
        Self { items: Vec::new(), refusals: Vec::new() }
    }

    /// Notes why `create` made nothing. That is a fault unless it says why.
    pub fn refused(&mut self, answer: &Answer, input: &str) -> Tried<()> {
        self.refusals.push(refusal(answer).ok_or_else(|| Outcome::unanswered("create", answer).on(input))?.to_owned());
        Ok(())
    }
}
