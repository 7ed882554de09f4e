//! Layers of soil, their water, and the stresses in them.

pub mod site_tests;

use crate::diagram::{Diagram, Piece};
use crate::inputs::{HAIR, angle, distance, pressure, ratio, require, size, unit_weight};
use crate::sheet::Sheet;
use dovela_common::checks::{inside, refuse_unused, sized};
use dovela_plugin::{Parameter, Problem, Result, Value};

/// The unit weight of water.
pub const WATER: f64 = 9810.0;
const MOST_LAYERS: usize = 100;

/// One description serves every calculation, and each reads the keys that it needs.
pub fn layer(name: &str, help: &str) -> Parameter {
    let fields = vec![
        size("thickness", "The last layer has no bottom, and needs none"),
        unit_weight("unit_weight", "Above the water table").positive().required(),
        unit_weight("saturated_unit_weight", "Below it; by default the same").positive(),
        angle("friction_angle", [0.0, 60.0], "Effective"),
        pressure("cohesion", "Effective").default(0.0),
        pressure("undrained_strength", "Of a clay").positive(),
        ratio("shaft_factor", "Piles: drained shaft friction over the vertical effective stress").at_most(10.0),
        Parameter::quantity("elastic_modulus", "MPa", "Settlement: of an elastic layer").positive().usually(1e5, 1e11),
        ratio("poisson_ratio", "Settlement: of an elastic layer").at_most(0.5).default(0.3),
        ratio("compression_index", "Settlement: Cc, of a layer that consolidates").positive().at_most(20.0),
        ratio("void_ratio", "Settlement: e0, with `compression_index`").positive().at_most(30.0),
        ratio("recompression_index", "Settlement: Cs, with `ocr`").at_most(20.0),
        ratio("ocr", "Settlement: the overconsolidation ratio; 1 by default").at_least(1.0).at_most(100.0),
    ];
    Parameter::record(name, fields, help)
}

pub fn layers() -> Parameter {
    layer("layers", "From the top down").list()
}

pub fn water_depth() -> Parameter {
    distance("water_depth", "Below the top of the layers; without it the ground is dry")
}

pub fn drainage() -> Parameter {
    let help = "`undrained` applies to the layers that have an `undrained_strength`";
    Parameter::choice("drainage", &["drained", "undrained"], help).default("drained")
}

#[derive(Clone, Copy)]
pub enum Stiffness {
    Elastic {
        modulus: f64,
        poisson: f64,
    },
    /// The indices are over 1 + e0.
    Oedometric {
        compression: f64,
        recompression: f64,
        overconsolidation: f64,
    },
}

#[derive(Clone)]
pub struct Layer {
    pub index: usize,
    /// Of the input that describes it.
    path: String,
    pub top: f64,
    pub bottom: f64,
    pub weight: f64,
    pub saturated_weight: f64,
    pub friction: Option<f64>,
    pub cohesion: f64,
    pub cu: Option<f64>,
    pub shaft_factor: Option<f64>,
    pub stiffness: Option<Stiffness>,
}

impl Layer {
    pub fn read(given: &Value, path: String, index: usize, [top, bottom]: [f64; 2]) -> Result<Self> {
        let (weight, cohesion) = (given.number("unit_weight")?, given.number("cohesion")?);
        let [saturated, friction, cu, shaft_factor] =
            ["saturated_unit_weight", "friction_angle", "undrained_strength", "shaft_factor"]
                .map(|key| given.optional_number(key));
        let (saturated_weight, stiffness) =
            (saturated.unwrap_or(weight), stiffness(given).map_err(|problem| inside(&path, problem))?);
        let layer = Self {
            index,
            path,
            top,
            bottom,
            weight,
            saturated_weight,
            friction,
            cohesion,
            cu,
            shaft_factor,
            stiffness,
        };
        if saturated_weight < weight {
            let message = "no soil weighs less when it is saturated";
            return Err(layer.problem("saturated_unit_weight", message, "give the total weight, not the buoyant one"));
        }
        Ok(layer)
    }

    pub fn problem(&self, key: &str, message: &str, help: &str) -> Problem {
        Problem::new(format!("{}.{key}", self.path), message, help)
    }

    pub fn friction_angle(&self) -> Result<f64> {
        self.friction.ok_or_else(|| self.problem("friction_angle", "this layer needs a `friction_angle`", "give it"))
    }

    /// The strength to use in place of friction, if any.
    pub fn undrained(&self, is_undrained: bool) -> Option<f64> {
        self.cu.filter(|_| is_undrained)
    }

    /// How much of it lies between two depths.
    pub fn between(&self, from: f64, to: f64) -> f64 {
        (self.bottom.min(to) - self.top.max(from)).max(0.0)
    }
}

fn stiffness(given: &Value) -> Result<Option<Stiffness>> {
    let Some(compression) = given.optional_number("compression_index") else {
        let keys = ["void_ratio", "recompression_index", "ocr"];
        refuse_unused(given, &keys, "it goes with `compression_index`")?;
        let poisson = given.number("poisson_ratio")?;
        return Ok(given.optional_number("elastic_modulus").map(|modulus| Stiffness::Elastic { modulus, poisson }));
    };
    refuse_unused(given, &["elastic_modulus"], "a layer with a `compression_index` consolidates")?;
    let (volume, overconsolidation) = (1.0 + given.number("void_ratio")?, given.optional_number("ocr").unwrap_or(1.0));
    let recompression = if overconsolidation > 1.0 { given.number("recompression_index")? / volume } else { 0.0 };
    Ok(Some(Stiffness::Oedometric { compression: compression / volume, recompression, overconsolidation }))
}

#[derive(Clone)]
pub struct Ground {
    pub layers: Vec<Layer>,
    /// The depth of the water table, which is infinite in dry ground.
    pub water: f64,
    pub surcharge: f64,
}

impl Ground {
    /// From `layers`, and any `water_depth` and `surcharge`.
    pub fn read(input: &Value, sheet: &mut Sheet) -> Result<Self> {
        let (given, mut layers, mut top) = (sized(input, "layers", 1..=MOST_LAYERS)?, Vec::new(), 0.0);
        for (index, own) in given.iter().enumerate() {
            let (path, thickness) = (format!("layers[{index}]"), own.optional_number("thickness"));
            let (field, is_last) = (format!("{path}.thickness"), index + 1 == given.len());
            require(is_last || thickness.is_some(), &field, "only the last layer has no `thickness`", "give it")?;
            if is_last && thickness.is_some() {
                sheet.warn(&field, "the last layer goes on below its `thickness`", "leave it out, or add a layer");
            }
            let bottom = thickness.filter(|_| !is_last).map_or(f64::INFINITY, |thickness| top + thickness);
            layers.push(Layer::read(own, path, index, [top, bottom])?);
            top = bottom;
        }
        let water = input.optional_number("water_depth").unwrap_or(f64::INFINITY);
        Self::new(layers, water, input.optional_number("surcharge").unwrap_or(0.0))
    }

    pub fn new(layers: Vec<Layer>, water: f64, surcharge: f64) -> Result<Self> {
        if let Some(layer) = layers.iter().find(|own| own.bottom > water + HAIR && own.saturated_weight <= WATER) {
            let message = "this layer lies under water and is no heavier, so it would float";
            return Err(layer.problem("saturated_unit_weight", message, "give the total weight, not the buoyant one"));
        }
        Ok(Self { layers, water, surcharge })
    }

    /// Those that reach below a depth. A point on a boundary belongs to the lower layer.
    pub fn below(&self, depth: f64) -> &[Layer] {
        &self.layers[self.layers.partition_point(|layer| layer.bottom <= depth + HAIR)..]
    }

    /// The weight of the soil and its water down to a depth, per area.
    pub fn weight_above(&self, depth: f64) -> f64 {
        let of = |layer: &Layer| {
            layer.weight * layer.between(0.0, depth.min(self.water))
                + layer.saturated_weight * layer.between(self.water, depth)
        };
        self.layers.iter().take_while(|layer| layer.top < depth).map(of).sum()
    }

    pub fn pore_pressure(&self, depth: f64) -> f64 {
        WATER * (depth - self.water).max(0.0)
    }

    pub fn effective_stress(&self, depth: f64) -> f64 {
        self.surcharge + self.weight_above(depth) - self.pore_pressure(depth)
    }

    /// The stretches between two depths in which the soil is one and its stress is linear.
    pub fn stretches(&self, from: f64, to: f64) -> impl Iterator<Item = (&Layer, [f64; 2])> {
        self.layers.iter().flat_map(move |layer| {
            let (top, bottom) = (layer.top.max(from), layer.bottom.min(to));
            let is_crossed = top + HAIR < self.water && self.water < bottom - HAIR;
            let middle = if is_crossed { self.water } else { bottom };
            [[top, middle], [middle, bottom]].into_iter().filter(|[a, b]| b - a > HAIR).map(move |own| (layer, own))
        })
    }

    pub fn water_diagram(&self, to: f64) -> Diagram {
        let piece = Piece { depths: [self.water, to], values: [0.0, self.pore_pressure(to)] };
        Diagram(Vec::from_iter((self.water < to - HAIR).then_some(piece)))
    }

    pub fn has_clay_below(&self, depth: f64) -> bool {
        self.below(depth).iter().any(|layer| layer.cu.is_some())
    }

    /// Reads `drainage`, and notes that clay needs the other run too.
    pub fn is_undrained(&self, input: &Value, depth: f64, sheet: &mut Sheet) -> bool {
        let is_undrained = input.optional_text("drainage") == Some("undrained");
        match (self.has_clay_below(depth), is_undrained) {
            (true, true) => sheet.miss("the long term: run it again as `drained`"),
            (true, false) => sheet.miss("the short term: run it again as `undrained`"),
            (false, true) => {
                sheet.warn("drainage", "no layer that bears has an `undrained_strength`, so all are drained", "give it")
            }
            (false, false) => {}
        }
        is_undrained
    }
}

/// Prandtl and Reissner's factor.
pub fn n_q(friction: f64) -> f64 {
    (std::f64::consts::PI * friction.tan()).exp() * (1.0 + friction.sin()) / (1.0 - friction.sin())
}
