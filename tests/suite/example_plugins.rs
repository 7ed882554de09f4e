//! The plugins in `examples/plugins`, built as their guide says and compared with closed forms.

use crate::conformance::assert_conforms;
use crate::plugins::{INCLUDE, compile_c, library, with_plugins};
use crate::support::{self, assert_near, numbers};
use serde_json::Value;
use std::f64::consts::PI;
use std::path::Path;
use std::process::Command;

const E: f64 = 210e9;

fn run_example(name: &str, plugins: &Path, flags: &[&str]) -> Value {
    let model = support::root().join("examples/plugins").join(name).join("model.toml");
    with_plugins(plugins, &[&["run", model.to_str().unwrap(), "--json"], flags].concat()).json()
}

#[test]
fn the_national_code_conforms_and_gives_its_own_formulas() {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("national-code");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(support::root().join("examples/plugins/national-code"));
    assert!(cargo.args(["build", "--quiet", "--locked", "--target-dir"]).arg(&target).status().unwrap().success());
    let passed = assert_conforms(&target.join("debug").join(library("national_code")));
    assert_eq!(passed.iter().filter(|test| test.contains("utilisations")).count(), 3);

    let found = run_example("national-code", &target.join("debug"), &["--code", "national"]);
    let utilisation = |member: &str, name: &str| {
        let checks = found["design"]["members"][member]["checks"].as_array().unwrap();
        checks.iter().find(|check| check["check"] == name).unwrap()["utilisation"].as_f64().unwrap()
    };
    let (b, h, span, strength) = (0.06_f64, 0.2_f64, 5.0_f64, 275e6 / 1.1);
    let moment = (1.4 * 6e3 + 1.6 * 4e3) * span * span / 8.0;
    assert_near(utilisation("beam", "stress"), moment / (strength * b * h * h / 6.0), 1e-9);
    let deflection = 5.0 * 10e3 * span.powi(4) / (384.0 * E * b * h.powi(3) / 12.0);
    assert_near(utilisation("beam", "movement"), deflection / (span / 300.0), 1e-9);
    let euler = PI * PI * E * h * b.powi(3) / 12.0 / 9.0;
    assert_near(utilisation("strut", "buckling"), 1.4 * 200e3 * (1.0 / (strength * b * h) + 1.0 / euler), 1e-9);
}

#[test]
fn the_bar_in_c_conforms_and_follows_the_two_bar_arch() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join(library("bar"));
    compile_c("examples/plugins/c-element/bar.c", INCLUDE, &path, &["-O2", "-Wextra", "-pedantic"]);
    assert!(assert_conforms(&path).iter().any(|test| test.contains("tangent, large")));

    let found = &run_example("c-element", directory.path(), &[])["analyses"];
    let (rise, length) = (0.2, 2.0_f64.hypot(0.2));
    let (axial, sine) = (E * 1e-3 / length, rise / length);
    let stiffness = 2.0 * axial * sine * sine;
    let linear = &found["static"]["cases"]["P"];
    assert_near(numbers(&linear["displacements"]["crown"])[2], -1e3 / stiffness, 1e-9);
    assert_near(numbers(&linear["members"]["east"]["n"])[0], -1e3 / (2.0 * sine), 1e-9);
    let mass = 2.0 * (7850.0 * 1e-3 + 2.0) * length / 3.0;
    assert_near(numbers(&found["modes"]["frequencies"])[0], (stiffness / mass).sqrt() / (2.0 * PI), 1e-8);
    let (left, shortened) = (rise - 0.15, 2.0_f64.hypot(rise - 0.15));
    let load = 2.0 * axial * (length - shortened) * left / shortened;
    assert_near(found["path"]["cases"]["P"]["load_factor"].as_f64().unwrap(), load / 1e3, 1e-6);
}
