//! Why a run stopped.

use dovela_model::{Diagnostic, Path, Reason};
use dovela_plugin::abi::{DOVELA_OK, DOVELA_REFUSED};
use dovela_plugin::host::{Answer, Report};

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error("the run was cancelled")]
    Cancelled,
    #[error("the input was refused")]
    Invalid(Vec<Diagnostic>),
    /// The input is valid, but the analysis could not be completed.
    #[error("{}", .0.message)]
    Failed(Box<Diagnostic>),
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Failed(Box::new(diagnostic))
    }
}

impl Error {
    pub(crate) fn into_diagnostics(self) -> Vec<Diagnostic> {
        match self {
            Self::Cancelled => Vec::new(),
            Self::Invalid(diagnostics) => diagnostics,
            Self::Failed(diagnostic) => vec![*diagnostic],
        }
    }
}

/// What a plugin answered, as diagnostics. A call that did not succeed gives at least one error.
pub fn diagnose(plugin: &str, answer: &Answer, place: impl Fn(&Report) -> Path) -> Vec<Diagnostic> {
    let convert = |report: &Report| {
        let (path, problem) = (place(report).then(&report.problem.field), &report.problem);
        match answer.status {
            _ if report.warning => Diagnostic::warning(Reason::Notice, path, &problem.message, &problem.help),
            DOVELA_OK | DOVELA_REFUSED => {
                Diagnostic::error(Reason::InvalidValue, path, &problem.message, &problem.help)
            }
            _ => plugin_fault(plugin, Path::default(), &problem.message),
        }
    };
    let mut diagnostics: Vec<Diagnostic> = answer.reports.iter().map(convert).collect();
    if answer.status != DOVELA_OK && !diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.push(plugin_fault(plugin, Path::default(), "it gave no reason"));
    }
    diagnostics
}

pub fn plugin_fault(plugin: &str, path: Path, cause: &str) -> Diagnostic {
    Diagnostic::error(
        Reason::Plugin,
        path,
        format!("the plugin `{plugin}` failed: {cause}"),
        "report this to the plugin's authors",
    )
}
