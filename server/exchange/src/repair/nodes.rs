//! Makes one node of those that coincide, and one support of theirs.

use super::{axis, keep_axes, places, vector};
use crate::{Draft, Kind};
use dovela_model::Vector;
use dovela_proto::v1;
use std::collections::HashMap;

pub fn merge(draft: &mut Draft) {
    let (tolerance, before) = (draft.tolerance(), places(&draft.model));
    let (mut cells, mut renamed) = (HashMap::<[i64; 3], Vec<(Vector, String)>>::new(), HashMap::new());
    draft.model.nodes.retain(|node| {
        let position = vector(&node.position);
        let [x, y, z]: [i64; 3] = position.map(|own| (own / tolerance).floor() as i64).into();
        let around = (0..27).filter_map(|i| cells.get(&[x + i % 3 - 1, y + i / 3 % 3 - 1, z + i / 9 - 1])).flatten();
        let near = around.map(|(own, id)| ((own - position).norm(), id)).filter(|own| own.0 <= tolerance);
        match near.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, first)) => renamed.insert(node.id.clone(), first.clone()).is_some(),
            None => {
                cells.entry([x, y, z]).or_default().push((position, node.id.clone()));
                true
            }
        }
    });
    let axes: Vec<_> = draft.model.members.iter().map(|member| axis(member, &before)).collect();
    let (text, mut merged) =
        (format!("nodes within {} mm of another were merged with it", 1e3 * tolerance), Vec::from_iter(renamed.keys()));
    merged.sort();
    merged.into_iter().for_each(|id| draft.note(Kind::Repaired, &text, id));
    for id in references(&mut draft.model) {
        renamed.get(id).into_iter().for_each(|first| id.clone_from(first));
    }
    let model = &mut draft.model;
    for (member, before_merging) in model.members.iter_mut().zip(axes) {
        before_merging.into_iter().for_each(|own| keep_axes(member, &own, &before));
    }
    model.source_ids.iter_mut().for_each(|all| all.nodes.retain(|own| !renamed.contains_key(&own.id)));
    model.rigid_links.iter_mut().for_each(|link| link.nodes.retain(|node| *node != link.master));
    model.rigid_links.retain(|link| !link.nodes.is_empty());
    merge_supports(draft);
}

/// Every mention of a node.
pub fn references(model: &mut v1::Model) -> Vec<&mut String> {
    let (mut ids, mut points): (Vec<&mut String>, Vec<&mut v1::Point>) = (Vec::new(), Vec::new());
    ids.extend(model.members.iter_mut().flat_map(|own| &mut own.nodes));
    ids.extend(model.elements.iter_mut().flat_map(|own| &mut own.nodes));
    ids.extend(model.supports.iter_mut().map(|own| &mut own.node));
    ids.extend(model.masses.iter_mut().map(|own| &mut own.node));
    ids.extend(model.diaphragms.iter_mut().flat_map(|own| own.nodes.iter_mut().chain([&mut own.master])));
    ids.extend(model.rigid_links.iter_mut().flat_map(|own| own.nodes.iter_mut().chain([&mut own.master])));
    for surface in &mut model.surfaces {
        points.extend(surface.outline.iter_mut().chain(surface.openings.iter_mut().flat_map(|own| &mut own.outline)));
    }
    points.extend(model.line_supports.iter_mut().flat_map(|own| &mut own.line));
    points.extend(model.panels.iter_mut().flat_map(|own| &mut own.outline));
    for case in &mut model.load_cases {
        ids.extend(case.nodal.iter_mut().flat_map(|own| &mut own.nodes));
        ids.extend(case.displacements.iter_mut().flat_map(|own| &mut own.nodes));
        ids.extend(case.element.iter_mut().flat_map(|own| &mut own.face));
        points.extend(case.line.iter_mut().flat_map(|own| &mut own.line));
        points.extend(case.surface.iter_mut().flat_map(|own| &mut own.outline));
    }
    ids.extend(points.into_iter().map(|point| &mut point.node));
    ids
}

/// Exporters repeat a support, so stiffnesses are not added.
fn merge_supports(draft: &mut Draft) {
    let (mut kept, mut known) = (Vec::<v1::Support>::new(), HashMap::new());
    for support in std::mem::take(&mut draft.model.supports) {
        let place = *known.entry(support.node.clone()).or_insert(kept.len());
        let Some(first) = kept.get_mut(place) else {
            kept.push(support);
            continue;
        };
        let is_alike = (vector(&first.rotation) - vector(&support.rotation)).norm() < 1e-9
            && (&first.positive_only, &first.negative_only) == (&support.positive_only, &support.negative_only);
        if !is_alike {
            draft.note(
                Kind::Skipped,
                "a second support at a node, with other axes or senses than the first",
                &support.node,
            );
            continue;
        }
        draft.note(
            Kind::Repaired,
            "supports at one node were merged, each freedom as the stiffer holds it",
            &support.node,
        );
        if *first == support {
            continue;
        }
        let holds = [first.fix.clone(), support.fix].concat();
        let has = |freedom: v1::Freedom| holds.contains(&freedom.into());
        let is_fixed = |i: usize| {
            holds.contains(&(i as i32 + 1)) || has(v1::Freedom::Fixed) || (i < 3 && has(v1::Freedom::Pinned))
        };
        let [a, b] = [first.springs, support.springs]
            .map(|own| own.map_or([None; 6], |own| [own.ux, own.uy, own.uz, own.rx, own.ry, own.rz]));
        let all = std::array::from_fn(|i| a[i].into_iter().chain(b[i]).reduce(f64::max).filter(|_| !is_fixed(i)));
        let [ux, uy, uz, rx, ry, rz] = all;
        first.springs = (all != [None; 6]).then_some(v1::Springs { ux, uy, uz, rx, ry, rz });
        first.fix = (0..7)
            .filter(|&i| if i < 6 { is_fixed(i) } else { has(v1::Freedom::Warping) })
            .map(|i| i as i32 + 1)
            .collect();
    }
    draft.model.supports = kept;
}
