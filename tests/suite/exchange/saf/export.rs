//! Round trips, and the results in workbooks.

use crate::support::{Outcome, assert_close, assert_near, dovela, greatest, numbers, root};
use calamine::{Data, Reader, Xlsx};
use serde_json::Value;
use std::path::Path;

const FRAME: &str = r#"
[sections]
deep = { type = "welded_i", h = 0.5, b = 0.2, tw = 0.01, tf = 0.02, b_bottom = 0.15 }
shallow = { type = "welded_i", h = 0.3, b = 0.2, tw = 0.01, tf = 0.02, b_bottom = 0.15 }
wedge = { type = "polygons", regions = [{ material = "steel", points = [[0, 0], [0, 0.1], [0.2, 0]] }] }
given = { type = "general", a = 0.004, iy = 2e-5, iz = 1e-5, it = 1e-6 }
[nodes]
A = [0, 0, 0]
"B;1" = [0, 0, 3]
C = [5, 1, 3.5]
D = [5, 1, 0]
E = [9, 1, 3.5]
F = [9, 4, 0]
G = [5, 2, 4]
H = [9, 7, 0]
[members]
"=left" = { nodes = ["A", "B;1"], section = "HEB 200", material = "S275", roll = 0.4, offset_end = [0.1, 0, -0.2] }
beam = { nodes = ["B;1", "C"], section = "deep", section_end = "shallow", material = "S275", springs_end = { ry = 4e6 } }
right = { nodes = ["D", "C"], section = "UPN 200", material = "S355", roll = -2, offset_start = [0.05, 0.02, 0], offset_end = [0.05, 0.02, 0] }
arch = { nodes = ["C", "E"], through = [7, 1.2, 4.5], section = "given", material = "S275", roll = 0.3, release_end = "rz" }
strut = { nodes = ["F", "E"], section = "wedge", material = "S275" }
tie = { nodes = ["D", "E"], section = "CHS 168.3x8", material = "S275", type = "truss" }
foot = { nodes = ["F", "H"], section = "1/2 IPE 300", material = "S275", soil_z = 2e7 }
[rigid_links]
bracket = { master = "C", nodes = ["G"] }
[supports]
A = "fixed"
D = { fix = "pinned", springs = { rx = 2e6, rz = 1e6 }, rotation = [0, 0, "90 deg"] }
F = ["ux", "uy", "rz"]
[load_cases.G]
self_weight = true
nodal = [{ node = "G", fx = 2e3, fz = -5e3, my = 1e3 }]
displacements = [{ node = "D", ux = 0.002, uz = -0.003 }]
[load_cases.Q]
member = [
  { member = "beam", direction = "z", q = -3e3, q_end = -1e3, from = 1, to = 4, projected = true },
  { member = "right", direction = "local_y", q = 2e3, offset_z = 0.1 },
  { member = "=left", direction = "x", p = 4e3, at = 1, offset_y = 0.1 },
  { member = "arch", direction = "local_z", q = -1e3 },
  { member = "strut", direction = "local_x", t = 500 },
  { member = "strut", direction = "y", m = 700, at = 2 },
  { member = "right", temperature = 10, temperature_y = 8, temperature_z = -5 },
]
[combinations]
ULS = { factors = { G = 1.35, Q = 1.5 } }
"#;

const SHELLS: &str = r#"
nodes = { A = [4, 0, 3], B = [2, 3, 3] }
[surfaces]
wall = { outline = [[0, 0, 0], [0, 0, 3], [0, 3, 3], [0, 3, 0]], material = "C30/37", thickness = 0.25 }
slab = { outline = [[0, 0, 3], "A", [4, 3, 3], [0, 3, 3]], material = "C30/37", thickness = 0.2, soil_z = 1e5, openings = [{ outline = [[1, 1, 3], [2, 1, 3], [2, 2, 3]] }] }
[line_supports]
base = { surface = "wall", edge = "4", fix = "fixed" }
prop = { line = [[3, 0, 3], [3, 3, 3]], to = 2, springs = { uz = 1e6 } }
[load_cases.Q]
surface = [
  { surface = "wall", pressure = 2e3, side = "top" },
  { surface = "wall", temperature = 5, temperature_z = 10 },
  { surface = "wall", direction = "local_y", q = 3e3 },
  { surface = "slab", direction = "z", q = -4e3, outline = [[3, 1, 3], [4, 1, 3], [4, 2, 3], [3, 2, 3]] },
]
line = [{ surface = "slab", edge = ["2", "3"], direction = "z", q = -1e3, q_end = -3e3, from = 1, to = 5 }]
"#;

fn command(directory: &Path, arguments: &[&str]) -> Value {
    Outcome::of(dovela().current_dir(directory).args(arguments).arg("--json")).json()
}

/// Asserts that every load of the first analysis moves every node of the model alike, and gives the export's account.
fn round_trip(model: &str) -> Value {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("in.toml"), model).unwrap();
    let account = command(directory.path(), &["export", "in.toml", "-o", "out.xlsx"]);
    let [before, after] =
        ["in.toml", "out.xlsx"].map(|file| command(directory.path(), &["run", file])["analyses"].take());
    let (_, before) = before.as_object().unwrap().iter().next().unwrap();
    for (load, case) in before["cases"].as_object().unwrap() {
        let nodes = || case["displacements"].as_object().unwrap().iter().filter(|own| !own.0.contains('/'));
        let expected: Vec<f64> = nodes().flat_map(|own| numbers(own.1)).collect();
        let again = &after["static"]["cases"][load]["displacements"];
        let found: Vec<f64> = nodes().flat_map(|own| numbers(&again[own.0.replace(';', "_")])).collect();
        assert_close(&found, &expected, 1e-7 * greatest(&expected), load);
    }
    account
}

#[test]
fn a_frame_keeps_its_answers() {
    assert_eq!(round_trip(FRAME)["skipped"].as_array().unwrap().len(), 1, "only other results are left out");
}

#[test]
fn a_support_along_its_member_keeps_its_axes() {
    round_trip(
        r#"nodes = { A = [0, 0, 0], B = [4, 0, 4] }
        members.ramp = { nodes = ["A", "B"], section = "IPE 300", material = "S275" }
        supports = { A = "fixed", B = { fix = "uz", rotation = [0, "-45 deg", 0] } }
        load_cases.P = { nodal = [{ node = "B", fz = -1e4 }], displacements = [{ node = "B", uz = 0.001 }] }"#,
    );
}

#[test]
fn surfaces_keep_their_answers() {
    round_trip(SHELLS);
}

#[test]
fn examples_keep_their_answers_and_say_what_is_lost() {
    let example = |name: &str| std::fs::read_to_string(root().join(format!("examples/{name}.toml"))).unwrap();
    assert!(round_trip(&example("portal"))["skipped"].to_string().contains("`plane`"));
    assert!(round_trip(&example("office"))["skipped"].to_string().contains("envelopes"));
}

#[test]
fn results_are_written_as_numbers_and_ids_as_text() {
    let directory = tempfile::tempdir().unwrap();
    let model = r#"nodes = { A = [0, 0, 0], B = [4, 0, 0] }
        members."=1+1" = { nodes = ["A", "B"], section = "IPE 300", material = "S275" }
        supports.A = "fixed"
        load_cases.P.nodal = [{ node = "B", fz = -1e4 }]"#;
    std::fs::write(directory.path().join("in.toml"), model).unwrap();
    command(directory.path(), &["export", "in.toml", "-o", "saf.xlsx"]);
    command(directory.path(), &["run", "in.toml", "--xlsx", "tables.xlsx"]);
    for (file, name, member, moment, expected) in [
        ("saf.xlsx", "ResultInternalForce1D", "Member", "My [kNm]", -40.0),
        ("tables.xlsx", "members", "member", "my [N*m]", -40e3),
    ] {
        let mut book: Xlsx<_> = calamine::open_workbook(directory.path().join(file)).unwrap();
        let sheet = book.worksheet_range(name).unwrap();
        let cell = |heading: &str| &sheet[(1, sheet[0].iter().position(|own| own == heading).unwrap())];
        assert_eq!(cell(member), &Data::String("=1+1".into()));
        let Data::Float(found) = cell(moment) else { panic!("the moment is no number") };
        assert_near(*found, expected, 1e-9);
        assert!(book.worksheet_formula(name).unwrap().is_empty() && !book.sheet_names().contains(&"modes".into()));
    }
}
