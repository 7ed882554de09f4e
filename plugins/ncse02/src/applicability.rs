//! `applicability`: whether the code is compulsory for a building (1.2.3).

use crate::site::{self, Site};
use dovela_common::checks::warn_unused;
use dovela_plugin::{Function, Parameter, Result, Value, Working};
use dovela_seismic::{GRAVITY, exceeds, inputs::count};

const CLAUSE: &str = "NCSE-02 1.2.3";

pub fn calculation() -> Function {
    let mut inputs = site::inputs();
    inputs.push(count("storey_count", "Storeys above the ground").required());
    inputs.push(Parameter::boolean("braced_frames", "The frames are well tied in all directions").default(false));
    let mut outputs = site::outputs();
    outputs.retain(|output| output.name == "ac");
    outputs.push(Parameter::boolean("required", "Whether the code must be applied"));
    Function::calculation("applicability", "Whether NCSE-02 is compulsory for a building", inputs, outputs, calculate)
}

fn calculate(input: &Value, working: &mut Working) -> Result<()> {
    let (site, ab) = (Site::read(input, working)?, input.number("ab_g")?);
    warn_unused(
        input,
        &site::inputs(),
        &["k", "mu", "damping"],
        "it does not bear on whether the code applies",
        working,
    );
    // A `rho` above that of normal importance does not earn its exemption.
    let normal = site.rho <= 1.0;
    let tall_and_shaken = input.number("storey_count")? > 7.0 && !exceeds(0.08 * GRAVITY, site.ac);
    let exemption = if is_moderate(input) {
        Some("no: the importance is moderate")
    } else if ab < 0.04 {
        Some("no: ab < 0.04 g")
    } else if normal && input.flag("braced_frames") && ab < 0.08 && !tall_and_shaken {
        Some("no: normal importance, braced frames and ab < 0.08 g")
    } else {
        None
    };
    working.step("required", exemption.unwrap_or("yes: no exemption holds"), exemption.is_none().into(), "", CLAUSE);
    if let Some(most) = most_masonry_storeys(input)? {
        working.step("n,masonry", "the most storeys allowed in masonry", most as f64, "", CLAUSE);
    }
    working.output("ac", site.ac);
    working.output("required", exemption.is_none());
    Ok(())
}

fn is_moderate(input: &Value) -> bool {
    input.optional_text("importance") == Some("moderate")
}

pub fn most_masonry_storeys(input: &Value) -> Result<Option<usize>> {
    let ab = input.number("ab_g")?;
    Ok((ab >= 0.08 && !is_moderate(input)).then_some(if ab >= 0.12 { 2 } else { 4 }))
}
