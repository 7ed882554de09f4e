//! The combinations of a design run, written out one by one.

use crate::combinations::{Action, Row, Situation, leading_rows, usual_psi};
use crate::{Detail, Sheet};
use dovela_plugin::{Host, LimitState, Problem, Result, Value};
use std::collections::{BTreeMap, BTreeSet};

const MOST_COMBINATIONS: usize = 10_000;
/// From this critical factor up, first order is enough (EN 1993-1-1 5.2.1).
const LEAST_CRITICAL_FACTOR: f64 = 10.0;

/// The answer to the host's request, from a code's lean and its rows of factors.
pub fn rules(
    request: &Value,
    sway: f64,
    mut rows: impl FnMut(Situation, &[Action]) -> Result<Vec<Row>>,
) -> Result<Value> {
    let action = |value| {
        let kind = Value::text(value, "category")?;
        // Accidents do not coincide.
        Ok(Action { kind, group: if kind == "accidental" { Some("") } else { value.optional_text("group") } })
    };
    let actions: Vec<Action> = request.list("actions").iter().map(action).collect::<Result<_>>()?;
    let has = |kind: &str| actions.iter().any(|action| action.kind == kind);
    let (mut combinations, mut not_covered) = (Vec::new(), Vec::new());
    for state in request.list("limit_states").iter().filter_map(|name| LimitState::named(name.as_text()?)) {
        let situations = match state {
            LimitState::Ultimate => &[Situation::Persistent, Situation::Accidental, Situation::Seismic][..],
            LimitState::Frequent => &[Situation::Frequent],
            LimitState::QuasiPermanent => &[Situation::QuasiPermanent],
            _ => &[Situation::Characteristic],
        };
        for &situation in situations {
            let kind = [(Situation::Accidental, "accidental"), (Situation::Seismic, "seismic")]
                .into_iter()
                .find(|(its, _)| *its == situation);
            let mut rows = match (kind, rows(situation, &actions)) {
                (Some((_, kind)), _) if !has(kind) => continue,
                (Some((_, kind)), Err(_)) => {
                    not_covered.push(format!("the code has no combination for {kind} actions"));
                    continue;
                }
                (_, rows) => rows?,
            };
            for (factors, action) in rows.iter_mut().flat_map(|row| row.iter_mut().zip(&actions)) {
                if state == LimitState::ShortTerm && action.is_permanent() {
                    *factors = [0.0; 2];
                }
            }
            let listed = |factors: Vec<f64>| {
                Value::record([("limit_state", Value::from(state.name())), ("factors", factors.into())])
            };
            combinations.extend(written_out(&rows, &actions)?.into_iter().map(listed));
        }
    }
    Ok(Value::record([
        ("least_critical_factor", Value::from(LEAST_CRITICAL_FACTOR)),
        ("sway", sway.into()),
        ("combinations", combinations.into()),
        ("not_covered", not_covered.into()),
    ]))
}

/// The same, with the combinations and the recommended factors of EN 1990.
pub fn eurocode_rules(request: &Value, sway: f64, host: &mut Host) -> Result<Value> {
    let mut sheet = Sheet::keeping(Detail::Notices);
    let found =
        rules(request, sway, |situation, actions| Ok(leading_rows(situation, actions, 1.0, usual_psi, &mut sheet)));
    sheet.notices(1).for_each(|notice| host.warn(notice));
    found
}

/// Every choice in every row, but for those that lie between others.
fn written_out(rows: &[Row], actions: &[Action]) -> Result<Vec<Vec<f64>>> {
    // Choices can be compared if the same variable actions act in them, on the same factors of all the others.
    let mut alike: BTreeMap<Vec<u64>, Vec<Vec<f64>>> = BTreeMap::new();
    let varies = |action: &Action| !action.is_permanent() && !["accidental", "seismic"].contains(&action.kind);
    let covers = |greater: &[f64], lesser: &[f64]| greater.iter().zip(lesser).all(|(a, b)| a >= b);
    let mut count = 0;
    for row in rows {
        for choice in choices(row, actions)?.into_iter().filter(|choice| choice.iter().any(|&factor| factor != 0.0)) {
            let key = choice
                .iter()
                .zip(actions)
                .map(|(&factor, action)| if varies(action) { (factor != 0.0).into() } else { factor.to_bits() });
            let others = alike.entry(key.rev().collect()).or_default();
            if !others.iter().any(|other| covers(other, &choice)) {
                count -= others.extract_if(.., |other| covers(&choice, other)).count();
                others.push(choice);
                count += 1;
            }
        }
        within_limit(count)?;
    }
    Ok(alike.into_values().flatten().collect())
}

fn choices(row: &Row, actions: &[Action]) -> Result<Vec<Vec<f64>>> {
    let (mut all, mut done) = (vec![vec![0.0; row.len()]], BTreeSet::new());
    for (index, action) in actions.iter().enumerate() {
        let rivals: Vec<usize> = match action.group {
            Some(group) if !done.insert(group) => continue,
            Some(_) => (index..row.len()).filter(|&other| actions[other].group == action.group).collect(),
            None => vec![index],
        };
        let factors = rivals.iter().flat_map(|&rival| row[rival].map(|factor| (rival, factor)));
        let mut options: Vec<(usize, f64)> = factors.filter(|(_, factor)| *factor != 0.0).collect();
        options.dedup();
        if rivals.iter().all(|&rival| row[rival].contains(&0.0)) {
            options.push((index, 0.0));
        }
        within_limit(all.len() * options.len())?;
        let with = |choice: &Vec<f64>, &(rival, factor): &(usize, f64)| {
            let mut choice = choice.clone();
            choice[rival] = factor;
            choice
        };
        all = all.iter().flat_map(|choice| options.iter().map(move |option| with(choice, option))).collect();
    }
    Ok(all)
}

fn within_limit(count: usize) -> Result<()> {
    if count <= MOST_COMBINATIONS {
        return Ok(());
    }
    Err(Problem::new(
        "",
        format!("the load cases make more than {MOST_COMBINATIONS} combinations"),
        "give the cases that exclude one another a `group`, merge permanent ones, or write the combinations",
    ))
}
