//! The web of an I, under shear and under a transverse force.

use crate::effective::Effective;
use crate::{Bar, Forces, Plates, SQRT_3, Sheet, epsilon};
use std::f64::consts::PI;

pub struct Panel {
    pub plates: Plates,
    /// Between transverse stiffeners; infinite if they are at the supports only.
    pub spacing: f64,
}

/// The elastic shear buckling of a panel.
pub struct Shear {
    pub k_tau: f64,
    pub slenderness: f64,
    /// The plastic shear of the web, over γM1.
    pub plastic: f64,
}

impl Panel {
    pub fn aspect(&self) -> f64 {
        self.spacing / self.plates.hw()
    }

    /// hw / tw over the web's ε.
    pub fn thinness(&self, bar: &Bar) -> f64 {
        self.plates.hw() / self.plates.tw / epsilon(bar.plate_fy[0])
    }

    pub(crate) fn euler_stress(&self, bar: &Bar, sheet: &mut Sheet) -> f64 {
        sheet.step(
            "σE",
            "π² E (tw / hw)² / 10.92",
            PI * PI * bar.e * (self.plates.tw / self.plates.hw()).powi(2) / 10.92,
            "MPa",
        )
    }

    /// kτ and τcr, from the coefficient of a long panel and the one that its shortness adds.
    pub fn critical_shear(
        &self,
        bar: &Bar,
        [long, short]: [f64; 2],
        formula: &'static str,
        sheet: &mut Sheet,
    ) -> [f64; 2] {
        let square = self.aspect().powi(2);
        let k_tau =
            sheet.step("k_tau", formula, if square >= 1.0 { long + short / square } else { short + long / square }, "");
        let euler = self.euler_stress(bar, sheet);
        [k_tau, sheet.step("tau_cr", "kτ σE", k_tau * euler, "MPa")]
    }

    pub fn shear(&self, bar: &Bar, sheet: &mut Sheet) -> Shear {
        let [k_tau, _] = self.critical_shear(bar, [5.34, 4.0], "5.34 + 4 / α², or 4 + 5.34 / α² if α < 1", sheet);
        Shear {
            k_tau,
            slenderness: sheet.step(
                "lambda_bar_w",
                "(hw / tw) / (37.4 ε √kτ)",
                self.thinness(bar) / (37.4 * k_tau.sqrt()),
                "",
            ),
            plastic: sheet.step(
                "Vp",
                "hw tw fy / (√3 γM1)",
                self.plates.web_area() * bar.plate_fy[0] / (SQRT_3 * bar.gamma_m1),
                "kN",
            ),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Bearing {
    OneFlange,
    BothFlanges,
    /// With the distance from the bearing to the unstiffened end.
    End(f64),
}

pub struct Patch {
    pub panel: Panel,
    pub force: f64,
    /// No more than the depth of the web.
    pub length: f64,
    pub bearing: Bearing,
}

impl Patch {
    /// The utilisation by EN 1993-1-5 6, with m2 = 0.02 (hw / tf) to the power `exponent`.
    pub fn check(&self, bar: &Bar, exponent: i32, sheet: &mut Sheet) -> f64 {
        let (plates, [fy, fy_flange]) = (self.panel.plates, bar.plate_fy);
        let (Plates { b, tw, tf, .. }, hw) = (plates, plates.hw());
        let (formula, k_f) = match self.bearing {
            Bearing::OneFlange => ("6 + 2 (hw / a)²", 6.0 + 2.0 / self.panel.aspect().powi(2)),
            Bearing::BothFlanges => ("3.5 + 2 (hw / a)²", 3.5 + 2.0 / self.panel.aspect().powi(2)),
            Bearing::End(distance) => ("2 + 6 (ss + c) / hw ≤ 6", (2.0 + 6.0 * (self.length + distance) / hw).min(6.0)),
        };
        sheet.step("k_f", formula, k_f, "");
        let f_cr = sheet.step("f_cr", "0.9 kF E tw³ / hw", 0.9 * k_f * bar.e * tw.powi(3) / hw, "kN");
        let m1 = sheet.step("m1", "fyf b / (fy tw)", fy_flange * b / (fy * tw), "");
        let loaded = |m2: f64| {
            let spread = (self.length + 2.0 * tf * (1.0 + (m1 + m2).sqrt())).min(self.panel.spacing);
            let Bearing::End(distance) = self.bearing else { return spread };
            let le = (k_f * bar.e * tw * tw / (2.0 * fy * hw)).min(self.length + distance);
            spread.min(le + tf * (m1 + m2).min(0.5 * m1 + (le / tf).powi(2) + m2).sqrt())
        };
        let slenderness = |length: f64| (length * tw * fy / f_cr).sqrt();
        let m2 = if slenderness(loaded(0.0)) > 0.5 { 0.02 * (hw / tf).powi(exponent) } else { 0.0 };
        sheet.step(
            "m2",
            if exponent == 1 { "0.02 hw / tf, if λF > 0.5" } else { "0.02 (hw / tf)², if λF > 0.5" },
            m2,
            "",
        );
        let l_y = sheet.step("l_y", "ss + 2 tf (1 + √(m1 + m2)) ≤ a, and less at an end", loaded(m2), "mm");
        let lambda = sheet.step("lambda_bar_f", "√(ly tw fy / f_cr)", slenderness(l_y), "");
        let chi = sheet.step("chi_f", "0.5 / λF ≤ 1", (0.5 / lambda).min(1.0), "");
        let resistance = sheet.step("f_rd", "χF ly tw fy / γM1", chi * l_y * tw * fy / bar.gamma_m1, "kN");
        sheet.step("η2", "F / f_rd", self.force / resistance, "")
    }
}

/// The utilisation of a transverse force together with bending.
pub fn patch_with_bending(bar: &Bar, forces: &Forces, section: &Effective, patch: f64, sheet: &mut Sheet) -> f64 {
    let modulus = if section.class == 4 { section.moduli[0] } else { bar.profile.wel[0] };
    let stress = forces.compression.abs() / section.area + forces.moment[0] / modulus;
    if stress == 0.0 {
        return patch;
    }
    sheet.unconfirmed("the interaction of a transverse force with bending");
    let bending = sheet.step("η1", "(N / A + My / Wel) γM0 / fy", stress * bar.gamma_m0 / bar.fy, "");
    patch.max(sheet.step("u", "(η2 + 0.8 η1) / 1.4", (patch + 0.8 * bending) / 1.4, ""))
}
