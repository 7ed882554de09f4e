//! The loaded plugins, and calls to their functions with validated input.

mod discovery;

pub use discovery::{Library, SearchPath, Skipped};

use crate::error::{diagnose, plugin_fault};
use dovela_model::parameters::Binder;
use dovela_model::{Diagnostics, Model, Path, Place, Reason, Section, Step, spelling};
use dovela_plugin::abi::{
    DOVELA_OK, DOVELA_REFUSED, TABLE_CALCULATIONS, TABLE_CATALOGUES, TABLE_HOST, TABLE_SECTION_TYPES,
};
use dovela_plugin::host::{
    Answer, LoadedDesignCode, LoadedElementType, LoadedFunction, LoadedPlugin, LoadedSectionModel, Report, Services,
};
use dovela_plugin::{Problem, USUAL_SECTION_MODEL, Value};

/// Plugins in the order in which they were found. Where two offer one type name, the first is used.
#[derive(Default)]
pub struct Registry {
    pub plugins: Vec<LoadedPlugin>,
    pub skipped: Vec<Skipped>,
    /// Runs a model for a plugin. Only the program has one, since the kernel knows no file format.
    pub analyser: Option<Analyser>,
}

pub type Analyser = fn(&Registry, &Value, &mut Diagnostics) -> Option<Value>;

/// The outcome of a calculation.
pub struct Calculation {
    /// A record.
    pub values: Value,
    /// A list of records of `symbol`, `formula`, `value`, `unit` and `clause`.
    pub steps: Value,
    /// A list, as the header describes it.
    pub plots: Value,
}

impl Registry {
    pub fn functions(&self, table: &str) -> impl Iterator<Item = &LoadedFunction> + Clone {
        let all = self.plugins.iter().flat_map(|plugin| &plugin.functions);
        all.filter(move |(name, _)| *name == table).map(|(_, function)| function)
    }

    pub fn element_types(&self) -> impl Iterator<Item = &LoadedElementType> + Clone {
        self.plugins.iter().flat_map(|plugin| &plugin.element_types)
    }

    pub fn element_type(&self, name: &str) -> Option<&LoadedElementType> {
        self.element_types().find(|kind| kind.description.name.eq_ignore_ascii_case(name))
    }

    pub fn design_codes(&self) -> impl Iterator<Item = &LoadedDesignCode> + Clone {
        self.plugins.iter().flat_map(|plugin| &plugin.design_codes)
    }

    pub fn design_code(&self, name: &str) -> Option<&LoadedDesignCode> {
        self.design_codes().find(|code| code.standard.name.eq_ignore_ascii_case(name.trim()))
    }

    pub fn section_models(&self) -> impl Iterator<Item = &LoadedSectionModel> + Clone {
        self.plugins.iter().flat_map(|plugin| &plugin.section_models)
    }

    /// A section of several materials, transformed to one of a model's materials. Any other is returned as it is.
    pub fn transformed(&self, section: &Section, model: &Model, material: usize) -> Result<Section, Problem> {
        let record = &model.material_records[material];
        if !section.needs_transforming(record) {
            return Ok(section.clone());
        }
        let name = record.optional_text("section_model").unwrap_or(USUAL_SECTION_MODEL);
        let missing =
            || Problem::new("", format!("no loaded plugin has the section model `{name}`"), "see `dovela plugins`");
        let answer = self.section_model(name).ok_or_else(missing)?.transform(
            self,
            [&section.record, record],
            &model.materials[material],
        );
        match answer.reports.into_iter().find(|report| !report.warning) {
            None if answer.status == DOVELA_OK && is_finite(&answer.value) => Ok(section.transformed(&answer.value)),
            report => {
                Err(report
                    .map_or_else(|| Problem::new("", "its section model has failed", ""), |report| report.problem))
            }
        }
    }

    /// Finds `plugin.calculation`.
    pub fn calculation(&self, name: &str, diagnostics: &mut Diagnostics) -> Option<&LoadedFunction> {
        let names: Vec<String> =
            self.functions(TABLE_CALCULATIONS).map(|f| format!("{}.{}", f.plugin, f.name)).collect();
        match names.iter().position(|known| known.eq_ignore_ascii_case(name)) {
            Some(index) => self.functions(TABLE_CALCULATIONS).nth(index),
            None => {
                let help = spelling::suggest(name, names.iter().map(String::as_str));
                diagnostics.refuse(Reason::UnknownName, Place::Root, format!("there is no calculation `{name}`"), help)
            }
        }
    }

    pub fn calculate(
        &self,
        function: &LoadedFunction,
        input: &Value,
        diagnostics: &mut Diagnostics,
    ) -> Option<Calculation> {
        let (_, output) = self.apply(function, input, Place::Root, &[], diagnostics)?;
        let part = |key: &str| output.get(key).cloned().unwrap_or_default();
        let values = part("values");
        for (name, _) in values
            .entries()
            .iter()
            .filter(|own| dovela_model::parameters::declared_output(&function.outputs, &own.0).is_none())
        {
            let message = format!(
                "the plugin `{}` gave `{name}` without declaring it, so it is shown in SI with no unit",
                function.plugin
            );
            diagnostics.warn(Reason::Notice, Place::Root, message, "its author must list it among the outputs");
        }
        Some(Calculation { values, steps: part("steps"), plots: part("plots") })
    }

    /// The values of a calculation whose inputs lie in a model. `place` gives the table that holds each key.
    pub fn calculate_at(
        &self,
        name: &str,
        input: &Value,
        place: impl Fn(&str) -> Path,
        diagnostics: &mut Diagnostics,
    ) -> Option<Value> {
        let mut found = Diagnostics::default();
        let done = self.calculation(name, &mut found).and_then(|function| self.calculate(function, input, &mut found));
        for mut diagnostic in found.into_vec() {
            let key = if let Some(Step::Key(key)) = diagnostic.path.0.first() { key.as_str() } else { "" };
            diagnostic.path.0.splice(..0, place(key).0);
            diagnostics.push(diagnostic);
        }
        done.map(|done| done.values)
    }

    /// The record of a section given by its catalogue name, or by `type` and parameters.
    pub fn section(&self, input: &Value, place: Place, diagnostics: &mut Diagnostics) -> Option<Value> {
        let (definition, also_known): (_, &[&str]) = match input {
            Value::Text(name) => match self.look_up("section", name) {
                Ok(definition) => (definition, &["type", "name"]),
                Err(problem) => return diagnostics.refuse(Reason::UnknownName, place, problem.message, problem.help),
            },
            _ => (input.clone(), &["type"]),
        };
        let types = self.functions(TABLE_SECTION_TYPES);
        let suggest = |word: &str| spelling::suggest(word, types.clone().map(|function| function.name.as_str()));
        let Some(name) = definition.optional_text("type") else {
            return diagnostics.refuse(
                Reason::Missing,
                place,
                "a section needs a catalogue name or a `type`",
                suggest(""),
            );
        };
        let Some(function) = types.clone().find(|function| function.name.eq_ignore_ascii_case(name)) else {
            return diagnostics.refuse(
                Reason::UnknownName,
                place.key("type"),
                format!("there is no section type `{name}`"),
                suggest(name),
            );
        };
        let (mut record, properties) = self.apply(function, &definition, place, also_known, diagnostics)?;
        record.set("type", function.name.as_str());
        definition.get("name").into_iter().for_each(|name| record.set("name", name.clone()));
        properties.entries().iter().for_each(|(key, value)| record.set(key, value.clone()));
        Some(record)
    }

    /// The `type` and the parameters in a section's record, from which it can be made again.
    pub fn definition_of(&self, record: &Value) -> Value {
        let function = self.functions(TABLE_SECTION_TYPES).find(|own| record.optional_text("type") == Some(&own.name));
        let keys = function.iter().flat_map(|own| &own.inputs).map(|input| input.name.as_str()).chain(["type"]);
        Value::record(keys.filter_map(|key| Some((key, record.get(key)?.clone()))))
    }

    /// Asks each catalogue of a kind, "section", "material" or "family", until one knows the name.
    pub fn look_up(&self, kind: &str, name: &str) -> Result<Value, Problem> {
        let mut refusal = None;
        for catalogue in self.functions(TABLE_CATALOGUES).filter(|catalogue| catalogue.name == kind) {
            let answer = catalogue.call(self, &Value::record([("name", name)]));
            if answer.status == DOVELA_OK {
                return Ok(answer.value);
            }
            refusal = refusal.or(answer.reports.into_iter().next().map(|report| report.problem));
        }
        Err(refusal.unwrap_or_else(|| {
            Problem::new("", format!("no loaded plugin knows the {kind} `{name}`"), "see `dovela plugins`")
        }))
    }

    /// Validates a record against parameters, resolving any sections in it.
    pub fn bind(
        &self,
        parameters: &[dovela_plugin::Parameter],
        input: &Value,
        place: Place,
        also_known: &[&str],
        diagnostics: &mut Diagnostics,
    ) -> Option<Value> {
        let sections =
            &|input: &Value, place: Place, diagnostics: &mut Diagnostics| self.section(input, place, diagnostics);
        Binder { diagnostics, sections }.record(parameters, input, place, also_known)
    }

    fn function(&self, table: &str, name: &str, diagnostics: &mut Diagnostics) -> Option<&LoadedFunction> {
        if table == TABLE_CALCULATIONS {
            return self.calculation(name, diagnostics);
        }
        self.functions(table).find(|function| function.name == name).or_else(|| {
            diagnostics.refuse(
                Reason::UnknownName,
                Place::Root,
                format!("no loaded plugin has `{name}` in `{table}`"),
                "see `dovela plugins`",
            )
        })
    }

    /// The validated input, and the output.
    fn apply(
        &self,
        function: &LoadedFunction,
        input: &Value,
        place: Place,
        also_known: &[&str],
        diagnostics: &mut Diagnostics,
    ) -> Option<(Value, Value)> {
        let bound = self.bind(&function.inputs, input, place, also_known, diagnostics)?;
        let (answer, errors) = (function.call(self, &bound), diagnostics.error_count());
        diagnostics.extend(diagnose(&function.plugin, &answer, |_| place.into()));
        if !is_finite(&answer.value) {
            let cause =
                format!("`{}` gave a number that is not finite; check the sizes and units of its input", function.name);
            diagnostics.push(plugin_fault(&function.plugin, place.into(), &cause));
        }
        (diagnostics.error_count() == errors).then_some((bound, answer.value))
    }
}

fn is_finite(value: &Value) -> bool {
    value.as_number().is_none_or(f64::is_finite)
        && value.items().iter().all(is_finite)
        && value.entries().iter().all(|(_, v)| is_finite(v))
}

impl Services for Registry {
    fn section_model(&self, name: &str) -> Option<&LoadedSectionModel> {
        self.section_models().find(|model| model.name.eq_ignore_ascii_case(name))
    }

    fn call(&self, table: &str, name: &str, input: &Value) -> Answer {
        let mut diagnostics = Diagnostics::default();
        let output = match self.analyser.filter(|_| (table, name) == (TABLE_HOST, "analyse")) {
            Some(analyse) => analyse(self, input, &mut diagnostics),
            None => self
                .function(table, name, &mut diagnostics)
                .and_then(|function| self.apply(function, input, Place::Root, &[], &mut diagnostics))
                .map(|(_, output)| output),
        };
        let report = |found: &dovela_model::Diagnostic| Report {
            warning: !found.is_error(),
            ..Problem::new(found.path.to_string(), &found.message, &found.help).into()
        };
        Answer {
            status: if output.is_some() { DOVELA_OK } else { DOVELA_REFUSED },
            value: output.unwrap_or_default(),
            reports: diagnostics.iter().map(report).collect(),
        }
    }
}
