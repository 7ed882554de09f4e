//! Loading plugins, including one written in C against the header alone.

use crate::support::{self, Outcome, dovela, numbers, portal_with};
use serde_json::Value;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::process::Command;

pub const INCLUDE: &str = "core/plugin/include";

fn compile(directory: &Path, name: &str, defines: &[&str]) {
    compile_from("spring", directory, name, defines);
}

pub fn compile_from(fixture: &str, directory: &Path, name: &str, defines: &[&str]) {
    compile_c(format!("tests/fixtures/{fixture}.c"), INCLUDE, &directory.join(library(name)), defines);
}

/// `source` and `include` are paths from the repository's root.
pub fn compile_c(source: impl AsRef<Path>, include: &str, output: &Path, flags: &[&str]) {
    let mut cc = Command::new("cc");
    cc.current_dir(support::root()).args(["-shared", "-fPIC", "-std=c99", "-Wall", "-Werror", "-I", include]);
    assert!(cc.args(flags).arg(source.as_ref()).args(["-lm", "-o"]).arg(output).status().unwrap().success());
}

/// The name of a library's file.
pub fn library(name: &str) -> String {
    format!("{DLL_PREFIX}{name}{DLL_SUFFIX}")
}

pub fn with_plugins(directory: &Path, arguments: &[&str]) -> Outcome {
    Outcome::of(dovela().current_dir(directory).env("DOVELA_PLUGIN_PATH", directory).args(arguments))
}

fn path_of(listing: &Outcome, name: &str) -> Value {
    listing.json().as_array().unwrap().iter().find(|plugin| plugin["name"] == name).unwrap()["path"].clone()
}

#[test]
fn the_shipped_plugins_come_from_their_libraries_and_the_plugin_path_comes_first() {
    let listing = support::with_arguments(&["plugins", "--json"]);
    let [frame, sections] = ["frame", "sections"].map(|name| path_of(&listing, name).as_str().unwrap().to_owned());
    assert!(
        frame.ends_with(&format!("dovela_frame{DLL_SUFFIX}"))
            && sections.ends_with(&format!("dovela_sections{DLL_SUFFIX}"))
    );

    let directory = tempfile::tempdir().unwrap();
    let renamed = directory.path().join(format!("renamed{DLL_SUFFIX}"));
    std::fs::copy(frame, &renamed).unwrap();
    assert_eq!(path_of(&with_plugins(directory.path(), &["plugins", "--json"]), "frame"), renamed.to_str().unwrap());
}

#[test]
fn a_binary_on_its_own_falls_back_on_the_built_in_plugins() {
    let directory = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let alone = directory.path().join("dovela");
    std::fs::hard_link(env!("CARGO_BIN_EXE_dovela"), &alone).unwrap();
    let run = |arguments: &[&str]| {
        Outcome::of(Command::new(&alone).current_dir(support::root()).env_remove("DOVELA_PLUGIN_PATH").args(arguments))
    };
    assert_eq!(path_of(&run(&["plugins", "--json"]), "frame"), Value::Null);
    let arguments = ["run", "examples/portal.toml", "--json"];
    let [built_in, loaded] = [run(&arguments), support::with_arguments(&arguments)].map(|own| own.json());
    assert_eq!(built_in["analyses"], loaded["analyses"]);
    let hashes = |run: &Value| [0, 1].map(|index| run["plugins"][index]["hash"].as_str().unwrap().to_owned());
    let ([first, second], libraries) = (hashes(&built_in), hashes(&loaded));
    assert!(first.len() == 64 && first == second && !libraries.contains(&first));
}

#[test]
fn what_is_no_plugin_is_skipped_with_the_reason() {
    let directory = tempfile::tempdir().unwrap();
    let path = |name: &str| directory.path().join(library(name));
    compile(directory.path(), "future", &["-DVERSION=99"]);
    compile(directory.path(), "foreign", &["-Ddovela_plugin_entry=something_else"]);
    std::fs::write(path("text"), "not a library").unwrap();
    std::fs::write(path("truncated"), &std::fs::read(path("future")).unwrap()[..3000]).unwrap();
    let listing = with_plugins(directory.path(), &["plugins", "--json"]);
    for (name, reason) in [
        ("future", "ABI version 99"),
        ("foreign", "not a plugin"),
        ("text", "shared library"),
        ("truncated", "shared library"),
    ] {
        assert!(listing.stderr.lines().any(|line| line.contains(name) && line.contains(reason)), "{}", listing.stderr);
    }
    assert_eq!(listing.json(), support::with_arguments(&["plugins", "--json"]).json());
}

#[test]
fn an_element_in_c_works_as_a_shipped_one_does() {
    let directory = tempfile::tempdir().unwrap();
    compile(directory.path(), "spring", &[]);
    let run = |model: String| {
        std::fs::write(directory.path().join("m.toml"), model).unwrap();
        with_plugins(directory.path(), &["run", "m.toml", "--json"])
    };
    let weightless = |new: &str| portal_with("type = \"truss\"", new).replace("self_weight = true", "");
    let spring = format!("type = \"spring\", k = \"{} MN/m\"", 210.0 / 52.0_f64.sqrt());
    let [ours, theirs] = [weightless("type = \"truss\""), weightless(&spring)]
        .map(|model| numbers(&run(model).json()["analyses"]["static"]["cases"]["ULS"]["displacements"]["C"]));
    support::assert_close(&theirs, &ours, 1e-12, "the corner");

    run(weightless("type = \"spring\", k = \"5 kN\"")).refused(2, &["members.brace.k", "wrong dimension"]);
    run(portal_with("type = \"truss\"", &spring)).refused(2, &["self_weight", "takes no loads"]);
}

#[test]
fn an_element_keeps_its_state_from_step_to_step() {
    let directory = tempfile::tempdir().unwrap();
    compile(directory.path(), "spring", &[]);
    let run = |analysis: &str| {
        let model = r#"
            sections.s = { type = "general", a = 1 }
            nodes = { A = [0, 0, 0], B = [1, 0, 0] }
            members.m = { nodes = ["A", "B"], section = "s", material = "S275", type = "spring", k = 3e6, strength = 3e3 }
            supports = { A = "pinned", B = { fix = ["uy", "uz"], springs = { ux = 1e6 } } }
            load_cases.pull.nodal = [{ node = "B", fx = 6e3 }]
            combinations.release.factors = { pull = -1 }
        "#;
        std::fs::write(directory.path().join("m.toml"), format!("{model}analyses.a = {{ {analysis} }}")).unwrap();
        with_plugins(directory.path(), &["run", "m.toml", "--json"])
    };
    // It yields to 3 mm, and springs back by 6 kN over 4 kN/mm.
    let released = run(r#"type = "nonlinear", constant = "pull", load = "release""#).json();
    let left = numbers(&released["analyses"]["a"]["cases"]["release"]["displacements"]["B"]);
    support::assert_close(&left[..1], &[1.5e-3], 1e-10, "the permanent set");
    run(r#"type = "second_order""#).refused(2, &["`spring`", "analyses.a"]);
    run(r#"type = "buckling", load = "pull""#).refused(2, &["`spring`", "analyses.a"]);
}

#[test]
fn a_plugin_reaches_another_through_the_host() {
    let directory = tempfile::tempdir().unwrap();
    compile(directory.path(), "spring", &[]);
    let calculate = |diameter: &str| with_plugins(directory.path(), &["calc", "spring.wire", diameter, "--json"]);
    support::assert_close(
        &[calculate("d=2 m").json()["values"]["a"].as_f64().unwrap()],
        &[std::f64::consts::PI],
        1e-14,
        "the area",
    );
    calculate("d=-1").refused(2, &["`d`", "at least"]);
}

#[test]
fn a_fibre_beam_takes_its_section_from_a_plugin_in_c() {
    let directory = tempfile::tempdir().unwrap();
    compile_from("bilinear", directory.path(), "bilinear", &[]);
    let model = r#"
        materials.m = { e = 2e11, section_model = "bilinear", yield_moment = "10 kN*m" }
        sections.s = { type = "general", a = 0.01, iy = 1e-4, iz = 1e-4, it = 1e-4 }
        nodes = { A = [0, 0, 0], B = [2, 0, 0] }
        members.m = { nodes = ["A", "B"], section = "s", material = "m", type = "fibre_beam" }
        supports.A = "fixed"
        load_cases.L.nodal = [{ node = "B", fz = -1e3 }]
        analyses.a = { type = "nonlinear", load = "L", collapse = true }
    "#;
    std::fs::write(directory.path().join("m.toml"), model).unwrap();
    let found = with_plugins(directory.path(), &["run", "m.toml", "--json"]).json();
    // It fails at six times its yield curvature, where a tenth of the slope has added half the moment.
    support::assert_near(found["analyses"]["a"]["collapse"]["load_factor"].as_f64().unwrap(), 15.0 / 2.0, 1e-4);
    support::run(model).refused(2, &["materials.m.section_model", "`bilinear`"]);
}
