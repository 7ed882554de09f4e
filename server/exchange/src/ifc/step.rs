//! The text of ISO 10303-21: numbered entities, each with a list of values.

use crate::Refusal;
use dovela_model::limits::{MAGNITUDE, NESTING};
use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::collections::HashMap;

const MOST_VALUES: usize = 40_000_000;
/// Entities share others, so a small file can describe an endless one. Reading stops after this many visits.
const VISITS: (usize, usize) = (2_000_000, 40);
const MEND: &str = "export the file again";

/// A typed value, such as `IFCBOOLEAN(.T.)`, is what it wraps.
pub enum Item<'a> {
    Unset,
    Number(f64),
    /// With its escapes.
    Text(&'a str),
    Word(&'a str),
    Reference(u64),
    List(Box<[Item<'a>]>),
}

struct Record<'a> {
    number: u64,
    line: u32,
    kind: Cow<'a, str>,
    items: Box<[Item<'a>]>,
}

pub struct File<'a> {
    pub schema: String,
    records: Vec<Record<'a>>,
    places: HashMap<u64, usize>,
    visits_left: Cell<usize>,
    /// The first thing that was asked for and is broken. What nobody asks for may be anything.
    fault: OnceCell<(String, u32)>,
}

#[derive(Clone, Copy)]
pub struct Entity<'a> {
    file: &'a File<'a>,
    record: &'a Record<'a>,
}

struct Parser<'a> {
    rest: &'a str,
    line: u32,
    values: usize,
}

impl<'a> Parser<'a> {
    fn refuse<T>(&self, wanted: &str) -> Result<T, Refusal> {
        let message = match self.rest.chars().next() {
            None => "the file is cut short".to_owned(),
            Some(found) => format!("expected {wanted}, and found `{}`", found.escape_default()),
        };
        Err(self.refusal(message))
    }

    fn refusal(&self, message: impl Into<String>) -> Refusal {
        Refusal { line: Some(self.line), ..Refusal::new(message, MEND) }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|own| *own == b'\n').count() as u32;
        self.rest = rest;
        taken
    }

    fn take_while(&mut self, is_part: impl Fn(u8) -> bool) -> &'a str {
        self.take(self.rest.bytes().position(|own| !is_part(own)).unwrap_or(self.rest.len()))
    }

    fn peek(&mut self) -> Option<u8> {
        loop {
            self.take_while(|own| own.is_ascii_whitespace());
            let Some(comment) = self.rest.strip_prefix("/*") else { return self.rest.bytes().next() };
            self.take(comment.find("*/").map_or(self.rest.len(), |end| end + 4));
        }
    }

    fn accept(&mut self, sign: u8) -> bool {
        self.peek() == Some(sign) && !self.take(1).is_empty()
    }

    fn expect(&mut self, sign: u8) -> Result<(), Refusal> {
        if self.accept(sign) { Ok(()) } else { self.refuse(&format!("`{}`", sign as char)) }
    }

    fn word(&mut self) -> &'a str {
        self.peek();
        self.take_while(|own| own.is_ascii_alphanumeric() || b"_-!".contains(&own))
    }

    fn entity_number(&mut self) -> Result<u64, Refusal> {
        self.take_while(|own| own.is_ascii_digit()).parse().or_else(|_| self.refuse("the number of an entity"))
    }

    fn quoted(&mut self, quote: u8) -> Result<&'a str, Refusal> {
        let (bytes, mut end) = (self.rest.as_bytes(), 1);
        loop {
            match (bytes.get(end), bytes.get(end + 1)) {
                (None, _) => return Err(self.refusal("the file is cut short, inside a text")),
                (Some(own), Some(next)) if *own == quote && *next == quote => end += 2,
                (Some(own), _) if *own == quote => return Ok(&self.take(end + 1)[1..end]),
                _ => end += 1,
            }
        }
    }

    fn list(&mut self, depth: usize) -> Result<Vec<Item<'a>>, Refusal> {
        if depth > NESTING {
            return Err(self.refusal(format!("lists are nested more than {NESTING} deep")));
        }
        self.expect(b'(')?;
        let mut items = Vec::new();
        while !self.accept(b')') {
            if !items.is_empty() {
                self.expect(b',')?;
            }
            items.push(self.item(depth)?);
        }
        Ok(items)
    }

    fn item(&mut self, depth: usize) -> Result<Item<'a>, Refusal> {
        self.values += 1;
        if self.values > MOST_VALUES {
            return Err(Refusal::new(format!("the file has over {MOST_VALUES} values"), "export the structure alone"));
        }
        if self.accept(b'$') || self.accept(b'*') {
            return Ok(Item::Unset);
        } else if self.accept(b'#') {
            return self.entity_number().map(Item::Reference);
        }
        match self.peek() {
            Some(b'(') => Ok(Item::List(self.list(depth + 1)?.into())),
            Some(quote @ (b'\'' | b'"')) => self.quoted(quote).map(Item::Text),
            Some(b'.') if !self.rest.as_bytes().get(1).is_some_and(u8::is_ascii_digit) => {
                self.take(1);
                let word = self.word();
                self.expect(b'.').map(|()| Item::Word(word))
            }
            Some(b'0'..=b'9' | b'+' | b'-' | b'.') => {
                let digits = self.take_while(|own| own.is_ascii_digit() || b"+-.eE".contains(&own));
                digits.parse().map(Item::Number).or_else(|_| self.refuse("a number"))
            }
            Some(first) if first.is_ascii_alphabetic() => {
                self.word();
                Ok(self.list(depth + 1)?.into_iter().next().unwrap_or(Item::Unset))
            }
            _ => self.refuse("a value"),
        }
    }

    fn record(&mut self) -> Result<Record<'a>, Refusal> {
        let (line, number) = (self.line, self.entity_number()?);
        self.expect(b'=')?;
        let kind = self.word();
        // IFC has no use for an instance of several entities at once.
        if kind.is_empty() {
            return self.refuse("the name of an entity");
        }
        let is_upper = !kind.bytes().any(|own| own.is_ascii_lowercase());
        let kind = if is_upper { kind.into() } else { kind.to_ascii_uppercase().into() };
        Ok(Record { number, line, kind, items: self.list(0)?.into() })
    }
}

impl<'a> File<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Refusal> {
        let mut parser = Parser { rest: text, line: 1, values: 0 };
        if parser.word() != "ISO-10303-21" {
            return Err(Refusal::new("this does not start as an IFC file does", "save it as IFC text, not as XML"));
        }
        let (mut schema, mut records, mut places) = (String::new(), Vec::new(), HashMap::new());
        loop {
            parser.expect(b';')?;
            if parser.accept(b'#') {
                let record = parser.record()?;
                if places.insert(record.number, records.len()).is_some() {
                    return Err(parser.refusal(format!("#{} is defined twice", record.number)));
                }
                records.push(record);
                continue;
            }
            match parser.word() {
                "END-ISO-10303-21" => break,
                "" => return parser.refuse("an entity"),
                word if parser.peek() == Some(b'(') => {
                    if let ("FILE_SCHEMA", [Item::List(names), ..]) = (word, parser.list(0)?.as_slice())
                        && let Some(Item::Text(name)) = names.first()
                    {
                        schema = name.chars().take(40).collect::<String>().to_uppercase();
                    }
                }
                _ => {}
            }
        }
        let visits_left = Cell::new(VISITS.0 + VISITS.1 * parser.values);
        Ok(Self { schema, records, places, visits_left, fault: OnceCell::new() })
    }

    /// In the order of the file.
    pub fn entities(&'a self) -> impl Iterator<Item = Entity<'a>> {
        self.records.iter().map(|record| Entity { file: self, record })
    }

    /// Kinds are named without their `IFC`.
    pub fn all(&'a self, kinds: &[&str]) -> Vec<Entity<'a>> {
        self.entities().filter(|own| kinds.contains(&own.kind())).collect()
    }

    pub fn soundness(&self) -> Result<(), Refusal> {
        self.fault.get().map_or(Ok(()), |(text, line)| Err(Refusal { line: Some(*line), ..Refusal::new(text, MEND) }))
    }
}

impl<'a> Entity<'a> {
    pub fn key(self) -> u64 {
        self.record.number
    }

    pub fn kind(self) -> &'a str {
        self.record.kind.strip_prefix("IFC").unwrap_or(&self.record.kind)
    }

    /// Condemns the file. From then on no reference leads anywhere, so that reading ends quickly.
    pub fn fault<T>(self, text: &str) -> Option<T> {
        self.file.fault.get_or_init(|| (format!("#{} {text}", self.key()), self.record.line));
        self.file.visits_left.set(0);
        None
    }

    /// Counts work that is done for this entity. `None` once there has been too much.
    pub fn spend(self, visits: usize) -> Option<()> {
        let left = self.file.visits_left.get().checked_sub(visits);
        left.map(|left| self.file.visits_left.set(left)).or_else(|| self.fault("is used over and over, beyond reason"))
    }

    /// For a step down a chain of references.
    pub fn within(self, depth: usize) -> Option<()> {
        if depth > NESTING { self.fault("refers to itself, or is nested too deeply") } else { self.spend(1) }
    }

    pub fn item(self, index: usize) -> &'a Item<'a> {
        self.record.items.get(index).unwrap_or(&Item::Unset)
    }

    fn follow(self, item: &Item) -> Option<Self> {
        let Item::Reference(number) = item else { return None };
        self.spend(1)?;
        match self.file.places.get(number) {
            Some(place) => Some(Self { file: self.file, record: &self.file.records[*place] }),
            None => self.fault(&format!("refers to #{number}, which is not in the file")),
        }
    }

    pub fn entity(self, index: usize) -> Option<Self> {
        self.follow(self.item(index))
    }

    pub fn list(self, index: usize) -> &'a [Item<'a>] {
        match self.item(index) {
            Item::List(items) if self.spend(items.len()).is_some() => items,
            _ => &[],
        }
    }

    pub fn entities(self, index: usize) -> Vec<Self> {
        self.list(index).iter().filter_map(|item| self.follow(item)).collect()
    }

    fn as_number(self, item: &Item) -> Option<f64> {
        match item {
            Item::Number(number) if number.abs() <= MAGNITUDE => Some(*number),
            Item::Number(_) => self.fault("has an absurdly large number"),
            Item::Unset => None,
            _ => self.fault("has something else where a number belongs"),
        }
    }

    pub fn number(self, index: usize) -> Option<f64> {
        self.as_number(self.item(index))
    }

    pub fn numbers(self, index: usize) -> Vec<f64> {
        self.list(index).iter().filter_map(|item| self.as_number(item)).collect()
    }

    /// A list of short lists of numbers.
    pub fn rows(self, index: usize) -> Vec<Vec<f64>> {
        let row = |item: &Item| match item {
            Item::List(items) => items.iter().take(3).filter_map(|item| self.as_number(item)).collect(),
            _ => Vec::new(),
        };
        self.list(index).iter().map(row).collect()
    }

    /// A value of an enumeration, or nothing.
    pub fn word(self, index: usize) -> &'a str {
        if let Item::Word(word) = self.item(index) { word } else { "" }
    }

    pub fn text(self, index: usize) -> String {
        match self.item(index) {
            Item::Text(text) if self.spend(text.len() / 64).is_some() => unescaped(text),
            _ => String::new(),
        }
    }

    /// What the log calls an object that has no id.
    pub fn label(self) -> String {
        let name: String = self.text(2).chars().take(60).collect();
        format!("#{} {name}", self.key()).trim_end().to_owned()
    }
}

fn unescaped(text: &str) -> String {
    let text = text.replace(['\r', '\n'], "").replace("''", "'");
    let (mut rest, mut plain) = (text.as_str(), String::new());
    while let Some(first) = rest.chars().next() {
        let (part, length) = escape(rest).unwrap_or_else(|| (first.into(), first.len_utf8()));
        plain.push_str(&part);
        rest = &rest[length..];
    }
    plain
}

/// What the escape at the start of a text stands for, and its length.
fn escape(text: &str) -> Option<(String, usize)> {
    let code = |digits: &[u8]| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    match text.as_bytes() {
        [b'\\', b'\\', ..] => Some(("\\".into(), 2)),
        [b'\\', b'S', b'\\', low @ ..0x80, ..] => Some((char::from(low + 0x80).into(), 4)),
        [b'\\', b'P', b'A', b'\\', ..] => Some((String::new(), 4)),
        [b'\\', b'X', b'\\', high, low, ..] => Some((char::from_u32(code(&[*high, *low])?)?.into(), 5)),
        [b'\\', b'X', width @ (b'2' | b'4'), b'\\', rest @ ..] => {
            let count = rest.iter().take_while(|own| own.is_ascii_hexdigit()).count();
            rest[count..].starts_with(b"\\X0\\").then_some(())?;
            let codes = rest[..count].chunks(if *width == b'2' { 4 } else { 8 }).filter_map(code);
            let plain = match width {
                b'2' => String::from_utf16_lossy(&codes.map(|own| own as u16).collect::<Vec<_>>()),
                _ => codes.filter_map(char::from_u32).collect(),
            };
            Some((plain, count + 8))
        }
        _ => None,
    }
}
