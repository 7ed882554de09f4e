//! The command line's commands. Results go to standard output, and all else to standard error.

mod calc;
mod check;
mod exchange;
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
use dovela_model::limits;
use dovela_model::spelling::printable;
use dovela_output::diagnostic_text;
use dovela_proto::v1::run_request::Source;
use dovela_proto::v1::{Diagnostic, Document};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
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

/// A model that was read from `path`, with the files of its records.
fn request(path: &Path, model: Document) -> Result<engine::Request, Stop> {
    let (mut attachments, mut size) = (Vec::new(), model.content.len());
    let is_own = dovela_exchange::Format::of(&model.name, &model.content).is_none();
    for name in if is_own { dovela_input::record_files(&model.name, &model.content) } else { Default::default() } {
        let content = read(&path.with_file_name("").join(&name))?.content;
        size += content.len();
        if size > limits::DOCUMENT_BYTES {
            return Err(Stop::BadInput(format!(
                "the model and its records are larger than the limit of {} MiB",
                limits::DOCUMENT_BYTES >> 20
            )));
        }
        attachments.push(Document { name, content });
    }
    Ok(engine::Request { source: Some(Source::Document(model)), attachments, ..Default::default() })
}

/// Reads a file, or standard input for `-`, but never more than the limit.
fn read(path: &Path) -> Result<Document, Stop> {
    let too_large = || io::Error::other(format!("it is larger than the limit of {} MiB", limits::DOCUMENT_BYTES >> 20));
    let content = || {
        let (mut content, limit) = (Vec::new(), limits::DOCUMENT_BYTES as u64);
        let source: Box<dyn Read> = match path.to_str() {
            Some("-") => Box::new(io::stdin()),
            _ if path.metadata()?.len() > limit => return Err(too_large()),
            _ => Box::new(std::fs::File::open(path)?),
        };
        if source.take(limit + 1).read_to_end(&mut content)? as u64 > limit { Err(too_large()) } else { Ok(content) }
    };
    let content = content().map_err(|error| Stop::BadInput(format!("cannot read {}: {error}", path.display())))?;
    Ok(Document { name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(), content })
}

/// Where a model is to be written: at the path that was given, or else at the usual one if that is free.
/// Whatever is wrong with it is found out before the work.
fn model_output(given: Option<&Path>, usual: Option<PathBuf>) -> Result<PathBuf, Stop> {
    let output = given
        .map(Path::to_owned)
        .or(usual)
        .ok_or_else(|| Stop::BadInput("name the file for the model with -o".to_owned()))?;
    let extension = output.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let fault = if !["toml", "json", "yaml", "yml"].contains(&extension.as_str()) {
        "is no name for a model; end it in .toml, .json or .yaml"
    } else if given.is_none() && output.exists() {
        "exists; to replace it, name it with -o"
    } else {
        return check_folder(&output).map(|()| output);
    };
    Err(Stop::BadInput(format!("{} {fault}", output.display())))
}

/// Refuses a file that cannot be written, or that is the input.
fn check_target(flag: &str, file: &Path, input: Option<&Path>) -> Result<(), Stop> {
    let is_input = file.canonicalize().is_ok_and(|file| input.and_then(|own| own.canonicalize().ok()) == Some(file));
    if is_input || file.is_dir() {
        let what = if is_input { "the input" } else { "a directory" };
        return Err(Stop::BadInput(format!("{flag}: {} is {what}; name another file", file.display())));
    }
    check_folder(file)
}

fn check_folder(file: &Path) -> Result<(), Stop> {
    match file.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        Some(folder) if !folder.is_dir() => {
            Err(Stop::BadInput(format!("{} is in no directory that exists", file.display())))
        }
        _ => Ok(()),
    }
}

/// Through another file, so that a full disk spoils none.
fn save(path: &Path, content: &[u8]) -> Result<(), Stop> {
    let draft = path.with_extension(format!("{}.part", std::process::id()));
    std::fs::write(&draft, content).and_then(|()| std::fs::rename(&draft, path)).map_err(|error| {
        let _ = std::fs::remove_file(&draft);
        Stop::Failed(format!("cannot write {}: {error}", path.display()))
    })
}

fn show(diagnostics: &[Diagnostic], source: &str) {
    diagnostics.iter().for_each(|diagnostic| eprintln!("{}", diagnostic_text(diagnostic, source)));
}

/// A reader that leaves early, such as `head`, is no failure.
fn write_out(write: impl FnOnce(&mut BufWriter<io::StdoutLock>) -> io::Result<()>) -> Result<(), Stop> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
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
