//! The design run: analyses a model under a code's combinations, and has the codes check its members,
//! surfaces and foundations.
//!
//! This crate knows the structure: what holds each member, its buckling lengths and its moment diagrams. It knows no
//! clause. Those are in the plugins, which see one demand at a time.

mod checkers;
mod combinations;
mod demands;
mod earthquakes;
mod layout;
mod ledger;
mod outcome;
mod parts;
mod run;
mod sizing;
mod stability;

pub use outcome::*;
pub use sizing::{Choice, Sizing, size};

use dovela_kernel::{Error, Observer, Registry, Reuse};
use dovela_model::{Design, Model};
use dovela_plugin::host::LoadedDesignCode;

type Result<T, E = Error> = std::result::Result<T, E>;

/// Codes that work together, each with its place in the design's list. The first gives the combinations.
type Suite<'a> = Vec<(usize, &'a LoadedDesignCode)>;

/// Checks a model once for each alternative among its codes.
pub fn run(
    model: &Model,
    registry: &Registry,
    observer: &dyn Observer,
    reuse: Option<&Reuse>,
    mut report: impl FnMut(Outcome),
) -> Result<()> {
    let Some(design) = &model.design else { return Ok(()) };
    suites(design, registry).iter().try_for_each(|suite| {
        run::check(model, design, suite, registry, observer, run::Depth::Parts, reuse).map(&mut report)
    })
}

/// The first code of each field, then the second, and so on. A field that runs out keeps its last.
fn suites<'a>(design: &Design, registry: &'a Registry) -> Vec<Suite<'a>> {
    let mut fields: Vec<Suite> = Vec::new();
    for (index, code) in
        design.codes.iter().enumerate().filter_map(|(index, name)| Some((index, registry.design_code(name)?)))
    {
        match fields.iter_mut().find(|field| field[0].1.standard.field == code.standard.field) {
            Some(field) => field.push((index, code)),
            None => fields.push(vec![(index, code)]),
        }
    }
    let count = fields.iter().map(Vec::len).max().unwrap_or(0);
    (0..count).map(|turn| fields.iter().map(|field| field[turn.min(field.len() - 1)]).collect()).collect()
}
