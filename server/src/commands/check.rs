//! `dovela plugins check`.

use super::{Stop, print, print_json};
use crate::conformance::{self, Finding, Report, Status, Unfinished};
use crate::settings::Settings;
use dovela_model::spelling::printable;
use std::path::Path;

pub fn check(library: &Path, json: bool, settings: &Settings) -> Result<(), Stop> {
    if let Some(first) = conformance::first_subject() {
        return conformance::work(library, first, settings).map_err(|error| Stop::Failed(error.to_string()));
    }
    let Report { plugin, findings } = conformance::supervise(library).map_err(|unfinished| match unfinished {
        Unfinished::BadInput(message) => Stop::BadInput(printable(&message, usize::MAX)),
        Unfinished::Failed(message) => Stop::Failed(message),
    })?;
    let [passed, failed, not_checked] = [Status::Passed, Status::Failed, Status::NotChecked]
        .map(|status| findings.iter().filter(|finding| finding.outcome.status == status).count());
    let name =
        plugin.as_ref().map_or_else(|| library.display().to_string(), |own| format!("{} {}", own.name, own.version));
    let name = printable(&name, usize::MAX);
    if json {
        print_json(&serde_json::json!({
            "plugin": plugin, "passed": passed, "failed": failed, "not_checked": not_checked, "tests": findings,
        }))?;
    } else {
        print(&format!("{}{name}: {passed} passed, {failed} failed, {not_checked} not checked\n", text(&findings)))?;
    }
    if failed == 0 { Ok(()) } else { Err(Stop::NotPassed(format!("{name} does not keep the rules of the interface"))) }
}

fn text(findings: &[Finding]) -> String {
    let mut lines = Vec::new();
    for group in findings.chunk_by(|one, next| one.subject == next.subject) {
        let width = group.iter().map(|finding| finding.test.chars().count()).max().unwrap_or(0);
        lines.push(group[0].subject.clone());
        for Finding { test, outcome, .. } in group {
            let status = match outcome.status {
                Status::Passed => "passed",
                Status::Failed => "FAILED",
                Status::NotChecked => "not checked",
            };
            lines.push(format!("  {status:11}  {test:width$}  {}", outcome.message));
            lines.extend((!outcome.help.is_empty()).then(|| format!("  {:11}  help: {}", "", outcome.help)));
        }
    }
    lines.iter().map(|line| printable(line, usize::MAX) + "\n").collect()
}
