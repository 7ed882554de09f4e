//! Interaction curves of whole members, over their length and the ratio of their end moments.

use crate::calculations::{general, general_section, warn_of_simplified};
use crate::inputs;
use crate::member::{Diagram, Member};
use crate::simplified::{Simplified, TOO_SLENDER};
use dovela_common::{Detail, Sheet};
use dovela_fibres::material_inputs;
use dovela_plugin::{Function, Parameter, Problem, Result, Value, Working};

const MOST_POINTS: usize = 1000;
/// As shares of the section's depth.
const ECCENTRICITIES: [f64; 12] = [0.0, 0.025, 0.05, 0.1, 0.175, 0.25, 0.4, 0.6, 1.0, 2.0, 5.0, 50.0];

type Resistance<'a> = dyn Fn(&Member, &mut Sheet) -> Result<f64> + 'a;

pub fn calculation() -> Function {
    let list = |name, unit, help| Parameter::quantity(name, unit, help).list();
    let own = vec![
        inputs::section(),
        inputs::length("lengths", "A curve for each").list().required(),
        Parameter::quantity("moment_ratios", "", "And for each ratio of the end moments; 1 by default")
            .at_least(-1.0)
            .at_most(1.0)
            .list(),
        Parameter::quantity("eccentricities", "mm", "M / N at the head; by default 12, up to 50 depths")
            .at_least(0.0)
            .usually(0.0, 100.0)
            .list(),
        Parameter::choice("axis", &["y", "z"], "Of the moments").default("y"),
        Parameter::choice("method", &["general", "simplified"], "Of EN 1994-1-1").default("general"),
    ];
    let outputs = vec![
        list("length", "m", "For each length, within it each ratio, and within that each eccentricity"),
        list("moment_ratio", "", "At the foot over at the head"),
        list("n_rd", "kN", "Compression"),
        list("m_rd", "kN*m", "First-order moment at the head"),
    ];
    let inputs = [own, inputs::restraint(), inputs::choices(), material_inputs()].concat();
    Function::calculation(
        "member_interaction",
        "N-M curves of a composite column, by length and ratio of end moments",
        inputs,
        outputs,
        curves,
    )
}

fn curves(input: &Value, working: &mut Working) -> Result<()> {
    let (record, axis, mut sheet) =
        (input.field("section")?, usize::from(input.text("axis")? == "z"), Sheet::keeping(Detail::Notices));
    let given = |key: &str, usual: Vec<f64>| if input.get(key).is_some() { input.numbers(key) } else { usual };
    let depth = record.optional_number(["depth", "width"][axis]).unwrap_or(0.0);
    let (lengths, ratios, eccentricities) = (
        input.numbers("lengths"),
        given("moment_ratios", vec![1.0]),
        given("eccentricities", ECCENTRICITIES.map(|share| share * depth).to_vec()),
    );
    if !(1..=MOST_POINTS).contains(&(lengths.len() * ratios.len() * eccentricities.len())) {
        return Err(Problem::new(
            "lengths",
            format!("the three lists must make from 1 to {MOST_POINTS} points"),
            "change their lengths",
        ));
    }
    let resistance: Box<Resistance> = if input.text("method")? == "general" {
        inputs::choices()
            .iter()
            .for_each(|choice| sheet.unused(input, &[&choice.name], "it belongs to the simplified method"));
        let section = general_section(input, working.host)?;
        Box::new(move |member, sheet| Ok(general(record, &section, member, sheet)?.0.factor))
    } else {
        warn_of_simplified(input, &mut sheet);
        let method = Simplified::new(record, input, working.host)?;
        Box::new(move |member, sheet| {
            let verdict = method.check(member, &method.properties.plastic, sheet);
            for breach in method.properties.breaches().into_iter().chain(verdict.too_slender.then_some(TOO_SLENDER)) {
                sheet.warn(
                    "section",
                    format!("the simplified method does not apply where {breach}"),
                    "use the general one",
                );
            }
            Ok(verdict.resistance)
        })
    };
    let (mut rows, mut curves) = (Vec::new(), Vec::new());
    for (&length, &ratio) in lengths.iter().flat_map(|length| ratios.iter().map(move |ratio| (length, ratio))) {
        let (mut member, mut points) = (Member { compression: 1.0, ..Member::held(input, length)? }, Vec::new());
        if !member.free[axis] {
            return Err(Problem::new(
                "axis",
                "the column is held against bending about this axis",
                "change `buckling_axes`",
            ));
        }
        for &top in &eccentricities {
            member.diagrams[axis] = Diagram { bottom: ratio * top, top, span: 0.0 };
            let n = resistance(&member, &mut sheet)?;
            rows.push([length, ratio, n, n * top]);
            points.push([n * top, n]);
        }
        curves.push((format!("L = {length} m, r = {ratio}"), points));
    }
    for (index, name) in ["length", "moment_ratio", "n_rd", "m_rd"].into_iter().enumerate() {
        working.output(name, rows.iter().map(|row| row[index]).collect::<Value>());
    }
    working.plot("Resistance of the member", [["First-order moment", "kN*m"], ["Compression", "kN"]], curves);
    sheet.hand_in(&[], |unit| unit, working);
    Ok(())
}
