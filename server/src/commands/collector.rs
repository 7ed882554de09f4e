//! Puts a run's events together on a thread of its own, and lets go of each case that no output still needs.

use super::stdout;
use crate::cli::OutputFlags;
use dovela_output::{JsonWriter, Run, summary};
use dovela_proto::v1::run_response::Event;
use std::io::{self, BufWriter, IsTerminal};
use std::sync::mpsc::{self, SyncSender};
use std::thread::JoinHandle;

/// Events that may wait. A slow reader of the output then holds up the run, and memory stays level.
const BACKLOG: usize = 16;

/// What becomes of a case once it is finished.
pub enum Disposal {
    Keep,
    Summarise,
    /// Until a write fails.
    Write(io::Result<JsonWriter<BufWriter<io::Stdout>>>),
}

impl Disposal {
    /// For a run whose only outputs are those of the flags.
    pub fn under(flags: &OutputFlags) -> Self {
        match flags.json {
            _ if flags.csv.is_some() || flags.vtu.is_some() || flags.xlsx.is_some() => Self::Keep,
            // It would run into the progress bar.
            true if io::stdout().is_terminal() => Self::Keep,
            true => Self::Write(Ok(JsonWriter::new(stdout()))),
            false => Self::Summarise,
        }
    }

    fn absorb(&mut self, run: &mut Run, event: Event) {
        let count = |run: &Run| run.analyses.last().map_or(0, |last| last.cases.len());
        let before = count(run);
        run.absorb(event);
        let is_new = count(run) != before;
        match (&mut *self, run.analyses.last_mut().map(|last| &mut last.cases[..])) {
            (Self::Summarise | Self::Write(Err(_)), Some([.., finished, _])) if is_new => {
                summary::keep_extremes(finished)
            }
            (Self::Write(Ok(writer)), _) => {
                if let Err(error) = writer.advance(run) {
                    *self = Self::Write(Err(error));
                }
            }
            _ => {}
        }
    }
}

pub struct Collector {
    events: SyncSender<Event>,
    thread: JoinHandle<(Run, Disposal)>,
}

impl Collector {
    pub fn new(mut disposal: Disposal) -> Self {
        let (events, received) = mpsc::sync_channel(BACKLOG);
        let thread = std::thread::spawn(move || {
            let mut run = Run::default();
            received.into_iter().for_each(|event| disposal.absorb(&mut run, event));
            (run, disposal)
        });
        Self { events, thread }
    }

    pub fn send(&self, event: Event) {
        // The thread ends first only by a panic, which `finish` passes on.
        let _ = self.events.send(event);
    }

    pub fn finish(self) -> (Run, Disposal) {
        drop(self.events);
        self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
