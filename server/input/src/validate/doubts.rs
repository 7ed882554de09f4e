//! Warnings about shells and solids that are valid, but may not do what was meant.

use super::area_loads::faces_of;
use dovela_model::{Diagnostics, Freedom, Freedoms, LoadCase, Method, Model, Path, Reason, Vector};
use dovela_plugin::abi::DOVELA_LOAD_PRESSURE;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Neighbours that fold less than this are taken to be meant as one surface.
const SMOOTH: f64 = 0.35;

pub fn warn(model: &Model, diagnostics: &mut Diagnostics) {
    if !model.elements.is_empty() {
        of_reversed_elements(model, diagnostics);
        of_corrugations(model, diagnostics);
        of_drilling_joints(model, diagnostics);
        of_free_pressures(model, diagnostics);
    }
}

/// Once for each region of explicit elements.
fn of_reversed_elements(model: &Model, diagnostics: &mut Diagnostics) {
    for region in model.regions.iter().filter(|region| region.source.is_none()) {
        let reversed = region.elements.iter().find_map(|&index| {
            let mut sides = model.elements[index].sides.iter().filter(|side| side.is_plain && side.is_reversed);
            Some((index, sides.find_map(|side| side.neighbour.filter(|(_, fold)| *fold < SMOOTH))?.0))
        });
        if let Some((own, other)) = reversed {
            let message = format!(
                "this element faces the other way from its neighbour `{}`, so their local loads and moments have opposite signs",
                model.elements[other].id
            );
            diagnostics.warn(
                Reason::Implausible,
                model.element_path(own),
                message,
                "reverse the order of the nodes of one",
            );
        }
    }
}

/// On a twisted surface, triangles with alternating diagonals make ridges and valleys, which stiffen it if they are deeper
/// than it is thick.
fn of_corrugations(model: &Model, diagnostics: &mut Diagnostics) {
    let neighbours = |index: usize| {
        let smooth = model.elements[index].sides.iter().filter_map(|side| side.neighbour.filter(|own| own.1 < SMOOTH));
        smooth.map(|own| own.0).filter(|&other| model.elements[other].nodes.len() == 3)
    };
    // The way in which three neighbours together bend away from a triangle, if it is by more than its thickness.
    let bend = |index: usize| {
        let own = Some(&model.elements[index]).filter(|own| own.nodes.len() == 3 && neighbours(index).count() == 3)?;
        let (normal, origin) = (model.element_axes(index) * Vector::z(), model.nodes[own.nodes[0]].position);
        let corners = neighbours(index).flat_map(|other| &model.elements[other].nodes);
        let height: f64 = corners.map(|&node| normal.dot(&(model.nodes[node].position - origin))).sum();
        (height.abs() > own.thickness).then_some(normal * height)
    };
    let is_corrugated = |&index: &usize| {
        bend(index).is_some_and(|own| neighbours(index).filter_map(bend).any(|other| own.dot(&other) < 0.0))
    };
    let explicit = model.regions.iter().filter(|region| region.source.is_none()).flat_map(|region| &region.elements);
    if let Some(index) = explicit.copied().find(is_corrugated) {
        let message =
            "the triangles here fold both ways by more than their thickness, so the shell may be far too stiff";
        diagnostics.warn(Reason::Accuracy, model.element_path(index), message, "use quadrilaterals, or a finer mesh");
    }
}

/// A beam whose strong-axis moment has only the drilling stiffness of one node to enter a shell by.
fn of_drilling_joints(model: &Model, diagnostics: &mut Diagnostics) {
    let mut at_ends = HashMap::<usize, (usize, Vec<usize>)>::new();
    model.members.iter().flat_map(|member| &member.ends).for_each(|end| at_ends.entry(end.node).or_default().0 += 1);
    for (index, element) in model.elements.iter().enumerate().filter(|(_, element)| !element.is_solid()) {
        element
            .nodes
            .iter()
            .for_each(|node| at_ends.get_mut(node).into_iter().for_each(|(_, shells)| shells.push(index)));
    }
    model.members.iter().flat_map(|member| &member.joins).for_each(|(_, node)| _ = at_ends.remove(node));
    model
        .supports
        .iter()
        .filter(|support| support.fixed & Freedoms::ROTATIONS == Freedoms::ROTATIONS)
        .for_each(|support| _ = at_ends.remove(&support.node));
    for member in
        model.members.iter().filter(|member| member.joins.is_empty() && model.element_kinds[member.kind].has_rotations)
    {
        for (end, x) in
            member.ends.iter().zip([0.0, member.axis.length]).filter(|(end, _)| !end.released.contains(Freedom::Ry))
        {
            let Some((1, shells)) = at_ends.get(&end.node).filter(|(_, shells)| !shells.is_empty()) else { continue };
            let drills = |&shell: &usize| {
                (model.element_axes(shell) * Vector::z()).dot(&(member.axis.axes_at(x) * Vector::y())).abs() > 0.99
                    && !member.ends.iter().all(|own| model.elements[shell].nodes.contains(&own.node))
            };
            if shells.iter().all(drills) {
                let message = format!(
                    "at `{}` it bends in the plane of a shell through one node, which is softer than a real joint",
                    model.nodes[end.node].id
                );
                let help = "carry it on into the shell by its depth or more, or release `ry` there";
                diagnostics.warn(Reason::Accuracy, Path::object("members", &member.id), message, help);
            }
        }
    }
}

/// A pressure that turns with a free edge has no potential, so no static test proves stability under it.
fn of_free_pressures(model: &Model, diagnostics: &mut Diagnostics) {
    for analysis in model.analyses.iter().filter(|analysis| !matches!(analysis.method, Method::Linear)) {
        let loadings = analysis.loadings.iter().chain(&analysis.constant);
        let cases: BTreeSet<usize> =
            loadings.flat_map(|&loading| &model.loadings[loading].factors).map(|&(case, _)| case).collect();
        if let Some((case, node)) =
            cases.into_iter().find_map(|case| Some((case, free_edge(model, &model.load_cases[case])?)))
        {
            let message = format!(
                "a pressure of `{}` turns with a free edge, as at `{}`, so buckling factors and verdicts on stability are not reliable",
                model.load_cases[case].id, model.nodes[node].id
            );
            let help = "if the load keeps its direction, as a weight does, give it as `q`";
            diagnostics.warn(Reason::Accuracy, Path::object("analyses", &analysis.id), message, help);
        }
    }
}

/// A node of a side at which a pressure ends, and that neither a support, a member nor another shell holds.
fn free_edge(model: &Model, case: &LoadCase) -> Option<usize> {
    let mut held = vec![false; model.nodes.len()];
    model.supports.iter().for_each(|support| held[support.node] = !(support.fixed & Freedoms::TRANSLATIONS).is_empty());
    let mut sides = BTreeMap::<[usize; 2], usize>::new();
    for written in case.element.iter().filter(|written| written.load.kind == DOVELA_LOAD_PRESSURE) {
        let is_pressed =
            |node: &usize| written.load.start[0] != 0.0 || model.nodes[*node].position.z < written.load.from - 1e-9;
        for element in written.elements.iter().map(|&element| &model.elements[element]) {
            let ends: Vec<[usize; 2]> = match faces_of(element).find(|(bits, _)| *bits == written.load.face) {
                Some((_, face)) => (0..face.len()).map(|i| [face[i], face[(i + 1) % face.len()]]).collect(),
                None => (0..element.nodes.len())
                    .filter(|&i| element.sides[i].neighbour.is_none())
                    .map(|i| element.side(i))
                    .collect(),
            };
            for [a, b] in ends.into_iter().filter(|ends| ends.iter().all(is_pressed)) {
                *sides.entry([a.min(b), a.max(b)]).or_default() += 1;
            }
        }
    }
    let free = sides.into_iter().filter(|(side, count)| *count == 1 && !model.seams.contains(side));
    free.flat_map(|(side, _)| side).find(|&node| !held[node])
}
