//! Writes results for people and programs. It works from the gRPC messages alone, so a local run and a remote one
//! give the same bytes.

pub mod calculation;
pub mod csv;
mod design;
mod dynamics;
pub mod jobs;
mod json;
mod json_writer;
mod parts;
pub mod plot;
mod run;
pub mod sizing;
pub mod summary;
mod table;
pub mod tables;
pub mod vtu;

pub use design::{critical_factor, ratio};
pub use json::{diagnostics_json, plugins_json, value_json};
pub use json_writer::{JsonWriter, json_value};
pub use run::{AnalysisResults, Run};
pub use table::figures;

use dovela_model::spelling::printable;
use dovela_proto::v1::{Diagnostic, Severity};

const DISPLACEMENTS: [&str; 6] = ["ux", "uy", "uz", "rx", "ry", "rz"];
const FORCES: [&str; 6] = ["fx", "fy", "fz", "mx", "my", "mz"];

/// An error or a warning as it is shown in a terminal. `source` names the file.
pub fn diagnostic_text(diagnostic: &Diagnostic, source: &str) -> String {
    let severity = if diagnostic.severity() == Severity::Warning { "warning" } else { "error" };
    let file = if diagnostic.line == 0 { source.to_owned() } else { format!("{source}, line {}", diagnostic.line) };
    let parts: Vec<&str> =
        [severity, &file, &diagnostic.path, &diagnostic.message].into_iter().filter(|part| !part.is_empty()).collect();
    let text = printable(&parts.join(": "), usize::MAX);
    if diagnostic.help.is_empty() {
        text
    } else {
        format!("{text}\n  help: {}", printable(&diagnostic.help, usize::MAX))
    }
}
