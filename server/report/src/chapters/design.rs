//! The verdicts, and the governing checks written out.

use crate::html::{Page, escaped, number, quantity};
use crate::verdicts::{Design, Family, Verdict, factors};
use dovela_model::Model;
use dovela_output::ratio;
use dovela_proto::v1::CheckResult;
use std::collections::HashSet;

/// Of each family, the governing checks that are written out without being asked for.
const MOST_WRITTEN: usize = 60;

pub fn write(page: &mut Page, model: &Model, designs: &[Design]) {
    if designs.is_empty() {
        return;
    }
    page.chapter("design", "Checks");
    designs.iter().for_each(|design| tables(page, design));
    page.chapter("working", "Governing checks");
    for (design, family) in designs.iter().flat_map(|design| Family::ALL.map(|family| (design, family))) {
        let count = design.family(family).filter(|own| own.governing().is_some()).count();
        let chosen = chosen(model, design, family);
        if chosen.is_empty() {
            continue;
        }
        page.heading("{} under {}", &[&page.language.say(family.name()), &design.result.code]);
        if chosen.len() < count {
            let selection = "{} of {} are written out: those that fail, the worst of each group, section and check, and \
                             then the most utilised, as far as there is room. Name others in --working to add them.";
            page.remark(selection, &[&chosen.len(), &count]);
        }
        for own in chosen {
            let checks = if own.is_wanted { own.checks } else { &own.checks[..1] };
            checks.iter().for_each(|check| written_out(page, design, own, check));
        }
    }
}

fn tables(page: &mut Page, design: &Design) {
    let (language, code) = (page.language, &design.result.code);
    for family in Family::ALL.into_iter().filter(|family| design.family(*family).next().is_some()) {
        page.heading("{} under {}", &[&language.say(family.name()), code]);
        let row = |own: &Verdict| {
            let [check, place, combination] = match own.governing() {
                Some(found) => {
                    let order =
                        if found.second_order { format!(", {}", language.say("second order")) } else { String::new() };
                    [language.term(&found.check), own.position(found), format!("{}{order}", found.combination)]
                }
                None => [own.remarks(language).into_iter().next().unwrap_or_default(), String::new(), String::new()],
            };
            let about = if family == Family::Foundations { language.term(own.about) } else { own.about.to_owned() };
            vec![
                own.link(),
                about.into(),
                check.into(),
                place.into(),
                combination.into(),
                own.gauge(),
                own.badge(language),
            ]
        };
        let about = ["Section", "Code", "Kind"][family as usize];
        page.table(&format!("Id|{about}|Check|Where|Combination|#Utilisation|Status"), design.family(family).map(row));
    }

    let found = design.verdicts.iter().filter(|own| own.checks.iter().any(|check| !check.headlines.is_empty()));
    let mut found = found.peekable();
    if found.peek().is_some() {
        page.heading("Required steel and other findings under {}", &[code]);
        let rows = found.map(|own| {
            let of_check = |check: &CheckResult| {
                let steps = check
                    .headlines
                    .iter()
                    .map(|step| format!("{} = {}", step.symbol, quantity(step.value, &step.display_unit)));
                format!("{}: {}", language.term(&check.check), steps.collect::<Vec<_>>().join(", "))
            };
            let all: Vec<_> = own.checks.iter().filter(|check| !check.headlines.is_empty()).map(of_check).collect();
            vec![own.link(), all.join("; ").into()]
        });
        page.table("Id|*Value", rows);
    }

    page.heading("Combinations under {}", &[code]);
    let rows = design.result.combinations.iter().map(|own| {
        let state = language.term(&own.limit_state().as_str_name().trim_start_matches("LIMIT_STATE_").to_lowercase());
        let critical = own.critical_factor.map_or("".into(), |factor| number(factor, ""));
        let second = language.say(if own.second_order { "yes" } else { "no" });
        vec![(&own.id).into(), state.into(), factors(own).into(), critical, second.into()]
    });
    page.table("Combination|Limit state|*Factors|#=αcr|Second order", rows);
}

fn chosen<'a>(model: &Model, design: &'a Design, family: Family) -> Vec<&'a Verdict<'a>> {
    let mut kinds = HashSet::new();
    let mut ranked = Vec::new();
    for (order, own) in design.family(family).enumerate() {
        if !own.is_wanted && own.governing().is_none() {
            continue;
        }
        let member = own.place.filter(|_| family == Family::Members);
        let group = member.zip(model.design.as_ref()).map(|((_, index), design)| design.group_of[index]);
        let leads = kinds.insert((group, own.foundation, own.about, own.checks.first().map(|check| &check.check)));
        ranked.push(((!own.is_wanted, own.rank(), !leads), order, own));
    }
    ranked.sort_by_key(|(priority, ..)| *priority);
    ranked.truncate(MOST_WRITTEN + ranked.iter().filter(|(.., own)| own.is_wanted).count());
    ranked.sort_by_key(|(_, order, _)| *order);
    ranked.into_iter().map(|(.., own)| own).collect()
}

fn written_out(page: &mut Page, design: &Design, verdict: &Verdict, check: &CheckResult) {
    let language = page.language;
    // A check within its limit is no pass for an object that fails another, or lacks one.
    let tone = match verdict.tone() {
        _ if check.utilisation > 1.0 => "fails",
        "passes" => "passes",
        _ => "plain",
    };
    page.markup(&format!(
        "<h4><span>{} — {}</span><span class=\"badge {tone}\">{}</span></h4>\n",
        verdict.link().0,
        escaped(&language.term(&check.check)),
        ratio(check.utilisation)
    ));
    let about =
        if verdict.family == Family::Foundations { language.term(verdict.about) } else { verdict.about.to_owned() };
    let context = [about, verdict.position(check), design.combination(check, language)];
    page.text("quiet", &context.into_iter().filter(|own| !own.is_empty()).collect::<Vec<_>>().join(" · "));
    verdict.remarks(language).iter().for_each(|remark| page.text("remark", remark));
    page.working(&check.steps);
}
