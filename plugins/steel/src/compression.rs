//! Flexural and torsional buckling of a strut.

use crate::{Bar, Profile, Shape, Sheet};
use std::f64::consts::PI;

/// The names of the buckling curves, and their imperfection factors.
pub(crate) const CURVES: [&str; 5] = ["a0", "a", "b", "c", "d"];
const IMPERFECTIONS: [f64; 5] = [0.13, 0.21, 0.34, 0.49, 0.76];

#[derive(Clone, Copy)]
pub enum Curve {
    A0,
    A,
    B,
    C,
    D,
}

impl Curve {
    pub fn named(name: &str) -> Option<Self> {
        CURVES
            .iter()
            .position(|known| *known == name)
            .map(|index| [Self::A0, Self::A, Self::B, Self::C, Self::D][index])
    }

    /// Writes the curve as the output `name`, and its imperfection factor as a step.
    pub fn write(self, name: &str, symbol: &'static str, sheet: &mut Sheet) {
        let formula = ["of curve a0", "of curve a", "of curve b", "of curve c", "of curve d"][self as usize];
        sheet.output(name, CURVES[self as usize]);
        sheet.step(symbol, formula, IMPERFECTIONS[self as usize], "");
    }

    /// χ, for a curve whose plateau ends at `plateau` (EN 1993-1-1 6.49 and 6.57).
    pub fn reduction(self, slenderness: f64, plateau: f64, beta: f64) -> f64 {
        let phi = 0.5 * (1.0 + IMPERFECTIONS[self as usize] * (slenderness - plateau) + beta * slenderness.powi(2));
        if slenderness <= plateau {
            1.0
        } else {
            (phi + (phi * phi - beta * slenderness.powi(2)).sqrt()).recip().min(1.0)
        }
    }

    /// About y and about z (EN 1993-1-1 table 6.2).
    pub fn of(profile: &Profile, high_grade: bool, sheet: &mut Sheet) -> [Self; 2] {
        use Curve::*;
        let by_grade = |usual, high| if high_grade { high } else { usual };
        let within = |thickness: f64, most: f64| thickness <= most * (1.0 + 1e-9);
        match profile.shape {
            Shape::I { plates, welded: true } if within(plates.tf, 0.04) => [B, C],
            Shape::I { welded: true, .. } => [C, D],
            Shape::I { plates, .. } if !within(plates.h, 1.2 * plates.b) && within(plates.tf, 0.04) => {
                by_grade([A, B], [A0; 2])
            }
            Shape::I { plates, .. } if within(plates.tf, 0.1) => by_grade([B, C], [A; 2]),
            Shape::I { .. } => by_grade([D; 2], [C; 2]),
            Shape::Rhs { .. } | Shape::Chs { .. } if !profile.cold_formed => by_grade([A; 2], [A0; 2]),
            Shape::Angle { .. } => [B; 2],
            Shape::General => {
                sheet.decided("a `general` section follows curve c");
                [C; 2]
            }
            _ => [C; 2],
        }
    }
}

#[derive(Clone, Copy)]
pub struct Strut {
    /// About y, about z, and in torsion.
    pub lengths: [f64; 3],
    pub curves: [Option<Curve>; 2],
    pub bracing: bool,
}

impl Strut {
    pub fn flexural_loads(&self, bar: &Bar) -> [f64; 2] {
        [0, 1].map(|axis| PI * PI * bar.e * bar.profile.inertia[axis] / self.lengths[axis].powi(2))
    }

    pub fn torsional_load(&self, bar: &Bar) -> f64 {
        (bar.g * bar.profile.it + PI * PI * bar.e * bar.profile.iw / self.lengths[2].powi(2))
            / polar_radius_squared(&bar.profile)
    }

    /// Twist couples with bending about each axis along which the shear centre lies off the centroid.
    fn torsional_flexural_load(&self, bar: &Bar) -> f64 {
        let (radius, twisting) = (polar_radius_squared(&bar.profile), self.torsional_load(bar));
        let shares = bar.profile.shear_centre.map(|offset| offset * offset / radius);
        let coupled = || shares.into_iter().zip(self.flexural_loads(bar)).filter(|(share, _)| *share > 1e-6);
        if coupled().next().is_none() {
            return twisting;
        }
        let (mut low, mut high) = (0.0, coupled().map(|(_, load)| load).fold(twisting, f64::min));
        for _ in 0..60 {
            let n = 0.5 * (low + high);
            let stable = twisting - n > coupled().map(|(share, load)| n * n * share / (load - n)).sum();
            *(if stable { &mut low } else { &mut high }) = n;
        }
        high
    }
}

fn polar_radius_squared(profile: &Profile) -> f64 {
    (profile.inertia[0] + profile.inertia[1]) / profile.area
        + profile.shear_centre[0].powi(2)
        + profile.shear_centre[1].powi(2)
}

/// How a code turns slenderness into resistance.
pub struct Method<F> {
    /// χ, from the axis and the slenderness. Torsion follows z.
    pub reduction: F,
    pub formula: &'static str,
    /// The clause on torsional modes, if the code has one.
    pub torsional: Option<&'static str>,
}

pub struct Buckling {
    pub slenderness: [f64; 2],
    pub chi: [f64; 2],
    /// Of all the modes.
    pub greatest_slenderness: f64,
    pub least_chi: f64,
    pub utilisation: f64,
}

impl Buckling {
    pub fn new(
        bar: &Bar,
        area: f64,
        compression: f64,
        strut: &Strut,
        method: Method<impl Fn(usize, f64) -> f64>,
        sheet: &mut Sheet,
    ) -> Self {
        let mode = |[load, lambda, chi]: [&'static str; 3], formula, critical: f64, axis, sheet: &mut Sheet| {
            sheet.step(load, formula, critical, "kN");
            let slenderness = sheet.step(lambda, "√(A fy / Ncr)", (area * bar.fy / critical).sqrt(), "");
            (slenderness, sheet.step(chi, method.formula, (method.reduction)(axis, slenderness), ""))
        };
        let (loads, flexural) = (strut.flexural_loads(bar), sheet.clause);
        let y = mode(["n_cr_y", "lambda_bar_y", "chi_y"], "π² E Iy / Lk²", loads[0], 0, sheet);
        let z = mode(["n_cr_z", "lambda_bar_z", "chi_z"], "π² E Iz / Lk²", loads[1], 1, sheet);
        let twist = match method.torsional {
            Some(clause) if bar.profile.is_open() => {
                sheet.under(clause).step("n_cr_t", "(G It + π² E Iw / LT²) / i0²", strut.torsional_load(bar), "kN");
                let formula = "least root of (Ncr - N)(Ncr,T - N) = N² y0² / i0²";
                mode(["n_cr_tf", "lambda_bar_t", "chi_t"], formula, strut.torsional_flexural_load(bar), 1, sheet)
            }
            _ => {
                if compression > 0.0 && (bar.profile.is_open() || matches!(bar.profile.shape, Shape::General)) {
                    let help = "use `ec3`, or a `buckling` analysis with a `warping_beam`";
                    sheet.warn("section", "torsional buckling is not checked", help);
                }
                z
            }
        };
        let least_chi = sheet.under(flexural).step("chi", "the least of the modes", y.1.min(z.1).min(twist.1), "");
        let resistance = sheet.step("n_b_rd", "χ A fy / γM1", least_chi * area * bar.fy / bar.gamma_m1, "kN");
        Self {
            slenderness: [y.0, z.0],
            chi: [y.1, z.1],
            greatest_slenderness: y.0.max(z.0).max(twist.0),
            least_chi,
            utilisation: sheet.step("u_N", "Nc / n_b_rd", compression.max(0.0) / resistance, ""),
        }
    }
}
