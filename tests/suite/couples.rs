//! Couples on members, in large displacements in space.

use crate::support::{assert_close, assert_near, greatest, numbers, run_json, table};
use serde_json::{Value, json};

fn path(model: &Value) -> Value {
    run_json(model).json()["analyses"]["a"]["cases"]["L"].take()
}

#[test]
fn a_couple_coils_a_round_cantilever_into_a_helix() {
    // With E I = G It, the rod turns about the moment at M / E I all along it.
    let (moment, length, rigidity) = (nalgebra::Vector3::new(1e5, 5e5, 2.5e5), 4.0, 2e6);
    let mut model = table(
        "materials.m = { e = 2e11, g = 1e11 }, sections.s = { type = 'general', a = 0.01, iy = 1e-5, iz = 1e-5, it = 2e-5 }, \
         nodes = { A = [0, 0, 0], B = [4, 0, 0] }, members.m = { nodes = ['A', 'B'], section = 's', material = 'm' }, \
         supports.A = 'fixed', analyses.a = { type = 'nonlinear', load = 'L' }",
    );
    let couple = |(axis, m): (&str, &f64)| json!({ "member": "m", "direction": axis, "m": m, "at": length });
    model["load_cases"]["L"]["member"] = ["x", "y", "z"].into_iter().zip(&moment).map(couple).collect();
    let (found, axis, along) = (path(&model), moment.normalize(), nalgebra::Vector3::x());
    let (rate, across) = (moment.norm() / rigidity, along - axis * axis.x);
    let (sine, cosine) = (rate * length).sin_cos();
    let tip = axis * axis.x * length + (across * sine + axis.cross(&across) * (1.0 - cosine)) / rate;
    assert_close(
        &numbers(&found["displacements"]["B"])[..3],
        (tip - along * length).as_slice(),
        1e-3 * length,
        "the tip",
    );
    assert_close(&numbers(&found["reactions"]["A"])[3..], (-moment).as_slice(), 1e-6 * moment.norm(), "the reaction");
}

#[test]
fn couples_on_a_bowed_beam_act_as_moments_on_its_nodes_do() {
    let beam = |loads: &str| {
        let mut model = table(
            "nodes = { A = [0, 0, 0], B = [6, 0, 0] }, supports = { A = ['ux', 'uy', 'uz', 'rx'], B = ['uy', 'uz', 'rx'] }, \
             members.m = { nodes = ['A', 'B'], section = 'IPE 300', material = 'S275', type = 'warping_beam' }, \
             analyses.a = { type = 'nonlinear', load = 'L', imperfections.bows = [{ member = 'm', y = 0.02 }] }",
        );
        model["load_cases"]["L"] = table(loads);
        path(&model)["members"]["m"].take()
    };
    let nodal = beam("nodal = [{ node = 'A', my = 6e4 }, { node = 'B', my = -6e4 }]");
    let couples = beam(
        "member = [{ member = 'm', direction = 'y', m = 6e4, at = 0 }, { member = 'm', direction = 'y', m = -6e4, at = 6 }]",
    );
    // The bow grows by r² / (1 - r²), where r = M / Mcr and Mcr is 93.99 kN m with the bending before buckling.
    let share = (60.0_f64 / 93.99).powi(2);
    assert_near(greatest(&numbers(&couples["uy"])), 0.02 * share / (1.0 - share), 0.03);
    for quantity in ["uy", "rx", "mz"] {
        assert_near(greatest(&numbers(&couples[quantity])), greatest(&numbers(&nodal[quantity])), 1e-3);
    }
}

#[test]
fn a_beam_under_couples_buckles_sideways() {
    // On forks and with no warping stiffness, a uniform moment is critical at π √(E Iz G It) / L.
    let critical = std::f64::consts::PI * f64::sqrt(2e11 * 1e-6 * 8e10 * 1e-7) / 6.0;
    let beam = |loads: &str, collapse: bool| {
        let mut model = table(
            "materials.m = { e = 2e11, g = 8e10 }, sections.s = { type = 'general', a = 0.01, iy = 1e-3, iz = 1e-6, it = 1e-7 }, \
             nodes = { A = [0, 0, 0], B = [3, 0, 0], C = [6, 0, 0] }, supports = { A = ['pinned', 'rx'], C = ['uy', 'uz', 'rx'] }, \
             members.a = { nodes = ['A', 'B'], section = 's', material = 'm' }, \
             members.b = { nodes = ['B', 'C'], section = 's', material = 'm' }",
        );
        model["load_cases"]["L"] = table(loads);
        model["analyses"]["a"] = json!({ "type": "nonlinear", "load": "L", "collapse": collapse });
        run_json(&model)
    };
    let factor = |loads: &str| beam(loads, true).json()["analyses"]["a"]["collapse"]["load_factor"].as_f64().unwrap();
    let at_ends = "member = [{ member = 'a', direction = 'y', m = 2e5, at = 0 }, { member = 'b', direction = 'y', m = -2e5, at = 3 }]";
    assert_near(2e5 * factor(at_ends), critical, 0.01);
    for loads in
        [at_ends, "member = [{ member = 'a', direction = 'y', m = 2e5, at = 2 }]", "nodal = [{ node = 'B', my = 2e5 }]"]
    {
        // No moment is above the couple, and that of a pure one is the lowest.
        assert!((0.99 * critical / 2e5..1.0).contains(&factor(loads)), "{loads}");
        let outcome = beam(loads, false);
        assert!(outcome.status == 3 && outcome.stderr.contains("this is a bifurcation"), "{loads}: {}", outcome.stderr);
    }
}
