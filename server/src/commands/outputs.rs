//! Writes a run's results wherever the flags say.

use super::{Stop, files, print, write_out};
use crate::cli::OutputFlags;
use dovela_exchange::tables;
use dovela_output::{JsonWriter, Run, csv, vtu};
use std::io;
use std::path::Path;

type Writer = fn(&Run, &Path) -> io::Result<()>;

/// Finds out what cannot be written now, and not after the work.
pub fn prepare(flags: &OutputFlags, input: Option<&Path>) -> Result<(), Stop> {
    each_directory(flags, |_, directory| std::fs::create_dir_all(directory)).map_err(Stop::BadInput)?;
    flags.xlsx.iter().try_for_each(|file| files::check_target("--xlsx", file, input))
}

pub fn write(flags: &OutputFlags, run: &Run) -> Result<(), Stop> {
    match flags.json {
        true => write_out(|out| JsonWriter::new(out).finish(run))?,
        false => print(&dovela_output::summary::summary(run))?,
    }
    each_directory(flags, |writer, directory| writer(run, directory)).map_err(Stop::Failed)?;
    flags.xlsx.iter().try_for_each(|file| {
        tables::write_workbook(run, file)
            .map_err(|error| Stop::Failed(format!("--xlsx: cannot write {}: {error}", file.display())))
    })
}

fn each_directory(flags: &OutputFlags, write: impl Fn(Writer, &Path) -> io::Result<()>) -> Result<(), String> {
    for (flag, directory, writer) in
        [("csv", &flags.csv, csv::write_tables as Writer), ("vtu", &flags.vtu, vtu::write_files)]
    {
        if let Some(directory) = directory {
            write(writer, directory)
                .map_err(|error| format!("--{flag}: cannot write into {}: {error}", directory.display()))?;
        }
    }
    Ok(())
}
