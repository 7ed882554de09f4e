//! The results as a workbook: a sheet for each of the CSV tables that has rows.

use dovela_output::Run;
use dovela_output::tables::{Rows, fill_tables, unit};
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use std::cell::RefCell;
use std::io;
use std::path::Path;

/// Excel's limit, less the headings.
pub(crate) const MOST_ROWS: u32 = 1_048_575;

/// Each with its place in the workbook.
type Finished = RefCell<Vec<((bool, usize), Worksheet)>>;

pub fn write_workbook(run: &Run, path: &Path) -> io::Result<()> {
    std::fs::write(path, workbook(run, MOST_ROWS)?)
}

fn workbook(run: &Run, most_rows: u32) -> io::Result<Vec<u8>> {
    let (finished, count) = (Finished::default(), std::cell::Cell::new(0));
    fill_tables(run, &|name, keys, values| {
        let headed = |column: &&str| match unit(name, column) {
            "" => column.to_string(),
            unit => format!("{column} [{unit}]"),
        };
        let headings = keys.iter().map(|key| key.to_string()).chain(values.iter().map(headed)).collect();
        // Any caveats and the verdicts come first.
        let place = (name != "caveats" && !name.starts_with("design"), count.replace(count.get() + 1));
        Ok(Box::new(Sheets {
            name: name.to_owned(),
            headings,
            place,
            most_rows,
            rows: 0,
            sheets: Vec::new(),
            finished: &finished,
        }))
    })?;
    let (mut workbook, mut sheets) = (Workbook::new(), finished.into_inner());
    sheets.sort_by_key(|own| own.0);
    sheets.into_iter().for_each(|own| workbook.push_worksheet(own.1));
    workbook.save_to_buffer().map_err(io::Error::other)
}

/// One table, which goes on in a further sheet when one is full.
struct Sheets<'a> {
    name: String,
    headings: Vec<String>,
    place: (bool, usize),
    most_rows: u32,
    /// In the last sheet.
    rows: u32,
    sheets: Vec<Worksheet>,
    finished: &'a Finished,
}

impl Sheets<'_> {
    fn start_sheet(&mut self) -> Result<(), XlsxError> {
        let (mut sheet, number) = (Worksheet::new(), self.sheets.len() + 1);
        sheet.set_name(if number == 1 { self.name.clone() } else { format!("{} {number}", self.name) })?;
        sheet.write_row_with_format(0, 0, &self.headings, &Format::new().set_bold())?.set_freeze_panes(1, 0)?;
        for (column, heading) in (0..).zip(&self.headings) {
            sheet.set_column_width(column, heading.len().max(11) as f64 + 2.0)?;
        }
        self.sheets.push(sheet);
        self.rows = 0;
        Ok(())
    }

    fn write(&mut self, keys: &[&str], values: &mut dyn Iterator<Item = Option<&f64>>) -> Result<(), XlsxError> {
        if self.sheets.is_empty() || self.rows == self.most_rows {
            self.start_sheet()?;
        }
        self.rows += 1;
        let last = self.sheets.len() - 1;
        let (sheet, row) = (&mut self.sheets[last], self.rows);
        for ((column, key), heading) in (0..).zip(keys).zip(&self.headings) {
            match key.parse::<u32>() {
                Ok(count) if heading == "mode" || heading == "step" => sheet.write_number(row, column, count),
                _ => sheet.write_string(row, column, *key),
            }?;
        }
        for (column, value) in (keys.len() as u16..).zip(values) {
            match value {
                Some(value) if value.is_finite() => sheet.write_number(row, column, *value).map(drop),
                Some(value) => sheet.write_string(row, column, value.to_string()).map(drop),
                None => Ok(()),
            }?;
        }
        Ok(())
    }
}

impl Rows for Sheets<'_> {
    fn add(&mut self, keys: &[&str], values: &mut dyn Iterator<Item = Option<&f64>>) -> io::Result<()> {
        self.write(keys, values).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.finished.borrow_mut().extend(self.sheets.drain(..).map(|sheet| (self.place, sheet)));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use calamine::{Reader, Xlsx};
    use dovela_proto::v1;

    #[test]
    fn a_full_sheet_goes_on_in_the_next() {
        let mut run = Run { completed: true, ..Run::default() };
        run.mesh.nodes = (0..5).map(|i| v1::Node { id: format!("n{i}"), position: vec![i.into(), 0.0, 0.0] }).collect();
        let mut file = Xlsx::new(io::Cursor::new(workbook(&run, 2).unwrap())).unwrap();
        assert_eq!(file.sheet_names(), ["nodes", "nodes 2", "nodes 3"]);
        let last = file.worksheet_range("nodes 3").unwrap();
        let cells: Vec<String> = last.used_cells().map(|cell| cell.2.to_string()).collect();
        assert_eq!(cells, ["node", "x [m]", "y [m]", "z [m]", "n4", "4", "0", "0"]);
    }
}
