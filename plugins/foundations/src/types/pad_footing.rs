//! `pad_footing`, as a support's footing.

use super::reply;
use super::request::{Demand, Request, Task, column_inputs};
use super::site::{BEARING_CHECKS, Site, UNKNOWN_BEARING, allowable_settlement, check_settlement};
use super::sizing::{self, CLOSEST_BARS, bars_for, rounded_up};
use crate::inputs::{HAIR, concrete_unit_weight, count, numbers, require, size, small_size};
use crate::materials::{self, Rebar, circle_area};
use crate::shallow::bearing::EquivalentBase;
use crate::shallow::pad::{self, Pad, Seated};
use crate::shallow::pad_concrete::{Bars, Concrete, Slab, require_fit};
use crate::shallow::settlement::{CHARACTERISTIC_POINT, LoadedArea};
use crate::sheet::{GROUND_AND_CONCRETE_CODES as STANDARD, Sheet};
use crate::soil::Layer;
use dovela_common::checks::refuse_unused;
use dovela_plugin::{Function, Host, Parameter, Result, Value};

const BLOCK: [&str; 3] = ["length", "width", "thickness"];
const MESH: [&str; 3] = ["bar_diameter", "bars_x", "bars_y"];
/// EHE-08 58.8.2, in metres.
const WIDEST_BARS: f64 = 0.3;
/// A low friction angle for a clay, in degrees. A pad that it would hold needs no better knowledge.
const SOFTEST_CLAY: f64 = 15.0;
/// The greatest side and thickness that sizing tries, in tenths of a metre.
const LARGEST: [u32; 2] = [80, 25];

pub fn function() -> Function {
    let inputs = [
        vec![
            size("length", "Sized: along the column's depth"),
            size("width", "Sized: across it"),
            size("thickness", "Sized"),
            sizing::bar_diameter(),
            count("bars_x", [2.0, 1000.0], "Sized: the bottom bars along the length, evenly spaced"),
            count("bars_y", [2.0, 1000.0], "Sized: those along the width"),
            size("depth", "Of the underside, below the ground; by default the thickness"),
            materials::concrete().required(),
            Parameter::boolean("reinforced", "False for plain concrete").default(true),
            cover(),
            Parameter::boolean("tied", "True if beams or a slab keep it from sliding").default(false),
            allowable_settlement(),
            size("min_thickness", "The least that sizing gives, as for anchors").at_most(2.5).default(0.4),
            size("max_length", "The greatest that sizing gives"),
            size("max_width", "Likewise"),
            concrete_unit_weight(),
            materials::gamma_c(),
        ],
        column_inputs(),
        materials::rebar(),
    ];
    Function::new("pad_footing", "A footing under a centred column", inputs.concat(), answer)
}

fn cover() -> Parameter {
    small_size("cover", "To the bars").at_most(0.2).default(0.05)
}

#[derive(Clone, Copy)]
struct Size {
    sides: [f64; 2],
    thickness: f64,
    bar_diameter: f64,
    /// Along x and y; `None` while they are being found.
    bars: Option<[f64; 2]>,
}

/// All that does not change with the size.
struct Footing<'a> {
    request: &'a Request<'a>,
    columns: Vec<[f64; 2]>,
    plain: Concrete,
    rebar: Option<Rebar>,
    cover: f64,
    unit_weight: f64,
    depth: Option<f64>,
    is_tied: bool,
    allowable_settlement: Option<f64>,
}

fn answer(request: &Value, host: &mut Host) -> Result<Value> {
    let request = &Request::read(request, "footing", "name it as a support's `footing`")?;
    let footing = Footing::read(request, host)?;
    let lack = request.lacks(&[&BLOCK[..], if footing.rebar.is_some() { &MESH } else { &[] }].concat());
    let size = match (request.task, lack) {
        // Sizes that no longer fit must not keep a model from being sized again.
        (Task::Validate, _) => return Ok(Value::Record(Vec::new())),
        (Task::Check, Some(reason)) => return Ok(reply::unjudged(request, STANDARD, &reason)),
        (Task::Check, None) => {
            let ([length, width, thickness], mesh) = (numbers(request.keys, BLOCK)?, numbers(request.keys, MESH).ok());
            let (bar_diameter, bars) = (mesh.map_or(0.0, |own| own[0]), mesh.map(|[_, x, y]| [x, y]));
            Size { sides: [length, width], thickness, bar_diameter, bars }
        }
        (Task::Size, _) => match footing.size()? {
            Some(size) => size,
            None => return Ok(reply::unjudged(request, STANDARD, "no pad within the limits of sizing passes")),
        },
    };
    let judge = |place, demand: &Demand, sheet: &mut Sheet| footing.judge(&size, place, demand, sheet).map(drop);
    if request.task == Task::Size && sizing::is_blind(request, judge, &BEARING_CHECKS) {
        return Ok(reply::unjudged(request, STANDARD, UNKNOWN_BEARING));
    }
    let reply = reply::judged(request, STANDARD, judge, host);
    let mut sizes =
        vec![(BLOCK[0], size.sides[0], "m"), (BLOCK[1], size.sides[1], "m"), (BLOCK[2], size.thickness, "m")];
    sizes.extend(
        size.bars
            .into_iter()
            .flat_map(|[x, y]| [(MESH[0], size.bar_diameter, "mm"), (MESH[1], x, ""), (MESH[2], y, "")]),
    );
    Ok(if request.task == Task::Size { reply::with_sizes(reply, &sizes) } else { reply })
}

impl<'a> Footing<'a> {
    fn read(request: &'a Request, host: &mut Host) -> Result<Self> {
        let keys = request.keys;
        let rebar = keys.flag("reinforced").then(|| Rebar::read(keys)).transpose()?;
        if rebar.is_none() {
            let of_bars = [materials::rebar(), vec![cover()]].concat();
            refuse_unused(keys, &MESH, "the footing is not `reinforced`")?;
            request.refuse_changed(&of_bars, "the footing is not `reinforced`")?;
        }
        let [gamma_c, cover, unit_weight] = numbers(keys, ["gamma_c", "cover", "concrete_unit_weight"])?;
        Ok(Self {
            request,
            columns: request.columns()?,
            plain: Concrete { fck: materials::fck(keys, host)?, gamma_c, bars: None },
            rebar,
            cover,
            unit_weight,
            depth: keys.optional_number("depth"),
            is_tied: keys.flag("tied"),
            allowable_settlement: keys.optional_number("allowable_settlement"),
        })
    }

    /// The steel that it needs along x and y.
    fn judge(&self, size: &Size, place: usize, demand: &Demand, sheet: &mut Sheet) -> Result<[f64; 2]> {
        let (site, depth) = (self.request.places[place].site()?, self.depth.unwrap_or(size.thickness));
        require_fit(self.columns[place], size.sides)?;
        sheet.omit(&pad::OMITTED);
        let [fill, uplift] = site.fill_and_uplift(depth, size.thickness, sheet);
        let pad = Pad {
            sides: size.sides,
            thickness: size.thickness,
            weight: self.unit_weight * size.thickness + fill,
            uplift,
        };
        let seated = pad.seat(demand.loads, sheet)?;
        seated.check_overturning(&demand.permanent, demand.factors, sheet)?;
        self.check_ground(site, depth, &seated, demand, sheet)?;
        let (concrete, gamma_e) = (self.concrete(size, sheet)?, demand.factors.effects);
        let check = |seated: &Seated, sheet: &mut Sheet| {
            let slab = Slab { concrete, seated, contact: &seated.contact()?, column: self.columns[place], gamma_e };
            let needs = slab.check(sheet)?;
            if needs.top_moments != [0.0; 2] {
                slab.check_uncracked("top_tension", needs.top_moments, sheet)?;
            }
            Ok(needs.steel)
        };
        let steel = check(&seated, sheet)?;
        let variable = demand.loads.plus(-1.0, &demand.permanent);
        let is_relieved = variable.vertical < 0.0 || variable.tipping_below(size.thickness) != [0.0; 2];
        if gamma_e == 1.0 || !is_relieved {
            return Ok(steel);
        }
        // Again with γE on the variable actions alone, since weight that holds it down must not be raised.
        let lighter = Pad { weight: pad.weight / gamma_e, uplift: pad.uplift / gamma_e, ..pad };
        sheet.clause("EHE-08 12.1");
        sheet.step("1 / γE", "on the permanent actions in what follows, as they may be favourable", 1.0 / gamma_e, "");
        let other = check(&lighter.seat(variable.plus(1.0 / gamma_e, &demand.permanent), sheet)?, sheet)?;
        Ok([0, 1].map(|axis| steel[axis].max(other[axis])))
    }

    fn check_ground(&self, site: &Site, depth: f64, seated: &Seated, demand: &Demand, sheet: &mut Sheet) -> Result<()> {
        let Seated { pad, loads, eccentricity, base } = seated;
        let layer = site.ground.as_ref().map(|ground| &ground.below(depth)[0]);
        match layer.map_or([None; 2], |own| [own.friction.filter(|&angle| angle > 0.0), own.cu]) {
            _ if self.is_tied => sheet.omit(&["what keeps `tied` footings from sliding"]),
            _ if loads.shear() == 0.0 && loads.torque == 0.0 => {}
            [None, None] => sheet.miss("it may slide (give the layer under it a `friction_angle`, or make it `tied`)"),
            strengths => {
                // Adhesion does not last, and unlike friction it takes no account of how little weight there is.
                let least = base.vertical * (0.75 * SOFTEST_CLAY.to_radians()).tan();
                if strengths[0].is_none() && demand.factors.sliding * seated.sliding_force() > least {
                    sheet.miss(
                        "it may slide in the long term (give the clay under it a `friction_angle`, or make it `tied`)",
                    );
                }
                seated.check_sliding(strengths, demand.factors, sheet)?;
            }
        }
        let horizontal = if self.is_tied { [0.0; 2] } else { loads.horizontal };
        let inclined = EquivalentBase::new(pad.sides, *eccentricity, base.vertical, horizontal)?;
        site.check_bearing(base.pressure(), &[inclined], depth, demand.factors, sheet)?;
        let is_known = |own: &Layer| own.stiffness.is_some() || own.between(depth, site.rock_depth) <= HAIR;
        let settlement = |sheet: &mut Sheet| {
            let Some(ground) = site.ground.as_ref().filter(|ground| ground.layers.iter().all(is_known)) else {
                sheet.miss("its settlement is unknown (give each layer an `elastic_modulus`)");
                return Ok(None);
            };
            sheet.clause("Boussinesq, Steinbrenner");
            let net_pressure = (base.vertical / pad.area() - ground.effective_stress(depth)).max(0.0);
            sheet.step("net_pressure", "V / A - σ'v at the underside", net_pressure, "kPa");
            let area = LoadedArea { ground, sides: pad.sides, depth, rock_depth: site.rock_depth, net_pressure };
            Ok(Some(sheet.step("s", "of a rigid footing", area.settlements(CHARACTERISTIC_POINT)?.iter().sum(), "mm")))
        };
        check_settlement(self.allowable_settlement, demand.factors, settlement, sheet)
    }

    fn concrete(&self, size: &Size, sheet: &mut Sheet) -> Result<Concrete> {
        // That of the upper layer serves for both.
        let effective_depth = size.thickness - self.cover - 1.5 * size.bar_diameter;
        require(effective_depth > 0.0, "thickness", "the footing is too thin for its bars", "thicken it")?;
        let provided = [0, 1].map(|axis| size.bars.map(|bars| bars[axis] * circle_area(size.bar_diameter)));
        let concrete = Concrete {
            bars: self.rebar.map(|rebar| Bars { rebar, effective_depth, provided, are_even: true }),
            ..self.plain
        };
        if size.thickness < concrete.least_thickness() - HAIR {
            sheet.miss("it is thinner than EHE-08 58.8.1 allows: 0.25 m, or 0.35 m in plain concrete");
        }
        if size.bars.is_some_and(|bars| (0..2).any(|axis| bars[axis] < self.fewest_bars(size, axis))) {
            sheet.miss("its bars are over the 0.30 m apart that EHE-08 58.8.2 allows");
        }
        let fit = |axis: usize, count: f64| sizing::bars_fit(count, size.bar_diameter, self.room(size, axis));
        if size.bars.is_some_and(|[x, y]| !fit(0, x) || !fit(1, y)) {
            sheet.miss("its bars do not fit side by side, with gaps of 20 mm and a diameter");
        }
        sheet.omit(&["anchorage and cracking in footings, and the column's starter bars"]);
        Ok(concrete)
    }

    /// Between the outer bars along an axis.
    fn room(&self, size: &Size, axis: usize) -> f64 {
        size.sides[1 - axis] - 2.0 * self.cover - size.bar_diameter
    }

    fn fewest_bars(&self, size: &Size, axis: usize) -> f64 {
        (self.room(size, axis) / WIDEST_BARS - 1e-9).ceil().max(1.0) + 1.0
    }

    /// The least concrete, with a leaning towards a square.
    fn size(&self) -> Result<Option<Size>> {
        let (keys, tenths) = (self.request.keys, |count: u32| f64::from(count) / 10.0);
        let limits = ["max_length", "max_width"].map(|key| keys.optional_number(key));
        let sides = |axis: usize| {
            let least = self.columns.iter().map(|column| column[axis] + 0.2).fold(0.6, f64::max);
            (1..=LARGEST[0])
                .map(tenths)
                .filter(move |&own| own > least - HAIR && own < limits[axis].unwrap_or(own) + HAIR)
        };
        let thinnest =
            rounded_up(keys.number("min_thickness")?.max(if self.rebar.is_some() { 0.25 } else { 0.35 }), 50.0);
        let thicknesses =
            std::iter::once(thinnest).chain((1..=LARGEST[1]).map(tenths).filter(|&own| own > thinnest + HAIR));
        let thicknesses =
            thicknesses.filter(|&own| own == thinnest || self.depth.is_none_or(|depth| own < depth + HAIR));
        let mut candidates = Vec::new();
        for sides in sides(0).flat_map(|length| sides(1).map(move |width| [length, width])) {
            let aspect = sides[0].max(sides[1]) / sides[0].min(sides[1]);
            for thickness in thicknesses.clone().filter(|_| aspect < 2.0 + HAIR || limits != [None; 2]) {
                let bar_diameter =
                    [0.012, 0.016, 0.02, 0.025][[0.5, 0.8, 1.3].partition_point(|own| own + HAIR < thickness)];
                let cost = sides[0] * sides[1] * thickness * (0.8 + 0.2 * aspect);
                candidates.push((cost, Size { sides, thickness, bar_diameter, bars: None }));
            }
        }
        let bars = |size: &Size, place: usize, demand: &Demand| {
            let mut sheet = Sheet::default();
            let steel = self.judge(size, place, demand, &mut sheet).ok().filter(|_| sheet.passes())?;
            let bars = steel.map(|area| bars_for(area, size.bar_diameter));
            (0..2).all(|axis| (bars[axis] - 1.0) * CLOSEST_BARS <= self.room(size, axis)).then_some(bars)
        };
        let found =
            sizing::cheapest(self.request, candidates, |size, place, demand| bars(size, place, demand).is_some());
        Ok(found.map(|size| {
            let places = self.request.places.iter().enumerate();
            let needed =
                places.flat_map(|(index, place)| place.demands.iter().filter_map(move |own| bars(&size, index, own)));
            let fewest = [0, 1].map(|axis| self.fewest_bars(&size, axis));
            let bars = needed.fold(fewest, |most, own| [most[0].max(own[0]), most[1].max(own[1])]);
            Size { bars: self.rebar.map(|_| bars), ..size }
        }))
    }
}
