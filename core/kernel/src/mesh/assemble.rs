//! Sums the elements' forces and gathers their matrices, on the freedoms of the mesh.

use super::evaluate::{chunks, in_parallel};
use super::{Mesh, Situation};
use crate::Result;
use crate::solver::{Matrix, dot};
use dovela_model::Vector;
use dovela_model::{Freedom, Freedoms};
use dovela_plugin::Theory;
use dovela_plugin::abi::DOVELA_LOAD_PRESSURE;
use dovela_plugin::host::Operation;
use nalgebra::Matrix3;
use smallvec::SmallVec;
use std::borrow::Cow;
use std::ops::Range;

/// What the elements resist, less the loads.
pub struct Imbalance {
    /// By freedom. Zero in equilibrium, except at supports.
    pub forces: Vec<f64>,
    /// The same before any constraints took their share; empty if there are none.
    pub untied: Vec<f64>,
    /// What each freedom of each element exerts on it, laid out as the cliques are.
    pub on_elements: Vec<f64>,
    /// The derivative of `forces`, if it was asked for.
    pub tangent: Option<Matrix>,
    /// What `tangent` leaves out, of pressures. Each entry (i, j, s) puts s at (i, j) and -s at (j, i).
    pub skew: Vec<(usize, usize, f64)>,
    /// The elements' state, should this one be accepted.
    pub trial: Vec<f64>,
    /// The greatest ratio of a strain to its limit, and the element that has it.
    pub usage: (f64, usize),
}

/// The share of a range of elements, laid out as their cliques are.
#[derive(Default)]
struct Share {
    forces: Vec<f64>,
    values: Vec<f64>,
    skew: Vec<(usize, usize, f64)>,
    trial: Vec<f64>,
    usage: (f64, usize),
}

fn greater(most: (f64, usize), next: (f64, usize)) -> (f64, usize) {
    if next.0 > most.0 { next } else { most }
}

impl Mesh<'_> {
    /// The elements and the nodal loads; springs and constraints are not counted.
    pub fn imbalance(&self, situation: &Situation, tangent: bool) -> Result<Imbalance> {
        let geometric = matches!(situation.theory, Theory::SecondOrder | Theory::Large);
        let (shares, matrix) = self.shares(tangent, |range, share| {
            self.visit(Operation::Respond, range, situation, tangent, |index, output| {
                let is_pressed =
                    || situation.loads.on_element(index).iter().any(|load| load.kind == DOVELA_LOAD_PRESSURE);
                let symmetric = (tangent && situation.theory == Theory::Large && is_pressed())
                    .then(|| self.split_off_skew(index, output.matrix, &mut share.skew));
                self.add_share(
                    index,
                    output.forces,
                    symmetric.as_deref().unwrap_or(output.matrix),
                    situation,
                    geometric,
                    share,
                );
                share.trial.extend_from_slice(output.trial);
                share.usage = greater(share.usage, (output.usage, index));
            })
        })?;
        let joined = |list: fn(&Share) -> &[f64]| shares.iter().map(list).collect::<Vec<_>>().concat();
        let (on_elements, trial) = (joined(|share| &share.forces), joined(|share| &share.trial));
        let mut forces: Vec<f64> = situation.loads.nodal.iter().map(|load| -load).collect();
        self.cliques
            .all_freedoms()
            .iter()
            .zip(&on_elements)
            .for_each(|(&freedom, force)| forces[freedom as usize] += force);
        let usage = shares.iter().map(|share| share.usage).fold((0.0, 0), greater);
        let skew = shares.iter().flat_map(|share| share.skew.iter().copied()).collect();
        Ok(Imbalance {
            forces,
            untied: Vec::new(),
            on_elements,
            skew,
            tangent: tangent.then_some(matrix),
            trial,
            usage,
        })
    }

    /// The geometric stiffness of the first-order stresses in a situation.
    pub fn geometric_stiffness(&self, situation: &Situation) -> Result<Matrix> {
        let (_, matrix) = self.shares(true, |range, share| {
            // The arms and hinges of joints need the forces that pass through them.
            let mut forces = Vec::with_capacity(range.len());
            self.visit(Operation::Respond, range.clone(), situation, false, |_, output| {
                forces.push(SmallVec::<[f64; 14]>::from_slice(output.forces))
            })?;
            self.visit(Operation::GeometricStiffness, range.clone(), situation, true, |index, output| {
                self.add_share(index, &forces[index - range.start], output.matrix, situation, true, share);
            })
        })?;
        Ok(matrix)
    }

    /// The elements' masses, and in members those of the loads.
    /// A member has none on the freedoms that are `gathered`.
    pub(super) fn element_masses(
        &self,
        situation: &Situation,
        of_cells: &Situation,
        gathered: &[Freedoms],
    ) -> Result<Matrix> {
        let (_, matrix) = self.shares(true, |range, share| {
            let situation = if range.start < self.parts.len() { situation } else { of_cells };
            self.visit(Operation::Mass, range, situation, true, |index, output| {
                let (element, mut matrix) = (self.element(index), Cow::from(output.matrix));
                if let Some(gone) =
                    self.parts.get(index).map(|part| gathered[part.member]).filter(|own| !own.is_empty())
                {
                    let is_gone = |i: usize| gone.contains(Freedom::ALL[i % element.end_freedoms]);
                    let entries = matrix.to_mut().iter_mut().enumerate();
                    entries
                        .filter(|(i, _)| is_gone(*i) || is_gone(i / element.size()))
                        .for_each(|(_, value)| *value = 0.0);
                }
                self.add_share(index, output.forces, &matrix, situation, false, share)
            })
        })?;
        Ok(matrix)
    }

    /// Returns the symmetric part of a cell's matrix, and lists the rest between the freedoms that are not held.
    fn split_off_skew(&self, index: usize, matrix: &[f64], skew: &mut Vec<(usize, usize, f64)>) -> Vec<f64> {
        let element = self.element(index);
        let (n, count, nodes) =
            (element.size(), element.end_freedoms, element.links.iter().map(|link| &self.nodes[link.node]));
        for ((a, near), (b, far)) in
            nodes.clone().enumerate().flat_map(|near| nodes.clone().enumerate().map(move |far| (near, far)))
        {
            let entry = |i: usize, j: usize| {
                0.5 * (matrix[(a * count + i) * n + b * count + j] - matrix[(b * count + j) * n + a * count + i])
            };
            let block =
                near.axes.unwrap_or_default().inverse() * Matrix3::from_fn(entry) * far.axes.unwrap_or_default();
            let entries = (0..9).map(|k| (near.freedoms[k % 3] as usize, far.freedoms[k / 3] as usize, block[k]));
            skew.extend(entries.filter(|&(i, j, value)| i > j && value != 0.0 && !self.is_held(i) && !self.is_held(j)));
        }
        (0..n * n).map(|k| 0.5 * (matrix[k] + matrix[k % n * n + k / n])).collect()
    }

    /// Fills shares in parallel, each of parts alone or of cells alone. The matrix is empty unless it is `wanted`.
    fn shares(
        &self,
        wanted: bool,
        fill: impl Fn(Range<usize>, &mut Share) -> Result<()> + Sync,
    ) -> Result<(Vec<Share>, Matrix)> {
        let zeros = |count: usize| vec![0.0; if wanted { count } else { 0 }];
        let mut values = zeros(self.cliques.value_count());
        let (mut left, mut tasks) = (&mut values[..], Vec::new());
        for range in chunks(0..self.parts.len()).chain(chunks(self.parts.len()..self.element_count())) {
            let count = self.cliques.values(range.end - 1).end - self.cliques.values(range.start).start;
            let own;
            (own, left) = left.split_at_mut(if wanted { count } else { 0 });
            tasks.push((range, own));
        }
        let work = |(range, place): (Range<usize>, &mut [f64])| {
            let mut share = Share { values: Vec::with_capacity(place.len()), ..Share::default() };
            fill(range, &mut share)?;
            place.copy_from_slice(&std::mem::take(&mut share.values));
            Ok(share)
        };
        let shares = in_parallel(tasks, work)?;
        Ok((shares, Matrix { values, springs: zeros(self.freedoms.len()), ties: None }))
    }

    /// Carries an element's forces, and its matrix unless that is empty, through its links.
    fn add_share(
        &self,
        index: usize,
        forces: &[f64],
        matrix: &[f64],
        situation: &Situation,
        geometric: bool,
        share: &mut Share,
    ) {
        let element = self.element(index);
        let (count, n) = (element.end_freedoms, element.size());
        if element.links.iter().all(|link| link.is_direct(&self.nodes)) {
            share.forces.extend_from_slice(forces);
            matrix.chunks_exact(n).enumerate().for_each(|(i, row)| share.values.extend_from_slice(&row[..=i]));
            return;
        }
        let ends: SmallVec<[_; 2]> =
            element.links.iter().map(|link| link.end(&self.nodes, count, situation.shape)).collect();
        // Each freedom of the clique moves one end: where that end begins in the element's vectors, and how it moves.
        let columns: SmallVec<[(usize, [f64; 7]); 20]> = (0..ends.len())
            .flat_map(|end| ends[end].columns.iter().map(move |column| (end * count, column.motion())))
            .collect();
        let work = |forces: &[f64], (start, motion): &(usize, [f64; 7])| dot(&forces[*start..][..count], motion);
        let (first_force, first_value) = (share.forces.len(), share.values.len());
        share.forces.extend(columns.iter().map(|column| work(forces, column)));
        for (i, column) in columns.iter().enumerate().filter(|_| !matrix.is_empty()) {
            let forces: SmallVec<[f64; 14]> = matrix.chunks_exact(n).map(|row| work(row, column)).collect();
            share.values.extend(columns[..=i].iter().map(|other| work(&forces, other)));
        }

        for (which, end) in
            ends.iter().enumerate().filter(|(which, _)| geometric && element.links[*which].joint.is_some())
        {
            let (own, skip) = (
                &forces[which * count..][..count],
                ends[..which].iter().map(|before| before.columns.len()).sum::<usize>(),
            );
            let (force, moment) = (
                Vector::from_column_slice(&own[..3]),
                own.get(3..6).map_or_else(Vector::zeros, Vector::from_column_slice),
            );
            for (later, earlier) in
                (3..end.columns.len()).flat_map(|later| (3..=later).map(move |earlier| (later, earlier)))
            {
                let entry = end.second_order_work(earlier, later, &force, &moment, situation.is_axial_only(element));
                let (i, j) = (skip + later, skip + earlier);
                if !matrix.is_empty() {
                    share.values[first_value + i * (i + 1) / 2 + j] += entry;
                }
                if situation.theory == Theory::SecondOrder {
                    let value = |column: usize| situation.shape.values[end.columns[column].freedom as usize];
                    share.forces[first_force + i] += entry * value(earlier);
                    share.forces[first_force + j] += entry * value(later) * f64::from(i != j);
                }
            }
        }
    }
}
