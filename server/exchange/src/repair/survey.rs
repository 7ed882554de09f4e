//! What the repaired model has, what it lacks, and what looks wrong in it.

use super::{ends, places, vector};
use crate::{Draft, Kind};
use dovela_model::Vector;
use dovela_model::units::compact;
use dovela_proto::v1;
use std::collections::HashMap;

/// The sizes of a usual structure, in metres.
const SIZES: [f64; 2] = [0.5, 2000.0];
/// The median length of its members.
const LENGTHS: [f64; 2] = [0.05, 100.0];

pub fn all(draft: &mut Draft) {
    size(draft);
    parts(draft);
    gaps(draft);
}

fn size(draft: &mut Draft) {
    let (model, places) = (&draft.model, places(&draft.model));
    let drawn =
        model.surfaces.iter().flat_map(|own| &own.outline).filter(|own| !own.at.is_empty()).map(|own| vector(&own.at));
    let centroids = model.members.iter().filter_map(|own| {
        let [start, end] = ends(own, &places)?;
        let middle = if own.through.is_empty() { start } else { vector(&own.through) };
        Some([start + vector(&own.offset_start), middle, end + vector(&own.offset_end)])
    });
    let points = places.values().copied().chain(drawn).chain(centroids.flatten());
    let extent = |pick: fn(&Vector, &Vector) -> Vector| points.clone().reduce(|a, b| pick(&a, &b)).unwrap_or_default();
    let sides = extent(Vector::sup) - extent(Vector::inf);
    let mut lengths: Vec<f64> =
        model.members.iter().filter_map(|own| ends(own, &places)).map(|[a, b]| (b - a).norm()).collect();
    lengths.sort_by(f64::total_cmp);
    let is_odd = |value: f64, [least, most]: [f64; 2]| value > 0.0 && !(least..=most).contains(&value);
    let shown = sides.iter().map(|side| compact((side * 1e3).round() / 1e3)).collect::<Vec<_>>().join(" × ");
    let counts = [
        (model.nodes.len(), "nodes"),
        (model.members.len(), "members"),
        (model.surfaces.len(), "surfaces"),
        (model.elements.len(), "elements"),
        (model.supports.len() + model.line_supports.len(), "supports"),
        (model.load_cases.len(), "load cases"),
        (model.combinations.len(), "combinations"),
    ];
    let counts: Vec<String> =
        counts.iter().filter(|own| own.0 > 0).map(|(count, noun)| format!("{noun} {count}")).collect();
    draft.note(Kind::Read, format!("in all, within {shown} m: {}", counts.join(", ")), "");
    if is_odd(sides.max(), SIZES) || lengths.get(lengths.len() / 2).is_some_and(|&median| is_odd(median, LENGTHS)) {
        draft.note(
            Kind::Doubtful,
            format!("the structure measures {shown} m; if its unit is wrong, give `--length-unit`"),
            "",
        );
    }
}

/// Surfaces and floors join whatever touches them, which only meshing finds.
fn parts(draft: &mut Draft) {
    let model = &draft.model;
    if !model.surfaces.is_empty() || !model.diaphragms.is_empty() {
        return;
    }
    let index: HashMap<&String, usize> = model.nodes.iter().enumerate().map(|(i, own)| (&own.id, i)).collect();
    let mut parents: Vec<usize> = (0..model.nodes.len()).collect();
    let root = |parents: &mut Vec<usize>, mut node: usize| {
        while parents[node] != node {
            (parents[node], node) = (parents[parents[node]], parents[node]);
        }
        node
    };
    let bodies = || {
        model
            .members
            .iter()
            .map(|own| (&own.id, &own.nodes))
            .chain(model.elements.iter().map(|own| (&own.id, &own.nodes)))
    };
    let pairs = bodies().flat_map(|(_, nodes)| nodes.iter().zip(nodes.iter().skip(1)));
    for (a, b) in
        pairs.chain(model.rigid_links.iter().flat_map(|link| link.nodes.iter().map(|node| (&link.master, node))))
    {
        if let Some((&a, &b)) = index.get(a).zip(index.get(b)) {
            let [a, b] = [a, b].map(|node| root(&mut parents, node));
            parents[a.max(b)] = a.min(b);
        }
    }
    let mut firsts = std::collections::BTreeMap::new();
    for (id, node) in bodies().filter_map(|(id, nodes)| Some((id, *index.get(nodes.first()?)?))) {
        firsts.entry(root(&mut parents, node)).or_insert(id);
    }
    let text = format!("the structure is in {} parts that nothing joins, each with one of these", firsts.len());
    firsts.values().filter(|_| firsts.len() > 1).for_each(|id| draft.log.add(Kind::Doubtful, &text, id));
}

fn gaps(draft: &mut Draft) {
    let (model, log) = (&draft.model, &mut draft.log);
    for member in &model.members {
        let lacks = [(&member.section, "members with no `section`"), (&member.material, "members with no `material`")];
        lacks.into_iter().filter(|own| own.0.is_empty()).for_each(|(_, text)| log.add(Kind::Missing, text, &member.id));
    }
    let shells =
        model.elements.iter().filter(|own| own.r#type != "solid").map(|own| (&own.id, &own.material, own.thickness));
    for (id, material, thickness) in
        model.surfaces.iter().map(|own| (&own.id, &own.material, own.thickness)).chain(shells)
    {
        let lacks =
            [(material.is_empty(), "shells with no `material`"), (thickness.is_none(), "shells with no `thickness`")];
        lacks.into_iter().filter(|own| own.0).for_each(|(_, text)| log.add(Kind::Missing, text, id));
    }
    let is_bedded = |given: &Option<prost_types::Struct>| {
        given.iter().flat_map(|own| own.fields.keys()).any(|key| key.starts_with("soil_"))
    };
    let on_soil = model.members.iter().any(|own: &v1::Member| is_bedded(&own.parameters))
        || model.surfaces.iter().any(|own| is_bedded(&own.parameters));
    if model.supports.is_empty() && model.line_supports.is_empty() && !on_soil {
        log.add(Kind::Missing, "supports: add `[supports]`", "");
    }
}
