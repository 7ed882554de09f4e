//! The forces and movements along a chain under one combination.

use crate::layout::{Bay, Chain, Span};
use dovela_model::Vector;
use dovela_plugin::Moments;
use dovela_plugin::abi::*;

/// Shares of the peak: within which a diagram is straight, within which it has a shape, and within which it is near one.
const FITS: [f64; 3] = [1e-3, 0.01, 0.05];

pub struct Line<'a> {
    pub chain: &'a Chain,
    /// At each of the chain's positions, with its signs.
    pub forces: Vec<[f64; 6]>,
    pub shifts: Vec<[f64; 3]>,
    pub peaks: Vec<Peak>,
}

/// Where a moment peaks between two stations.
pub struct Peak {
    /// The station before it.
    pub after: usize,
    pub position: f64,
    pub forces: [f64; 6],
}

/// As `f64::max` where `known` is a number, in one instruction. These loops are a fifth of a large design.
fn greater(known: f64, next: f64) -> f64 {
    if next > known { next } else { known }
}

impl Line<'_> {
    /// The moment about y (0) or z (1) and its slope, which is the shear.
    fn moment(&self, point: usize, axis: usize) -> [f64; 2] {
        [self.forces[point][4 + axis], self.forces[point][2 - axis]]
    }

    /// The cubic through two stations, which is exact under a trapezoidal load.
    fn cubic(&self, after: usize, axis: usize) -> [f64; 4] {
        let step = self.chain.positions[after + 1] - self.chain.positions[after];
        let ([m0, v0], [m1, v1]) = (self.moment(after, axis), self.moment(after + 1, axis));
        [m0, v0 * step, 3.0 * (m1 - m0) - (2.0 * v0 + v1) * step, 2.0 * (m0 - m1) + (v0 + v1) * step]
    }

    fn moment_between(&self, after: usize, t: f64, axis: usize) -> f64 {
        self.cubic(after, axis).iter().rev().fold(0.0, |sum, term| sum * t + term)
    }

    pub fn find_peaks(&mut self) {
        self.peaks.clear();
        let positions = &self.chain.positions;
        for after in 0..positions.len() - 1 {
            for axis in 0..2 {
                let (near, far) = (self.forces[after], self.forces[after + 1]);
                if near[2 - axis] * far[2 - axis] < 0.0 && positions[after + 1] > positions[after] {
                    // The root of the cubic's slope, in the form that holds when it is only a parabola.
                    let [_, b, c, d] = self.cubic(after, axis);
                    let t = (-b / (c - b.signum() * (c * c - 3.0 * b * d).max(0.0).sqrt())).clamp(0.0, 1.0);
                    let mut forces: [f64; 6] = std::array::from_fn(|i| near[i] + t * (far[i] - near[i]));
                    (forces[2 - axis], forces[4], forces[5]) =
                        (0.0, self.moment_between(after, t, 0), self.moment_between(after, t, 1));
                    if t.is_finite() {
                        self.peaks.push(Peak {
                            after,
                            position: positions[after] + t * (positions[after + 1] - positions[after]),
                            forces,
                        });
                    }
                }
            }
        }
    }

    /// Those between some stations.
    pub fn peaks_in(&self, points: &std::ops::Range<usize>) -> impl Iterator<Item = &Peak> {
        let first = self.peaks.partition_point(|peak| peak.after < points.start);
        self.peaks[first..].iter().take_while(|peak| peak.after + 1 < points.end)
    }

    /// The least axial force, and the greatest magnitude of the shear that goes with bending about an axis.
    pub fn extremes(&self, bay: &Bay, axis: usize) -> [f64; 2] {
        let forces = self.forces[bay.points.clone()].iter();
        forces.fold([f64::INFINITY, 0.0], |[n, v], forces| {
            [-greater(-n, -forces[0]), greater(v, forces[2 - axis % 2].abs())]
        })
    }

    /// The diagram, and the position of its peak.
    pub fn moments(&self, bay: &Bay, axis: usize) -> (Moments, f64) {
        let (positions, first, last) = (&self.chain.positions, bay.points.start, bay.points.end - 1);
        let (forces, places) = (&self.forces[bay.points.clone()], &positions[bay.points.clone()]);
        let stations = || forces.iter().zip(places).map(|(forces, &position)| (forces[4 + axis % 2], position));
        let between = self.peaks_in(&bay.points).map(|peak| (peak.forces[4 + axis], peak.position));
        let (peak, place) = stations()
            .chain(between)
            .fold((0.0_f64, bay.from), |most, next| if next.0.abs() > most.0.abs() { next } else { most });
        let quarter = |share: f64| {
            let position = bay.from + share * bay.length();
            let after = first + positions[first..last].partition_point(|&x| x <= position) - 1;
            self.moment_between(after, (position - positions[after]) / (positions[after + 1] - positions[after]), axis)
        };
        let (start, end) = (self.forces[first][4 + axis], self.forces[last][4 + axis]);
        let values = [start, quarter(0.25), quarter(0.5), quarter(0.75), end];
        let sag = values[2] - 0.5 * (start + end);
        let (mut line, mut parabola, mut triangle) = (sag.abs(), 0.0_f64, 0.0_f64);
        let inner = [1, 3].map(|i| (values[i], 0.25 * i as f64));
        let per_length = bay.length().recip();
        stations().map(|(value, position)| (value, (position - bay.from) * per_length)).chain(inner).for_each(
            |(value, t)| {
                let rest = value - start - t * (end - start);
                line = greater(line, rest.abs());
                parabola = greater(parabola, (rest - 4.0 * sag * t * (1.0 - t)).abs());
                triangle = greater(triangle, (rest - sag * (1.0 - (2.0 * t - 1.0).abs())).abs());
            },
        );
        let [straight, exact, near] = FITS.map(|share| share * peak.abs());
        let shape = match () {
            _ if line <= straight => DOVELA_SHAPE_LINEAR,
            _ if parabola <= exact => DOVELA_SHAPE_UNIFORM_LOAD,
            _ if triangle <= exact => DOVELA_SHAPE_POINT_LOAD,
            // Second order bends every diagram a little.
            _ if line <= near => DOVELA_SHAPE_LINEAR,
            _ if parabola <= near => DOVELA_SHAPE_UNIFORM_LOAD,
            _ if triangle <= near => DOVELA_SHAPE_POINT_LOAD,
            _ => DOVELA_SHAPE_OTHER,
        };
        (Moments { shape, values, peak }, place)
    }

    /// The greatest movement, its position, and for a deflection its direction.
    pub fn movement(&self, span: &Span) -> (f64, f64, Vector) {
        let (bay, positions) = (&span.bay, &self.chain.positions);
        let [start, end] = [bay.points.start, bay.points.end - 1].map(|point| Vector::from(self.shifts[point]));
        let datum = |position: f64| match span.kind {
            DOVELA_SPAN_CANTILEVER => [start, end][usize::from(bay.free[0])],
            _ => start.lerp(&end, (position - bay.from) / bay.length()),
        };
        let (top, place) = if span.rises { (end, bay.to) } else { (start, bay.from) };
        match span.kind {
            DOVELA_SPAN_STOREY => return ((end - start).dot(&span.direction).abs(), place, Vector::zeros()),
            DOVELA_SPAN_BUILDING => return (top.dot(&span.direction).abs(), place, Vector::zeros()),
            _ => {}
        }
        let across = |point: usize| {
            let moved = Vector::from(self.shifts[point]) - datum(positions[point]);
            moved - span.direction * moved.dot(&span.direction)
        };
        let size = |point: usize| across(point).norm();
        let sizes = bay.points.clone().map(|point| (size(point), point));
        let (most, point) = sizes
            .fold((0.0, bay.points.start), |most, next| if next.0 > most.0 || next.0.is_nan() { next } else { most });
        let heading = across(point).try_normalize(0.0).unwrap_or_default();
        // The crest of the parabola through the stations on either side.
        let apart = |other: &usize| (positions[*other] - positions[point]).abs() > 1e-3 * bay.length();
        let (Some(before), Some(after)) =
            ((bay.points.start..point).rev().find(apart), (point..bay.points.end).find(apart))
        else {
            return (most, positions[point], heading);
        };
        let [(a, left), (b, right)] =
            [before, after].map(|other| (positions[other] - positions[point], size(other) - most));
        let curvature = (right / b - left / a) / (b - a);
        let crest = if curvature < 0.0 { 0.5 * (b - right / (b * curvature)) } else { 0.0 };
        (most - curvature * crest * crest, positions[point] + crest, heading)
    }
}
