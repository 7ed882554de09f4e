//! `retaining_wall`: gravity and cantilever walls, per metre (SE-C 6.3.3.2).

use super::thrust::{self, Forces, State, Thrust};
use crate::factors::{self, Factors};
use crate::inputs::{angle, concrete_unit_weight, distance, load, numbers, quantities, require, size, surcharge};
use crate::shallow::bearing::{self, EquivalentBase, Method};
use crate::shallow::contact::Contact;
use crate::shallow::pad::check_overturning;
use crate::sheet::{Calculation, GROUND_CODE, Sheet};
use crate::soil::{self, Ground, Layer};
use dovela_common::checks::{inside, refuse_unused};
use dovela_plugin::{Host, Problem, Result, Value};

const CLAUSE: &str = "SE-C 6.3.3.2";

pub fn calculation() -> Calculation {
    let inputs = vec![
        size("stem_height", "Above the base").required(),
        size("stem_thickness", "At its top").required(),
        size("stem_base_thickness", "At its foot, with the front battered; by default the same"),
        size("base_thickness", "Of the base slab").required(),
        distance("toe_length", "In front of the stem").required(),
        distance("heel_length", "Behind the stem").required(),
        soil::layers().required(),
        soil::water_depth(),
        angle("backfill_slope", [0.0, 60.0], "Rising from the top of the stem").default(0.0),
        surcharge(),
        thrust::wall_friction("δ, of the thrust; by default the slope of the backfill"),
        thrust::minimum_ratio(),
        soil::layer("foundation_soil", "Under the base").required(),
        distance("front_depth", "From the ground in front to the underside").default(0.0),
        load("passive_force", "kN/m", "Against sliding, if it can be relied on").at_least(0.0).default(0.0),
        concrete_unit_weight(),
        factors::situation(),
    ];
    let outputs = quantities(&[
        ["force_horizontal", "kN/m", "Of soil and water, on the vertical through the end of the heel"],
        ["base_load", "kN/m", "With no surcharge on the heel"],
        ["eccentricity", "m", "Of that load, towards the toe"],
        ["safety_overturning", "", "Stabilising over destabilising moment"],
        ["safety_sliding", "", "Resistance over thrust"],
        ["pressure_max", "kPa", "Under the base"],
        ["toe_moment", "kN*m/m", "Unfactored, with the bottom in tension"],
        ["heel_moment", "kN*m/m", "Unfactored, with the top in tension"],
        ["stem_moment", "kN*m/m", "Unfactored, at its foot"],
        ["stem_shear", "kN/m", "Unfactored, at its foot"],
        ["utilisation_overturning", "", "About the toe"],
        ["utilisation_sliding", "", "On the base"],
        ["utilisation_bearing", "", "Drained"],
        ["utilisation", "", "The greatest"],
    ]);
    let help = "Stability and forces of a gravity or cantilever wall";
    Calculation { name: "retaining_wall", help, standard: GROUND_CODE, inputs, outputs, run }
}

/// A downward force, and its distance from the toe.
type Weight = [f64; 2];

fn moment_about(weights: &[Weight], x: f64) -> f64 {
    weights.iter().map(|[force, at]| force * (at - x)).sum()
}

struct Wall {
    toe: f64,
    heel: f64,
    width: f64,
    /// The weight of the base slab, per area.
    slab: f64,
    /// The water's pressure under the end of the heel. It falls to nothing at the toe.
    uplift: f64,
    stem: [Weight; 2],
    /// The soil, its sloping wedge, and the vertical thrust.
    on_heel: [Weight; 3],
    thrust: Forces,
}

/// The wall on the ground, with or without the surcharge on its heel.
struct Standing {
    holding: f64,
    tipping: f64,
    eccentricity: f64,
    base: EquivalentBase,
    peak: f64,
    toe_moment: f64,
    heel_moment: f64,
}

impl Wall {
    fn read(input: &Value, ground: &Ground, thrust: &Thrust, sheet: &mut Sheet) -> Result<Self> {
        let keys =
            ["stem_height", "stem_thickness", "base_thickness", "toe_length", "heel_length", "concrete_unit_weight"];
        let [height, top, base, toe, heel, concrete] = numbers(input, keys)?;
        let foot = input.optional_number("stem_base_thickness").unwrap_or(top);
        require(foot >= top, "stem_base_thickness", "the stem is thinner at its foot than at its top", "swap them")?;
        let (back, rise) = (toe + foot, heel * thrust.slope.tan());
        let mut behind = Ground { water: ground.water + rise, ..ground.clone() };
        for layer in &mut behind.layers {
            (layer.top, layer.bottom) = (if layer.index == 0 { 0.0 } else { layer.top + rise }, layer.bottom + rise);
        }
        thrust.describe(&behind, 0.0, rise + height + base, sheet)?;
        let thrust = thrust.forces(&behind, rise + height + base)?;
        Ok(Self {
            toe,
            heel,
            width: back + heel,
            slab: concrete * base,
            uplift: ground.pore_pressure(height + base),
            stem: [
                [concrete * height * top, back - 0.5 * top],
                [0.5 * concrete * height * (foot - top), toe + 2.0 / 3.0 * (foot - top)],
            ],
            on_heel: [
                [ground.weight_above(height) * heel, back + 0.5 * heel],
                [0.5 * ground.layers[0].weight * heel * rise, back + 2.0 / 3.0 * heel],
                [thrust.vertical, back + heel],
            ],
            thrust,
        })
    }

    fn stand(&self, surcharge: f64) -> Result<Standing> {
        let Self { toe, heel, width, slab, uplift, .. } = *self;
        let back = width - heel;
        let on_heel = [&self.on_heel[..], &[[surcharge * heel, back + 0.5 * heel]]].concat();
        let weights = [&on_heel[..], &self.stem, &[[slab * width, 0.5 * width]]].concat();
        let vertical = weights.iter().map(|[force, _]| force).sum::<f64>() - 0.5 * uplift * width;
        require(vertical > 0.0, "", "the wall floats: the water lifts more than it weighs", "drain it, or add weight")?;
        let (holding, tipping) = (moment_about(&weights, 0.0), self.thrust.moment + uplift * width * width / 3.0);
        let eccentricity = 0.5 * width - (holding - tipping) / vertical;
        let overturns = |_| Problem::new("", "the wall overturns: the resultant is outside its base", "widen the base");
        let base =
            EquivalentBase::new([f64::INFINITY, width], [0.0, eccentricity], vertical, [0.0, self.thrust.horizontal])
                .map_err(overturns)?;
        let contact = Contact::solve([width, 1.0], [eccentricity, 0.0], vertical).map_err(overturns)?;
        let toe_moment =
            contact.beyond(0, 1.0, 0.5 * width - toe)[1] + (uplift * toe / width / 6.0 - 0.5 * slab) * toe * toe;
        let heel_moment = moment_about(&on_heel, back) - contact.beyond(0, -1.0, 0.5 * width - heel)[1]
            + (0.5 * slab - uplift * (back / width + 2.0) / 6.0) * heel * heel;
        Ok(Standing { holding, tipping, eccentricity, base, peak: contact.peak(), toe_moment, heel_moment })
    }
}

fn run(input: &Value, _: &mut Host, sheet: &mut Sheet) -> Result<()> {
    let (ground, factors) = (Ground::read(input, sheet)?, Factors::read(input));
    let keys = ["stem_height", "base_thickness", "backfill_slope", "minimum_ratio", "front_depth"];
    let [height, base, slope, minimum_ratio, front_depth] = numbers(input, keys)?;
    let thrust =
        Thrust::new(State::Active { minimum_ratio }, input.optional_number("wall_friction").unwrap_or(slope), slope);
    require(front_depth <= height + base, "front_depth", "the ground in front is above the wall", "reduce it")?;
    let (wall, under) = (Wall::read(input, &ground, &thrust, sheet)?, foundation_soil(input)?);
    let runs = [wall.stand(0.0)?, wall.stand(ground.surcharge)?];
    let Standing { holding, tipping, eccentricity, base: bare, .. } = runs[0];
    sheet.clause(CLAUSE);
    sheet.step("force_horizontal", "Eh, on the vertical through the end of the heel", wall.thrust.horizontal, "kN/m");
    sheet.step("Ev", "on the same", wall.thrust.vertical, "kN/m");
    sheet.step("U", "½ γw hw B", 0.5 * wall.uplift * wall.width, "kN/m");
    sheet.step("base_load", "V = weights + Ev - U", bare.vertical, "kN/m");
    sheet.step("eccentricity", "B / 2 - (Mstb - Mdst) / V", eccentricity, "m");
    if tipping > 0.0 {
        sheet.step("safety_overturning", "Mstb / Mdst", holding / tipping, "");
    }
    check_overturning([tipping, holding], factors, sheet)?;
    check_sliding(input, &wall, &under, bare.vertical, sheet)?;
    let under = Ground::new(vec![under], front_depth + (ground.water - height - base).max(0.0), 0.0)?;
    check_bearing(&runs, &under, front_depth, factors, sheet)?;
    sheet.clause("statics; the greater with and without the surcharge on the heel");
    let greater = |of: fn(&Standing) -> f64| of(&runs[0]).max(of(&runs[1]));
    sheet.step("pressure_max", "linear, with no tension", greater(|own| own.peak), "kPa");
    sheet.step("toe_moment", "ground + uplift - slab", greater(|own| own.toe_moment), "kN*m/m");
    sheet.step(
        "heel_moment",
        "slab + soil + surcharge + Ev - ground - uplift",
        greater(|own| own.heel_moment),
        "kN*m/m",
    );
    let stem = thrust.forces(&ground, height)?;
    sheet.clause("SE-C 6.2.5");
    sheet.step("stem_moment", "of the thrust on the stem", stem.moment, "kN*m/m");
    sheet.step("stem_shear", "that thrust", stem.horizontal, "kN/m");
    if runs.iter().any(|own| 6.0 * own.eccentricity.abs() > wall.width) {
        sheet.warn("", "part of the base lifts: the resultant is outside its middle third", "widen the base");
    }
    if under.has_clay_below(0.0) {
        let message = "the `undrained_strength` is unused: the base is checked only as drained";
        sheet.warn("foundation_soil.undrained_strength", message, "check it with `foundations.bearing_capacity`");
    }
    sheet.omit(&super::OMITTED);
    sheet.omit(&["undrained sliding and bearing", "settlement and tilt", "seepage and piping"]);
    Ok(())
}

fn foundation_soil(input: &Value) -> Result<Layer> {
    let (key, given) = ("foundation_soil", input.field("foundation_soil")?);
    refuse_unused(given, &["thickness"], "this soil has no bottom").map_err(|problem| inside(key, problem))?;
    Layer::read(given, key.to_owned(), 0, [0.0, f64::INFINITY])
}

fn check_sliding(input: &Value, wall: &Wall, under: &Layer, vertical: f64, sheet: &mut Sheet) -> Result<()> {
    let (passive, thrust) = (input.number("passive_force")?, wall.thrust.horizontal);
    let friction = vertical * (2.0 / 3.0 * under.friction_angle()?).tan();
    let resistance = friction + (0.5 * under.cohesion).min(50e3) * wall.width + passive;
    sheet.clause(CLAUSE);
    sheet.step("R", "V tan(⅔ φ) + min(c / 2, 50 kPa) B + passive_force", resistance, "kN/m");
    if thrust > 0.0 {
        sheet.step("safety_sliding", "R / Eh", resistance / thrust, "");
    }
    let factor = if passive > 0.0 {
        sheet.miss("that the ground in front can give the `passive_force`");
        sheet.step("γR", "for sliding, raised since a passive force is counted", 2.0, "")
    } else {
        sheet.step("γR", "for sliding", Factors::read(input).sliding, "")
    };
    sheet.check("sliding", "γR Eh / R", factor * thrust, resistance)
}

fn check_bearing(runs: &[Standing; 2], under: &Ground, depth: f64, factors: Factors, sheet: &mut Sheet) -> Result<()> {
    let capacity = |run: &Standing, sheet: &mut Sheet| Method::default().capacity(under, &run.base, depth, sheet);
    let share = |run: &Standing| capacity(run, &mut Sheet::default()).map(|own| run.base.pressure() / own);
    let worse = &runs[usize::from(share(&runs[1])? > share(&runs[0])?)];
    let capacity = capacity(worse, sheet)?;
    let pressure =
        sheet.step("pressure", "V / B*, with or without the surcharge on the heel", worse.base.pressure(), "kPa");
    bearing::check("bearing", pressure, capacity, factors.bearing, sheet)
}
