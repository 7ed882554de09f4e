//! IFC.

mod conventions;
mod export;
mod hostile;
mod import;

use crate::support::{Outcome, dovela};
use serde_json::Value;

const CANTILEVER: &str = include_str!("../../../fixtures/ifc/cantilever.ifc");
const TABLE: &str = include_str!("../../../fixtures/ifc/table.ifc");
const SOLIDS: &str = include_str!("../../../fixtures/ifc/solids.ifc");
const EVERYTHING: &str = include_str!("../../../fixtures/ifc/everything.toml");

/// Runs `import` or `export` on a file. Gives the file that it writes, and its account.
#[track_caller]
fn convert(command: &str, [from, to]: [&str; 2], content: &[u8], flags: &[&str]) -> (String, String) {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join(from), content).unwrap();
    let outcome = Outcome::of(dovela().current_dir(directory.path()).args([command, from, "-o", to]).args(flags));
    let written = std::fs::read_to_string(directory.path().join(to)).expect(&outcome.stderr);
    (written, outcome.stdout + &outcome.stderr)
}

#[track_caller]
fn imported(file: &str) -> (Value, String) {
    let (model, log) = convert("import", ["in.ifc", "out.json"], file.as_bytes(), &[]);
    (serde_json::from_str(&model).unwrap(), log)
}

#[track_caller]
fn exported(model: &str) -> (String, String) {
    convert("export", ["in.toml", "out.ifc"], model.as_bytes(), &[])
}

#[track_caller]
fn changed(file: &str, changes: &[(&str, &str)]) -> String {
    changes.iter().fold(file.to_owned(), |file, (old, new)| {
        assert!(file.contains(old), "no {old:?}");
        file.replacen(old, new, 1)
    })
}

/// With more entities.
fn extended(file: &str, more: &str) -> String {
    changed(file, &[("DATA;", &format!("DATA;\n{more}"))])
}

#[track_caller]
fn assert_says(log: &str, kind: &str, words: &str) {
    assert!(log.lines().any(|line| line.starts_with(kind) && line.contains(words)), "no {kind} {words:?} in:\n{log}");
}
