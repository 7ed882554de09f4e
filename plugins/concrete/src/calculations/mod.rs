//! The calculations, which have the same names and inputs under each code.

mod frames;
mod members;
mod service;
mod slabs;

use crate::{Code, Sheet, Strengths};
use dovela_common::Detail;
use dovela_plugin::{Function, Parameter, Result, Value};

const MATERIALS: &str = "concrete fck rebar fsk gamma_c gamma_s alpha_cc es";

/// Names, unit and meaning.
type Outputs = &'static [[&'static str; 3]];

/// A calculation's utilisation, and what it leaves unchecked.
type Found = (f64, Vec<&'static str>);

pub fn all<C: Code>() -> [Function; 7] {
    [
        members::beam::<C>(),
        members::column::<C>(),
        frames::buckling_length::<C>(),
        service::crack_width::<C>(),
        service::span_depth::<C>(),
        slabs::wood_armer::<C>(),
        slabs::punching::<C>(),
    ]
}

/// An output's unit may instead be `text` or `boolean`.
fn calculation<C: Code>(
    [name, help]: [&str; 2],
    inputs: Vec<Parameter>,
    outputs: Outputs,
    run: fn(C, &Value, &mut Sheet) -> Result<Found>,
) -> Function {
    let describe = |name, unit, help| match unit {
        "text" => Parameter::text(name, help),
        "boolean" => Parameter::boolean(name, help),
        _ => Parameter::quantity(name, unit, help),
    };
    let closing = [
        Parameter::quantity("utilisation", "", "Effect over resistance; above 1 it fails"),
        Parameter::text("standard", "With its edition"),
        Parameter::text("not_checked", "What this leaves out").list(),
    ];
    let own = outputs.iter().flat_map(|[names, unit, help]| names.split(' ').map(|name| describe(name, *unit, *help)));
    let outputs: Vec<Parameter> = own.chain(closing).collect();
    Function::calculation(name, help, inputs, outputs.clone(), move |input, working| {
        let mut sheet = Sheet::keeping(Detail::Steps);
        let code = C::new(Strengths::read(input, working.host)?, input, &mut sheet);
        let (utilisation, not_checked) = run(code, input, &mut sheet)?;
        sheet.under("").step("utilisation", "the greatest ratio of effect to resistance", utilisation, "");
        sheet.output("standard", C::STANDARD);
        sheet.output("not_checked", not_checked);
        sheet.hand_in(&outputs.iter().map(|output| output.name.as_str()).collect::<Vec<_>>(), |unit| unit, working);
        Ok(())
    })
}

fn or_zero<const N: usize>(input: &Value, keys: [&str; N]) -> [f64; N] {
    keys.map(|key| input.optional_number(key).unwrap_or(0.0))
}
