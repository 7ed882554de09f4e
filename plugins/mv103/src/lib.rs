//! Assessment of steel to NBE MV-103, later part of NBE EA-95. Both are withdrawn.

mod combinations;
mod members;
mod web;

use dovela_common::combinations::{Action, Row, Situation};
use dovela_plugin::{Plugin, Result, Value, export_plugin};
use dovela_steel::compression::Strut;
use dovela_steel::deflection::Span;
use dovela_steel::interaction::Member;
use dovela_steel::lateral::Segment;
use dovela_steel::web::{Panel, Patch};
use dovela_steel::{Bar, Check, Code, Forces, KP_PER_CM2, Sheet, old_steel};

/// Yield strengths in MPa.
const MODERN_GRADES: [(&str, f64); 4] = [("S235", 235.0), ("S275", 275.0), ("S355", 355.0), ("S450", 450.0)];

struct Mv103;

impl Code for Mv103 {
    const NAME: &str = "mv103";
    const STANDARD: &str = "Assessment of existing steel to NBE MV-103 (1972) and NBE EA-95, both withdrawn";
    const UNUSED: &[&str] = &[
        "national_annex",
        "eta",
        "section_class",
        "fabrication",
        "curve_y",
        "curve_z",
        "kc",
        "lt_method",
        "interaction_method",
        "cmy",
        "cmz",
        "cm_lt",
        "cmy0",
        "cmz0",
        "end_post",
        "flange_contribution",
        "fy_flange",
    ];
    const FACTORS_BEAMS: bool = false;

    fn outputs(check: Check) -> &'static str {
        match check {
            Check::Section => "sigma tau sigma_co local_buckling_ok",
            Check::Flexural => "slenderness slenderness_ok omega n_cr_t n_cr_tf",
            Check::Member => "omega sigma",
            Check::Shear => "k_sigma sigma_co sigma_co_ideal sigma_co_real",
            Check::Patch => "omega",
            _ => "",
        }
    }

    fn shown_in(unit: &str) -> &str {
        match unit {
            "kN" => "tf",
            "kN*m" => "tf*m",
            "MPa" => "kp/cm2",
            other => other,
        }
    }

    fn new(_: &Value, _: &mut Sheet) -> Result<Self> {
        Ok(Self)
    }

    fn moduli(&self) -> [f64; 2] {
        [2.1e6 * KP_PER_CM2, 8.1e5 * KP_PER_CM2]
    }

    fn partial_factors(&self, sheet: &mut Sheet) -> [f64; 2] {
        sheet.unconfirmed("G, and γa = 1 for a guaranteed yield strength");
        [1.0; 2]
    }

    fn yield_strength(&self, grade: &str, _: f64, sheet: &mut Sheet) -> Option<Result<f64>> {
        sheet.under("MV-103, design strength").unconfirmed("one fy at any thickness");
        let modern = || MODERN_GRADES.iter().find(|(name, _)| *name == grade).map(|(_, fy)| fy * 1e6);
        old_steel(grade).map(|table| table[0][1] * KP_PER_CM2).or_else(modern).map(Ok)
    }

    fn section(&self, bar: &Bar, forces: &Forces, sheet: &mut Sheet) -> Result<f64> {
        Ok(members::section(bar, forces, sheet))
    }

    fn flexural_buckling(&self, bar: &Bar, compression: f64, strut: &Strut, sheet: &mut Sheet) -> Result<f64> {
        members::limit_plates(bar, compression > 0.0, sheet);
        Ok(members::strut(bar, compression, strut, sheet).utilisation)
    }

    fn lateral_buckling(&self, bar: &Bar, moment: f64, segment: &Segment, sheet: &mut Sheet) -> Result<f64> {
        members::limit_plates(bar, moment > 0.0, sheet);
        Ok(members::segment(bar, moment, segment, sheet)?[1])
    }

    fn member(&self, bar: &Bar, forces: &Forces, member: &Member, sheet: &mut Sheet) -> Result<f64> {
        members::member(bar, forces, member, sheet)
    }

    fn is_thin_web(&self, bar: &Bar, ratio: f64) -> bool {
        (1.0 + 1e-9) / ratio < web::exempt_thickness(bar, &mut Sheet::default())
    }

    fn shear_buckling(&self, bar: &Bar, forces: &Forces, panel: &Panel, sheet: &mut Sheet) -> Result<f64> {
        web::shear(bar, forces, panel, sheet.under("MV-103, web buckling"))
    }

    fn limit_plates(&self, bar: &Bar, forces: &Forces, sheet: &mut Sheet) {
        members::limit_plates(bar, forces.compression > 0.0 || forces.moment != [0.0; 2], sheet);
    }

    fn patch_loading(&self, bar: &Bar, forces: &Forces, patch: &Patch, sheet: &mut Sheet) -> Result<f64> {
        Ok(web::patch(bar, forces, patch, sheet.under("MV-103, web under a force")))
    }

    fn frame_beta(&self, etas: [f64; 2], sway: bool, sheet: &mut Sheet) -> f64 {
        let [top, bottom] = etas.map(|eta| 1.0 - eta);
        let (s, p) = (top + bottom, top * bottom);
        let (formula, beta) = match sway {
            true => (
                "√((1.6 + 2.4 Σk + 1.1 k1 k2) / (Σk + 5.5 k1 k2)), k = 1 - η",
                ((1.6 + 2.4 * s + 1.1 * p) / (s + 5.5 * p)).sqrt(),
            ),
            false => (
                "(3 - 1.6 Σk + 0.84 k1 k2) / (3 - Σk + 0.28 k1 k2), k = 1 - η",
                (3.0 - 1.6 * s + 0.84 * p) / (3.0 - s + 0.28 * p),
            ),
        };
        sheet.under("MV-103, buckling length").step("β", formula, beta, "")
    }

    fn deflection_ratio(&self, span: &Span, sheet: &mut Sheet) -> f64 {
        if span.is_drift() {
            sheet.decided("drift has the CTE's limits");
            return span.spanish_ratio();
        }
        sheet.under("MV-103, deflections").unconfirmed("the limits of deflection");
        match span.criterion {
            _ if span.cantilever => 300.0,
            "brittle_partitions" | "ordinary_partitions" => 500.0,
            "roof" => 250.0,
            _ if span.length <= 5.0 => 300.0,
            _ => 400.0,
        }
    }

    fn sway(&self, _: f64, sheet: &mut Sheet) -> f64 {
        sheet.decided("below a critical factor of 10 a frame is analysed in second order, leaning 1/200");
        1.0 / 200.0
    }

    fn combinations(&self, situation: Situation, actions: &[Action], sheet: &mut Sheet) -> Result<Vec<Row>> {
        combinations::rows(situation, actions, sheet.under("MV-103, load factors"))
    }
}

fn plugin() -> Plugin {
    dovela_steel::plugin::<Mv103>(env!("CARGO_PKG_VERSION"))
}

export_plugin!(plugin);
