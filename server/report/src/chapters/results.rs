//! The results of each analysis.

use super::{MEMBER_FORCES, ROUNDING, cleaned, dynamics, field_unit};
use crate::html::{Cell, MOST_ROWS, Page, number, quantity, unit_text};
use crate::{Language, Subject};
use dovela_model::Method;
use dovela_output::{AnalysisResults, figures};
use dovela_proto::v1::{BucklingResult, CaseResult, CriticalPoint, Curve, PathStep, Plot};
use std::collections::HashMap;

/// Watched nodes that have a plot.
const MOST_WATCHED: usize = 8;

pub fn write(page: &mut Page, Subject { model, run, .. }: &Subject) {
    let language = page.language;
    page.chapter("results", "Results");
    if !run.designs.is_empty() {
        page.note("These results, and those of the 3D view, are of the analyses. The checks have their own combinations and analyses, whose forces are in their working.", &[]);
    }
    for asked in &model.analyses {
        let method = match asked.method {
            Method::Linear => "linear",
            Method::SecondOrder => "second order",
            Method::Buckling { .. } => "buckling",
            Method::Nonlinear(_) => "nonlinear",
            Method::Modal(_) => "modal",
            Method::ResponseSpectrum(..) => "response spectrum",
            Method::TimeHistory(..) => "time history",
        };
        page.heading("Analysis {}: {}", &[&asked.id, &language.say(method)]);
        let Some(analysis) = run.analyses.iter().find(|own| own.id == asked.id) else {
            page.remark("It gave no results.", &[]);
            continue;
        };
        for state in &analysis.last_converged {
            let stop = "It did not reach its end. Its last equilibrium was at {} times {}.";
            page.remark(stop, &[&figures(state.load_factor, ""), &state.load]);
        }
        analysis.buckling.iter().for_each(|found| buckling(page, found));
        path(page, analysis);
        dynamics::write(page, analysis);

        if analysis.cases.iter().any(|case| case.seismic.is_some()) {
            page.note("The results of a response spectrum are peaks with no sign, which do not act at once.", &[]);
        }
        if matches!(asked.method, Method::TimeHistory(..)) && !analysis.cases.is_empty() {
            page.note(
                "min and max are the least and the greatest of each value over time, and do not act at once.",
                &[],
            );
        }
        if let Some(case) = analysis.cases.last().filter(|_| !analysis.path.is_empty()) {
            page.note(
                "The values below are those of the end of the path, at {} times {}.",
                &[&figures(case.load_factor, ""), &case.load],
            );
        }
        balance(page, &analysis.cases);
        page.titled("Extremes", "Quantity|Unit|#Least|Where|#Greatest|Where", extremes(&analysis.cases, language));
        line_reactions(page, &analysis.cases);
        reactions(page, &analysis.cases);
    }
}

fn buckling(page: &mut Page, found: &BucklingResult) {
    if found.factors.is_empty() {
        page.note("No buckling factor was found under {}.", &[&found.load]);
    }
    let row = |(factor, mode): (&f64, u32)| vec![mode.to_string().into(), (&found.load).into(), number(*factor, "")];
    page.table("Mode|Load|#Buckling factor", found.factors.iter().zip(1..).map(row));
    let mut members: Vec<_> = found.members.iter().collect();
    members.sort_by(|a, b| a.n.total_cmp(&b.n));
    let rows = members.into_iter().map(|own| {
        let [y, z] = [own.y, own.z].map(|length| length.map_or("".into(), |length| number(length, "m")));
        vec![(&own.member).into(), number(own.n, "kN"), y, z]
    });
    page.titled("Buckling lengths in the first mode", "Member|#=Ncr (kN)|#=Lcr,y (m)|#=Lcr,z (m)", rows);
}

fn path(page: &mut Page, analysis: &AnalysisResults) {
    let (language, steps) = (page.language, &analysis.path);
    let Some(last) = steps.last() else { return };
    // A constant load grows first, with factors of its own.
    let growing: Vec<&PathStep> = steps.iter().filter(|step| step.load == last.load).collect();
    let from_rest = (growing.len() == steps.len()).then_some(0.0);
    let plot = |(index, node): (usize, &dovela_proto::v1::NodeValues)| {
        let curve = |(axis, label): (usize, &str)| {
            let moved = |step: &&PathStep| cleaned(&step.watched[index].values[..3]).nth(axis).unwrap_or_default();
            let x: Vec<f64> = from_rest.into_iter().chain(growing.iter().map(moved)).collect();
            let y = from_rest.into_iter().chain(growing.iter().map(|step| step.load_factor)).collect();
            x.iter().any(|own| *own != 0.0).then(|| Curve { label: label.to_owned(), x, y })
        };
        Plot {
            title: language.fill("Load path of {} at node {}", &[&last.load, &node.node]),
            x: "Displacement".to_owned(),
            x_display_unit: "mm".to_owned(),
            y: "Load factor".to_owned(),
            y_display_unit: String::new(),
            curves: ["ux", "uy", "uz"].into_iter().enumerate().filter_map(curve).collect(),
        }
    };
    page.plots(&last.watched.iter().enumerate().take(MOST_WATCHED).map(plot).collect::<Vec<_>>());
    if last.watched.len() > MOST_WATCHED {
        page.remark("Only the first {} of {} watched nodes are plotted.", &[&MOST_WATCHED, &last.watched.len()]);
    }
    if let Some(step) = analysis.collapse() {
        page.remark("Collapse at {} times {}.", &[&figures(step.load_factor, ""), &step.load]);
    }
    let row = |step: &PathStep| {
        let event = match step.critical() {
            CriticalPoint::Limit => "limit point",
            CriticalPoint::Bifurcation => "bifurcation",
            CriticalPoint::SectionLimit => "a section reaches its limit of strain",
            CriticalPoint::Unspecified if step.stable => "last step, stable",
            CriticalPoint::Unspecified => "last step, unstable",
        };
        let (count, factor) = (step.step.to_string().into(), number(step.load_factor, ""));
        vec![count, (&step.load).into(), factor, language.say(event).into(), (&step.member).into()]
    };
    let notable = steps.iter().filter(|step| step.critical != 0 || step.step == last.step);
    page.table("Step|Load|#Load factor|Event|Member", notable.map(row));
}

fn balance(page: &mut Page, cases: &[CaseResult]) {
    let row = |case: &CaseResult| {
        let sums = case.equilibrium.as_ref()?;
        // Loads that cancel leave only rounding, with nothing greater beside it.
        let forces = cleaned(&sums.applied).take(3).map(|own| number(if own.abs() > 1e-6 { own } else { 0.0 }, "kN"));
        Some([(&case.load).into()].into_iter().chain(forces).chain([format!("{:.0e}", sums.error).into()]).collect())
    };
    page.titled(
        "Applied loads and equilibrium",
        "Load|#=Σfx (kN)|#=Σfy (kN)|#=Σfz (kN)|#Out of balance",
        cases.iter().filter_map(row),
    );
}

fn line_reactions(page: &mut Page, cases: &[CaseResult]) {
    let all = cases.iter().flat_map(|case| case.line_reactions.iter().map(move |own| (case, own)));
    let rows = all.map(|(case, own)| {
        let forces = cleaned(&own.total).take(3).map(|value| number(value, "kN"));
        [(&own.line_support).into(), (&case.load).into()].into_iter().chain(forces).collect()
    });
    page.titled("Reactions of line supports", "Id|Load|#=Σfx (kN)|#=Σfy (kN)|#=Σfz (kN)", rows);
}

fn reactions(page: &mut Page, cases: &[CaseResult]) {
    let all = cases.iter().flat_map(|case| case.reactions.iter().map(move |own| (case, own)));
    let noise = ROUNDING * all.clone().flat_map(|(_, own)| &own.values).fold(0.0_f64, |most, own| most.max(own.abs()));
    let row = |node: &str, load: &str, values: &[f64]| {
        let values = values.iter().take(6).map(|&value| number(if value.abs() > noise { value } else { 0.0 }, "kN"));
        [node.into(), load.into()].into_iter().chain(values).collect()
    };
    let columns = "Node|Load|#=fx (kN)|#=fy (kN)|#=fz (kN)|#=mx (kN·m)|#=my (kN·m)|#=mz (kN·m)";
    if cases.len() <= 2 || all.clone().count() <= MOST_ROWS {
        return page.titled("Reactions", columns, all.map(|(case, own)| row(&own.node, &case.load, &own.values)));
    }
    // Cutting the table short would drop the combinations, which come last and are the greatest.
    let (mut places, mut bounds) = (HashMap::new(), Vec::new());
    for (_, own) in all {
        let place = *places.entry(&own.node).or_insert(bounds.len());
        if place == bounds.len() {
            bounds.push((&own.node, own.values.clone(), own.values.clone()));
        }
        let (_, least, most) = &mut bounds[place];
        for ((least, most), value) in least.iter_mut().zip(most).zip(&own.values) {
            (*least, *most) = (least.min(*value), most.max(*value));
        }
    }
    let [low, high] = ["Least", "Greatest"].map(|word| page.language.say(word));
    page.titled(
        "Reactions",
        columns,
        bounds.iter().flat_map(|(node, least, most)| [row(node, low, least), row(node, high, most)]),
    );
    let note = "Each reaction is the least or the greatest under the {} loads, so those of a row do not act at once. \
                --csv gives them load by load.";
    page.remark(note, &[&cases.len()]);
}

/// A value, its load, its object, and its place along a member.
type Found<'a> = (f64, &'a str, &'a str, Option<f64>);

struct Extreme<'a> {
    noun: &'static str,
    name: &'a str,
    unit: &'static str,
    bounds: [Found<'a>; 2],
}

fn extremes(cases: &[CaseResult], language: Language) -> Vec<Vec<Cell>> {
    let mut all: Vec<Extreme> = Vec::new();
    for case in cases {
        let load = case.load.as_str();
        for (i, name) in ["ux", "uy", "uz"].into_iter().enumerate() {
            let values = case.displacements.iter().map(|own| (own.values[i], load, &*own.node, None));
            widen(&mut all, ("Node", name, "mm"), values);
        }
        for (i, name) in ["fx", "fy", "fz", "mx", "my", "mz"].into_iter().enumerate() {
            let values = case.reactions.iter().map(|own| (own.values[i], load, &*own.node, None));
            widen(&mut all, ("Reaction", name, ["kN", "kN*m"][i / 3]), values);
        }
        for (name, unit) in MEMBER_FORCES.into_iter().chain([("dy", "mm"), ("dz", "mm")]) {
            let values = case.members.iter().flat_map(|member| {
                let own = member.quantities().filter(move |(own, _)| *own == name).flat_map(|(_, values)| values);
                own.zip(&member.x).map(move |(&value, &x)| (value, load, &*member.member, Some(x)))
            });
            widen(&mut all, ("Member", name, unit), values);
        }
        for (region, field) in case.regions.iter().flat_map(|own| own.fields.iter().map(move |field| (own, field))) {
            let places = field.at_nodes.iter().zip(&region.nodes).chain(field.at_centres.iter().zip(&region.elements));
            let values = places.map(|(&value, object)| (value, load, object.as_str(), None));
            widen(&mut all, ("Element", &field.name, field_unit(&field.name)), values);
        }
    }
    let is_spectral = cases.iter().any(|case| case.seismic.is_some());
    let row = |own: &Extreme| {
        // Forces and moments are judged together, since a structure may have none of one kind.
        let alike = all.iter().filter(|other| other.unit.get(..2) == own.unit.get(..2));
        let noise =
            ROUNDING * alike.flat_map(|other| other.bounds).fold(0.0_f64, |most, found| most.max(found.0.abs()));
        let cells = |(value, load, object, x): Found| {
            let along = x.map(|x| format!(", x = {}", quantity(x, "m"))).unwrap_or_default();
            let is_real = value.abs() > noise;
            if is_real {
                [number(value, own.unit), format!("{load}: {object}{along}").into()]
            } else {
                ["0".into(), "".into()]
            }
        };
        let least = if is_spectral { ["".into(), "".into()] } else { cells(own.bounds[0]) };
        let names = [format!("{} {}", language.say(own.noun), own.name).into(), unit_text(own.unit).into()];
        let is_real = own.bounds.iter().any(|found| found.0.abs() > noise);
        is_real.then(|| names.into_iter().chain(least).chain(cells(own.bounds[1])).collect())
    };
    all.iter().filter_map(row).collect()
}

fn widen<'a>(
    all: &mut Vec<Extreme<'a>>,
    (noun, name, unit): (&'static str, &'a str, &'static str),
    values: impl Iterator<Item = Found<'a>>,
) {
    let wider = |[least, most]: [Found<'a>; 2], [low, high]: [Found<'a>; 2]| {
        [if low.0 < least.0 { low } else { least }, if high.0 > most.0 { high } else { most }]
    };
    let Some(bounds) = values.map(|found| [found; 2]).reduce(wider) else { return };
    match all.iter_mut().find(|own| (own.noun, own.name) == (noun, name)) {
        Some(known) => known.bounds = wider(known.bounds, bounds),
        None => all.push(Extreme { noun, name, unit, bounds }),
    }
}
