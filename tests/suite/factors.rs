//! What saves a factorisation, or half of one, changes no result.

use crate::support::{Outcome, PORTAL, assert_close, assert_near, greatest, numbers, table, with_file};
use serde_json::{Value, json};

fn logged(model: &Value) -> Outcome {
    with_file("m.json", model.to_string(), &["run", "m.json", "--json", "--log", "debug"])
}

/// Of each factor that was made.
fn entries(outcome: &Outcome) -> Vec<f64> {
    let counts = outcome.stderr.lines().filter_map(|line| line.split_once(" entries=")?.1.split(' ').next());
    counts.map(|count| count.parse().unwrap()).collect()
}

/// A square slab on four columns, pushed and pressed, and turned about Y.
fn slab(angle: f64) -> Value {
    let turned = |[x, y, z]: [f64; 3]| [x * angle.cos() + z * angle.sin(), y, z * angle.cos() - x * angle.sin()];
    let (mut model, id) = (table("materials.c = { e = 3e10, nu = 0.2 }"), |i: usize, j: usize| format!("n{i}_{j}"));
    for (i, j) in (0..=24).flat_map(|i| (0..=24).map(move |j| (i, j))) {
        model["nodes"][id(i, j)] = json!(turned([0.4 * i as f64, 0.4 * j as f64, 3.0]));
        if i > 0 && j > 0 {
            let nodes = [id(i - 1, j - 1), id(i, j - 1), id(i, j), id(i - 1, j)];
            model["elements"][id(i, j)] =
                json!({ "type": "shell", "nodes": nodes, "material": "c", "thickness": 0.25 });
        }
        if [3, 19].contains(&i) && [5, 21].contains(&j) {
            let foot = format!("foot{i}_{j}");
            model["nodes"][&foot] = json!(turned([0.4 * i as f64, 0.4 * j as f64, 0.0]));
            model["members"][&foot] = json!({ "nodes": [foot, id(i, j)], "section": "s", "material": "c" });
            model["supports"][&foot] = json!("fixed");
        }
    }
    let [fx, fy, fz] = turned([3e4, 2e4, -5e4]);
    model["sections"]["s"] = table("type = 'circle', d = 0.3");
    model["load_cases"]["L"] = json!({ "nodal": [{ "node": "n24_7", "fx": fx, "fy": fy, "fz": fz }] });
    model["analyses"] = table("first.type = 'linear', second.type = 'second_order'");
    model
}

#[test]
fn a_level_slab_factorises_in_halves_and_moves_as_a_sloping_one_does() {
    let (level, sloping) = (logged(&slab(0.0)), logged(&slab(0.5)));
    assert!(entries(&level)[0] < 0.65 * entries(&sloping)[0]);
    for analysis in ["first", "second"] {
        let [level, sloping] = [&level, &sloping].map(|run| {
            let moved = numbers(&run.json()["analyses"][analysis]["cases"]["L"]["displacements"]["n0_24"]);
            moved.chunks(3).flat_map(|own| [own[0].hypot(own[2]), own[1]]).collect::<Vec<_>>()
        });
        assert_close(&level, &sloping, 1e-8 * greatest(&sloping), analysis);
    }
}

#[test]
fn analyses_of_one_stiffness_share_its_factor() {
    let mut model: Value = toml::from_str(PORTAL).unwrap();
    model["analyses"] = table("one.type = 'linear', two.type = 'linear'");
    let outcome = logged(&model);
    assert_eq!(entries(&outcome).len(), 1);
    assert_eq!(outcome.json()["analyses"]["one"], outcome.json()["analyses"]["two"]);
}

#[test]
fn a_design_with_another_stiffness_does_not_share_it() {
    let mut model: Value = toml::from_str(include_str!("../../examples/tower.toml")).unwrap();
    model["analyses"] = table("first.type = 'linear'");
    let after_the_analysis = logged(&model).json()["design"].take();
    // That one ends on a finer mesh, whose factor is of no use to the design.
    let load = model["load_cases"].as_object().unwrap().keys().next().unwrap().clone();
    model["analyses"] = json!({ "first": { "type": "buckling", "load": load } });
    assert_eq!(after_the_analysis, logged(&model).json()["design"]);
}

#[test]
fn second_order_on_a_costly_factor_amplifies_sway_as_the_closed_form_does() {
    // A thick lattice, whose factor is costly, and beside it a cantilever at a tenth of its critical load.
    let mut model = table(
        "nodes = { foot = [-9, 0, 0], top = [-9, 0, 5] }, supports.foot = 'fixed', analyses.a.type = 'second_order'",
    );
    let id = |[i, j, k]: [usize; 3]| format!("n{i}_{j}_{k}");
    let mut add = |ends: [String; 2]| {
        model["members"][ends.join("-")] = json!({ "nodes": ends, "section": "s", "material": "S275" })
    };
    let places: Vec<[usize; 3]> = (0..15_usize.pow(3)).map(|n| [n % 15, n / 15 % 15, n / 225]).collect();
    add(["foot", "top"].map(String::from));
    for (at, axis) in places.iter().flat_map(|at| (0..3).map(move |axis| (at, axis))).filter(|(at, axis)| at[*axis] > 0)
    {
        add([id(std::array::from_fn(|i| at[i] - usize::from(i == axis))), id(*at)]);
    }
    places.iter().for_each(|at| model["nodes"][id(*at)] = json!(at));
    let (rigidity, load, push) = (210e9 * 1e-5, 2e4, 100.0);
    model["supports"]["n0_0_0"] = json!("fixed");
    model["sections"]["s"] = table("type = 'general', a = 0.01, iy = 1e-5, iz = 1e-5, it = 2e-5");
    model["load_cases"]["L"] = json!({ "nodal": [{ "node": "top", "fx": push, "fz": -load }] });
    model["analyses"]["a"]["results"] = json!(["displacements"]);
    let (outcome, wave) = (logged(&model), 5.0 * f64::sqrt(load / rigidity));
    let sway = outcome.json()["analyses"]["a"]["cases"]["L"]["displacements"]["top"][0].as_f64().unwrap();
    assert_near(sway, push * 5.0 / load * (wave.tan() / wave - 1.0), 1e-4);
    // The elastic factors of the whole members and of the cut ones, and the one that proves stability.
    assert_eq!(entries(&outcome).len(), 3);
}
