//! The simplified method in a design run.

use crate::member::{Diagram, Member};
use crate::simplified::{Simplified, TOO_SLENDER};
use crate::{STANDARD, inputs};
use dovela_common::frames::eurocode_sway;
use dovela_common::rules::eurocode_rules;
use dovela_common::{Detail, Sheet};
use dovela_fibres::{material_as_inputs, material_inputs};
use dovela_plugin::abi::{DOVELA_BAY_SWAYS_Y, DOVELA_BAY_SWAYS_Z, DOVELA_SHAPE_LINEAR};
use dovela_plugin::{
    Bay, Check, Demand, DesignCode, Host, LimitState, Problem, Result, Standard, Station, Subject, Value, Working,
};
use dovela_steel::deflection::Span;
use dovela_steel::design::{Limit, movement_options};

/// A force below this share of the plastic resistance is rounding.
const ROUNDING: f64 = 1e-7;
/// A torque up to this share of the lesser plastic moment is passed over.
const SLIGHT_TORQUE: f64 = 0.02;
/// The checks of strength, which come before the limits of movement.
const STRENGTH: [(&str, Subject); 2] = [("section_resistance", Subject::Station), ("column", Subject::Bay)];

pub struct Composite {
    method: Simplified,
    limits: Vec<Limit>,
}

impl DesignCode for Composite {
    fn describe() -> Standard {
        let strength = material_inputs().into_iter().filter(|input| input.name == "fy").collect();
        Standard::new("ec4", STANDARD, "composite", [strength, inputs::choices(), movement_options()].concat())
    }

    fn rules(request: &Value, host: &mut Host) -> Result<Value> {
        eurocode_rules(request, eurocode_sway(request.number("height")?), host)
    }

    fn new(member: &Value, host: &mut Host) -> Result<Self> {
        let mut input = material_as_inputs(member.field("material")?);
        member.field("options")?.entries().iter().for_each(|(key, value)| input.set(key, value.clone()));
        let method = Simplified::new(member.field("section")?, &input, host)?;
        if let breaches @ [_, ..] = &method.properties.breaches()[..] {
            return Err(Problem::new(
                "",
                format!("the simplified method does not apply: {}", breaches.join("; ")),
                "see `ec4.column_general`",
            ));
        }
        if ["creep_coefficient", "permanent_ratio"].iter().any(|key| input.get(key).is_none()) {
            host.warn(Problem::new("", "creep is not allowed for", "give `creep_coefficient` and `permanent_ratio`"));
        }
        host.warn(Problem::new(
            "",
            "load introduction, bond, ties, and the steel before concreting are not checked",
            "",
        ));
        host.warn(Problem::new(
            "",
            "this rests on unconfirmed rules: the range of strengths that the method covers",
            "check them against the standard",
        ));
        Ok(Self { method, limits: Limit::all(&input) })
    }

    fn checks(&self) -> Vec<Check> {
        STRENGTH
            .map(|(name, subject)| Check::new(name, subject, LimitState::Ultimate))
            .into_iter()
            .chain(self.limits.iter().map(Limit::describe))
            .collect()
    }

    fn rigidities(&self) -> Option<[f64; 2]> {
        Some([0, 1].map(|axis| self.method.rigidity(axis)))
    }

    fn check(&self, check: usize, demand: Demand, working: Option<&mut Working>) -> Result<f64> {
        let mut sheet = working.as_ref().map_or_else(Sheet::default, |working| {
            Sheet::keeping(if working.is_shown() { Detail::Steps } else { Detail::Notices })
        });
        let ratio = |span: &Span, sheet: &mut Sheet| {
            sheet.decided("deflection and drift have the CTE's limits");
            span.of_length(span.spanish_ratio())
        };
        let utilisation = match demand {
            Demand::Station(station) => self.section(station, &mut sheet)?,
            Demand::Bay(bay) => self.column(bay, &mut sheet)?,
            Demand::Span(span) => self.limits[check - STRENGTH.len()].check(span, ratio, &mut sheet),
            _ => f64::NAN,
        };
        working.into_iter().for_each(|working| sheet.explain(utilisation, |unit| unit, working));
        Ok(utilisation)
    }
}

impl Composite {
    /// Some of `n vy vz mx my mz`, without rounding.
    fn forces(&self, forces: [f64; 6], sheet: &mut Sheet) -> [f64; 6] {
        let plastic = &self.method.properties.plastic;
        sheet.forces(forces, [plastic.axial(), plastic.m_pl[0]].map(|resistance| ROUNDING * resistance))
    }

    fn section(&self, station: &Station, sheet: &mut Sheet) -> Result<f64> {
        let [n, vy, vz, torque, my, mz] = self.forces(station.forces, sheet);
        let (shear, plastic) = self.method.properties.under_shear([vy, vz], sheet);
        if torque.abs() > SLIGHT_TORQUE * plastic.m_pl[0].min(plastic.m_pl[1]) {
            return Err(Problem::new("", "a torque over 2 % of the plastic moment is not covered", ""));
        }
        Ok(self.method.section_ratio(&plastic, [n, my, mz], sheet).max(shear))
    }

    fn column(&self, bay: &Bay, sheet: &mut Sheet) -> Result<f64> {
        let [n, vy, vz, _, my, mz] =
            self.forces([bay.n, bay.shears[0], bay.shears[1], 0.0, bay.moments[0].peak, bay.moments[1].peak], sheet);
        if n >= 0.0 {
            return Ok(0.0);
        }
        let diagram = |axis: usize, peak: f64| match bay.moments[axis] {
            _ if peak == 0.0 => Diagram::default(),
            own if own.shape == DOVELA_SHAPE_LINEAR
                && bay.flags & [DOVELA_BAY_SWAYS_Y, DOVELA_BAY_SWAYS_Z][axis] == 0 =>
            {
                let scale = peak.abs() / own.values[0].abs().max(own.values[4].abs());
                Diagram { bottom: own.values[0] * scale, top: own.values[4] * scale, span: 0.0 }
            }
            _ => Diagram { span: peak, ..Diagram::default() },
        };
        let lengths = [0, 1].map(|axis| {
            sheet.step(["buckling_length_y", "buckling_length_z"][axis], "", bay.buckling_lengths[axis], "m")
        });
        // A shorter buckling length lowers the slenderness alone (6.7.3.4). A longer one stands for a pinned column.
        let bowed = [0, 1].map(|axis| lengths[axis].max(bay.lengths[axis]));
        let member =
            Member { buckling_lengths: lengths, ..Member::pinned(bowed, -n, [diagram(0, my), diagram(1, mz)]) };
        let (plastic, [y, z]) = (&self.method.properties.under_shear([vy, vz], sheet).1, bay.nominal_lengths);
        let verdict = self.method.check(&member, plastic, sheet);
        let nominal =
            || self.method.check(&Member::pinned([y, z], -n, Default::default()), plastic, &mut Sheet::default());
        // A column that fails does so whatever its slenderness.
        if verdict.too_slender && -n <= verdict.resistance && nominal().too_slender {
            return Err(Problem::new("", format!("the simplified method does not apply: {TOO_SLENDER}"), ""));
        }
        Ok(-n / verdict.resistance)
    }
}
