//! Each kind of load, with the forces that it stands for. Those along X compress.

use super::specimens::{ALPHA, DENSITY, LENGTH, SIDE, Specimen, Vector, steps};
use crate::support::table;
use nalgebra::vector;
use serde_json::{Value, json};

pub const GRAVITY: f64 = 9.80665;

#[derive(Default)]
pub struct Load {
    pub names: Vec<&'static str>,
    pub case: Value,
    /// What else the model needs for it.
    pub more: &'static str,
    /// Each with the point where it acts.
    pub forces: Vec<(Vector, Vector)>,
    pub couple: Vector,
    /// How far it moves a free tip along X and along the normal, without any force.
    pub motion: [f64; 2],
}

impl Load {
    pub fn is(&self, name: &str) -> bool {
        self.names.contains(&name)
    }

    pub fn force(&self) -> Vector {
        self.forces.iter().map(|own| own.1).sum()
    }

    pub fn moment(&self) -> Vector {
        self.forces.iter().map(|(at, force)| at.cross(force)).sum::<Vector>() + self.couple
    }

    fn of(self, forces: Vec<(Vector, Vector)>) -> Self {
        Self { forces, ..self }
    }

    fn turning(self, couple: Vector) -> Self {
        Self { couple, ..self }
    }

    fn moving(self, motion: [f64; 2]) -> Self {
        Self { motion, ..self }
    }
}

fn load(name: &'static str, case: &str) -> Load {
    Load { names: vec![name], case: table(case), ..Load::default() }
}

/// Entries of one list, on all that a specimen is made of. `XZ` stands for one along X and one along Z.
fn listed(specimen: &Specimen, [name, group, list]: [&'static str; 3], keys: &str) -> Load {
    let ids: Vec<&String> = specimen.model[specimen.collection()].as_object().unwrap().keys().collect();
    let entry = |direction: &&str| {
        let mut entry = table(&keys.replace("XZ", &format!("direction = '{direction}'")));
        if list != "line" {
            entry[list] = json!(ids);
        }
        entry
    };
    let entries: Vec<Value> = ["x", "z"][..1 + usize::from(keys.contains("XZ"))].iter().map(entry).collect();
    Load { names: vec![name, group], case: json!({ list: entries }), ..Load::default() }
}

const XZ: Vector = vector![-1.0, 0.0, -1.0];

/// A force per length between two distances along the axis, from its share of the way and the axis's direction.
fn spread(specimen: &Specimen, [from, to]: [f64; 2], q: impl Fn(f64, Vector) -> Vector) -> Vec<(Vector, Vector)> {
    let piece = |(share, step): (f64, f64)| {
        let (at, along) = specimen.axis_at((from + share * (to - from)) / specimen.length());
        (at, q(share, along) * step * (to - from))
    };
    steps().map(piece).collect()
}

fn shifted(forces: Vec<(Vector, Vector)>, by: Vector) -> Vec<(Vector, Vector)> {
    forces.into_iter().map(|(at, force)| (at + by, force)).collect()
}

fn on_members(specimen: &Specimen) -> Vec<Load> {
    let (length, edge) = (specimen.length(), specimen.position("A"));
    let on = |name, keys| listed(specimen, [name, "member loads", "member"], keys);
    let all_along = |q: &dyn Fn(Vector) -> Vector| spread(specimen, [0.0, length], |_, along| q(along));
    let rise = -0.5 * ALPHA / SIDE * LENGTH * LENGTH;
    let panel = "nodes = { X = [0, 1, 0], Y = [2, 1, 0] }, supports = { X = 'fixed', Y = 'fixed' }, \
                 materials.light = { e = 210e9, density = 0 }, sections.g = { type = 'circle', d = 0.3 }, \
                 members.far = { nodes = ['X', 'Y'], section = 'g', material = 'light' }, \
                 panels.p = { outline = ['A', 'B', 'Y', 'X'], span = [0, 1, 0], members = ['E', 'far'] }";
    // With no member to list, the panel is left to find its beams.
    let panel = if specimen.list == "member" {
        panel
    } else {
        "panels.p = { outline = [[0, 0, 0], [2, 0, 0], [2, 1, 0]], span = [0, 1, 0] }"
    };
    vec![
        on("uniform force", "q = -500, XZ").of(all_along(&|_| 500.0 * XZ)),
        on("partial varying force", "q = -500, q_end = -1500, from = 0.5, to = 1.5, XZ").of(spread(
            specimen,
            [0.5, 1.5],
            |share, _| (500.0 + 1000.0 * share) * XZ,
        )),
        on("projected force", "q = -500, direction = 'y', projected = true")
            .of(all_along(&|along| -500.0 * along.x * Vector::y())),
        on("local force", "q = -500, direction = 'local_x'").of(all_along(&|along| -500.0 * along)),
        on("eccentric force", "q = -500, direction = 'x', offset_z = 0.1")
            .of(shifted(all_along(&|_| -500.0 * Vector::x()), 0.1 * Vector::z())),
        on("point force", "p = -1000, at = 0.5, XZ").of(vec![(specimen.axis_at(0.5 / length).0, 1000.0 * XZ)]),
        on("point couple", "m = 1000, at = 0.5, direction = 'y'").turning(1000.0 * Vector::y()),
        on("spread couple", "t = 200, t_end = 800, direction = 'y'").turning(500.0 * length * Vector::y()),
        on("torque", "t = 500, direction = 'x'").turning(500.0 * length * Vector::x()),
        on("member temperature", "temperature = 1").moving([ALPHA * LENGTH, 0.0]),
        on("member gradient", "temperature_z = 1").moving([0.0, rise]),
        on("sideways gradient", "temperature_y = 1"),
        Load { more: panel, ..load("panel load", "panel = { panel = 'p', direction = 'z', q = -1000 }") }
            .of(shifted(all_along(&|_| -500.0 * (1.0 - edge.y) * Vector::z()), edge)),
    ]
}

/// `list` is `element` or `surface`.
fn on_areas(specimen: &Specimen, list: &'static str) -> Vec<Load> {
    let (normal, is_solid) = (Vector::ith(specimen.normal, 1.0), specimen.is("solids"));
    let across = Vector::ith(3 - specimen.normal, 1.0);
    // Two Gauss points across the width are exact for a pressure that is linear.
    let over = |from: f64, lift: f64, q: &dyn Fn(f64) -> Vector| -> Vec<_> {
        let strip = |side: f64| {
            let by = across * side * SIDE / 12.0_f64.sqrt() + normal * lift;
            shifted(spread(specimen, [from, LENGTH], |_, _| q(by.z) * 0.5 * SIDE), by)
        };
        [strip(-1.0), strip(1.0)].concat()
    };
    // On the wall, whose z is Y, x runs the other way.
    let local_x = Vector::x() * if specimen.is("wall") { -1.0 } else { 1.0 };
    let top = if is_solid { 0.5 * SIDE } else { 0.0 };
    let (face, side) = if is_solid { (", face = ['a', 'b', 'c', 'd']", "") } else { ("", ", side = 'top'") };
    let group = if list == "element" { "element loads" } else { "surface loads" };
    let on = |name, keys: &str| listed(specimen, [name, group, list], keys);
    let mut all = vec![
        on("area force", &format!("q = -2500, XZ{face}")).of(over(0.0, top, &|_| 2500.0 * XZ)),
        on(
            "projected area force",
            &format!("q = -2500, direction = '{}', projected = true{face}", ["y", "z"][specimen.normal - 1]),
        )
        .of(over(0.0, top, &|_| -2500.0 * normal)),
        on("local area force", &format!("q = -2500, direction = 'local_x'{face}"))
            .of(over(0.0, 0.0, &|_| -2500.0 * local_x)),
        on("pressure", &format!("pressure = 2500{face}{side}")).of(over(0.0, top, &|_| -2500.0 * normal)),
        on("liquid", &format!("unit_weight = 1e4, level = 0.3{face}{side}"))
            .of(over(0.0, top, &|z| -1e4 * (0.3 - z) * normal)),
        on("body force", "body = -1e4, XZ").of(over(0.0, 0.0, &|_| 1e4 * SIDE * XZ)),
        on("area temperature", "temperature = 1").moving([ALPHA * LENGTH, 0.0]),
        // Curving both ways stretches a shell as the square of this, so it is kept small.
        on("area gradient", "temperature_z = 0.1").moving([0.0, -0.05 * ALPHA / SIDE * LENGTH * LENGTH]),
    ];
    if list == "surface" {
        let corners = [(1.0, -0.1), (2.0, -0.1), (2.0, 0.1), (1.0, 0.1)].map(|(x, t)| Vector::x() * x + across * t);
        let patch = format!("q = -5000, XZ, outline = {:?}", corners.map(<[f64; 3]>::from));
        let soil = "soils.g.layers = { thickness = 10, unit_weight = 2e4, friction_angle = '30 deg' }";
        // At rest, 1 - sin 30° of the weight above.
        let earth = on("earth", "earth = { level = 0.3, state = 'at_rest' }, side = 'top'");
        all.push(Load { more: soil, ..earth }.of(over(0.0, 0.0, &|z| -1e4 * (0.3 - z) * normal)));
        all.push(on("patch", &patch).of(over(1.0, 0.0, &|_| 5000.0 * XZ)));
    }
    all
}

fn on_lines(specimen: &Specimen) -> Vec<Load> {
    let (edge, on) = (specimen.position("A"), |name, keys| listed(specimen, [name, "line loads", "line"], keys));
    vec![
        on("line force", "line = ['A', 'B'], q = -200, q_end = -800, XZ")
            .of(shifted(spread(specimen, [0.0, LENGTH], |share, _| (200.0 + 600.0 * share) * XZ), edge)),
        on("line couple", "line = ['A', 'B'], t = 500, direction = 'y'").turning(1000.0 * Vector::y()),
        on("force on a line", "line = ['A', 'B'], p = -1000, at = 1, XZ").of(vec![(edge + Vector::x(), 1000.0 * XZ)]),
    ]
}

pub fn all(specimen: &Specimen) -> Vec<Load> {
    let (length, root) = (specimen.length(), specimen.root());
    let mass = |along: Vector| spread(specimen, [0.0, length], |share, _| along * DENSITY * specimen.area_at(share));
    let across = ["uy", "uz"][specimen.normal - 1];
    let bearing: Vec<_> = root.iter().filter(|node| specimen.clamp(node).contains(&across)).collect();
    let settlement =
        format!("displacements = [{{ node = {root:?}, ux = 1e-4 }}, {{ node = {bearing:?}, {across} = -2e-4 }}]");
    let floor = specimen.position("A").z.abs();
    // With q = 3.75 the design spectrum of EN 1998-1 3.2.2.5 is level at 2/3 ag S, and on rock S is 1.
    let lateral = format!(
        "lateral = {{ spectrum = 'site', direction = 'y', eccentricity = 0, levels = [-1, {floor}], structure_type = 'steel_frame' }}"
    );
    let site = "spectra.site = { code = 'ec8', agr_g = 0.15, ground_type = 'A', q = 3.75 }, \
                nodes.base = [0, 0, -1], supports.base = 'pinned'";
    let mut all = vec![
        load("nodal force", "nodal = { node = 'B', fx = -1000, fz = -500 }")
            .of(vec![(specimen.position("B"), vector![-1000.0, 0.0, -500.0])]),
        load("nodal moment", "nodal = { node = 'B', my = 1000 }").turning(1000.0 * Vector::y()),
        load("self-weight", "self_weight = true").of(mass(-GRAVITY * Vector::z())),
        load("settlement", &settlement).moving([1e-4, -2e-4]),
        load(
            "imposed rotation",
            &format!("displacements = {{ node = {root:?}, {} }}", ["rz = -1e-4", "ry = 1e-4"][specimen.normal - 1]),
        )
        .moving([0.0, -1e-4 * LENGTH]),
        Load { more: site, ..load("equivalent forces", &lateral) }.of(mass(0.1 * GRAVITY * Vector::y())),
    ];
    all.extend(on_members(specimen).into_iter().chain(on_lines(specimen)));
    // A kind that both lists have comes from the specimen's own.
    let [own, other] = if specimen.list == "surface" { ["surface", "element"] } else { ["element", "surface"] };
    all.extend(on_areas(specimen, own));
    for load in on_areas(specimen, other) {
        if !all.iter().any(|known| known.is(load.names[0])) {
            all.push(load);
        }
    }
    all
}
