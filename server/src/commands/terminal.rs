//! The client of a run on the command line.

use super::Stop;
use super::collector::{Collector, Disposal};
use super::progress::Bar;
use crate::engine::{Client, Ending};
use dovela_output::{Run, diagnostic_text};
use dovela_proto::v1::run_response::Event;
use dovela_proto::v1::{DesignResult, DesignStatus};
use std::path::Path;

/// Shows progress and diagnostics as they come, and keeps the results.
pub struct Terminal {
    source: String,
    bar: Bar,
    collector: Collector,
}

impl Terminal {
    pub fn new(model: &Path) -> Self {
        Self::disposing(model, Disposal::Keep)
    }

    pub fn disposing(model: &Path, disposal: Disposal) -> Self {
        Self { source: model.display().to_string(), bar: Bar::new(), collector: Collector::new(disposal) }
    }

    pub fn finish(self) -> Run {
        self.finish_disposing().0
    }

    /// The run lacks what was disposed of.
    pub fn finish_disposing(self) -> (Run, Disposal) {
        self.collector.finish()
    }
}

impl Client for Terminal {
    fn send(&self, event: Event) {
        match &event {
            Event::Progress(progress) => return self.bar.show(progress),
            Event::Diagnostic(diagnostic) => self.bar.print(&diagnostic_text(diagnostic, &self.source)),
            _ => {}
        }
        self.collector.send(event);
    }

    /// Ctrl-C ends the whole process, and with it any call to a server.
    fn is_gone(&self) -> bool {
        false
    }
}

pub fn completed(ending: Ending) -> Result<(), Stop> {
    match ending {
        Ending::Completed => Ok(()),
        Ending::BadInput => Err(Stop::BadInput(String::new())),
        Ending::Failed | Ending::PluginFault | Ending::Cancelled => Err(Stop::Failed(String::new())),
    }
}

/// What `--strict` makes of a complete run.
pub fn passed(run: &Run) -> Result<(), Stop> {
    if run.designs.is_empty() {
        return Err(Stop::BadInput("--strict: no member was checked; give --code, or add `[design]`".to_owned()));
    }
    let fails = |design: &&DesignResult| {
        let parts = design.foundations.iter().chain(&design.surfaces).map(|part| part.status());
        design.members.iter().map(|member| member.status()).chain(parts).any(|status| status != DesignStatus::Passes)
    };
    match run.designs.iter().find(fails) {
        Some(design) if design.members.iter().all(|member| member.status() == DesignStatus::Passes) => {
            Err(Stop::NotPassed(format!("not every surface and foundation passes under {}", design.code)))
        }
        Some(design) => Err(Stop::NotPassed(format!("not every member passes under {}", design.code))),
        None if run.model.elements > 0 && run.designs.iter().any(|design| design.surfaces.is_empty()) => {
            Err(Stop::NotPassed("surfaces, shells and solids are not checked".to_owned()))
        }
        None if run.lacks_input() => Err(Stop::NotPassed("the import left out parts of the file".to_owned())),
        None => Ok(()),
    }
}
