//! `exceedance`: a return period as a probability, and the reverse.

use dovela_common::checks::one_of;
use dovela_plugin::{Function, Parameter, Problem, Result, Value, Working};

pub fn calculation() -> Function {
    let outputs = vec![
        Parameter::quantity("return_period", "", "Mean time between exceedances, in years").positive(),
        Parameter::quantity("probability", "", "Of at least one exceedance in that many `years`").at_least(1e-15),
    ];
    let mut inputs = vec![Parameter::quantity("years", "", "Time of exposure").positive().required()];
    inputs.extend(outputs.clone());
    let help = "Probability that an action is exceeded, from its return period, or the reverse";
    Function::calculation("exceedance", help, inputs, outputs, calculate)
}

fn calculate(input: &Value, working: &mut Working) -> Result<()> {
    let (years, key) = (input.number("years")?, one_of(input, &["return_period", "probability"])?);
    let given = working.result(key, "as given", input.number(key)?, "", "");
    if key == "return_period" {
        working.result("probability", "1 - exp(-years / return_period)", -(-years / given).exp_m1(), "", "Poisson");
    } else if given < 1.0 {
        working.result("return_period", "-years / ln(1 - probability)", -years / (-given).ln_1p(), "", "Poisson");
    } else {
        let message = format!("`probability` is {given}, and must be below 1");
        return Err(Problem::new(key, message, "it is a ratio: write 0.1 or \"10 %\""));
    }
    Ok(())
}
