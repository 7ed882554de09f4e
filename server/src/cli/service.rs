//! The arguments of the commands that are, or talk to, a server.

use super::{ImportFlags, OutputFlags, WorkingFlag};
use clap::{Args, Subcommand, ValueEnum};
use serde::Serialize;
use std::path::PathBuf;

/// Each is the setting of the same name.
#[derive(Args, Serialize)]
pub struct ServeArguments {
    /// The address to listen on; port 0 picks a free one [default: 127.0.0.1:50051]
    #[arg(long, value_name = "HOST:PORT")]
    pub listen: Option<String>,
    /// The directory of the job store; without one, the server keeps no jobs
    #[arg(long, value_name = "DIR")]
    pub data: Option<PathBuf>,
    /// Delete jobs this long after they end, such as "30 days" [default: forever]
    #[arg(long, value_name = "TIME")]
    pub retention: Option<String>,
    /// Runs at a time, beside three slots for short ones [default: two for each core]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub workers: Option<usize>,
    /// Jobs that may wait, and as many calls [default: 1000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub queue_limit: Option<usize>,
    /// For one run [default: "1 h"]
    #[arg(long, value_name = "TIME", help_heading = "Limits")]
    pub time_limit: Option<String>,
    /// For one worker [default: "8 GiB"]
    #[arg(long, value_name = "SIZE", help_heading = "Limits")]
    pub memory_limit: Option<String>,
    /// For the stored results of one job [default: "4 GiB"]
    #[arg(long, value_name = "SIZE", help_heading = "Limits")]
    pub result_limit: Option<String>,
    /// The times that a job is started, if it keeps being interrupted [default: 3]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub attempts: Option<u32>,
    /// How long running work may go on after SIGTERM [default: "1 min"]
    #[arg(long, value_name = "TIME", help_heading = "Limits")]
    pub drain_time: Option<String>,
    /// The server's certificate and its chain, as PEM
    #[arg(long, value_name = "FILE", help_heading = "Access")]
    pub tls_certificate: Option<PathBuf>,
    /// Its private key, as PEM
    #[arg(long, value_name = "FILE", help_heading = "Access")]
    pub tls_key: Option<PathBuf>,
    /// A TOML file of names and their bearer tokens
    #[arg(long, value_name = "FILE", help_heading = "Access")]
    pub tokens: Option<PathBuf>,
    /// Listen beyond loopback even without TLS or tokens
    #[arg(long, help_heading = "Access")]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub insecure: bool,
    /// Let web pages of this origin call the server, such as http://localhost:5173; may be repeated
    #[arg(long = "web-origin", value_name = "ORIGIN", help_heading = "Access")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub web_origins: Vec<String>,
    /// Serve Prometheus metrics at /metrics on this address
    #[arg(long, value_name = "HOST:PORT", help_heading = "Access")]
    pub metrics_listen: Option<String>,
}

#[derive(Args)]
pub struct Credentials {
    /// A file that holds the token for the server [default: the variable DOVELA_TOKEN]
    #[arg(long, global = true, value_name = "FILE")]
    pub token_file: Option<PathBuf>,
    /// Trust this PEM certificate, in place of the system's
    #[arg(long, global = true, value_name = "FILE", env = "DOVELA_CA")]
    pub ca: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "The server")]
pub struct ServerFlags {
    /// Its address
    #[arg(long, global = true, value_name = "URL", env = "DOVELA_SERVER", default_value = "http://127.0.0.1:50051")]
    pub server: String,
    #[command(flatten)]
    pub credentials: Credentials,
}

#[derive(Args)]
pub struct PluginsArguments {
    #[command(subcommand)]
    pub command: Option<PluginsCommand>,
    /// Print JSON; for the list, with all that each plugin offers
    #[arg(long, global = true)]
    pub json: bool,
    /// List this server's plugins
    #[arg(long, value_name = "URL")]
    pub server: Option<String>,
    #[command(flatten)]
    pub credentials: Credentials,
}

#[derive(Subcommand)]
pub enum PluginsCommand {
    /// Test that a library keeps the rules of the interface
    Check {
        /// The plugin's shared library
        library: PathBuf,
    },
    /// Have a server read its plugin directories again
    Reload {
        /// Its address
        #[arg(long, value_name = "URL", env = "DOVELA_SERVER", default_value = "http://127.0.0.1:50051")]
        server: String,
    },
}

#[derive(Args)]
pub struct JobsArguments {
    #[command(subcommand)]
    pub command: JobsCommand,
    #[command(flatten)]
    pub remote: ServerFlags,
}

#[derive(Subcommand)]
pub enum JobsCommand {
    /// Store a run on the server, and print its id
    Submit(SubmitArguments),
    /// Follow a job to its end, through any break in the connection
    Watch {
        id: String,
        /// Begin at this event
        #[arg(long, value_name = "N", default_value_t = 1)]
        from: u64,
        /// Print each event but the results as a line of JSON
        #[arg(long)]
        json: bool,
    },
    /// Print the results of a job that has ended, as `dovela run` does
    Results(ResultsArguments),
    /// Show where a job stands
    Get(OneJob),
    /// List jobs, the newest first
    List {
        /// Only those in these states
        #[arg(long, value_name = "STATES", value_delimiter = ',', ignore_case = true)]
        state: Vec<State>,
        /// At most this many
        #[arg(long, value_name = "N", default_value_t = 50, value_parser = clap::value_parser!(u32).range(1..))]
        limit: u32,
        /// Only those submitted before this job
        #[arg(long, value_name = "ID")]
        before: Option<String>,
        /// Print them as JSON
        #[arg(long)]
        json: bool,
    },
    /// Stop a job
    Cancel(OneJob),
    /// Remove a job that has ended, with its results
    Delete { id: String },
}

#[derive(Args)]
pub struct OneJob {
    pub id: String,
    /// Print the job as JSON
    #[arg(long)]
    pub json: bool,
}

/// As the proto numbers them.
#[derive(Clone, Copy, ValueEnum)]
pub enum State {
    Queued = 1,
    Running,
    Completed,
    Failed,
    Cancelled,
}

#[derive(Args)]
pub struct SubmitArguments {
    /// Any file that `dovela run` reads; - for standard input
    pub model: PathBuf,
    /// Makes a retry safe: the same key and model give the same job
    #[arg(long, value_name = "TEXT")]
    pub key: Option<String>,
    /// Check the members to these design codes, in place of the model's
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub code: Vec<String>,
    #[command(flatten)]
    pub working: WorkingFlag,
    /// Keep the mesh of a frame too, which --vtu needs
    #[arg(long)]
    pub mesh: bool,
    /// Print the job as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub import: ImportFlags,
}

#[derive(Args)]
pub struct ResultsArguments {
    pub id: String,
    /// Only this analysis, or `design` for the verdicts; may be repeated
    #[arg(long, value_name = "ID")]
    pub analysis: Vec<String>,
    /// Only this load case, combination or envelope; may be repeated
    #[arg(long, value_name = "ID")]
    pub case: Vec<String>,
    /// Only this node, member, element, surface or line support; may be repeated
    #[arg(long, value_name = "ID", conflicts_with = "vtu")]
    pub object: Vec<String>,
    #[command(flatten)]
    pub output: OutputFlags,
    /// Exit with status 1 unless every member passes
    #[arg(long, conflicts_with_all = ["analysis", "case", "object"])]
    pub strict: bool,
}
