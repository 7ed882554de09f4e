//! `strip_footing` and `raft`: the soil under members and surfaces that the model beds on it.

use super::reply;
use super::request::{Demand, Place, Request, Task};
use super::site::{allowable_settlement, check_settlement};
use crate::inputs::{distance, numbers, pressure, size};
use crate::shallow::bearing::EquivalentBase;
use crate::sheet::{GROUND_CODE, Sheet};
use dovela_plugin::{Function, Host, Parameter, Problem, Result, Value};

const OMITTED: [&str; 2] = [
    "sliding, overturning, flotation and inclined load of strips and rafts",
    "the angular distortion and global stability of strips and rafts",
];

fn inputs(width: &str) -> Vec<Parameter> {
    vec![
        size("width", width),
        distance("depth", "Of the underside, for the bearing capacity").default(0.0),
        pressure("overburden", "The weight of any fill and concrete that the model does not load it with").default(0.0),
        allowable_settlement(),
    ]
}

pub fn strip_footing() -> Function {
    let inputs = inputs("Of the underside; by default that of a rectangular section");
    Function::new("strip_footing", "Members that lie on soil", inputs, |request, host| {
        let request = Request::read(request, "members", "give it `members`")?;
        let width = |place: &Place| {
            let is_plain =
                |section: &&Value| matches!(section.optional_text("type"), Some("rectangle" | "rc_rectangle"));
            // Rolled through a right angle, it lies on its depth.
            let side = match place.given.optional_number("lean").unwrap_or(0.0) {
                ..1e-3 => Some("b"),
                0.999.. => Some("h"),
                _ => None,
            };
            let of_section =
                place.given.get("section").filter(is_plain).zip(side).and_then(|(own, side)| own.optional_number(side));
            let unknown = || {
                Problem::new(
                    "width",
                    "a member's section is not a rectangle that lies flat",
                    "give the underside's `width`",
                )
            };
            request.keys.optional_number("width").or(of_section).map(Some).ok_or_else(unknown)
        };
        answer(&request, &request.places.iter().map(width).collect::<Result<Vec<_>>>()?, true, host)
    })
}

pub fn raft() -> Function {
    Function::new(
        "raft",
        "Surfaces that lie on soil",
        inputs("Its least side, for the bearing capacity"),
        |request, host| {
            let request = Request::read(request, "surfaces", "give it `surfaces`")?;
            let width = request.keys.optional_number("width");
            let breadth =
                request.places.iter().filter_map(|place| place.given.optional_number("breadth")).reduce(f64::max);
            if let Some((_, breadth)) = width.zip(breadth).filter(|(width, breadth)| *width > 1.01 * breadth) {
                let message = format!("this is more than its surfaces measure across, {breadth:.2} m");
                return Err(Problem::new("width", message, "give its least side"));
            }
            answer(&request, &vec![width; request.places.len()], false, host)
        },
    )
}

/// The greatest on the equivalent width of a strip that the soil holds from tilting; `None` if there is no such width.
fn tilted_pressure(place: &Value, demand: &Value, width: f64) -> Option<f64> {
    let stiffness = place.get("parameters").and_then(|own| own.optional_number("soil_rx")).unwrap_or(0.0);
    let (bearings, couples) =
        (demand.numbers("bearings"), demand.numbers("twists").into_iter().map(|twist| stiffness * twist));
    let rounding = 1e-6 * width * bearings.iter().fold(0.0, |most, own| own.abs().max(most));
    let mut tilted = bearings.into_iter().zip(couples).filter(|(_, couple)| couple.abs() > rounding);
    tilted.try_fold(0.0, |most, (bearing, couple)| {
        let left = bearing * width - 2.0 * couple.abs();
        (left > 0.0).then(|| (bearing * bearing / left).max(most))
    })
}

fn answer(request: &Request, widths: &[Option<f64>], is_strip: bool, host: &mut Host) -> Result<Value> {
    let [depth, overburden] = numbers(request.keys, ["depth", "overburden"])?;
    if request.task == Task::Validate {
        return Ok(Value::Record(Vec::new()));
    }
    let judge = |place: usize, demand: &Demand, sheet: &mut Sheet| {
        let [most, least, settlement] = numbers(demand.given, ["bearing_max", "bearing_min", "settlement"])?;
        sheet.omit(&OMITTED);
        if is_strip {
            sheet.omit(&["bending across strip footings"]);
        }
        if depth > 0.0 && overburden == 0.0 {
            sheet.omit(&["the weight of fill on strips and rafts that have no `overburden`, unless it is a load"]);
        }
        if least < -1e-6 * most.abs() {
            sheet.miss("the soil pulls on it, which understates the pressure (give it `soil_tension = false`)");
        }
        sheet.clause("SE-C 4.3.1");
        let width = widths[place].filter(|_| is_strip).unwrap_or(1.0);
        let Some(tilted) = tilted_pressure(request.places[place].given, demand.given, width) else {
            sheet.miss("the soil's couple across it is more than its weight there can give");
            return Ok(());
        };
        let pressure = (most.max(0.0) / width).max(tilted) + overburden;
        sheet.step("pressure", "the greatest, with any overburden", pressure, "kPa");
        sheet.headline();
        sheet.share();
        // Its length is not known, and lies between those of a square and a strip.
        let shapes = widths[place].into_iter().flat_map(|width| [[width, width], [f64::INFINITY, width]]);
        let bases: Vec<_> =
            shapes.map(|sides| EquivalentBase::new(sides, [0.0; 2], 0.0, [0.0; 2])).collect::<Result<_>>()?;
        request.places[place].site()?.check_bearing(pressure, &bases, depth, demand.factors, sheet)?;
        let settled = |sheet: &mut Sheet| Ok(Some(sheet.step("s", "the greatest in the model", settlement, "mm")));
        check_settlement(request.keys.optional_number("allowable_settlement"), demand.factors, settled, sheet)
    };
    Ok(reply::judged(request, GROUND_CODE, judge, host))
}
