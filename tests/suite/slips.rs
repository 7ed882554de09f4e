//! Valid input that is seldom what was meant.

use crate::support::{Outcome, run, run_json, table};
use serde_json::json;

const BEAM: &str = "nodes = { A = [0, 0, 0], B = [6, 0, 0] }
members.m = { nodes = ['A', 'B'], section = 'IPE 300', material = 'S275' }
supports = { A = ['ux', 'uy', 'uz', 'rx'], B = ['uy', 'uz', 'rx'] }
load_cases.G = { category = 'permanent', member = [{ member = 'm', direction = 'z', q = '-8 kN/m' }] }
design.code = 'ec3'
";

fn with(old: &str, new: &str) -> Outcome {
    assert!(BEAM.contains(old));
    run(&BEAM.replace(old, new))
}

fn adding(more: &str) -> Outcome {
    run(&format!("{BEAM}{more}"))
}

#[test]
fn slips_of_unit_and_of_limit_state_draw_warnings() {
    assert_eq!(run(BEAM).stderr, "");
    for (outcome, words) in [
        (with("'-8 kN/m'", "-8"), "load_cases.G: the greatest load written in this case is only 8"),
        (with("[6, 0, 0]", "[6000, 0, 0]"), "most members are over 200 m long"),
        (with("'-8 kN/m'", "'-800 kN/m'"), "member `m` turns"),
        (adding("combinations.SLS.factors.G = 1"), "combinations.SLS: this is taken as an ultimate combination"),
    ] {
        assert!(outcome.status == 0 && outcome.stderr.contains(words), "{}", outcome.stderr);
    }
    assert_eq!(adding("combinations.A = { factors.G = 1, limit_state = 'ultimate' }").stderr, "");
}

#[test]
fn a_design_says_what_it_assumes_of_loads() {
    let notices = |more: &str| adding(more).json()["design"]["notices"].to_string();
    assert!(notices("").contains("on the top flange they are worse"));
    assert!(!notices("design.groups.g = { members = ['m'], load_height = 0 }").contains("top flange"));
    let winds = |group: &str| {
        let wind =
            |id| format!("load_cases.{id} = {{ category = 'wind', nodal = [{{ node = 'B', fx = 900 }}]{group} }}\n");
        notices(&["W1", "W2"].map(wind).concat())
    };
    assert!(winds("").contains("act together") && !winds(", group = 'w'").contains("act together"));
}

#[test]
fn a_member_with_a_great_bimoment_is_not_checked() {
    // B = T tanh(k L) / k, which is 4.7 kN m² or 270 MPa under the greater torque.
    for (torque, status) in [(5500, "not_checked"), (50, "passes")] {
        let outcome = run(&format!(
            "nodes = {{ A = [0, 0, 0], B = [3, 0, 0] }}\nsupports.A = ['fixed', 'warping']\ndesign.code = 'ec3'
            members.m = {{ nodes = ['A', 'B'], section = 'HEB 200', material = 'S275', type = 'warping_beam' }}
            load_cases.L.nodal = [{{ node = 'B', fz = -1e4, mx = {torque} }}]\ncombinations.U.factors.L = 1"
        ));
        assert_eq!(outcome.json()["design"]["members"]["m"]["status"], status);
    }
}

#[test]
fn a_flat_frame_that_falls_sideways_is_told_of_plane() {
    let portal = "nodes = { A = [0, 0, 0], B = [0, 0, 3], C = [4, 0, 0] }\nsupports = { A = 'pinned', C = 'pinned' }
        members.a = { nodes = ['A', 'B'], section = 'IPE 200', material = 'S275' }
        members.b = { nodes = ['B', 'C'], section = 'IPE 200', material = 'S275' }\nload_cases.G.self_weight = true";
    run(portal).refused(3, &["mechanism", "add `plane = \"xz\"`"]);
    assert_eq!(run(&format!("plane = 'xz'\n{portal}")).status, 0);
}

#[test]
fn nor_is_one_to_which_a_spectrum_gives_it() {
    let outcome = run("nodes = { A = [0, 0, 0], B = [0, 0, 3], C = [0, 1, 3] }\nsupports.A = ['fixed', 'warping']
        members.post = { nodes = ['A', 'B'], section = 'HEB 200', material = 'S275', type = 'warping_beam' }
        members.arm = { nodes = ['B', 'C'], section = 'HEB 200', material = 'S275' }\nmasses.C = 500
        load_cases.G = { category = 'permanent', self_weight = true }\ndesign.code = 'ec3'
        spectra.flat = { periods = [0, 9], accelerations = [3, 3] }
        analyses.quake = { type = 'response_spectrum', eccentricity = 0, directions = ['x'] }");
    assert!(outcome.json()["design"]["members"]["post"]["not_checked"].to_string().contains("bimoment"));
}

#[test]
fn triangles_that_corrugate_a_thin_twisted_shell_draw_a_warning() {
    for (thickness, alternate, warns) in [(0.005, 1, true), (0.1, 1, false), (0.005, 0, false)] {
        let mut model = table(
            "materials.m = { e = 2e11, nu = 0.3 }, supports = { n0_0 = 'fixed', n0_4 = 'fixed', n4_0 = 'fixed' }",
        );
        model["load_cases"]["L"] = table("nodal = [{ node = 'n4_4', fz = -1 }]");
        for (i, j) in (0..25).map(|n| (n % 5, n / 5)) {
            model["nodes"][format!("n{i}_{j}")] = json!([i, j, 0.03 * f64::from(i * j)]);
            let mut corners = [(i - 1, j - 1), (i, j - 1), (i, j), (i - 1, j)].map(|(i, j)| format!("n{i}_{j}"));
            corners.rotate_left((i + j) as usize % 2 * alternate);
            for half in [1, 2].into_iter().filter(|_| i * j > 0) {
                let nodes = [0, half, half + 1].map(|corner| &corners[corner]);
                model["elements"][format!("e{i}_{j}_{half}")] =
                    json!({ "nodes": nodes, "material": "m", "thickness": thickness });
            }
        }
        let outcome = run_json(&model);
        assert_eq!((outcome.status, outcome.stderr.contains("fold both ways")), (0, warns), "{}", outcome.stderr);
    }
}
