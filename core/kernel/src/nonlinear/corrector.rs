//! One step along the path: a prediction from the tangent, then Newton's corrections under a gauge.

use super::couples::Skew;
use super::gauge::{Change, Gauge};
use crate::mesh::{Configuration, Imbalance, Loads, Situation};
use crate::solver::{Factor, dot};
use crate::statics::Structure;
use crate::{Error, Result};
use dovela_model::{Freedom, Reason, Stepping};
use dovela_plugin::Theory;

/// A settlement that nothing resists leaves only rounding, which is judged against this share of the forces that it
/// would cause in a structure held fast.
const UNRESISTED: f64 = 1e-6;

/// A state of equilibrium.
pub struct Point {
    pub shape: Configuration,
    pub factor: f64,
    /// How it changes with the load factor.
    pub rate: Change,
    /// The step that led to it; no change at the start.
    pub behind: Change,
    pub tangent: Factor,
    pub iterations: usize,
    pub residual: f64,
    /// The greatest ratio of a strain to its limit, and the part that has it.
    pub usage: (f64, usize),
}

/// The structure under one load that grows, on top of any that stays.
pub struct Corrector<'a> {
    pub structure: &'a Structure<'a>,
    stepping: &'a Stepping,
    constant: Option<usize>,
    pub loading: usize,
    /// The growing load on its own.
    unit: Loads,
    /// The nodal forces that stand for the constant load, and for the growing one.
    equivalents: [Vec<f64>; 2],
    /// The greatest of each.
    scales: [f64; 2],
    /// The greatest load factor so far, by which balance is judged where the load passes through zero.
    pub peak: f64,
}

impl<'a> Corrector<'a> {
    pub fn new(
        structure: &'a Structure<'a>,
        stepping: &'a Stepping,
        constant: Option<usize>,
        loading: usize,
    ) -> Result<Self> {
        let mesh = structure.mesh;
        let (rest, unit) = (Configuration::at_rest(mesh), Loads::new(mesh, &mesh.model.loadings[loading].factors));
        let equivalent = |loads: &Loads| {
            mesh.imbalance(&Situation::new(Theory::Linear, &rest, loads), false).map(|found| found.forces)
        };
        let equivalents =
            [equivalent(&Loads::new(mesh, &mesh.model.blend(constant, loading, 0.0)))?, equivalent(&unit)?];
        let mut scales = equivalents.each_ref().map(|forces| mesh.greatest_force(forces));
        if unit.imposed.iter().any(|value| *value != 0.0) {
            let held_fast = mesh.imbalance(
                &Situation::new(Theory::Linear, &Configuration::small(unit.imposed.clone()), &unit),
                false,
            )?;
            scales[1] = scales[1].max(UNRESISTED * mesh.greatest_force(&held_fast.forces));
        }
        Ok(Self { structure, stepping, constant, loading, unit, equivalents, scales, peak: 0.0 })
    }

    /// True if nodal moments do most of the work, so that the tangent's symmetric part proves nothing. Couples on members
    /// mostly stand for forces off the axis, so they get no such benefit of the doubt.
    pub fn is_driven_by_couples(&self, point: &Point) -> bool {
        let (mesh, loads, moved) = (self.structure.mesh, self.loads(point.factor), &point.shape.values);
        let turns = (0..moved.len()).filter(|&freedom| mesh.freedoms[freedom].freedom() >= Freedom::Rx);
        let of_couples: f64 = turns.map(|freedom| (loads.nodal[freedom] * moved[freedom]).abs()).sum();
        let of_all = dot(&self.equivalents[0], moved) + point.factor * dot(&self.equivalents[1], moved);
        of_couples > 0.5 * of_all.abs() && !Skew::new(mesh, &loads, &point.shape).is_empty()
    }

    /// Whether the whole tangent, with the couples' skew part, is singular between two points, if that can be told.
    pub fn diverges(&self, points: [&Point; 2]) -> Option<bool> {
        let [before, after] = points.map(|point| {
            let skew = Skew::new(self.structure.mesh, &self.loads(point.factor), &point.shape);
            skew.has_negative_determinant(&point.tangent, point.shape.values.len())
        });
        Some(before? != after?)
    }

    pub fn factors(&self, factor: f64) -> Vec<(usize, f64)> {
        self.structure.mesh.model.blend(self.constant, self.loading, factor)
    }

    pub fn loads(&self, factor: f64) -> Loads {
        Loads::new(self.structure.mesh, &self.factors(factor))
    }

    /// The greatest load at a factor.
    pub fn scale(&self, factor: f64) -> f64 {
        self.scales[0] + self.scales[1] * factor.abs().max(self.peak)
    }

    /// The point at a shape that is in equilibrium before the load grows.
    pub fn start(&self, shape: Configuration) -> Result<Point> {
        let (structure, loads) = (self.structure, self.loads(0.0));
        let mut imbalance = structure.imbalance(&Situation::new(Theory::Large, &shape, &loads), true)?;
        let tangent = structure.factorise_tangent(imbalance.tangent.take().unwrap_or_default())?;
        let skew = Skew::new(structure.mesh, &loads, &shape).and(&mut imbalance);
        let mut rate = self.rate(&shape, 0.0, &imbalance, &tangent, &skew)?;
        // At rest the tangent cannot know which one-way parts the load will slacken.
        if structure.mesh.is_one_way()
            && self.constant.is_none()
            && self.stepping.load_factor.is_none_or(|end| end > 0.0)
        {
            rate.motion = structure.solve_first_order(self.loading, &self.unit)?.0.values;
        }
        Ok(Point {
            shape,
            factor: 0.0,
            behind: rate.scaled(0.0),
            rate,
            tangent,
            iterations: 0,
            residual: 0.0,
            usage: imbalance.usage,
        })
    }

    /// The point at which the gauge has advanced by `amount`; `None` if the iteration fails.
    pub fn advance(&self, from: &Point, gauge: &Gauge, amount: f64) -> Result<Option<Point>> {
        match self.iterate(from, gauge, amount) {
            Err(Error::Failed(fault)) if fault.reason == Reason::Accuracy => Ok(None),
            outcome => outcome,
        }
    }

    /// Along the tangent, or the parabola that also passes through the point before, which saves an iteration.
    fn predict(&self, from: &Point, gauge: &Gauge, amount: f64) -> Change {
        let (mesh, back) = (self.structure.mesh, gauge.measure(&from.behind));
        let straight = from.rate.scaled(amount / gauge.measure(&from.rate));
        if mesh.is_one_way() || !(0.0..2.5).contains(&(amount / back)) {
            return straight;
        }
        let bend = straight.scaled(back / amount).plus(&from.behind, -1.0).scaled((amount / back).powi(2));
        let gentle = mesh.greatest_motion(&bend.motion) < 0.3 * mesh.greatest_motion(&straight.motion);
        if gentle { straight.plus(&bend, 1.0) } else { straight }
    }

    fn iterate(&self, from: &Point, gauge: &Gauge, amount: f64) -> Result<Option<Point>> {
        let (structure, mesh) = (self.structure, self.structure.mesh);
        let prediction = self.predict(from, gauge, amount);
        let reach = mesh.greatest_motion(&prediction.motion);
        let (mut shape, mut factor) =
            (from.shape.turned(mesh, &prediction.motion, 1.0), from.factor + prediction.factor);
        let holds_load = gauge.of(&prediction.motion, 0.0) == 0.0;
        let mut correction = f64::INFINITY;
        for iterations in 1..=self.stepping.most_iterations + 1 {
            let loads = self.loads(factor);
            let situation = Situation::new(Theory::Large, &shape, &loads);
            let mut imbalance = structure.imbalance(&situation, !self.stepping.modified_newton)?;
            let free: Vec<f64> = imbalance
                .forces
                .iter()
                .enumerate()
                .map(|(i, &force)| if mesh.is_held(i) { 0.0 } else { force })
                .collect();
            // With imposed displacements alone, the reactions are the only loads there are.
            let scale = self.scale(factor).max(mesh.greatest_force(&structure.reactions(&situation, &imbalance)));
            let residual = mesh.greatest_force(&free) / scale.max(f64::MIN_POSITIVE);
            // Very stiff members leave forces out of balance that no displacement is fine enough to remove.
            let converged = residual <= self.stepping.tolerance
                || correction <= 1e-14 + 1e-13 * mesh.greatest_motion(&shape.values);
            if converged && imbalance.tangent.is_none() {
                imbalance = structure.imbalance(&situation, true)?;
            }
            let skew = Skew::new(mesh, &loads, &shape).and(&mut imbalance);
            let fresh = imbalance.tangent.take().map(|tangent| structure.factorise_tangent(tangent)).transpose()?;
            let tangent = fresh.as_ref().unwrap_or(&from.tangent);
            let rate = (converged || !holds_load)
                .then(|| self.rate(&shape, factor, &imbalance, tangent, &skew))
                .transpose()?;
            if converged {
                let shape = Configuration { state: imbalance.trial, ..shape };
                let behind =
                    Change { motion: shape.moved(&from.shape.values, -1.0).values, factor: factor - from.factor };
                return Ok(rate.zip(fresh).map(|(rate, tangent)| Point {
                    shape,
                    factor,
                    rate,
                    behind,
                    tangent,
                    iterations: (iterations - 1).max(1),
                    residual,
                    usage: imbalance.usage,
                }));
            }
            let mut step = Change { motion: skew.solve(tangent, &free), factor: 0.0 }.scaled(-1.0);
            if let Some(rate) = rate {
                // A tied node swings on an arc, and so ends a little off what was prescribed.
                let gone = || gauge.of(&shape.moved(&from.shape.values, -1.0).values, factor - from.factor);
                let missed = if mesh.reduction.is_some() { amount - gone() } else { 0.0 };
                step = step.plus(&rate, (missed - gauge.measure(&step)) / gauge.measure(&rate));
            }
            correction = mesh.greatest_motion(&step.motion);
            let wild = correction > 1.0 || (correction > 4.0 * reach + 1e-12 && !mesh.has_kinks());
            if wild || !dot(&step.motion, &step.motion).is_finite() {
                break;
            }
            (shape, factor) = (shape.turned(mesh, &step.motion, 1.0), factor + step.factor);
        }
        Ok(None)
    }

    fn rate(
        &self,
        shape: &Configuration,
        factor: f64,
        imbalance: &Imbalance,
        tangent: &Factor,
        skew: &Skew,
    ) -> Result<Change> {
        let (mesh, imposed) = (self.structure.mesh, &self.unit.imposed);
        let moves = mesh.greatest_motion(imposed);
        let held: Vec<f64> =
            imposed.iter().enumerate().map(|(i, &value)| if mesh.is_held(i) { value } else { 0.0 }).collect();
        let held = mesh.followed(shape, held);
        let driving = if self.unit.element.is_empty() && moves == 0.0 {
            self.unit.nodal.clone()
        } else {
            // Forces are linear in the loads, so only imposed displacements need a short difference.
            let more = if moves > 0.0 { 1e-8 / moves } else { 1e-4 * factor.abs().max(self.peak).max(1e-3) };
            let (there, loads) = (shape.turned(mesh, &held, more), self.loads(factor + more));
            let forces = self.structure.imbalance(&Situation::new(Theory::Large, &there, &loads), false)?.forces;
            imbalance.forces.iter().zip(forces).map(|(here, there)| (here - there) / more).collect()
        };
        Ok(Change {
            motion: skew.solve(tangent, &driving).into_iter().zip(held).map(|(free, held)| free + held).collect(),
            factor: 1.0,
        })
    }
}
