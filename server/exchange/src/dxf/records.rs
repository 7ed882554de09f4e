//! A drawing's group codes, gathered into records.
//!
//! The `dxf` crate passes over entities that it does not know and forgets which layers are frozen, so it only writes.

use crate::Refusal;
use dovela_model::{Diagnostics, Vector};
use std::collections::HashMap;

const AGAIN: &str = "save the drawing again as DXF";

/// All from one group 0 to the next.
pub struct Record<'a> {
    pub kind: String,
    pub line: u32,
    pub groups: Vec<(u16, &'a str)>,
}

#[derive(Default)]
pub struct Drawing<'a> {
    /// `$INSUNITS`.
    pub unit: u32,
    /// Those that are off or frozen, in lower case.
    pub hidden: Vec<String>,
    /// Each with its `BLOCK` record first.
    pub blocks: HashMap<String, Vec<Record<'a>>>,
    pub entities: Vec<Record<'a>>,
}

pub fn text(content: &[u8]) -> Result<String, Refusal> {
    if content.starts_with(b"AutoCAD Binary DXF") {
        let damaged = || Refusal::new("the binary drawing is damaged or cut short", "save it again as ASCII DXF");
        return decoded(&super::binary::text(content).ok_or_else(damaged)?);
    } else if content.starts_with(b"AC1") {
        return Err(Refusal::new("this is a DWG file", AGAIN));
    }
    decoded(content)
}

fn decoded(content: &[u8]) -> Result<String, Refusal> {
    // Up to 2004 a drawing is in the code page that it names.
    let start = String::from_utf8_lossy(&content[..content.len().min(4096)]).to_uppercase();
    let page = start.split_once("ANSI_").and_then(|(_, rest)| rest.split_whitespace().next()).map(|page| match page {
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "949" => "euc-kr".to_owned(),
        "950" => "big5".to_owned(),
        _ => format!("windows-{page}"),
    });
    match page
        .and_then(|page| encoding_rs::Encoding::for_label(page.as_bytes()))
        .filter(|_| str::from_utf8(content).is_err())
    {
        Some(encoding) => Ok(encoding.decode(content).0.into_owned()),
        None => dovela_input::text::decode(content, &mut Diagnostics::default())
            .map(|text| text.into_owned())
            .ok_or_else(|| Refusal::new("the file is not text, and is no binary DXF", AGAIN)),
    }
}

fn records(text: &str) -> Result<Vec<Record<'_>>, Refusal> {
    let (mut all, mut lines) = (Vec::<Record>::new(), (1..).zip(text.lines()));
    while let Some((line, code)) = lines.find(|(_, own)| !own.trim().is_empty()) {
        let at = |message: &str| Refusal { line: Some(line), ..Refusal::new(message, AGAIN) };
        let code: u16 = code.trim().parse().map_err(|_| at("this is no group code of DXF"))?;
        let Some((_, value)) = lines.next() else { break };
        match (code, value.trim()) {
            (0, kind) if kind.eq_ignore_ascii_case("EOF") => return Ok(all),
            (0, kind) => all.push(Record { kind: kind.to_uppercase(), line, groups: Vec::new() }),
            group => all.last_mut().into_iter().for_each(|record| record.groups.push(group)),
        }
    }
    // Some writers leave out the mark of the end, though not that of the last section.
    match all.last().is_some_and(|last| last.kind == "ENDSEC")
        && all.iter().any(|own| own.kind == "SECTION" && own.name(2) == "ENTITIES")
    {
        true => Ok(all),
        false => Err(Refusal::new("the drawing is cut short: it has no `EOF`", AGAIN)),
    }
}

impl<'a> Drawing<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Refusal> {
        let (mut drawing, mut section, mut block) = (Self::default(), String::new(), String::new());
        for record in records(text)? {
            match (section.as_str(), record.kind.as_str()) {
                (_, "SECTION") => {
                    section = record.name(2).to_uppercase();
                    let unit = record
                        .groups
                        .windows(2)
                        .find(|pair| pair[0].0 == 9 && pair[0].1.eq_ignore_ascii_case("$INSUNITS"));
                    drawing.unit = unit.and_then(|pair| pair[1].1.parse().ok()).unwrap_or(drawing.unit);
                }
                (_, "ENDSEC" | "ENDBLK") => {}
                ("TABLES", "LAYER") if record.flags()? & 1 != 0 || record.number(62, 0.0)? < 0.0 => {
                    drawing.hidden.push(record.name(2).to_lowercase())
                }
                ("BLOCKS", "BLOCK") => {
                    block = record.name(2).to_lowercase();
                    drawing.blocks.insert(block.clone(), vec![record]);
                }
                ("BLOCKS", _) => {
                    drawing.blocks.get_mut(&block).into_iter().zip([record]).for_each(|(all, own)| all.push(own))
                }
                ("ENTITIES", _) => drawing.entities.push(record),
                _ => {}
            }
        }
        Ok(drawing)
    }
}

impl Record<'_> {
    fn get(&self, code: u16) -> Option<&str> {
        self.groups.iter().find(|own| own.0 == code).map(|own| own.1)
    }

    pub fn has(&self, code: u16) -> bool {
        self.get(code).is_some()
    }

    /// With the characters that are written as `\U+00F1`.
    pub fn name(&self, code: u16) -> String {
        let mut parts = self.get(code).unwrap_or_default().split("\\U+");
        let unescaped = |part: &str| {
            let letter = part.get(..4).and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
            letter.map_or(part.to_owned(), |letter| format!("{letter}{}", &part[4..]))
        };
        parts.next().map(str::to_owned).into_iter().chain(parts.map(unescaped)).collect()
    }

    pub fn parse(&self, text: &str) -> Result<f64, Refusal> {
        let number = text.replace(',', ".").parse::<f64>().ok().filter(|own| own.is_finite());
        let shown: String = text.chars().take(40).collect();
        number.ok_or_else(|| Refusal {
            line: Some(self.line),
            ..Refusal::new(format!("`{shown}` in this {} is no number", self.kind), AGAIN)
        })
    }

    pub fn number(&self, code: u16, usual: f64) -> Result<f64, Refusal> {
        self.get(code).map_or(Ok(usual), |text| self.parse(text))
    }

    pub fn flags(&self) -> Result<u32, Refusal> {
        self.number(70, 0.0).map(|own| own as u32)
    }

    /// From the code of its X. Only Z may be left out.
    pub fn point(&self, code: u16) -> Result<Vector, Refusal> {
        if !(self.has(code) && self.has(code + 10)) {
            return Err(Refusal {
                line: Some(self.line),
                ..Refusal::new(format!("this {} lacks the point of group {code}", self.kind), AGAIN)
            });
        }
        Ok(Vector::new(self.number(code, 0.0)?, self.number(code + 10, 0.0)?, self.number(code + 20, 0.0)?))
    }
}
