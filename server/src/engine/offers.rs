//! What the plugins offer, and their calculations, as messages.

pub use super::diagnostics::input_diagnostic;

use dovela_input::values;
use dovela_kernel::Registry;
use dovela_model::{Diagnostics, units};
use dovela_plugin::abi::{TABLE_CALCULATIONS, TABLE_FOUNDATION_TYPES, TABLE_SECTION_TYPES};
use dovela_plugin::host::{LoadedFunction, LoadedPlugin};
use dovela_plugin::{Parameter, Value};
use dovela_proto::v1;

pub fn list(registry: &Registry) -> v1::ListPluginsResponse {
    let mut plugins: Vec<v1::Plugin> = registry.plugins.iter().map(plugin).collect();
    plugins.sort_by(|a, b| a.name.cmp(&b.name));
    let skipped = registry
        .skipped
        .iter()
        .map(|skipped| v1::SkippedLibrary { path: skipped.path.display().to_string(), reason: skipped.reason.clone() });
    v1::ListPluginsResponse { plugins, skipped: skipped.collect() }
}

/// Those behind a result.
pub fn versions(registry: &Registry) -> Vec<v1::PluginVersion> {
    let version = |own: &LoadedPlugin| v1::PluginVersion {
        name: own.name.clone(),
        version: own.version.clone(),
        hash: own.hash.clone(),
    };
    let mut versions: Vec<_> = registry.plugins.iter().map(version).collect();
    versions.sort_by(|a, b| a.name.cmp(&b.name));
    versions
}

fn plugin(plugin: &LoadedPlugin) -> v1::Plugin {
    let functions = |wanted: &'static str| {
        plugin.functions.iter().filter(move |(table, _)| *table == wanted).map(|(_, function)| function)
    };
    let element_types = plugin.element_types.iter().map(|kind| &kind.description);
    v1::Plugin {
        name: plugin.name.clone(),
        version: plugin.version.clone(),
        path: plugin.path.as_ref().map(|path| path.display().to_string()),
        hash: plugin.hash.clone(),
        help: plugin.help.clone(),
        calculations: functions(TABLE_CALCULATIONS).map(calculation).collect(),
        section_types: functions(TABLE_SECTION_TYPES).map(|f| offer(&f.name, &f.help, &f.inputs, &[])).collect(),
        foundation_types: functions(TABLE_FOUNDATION_TYPES).map(|f| offer(&f.name, &f.help, &f.inputs, &[])).collect(),
        design_codes: plugin
            .design_codes
            .iter()
            .map(|code| &code.standard)
            .map(|it| offer(&it.name, &it.title, &it.parameters, &[]))
            .collect(),
        section_models: plugin.section_models.iter().map(|it| offer(&it.name, &it.help, &it.parameters, &[])).collect(),
        element_types: element_types.map(|kind| offer(&kind.name, &kind.help, &kind.parameters, &[])).collect(),
    }
}

pub fn calculation(function: &LoadedFunction) -> v1::Offer {
    offer(&format!("{}.{}", function.plugin, function.name), &function.help, &function.inputs, &function.outputs)
}

fn offer(name: &str, help: &str, inputs: &[Parameter], outputs: &[Parameter]) -> v1::Offer {
    v1::Offer { name: name.to_owned(), help: help.to_owned(), inputs: parameters(inputs), outputs: parameters(outputs) }
}

fn parameters(list: &[Parameter]) -> Vec<v1::Parameter> {
    let one = |parameter: &Parameter| v1::Parameter {
        name: parameter.name.clone(),
        help: parameter.help.clone(),
        // The proto counts the same kinds from 1.
        kind: parameter.kind as i32 + 1,
        unit: units::si_unit(&parameter.unit),
        display_unit: parameter.unit.clone(),
        required: parameter.required,
        default_value: parameter.default.as_ref().map(values::to_proto),
        positive: parameter.positive,
        minimum: parameter.minimum,
        maximum: parameter.maximum,
        fields: parameters(&parameter.fields),
    };
    list.iter().map(one).collect()
}

/// The response lacks its diagnostics, which the caller may still have to place in a file.
pub fn calculate(
    registry: &Registry,
    function: &LoadedFunction,
    input: &Value,
    steps: bool,
    diagnostics: &mut Diagnostics,
) -> Option<v1::CalculateResponse> {
    let done = registry.calculate(function, input, diagnostics)?;
    let named = |(name, value): &(String, Value)| {
        let declared = dovela_model::parameters::declared_output(&function.outputs, name);
        let item = std::iter::successors(declared, |list| {
            list.fields.first().filter(|_| list.kind == dovela_plugin::Kind::List)
        })
        .last();
        let (unit, help) = (item.map_or("", |item| &item.unit), declared.map_or("", |output| &output.help));
        v1::NamedValue {
            name: name.clone(),
            value: Some(values::to_proto(value)),
            unit: units::si_unit(unit),
            display_unit: unit.to_owned(),
            help: help.to_owned(),
        }
    };
    Some(v1::CalculateResponse {
        values: done.values.entries().iter().map(named).collect(),
        steps: done.steps.items().iter().filter(|_| steps).map(step).collect(),
        diagnostics: Vec::new(),
        plots: done.plots.items().iter().map(plot).collect(),
        version: super::VERSION.to_owned(),
        plugins: versions(registry),
    })
}

pub fn step(step: &Value) -> v1::Step {
    let [symbol, formula, display_unit, clause] =
        ["symbol", "formula", "unit", "clause"].map(|key| step.optional_text(key).unwrap_or_default().to_owned());
    v1::Step {
        symbol,
        formula,
        value: step.optional_number("value").unwrap_or_default(),
        unit: units::si_unit(&display_unit),
        display_unit,
        clause,
    }
}

fn plot(plot: &Value) -> v1::Plot {
    let text = |record: &Value, key: &str| record.optional_text(key).unwrap_or_default().to_owned();
    let curve = |curve: &Value| v1::Curve { label: text(curve, "label"), x: curve.numbers("x"), y: curve.numbers("y") };
    let [title, x, x_display_unit, y, y_display_unit] =
        ["title", "x", "x_unit", "y", "y_unit"].map(|key| text(plot, key));
    v1::Plot { title, x, x_display_unit, y, y_display_unit, curves: plot.list("curves").iter().map(curve).collect() }
}
