//! `dovela calc`.

use super::{Stop, files, print, print_json, report, show};
use crate::cli::{CalcArguments, Cli};
use crate::engine::offers;
use clap::CommandFactory;
use dovela_input::Checked;
use dovela_kernel::Registry;
use dovela_model::{Diagnostics, Reason, limits};
use dovela_output::{calculation, plot};
use dovela_plugin::Value;
use dovela_proto::v1::CalculateResponse;
use std::path::PathBuf;

pub fn calc(arguments: &CalcArguments, registry: &Registry) -> Result<(), Stop> {
    let Some(name) = &arguments.name else { return list(arguments, registry) };
    let mut found = Diagnostics::default();
    let Some(function) = registry.calculation(name, &mut found) else {
        show(&found.iter().map(offers::input_diagnostic).collect::<Vec<_>>(), "");
        return Err(Stop::BadInput(String::new()));
    };
    if arguments.help {
        return print(&calculation::help(&offers::calculation(function)));
    }

    let format = |path: &PathBuf| {
        plot::Format::of(path)
            .ok_or_else(|| Stop::BadInput(format!("--plot: end {} in .svg, .csv or .dxf", path.display())))
    };
    let formats: Vec<plot::Format> = arguments.plot.iter().map(format).collect::<Result<_, _>>()?;
    let assignments: Vec<_> = arguments.inputs.iter().map(|text| assignment(text)).collect::<Result<_, _>>()?;
    if let Some((_, (key, _))) =
        assignments.iter().enumerate().find(|(i, (key, _))| assignments[..*i].iter().any(|(other, _)| other == key))
    {
        return Err(Stop::BadInput(format!("`{}` is given twice; give it once", key.join("."))));
    }
    report::check_file(&arguments.report, arguments.input.as_deref())?;
    let mut given = Value::Null;
    let calculate = |mut input: Value, diagnostics: &mut Diagnostics| {
        assignments.into_iter().for_each(|(keys, value)| assign(&mut input, &keys, value));
        given = input;
        offers::calculate(registry, function, &given, true, diagnostics)
    };
    let Checked { value, diagnostics } = match &arguments.input {
        Some(path) => files::read(path).map(|file| dovela_input::with_data(&file.name, &file.content, calculate))?,
        None => Checked { value: calculate(Value::Record(Vec::new()), &mut found), diagnostics: found.into_vec() },
    };
    let plugin_failed = diagnostics.iter().any(|found| found.reason == Reason::Plugin);
    let diagnostics: Vec<_> = diagnostics.iter().map(offers::input_diagnostic).collect();
    show(&diagnostics, &arguments.input.as_ref().map(|path| path.display().to_string()).unwrap_or_default());
    for ((path, format), response) in
        arguments.plot.iter().zip(formats).zip(std::iter::repeat(&value).map_while(Option::as_ref))
    {
        if response.plots.is_empty() {
            return Err(Stop::BadInput(format!("--plot: `{name}` draws no curves with this input")));
        }
        std::fs::write(path, format.draw(&response.plots))
            .map_err(|error| Stop::Failed(format!("--plot: cannot write {}: {error}", path.display())))?;
    }
    let response = value.map(|response| CalculateResponse { diagnostics, ..response });
    if let Some(response) = response.as_ref().filter(|_| arguments.report.report.is_some()) {
        report::write_calculation(&arguments.report, function, &given, response, registry)?;
    }
    match response {
        Some(response) if arguments.json => print_json(&calculation::json(&response)),
        Some(response) if arguments.steps => print(&calculation::text(&response)),
        Some(response) => print(&calculation::text(&CalculateResponse { steps: Vec::new(), ..response })),
        None if plugin_failed => Err(Stop::Failed(String::new())),
        None => Err(Stop::BadInput(String::new())),
    }
}

fn list(arguments: &CalcArguments, registry: &Registry) -> Result<(), Stop> {
    let plugins = offers::list(registry).plugins;
    if arguments.input.is_some() {
        return Err(Stop::BadInput("--input needs the name of a calculation; `dovela calc` lists them".to_owned()));
    }
    if arguments.report.report.is_some() {
        return Err(Stop::BadInput("--report needs the name of a calculation; `dovela calc` lists them".to_owned()));
    }
    if arguments.json {
        let described = dovela_output::plugins_json(&plugins);
        let calculations =
            described.as_array().into_iter().flatten().filter_map(|plugin| plugin["calculations"].as_array());
        return print_json(&calculations.flatten().cloned().collect());
    }
    let mut command = Cli::command();
    command.build();
    let usage = command
        .find_subcommand_mut("calc")
        .filter(|_| arguments.help)
        .map(|calc| format!("{}\nCalculations:\n", calc.render_help()));
    print(&(usage.unwrap_or_default() + &calculation::list(&plugins)))
}

/// `a.b=value`. A value in brackets or braces is a list or a table, written as in TOML, JSON or YAML.
fn assignment(text: &str) -> Result<(Vec<&str>, Value), Stop> {
    let refuse = |cause: &str| Stop::BadInput(format!("{text:?}: {cause}"));
    let (key, value) =
        text.split_once('=').ok_or_else(|| refuse("write an input as KEY=VALUE, in quotes if it has spaces"))?;
    let (keys, value): (Vec<&str>, _) = (key.trim().split('.').collect(), value.trim());
    if keys.len() > limits::NESTING {
        return Err(refuse("the key is nested too deeply"));
    }
    if !value.starts_with(['[', '{']) {
        return Ok((keys, value.into()));
    }
    let parse =
        |name: &str, text: String| dovela_input::with_data(name, text.as_bytes(), |data, _| data.get("value").cloned());
    let as_toml = parse(".toml", format!("value = {value}"));
    let parsed =
        as_toml.value.or_else(|| parse(".yaml", format!("value: {value}")).value.filter(|_| !value.contains('=')));
    Ok((keys, parsed.ok_or_else(|| refuse(as_toml.diagnostics.first().map_or("", |flaw| &flaw.message)))?))
}

fn assign(record: &mut Value, keys: &[&str], value: Value) {
    let Some((key, rest)) = keys.split_first() else { return *record = value };
    let mut inner = record.get(key).cloned().unwrap_or_default();
    assign(&mut inner, rest, value);
    record.set(key, inner);
}
