//! Surfaces that are drawn on top of larger ones, as some programs allow.

use super::Reader;
use super::surfaces::outline;
use crate::Kind;
use crate::ifc::shape::Edge;
use dovela_model::Vector;
use dovela_proto::v1;
use std::f64::consts::PI;

/// Every pair is tried, so beyond this many edges the overlaps are left for the user.
const MOST_EDGES: usize = 10_000;

/// Whether a point in the plane of a straight-edged loop is inside it; `None` on its rim.
fn is_inside(edges: &[Edge], normal: Vector, point: Vector, tolerance: f64) -> Option<bool> {
    let mut winding = 0.0;
    for edge in edges {
        let (a, b) = (edge.start - point, edge.end - point);
        let share = (-a.dot(&edge.chord()) / edge.chord().norm_squared()).clamp(0.0, 1.0);
        if a.lerp(&b, share).norm() <= tolerance {
            return None;
        }
        winding += a.cross(&b).dot(&normal).atan2(a.dot(&b));
    }
    Some(winding.abs() > PI)
}

impl Reader<'_, '_> {
    /// A surface that lies wholly within another takes its place there.
    pub(super) fn cut_overlaps(&mut self) {
        let tolerance = self.draft.tolerance();
        let mut plates: Vec<_> = self.plates.values_mut().collect();
        plates.retain(|own| own.outline.iter().all(|own| own.through.is_none()));
        if plates.iter().map(|own| own.outline.len()).sum::<usize>() > MOST_EDGES {
            return;
        }
        plates.sort_by(|a, b| b.area.total_cmp(&a.area).then(a.index.cmp(&b.index)));
        for i in 0..plates.len() {
            let (large, mut cuts, mut insets) = (&plates[i], Vec::<&[Edge]>::new(), Vec::new());
            let surfaces = &mut self.draft.model.surfaces;
            // What lies in a surface with openings may be filling one.
            if !surfaces[large.index].openings.is_empty() {
                continue;
            }
            for small in plates[i + 1..].iter().filter(|own| own.area < 0.99 * large.area) {
                let points = || small.outline.iter().flat_map(|own| [own.start, own.start + own.chord() / 2.0]);
                let is_within = |edges: &[Edge]| {
                    let side = |own| is_inside(edges, large.normal, own, tolerance);
                    points().all(|own| side(own) != Some(false)) && points().any(|own| side(own) == Some(true))
                };
                let is_in_plane = points().all(|own| (own - large.origin).dot(&large.normal).abs() <= tolerance);
                if !is_in_plane || !surfaces[small.index].openings.is_empty() || !is_within(&large.outline) {
                    continue;
                }
                insets.push(small.index);
                if !cuts.iter().any(|own| is_within(own)) {
                    cuts.push(&small.outline);
                    let opening = v1::Opening { outline: outline(&small.outline), ..Default::default() };
                    surfaces[large.index].openings.push(opening);
                    let text = "a surface drawn on a larger one replaces it there, and takes the forces on both";
                    self.draft.log.add(Kind::Repaired, text, &surfaces[small.index].id);
                }
            }
            plates[i].insets = insets;
        }
    }
}
