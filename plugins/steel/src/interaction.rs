//! Members under axial force and bending about both axes.

use crate::compression::{Buckling, Strut};
use crate::effective::Effective;
use crate::lateral::{Diagram, Segment};
use crate::{Bar, Forces, Sheet};

#[derive(Clone, Copy)]
pub struct Member {
    pub strut: Strut,
    pub segment: Segment,
    pub diagrams: [Diagram; 2],
    pub sways: [bool; 2],
    /// The user's cmy, cmz and cm,LT.
    pub given: [Option<f64>; 3],
    /// The forces act together at one section, which is checked too.
    pub one_section: bool,
}

/// The checks that an interaction joins.
pub struct Terms<'a> {
    pub bar: &'a Bar,
    pub forces: &'a Forces,
    pub member: &'a Member,
    pub section: Effective,
    pub buckling: Buckling,
    pub chi_lt: f64,
}

impl Terms<'_> {
    pub fn twists(&self) -> bool {
        self.bar.profile.is_i() && !self.member.segment.restrained
    }

    /// The compression over the buckling resistance about each axis.
    pub fn axial(&self) -> [f64; 2] {
        self.buckling
            .chi
            .map(|chi| self.forces.compression * self.bar.gamma_m1 / (chi * self.section.area * self.bar.fy))
    }

    /// Each moment over its resistance.
    pub fn bending(&self) -> [f64; 2] {
        let ratio =
            |axis: usize| self.forces.moment[axis] * self.bar.gamma_m1 / (self.section.moduli[axis] * self.bar.fy);
        [ratio(0) / self.chi_lt, ratio(1)]
    }

    /// The greater utilisation of a member that is not compressed.
    pub fn without_compression(&self, sheet: &mut Sheet) -> f64 {
        if self.forces.compression < 0.0 {
            sheet.decided("tension does not relieve lateral buckling");
        }
        let sum = self.bending().iter().sum();
        sheet.output("utilisation_z", sum);
        sheet.step("utilisation_y", "My / m_b_rd + Mz γM1 / (Wz fy)", sum, "")
    }

    /// The greater utilisation, given the factors [[kyy, kyz], [kzy, kzz]].
    pub(crate) fn with_factors(&self, factors: [[f64; 2]; 2], sheet: &mut Sheet) -> f64 {
        let ([my, mz], axial) = (self.bending(), self.axial());
        sheet.step("my", "My γM1 / (χLT Wy fy)", my, "");
        sheet.step("mz", "Mz γM1 / (Wz fy)", mz, "");
        let lines = [
            ["utilisation_y", "Nc γM1 / (χy A fy) + kyy my + kyz mz"],
            ["utilisation_z", "Nc γM1 / (χz A fy) + kzy my + kzz mz"],
        ];
        let [y, z] = [0, 1]
            .map(|i| sheet.step(lines[i][0], lines[i][1], axial[i] + factors[i][0] * my + factors[i][1] * mz, ""));
        y.max(z)
    }

    /// The factors of EN 1993-1-1 annex B.
    pub fn simplified_factors(&self, sheet: &mut Sheet) -> [[f64; 2]; 2] {
        let Member { diagrams, sways, segment, given, .. } = self.member;
        let usual = |axis: usize| if sways[axis] { 0.9 } else { diagrams[axis].cm() };
        let [cmy, cmz, cm_lt] = [(0, "cmy", usual(0)), (1, "cmz", usual(1)), (2, "cm,LT", segment.diagram.cm())].map(
            |(i, symbol, usual)| {
                sheet.step(
                    symbol,
                    if given[i].is_some() { "as given" } else { "for the moment diagram" },
                    given[i].unwrap_or(usual),
                    "",
                )
            },
        );
        let ([ny, nz], [ly, lz]) = (self.axial(), self.buckling.slenderness.map(|slenderness| slenderness.min(1.0)));
        let (plastic, twist) = (self.section.class < 3, lz * nz / (cm_lt - 0.25));
        // Far beyond failure the formulas turn negative, and a moment would seem to help.
        let mut factor =
            |symbol, (formula, value): (&'static str, f64)| sheet.step(symbol, formula, value.max(0.0), "");
        let k_yy = factor(
            "k_yy",
            match plastic {
                true => ("cmy (1 + (λy - 0.2) ny), λ ≤ 1", cmy * (1.0 + (ly - 0.2) * ny)),
                false => ("cmy (1 + 0.6 λy ny), λ ≤ 1", cmy * (1.0 + 0.6 * ly * ny)),
            },
        );
        let k_zz = factor(
            "k_zz",
            match (plastic, self.bar.profile.is_i()) {
                (true, true) => ("cmz (1 + (2 λz - 0.6) nz), λ ≤ 1", cmz * (1.0 + (2.0 * lz - 0.6) * nz)),
                (true, false) => ("cmz (1 + (λz - 0.2) nz), λ ≤ 1", cmz * (1.0 + (lz - 0.2) * nz)),
                (false, _) => ("cmz (1 + 0.6 λz nz), λ ≤ 1", cmz * (1.0 + 0.6 * lz * nz)),
            },
        );
        let k_yz = factor("k_yz", if plastic { ("0.6 kzz", 0.6 * k_zz) } else { ("kzz", k_zz) });
        let k_zy = factor(
            "k_zy",
            match (plastic, self.twists()) {
                (true, true) => ("1 - 0.1 λz nz / (cm,LT - 0.25) ≤ 0.6 + λz", (1.0 - 0.1 * twist).min(0.6 + lz)),
                (false, true) => ("1 - 0.05 λz nz / (cm,LT - 0.25)", 1.0 - 0.05 * twist),
                (true, false) => ("0.6 kyy", 0.6 * k_yy),
                (false, false) => ("0.8 kyy", 0.8 * k_yy),
            },
        );
        [[k_yy, k_yz], [k_zy, k_zz]]
    }
}
