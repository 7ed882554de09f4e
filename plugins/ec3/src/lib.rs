//! Steel design to EN 1993-1-1, EN 1993-1-5 and EN 1990.

mod annex;
mod annex_a;
mod members;
mod shear;

use annex::Annex;
use dovela_common::combinations::{Action, Row, Situation, leading_rows, usual_psi};
use dovela_plugin::{Plugin, Result, Value, export_plugin};
use dovela_steel::classed::{self, Rules};
use dovela_steel::compression::Strut;
use dovela_steel::deflection::Span;
use dovela_steel::interaction::Member;
use dovela_steel::lateral::Segment;
use dovela_steel::web::{Panel, Patch, patch_with_bending};
use dovela_steel::{Bar, Check, Code, Forces, KP_PER_CM2, Sheet, frames, old_steel, stepped};

struct Ec3 {
    annex: Annex,
    general_method: bool,
    /// If annex A is used, the user's Cmy,0 and Cmz,0.
    annex_a: Option<[Option<f64>; 2]>,
    rigid_end_post: bool,
    flange_contribution: bool,
}

impl Code for Ec3 {
    const NAME: &str = "ec3";
    const STANDARD: &str = "Steel design to EN 1993-1-1:2005 with A1, EN 1993-1-5:2006 and EN 1990:2002";
    const LIMITS_SLENDERNESS: bool = false;
    const UNUSED: &[&str] = &["bracing"];

    fn outputs(check: Check) -> &'static str {
        match check {
            Check::Section => "section_class a_eff weff_y weff_z vy_rd my_reduced_rd mz_reduced_rd",
            Check::Flexural => "section_class curve_y curve_z n_cr_t n_cr_tf",
            Check::Lateral => "section_class curve_lt f",
            Check::Member => "section_class chi_y chi_z k_yy k_yz k_zy k_zz",
            Check::Shear => "lambda_bar_w chi_w v_bw_rd v_bf_rd",
            Check::Patch => "k_f l_y lambda_bar_f chi_f",
            _ => "",
        }
    }

    fn new(input: &Value, sheet: &mut Sheet) -> Result<Self> {
        let mut annex = Annex::named(input.optional_text("national_annex").unwrap_or("recommended"))?;
        if !annex.confirmed {
            sheet.unconfirmed("the values of the national annex");
        }
        annex.eta = input.optional_number("eta").unwrap_or(annex.eta);
        let annex_a = input.optional_text("interaction_method").unwrap_or(&annex.interaction_method) == "annex_a";
        let others: &[&str] = if annex_a { &["cmy", "cmz", "cm_lt", "sway_y", "sway_z"] } else { &["cmy0", "cmz0"] };
        sheet.unused(input, others, "it belongs to the other `interaction_method`");
        Ok(Self {
            annex,
            general_method: input.optional_text("lt_method") == Some("general"),
            annex_a: annex_a.then(|| ["cmy0", "cmz0"].map(|key| input.optional_number(key))),
            rigid_end_post: input.optional_text("end_post") == Some("rigid"),
            flange_contribution: input.flag("flange_contribution"),
        })
    }

    fn moduli(&self) -> [f64; 2] {
        [210e9, 81e9]
    }

    fn partial_factors(&self, sheet: &mut Sheet) -> [f64; 2] {
        sheet.under("EN 1993-1-1 6.1");
        [self.annex.gamma_m0, self.annex.gamma_m1]
    }

    fn yield_strength(&self, grade: &str, thickness: f64, sheet: &mut Sheet) -> Option<Result<f64>> {
        if let Some(table) = old_steel(grade) {
            sheet.decided("an old steel has the strengths of its own standard");
            return Some(stepped(grade, &table, KP_PER_CM2, thickness));
        }
        if grade == "S460" {
            sheet.unconfirmed("fy of S460");
        }
        sheet.under("EN 1993-1-1 table 3.1");
        Some(stepped(grade, self.annex.fy.get(grade)?, 1e6, thickness))
    }

    fn section(&self, bar: &Bar, forces: &Forces, sheet: &mut Sheet) -> Result<f64> {
        classed::section(self, bar, forces, sheet)
    }

    fn flexural_buckling(&self, bar: &Bar, compression: f64, strut: &Strut, sheet: &mut Sheet) -> Result<f64> {
        Ok(classed::flexural_buckling(self, bar, compression, strut, sheet)?.utilisation)
    }

    fn lateral_buckling(&self, bar: &Bar, moment: f64, segment: &Segment, sheet: &mut Sheet) -> Result<f64> {
        classed::lateral_buckling(self, bar, moment, segment, sheet)
    }

    fn member(&self, bar: &Bar, forces: &Forces, member: &Member, sheet: &mut Sheet) -> Result<f64> {
        Ok(classed::member(self, bar, forces, member, sheet)?.0)
    }

    fn is_thin_web(&self, bar: &Bar, ratio: f64) -> bool {
        ratio > self.stocky_web() * dovela_steel::epsilon(bar.plate_fy[0])
    }

    fn shear_buckling(&self, bar: &Bar, forces: &Forces, panel: &Panel, sheet: &mut Sheet) -> Result<f64> {
        self.check_shear(bar, forces, panel, sheet)
    }

    /// Up to half the web's resistance, shear does not interact with the other forces (EN 1993-1-5 7.1).
    fn web_in_a_frame(&self, bar: &Bar, forces: &Forces, panel: &Panel, sheet: &mut Sheet) -> Result<f64> {
        if forces.compression == 0.0 {
            return self.check_shear(bar, forces, panel, sheet);
        }
        // A moment beyond any flange leaves the web on its own.
        let alone = Forces { shear: forces.shear, moment: [f64::MAX, 0.0], ..Forces::default() };
        match self.check_shear(bar, &alone, panel, sheet)? {
            low @ ..=0.5 => Ok(low),
            _ => self.check_shear(bar, forces, panel, sheet),
        }
    }

    fn patch_loading(&self, bar: &Bar, forces: &Forces, patch: &Patch, sheet: &mut Sheet) -> Result<f64> {
        let section = self.effective(bar, forces, sheet)?;
        let alone = patch.check(bar, 2, sheet.under("EN 1993-1-5 6"));
        Ok(patch_with_bending(bar, forces, &section, alone, sheet.under("EN 1993-1-5 7.2")))
    }

    fn frame_beta(&self, etas: [f64; 2], sway: bool, sheet: &mut Sheet) -> f64 {
        sheet.decided("buckling lengths follow Wood's curves");
        frames::wood_beta(etas, sway, sheet.under("Wood"))
    }

    fn deflection_ratio(&self, span: &Span, sheet: &mut Sheet) -> f64 {
        sheet.under("EN 1993-1-1 7.2");
        span.of_length(self.annex.deflection.get(span.criterion).copied().unwrap_or_else(|| {
            sheet.decided("limits that the annex leaves out are the CTE's");
            span.spanish_ratio()
        }))
    }

    fn sway(&self, height: f64, _: &mut Sheet) -> f64 {
        dovela_common::frames::eurocode_sway(height)
    }

    fn combinations(&self, situation: Situation, actions: &[Action], sheet: &mut Sheet) -> Result<Vec<Row>> {
        if situation == Situation::Equilibrium {
            sheet.unconfirmed("the factors 1.1 and 0.9 for equilibrium");
        }
        let psi = |kind: &str| self.annex.psi.get(kind).copied().or(usual_psi(kind));
        Ok(leading_rows(situation, actions, self.annex.gamma_g_inf, psi, sheet.under("EN 1990 6.4.3, 6.5.3")))
    }
}

fn plugin() -> Plugin {
    dovela_steel::plugin::<Ec3>(env!("CARGO_PKG_VERSION"))
}

export_plugin!(plugin);
