//! How a plugin describes its inputs and outputs.

use crate::{Value, abi};

/// What a parameter holds. The `DOVELA_KIND_*` constants say how each is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(u32)]
pub enum Kind {
    Quantity = abi::DOVELA_KIND_QUANTITY,
    Integer = abi::DOVELA_KIND_INTEGER,
    Boolean = abi::DOVELA_KIND_BOOLEAN,
    Text = abi::DOVELA_KIND_TEXT,
    Choice = abi::DOVELA_KIND_CHOICE,
    List = abi::DOVELA_KIND_LIST,
    Record = abi::DOVELA_KIND_RECORD,
    Variant = abi::DOVELA_KIND_VARIANT,
    Section = abi::DOVELA_KIND_SECTION,
}

/// One input or output. Unit conversion, validation, help and discovery all come from it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    pub name: String,
    pub help: String,
    pub kind: Kind,
    /// The unit that engineers write. It gives the dimension; the values themselves are SI.
    pub unit: String,
    pub required: bool,
    pub positive: bool,
    pub default: Option<Value>,
    pub minimum: Option<f64>,
    pub maximum: Option<f64>,
    /// Magnitudes outside which a bare number has probably lost its unit.
    pub usual: Option<(f64, f64)>,
    pub fields: Vec<Parameter>,
}

impl Parameter {
    pub fn new(kind: Kind, name: &str, help: &str) -> Self {
        Self {
            name: name.to_owned(),
            help: help.to_owned(),
            kind,
            unit: String::new(),
            required: false,
            positive: false,
            default: None,
            minimum: None,
            maximum: None,
            usual: None,
            fields: Vec::new(),
        }
    }

    /// A number with the dimension of `unit`; a pure number if that is empty.
    pub fn quantity(name: &str, unit: &str, help: &str) -> Self {
        Self { unit: unit.to_owned(), ..Self::new(Kind::Quantity, name, help) }
    }

    pub fn boolean(name: &str, help: &str) -> Self {
        Self::new(Kind::Boolean, name, help)
    }

    pub fn text(name: &str, help: &str) -> Self {
        Self::new(Kind::Text, name, help)
    }

    pub fn section(name: &str, help: &str) -> Self {
        Self::new(Kind::Section, name, help)
    }

    pub fn choice(name: &str, choices: &[&str], help: &str) -> Self {
        let fields = choices.iter().map(|choice| Self::text(choice, "")).collect();
        Self { fields, ..Self::new(Kind::Choice, name, help) }
    }

    pub fn record(name: &str, fields: Vec<Parameter>, help: &str) -> Self {
        Self { fields, ..Self::new(Kind::Record, name, help) }
    }

    /// One of several records, told apart by `type`.
    pub fn variant(name: &str, records: Vec<Parameter>, help: &str) -> Self {
        Self { fields: records, ..Self::new(Kind::Variant, name, help) }
    }

    /// A list of this parameter, under the same name and help.
    pub fn list(self) -> Self {
        let list = Self::new(Kind::List, &self.name, &self.help);
        Self { fields: vec![self], ..list }
    }

    pub fn required(self) -> Self {
        Self { required: true, ..self }
    }

    pub fn positive(self) -> Self {
        Self { positive: true, ..self }
    }

    pub fn default(self, value: impl Into<Value>) -> Self {
        Self { default: Some(value.into()), ..self }
    }

    pub fn at_least(self, minimum: f64) -> Self {
        Self { minimum: Some(minimum), ..self }
    }

    pub fn at_most(self, maximum: f64) -> Self {
        Self { maximum: Some(maximum), ..self }
    }

    /// A bare number outside this range, in SI, draws a warning that suggests a unit.
    pub fn usually(self, least: f64, most: f64) -> Self {
        Self { usual: Some((least, most)), ..self }
    }
}
