//! The envelope of an effect over a code's combinations.

use crate::{Code, Sheet};
use dovela_common::combinations::{Action, Row, Situation};
use dovela_plugin::{Problem, Result, Value};

const MOST_ACTIONS: usize = 1000;

pub(crate) const SITUATIONS: [(&str, Situation); 7] = [
    ("persistent", Situation::Persistent),
    ("equilibrium", Situation::Equilibrium),
    ("accidental", Situation::Accidental),
    ("seismic", Situation::Seismic),
    ("characteristic", Situation::Characteristic),
    ("frequent", Situation::Frequent),
    ("quasi_permanent", Situation::QuasiPermanent),
];

pub(crate) fn envelope(code: &impl Code, input: &Value, sheet: &mut Sheet) -> Result<()> {
    let given = input.list("actions");
    if !(1..=MOST_ACTIONS).contains(&given.len()) {
        return Err(Problem::new(
            "actions",
            format!("there are {} actions", given.len()),
            format!("give from 1 to {MOST_ACTIONS}"),
        ));
    }
    let (mut actions, mut effects) = (Vec::new(), Vec::new());
    for (index, value) in given.iter().enumerate() {
        let action = Action { kind: value.text("kind")?, group: value.optional_text("group") };
        if action.is_permanent() && action.group.is_some() {
            return Err(Problem::new(
                format!("actions[{index}].group"),
                "a permanent action always acts",
                "remove its `group`",
            ));
        }
        actions.push(action);
        effects.push(value.number("effect")?);
    }
    let (name, situation) = SITUATIONS
        .into_iter()
        .find(|(name, _)| input.optional_text("situation") == Some(name))
        .unwrap_or(SITUATIONS[0]);
    if matches!(situation, Situation::Accidental | Situation::Seismic)
        && actions.iter().all(|action| action.kind != name)
    {
        sheet.warn("situation", format!("no action is of the kind `{name}`"), "");
    }
    let rows = code.combinations(situation, &actions, sheet)?;
    for (sign, [symbol, output]) in [(1.0, ["max", "factors_max"]), (-1.0, ["min", "factors_min"])] {
        let effects: Vec<f64> = effects.iter().map(|effect| sign * effect).collect();
        let total = |factors: &[f64]| factors.iter().zip(&effects).map(|(factor, effect)| factor * effect).sum::<f64>();
        let each = rows.iter().map(|row| worst_of(row, &actions, &effects));
        let worst =
            each.reduce(|worst, next| if total(&next) > total(&worst) { next } else { worst }).unwrap_or_default();
        sheet.step(symbol, "Σ factor × effect, for the worst leading action", sign * total(&worst), "");
        sheet.output(output, worst);
    }
    Ok(())
}

/// The factors in a row that make the effect greatest.
fn worst_of(row: &Row, actions: &[Action], effects: &[f64]) -> Vec<f64> {
    let mut factors: Vec<f64> =
        row.iter().zip(effects).map(|(&[a, b], effect)| if b * effect > a * effect { b } else { a }).collect();
    let mut acting = std::collections::HashMap::new();
    for (index, group) in actions.iter().enumerate().filter_map(|(index, action)| Some((index, action.group?))) {
        if factors[index] == 0.0 {
            continue;
        }
        let rival: &mut usize = acting.entry(group).or_insert(index);
        if *rival != index {
            let wins = factors[index] * effects[index] > factors[*rival] * effects[*rival];
            factors[if wins { std::mem::replace(rival, index) } else { index }] = 0.0;
        }
    }
    factors
}
