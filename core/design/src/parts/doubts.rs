//! What keeps a surface from passing, whatever its forces.

use super::columns::{Column, openings};
use dovela_model::{Freedom, Model, Region, Vector};
use std::collections::HashSet;

/// With fewer elements across a span, the moment at a clamped edge is over 5 % short.
const ACROSS: f64 = 6.0;
/// In thicknesses: an element this small is always fine enough, and a larger one than this never is.
const SIZES: [f64; 2] = [1.5, 4.0];

pub fn all(model: &Model, region: &Region, columns: &[Column]) -> Vec<String> {
    [bare_support, coarse_mesh, opening].into_iter().filter_map(|doubt| doubt(model, region, columns)).collect()
}

/// Why its forces cannot be trusted, if its elements are too large for its spans or at a column.
fn coarse_mesh(model: &Model, region: &Region, columns: &[Column]) -> Option<String> {
    let (thickness, place) = (model.elements[region.elements[0]].thickness, |node: usize| model.nodes[node].position);
    let held: HashSet<usize> = on_line_supports(model).collect();
    let within: HashSet<usize> = region.elements.iter().copied().collect();
    let (mut area, mut rim, mut longest, mut is_coarse_at_column) = (0.0, 0.0, 0.0, false);
    for (&index, element) in region.elements.iter().map(|index| (index, &model.elements[*index])) {
        area += model.element_area(index);
        for side in 0..element.nodes.len() {
            let ([start, end], own) = (element.side(side), &element.sides[side]);
            let length = (place(end) - place(start)).norm();
            let is_inner = own.is_plain && own.neighbour.is_some_and(|(other, _)| within.contains(&other));
            rim += if is_inner && !(held.contains(&start) && held.contains(&end)) { 0.0 } else { length };
            longest = length.max(longest);
        }
        let mut touching = columns.iter().filter(|column| element.nodes.contains(&column.node));
        is_coarse_at_column |= touching.any(|column| column.clearance(model, model.element_centre(index)) > thickness);
    }
    // The short side of the rectangle with its area and rim. Walls and line supports within it count as rim.
    let span = area / (0.25 * rim + (rim * rim / 16.0 - area).max(0.0).sqrt()).max(area.sqrt());
    let limit = (span / ACROSS).clamp(SIZES[0] * thickness, SIZES[1] * thickness);
    let hidden = match is_coarse_at_column {
        true => "the moments over its columns",
        false if longest > limit * (1.0 + 1e-6) => "the greatest moments and shears",
        false => return None,
    };
    Some(format!("its mesh is too coarse, and hides {hidden} (try a `mesh_size` of {:.0} mm)", 1e3 * thickness))
}

/// Why punching is not checked, if an opening is near a column.
fn opening(model: &Model, region: &Region, columns: &[Column]) -> Option<String> {
    let thickness = model.elements[region.elements[0]].thickness;
    let openings = if columns.is_empty() { Vec::new() } else { openings(model, region) };
    let near = columns.iter().find(|column| openings.iter().any(|own| column.is_beside(model, own, thickness)))?;
    Some(format!("punching at `{}`, whose perimeter an opening shortens", model.nodes[near.node].id))
}

/// Why punching is not checked, if a single support props a surface with no column to give it a size.
fn bare_support(model: &Model, region: &Region, columns: &[Column]) -> Option<String> {
    let others: HashSet<usize> = on_line_supports(model).chain(columns.iter().map(|own| own.node)).collect();
    let props = |support: &&dovela_model::Support| {
        let Some(&element) = region.elements.iter().find(|&&own| model.elements[own].nodes.contains(&support.node))
        else {
            return false;
        };
        let normal = support.axes.unwrap_or_default().inverse() * model.element_axes(element) * Vector::z();
        (0..3).any(|i| normal[i].abs() > 0.5 && (support.fixed.contains(Freedom::ALL[i]) || support.springs[i] > 0.0))
    };
    let bare = model.supports.iter().filter(|own| !others.contains(&own.node)).find(props)?;
    Some(format!("punching at the support `{}`, which has no size (draw its column)", model.nodes[bare.node].id))
}

fn on_line_supports(model: &Model) -> impl Iterator<Item = usize> {
    model.line_supports.iter().flat_map(|line| &line.nodes).map(|own| own.node)
}
