//! Reinforced concrete to EHE-08, which the Código Estructural replaced in 2021.

mod column;
mod service;

use dovela_concrete::{Beam, Clauses, Code, Crack, Curve, MPA, Place, Sheet, Span, Strengths, Strut, Web};
use dovela_plugin::{Parameter, Plugin, Result, Value, export_plugin};

/// The greatest design stress of links, and of bars in compression (40.2 and 42.3.3).
const STEEL_CAP: f64 = 400.0 * MPA;

struct Ehe08 {
    strengths: Strengths,
}

impl Ehe08 {
    /// f1cd (44.2.3.1).
    fn strut_strength(&self) -> f64 {
        (0.9 - self.strengths.fck / (200.0 * MPA)).clamp(0.5, 0.6) * self.strengths.fcd
    }

    /// σ'cd (44.2.3.2).
    fn compression(&self, web: &Web) -> f64 {
        web.stress.min(0.3 * self.strengths.fcd).min(12.0 * MPA)
    }

    /// 44.2.3.2.1.2 and 46.3, without the axial force: the strength by its steel, and the least.
    fn unlinked(&self, web: &Web, sheet: &mut Sheet) -> [f64; 2] {
        let [by_steel, least] =
            web.shear_terms(self.strengths.fck.min(60.0 * MPA)).map(|term| term / self.strengths.gamma_c);
        sheet.step("xi", "1 + √(200 / d), up to 2", web.size_factor(), "");
        let by_steel = sheet.step("v_c", "0.18 / γc ξ (100 ρl fcv)^⅓", 0.18 * by_steel, "MPa");
        [by_steel, sheet.step("v_min", "0.075 / γc ξ^1.5 √fcv", 0.075 * least, "MPa")]
    }

    /// cot θe, by the simplified method of 44.2.3.2.2.
    fn crack_slope(&self, web: &Web) -> f64 {
        (1.0 + web.stress / self.strengths.fctm).clamp(0.25, 4.0).sqrt()
    }

    /// fct,m,fl (39.1).
    fn flexural_strength(&self, height: f64) -> f64 {
        (1.6 - height).max(1.0) * self.strengths.fctm
    }

    /// 42.3.2, with a lever of 0.8 h.
    fn mechanical_minimum(&self, beam: &Beam) -> f64 {
        beam.modulus / (0.8 * beam.height) * self.flexural_strength(beam.height) / self.strengths.fyd
    }

    /// Of table 42.3.5, which has a column for B400 and one for B500.
    fn by_grade(&self, [b400, b500]: [f64; 2]) -> f64 {
        if self.strengths.fyk < 500.0 * MPA { b400 } else { b500 }
    }
}

impl Code for Ehe08 {
    const NAME: &str = "ehe08";
    /// 63.1: that of continuous beams, which is the stricter.
    const DEEP_BEAM: f64 = 2.5;
    const STANDARD: &str = "Reinforced concrete to EHE-08 (2008), which the Código Estructural replaced in 2021";
    const CLAUSES: Clauses = Clauses {
        bending: "EHE-08 42.1",
        shear: "EHE-08 44.2.3",
        torsion: "EHE-08 45.2.2",
        cracks: "EHE-08 49.2.4",
        punching: "EHE-08 46",
        detailing: "EHE-08 42.3",
    };
    const SECONDARY_STEEL: f64 = 0.25;
    const BEYOND_LINKS: f64 = 2.0;

    fn parameters() -> Vec<(&'static str, Parameter)> {
        Vec::new()
    }

    fn length_factor(flexibilities: [f64; 2], sways: bool, sheet: &mut Sheet) -> f64 {
        column::length_factor(flexibilities, sways, sheet)
    }

    /// Articles 39 and 42.1.3.
    fn new(mut strengths: Strengths, input: &Value, sheet: &mut Sheet) -> Self {
        let (fck, laws) = (strengths.fck / MPA, &mut strengths.laws);
        laws.strain_limit = Some(0.01);
        laws.ecm = input.optional_number("ecm").unwrap_or(8.5e9 * (fck + 8.0).cbrt());
        if fck > 50.0 {
            let q = (1.0 - 0.01 * fck).powi(4);
            laws.concrete.curve = Curve::Parabola(1.4 + 9.6 * q);
            (laws.concrete.peak, laws.concrete.ultimate) = (0.002 + 85e-6 * (fck - 50.0).sqrt(), 0.0026 + 0.0144 * q);
            strengths.fctm = 0.58 * fck.sqrt() * MPA;
            sheet.unconfirmed("the laws of EHE-08 for concrete above 50 MPa");
        } else if fck < 25.0 {
            sheet.warn("", "EHE-08 allows no reinforced concrete weaker than HA-25", "");
        }
        Self { strengths }
    }

    fn strengths(&self) -> &Strengths {
        &self.strengths
    }

    fn shear_strength(&self, web: &Web, sheet: &mut Sheet) -> f64 {
        sheet.step("rho_l", "As / (b0 d), up to 0.02", web.steel_ratio(), "");
        if web.stress != 0.0 {
            sheet.unconfirmed("the slope of the cracks, and a lever of 0.9 d, in shear with axial force");
        }
        let stress = sheet.step("sigma_cd", "N / Ac, up to 0.3 fcd and 12 MPa", self.compression(web), "MPa");
        let [by_steel, least] = self.unlinked(web, sheet);
        (by_steel.max(least) + 0.15 * stress).max(0.0)
    }

    fn slope_limits(&self) -> [f64; 2] {
        [0.5, 2.0]
    }

    fn usual_slopes(&self, web: &Web) -> [f64; 2] {
        [self.crack_slope(web).max(1.0); 2]
    }

    /// 44.2.3.1, and 45.2.2.1 with links at the outer face alone.
    fn struts(&self, web: &Web) -> [f64; 2] {
        let share = (web.concrete_stress / self.strengths.fcd).clamp(0.0, 1.0);
        let strength = (1.0 + share).min(1.25).min(2.5 * (1.0 - share)) * self.strut_strength();
        [strength * web.width * web.depth, 0.6 * strength]
    }

    /// Vcu (44.2.3.2.2).
    fn concrete_share(&self, web: &Web, slope: f64) -> f64 {
        let beta = match self.crack_slope(web) {
            cracks if slope < cracks => (2.0 * slope - 1.0) / (2.0 * cracks - 1.0),
            cracks if slope > cracks => (slope - 2.0) / (cracks - 2.0),
            _ => 1.0,
        };
        let [by_steel, _] = web.shear_terms(self.strengths.fck);
        (0.15 / self.strengths.gamma_c * by_steel + 0.15 * self.compression(web)).max(0.0)
            * beta
            * web.width
            * web.depth
    }

    fn link_strength(&self) -> f64 {
        self.strengths.fyd.min(STEEL_CAP)
    }

    fn column_moment(&self, strut: &Strut, sheet: &mut Sheet) -> Result<f64> {
        column::moment(&self.strengths, strut, sheet)
    }

    fn least_beam_steel(&self, beam: &Beam, sheet: &mut Sheet) -> f64 {
        if self.strengths.fyk < 500.0 * MPA {
            sheet.unconfirmed("the least ratio of B400 bars in a beam, in EHE-08");
        }
        self.mechanical_minimum(beam).max(self.by_grade([0.0033, 0.0028]) * beam.area)
    }

    /// 42.3.4.
    fn least_tie_steel(&self, area: f64) -> f64 {
        area * self.strengths.fctm / self.strengths.fyd
    }

    /// The code has none, so this is the Eurocode's.
    fn greatest_ratio(&self) -> f64 {
        0.04
    }

    /// 42.3.3 and table 42.3.5.
    fn column_steel(&self, area: f64, compression: f64, _: &mut Sheet) -> [f64; 2] {
        [(0.1 * compression / self.link_strength()).max(0.004 * area), area * self.strengths.fcd / self.link_strength()]
    }

    /// 44.2.3.4.1.
    fn least_link_ratio(&self) -> f64 {
        self.strengths.fctm / (7.5 * self.link_strength())
    }

    fn beam_link_spacing(&self, depth: f64, struts: f64) -> f64 {
        let [share, most] =
            [[0.75, 0.6], [0.6, 0.45], [0.3, 0.3]][usize::from(struts > 0.2) + usize::from(struts > 2.0 / 3.0)];
        f64::min(share * depth, most)
    }

    /// 44.2.3.4.1.
    fn leg_spacing(&self, depth: f64) -> f64 {
        depth.min(0.5)
    }

    /// 42.3.1 and 54.
    fn column_details(&self, least_side: f64, thinnest_bar: f64, sheet: &mut Sheet) -> [f64; 2] {
        sheet.unconfirmed("the thinnest bars of columns in EHE-08");
        [(15.0 * thinnest_bar).min(least_side).min(0.3), 0.012]
    }

    /// The geometric minimum is shared between the faces.
    fn least_slab_steel(&self, strip: &Beam, _: &mut Sheet) -> [f64; 2] {
        let geometric = 0.5 * self.by_grade([0.002, 0.0018]) * strip.area;
        [self.mechanical_minimum(strip).max(geometric), geometric]
    }

    /// Table 5.1.1.2.
    fn crack_limit(exposure: &str) -> Option<f64> {
        match exposure {
            "I" => Some(0.4e-3),
            "IIa" | "IIb" | "H" => Some(0.3e-3),
            "IIIa" | "IIIb" | "IV" | "F" | "Qa" => Some(0.2e-3),
            "IIIc" | "Qb" | "Qc" => Some(0.1e-3),
            _ => None,
        }
    }

    fn crack_width(&self, crack: &Crack, area: impl Fn(f64) -> f64, sheet: &mut Sheet) -> f64 {
        service::crack_width(self, crack, area, sheet)
    }

    fn span_ratio(&self, span: &Span, sheet: &mut Sheet) -> f64 {
        service::span_ratio(&self.strengths, span, sheet)
    }

    /// 46.3.
    fn least_punching_factor(&self, place: Place, has_moment: bool, sheet: &mut Sheet) -> f64 {
        sheet.decided("β is no less than the Eurocode gives for the same moments");
        if place == Place::Corner {
            sheet.unconfirmed("β and u0 of corner columns in EHE-08");
        }
        match place {
            Place::Inner if !has_moment => 1.0,
            Place::Inner => 1.15,
            Place::Edge => 1.4,
            Place::Corner => 1.5,
        }
    }

    fn punching_strengths(&self, slab: &Web, sheet: &mut Sheet) -> [f64; 4] {
        if slab.stress != 0.0 {
            sheet.unconfirmed("punching with axial force in EHE-08");
        }
        let ([by_steel, least], axial) = (self.unlinked(slab, sheet), 0.1 * self.compression(slab));
        // Beyond the links, 46.4.2 has no least strength.
        let [plain, beyond] = [by_steel.max(least), by_steel].map(|own| (own + axial).max(0.0));
        [plain, 0.5 * self.strut_strength(), f64::MAX, beyond]
    }

    fn punching_link_strength(&self, _: f64) -> f64 {
        self.link_strength()
    }
}

fn plugin() -> Plugin {
    dovela_concrete::plugin::<Ehe08>(env!("CARGO_PKG_VERSION"))
}

export_plugin!(plugin);
