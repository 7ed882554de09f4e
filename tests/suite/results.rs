//! Stations, combinations, envelopes and accuracy.

use crate::support::{self, PORTAL, assert_close, greatest, numbers, portal_with};
use serde_json::{Value, json};

fn analysis(model: &str) -> Value {
    support::run(model).json()["analyses"]["static"].take()
}

#[test]
fn stations_hold_the_ends_both_sides_of_a_jump_and_the_extremes() {
    let top = &analysis(PORTAL)["cases"]["G"]["members"]["top"];
    let (x, shear) = (numbers(&top["x"]), numbers(&top["vz"]));
    assert!(x.is_sorted() && x[0] == 0.0 && x[x.len() - 1] == 6.0);
    assert!(top.as_object().unwrap().values().all(|values| numbers(values).len() == x.len()));
    let jump: Vec<f64> = x.iter().zip(&shear).filter(|(x, _)| **x == 2.0).map(|(_, shear)| *shear).collect();
    assert_close(&[jump[0] - jump[1]], &[12e3], 1e-6, "the jump");
    assert!(shear.iter().any(|shear| shear.abs() < 1e-6), "the greatest moment lies where the shear is zero");
}

#[test]
fn a_combination_is_the_factored_sum_of_its_cases() {
    let cases = &analysis(PORTAL)["cases"];
    for (table, key) in [("displacements", "B"), ("reactions", "D")] {
        let [dead, wind, combined] = ["G", "W", "ULS"].map(|load| numbers(&cases[load][table][key]));
        let sum: Vec<f64> = dead.iter().zip(wind).map(|(dead, wind)| 1.35 * dead + 1.5 * wind).collect();
        assert_close(&combined, &sum, 1e-12 * greatest(&sum), table);
    }
    let [dead, wind, combined] = ["G", "W", "ULS"].map(|load| numbers(&cases[load]["members"]["top"]["my"])[0]);
    assert_close(&[combined], &[1.35 * dead + 1.5 * wind], 1e-6, "the moment");
}

#[test]
fn an_envelope_has_the_extremes_of_its_loads_and_names_them() {
    let results = analysis(&format!("{PORTAL}\n[envelopes]\nall = [\"W\", \"ULS\", \"uplift\"]"));
    let (envelope, loads) = (&results["envelopes"]["all"], ["W", "ULS", "uplift"]);
    for (side, sign) in [("min", -1.0), ("max", 1.0)] {
        let reach =
            |values: &Value| numbers(values).into_iter().map(|value| sign * value).fold(f64::NEG_INFINITY, f64::max);
        let governing = |of: &dyn Fn(&Value) -> f64| {
            loads
                .map(|load| (of(&results["cases"][load]), load))
                .into_iter()
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap()
        };
        for quantity in ["my", "vz", "dz", if side == "min" { "sigma_min" } else { "sigma_max" }] {
            let ((expected, _), bounds) =
                (governing(&|case| reach(&case["members"]["top"][quantity])), &envelope["members"]["top"][quantity]);
            let named = &results["cases"][bounds[format!("{side}_load")].as_str().unwrap()]["members"]["top"][quantity];
            assert_close(
                &[reach(&bounds[side]), reach(named)],
                &[expected; 2],
                1e-9 * greatest(&numbers(named)),
                quantity,
            );
        }
        let (expected, load) = governing(&|case| sign * numbers(&case["reactions"]["A"])[0]);
        assert_eq!(sign * numbers(&envelope["reactions"]["A"][side])[0], expected);
        assert_eq!(envelope["reactions"]["A"][format!("{side}_load")][0], load);
    }
    assert_eq!(analysis(PORTAL)["envelopes"]["combinations"]["loads"], json!(["ULS", "uplift"]));
}

#[test]
fn loads_and_results_limit_what_is_returned() {
    let results = analysis(&portal_with(
        "\"linear\"",
        "\"linear\", loads = [\"ULS\"], results = [\"displacements\", \"reactions\"]",
    ));
    let keys = |value: &Value| value.as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    assert_eq!(keys(&results), ["cases"]);
    assert_eq!(keys(&results["cases"]), ["ULS"]);
    assert_eq!(keys(&results["cases"]["ULS"]), ["load_factor", "displacements", "reactions", "equilibrium"]);
    let results = analysis(&portal_with("\"linear\"", "\"linear\", results = [\"member_forces\"], intervals = 2"));
    assert_eq!(keys(&results["cases"]["W"]["members"]["top"]), ["x", "n", "vy", "vz", "mx", "my", "mz"]);
    assert_eq!(numbers(&results["cases"]["W"]["members"]["top"]["x"]), [0.0, 3.0, 6.0]);
}

#[test]
fn stresses_that_a_section_cannot_give_are_left_out() {
    let results =
        analysis(&portal_with("\"rectangle\", h = \"400 mm\", b = \"160 mm\"", "\"general\", a = 0.064, iy = 8e-4"));
    let members = &results["cases"]["G"]["members"];
    assert!(members["top"].get("sigma_max").is_none());
    assert_close(
        &[numbers(&members["brace"]["sigma_max"])[0]],
        &[numbers(&members["brace"]["n"])[0] / 1e-3],
        1e-6,
        "the tie",
    );
}

#[test]
fn a_finely_divided_member_is_neither_refused_nor_spoilt() {
    for count in [300, 4000] {
        let outcome = support::run_json(&support::cantilever(count));
        let tip = numbers(&outcome.json()["analyses"]["static"]["cases"]["L"]["displacements"][format!("n{count}")])[2];
        let exact = -1000.0 * 1000.0 / (3.0 * 210e9 * 0.1 * 0.027 / 12.0);
        assert_close(&[tip], &[exact], 1e-7 * exact.abs(), "the tip");
    }
}

#[test]
fn a_finely_divided_mechanism_is_still_refused() {
    for count in [30, 300, 4000] {
        let mut model = support::cantilever(count);
        model["supports"]["n0"] = json!(["ux", "uy", "uz", "rx", "rz"]);
        support::run_json(&model).refused(3, &["mechanism", "uz"]);
    }
}

#[test]
fn each_combination_is_solved_whole_when_ties_can_go_slack() {
    let model = portal_with("type = \"truss\"", "type = \"truss\", tension_only = true");
    let tie = |load: &str| numbers(&analysis(&model)["cases"][load]["members"]["brace"]["n"]);
    assert!(tie("ULS").iter().all(|&force| force > 1e4) && tie("uplift").iter().all(|&force| force == 0.0));
}

#[test]
fn a_load_at_the_end_stays_there_when_the_length_is_rounded() {
    let mut model = support::cantilever(1);
    model["nodes"]["n1"] = json!([1, 1, 1]);
    let nodal = support::run_json(&model).json();
    model["load_cases"]["L"] = json!({ "member": [{ "member": "m0", "direction": "z", "p": -1000, "at": 1.732_051 }] });
    let [nodal, member] = [nodal, support::run_json(&model).json()]
        .map(|run| numbers(&run["analyses"]["static"]["cases"]["L"]["displacements"]["n1"]));
    assert_close(&member, &nodal, 1e-12 * greatest(&nodal), "the tip");
}

#[test]
fn zero_density_is_allowed_and_huge_displacements_draw_a_warning() {
    assert_eq!(support::run(&portal_with("density = 420", "density = 0")).stderr, "");
    let outcome = support::run(&portal_with("fx = \"10 kN\"", "fx = \"100 MN\""));
    assert!(outcome.status == 0 && outcome.stderr.contains("too far for the small displacements"));
}

#[test]
fn a_rigid_one_way_prop_holds_or_lets_go_on_any_mesh() {
    for (count, upward) in [(2, true), (20, true), (200, true), (20, false)] {
        let (mut model, tip) = (support::cantilever(count), format!("n{count}"));
        (1..=count)
            .for_each(|node| model["supports"][format!("n{node}")] = json!({ "fix": "uz", "positive_only": "uz" }));
        model["load_cases"]["L"]["nodal"][0]["fz"] = json!(if upward { 1000 } else { -1000 });
        let outcome = support::run_json(&model);
        let found = numbers(&outcome.json()["analyses"]["static"]["cases"]["L"]["displacements"][tip])[2];
        assert_close(&[found], &[f64::from(upward) * 1e6 / (3.0 * 210e9 * 2.25e-4)], 1e-9, "the tip");
        assert_eq!(outcome.stderr, "");
    }
}

#[test]
fn a_settlement_does_not_hide_a_load_that_nothing_carries() {
    let mut model = support::cantilever(2);
    model["nodes"]["n1"] = json!([0.1, 0, 0]);
    model["members"]["m1"]["release_end"] = json!("ry");
    model["supports"] = json!({ "n0": "fixed", "n1": "uz", "n2": "uz" });
    model["load_cases"]["L"] =
        json!({ "nodal": [{ "node": "n2", "my": 200 }], "displacements": [{ "node": "n1", "uz": -0.02 }] });
    support::run_json(&model).refused(3, &["mechanism", "node `n2` in ry"]);
}

#[test]
fn letting_go_of_finished_cases_changes_neither_the_json_nor_the_summary() {
    let directory = tempfile::tempdir().unwrap();
    for example in ["office", "cantilever", "seismic"] {
        let file = format!("examples/{example}.toml");
        for flags in [&["run", &file][..], &["run", &file, "--json"]] {
            // Tables need every case to the end.
            let kept = support::with_arguments(&[flags, &["--csv", directory.path().to_str().unwrap()]].concat());
            assert!(kept.status == 0 && support::with_arguments(flags) == kept, "{flags:?}");
        }
    }
}
