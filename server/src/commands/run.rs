//! `dovela run`.

use super::terminal::{Terminal, completed, passed};
use super::{Stop, print, read, report, runtime, write_out};
use crate::cli::RunArguments;
use crate::engine::{self, Request};
use crate::grpc;
use dovela_exchange::tables;
use dovela_kernel::Registry;
use dovela_output::{Run, csv, vtu};
use std::io;
use std::path::Path;

type Writer = fn(&Run, &Path) -> io::Result<()>;

pub fn run(arguments: &RunArguments, registry: impl FnOnce() -> Registry) -> Result<(), Stop> {
    let registry = std::cell::LazyCell::new(registry);
    let (codes, working) = (arguments.design.code.clone(), arguments.working.clone());
    let mut request = Request {
        import_options: Some(super::exchange::options(&arguments.import)?),
        codes,
        working,
        mesh: arguments.vtu.is_some(),
        ..super::request(&arguments.model, read(&arguments.model)?)?
    };
    let writers: [(_, _, Writer); 2] =
        [("csv", &arguments.csv, csv::write_tables), ("vtu", &arguments.vtu, vtu::write_files)];
    let write_each = |write: &dyn Fn(Writer, &Path) -> io::Result<()>| {
        writers.iter().filter_map(|(flag, directory, writer)| Some((flag, directory.as_ref()?, *writer))).try_for_each(
            |(flag, directory, writer)| {
                write(writer, directory)
                    .map_err(|error| format!("--{flag}: cannot write into {}: {error}", directory.display()))
            },
        )
    };
    // Found out now, and not after the work.
    write_each(&|_, directory| std::fs::create_dir_all(directory)).map_err(Stop::BadInput)?;
    arguments.xlsx.iter().try_for_each(|file| super::check_target("--xlsx", file, Some(&arguments.model)))?;
    report::check_file(&arguments.report, Some(&arguments.model))?;
    let pending = arguments.report.report.is_some().then(|| report::prepare(&mut request, &registry));
    let terminal = Terminal::new(&arguments.model);
    let ending = match &arguments.server {
        Some(url) => runtime()?.block_on(grpc::client::run(
            grpc::client::endpoint(url).map_err(Stop::BadInput)?,
            request,
            &terminal,
        )),
        None => Ok(engine::run(request, &registry, &terminal)),
    };

    // What was finished before a failure is kept.
    let mut run = terminal.finish();
    let reported = pending
        .filter(|_| ending.is_ok())
        .map(|own| own.write(&arguments.report, &arguments.model, &mut run, &registry));
    if !run.analyses.is_empty() && ending.is_ok() {
        match arguments.json {
            true => write_out(|out| dovela_output::write_json(&run, out))?,
            false => print(&dovela_output::summary::summary(&run))?,
        }
        write_each(&|writer, directory| writer(&run, directory)).map_err(Stop::Failed)?;
        if let Some(file) = &arguments.xlsx {
            tables::write_workbook(&run, file)
                .map_err(|error| Stop::Failed(format!("--xlsx: cannot write {}: {error}", file.display())))?;
        }
    }
    reported.transpose()?;
    completed(ending.map_err(Stop::Failed)?)?;
    if arguments.design.strict { passed(&run) } else { Ok(()) }
}
