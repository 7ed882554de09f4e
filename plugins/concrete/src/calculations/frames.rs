//! The buckling length of a column in a frame.

use crate::{Code, Sheet};
use dovela_common::Detail;
use dovela_common::frames::{frame_ends, inertia, joint_stiffnesses, sways_between_pins};
use dovela_plugin::{Function, Parameter, Result, Value};

/// The flexibility that stands for a pin.
const PINNED: f64 = 1e9;

pub fn buckling_length<C: Code>() -> Function {
    let column = vec![
        Parameter::quantity("length", "m", "Of the column").positive().usually(0.01, 200.0).required(),
        inertia("Of the column").required(),
        Parameter::boolean(
            "sway",
            "Whether the frame sways. By default its beams' `factor` is then 1.5, and otherwise 0.5",
        )
        .required(),
    ];
    let inputs = column.into_iter().chain(frame_ends().into_iter().map(Parameter::required)).collect();
    let outputs = vec![
        Parameter::quantity("beta", "", "Buckling length over length"),
        Parameter::quantity("buckling_length", "m", "In this plane"),
        Parameter::text("standard", "With its edition"),
    ];
    Function::calculation(
        "buckling_length",
        "Buckling length of a column in a frame",
        inputs,
        outputs,
        |input, working| {
            let (mut sheet, sways) = (Sheet::keeping(Detail::Steps), input.flag("sway"));
            let ends = [flexibility(input, "top")?, flexibility(input, "bottom")?];
            if sways && ends == [PINNED; 2] {
                return Err(sways_between_pins());
            }
            for (symbol, k) in ["k_top", "k_bottom"].into_iter().zip(ends).filter(|(_, k)| *k < PINNED) {
                sheet.step(symbol, "Σ Ic / Lc over 4 Σ factor Ib / Lb", k, "");
            }
            let beta = C::length_factor(ends, sways, &mut sheet);
            sheet.step("buckling_length", "β L", beta * input.number("length")?, "m");
            sheet.output("standard", C::STANDARD);
            sheet.hand_in(&["beta", "buckling_length", "standard"], |unit| unit, working);
            Ok(())
        },
    )
}

fn flexibility(input: &Value, end: &str) -> Result<f64> {
    let (joint, usual) = (input.field(end)?, if input.flag("sway") { 1.5 } else { 0.5 });
    let [columns, beams] =
        joint_stiffnesses(input, joint, |beam| 4.0 * beam.optional_number("factor").unwrap_or(usual))?;
    Ok(if joint.text("type")? == "fixed" { 0.0 } else { (columns / beams).min(PINNED) })
}
