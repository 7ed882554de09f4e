//! Every element on every support, in every analysis.
//!
//! The prism has no mass, and carries one at its tip, where its flexibility f is known. That makes it an oscillator of
//! one freedom. A pinned column 1 m long leans on the same point, and topples under 1 / f.

use super::specimens::{self, BEND, E, LENGTH, Probe, SIDE, Specimen, TORSION, Vector, probe};
use super::tally::{Rule, Tally, run};
use super::{ANALYSES, merge, number, with};
use crate::support::table;
use serde_json::{Value, json};

/// Beside this spring, the prism is rigid.
const SOFT: f64 = 1e3;
/// So small that the force which causes it does not soften the prism.
const SHIFT: f64 = 1e-6;
const ALONG: [&str; 3] = ["ux", "uy", "uz"];

struct Held {
    name: &'static str,
    model: Value,
    probe: Probe,
    /// A soft spring at the tip, which holds it once the support lets go.
    is_tethered: bool,
}

fn supports(specimen: &Specimen) -> Vec<Held> {
    let (along, normal, is_member) = (specimen.along(), specimen.normal, specimen.list == "member");
    let on = |name, support: Value, probe| {
        let mut model = specimen.model.clone();
        specimen.support(&mut model, support);
        Held { name, model, probe, is_tethered: false }
    };
    let one_way = |freedom: &str, pushes: bool| {
        format!("{}_only = '{freedom}'", if pushes == (specimen.sign > 0.0) { "positive" } else { "negative" })
    };
    let (slide, spring) = (ALONG[along], specimen.loosened(ALONG[along], Some(SOFT)));
    let rigid = |pushes| with(table("fix = 'fixed'"), &one_way(slide, pushes));
    let sliding = probe(along, 1.0 / SOFT);
    let line = |name: &'static str, support: Value, probe| {
        let mut model = specimen.model.clone();
        model["line_supports"][name] = with(support, "line = ['A', [0, 0, 0], 'D']");
        if is_member {
            model["line_supports"][name]["line"] = json!(["A", "B"]);
        }
        Held { name, model, probe, is_tethered: false }
    };
    let line_of_springs = with(specimen.loosened(slide, None), &format!("springs.{slide} = {}", SOFT / SIDE));
    let bed = |name, axis: usize, keys: &str| {
        let mut held = on(name, specimen.loosened(ALONG[axis], None), probe(axis, 1.0 / SOFT));
        let modulus = SOFT / specimen.length() / if is_member { 1.0 } else { SIDE };
        let side = if specimen.is("wall") { ", soil_side = 'bottom'" } else { "" };
        specimen
            .set(&mut held.model, &format!("{} = {modulus}{keys}{side}", if axis == 0 { "soil_x" } else { "soil_z" }));
        held
    };
    // Vlasov's cantilever under a torque, whose characteristic length here is √2.
    let twist = (LENGTH - (LENGTH / 2.0_f64.sqrt()).tanh() * 2.0_f64.sqrt()) / (0.5 * E * TORSION);
    let mut all = vec![
        on("fixed support", "fixed".into(), specimen.probe),
        on("spring", spring.clone(), sliding),
        on(
            "rotational spring",
            specimen.loosened(["rz", "ry"][normal - 1], Some(SOFT)),
            probe(normal, LENGTH * LENGTH / SOFT),
        ),
        on("skew support", with(spring.clone(), "rotation = [0, '30 deg', 0]"), probe(along, 0.75 / SOFT)),
        on("one-way spring", with(spring, &one_way(slide, true)), sliding),
        // It lifts off, unless that would leave a slack bar adrift.
        match specimen.is("tie") || specimen.is("strut") {
            true => on("one-way support", rigid(true), specimen.probe),
            false => Held { is_tethered: true, ..on("one-way support", rigid(false), sliding) },
        },
        on("warping restraint", json!(["fixed", "warping"]), Probe { flexibility: BEND + twist, ..specimen.probe }),
        line("line support", table("fix = 'fixed'"), specimen.probe),
        line("line of springs", line_of_springs.clone(), sliding),
        line("one-way line", with(line_of_springs, &one_way(slide, true)), sliding),
        bed("elastic bed", if specimen.bends() { normal } else { 0 }, ""),
        bed("one-way bed", normal, ", soil_tension = false"),
    ];
    // Across a membrane each node is on its own, and a beam on soil has a support already.
    all.retain(|own| !(specimen.is("membrane") && own.probe.axis == normal));
    all.truncate(if specimen.is("beam on soil") { 2 } else { all.len() });
    all
}

pub fn try_supports(specimen: &Specimen, tally: &Tally) {
    // Lines that are refused share one run, since starting the program costs more than the rest.
    let (mut lines, mut refusals) = (json!({}), Vec::new());
    for held in supports(specimen) {
        match tally.rule(&specimen.names, &[held.name]) {
            Some(rule) if held.model.get("line_supports").is_some() => {
                merge(&mut lines, held.model);
                refusals.push((held.name, rule));
            }
            rule => attempt(specimen, &held, rule, tally),
        }
    }
    if !refusals.is_empty() {
        let outcome = run(&lines);
        refusals.into_iter().for_each(|(name, rule)| tally.said(specimen.names[0], &outcome, rule, name));
    }
    if specimen.is("slab") {
        let held = supports(specimen).into_iter().find(|own| own.name == "line support").unwrap();
        let moved = with(held.model, "load_cases.S.displacements = { node = 'A', uz = -0.01 }");
        tally.said(
            "a line that settles",
            &run(&moved),
            tally.rule(&["line support"], &["settlement"]).unwrap(),
            "load_cases.S",
        );
    }
}

/// Each type of member with each feature.
pub fn try_features(tally: &Tally) {
    for member in specimens::member_types() {
        for mut specimen in specimens::features(&member) {
            let rule = tally.rule(&member.names, &specimen.names[..1]);
            // Its pairs with the analyses are those of the feature.
            specimen.names.retain(|name| *name != "truss bars");
            attempt(&specimen, &supports(&specimen)[0], rule, tally);
        }
    }
}

/// Adds the point `T` of the probe, or finds the node that is there.
fn tip(specimen: &Specimen, model: &mut Value, arm: [f64; 3]) -> &'static str {
    let (nodes, arm) = (specimen.tip(), Vector::from(arm));
    let node = match nodes.len() {
        1 if arm == Vector::zeros() => "B",
        1 if model["nodes"].get("M").is_some() => "M",
        count => {
            let at = arm + if count == 1 { specimen.position("B") } else { Vector::x() * LENGTH };
            model["nodes"]["T"] = json!(at.as_slice());
            model["rigid_links"]["tip"] = json!({ "master": "T", "nodes": nodes });
            "T"
        }
    };
    if !specimen.hold.is_empty() {
        model["supports"][node] = json!({ "fix": specimen.hold });
    }
    node
}

fn attempt(specimen: &Specimen, held: &Held, rule: Option<&Rule>, tally: &Tally) {
    let Probe { axis, arm, flexibility } = held.probe;
    let what = format!("{}, {}", specimen.names.join(" "), held.name);
    let mut model = with(held.model.clone(), "materials.m.density = 0");
    let node = tip(specimen, &mut model, arm);
    if held.is_tethered {
        model["supports"][node]["springs"][ALONG[axis]] = SOFT.into();
        if specimen.is("solids") {
            model["supports"][node]["fix"] = json!(["ry", "rz"]);
        }
    } else if specimen.is("diaphragm") && node == "M" {
        model["supports"][node] = "uz".into();
    }
    let (shift, force, direction) = (-specimen.sign * SHIFT, ["fx", "fy", "fz"], ["x", "y", "z"][axis]);
    model["load_cases"]["P"]["nodal"] = json!({ "node": node, force[axis]: shift / flexibility });
    if let Some(rule) = rule {
        return tally.said(&what, &run(&model), rule, "");
    }

    let (upright, third) = ((axis + 1) % 3, (axis + 2) % 3);
    let head = Vector::from_vec(crate::support::numbers(&model["nodes"][node])) + Vector::ith(axis, 1.0);
    let bar = |ends: [&str; 2]| json!({ "type": "truss", "nodes": ends, "section": "stiff", "material": "light" });
    let leaning = json!({
        "materials": { "light": { "e": E, "density": 0 } },
        "sections": { "stiff": { "type": "general", "a": 1e5 / (E * flexibility) } },
        "nodes": { "head": head.as_slice(), "foot": (head - Vector::ith(upright, 1.0)).as_slice() },
        "members": { "column": bar(["foot", "head"]), "tether": bar([node, "head"]) },
        "supports": { "foot": "pinned", "head": ALONG[third] },
        "load_cases": { "Q": { "nodal": { "node": "head", force[upright]: -0.5 / flexibility } } },
        "combinations": { "PQ": { "factors": { "P": 1, "Q": 1 } } },
        // This gives it 1 rad/s.
        "masses": { node: { "mass": 1.0 / flexibility, "directions": direction } },
        "spectra": { "flat": { "periods": [0, 1], "accelerations": [1, 1] } },
        "records": { "step": { "times": [0, 4], "values": [1, 1] } },
    });
    merge(&mut model, leaning);
    let half_period = std::f64::consts::PI;
    let keys = [
        "load = 'P'".to_owned(),
        "load = 'PQ'".to_owned(),
        "load = 'PQ'".to_owned(),
        "load = 'PQ', steps = 1, tolerance = 1e-10".to_owned(),
        format!("modes = 1{}", if held.is_tethered { ", prestress = 'P'" } else { "" }),
        format!("directions = '{direction}', eccentricity = 0"),
        format!(
            "damping = 0, duration = {half_period}, time_step = {half_period}, excitations = {{ record = 'step', ground = '{direction}' }}"
        ),
    ];
    for (analysis, keys) in ANALYSES.into_iter().zip(keys) {
        let own = table(&format!("type = '{analysis}', {keys}"));
        let [of_element, of_support] = [&specimen.names[..], &[held.name]].map(|names| tally.rule(names, &[analysis]));
        match (of_element, of_support) {
            (None, None) => model["analyses"][analysis] = own,
            // Once for each element and each support is enough.
            (Some(rule), _) | (_, Some(rule)) => {
                if held.name == "fixed support" || ["beam", "slab"].contains(&specimen.names[0]) {
                    let mut model = model.clone();
                    model["analyses"] = json!({ "a": own });
                    tally.said(&format!("{what}, {analysis}"), &run(&model), rule, "analyses.a");
                }
            }
        }
    }
    let Some(found) = tally.results(&what, &run(&model)) else { return };
    for (analysis, found) in found.as_object().unwrap() {
        let moved = |case: &str| number(&found["cases"][case]["displacements"][node][axis]);
        let near = |actual, expected| tally.near(&format!("{what}, {analysis}"), actual, expected);
        match analysis.as_str() {
            "linear" => near(moved("P"), shift),
            "second_order" | "nonlinear" => near(moved("PQ"), 2.0 * shift),
            "buckling" => near(number(&found["factors"][0]), 2.0),
            "modal" => near(number(&found["periods"][0]), 2.0 * half_period),
            "response_spectrum" => {
                near(moved(direction), 1.0);
                near(number(&found["cases"][direction]["base_shear"][axis]), 1.0 / flexibility);
            }
            // After half a period, a sudden acceleration has twice its static effect.
            _ => {
                near(moved("min"), -2.0);
                near(number(&found["history"][0]["base_shear"][axis]), 2.0 / flexibility);
            }
        }
    }
}
