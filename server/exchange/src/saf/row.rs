//! One row of a sheet, as words and as numbers in SI.

use super::workbook::{Column, Line, Sheet, key};
use crate::Refusal;
use dovela_model::spelling::printable;
use dovela_model::{Vector, units};

/// No quantity of a structure comes near it, and products of a few stay finite.
const GREATEST: f64 = 1e15;

/// Why a row is not read.
pub enum Fault {
    /// The file is wrong.
    Refused(Refusal),
    /// The model cannot hold it.
    Skipped(&'static str),
}

pub type Found<T> = Result<T, Fault>;

/// The metric and the imperial unit of a kind of column.
#[derive(Clone, Copy, PartialEq)]
pub struct Unit(&'static str, &'static str);

impl Unit {
    pub const LENGTH: Self = Self("m", "ft");
    pub const SIZE: Self = Self("mm", "in");
    pub const AREA: Self = Self("m2", "ft2");
    pub const SECTION_MODULUS: Self = Self("m3", "ft3");
    pub const INERTIA: Self = Self("m4", "ft4");
    pub const WARPING: Self = Self("m6", "ft6");
    pub const ANGLE: Self = Self("deg", "deg");
    pub const SMALL_ANGLE: Self = Self("mrad", "deg");
    pub const DENSITY: Self = Self("kg/m3", "lb/ft3");
    pub const MODULUS: Self = Self("MPa", "ksi");
    pub const EXPANSION: Self = Self("1/K", "1/°F");
    pub const TEMPERATURE: Self = Self("K", "°F");
    pub const FORCE: Self = Self("kN", "kip");
    pub const MOMENT: Self = Self("kNm", "kipft");
    pub const LINE_FORCE: Self = Self("kN/m", "kip/ft");
    pub const LINE_MOMENT: Self = Self("kNm/m", "kipft/ft");
    pub const PRESSURE: Self = Self("kN/m2", "kip/ft2");
    pub const SUBGRADE: Self = Self("MN/m3", "kip/ft3");
    pub const SPRINGS: [Self; 2] = [Self("MN/m", "kip/ft"), Self("MNm/rad", "kipft/deg")];
    pub const LINE_SPRINGS: [Self; 2] = [Self("MN/m2", "kip/ft2"), Self("MNm/rad/m", "kipft/deg/ft")];

    fn factor(self, written: &str) -> Option<f64> {
        match (self, written.to_uppercase().replace(['°', 'º', ' '], "").as_str()) {
            (Self::TEMPERATURE, "K" | "C") | (Self::EXPANSION, "1/K" | "1/C") => Some(1.0),
            (Self::TEMPERATURE, "F") => Some(1.0 / 1.8),
            (Self::EXPANSION, "1/F") => Some(1.8),
            _ => {
                let written = if written.eq_ignore_ascii_case(self.0) { self.0 } else { written };
                let written = if written.eq_ignore_ascii_case(self.1) { self.1 } else { written };
                let written = written.replace("kipft", "kip*ft").replace("inch", "in");
                units::parse_quantity(&format!("1 {written}"), self.0).ok().map(|own| own.value)
            }
        }
    }
}

/// The units of columns whose headings have none.
#[derive(Clone, Copy, Default)]
pub struct System {
    pub is_imperial: bool,
    /// The user's, which overrides the headings too.
    pub length: Option<f64>,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub sheet: &'a Sheet,
    pub line: &'a Line,
    pub system: System,
}

impl<'a> Row<'a> {
    fn column(&self, column: &str) -> Option<&'a Column> {
        self.sheet.columns.get(&key(column))
    }

    pub fn has_column(&self, column: &str) -> bool {
        self.column(column).is_some()
    }

    /// Empty if the cell or the column is not there.
    pub fn text(&self, column: &str) -> &'a str {
        let cells = &self.line.cells;
        let place = self.column(column).and_then(|own| cells.binary_search_by_key(&own.index, |cell| cell.0).ok());
        place.map_or("", |place| &cells[place].1)
    }

    pub fn name(&self) -> &'a str {
        self.text("Name")
    }

    /// The first of several columns that is filled in, or else the first.
    pub fn filled<'c>(&self, columns: &[&'c str]) -> &'c str {
        columns.iter().find(|own| !self.text(own).is_empty()).unwrap_or(&columns[0])
    }

    pub fn word(&self, column: &str) -> String {
        key(self.text(column))
    }

    pub fn list(&self, column: &str) -> Vec<&'a str> {
        self.text(column).split(';').map(str::trim).filter(|own| !own.is_empty()).collect()
    }

    pub fn wrong(&self, column: &str, problem: &str, help: &str) -> Fault {
        let (text, heading) = (self.text(column), self.column(column).map_or(column, |own| &own.heading));
        let what = match (self.has_column(column), text) {
            (false, _) => "the column is missing".to_owned(),
            (_, "") => "the cell is empty".to_owned(),
            _ => format!("`{}` {problem}", printable(text, 60)),
        };
        let (sheet, row, heading) = (&self.sheet.name, self.line.number, printable(heading, 60));
        Fault::Refused(Refusal::new(format!("sheet `{sheet}`, row {row}, column `{heading}`: {what}"), help))
    }

    /// The place of the cell's word among the options.
    pub fn choice(&self, column: &str, options: &[&str]) -> Found<usize> {
        let word = self.word(column);
        let unknown = || self.wrong(column, "is not known", &format!("write one of: {}", options.join(", ")));
        options.iter().position(|own| key(own) == word).ok_or_else(unknown)
    }

    /// An empty cell is the first option.
    pub fn option(&self, column: &str, options: &[&str]) -> Found<usize> {
        if self.text(column).is_empty() { Ok(0) } else { self.choice(column, options) }
    }

    pub fn is_local(&self) -> Found<bool> {
        Ok(self.option("Coordinate system", &["Global", "Local"])? == 1)
    }

    /// A number in a cell, or in a part of it.
    pub fn parse(&self, column: &str, text: &str) -> Found<f64> {
        let text = text.trim().replace('−', "-");
        if let Some((whole, decimals)) = text.trim_start_matches(['-', '+']).split_once(',')
            && (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && decimals.len() == 3
            && decimals.bytes().all(|own| own.is_ascii_digit())
        {
            return Err(self.wrong(
                column,
                "is ambiguous",
                "write it with a decimal point, and no thousands separator",
            ));
        }
        match text.replace(',', ".").parse::<f64>() {
            Ok(number) if number.abs() <= GREATEST => Ok(number),
            Ok(_) => Err(self.wrong(column, "is out of range", "write a number no greater than 1e15")),
            Err(_) => Err(self.wrong(column, "is not a number", "write a number, with no unit")),
        }
    }

    pub fn ratio(&self, column: &str) -> Found<Option<f64>> {
        Some(self.text(column)).filter(|text| !text.is_empty()).map(|text| self.parse(column, text)).transpose()
    }

    /// From the column's unit to SI.
    pub fn factor(&self, column: &str, unit: Unit) -> Found<f64> {
        let own = self.column(column);
        let known =
            self.system.length.filter(|_| unit == Unit::LENGTH).or(own.and_then(|own| own.factor.get().copied()));
        if let Some(factor) = known {
            return Ok(factor);
        }
        let declared = own.and_then(|own| own.heading.split_once('[')?.1.split_once(']')).map(|own| own.0.trim());
        let usual = if self.system.is_imperial { unit.1 } else { unit.0 };
        let help = || format!("head the column with [{usual}], or another unit of that kind");
        let factor = unit.factor(declared.unwrap_or(usual));
        let factor = factor.ok_or_else(|| self.wrong(column, "is in a unit that does not fit", &help()))?;
        Ok(own.map_or(factor, |own| *own.factor.get_or_init(|| factor)))
    }

    pub fn optional(&self, column: &str, unit: Unit) -> Found<Option<f64>> {
        self.ratio(column)?.map(|number| Ok(number * self.factor(column, unit)?)).transpose()
    }

    pub fn or_zero(&self, column: &str, unit: Unit) -> Found<f64> {
        Ok(self.optional(column, unit)?.unwrap_or(0.0))
    }

    pub fn number(&self, column: &str, unit: Unit) -> Found<f64> {
        Ok(self.parse(column, self.text(column))? * self.factor(column, unit)?)
    }

    /// From a list such as `250; 200` or `(0; 0; -3)`.
    pub fn numbers(&self, column: &str, unit: Unit) -> Found<Vec<f64>> {
        let (text, factor) = (self.text(column).trim_matches(['(', ')', ';']), self.factor(column, unit)?);
        text.split(';').map(|part| Ok(self.parse(column, part)? * factor)).collect()
    }

    pub fn vector(&self, column: &str, unit: Unit) -> Found<Vector> {
        match self.numbers(column, unit)?[..] {
            [x, y, z] => Ok(Vector::new(x, y, z)),
            _ => Err(self.wrong(column, "is not a vector", "write it as (X; Y; Z)")),
        }
    }

    /// In the file's axes.
    pub fn coordinates(&self) -> Found<Vector> {
        let [x, y, z] = ["Coordinate X", "Coordinate Y", "Coordinate Z"].map(|own| self.number(own, Unit::LENGTH));
        Ok(Vector::new(x?, y?, z?))
    }

    /// A distance along a line of this length, which the row gives in metres or as a share.
    pub fn distance(&self, column: &str, length: f64) -> Found<f64> {
        match self.choice("Coordinate definition", &["Absolute", "Relative"])? {
            0 => self.number(column, Unit::LENGTH),
            _ => Ok(self.parse(column, self.text(column))? * length),
        }
    }

    /// From the start of the line, for a distance from the row's origin.
    fn along(&self, distance: f64, length: f64) -> Found<f64> {
        Ok([distance, length - distance][self.option("Origin", &["From start", "From end"])?])
    }

    /// Likewise, for a point that must be on the line.
    pub fn place(&self, column: &str, distance: f64, length: f64) -> Found<f64> {
        if !is_on_line(distance, length) {
            let help = format!("the line is {length:.3} m long; a relative position runs from 0 to 1");
            return Err(self.wrong(column, "reaches beyond the line", &help));
        }
        Ok(self.along(distance, length)?.clamp(0.0, length))
    }

    /// Where the row's first and second values act, from the start of the line. Absolute ones may lie beyond it.
    pub fn stretch(&self, length: f64) -> Found<[f64; 2]> {
        let place = |column: &str, usual: f64| {
            let distance = if self.text(column).is_empty() { usual } else { self.distance(column, length)? };
            match is_on_line(distance, length) || self.word("Coordinate definition") == "relative" {
                true => self.place(column, distance, length),
                false => self.along(distance, length),
            }
        };
        let ends = [place("Start point", 0.0)?, place("End point", length)?];
        let [first, second] = ends.map(|own| own.clamp(0.0, length));
        if first == second { Err(Fault::Skipped("it acts over no length of its line")) } else { Ok(ends) }
    }
}

/// Lengths are written to the millimetre.
fn is_on_line(distance: f64, length: f64) -> bool {
    (-1e-3..=length + 1e-3).contains(&distance)
}
