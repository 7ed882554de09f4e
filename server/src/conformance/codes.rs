//! Tests of a design code. They show that it answers as the host expects, and not that it follows its standard.

use super::finding::{Criterion, Made, Outcome, Sheet, Tried, refusal};
use super::{parameters, samples};
use dovela_kernel::Registry;
use dovela_plugin::abi::*;
use dovela_plugin::host::{Checker, Demands, LoadedDesignCode};
use dovela_plugin::{Bay, LimitState, Moments, Span, Station, Subject, Value};
use std::collections::BTreeSet;
use std::ops::Range;

/// Multiples of a usual demand. The worst is neither first nor last, and follows a near one, to catch a false shortcut.
const LEVELS: [f64; 6] = [0.0, 1.0, -2.9, -3.0, 3.0, 0.2];
const ACTIONS: [&str; 4] = ["permanent", "office", "snow", "wind"];

const WORST: Criterion = Criterion {
    figure: "difference",
    limit: 1e-9,
    help: "give each item the same utilisation with or without DOVELA_CHECK_EXPLAIN, and zero only if it cannot \
           govern; in Rust, no utilisation may exceed its `ceiling`",
};

struct Prepared {
    name: String,
    checker: Checker,
}

pub fn test(sheet: &mut Sheet, code: &LoadedDesignCode, registry: &Registry) {
    parameters::test(sheet, "parameters", &[&code.standard.parameters], registry);
    sheet.test("rules", || rules(code, registry));
    let Some(all) = sheet.create(|| prepare(code, registry)) else { return };
    let (demands, checks) = (SampleDemands::new(), || {
        all.iter().flat_map(|own| own.checker.checks.iter().enumerate().map(move |check| (own, check)))
    });
    for name in checks().map(|(_, (_, check))| &check.name).collect::<BTreeSet<_>>() {
        sheet.test(&format!("utilisations of `{name}`"), || {
            let mut figures = Vec::new();
            for (own, (index, _)) in checks().filter(|(_, (_, check))| check.name == *name) {
                let found =
                    disagreement(&own.checker, index, &demands, registry).map_err(|fault| fault.on(&own.name))?;
                figures.extend(found.map(|figure| (figure, own.name.as_str())));
            }
            Ok(WORST.judge(figures, "it refuses every sample demand, or gives it 0"))
        });
    }
    sheet.skip("clauses", "compare the utilisations with worked examples of the standard");
    sheet.begin("destroy");
}

fn rules(code: &LoadedDesignCode, registry: &Registry) -> Tried {
    let (mut answered, mut refused) = (0, String::new());
    for options in samples::options(&code.standard.parameters, registry)? {
        let request = Value::record([
            ("options", options.values),
            ("height", 12.0.into()),
            ("actions", ACTIONS.iter().map(|&category| Value::record([("category", category)])).collect()),
            ("limit_states", [LimitState::Ultimate, LimitState::Characteristic].map(LimitState::name).to_vec().into()),
        ]);
        let (answer, input) = (code.rules(registry, &request), format!("four actions{}", options.change));
        match (refusal(&answer), malformed(&answer.value)) {
            (Some(reason), _) => reason.clone_into(&mut refused),
            _ if answer.status != DOVELA_OK => return Err(Outcome::unanswered("rules", &answer).on(&input)),
            (_, Some(fault)) => {
                let help = "reply {least_critical_factor, sway, combinations: [{limit_state, factors}]}";
                return Err(Outcome::failed(fault, help).on(&input));
            }
            _ => answered += 1,
        }
    }
    Ok(match answered {
        0 => Outcome::not_checked(format!("it refuses the sample actions: {refused}")),
        _ => Outcome::passed("its combinations are well formed"),
    })
}

fn malformed(rules: &Value) -> Option<String> {
    let is_missing = |key: &&str| !rules.optional_number(key).is_some_and(|own| own >= 0.0 && own.is_finite());
    let state = |combination: &Value| LimitState::named(combination.optional_text("limit_state")?);
    let is_whole = |combination: &Value| {
        let factors = combination.numbers("factors");
        factors.len() == ACTIONS.len() && factors.iter().all(|factor| factor.is_finite())
    };
    let combinations = rules.list("combinations");
    if let Some(key) = ["least_critical_factor", "sway"].into_iter().find(is_missing) {
        Some(format!("`{key}` is missing, negative or not finite"))
    } else if !combinations.iter().all(is_whole) {
        Some("a combination does not have one finite factor for each action".to_owned())
    } else if combinations.iter().any(|own| state(own).is_none()) {
        Some("a combination has no known `limit_state`".to_owned())
    } else {
        let has_ultimate = combinations.iter().any(|own| state(own) == Some(LimitState::Ultimate));
        (!has_ultimate && rules.list("not_covered").is_empty()).then(|| "there is no ultimate combination".to_owned())
    }
}

fn prepare(code: &LoadedDesignCode, registry: &Registry) -> Tried<Made<Prepared>> {
    let (options, mut made) = (samples::options(&code.standard.parameters, registry)?, Made::new());
    for sample in samples::members(registry)? {
        // Standing with the defaults, and lying with every set of options.
        for (options, upright) in options.iter().map(|own| (own, false)).chain([(&options[0], true)]) {
            let name = format!("{}{}{}", sample.name, if upright { ", upright" } else { "" }, options.change);
            let member = Value::record([
                ("section", sample.section.record.clone()),
                ("material", sample.material_record.clone()),
                ("upright", upright.into()),
                ("options", options.values.clone()),
            ]);
            match code.create(registry, &member) {
                (Some(checker), _) => made.items.push(Prepared { name, checker }),
                (None, answer) => made.refused(&answer, &name)?,
            }
        }
    }
    Ok(made)
}

/// How far the utilisations of all the items at once are from those of each alone. `None` if it gives none above zero.
fn disagreement(checker: &Checker, check: usize, demands: &SampleDemands, registry: &Registry) -> Tried<Option<f64>> {
    let ask = |items: Range<usize>, options: u32, known: f64| {
        checker.check(registry, check, demands.of(checker.checks[check].subject, items), options, known)
    };
    let at_once = |items: Range<usize>| match ask(items, 0, -1.0) {
        (found, answer) if answer.status == DOVELA_OK || refusal(&answer).is_some() => Ok(found),
        (_, answer) => Err(Outcome::unanswered("check", &answer)),
    };
    // A member may have no item of a subject.
    at_once(0..0)?;
    let mut pairs = Vec::new();
    for (index, together) in at_once(0..LEVELS.len())?.into_iter().enumerate() {
        let (alone, answer) = ask(index..index + 1, DOVELA_CHECK_EXPLAIN | DOVELA_CHECK_STEPS, 0.0);
        if refusal(&answer).is_some() {
            continue;
        } else if answer.status != DOVELA_OK {
            return Err(Outcome::unanswered("check", &answer));
        } else if let Some(unsound) = [alone[0], together].into_iter().find(|own| *own < 0.0 || !own.is_finite()) {
            let help = "write a finite number of at least 0 for every item; if you write NaN, refuse with the reason \
                        under DOVELA_CHECK_EXPLAIN";
            let found = if unsound.is_nan() { "unwritten or NaN".to_owned() } else { unsound.to_string() };
            return Err(Outcome::failed(format!("the utilisation of item {index} is {found}"), help));
        }
        pairs.push([alone[0], together]);
    }
    let [worst, worst_together] = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).fold(0.0, f64::max));
    let written =
        pairs.iter().filter(|[_, together]| *together != 0.0).map(|[alone, together]| (alone - together).abs());
    let scale = worst.max(worst_together);
    Ok((scale > 0.0).then(|| written.fold((worst - worst_together).abs(), f64::max) / scale))
}

struct SampleDemands {
    stations: [Station; LEVELS.len()],
    bays: [Bay; LEVELS.len()],
    spans: [Span; LEVELS.len()],
}

impl SampleDemands {
    fn new() -> Self {
        let station = |level: f64| Station {
            size: size_of::<Station>(),
            forces: [-150e3, 4e3, 25e3, 0.0, 30e3, 5e3].map(|force| level * force),
        };
        let moments = |peak: f64| Moments {
            shape: DOVELA_SHAPE_LINEAR,
            values: [1.0, 0.75, 0.5, 0.25, 0.0].map(|own| own * peak),
            peak,
        };
        let bay = |level: f64| Bay {
            size: size_of::<Bay>(),
            n: -150e3 * level,
            buckling_lengths: [4.0; 3],
            nominal_lengths: [4.0; 2],
            moments: [30e3, 5e3, 30e3].map(|peak| moments(level * peak)),
            lengths: [4.0; 2],
            shears: [5e3, 30e3].map(|peak| (level * peak).abs() / 4.0),
            ..Bay::default()
        };
        let span = |index: usize| {
            let kind =
                [DOVELA_SPAN_SUPPORTED, DOVELA_SPAN_CANTILEVER, DOVELA_SPAN_STOREY, DOVELA_SPAN_BUILDING][index % 4];
            let heading = [0.0, f64::from(kind <= DOVELA_SPAN_CANTILEVER)];
            Span { size: size_of::<Span>(), kind, length: 4.0, deflection: 5e-3 * LEVELS[index].abs(), heading }
        };
        let mut bays = LEVELS.map(bay);
        // Some checks apply only to what is very slender.
        let last = &mut bays[LEVELS.len() - 1];
        (last.buckling_lengths, last.nominal_lengths, last.lengths) = ([14.0; 3], [14.0; 2], [14.0; 2]);
        Self { stations: LEVELS.map(station), bays, spans: std::array::from_fn(span) }
    }

    fn of(&self, subject: Subject, items: Range<usize>) -> Demands<'_> {
        match subject {
            Subject::Station => Demands::Stations(&self.stations[items]),
            Subject::Bay => Demands::Bays(&self.bays[items]),
            _ => Demands::Spans(&self.spans[items]),
        }
    }
}
