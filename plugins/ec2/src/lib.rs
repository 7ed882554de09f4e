//! Reinforced concrete to EN 1992-1-1.

mod column;
mod parameters;
mod service;

use dovela_concrete::{Beam, Clauses, Code, Crack, MPA, Place, Sheet, Span, Strengths, Strut, Web};
use dovela_plugin::{Parameter, Plugin, Result, Value, export_plugin};
use parameters::National;

struct Ec2 {
    strengths: Strengths,
    national: National,
}

impl Ec2 {
    /// ν fcd (6.6N).
    fn cracked_strength(&self) -> f64 {
        0.6 * (1.0 - self.strengths.fck / (250.0 * MPA)) * self.strengths.fcd
    }

    /// (6.2) and (6.47), without the axial force.
    fn unlinked(&self, web: &Web, sheet: &mut Sheet) -> f64 {
        let [by_steel, least] = web.shear_terms(self.strengths.fck);
        sheet.step("k", "1 + √(200 / d), up to 2", web.size_factor(), "");
        let by_steel = sheet.step("v_c", "C k (100 ρl fck)^⅓", self.national.c_rd_c * by_steel, "MPa");
        by_steel.max(sheet.step("v_min", "(6.3N)", self.national.v_min * least, "MPa"))
    }
}

impl Code for Ec2 {
    const NAME: &str = "ec2";
    /// 5.3.1 (3).
    const DEEP_BEAM: f64 = 3.0;
    const STANDARD: &str = "Reinforced concrete to EN 1992-1-1:2004, with EN 1990:2002";
    const CLAUSES: Clauses = Clauses {
        bending: "EN 1992-1-1 6.1",
        shear: "EN 1992-1-1 6.2",
        torsion: "EN 1992-1-1 6.3.2",
        cracks: "EN 1992-1-1 7.3.4",
        punching: "EN 1992-1-1 6.4",
        detailing: "EN 1992-1-1 9",
    };
    const SECONDARY_STEEL: f64 = 0.2;
    const BEYOND_LINKS: f64 = 1.5;

    fn parameters() -> Vec<(&'static str, Parameter)> {
        parameters::all()
    }

    fn length_factor(flexibilities: [f64; 2], sways: bool, sheet: &mut Sheet) -> f64 {
        column::length_factor(flexibilities, sways, sheet)
    }

    fn new(strengths: Strengths, input: &Value, _: &mut Sheet) -> Self {
        Self { national: National::read(input, strengths.gamma_c), strengths }
    }

    fn strengths(&self) -> &Strengths {
        &self.strengths
    }

    fn shear_strength(&self, web: &Web, sheet: &mut Sheet) -> f64 {
        sheet.step("rho_l", "Asl / (bw d), up to 0.02", web.steel_ratio(), "");
        let stress = sheet.step("sigma_cp", "N / Ac, up to 0.2 fcd", web.stress.min(0.2 * self.strengths.fcd), "MPa");
        (self.unlinked(web, sheet) + 0.15 * stress).max(0.0)
    }

    fn slope_limits(&self) -> [f64; 2] {
        [1.0, self.national.cot_theta_max]
    }

    fn usual_slopes(&self, _: &Web) -> [f64; 2] {
        self.slope_limits()
    }

    /// (6.9) and (6.30). Without prestress, αcw is 1.
    fn struts(&self, web: &Web) -> [f64; 2] {
        [web.width * 0.9 * web.depth * self.cracked_strength(), self.cracked_strength()]
    }

    fn concrete_share(&self, _: &Web, _: f64) -> f64 {
        0.0
    }

    fn link_strength(&self) -> f64 {
        self.strengths.fyd
    }

    fn column_moment(&self, strut: &Strut, sheet: &mut Sheet) -> Result<f64> {
        Ok(column::moment(self, strut, sheet))
    }

    /// (9.1N).
    fn least_beam_steel(&self, beam: &Beam, _: &mut Sheet) -> f64 {
        (0.26 * self.strengths.fctm / self.strengths.fyk).max(0.0013) * beam.width * beam.depth
    }

    /// (7.1) with the bars at yield, so that they do not break as it cracks.
    fn least_tie_steel(&self, area: f64) -> f64 {
        area * self.strengths.fctm / self.strengths.fyk
    }

    fn greatest_ratio(&self) -> f64 {
        self.national.greatest_ratio
    }

    /// 9.5.2.
    fn column_steel(&self, area: f64, compression: f64, _: &mut Sheet) -> [f64; 2] {
        [(0.1 * compression / self.strengths.fyd).max(0.002 * area), self.national.greatest_ratio * area]
    }

    /// (9.5N).
    fn least_link_ratio(&self) -> f64 {
        0.08 * (self.strengths.fck * MPA).sqrt() / self.strengths.fyk
    }

    /// (9.6N).
    fn beam_link_spacing(&self, depth: f64, _: f64) -> f64 {
        0.75 * depth
    }

    /// (9.8N).
    fn leg_spacing(&self, depth: f64) -> f64 {
        (0.75 * depth).min(0.6)
    }

    /// 9.5.3(3) and 9.5.2(1).
    fn column_details(&self, least_side: f64, thinnest_bar: f64, sheet: &mut Sheet) -> [f64; 2] {
        if thinnest_bar < 0.0119 {
            sheet.unconfirmed("bars as thin as 8 mm in a column, where national annexes ask for 12 mm");
        }
        [(20.0 * thinnest_bar).min(least_side).min(0.4), 0.008]
    }

    /// 9.3.1.1.
    fn least_slab_steel(&self, strip: &Beam, sheet: &mut Sheet) -> [f64; 2] {
        [self.least_beam_steel(strip, sheet), 0.0]
    }

    /// Table 7.1N.
    fn crack_limit(exposure: &str) -> Option<f64> {
        exposure.starts_with('X').then_some(if ["X0", "XC1"].contains(&exposure) { 0.4e-3 } else { 0.3e-3 })
    }

    fn crack_width(&self, crack: &Crack, area: impl Fn(f64) -> f64, sheet: &mut Sheet) -> f64 {
        service::crack_width(self, crack, area, sheet)
    }

    fn span_ratio(&self, span: &Span, sheet: &mut Sheet) -> f64 {
        service::span_ratio(&self.strengths, span, sheet)
    }

    fn least_punching_factor(&self, place: Place, has_moment: bool, sheet: &mut Sheet) -> f64 {
        if has_moment {
            sheet.unconfirmed("k of table 6.1, for the moment in punching");
        }
        if place != Place::Inner {
            sheet.unconfirmed("u1* and β of edge and corner columns, and u0 at a corner");
        }
        1.0
    }

    fn punching_strengths(&self, slab: &Web, sheet: &mut Sheet) -> [f64; 4] {
        let plain = (self.unlinked(slab, sheet) + 0.1 * slab.stress.min(0.2 * self.strengths.fcd)).max(0.0);
        [plain, self.national.v_rd_max * self.cracked_strength(), self.national.k_max * plain, plain]
    }

    /// (6.52).
    fn punching_link_strength(&self, depth: f64) -> f64 {
        ((250.0 + 250.0 * depth) * MPA).min(self.strengths.fyd)
    }
}

fn plugin() -> Plugin {
    dovela_concrete::plugin::<Ec2>(env!("CARGO_PKG_VERSION"))
}

export_plugin!(plugin);
