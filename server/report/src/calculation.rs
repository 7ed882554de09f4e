//! The report of one calculation.

use crate::Language;
use crate::html::{Cell, Page, quantity, unit_text};
use dovela_input::values;
use dovela_output::{figures, value_json};
use dovela_plugin::{Kind, Parameter, Value};
use dovela_proto::v1::{CalculateResponse, Plot};

pub struct Calculation<'a> {
    pub name: &'a str,
    pub help: &'a str,
    pub inputs: &'a [Parameter],
    pub outputs: &'a [Parameter],
    /// As the user wrote it.
    pub given: &'a Value,
    /// As the plugin received it: in SI, and with its defaults.
    pub understood: &'a Value,
    /// With its working and its warnings.
    pub response: &'a CalculateResponse,
}

pub fn calculation_report(calculation: &Calculation, language: Language) -> String {
    let Calculation { name, help, inputs, outputs, given, understood, response } = calculation;
    let mut page = Page::new(language);
    let results = Value::record(
        response
            .values
            .iter()
            .filter_map(|own| Some((own.name.clone(), values::from_json(value_json(own.value.as_ref()?))))),
    );
    if let Some(utilisation) = results.optional_number("utilisation") {
        let (tone, verdict) = if utilisation <= 1.0 { ("plain", "Utilisation") } else { ("fails", "Fails") };
        page.banner(tone, language.say(verdict), &dovela_output::ratio(utilisation));
    }
    let gaps = match results.get("not_checked") {
        Some(Value::List(items)) => &items[..],
        other => other.map_or(&[][..], std::slice::from_ref),
    };
    if !gaps.is_empty() {
        let verdict = language.fill("Matters that it does not check: {}.", &[&gaps.len()]);
        page.banner("unchecked", &verdict, language.say("See the assumptions and limits."));
    }
    if !response.diagnostics.is_empty() {
        page.banner("unchecked", &language.fill("Warnings: {}.", &[&response.diagnostics.len()]), "");
    }

    page.chapter("inputs", "Inputs");
    let input = |parameter: &Parameter| {
        let written = given.get(&parameter.name);
        // A section is understood as all of its properties.
        let value = written.filter(|_| parameter.kind == Kind::Section).or(understood.get(&parameter.name))?;
        let origin = if written.is_some() { String::new() } else { format!(" ({})", language.say("by default")) };
        let value = shown(value, Some(parameter)) + &origin;
        Some(vec![(&parameter.name).into(), value.into(), (&parameter.help).into()])
    };
    page.table("Name|*Value|Meaning", inputs.iter().filter_map(input));

    page.chapter("results", "Results");
    let result = |(name, value): &(String, Value)| -> Vec<Cell> {
        let declared = dovela_model::parameters::declared_output(outputs, name);
        let text = match value.as_number().filter(|_| name.starts_with("utilisation")) {
            Some(utilisation) => dovela_output::ratio(utilisation),
            None => shown(value, declared),
        };
        vec![name.into(), text.into(), declared.map_or("", |own| &own.help).into()]
    };
    page.table("Name|*Value|Meaning", results.entries().iter().filter(|(name, _)| name != "not_checked").map(result));
    let plots: Vec<Plot> =
        response.plots.iter().map(|plot| Plot { title: language.term(&plot.title), ..plot.clone() }).collect();
    page.plots(&plots);

    page.chapter("limits", "Assumptions and limits");
    if !gaps.is_empty() {
        page.heading("Not checked", &[]);
        page.list(gaps.iter().map(|gap| language.notice(&shown(gap, None))));
    }
    page.heading("Warnings", &[]);
    page.diagnostics(&response.diagnostics);
    if !response.steps.is_empty() {
        page.chapter("working", "Working");
        page.working(&response.steps);
    }
    page.finish("Calculation sheet", name, help, (&response.version, &response.plugins))
}

fn shown(value: &Value, parameter: Option<&Parameter>) -> String {
    let fields = parameter.map_or(&[][..], |own| &own.fields);
    match value {
        Value::Null => "–".to_owned(),
        Value::Boolean(flag) => flag.to_string(),
        Value::Text(text) => text.clone(),
        Value::Number(number) => quantity(*number, parameter.map_or("", |own| &own.unit)),
        Value::List(items) if !items.is_empty() && items.iter().all(|item| item.as_number().is_some()) => {
            let unit = fields.first().map_or("", |own| &own.unit);
            let numbers: Vec<_> = items.iter().filter_map(Value::as_number).map(|own| figures(own, unit)).collect();
            format!("[{}] {}", numbers.join(", "), unit_text(unit))
        }
        Value::List(items) => {
            format!("[{}]", items.iter().map(|item| shown(item, fields.first())).collect::<Vec<_>>().join(", "))
        }
        Value::Record(entries) => {
            let is_variant = parameter.is_some_and(|own| own.kind == Kind::Variant);
            let variant = fields.iter().find(|own| is_variant && value.optional_text("type") == Some(&own.name));
            let fields = variant.map_or(fields, |own| &own.fields);
            let entry = |(key, own): &(String, Value)| {
                format!("{key} = {}", shown(own, fields.iter().find(|field| field.name == *key)))
            };
            format!("{{{}}}", entries.iter().map(entry).collect::<Vec<_>>().join(", "))
        }
    }
}
