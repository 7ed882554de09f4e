//! `dovela plugins check`: sound plugins pass, and each kind of fault is caught.

use crate::plugins::{compile_from, library};
use crate::support::{self, Outcome, dovela};
use serde_json::Value;
use std::path::Path;

/// By a name with no slash, in its own directory.
fn run_check(directory: &Path, name: &str, flags: &[&str], time_limit: &str) -> Outcome {
    let mut command = dovela();
    command.current_dir(directory).env("DOVELA_CHECK_TIME_LIMIT", time_limit);
    Outcome::of(command.args(["plugins", "check", &library(name)]).args(flags))
}

fn check_faulty(fault: &str, flags: &[&str]) -> Outcome {
    let directory = tempfile::tempdir().unwrap();
    compile_from("faulty", directory.path(), "faulty", &[&format!("-DFAULT={fault}")]);
    run_check(directory.path(), "faulty", flags, if fault == "hang" { "3 s" } else { "2 min" })
}

/// Each as "subject: test: message".
fn with_status(outcome: &Outcome, status: &str) -> Vec<String> {
    let report: Value = serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("{outcome:?}"));
    let found = report["tests"].as_array().unwrap().iter().filter(|test| test["status"] == status);
    let lines: Vec<String> =
        found.map(|test| ["subject", "test", "message"].map(|key| test[key].as_str().unwrap()).join(": ")).collect();
    assert_eq!(report[status], lines.len());
    lines
}

#[track_caller]
fn assert_has(lines: &[String], part: &str) {
    assert!(lines.iter().any(|line| line.contains(part)), "no {part:?} in {lines:#?}");
}

/// Gives the tests that passed. Only those that are never made may be left unchecked.
#[track_caller]
pub fn assert_conforms(path: &Path) -> Vec<String> {
    let outcome = Outcome::of(dovela().args(["plugins", "check", "--json"]).arg(path));
    assert_eq!((with_status(&outcome, "failed"), outcome.status), (vec![], 0), "{path:?}");
    // `depth` and `reinforcement` are the checks by which the concrete codes refuse a member, and they give no number.
    let never_made =
        [": results: ", ": clauses: ", ": compare a run with a closed form", "of `depth`", "of `reinforcement`"];
    let mut unchecked = with_status(&outcome, "not_checked");
    unchecked.retain(|line| !never_made.iter().any(|part| line.contains(part)));
    assert!(unchecked.is_empty(), "{unchecked:#?}");
    with_status(&outcome, "passed")
}

/// Each fault fails this test, and no test of another subject.
fn assert_caught(subject: &str, faults: &[(&str, &str)]) {
    for (fault, test) in faults {
        let outcome = check_faulty(fault, &["--json"]);
        let failed = with_status(&outcome, "failed");
        assert_eq!(outcome.status, 1, "{fault}");
        assert_has(&failed, &format!("{subject}: {test}"));
        assert!(failed.iter().all(|line| line.starts_with(subject)), "{fault}: {failed:#?}");
    }
}

#[test]
fn every_shipped_plugin_conforms() {
    let listing = support::with_arguments(&["plugins", "--json"]).json();
    let paths = listing.as_array().unwrap().iter().map(|plugin| Path::new(plugin["path"].as_str().unwrap()));
    let passed: Vec<String> = paths.flat_map(assert_conforms).collect();
    for test in [
        "`fibre_beam`: tangent, large",
        "`fibres`: tangent",
        "`shell`, 4 nodes: zero-energy",
        "`solid`, 10 nodes: mass",
        "`ec2`: utilisations",
        "`ec3`: utilisations",
        "`ec4`: utilisations",
    ] {
        assert_has(&passed, test);
    }
}

#[test]
fn a_sound_plugin_passes_whatever_it_prints() {
    let (quiet, noisy) = (check_faulty("none", &["--json"]), check_faulty("chatters", &["--json"]));
    assert_eq!((quiet.json()["plugin"]["name"].as_str(), quiet.stderr.as_str()), (Some("faulty"), ""));
    assert_eq!(quiet.json()["tests"], noisy.json()["tests"]);
    assert_has(&with_status(&quiet, "not_checked"), "calculations: results");
}

#[test]
fn faults_of_an_element_are_caught() {
    assert_caught(
        "element type `rod`",
        &[
            ("grounded", "rigid-body motion, linear"),
            ("small_rotations", "rigid-body motion, large"),
            ("negative", "zero-energy and negative modes: modes 1"),
            ("one_triangle", "symmetry, linear"),
            ("stiff_tangent", "tangent, linear"),
            ("no_geometric_stiffness", "tangent, large"),
            ("transposed_axes", "turning, linear"),
            ("transposed_axes", "equilibrium, linear"),
            ("ignores_first", "same answer twice: the answer changes when two elements"),
            ("remembers", "same answer twice: the answer changes when it is asked again"),
            ("not_finite", "finite outputs"),
            ("negative_mass", "mass"),
            ("skew_mass", "mass"),
            ("silent_refusal", "create"),
            ("no_theory", "description"),
        ],
    );
    assert_caught("element type `net`", &[("mechanism", "zero-energy and negative modes: modes 1")]);
}

#[test]
fn faults_of_a_section_model_are_caught() {
    assert_caught(
        "section model `soft`",
        &[
            ("skew_section", "symmetry"),
            ("elastic_tangent", "tangent"),
            ("unwritten_trial", "finite outputs"),
            ("no_properties", "properties"),
        ],
    );
}

#[test]
fn faults_of_a_design_code_are_caught() {
    assert_caught(
        "design code `toy`",
        &[
            ("missing_factor", "rules"),
            ("no_checks", "create"),
            ("first_item_only", "utilisations of `axial`: the utilisation of item 1 is unwritten"),
            ("signed_utilisation", "utilisations of `axial`: the utilisation of item 1 is -0.15"),
            ("no_resistance", "utilisations of `axial`"),
            ("false_shortcut", "utilisations of `axial`: difference"),
        ],
    );
}

#[test]
fn faults_of_a_declaration_are_caught() {
    assert_caught("plugin", &[("twin_types", "description: `Rod` is offered twice")]);
    for (fault, message) in [
        ("twin_parameters", "`span` is declared twice"),
        ("spaced_name", "`the mark` is not a name"),
        ("no_help", "`span` has no help"),
        ("unknown_unit", "`span` has the unit `cubits`"),
        ("empty_range", "`span` has the minimum 11 and the maximum 10"),
        ("default_out_of_range", "`span` has a default that is not valid: `span` is 2000 m"),
        ("default_as_text", "`span` has a default that is not valid: it must be a number"),
        ("default_in_its_unit", "`span` has the default 2, which is SI and not km"),
    ] {
        let failed = with_status(&check_faulty(fault, &["--json"]), "failed");
        assert_has(&failed, &format!("element type `rod`: parameters: {message}"));
        assert_has(&failed, &format!("calculations: parameters of `nothing`: {message}"));
    }
}

#[test]
fn a_failure_gives_its_figure_its_limit_and_a_mend() {
    let outcome = check_faulty("stiff_tangent", &[]);
    let printed = outcome.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    // The tangent is 0.1 % too stiff, of which a skew bar has only a part in any one entry.
    let figure = printed.split_once("FAILED tangent, linear error ").unwrap().1.split_once(", limit 1.0e-6").unwrap();
    assert!((1e-3 / 3.0..=1e-3).contains(&figure.0.parse::<f64>().unwrap()), "{printed}");
    assert!(figure.1.contains("help: make `matrices` the derivative of `forces`"), "{printed}");
    assert!(outcome.status == 1 && outcome.stderr.contains("faulty 1.0 does not keep the rules"), "{outcome:?}");
}

#[test]
fn what_cannot_be_tried_is_not_checked_and_never_passed() {
    let outcome = check_faulty("unguessable", &["--json"]);
    assert_eq!(outcome.status, 0);
    assert_has(
        &with_status(&outcome, "not_checked"),
        "`rod`: create: no value can be guessed for the required parameter `mark`",
    );
    let passed = with_status(&outcome, "passed");
    assert_eq!(passed.iter().filter(|line| line.contains("`rod`")).count(), 2, "its two declarations: {passed:#?}");
}

#[test]
fn a_crash_or_a_hang_is_reported_by_name_and_the_rest_is_still_tested() {
    for (fault, failure) in [
        ("crash", "element type `rod`: create: the plugin `faulty` crashed (signal: 11"),
        ("exits", "element type `rod`: create: the plugin `faulty` crashed (exit status: 0"),
        ("hang", "element type `rod`: create: the plugin `faulty` hung: no answer in 3s"),
        ("crash_in_destroy", "element type `rod`: destroy: the plugin `faulty` crashed (signal: 6"),
        ("section_crash", "section model `soft`: finite outputs: the plugin `faulty` crashed"),
    ] {
        let outcome = check_faulty(fault, &["--json"]);
        assert_eq!(outcome.status, 1, "{fault}");
        assert_has(&with_status(&outcome, "failed"), failure);
        assert_has(&with_status(&outcome, "not_checked"), "remaining tests");
        assert_has(&with_status(&outcome, "passed"), "design code `toy`: rules");
    }
    let outcome = check_faulty("crash_in_entry", &["--json"]);
    assert_has(&with_status(&outcome, "failed"), &format!("plugin: loading: {} crashed", library("faulty")));
    assert_eq!((outcome.status, with_status(&outcome, "passed")), (1, vec![]));
}

#[test]
fn the_library_is_tested_in_place_of_an_installed_plugin_of_its_name() {
    let [installed, own] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    compile_from("faulty", installed.path(), "faulty", &[]);
    compile_from("faulty", own.path(), "faulty", &["-DFAULT=negative_mass"]);
    let flags = ["--json", "--plugin-path", installed.path().to_str().unwrap()];
    assert_has(&with_status(&run_check(own.path(), "faulty", &flags, "2 min"), "failed"), "`rod`: mass");
}

#[test]
fn what_is_no_plugin_is_bad_input() {
    let directory = tempfile::tempdir().unwrap();
    compile_from("spring", directory.path(), "future", &["-DVERSION=99"]);
    std::fs::write(directory.path().join(library("text")), "not a library").unwrap();
    for (name, reason) in [("future", "ABI version 99"), ("text", "shared library"), ("absent", "cannot be read")] {
        run_check(directory.path(), name, &[], "2 min").refused(2, &[name, reason]);
    }
    run_check(directory.path(), "future", &[], "soon").refused(2, &["DOVELA_CHECK_TIME_LIMIT"]);
}
