//! Parameters that mean the same in every seismic calculation.

use dovela_common::checks::sized;
use dovela_plugin::{Kind, Parameter, Problem, Result, Value};

pub(crate) const USUAL_DAMPING: f64 = 0.05;
const MOST_PERIODS: usize = 10_000;

pub fn series(name: &str, unit: &str, help: &str) -> Parameter {
    Parameter::quantity(name, unit, help).list()
}

pub fn count(name: &str, help: &str) -> Parameter {
    Parameter::new(Kind::Integer, name, help).at_least(1.0)
}

pub fn damping() -> Parameter {
    Parameter::quantity("damping", "", "Ratio to critical damping, below 1").at_least(0.0).default(USUAL_DAMPING)
}

pub fn read_damping(input: &Value) -> Result<f64> {
    let damping = input.optional_number("damping").unwrap_or(USUAL_DAMPING);
    if damping >= 1.0 {
        let message = format!("`damping` is {damping}, and must be below 1");
        return Err(Problem::new("damping", message, "it is a ratio: write 0.05 or \"5 %\""));
    }
    Ok(damping)
}

pub fn periods() -> Parameter {
    Parameter::quantity("periods", "s", "Periods of the ordinates").at_least(0.0).list()
}

pub fn read_periods(input: &Value) -> Result<Vec<f64>> {
    sized(input, "periods", 0..=MOST_PERIODS).map(|_| input.numbers("periods"))
}

pub fn component() -> Parameter {
    Parameter::choice("component", &["horizontal", "vertical"], "Of the ground's motion").default("horizontal")
}

/// What an analysis reads from any code's `spectrum`.
pub fn ordinates() -> [Parameter; 3] {
    [
        Parameter::quantity("displacement_factor", "", "Multiplies the displacements found with `design`"),
        series("elastic", "m/s2", "Elastic acceleration, by period"),
        series("design", "m/s2", "Design acceleration, by period"),
    ]
}

/// The storeys, each with these further fields.
pub fn storeys(further: Vec<Parameter>) -> Parameter {
    let mut fields = vec![
        Parameter::quantity("height", "m", "Of this storey alone").positive().required().usually(0.01, 200.0),
        Parameter::quantity("mass", "kg", "Of the floor on top of it").positive().required(),
    ];
    fields.extend(further);
    Parameter::record("storeys", fields, "From the ground up").list().required()
}

pub fn fundamental_period(structure_types: &[&str]) -> [Parameter; 2] {
    [
        Parameter::quantity("period", "s", "Fundamental period; or give `structure_type`").at_least(0.0),
        Parameter::choice("structure_type", structure_types, "For the code's estimate of the period"),
    ]
}

/// What any code's `equivalent_forces` gives.
pub fn storey_forces() -> [Parameter; 4] {
    [
        Parameter::quantity("base_shear", "kN", "Shear of the lowest storey"),
        series("forces", "kN", "By floor, without accidental torsion"),
        series("shears", "kN", "By storey"),
        Parameter::boolean("within_limits", "Whether the method's numerical limits are met; regularity is not checked"),
    ]
}
