//! The simplified method (6.7.3).

use crate::member::Member;
use crate::properties::{Plastic, Properties, doubt_bows};
use dovela_common::Sheet;
use dovela_fibres::search::root;
use dovela_plugin::{Host, Result, Value};
use std::f64::consts::PI;

pub const TOO_SLENDER: &str = "the relative slenderness is over 2";

/// A section, with the choices that the method leaves.
pub struct Simplified {
    pub properties: Properties,
    /// The concrete's modulus, with creep.
    modulus: f64,
    confinement: bool,
    from_eccentricity: bool,
    alpha_m: f64,
}

pub struct Verdict {
    /// The greatest compression at the same eccentricities.
    pub resistance: f64,
    pub too_slender: bool,
}

impl Simplified {
    pub fn new(record: &Value, input: &Value, host: &mut Host) -> Result<Self> {
        let (properties, or) = (Properties::new(record, input, host)?, |key: &str, usual: f64| {
            input.optional_number(key).unwrap_or(usual)
        });
        let materials = properties.section.materials;
        Ok(Self {
            properties,
            modulus: materials.ecm / (1.0 + or("permanent_ratio", 0.0) * or("creep_coefficient", 0.0)),
            confinement: input.get("confinement").is_none() || input.flag("confinement"),
            from_eccentricity: input.flag("moment_from_eccentricity"),
            alpha_m: or("alpha_m", if materials.nominal_fy < 420e6 * (1.0 - 1e-9) { 0.9 } else { 0.8 }),
        })
    }

    /// For second-order analysis (6.42).
    pub fn rigidity(&self, axis: usize) -> f64 {
        let [metal, concrete] = self.properties.rigidities[axis];
        0.9 * (metal + 0.5 * self.modulus * concrete)
    }

    pub fn check(&self, member: &Member, plastic: &Plastic, sheet: &mut Sheet) -> Verdict {
        let (Properties { areas, section, record, imperfections, .. }, moments) =
            (&self.properties, member.diagrams.map(|diagram| diagram.peak().abs()));
        let [fy, fck, fsk] = section.materials.characteristic;
        for (symbol, area) in ["area_steel", "area_concrete", "area_bars"].into_iter().zip(areas) {
            sheet.under("EN 1994-1-1 6.7.3.1").step(symbol, "as far as it counts", *area, "cm2");
        }
        sheet.under("EN 1994-1-1 6.7.3.2").step("n_pm_rd", "Ac αcc fck / γc", plastic.shares[1], "kN");
        sheet.step("Npl", "Aa fyd + Ac fc + As fsd", plastic.axial(), "kN");
        sheet.under("EN 1994-1-1 6.7.3.3").step("delta", "Aa fyd / Npl", plastic.shares[0] / plastic.axial(), "");
        let n_pl_rk = sheet.step(
            "n_pl_rk",
            "Aa fy + Ac αcc fck + As fsk",
            areas[0] * fy + areas[1] * section.materials.alpha_cc * fck + areas[2] * fsk,
            "kN",
        );
        sheet.step("Ec", "Ecm / (1 + φ NG / N)", self.modulus, "GPa");
        let (mut slenderness, mut chi) = (0.0_f64, 1.0_f64);
        for (axis, [ei, n_cr, lambda, own_chi]) in
            [["ei_eff_y", "n_cr_y", "lambda_bar_y", "chi_y"], ["ei_eff_z", "n_cr_z", "lambda_bar_z", "chi_z"]]
                .into_iter()
                .enumerate()
        {
            let [metal, concrete] = self.properties.rigidities[axis];
            let rigidity = sheet.under("EN 1994-1-1 6.7.3.3").step(
                ei,
                "Ea Ia + Es Is + 0.6 Ec Ic",
                metal + 0.6 * self.modulus * concrete,
                "kN*m2",
            );
            let critical =
                sheet.step(n_cr, "π² EI / Lk²", rigidity * (PI / member.buckling_lengths[axis]).powi(2), "kN");
            let own = sheet.step(lambda, "√(n_pl_rk / Ncr)", (n_pl_rk / critical).sqrt(), "");
            let reduction = sheet.under("EN 1994-1-1 6.7.3.5").step(
                own_chi,
                "1 / (Φ + √(Φ² - λ²)), on the curve of table 6.5",
                imperfections[axis].0.reduction(own, 0.2, 1.0),
                "",
            );
            if member.free[axis] {
                (slenderness, chi) = (slenderness.max(own), chi.min(reduction));
            }
        }
        let n_pl = self.confined(plastic, slenderness, moments[0].hypot(moments[1]) / member.compression, sheet);
        let mut resistance = sheet.under("EN 1994-1-1 6.7.3.5").step("n_b_rd", "χ n_pl_rd", chi * n_pl, "kN");
        for (axis, [at_rest, most]) in
            [["m_pl_y_rd", "m_max_y_rd"], ["m_pl_z_rd", "m_max_z_rd"]].into_iter().enumerate()
        {
            sheet.under("EN 1994-1-1 6.7.3.2").step(at_rest, "plastic, at N = 0", plastic.m_pl[axis], "kN*m");
            sheet.step(most, "plastic, at N = n_pm_rd / 2", plastic.m_max[axis], "kN*m");
        }
        let critical = [0, 1].map(|axis| {
            let load = self.rigidity(axis) * (PI / member.lengths[axis]).powi(2);
            sheet.under("EN 1994-1-1 6.7.3.4").step(
                ["n_cr_eff_y", "n_cr_eff_z"][axis],
                "π² 0.9 (Ea Ia + Es Is + 0.5 Ec Ic) / L²",
                load,
                "kN",
            )
        });
        if moments != [0.0; 2] {
            if member.free_axes().any(|axis| member.bows[axis].is_none()) {
                doubt_bows(record, sheet);
            }
            let ratio = |compression: f64, sheet: &mut Sheet| {
                self.bending_ratio(member, plastic, (compression, n_pl, critical), sheet)
            };
            let most = member.free_axes().map(|axis| critical[axis]).fold(n_pl, f64::min);
            if member.compression < most {
                ratio(member.compression, sheet);
            }
            // This way up, it stays finite at the end of the range.
            let spare = |compression: f64| 1.0 - 2.0 / (1.0 + ratio(compression, &mut Sheet::default()));
            resistance = resistance.min(root((0.0, -1.0), (most, 1.0), [1e-13 * most, 1e-11], spare));
        }
        sheet.under("EN 1994-1-1 6.7.3.6").step(
            "n_rd",
            "n_b_rd, or the N at which the bending ratio is 1 if that is less",
            resistance,
            "kN",
        );
        Verdict { resistance, too_slender: slenderness > 2.0 }
    }

    /// The axial resistance, with what a circular tube gains by confining its concrete.
    fn confined(&self, plastic: &Plastic, slenderness: f64, eccentricity: f64, sheet: &mut Sheet) -> f64 {
        let (Properties { record, section, .. }, [steel, concrete, _]) = (&self.properties, plastic.shares);
        let tube = record
            .optional_number("d")
            .zip(record.optional_number("t"))
            .filter(|(d, _)| self.confinement && slenderness <= 0.5 && eccentricity < 0.1 * d);
        let Some((d, t)) = tube else {
            return sheet.under("EN 1994-1-1 6.7.3.2").step("n_pl_rd", "Npl", plastic.axial(), "kN");
        };
        let ([fy, fck, _], share) = (section.materials.characteristic, 10.0 * eccentricity / d);
        let (of_steel, of_concrete) = (
            (0.25 * (3.0 + 2.0 * slenderness)).min(1.0),
            (4.9 - 18.5 * slenderness + 17.0 * slenderness.powi(2)).max(0.0),
        );
        let eta_a = sheet.under("EN 1994-1-1 6.7.3.2").step(
            "ηa",
            "ηa0 + (1 - ηa0) 10 e / d",
            of_steel + (1.0 - of_steel) * share,
            "",
        );
        let eta_c = sheet.step("ηc", "ηc0 (1 - 10 e / d)", of_concrete * (1.0 - share), "");
        let gain =
            concrete * eta_c * t / d * fy / fck - (1.0 - eta_a) * steel * PI * t * (d - t) / self.properties.areas[0];
        sheet.step(
            "n_pl_rd",
            "ηa Aa fyd + Ac fc (1 + ηc (t / d) (fy / fck)) + As fsd ≥ Npl",
            plastic.axial() + gain.max(0.0),
            "kN",
        )
    }

    /// The moment that may be used under a compression, over `m_pl`.
    fn mu(&self, plastic: &Plastic, axis: usize, compression: f64, n_pl: f64) -> f64 {
        plastic.mu(axis, compression, n_pl).min(if self.from_eccentricity { f64::MAX } else { 1.0 })
    }

    /// Under a compression, with the moments in proportion. The bow is in each plane in turn (6.7.3.7).
    fn bending_ratio(
        &self,
        member: &Member,
        plastic: &Plastic,
        (n, n_pl, critical): (f64, f64, [f64; 2]),
        sheet: &mut Sheet,
    ) -> f64 {
        let mut ratios = [[0.0; 2]; 2];
        for axis in member.free_axes() {
            let (diagram, amplified) = (&member.diagrams[axis], (1.0 - n / critical[axis]).recip());
            let mu = sheet.under("EN 1994-1-1 6.7.3.6").step(
                ["mu_dy", "mu_dz"][axis],
                "M(N) / m_pl_rd, on the polygon",
                self.mu(plastic, axis, n, n_pl),
                "",
            );
            let k = sheet.under("EN 1994-1-1 6.7.3.4").step(
                ["ky", "kz"][axis],
                "β / (1 - N / n_cr_eff) ≥ 1",
                (diagram.beta() * amplified).max(1.0),
                "",
            );
            let usual = member.lengths[axis] / self.properties.imperfections[axis].1;
            let (straight, bow) = (
                k * diagram.peak().abs() * n / member.compression,
                sheet.step(["e0_y", "e0_z"][axis], "table 6.5, unless given", member.bows[axis].unwrap_or(usual), "mm"),
            );
            let bowed = sheet.step(
                ["my_ed_max", "mz_ed_max"][axis],
                "k M1 + N e0 / (1 - N / n_cr_eff)",
                straight + amplified * n * bow,
                "kN*m",
            );
            ratios[axis] = [straight, bowed].map(|moment| moment / (mu * plastic.m_pl[axis]));
        }
        let [[y, bowed_y], [z, bowed_z]] = ratios;
        sheet.under("EN 1994-1-1 6.7.3.7").step("αM", "0.9, or 0.8 from S420, unless given", self.alpha_m, "");
        let worst = (bowed_y.max(bowed_z) / self.alpha_m).max(bowed_y + z).max(y + bowed_z);
        sheet.step("bending_ratio", "the greatest of M / (μd Mpl αM), and of the sums over both axes", worst, "")
    }

    /// The inverse of the multiple of some forces that a cross-section resists.
    pub fn section_ratio(&self, plastic: &Plastic, [n, my, mz]: [f64; 3], sheet: &mut Sheet) -> f64 {
        let (n_pl, [y, z]) = (plastic.axial(), [my.abs() / plastic.m_pl[0], mz.abs() / plastic.m_pl[1]]);
        sheet.under("EN 1994-1-1 6.7.3.2").step("Npl", "Aa fyd + Ac fc + As fsd", n_pl, "kN");
        sheet.step("m_pl_y_rd", "plastic, at N = 0", plastic.m_pl[0], "kN*m");
        sheet.step("m_pl_z_rd", "plastic, at N = 0", plastic.m_pl[1], "kN*m");
        let bending = sheet.under("EN 1994-1-1 6.7.3.7").step(
            "m",
            "max(My / Mpl,y + Mz / Mpl,z, each over αM)",
            (y + z).max(y.max(z) / self.alpha_m),
            "",
        );
        if n > 0.0 {
            sheet.decided("tension and bending interact linearly, on the steel and the bars");
            return sheet.step("u", "N / (Aa fyd + As fsd) + m", n / (n_pl - plastic.shares[1]) + bending, "");
        }
        sheet.step(
            "u",
            "max(m, (N + m (Npl - Npm)) / Npl), on the polygon",
            bending.max((bending * (n_pl - plastic.shares[1]) - n) / n_pl),
            "",
        )
    }
}
