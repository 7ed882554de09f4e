//! One square prism along X, made of each kind of element in turn, and fixed at x = 0.

use super::{merge, with};
use crate::support::{numbers, table};
use nalgebra::{Vector3, vector};
use serde_json::{Value, json};

pub type Vector = Vector3<f64>;

pub const LENGTH: f64 = 2.0;
pub const SIDE: f64 = 0.2;
pub const DENSITY: f64 = 8000.0;
pub const ALPHA: f64 = 1e-5;
/// With no Poisson's ratio, every element is exact in tension, and all but the linear tetrahedron in pure bending.
pub const E: f64 = 210e9;
const EA: f64 = E * SIDE * SIDE;
const EI: f64 = EA * SIDE * SIDE / 12.0;
/// Flexibilities of the tip: to a force along the prism, to one across it, and to a moment.
const STRETCH: f64 = LENGTH / EA;
pub const BEND: f64 = LENGTH * LENGTH * LENGTH / (3.0 * EI);
const TURN: f64 = LENGTH / EI;
/// The torsion and warping constants of the `warping_beam`, in SI.
pub const TORSION: f64 = 1e-4;
/// The arc lies in plan, and spans twice this angle.
const HALF_ARC: f64 = 0.6;
const RIGID: [&str; 6] = ["ux", "uy", "uz", "rx", "ry", "rz"];

/// A force along an axis, on a rigid arm from the tip, and how far a unit of it moves.
#[derive(Clone, Copy)]
pub struct Probe {
    pub axis: usize,
    pub arm: [f64; 3],
    pub flexibility: f64,
}

#[derive(Clone)]
pub struct Specimen {
    pub names: Vec<&'static str>,
    /// Its first element is `E`, and `B` is a node of its tip.
    pub model: Value,
    /// The list of a load case that loads it.
    pub list: &'static str,
    /// The freedoms of the tip in which it has no stiffness.
    pub hold: &'static [&'static str],
    pub probe: Probe,
    /// The axis square to a shell.
    pub normal: usize,
    /// -1 if it carries only tension, so that loads must be reversed.
    pub sign: f64,
}

pub fn probe(axis: usize, flexibility: f64) -> Probe {
    Probe { axis, arm: [0.0; 3], flexibility }
}

/// The midpoints of many equal steps from 0 to 1, each with its width.
pub fn steps() -> impl Iterator<Item = (f64, f64)> {
    (0..200).map(|i| ((f64::from(i) + 0.5) / 200.0, 1.0 / 200.0))
}

impl Specimen {
    pub fn is(&self, name: &str) -> bool {
        self.names.contains(&name)
    }

    pub fn collection(&self) -> String {
        format!("{}s", self.list)
    }

    pub fn position(&self, node: &str) -> Vector {
        Vector::from_vec(numbers(&self.model["nodes"][node]))
    }

    /// Those of the prism for whose position something holds. `M` is a master, and none of them.
    pub fn nodes(&self, test: impl Fn(Vector) -> bool) -> Vec<String> {
        let all = self.model["nodes"].as_object().unwrap().keys();
        all.filter(|node| *node != "M" && test(self.position(node))).cloned().collect()
    }

    pub fn root(&self) -> Vec<String> {
        self.nodes(|at| at.x == 0.0)
    }

    pub fn tip(&self) -> Vec<String> {
        self.nodes(|at| at.x == LENGTH)
    }

    /// The axis along which it carries a force whatever holds its root.
    pub fn along(&self) -> usize {
        if self.is("plate") { 2 } else { 0 }
    }

    pub fn bends(&self) -> bool {
        !self.hold.contains(&"uz")
    }

    pub fn length(&self) -> f64 {
        if self.is("arc") { LENGTH * HALF_ARC / HALF_ARC.sin() } else { LENGTH }
    }

    /// The point and the direction of its axis at a share of its length.
    pub fn axis_at(&self, share: f64) -> (Vector, Vector) {
        if !self.is("arc") {
            return (Vector::x() * LENGTH * share, Vector::x());
        }
        let (radius, (sin, cos)) = (0.5 * LENGTH / HALF_ARC.sin(), (HALF_ARC * (2.0 * share - 1.0)).sin_cos());
        (vector![0.5 * LENGTH + radius * sin, radius * (cos - HALF_ARC.cos()), 0.0], vector![cos, -sin, 0.0])
    }

    pub fn area_at(&self, share: f64) -> f64 {
        let width = |key: &str| self.model["sections"][key]["b"].as_f64();
        let start = width("s").unwrap();
        SIDE * (start + share * (width("t").unwrap_or(start) - start))
    }

    pub fn mass(&self) -> f64 {
        DENSITY * self.area_at(0.5) * self.length()
    }

    /// What holds a node of the root, while it leaves the section free to expand and to curl.
    pub fn clamp(&self, node: &str) -> Vec<&'static str> {
        let (root, at) = (self.root(), self.position(node));
        let is_free = |freedom: usize| match freedom {
            1 | 2 => root.iter().any(|other| self.position(other)[freedom] < at[freedom]),
            3 => root.len() > 1,
            _ => false,
        };
        (0..6).filter(|&own| !is_free(own) || self.hold.contains(&RIGID[own])).map(|own| RIGID[own]).collect()
    }

    /// Gives each node of the root this support.
    pub fn support(&self, model: &mut Value, support: Value) {
        self.root().into_iter().for_each(|node| model["supports"][node] = support.clone());
    }

    /// Leaves the root free in one freedom, but for springs of this stiffness in all.
    pub fn loosened(&self, freedom: &str, stiffness: Option<f64>) -> Value {
        let mut support = json!({ "fix": RIGID.iter().filter(|own| **own != freedom).collect::<Vec<_>>() });
        stiffness.into_iter().for_each(|all| support["springs"][freedom] = (all / self.root().len() as f64).into());
        support
    }

    /// Sets keys of each of its members, elements or surfaces.
    pub fn set(&self, model: &mut Value, keys: &str) {
        model[self.collection()].as_object_mut().unwrap().values_mut().for_each(|own| merge(own, table(keys)));
    }

    fn and(mut self, names: &[&'static str], keys: &str, more: &str) -> Self {
        let mut model = with(self.model.clone(), more);
        self.set(&mut model, keys);
        self.names.splice(..0, names.iter().copied());
        Self { model, ..self }
    }

    fn probed(self, axis: usize, arm: [f64; 3], flexibility: f64) -> Self {
        Self { probe: Probe { axis, arm, flexibility }, ..self }
    }

    fn holding(self, hold: &'static [&'static str]) -> Self {
        Self { hold, ..self }
    }
}

fn prism(group: &'static str, list: &'static str, parts: Value) -> Specimen {
    let mut model = json!({ "materials": { "m": { "e": E, "nu": 0, "density": DENSITY, "alpha": ALPHA } } });
    merge(&mut model, json!({ "sections": { "s": { "type": "rectangle", "h": SIDE, "b": SIDE } } }));
    merge(&mut model, parts);
    // The arm makes it bend as it stretches.
    let probe = Probe { axis: 0, arm: [0.0, 0.0, 1.0], flexibility: STRETCH + TURN };
    Specimen { names: vec![group], model, list, hold: &[], probe, normal: 2, sign: 1.0 }
}

/// `beam`, `warping_beam`, `fibre_beam` and `truss`.
pub fn member_types() -> [Specimen; 4] {
    let parts =
        "nodes = { A = [0, 0, 0], B = [2, 0, 0] }, members.E = { nodes = ['A', 'B'], section = 's', material = 'm' }";
    let member = || Specimen { probe: probe(2, BEND), ..prism("members", "member", table(parts)) };
    // Without a memory its section is integrated exactly, and not by a grid.
    let steel = "materials.m = { steel = 'S355', fy = 355e6, unloading = false }";
    let truss = member().and(&["truss bar", "truss bars"], "type = 'truss'", "");
    [
        member().and(&["beam"], "", ""),
        member().and(&["warping beam"], "type = 'warping_beam'", ""),
        member().and(&["fibre beam"], "type = 'fibre_beam'", steel),
        truss.holding(&["uy", "uz"]).probed(0, [0.0; 3], STRETCH),
    ]
}

fn tapered(member: Specimen, name: &'static str, [start, end]: [f64; 2]) -> Specimen {
    let sections = format!("sections.s.b = {start}, sections.t = {{ type = 'rectangle', h = {SIDE}, b = {end} }}");
    let flexibility = STRETCH * SIDE * (start / end).ln() / (start - end);
    member.and(&[name], "section_end = 't'", &sections).probed(0, [0.0; 3], flexibility)
}

/// A member with each feature that changes how it is worked out.
pub fn features(member: &Specimen) -> [Specimen; 7] {
    let and = |name, keys: &str, more: &str| member.clone().and(&[name], keys, more);
    let arc = and("arc", &format!("through = [1, {}, 0]", (0.5 * HALF_ARC).tan()), "");
    let spread = steps().map(|(share, step)| {
        let (at, along) = arc.axis_at(share);
        step * arc.length() * (at.y.powi(2) / EI + along.x.powi(2) / EA)
    });
    let spread = spread.sum();
    let arms = "offset_start = [0, 0.3, 0], offset_end = [0, 0.3, 0]";
    let offset = and("offsets", arms, "nodes = { A = [0, -0.3, 0], B = [2, -0.3, 0] }");
    [
        // Cowper's shear area of a rectangle is 5/6 of the whole when Poisson's ratio is zero.
        and("shear deformation", "shear_deformation = true", "").probed(2, [0.0; 3], BEND + 2.4 * STRETCH),
        tapered(member.clone(), "gentle taper", [0.21, 0.19]),
        tapered(member.clone(), "steep taper", [0.25, 0.15]),
        arc.probed(0, [0.0; 3], spread),
        and("hinge", "release_end = 'ry'", "").holding(&["ry"]),
        and("semi-rigid joint", "springs_start.ry = 1e8", "").probed(2, [0.0; 3], BEND + LENGTH * LENGTH / 1e8),
        match member.bends() {
            true => offset.probed(0, [0.0; 3], STRETCH + 0.09 * TURN),
            false => offset.holding(&["uy", "uz", "rx", "ry", "rz"]),
        },
    ]
}

fn shell(cells: &[&str]) -> Specimen {
    let mut parts = table("nodes = { A = [0, -0.1, 0], B = [2, -0.1, 0], C = [2, 0.1, 0], D = [0, 0.1, 0] }");
    for (id, cell) in ["E", "F"].into_iter().zip(cells) {
        let nodes: Vec<String> = cell.chars().map(String::from).collect();
        parts["elements"][id] = json!({ "nodes": nodes, "material": "m", "thickness": SIDE });
    }
    if cells.is_empty() {
        let surface = json!({ "outline": ["A", "B", "C", "D"], "material": "m", "thickness": SIDE, "mesh_size": 0.5 });
        parts["surfaces"]["E"] = surface;
        return prism("surfaces", "surface", parts);
    }
    prism("shells", "element", parts)
}

fn solid(cells: &[&str], has_mid_nodes: bool) -> Specimen {
    let mut parts = json!({});
    let corner = |name: char| -> Vector {
        let [x, y] =
            [[0.0, -0.1], [2.0, -0.1], [2.0, 0.1], [0.0, 0.1]][name.to_ascii_uppercase() as usize - 'A' as usize];
        vector![x, y, if name.is_lowercase() { 0.1 } else { -0.1 }]
    };
    for (id, cell) in ["E", "F", "G", "H", "I", "J"].into_iter().zip(cells) {
        let corners: Vec<char> = cell.chars().collect();
        let edges = [[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]].into_iter().filter(|_| has_mid_nodes);
        let add = |ends: [usize; 2]| {
            let [a, b] = ends.map(|end| corners[end]);
            let name = if a == b { a.to_string() } else { format!("{}{}", a.min(b), a.max(b)) };
            parts["nodes"][&name] = json!(((corner(a) + corner(b)) / 2.0).as_slice());
            name
        };
        let nodes: Vec<String> = (0..corners.len()).map(|i| [i, i]).chain(edges).map(add).collect();
        parts["elements"][id] = json!({ "type": "solid", "nodes": nodes, "material": "m" });
    }
    prism("solids", "element", parts)
}

pub fn all() -> Vec<Specimen> {
    let [beam, warping, fibre, truss] = member_types();
    let general = format!(
        "sections.s = {{ type = 'general', a = 0.04, iy = {0}, iz = {0}, it = {TORSION}, iw = {TORSION} }}",
        EI / E
    );
    let tied = |name, key: &str| {
        let more = format!("nodes.M = [2, 1, 0], {key}.k = {{ master = 'M', nodes = 'B' }}");
        beam.clone().and(&[name], "", &more).probed(0, [0.0, 1.0, 0.0], STRETCH + TURN)
    };
    // Hetényi's beam on elastic soil, fixed at one end and loaded at the other.
    let (soil, beta) = (1e7, (1e7 / (4.0 * EI)).powf(0.25));
    let x = beta * LENGTH;
    let bedded = beta / soil * ((2.0 * x).sinh() - (2.0 * x).sin()) / (x.cosh().powi(2) + x.cos().powi(2));
    let (quad, tetrahedra) = (shell(&["ABCD"]), ["ABCc", "ACDc", "ADdc", "Adac", "Aabc", "AbBc"]);
    let upright = "nodes = { A = [0, 0, 0.1], B = [2, 0, 0.1], C = [2, 0, -0.1], D = [0, 0, -0.1] }";
    let plate = quad.clone().and(&["plate"], "behaviour = 'plate'", "").holding(&["ux", "uy", "rz"]);
    let membrane = quad.clone().and(&["membrane"], "behaviour = 'membrane'", "").holding(&["uz", "rx", "ry"]);
    let mut all = features(&beam).to_vec();
    all.retain(|own| !own.is("gentle taper"));
    all.extend([
        beam.clone().and(&["beam on soil"], &format!("soil_z = {soil}"), "").probed(2, [0.0; 3], bedded),
        tied("rigid link", "rigid_links"),
        tied("diaphragm", "diaphragms"),
        beam,
        warping.and(&[], "", &general).probed(2, [0.0, 1.0, 0.0], BEND + LENGTH / (0.5 * E * TORSION)),
        fibre,
        Specimen { sign: -1.0, ..truss.clone().and(&["tie"], "tension_only = true", "") },
        truss.clone().and(&["strut"], "compression_only = true", ""),
        truss,
        quad.clone().and(&["quadrilateral"], "", ""),
        quad.and(&["thin shell"], "shear_deformation = false", ""),
        shell(&["ABC", "ACD"]).and(&["triangle"], "", ""),
        // On so long an arm, the force is all but a moment.
        plate.probed(2, [50.0, 0.0, 0.0], BEND + 50.0 * 52.0 * TURN),
        membrane.probed(0, [0.0; 3], STRETCH),
        shell(&[]).and(&["slab"], "", ""),
        Specimen { normal: 1, ..shell(&[]).and(&["wall"], "", upright).probed(0, [0.0, 1.0, 0.0], STRETCH + TURN) },
        solid(&["ABCDabcd"], false).and(&["hexahedron"], "", ""),
        solid(&tetrahedra, false).and(&["linear tetrahedron"], "", "").probed(0, [0.0; 3], STRETCH),
        solid(&tetrahedra, true).and(&["quadratic tetrahedron"], "", ""),
    ]);
    all
}
