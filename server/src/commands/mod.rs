//! The command line's commands. Results go to standard output, and all else to standard error.

mod calc;
mod check;
mod collector;
mod exchange;
mod files;
mod jobs;
mod outputs;
mod plugins;
mod progress;
mod report;
mod run;
mod serve;
mod size;
mod terminal;

use crate::cli::{Cli, Command, Credentials, Purpose};
use crate::engine;
use crate::grpc::client::{Connection, Remote};
use crate::grpc::loss::is_broken;
use crate::settings::Settings;
use clap::CommandFactory;
use dovela_model::spelling::printable;
use dovela_output::diagnostic_text;
use dovela_proto::v1::Diagnostic;
use files::{read, request};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;
use tonic::{Code, Status};

/// Why a command did not succeed. The text is empty if diagnostics have already said.
pub enum Stop {
    /// Under `--strict`.
    NotPassed(String),
    BadInput(String),
    Failed(String),
}

impl Stop {
    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::NotPassed(message) => (1, message),
            Self::BadInput(message) => (2, message),
            Self::Failed(message) => (3, message),
        };
        if !message.is_empty() {
            eprintln!("error: {message}");
        }
        ExitCode::from(status)
    }
}

impl From<Status> for Stop {
    fn from(status: Status) -> Self {
        let message = printable(status.message(), usize::MAX);
        match status.code() {
            _ if is_broken(&status) => Self::Failed(format!(
                "the connection to the server failed: {}\n  help: see that it runs, and that the address has https:// only if it has TLS",
                crate::grpc::client::root_cause(&status)
            )),
            Code::Unauthenticated => Self::BadInput(
                "the server needs one of its tokens\n  help: set DOVELA_TOKEN, or give --token-file".to_owned(),
            ),
            Code::InvalidArgument
            | Code::NotFound
            | Code::AlreadyExists
            | Code::OutOfRange
            | Code::PermissionDenied => Self::BadInput(message),
            _ => Self::Failed(message),
        }
    }
}

pub fn dispatch(cli: Cli) -> Result<(), Stop> {
    let command = match cli.purpose {
        // The server tells a worker all that it needs, so a changed file of settings cannot reach it.
        Purpose::Worker => return crate::workers::work().map_err(|error| Stop::Failed(error.to_string())),
        Purpose::Command(command) => command,
    };
    let settings = Settings::load(&cli.settings, &command).map_err(Stop::BadInput)?;
    settings.apply().map_err(Stop::BadInput)?;
    let registry = || crate::plugins::load(&settings);
    match command {
        Command::Run(arguments) => run::run(&arguments, registry),
        Command::Size(arguments) => size::size(&arguments, &registry()),
        Command::Import(arguments) => exchange::import(&arguments, &registry()),
        Command::Export(arguments) => exchange::export(&arguments, &registry()),
        Command::Calc(arguments) => calc::calc(&arguments, &registry()),
        Command::Serve(_) => serve::serve(&settings),
        Command::Jobs(arguments) => jobs::jobs(arguments),
        Command::Plugins(arguments) => plugins::plugins(&arguments, &settings),
        Command::Completions { shell } => write_out(|out| {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "dovela", &mut script);
            out.write_all(&script)
        }),
        Command::Validate { model, json } => validate(&model, json, &registry()),
        Command::Schema { markdown: true } => print(&dovela_input::reference::model_reference(&registry())),
        Command::Schema { markdown: false } => print_json(&dovela_input::schema::model_schema(&registry())),
    }
}

fn validate(path: &Path, json: bool, registry: &dovela_kernel::Registry) -> Result<(), Stop> {
    let verdict = engine::validate(request(path, read(path)?)?, registry);
    show(&verdict.diagnostics, &path.display().to_string());
    if json {
        print_json(
            &serde_json::json!({ "valid": verdict.valid, "diagnostics": dovela_output::diagnostics_json(&verdict.diagnostics) }),
        )?;
    } else if let Some(model) = &verdict.model {
        print(&format!(
            "The model is valid: {} nodes, {} members. Mechanisms show only when it is run.\n",
            model.nodes, model.members
        ))?;
    }
    if verdict.valid { Ok(()) } else { Err(Stop::BadInput(String::new())) }
}

fn show(diagnostics: &[Diagnostic], source: &str) {
    diagnostics.iter().for_each(|diagnostic| eprintln!("{}", diagnostic_text(diagnostic, source)));
}

fn stdout() -> BufWriter<io::Stdout> {
    BufWriter::with_capacity(1 << 16, io::stdout())
}

fn write_out(write: impl FnOnce(&mut BufWriter<io::Stdout>) -> io::Result<()>) -> Result<(), Stop> {
    let mut out = stdout();
    written(write(&mut out).and_then(|()| out.flush()))
}

/// A reader that leaves early, such as `head`, is no failure.
fn written(outcome: io::Result<()>) -> Result<(), Stop> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Stop::Failed(format!("cannot write the results: {error}")))
        }
        _ => Ok(()),
    }
}

fn print(text: &str) -> Result<(), Stop> {
    write_out(|out| out.write_all(text.as_bytes()))
}

fn print_json(value: &serde_json::Value) -> Result<(), Stop> {
    print(&format!("{value:#}\n"))
}

fn runtime() -> Result<tokio::runtime::Runtime, Stop> {
    tokio::runtime::Runtime::new().map_err(|error| Stop::Failed(format!("cannot start networking: {error}")))
}

async fn connect(url: &str, credentials: &Credentials) -> Result<Connection, Stop> {
    Remote::new(url, credentials).map_err(Stop::BadInput)?.connect().await.map_err(Stop::Failed)
}
