//! Sheets, filled row by row.

use crate::Refusal;
use crate::tables::MOST_ROWS;
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use std::collections::HashMap;

pub enum Cell {
    Empty,
    Number(f64),
    Text(String),
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Number(number + 0.0)
    }
}

impl From<Option<f64>> for Cell {
    fn from(number: Option<f64>) -> Self {
        number.map_or(Self::Empty, Self::from)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

/// Cells by their headings.
pub type Cells = Vec<(String, Cell)>;

macro_rules! cells {
    ($($heading:expr => $value:expr),* $(,)?) => {
        Vec::from([$(($heading.to_string(), $crate::saf::write::book::Cell::from($value))),*])
    };
}
pub(super) use cells;

struct Table {
    name: &'static str,
    sheet: Worksheet,
    columns: HashMap<String, u16>,
    rows: u32,
}

/// The first error is kept for the end.
#[derive(Default)]
pub struct Book {
    tables: Vec<Table>,
    error: Option<String>,
}

impl Table {
    fn put(&mut self, row: u32, column: u16, cell: Cell) -> Result<(), XlsxError> {
        match cell {
            Cell::Empty => Ok(()),
            Cell::Number(number) => self.sheet.write_number(row, column, number).map(drop),
            Cell::Text(text) => self.sheet.write_string(row, column, text).map(drop),
        }
    }

    fn add(&mut self, cells: Cells) -> Result<(), XlsxError> {
        self.rows += 1;
        for (heading, cell) in cells {
            let next = u16::try_from(self.columns.len()).unwrap_or(u16::MAX);
            if !self.columns.contains_key(&heading) {
                self.sheet.write_string_with_format(0, next, &heading, &Format::new().set_bold())?;
                self.sheet.set_column_width(next, heading.len().max(10) as f64 + 2.0)?;
            }
            let column = *self.columns.entry(heading).or_insert(next);
            self.put(self.rows, column, cell)?;
        }
        Ok(())
    }
}

impl Book {
    fn change(&mut self, name: &'static str, change: impl FnOnce(&mut Table) -> Result<(), XlsxError>) {
        let place = self.tables.iter().position(|own| own.name == name).unwrap_or_else(|| {
            self.tables.push(Table { name, sheet: Worksheet::new(), columns: HashMap::new(), rows: 0 });
            self.tables.len() - 1
        });
        if let Err(error) = change(&mut self.tables[place]) {
            self.error.get_or_insert(format!("sheet `{name}`: {error}"));
        }
    }

    pub fn add(&mut self, sheet: &'static str, cells: Cells) {
        self.change(sheet, |table| table.add(cells));
    }

    /// A sheet whose headings run down its first column.
    pub fn add_list(&mut self, sheet: &'static str, cells: Cells) {
        self.change(sheet, |table| {
            (0..).zip(cells).try_for_each(|(row, own)| table.put(row, 0, own.0.into()).and(table.put(row, 1, own.1)))
        });
    }

    /// The rows that a sheet can still take.
    pub fn room(&self, sheet: &str) -> usize {
        MOST_ROWS.saturating_sub(self.tables.iter().find(|own| own.name == sheet).map_or(0, |own| own.rows)) as usize
    }

    pub fn finish(self) -> Result<Vec<u8>, Refusal> {
        let refusal =
            |why: String| Refusal::new(format!("the model does not fit a workbook: {why}"), "export it in parts");
        self.error.map_or(Ok(()), |why| Err(refusal(why)))?;
        let mut workbook = Workbook::new();
        for Table { name, mut sheet, .. } in self.tables {
            sheet.set_name(name).map_err(|error| refusal(error.to_string()))?;
            workbook.push_worksheet(sheet);
        }
        workbook.save_to_buffer().map_err(|error| refusal(error.to_string()))
    }
}
