//! The parts of a structure that are not members: foundations and surfaces.
//!
//! They are judged after the members, under the same combinations, each solved whole.

mod columns;
mod cuts;
mod doubts;
mod foundations;
mod rims;
mod stiffness;
mod surfaces;

use crate::earthquakes::Earthquakes;
use crate::outcome::Notices;
use crate::run::analysis;
use crate::{PartOutcome, Result, Size, Suite, Verdict};
use dovela_kernel::study::{self, Readout, Readouts};
use dovela_kernel::{Error, Event, Observer, Progress, Registry};
use dovela_model::{Analysis, Design, Loading, Method, Model, Reason, Role};
use dovela_plugin::{LimitState, Value};
use foundations::Demands;
use std::collections::HashMap;
pub use stiffness::set_stiffness;
use surfaces::Slab;

const SPECTRAL: &str = "a response spectrum is not added to its results (use `lateral` forces)";

/// What the members' part of the run has found out.
pub struct Context<'a> {
    /// Its combinations are the run's.
    pub model: &'a Model,
    pub design: &'a Design,
    pub suite: &'a Suite<'a>,
    pub registry: &'a Registry,
    pub observer: &'a dyn Observer,
    pub earthquakes: &'a Earthquakes,
    /// Those of second order that were run.
    pub analyses: &'a [Analysis],
    /// Why nothing can pass.
    pub not_covered: Vec<String>,
}

#[derive(Default)]
pub struct Parts {
    pub foundations: Vec<PartOutcome>,
    pub surfaces: Vec<PartOutcome>,
    /// By foundation, if they were sized.
    pub sizes: Vec<Vec<Size>>,
    /// What no part of its kind is checked for.
    pub unchecked: Vec<String>,
}

/// One combination, solved.
struct Solved<'a> {
    combination: usize,
    loading: &'a Loading,
    second_order: bool,
    found: Readout,
}

/// The ground is checked under unfactored actions, which are those of the characteristic combinations.
pub fn limit_state(model: &Model) -> Option<LimitState> {
    model.foundations.iter().any(|own| own.role != Role::BasePlate).then_some(LimitState::Characteristic)
}

pub fn check(context: &Context, sizes: bool, notices: &mut Notices) -> Result<Parts> {
    let (mut slabs, mut demands, mut parts) = (Slab::all(context), Demands::new(context.model), Parts::default());
    if slabs.is_empty() && context.model.foundations.is_empty() {
        return Ok(parts);
    }
    let mut members: Vec<usize> = slabs.iter().flat_map(Slab::members).chain(demands.members(context.model)).collect();
    members.sort_unstable();
    members.dedup();
    let with_regions = !slabs.is_empty() || context.model.foundations.iter().any(|own| own.role == Role::Surfaces);
    let (model, permanents) = with_permanent_loadings(context.model);
    let (first, mut reactions) = (model.load_cases.len(), HashMap::new());
    for analysis in analyses(context) {
        study::with_study(&model, context.registry, context.observer, &analysis, None, |study| {
            let (readouts, second_order) =
                (Readouts::new(study, &members, with_regions), matches!(analysis.method, Method::SecondOrder));
            for (step, &index) in analysis.loadings.iter().enumerate() {
                let progress = Progress {
                    stage: "checking parts",
                    step: step + 1,
                    step_count: analysis.loadings.len(),
                    ..Progress::default()
                };
                context.observer.event(Event::Progress { analysis: &analysis, progress });
                let found = match study.solve(index) {
                    // The members' run has said so, and nothing passes.
                    Err(Error::Failed(why)) if why.reason == Reason::Unstable && !context.not_covered.is_empty() => {
                        continue;
                    }
                    state => readouts.of(&state?)?,
                };
                let permanent = permanents[index - first];
                if let Some(permanent) = permanent.filter(|own| !reactions.contains_key(own)) {
                    reactions
                        .insert(permanent, Readouts::new(study, &[], false).of(&study.solve(permanent)?)?.reactions);
                }
                let solved =
                    Solved { combination: index - first, loading: &model.loadings[index], second_order, found };
                demands.add(context, &solved, permanent.map(|own| &reactions[&own][..]));
                slabs.iter_mut().try_for_each(|slab| slab.examine(context, &solved, notices, &mut parts.unchecked))?;
            }
            Ok(())
        })?;
    }
    parts.surfaces = slabs.into_iter().map(|slab| slab.outcome).collect();
    demands.judge(context, sizes, notices, &mut parts)?;
    parts
        .foundations
        .iter_mut()
        .chain(&mut parts.surfaces)
        .for_each(|part| part.not_checked.extend(context.not_covered.iter().cloned()));
    Ok(parts)
}

/// First order for all, and second order again where the members needed it. The ground then needs it too.
fn analyses(context: &Context) -> Vec<Analysis> {
    let (model, ground) = (context.model, limit_state(context.model));
    let of = |state: Option<LimitState>| {
        (model.load_cases.len()..model.loadings.len())
            .filter(move |&own| Some(model.loadings[own].limit_state) == state)
    };
    let first_order =
        Analysis { loadings: of(Some(LimitState::Ultimate)).chain(of(ground)).collect(), ..analysis(Method::Linear) };
    let unfactored = Analysis {
        loadings: of(ground).filter(|_| !context.analyses.is_empty()).collect(),
        ..analysis(Method::SecondOrder)
    };
    [first_order, unfactored]
        .into_iter()
        .chain(context.analyses.iter().cloned())
        .filter(|own| !own.loadings.is_empty())
        .collect()
}

/// A model with more loadings, and for each combination that a footing needs the one that has its permanent actions.
fn with_permanent_loadings(given: &Model) -> (Model, Vec<Option<usize>>) {
    let (mut model, has_footings) = (given.clone(), given.foundations.iter().any(|own| own.role == Role::Footing));
    let of_combination = |combination: &Loading| {
        foundations::ground_situation(given, combination).filter(|_| has_footings)?;
        let factors: Vec<_> =
            combination.factors.iter().copied().filter(|&(case, _)| given.load_cases[case].is_permanent()).collect();
        if factors.is_empty() {
            return None;
        }
        model.loadings.iter().position(|known| known.factors == factors).or_else(|| {
            model.loadings.push(Loading { factors, ..combination.clone() });
            Some(model.loadings.len() - 1)
        })
    };
    let permanents = given.loadings[given.load_cases.len()..].iter().map(of_combination).collect();
    (model, permanents)
}

fn texts<'a>(reply: &'a Value, key: &str) -> impl Iterator<Item = String> + 'a {
    reply.list(key).iter().filter_map(Value::as_text).map(str::to_owned)
}

fn add_new(known: &mut Vec<String>, more: impl IntoIterator<Item = String>) {
    for text in more {
        known.extend((!known.contains(&text)).then_some(text));
    }
}

/// `None` if a plugin's check is not well formed.
fn verdict(check: &Value, combination: usize, second_order: bool) -> Option<Verdict> {
    let list = |key: &str| check.get(key).cloned().unwrap_or_default();
    Some(Verdict {
        check: check.optional_text("name")?.to_owned(),
        utilisation: check.optional_number("utilisation").filter(|own| own.is_finite())?,
        combination,
        second_order,
        steps: list("steps"),
        headlines: list("headlines"),
        ..Verdict::default()
    })
}
