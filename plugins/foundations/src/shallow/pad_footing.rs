//! `pad_footing`: its inputs and outputs.

use super::contact::Contact;
use super::pad::{self, Pad, Seated};
use super::pad_concrete::{Bars, Concrete, Slab, require_fit};
use super::resultant::{self, Loads};
use crate::factors::{self, Factors};
use crate::inputs::{
    angle, concrete_unit_weight, distance, lists, numbers, pressure, quantities, require, size, warn_idle,
};
use crate::materials::{self, Rebar};
use crate::sheet::{Calculation, GROUND_AND_CONCRETE_CODES, Sheet};
use crate::soil::WATER;
use dovela_common::checks::refuse_unused;
use dovela_plugin::{Host, Parameter, Result, Value};

const PROVIDED: [&str; 2] = ["as_x_provided", "as_y_provided"];

fn concrete_inputs() -> Vec<Parameter> {
    let reinforced = Parameter::boolean("reinforced", "False for plain concrete").default(true);
    vec![reinforced, factors::gamma_e(), materials::gamma_c()]
}

fn bar_inputs() -> Vec<Parameter> {
    [materials::rebar(), vec![size("effective_depth", "By default the thickness less 60 mm")]].concat()
}

pub fn calculation() -> Calculation {
    let provided = |name| Parameter::quantity(name, "cm2", "Over the whole width").positive().usually(1e-5, 0.5);
    let inputs = [
        vec![
            size("length", "Along x").required(),
            size("width", "Along y").required(),
            size("thickness", "Of the footing").required(),
            size("column_length", "Along x; the column is centred").required(),
            size("column_width", "Along y").required(),
        ],
        resultant::inputs(["kN", "kN*m"]),
        vec![
            concrete_unit_weight(),
            pressure("overburden", "Of permanent fill, on the whole plan").default(0.0),
            distance("water_head", "Above the underside").default(0.0),
            pressure("allowable_pressure", "Gross, for the check of bearing").positive(),
            angle("friction_angle", [0.0, 60.0], "Of the soil, for the check of sliding"),
            pressure("undrained_strength", "Of the soil, for the check of sliding").positive(),
            factors::situation(),
            materials::concrete(),
        ],
        concrete_inputs(),
        bar_inputs(),
        PROVIDED.map(provided).into(),
    ];
    let help = "A pad footing under loads on its top face: the ground and the concrete";
    let (inputs, standard) = (inputs.concat(), GROUND_AND_CONCRETE_CODES);
    Calculation { name: "pad_footing", help, standard, inputs, outputs: outputs(), run }
}

fn outputs() -> Vec<Parameter> {
    let mut outputs = quantities(&[
        ["self_weight", "kN", "Of the concrete alone"],
        ["base_load", "kN", "On the ground"],
        ["eccentricity_x", "m", "Of that load"],
        ["eccentricity_y", "m", "Of that load"],
        ["pressure_max", "kPa", "At a corner"],
        ["contact_ratio", "", "The share of the base that presses"],
        ["pressure_equivalent", "kPa", "On the base that is centred on the load"],
        ["edge_pressure_ratio", "", "Advisory: the peak pressure over 1.25 times the allowable one"],
    ]);
    outputs.extend(lists(&[["corner_pressures", "kPa", "At (+x, +y), (-x, +y), (-x, -y) and (+x, -y)"]]));
    outputs.push(Parameter::text("behaviour", "`rigid`, `flexible` or `plain`"));
    for axis in ["x", "y"] {
        let rows = [
            ["m_ed_#", "kN*m", "Design moment, with the bottom in tension"],
            ["m_ed_top_#", "kN*m", "With the top in tension"],
            ["tie_force_#", "kN", "Of a rigid footing"],
            ["as_#_strength", "cm2", "The bottom steel that strength needs"],
            ["as_#", "cm2", "The bottom steel that is needed, over the whole width"],
            ["v_ed_#", "kN", "Design shear"],
            ["v_rd_#", "kN", "Shear resistance"],
        ];
        outputs.extend(rows.map(|[name, unit, help]| Parameter::quantity(&name.replace('#', axis), unit, help)));
    }
    outputs.extend(quantities(&[
        ["fctd", "MPa", "Design tensile strength of plain concrete"],
        ["bending_stress", "MPa", "In plain concrete"],
        ["utilisation_bearing", "", "Of the allowable pressure"],
        ["utilisation_overturning", "", "The worse way"],
        ["utilisation_sliding", "", "With no passive thrust"],
        ["utilisation_bending", "", "Of the steel provided, or of plain concrete"],
        ["utilisation_shear", "", "The worse way"],
        ["utilisation_punching", "", "On the worst perimeter"],
        ["utilisation_column_face", "", "Of the struts around the column"],
        ["utilisation", "", "The greatest"],
    ]));
    outputs
}

fn run(input: &Value, host: &mut Host, sheet: &mut Sheet) -> Result<()> {
    let keys = ["thickness", "concrete_unit_weight", "overburden", "water_head"];
    let [thickness, unit_weight, overburden, head] = numbers(input, keys)?;
    let (sides, column) = (numbers(input, ["length", "width"])?, numbers(input, ["column_length", "column_width"])?);
    require_fit(column, sides)?;
    let (concrete, factors) = (concrete(input, host, sheet)?, Factors::read(input));
    let pad = Pad { sides, thickness, weight: unit_weight * thickness + overburden, uplift: WATER * head };
    sheet.output("self_weight", unit_weight * thickness * pad.area());
    let seated = pad.seat(Loads::read(input)?, sheet)?;
    let contact = seated.contact()?;
    check_ground(input, &seated, &contact, sheet)?;
    sheet.omit(&["settlement"]);
    sheet.omit(&pad::OMITTED);
    let Some(concrete) = concrete else {
        sheet.miss("the concrete (no `concrete`)");
        return Ok(());
    };
    if thickness < concrete.least_thickness() {
        let message = "EHE-08 58.8.1 asks for a thickness of 0.25 m, or of 0.35 m in plain concrete";
        sheet.warn("thickness", message, "thicken it");
    }
    let needs = Slab { concrete, seated: &seated, contact: &contact, column, gamma_e: factors.effects }.check(sheet)?;
    if needs.top_moments != [0.0; 2] {
        sheet.warn(
            "",
            "the top is in tension, and its steel is not designed",
            "reinforce it for `m_ed_top_x` and `m_ed_top_y`",
        );
        sheet.miss("the top steel");
    }
    if let Some(bars) = concrete.bars {
        let reasons = ["the bars along x (no `as_x_provided`)", "the bars along y (no `as_y_provided`)"];
        bars.provided.iter().zip(reasons).filter(|(area, _)| area.is_none()).for_each(|(_, why)| sheet.miss(why));
        sheet.omit(&["anchorage and cracking", "the bars' size and spacing: at least 12 mm, at most 0.30 m apart"]);
    }
    Ok(())
}

fn check_ground(input: &Value, seated: &Seated, contact: &Contact, sheet: &mut Sheet) -> Result<()> {
    let factors = Factors::read(input);
    sheet.clause("SE-C E.3");
    sheet.output("corner_pressures", contact.corner_pressures().to_vec());
    let peak = sheet.step("pressure_max", "of a plane with no tension", contact.peak(), "kPa");
    sheet.step("contact_ratio", "pressed area / A", contact.ratio(), "");
    if contact.lifts() {
        sheet.warn("", "part of the base lifts: the resultant is outside the kern (SE-C E.3)", "enlarge the footing");
    }
    sheet.clause("SE-C 4.3.1.3");
    if let Some(allowable) = input.optional_number("allowable_pressure") {
        sheet.check("bearing", "pressure_equivalent / allowable_pressure", seated.base.pressure(), allowable)?;
        sheet.output("edge_pressure_ratio", peak / (1.25 * allowable));
    } else {
        sheet.miss("bearing (no `allowable_pressure`)");
    }
    seated.check_overturning(&seated.loads, factors, sheet)?;
    match ["friction_angle", "undrained_strength"].map(|key| input.optional_number(key)) {
        [None, None] => sheet.miss("sliding (no `friction_angle` or `undrained_strength`)"),
        strengths => seated.check_sliding(strengths, factors, sheet)?,
    }
    Ok(())
}

fn concrete(input: &Value, host: &mut Host, sheet: &mut Sheet) -> Result<Option<Concrete>> {
    if input.get("concrete").is_none() {
        refuse_unused(input, &PROVIDED, "bars are checked only with a `concrete`")?;
        warn_idle(input, &[concrete_inputs(), bar_inputs()].concat(), "there is no `concrete`", sheet);
        return Ok(None);
    }
    let bars = if input.flag("reinforced") {
        let (effective_depth, provided) =
            (effective_depth(input, 0.06)?, PROVIDED.map(|key| input.optional_number(key)));
        Some(Bars { rebar: Rebar::read(input)?, effective_depth, provided, are_even: false })
    } else {
        refuse_unused(input, &PROVIDED, "the footing is not `reinforced`")?;
        warn_idle(input, &bar_inputs(), "the footing is not `reinforced`", sheet);
        None
    };
    Ok(Some(Concrete { fck: materials::fck(input, host)?, gamma_c: input.number("gamma_c")?, bars }))
}

/// As given, or else the `thickness` less the height of the bars.
pub fn effective_depth(input: &Value, bar_height: f64) -> Result<f64> {
    let thickness = input.number("thickness")?;
    let depth = input.optional_number("effective_depth").unwrap_or(thickness - bar_height);
    let message = "the `effective_depth` is not between zero and the `thickness`";
    require(0.0 < depth && depth < thickness, "effective_depth", message, "give it, or a greater `thickness`")?;
    Ok(depth)
}
