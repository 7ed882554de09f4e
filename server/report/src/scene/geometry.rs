//! Where members, shells and supports lie. Places are taken from the centre, so that single precision is enough.

use super::checks::Table;
use super::{floats, integers};
use dovela_model::{Freedoms, Member, Model, Vector};
use dovela_proto::v1::Mesh;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The widest angle between the points of an arc.
const STEP: f64 = std::f64::consts::PI / 36.0;
const TETRAHEDRON: [&[usize]; 4] = [&[0, 2, 1], &[0, 1, 3], &[1, 2, 3], &[2, 0, 3]];
const HEXAHEDRON: [&[usize]; 6] =
    [&[0, 3, 2, 1], &[4, 5, 6, 7], &[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7]];

pub fn centre(model: &Model) -> Vector {
    let places = || model.nodes.iter().map(|node| node.position);
    (places().reduce(|a, b| a.inf(&b)).unwrap_or_default() + places().reduce(|a, b| a.sup(&b)).unwrap_or_default())
        / 2.0
}

pub fn intervals(member: &Member) -> usize {
    (member.axis.curvature.norm() * member.axis.length / STEP).ceil().max(1.0) as usize
}

pub fn members(model: &Model, centre: Vector, texts: &mut Table<String>) -> Value {
    let frames = model.members.iter().flat_map(|member| {
        (0..=intervals(member)).flat_map(move |i| {
            let x = member.axis.length * i as f64 / intervals(member) as f64;
            let axes = member.axis.axes_at(x);
            [member.axis.point_at(x) - centre, axes * Vector::y(), axes * Vector::z()].map(<[f64; 3]>::from)
        })
    });
    let sections = model.members.iter().map(|member| &model.sections[member.sections[0]].elastic);
    let mut about = |member: &Member| {
        let sections: Vec<&str> = member.sections.iter().map(|&own| model.section_ids[own].as_str()).collect();
        let material = model.material_records[member.material].optional_text("name").unwrap_or_default();
        texts.index(format!(
            "{} · {material} · {}",
            sections.join(" – "),
            crate::html::quantity(member.axis.length, "m")
        ))
    };
    let mut lengths: Vec<f64> = model.members.iter().map(|member| member.axis.length).collect();
    lengths.sort_by(f64::total_cmp);
    json!({
        "ids": model.members.iter().map(|member| &member.id).collect::<Vec<_>>(),
        "about": model.members.iter().map(&mut about).collect::<Vec<_>>(),
        "counts": integers(model.members.iter().map(|member| intervals(member) + 1)),
        "frames": floats(frames.flatten()),
        "sizes": floats(sections.flat_map(|section| [section.b, section.h])),
        // A structure drawn in short pieces still needs lines and diagrams that can be seen.
        "usual": lengths.get(lengths.len() / 2).map_or(model.size(), |median| median.max(model.size() / 25.0)),
    })
}

/// The vertices are the nodes of each region in turn, as in its results.
pub fn shells(mesh: &Mesh, centre: Vector) -> Value {
    let positions: HashMap<&str, &[f64]> = mesh.nodes.iter().map(|node| (&*node.id, &node.position[..])).collect();
    let (mut triangles, mut sides, mut first) = (Vec::new(), BTreeSet::new(), 0);
    for region in &mesh.regions {
        // A face that two solids share is not seen.
        let mut faces: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
        for cell in region.cells() {
            let patterns: &[&[usize]] = match (region.solid, cell.len()) {
                (false, 3) => &[&[0, 1, 2]],
                (false, _) => &[&[0, 1, 2, 3]],
                (true, 8) => &HEXAHEDRON,
                (true, _) => &TETRAHEDRON,
            };
            for pattern in patterns {
                let face: Vec<usize> = pattern.iter().map(|&corner| first + cell[corner] as usize).collect();
                let mut key = face.clone();
                key.sort_unstable();
                if !region.solid || faces.remove(&key).is_none() {
                    faces.insert(key, face);
                }
            }
        }
        for face in faces.values() {
            triangles.extend(face[1..].windows(2).flat_map(|pair| [face[0], pair[0], pair[1]]));
            sides.extend(face.iter().zip(face.iter().cycle().skip(1)).map(|(&a, &b)| [a.min(b), a.max(b)]));
        }
        first += region.nodes.len();
    }
    let nodes = mesh.regions.iter().flat_map(|region| &region.nodes);
    json!({
        "ids": mesh.regions.iter().map(|region| &region.region).collect::<Vec<_>>(),
        "vertices": floats(nodes.flat_map(|node| [0, 1, 2].map(|k| positions[node.as_str()][k] - centre[k]))),
        "regions": integers(mesh.regions.iter().enumerate().flat_map(|(i, own)| std::iter::repeat_n(i, own.nodes.len()))),
        "triangles": integers(triangles),
        "sides": integers(sides.into_iter().flatten()),
    })
}

/// Each place is followed by 0 if it is fixed, 1 if it is free to turn or slide, and 2 if it has only springs.
pub fn supports(model: &Model, centre: Vector) -> Value {
    let whole = model.plane.mobile().0 & !Freedoms::WARPING.0;
    let places = model.supports.iter().flat_map(|support| {
        let at = model.nodes[support.node].position - centre;
        let kind = match support.fixed.0 & whole {
            held if held == whole => 0.0,
            0 => 2.0,
            _ => 1.0,
        };
        [at.x, at.y, at.z, kind]
    });
    let ids: Vec<_> = model.supports.iter().map(|support| &model.nodes[support.node].id).collect();
    json!({ "ids": ids, "places": floats(places) })
}
