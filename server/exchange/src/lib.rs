//! Models to and from the files of other programs.
//!
//! A format's reader fills a [`Draft`] with what its file says, in SI and with Z up. The repairs that all formats need
//! come after it. A writer works from a validated model.

mod draft;
mod dxf;
mod ifc;
mod kept;
mod log;
mod mapping;
mod names;
mod repair;
mod saf;
pub mod tables;

pub use log::{Entry, Kind, Log};
pub use mapping::Mapping;

use dovela_kernel::Registry;
use dovela_model::Model;
use dovela_output::Run;
use dovela_proto::v1;
use draft::Draft;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Ifc,
    Saf,
    Dxf,
}

#[derive(Default)]
pub struct Options {
    /// In metres, in place of the file's.
    pub length_unit: Option<f64>,
    /// Within which points are one, in place of the usual.
    pub tolerance: Option<f64>,
    pub mapping: Mapping,
}

/// Why a file cannot be read or written at all.
#[derive(Debug)]
pub struct Refusal {
    pub message: String,
    /// The mend.
    pub help: String,
    pub line: Option<u32>,
}

/// The model may still lack what the log lists as missing.
pub struct Imported {
    pub model: v1::Model,
    pub log: Log,
}

/// A model to write out.
pub struct Subject<'a> {
    /// As it was given.
    pub message: &'a v1::Model,
    /// With its names resolved and its surfaces meshed.
    pub model: &'a Model,
    pub registry: &'a Registry,
    /// For a format that holds results, if they are wanted.
    pub run: Option<&'a Run>,
}

impl Refusal {
    pub fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { message: message.into(), help: help.into(), line: None }
    }
}

impl Format {
    pub fn of_name(name: &str) -> Option<Self> {
        match name.rsplit_once('.')?.1.to_lowercase().as_str() {
            "ifc" | "ifczip" => Some(Self::Ifc),
            "xlsx" | "xlsm" | "saf" => Some(Self::Saf),
            "dxf" => Some(Self::Dxf),
            _ => None,
        }
    }

    /// By its name, or else by how it starts.
    pub fn of(name: &str, content: &[u8]) -> Option<Self> {
        if [".toml", ".json", ".yaml", ".yml"].iter().any(|end| name.to_lowercase().ends_with(end)) {
            return None;
        }
        Self::of_name(name).or_else(|| {
            let start = String::from_utf8_lossy(&content[..content.len().min(64)]);
            let mut words = start.trim_start_matches('\u{feff}').split_whitespace();
            match (words.next()?, words.next()) {
                (first, _) if first.starts_with("ISO-10303-21") => Some(Self::Ifc),
                (first, _) if first.starts_with("PK\u{3}\u{4}") => Some(Self::Saf),
                ("0", Some("SECTION")) | ("999", _) | ("AutoCAD", Some("Binary")) => Some(Self::Dxf),
                _ => None,
            }
        })
    }

    pub fn import(self, content: &[u8], options: &Options, registry: &Registry) -> Result<Imported, Refusal> {
        if content.trim_ascii().is_empty() {
            return Err(Refusal::new("the file is empty", "export it again"));
        }
        let mut draft = Draft::new(options, registry);
        match self {
            Self::Ifc => ifc::read(content, &mut draft),
            Self::Saf => saf::read(content, &mut draft),
            Self::Dxf => dxf::read(content, &mut draft),
        }?;
        repair::all(&mut draft)?;
        Ok(Imported { model: draft.model, log: draft.log })
    }

    /// The log gets whatever the format cannot hold.
    pub fn export(self, subject: &Subject, log: &mut Log) -> Result<Vec<u8>, Refusal> {
        match self {
            Self::Ifc => ifc::write(subject, log),
            Self::Saf => saf::write(subject, log),
            Self::Dxf => dxf::write(subject, log),
        }
    }
}
