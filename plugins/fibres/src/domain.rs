//! The forces of all the strain planes within the limits: what a section can resist.

use crate::search::{peak, root};
use crate::{Curve, Section, Triple, strain_range};
use std::f64::consts::PI;

/// A range of strain across the section that makes every law a block of stress.
const BLOCK: f64 = 2e3;
/// Of a root, as a share of the forces at work.
const TOLERANCE: f64 = 1e-9;
/// The share of a resistance within which its strains must bear it out.
const MARGIN: f64 = 1e-3;

/// The planes with one direction of curvature that reach a limit, from uniform compression at 0 to tension at 2.
struct Fan<'a> {
    section: &'a Section,
    /// A unit curvature.
    slope: Triple,
    /// Its least and greatest strain: over everything, over the concrete, and over the bars.
    ranges: [[f64; 2]; 3],
    /// The share of the concrete's limit that is used.
    reach: f64,
}

impl<'a> Fan<'a> {
    fn new(section: &'a Section, angle: f64, reach: f64) -> Self {
        let slope = Triple::new(0.0, angle.cos(), angle.sin());
        let [steel, concrete, bars] = section.hulls.each_ref().map(|hull| strain_range(hull, &slope));
        Self { section, slope, ranges: [[steel[0].min(concrete[0]), steel[1].max(concrete[1])], concrete, bars], reach }
    }

    fn plane(&self, t: f64) -> Triple {
        let ([[top, bottom], [face, back], [_, lowest_bar]], materials) = (self.ranges, &self.section.materials);
        let through = |place: f64, strain: f64, curvature: f64| {
            self.slope * curvature + Triple::x() * (strain - curvature * place)
        };
        let (steep, margin) = (BLOCK / (bottom - top), 1e-4 * (bottom - top));
        if self.section.is_plastic() {
            return through(bottom + margin - 0.5 * t * (bottom - top + 2.0 * margin), 0.0, steep);
        }
        let crushed = materials.concrete.strain_at(self.reach * materials.concrete.ultimate);
        let curvature = match materials.strain_limit.map(|limit| (limit, (limit - crushed) / (lowest_bar - face))) {
            Some((limit, balanced)) if t > 1.0 => return through(lowest_bar, limit, (2.0 - t) * balanced),
            Some((_, balanced)) => t * balanced,
            // Steel outside the concrete is the last to be compressed.
            None if t > 1.0 => return through(face - (t - 1.0) * (face - top + margin), crushed, steep),
            None => (-crushed / (back - face) * t / (1.0 - t)).min(steep),
        };
        let at_pivot = materials
            .concrete
            .pivot()
            .map(|[limit, depth]| materials.concrete.strain_at(limit) - curvature * depth * (back - face));
        through(face, at_pivot.map_or(crushed, |strain| strain.max(crushed)), curvature)
    }

    /// The forces of the least compressed plane that carries an axial force; or else by how much all fall short.
    fn carrying(&self, n: f64, scale: f64) -> Result<Triple, f64> {
        let excess = |t: f64| self.section.forces(&self.plane(t))[0] - n;
        let middle = (1.0, excess(1.0));
        let mut end = if middle.1 < 0.0 { (2.0, excess(2.0)) } else { (0.0, excess(0.0)) };
        if end.0 == 0.0 && end.1 > 0.0 && self.section.softens() {
            let (t, shortfall) = peak(0.0, 0.6, 12, |t| -excess(t));
            end = if -shortfall < end.1 { (t, -shortfall) } else { end };
        }
        if end.1 * middle.1 > 0.0 && end.1.abs() > TOLERANCE * scale {
            return Err(end.1.abs());
        }
        Ok(self.section.forces(&self.plane(root(end, middle, [1e-14, TOLERANCE * scale], excess))))
    }
}

/// A section, with what every question about its resistance needs.
pub struct Domain<'a> {
    pub section: &'a Section,
    /// The greatest compression and tension under a uniform strain, as magnitudes.
    pub axial: [f64; 2],
    /// A force and a moment that it cannot exceed.
    scales: [f64; 2],
    /// About both axes.
    symmetric: bool,
}

impl Section {
    /// Nothing limits its strains.
    pub fn is_plastic(&self) -> bool {
        !self.has_concrete() || self.materials.concrete.curve == Curve::Plastic
    }

    /// The plane that reaches a limit with its curvature at this angle: uniform compression at 0, and tension at 1, or
    /// at 2 if the strain of the bars is limited.
    pub fn limit_plane(&self, angle: f64, t: f64) -> Triple {
        Fan::new(self, angle, 1.0).plane(t)
    }

    pub(crate) fn softens(&self) -> bool {
        self.has_concrete() && self.materials.concrete.softens()
    }

    pub fn domain(&self) -> Domain<'_> {
        let (concrete, uniform) = (&self.materials.concrete, |strain: f64| self.forces(&(Triple::x() * strain))[0]);
        let compression = |shortening: f64| -uniform(concrete.strain_at(shortening));
        let axial = match concrete.pivot() {
            _ if self.is_plastic() => [-uniform(-1.0), uniform(1.0)],
            pivot => {
                let at_limit = compression(pivot.map_or(concrete.ultimate, |[limit, _]| limit));
                let sooner =
                    if self.softens() { peak(concrete.peak, concrete.last_bearing(), 40, compression).1 } else { 0.0 };
                [at_limit.max(sooner), uniform(self.materials.strain_limit.unwrap_or(1.0))]
            }
        };
        let reach = self.hulls.iter().flatten().map(|[y, z]| y.hypot(*z)).fold(0.0, f64::max);
        Domain {
            section: self,
            axial,
            symmetric: self.shape.is_mirrored(0) && self.shape.is_mirrored(1),
            scales: [1.0, 2.0 * reach].map(|lever| lever * (axial[0] + axial[1])),
        }
    }
}

impl Domain<'_> {
    /// The greatest moment in a direction under an axial force. It is negative if only the opposite moment can be
    /// carried, and `None` if none in that line can.
    pub fn moment(&self, n: f64, direction: f64) -> Option<f64> {
        let found = self.moment_of_planes(n, direction)?;
        let moment = Triple::new(0.0, direction.cos(), direction.sin()) * found;
        Some(if found > 0.0 { found * self.correction(|share| Triple::x() * n + moment * share) } else { found })
    }

    /// True if an axial force can be carried only with some moment in a direction.
    pub fn needs_moment(&self, n: f64, direction: f64) -> bool {
        !self.symmetric
            && self.moment_of_planes(n, direction + PI).is_some_and(|opposite| opposite < -1e-6 * self.scales[1])
    }

    /// An unsymmetric section's domain can have notches, which mislead the search among the limiting planes. So the
    /// strains just short of its answer, and just beyond it, have the last word.
    fn correction(&self, forces: impl Fn(f64) -> Triple) -> f64 {
        if self.symmetric || self.section.is_plastic() {
            return 1.0;
        }
        let within = |share: f64| self.plane_under(&forces(share)).map(|plane| self.section.usage(&plane) <= 1.0);
        let (mut inside, mut outside) = match within(1.0 - MARGIN) {
            Some(false) => {
                match (1..10).map(|i| 1.0 - MARGIN * f64::from(1 << i)).find(|&share| within(share) == Some(true)) {
                    Some(share) => (share, 1.0),
                    None => return 1.0,
                }
            }
            Some(true) if within(1.0 + MARGIN) == Some(true) => (1.0, 1.5),
            _ => return 1.0,
        };
        while outside - inside > 0.01 * MARGIN {
            let middle = 0.5 * (inside + outside);
            *(if within(middle) == Some(true) { &mut inside } else { &mut outside }) = middle;
        }
        inside
    }

    fn moment_of_planes(&self, n: f64, direction: f64) -> Option<f64> {
        if !(-self.axial[0] * (1.0 + TOLERANCE)..=self.axial[1] * (1.0 + TOLERANCE)).contains(&n) {
            return None;
        }
        // A plane that falls short counts as a moment below every real one, so that there is one peak to find.
        let value = |reach: f64| {
            self.moment_at(n, direction, reach)
                .unwrap_or_else(|shortfall| -self.scales[1] * (1.0 + shortfall / self.scales[0]))
        };
        let (mut best, concrete) = (value(1.0), &self.section.materials.concrete);
        if self.section.softens()
            && (best <= -self.scales[1] || concrete.last_bearing() < concrete.ultimate || value(0.995) > best)
        {
            // Where the concrete is spent before its limit, the steel may bring a second peak.
            let [first, spent] =
                [concrete.peak, concrete.last_bearing()].map(|shortening| shortening / concrete.ultimate);
            for (low, high) in [(first, spent), (spent, 1.0)].into_iter().filter(|(low, high)| low < high) {
                best = best.max(peak(low, high, 14, value).1);
            }
        }
        // At the very top only the uniform strain is left, which the search may pass by.
        let at_top = (n < -0.9999 * self.axial[0] && self.is_centred()).then_some(0.0);
        Some(best).filter(|&best| best > -self.scales[1]).or(at_top)
    }

    fn is_centred(&self) -> bool {
        [-1.0, -1e-3, 1.0].into_iter().all(|strain| {
            self.section.forces(&(Triple::x() * strain)).fixed_rows::<2>(1).norm() <= 1e-7 * self.scales[1]
        })
    }

    /// The neutral axis is not parallel to the moment, so its angle is solved for.
    fn moment_at(&self, n: f64, direction: f64, reach: f64) -> Result<f64, f64> {
        let (sin, cos) = direction.sin_cos();
        let parts = |angle: f64| {
            Fan::new(self.section, angle, reach)
                .carrying(n, self.scales[0])
                .map(|at| [cos * at[1] + sin * at[2], cos * at[2] - sin * at[1]])
        };
        let (small, [along, across]) = (10.0 * TOLERANCE * self.scales[1], parts(direction)?);
        let mut near = (direction, across);
        if across.abs() <= small {
            return Ok(along);
        }
        // Far from the origin, a contour may cross the direction twice within a small turn.
        let (step, count) = if self.symmetric { (0.15 * PI, 4) } else { (0.025 * PI, 28) };
        for turn in (1..=count).map(|i| step * f64::from(i)) {
            let angle = direction - turn.copysign(across);
            let far = (angle, parts(angle)?[1]);
            if far.1 * across <= 0.0 {
                return Ok(parts(root(near, far, [1e-12, small], |angle| {
                    parts(angle).map_or(0.0, |[_, across]| across)
                }))?[0]);
            }
            near = far;
        }
        Err(0.0)
    }

    /// The greatest multiple of some forces that the section carries; infinite if they are zero.
    pub fn load_factor(&self, forces: &Triple) -> f64 {
        let (n, size, direction) = (forces[0], forces[1].hypot(forces[2]), forces[2].atan2(forces[1]));
        let (most, centred) =
            ((self.axial[usize::from(n > 0.0)] / n.abs()).min(self.scales[1] / size), self.is_centred());
        if most.is_infinite() || most == 0.0 || (size == 0.0 && centred) {
            return most;
        }
        let spare = |factor: f64| {
            let side = |turn: f64, sign: f64| {
                self.moment_of_planes(factor * n, direction + turn)
                    .map_or(-self.scales[1], |most| most - sign * factor * size)
            };
            if centred { side(0.0, 1.0) } else { side(0.0, 1.0).min(side(PI, -1.0)) }
        };
        match [1e-4, 1.0].map(|share| (share * most, spare(share * most))) {
            [_, (_, 0.0..)] => most,
            [(_, ..0.0), _] => 0.0,
            [low, high] => {
                let found = root(low, high, [1e-8 * most, 0.0], spare);
                found * self.correction(|share| forces * (share * found))
            }
        }
    }
}

/// The refusal of forces whose [`Domain::load_factor`] is zero.
pub fn carries_nothing() -> dovela_plugin::Problem {
    let message = "with no strength in tension, the section carries no share of these forces";
    dovela_plugin::Problem::new("section", message, "add bars or steel")
}
