//! `pile_cap`, as a support's footing.

use super::reply;
use super::request::{Demand, Request, Task, column_inputs};
use super::sizing::{self, bars_for, rounded_up};
use crate::deep::pile::{self, Pile};
use crate::deep::pile_cap::{self, Cap, Group, TIE_HEIGHT};
use crate::inputs::{HAIR, concrete_unit_weight, count, load, numbers, require, size};
use crate::materials::{self, Rebar, circle_area};
use crate::sheet::{GROUND_AND_CONCRETE_CODES as STANDARD, Sheet};
use dovela_common::checks::{one_of, refuse_unused};
use dovela_plugin::{Function, Host, Parameter, Problem, Result, Value};

const LAYOUT: [&str; 2] = ["pile_count", "pile_spacing"];
const TIES: [&str; 2] = ["bar_diameter", "bars_per_tie"];
/// The counts that have a layout, with the rows that they make along x; three make a triangle.
const COUNTS: [(u32, u32); 8] = [(1, 1), (2, 1), (3, 0), (4, 2), (6, 2), (9, 3), (12, 3), (16, 4)];
/// From a pile to the cap's edge (EHE-08 58.8.1), in metres.
const MARGIN: f64 = 0.25;
const UNKNOWN: &str = "its piles' resistance is unknown (give each layer a `friction_angle`, or a `pile_resistance`)";

pub fn function() -> Function {
    let inputs = [
        vec![
            size("pile_diameter", "Of each pile").required(),
            load("pile_resistance", "kN", "The design value of one, with no group effect").positive(),
            size("pile_length", "Below the cap: has the resistance found from the soil's layers"),
            count("pile_count", [1.0, 16.0], "Sized: 1, 2, 3, 4, 6, 9, 12 or 16, with the longer side along x"),
            size("pile_spacing", "Sized: between their axes"),
            pile_cap::piles(),
            size("thickness", "Sized"),
            sizing::bar_diameter(),
            count("bars_per_tie", [2.0, 100.0], "Sized: in each band between two piles"),
            size("depth", "Of the underside, below the ground; by default the thickness"),
            Parameter::boolean("tied", "True if beams take the horizontal loads, and any moment about a single row")
                .default(false),
            concrete_unit_weight(),
        ],
        pile::making(),
        column_inputs(),
        materials::rebar(),
    ];
    Function::new("pile_cap", "A rigid cap on equal piles", inputs.concat(), answer)
}

#[derive(Clone)]
struct Size {
    group: Group,
    /// Unless the piles are listed.
    spacing: Option<f64>,
    thickness: f64,
    /// The diameter and the number of the bars in each tie.
    ties: Option<[f64; 2]>,
}

enum Resistance {
    Given(f64),
    Found(Pile),
}

/// All that does not change with the size.
struct Foundation<'a> {
    request: &'a Request<'a>,
    columns: Vec<[f64; 2]>,
    diameter: f64,
    resistance: Resistance,
    listed: Option<Group>,
    rebar: Rebar,
    unit_weight: f64,
    depth: Option<f64>,
    is_tied: bool,
}

fn answer(request: &Value, host: &mut Host) -> Result<Value> {
    let request = &Request::read(request, "footing", "name it as a support's `footing`")?;
    let (foundation, keys) = (Foundation::read(request)?, request.keys);
    let lack = request.lacks(&[if foundation.listed.is_some() { &[] } else { &LAYOUT[..] }, &["thickness"]].concat());
    let size = match (request.task, lack) {
        (Task::Validate, _) => {
            keys.optional_number("pile_count").map(|count| layout(count, 1.0, 0.0)).transpose()?;
            return Ok(Value::Record(Vec::new()));
        }
        (Task::Check, Some(reason)) => return Ok(reply::unjudged(request, STANDARD, &reason)),
        (Task::Check, None) => {
            let regular =
                || numbers(keys, LAYOUT).and_then(|[count, spacing]| layout(count, spacing, foundation.diameter));
            let group = foundation.listed.clone().map_or_else(regular, Ok)?;
            Size { group, spacing: None, thickness: keys.number("thickness")?, ties: numbers(keys, TIES).ok() }
        }
        (Task::Size, _) => match foundation.size()? {
            Some(size) if foundation.is_blind(&size) => return Ok(reply::unjudged(request, STANDARD, UNKNOWN)),
            Some(size) => size,
            None => {
                return Ok(reply::unjudged(request, STANDARD, "no group of these piles carries it without tension"));
            }
        },
    };
    let judge = |place, demand: &Demand, sheet: &mut Sheet| foundation.judge(&size, place, demand, sheet).map(drop);
    let (reply, mut sizes) = (reply::judged(request, STANDARD, judge, host), Vec::new());
    let count = size.group.piles.len() as f64;
    sizes.extend(size.spacing.into_iter().flat_map(|spacing| [(LAYOUT[0], count, ""), (LAYOUT[1], spacing, "m")]));
    sizes.push(("thickness", size.thickness, "m"));
    sizes.extend(size.ties.into_iter().flat_map(|[diameter, count]| [(TIES[0], diameter, "mm"), (TIES[1], count, "")]));
    Ok(if request.task == Task::Size { reply::with_sizes(reply, &sizes) } else { reply })
}

/// Centred on the column.
fn layout(count: f64, spacing: f64, diameter: f64) -> Result<Group> {
    let unknown =
        || Problem::new("pile_count", "no layout has this many piles", "give 1, 2, 3, 4, 6, 9, 12 or 16, or `piles`");
    let (count, rows) = COUNTS.into_iter().find(|own| f64::from(own.0) == count).ok_or_else(unknown)?;
    let radius = spacing / 3.0_f64.sqrt();
    let centred = |index: u32, of: u32| spacing * (f64::from(index) - 0.5 * f64::from(of - 1));
    let piles = match count {
        3 => vec![[radius, 0.0], [-0.5 * radius, 0.5 * spacing], [-0.5 * radius, -0.5 * spacing]],
        _ => (0..count).map(|index| [centred(index / rows, count / rows), centred(index % rows, rows)]).collect(),
    };
    Group::new(piles, diameter)
}

impl<'a> Foundation<'a> {
    fn read(request: &'a Request) -> Result<Self> {
        let keys = request.keys;
        let [diameter, unit_weight] = numbers(keys, ["pile_diameter", "concrete_unit_weight"])?;
        let resistance = if one_of(keys, &["pile_resistance", "pile_length"])? == "pile_length" {
            let has_layers = request.places.iter().all(|place| place.site().is_ok_and(|site| site.ground.is_some()));
            require(has_layers, "pile_length", "a soil under it has no `layers`", "give them, or a `pile_resistance`")?;
            Resistance::Found(Pile::read(keys, diameter, keys.number("pile_length")?)?)
        } else {
            request.refuse_changed(&pile::making(), "`pile_resistance` is given")?;
            Resistance::Given(keys.number("pile_resistance")?)
        };
        let listed = keys.get("piles").map(|_| Group::read(keys)).transpose()?;
        if listed.is_some() {
            refuse_unused(keys, &LAYOUT, "the `piles` are listed")?;
        }
        let (columns, rebar, depth) = (request.columns()?, Rebar::read(keys)?, keys.optional_number("depth"));
        Ok(Self {
            request,
            columns,
            diameter,
            resistance,
            listed,
            rebar,
            unit_weight,
            depth,
            is_tied: keys.flag("tied"),
        })
    }

    /// The least load on a pile, and the steel of the worst tie if the cap is designed.
    fn judge(&self, size: &Size, place: usize, demand: &Demand, sheet: &mut Sheet) -> Result<(f64, Option<f64>)> {
        let (group, thickness, depth) = (&size.group, size.thickness, self.depth.unwrap_or(size.thickness));
        require(thickness > TIE_HEIGHT, "thickness", "the cap is too thin for its ties", "thicken it")?;
        sheet.omit(&pile_cap::OMITTED);
        sheet.omit(&pile::OMITTED);
        let [fill, _] = self.request.places[place].site()?.fill_and_uplift(depth, thickness, sheet);
        sheet.clause("EHE-08 58.8.1");
        let weight = self.plan_area(group) * (self.unit_weight * thickness + fill);
        sheet.step("W", "cap and fill, on a rectangle 0.25 m beyond the piles", weight, "kN");
        let [least, most] = pile_cap::extremes(&group.loads(&demand.loads, thickness, weight, self.is_tied)?, sheet);
        // That rectangle may overstate the weight, so none of it counts against uplift.
        let least = least - weight / group.piles.len() as f64 + 1e-9 * most.abs();
        sheet.share();
        self.check_piles(group, place, depth, most, demand, sheet)?;
        if self.is_tied {
            sheet.omit(&["the beams that hold `tied` caps"]);
        } else if group.is_pushed(&demand.loads) {
            sheet.miss("its piles need a check for lateral load, which is over a tenth of the vertical one");
        }
        if thickness < self.diameter.max(0.4) - HAIR {
            sheet.miss("it is thinner than EHE-08 58.8.1 allows: 0.40 m, and the piles' diameter");
        }
        let cap = Cap {
            group,
            column: self.columns[place],
            thickness,
            effective_depth: thickness - TIE_HEIGHT,
            rebar: self.rebar,
        };
        let areas = cap.ties([least, most], demand.factors.effects, sheet).inspect_err(|reason| sheet.miss(reason));
        let needed = areas.ok().and_then(|areas| areas.into_iter().reduce(f64::max));
        match (needed, size.ties) {
            (Some(area), Some([diameter, count])) => {
                // In two layers, across the whole strip of the cap over its piles.
                if !sizing::bars_fit((0.5 * count).ceil(), diameter, self.diameter + 2.0 * MARGIN - diameter) {
                    sheet.miss("the bars of its ties do not fit over the piles, even in two layers");
                }
                sheet.check("ties", "as_tie / steel provided", area, count * circle_area(diameter))?
            }
            (Some(_), None) => sheet.miss("it has no `bar_diameter`, `bars_per_tie` (give them, or run `dovela size`)"),
            (None, _) => {}
        }
        Ok((least, needed))
    }

    fn is_blind(&self, size: &Size) -> bool {
        let judge = |place, demand: &Demand, sheet: &mut Sheet| self.judge(size, place, demand, sheet).map(drop);
        sizing::is_blind(self.request, judge, &["pile", "pile_undrained"])
    }

    fn plan_area(&self, group: &Group) -> f64 {
        let extent = |axis: usize, sign: f64| group.piles.iter().map(|pile| sign * pile[axis]).fold(0.0, f64::max);
        (0..2).map(|axis| extent(axis, 1.0) + extent(axis, -1.0) + self.diameter + 2.0 * MARGIN).product()
    }

    fn check_piles(
        &self,
        group: &Group,
        place: usize,
        head: f64,
        load: f64,
        demand: &Demand,
        sheet: &mut Sheet,
    ) -> Result<()> {
        let (efficiency, load) = (group.efficiency(sheet), load.max(0.0));
        let (pile, ground) = match (&self.resistance, &self.request.places[place].site()?.ground) {
            (Resistance::Found(pile), Some(ground)) => (pile, ground),
            (Resistance::Given(own), _) => {
                return sheet.check("pile", "pile_load_max / (η pile_resistance)", load, efficiency * own);
            }
            (Resistance::Found(_), None) => return Ok(()),
        };
        sheet.share();
        for (name, is_undrained) in [("pile", false), ("pile_undrained", true)] {
            if is_undrained && !ground.has_clay_below(head) {
                continue;
            }
            let Ok([_, whole]) = pile.resistances(ground, head, is_undrained, sheet) else {
                sheet.miss(UNKNOWN);
                continue;
            };
            sheet.clause("SE-C 5.3.4 and table 2.1");
            let design = sheet.step("r_cd", "η r_ck / γR", efficiency * whole / demand.factors.bearing, "kN");
            sheet.check(name, "pile_load_max / r_cd", load, design)?;
        }
        let limit = pile.structural_limit(sheet);
        sheet.check("pile_stress", "pile_load_max / structural_limit", load, limit)
    }

    /// The fewest piles with none in tension, as close as they may be, under struts at 45° or steeper.
    fn size(&self) -> Result<Option<Size>> {
        let mut layouts = Vec::from_iter(self.listed.clone().map(|group| (group, None)));
        for (count, _) in COUNTS[1..].iter().filter(|_| self.listed.is_none()) {
            for spacing in [3.0, 3.5, 4.0, 5.0, 6.0].map(|own| rounded_up(own * self.diameter, 50.0)) {
                layouts.push((layout(f64::from(*count), spacing, self.diameter)?, Some(spacing)));
            }
        }
        let candidates = layouts.into_iter().map(|(group, spacing)| {
            let overhang = self.columns.iter().map(|&column| group.overhang(column)).fold(0.0, f64::max);
            let thickness = rounded_up((overhang + TIE_HEIGHT).max(self.diameter).max(0.6), 50.0);
            (group.piles.len() as f64, Size { group, spacing, thickness, ties: None })
        });
        let passes = |size: &Size, place: usize, demand: &Demand| {
            let mut sheet = Sheet::default();
            self.judge(size, place, demand, &mut sheet).is_ok_and(|(least, _)| least >= 0.0) && sheet.passes()
        };
        Ok(sizing::cheapest(self.request, candidates, passes).map(|size| {
            let needed = |place: usize, demand| self.judge(&size, place, demand, &mut Sheet::default()).ok()?.1;
            let places = self.request.places.iter().enumerate();
            let area = places.flat_map(|(index, place)| place.demands.iter().filter_map(move |own| needed(index, own)));
            let ties = area.reduce(f64::max).map(|area| {
                // A tie passes over its pile, with its bars some 80 mm apart.
                let fits = |&diameter: &f64| (bars_for(area, diameter) - 1.0) * 0.08 <= self.diameter;
                let diameter = [0.012, 0.016, 0.02, 0.025].into_iter().find(fits).unwrap_or(0.032);
                [diameter, bars_for(area, diameter).max(3.0)]
            });
            Size { ties, ..size }
        }))
    }
}
