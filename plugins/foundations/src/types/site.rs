//! `soil`: the ground at a site, and the checks of bearing that it allows.

use crate::factors::Factors;
use crate::inputs::{pressure, require, size};
use crate::shallow::bearing::{self, EquivalentBase, Method};
use crate::sheet::Sheet;
use crate::soil::{self, Ground};
use dovela_common::checks::refuse_unused;
use dovela_plugin::{Function, Parameter, Result, Value};

pub const BEARING_CHECKS: [&str; 3] = ["bearing", "bearing_capacity", "undrained_capacity"];
pub const UNKNOWN_BEARING: &str =
    "its bearing is unknown (give each layer a `friction_angle`, or an `allowable_pressure`)";

pub fn function() -> Function {
    let inputs = vec![
        soil::layers(),
        soil::water_depth(),
        pressure("allowable_pressure", "Gross, from the geotechnical report").positive(),
        pressure("extraordinary_pressure", "The same in an extraordinary situation; by default no more").positive(),
        Parameter::boolean("bearing_formula", "False leaves bearing to the `allowable_pressure` alone").default(true),
        size("rock_depth", "Below which nothing settles"),
    ];
    Function::new("soil", "The ground at a site", inputs, |input, _| {
        Site::read(input).map(|_| Value::Record(Vec::new()))
    })
}

pub struct Site {
    pub ground: Option<Ground>,
    pub rock_depth: f64,
    /// In a persistent and in an extraordinary situation.
    allowable: Option<[f64; 2]>,
    uses_formula: bool,
}

impl Site {
    pub fn read(input: &Value) -> Result<Self> {
        let allowable = input.optional_number("allowable_pressure");
        let ground = input.get("layers").map(|_| Ground::read(input, &mut Sheet::default())).transpose()?;
        if ground.is_none() {
            require(allowable.is_some(), "layers", "this soil is empty", "give `layers` or an `allowable_pressure`")?;
            refuse_unused(input, &["water_depth", "rock_depth"], "there are no `layers`")?;
        }
        let uses_formula = input.flag("bearing_formula");
        if allowable.is_none() {
            refuse_unused(input, &["extraordinary_pressure"], "there is no `allowable_pressure`")?;
            require(
                uses_formula,
                "bearing_formula",
                "nothing else would check bearing",
                "give an `allowable_pressure`",
            )?;
        }
        let allowable = allowable.map(|own| [own, input.optional_number("extraordinary_pressure").unwrap_or(own)]);
        Ok(Self {
            ground,
            rock_depth: input.optional_number("rock_depth").unwrap_or(f64::INFINITY),
            allowable,
            uses_formula,
        })
    }

    /// The weight of the fill on a block whose underside is at a depth, and the water's pressure under it.
    pub fn fill_and_uplift(&self, depth: f64, thickness: f64, sheet: &mut Sheet) -> [f64; 2] {
        let Some(ground) = &self.ground else {
            if depth > thickness + crate::inputs::HAIR {
                sheet.miss("the fill on it has no weight (give its soil `layers`)");
            }
            return [0.0; 2];
        };
        [ground.weight_above(depth - thickness), ground.pore_pressure(depth)]
    }

    /// Against the allowable pressure, and against the layers' capacity for each of the `bases`, in the long and the
    /// short term.
    pub fn check_bearing(
        &self,
        pressure: f64,
        bases: &[EquivalentBase],
        depth: f64,
        factors: Factors,
        sheet: &mut Sheet,
    ) -> Result<()> {
        if let Some(allowable) = self.allowable {
            sheet.clause("SE-C 4.3.1.3");
            let allowable = allowable[usize::from(factors != Factors::PERSISTENT)];
            sheet.step("allowable_pressure", "as given", allowable, "kPa");
            sheet.check("bearing", "pressure / allowable_pressure", pressure, allowable)?;
        }
        let Some(ground) = self.ground.as_ref().filter(|_| self.uses_formula) else { return Ok(()) };
        let layers = ground.below(depth);
        for (name, is_undrained) in [("bearing_capacity", false), ("undrained_capacity", true)] {
            if is_undrained && !ground.has_clay_below(depth) {
                continue;
            }
            // A layer of unknown strength, such as rock, must not hide a weak one.
            let method = Method { is_undrained, skips_unknown: true, ..Method::default() };
            let known = layers.iter().filter(|layer| method.knows(layer)).count();
            for base in bases.iter().filter(|_| known > 0) {
                bearing::check(name, pressure, method.capacity(ground, base, depth, sheet)?, factors.bearing, sheet)?;
            }
            if known == layers.len() && !bases.is_empty() {
                continue;
            } else if self.allowable.is_some() {
                sheet
                    .omit(&["bearing capacity by formula, where a layer has no `friction_angle` or a raft no `width`"]);
            } else if bases.is_empty() {
                sheet.miss("its bearing is unknown (give it a `width`, or its soil an `allowable_pressure`)");
            } else {
                sheet.miss(UNKNOWN_BEARING);
            }
        }
        Ok(())
    }
}

pub fn allowable_settlement() -> Parameter {
    crate::inputs::small_size("allowable_settlement", "Under the characteristic combinations").at_most(0.5)
}

/// In a persistent situation, against the limit if there is one. `settlement` gives `None` if it is unknown.
pub fn check_settlement(
    limit: Option<f64>,
    factors: Factors,
    settlement: impl FnOnce(&mut Sheet) -> Result<Option<f64>>,
    sheet: &mut Sheet,
) -> Result<()> {
    match limit {
        None => sheet.omit(&["the settlement of foundations that have no `allowable_settlement`"]),
        Some(limit) if factors == Factors::PERSISTENT => {
            if let Some(settlement) = settlement(sheet)? {
                sheet.check("settlement", "s / allowable_settlement", settlement.max(0.0), limit)?;
            }
        }
        Some(_) => {}
    }
    Ok(())
}
