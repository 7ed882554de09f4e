//! The sections along a tapered member, each from the plugin that gave those at its ends.

use super::member_path;
use crate::{Error, Registry, Result};
use dovela_model::{Diagnostic, Diagnostics, Model, Place, Reason, Section};
use dovela_plugin::abi::TABLE_SECTION_TYPES;
use dovela_plugin::{Polynomial, Value};
use std::collections::HashMap;
use std::ops::Range;

/// With stiffness changing by no more than this factor along a part, these samples follow it to eight figures.
const STEEPEST: f64 = 1.6;
const SAMPLES: usize = 9;
const MOST_DIVISIONS: usize = 512;

/// Remembers what it has worked out, since a model repeats a few tapers many times.
pub struct Tapers<'a> {
    model: &'a Model,
    registry: &'a Registry,
    divisions: HashMap<&'a [usize], usize>,
    samples: HashMap<(&'a [usize], [u64; 2]), Range<usize>>,
}

impl<'a> Tapers<'a> {
    pub fn new(model: &'a Model, registry: &'a Registry) -> Self {
        Self { model, registry, divisions: HashMap::new(), samples: HashMap::new() }
    }

    /// The equal parts that a member's taper calls for.
    pub fn divisions(&mut self, member: usize) -> Result<usize> {
        let given = &self.model.members[member].sections[..];
        if given.len() == 1 {
            return Ok(1);
        }
        if let Some(&known) = self.divisions.get(given) {
            return Ok(known);
        }
        let mut count = given.len() - 1;
        loop {
            let sections = (0..=count).map(|i| self.section_at(member, i as f64 / count as f64));
            let rigidities: Vec<[f64; 4]> = sections
                .map(|s| s.map(|s| [s.elastic.a, s.elastic.iy, s.elastic.iz, s.elastic.it]))
                .collect::<Result<_>>()?;
            let gentle = |pair: &[[f64; 4]]| pair[0].iter().zip(pair[1]).all(|(a, b)| a.max(b) <= STEEPEST * a.min(b));
            if count > 1 && !self.model.element_kinds[self.model.members[member].kind].has_rotations {
                // Cut into parts, it would be a chain.
                let message = format!(
                    "a bar without rotations takes only a straight taper, in which no rigidity changes over {STEEPEST} times"
                );
                return Err(self.refusal(member, &message, "use a beam with released ends"));
            }
            if rigidities.windows(2).all(gentle) {
                self.divisions.insert(given, count);
                return Ok(count);
            }
            if count >= MOST_DIVISIONS {
                return Err(self.refusal(
                    member,
                    "the section changes too abruptly",
                    "check its dimensions, or draw shorter members",
                ));
            }
            count *= 2;
        }
    }

    /// The place in `sections` of those between two fractions of a member's length. New ones are appended.
    pub fn sample(&mut self, member: usize, [from, to]: [f64; 2], sections: &mut Vec<Section>) -> Result<Range<usize>> {
        let given = &self.model.members[member].sections[..];
        if let [only] = *given {
            return Ok(only..only + 1);
        }
        let key = (given, [from, to].map(|fraction| (fraction * 1e12).round() as u64));
        if let Some(known) = self.samples.get(&key) {
            return Ok(known.clone());
        }
        let first = sections.len();
        for t in Polynomial::sample_points(SAMPLES) {
            sections.push(self.section_at(member, from + t * (to - from))?);
        }
        self.samples.insert(key, first..sections.len());
        Ok(first..sections.len())
    }

    fn section_at(&self, member: usize, fraction: f64) -> Result<Section> {
        let records: Vec<&Value> =
            self.model.members[member].sections.iter().map(|&i| &self.model.sections[i].record).collect();
        let name = records[0].optional_text("type").unwrap_or_default();
        let mut input = Value::record([("type", name)]);
        let function = self.registry.functions(TABLE_SECTION_TYPES).find(|function| function.name == name);
        for key in function.iter().flat_map(|function| &function.inputs).map(|parameter| parameter.name.as_str()) {
            let values: Vec<Option<&Value>> = records.iter().map(|record| record.get(key)).collect();
            let numbers: Option<Vec<f64>> = values.iter().map(|value| value.and_then(Value::as_number)).collect();
            match numbers {
                _ if values.iter().all(|value| *value == values[0]) => {
                    values[0].into_iter().for_each(|same| input.set(key, same.clone()))
                }
                Some(numbers) => input.set(key, Polynomial::through(&numbers).at(fraction)),
                None => {
                    return Err(self.refusal(
                        member,
                        &format!("`{key}` cannot be tapered between these sections"),
                        "give it in each, as a number",
                    ));
                }
            }
        }
        let mut diagnostics = Diagnostics::default();
        let record = self.registry.section(&input, Place::Root, &mut diagnostics);
        record.map(Section::from_record).ok_or_else(|| {
            let cause = diagnostics.iter().find(|found| found.is_error()).map_or("", |found| &found.message);
            self.refusal(
                member,
                &format!("at {:.0} % of the length there is no section: {cause}", 100.0 * fraction),
                "make the taper gentler",
            )
        })
    }

    fn refusal(&self, member: usize, message: &str, help: &str) -> Error {
        Error::Invalid(vec![Diagnostic::error(
            Reason::InvalidValue,
            member_path(self.model, member).then("section_end"),
            message,
            help,
        )])
    }
}
