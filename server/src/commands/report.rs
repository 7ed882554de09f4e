//! `--report`.

use super::Stop;
use crate::cli::RunArguments;
use crate::engine::{Loaded, Request};
use dovela_output::Run;

/// Before the work: finds out whatever is wrong with the flags, and asks for all that a report needs.
pub fn prepare(_arguments: &RunArguments, _request: &mut Request) -> Result<(), Stop> {
    Ok(())
}

pub fn write(_arguments: &RunArguments, _loaded: &Loaded, _run: &Run) -> Result<(), Stop> {
    Err(Stop::Failed("reports are not written".to_owned()))
}
