//! `spectrum`: elastic and design accelerations, and elastic displacements.

use crate::site::{self, Site};
use dovela_common::checks::unconfirmed;
use dovela_plugin::{Function, Parameter, Problem, Result, Value, Working};
use dovela_seismic::inputs;
use std::f64::consts::TAU;

pub fn calculation() -> Function {
    let inputs = [site::inputs(), vec![inputs::periods(), inputs::component()]].concat();
    let mut outputs = vec![
        Parameter::quantity("ag", "m/s2", "Horizontal design acceleration on ground A"),
        Parameter::quantity("s", "", "Soil factor"),
        Parameter::quantity("tb", "s", "Start of the plateau"),
        Parameter::quantity("tc", "s", "End of the plateau"),
        Parameter::quantity("td", "s", "Start of constant displacement"),
        Parameter::quantity("eta", "", "Correction of the elastic spectrum for damping"),
    ];
    outputs.extend(inputs::ordinates());
    outputs.push(inputs::series("displacement", "mm", "Elastic displacement, by period"));
    Function::calculation("spectrum", "Elastic and design response spectra of EN 1998-1", inputs, outputs, calculate)
}

fn calculate(input: &Value, working: &mut Working) -> Result<()> {
    let (periods, vertical) = (inputs::read_periods(input)?, input.text("component")? == "vertical");
    let site = Site::read(input, vertical, working)?;
    for (name, value) in [("ag", site.ag), ("s", site.s), ("tb", site.tb), ("tc", site.tc), ("td", site.td)] {
        working.output(name, value);
    }
    let eta = (0.1 / (0.05 + inputs::read_damping(input)?)).sqrt().max(0.55);
    working.result("eta", "√(0.10 / (0.05 + damping)), at least 0.55", eta, "", "EN 1998-1 3.2.2.2");
    working.result("displacement_factor", "q", site.q, "", "EN 1998-1 4.3.4");
    let each = |ordinate: &dyn Fn(f64) -> f64| periods.iter().map(|&period| ordinate(period)).collect::<Value>();
    working.output("elastic", each(&|period| site.elastic(period, eta)));
    working.output("design", each(&|period| site.design(period)));
    working.output("displacement", each(&|period| site.elastic(period, eta) * (period / TAU).powi(2)));
    site::warn_if_long("periods", &periods, working);
    if vertical && site.q > 1.5 {
        let message = format!("`q` is {}, and above 1.5 for the vertical component (EN 1998-1 3.2.2.5)", site.q);
        working.host.warn(Problem::new("q", message, "use at most 1.5, unless an analysis justifies more"));
    }
    if vertical && periods.iter().any(|&period| site.is_on_lower_bound(period)) {
        unconfirmed("the vertical design spectrum is at least β avg (EN 1998-1 3.2.2.5)", working);
    }
    Ok(())
}
