//! The result tables as CSV files.

use crate::Run;
use crate::tables::{Rows, fill_tables};
use std::borrow::Cow;
use std::fs::File;
use std::io;
use std::path::Path;

/// Writes every table into a directory, empty ones too, so that none is left from another run.
pub fn write_tables(run: &Run, directory: &Path) -> io::Result<()> {
    std::fs::create_dir_all(directory)?;
    fill_tables(run, &|name, keys, values| {
        let mut writer = csv::Writer::from_path(directory.join(format!("{name}.csv")))?;
        writer.write_record(keys.iter().chain(values))?;
        Ok(Box::new(writer))
    })
}

/// Text that a spreadsheet will not run as a formula.
pub(crate) fn inert(text: &str) -> Cow<'_, str> {
    let runs = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if runs { format!("'{text}").into() } else { text.into() }
}

impl Rows for csv::Writer<File> {
    fn add(&mut self, keys: &[&str], values: &mut dyn Iterator<Item = Option<&f64>>) -> io::Result<()> {
        for key in keys {
            self.write_field(inert(key).as_bytes())?;
        }
        Ok(self.write_record(values.map(|value| value.map(|value| format!("{value:?}")).unwrap_or_default()))?)
    }

    fn flush(&mut self) -> io::Result<()> {
        csv::Writer::flush(self)
    }
}
