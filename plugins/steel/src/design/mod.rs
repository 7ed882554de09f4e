//! A steel code's part in a design run.

mod ceiling;
mod diagram;
mod movement;
mod options;
mod strength;

use crate::calculations::read;
use crate::interaction::Member;
use crate::{Bar, Code, Forces, Shape, Sheet};
use ceiling::Ceiling;
use dovela_common::Detail;
use dovela_common::rules::rules;
use dovela_plugin::{Check, Demand, DesignCode, Host, LimitState, Problem, Result, Standard, Subject, Value, Working};
pub use movement::Limit;
pub use options::movement_options;

/// No steel has a lower elastic modulus.
const LEAST_MODULUS: f64 = 150e9;

pub(crate) struct Steel<C> {
    code: C,
    bar: Bar,
    /// The greater radius of gyration.
    radius: f64,
    /// What the options say. Each bay fills in the rest.
    member: Member,
    torsion_length: Option<f64>,
    stiffener_spacing: f64,
    checks: Vec<Kind>,
    ceiling: Option<Ceiling>,
    /// The working of the strength and the partial factors.
    opening: Sheet,
}

enum Kind {
    Section,
    Buckling,
    Web,
    Slenderness,
    Movement(Limit),
}

impl<C: Code> DesignCode for Steel<C> {
    fn describe() -> Standard {
        Standard::new(C::NAME, C::STANDARD, "steel", options::options())
    }

    fn rules(request: &Value, host: &mut Host) -> Result<Value> {
        let mut sheet = Sheet::keeping(Detail::Notices);
        let code = C::new(request.field("options")?, &mut sheet)?;
        let sway = code.sway(request.number("height")?, &mut sheet);
        let rules = rules(request, sway, |situation, actions| code.combinations(situation, actions, &mut sheet))?;
        sheet.notices(1).for_each(|notice| host.warn(notice));
        Ok(rules)
    }

    fn new(member: &Value, host: &mut Host) -> Result<Self> {
        let (mut input, mut sheet) = (member.field("options")?.clone(), Sheet::keeping(Detail::Steps));
        sheet.checks_webs = true;
        sheet.unused(&input, C::UNUSED, "it means nothing in this code");
        if member.field("section")?.flag("composite") {
            return Err(Problem::new("", "its section is composite", "add a code for it, such as `ec4`"));
        }
        add_material(member.field("material")?, &mut input)?;
        input.set("section", member.field("section")?.clone());
        input.set("length", 1.0);
        let code = C::new(&input, &mut sheet)?;
        let bar = read::bar(&code, &input, host, &mut sheet)?;
        Forces::default().within_scope(&bar.profile)?;
        let mut steel = Self {
            radius: (bar.profile.inertia[0].max(bar.profile.inertia[1]) / bar.profile.area).sqrt(),
            member: read::member(&input, &mut sheet)?,
            torsion_length: input.optional_number("buckling_length_torsion"),
            stiffener_spacing: input.optional_number("stiffener_spacing").unwrap_or(f64::INFINITY),
            checks: vec![Kind::Section, Kind::Buckling],
            ceiling: Ceiling::new(&bar),
            opening: sheet,
            code,
            bar,
        };
        steel.checks.extend(steel.has_thin_web().then_some(Kind::Web));
        steel.checks.extend(C::LIMITS_SLENDERNESS.then_some(Kind::Slenderness));
        steel.checks.extend(Limit::all(&input).into_iter().map(Kind::Movement));
        steel.opening.notices(1).for_each(|notice| host.warn(notice));
        steel.opening.forget_notices();
        Ok(steel)
    }

    fn checks(&self) -> Vec<Check> {
        let describe = |kind: &Kind| match kind {
            Kind::Section => Check::new("section_resistance", Subject::Station, LimitState::Ultimate),
            Kind::Buckling => Check::new("member", Subject::Bay, LimitState::Ultimate),
            Kind::Web => Check::new("shear_buckling", Subject::Station, LimitState::Ultimate),
            Kind::Slenderness => Check::new("slenderness", Subject::Bay, LimitState::Ultimate),
            Kind::Movement(limit) => limit.describe(),
        };
        self.checks.iter().map(describe).collect()
    }

    fn buckles_laterally(&self) -> bool {
        let segment = &self.member.segment;
        let is_angle = matches!(self.bar.profile.shape, Shape::Angle { .. });
        !is_angle && segment.m_cr.is_none() && segment.can_buckle(&self.bar.profile, &mut Sheet::default()) == Ok(true)
    }

    #[inline]
    fn ceiling(&self, check: usize, demand: Demand) -> f64 {
        match (&self.checks[check], demand, &self.ceiling) {
            (Kind::Section, Demand::Station(station), Some(ceiling)) => ceiling.of(&station.forces),
            _ => f64::INFINITY,
        }
    }

    fn check(&self, check: usize, demand: Demand, working: Option<&mut Working>) -> Result<f64> {
        let kind = &self.checks[check];
        let Some(working) = working else { return self.run(kind, demand, &mut Sheet::default()) };
        let mut sheet = match (working.is_shown(), kind) {
            (false, _) => Sheet::keeping(Detail::Notices),
            (true, Kind::Movement(_)) => Sheet::keeping(Detail::Steps),
            (true, _) => self.opening.clone(),
        };
        sheet.checks_webs = true;
        let utilisation = self.run(kind, demand, &mut sheet)?;
        sheet.explain(utilisation, C::shown_in, working);
        Ok(utilisation)
    }
}

impl<C: Code> Steel<C> {
    fn run(&self, kind: &Kind, demand: Demand, sheet: &mut Sheet) -> Result<f64> {
        match (kind, demand) {
            (Kind::Section, Demand::Station(station)) => self.section(station, sheet),
            (Kind::Web, Demand::Station(station)) => self.web(station, sheet),
            (Kind::Buckling, Demand::Bay(bay)) => self.buckling(bay, sheet),
            (Kind::Slenderness, Demand::Bay(bay)) => self.slenderness(bay, sheet),
            (Kind::Movement(limit), Demand::Span(span)) => {
                Ok(limit.check(span, |span, sheet| self.code.deflection_ratio(span, sheet), sheet))
            }
            _ => Err(Problem::new("", "the check was given the wrong subject", "")),
        }
    }
}

/// Turns a model's material into the inputs of a calculation.
fn add_material(material: &Value, input: &mut Value) -> Result<()> {
    let (name, grade) = (material.text("name")?, material.optional_text("grade"));
    if let (Some(fy), None) = (material.get("fy"), input.get("fy")) {
        input.set("fy", fy.clone());
    }
    let is_steel = grade.map_or_else(
        || material.optional_number("e").map_or(material.get("fy").is_some(), |e| e >= LEAST_MODULUS),
        |grade| grade.starts_with(['S', 'A']),
    );
    if !is_steel {
        return Err(Problem::new("", format!("the material `{name}` is not steel"), ""));
    }
    if grade.is_none() && input.get("fy").is_none() {
        return Err(Problem::new(
            "",
            format!("the material `{name}` has no strength"),
            "give it a `grade`, or give `fy` in the design",
        ));
    }
    for (key, own) in [("steel", "grade"), ("elastic_modulus", "e"), ("shear_modulus", "g")] {
        material.get(own).into_iter().for_each(|value| input.set(key, value.clone()));
    }
    Ok(())
}
