//! What an export keeps beside the format, and what it says of the rest.

use crate::support::{Outcome, assert_close, assert_near, dovela, greatest, numbers, with_file};
use tempfile::TempDir;

const KEPT: &str = include_str!("../../fixtures/ifc/kept.toml");
const LACKS: &str = "THE RESULTS LACK THIS";

fn command(directory: &TempDir, arguments: &[&str]) -> Outcome {
    Outcome::of(dovela().current_dir(directory.path()).args(arguments))
}

/// The directory that has the model and its export, and the account.
fn exported(model: &str, file: &str) -> (TempDir, String) {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("in.toml"), model).unwrap();
    let outcome = command(&directory, &["export", "in.toml", "-o", file]);
    assert!(outcome.stdout.contains("Written"), "{}", outcome.stderr);
    (directory, outcome.stdout)
}

#[test]
fn floors_elements_meshes_and_liquids_come_back() {
    let held = KEPT.replace("supports = { A", "supports = { roof = \"uy\", A");
    for (model, file) in [(KEPT, "out.ifc"), (KEPT, "out.xlsx"), (&held, "out.ifc"), (&held, "out.xlsx")] {
        let (directory, account) = exported(model, file);
        assert!(account.contains("skipped!  for every program but Dovela: diaphragms"), "{account}");
        assert!(account.contains("INCOMPLETE"), "{account}");
        let [before, after] = ["in.toml", file].map(|own| command(&directory, &["run", own, "--json"]));
        assert!(!after.stderr.contains(LACKS), "{}", after.stderr);
        let [before, after] = [before, after].map(|own| own.json()["analyses"]["static"]["cases"].take());
        for (case, node) in [("Q", "D"), ("Q", "G"), ("Q", "W"), ("H", "W")] {
            let [expected, found] = [&before, &after].map(|own| numbers(&own[case]["displacements"][node]));
            assert_close(&found, &expected, 1e-7 * greatest(&expected), &format!("{node} of {file}"));
        }
        let thrust =
            |case: &str| after[case]["reactions"].as_object().unwrap().values().map(|own| numbers(own)[0]).sum::<f64>();
        // The wall's top is +X. Rankine's coefficient is a third.
        assert_near(thrust("Q"), 1e4 * 2.0 * 3.0 - 2e4, 1e-6);
        assert_near(thrust("H"), -18e3 / 3.0 * 2.0 * 3.0, 1e-6);
        command(&directory, &["import", file, "-o", "back.json"]);
        let back = std::fs::read_to_string(directory.path().join("back.json")).unwrap();
        assert_eq!(serde_json::from_str::<serde_json::Value>(&back).unwrap()["masses"]["roof"], 2000.0);
    }
}

#[test]
fn what_is_kept_does_not_follow_another_unit() {
    let (directory, _) = exported(KEPT, "out.xlsx");
    let account = command(&directory, &["import", "out.xlsx", "--length-unit", "ft"]).stdout;
    assert!(account.contains("skipped!  what Dovela kept"), "{account}");
}

#[test]
fn a_run_of_an_export_tells_what_the_export_lost() {
    for file in ["out.ifc", "out.xlsx"] {
        let (directory, _) = exported(&format!("{KEPT}[analyses]\nsway = {{ type = \"second_order\" }}"), file);
        let warnings = command(&directory, &["run", file]).stderr;
        assert!(warnings.lines().any(|own| own.contains(LACKS) && own.contains("(sway)")), "{warnings}");
    }
}

#[test]
fn an_import_that_lacks_something_never_passes() {
    let beam = "nodes = { A = [0, 0, 0], B = [2, 0, 0] }\nsupports.A = \"fixed\"\n\
        members.m = { nodes = [\"A\", \"B\"], section = \"HEB 200\", material = \"S275\" }\n\
        load_cases.G = { category = \"permanent\", nodal = [{ node = \"B\", fz = -1000 }] }\n";
    for (more, status) in [("", 0), ("analyses.sway.type = \"second_order\"", 1)] {
        let (directory, _) = exported(&format!("{beam}{more}"), "out.ifc");
        let outcome = command(&directory, &["run", "out.ifc", "--code", "ec3", "--strict", "--report", "r.html"]);
        assert_eq!(outcome.status, status, "{}", outcome.stderr);
        for text in [outcome.stdout, std::fs::read_to_string(directory.path().join("r.html")).unwrap()] {
            assert_eq!(text.contains("INCOMPLETE MODEL"), status == 1);
        }
        command(&directory, &["import", "out.ifc", "-o", "saved.toml"]);
        let saved = command(&directory, &["run", "saved.toml", "--code", "ec3", "--strict"]);
        assert_eq!((saved.status, saved.stderr.contains("left_out[0]: THE RESULTS LACK THIS")), (status, status == 1));
    }
}

#[test]
fn a_file_with_nothing_in_it_is_not_written() {
    let girder = include_str!("../../../examples/plate-girder.toml");
    for flags in [&["out.ifc"][..], &["out.xlsx", "--no-results"]] {
        with_file("in.toml", girder, &[&["export", "in.toml", "-o"], flags].concat())
            .refused(2, &["nothing that is written"]);
    }
}
