//! What the design run asks of a type.

use super::site::Site;
use crate::factors::Factors;
use crate::inputs::{require, size};
use crate::shallow::resultant::Loads;
use dovela_common::checks::refuse_unused;
use dovela_plugin::{Parameter, Problem, Result, Value};
use std::f64::consts::FRAC_PI_4;

#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    Validate,
    Check,
    Size,
}

pub struct Request<'a> {
    pub task: Task,
    pub keys: &'a Value,
    pub places: Vec<Place<'a>>,
}

pub struct Place<'a> {
    pub given: &'a Value,
    site: Option<Site>,
    pub demands: Vec<Demand<'a>>,
}

pub struct Demand<'a> {
    /// Among those that were sent.
    pub index: usize,
    pub given: &'a Value,
    pub factors: Factors,
    pub loads: Loads,
    pub permanent: Loads,
}

impl<'a> Request<'a> {
    /// For a type that serves in one `role`, which `usage` describes. Only a base plate takes ultimate demands.
    pub fn read(request: &'a Value, role: &str, usage: &str) -> Result<Self> {
        let message = format!("this type cannot be used as `{}`", request.text("role")?);
        require(request.text("role")? == role, "type", &message, usage)?;
        let task = match request.text("task")? {
            "validate" => Task::Validate,
            "size" => Task::Size,
            _ => Task::Check,
        };
        let is_factored = role == "base_plate";
        let place = |given: &'a Value| {
            let site = given.get("soil").map(Site::read).transpose()?;
            require(is_factored || site.is_some(), "soil", "this foundation has no `soil`", "name one of `[soils]`")?;
            let demands = given.list("demands").iter().enumerate();
            let demands =
                demands.filter(|(_, own)| (own.optional_text("situation") == Some("ultimate")) == is_factored);
            Ok(Place { given, site, demands: demands.map(Demand::read).collect() })
        };
        let places = request.list("places").iter().map(place).collect::<Result<_>>()?;
        Ok(Self { task, keys: request.field("foundation")?, places })
    }

    /// The reason why it cannot be checked, if any of the keys that sizing finds is absent.
    pub fn lacks(&self, sized: &[&str]) -> Option<String> {
        let absent: Vec<&str> = sized.iter().copied().filter(|key| self.keys.get(key).is_none()).collect();
        (!absent.is_empty()).then(|| format!("it has no `{}` (give them, or run `dovela size`)", absent.join("`, `")))
    }

    /// Refuses any of the `described` keys that was changed from its default and can change nothing.
    pub fn refuse_changed(&self, described: &[Parameter], reason: &str) -> Result<()> {
        let mut changed = described.iter().filter(|own| self.keys.get(&own.name) != own.default.as_ref());
        changed.try_for_each(|own| refuse_unused(self.keys, &[&own.name], reason))
    }

    /// By place, along x and y: from the [`column_inputs`], or else from the column's section.
    pub fn columns(&self) -> Result<Vec<[f64; 2]>> {
        let side = |place: &Place, [key, overall]: [&str; 2]| {
            let of_section = || {
                let section = place.given.get("section")?;
                // The square of the same perimeter.
                Some(section.optional_number(overall)? * if section.flag("round") { FRAC_PI_4 } else { 1.0 })
            };
            let unknown =
                || Problem::new(key, "no column with a known outline stands on a support", format!("give `{key}`"));
            self.keys.optional_number(key).or_else(of_section).ok_or_else(unknown)
        };
        let column = |place| Ok([side(place, ["column_length", "depth"])?, side(place, ["column_width", "width"])?]);
        self.places.iter().map(column).collect()
    }
}

pub fn column_inputs() -> Vec<Parameter> {
    vec![
        size("column_length", "Along the column's depth; by default from its section"),
        size("column_width", "Across it; likewise"),
    ]
}

impl Place<'_> {
    pub fn site(&self) -> Result<&Site> {
        self.site.as_ref().ok_or_else(|| Problem::new("soil", "this foundation has no `soil`", ""))
    }
}

impl<'a> Demand<'a> {
    fn read((index, given): (usize, &'a Value)) -> Self {
        let loads = |key: &str| {
            let forces: [f64; 6] = given.numbers(key).try_into().unwrap_or_default();
            // What the solver's rounding leaves is no load.
            let noise = 1e-9 * forces.iter().fold(0.0, |most: f64, own| most.max(own.abs())) + 1e-6;
            Loads::exerted(forces.map(|own| if own.abs() < noise { 0.0 } else { own }))
        };
        Self { index, given, factors: Factors::read(given), loads: loads("forces"), permanent: loads("permanent") }
    }
}
