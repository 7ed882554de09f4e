//! Steps the equations of motion from rest, under forces that are sums of patterns and straight within a step.

use super::modes::Modes;
use crate::Result;
use crate::solver::{Factor, Matrix, Pivots, dot};
use crate::statics::Structure;

pub trait Integrator {
    /// The displacements at the end of a step, from the sizes of the patterns at its start and at its end.
    fn step(&mut self, sizes: [&[f64]; 2]) -> Vec<f64>;
}

fn add(sum: &mut [f64], more: &[f64], factor: f64) {
    sum.iter_mut().zip(more).for_each(|(total, value)| *total += factor * value);
}

/// Each mode exactly. What the modes leave out of a pattern follows it statically.
pub struct Superposition<'a> {
    modes: &'a Modes,
    damping: f64,
    duration: f64,
    /// By mode: the work of each pattern on it.
    drives: Vec<Vec<f64>>,
    /// By pattern.
    remainders: Vec<Vec<f64>>,
    /// By mode: its amplitude and its rate.
    states: Vec<[f64; 2]>,
}

impl<'a> Superposition<'a> {
    pub fn new(structure: &Structure, modes: &'a Modes, patterns: &[Vec<f64>], damping: f64, duration: f64) -> Self {
        let drives: Vec<Vec<f64>> =
            modes.all.iter().map(|mode| patterns.iter().map(|own| dot(&mode.shape, own)).collect()).collect();
        let mut remainders = structure.factor.solve_all(patterns);
        for (pattern, remainder) in remainders.iter_mut().enumerate() {
            modes
                .all
                .iter()
                .zip(&drives)
                .for_each(|(mode, drive)| add(remainder, &mode.shape, -drive[pattern] / mode.factor));
        }
        Self { modes, damping, duration, drives, remainders, states: vec![[0.0; 2]; modes.all.len()] }
    }
}

impl Integrator for Superposition<'_> {
    fn step(&mut self, sizes: [&[f64]; 2]) -> Vec<f64> {
        let (mut shape, xi, h) = (vec![0.0; self.remainders[0].len()], self.damping, self.duration);
        self.remainders.iter().zip(sizes[1]).for_each(|(remainder, size)| add(&mut shape, remainder, *size));
        for ((mode, drive), [amplitude, rate]) in self.modes.all.iter().zip(&self.drives).zip(&mut self.states) {
            // The response to the ramp, and a free vibration that makes up the start.
            let ([start, end], omega) = (sizes.map(|own| dot(drive, own) / mode.factor), mode.factor.sqrt());
            let (slope, damped) = ((end - start) / h, omega * (1.0 - xi * xi).sqrt());
            let lag = 2.0 * xi * slope / omega;
            let a = *amplitude - start + lag;
            let b = (*rate - slope + xi * omega * a) / damped;
            let ((sin, cos), decay) = ((damped * h).sin_cos(), (-xi * omega * h).exp());
            let free = decay * (a * cos + b * sin);
            (*amplitude, *rate) = (end - lag + free, slope - xi * omega * free + decay * damped * (b * cos - a * sin));
            add(&mut shape, &mode.shape, *amplitude);
        }
        shape
    }
}

/// Newmark's average acceleration, in the form that needs no accelerations, which a massless freedom does not have.
pub struct Newmark<'a> {
    structure: &'a Structure<'a>,
    mass: &'a Matrix,
    patterns: &'a [Vec<f64>],
    duration: f64,
    factor: Factor,
    shape: Vec<f64>,
    velocity: Vec<f64>,
    has_begun: bool,
}

impl<'a> Newmark<'a> {
    /// The damping is `rayleigh[0]` times the mass and `rayleigh[1]` times the stiffness.
    pub fn new(
        structure: &'a Structure,
        mass: &'a Matrix,
        patterns: &'a [Vec<f64>],
        rayleigh: [f64; 2],
        duration: f64,
    ) -> Result<Self> {
        let of_stiffness = structure.stiffness.plus(&structure.stiffness, 2.0 * rayleigh[1] / duration);
        let effective = of_stiffness.plus(mass, (4.0 / duration + 2.0 * rayleigh[0]) / duration);
        let (factor, rest) = (
            structure.factorise(&effective, Pivots::Indefinite(&structure.scales))?,
            vec![0.0; structure.scales.len()],
        );
        Ok(Self { structure, mass, patterns, duration, factor, shape: rest.clone(), velocity: rest, has_begun: false })
    }
}

impl Integrator for Newmark<'_> {
    fn step(&mut self, [start, end]: [&[f64]; 2]) -> Vec<f64> {
        let (cliques, mut forces) = (&self.structure.mesh.cliques, vec![0.0; self.shape.len()]);
        // A force that is there from the start rises over the first step, or a massless freedom would ring for ever.
        let counts = f64::from(std::mem::replace(&mut self.has_begun, true));
        self.patterns
            .iter()
            .enumerate()
            .for_each(|(index, pattern)| add(&mut forces, pattern, counts * start[index] + end[index]));
        add(&mut forces, &self.structure.stiffness.times(cliques, &self.shape), -2.0);
        add(&mut forces, &self.mass.times(cliques, &self.velocity), 4.0 / self.duration);
        let change = self.factor.solve(&forces);
        add(&mut self.shape, &change, 1.0);
        self.velocity
            .iter_mut()
            .zip(change)
            .for_each(|(velocity, change)| *velocity = 2.0 * change / self.duration - *velocity);
        self.shape.clone()
    }
}
