//! `spectrum`: elastic and design accelerations.

use crate::site::{self, Site};
use dovela_common::checks::unconfirmed;
use dovela_plugin::{Function, Parameter, Result, Value, Working};
use dovela_seismic::inputs;

pub fn calculation() -> Function {
    let inputs = [site::inputs(), vec![inputs::periods(), inputs::component()]].concat();
    let mut outputs = site::outputs();
    outputs.push(Parameter::quantity("least_period", "s", "Every mode of a longer period must be included"));
    outputs.push(inputs::series("alpha", "", "Normalised horizontal spectrum for 5 % damping, by period"));
    outputs.extend(inputs::ordinates());
    Function::calculation("spectrum", "Elastic and design response spectra of NCSE-02", inputs, outputs, calculate)
}

fn calculate(input: &Value, working: &mut Working) -> Result<()> {
    let periods = inputs::read_periods(input)?;
    let site = Site::read(input, working)?;
    site.report(working);
    working.result("least_period", "TA", site.ta, "s", "NCSE-02 3.6.2.3.1");
    working.result("displacement_factor", "μ", input.number("mu")?, "", "NCSE-02 3.6.2.2");
    let mut ground = site.ac;
    if input.text("component")? == "vertical" {
        unconfirmed("the vertical spectrum is 70 % of the horizontal one (NCSE-02 2.6)", working);
        ground = working.step("ac,v", "0.7 ac", 0.7 * site.ac, "m/s2", "NCSE-02 2.6");
    }
    for (name, scale, factor) in [("alpha", 1.0, 1.0), ("elastic", ground, site.nu), ("design", ground, site.beta)] {
        working.output(name, periods.iter().map(|&period| scale * site.shape(period, factor)).collect::<Value>());
    }
    Ok(())
}
