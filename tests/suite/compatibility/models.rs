//! Frozen model files are read, and mean what they meant.

use super::FROZEN;
use crate::support::{self, assert_near, numbers, with_arguments};
use serde_json::Value;
use std::f64::consts::PI;

fn analyses(file: &str) -> Value {
    with_arguments(&["run", &format!("{FROZEN}/models/{file}"), "--json"]).json()["analyses"].take()
}

#[test]
fn every_model_is_valid() {
    let files: Vec<_> = support::root().join(FROZEN).join("models").read_dir().unwrap().flatten().collect();
    assert_eq!(files.len(), 12);
    for file in files {
        let verdict = with_arguments(&["validate", file.path().to_str().unwrap(), "--json"]).json();
        assert_eq!(verdict["valid"], true, "{file:?}");
    }
}

#[test]
fn the_column_in_yaml_bends_buckles_and_vibrates_as_theory_says() {
    let (found, rigidity, length) = (analyses("column.yaml"), 200e9 * 2e-5, 4.0_f64);
    let head = |analysis: &str, load: &str| numbers(&found[analysis]["cases"][load]["displacements"]["head"]);
    let stiffness = 3.0 * rigidity / length.powi(3);
    assert_near(head("static", "H")[0], 5e3 / stiffness, 1e-9);
    assert_near(head("static", "T")[2], 1e-5 * 30.0 * length, 1e-9);
    assert_near(numbers(&found["stability"]["factors"])[0], rigidity * (PI / (2.0 * length)).powi(2) / 100e3, 1e-4);
    let k = (200e3_f64 / rigidity).sqrt();
    assert_near(head("sway", "both")[0], 5e3 / (200e3 * k) * ((k * length).tan() - k * length), 1e-4);
    assert_near(numbers(&found["modes"]["frequencies"])[0], (stiffness / 2e3).sqrt() / (2.0 * PI), 1e-8);
}

#[test]
fn the_block_in_json_obeys_hooke() {
    let corner = &analyses("block.json")["static"]["cases"]["P"]["displacements"]["7"];
    let strain = 10e6 / 30e9;
    support::assert_close(&numbers(corner)[..3], &[0.2 * strain, 0.2 * strain, -2.0 * strain], 1e-12, "the corner");
}

#[test]
fn the_supports_of_the_portal_in_toml_bear_its_loads() {
    let reactions = &analyses("portal.toml")["static"]["cases"]["ULS"]["reactions"];
    let total = |axis: usize| numbers(&reactions["A"])[axis] + numbers(&reactions["D"])[axis];
    // Two columns of HEB 200, whose area is tabulated to four figures, the tie and the rafter.
    let mass = 7850.0 * (8.0 * 78.08e-4 + 52.0_f64.sqrt() * 1e-3) + 420.0 * 6.0 * 0.4 * 0.16;
    assert_near(total(0), -1.5 * 10e3, 1e-9);
    assert_near(total(2), 1.35 * (9.80665 * mass + 6.0 * 5e3 + 12e3), 1e-5);
}
