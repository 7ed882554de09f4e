//! Finds the lightest sections with which every member passes.
//!
//! Candidates are first judged under the forces of the last run, which is repeated until the choice settles. What no
//! one member can mend, such as drift, is then met by the steps that do most for their weight. Last, each lot tries
//! its lighter candidates. All this is done in quick first-order runs, and then, if the structure
//! needs second order, the last two stages again. The answer has always been through a full run.
//! Foundations are then sized under its reactions.

mod groups;
mod screen;

use crate::run::Depth;
use crate::{Outcome, Result, Status, Suite, run, suites};
use dovela_kernel::{Error, Observer, Registry};
use dovela_model::{Design, Diagnostic, Model, Path, Reason};
use groups::Lot;
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

const MOST_ROUNDS: usize = 12;
const MOST_STEPS: usize = 200;
/// A lighter candidate gets a run if it is no further over under the present forces.
const WORTH_A_RUN: f64 = 1.25;
const RUNS_A_LOT: usize = 3;

pub struct Sizing {
    pub choices: Vec<Choice>,
    /// With the chosen sections.
    pub outcome: Outcome,
    pub runs: usize,
}

pub struct Choice {
    /// Of the group, or of the section that its members shared.
    pub name: String,
    pub members: Vec<usize>,
    /// `None` if there was nothing to choose from.
    pub section: Option<String>,
    /// Before and after.
    pub masses: [f64; 2],
}

struct Sizer<'a> {
    model: &'a Model,
    design: &'a Design,
    suite: Suite<'a>,
    registry: &'a Registry,
    observer: &'a dyn Observer,
    lots: Vec<Lot>,
    depth: Depth,
    runs: usize,
}

/// A candidate for each lot, and what a run makes of them.
struct Trial {
    picks: Vec<usize>,
    outcome: Outcome,
    /// By how much the lots' members are over, in all.
    excess: f64,
}

pub fn size(model: &Model, registry: &Registry, observer: &dyn Observer) -> Result<Sizing> {
    let refuse = |message: &str, help: &str| {
        Error::Invalid(vec![Diagnostic::error(Reason::Unsupported, Path::default().then("design.code"), message, help)])
    };
    let design = model
        .design
        .as_ref()
        .ok_or_else(|| refuse("sizing needs a design code", "give `--code`, or add `[design]` with a `code`"))?;
    let Ok([suite]) = <[Suite; 1]>::try_from(suites(design, registry)) else {
        return Err(refuse("sizing takes one code for each material", "choose one with `--code`"));
    };
    let (mut lots, mut fixed) = (groups::lots(model, design, registry)?, Vec::new());
    let mut sizer = Sizer { model, design, suite, registry, observer, lots: Vec::new(), depth: Depth::Draft, runs: 0 };
    for lot in lots.drain(..) {
        if sizer.covers_any(&lot)? { sizer.lots.push(lot) } else { fixed.push(lot) }
    }
    let settled = sizer.settle()?;
    let drafted = sizer.improve(settled)?;
    sizer.depth = Depth::Full;
    let mut trial = sizer.run(drafted.picks)?;
    if trial.outcome.combinations.iter().any(|combination| combination.second_order) {
        trial = sizer.improve(trial)?;
    }
    if !model.foundations.is_empty() || !model.regions.is_empty() {
        trial = sizer.run_to(Depth::Sizes, trial.picks)?;
    }
    let Trial { picks, outcome, .. } = trial;
    let choice = |(lot, pick): (Lot, Option<usize>)| {
        let before = lot.mass(model, |member| model.sections[model.members[member].sections[0]].elastic.weighed_area());
        let chosen = pick.map(|pick| &lot.candidates[pick]);
        let masses =
            [before, chosen.map_or(before, |(_, section)| lot.mass(model, |_| section.elastic.weighed_area()))];
        Choice { section: chosen.map(|(name, _)| name.clone()), name: lot.name, members: lot.members, masses }
    };
    let all = sizer.lots.into_iter().zip(picks.into_iter().map(Some)).chain(fixed.into_iter().map(|lot| (lot, None)));
    Ok(Sizing { choices: all.map(choice).collect(), outcome, runs: sizer.runs })
}

impl Sizer<'_> {
    fn covers_any(&self, lot: &Lot) -> Result<bool> {
        let (member, options) = (&self.model.members[lot.members[0]], &self.design.groups[lot.group].options);
        for (_, section) in &lot.candidates {
            if crate::checkers::prepare(self.model, member, &section.record, options, &self.suite, self.registry)?
                .is_ok()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn improve(&mut self, trial: Trial) -> Result<Trial> {
        let mended = self.mend(trial)?;
        self.lighten(mended)
    }

    fn run(&mut self, picks: Vec<usize>) -> Result<Trial> {
        self.run_to(self.depth, picks)
    }

    fn run_to(&mut self, depth: Depth, picks: Vec<usize>) -> Result<Trial> {
        let mut model = self.model.clone();
        for (lot, &pick) in self.lots.iter().zip(&picks) {
            let mut by_material = HashMap::new();
            for &member in &lot.members {
                let material = model.members[member].material;
                if let Entry::Vacant(entry) = by_material.entry(material) {
                    entry.insert(model.sections.len());
                    model.sections.push(groups::of_material(
                        &lot.candidates[pick],
                        self.model,
                        material,
                        self.registry,
                    )?);
                }
                model.members[member].sections = vec![by_material[&material]];
            }
        }
        self.runs += 1;
        let outcome = run::check(&model, self.design, &self.suite, self.registry, self.observer, depth, None)?;
        // Members that are not sized count too: a lighter neighbour must not make one fail.
        let over = |member: &crate::MemberOutcome| {
            member.verdicts.iter().map(|verdict| verdict.utilisation.max(1.0).ln()).sum::<f64>()
        };
        Ok(Trial { excess: outcome.members.iter().map(over).sum::<f64>() + outcome.excess, picks, outcome })
    }

    /// The lightest candidate from `least` on that would pass; failing that, the one that comes nearest.
    fn lightest(&self, index: usize, least: usize, trial: &Trial) -> Result<usize> {
        let (lot, mut best) = (&self.lots[index], (f64::INFINITY, trial.picks[index]));
        for (pick, (_, candidate)) in lot.candidates.iter().enumerate().skip(least) {
            match self.screen(lot, &lot.candidates[trial.picks[index]].1, candidate, &trial.outcome, best.0)? {
                ..=1.0 => return Ok(pick),
                utilisation if utilisation < best.0 => best = (utilisation, pick),
                _ => {}
            }
        }
        Ok(best.1)
    }

    fn settle(&mut self) -> Result<Trial> {
        let nearest = |lot: &Lot| {
            let area = self.model.sections[self.model.members[lot.members[0]].sections[0]].elastic.weighed_area();
            lot.candidates
                .partition_point(|(_, section)| section.elastic.weighed_area() < area)
                .min(lot.candidates.len() - 1)
        };
        let (mut trial, mut seen) = (self.run(self.lots.iter().map(nearest).collect())?, HashSet::new());
        seen.insert(trial.picks.clone());
        while seen.len() <= MOST_ROUNDS {
            let picks: Vec<usize> =
                (0..self.lots.len()).map(|lot| self.lightest(lot, 0, &trial)).collect::<Result<_>>()?;
            if !seen.insert(picks.clone()) {
                break;
            }
            trial = self.run(picks)?;
        }
        Ok(trial)
    }

    /// Sections only grow here, so it ends.
    fn mend(&mut self, mut trial: Trial) -> Result<Trial> {
        for _ in 0..MOST_STEPS {
            let picks: Vec<usize> =
                (0..self.lots.len()).map(|lot| self.lightest(lot, trial.picks[lot], &trial)).collect::<Result<_>>()?;
            trial = match picks == trial.picks {
                false => self.run(picks)?,
                true if trial.excess == 0.0 => break,
                true => match self.best_step(&trial)? {
                    Some(better) => better,
                    None => break,
                },
            };
        }
        Ok(trial)
    }

    /// Of each lot's next stiffer candidate, the one that removes most excess for its weight.
    fn best_step(&mut self, trial: &Trial) -> Result<Option<Trial>> {
        let mut best: Option<(f64, Trial)> = None;
        for index in 0..self.lots.len() {
            let (lot, pick) = (&self.lots[index], trial.picks[index]);
            let present = &lot.candidates[pick].1;
            let mut stiffer = (pick + 1..lot.candidates.len()).filter(|&next| {
                let other = &lot.candidates[next].1.elastic;
                other.iy > 1.15 * present.elastic.iy && other.iz > present.elastic.iz
            });
            let Some(next) = stiffer.find(|&next| {
                self.screen(lot, present, &lot.candidates[next].1, &trial.outcome, f64::INFINITY)
                    .is_ok_and(f64::is_finite)
            }) else {
                continue;
            };
            let added = lot
                .mass(self.model, |_| lot.candidates[next].1.elastic.weighed_area() - present.elastic.weighed_area());
            let stepped = self.run(with(&trial.picks, index, next))?;
            let gain = trial.excess - stepped.excess;
            // Less than this is the drift of forces between members, and no remedy.
            if gain > 2e-3 * trial.excess && best.as_ref().is_none_or(|(rate, _)| gain / added > *rate) {
                best = Some((gain / added, stepped));
            }
        }
        Ok(best.map(|(_, trial)| trial))
    }

    fn lighten(&mut self, mut trial: Trial) -> Result<Trial> {
        let unchecked =
            |trial: &Trial| trial.outcome.members.iter().filter(|member| member.status() == Status::NotChecked).count();
        let (mut index, mut since_change) = (0, 0);
        while since_change < self.lots.len() {
            let (lot, mut hopeful) = (&self.lots[index], Vec::new());
            for pick in (0..trial.picks[index]).rev() {
                let utilisation = self.screen(
                    lot,
                    &lot.candidates[trial.picks[index]].1,
                    &lot.candidates[pick].1,
                    &trial.outcome,
                    WORTH_A_RUN,
                )?;
                hopeful.extend((utilisation <= WORTH_A_RUN).then_some((utilisation, pick)));
            }
            hopeful.sort_by(|a, b| a.0.total_cmp(&b.0));
            since_change += 1;
            for (_, pick) in hopeful.into_iter().take(RUNS_A_LOT) {
                let mut lighter = self.run_to(Depth::Draft, with(&trial.picks, index, pick))?;
                if self.depth == Depth::Full && lighter.excess <= trial.excess {
                    lighter = self.run(lighter.picks)?;
                }
                if lighter.excess <= trial.excess && unchecked(&lighter) <= unchecked(&trial) {
                    (trial, since_change) = (lighter, 0);
                    break;
                }
            }
            index = (index + 1) % self.lots.len();
        }
        Ok(trial)
    }
}

fn with(picks: &[usize], lot: usize, pick: usize) -> Vec<usize> {
    let mut picks = picks.to_vec();
    picks[lot] = pick;
    picks
}
