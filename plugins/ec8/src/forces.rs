//! `equivalent_forces`: the lateral force method (4.3.3.2).

use crate::site::{self, Site};
use dovela_common::checks::{one_of, unconfirmed, warn_unused};
use dovela_plugin::{Function, Parameter, Problem, Result, Value, Working};
use dovela_seismic::{Storeys, exceeds, inputs, sums_from_top};

const CLAUSE: &str = "EN 1998-1 4.3.3.2.2";

pub fn calculation() -> Function {
    let mut inputs = site::inputs();
    inputs.push(inputs::storeys(Vec::new()));
    inputs.extend(inputs::fundamental_period(&["steel_frame", "concrete_frame", "steel_eccentric_braced", "other"]));
    let mut outputs = vec![
        Parameter::quantity("period", "s", "Fundamental period"),
        Parameter::quantity("sd", "m/s2", "Design acceleration at that period"),
        Parameter::quantity("lambda", "", "Correction for the mass of the first mode"),
    ];
    outputs.extend(inputs::storey_forces());
    let help = "Storey forces by the lateral force method of EN 1998-1";
    Function::calculation("equivalent_forces", help, inputs, outputs, calculate)
}

fn calculate(input: &Value, working: &mut Working) -> Result<()> {
    let (storeys, site) = (Storeys::read(input)?, Site::read(input, false, working)?);
    inputs::read_damping(input)?;
    warn_unused(input, &site::inputs(), &["damping"], "the design spectrum allows for it through `q`", working);
    let period = fundamental_period(input, storeys.height(), working)?;
    site::warn_if_long("period", &[period], working);
    let sd = working.result("sd", "Sd(T1)", site.design(period), "m/s2", "EN 1998-1 3.2.2.5");
    let lambda = if storeys.count() > 2 && !exceeds(period, 2.0 * site.tc) { 0.85 } else { 1.0 };
    working.result("lambda", "0.85 if T1 ≤ 2 TC with over two storeys, else 1", lambda, "", CLAUSE);
    let base_shear = working.result("base_shear", "Sd λ Σ m", sd * lambda * storeys.mass(), "kN", CLAUSE);
    let weights: Vec<f64> = storeys.masses.iter().zip(storeys.levels()).map(|(mass, z)| mass * z).collect();
    let total: f64 = weights.iter().sum();
    let forces: Vec<f64> = weights.iter().map(|weight| base_shear * weight / total).collect();
    working.output("shears", sums_from_top(&forces));
    working.output("forces", forces);
    let within = !exceeds(period, (4.0 * site.tc).min(2.0));
    working.output("within_limits", within);
    if !within {
        let message = "the lateral force method needs a period of at most 4 TC and 2 s (EN 1998-1 4.3.3.2.1)";
        working.host.warn(Problem::new("", message, "use a modal analysis"));
    }
    Ok(())
}

fn fundamental_period(input: &Value, height: f64, working: &mut Working) -> Result<f64> {
    if one_of(input, &["period", "structure_type"])? == "period" {
        return Ok(working.result("period", "as given", input.number("period")?, "s", ""));
    }
    let ct = match input.text("structure_type")? {
        "steel_frame" => 0.085,
        "concrete_frame" => 0.075,
        "steel_eccentric_braced" => {
            unconfirmed("Ct is 0.075 for eccentric bracing (EN 1998-1 4.3.3.2.2)", working);
            0.075
        }
        _ => 0.05,
    };
    if exceeds(height, 40.0) {
        let message = "the estimate of the period holds only up to a height of 40 m";
        working.host.warn(Problem::new("structure_type", message, "give `period`"));
    }
    working.step("Ct", "for the type of structure", ct, "", CLAUSE);
    Ok(working.result("period", "Ct H^0.75", ct * height.powf(0.75), "s", CLAUSE))
}
