//! The end of a run: the members' verdicts, those of the other parts, and what they rest on.

use super::{Depth, Run};
use crate::demands::Examiner;
use crate::ledger::Ledger;
use crate::outcome::Notices;
use crate::parts::{self, Parts};
use crate::stability::{Derived, Stability};
use crate::{Combination, MemberOutcome, Outcome, Result, Suite, Verdict};
use dovela_model::{Design, units};
use dovela_plugin::LimitState;
use rayon::prelude::*;

impl Run<'_> {
    pub(super) fn close(mut self, design: &Design, suite: &Suite, mut notices: Notices) -> Result<Outcome> {
        let Examiner { layout, checkers, registry, observer, .. } = self.examiner;
        self.progress("explaining", 0, 0);
        let mut ledgers: Vec<Ledger> =
            layout.places.iter().map(|&(chain, link)| std::mem::take(&mut self.ledgers[chain][link])).collect();
        layout.not_checked.iter().for_each(|(member, reason)| ledgers[*member].leave_out(reason));
        let close = |(member, ledger): (usize, Ledger)| match checkers.of(member) {
            Ok(prepared) => ledger.close(prepared, design.working[member], registry),
            Err(reason) => {
                Ok((MemberOutcome { not_checked: vec![reason.clone()], ..MemberOutcome::default() }, Vec::new()))
            }
        };
        self.say_what_was_done(&mut notices);
        // A structure that cannot stand fails as a whole, and by at least a little.
        let collapse = self.collapses.iter().min_by(|a, b| a.1.total_cmp(b.1)).map(|(&combination, factor)| Verdict {
            check: "stability".to_owned(),
            utilisation: factor.recip().max(1.01),
            combination,
            second_order: true,
            ..Verdict::default()
        });
        let mut members = Vec::new();
        for closed in ledgers.into_par_iter().enumerate().map(close).collect::<Vec<_>>() {
            let (mut outcome, own) = closed?;
            own.iter().for_each(|notice| notices.add(notice, Some(members.len())));
            outcome.verdicts.extend(collapse.clone());
            outcome.not_checked.extend(self.rules.not_covered.iter().chain(&self.earthquakes.not_covered).cloned());
            members.push(outcome);
        }
        let fallen = collapse.map(|_| "the structure has no stable equilibrium".to_owned());
        let not_covered =
            self.rules.not_covered.iter().chain(&self.earthquakes.not_covered).cloned().chain(fallen).collect();
        let (model, earthquakes, analyses) = (self.model, &self.earthquakes, &self.leaning[..]);
        let context = parts::Context { model, design, suite, registry, observer, earthquakes, analyses, not_covered };
        let parts =
            (self.depth >= Depth::Parts).then(|| parts::check(&context, self.depth == Depth::Sizes, &mut notices));
        let parts = parts.transpose()?.unwrap_or_default();
        let combination = |(loading, stability): (&dovela_model::Loading, &Stability)| Combination {
            id: loading.id.clone(),
            limit_state: loading.limit_state,
            factors: loading.factors.clone(),
            critical_factor: stability.critical_factor.filter(|factor| factor.is_finite()),
            second_order: stability.second_order,
        };
        Ok(Outcome {
            codes: suite.iter().map(|(_, code)| [code.standard.name.clone(), code.standard.title.clone()]).collect(),
            combinations: self.rules.combinations.iter().zip(&self.stabilities).map(combination).collect(),
            critical_factor_bound: self.bound.filter(|bound| bound.is_finite()),
            notices: notices.list,
            not_checked: self.not_checked(&parts),
            foundations: parts.foundations,
            surfaces: parts.surfaces,
            sizes: parts.sizes,
            excess: self.earthquakes.excess,
            members,
        })
    }

    fn say_what_was_done(&self, notices: &mut Notices) {
        let count = |test: fn(&Stability) -> bool| self.stabilities.iter().filter(|stability| test(stability)).count();
        let least = units::compact(self.rules.least_critical_factor);
        let lean = match self.rules.sway {
            0.0 => String::new(),
            sway => format!(", with the structure leaning 1/{:.0}", sway.recip()),
        };
        for (cause, total) in [
            (
                format!("the critical load factor is below {least}"),
                count(|it| it.second_order && it.critical_factor.is_some()),
            ),
            (
                "the bracing is slack until the frame leans, and no critical factor is found,".to_owned(),
                count(|it| it.second_order && it.critical_factor.is_none()),
            ),
        ] {
            if total > 0 {
                notices.say(
                    format!(
                        "{cause} under {total} of the combinations, so they were analysed in second order too{lean}"
                    ),
                    "",
                );
            }
        }
        if count(|stability| stability.derived == Derived::All) > 0 {
            let message = "columns can buckle together in a way that no lean brings out, so the compressed members have the lengths of a buckling analysis";
            notices.say(message, "a `buckling` analysis shows the mode");
        }
        if count(|stability| stability.derived == Derived::AllButColumns) > 0 {
            let message = "joints that are not on columns can buckle, so the other compressed members have the lengths of a buckling analysis";
            notices.say(message, "a `buckling` analysis shows the mode");
        }
        if let Some(&combination) = self.collapses.keys().next() {
            let message = format!(
                "the structure has no stable equilibrium under `{}`, so every member fails",
                self.rules.combinations[combination].id
            );
            notices.say(
                message,
                "a `buckling` analysis shows the mode; the design's own `restraints` are no part of the analysis",
            );
        }
        if self.model.members.iter().any(|member| !member.joins.is_empty()) {
            let message = "members that lie along a surface act with it, but are not taken as restrained by it between their nodes";
            notices.say(message, "give such members `restraint_spacing` in a group");
        }
        if self.model.plane.normal().is_some() {
            notices.say("the model is plane, so its supports and joints are taken as braced out of that plane", "");
        }
    }

    fn not_checked(&self, parts: &Parts) -> Vec<String> {
        let has =
            |state: &LimitState| self.rules.combinations.iter().any(|combination| combination.limit_state == *state);
        let missing = self
            .examiner
            .checkers
            .limit_states()
            .into_iter()
            .filter(|state| *state != LimitState::Ultimate && !has(state));
        let mut left: Vec<String> = missing
            .map(|state| format!("the limits of service that need a `{}` combination, as there is none", state.name()))
            .collect();
        if self.stabilities[..self.ultimate_count()].iter().any(|stability| !stability.second_order) {
            left.push("the forces of an initial lean, where first order is enough".to_owned());
        }
        left.extend(parts.unchecked.iter().cloned());
        if !self.model.elements.is_empty() && parts.surfaces.is_empty() {
            left.push("surfaces, shells and solids, and what joins members to them".to_owned());
        }
        if self.model.constraints.iter().any(|own| own.is_diaphragm) {
            left.push("diaphragms, and the axial forces that they take from the beams in them".to_owned());
        }
        if self.model.load_cases.iter().any(|case| case.category == "wind") {
            left.push("wind from any direction that has no load case, since none is reversed".to_owned());
        }
        if self.model.load_cases.iter().any(|case| case.category == "seismic") {
            left.push("seismic drift limits, capacity design, and the detailing that earns the ductility".to_owned());
        }
        left.push("joints, holes, webs under local loads, overturning, vibration, fatigue and fire".to_owned());
        left
    }
}
