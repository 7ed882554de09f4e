//! The elastic structure, factorised and known to be no mechanism.

use super::factoring::{factorise, factorise_elastic};
use crate::Result;
use crate::mesh::{Configuration, Imbalance, Loads, Mesh, Owner, Situation, Spring};
use crate::observer::Session;
use crate::solver::{Factor, Matrix, Pivots, Plan, dot};
use dovela_plugin::Theory;
use std::sync::Arc;

/// A rigid one-way support is a spring this much stiffer than the members at its node, or than the least given here.
const RIGID: f64 = 1e6;
const LEAST_SUPPORT: f64 = 1e8;
/// A freedom is judged against at least this share of its stiffest companion, so that turning the model changes little.
const LEAST_SHARE: f64 = 1e-6;
/// Below this stiffness of the softest mode, relative to the diagonal, a plain solve may lose more than six figures.
const SOFT: f64 = 1e-10;
/// Below this the softest mode cannot be told from rounding.
const SINGULAR: f64 = 1e-16;
const MOST_REFINEMENTS: usize = 40;

pub struct Structure<'a> {
    pub mesh: &'a Mesh<'a>,
    pub session: &'a Session<'a>,
    plan: Arc<Plan>,
    /// The mesh's springs, with rigid ones made finite.
    pub springs: Vec<Spring>,
    /// With every one-way part active, and with the holds.
    pub stiffness: Matrix,
    /// Springs on the rotations that nothing stiffens. In a valid solution they carry nothing.
    pub holds: Matrix,
    /// A stiffness typical of each freedom.
    pub scales: Vec<f64>,
    pub factor: Arc<Factor>,
    /// Solutions need iterative refinement.
    soft: bool,
}

/// What a structure is before it is factorised.
struct Assembly {
    springs: Vec<Spring>,
    stiffness: Matrix,
    holds: Matrix,
    scales: Vec<f64>,
}

impl Assembly {
    fn new(mesh: &Mesh) -> Result<Self> {
        let (rest, unloaded) = (Configuration::at_rest(mesh), Loads::new(mesh, &[]));
        let mut stiffness =
            mesh.imbalance(&Situation::new(Theory::Linear, &rest, &unloaded), true)?.tangent.unwrap_or_default();
        let mut diagonal = stiffness.diagonal(&mesh.cliques);
        if let Some(own) = &mesh.reduction {
            // A master is as stiff as what it carries. Not as their sum in the system, in which terms cancel.
            let carried = own.ties.spread(&diagonal);
            diagonal.iter_mut().zip(carried).for_each(|(sum, more)| *sum += more);
        }
        let stiffest = stiffest_companions(mesh, &diagonal);
        let scale = |(own, companion): (&f64, &f64)| {
            Some(own.max(LEAST_SHARE * companion)).filter(|&scale| scale > 0.0).unwrap_or(1.0)
        };
        let mut scales: Vec<f64> = diagonal.iter().zip(&stiffest).map(scale).collect();
        let mut holds = Matrix { values: Vec::new(), springs: vec![0.0; scales.len()], ties: None };
        for (node, axis) in &mesh.free_turns {
            let scale =
                mesh.nodes[*node].freedoms[3..6].iter().map(|&freedom| scales[freedom as usize]).fold(0.0, f64::max);
            holds.values.extend((0..3).flat_map(|i| (0..=i).map(move |j| scale * axis[i] * axis[j])));
        }
        let mut springs = mesh.springs.clone();
        for spring in &mut springs {
            if spring.stiffness.is_infinite() {
                spring.stiffness = RIGID * stiffest[spring.freedom].max(LEAST_SUPPORT);
            } else {
                scales[spring.freedom] += spring.stiffness;
            }
            stiffness.springs[spring.freedom] += spring.stiffness;
        }
        holds.add_to_end(&mut stiffness);

        Ok(Self { springs, stiffness, holds, scales })
    }
}

impl<'a> Structure<'a> {
    pub fn new(mesh: &'a Mesh, session: &'a Session) -> Result<Self> {
        let (Assembly { springs, stiffness, holds, scales }, plan, factor) =
            factorise_elastic(mesh, session, || Assembly::new(mesh), |own| (&own.stiffness, &own.scales))?;
        let mut structure = Self { mesh, session, plan, springs, stiffness, holds, scales, factor, soft: false };
        structure.rule_out_mechanisms(&Loads::new(mesh, &[]))?;
        Ok(structure)
    }

    /// Frees a great factor on another thread, since giving its pages back takes as long as a solve.
    pub fn release(self) {
        let (factor, stiffness) = (self.factor, self.stiffness);
        if factor.is_costly() {
            rayon::spawn(move || drop((factor, stiffness)));
        }
    }

    pub fn factorise(&self, matrix: &Matrix, pivots: Pivots) -> Result<Factor> {
        factorise(self.mesh, &self.plan, matrix, pivots, self.session)
    }

    /// Refuses every free motion but the harmless turning of pinned joints and bars, which it holds.
    fn rule_out_mechanisms(&mut self, unloaded: &Loads) -> Result<()> {
        let mut random = fastrand::Rng::with_seed(1);

        loop {
            if let Some(motion) = self.free_motion(&self.factor) {
                self.require_harmless(&motion)?;
                self.factor.pinned().collect::<Vec<_>>().into_iter().for_each(|freedom| self.hold(freedom));
            }

            // Rounding can leave a mechanism with a fair pivot, so look at the softest mode too. Its stiffness in the
            // factor is then noise, which the elements' own forces do not bear out.
            let push: Vec<f64> = self.scales.iter().map(|scale| scale.sqrt() * weight(&mut random)).collect();
            let mode = Configuration::small(self.factor.solve(&push));
            let size: f64 = mode.values.iter().zip(&self.scales).map(|(x, scale)| scale * x * x).sum();
            let believed = dot(&mode.values, &push) / size;
            if size == 0.0 || believed > SOFT {
                return Ok(());
            }
            let forces = self.imbalance(&Situation::new(Theory::Linear, &mode, unloaded), false)?.forces;
            let actual = (dot(&mode.values, &forces) + dot(&mode.values, &self.hold_forces(&mode.values))) / size;
            if actual > SINGULAR && (actual / believed - 1.0).abs() < 0.3 {
                self.soft = true;
                return Ok(());
            }
            self.require_harmless(&mode.values)?;
            let share = |freedom: &usize| self.scales[*freedom] * mode.values[*freedom].powi(2);
            self.hold((0..self.scales.len()).max_by(|a, b| share(a).total_cmp(&share(b))).unwrap_or_default());
            self.factor = Arc::new(self.factorise(&self.stiffness, Pivots::Semidefinite(&self.scales))?);
        }
    }

    /// A blend of all the motions that a factor leaves free, from pushing every pinned freedom at once.
    pub fn free_motion(&self, factor: &Factor) -> Option<Vec<f64>> {
        let (mut random, mut push) = (fastrand::Rng::with_seed(2), vec![0.0; self.scales.len()]);
        factor
            .pinned()
            .for_each(|freedom| push[freedom] = self.scales[freedom] * self.mesh.reach(freedom) * weight(&mut random));
        factor.pinned().next().map(|_| factor.solve(&push))
    }

    fn hold(&mut self, freedom: usize) {
        self.holds.springs[freedom] += self.scales[freedom];
        self.stiffness.springs[freedom] += self.scales[freedom];
    }

    fn require_harmless(&self, motion: &[f64]) -> Result<()> {
        if self.mesh.is_harmless(motion) { Ok(()) } else { Err(self.mesh.mechanism(motion, None).into()) }
    }

    /// What the holds resist in a motion.
    pub fn hold_forces(&self, motion: &[f64]) -> Vec<f64> {
        let mut forces: Vec<f64> = self.holds.springs.iter().zip(motion).map(|(spring, x)| spring * x).collect();
        for ((node, axis), values) in self.mesh.free_turns.iter().zip(self.holds.values.chunks(6)) {
            let turns = self.mesh.nodes[*node].freedoms[3..6].iter().map(|&freedom| freedom as usize).zip(axis.iter());
            let moment = (values[0] + values[2] + values[5])
                * turns.clone().map(|(freedom, share)| share * motion[freedom]).sum::<f64>();
            turns.for_each(|(freedom, share)| forces[freedom] += moment * share);
        }
        forces
    }

    /// The force that a spring exerts on the structure; `None` if it has gone slack.
    pub fn spring_force(spring: &Spring, situation: &Situation) -> Option<f64> {
        let force =
            spring.stiffness * (situation.loads.imposed[spring.freedom] - situation.shape.values[spring.freedom]);
        (situation.theory == Theory::Linear || force * spring.sense >= 0.0).then_some(force)
    }

    /// The elements, the springs and the loads. The holds enter the tangent alone.
    pub fn imbalance(&self, situation: &Situation, tangent: bool) -> Result<Imbalance> {
        self.imbalance_on(&self.springs, situation, tangent)
    }

    /// The same, with other springs in place of the structure's own.
    pub fn imbalance_on(&self, springs: &[Spring], situation: &Situation, tangent: bool) -> Result<Imbalance> {
        self.session.proceed()?;
        let mut imbalance = self.mesh.imbalance(situation, tangent)?;
        for (spring, force) in
            springs.iter().filter_map(|spring| Some((spring, Self::spring_force(spring, situation)?)))
        {
            imbalance.forces[spring.freedom] -= force;
            imbalance.tangent.iter_mut().for_each(|tangent| tangent.springs[spring.freedom] += spring.stiffness);
        }
        imbalance.tangent.iter_mut().for_each(|tangent| self.holds.add_to_end(tangent));
        self.mesh.constrain(situation, &mut imbalance);
        Ok(imbalance)
    }

    /// That of the first-order stresses in a situation, in the elements and in the constraints.
    pub fn geometric_stiffness(&self, situation: &Situation) -> Result<Matrix> {
        let mut matrix = self.mesh.geometric_stiffness(situation)?;
        if self.mesh.reduction.is_some() {
            self.mesh.stiffen_by_constraints(situation, self.imbalance(situation, false)?.untied, &mut matrix);
        }
        Ok(matrix)
    }

    /// The shape under each load with everything acting both ways, and the greatest force that it had to undo.
    pub fn solve_linear(&self, loads: &[Loads]) -> Result<Vec<(Configuration, f64)>> {
        let residual = |shape: &Configuration, loads| {
            Ok(self.imbalance(&Situation::new(Theory::Linear, shape, loads), false)?.forces)
        };
        // Starting with the springs' feet moved keeps the forces of stiff springs out of the first residual.
        let starts: Vec<Configuration> = loads
            .iter()
            .map(|loads| Configuration::small(self.mesh.followed(&Configuration::default(), loads.imposed.clone())))
            .collect();
        let residuals =
            starts.iter().zip(loads).map(|(start, loads)| residual(start, loads)).collect::<Result<Vec<_>>>()?;
        let mut solved = Vec::with_capacity(loads.len());
        for (index, correction) in self.factor.solve_all(&residuals).into_iter().enumerate() {
            let (mut shape, mut work) = (starts[index].moved(&correction, -1.0), dot(&correction, &residuals[index]));
            for _ in 0..if self.soft { MOST_REFINEMENTS } else { 0 } {
                let (held, mut forces) = (self.hold_forces(&shape.values), residual(&shape, &loads[index])?);
                forces.iter_mut().zip(held).for_each(|(force, held)| *force += held);
                let correction = self.factor.solve(&forces);
                let before = std::mem::replace(&mut work, dot(&correction, &forces));
                shape = shape.moved(&correction, -1.0);
                if work.is_nan() || work >= 0.5 * before {
                    break;
                }
            }
            solved.push((shape, self.mesh.greatest_force(&residuals[index])));
        }
        Ok(solved)
    }
}

/// For each freedom, the greatest diagonal entry among those that it mixes with when the axes turn.
fn stiffest_companions(mesh: &Mesh, diagonal: &[f64]) -> Vec<f64> {
    let stiffest = |(owner, &own): (&Owner, &f64)| match *owner {
        Owner::Node(node, freedom) => freedom
            .group()
            .iter()
            .map(|other| diagonal[mesh.nodes[node].freedoms[other as usize] as usize])
            .fold(own, f64::max),
        Owner::Joint(..) => own,
    };
    mesh.freedoms.iter().zip(diagonal).map(stiffest).collect()
}

/// A random number of either sign that is never near zero.
pub fn weight(random: &mut fastrand::Rng) -> f64 {
    (0.5 + random.f64()) * if random.bool() { 1.0 } else { -1.0 }
}
