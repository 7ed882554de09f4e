//! Every element under every load, in every analysis.

use super::loads::{self, GRAVITY, Load};
use super::specimens::{ALPHA, LENGTH, SIDE, Specimen, Vector};
use super::tally::{Rule, Tally, run};
use super::{ANALYSES, merge, number, with};
use crate::support::{greatest, numbers, table};
use serde_json::{Value, json};

/// Typical of the loads, and of how far they move the tip.
const FORCE: f64 = 1000.0;
const MOTION: f64 = 1e-5;
/// Springs that are soft beside the prism: across it, and along it.
const ACROSS: f64 = 1e3;
const ALONG: f64 = 1e5;

struct Trial<'a> {
    specimen: &'a Specimen,
    tally: &'a Tally,
    loads: Vec<&'a Load>,
}

pub fn try_loads(specimen: &Specimen, tally: &Tally) {
    let (all, mut sound, mut together) = (loads::all(specimen), Vec::new(), Vec::new());
    let refuse = |refused: &[(&Load, &Rule)]| {
        let trial = Trial { specimen, tally, loads: refused.iter().map(|own| own.0).collect() };
        let outcome = run(&trial.cantilever());
        for (load, rule) in refused {
            let place = if load.is("panel load") { "panel".to_owned() } else { id(load) };
            tally.said(&trial.what(load, "linear"), &outcome, rule, &place);
            if rule.status == 3 && !specimen.is("tie") && !specimen.is("strut") {
                // A time history has no check of balance of its own to find this.
                let history = format!("type = 'time_history', excitations = {{ record = 'r', load = '{place}' }}");
                let model = with(
                    trial.cantilever(),
                    &format!(
                        "records.r = {{ times = [0, 1], values = [0, 1] }}, analyses.a = {{ {history}, time_step = 1 }}"
                    ),
                );
                tally.said(&trial.what(load, "time_history"), &run(&model), rule, &place);
            }
        }
    };
    for load in &all {
        match tally.rule(&specimen.names, &load.names) {
            None => sound.push(load),
            // Faults of the input are all reported at once, but for those found in a later stage.
            Some(rule) if rule.status == 2 && load.names.len() > 1 => together.push((load, rule)),
            Some(rule) => refuse(&[(load, rule)]),
        }
    }
    refuse(&together);
    let trial = Trial { specimen, tally, loads: sound };
    trial.statics();
    trial.masses();
    if !specimen.is("beam on soil") {
        trial.stability();
    }
}

/// None is the start of another.
fn id(load: &Load) -> String {
    format!("{}_", load.names[0].replace([' ', '-'], "_"))
}

/// Displacements; reactions; and the forces at the ends of members and the centres of elements.
fn readings(case: &Value) -> [Vec<f64>; 3] {
    let each = |key: &str| case[key].as_object().into_iter().flat_map(|all| all.values());
    let at_ends = each("members").flat_map(|member| {
        let ends = |key| [0, member["x"].as_array().unwrap().len() - 1].map(|station| number(&member[key][station]));
        ["n", "vy", "vz", "mx", "my", "mz"].map(ends).concat()
    });
    let at_centres = each("regions").flat_map(|region| {
        let of = |(key, area): (&str, f64)| {
            region["at_centres"].get(key).map_or(Vec::new(), numbers).into_iter().map(move |own| own * area)
        };
        [("nx", 0.2), ("mx", 0.2), ("sxx", 0.04)].into_iter().flat_map(of)
    });
    let [displacements, reactions] = ["displacements", "reactions"].map(|key| each(key).flat_map(numbers).collect());
    [displacements, reactions, at_ends.chain(at_centres).collect()]
}

impl Trial<'_> {
    fn what(&self, load: &Load, analysis: &str) -> String {
        format!("{}, {}, {analysis}", self.specimen.names[0], load.names[0])
    }

    /// The fixed prism with its load cases. A soft spring keeps a one-way bar at work under loads that have no force.
    fn cantilever(&self) -> Value {
        let (specimen, mut model) = (self.specimen, self.specimen.model.clone());
        specimen.root().iter().for_each(|node| model["supports"][node] = json!(specimen.clamp(node)));
        for node in specimen.tip().into_iter().filter(|_| !specimen.hold.is_empty()) {
            model["supports"][node] = json!({ "fix": specimen.hold });
        }
        if specimen.is("truss bars") {
            model["supports"]["B"]["springs"]["ux"] = ALONG.into();
        }
        for load in &self.loads {
            merge(&mut model, table(load.more));
            model["load_cases"][id(load)] = load.case.clone();
        }
        model
    }

    /// Adds a multiple of a load, and gives its name.
    fn times(&self, model: &mut Value, load: &Load, factor: f64) -> String {
        let name = format!("{}{factor}", id(load));
        model["combinations"][&name]["factors"][id(load)] = (factor * self.specimen.sign).into();
        name
    }

    /// A linear analysis obeys statics. The others agree with it, since the loads are small, and slow in a history.
    fn statics(&self) {
        let (Self { specimen, tally, .. }, mut model) = (self, self.cantilever());
        let vibrates = tally.rule(&specimen.names, &["time_history"]).is_none();
        merge(&mut model, table("records.ramp = { times = [0, 1e5], values = [0, 1] }"));
        for (index, load) in self.loads.iter().enumerate() {
            let name = self.times(&mut model, load, 1.0);
            let history = json!({
                "type": "time_history", "modes": 1, "time_step": 1e5, "integration": (["modal", "newmark"][index % 2]),
                "excitations": { "record": "ramp", "load": name },
            });
            match tally.rule(&load.names, &["time_history"]) {
                None if vibrates => model["analyses"][format!("time_history {name}")] = history,
                Some(rule) if specimen.names[0] == "beam" => {
                    let mut model = model.clone();
                    model["analyses"] = json!({ "a": history });
                    tally.said(&self.what(load, "time_history"), &run(&model), rule, "analyses.a");
                }
                _ => {}
            }
            model["analyses"][format!("nonlinear {name}")] = json!({ "type": "nonlinear", "load": name, "steps": 1 });
        }
        let names: Vec<String> = model["combinations"].as_object().unwrap().keys().cloned().collect();
        let intervals = if specimen.is("beam on soil") { 100 } else { 2 };
        model["analyses"]["linear"] = json!({ "type": "linear", "loads": names, "intervals": intervals });
        model["analyses"]["second_order"] = json!({ "type": "second_order", "loads": names, "intervals": 1 });
        let Some(found) = tally.results(specimen.names[0], &run(&model)) else { return };
        for (load, name) in self.loads.iter().zip(&names) {
            ANALYSES[..4].iter().for_each(|analysis| assert!(tally.rule(&load.names, &[analysis]).is_none()));
            let linear = &found["linear"]["cases"][name];
            self.obeys_statics(load, linear);
            let history = found.get(format!("time_history {name}"));
            let others = [
                ("second_order", Some(&found["second_order"]["cases"][name])),
                ("nonlinear", Some(&found[format!("nonlinear {name}")]["cases"][name])),
                ("time_history", history.map(|own| &own["cases"]["max"])),
            ];
            for (analysis, case) in others.into_iter().filter_map(|(analysis, case)| Some((analysis, case?))) {
                for ((actual, expected), floor) in
                    readings(case).iter().zip(readings(linear)).zip([MOTION, FORCE, FORCE])
                {
                    tally.close(&self.what(load, analysis), actual, &expected, floor);
                }
            }
            if let Some(history) = history {
                // The far beam of a panel takes as much again.
                let total = load.force() * if load.is("panel load") { -2.0 } else { -1.0 };
                let shear = numbers(&history["history"][0]["base_shear"]);
                tally.close(&self.what(load, "base shear"), &shear, total.as_slice(), FORCE);
            }
        }
    }

    fn obeys_statics(&self, load: &Load, case: &Value) {
        let (specimen, what, member) = (self.specimen, self.what(load, "linear"), &case["members"]["E"]);
        let (mut force, mut moment) = (Vector::zeros(), Vector::zeros());
        let mut add = |at: Vector, own: Vector, couple: Vector| {
            force -= specimen.sign * own;
            moment -= specimen.sign * (at.cross(&own) + couple);
        };
        for node in specimen.nodes(|_| true) {
            if let Some(own) = case["reactions"].get(&node).map(numbers) {
                add(specimen.position(&node), Vector::from_row_slice(&own[..3]), Vector::from_row_slice(&own[3..]));
            }
        }
        if specimen.is("beam on soil") {
            for (x, p) in numbers(&member["x"]).windows(2).zip(numbers(&member["pz"]).windows(2)) {
                let (middle, push) = (0.5 * (x[0] + x[1]), 0.5 * (p[0] + p[1]) * (x[1] - x[0]));
                add(Vector::x() * middle, Vector::z() * push, Vector::zeros());
            }
        }
        let [actual, expected] =
            [[force, moment], [load.force(), load.moment()]].map(|own| [own[0].as_slice(), own[1].as_slice()].concat());
        self.tally.close(&what, &actual, &expected, FORCE);
        // Between its ends, a straight prism with one face a kelvin warmer bows by a quarter of what its tip moves.
        let is_prism = !["arc", "steep taper", "beam on soil"].iter().any(|own| specimen.is(own));
        for (name, key) in [("member gradient", "dz"), ("sideways gradient", "dy")] {
            if load.is(name) && is_prism {
                self.tally.near(&what, greatest(&numbers(&member[key])), ALPHA / SIDE * LENGTH * LENGTH / 8.0);
            }
        }
        if load.motion == [0.0; 2] {
            return;
        }
        let is_free = |axis: usize| {
            !specimen.hold.contains(&["ux", "uy", "uz"][axis]) && (axis == 0 || !specimen.is("beam on soil"))
        };
        for (axis, expected) in [0, specimen.normal].into_iter().zip(load.motion).filter(|own| is_free(own.0)) {
            let moved = specimen.sign * number(&case["displacements"]["B"][axis]);
            self.tally.close(&what, &[moved], &[expected], MOTION);
        }
    }

    /// On soft springs it moves as a rigid body, with its own mass and that of the weights on it.
    fn masses(&self) {
        let (Self { specimen, tally, .. }, mut model) = (self, self.cantilever());
        let (axis, shakes) = (specimen.along(), tally.rule(&specimen.names, &["response_spectrum"]).is_none());
        specimen.support(&mut model, specimen.loosened(["ux", "uy", "uz"][axis], Some(ACROSS)));
        if specimen.is("truss bars") || specimen.is("solids") {
            model["supports"]["B"] = json!(["uy", "uz"]);
        }
        model["spectra"]["flat"] = table("periods = [0, 1], accelerations = [1, 1]");
        for load in &self.loads {
            let modal = json!({ "type": "modal", "modes": 1, "mass_from": { id(load): 1 } });
            let direction = ["x", "y", "z"][axis];
            let keys =
                format!("type = 'response_spectrum', spectrum = 'flat', eccentricity = 0, directions = '{direction}'");
            if shakes {
                model["analyses"][format!("response_spectrum_{}", id(load))] = with(modal.clone(), &keys);
            }
            model["analyses"][format!("modal_{}", id(load))] = modal;
        }
        let outcome = run(&model);
        let Some(found) = tally.results(specimen.names[0], &outcome) else { return };
        for (load, analysis) in self.loads.iter().flat_map(|load| ANALYSES[4..6].iter().map(move |own| (load, own))) {
            let (name, what) = (format!("{analysis}_{}", id(load)), self.what(load, analysis));
            let Some(found) = found.get(&name) else { continue };
            let weight = if load.is("self-weight") { 0.0 } else { -load.force().z };
            match tally.rule(&load.names, &[analysis]) {
                Some(rule) => tally.said(&what, &outcome, rule, &name),
                // Whether a pressure is a weight depends on what it acts on.
                None if weight == 0.0
                    && !load.is("self-weight")
                    && !outcome.stderr.contains(&format!("{name}.mass_from")) =>
                {
                    tally.fault(&what, "the load adds no mass, and draws no warning".into())
                }
                None => {}
            }
            let mass = specimen.mass() + weight / GRAVITY;
            tally.near(&what, number(&found["periods"][0]), std::f64::consts::TAU * (mass / ACROSS).sqrt());
            if *analysis == "response_spectrum" {
                tally.near(&what, number(&found["cases"]["combined"]["base_shear"][axis]), mass);
            }
        }
    }

    /// Hinged at its root and on a soft spring at its tip, it topples as a rigid body when the loads take k L² of
    /// stiffness from it. Half of that halves the square of its frequency.
    fn stability(&self) {
        let (Self { specimen, tally, .. }, mut model) = (self, self.cantilever());
        let mut ends = ["A".to_owned(), "B".to_owned()];
        for (end, nodes) in [specimen.root(), specimen.tip()].into_iter().enumerate().filter(|own| own.1.len() > 1) {
            nodes.iter().for_each(|node| _ = model["supports"].as_object_mut().unwrap().remove(node));
            ends[end] = format!("end{end}");
            model["nodes"][&ends[end]] = json!([LENGTH * end as f64, 0, 0]);
            model["rigid_links"][&ends[end]] = json!({ "master": ends[end], "nodes": nodes });
        }
        let [across, hinge] = [["uy", "rz"], ["uz", "ry"]][specimen.normal - 1];
        model["supports"][&ends[0]] = if specimen.bends() { specimen.loosened(hinge, None) } else { "fixed".into() };
        let mut springs = json!({ across: ACROSS, "ux": ALONG });
        if specimen.is("plate") {
            springs = json!({ across: ACROSS });
        }
        let hold: Vec<_> = specimen.hold.iter().filter(|own| **own != across).collect();
        model["supports"][&ends[1]] = json!({ "fix": hold, "springs": springs });
        model["analyses"]["free"] = table("type = 'modal', modes = 1");
        let mut trials = Vec::new();
        for load in &self.loads {
            if load.case.get("displacements").is_some() {
                // The hinge leaves only the other axes to turn about.
                let moved = if load.is("settlement") { "ux" } else { "rx" };
                model["load_cases"][id(load)]["displacements"] = json!({ "node": ends[0], moved: 1e-4 });
            }
            let lever = |(at, force): &(Vector, Vector)| -at.x * force.x - at[specimen.normal] * force[specimen.normal];
            let softening = load.forces.iter().map(lever).sum::<f64>() + ALONG * load.motion[0] * LENGTH;
            // A pressure turns with the body, a plate has no membrane to stress, and a tie is pulled. The heat that
            // would topple a surface first crushes it sideways between the links.
            let is_apart = ["pressure", "liquid"].iter().any(|own| load.is(own))
                || ["plate", "tie"].iter().any(|own| specimen.is(own))
                || (load.is("area temperature") && specimen.is("surfaces"));
            let topples = softening > 1e-6 && !is_apart;
            let size = if topples { 0.5 * ACROSS * LENGTH * LENGTH / softening } else { 1.0 };
            let names = [size, 2.0 * size].map(|factor| self.times(&mut model, load, factor));
            model["analyses"][&names[0]] = json!({ "type": "buckling", "load": names[0], "results": "displacements" });
            model["analyses"][&names[1]] = match topples {
                true => json!({ "type": "modal", "modes": 1, "prestress": names[0] }),
                false => json!({ "type": "buckling", "load": names[1], "results": "displacements" }),
            };
            trials.push((load, topples, names));
        }
        let Some(found) = tally.results(specimen.names[0], &run(&model)) else { return };
        for (load, topples, [first, second]) in trials {
            let (what, factors) =
                (self.what(load, "buckling"), |name: &str| found[name].get("factors").map_or(Vec::new(), numbers));
            if topples {
                tally.close(&what, &factors(&first), &[2.0], 0.0);
                let ratio = number(&found[&second]["frequencies"][0]) / number(&found["free"]["frequencies"][0]);
                tally.near(&self.what(load, "prestress"), ratio * ratio, 0.5);
            } else {
                tally.close(
                    &what,
                    &factors(&first),
                    &factors(&second).iter().map(|own| 2.0 * own).collect::<Vec<_>>(),
                    0.0,
                );
            }
        }
    }
}
