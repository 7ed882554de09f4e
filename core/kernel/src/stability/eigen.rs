//! The lowest positive factors of K x = factor B x, with a Sturm count to prove that none was skipped.

use super::lanczos;
use crate::Result;
use crate::observer::Progress;
use crate::solver::{Factor, Matrix, Pivots, Rows};
use crate::statics::Structure;
use dovela_model::{Diagnostic, Reason};

/// Factors this much greater than the smallest in magnitude come from rounding in the forces.
const RANGE: f64 = 1e9;
/// How far below the last factor the count is first taken, and the furthest that rounding may push it.
const MARGINS: [f64; 2] = [1e-6, 1e-2];

pub struct Mode {
    pub factor: f64,
    pub shape: Vec<f64>,
}

pub struct Pencil<'a> {
    pub structure: &'a Structure<'a>,
    /// Positive definite.
    pub stiffness: Matrix,
    /// Minus the geometric stiffness, or the mass.
    pub softening: Matrix,
}

impl Pencil<'_> {
    /// The factor of K - shift B, whose negative pivots are as many as the modes below the shift (Sturm).
    pub fn shifted(&self, shift: f64) -> Result<Factor> {
        self.structure
            .factorise(&self.stiffness.plus(&self.softening, -shift), Pivots::Indefinite(&self.structure.scales))
    }

    /// A shift a little below the first mode, where close modes converge soonest, and the factor there unless it is the
    /// structure's own.
    fn first_shift(&self, estimate: Option<f64>) -> Result<(f64, Option<Factor>)> {
        for shift in estimate.iter().flat_map(|estimate| [0.98, 0.93, 0.8, 0.5].map(|share| share * estimate)) {
            let factor = self.shifted(shift)?;
            if factor.negatives() == 0 {
                return Ok((shift, Some(factor)));
            }
        }
        Ok((0.0, (self.stiffness != self.structure.stiffness).then(|| self.shifted(0.0)).transpose()?))
    }

    /// The `wanted` lowest modes below `ceiling`, or as many as there are, each of unit energy.
    ///
    /// An `estimate` of the first factor only saves time.
    pub fn lowest(&self, wanted: usize, mut ceiling: f64, estimate: Option<f64>) -> Result<Vec<Mode>> {
        let (session, random) = (self.structure.session, &mut fastrand::Rng::with_seed(3));
        // Every mode below the shift has been found.
        let ((mut shift, mut factor), mut modes) = (self.first_shift(estimate)?, Vec::<Mode>::new());
        let rows = |matrix| Rows::new(matrix, &self.structure.mesh.cliques);
        let rows: [Rows; 2] = rayon::join(|| rows(&self.stiffness), || rows(&self.softening)).into();
        let (mut missing, mut margin) = (0, MARGINS[0]);
        let below = |modes: &[Mode], bound: f64| modes.partition_point(|mode| mode.factor < bound);
        for round in 0..100 + wanted {
            session.progress(Progress {
                stage: "finding modes",
                step: modes.len().min(wanted),
                step_count: wanted,
                ..Progress::default()
            })?;
            let last = modes.get(wanted - 1).map(|mode| mode.factor);
            let outcome = lanczos::run(
                self.structure,
                &rows,
                factor.as_ref().unwrap_or(&*self.structure.factor),
                shift,
                &modes,
                wanted.saturating_sub(modes.len()).max(missing).clamp(1, wanted),
                random,
            )?;
            if round == 0 {
                ceiling = ceiling.min(RANGE * (shift + 1.0 / outcome.greatest));
            }
            let progressed = !outcome.modes.is_empty();
            // The count showed a mode that is not there, so rounding has moved the last one across the margin.
            if outcome.modes.first().zip(last).is_some_and(|(first, last)| first.factor >= last * (1.0 - margin)) {
                margin *= 30.0;
            }
            modes.extend(outcome.modes.into_iter().filter(|mode| mode.factor < ceiling));
            modes.sort_by(|a, b| a.factor.total_cmp(&b.factor));
            if margin > MARGINS[1] {
                break;
            }
            if round == 0 && outcome.greatest == 0.0 {
                return Ok(modes);
            }

            let next = outcome.next.filter(|&next| next < ceiling).map(|next| next - 0.02 * (next - shift));
            let goal = modes.get(wanted - 1).map(|last| last.factor * (1.0 - margin));
            let mut bound = goal.or(next).unwrap_or(ceiling);
            let at_bound = self.shifted(bound)?;
            missing = at_bound.negatives().saturating_sub(below(&modes, bound));
            if missing == 0 && (goal.is_some() || next.is_none()) {
                modes.truncate(wanted);
                return Ok(modes);
            }
            if missing == 0 {
                (shift, factor) = (bound, Some(at_bound));
            } else if !progressed {
                // Close in from below on the modes that would not converge.
                for _ in 0..6 {
                    let middle = (shift.max(bound / RANGE) * bound).sqrt();
                    let there = self.shifted(middle)?;
                    if there.negatives() > below(&modes, middle) {
                        bound = middle
                    } else {
                        (shift, factor) = (middle, Some(there))
                    }
                }
            }
        }
        let help =
            "stiffnesses differ too much: replace very stiff members by offsets, and draw members with fewer nodes";
        Err(Diagnostic::error(
            Reason::NotConverged,
            session.path(),
            "it could not be proved that no mode was skipped",
            help,
        )
        .into())
    }
}
