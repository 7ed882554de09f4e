//! What the methods need of a section (6.7.3.1 to 6.7.3.3).

use dovela_common::Sheet;
use dovela_fibres::outline::Outline;
use dovela_fibres::{Curve, Defaults, Region, Section, Stuff};
use dovela_plugin::{Host, Problem, Result, Value};
use dovela_steel::compression::Curve as Buckling;
use dovela_steel::resistance::plastic_shear_areas;
use dovela_steel::{Profile, SQRT_3, epsilon};
use std::f64::consts::PI;

const TYPES: [&str; 4] = ["encased_i", "partially_encased_i", "filled_chs", "filled_rhs"];
const STUFFS: [Stuff; 3] = [Stuff::Steel, Stuff::Concrete, Stuff::Bars];

pub fn is_filled(record: &Value) -> bool {
    record.optional_text("type").is_some_and(|kind| kind.starts_with("filled"))
}

pub fn read_section(record: &Value, input: &Value, law: &'static str, host: &mut Host) -> Result<Section> {
    Section::read(
        record,
        input,
        Defaults { alpha_cc: if is_filled(record) { 1.0 } else { 0.85 }, es: 210e9, law },
        host,
    )
}

/// About y and z: the buckling curve, and the length over the bow (table 6.5).
pub fn imperfections(record: &Value, section: &Section) -> [(Buckling, f64); 2] {
    let [_, concrete, bars] = STUFFS.map(|stuff| section.shape.integral(stuff, 0, 0));
    match is_filled(record) {
        true if bars <= 0.03 * concrete && record.get("profile").is_none() => [(Buckling::A, 300.0); 2],
        true => [(Buckling::B, 200.0); 2],
        false => [(Buckling::B, 200.0), (Buckling::C, 150.0)],
    }
}

/// Says so if the usual bows of a section are unconfirmed.
pub fn doubt_bows(record: &Value, sheet: &mut Sheet) {
    if !is_filled(record) || record.get("profile").is_some() {
        sheet.unconfirmed("the bows of sections with an I (table 6.5)");
    }
}

/// The resistances that fix the polygon of interaction. Pairs are about y and then z.
#[derive(Clone, Copy)]
pub struct Plastic {
    /// Of the steel, the concrete and the bars.
    pub shares: [f64; 3],
    pub m_pl: [f64; 2],
    pub m_max: [f64; 2],
}

pub struct Properties {
    pub record: Value,
    /// With the plastic law, and without cover that is too thick to count.
    pub section: Section,
    /// Of the steel, the concrete and the bars.
    pub areas: [f64; 3],
    pub plastic: Plastic,
    /// About y and z: E I of the steel and the bars together, and I of the concrete.
    pub rigidities: [[f64; 2]; 2],
    pub imperfections: [(Buckling, f64); 2],
    /// Of the steel, along y and z.
    pub shear: [f64; 2],
}

impl Properties {
    pub fn new(record: &Value, input: &Value, host: &mut Host) -> Result<Self> {
        let kind = record.text("type")?;
        if !TYPES.contains(&kind) {
            return Err(Problem::new(
                "section",
                format!("the simplified method does not cover sections of type `{kind}`"),
                "use an encased I or a filled tube",
            ));
        }
        let mut plain = input.clone();
        plain.set("material_law", "plastic");
        let Section { mut shape, materials, .. } = read_section(record, &plain, "plastic", host)?;
        debug_assert_eq!(materials.concrete.curve, Curve::Plastic);
        if !(shape.is_mirrored(0) && shape.is_mirrored(1)) {
            return Err(Problem::new(
                "section",
                "the simplified method needs bars that are symmetric about both axes",
                "use `ec4.column_general`",
            ));
        }
        if let ("encased_i", Some(profile)) = (kind, record.get("profile")) {
            let [h, b] = [("h", 1.6), ("b", 1.8)]
                .map(|(key, most)| Ok::<_, Problem>(record.number(key)?.min(most * profile.number(key)?)));
            let counted = Outline::rectangle(h?, b?);
            shape.bars.iter_mut().for_each(|bar| bar.displaces = counted.contains(bar.at));
            shape.regions[1].outline = counted.without(&shape.regions[0].outline);
        }
        let section = Section::new(shape, materials);
        let [steel, concrete, bars] = STUFFS.map(|stuff| section.shape.moments(stuff));
        let metal = steel * materials.steel.modulus + bars * materials.bars.modulus;
        let tube = section.shape.regions[0].outline.integral(0, 0);
        let shear_areas = match kind {
            "filled_chs" => [2.0 * tube / PI; 2],
            "filled_rhs" => [record.number("b")?, record.number("h")?]
                .map(|side| tube * side / section.shape.sizes().iter().sum::<f64>()),
            _ => plastic_shear_areas(&Profile::read(record.field("profile")?)?, 1.0),
        };
        Ok(Self {
            record: record.clone(),
            areas: [steel[0], concrete[0], bars[0]],
            plastic: Plastic::of(&section),
            rigidities: [1, 2].map(|i| [metal[(i, i)], concrete[(i, i)]]),
            imperfections: imperfections(record, &section),
            shear: shear_areas.map(|area| area * materials.steel.strength / SQRT_3),
            section,
        })
    }

    /// The utilisation in shear, which the steel takes alone, and the resistances that it leaves (6.7.3.2).
    pub fn under_shear(&self, forces: [f64; 2], sheet: &mut Sheet) -> (f64, Plastic) {
        if forces == [0.0; 2] {
            return (0.0, self.plastic);
        }
        sheet
            .under("EN 1994-1-1 6.7.3.2")
            .unconfirmed("shear on the steel alone, which weakens it above half its resistance");
        let [y, z] =
            [0, 1].map(|i| forces[i].abs() / sheet.step(["vy_rd", "vz_rd"][i], "Av fyd / √3", self.shear[i], "kN"));
        let is_round = self.record.get("d").is_some();
        let ratio = sheet.step("shear_ratio", "V / v_rd", if is_round { y.hypot(z) } else { y.max(z) }, "");
        if ratio <= 0.5 {
            return (ratio, self.plastic);
        }
        let rho = sheet.step("ρ", "(2 V / v_rd - 1)²", (2.0 * ratio - 1.0).powi(2).min(0.999), "");
        let mut section = self.section.clone();
        let size =
            |key: &str| self.record.get("profile").and_then(|profile| profile.optional_number(key)).unwrap_or(0.0);
        if y <= 0.5 && !is_filled(&self.record) {
            let web = Outline::rectangle(size("h") - 2.0 * size("tf"), size("tw"));
            section.shape.regions.push(Region { weight: -rho, ..Region::new(Stuff::Steel, web) });
        } else {
            sheet.decided("high shear weakens all the steel, unless it is along the web of an I");
            section.materials.steel.strength *= 1.0 - rho;
        }
        (ratio, Plastic::of(&section))
    }

    /// The limits of the simplified method that the section breaks (6.7.1, 6.7.3.1 and 6.7.5).
    pub fn breaches(&self) -> Vec<&'static str> {
        let ([fy, fck, _], [width, depth]) = (self.section.materials.characteristic, self.section.shape.sizes());
        let own = |key: &str| self.record.optional_number(key).unwrap_or(0.0);
        let of_profile =
            |key: &str| self.record.get("profile").and_then(|profile| profile.optional_number(key)).unwrap_or(0.0);
        let within = |value: f64, least: f64, most: f64| (least * (1.0 - 1e-9)..=most * (1.0 + 1e-9)).contains(&value);
        let (eps, bars) = (epsilon(fy), self.areas[2] / self.areas[1]);
        let mut limits = vec![
            (
                within(self.plastic.shares[0] / self.plastic.axial(), 0.2, 0.9),
                "the steel's share δ is not from 0.2 to 0.9",
            ),
            (within(bars, 0.0, 0.06), "the bars are over 6 % of the concrete"),
            (within(depth / width, 0.2, 5.0), "the depth is not from 0.2 to 5 times the width"),
            (within(fck, 20e6, 50e6), "fck is not from 20 to 50 MPa"),
            (within(self.section.materials.nominal_fy, 235e6, 460e6), "fy is not from 235 to 460 MPa"),
        ];
        limits.extend(match self.record.optional_text("type").unwrap_or_default() {
            "filled_chs" => vec![(within(own("d") / own("t"), 0.0, 90.0 * eps * eps), "d / t is over 90 ε²")],
            "filled_rhs" => vec![(within(own("h").max(own("b")) / own("t"), 0.0, 52.0 * eps), "h / t is over 52 ε")],
            "partially_encased_i" => {
                vec![(within(of_profile("b") / of_profile("tf"), 0.0, 44.0 * eps), "b / tf is over 44 ε")]
            }
            _ => vec![
                (
                    within(0.5 * (own("h") - of_profile("h")), (of_profile("b") / 6.0).max(0.04), f64::MAX),
                    "the flanges' cover is under 40 mm or a sixth of their width",
                ),
                (within(bars, 0.003, 1.0), "the bars are under 0.3 % of the concrete"),
            ],
        });
        limits.into_iter().filter(|(holds, _)| !holds).map(|(_, breach)| breach).collect()
    }
}

impl Plastic {
    fn of(section: &Section) -> Self {
        let strengths =
            [section.materials.steel.strength, section.materials.concrete.strength, section.materials.bars.strength];
        let (shares, domain) =
            (std::array::from_fn(|i| section.shape.integral(STUFFS[i], 0, 0) * strengths[i]), section.domain());
        let [m_pl, m_max] = [0.0, -0.5 * shares[1]]
            .map(|n| [0.0, 0.5 * PI].map(|direction| domain.moment(n, direction).unwrap_or(0.0)));
        Self { shares, m_pl, m_max }
    }

    pub fn axial(&self) -> f64 {
        self.shares.iter().sum()
    }

    /// The moment that a compression leaves, over `m_pl`, on the polygon that ends at `n_pl` (figure 6.19).
    pub fn mu(&self, axis: usize, compression: f64, n_pl: f64) -> f64 {
        let n_pm = self.shares[1];
        let gain = (self.m_max[axis] / self.m_pl[axis] - 1.0) * (1.0 - (2.0 * compression / n_pm - 1.0).abs());
        if compression <= n_pm { 1.0 + gain } else { (n_pl - compression) / (n_pl - n_pm) }
    }
}
