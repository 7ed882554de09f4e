//! `strip_footing`: a free beam on elastic soil, under columns.

use super::{MOST_LOADS, ONLY, only, positive_share, range, record};
use crate::inputs::{HAIR, distance, load, numbers, quantities, require};
use crate::sheet::{Calculation, Sheet};
use dovela_common::checks::sized;
use dovela_plugin::{Host, Parameter, Result, Value};
use std::f64::consts::PI;

/// In elastic lengths.
const LONGEST: f64 = 200.0;
/// Between the stations of each member, none of which is over an elastic length long.
const INTERVALS: f64 = 40.0;

pub fn calculation() -> Calculation {
    let column = vec![
        distance("position", "From the left end").required(),
        load("vertical_load", "kN", "Positive downwards").required(),
        load("moment", "kN*m", "Positive if it presses the right side down").default(0.0),
    ];
    let inputs = super::inputs(vec![
        Parameter::record("loads", column, "Of the columns").list().required(),
        load("line_load", "kN/m", "All along it, positive downwards").default(0.0),
        Parameter::quantity("second_moment", "m4", "By default that of the rectangle").positive().usually(1e-6, 1e3),
    ]);
    let mut outputs = quantities(&[
        ["elastic_length", "m", "Of the beam on its soil"],
        ["settlement_max", "mm", "Positive downwards"],
        ["settlement_min", "mm", "Negative where it lifts"],
        ["pressure_max", "kPa", "On the soil"],
        ["moment_max", "kN*m", "Unfactored, with the bottom in tension"],
        ["moment_min", "kN*m", "With the top in tension"],
        ["shear_max", "kN", "The greatest in size"],
        ["contact_length", "m", "Over which it settles"],
    ]);
    outputs.push(Parameter::boolean("rigid", "Whether its spans and overhangs are short enough to count as rigid"));
    let help = "A strip or combined footing on elastic soil";
    Calculation { name: "strip_footing", help, standard: super::STANDARD, inputs, outputs, run }
}

struct Beam {
    length: f64,
    modulus: f64,
    inertia: f64,
    /// Force per length, per settlement.
    bed: f64,
    line_load: f64,
    /// Position, force and moment, from left to right.
    columns: Vec<[f64; 3]>,
}

impl Beam {
    /// In equal members, which the host cuts further.
    fn model(&self, count: usize, soil_tension: bool) -> Value {
        let (step, id) = (self.length / count as f64, |index: usize| index.to_string());
        let node = |index: usize| (id(index), vec![index as f64 * step, 0.0, 0.0]);
        let member = |index: usize| {
            let ends = ("nodes", Value::from(vec![id(index), id(index + 1)]));
            let soil = [("soil_z", self.bed.into()), ("soil_tension", soil_tension.into())];
            (
                id(index),
                Value::record([ends, ("section", ONLY.into()), ("material", ONLY.into())].into_iter().chain(soil)),
            )
        };
        let all = (0..count).map(id).collect();
        let mut loads = vec![record([("member", all), ("direction", "z".into()), ("q", (-self.line_load).into())])];
        for &[position, force, moment] in &self.columns {
            let index = ((position / step) as usize).min(count - 1);
            let at = (position - index as f64 * step).clamp(0.0, step);
            loads.extend([("z", "p", -force), ("y", "m", moment)].map(|(direction, key, size)| {
                record([
                    ("member", id(index).into()),
                    ("direction", direction.into()),
                    (key, size.into()),
                    ("at", at.into()),
                ])
            }));
        }
        // Only `iy` acts.
        let mut section = Value::record([
            ("a", self.inertia.sqrt()),
            ("iy", self.inertia),
            ("iz", self.inertia),
            ("it", self.inertia),
        ]);
        section.set("type", "general");
        record([
            ("plane", "xz".into()),
            ("materials", only(Value::record([("e", self.modulus), ("nu", 0.2)]))),
            ("sections", only(section)),
            ("nodes", Value::record((0..=count).map(node))),
            ("members", Value::record((0..count).map(member))),
            ("supports", Value::record([(id(0), vec!["ux"])])),
            ("load_cases", only(Value::record([("member", loads)]))),
        ])
    }

    /// SE-C E.3.
    fn is_rigid(&self, elastic_length: f64) -> bool {
        let (Some(first), Some(last)) = (self.columns.first(), self.columns.last()) else {
            return self.length <= 0.5 * PI * elastic_length;
        };
        let spans = self.columns.windows(2).map(|pair| pair[1][0] - pair[0][0]);
        spans.chain([2.0 * first[0], 2.0 * (self.length - last[0])]).all(|span| span <= 0.5 * PI * elastic_length)
    }
}

fn read(input: &Value, host: &mut Host, sheet: &mut Sheet) -> Result<Beam> {
    let keys = ["length", "width", "thickness", "subgrade_modulus", "concrete_unit_weight", "line_load"];
    let [length, width, thickness, subgrade, unit_weight, line_load] = numbers(input, keys)?;
    let mut columns = Vec::new();
    for (index, given) in sized(input, "loads", 0..=MOST_LOADS)?.iter().enumerate() {
        let (column, field) =
            (numbers(given, ["position", "vertical_load", "moment"])?, format!("loads[{index}].position"));
        require(column[0] <= length + HAIR, &field, "this load is beyond the end of the footing", "move it")?;
        columns.push(column);
    }
    columns.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let line_load = line_load + unit_weight * width * thickness;
    let force = line_load * length + columns.iter().map(|own| own[1]).sum::<f64>();
    let moment = 0.5 * line_load * length * length + columns.iter().map(|[x, p, m]| x * p + m).sum::<f64>();
    super::require_equilibrium(input, force, &[[length, moment]])?;
    let inertia = input.optional_number("second_moment").unwrap_or(width * thickness.powi(3) / 12.0);
    Ok(Beam {
        length,
        modulus: super::elastic_modulus(input, host, sheet)?,
        inertia,
        bed: subgrade * width,
        line_load,
        columns,
    })
}

fn run(input: &Value, host: &mut Host, sheet: &mut Sheet) -> Result<()> {
    let beam = read(input, host, sheet)?;
    sheet.clause("SE-C E.3");
    let elastic =
        sheet.step("elastic_length", "(4 E I / k B)^¼", (4.0 * beam.modulus * beam.inertia / beam.bed).powf(0.25), "m");
    sheet.output("rigid", beam.is_rigid(elastic));
    let message = format!("the footing is over {LONGEST} elastic lengths long");
    require(beam.length <= LONGEST * elastic, "length", &message, "analyse a part of it, or check the moduli")?;
    let mut model = beam.model(((beam.length / elastic).ceil() as usize).max(1), input.flag("soil_tension"));
    let case = super::solve(&mut model, Value::record([("intervals", INTERVALS)]), host)?;
    let members = case.field("members")?.entries();
    let along = |key: &str| members.iter().flat_map(|(_, member)| member.numbers(key)).collect::<Vec<f64>>();
    let (x, settlements) = (along("x"), along("uz").iter().map(|own| -own).collect::<Vec<f64>>());
    super::write_settlements(input, settlements.iter().copied(), sheet)?;
    let ([hogging, sagging], shears) = (range(along("my")), range(along("vz")));
    sheet.step("moment_max", "with the bottom in tension", sagging.max(0.0), "kN*m");
    sheet.step("moment_min", "with the top in tension", hogging.min(0.0), "kN*m");
    sheet.step("shear_max", "at the axis of a column", shears[1].max(-shears[0]), "kN");
    let pressed =
        x.windows(2).zip(settlements.windows(2)).map(|(x, w)| (x[1] - x[0]).max(0.0) * positive_share(w[0], w[1]));
    sheet.step("contact_length", "where it settles", pressed.sum(), "m");
    sheet.omit(&["the concrete, and bending across the footing"]);
    Ok(())
}
