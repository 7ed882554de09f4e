//! Plugins that are built against the frozen header alone.

use super::FROZEN;
use crate::plugins::{compile_c, library, with_plugins};
use crate::support::{self, Outcome, assert_near, numbers};
use serde_json::Value;
use std::f64::consts::PI;

const E: f64 = 210e9;

/// Builds a frozen plugin, and gives a way to run the program with it.
fn built(name: &str) -> impl Fn(&[&str]) -> Outcome {
    let directory = tempfile::tempdir().unwrap();
    compile_c(format!("{FROZEN}/plugins/{name}.c"), FROZEN, &directory.path().join(library(name)), &[]);
    move |arguments| with_plugins(directory.path(), arguments)
}

fn run_its_model(name: &str) -> Value {
    let model = support::root().join(format!("{FROZEN}/plugins/{name}.toml"));
    built(name)(&["run", model.to_str().unwrap(), "--json"]).json()
}

#[test]
fn an_element_gives_forces_diagrams_and_mass() {
    let found = &run_its_model("bar")["analyses"];
    let length = 2.0_f64.hypot(0.2);
    let (axial, sine, shortened) = (E * 1e-3 / length, 0.2 / length, 2.0_f64.hypot(0.05));
    assert_near(numbers(&found["static"]["cases"]["P"]["members"]["east"]["n"])[0], -500.0 / sine, 1e-9);
    let circular = (axial * sine * sine / (9.85 * length / 3.0)).sqrt();
    assert_near(numbers(&found["modes"]["frequencies"])[0], circular / (2.0 * PI), 1e-8);
    let load = 2.0 * axial * (length - shortened) * 0.05 / shortened;
    assert_near(found["path"]["cases"]["P"]["load_factor"].as_f64().unwrap(), load / 1e3, 1e-6);
}

#[test]
fn a_section_model_serves_a_fibre_beam() {
    // It fails at six times its yield curvature, where a tenth of the slope has added half the moment.
    let collapse = &run_its_model("bilinear")["analyses"]["a"]["collapse"];
    assert_near(collapse["load_factor"].as_f64().unwrap(), 15.0 / 2.0, 1e-4);
}

#[test]
fn a_design_code_combines_and_checks_stations_bays_and_spans() {
    let found = run_its_model("rules");
    let utilisation = |member: &str, name: &str| {
        let checks = found["design"]["members"][member]["checks"].as_array().unwrap();
        checks.iter().find(|check| check["check"] == name).unwrap()["utilisation"].as_f64().unwrap()
    };
    let (b, h) = (0.06_f64, 0.2_f64);
    assert_near(utilisation("beam", "bending"), (1.2 * 6e3 + 1.7 * 4e3) * 25.0 / 8.0 / (200e6 * b * h * h / 6.0), 1e-9);
    assert_near(utilisation("beam", "sag"), 5.0 * 10e3 * 625.0 / (384.0 * E * b * h.powi(3) / 12.0) / 0.02, 1e-9);
    assert_near(utilisation("strut", "euler"), 1.2 * 200e3 / (PI * PI * E * h * b.powi(3) / 12.0 / 9.0), 1e-9);
}

#[test]
fn a_calculation_has_its_input_validated_and_calls_the_host() {
    let run = built("rules");
    let (found, area) = (run(&["calc", "rules.tie", "d=20 mm", "--json", "--steps"]).json(), PI * 1e-4);
    assert_near(found["values"]["n"].as_f64().unwrap(), 160e6 * area, 1e-12);
    assert_near(found["steps"][0]["value"].as_f64().unwrap(), area, 1e-12);
    run(&["calc", "rules.tie", "d=20 mm", "allowable=2 GPa"]).refused(2, &["`allowable`", "at most"]);
}
