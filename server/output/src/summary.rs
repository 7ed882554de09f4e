//! A run on one screen.

use crate::json::critical_point;
use crate::table::{figures, table};
use crate::{AnalysisResults, DISPLACEMENTS, FORCES, Run};
use dovela_model::spelling::{listed, printable};
use dovela_proto::v1::{BucklingResult, CaseResult, CriticalPoint, NodeValues, PathStep};

const MOST_LOADS: usize = 24;
/// Steps shown beside the critical ones, and members whose buckling length is shown.
const FEW: usize = 8;
/// A value this far below the greatest of its unit is rounding, and is shown as zero.
const ROUNDING: f64 = 1e-9;
/// The quantities along members that are shown, with their units.
const ALONG_MEMBERS: [(&str, &str); 13] = [
    ("n", "kN"),
    ("vy", "kN"),
    ("vz", "kN"),
    ("mx", "kN*m"),
    ("my", "kN*m"),
    ("mz", "kN*m"),
    ("bimoment", "kN*m2"),
    ("py", "kN/m"),
    ("pz", "kN/m"),
    ("dy", "mm"),
    ("dz", "mm"),
    ("sigma_min", "MPa"),
    ("sigma_max", "MPa"),
];

/// Likewise over regions.
const OVER_REGIONS: [(&str, &str); 12] = [
    ("nx", "kN/m"),
    ("ny", "kN/m"),
    ("nxy", "kN/m"),
    ("mx", "kN*m/m"),
    ("my", "kN*m/m"),
    ("mxy", "kN*m/m"),
    ("vx", "kN/m"),
    ("vy", "kN/m"),
    ("soil", "kPa"),
    ("sigma1", "MPa"),
    ("sigma3", "MPa"),
    ("von_mises", "MPa"),
];

pub fn summary(run: &Run) -> String {
    let model = &run.model;
    let count = |number: u32, noun: &str| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
    let sizes = [
        count(model.nodes, "node"),
        count(model.members, "member"),
        count(model.elements, "element"),
        count(model.load_cases, "load case"),
        count(model.combinations, "combination"),
    ];
    let sizes: Vec<String> =
        sizes.into_iter().filter(|size| !["0 members", "0 elements"].contains(&size.as_str())).collect();
    let mut text = format!("{}\n{}\n", printable(&model.title, 200), sizes.join(", ")).trim_start().to_owned();
    text.extend(run.caveats().flat_map(|caveat| [caveat, "\n"]));
    for analysis in &run.analyses {
        text += &format!("\nAnalysis {}\n", printable(&analysis.id, 200));
        text.extend(analysis.buckling.iter().map(buckling));
        text += &path(&analysis.path);
        text.extend(analysis.collapse().map(collapse));
        text += &crate::dynamics::summary(analysis);
        if !analysis.cases.is_empty() && analysis.modal.is_none() {
            text += &loads(analysis);
        }
        text += &extremes(analysis);
    }
    text + &crate::design::summary(&run.designs)
}

fn buckling(found: &BucklingResult) -> String {
    let factors = listed(found.factors.iter().map(|&factor| figures(factor, "")), MOST_LOADS);
    let text = format!(
        "\n  factors of {}: {}\n",
        printable(&found.load, 200),
        if factors.is_empty() { "none" } else { &factors }
    );
    let mut members: Vec<_> = found.members.iter().collect();
    members.sort_by(|a, b| a.n.total_cmp(&b.n));
    let mut rows =
        vec![["most compressed", "n at first factor kN", "buckling length y m", "z m"].map(String::from).to_vec()];
    let length = |length: Option<f64>| length.map(|length| figures(length, "m")).unwrap_or_default();
    rows.extend(
        members
            .iter()
            .take(FEW)
            .map(|found| vec![found.member.clone(), figures(found.n, "kN"), length(found.y), length(found.z)]),
    );
    if members.is_empty() { text } else { format!("{text}\n{}", table("<>>>", &rows)) }
}

fn collapse(step: &PathStep) -> String {
    let cause = match step.critical() {
        CriticalPoint::SectionLimit => format!("a section of `{}` reaches its limit of strain", step.member),
        _ if step.member.is_empty() => "the structure turns unstable".to_owned(),
        _ => format!("the structure turns unstable, and `{}` deforms most", step.member),
    };
    format!("\n  Collapse at {} times `{}`: {cause}\n", figures(step.load_factor, ""), step.load)
}

/// The critical steps and a few others, with the first node being watched.
fn path(steps: &[PathStep]) -> String {
    let Some(first) = steps.first().and_then(|step| step.watched.first()) else { return String::new() };
    let heading = [
        "step".to_owned(),
        "load".to_owned(),
        "factor".to_owned(),
        format!("{} ux mm", first.node),
        "uy mm".to_owned(),
        "uz mm".to_owned(),
    ];
    let every = steps.len().div_ceil(FEW);
    let shown =
        steps.iter().filter(|step| step.critical != 0 || (steps.len() - step.step as usize).is_multiple_of(every));
    let row = |step: &PathStep| {
        let values = &step.watched[0].values[..3];
        let noise = ROUNDING * values.iter().fold(0.0_f64, |most, value| most.max(value.abs()));
        let moved = values.iter().map(|&value| figures(if value.abs() > noise { value } else { 0.0 }, "mm"));
        let note = if step.critical == 0 && !step.stable { "unstable".to_owned() } else { critical_point(step) };
        [step.step.to_string(), step.load.clone(), figures(step.load_factor, "")]
            .into_iter()
            .chain(moved)
            .chain([note])
            .collect()
    };
    format!(
        "\n{}",
        table(
            "><>>>><",
            &[heading.to_vec()].into_iter().chain(shown.take(2 * MOST_LOADS).map(row)).collect::<Vec<_>>()
        )
    )
}

fn loads(analysis: &AnalysisResults) -> String {
    let mut rows = vec![
        ["load", "sum fx kN", "sum fy kN", "sum fz kN", "moves mm", "at node", "out of balance"]
            .map(String::from)
            .to_vec(),
    ];
    for case in analysis.cases.iter().take(MOST_LOADS) {
        let (applied, error) = case.equilibrium.as_ref().map_or((&[][..], 0.0), |sums| (&sums.applied[..], sums.error));
        let greatest = applied.iter().fold(1.0_f64, |most, value| most.max(value.abs()));
        let force = |axis: usize| {
            figures(
                applied.get(axis).copied().filter(|value| value.abs() > 1e-3 * ROUNDING * greatest).unwrap_or(0.0),
                "kN",
            )
        };
        let furthest = case.displacements.iter().rev().max_by(|a, b| shift(a).total_cmp(&shift(b)));
        let (moves, node) =
            furthest.map_or_else(Default::default, |node| (figures(shift(node), "mm"), node.node.clone()));
        rows.push(vec![case.load.clone(), force(0), force(1), force(2), moves, node, format!("{error:.0e}")]);
    }
    let more = analysis.cases.len().saturating_sub(MOST_LOADS);
    format!("\n{}{}", table("<>>>><>", &rows), if more > 0 { format!("  and {more} more\n") } else { String::new() })
}

fn shift(node: &NodeValues) -> f64 {
    node.values.iter().take(3).map(|value| value * value).sum::<f64>().sqrt()
}

/// Drops the nodes and members of a finished case that no summary would name.
pub fn keep_extremes(case: &mut CaseResult) {
    for nodes in [&mut case.displacements, &mut case.reactions] {
        keep_holders(nodes, |node, note| {
            [shift(node)].iter().chain(&node.values).enumerate().for_each(|(i, value)| note(i, &[*value]))
        });
    }
    keep_holders(&mut case.members, |member, note| {
        member.quantities().enumerate().for_each(|(i, (_, values))| note(i, values))
    });
}

/// Keeps the first objects that have the least and the greatest of each numbered quantity.
fn keep_holders<T>(objects: &mut Vec<T>, quantities: impl Fn(&T, &mut dyn FnMut(usize, &[f64]))) {
    let mut greatest: Vec<[(f64, usize); 2]> = Vec::new();
    for (index, object) in objects.iter().enumerate() {
        quantities(object, &mut |quantity, values| {
            greatest.resize(greatest.len().max(quantity + 1), [(f64::NEG_INFINITY, 0); 2]);
            for (most, sign) in greatest[quantity].iter_mut().zip([-1.0, 1.0]) {
                *most = values
                    .iter()
                    .fold(*most, |most, value| if sign * value > most.0 { (sign * value, index) } else { most });
            }
        });
    }
    let holds = |index: usize| greatest.as_flattened().iter().any(|most| most.1 == index);
    *objects = std::mem::take(objects).into_iter().enumerate().filter(|own| holds(own.0)).map(|own| own.1).collect();
}

/// A value, and where it was found.
#[derive(Clone, Copy)]
struct Found<'a> {
    value: f64,
    load: &'a str,
    object: &'a str,
    x: Option<f64>,
    region: Option<&'a str>,
}

fn extremes(analysis: &AnalysisResults) -> String {
    let mut found: Vec<(String, &str, Option<[Found; 2]>)> = Vec::new();
    let mut add_nodes = |name: String, unit, i: usize, nodes: fn(&CaseResult) -> &[NodeValues]| {
        let values = analysis.cases.iter().flat_map(|case| {
            nodes(case).iter().filter_map(move |node| {
                Some(Found { value: *node.values.get(i)?, load: &case.load, object: &node.node, x: None, region: None })
            })
        });
        found.push((name, unit, bounds(values)));
    };
    (0..3).for_each(|i| add_nodes(format!("node {}", DISPLACEMENTS[i]), "mm", i, |case| &case.displacements));
    (0..6).for_each(|i| add_nodes(format!("reaction {}", FORCES[i]), ["kN", "kN*m"][i / 3], i, |case| &case.reactions));
    for (name, unit) in ALONG_MEMBERS {
        let values = analysis
            .cases
            .iter()
            .flat_map(|case| case.members.iter().map(move |member| (case, member)))
            .flat_map(|(case, member)| {
                let values =
                    member.quantities().filter(move |(quantity, _)| *quantity == name).flat_map(|(_, values)| values);
                values.zip(&member.x).map(|(&value, &x)| Found {
                    value,
                    load: &case.load,
                    object: &member.member,
                    x: Some(x),
                    region: None,
                })
            });
        found.push((format!("member {name}"), unit, bounds(values)));
    }

    for (name, unit) in OVER_REGIONS {
        let regions = analysis.cases.iter().flat_map(|case| case.regions.iter().map(move |region| (case, region)));
        let values = regions.flat_map(|(case, region)| {
            let fields = region.fields.iter().filter(move |field| field.name == name);
            let places = fields.flat_map(|field| {
                field.at_nodes.iter().zip(&region.nodes).chain(field.at_centres.iter().zip(&region.elements))
            });
            places.map(|(&value, object)| Found {
                value,
                load: &case.load,
                object,
                x: None,
                region: Some(&region.region),
            })
        });
        found.push((format!("element {name}"), unit, bounds(values)));
    }

    // Forces and moments are judged together, since a structure may have none of one kind.
    let greatest = |unit: &str| {
        let alike = found.iter().filter(|(_, other, _)| other[..2] == unit[..2]);
        alike.flat_map(|(_, _, pair)| pair.iter().flatten()).fold(0.0_f64, |most, found| most.max(found.value.abs()))
    };
    let mut rows = vec![["over all loads", "", "least", "", "greatest", ""].map(String::from).to_vec()];
    for (name, unit, pair) in found.iter().filter_map(|(name, unit, pair)| Some((name, unit, (*pair)?))) {
        let cells = pair.map(|Found { value, load, object, x, region }| match x {
            _ if value.abs() <= ROUNDING * greatest(unit) => ["0".to_owned(), String::new()],
            Some(x) => [figures(value, unit), format!("{load}, {object} at {} m", figures(x, "m"))],
            None => {
                let within = region.filter(|id| !object.strip_prefix(id).is_some_and(|rest| rest.starts_with('/')));
                [
                    figures(value, unit),
                    format!("{load}, {}{object}", within.map(|id| format!("{id} at ")).unwrap_or_default()),
                ]
            }
        });
        if cells.iter().any(|[_, place]| !place.is_empty()) {
            rows.push([name.clone(), unit.to_string()].into_iter().chain(cells.into_iter().flatten()).collect());
        }
    }
    // The peaks of a response spectrum have no sign.
    if analysis.cases.iter().any(|case| case.seismic.is_some()) {
        rows.iter_mut().for_each(|row| drop(row.drain(2..4)));
    }
    if rows.len() > 1 { format!("\n{}", table("<<><><", &rows)) } else { String::new() }
}

/// The least and the greatest; of equals, the first.
fn bounds<'a>(values: impl Iterator<Item = Found<'a>>) -> Option<[Found<'a>; 2]> {
    values.map(|found| [found; 2]).reduce(|[least, most], [next, _]| {
        [if next.value < least.value { next } else { least }, if next.value > most.value { next } else { most }]
    })
}
