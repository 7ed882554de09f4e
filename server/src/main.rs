//! The `dovela` program. The command line and the gRPC service are two thin fronts on [`engine`].

mod cli;
mod commands;
mod conformance;
mod engine;
mod grpc;
mod jobs;
mod metrics;
mod plugins;
mod settings;
mod signals;
mod status;
mod workers;

use clap::Parser;
use std::process::ExitCode;

fn main() -> ExitCode {
    commands::dispatch(cli::Cli::parse()).map_or_else(commands::Stop::report, |()| ExitCode::SUCCESS)
}
