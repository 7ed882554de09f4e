//! The combinations of a run, and the code's rules for second order.

use crate::checkers::warnings;
use crate::outcome::Notices;
use crate::{Result, Suite};
use dovela_kernel::{Error, Registry, diagnose, plugin_fault};
use dovela_model::{Design, Diagnostic, Loading, Model, Path};
use dovela_plugin::{LimitState, Value};
use std::collections::{BTreeSet, HashSet};

pub struct Rules {
    /// Ultimate ones first.
    pub combinations: Vec<Loading>,
    pub least_critical_factor: f64,
    pub sway: f64,
    /// Why no member can be said to pass.
    pub not_covered: Vec<String>,
}

impl Rules {
    pub fn new(
        model: &Model,
        design: &Design,
        suite: &Suite,
        states: &BTreeSet<LimitState>,
        registry: &Registry,
        notices: &mut Notices,
    ) -> Result<Self> {
        let (index, code) = suite[0];
        let heights = model.nodes.iter().map(|node| node.position.z);
        let action = |case: &dovela_model::LoadCase| {
            Value::record(
                [("category", &*case.category), ("group", &case.group)]
                    .into_iter()
                    .filter(|(_, text)| !text.is_empty()),
            )
        };
        let request = Value::record([
            ("options", design.groups[0].options[index].clone()),
            ("height", (heights.clone().fold(f64::MIN, f64::max) - heights.fold(f64::MAX, f64::min)).into()),
            ("actions", model.load_cases.iter().filter(|_| design.generate).map(action).collect()),
            ("limit_states", states.iter().filter(|_| design.generate).map(|state| state.name()).collect()),
        ]);
        let (mut answer, path) = (code.rules(registry, &request), Path::default().then("design"));
        let errors: Vec<Diagnostic> =
            diagnose(&code.plugin, &answer, |_| path.clone()).into_iter().filter(Diagnostic::is_error).collect();
        if !errors.is_empty() {
            return Err(Error::Invalid(errors));
        }
        let reply = std::mem::take(&mut answer.value);
        warnings(answer).for_each(|warning| notices.add(&warning, None));
        let read = || {
            let mut combinations = match design.generate {
                true => generated(model, reply.list("combinations"))?,
                false => model.loadings[model.load_cases.len()..].to_vec(),
            };
            combinations.sort_by_key(|combination| combination.limit_state);
            Some(Self {
                combinations,
                least_critical_factor: reply.optional_number("least_critical_factor")?,
                sway: reply.optional_number("sway")?,
                not_covered: reply.list("not_covered").iter().filter_map(Value::as_text).map(str::to_owned).collect(),
            })
        };
        let mut rules = read().ok_or_else(|| plugin_fault(&code.plugin, path, "its rules are not well formed"))?;
        for unused in rules.combinations.extract_if(.., |combination| !states.contains(&combination.limit_state)) {
            notices.say(format!("no check is made under `{}` combinations", unused.limit_state.name()), "");
        }
        let winds = model.load_cases.iter().filter(|case| case.category == "wind" && case.group.is_empty());
        if design.generate && winds.count() > 1 {
            notices.say(
                "wind cases that are in no `group` are taken to act together",
                "give those that exclude each other one `group`",
            );
        }
        if rules.combinations.first().is_none_or(|first| first.limit_state != LimitState::Ultimate) {
            rules.not_covered.push("there is no ultimate combination".to_owned());
        }
        Ok(rules)
    }
}

/// Numbered within each limit state, passing over the ids that the model has.
fn generated(model: &Model, listed: &[Value]) -> Option<Vec<Loading>> {
    let (taken, mut counts): (HashSet<&str>, _) =
        (model.loadings.iter().map(|loading| loading.id.as_str()).collect(), [0; 2]);
    // A response spectrum is tried with both signs in any combination that has it.
    let is_twin = |given: &&Value| {
        given.numbers("factors").iter().zip(&model.load_cases).any(|(factor, case)| case.is_spectral && *factor < 0.0)
    };
    let read = |given: &Value| {
        let (limit_state, factors) =
            (LimitState::named(given.optional_text("limit_state")?)?, given.numbers("factors"));
        let service = usize::from(limit_state != LimitState::Ultimate);
        let mut ids = std::iter::repeat_with(|| {
            counts[service] += 1;
            format!("{}{}", ["ULS", "SLS"][service], counts[service])
        });
        (factors.len() == model.load_cases.len() && factors.iter().all(|factor| factor.is_finite())).then_some(
            Loading {
                id: ids.find(|id| !taken.contains(id.as_str()))?,
                factors: factors.into_iter().enumerate().filter(|(_, factor)| *factor != 0.0).collect(),
                limit_state,
            },
        )
    };
    listed.iter().filter(|given| !is_twin(given)).map(read).collect()
}
