//! The numeric factorisation, and solving with it.

use super::front::{Cancelled, Panel, Pivots, Work};
use super::sweeps;
use super::{Cliques, Matrix, Symbolic, Ties};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

/// Loads that share a pass over the factor.
const GROUP: usize = 4;

/// Operations for each entry. Here a factorisation takes as long as the six iterations that an older factor adds.
const COSTLY: f64 = 600.0;

/// L and D of a matrix.
pub struct Factor {
    symbolic: Arc<Symbolic>,
    panels: Vec<Panel>,
    /// Those that were taken out of the matrix.
    ties: Option<Arc<Ties>>,
}

impl Factor {
    /// `None` if the work was cancelled.
    pub fn new(
        symbolic: &Arc<Symbolic>,
        cliques: &Cliques,
        matrix: &Matrix,
        pivots: Pivots,
        cancelled: Cancelled,
    ) -> Option<Self> {
        let (fronts, start) = (&symbolic.fronts, std::time::Instant::now());
        let panels: Vec<OnceLock<Panel>> = fronts.iter().map(|_| OnceLock::new()).collect();
        let waiting: Vec<AtomicUsize> = fronts.iter().map(|front| AtomicUsize::new(front.child_count)).collect();
        let work = Work { symbolic, cliques, matrix, pivots, panels: &panels, cancelled };
        // From each leaf, climb for as long as this is the last child to finish.
        (0..fronts.len()).into_par_iter().with_max_len(64).filter(|&leaf| fronts[leaf].child_count == 0).for_each(
            |leaf| {
                let mut next = Some(leaf);
                while let Some(index) = next.filter(|_| !cancelled()) {
                    let _ = panels[index].set(work.panel(index));
                    next = fronts[index].parent.filter(|&parent| waiting[parent].fetch_sub(1, Ordering::AcqRel) == 1);
                }
            },
        );
        let panels = panels.into_iter().map(OnceLock::into_inner).collect::<Option<_>>()?;
        let (equations, entries, seconds) = (symbolic.freedoms.len(), symbolic.entries, start.elapsed().as_secs_f64());
        tracing::debug!(equations, entries, seconds, "factorised");
        (!cancelled()).then(|| Self { symbolic: symbolic.clone(), panels, ties: None })
    }

    /// True if making a factor like this takes as long as many solves with it, and the elements' forces for each.
    pub fn is_costly(&self) -> bool {
        self.symbolic.operations() > COSTLY * self.symbolic.entries as f64
    }

    pub fn with_ties(self, ties: Arc<Ties>) -> Self {
        Self { ties: Some(ties), ..self }
    }

    /// The freedoms whose pivots vanished.
    pub fn pinned(&self) -> impl Iterator<Item = usize> {
        self.panels.iter().flat_map(|panel| panel.pinned.iter().copied())
    }

    /// As many as the matrix has negative eigenvalues (Sylvester).
    pub fn negatives(&self) -> usize {
        self.panels.iter().map(|panel| panel.negatives).sum()
    }

    pub fn solve(&self, load: &[f64]) -> Vec<f64> {
        self.solve_all(&[load]).swap_remove(0)
    }

    /// Loads and solutions are by freedom. Loads on held freedoms are passed over, and their solution is zero.
    pub fn solve_all(&self, loads: &[impl AsRef<[f64]> + Sync]) -> Vec<Vec<f64>> {
        loads.par_chunks(GROUP).flat_map_iter(|group| self.solve_tied(group)).collect()
    }

    fn solve_tied(&self, loads: &[impl AsRef<[f64]>]) -> Vec<Vec<f64>> {
        let Some(ties) = &self.ties else { return self.solve_group(loads) };
        let mut reduced: Vec<Vec<f64>> = loads.iter().map(|load| load.as_ref().to_vec()).collect();
        reduced.iter_mut().for_each(|load| ties.reduce(load));
        let mut solutions = self.solve_group(&reduced);
        solutions.iter_mut().for_each(|solution| ties.expand(solution));
        solutions
    }

    fn solve_group(&self, loads: &[impl AsRef<[f64]>]) -> Vec<Vec<f64>> {
        match loads.len() {
            1 => self.substitute::<1>(loads),
            _ => self.substitute::<GROUP>(loads),
        }
    }

    fn substitute<const N: usize>(&self, loads: &[impl AsRef<[f64]>]) -> Vec<Vec<f64>> {
        let freedoms = &self.symbolic.freedoms;
        let gather =
            |&freedom: &u32| std::array::from_fn(|j| loads.get(j).map_or(0.0, |load| load.as_ref()[freedom as usize]));
        let mut values: Vec<[f64; N]> = freedoms.iter().map(gather).collect();
        sweeps::substitute(&self.symbolic, &self.panels, &mut values);
        let mut solutions = vec![vec![0.0; loads[0].as_ref().len()]; loads.len()];
        for (&freedom, found) in freedoms.iter().zip(values) {
            solutions.iter_mut().zip(found).for_each(|(solution, value)| solution[freedom as usize] = value);
        }
        solutions
    }
}
