//! Calculations and plugins: their results, and what they take.

use crate::json::{diagnostics_json, value_json, versions_json, word};
use crate::table::{figures, table};
use dovela_proto::v1::{CalculateResponse, Offer, Parameter, ParameterKind, Plugin, Step};
use serde_json::{Value, json};

pub fn json(response: &CalculateResponse) -> Value {
    let values: Value = response
        .values
        .iter()
        .map(|named| (named.name.clone(), named.value.as_ref().map_or(Value::Null, value_json)))
        .collect();
    json!({
        "values": values,
        "steps": steps_json(&response.steps),
        "diagnostics": diagnostics_json(&response.diagnostics),
        "version": response.version,
        "plugins": versions_json(&response.plugins),
    })
}

pub(crate) fn steps_json(steps: &[Step]) -> Value {
    let step = |Step { symbol, formula, value, unit, display_unit, clause }: &Step| json!({ "symbol": symbol, "formula": formula, "value": value, "unit": unit, "display_unit": display_unit, "clause": clause });
    steps.iter().map(step).collect()
}

pub(crate) fn steps_text(steps: &[Step]) -> String {
    let row = |step: &Step| {
        let formula = if step.formula.is_empty() { String::new() } else { format!("= {}", step.formula) };
        vec![
            step.symbol.clone(),
            formula,
            figures(step.value, &step.display_unit),
            step.display_unit.clone(),
            step.clause.clone(),
        ]
    };
    table("<<><<", &steps.iter().map(row).collect::<Vec<_>>())
}

/// The working, if there is any, and then the values.
pub fn text(response: &CalculateResponse) -> String {
    let steps = steps_text(&response.steps);
    let (mut rows, mut lists) = (Vec::new(), String::new());
    for named in &response.values {
        let value = named.value.as_ref().map_or(Value::Null, value_json);
        let (cell, unit) = (shown(&value, &named.display_unit), named.display_unit.clone());
        if value.is_array() || value.is_object() {
            lists += &format!("\n  {}: {}\n    {cell} {unit}\n", named.name, named.help);
        } else {
            rows.push(vec![named.name.clone(), cell, unit, named.help.clone()]);
        }
    }
    format!("{steps}{}{}{lists}", if steps.is_empty() { "" } else { "\n" }, table("<><<", &rows))
}

fn shown(value: &Value, unit: &str) -> String {
    match value {
        Value::Number(number) => figures(number.as_f64().unwrap_or(f64::NAN), unit),
        Value::String(text) => text.clone(),
        Value::Array(items) => {
            format!("[{}]", items.iter().map(|item| shown(item, unit)).collect::<Vec<_>>().join(", "))
        }
        other => other.to_string(),
    }
}

/// One line for each calculation.
pub fn list(plugins: &[Plugin]) -> String {
    let offers = plugins.iter().flat_map(|plugin| &plugin.calculations);
    table("<<", &offers.map(|offer| vec![offer.name.clone(), offer.help.clone()]).collect::<Vec<_>>())
}

/// One line for each plugin.
pub fn plugins(plugins: &[Plugin]) -> String {
    let row = |plugin: &Plugin| {
        vec![
            plugin.name.clone(),
            plugin.version.clone(),
            plugin.help.clone(),
            plugin.path.clone().unwrap_or_else(|| "built in".to_owned()),
        ]
    };
    table("<<<<", &plugins.iter().map(row).collect::<Vec<_>>())
}

/// What a calculation takes and returns.
pub fn help(offer: &Offer) -> String {
    let described = |parameters: &[Parameter]| {
        let mut rows = Vec::new();
        parameters.iter().for_each(|parameter| describe(parameter, 0, &mut rows));
        table("<<<", &rows)
    };
    format!(
        "{}: {}\n\nInputs\n{}\nOutputs\n{}",
        offer.name,
        offer.help,
        described(&offer.inputs),
        described(&offer.outputs)
    )
}

fn describe(parameter: &Parameter, depth: usize, rows: &mut Vec<Vec<String>>) {
    let (mut item, mut holds) = (parameter, String::new());
    while let (ParameterKind::List, [inner]) = (item.kind(), item.fields.as_slice()) {
        (item, holds) = (inner, holds + "list of ");
    }
    holds += &match item.kind() {
        ParameterKind::Quantity if !item.display_unit.is_empty() => item.display_unit.clone(),
        ParameterKind::Quantity => "number".to_owned(),
        ParameterKind::Variant => "type".to_owned(),
        other => word(other.as_str_name(), "PARAMETER_KIND_"),
    };
    let unit = &item.display_unit;
    let quantity = |value: f64| format!("{} {unit}", figures(value, unit)).trim_end().to_owned();
    let default = |value: Value| value.as_f64().map_or_else(|| shown(&value, unit), quantity);
    let choices = item.fields.iter().map(|choice| choice.name.as_str()).collect::<Vec<_>>().join(", ");
    let notes = [
        Some(parameter.help.clone()),
        (item.kind() == ParameterKind::Choice).then(|| format!("one of {choices}")),
        parameter.required.then(|| "required".to_owned()),
        item.positive.then(|| "above zero".to_owned()),
        item.minimum.map(|least| format!("at least {}", quantity(least))),
        item.maximum.map(|most| format!("at most {}", quantity(most))),
        parameter.default_value.as_ref().map(|value| format!("default {}", default(value_json(value)))),
    ];
    rows.push(vec![
        format!("{}{}", "  ".repeat(depth), parameter.name),
        holds,
        notes.into_iter().flatten().collect::<Vec<_>>().join("; "),
    ]);
    if item.kind() != ParameterKind::Choice {
        item.fields.iter().for_each(|field| describe(field, depth + 1, rows));
    }
}
