//! One design run, in order: combinations, first order, second order where it is needed, and the verdicts.

mod closing;

use crate::checkers::Checkers;
use crate::combinations::Rules;
use crate::demands::{Case, Eigenvalues, Examiner};
use crate::earthquakes::Earthquakes;
use crate::layout::Layout;
use crate::ledger::Ledger;
use crate::outcome::Notices;
use crate::parts;
use crate::stability::{self, Derived, Stability, Struts};
use crate::{Outcome, Result, Suite};
use dovela_kernel::study::{self, Samples, State, Study};
use dovela_kernel::{Error, Event, Observer, Progress, Registry, Reuse};
use dovela_model::{Analysis, Design, Imperfections, Method, Model, Outputs, Reason, Terms, Vector};
use dovela_plugin::LimitState;
use rayon::prelude::*;
use std::collections::{BTreeMap, HashSet};
use std::sync::{Mutex, PoisonError};

/// Up to this many members times combinations, each combination's critical factor is found.
const FEW: usize = 20_000;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Depth {
    /// First order, with sway untested. It finds no more than a full run would, so it can only rule a design out.
    Draft,
    /// Of the members.
    Full,
    /// And of the surfaces and foundations.
    Parts,
    /// And those foundations are sized.
    Sizes,
}

pub fn analysis(method: Method) -> Analysis {
    Analysis {
        id: dovela_model::DESIGN_ANALYSIS.to_owned(),
        method,
        loadings: Vec::new(),
        constant: None,
        terms: Terms::Axial,
        imperfections: Imperfections::default(),
        outputs: Outputs::NONE,
        is_preview: false,
    }
}

/// Passes on one warning of each kind, since hundreds of combinations would repeat it.
struct Terse<'a> {
    observer: &'a dyn Observer,
    said: Mutex<HashSet<String>>,
}

impl Observer for Terse<'_> {
    fn event(&self, event: Event) {
        let is_new = |help: &String| self.said.lock().unwrap_or_else(PoisonError::into_inner).insert(help.clone());
        match event {
            Event::Warning(warning) if warning.reason == Reason::Notice || !is_new(&warning.help) => {}
            // The run's combinations are not the caller's, whose indices these would be taken for.
            Event::Progress { analysis, progress } => {
                self.observer.event(Event::Progress { analysis, progress: Progress { loading: None, ..progress } })
            }
            event => self.observer.event(event),
        }
    }

    fn is_cancelled(&self) -> bool {
        self.observer.is_cancelled()
    }
}

pub fn check(
    given: &Model,
    design: &Design,
    suite: &Suite,
    registry: &Registry,
    observer: &dyn Observer,
    depth: Depth,
    reuse: Option<&Reuse>,
) -> Result<Outcome> {
    let (observer, mut notices) = (&Terse { observer, said: Mutex::default() }, Notices::default());
    let checkers = Checkers::new(given, design, suite, registry)?;
    checkers.warn_of_idle_options(design, suite, &mut notices);
    let mut states = checkers.limit_states();
    states.extend(parts::limit_state(given).filter(|_| depth >= Depth::Parts));
    let rules = Rules::new(given, design, suite, &states, registry, &mut notices)?;
    let mut model = given.clone();
    let mut earthquakes = Earthquakes::default();
    earthquakes.set_lateral_forces(&mut model, (registry, observer), &mut notices)?;
    checkers.set_rigidities(&mut model);
    parts::set_stiffness(&mut model, design, suite, registry, &mut notices)?;
    model.loadings.splice(model.load_cases.len().., rules.combinations.iter().cloned());
    study::with_study(&model, registry, observer, &analysis(Method::Linear), reuse, |study| {
        let layout = Layout::new(&model, design, &checkers, registry, study, &mut notices);
        earthquakes.find_peaks(given, &rules, &layout.stations, (registry, observer), &mut notices)?;
        let mut run = Run {
            earthquakes,
            model: &model,
            rules: &rules,
            depth,
            struts: Struts::new(&layout),
            ledgers: layout
                .chains
                .iter()
                .map(|chain| chain.links.iter().map(|_| Ledger::default()).collect())
                .collect(),
            stabilities: vec![Stability::default(); rules.combinations.len()],
            applied: vec![Vector::zeros(); rules.combinations.len()],
            bound: None,
            collapses: BTreeMap::new(),
            leaning: Vec::new(),
            examiner: Examiner {
                layout: &layout,
                checkers: &checkers,
                eigenvalues: Eigenvalues::new(registry, observer),
                registry,
                observer,
            },
        };
        if study.is_one_way() { run.solve_whole(study) } else { run.superpose(study) }?;
        run.second_order()?;
        run.close(design, suite, notices)
    })
}

struct Run<'a> {
    /// Its combinations are those of `rules`.
    model: &'a Model,
    rules: &'a Rules,
    depth: Depth,
    examiner: Examiner<'a>,
    struts: Struts,
    earthquakes: Earthquakes,
    ledgers: Vec<Vec<Ledger>>,
    /// By combination.
    stabilities: Vec<Stability>,
    applied: Vec<Vector>,
    bound: Option<f64>,
    /// The combinations with no stable equilibrium, and the factor at which each buckles.
    collapses: BTreeMap<usize, f64>,
    /// The analyses of second order that were run.
    leaning: Vec<Analysis>,
}

impl Run<'_> {
    fn loading(&self, combination: usize) -> usize {
        self.model.load_cases.len() + combination
    }

    fn ultimate_count(&self) -> usize {
        self.rules.combinations.partition_point(|combination| combination.limit_state == LimitState::Ultimate)
    }

    fn progress(&self, stage: &'static str, step: usize, step_count: usize) {
        let progress = Progress { stage, step, step_count, ..Progress::default() };
        self.examiner.observer.event(Event::Progress { analysis: &analysis(Method::Linear), progress });
    }

    fn buckling_factor(&self, combination: usize) -> Result<f64> {
        let Examiner { registry, observer, .. } = self.examiner;
        study::critical_factor(
            self.model,
            registry,
            observer,
            &analysis(Method::Buckling { modes: 1 }),
            self.loading(combination),
        )
    }

    fn judge(&mut self, study: &Study, combination: usize, state: &State, softening: &[f64]) -> Result<()> {
        self.progress("testing sway", combination + 1, self.ultimate_count());
        self.stabilities[combination] = self.struts.judge(study, state, softening, self.rules.least_critical_factor)?;
        self.applied[combination] = state.applied(study);
        Ok(())
    }

    fn first_order_case(&self, combination: usize, terms: Vec<(usize, f64)>) -> Result<Case> {
        let (limit_state, derived) =
            (self.rules.combinations[combination].limit_state, self.stabilities[combination].derived);
        let wanted =
            limit_state == LimitState::Ultimate && (derived != Derived::None || self.examiner.layout.asks_for_analysis);
        let critical_factor = wanted.then(|| self.buckling_factor(combination)).transpose()?;
        Ok(Case { combination, limit_state, second_order: false, terms, critical_factor, derived })
    }

    fn superpose(&mut self, study: &Study) -> Result<()> {
        let (layout, combinations, count) =
            (self.examiner.layout, &self.rules.combinations, self.model.load_cases.len());
        let states = study.solve_cases()?;
        let mut samples =
            states.iter().map(|state| study.sample(state, &layout.stations)).collect::<Result<Vec<_>>>()?;
        let of_cases: Vec<Vec<f64>> = samples.par_iter().map(|samples| Struts::softening(layout, samples)).collect();
        let softening = |combination: usize| {
            let mut sum = vec![0.0; of_cases[0].len()];
            for &(case, factor) in &combinations[combination].factors {
                sum.iter_mut().zip(&of_cases[case]).for_each(|(total, own)| *total += factor * own);
            }
            sum
        };
        let mut doubtful: Vec<usize> = (0..self.ultimate_count()).filter(|_| self.depth > Depth::Draft).collect();
        // The bound knows only the members' forces.
        if doubtful.len() * self.model.members.len() > FEW
            && self.model.elements.is_empty()
            && self.model.constraints.iter().all(|own| own.is_diaphragm)
        {
            self.progress("testing sway", 0, 0);
            self.bound = self.struts.clear(study, &mut doubtful, softening, self.rules.least_critical_factor)?;
        }
        for combination in doubtful {
            let state = study
                .superposed(combinations[combination].factors.iter().map(|&(case, factor)| (&states[case], factor)));
            self.judge(study, combination, &state, &softening(combination))?;
        }
        // Combinations with the same spectra share their samples.
        let mut alike: Vec<(Vec<_>, Vec<Case>)> = Vec::new();
        for (index, combination) in combinations.iter().enumerate() {
            let (spectra, case) = (
                self.earthquakes.among(&combination.factors),
                self.first_order_case(index, combination.factors.clone())?,
            );
            match alike.iter_mut().find(|known| known.0 == spectra) {
                Some((_, cases)) => cases.push(case),
                None => alike.push((spectra, vec![case])),
            }
        }
        self.progress("checking", 0, 0);
        for (spectra, cases) in alike {
            let cases = self.earthquakes.shake(&spectra, &mut samples, cases);
            self.examiner.examine(&samples, &cases, &mut self.ledgers)?;
            samples.truncate(count);
        }
        Ok(())
    }

    fn solve_whole(&mut self, study: &Study) -> Result<()> {
        let layout = self.examiner.layout;
        for combination in 0..self.rules.combinations.len() {
            let state = study.solve(self.loading(combination))?;
            let samples = study.sample(&state, &layout.stations)?;
            if combination < self.ultimate_count() && self.depth > Depth::Draft {
                self.judge(study, combination, &state, &Struts::softening(layout, &samples))?;
            }
            self.progress("checking", combination + 1, self.rules.combinations.len());
            self.examine(samples, self.first_order_case(combination, Vec::new())?)?;
        }
        Ok(())
    }

    fn examine(&mut self, samples: Samples, case: Case) -> Result<()> {
        let (spectra, mut samples) =
            (self.earthquakes.among(&self.rules.combinations[case.combination].factors), vec![samples]);
        let cases = self.earthquakes.shake(&spectra, &mut samples, vec![Case { terms: vec![(0, 1.0)], ..case }]);
        self.examiner.examine(&samples, &cases, &mut self.ledgers)
    }

    fn second_order(&mut self) -> Result<()> {
        let Examiner { layout, registry, observer, .. } = self.examiner;
        for sway in stability::leans(self.model).into_iter().map(|lean| lean * self.rules.sway) {
            let wanted = |&i: &usize| {
                self.stabilities[i].second_order
                    && !self.collapses.contains_key(&i)
                    && stability::matters(sway, self.applied[i])
            };
            let combinations: Vec<usize> = (0..self.ultimate_count()).filter(wanted).collect();
            if combinations.is_empty() {
                continue;
            }
            let leaning = Analysis {
                loadings: combinations.iter().map(|&combination| self.loading(combination)).collect(),
                imperfections: Imperfections { sway, ..Imperfections::default() },
                ..analysis(Method::SecondOrder)
            };
            study::with_study(self.model, registry, observer, &leaning, None, |study| {
                let first = self.loading(0);
                let solve = |combination: &usize| study.sample(&study.solve(first + combination)?, &layout.stations);
                // One for each thread at a time, to bound the memory.
                let solved = combinations
                    .chunks(rayon::current_num_threads())
                    .flat_map(|some| some.par_iter().map(solve).collect::<Vec<_>>());
                for (index, (&combination, samples)) in combinations.iter().zip(solved).enumerate() {
                    self.progress("checking in second order", index + 1, combinations.len());
                    match samples {
                        Err(Error::Failed(why)) if why.reason == Reason::Unstable => {
                            let factor = self
                                .buckling_factor(combination)
                                .or_else(|error| self.stabilities[combination].critical_factor.ok_or(error))?;
                            self.collapses.insert(combination, factor);
                        }
                        samples => {
                            let (limit_state, terms) = (LimitState::Ultimate, Vec::new());
                            let case = Case {
                                combination,
                                limit_state,
                                second_order: true,
                                terms,
                                critical_factor: layout
                                    .asks_for_analysis
                                    .then(|| self.buckling_factor(combination))
                                    .transpose()?,
                                derived: Derived::None,
                            };
                            self.examine(samples?, case)?;
                        }
                    }
                }
                Ok(())
            })?;
            self.leaning.push(leaning);
        }
        Ok(())
    }
}
