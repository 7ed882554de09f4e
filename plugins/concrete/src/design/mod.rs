//! Members in a design run: which checks each gets.

mod judging;

use crate::envelope::Effort;
use crate::geometry::{Form, fibres};
use crate::member::{Cracking, Member};
use crate::{Code, Sheet, Strengths, inputs};
use dovela_common::Detail;
use dovela_common::frames::eurocode_sway;
use dovela_common::rules::eurocode_rules;
use dovela_fibres::{is_concrete, material_as_inputs, mean_modulus};
use dovela_plugin::{Check, Demand, DesignCode, Host, LimitState, Problem, Result, Standard, Subject, Value, Working};

/// 0.4 Ecd over Ecm, for cracked members (EN 1992-1-1 H.1.2).
const CRACKED: f64 = 0.4 / 1.2;
const LEFT_OUT: &str = "on concrete members, anchorage, laps, curtailment, the spacing of bars, the closer links at a \
    column's ends, shear between web and flange, lateral buckling of beams, stresses and restraint \
    cracking in service, and drift are not checked";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Bending,
    Column,
    Shear,
    Detailing,
    CrackWidth,
    SpanDepth,
    /// At the bottom, the top or the sides.
    BeamSteel(usize),
    SectionSteel,
    ColumnSteel,
    Links,
    /// It only refuses deep beams.
    Depth,
    /// It refuses, so that nothing passes on steel that nobody has chosen.
    Reinforcement,
}

impl Kind {
    fn describe(self) -> Check {
        let station = |name| Check::new(name, Subject::Station, LimitState::Ultimate);
        match self {
            Self::Bending => station("bending"),
            Self::Column => Check::new("column", Subject::Bay, LimitState::Ultimate),
            Self::Shear => station("shear"),
            Self::Detailing => station("detailing"),
            Self::CrackWidth => Check::new("crack_width", Subject::Station, LimitState::QuasiPermanent),
            Self::SpanDepth => Check::new("span_depth", Subject::Span, LimitState::QuasiPermanent),
            Self::BeamSteel(face) => station(["bottom_steel", "top_steel", "side_steel"][face]),
            Self::SectionSteel => station("section_steel"),
            Self::ColumnSteel => Check::new("column_steel", Subject::Bay, LimitState::Ultimate),
            Self::Links => station("links"),
            Self::Depth => Check::new("depth", Subject::Bay, LimitState::Ultimate),
            Self::Reinforcement => station("reinforcement"),
        }
    }
}

pub struct Concrete<C> {
    member: Member<C>,
    cracking: Cracking,
    kinds: Vec<Kind>,
    options: Value,
    /// `None` if its axial force decides.
    is_column: Option<bool>,
    chooses_links: bool,
    twists: bool,
    /// The member's axis, along z and along y from the centroid of the concrete.
    axis: [f64; 2],
    stiffness_factor: f64,
    rigidities: [f64; 2],
}

/// A model's material under a group's options, with the code that they make.
pub fn prepare<C: Code>(request: &Value, host: &mut Host) -> Result<(C, Value)> {
    let (material, options) = (request.field("material")?, request.field("options")?);
    if !is_concrete(material) && material.get("concrete").is_none() {
        return Err(Problem::new("", "its material is not concrete", ""));
    }
    let names_bars = options.get("rebar").or(options.get("fsk")).is_some();
    let kept = |(key, _): &&(String, Value)| !(names_bars && ["rebar", "fsk"].contains(&key.as_str()));
    let mut input = Value::record(material_as_inputs(material).entries().iter().filter(kept).cloned());
    options.entries().iter().for_each(|(key, value)| input.set(key, value.clone()));
    let mut sheet = Sheet::keeping(Detail::Notices);
    let code = C::new(Strengths::read(&input, host)?, &input, &mut sheet);
    sheet.notices(1).for_each(|notice| host.warn(notice));
    Ok((code, input))
}

/// On the stiffness of members and of surfaces alike, so that neither draws the other's moments.
pub fn stiffness_factor(options: &Value, host: &mut Host) -> f64 {
    options.optional_number("stiffness_factor").unwrap_or_else(|| {
        let message = "concrete is analysed as cracked, with a third of its E I";
        host.warn(Problem::new("", message, "`stiffness_factor` changes that"));
        CRACKED
    })
}

impl<C: Code> DesignCode for Concrete<C> {
    fn describe() -> Standard {
        Standard::new(C::NAME, C::STANDARD, "concrete", inputs::options::<C>())
            .material_keys(&["fck", "rebar", "fsk", "gamma_c", "gamma_s", "alpha_cc"])
    }

    fn rules(request: &Value, host: &mut Host) -> Result<Value> {
        let basic = request.field("options")?.optional_number("theta_0").map_or(1.0, |lean| 200.0 * lean);
        eurocode_rules(request, basic * eurocode_sway(request.number("height")?), host)
    }

    fn new(request: &Value, host: &mut Host) -> Result<Self> {
        let (record, (code, options)) = (request.field("section")?, prepare::<C>(request, host)?);
        let member = Member::new(code, record, &options, !options.flag("without_links"))?;
        let role = options.optional_text("role").map(|role| role == "column");
        let is_column = if member.geometry.form == Form::Circle {
            Some(true)
        } else {
            role.or(request.flag("upright").then_some(true))
        };
        if options.flag("without_links") && member.links.is_some() {
            return Err(Problem::new("without_links", "it has both `links` and `without_links`", "remove one"));
        }
        let chooses_links = member.links.is_none() && !options.flag("without_links");
        let mut kinds = match member.has_bars() {
            true => vec![Kind::Bending, Kind::Column, Kind::Shear, Kind::Detailing, Kind::CrackWidth, Kind::SpanDepth],
            false => [Kind::Shear, Kind::SectionSteel, Kind::ColumnSteel, Kind::Detailing]
                .into_iter()
                .chain([0, 1, 2].map(Kind::BeamSteel))
                .collect(),
        };
        kinds.retain(|kind| is_column != Some(true) || !matches!(kind, Kind::SpanDepth | Kind::BeamSteel(_)));
        kinds.extend(chooses_links.then_some(Kind::Links));
        kinds.extend((is_column != Some(true)).then_some(Kind::Depth));
        let mut say = |message: &str, help: &str| host.warn(Problem::new("", message, help));
        say(LEFT_OUT, "");
        if role.is_some() && role != is_column {
            say("`role` is unused on a circle, which is always a column", "");
        }
        if member.has_bars() && options.get("bar_diameter").is_some() {
            say("`bar_diameter` is unused on members whose bars are given", "");
        }
        match (chooses_links || !member.has_bars(), options.flag("provide_required_steel")) {
            (true, true) => {
                say("concrete members with no bars or no links pass only with the steel that is reported", "")
            }
            (true, false) => kinds.push(Kind::Reinforcement),
            _ => {}
        }
        if !member.has_bars() {
            say("cracks and deflection are not checked on concrete members with no bars", "give their bars");
        }
        if options.flag("compatibility_torsion") {
            say("torsion is not checked where it is only for compatibility", "");
        }

        // The analysis knows only the section's own bars, and the material's own modulus.
        let mut analysed = *member.code.strengths();
        analysed.laws.ecm = options.optional_number("ecm").unwrap_or(mean_modulus(analysed.fck));
        let own = if record.get("bar_points").is_some() { member.bars.clone() } else { Vec::new() };
        let elastic = fibres(member.geometry.outline.clone(), own, &analysed).elastic(analysed.laws.ecm);
        let axis = [1, 2].map(|i| -elastic[(0, i)] / elastic[(0, 0)]);
        let stiffness_factor = stiffness_factor(&options, host);
        Ok(Self {
            cracking: Cracking::new(&member, &options)?,
            rigidities: [0, 1]
                .map(|i| stiffness_factor * (elastic[(1 + i, 1 + i)] - elastic[(0, 0)] * axis[i] * axis[i])),
            twists: !options.flag("compatibility_torsion"),
            member,
            kinds,
            options,
            is_column,
            chooses_links,
            axis,
            stiffness_factor,
        })
    }

    fn checks(&self) -> Vec<Check> {
        self.kinds.iter().map(|kind| kind.describe()).collect()
    }

    fn rigidities(&self) -> Option<[f64; 2]> {
        Some(self.rigidities)
    }

    fn ceiling(&self, check: usize, demand: Demand) -> f64 {
        match self.kinds[check] {
            // Where the least steel governs, one demand is as good as the next.
            kind @ (Kind::Bending | Kind::Column | Kind::SectionSteel | Kind::ColumnSteel) => self
                .judge(kind, demand, Effort::Bound, &mut Sheet::default())
                .map_or(f64::INFINITY, |(bound, _)| bound * (1.0 - 1e-12)),
            _ => f64::INFINITY,
        }
    }

    fn check(&self, check: usize, demand: Demand, working: Option<&mut Working>) -> Result<f64> {
        let Some(working) = working else {
            return Ok(self.judge(self.kinds[check], demand, Effort::Exact, &mut Sheet::default())?.0);
        };
        let mut sheet = Sheet::keeping(if working.is_shown() { Detail::Steps } else { Detail::Notices });
        let (utilisation, needed) = self.judge(self.kinds[check], demand, Effort::Exact, &mut sheet)?;
        sheet.explain(utilisation, |unit| unit, working);
        if self.kinds[check] == Kind::Bending {
            // Detailing that holds is never shown, but the verdict rests on its rules too.
            let mut rules = Sheet::keeping(Detail::Notices);
            _ = self.judge(Kind::Detailing, demand, Effort::Exact, &mut rules);
            rules.notices(1).for_each(|notice| working.host.warn(notice));
        }
        for (symbol, formula, value) in self.headlines(self.kinds[check], demand, needed)? {
            working.headline(symbol, formula, value, if symbol.starts_with("asw") { "cm2/m" } else { "cm2" }, "");
        }
        Ok(utilisation)
    }
}
