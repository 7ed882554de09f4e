//! The checks that open when an object is clicked.

use crate::Language;
use crate::html::unit_text;
use crate::verdicts::Design;
use dovela_output::{figures, ratio};
use dovela_proto::v1::CheckResult;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::hash::Hash;

/// Lines of working, of all the designs together. The worst objects have them first.
const MOST_STEPS: usize = 300_000;

/// Things that repeat, each kept once.
pub struct Table<T>(HashMap<T, usize>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<T: Hash + Eq> Table<T> {
    pub fn index(&mut self, item: T) -> usize {
        let next = self.0.len();
        *self.0.entry(item).or_insert(next)
    }

    pub fn into_list(self) -> Vec<T> {
        let mut items: Vec<_> = self.0.into_iter().collect();
        items.sort_by_key(|(_, index)| *index);
        items.into_iter().map(|(item, _)| item).collect()
    }
}

/// The designs; and the symbol, formula, unit and clause of each line of working that they point to.
pub fn all(designs: &[Design], texts: &mut Table<String>, language: Language) -> (Vec<Value>, Vec<[String; 4]>) {
    let mut lines = Table::default();
    let mut all = Vec::new();
    for design in designs {
        // Governing checks come before any other.
        let governing: usize =
            design.verdicts.iter().filter_map(|own| own.checks.first()).map(|own| own.steps.len()).sum();
        let room = MOST_STEPS / designs.len();
        let mut rooms = [room, room.saturating_sub(governing)];
        let mut verdicts = Vec::new();
        for (own, (kind, index)) in design.verdicts.iter().filter_map(|own| Some((own, own.place?))) {
            let remarks: Vec<_> = own.remarks(language).into_iter().map(|remark| texts.index(remark)).collect();
            let check = |(order, check): (usize, &CheckResult)| {
                let room = &mut rooms[order.min(1)];
                let fits = own.is_wanted || check.steps.len() <= *room;
                *room = room.saturating_sub(check.steps.len());
                let steps = check.steps.iter().flat_map(|step| {
                    let line =
                        [step.symbol.clone(), step.formula.clone(), unit_text(&step.display_unit), step.clause.clone()];
                    [Value::from(lines.index(line)), figures(step.value, &step.display_unit).into()]
                });
                let steps: Option<Value> = fits.then(|| steps.collect());
                let [name, place, combination] =
                    [language.term(&check.check), own.position(check), design.combination(check, language)]
                        .map(|text| texts.index(text));
                json!([name, ratio(check.utilisation), place, combination, steps])
            };
            let checks: Vec<Value> = own.checks.iter().enumerate().map(check).collect();
            verdicts.push(json!([kind, index, own.foundation, own.tone(), own.ratio(), checks, remarks]));
        }
        all.push(Value::from_iter([("code", design.result.code.as_str().into()), ("verdicts", Value::from(verdicts))]));
    }
    let said = |[symbol, formula, unit, clause]: [String; 4]| {
        [symbol, language.formula(&formula), unit, language.clause(&clause)]
    };
    (all, lines.into_list().into_iter().map(said).collect())
}
