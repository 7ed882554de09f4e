//! The plugins that new work gets: private copies of libraries that a worker has been seen to load.

use super::os::PrivateCopy;
use super::process::Process;
use super::protocol::{Answer, Copied, Load, Task, order};
use crate::plugins;
use dovela_kernel::{Library, SearchPath, Skipped};
use dovela_proto::v1::{Diagnostic, ListPluginsResponse, Reason, Severity, SkippedLibrary};
use std::io;
use std::sync::Arc;
use std::time::Duration;

/// For each library.
const LOADING_TIME: Duration = Duration::from_secs(10);
const LARGEST_LIBRARY: u64 = 1 << 30;

pub struct PluginSet {
    pub listing: ListPluginsResponse,
    load: Load,
    faults: Vec<Fault>,
    _copies: Vec<PrivateCopy>,
}

/// A library that is broken, or a directory that cannot be listed. The hash is empty if it could not be read.
struct Fault {
    library: SkippedLibrary,
    hash: String,
}

enum Unloaded {
    /// Its index, and why.
    Library(usize, String),
    Worker(io::Error),
}

impl PluginSet {
    /// Also returns the worker that loaded them.
    pub async fn gather(
        search: Arc<SearchPath>,
        threads: usize,
        earlier: Option<&Self>,
    ) -> io::Result<(Self, Process)> {
        let program_hash = earlier.map(|own| own.load.program_hash.clone());
        let copy_all = move || {
            let (libraries, unlisted) = search.libraries();
            let program_hash = program_hash.map_or_else(|| plugins::hash(&plugins::program()), Ok);
            (libraries.into_iter().map(copy).chain(unlisted.into_iter().map(Err)).collect::<Vec<_>>(), program_hash)
        };
        let (found, program_hash) = tokio::task::spawn_blocking(copy_all).await?;
        let mut load =
            Load { libraries: Vec::new(), program_hash: program_hash?, threads: threads as u32, warnings: Vec::new() };
        let (mut copies, mut faults) = (Vec::new(), Vec::new());
        for own in found {
            match own {
                Ok((library, copy)) => {
                    load.libraries.push(library);
                    copies.push(copy);
                }
                Err(Skipped { path, reason }) => {
                    faults.push(Fault::new(path.display().to_string(), reason, String::new()))
                }
            }
        }
        loop {
            load.warnings = faults.iter().map(Fault::warning).collect();
            match start(&load).await {
                Ok((process, mut listing)) => {
                    listing.skipped.extend(faults.iter().map(|fault| fault.library.clone()));
                    return Ok((Self { listing, load, faults, _copies: copies }, process));
                }
                Err(Unloaded::Library(index, reason)) => {
                    let Copied { path, hash, .. } = load.libraries.remove(index);
                    copies.remove(index);
                    faults.push(Fault::new(path, reason, hash));
                }
                Err(Unloaded::Worker(error)) => return Err(error),
            }
        }
    }

    /// What is broken here, and was not broken in just this way before.
    pub fn faults_since<'a>(&'a self, earlier: &'a Self) -> impl Iterator<Item = &'a SkippedLibrary> {
        let is_known = |new: &Fault| {
            earlier.faults.iter().any(|old| (&old.library.path, &old.hash) == (&new.library.path, &new.hash))
        };
        self.faults.iter().filter(move |fault| !is_known(fault)).map(|fault| &fault.library)
    }

    pub async fn start_worker(&self) -> io::Result<Process> {
        start(&self.load).await.map(|started| started.0).map_err(|unloaded| match unloaded {
            Unloaded::Library(index, reason) => {
                io::Error::other(format!("{}: {reason}", self.load.libraries[index].path))
            }
            Unloaded::Worker(error) => error,
        })
    }
}

impl Fault {
    fn new(path: String, reason: String, hash: String) -> Self {
        Self { library: SkippedLibrary { path, reason }, hash }
    }

    /// A type that the library would have replaced is still there, and would give another answer in silence.
    fn warning(&self) -> Diagnostic {
        Diagnostic {
            severity: Severity::Warning.into(),
            reason: Reason::Plugin.into(),
            message: format!("this was done without the server's {}: {}", self.library.path, self.library.reason),
            help: "if the model relies on it, do not use the results; have it mended or removed, and reload".to_owned(),
            ..Diagnostic::default()
        }
    }
}

fn copy(Library { path, is_chosen }: Library) -> Result<(Copied, PrivateCopy), Skipped> {
    let copied = || {
        let original = plugins::open_plain(&path)?;
        if original.metadata()?.len() > LARGEST_LIBRARY {
            return Err(io::Error::other("it is over 1 GiB"));
        }
        let copy = PrivateCopy::of(original)?;
        let hash = plugins::hash(copy.path.as_ref())?;
        Ok((Copied { path: path.display().to_string(), copy: copy.path.clone(), hash, is_chosen }, copy))
    };
    copied().map_err(|error| Skipped { reason: format!("it cannot be read: {error}"), path })
}

async fn start(load: &Load) -> Result<(Process, ListPluginsResponse), Unloaded> {
    let mut process = Process::spawn().map_err(Unloaded::Worker)?;
    process.send(&order(Task::Load(load.clone()))).await.map_err(Unloaded::Worker)?;
    for index in 0..load.libraries.len() {
        let reason = match tokio::time::timeout(LOADING_TIME, process.receive()).await {
            Ok(Ok((Answer::Tried(fault), _))) if fault.is_empty() => continue,
            Ok(Ok((Answer::Tried(fault), _))) => {
                fault.replace(&load.libraries[index].copy, &load.libraries[index].path)
            }
            Ok(_) => "it crashed while it was being loaded".to_owned(),
            Err(_) => format!("it was still loading after {} s", LOADING_TIME.as_secs()),
        };
        return Err(Unloaded::Library(index, reason));
    }
    match tokio::time::timeout(LOADING_TIME, process.receive()).await {
        Ok(Ok((Answer::Loaded(listing), _))) => Ok((process, listing)),
        _ => Err(Unloaded::Worker(io::Error::other("it ended before it was ready"))),
    }
}
