//! What is read first: the verdict, the codes, and the limits of what was done.

use super::has_unchecked_elements;
use crate::Subject;
use crate::html::{Cell, Page};
use crate::verdicts::{Design, Family, Verdict};
use dovela_output::{AnalysisResults, critical_factor, figures};
use dovela_proto::v1::{CriticalPoint, PathStep, Severity};
use std::collections::{BTreeMap, BTreeSet};

/// Objects named beside a notice.
const MOST_NAMED: usize = 6;

/// Those that fail, are not checked, and pass.
fn counts<'a>(verdicts: impl Iterator<Item = &'a Verdict<'a>>) -> [usize; 3] {
    verdicts.fold([0; 3], |mut counts, own| {
        counts[own.rank()] += 1;
        counts
    })
}

pub fn banners(page: &mut Page, Subject { run, .. }: &Subject, designs: &[Design]) {
    let language = page.language;
    if run.lacks_input() {
        let verdict =
            language.say("INCOMPLETE MODEL. The import left out parts of the file, and the results lack them.");
        page.banner("fails", verdict, language.say("See the assumptions and limits."));
    }
    if !run.completed {
        let errors = run.diagnostics.iter().filter(|own| own.severity() != Severity::Warning);
        let cause = errors.map(|own| language.notice(&own.message)).next().unwrap_or_default();
        let verdict =
            language.say("INCOMPLETE RUN. It stopped before its end, and results are missing. Do not sign it.");
        page.banner("fails", verdict, &cause);
    } else if designs.is_empty() {
        page.banner(
            "plain",
            language.say("Analysis only."),
            language.say("Nothing was checked against a design code."),
        );
    }
    for design in designs {
        let [failing, unchecked, passing] = counts(design.verdicts.iter());
        let has_gap = has_unchecked_elements(run, design);
        let (tone, verdict) = match (failing, unchecked) {
            (0, 0) if run.completed && !has_gap && passing > 0 => ("passes", "{}: every check that was made passes."),
            (0, _) => ("unchecked", "{}: not everything was checked."),
            _ => ("fails", "{}: the structure fails."),
        };
        let mut detail = language.fill("Pass: {}. Fail: {}. Not checked: {}.", &[&passing, &failing, &unchecked]);
        if has_gap {
            detail += &format!(" {}", language.say("Surfaces, shells and solids are not checked."));
        }
        detail += &format!(" {}", language.say("What no check covers is under Assumptions and limits."));
        page.banner(tone, &language.fill(verdict, &[&design.result.code]), &detail);
    }
    for analysis in &run.analyses {
        for (english, load, factor) in shortfalls(analysis) {
            page.banner("fails", &language.fill(english, &[&analysis.id, &figures(factor, ""), load]), "");
        }
    }
    let warnings = run.diagnostics.iter().filter(|own| own.severity() == Severity::Warning).count();
    if warnings > 0 {
        let verdict = language.fill("Warnings: {}.", &[&warnings]);
        page.banner("unchecked", &verdict, language.say("See the assumptions and limits."));
    }
}

/// The loads that the structure does not reach. Such an analysis is complete, and no verdict of a design tells of it.
fn shortfalls(analysis: &AnalysisResults) -> impl Iterator<Item = (&'static str, &String, f64)> {
    let buckles = analysis.buckling.iter().filter_map(|own| {
        Some(("Analysis {}: the structure buckles at only {} times {}.", &own.load, *own.factors.first()?))
    });
    // The path may fall after its peak, which is what it carries.
    let collapses = analysis.collapse().map(|last| {
        let peak =
            analysis.path.iter().filter(|own| own.load == last.load).map(|own| own.load_factor).fold(0.0, f64::max);
        ("Analysis {}: the structure collapses at only {} times {}.", &last.load, peak)
    });
    let is_critical = |step: &&PathStep| matches!(step.critical(), CriticalPoint::Limit | CriticalPoint::Bifurcation);
    let snaps = analysis.path.iter().find(is_critical).map(|step| {
        ("Analysis {}: the structure loses its stability at only {} times {}.", &step.load, step.load_factor)
    });
    buckles.chain(collapses.or(snaps)).filter(|(.., factor)| *factor < 1.0)
}

pub fn summary(page: &mut Page, Subject { model, .. }: &Subject, designs: &[Design]) {
    let language = page.language;
    page.chapter("summary", "Summary");
    let sizes = [model.nodes.len(), model.members.len(), model.elements.len(), model.supports.len()];
    let sizes = sizes.into_iter().chain([model.load_cases.len(), model.analyses.len()]);
    let columns = "#Nodes|#Members|#Elements|#Supports|#Load cases|#Analyses";
    page.table(columns, [sizes.map(|count| count.to_string().into()).collect()]);
    for design in designs {
        let result = design.result;
        page.heading("Design to {}", &[&result.code]);
        let of_foundations: BTreeSet<_> = result.foundations.iter().map(|own| &own.standard).collect();
        let standards = result.standards.iter().chain(of_foundations).filter(|own| !own.is_empty());
        let second = result.combinations.iter().filter(|own| own.second_order).count();
        let order =
            language.fill("Combinations: {}, of which {} also in second order", &[&result.combinations.len(), &second]);
        let factor = match (critical_factor(result), result.critical_factor_bound) {
            (Some((factor, id)), bound) if bound.is_none_or(|bound| factor <= bound) => {
                Some(language.fill("Critical load factor: {}, under {}", &[&figures(factor, ""), &id]))
            }
            (_, bound) => bound.map(|bound| language.fill("Critical load factor: above {}", &[&figures(bound, "")])),
        };
        page.list(standards.map(|own| language.notice(own)).chain([order]).chain(factor));
        let row = |family: Family| {
            let worst = design.family(family).min_by_key(|own| [0, 2, 1][own.rank()])?;
            let [failing, unchecked, passing] = counts(design.family(family)).map(|own| Cell::from(own.to_string()));
            let check = worst.governing().map(|own| language.term(&own.check)).unwrap_or_default();
            let name = language.say(family.name()).into();
            Some(vec![
                name,
                passing,
                failing,
                unchecked,
                worst.link(),
                check.into(),
                worst.gauge(),
                // The most utilised may pass while another is not checked.
                design.family(family).next()?.badge(language),
            ])
        };
        page.table(
            "|#Pass|#Fail|#Not checked|Worst|Check|#Utilisation|Status",
            Family::ALL.into_iter().filter_map(row),
        );
    }
}

pub fn limits(page: &mut Page, Subject { run, .. }: &Subject, designs: &[Design]) {
    let language = page.language;
    let named = |names: &[String], count: usize| {
        let first = names[..names.len().min(MOST_NAMED)].join(", ");
        if count > MOST_NAMED { language.fill("{} and {} more", &[&first, &(count - MOST_NAMED)]) } else { first }
    };
    page.chapter("limits", "Assumptions and limits");
    page.heading("Warnings", &[]);
    page.diagnostics(&run.diagnostics);
    for design in designs {
        let result = design.result;
        page.heading("Not checked under {}", &[&result.code]);
        let mut reasons: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        for own in &design.verdicts {
            own.not_checked.iter().for_each(|reason| reasons.entry(reason).or_default().push(own.name()));
        }
        let row = |(reason, names): (&&str, &Vec<String>)| {
            vec![language.notice(reason).into(), named(names, names.len()).into()]
        };
        page.table("Reason|Applies to", reasons.iter().map(row));
        page.list(result.not_checked.iter().map(|what| language.notice(what)));

        page.heading("Assumptions under {}", &[&result.code]);
        let rows = result.notices.iter().map(|own| {
            let touched = match own.member_count {
                0 => language.say("the whole run").to_owned(),
                count => named(&own.members, count as usize),
            };
            vec![language.notice(&own.message).into(), language.notice(&own.help).into(), touched.into()]
        });
        page.table("Assumption|Advice|Applies to", rows);
    }
    page.heading("Conventions", &[]);
    let conventions = [
        "Z is up. Displacements and reactions are in global axes, and a reaction is what the support exerts.",
        "Member forces are in the member's axes. n is positive in tension; my and mz are positive when they stretch the -z and the -y fibre. Moments are drawn on the side in tension.",
        "Utilisation is effect over resistance, rounded up. Above 1 it fails.",
    ];
    page.list(conventions.map(|own| language.say(own).to_owned()));
}
