//! The cells of a workbook, read within limits.

use crate::Refusal;
use calamine::{DataRef, Reader, Xlsx};
use std::cell::{Cell, OnceCell};
use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

const MOST_UNPACKED: u64 = 512 << 20;
/// Shared texts and styles are held whole, unlike the sheets.
const MOST_HELD: u64 = 64 << 20;
/// Sheets pack to about a tenth of their size, and bombs to a thousandth.
const MOST_PACKING: u64 = 100;
const ALWAYS_UNPACKED: u64 = 8 << 20;
const MOST_PARTS: usize = 2000;
/// SAF has under fifty.
const MOST_SHEETS: usize = 100;
/// Cells can share one long text, so their total is limited apart from the file's.
const MOST_TEXT: usize = 512 << 20;
const MOST_TEXT_PER_BYTE: usize = 1000;
const BYTES_PER_CELL: usize = 48;
/// Excel's own limit, at four bytes a character.
const LONGEST_CELL: usize = 4 * 32_767;

pub struct Workbook {
    pub sheets: Vec<Sheet>,
}

pub struct Sheet {
    pub name: String,
    pub columns: HashMap<String, Column>,
    /// Those below the headings that are not empty.
    pub lines: Vec<Line>,
    pub is_read: Cell<bool>,
}

pub struct Column {
    pub index: u32,
    pub heading: String,
    /// From its unit to SI.
    pub factor: OnceCell<f64>,
}

pub struct Line {
    /// From 1, as a spreadsheet shows it.
    pub number: u32,
    /// By column, in order. A number is held as digits that give it back exactly.
    pub cells: Vec<(u32, String)>,
}

/// A name without its unit, its punctuation and its letter case.
pub fn key(name: &str) -> String {
    let letters = name.chars().take_while(|own| *own != '[').filter(|own| own.is_alphanumeric());
    letters
        .flat_map(char::to_lowercase)
        .collect::<String>()
        .replace("behavior", "behaviour")
        .replace("center", "centre")
}

fn damaged(cause: impl Display) -> Refusal {
    Refusal::new(
        format!("this is not a whole .xlsx workbook: {cause}"),
        "save or export it again as .xlsx, with no password",
    )
}

fn too_large() -> Refusal {
    Refusal::new("the workbook unpacks to far more than a model needs", "export it again, without results")
}

impl Workbook {
    pub fn open(content: &[u8]) -> Result<Self, Refusal> {
        check_packing(content)?;
        let mut file = Xlsx::new(Cursor::new(content)).map_err(damaged)?;
        let mut room = MOST_TEXT.min(content.len().saturating_mul(MOST_TEXT_PER_BYTE));
        let mut sheets: Vec<Sheet> = Vec::new();
        let listed = file.sheets_metadata().iter().filter(|own| own.typ == calamine::SheetType::WorkSheet);
        let names: Vec<String> = listed.map(|own| own.name.clone()).collect();
        if names.len() > MOST_SHEETS {
            return Err(Refusal::new("the workbook has over 100 sheets", "remove those that are not SAF"));
        }
        for name in names {
            if sheets.iter().any(|own| key(&own.name) == key(&name)) {
                return Err(Refusal::new(format!("two sheets are called `{name}`"), "keep one of them"));
            }
            let lines = read_lines(&mut file, &name, &mut room)?;
            sheets.push(Sheet::new(name, lines)?);
        }
        Ok(Self { sheets })
    }

    /// It counts as read from then on.
    pub fn sheet(&self, name: &str) -> Option<&Sheet> {
        self.sheets.iter().find(|own| key(&own.name) == key(name)).inspect(|own| own.is_read.set(true))
    }
}

/// Unpacks every part, since a declared size may be untrue.
fn check_packing(content: &[u8]) -> Result<(), Refusal> {
    let mut archive = zip::ZipArchive::new(Cursor::new(content)).map_err(damaged)?;
    let mut room = MOST_UNPACKED.min(ALWAYS_UNPACKED + MOST_PACKING * content.len() as u64);
    if archive.len() > MOST_PARTS {
        return Err(too_large());
    }
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let is_sheet = part.name().is_ok_and(|name| name.contains("worksheets/"));
        let most = if is_sheet { room } else { room.min(MOST_HELD) };
        most.checked_sub(part.size()).ok_or_else(too_large)?;
        let size = io::copy(&mut part.take(most + 1), &mut io::sink()).map_err(damaged)?;
        most.checked_sub(size).ok_or_else(too_large)?;
        room -= size;
    }
    Ok(())
}

/// Cell by cell, so that neither the declared dimensions nor a far cell take memory.
fn read_lines(file: &mut Xlsx<Cursor<&[u8]>>, name: &str, room: &mut usize) -> Result<Vec<Line>, Refusal> {
    let in_sheet = |error| damaged(format!("sheet `{name}`: {error}"));
    let mut reader = file.worksheet_cells_reader(name).map_err(in_sheet)?;
    let (mut lines, is_result) = (Vec::<Line>::new(), key(name).starts_with("result"));
    while let Some(cell) = reader.next_cell().map_err(in_sheet)? {
        let text = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(number) => number.to_string(),
            DataRef::Float(number) if number.abs() < 1e15 && number.fract() == 0.0 => number.to_string(),
            DataRef::Float(number) => format!("{number:?}"),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.trim().to_owned(),
            DataRef::SharedString(text) => text.trim().to_owned(),
            DataRef::Bool(flag) => flag.to_string(),
            DataRef::DateTime(_) => "a date".to_owned(),
            DataRef::Error(error) => error.to_string(),
        };
        let left = room.checked_sub(text.len() + BYTES_PER_CELL).filter(|_| text.len() <= LONGEST_CELL);
        *room = left.ok_or_else(too_large)?;
        let (row, column) = cell.get_position();
        let number = row.saturating_add(1);
        match lines.last_mut() {
            _ if text.is_empty() => {}
            Some(line) if line.number == number => line.cells.push((column, text)),
            // It is enough to know that there are results.
            Some(line) if is_result && line.number > 1 => break,
            _ => lines.push(Line { number, cells: vec![(column, text)] }),
        }
    }
    lines.iter_mut().for_each(|line| line.cells.sort_by_key(|cell| cell.0));
    Ok(lines)
}

impl Sheet {
    fn new(name: String, mut lines: Vec<Line>) -> Result<Self, Refusal> {
        let mut columns = HashMap::new();
        if !["model", "project"].contains(&key(&name).as_str()) && !lines.is_empty() {
            // A title may stand above the headings.
            let first = lines.iter().take(10).position(|line| line.cells.iter().any(|cell| key(&cell.1) == "name"));
            let headings = lines.drain(..=first.unwrap_or(0)).next_back().map(|line| line.cells).unwrap_or_default();
            let is_table = first.is_some() && ["structural", "rel"].iter().any(|start| key(&name).starts_with(start));
            for (index, heading) in headings {
                let twin = columns.insert(key(&heading), Column { index, heading, factor: OnceCell::new() });
                if let Some(twin) = twin.filter(|twin| is_table && !key(&twin.heading).is_empty()) {
                    let message = format!("sheet `{name}` has two columns called `{}`", twin.heading);
                    return Err(Refusal::new(message, "keep one of them"));
                }
            }
        }
        Ok(Self { name, columns, lines, is_read: Cell::new(false) })
    }
}
