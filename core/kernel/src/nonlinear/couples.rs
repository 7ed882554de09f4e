//! Moments whose axes stay fixed while what they act on turns in space, and pressures that end on a free edge.
//!
//! Such a load has no potential, and adds a skew part to the tangent. The factor holds the symmetric part, and
//! serves here to precondition the whole (generalised conjugate residuals).

use crate::mesh::{Configuration, Imbalance, Loads, Mesh};
use crate::solver::{Factor, NONE, dot};
use dovela_model::Vector;
use dovela_plugin::abi::{DOVELA_LOAD_COUPLE, DOVELA_LOAD_DISTRIBUTED_COUPLE, DOVELA_LOAD_LOCAL};
use nalgebra::DMatrix;
use std::collections::BTreeSet;

const MOST_DIRECTIONS: usize = 40;
const TOLERANCE: f64 = 1e-9;
const ROUNDING: f64 = 1e-9;
/// Freedoms of the skew part, each of which costs its determinant a solve.
const MOST_FREEDOMS: usize = 64;

/// Each entry (i, j, s) puts s at (i, j) and -s at (j, i).
pub struct Skew(Vec<(usize, usize, f64)>);

impl Skew {
    pub fn new(mesh: &Mesh, loads: &Loads, shape: &Configuration) -> Self {
        let nodes = mesh.nodes[..mesh.model.nodes.len()].iter().filter(|node| node.freedoms[3] != NONE);
        let cycles = nodes
            .flat_map(|node| (0..3).map(|axis| [0, 1, 2].map(|next| node.freedoms[3 + (axis + next) % 3] as usize)));
        let live = cycles.filter(|&[about, i, j]| loads.nodal[about] != 0.0 && !mesh.is_held(i) && !mesh.is_held(j));
        let mut entries: Vec<_> = live.map(|[about, i, j]| (i, j, 0.5 * loads.nodal[about])).collect();
        for (couple, turns) in at_ends(mesh, loads, shape) {
            let free: Vec<_> = turns.into_iter().filter(|(freedom, _)| !mesh.is_held(*freedom)).collect();
            for (place, (i, axis)) in free.iter().enumerate() {
                let own = free[..place].iter().map(|(j, other)| (*i, *j, 0.5 * couple.dot(&axis.cross(other))));
                entries.extend(own.filter(|entry| entry.2.abs() > ROUNDING * couple.norm()));
            }
        }
        Self(entries)
    }

    /// With that of the pressures in a tangent.
    pub fn and(mut self, imbalance: &mut Imbalance) -> Self {
        self.0.append(&mut imbalance.skew);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether det(K + S) is negative. `None` if that would take too long to find.
    pub fn has_negative_determinant(&self, factor: &Factor, count: usize) -> Option<bool> {
        let own = Vec::from_iter(BTreeSet::from_iter(self.0.iter().flat_map(|&(i, j, _)| [i, j])));
        if own.len() > MOST_FREEDOMS {
            return None;
        }
        // det(K + S) = det K det(1 + K⁻¹ S), and only these columns of K⁻¹ S have anything.
        let column = |&freedom: &usize| self.times(&Vec::from_iter((0..count).map(|i| f64::from(i == freedom))));
        let solved = factor.solve_all(&Vec::from_iter(own.iter().map(column)));
        let small = DMatrix::from_fn(own.len(), own.len(), |i, j| f64::from(i == j) + solved[j][own[i]]);
        Some((small.determinant() < 0.0) != (factor.negatives() % 2 == 1))
    }

    fn times(&self, motion: &[f64]) -> Vec<f64> {
        let mut forces = vec![0.0; motion.len()];
        for &(i, j, entry) in &self.0 {
            forces[i] += entry * motion[j];
            forces[j] -= entry * motion[i];
        }
        forces
    }

    /// Solves (K + S) x = load, as (1 + K⁻¹ S) x = K⁻¹ load.
    pub fn solve(&self, factor: &Factor, load: &[f64]) -> Vec<f64> {
        let mut left = factor.solve(load);
        if self.is_empty() {
            return left;
        }
        let add = |sum: &mut [f64], more: &[f64], by: f64| {
            sum.iter_mut().zip(more).for_each(|(total, value)| *total += by * value)
        };
        let (mut solution, enough) = (vec![0.0; left.len()], TOLERANCE * TOLERANCE * dot(&left, &left));
        // Each direction with its image, the images being orthonormal.
        let mut directions: Vec<[Vec<f64>; 2]> = Vec::new();
        while directions.len() < MOST_DIRECTIONS && dot(&left, &left) > enough {
            let (mut direction, mut image) = (left.clone(), factor.solve(&self.times(&left)));
            add(&mut image, &left, 1.0);
            for [earlier, its_image] in &directions {
                let share = dot(&image, its_image);
                add(&mut image, its_image, -share);
                add(&mut direction, earlier, -share);
            }
            let norm = dot(&image, &image).sqrt();
            if norm == 0.0 {
                break;
            }
            direction.iter_mut().chain(&mut image).for_each(|value| *value /= norm);
            let share = dot(&left, &image);
            add(&mut solution, &direction, share);
            add(&mut left, &image, -share);
            directions.push([direction, image]);
        }
        solution
    }
}

/// The couples on members, shared between the ends of their parts, each with the freedoms that turn that end and their
/// axes. That is near enough to steer the iteration, whose residual has the couples where they are.
fn at_ends(mesh: &Mesh, loads: &Loads, shape: &Configuration) -> impl Iterator<Item = (Vector, Vec<(usize, Vector)>)> {
    let on_parts =
        mesh.parts.iter().enumerate().flat_map(|(i, part)| loads.on_element(i).iter().map(move |own| (part, own)));
    let couples =
        on_parts.filter(|(_, load)| [DOVELA_LOAD_COUPLE, DOVELA_LOAD_DISTRIBUTED_COUPLE].contains(&load.kind));
    couples.flat_map(move |(part, load)| {
        let (middle, start) = (0.5 * (load.from + load.to), Vector::from(load.start));
        let own = if load.kind == DOVELA_LOAD_COUPLE {
            start
        } else {
            start.lerp(&load.end.into(), 0.5) * (load.to - load.from)
        };
        let (couple, far) = (
            if load.flags == DOVELA_LOAD_LOCAL { part.axis.axes_at(middle) * own } else { own },
            middle / part.axis.length,
        );
        part.ends().into_iter().zip([1.0 - far, far]).filter(|(_, share)| *share > ROUNDING).map(
            move |(link, share)| {
                let columns = link.end(&mesh.nodes, part.element.end_freedoms, shape).columns.into_iter();
                let turns = columns.filter(|column| column.turn != Vector::zeros());
                (share * couple, turns.map(|column| (column.freedom as usize, column.turn)).collect())
            },
        )
    })
}
