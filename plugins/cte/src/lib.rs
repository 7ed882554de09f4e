//! Steel design to the Spanish building code, CTE DB SE-A and DB SE.

mod members;

use dovela_common::combinations::{Action, Row, Situation, leading_rows, usual_psi};
use dovela_plugin::{Plugin, Result, Value, export_plugin};
use dovela_steel::classed::{self, Rules};
use dovela_steel::compression::{Buckling, Strut};
use dovela_steel::deflection::Span;
use dovela_steel::interaction::Member;
use dovela_steel::lateral::Segment;
use dovela_steel::web::{Panel, Patch, patch_with_bending};
use dovela_steel::{Bar, Check, Code, Forces, KP_PER_CM2, Sheet, frames, old_steel, stepped};

/// Yield strengths in MPa up to 16, 40 and 63 mm (table 4.1).
const GRADES: [(&str, [f64; 3]); 4] = [
    ("S235", [235.0, 225.0, 215.0]),
    ("S275", [275.0, 265.0, 255.0]),
    ("S355", [355.0, 345.0, 335.0]),
    ("S450", [450.0, 430.0, 410.0]),
];
/// The text gives m2 without the Eurocode's square. That may be a misprint, but it is the safer reading.
const M2_EXPONENT: i32 = 1;

struct Cte;

impl Code for Cte {
    const NAME: &str = "cte";
    const STANDARD: &str = "Steel design to CTE DB SE-A and DB SE (2006)";
    const UNUSED: &[&str] = &[
        "national_annex",
        "eta",
        "kc",
        "lt_method",
        "interaction_method",
        "cmy0",
        "cmz0",
        "end_post",
        "flange_contribution",
        "buckling_length_torsion",
    ];

    fn outputs(check: Check) -> &'static str {
        match check {
            Check::Section => "section_class a_eff weff_y weff_z vy_rd my_reduced_rd mz_reduced_rd",
            Check::Flexural => "section_class curve_y curve_z slenderness_ok",
            Check::Lateral => "section_class curve_lt m_ltv m_ltw",
            Check::Member => "section_class chi_y chi_z k_yy k_yz k_zy k_zz",
            Check::Shear => "lambda_bar_w chi_w stiffener_inertia_min",
            Check::Patch => "k_f l_y lambda_bar_f chi_f",
            _ => "",
        }
    }

    fn new(_: &Value, _: &mut Sheet) -> Result<Self> {
        Ok(Self)
    }

    fn moduli(&self) -> [f64; 2] {
        [210e9, 81e9]
    }

    fn partial_factors(&self, sheet: &mut Sheet) -> [f64; 2] {
        sheet.under("DB SE-A 2.3.3").unconfirmed("γM0 and G");
        [1.05; 2]
    }

    fn yield_strength(&self, grade: &str, thickness: f64, sheet: &mut Sheet) -> Option<Result<f64>> {
        if let Some(table) = old_steel(grade) {
            sheet.decided("an old steel has the strengths of its own standard");
            return Some(stepped(grade, &table, KP_PER_CM2, thickness));
        }
        let [thin, medium, thick] = GRADES.iter().find(|(name, _)| *name == grade)?.1;
        sheet.under("DB SE-A table 4.1").unconfirmed("fy by thickness");
        Some(stepped(grade, &[[16.0, thin], [40.0, medium], [63.0, thick]], 1e6, thickness))
    }

    fn section(&self, bar: &Bar, forces: &Forces, sheet: &mut Sheet) -> Result<f64> {
        classed::section(self, bar, forces, sheet)
    }

    fn flexural_buckling(&self, bar: &Bar, compression: f64, strut: &Strut, sheet: &mut Sheet) -> Result<f64> {
        let buckling = classed::flexural_buckling(self, bar, compression, strut, sheet)?;
        limit_slenderness(&buckling, compression, strut, sheet);
        Ok(buckling.utilisation)
    }

    fn lateral_buckling(&self, bar: &Bar, moment: f64, segment: &Segment, sheet: &mut Sheet) -> Result<f64> {
        classed::lateral_buckling(self, bar, moment, segment, sheet)
    }

    fn member(&self, bar: &Bar, forces: &Forces, member: &Member, sheet: &mut Sheet) -> Result<f64> {
        let (utilisation, buckling) = classed::member(self, bar, forces, member, sheet)?;
        limit_slenderness(&buckling, forces.compression, &member.strut, sheet);
        Ok(utilisation)
    }

    fn is_thin_web(&self, bar: &Bar, ratio: f64) -> bool {
        ratio >= self.stocky_web() * dovela_steel::epsilon(bar.plate_fy[0])
    }

    fn shear_buckling(&self, bar: &Bar, forces: &Forces, panel: &Panel, sheet: &mut Sheet) -> Result<f64> {
        for (key, _) in
            [("n_ed", forces.compression), ("my_ed", forces.moment[0])].into_iter().filter(|(_, force)| *force != 0.0)
        {
            sheet.warn(key, format!("`{key}` is unused: this code has no interaction with shear buckling"), "");
        }
        let (shear, thinness) = (panel.shear(bar, sheet.under("DB SE-A 6.3.3.4")), panel.thinness(bar));
        let stiffened = panel.spacing.is_finite();
        sheet.output(
            "check_required",
            thinness >= self.stocky_web() && (!stiffened || thinness >= 30.0 * shear.k_tau.sqrt()),
        );
        let (formula, chi) = match shear.slenderness {
            ..=0.8 => ("1, as λw ≤ 0.8", 1.0),
            ..1.2 => ("1 - 0.625 (λw - 0.8)", 1.0 - 0.625 * (shear.slenderness - 0.8)),
            _ => ("0.9 / λw", 0.9 / shear.slenderness),
        };
        sheet.step("chi_w", formula, chi, "");
        if stiffened {
            let (formula, least) = match panel.aspect() < std::f64::consts::SQRT_2 {
                true => ("1.5 (hw tw)³ / a²", 1.5 * panel.plates.web_area().powi(3) / panel.spacing.powi(2)),
                false => ("0.75 hw tw³", 0.75 * panel.plates.hw() * panel.plates.tw.powi(3)),
            };
            sheet.step("stiffener_inertia_min", formula, least, "cm4");
        }
        Ok(forces.shear[1] / sheet.step("v_b_rd", "χw Vp", chi * shear.plastic, "kN"))
    }

    fn web_in_a_frame(&self, bar: &Bar, forces: &Forces, panel: &Panel, sheet: &mut Sheet) -> Result<f64> {
        self.shear_buckling(bar, &Forces { shear: forces.shear, ..Forces::default() }, panel, sheet)
    }

    fn patch_loading(&self, bar: &Bar, forces: &Forces, patch: &Patch, sheet: &mut Sheet) -> Result<f64> {
        let section = self.effective(bar, forces, sheet)?;
        let alone = patch.check(bar, M2_EXPONENT, sheet.under("DB SE-A 6.3.3.5"));
        Ok(patch_with_bending(bar, forces, &section, alone, sheet))
    }

    fn frame_beta(&self, etas: [f64; 2], sway: bool, sheet: &mut Sheet) -> f64 {
        frames::wood_beta(etas, sway, sheet.under("DB SE-A 6.3.2.5"))
    }

    fn deflection_ratio(&self, span: &Span, sheet: &mut Sheet) -> f64 {
        sheet.under("DB SE 4.3.3");
        span.of_length(span.spanish_ratio())
    }

    fn sway(&self, _: f64, sheet: &mut Sheet) -> f64 {
        sheet.unconfirmed("second order below a critical factor of 10, with the greatest lean of 5.4.1, 1/200");
        1.0 / 200.0
    }

    fn combinations(&self, situation: Situation, actions: &[Action], sheet: &mut Sheet) -> Result<Vec<Row>> {
        if actions.iter().any(|action| action.kind == "storage") {
            sheet.decided("storage has the ψ factors of EN 1990");
        }
        let psi = |kind: &str| if kind == "wind" { Some([0.6, 0.5, 0.0]) } else { usual_psi(kind) };
        let mut rows = leading_rows(situation, actions, 0.8, psi, sheet.under("DB SE 4.2.2, 4.3.2"));
        for (index, action) in actions.iter().enumerate() {
            // Table 4.1.
            let factors = match (action.kind, situation) {
                ("earth", Situation::Persistent) => [0.7, 1.35],
                ("earth", Situation::Equilibrium) => [0.8, 1.35],
                ("water", Situation::Persistent) => [0.9, 1.2],
                ("water", Situation::Equilibrium) => [0.95, 1.05],
                _ => continue,
            };
            rows.iter_mut().for_each(|row| row[index] = factors);
        }
        Ok(rows)
    }
}

/// Table 6.3.
fn limit_slenderness(buckling: &Buckling, compression: f64, strut: &Strut, sheet: &mut Sheet) {
    let limit = if strut.bracing { 2.7 } else { 2.0 };
    sheet.output("slenderness_ok", buckling.greatest_slenderness < limit);
    if compression > 0.0 && buckling.greatest_slenderness >= limit {
        let message =
            format!("whatever its utilisation, the code allows no strut a relative slenderness of {limit} or more");
        sheet.breaks_limit(buckling.greatest_slenderness / limit, message, "choose a stiffer section, or brace it");
    }
}

fn plugin() -> Plugin {
    dovela_steel::plugin::<Cte>(env!("CARGO_PKG_VERSION"))
}

export_plugin!(plugin);
