//! Equilibrium with members, supports and soil that can let go.
//!
//! The energy is convex, so Newton's method with a line search finds the solution if there is one. Where what has
//! gone slack leaves a mechanism, it keeps a trace of its stiffness in the iteration matrix alone: its force is exactly
//! zero, and a state in which every brace is slack can be passed through.

use super::structure::Structure;
use crate::mesh::{Configuration, Imbalance, Loads, Situation, Spring};
use crate::observer::Progress;
use crate::solver::{Factor, Matrix, Pivots, dot};
use crate::{Error, Result};
use dovela_model::{Diagnostic, Method, Reason};
use dovela_plugin::Theory;

/// The share of its stiffness that a slack part keeps in the iteration matrix.
const TRACE: f64 = 1e-7;
const ITERATIONS: usize = 200;
const QUICK_ITERATIONS: usize = 15;
/// A structure that has moved this many times its size, or its motion when all acts both ways, will not come to rest.
const RUNAWAY: f64 = 1e3;
const SOFTNESSES: [f64; 8] = [1e-17, 1e-15, 1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3];
/// The root of the last correction's work, as a share of the work of the loads.
const TOLERANCE: f64 = 1e-9;

impl<'a> Structure<'a> {
    /// The first-order equilibrium, from the shape with everything acting both ways.
    pub(super) fn solve_one_way(
        &self,
        loading: usize,
        loads: &Loads,
        shape: Configuration,
        scale: f64,
    ) -> Result<Configuration> {
        let limit = RUNAWAY * self.mesh.size.max(self.mesh.greatest_motion(&shape.values));
        let mut descent = Descent {
            limit,
            structure: self,
            springs: self.springs.clone(),
            loading,
            loads,
            scale,
            shape,
            iterations: 0,
            loose: None,
        };
        let mut settled = descent.iterate(QUICK_ITERATIONS)?;
        if !settled && self.springs.iter().any(|spring| spring.sense != 0.0) {
            // A beam peels off stiff supports one at a time, but off soft ones in long stretches.
            for softness in SOFTNESSES {
                descent
                    .springs
                    .iter_mut()
                    .zip(&self.springs)
                    .filter(|(_, own)| own.sense != 0.0)
                    .for_each(|(soft, own)| soft.stiffness = own.stiffness * softness);
                match descent.iterate(2 * QUICK_ITERATIONS) {
                    Ok(_) | Err(Error::Failed(_)) => {}
                    Err(stop) => return Err(stop),
                }
            }
            descent.springs.clone_from(&self.springs);
        }
        settled = settled
            || descent.iterate(ITERATIONS + self.mesh.elements().filter(|element| element.is_one_way()).count())?;
        if !settled {
            let message =
                format!("the one-way members and supports did not settle in {} iterations", descent.iterations);
            let help = "look for a part that is all but free once they let go, and give it bracing or a support that acts both ways";
            return Err(Diagnostic::error(Reason::NotConverged, self.mesh.loading_path(loading), message, help).into());
        }
        // The other analyses go on from here, and judge such a motion themselves.
        if let (Some(motion), Method::Linear) = (&descent.loose, &self.session.analysis.method) {
            self.warn_of_slack(loading, motion);
        }
        Ok(descent.shape)
    }

    /// Factorises a first-order tangent. If slack parts leave it singular, it gains their trace, and a motion that only
    /// they would resist comes back too.
    pub fn factorise_slack(&self, tangent: &mut Matrix) -> Result<(Factor, Option<Vec<f64>>)> {
        let factor = self.factorise(tangent, Pivots::Semidefinite(&self.scales))?;
        let Some(motion) = self.free_motion(&factor) else { return Ok((factor, None)) };
        self.add_trace(tangent, TRACE);
        Ok((self.factorise(tangent, Pivots::Semidefinite(&self.scales))?, Some(motion)))
    }

    /// Factorises a tangent that may be indefinite, and counts its negative pivots.
    pub fn factorise_tangent(&self, mut tangent: Matrix) -> Result<Factor> {
        if self.mesh.is_one_way() {
            self.add_trace(&mut tangent, 1e-3 * TRACE);
        }
        self.factorise(&tangent, Pivots::Indefinite(&self.scales))
    }

    /// Keeps a matrix regular when all that can go slack has.
    fn add_trace(&self, tangent: &mut Matrix, share: f64) {
        for (index, _) in self.mesh.elements().enumerate().filter(|(_, element)| element.is_one_way()) {
            let range = self.mesh.cliques.values(index);
            tangent.values[range.clone()]
                .iter_mut()
                .zip(&self.stiffness.values[range])
                .for_each(|(value, full)| *value += share * full);
        }
        for spring in self.springs.iter().filter(|spring| spring.sense != 0.0) {
            tangent.springs[spring.freedom] += share * spring.stiffness.min(self.scales[spring.freedom]);
        }
    }

    fn warn_of_slack(&self, loading: usize, motion: &[f64]) {
        let (moving, motions) = self.mesh.describe(motion);
        let message = format!("the loads are in equilibrium, but until a slack member or support takes hold, {moving}");
        let help = "forces are right; displacements in that direction are uncertain by the slack";
        self.session.warn(Diagnostic {
            motions,
            ..Diagnostic::warning(Reason::Notice, self.mesh.loading_path(loading), message, help)
        });
    }
}

/// Newton's method under one load.
struct Descent<'a> {
    structure: &'a Structure<'a>,
    springs: Vec<Spring>,
    loading: usize,
    loads: &'a Loads,
    scale: f64,
    /// The motion at which a long search gives up.
    limit: f64,
    shape: Configuration,
    iterations: usize,
    /// A motion that only slack parts would resist.
    loose: Option<Vec<f64>>,
}

impl Descent<'_> {
    /// True if it settled within so many more iterations.
    fn iterate(&mut self, most: usize) -> Result<bool> {
        let (structure, mesh) = (self.structure, self.structure.mesh);
        // Whole steps change many contacts at once, but can cycle. Once a step repeats, every one is searched.
        let (mut bold, mut earlier) = (true, Vec::new());
        for round in 0..most {
            let Imbalance { forces, tangent, .. } = self.imbalance(&self.shape, true)?;
            let factor;
            (factor, self.loose) = structure.factorise_slack(&mut tangent.unwrap_or_default())?;
            let step: Vec<f64> = factor.solve(&forces).into_iter().map(|change| -change).collect();
            let (work, size) = (-dot(&step, &forces), mesh.greatest_motion(&self.shape.values));
            let residual = if work > 0.0 { (work / (self.scale * mesh.size * size + work)).sqrt() } else { 0.0 };
            self.iterations += 1;
            let progress = Progress {
                stage: "iterating",
                loading: Some(self.loading),
                load_factor: 1.0,
                residual,
                ..Progress::default()
            };
            structure.session.progress(Progress { iterations: self.iterations, ..progress })?;
            if residual <= TOLERANCE || mesh.greatest_motion(&step) <= 1e-3 * TOLERANCE * size {
                self.shape = self.shape.moved(&step, 1.0);
                return Ok(true);
            }
            if round > 2 * QUICK_ITERATIONS && size > self.limit {
                return Err(mesh.mechanism(&self.shape.values, Some(self.loading)).into());
            }
            bold &= !earlier.iter().any(|before: &f64| (before / work - 1.0).abs() < 1e-6);
            earlier.push(work);
            let length = self.search(&step, work, bold && self.loose.is_none())?;
            self.shape = self.shape.moved(&step, length.ok_or_else(|| mesh.mechanism(&step, Some(self.loading)))?);
        }
        Ok(false)
    }

    /// With the forces of the holds.
    fn imbalance(&self, shape: &Configuration, tangent: bool) -> Result<Imbalance> {
        let mut imbalance = self.structure.imbalance_on(
            &self.springs,
            &Situation::new(Theory::FirstOrder, shape, self.loads),
            tangent,
        )?;
        imbalance
            .forces
            .iter_mut()
            .zip(self.structure.hold_forces(&shape.values))
            .for_each(|(force, held)| *force += held);
        Ok(imbalance)
    }

    /// The multiple of a step at which the energy is about least; `None` if it falls without end.
    fn search(&self, step: &[f64], work: f64, bold: bool) -> Result<Option<f64>> {
        // The slope of the energy, which starts at -1 and never falls.
        let slope = |length: f64| -> Result<f64> {
            Ok(dot(step, &self.imbalance(&self.shape.moved(step, length), false)?.forces) / work)
        };
        let (mut low, mut high) = (0.0, (1.0, slope(1.0)?));
        while high.1 < -0.5 {
            if high.0 > 1e3 {
                return Ok(None);
            }
            (low, high) = (high.0, (10.0 * high.0, slope(10.0 * high.0)?));
        }
        if high.1 < 0.1 || (bold && low == 0.0) {
            return Ok(Some(high.0));
        }
        // The slope is straight between contacts, so a secant through two points beyond the root often lands on it.
        let mut guess = 0.5 * (low + high.0);
        for _ in 0..100 {
            let (here, found) = (guess, slope(guess)?);
            if found.abs() < 0.1 {
                return Ok(Some(here));
            }
            guess = here - found * (high.0 - here) / (high.1 - found);
            if found > 0.0 {
                high = (here, found)
            } else {
                low = here
            }
            if found < 0.0 || !(low < guess && guess < high.0) {
                guess = 0.5 * (low + high.0);
            }
        }
        Ok(Some(high.0))
    }
}
