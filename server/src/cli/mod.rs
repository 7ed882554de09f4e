//! The command line's arguments.

mod service;

use clap::{Args, Parser, Subcommand};
pub use service::*;
use std::path::PathBuf;

/// Structural analysis, from the command line and over gRPC.
#[derive(Parser)]
#[command(
    name = "dovela",
    version,
    after_help = "Exit status: 0 ran, 1 a member does not pass (with --strict), 2 bad input, 3 the work could not be completed."
)]
pub struct Cli {
    #[command(subcommand)]
    pub purpose: Purpose,
    #[command(flatten)]
    pub settings: SettingFlags,
}

/// Each overrides `DOVELA_*`, which overrides `dovela.toml`.
#[derive(Args)]
#[command(next_help_heading = "Settings")]
pub struct SettingFlags {
    /// Read settings from this file in place of ./dovela.toml
    #[arg(long, global = true, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Search this directory for plugins first; may be repeated
    #[arg(long, global = true, value_name = "DIR")]
    pub plugin_path: Vec<PathBuf>,
    /// Threads for the numerical work; 0 is one for each core
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<usize>,
    /// The least level logged: error, warn, info, debug or trace
    #[arg(long, global = true, value_name = "LEVEL")]
    pub log: Option<String>,
    /// The form of the log: text, or json for one object a line
    #[arg(long, global = true, value_name = "FORM")]
    pub log_format: Option<String>,
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant)]
pub enum Purpose {
    #[command(flatten)]
    Command(Command),
    /// What a server starts to do its work
    #[command(hide = true)]
    Worker,
}

#[derive(Subcommand)]
pub enum Command {
    /// Analyse a model, and check it to a design code
    Run(RunArguments),
    /// Find the lightest sections that pass, and write the model with them
    Size(SizeArguments),
    /// Turn an IFC, SAF or DXF file into a model file
    Import(ImportArguments),
    /// Write a model as IFC4, as SAF with its results, or as DXF
    Export(ExportArguments),
    /// Report all that is wrong with a model, without solving it
    Validate {
        /// A TOML, JSON or YAML file; - for standard input
        model: PathBuf,
        /// Print the verdict as JSON
        #[arg(long)]
        json: bool,
    },
    /// Run one calculation of a plugin, or list them
    #[command(disable_help_flag = true)]
    Calc(CalcArguments),
    /// List the loaded plugins, test one, or have a server reload its own
    Plugins(PluginsArguments),
    /// Print the JSON Schema of the model file
    Schema {
        /// Print the reference page in its place
        #[arg(long)]
        markdown: bool,
    },
    /// Serve gRPC and gRPC-Web
    Serve(ServeArguments),
    /// Submit runs that a server keeps, follow them, and fetch their results
    Jobs(JobsArguments),
    /// Print a shell's completions
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct RunArguments {
    /// A TOML, JSON or YAML model, or an IFC, SAF or DXF file; - for standard input
    pub model: PathBuf,
    #[command(flatten)]
    pub output: OutputFlags,
    #[command(flatten)]
    pub report: ReportFlags,
    #[command(flatten)]
    pub working: WorkingFlag,
    #[command(flatten)]
    pub design: DesignFlags,
    /// Run on this server, such as http://127.0.0.1:50051
    #[arg(long, value_name = "URL")]
    pub server: Option<String>,
    #[command(flatten)]
    pub credentials: Credentials,
    #[command(flatten)]
    pub import: ImportFlags,
}

#[derive(Args)]
pub struct OutputFlags {
    /// Print every result as JSON, in SI, in place of the summary
    #[arg(long)]
    pub json: bool,
    /// Also write the results as CSV tables, in SI, into this directory
    #[arg(long, value_name = "DIR")]
    pub csv: Option<PathBuf>,
    /// Also write each case, mode and step as a VTU file for ParaView, into this directory
    #[arg(long, value_name = "DIR")]
    pub vtu: Option<PathBuf>,
    /// Also write the results as a workbook
    #[arg(long, value_name = "FILE")]
    pub xlsx: Option<PathBuf>,
}

#[derive(Args)]
pub struct WorkingFlag {
    /// Show the working of these members' checks, or with no ids of all
    #[arg(long, value_name = "IDS", value_delimiter = ',', num_args = 0..=1, require_equals = true, default_missing_value = "*")]
    pub working: Vec<String>,
}

#[derive(Args)]
pub struct ReportFlags {
    /// Also write a report, as one HTML file that needs no network
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// The report's language [default: en]
    #[arg(long, value_name = "CODE", value_parser = ["en", "es"], requires = "report")]
    pub lang: Option<String>,
}

#[derive(Args, Default)]
#[command(next_help_heading = "For IFC, SAF and DXF")]
pub struct ImportFlags {
    /// The unit of the file's lengths, such as m or mm, in place of the one that it declares
    #[arg(long, value_name = "UNIT")]
    pub length_unit: Option<String>,
    /// Points this close are one node [default: "1 mm"]
    #[arg(long, value_name = "LENGTH")]
    pub tolerance: Option<String>,
    /// A file that gives sections, materials and supports to layers and to names
    #[arg(long, value_name = "FILE")]
    pub mapping: Option<PathBuf>,
}

#[derive(Args)]
pub struct ImportArguments {
    /// An .ifc, .xlsx or .dxf file
    pub file: PathBuf,
    /// The model to write, as .toml, .json or .yaml [default: beside the file, as .toml]
    #[arg(short, long, value_name = "MODEL")]
    pub output: Option<PathBuf>,
    /// Print the account of the import as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub import: ImportFlags,
}

#[derive(Args)]
pub struct ExportArguments {
    /// Any file that `dovela run` reads
    pub model: PathBuf,
    /// The file to write: .ifc, .xlsx for SAF, or .dxf
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Write SAF without running the model
    #[arg(long)]
    pub no_results: bool,
    /// Print the account of the export as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub import: ImportFlags,
}

#[derive(Args)]
pub struct DesignFlags {
    /// Check the members to this design code, in place of the model's; several, with commas, side by side
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub code: Vec<String>,
    /// Exit with status 1 unless every member passes
    #[arg(long)]
    pub strict: bool,
}

#[derive(Args)]
pub struct SizeArguments {
    /// A TOML, JSON or YAML file
    pub model: PathBuf,
    /// Where to write the sized model [default: beside it, with -sized in its name]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Print the sections and the verdicts as JSON, in SI
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub design: DesignFlags,
}

#[derive(Args)]
pub struct CalcArguments {
    /// Such as sections.properties
    pub name: Option<String>,
    /// Inputs, such as section="HEB 200" or section.type=rectangle. They override the file's
    #[arg(value_name = "KEY=VALUE")]
    pub inputs: Vec<String>,
    /// Read the inputs from a TOML, JSON or YAML file; - for standard input
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// Print the values and the steps as JSON, in SI
    #[arg(long)]
    pub json: bool,
    /// Show the working
    #[arg(long)]
    pub steps: bool,
    #[command(flatten)]
    pub report: ReportFlags,
    /// Save its curves as .svg, .csv or .dxf; may be repeated
    #[arg(long, value_name = "FILE")]
    pub plot: Vec<PathBuf>,
    /// Print help; after a name, what that calculation takes and returns
    #[arg(short, long)]
    pub help: bool,
}
