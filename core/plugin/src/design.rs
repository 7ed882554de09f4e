//! The trait that a design code implements.

use crate::{Bay, Host, Parameter, Result, Span, Station, Value, Working};

/// What a design code is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Standard {
    pub name: String,
    /// The standard and its edition.
    pub title: String,
    /// What it checks, such as "steel". Codes of one field are alternatives.
    pub field: String,
    /// The options that a model may give.
    pub parameters: Vec<Parameter>,
    /// The further keys of a material that it reads, so that they are not reported as unused.
    pub material_keys: Vec<String>,
}

impl Standard {
    pub fn new(name: &str, title: &str, field: &str, parameters: Vec<Parameter>) -> Self {
        Self {
            name: name.to_owned(),
            title: title.to_owned(),
            field: field.to_owned(),
            parameters,
            material_keys: Vec::new(),
        }
    }

    pub fn material_keys(self, keys: &[&str]) -> Self {
        Self { material_keys: keys.iter().map(|&key| key.to_owned()).collect(), ..self }
    }
}

/// The combinations under which a check is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum LimitState {
    #[default]
    Ultimate,
    Characteristic,
    Frequent,
    QuasiPermanent,
    /// Characteristic, without the permanent actions.
    ShortTerm,
}

impl LimitState {
    pub const ALL: &[Self] =
        &[Self::Ultimate, Self::Characteristic, Self::Frequent, Self::QuasiPermanent, Self::ShortTerm];

    pub fn name(self) -> &'static str {
        ["ultimate", "characteristic", "frequent", "quasi_permanent", "short_term"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|state| state.name() == name)
    }
}

/// What a check is made on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    Station,
    Bay,
    Span,
}

impl Subject {
    #[cfg(feature = "host")]
    pub(crate) const ALL: [Self; 3] = [Self::Station, Self::Bay, Self::Span];

    pub(crate) fn name(self) -> &'static str {
        ["station", "bay", "span"][self as usize]
    }
}

/// One of the checks that a member gets.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    pub name: String,
    pub subject: Subject,
    pub limit_state: LimitState,
}

impl Check {
    pub fn new(name: &str, subject: Subject, limit_state: LimitState) -> Self {
        Self { name: name.to_owned(), subject, limit_state }
    }
}

/// What is asked of a member at one place, under one combination.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Demand<'a> {
    Station(&'a Station),
    Bay(&'a Bay),
    Span(&'a Span),
}

/// A code, prepared for the members that share a section, a material and options. See `DovelaDesignCode`.
pub trait DesignCode: Sized + Send + Sync + 'static {
    fn describe() -> Standard;

    /// The combinations, and the rules for second order.
    fn rules(request: &Value, host: &mut Host) -> Result<Value>;

    /// Takes `{section, material, options}`. An error is the reason why such members are not checked.
    fn new(member: &Value, host: &mut Host) -> Result<Self>;

    fn checks(&self) -> Vec<Check>;

    /// Whether the host is to find the critical moment where no formula gives it.
    fn buckles_laterally(&self) -> bool {
        false
    }

    /// E I about y and z, if the code has the analysis use other values than the member's own.
    fn rigidities(&self) -> Option<[f64; 2]> {
        None
    }

    /// A quick value that the utilisation cannot exceed. The check is passed over where that shows it cannot govern.
    fn ceiling(&self, _check: usize, _demand: Demand) -> f64 {
        f64::INFINITY
    }

    /// The utilisation in one of [`checks`](Self::checks); zero if it does not apply. An error is the reason why it
    /// cannot be made. Each is first made without `working`, and the one that governs is then made again with it.
    fn check(&self, check: usize, demand: Demand, working: Option<&mut Working>) -> Result<f64>;
}
