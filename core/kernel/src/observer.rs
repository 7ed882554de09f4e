//! The one way in which the kernel speaks to its caller.

use crate::results::{NodeValues, Results};
use crate::{Error, Result, Reuse};
use dovela_model::{Analysis, Diagnostic, Path, Reason};

pub trait Observer: Sync {
    /// Called only on the thread that called [`run`](crate::run), so it may block without holding up other runs.
    fn event(&self, event: Event);

    /// Polled often, from any thread.
    fn is_cancelled(&self) -> bool;
}

pub enum Event<'a> {
    Progress { analysis: &'a Analysis, progress: Progress },
    Warning(Diagnostic),
    Results { analysis: &'a Analysis, results: Results },
}

#[derive(Clone, Debug, Default)]
pub struct Progress {
    pub stage: &'static str,
    /// Index of the loading in hand.
    pub loading: Option<usize>,
    /// From 1; 0 if the stage has no steps.
    pub step: usize,
    /// 0 if it is not known.
    pub step_count: usize,
    pub load_factor: f64,
    pub time: f64,
    pub iterations: usize,
    pub residual: f64,
    pub watched: Vec<NodeValues>,
}

/// The observer, for the length of one analysis.
pub(crate) struct Session<'a> {
    observer: &'a dyn Observer,
    pub analysis: &'a Analysis,
    pub reuse: Option<&'a Reuse>,
}

impl<'a> Session<'a> {
    pub fn new(observer: &'a dyn Observer, analysis: &'a Analysis) -> Self {
        Self { observer, analysis, reuse: None }
    }

    pub fn reusing(self, reuse: Option<&'a Reuse>) -> Self {
        Self { reuse, ..self }
    }

    pub fn is_cancelled(&self) -> bool {
        self.observer.is_cancelled()
    }

    /// Fails once the run has been cancelled.
    pub fn proceed(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    pub fn stage(&self, stage: &'static str) -> Result<()> {
        self.progress(Progress { stage, ..Progress::default() })
    }

    pub fn progress(&self, progress: Progress) -> Result<()> {
        self.observer.event(Event::Progress { analysis: self.analysis, progress });
        self.proceed()
    }

    pub fn warn(&self, diagnostic: Diagnostic) {
        self.observer.event(Event::Warning(diagnostic));
    }

    /// Says something of the analysis as a whole.
    pub fn notice(&self, message: String, help: &str) {
        self.warn(Diagnostic::warning(Reason::Notice, self.path(), message, help));
    }

    pub fn path(&self) -> Path {
        Path::object("analyses", &self.analysis.id)
    }

    pub fn send(&self, results: Results) -> Result<()> {
        self.observer.event(Event::Results { analysis: self.analysis, results });
        self.proceed()
    }
}
