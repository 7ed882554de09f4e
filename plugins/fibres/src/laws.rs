//! Stress against strain, with tension positive. Each law gives the stress and its slope.

/// Elastic and perfectly plastic.
#[derive(Clone, Copy, Debug, Default)]
pub struct Steel {
    pub modulus: f64,
    pub strength: f64,
}

impl Steel {
    /// Where a path must end though nothing else limits it (EN 1993-1-5 C.8).
    pub const STRAIN_LIMIT: f64 = 0.05;

    #[inline]
    pub fn at(&self, strain: f64) -> [f64; 2] {
        let stress = self.modulus * strain;
        if stress.abs() < self.strength { [stress, self.modulus] } else { [self.strength.copysign(stress), 0.0] }
    }

    pub fn yield_strain(&self) -> f64 {
        self.strength / self.modulus
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Curve {
    /// Blocks of stress on either side of the neutral axis, with no limit of strain.
    Plastic,
    /// EN 1992-1-1 3.1.7, with its exponent.
    Parabola(f64),
    /// EN 1992-1-1 3.1.5, with its k. It softens beyond its peak.
    Nonlinear(f64),
}

/// It takes no tension. Its own strains are shortenings, before creep stretches them and shrinkage shifts them.
#[derive(Clone, Copy, Debug)]
pub struct Concrete {
    pub curve: Curve,
    pub strength: f64,
    /// At which it reaches its strength.
    pub peak: f64,
    pub ultimate: f64,
    /// One plus the creep ratio.
    pub stretch: f64,
    pub shrinkage: f64,
}

impl Concrete {
    /// The total strain at one of its own.
    pub(crate) fn strain_at(&self, shortening: f64) -> f64 {
        self.shrinkage - shortening * self.stretch
    }

    pub fn shortening(&self, strain: f64) -> f64 {
        (self.shrinkage - strain) / self.stretch
    }

    #[inline]
    pub fn at(&self, strain: f64) -> [f64; 2] {
        let rate = (self.stretch * self.peak).recip();
        let x = (self.shrinkage - strain) * rate;
        let [share, slope] = match self.curve {
            _ if x < 0.0 => [0.0; 2],
            Curve::Nonlinear(k) if x >= k => [0.0; 2],
            Curve::Nonlinear(k) => {
                let over = (1.0 + (k - 2.0) * x).recip();
                let share = (k - x) * x * over;
                [share, (k - 2.0 * x - (k - 2.0) * share) * over]
            }
            _ if x >= 1.0 => [1.0, 0.0],
            Curve::Parabola(n) if n != 2.0 => {
                let power = (1.0 - x).powf(n - 1.0);
                [1.0 - power * (1.0 - x), n * power]
            }
            _ => [x * (2.0 - x), 2.0 * (1.0 - x)],
        };
        [-self.strength * share, self.strength * slope * rate]
    }

    /// The strains between which it is smooth, rising.
    pub fn corners(&self) -> [f64; 2] {
        [self.strain_at(self.peak * if let Curve::Nonlinear(k) = self.curve { k } else { 1.0 }), self.shrinkage]
    }

    /// The greatest shortening, within its limit, at which it carries anything.
    pub(crate) fn last_bearing(&self) -> f64 {
        if let Curve::Nonlinear(k) = self.curve { self.ultimate.min(k * self.peak) } else { self.ultimate }
    }

    /// The parabola's second limit: a shortening, and the share of the depth at which it holds.
    pub fn pivot(&self) -> Option<[f64; 2]> {
        let limit = self.peak.min(self.ultimate);
        matches!(self.curve, Curve::Parabola(_)).then_some([limit, 1.0 - limit / self.ultimate])
    }

    /// It loses strength before its limit.
    pub(crate) fn softens(&self) -> bool {
        matches!(self.curve, Curve::Nonlinear(_)) && self.ultimate > self.peak
    }
}
