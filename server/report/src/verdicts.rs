//! Members, surfaces and foundations in one form, from the worst to the best.

use crate::Language;
use crate::html::{Cell, escaped, quantity};
use dovela_model::{Model, Role};
use dovela_output::{figures, ratio};
use dovela_proto::v1::{CheckResult, DesignCombination, DesignResult, DesignStatus, Failure};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Family {
    Members,
    Surfaces,
    Foundations,
}

impl Family {
    pub const ALL: [Self; 3] = [Self::Members, Self::Surfaces, Self::Foundations];

    pub fn name(self) -> &'static str {
        ["Members", "Surfaces", "Foundations"][self as usize]
    }
}

pub struct Verdict<'a> {
    pub family: Family,
    pub object: &'a str,
    /// Empty unless it is one.
    pub foundation: &'a str,
    /// A member's section, or a foundation's type.
    pub about: &'a str,
    /// What stands for it in the 3D view: `member`, `surface` or `support`, and its index among those.
    pub place: Option<(&'static str, usize)>,
    pub status: DesignStatus,
    pub utilisation: Option<f64>,
    pub checks: &'a [CheckResult],
    pub failures: &'a [Failure],
    pub not_checked: &'a [String],
    /// The user asked for its working.
    pub is_wanted: bool,
}

pub struct Design<'a> {
    pub result: &'a DesignResult,
    pub verdicts: Vec<Verdict<'a>>,
    combinations: HashMap<&'a str, &'a DesignCombination>,
}

fn indices<'a>(ids: impl Iterator<Item = &'a String>) -> HashMap<&'a str, usize> {
    ids.map(String::as_str).zip(0..).collect()
}

pub fn of<'a>(model: &'a Model, result: &'a DesignResult) -> Design<'a> {
    let members = indices(model.members.iter().map(|own| &own.id));
    let regions = indices(model.regions.iter().map(|own| &own.id));
    let supports = indices(model.supports.iter().map(|own| &model.nodes[own.node].id));
    let foundations = indices(model.foundations.iter().map(|own| &own.id));
    let wanted = |flags: fn(&dovela_model::Design) -> &Vec<bool>, index: Option<usize>| {
        model.design.as_ref().zip(index).is_some_and(|(design, index)| flags(design)[index])
    };
    let mut verdicts = Vec::new();
    for own in &result.members {
        let index = members.get(own.member.as_str()).copied();
        verdicts.push(Verdict {
            family: Family::Members,
            object: &own.member,
            foundation: "",
            about: index.map_or("", |index| &model.section_ids[model.members[index].sections[0]]),
            place: index.map(|index| ("member", index)),
            status: own.status(),
            utilisation: own.utilisation,
            checks: &own.checks,
            failures: &[],
            not_checked: &own.not_checked,
            is_wanted: wanted(|design| &design.working, index),
        });
    }
    for own in result.surfaces.iter().chain(&result.foundations) {
        let foundation = foundations.get(own.foundation.as_str()).copied();
        let (kind, ids) = match foundation.map(|index| model.foundations[index].role) {
            None | Some(Role::Surfaces) => ("surface", &regions),
            Some(Role::Members) => ("member", &members),
            Some(Role::Footing | Role::BasePlate) => ("support", &supports),
        };
        let index = ids.get(own.object.as_str()).copied();
        verdicts.push(Verdict {
            family: if foundation.is_some() { Family::Foundations } else { Family::Surfaces },
            object: &own.object,
            foundation: &own.foundation,
            about: &own.r#type,
            place: index.map(|index| (kind, index)),
            status: own.status(),
            utilisation: own.utilisation,
            checks: &own.checks,
            failures: &own.failures,
            not_checked: &own.not_checked,
            is_wanted: match foundation {
                Some(_) => wanted(|design| &design.working_of_foundations, foundation),
                None => wanted(|design| &design.working_of_regions, index),
            },
        });
    }
    // Single precision keeps the model's order among those that differ only by rounding.
    let load = |own: &Verdict| own.utilisation.unwrap_or(f64::INFINITY) as f32;
    verdicts.sort_by(|a, b| a.rank().cmp(&b.rank()).then(load(b).total_cmp(&load(a))));
    Design { result, verdicts, combinations: result.combinations.iter().map(|own| (own.id.as_str(), own)).collect() }
}

/// A sum of load cases.
pub fn sum<'a>(terms: impl Iterator<Item = (f64, &'a str)>) -> String {
    let mut text = String::new();
    for (factor, case) in terms {
        let sign = [[" + ", " − "], ["", "−"]][usize::from(text.is_empty())][usize::from(factor < 0.0)];
        text += &format!("{sign}{} {case}", figures(factor.abs(), ""));
    }
    text
}

pub fn factors(combination: &DesignCombination) -> String {
    sum(combination.factors.iter().map(|term| (term.factor(), term.load_case.as_str())))
}

impl Design<'_> {
    pub fn family(&self, family: Family) -> impl Iterator<Item = &Verdict<'_>> + Clone {
        self.verdicts.iter().filter(move |own| own.family == family)
    }

    pub fn combination(&self, check: &CheckResult, language: Language) -> String {
        let terms = self.combinations.get(check.combination.as_str()).map(|own| format!(" = {}", factors(own)));
        let order = if check.second_order { format!(", {}", language.say("second order")) } else { String::new() };
        format!("{}{}{order}", check.combination, terms.unwrap_or_default())
    }
}

impl Verdict<'_> {
    /// 0 if it fails, 1 if it is not checked, and 2 if it passes.
    pub fn rank(&self) -> usize {
        match self.status {
            DesignStatus::Fails => 0,
            DesignStatus::Passes => 2,
            _ => 1,
        }
    }

    pub fn tone(&self) -> &'static str {
        ["fails", "unchecked", "passes"][self.rank()]
    }

    pub fn name(&self) -> String {
        if self.foundation.is_empty() {
            self.object.to_owned()
        } else {
            format!("{} · {}", self.foundation, self.object)
        }
    }

    pub fn governing(&self) -> Option<&CheckResult> {
        self.utilisation.and(self.checks.first())
    }

    pub fn ratio(&self) -> String {
        self.utilisation.map(ratio).unwrap_or_default()
    }

    pub fn position(&self, check: &CheckResult) -> String {
        if self.family == Family::Members { format!("x = {}", quantity(check.x, "m")) } else { check.place.clone() }
    }

    /// Why it has no utilisation, or what it lacks.
    pub fn remarks(&self, language: Language) -> Vec<String> {
        let failures = self.failures.iter().map(|own| format!("{}: {}", own.combination, language.notice(&own.reason)));
        let gap = |reason: &String| format!("{}: {}", language.say("Not checked"), language.notice(reason));
        failures.chain(self.not_checked.iter().map(gap)).collect()
    }

    pub fn badge(&self, language: Language) -> Cell {
        let word = language.say(["Fails", "Not checked", "Passes"][self.rank()]);
        Cell(format!("<span class=\"badge {}\">{word}</span>", self.tone()))
    }

    /// Its name, which opens it in the 3D view.
    pub fn link(&self) -> Cell {
        let Some((kind, index)) = self.place else { return self.name().into() };
        Cell(format!("<a href=\"#viewer\" data-kind=\"{kind}\" data-index=\"{index}\">{}</a>", escaped(&self.name())))
    }

    pub fn gauge(&self) -> Cell {
        let Some(utilisation) = self.utilisation else { return "".into() };
        let (tone, width) = (self.tone(), 100.0 * utilisation.min(1.0));
        Cell(format!("{}<span class=\"bar {tone}\"><i style=\"width:{width:.0}%\"></i></span>", self.ratio()))
    }
}
