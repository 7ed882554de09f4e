//! Calls the plugins on ranges of elements.

use super::{Configuration, Element, Loads, Mesh};
use crate::Result;
use crate::error::diagnose;
use dovela_model::{Diagnostic, Reason, Terms};
use dovela_plugin::abi::{DOVELA_FIELD_COUNT, DOVELA_OPTION_AXIAL_ONLY, DOVELA_OPTION_LUMPED};
use dovela_plugin::host::{Answer, Evaluation, Operation, Outputs};
use dovela_plugin::{Piece, Theory};
use rayon::prelude::*;
use std::ops::Range;

/// Elements in one parallel task.
pub const CHUNK: usize = 128;

/// All that the elements' response depends on.
#[derive(Clone, Copy)]
pub struct Situation<'a> {
    pub theory: Theory,
    pub terms: Terms,
    pub shape: &'a Configuration,
    pub loads: &'a Loads,
    /// Whether masses are lumped. By default those of shells are, and no others.
    pub lumped: Option<bool>,
    /// Above zero, the circular frequency that divisions must follow.
    pub frequency: f64,
}

impl<'a> Situation<'a> {
    pub fn new(theory: Theory, shape: &'a Configuration, loads: &'a Loads) -> Self {
        Self { theory, terms: Terms::Full, shape, loads, lumped: None, frequency: 0.0 }
    }

    pub fn is_axial_only(&self, element: &Element) -> bool {
        self.terms == Terms::Axial || (self.terms == Terms::FullIfWarping && element.end_freedoms < 7)
    }
}

/// What an operation wrote for one element.
pub struct Output<'a> {
    pub forces: &'a [f64],
    /// Empty if it was not asked for.
    pub matrix: &'a [f64],
    pub trial: &'a [f64],
    pub integer: u32,
    pub usage: f64,
    pub pieces: &'a mut [(usize, Piece)],
    /// By node; empty unless they were asked for.
    pub fields: &'a [[f64; DOVELA_FIELD_COUNT]],
}

impl Mesh<'_> {
    /// One value from each element of a range, in order, worked out in parallel.
    pub fn map_elements<T: Send>(
        &self,
        operation: Operation,
        elements: Range<usize>,
        situation: &Situation,
        map: impl Fn(usize, Output) -> T + Sync,
    ) -> Result<Vec<T>> {
        let work = |chunk: Range<usize>| {
            let mut values = Vec::with_capacity(chunk.len());
            self.visit(operation, chunk, situation, false, |index, output| values.push(map(index, output)))?;
            Ok(values)
        };
        Ok(in_parallel(chunks(elements).collect(), work)?.into_iter().flatten().collect())
    }

    /// Shows `visit` the output of each element in a range, in order.
    pub fn visit(
        &self,
        operation: Operation,
        elements: Range<usize>,
        situation: &Situation,
        matrices: bool,
        mut visit: impl FnMut(usize, Output),
    ) -> Result<()> {
        for run in self.runs(elements) {
            let (mut outputs, answer) = self.call(operation, run.clone(), situation, matrices);
            let first = self.element(run.start);
            let (plugin, path) =
                (&self.kind_of(first).plugin, |index: usize| self.element_path(index.min(run.end - 1)));
            let found =
                diagnose(plugin, &answer, |report| path(run.start + report.element.saturating_sub(first.index)));
            if let Some(error) = found.into_iter().find(Diagnostic::is_error) {
                return Err(error.into());
            }
            let (n, nodes, state_size) = (first.size(), first.links.len(), self.groups[first.group].batch.state_size);
            let mut pieces = &mut outputs.pieces[..];
            for (i, index) in run.clone().enumerate() {
                let (forces, matrix) = (
                    &outputs.forces[i * n..][..n],
                    if matrices { &outputs.matrices[i * n * n..][..n * n] } else { &[] },
                );
                if !forces.iter().chain(matrix).fold(true, |finite, value| finite & value.is_finite()) {
                    let message = format!("the plugin `{plugin}` gave a force or a stiffness that is not finite");
                    let help = "check the units of its sizes, its material and its loads";
                    return Err(Diagnostic::error(Reason::Accuracy, path(index), message, help).into());
                }
                let count = pieces.iter().take_while(|(element, _)| *element == first.index + i).count();
                let own;
                (own, pieces) = pieces.split_at_mut(count);
                visit(
                    index,
                    Output {
                        forces,
                        matrix,
                        trial: &outputs.trial[i * state_size..][..state_size],
                        integer: outputs.integers[i],
                        usage: outputs.usage[i],
                        pieces: own,
                        fields: outputs.fields.get(i * nodes..(i + 1) * nodes).unwrap_or_default(),
                    },
                );
            }
        }
        Ok(())
    }

    /// The stretches of a range whose elements follow one another in one batch.
    pub(super) fn runs(&self, mut left: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let group = self.element(left.clone().next()?).group;
            let end = left.clone().find(|&index| self.element(index).group != group).unwrap_or(left.end);
            Some(std::mem::replace(&mut left.start, end)..end)
        })
    }

    pub(super) fn call(
        &self,
        operation: Operation,
        run: Range<usize>,
        situation: &Situation,
        matrices: bool,
    ) -> (Outputs, Answer) {
        let first = self.element(run.start);
        let batch = &self.groups[first.group].batch;
        let starts = &situation.loads.starts[run.start..=run.end];
        let state_count = run.len() * batch.state_size;
        let mut evaluation = Evaluation {
            first: first.index,
            theory: situation.theory,
            options: u32::from(situation.is_axial_only(first)) * DOVELA_OPTION_AXIAL_ONLY
                + u32::from(situation.lumped.unwrap_or(self.kind_of(first).description.dimension == 2))
                    * DOVELA_OPTION_LUMPED,
            frequency: situation.frequency,
            displacements: Vec::with_capacity(run.len() * batch.freedoms),
            rotations: Vec::new(),
            loads: situation.loads.element[starts[0]..starts[run.len()]].to_vec(),
            load_starts: starts.iter().map(|start| start - starts[0]).collect(),
            committed: situation
                .shape
                .state
                .get(first.state..first.state + state_count)
                .map_or_else(|| vec![0.0; state_count], <[f64]>::to_vec),
        };
        for link in run.flat_map(|index| &self.element(index).links) {
            let (motion, rotation) = link.motion(&self.nodes, first.end_freedoms, situation.shape);
            evaluation.rotations.extend(situation.shape.is_large().then(|| <[f64; 4]>::from(rotation.coords)));
            evaluation.displacements.extend_from_slice(&motion[..first.end_freedoms]);
        }
        batch.evaluate(operation, &mut evaluation, matrices)
    }
}

/// A range as parallel tasks.
pub fn chunks(all: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    all.clone().step_by(CHUNK).map(move |first| first..all.end.min(first + CHUNK))
}

/// The first failure in the tasks' order is the one returned.
pub fn in_parallel<T: Send, R: Send>(tasks: Vec<T>, work: impl Fn(T) -> Result<R> + Sync) -> Result<Vec<R>> {
    tasks.into_par_iter().map(&work).collect::<Vec<_>>().into_iter().collect()
}
