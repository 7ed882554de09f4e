//! The supported edges of a surface.
//!
//! Within a thickness of one that can twist, the twisting moment turns into a shear along the edge. The support lies
//! under it all the way, so no section fails by it.

use dovela_model::{Model, Region, Vector};
use std::collections::HashMap;

/// Each point that lies by such an edge, with the direction of that edge in the surface's axes.
#[derive(Default)]
pub struct Rims(Vec<(usize, [f64; 2])>);

impl Rims {
    pub fn new(model: &Model, region: &Region, points: impl Iterator<Item = Vector>) -> Self {
        let (mut sides, mut shares) = (Vec::new(), HashMap::<usize, Vec<_>>::new());
        for own in model.line_supports.iter().flat_map(|line| &line.nodes) {
            shares.entry(own.node).or_default().push(own.shares[0]);
        }
        for (&index, element) in region.elements.iter().map(|index| (index, &model.elements[*index])) {
            for side in (0..element.nodes.len()).filter(|&side| element.sides[side].neighbour.is_none()) {
                let nodes = element.side(side);
                let bears = |node: &usize| {
                    let normal = model.element_axes(index) * Vector::z();
                    shares.get(node).into_iter().flatten().any(|share| (share * normal).dot(&normal) > 0.1)
                };
                if nodes.iter().all(bears) {
                    let [start, end] = nodes.map(|node| model.nodes[node].position);
                    let along = model.element_axes(index).inverse_transform_vector(&(end - start)).xy().normalize();
                    sides.push((start, end - start, element.thickness, along.into()));
                }
            }
        }
        let near = |(index, point): (usize, Vector)| {
            let is_near = move |(start, line, thickness, _): &&(Vector, Vector, f64, [f64; 2])| {
                let share = ((point - start).dot(line) / line.norm_squared()).clamp(0.0, 1.0);
                (point - start - line * share).norm() < *thickness
            };
            sides.iter().filter(is_near).map(move |side| (index, side.3))
        };
        Self(points.enumerate().flat_map(near).collect())
    }

    /// Leaves only the shear that runs towards each edge.
    pub fn relieve(&self, vx: &mut [f64], vy: &mut [f64]) {
        for &(point, [x, y]) in &self.0 {
            let along = vx[point] * x + vy[point] * y;
            (vx[point], vy[point]) = (vx[point] - along * x, vy[point] - along * y);
        }
    }
}
