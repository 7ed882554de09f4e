//! `dovela import` and `dovela export`.

use super::terminal::{Terminal, completed};
use super::{Stop, files, print, print_json, show};
use crate::cli::{ExportArguments, ImportArguments, ImportFlags};
use crate::engine::{self, Request, import};
use dovela_exchange::{Format, Imported, Kind, Log, Subject};
use dovela_input::{Checked, writer};
use dovela_kernel::Registry;
use dovela_model::{Diagnostic, units};
use dovela_proto::v1::ImportOptions;
use std::path::Path;

pub fn import(arguments: &ImportArguments, registry: &Registry) -> Result<(), Stop> {
    let (document, source) = (files::read(&arguments.file)?, arguments.file.display());
    let format = Format::of(&document.name, &document.content).ok_or_else(|| {
        Stop::BadInput(format!("{source} is not IFC, SAF or DXF; end its name in .ifc, .xlsx or .dxf"))
    })?;
    let output = files::model_output(
        arguments.output.as_deref(),
        arguments.file.extension().map(|_| arguments.file.with_extension("toml")),
    )?;
    let Checked { value, diagnostics } = import::import(format, &document, &options(&arguments.import)?, registry);
    tell(&diagnostics, &arguments.file);
    let Imported { mut model, mut log } = value.ok_or(Stop::BadInput(String::new()))?;
    if log.entries.iter().all(|entry| entry.kind != Kind::Missing) {
        for found in dovela_input::check_model(&model, &[], registry).diagnostics {
            let kind = if found.is_error() { Kind::Missing } else { Kind::Doubtful };
            let help = if found.help.is_empty() { String::new() } else { format!("; {}", found.help) };
            log.add(kind, found.message + &help, &found.path.to_string());
        }
    }
    model.left_out = log.entries.iter().filter(|entry| entry.is_loss).map(ToString::to_string).collect();
    files::save(&output, writer::model_file(&model, &output.to_string_lossy(), &log.text()).as_bytes())?;
    let closing = match log.entries.iter().any(|entry| entry.kind == Kind::Missing) {
        true => "Add what is missing before you run",
        false => "The model is",
    };
    give_account(&log, arguments.json, closing, &output)
}

pub fn export(arguments: &ExportArguments, registry: &Registry) -> Result<(), Stop> {
    let target = arguments.output.display().to_string();
    let format = Format::of_name(&target)
        .filter(|_| [".ifc", ".xlsx", ".dxf"].iter().any(|end| target.to_lowercase().ends_with(end)));
    let format = format.ok_or_else(|| Stop::BadInput(format!("end {target} in .ifc, .xlsx or .dxf")))?;
    if arguments.no_results && format != Format::Saf {
        return Err(Stop::BadInput("--no-results: only SAF is written with results; remove it".to_owned()));
    }
    files::check_target("-o", &arguments.output, Some(&arguments.model))?;
    let request = Request {
        import_options: Some(options(&arguments.import)?),
        ..files::request(&arguments.model, files::read(&arguments.model)?)?
    };
    let (terminal, with_results) = (Terminal::new(&arguments.model), format == Format::Saf && !arguments.no_results);
    if with_results {
        completed(engine::run(request.clone(), registry, &terminal))?;
    }
    let (Checked { value, diagnostics }, run) = (engine::load(request, registry), terminal.finish());
    if !with_results {
        tell(&diagnostics, &arguments.model);
    }
    let (loaded, mut log) = (value.ok_or(Stop::BadInput(String::new()))?, Log::default());
    let subject =
        Subject { message: &loaded.message, model: &loaded.model, registry, run: with_results.then_some(&run) };
    let content = format.export(&subject, &mut log).map_err(|refusal| {
        tell(&[import::refused(refusal)], &arguments.model);
        Stop::BadInput(String::new())
    })?;
    files::save(&arguments.output, &content)?;
    give_account(&log, arguments.json, "Written to", &arguments.output)
}

pub fn options(flags: &ImportFlags) -> Result<ImportOptions, Stop> {
    let length = |text: &String| {
        units::parse_quantity(text, "mm")
            .map(|own| own.value)
            .map_err(|error| Stop::BadInput(format!("--tolerance: {}; {}", error.message, error.help)))
    };
    Ok(ImportOptions {
        length_unit: flags.length_unit.clone().unwrap_or_default(),
        tolerance: flags.tolerance.as_ref().map(length).transpose()?,
        mapping: flags.mapping.as_deref().map(files::read).transpose()?,
    })
}

fn tell(found: &[Diagnostic], source: &Path) {
    show(&found.iter().map(engine::diagnostic).collect::<Vec<_>>(), &source.display().to_string());
}

fn give_account(log: &Log, json: bool, closing: &str, output: &Path) -> Result<(), Stop> {
    if !json {
        return print(&format!("{}{closing} {}\n", log.text(), output.display()));
    }
    let mut account = log.json();
    account["output"] = output.display().to_string().into();
    print_json(&account)
}
