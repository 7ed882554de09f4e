//! `--report`.

use super::{Stop, files};
use crate::cli::ReportFlags;
use crate::engine::{self, Loaded, Request, offers};
use dovela_input::values;
use dovela_kernel::{Ordinates, Registry};
use dovela_model::{Diagnostics, Model, Spectrum, SpectrumSource};
use dovela_output::Run;
use dovela_plugin::Value;
use dovela_plugin::host::LoadedFunction;
use dovela_proto::v1::{CalculateResponse, CheckResult, Curve, Plot};
use dovela_report::{Calculation, Language, Subject};
use std::collections::{BTreeSet, HashSet};
use std::f64::consts::FRAC_PI_2;
use std::path::Path;

/// Sections whose interaction is plotted.
const MOST_INTERACTIONS: usize = 24;

/// A report that has been asked for.
pub struct Pending {
    /// As the user gave it. `None` if it is not valid here, which the run will explain unless it is on a server.
    loaded: Option<Loaded>,
    wanted_mesh: bool,
}

/// Before the work: refuses a file that cannot be written, or that is the input.
pub fn check_file(flags: &ReportFlags, input: Option<&Path>) -> Result<(), Stop> {
    flags.report.iter().try_for_each(|file| files::check_target("--report", file, input))
}

/// Before the work: asks for all that a report needs.
pub fn prepare(request: &mut Request, registry: &Registry) -> Pending {
    let pending = Pending { loaded: engine::load(request.clone(), registry).value, wanted_mesh: request.mesh };
    request.mesh = true;
    if pending.loaded.as_ref().is_some_and(|loaded| loaded.model.design.is_some()) {
        request.working.push("*".to_owned());
    }
    pending
}

impl Pending {
    /// Then takes from the run what only the report wanted, so that the other outputs are as they are without one.
    pub fn write(self, flags: &ReportFlags, source: &Path, run: &mut Run, registry: &Registry) -> Result<(), Stop> {
        let Some(Loaded { message, model }) = &self.loaded else {
            let cause = "--report: the model needs a plugin that only the server has; load it here too";
            return if run.analyses.is_empty() { Ok(()) } else { Err(Stop::Failed(cause.to_owned())) };
        };
        let written = dovela_report::as_written(message);
        let subject = Subject {
            source: &source.file_name().unwrap_or_default().to_string_lossy(),
            model,
            written: &written,
            run,
            spectra: model
                .spectra
                .iter()
                .map(|own| spectrum(own, run, registry).ok_or_else(|| own.id.clone()))
                .collect(),
            interactions: interactions(model, &written["sections"], run, registry),
        };
        let saved = save(flags, &dovela_report::run_report(&subject, language(flags)));
        if !self.wanted_mesh && model.regions.iter().all(|region| region.source.is_none()) {
            run.mesh = Default::default();
        }
        forget_unwanted_working(model, run);
        saved
    }
}

pub fn write_calculation(
    flags: &ReportFlags,
    function: &LoadedFunction,
    given: &Value,
    response: &CalculateResponse,
    registry: &Registry,
) -> Result<(), Stop> {
    let understood =
        registry.bind(&function.inputs, given, dovela_model::Place::Root, &[], &mut Diagnostics::default());
    let calculation = Calculation {
        name: &format!("{}.{}", function.plugin, function.name),
        help: &function.help,
        inputs: &function.inputs,
        outputs: &function.outputs,
        given,
        understood: understood.as_ref().unwrap_or(given),
        response,
    };
    save(flags, &dovela_report::calculation_report(&calculation, language(flags)))
}

fn language(flags: &ReportFlags) -> Language {
    if flags.lang.as_deref() == Some("es") { Language::Spanish } else { Language::English }
}

fn save(flags: &ReportFlags, html: &str) -> Result<(), Stop> {
    flags.report.iter().try_for_each(|file| {
        std::fs::write(file, html)
            .map_err(|error| Stop::Failed(format!("--report: cannot write {}: {error}", file.display())))
    })
}

fn forget_unwanted_working(model: &Model, run: &mut Run) {
    fn wanted<'a>(ids: impl Iterator<Item = &'a String>, flags: &[bool]) -> HashSet<&'a String> {
        ids.zip(flags).filter(|(_, wanted)| **wanted).map(|(id, _)| id).collect()
    }
    let Some(asked) = &model.design else { return };
    let members = wanted(model.members.iter().map(|own| &own.id), &asked.working);
    let regions = wanted(model.regions.iter().map(|own| &own.id), &asked.working_of_regions);
    let foundations = wanted(model.foundations.iter().map(|own| &own.id), &asked.working_of_foundations);
    let forget = |checks: &mut [CheckResult]| checks.iter_mut().for_each(|check| check.steps = Vec::new());
    for design in &mut run.designs {
        design.members.iter_mut().filter(|own| !members.contains(&own.member)).for_each(|own| forget(&mut own.checks));
        design.surfaces.iter_mut().filter(|own| !regions.contains(&own.object)).for_each(|own| forget(&mut own.checks));
        let others = design.foundations.iter_mut().filter(|own| !foundations.contains(&own.foundation));
        others.for_each(|own| forget(&mut own.checks));
    }
}

/// The horizontal ordinates that the analyses use, to beyond the longest period.
fn spectrum(spectrum: &Spectrum, run: &Run, registry: &Registry) -> Option<Plot> {
    let longest = run.analyses.iter().flat_map(|own| own.by_mode(|mode| mode.period)).fold(3.0, f64::max).ceil();
    let periods: Vec<f64> = match &spectrum.source {
        SpectrumSource::Table { accelerations, .. } => accelerations.x.clone(),
        SpectrumSource::Code { .. } => (0..=600).map(|i| longest * f64::from(i) / 600.0).collect(),
    };
    let ordinates = Ordinates::of(spectrum, &periods, false, registry, &mut Diagnostics::default())?;
    let name = match spectrum.source {
        SpectrumSource::Table { .. } => "Horizontal acceleration",
        SpectrumSource::Code { is_elastic: true, .. } => "Horizontal acceleration, elastic",
        SpectrumSource::Code { .. } => "Horizontal acceleration, design",
    };
    let [x, x_display_unit, y, y_display_unit] = ["Period", "s", name, "m/s2"].map(String::from);
    let curve = Curve {
        label: format!("ξ = {} %", dovela_output::figures(100.0 * spectrum.damping, "")),
        x: periods,
        y: ordinates.accelerations,
    };
    Some(Plot { title: spectrum.id.clone(), x, x_display_unit, y, y_display_unit, curves: vec![curve] })
}

/// Of each reinforced or composite section, with each material that it is made of.
fn interactions(
    model: &Model,
    written: &serde_json::Value,
    run: &Run,
    registry: &Registry,
) -> Vec<Result<Plot, String>> {
    let used: BTreeSet<_> =
        model.members.iter().flat_map(|member| member.sections.iter().map(|&own| (own, member.material))).collect();
    let definition = |section: usize| &written[&model.section_ids[section]];
    let is_plotted =
        |&(own, _): &(usize, usize)| model.sections[own].is_composite() || definition(own).get("bars").is_some();
    let plot = |(count, (section, material)): (usize, (usize, usize))| {
        let demands = dovela_report::demands(model, run, section, material);
        let material = &model.material_records[material];
        let title = format!("{} · {}", model.section_ids[section], material.optional_text("name").unwrap_or_default());
        let found = (count < MOST_INTERACTIONS).then(|| interaction(definition(section), material, registry)).flatten();
        let Some(mut plot) = found else { return Err(title) };
        plot.curves.extend(demands);
        Ok(Plot { title, ..plot })
    };
    used.into_iter().filter(is_plotted).enumerate().map(plot).collect()
}

fn interaction(section: &serde_json::Value, material: &Value, registry: &Registry) -> Option<Plot> {
    let mut diagnostics = Diagnostics::default();
    let function = registry.calculation("sections.interaction", &mut diagnostics)?;
    let is_input = |key: &String| function.inputs.iter().any(|input| input.name == *key);
    let mut input = Value::Record(material.entries().iter().filter(|(key, _)| is_input(key)).cloned().collect());
    input.set("section", values::from_json(section.clone()));
    input.set("directions", [0.0, 1.0, 2.0, 3.0].into_iter().map(|turns| turns * FRAC_PI_2).collect::<Value>());
    let mut plot = offers::calculate(registry, function, &input, false, &mut diagnostics)?.plots.into_iter().next()?;
    // Curves that coincide, as in a symmetric section, share a label.
    let mut distinct: Vec<Curve> = Vec::new();
    for (curve, label) in plot.curves.into_iter().zip(["+My", "+Mz", "−My", "−Mz"]) {
        let near = 1e-3 * curve.x.iter().copied().fold(0.0, f64::max);
        let is_same =
            |other: &&mut Curve| other.y == curve.y && other.x.iter().zip(&curve.x).all(|(a, b)| (a - b).abs() <= near);
        match distinct.iter_mut().find(is_same) {
            Some(same) => same.label += &format!(" {label}"),
            None => distinct.push(Curve { label: label.to_owned(), ..curve }),
        }
    }
    plot.curves = distinct;
    Some(plot)
}
