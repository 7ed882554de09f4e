//! Results to draw. They are packed into 16 bits, so every number that is shown is worked out here, before that.

use super::{geometry, integers};
use crate::chapters::{MEMBER_FORCES, ROUNDING, field_unit};
use crate::html::{quantity, unit_text};
use crate::{Language, Subject};
use base64::Engine;
use dovela_model::{Member, Method, Vector};
use dovela_output::{AnalysisResults, figures};
use dovela_proto::v1::{CaseResult, MemberResult, NodeValues, RegionResult};
use serde_json::{Value, json};
use std::collections::HashMap;

/// Once the states hold this many bytes, no more are added.
const MOST_BYTES: usize = 16_000_000;
/// With more members, each keeps only its ends, its quarter points and the extremes of its moments.
const MANY_MEMBERS: usize = 2000;

#[derive(Default)]
struct State<'a> {
    name: String,
    is_mode: bool,
    /// Empty if the values do not occur at once, and so make no shape.
    displacements: &'a [NodeValues],
    members: Vec<&'a MemberResult>,
    regions: Vec<&'a RegionResult>,
    note: Option<&'static str>,
}

impl<'a> State<'a> {
    fn new(name: String, case: &'a CaseResult) -> Self {
        let (members, regions) = (case.members.iter().collect(), case.regions.iter().collect());
        Self { name, displacements: &case.displacements, members, regions, ..Self::default() }
    }
}

/// With the names of those that are left out.
pub fn all(subject: &Subject, language: Language) -> (Vec<Value>, Vec<String>) {
    let Subject { model, run, .. } = subject;
    let mut lists: Vec<Vec<State>> = Vec::new();
    for analysis in &run.analyses {
        let method = model.analyses.iter().find(|own| own.id == analysis.id).map(|own| &own.method);
        let has_peaks = matches!(method, Some(Method::ResponseSpectrum(..) | Method::TimeHistory(..)));
        lists.extend(of_analysis(analysis, has_peaks, language));
    }
    lists.push(Vec::from_iter(run.designs.iter().filter(|design| !design.reinforcement.is_empty()).map(|design| {
        State {
            name: language.fill("{}: required steel", &[&design.code]),
            regions: design.reinforcement.iter().collect(),
            ..State::default()
        }
    })));
    // The lists take turns, so that one long list does not crowd out the others.
    let mut turns: Vec<(usize, usize)> =
        lists.iter().enumerate().flat_map(|(list, own)| (0..own.len()).map(move |index| (index, list))).collect();
    turns.sort_unstable();
    let (mut drawn, mut left_out, mut bytes) = (Vec::new(), Vec::new(), 0);
    for (index, list) in turns {
        let state = &lists[list][index];
        if bytes >= MOST_BYTES {
            left_out.push(state.name.clone());
            continue;
        }
        let packed = pack(subject, state, language);
        bytes += packed.to_string().len();
        drawn.push(((list, index), packed));
    }
    drawn.sort_by_key(|(place, _)| *place);
    (drawn.into_iter().map(|(_, packed)| packed).collect(), left_out)
}

/// Its cases, its envelopes and its modes.
fn of_analysis(analysis: &AnalysisResults, has_peaks: bool, language: Language) -> [Vec<State<'_>>; 3] {
    let id = &analysis.id;
    let cases = analysis.cases.iter().map(|case| match has_peaks {
        true => State {
            displacements: &[],
            note: Some("Peaks that do not act at once"),
            ..State::new(format!("{id}: {}", language.term(&case.load)), case)
        },
        false if analysis.path.is_empty() => State::new(format!("{id}: {}", case.load), case),
        false => State::new(format!("{id}: {} × {}", figures(case.load_factor, ""), case.load), case),
    });
    let stopped = analysis.last_converged.iter().map(|case| State {
        note: Some("The last equilibrium before it stopped"),
        ..State::new(format!("{id}: {} × {}", figures(case.load_factor, ""), case.load), case)
    });
    let envelopes = analysis.envelopes.iter().flat_map(|envelope| {
        [true, false].map(|is_greatest| {
            let members = envelope.members.iter().map(|own| if is_greatest { &own.max } else { &own.min });
            let regions = envelope.regions.iter().map(|own| if is_greatest { &own.max } else { &own.min });
            let name = if is_greatest { "{}: greatest of {}" } else { "{}: least of {}" };
            State {
                name: language.fill(name, &[id, &envelope.id]),
                members: members.flatten().collect(),
                regions: regions.flatten().collect(),
                ..State::default()
            }
        })
    });
    let modes = analysis.modes.iter().map(|mode| {
        let natural = analysis.modal.as_ref().and_then(|found| found.modes.get(mode.number as usize - 1));
        let measure = match natural {
            Some(own) => format!("T = {}", quantity(own.period, "s")),
            None => format!("αcr = {}", figures(mode.load_factor, "")),
        };
        let name = language.fill("{}: mode {}, {}", &[id, &mode.number, &measure]);
        State { is_mode: true, regions: Vec::new(), ..State::new(name, mode) }
    });
    [cases.chain(stopped).collect(), envelopes.collect(), modes.collect()]
}

fn peak(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| most.max(value.abs()))
}

/// NaN stands for no value.
fn packed(values: &[f64]) -> Value {
    let peak = peak(values);
    let count = |value: &f64| if value.is_nan() { i16::MIN } else { (value / peak * 32767.0).round() as i16 };
    let bytes: Vec<u8> = values.iter().map(count).flat_map(i16::to_le_bytes).collect();
    json!({ "peak": peak, "data": base64::engine::general_purpose::STANDARD.encode(bytes) })
}

/// `all` has every value, and `drawn` those of the stations that are kept.
fn named(name: &str, unit: &str, drawn: &[f64], all: impl Iterator<Item = f64> + Clone) -> Value {
    let range = [f64::min, f64::max].map(|pick| all.clone().fold(f64::NAN, pick));
    let [least, most] = range.map(|own| figures(if own.abs() > ROUNDING * peak(&range) { own } else { 0.0 }, unit));
    let about = json!({ "name": name, "unit": unit_text(unit), "range": range, "least": least, "most": most });
    [about, packed(drawn)].iter().filter_map(Value::as_object).flat_map(Clone::clone).collect()
}

fn values<'a>(result: &'a MemberResult, name: &str) -> &'a [f64] {
    result.quantities().find(|(own, _)| *own == name).map_or(&[], |(_, values)| values)
}

/// A place on a member at which it is drawn.
struct Station<'a> {
    member: &'a Member,
    share: f64,
    /// With the index of the station in it.
    result: Option<(&'a MemberResult, usize)>,
}

fn stations<'a>(member: &'a Member, result: Option<&'a MemberResult>, are_few: bool) -> Vec<Station<'a>> {
    let Some((result, &length)) = result.and_then(|own| Some((own, own.x.last()?))) else {
        let count = geometry::intervals(member);
        return (0..=count).map(|i| Station { member, share: i as f64 / count as f64, result: None }).collect();
    };
    let mut kept: Vec<usize> = (0..result.x.len()).collect();
    if are_few && member.axis.is_straight() {
        let last = result.x.len() - 1;
        kept = [0.0, 0.25, 0.5, 0.75].map(|share| result.x.partition_point(|x| *x < (share - 1e-9) * length)).to_vec();
        for moments in [&result.my, &result.mz] {
            let order = |a: &usize, b: &usize| moments[*a].total_cmp(&moments[*b]);
            kept.extend([(0..moments.len()).min_by(order), (0..moments.len()).max_by(order)].into_iter().flatten());
        }
        kept.push(last);
        kept.sort_unstable();
        kept.dedup();
    }
    kept.into_iter().map(|i| Station { member, share: result.x[i] / length, result: Some((result, i)) }).collect()
}

fn pack(subject: &Subject, state: &State, language: Language) -> Value {
    let members = &subject.model.members;
    let results: HashMap<&str, &MemberResult> = state.members.iter().map(|own| (&*own.member, *own)).collect();
    let are_few = members.len() > MANY_MEMBERS;
    let by_member: Vec<_> = members.iter().map(|own| stations(own, results.get(&*own.id).copied(), are_few)).collect();
    let stations: Vec<&Station> = by_member.iter().flatten().collect();
    let thinned = are_few.then_some("Drawn through a few stations of each member");
    json!({
        "name": state.name,
        "mode": state.is_mode,
        "notes": state.note.into_iter().chain(thinned).map(|note| language.say(note)).collect::<Vec<_>>(),
        "counts": integers(by_member.iter().map(Vec::len)),
        "shares": packed(&stations.iter().map(|own| own.share).collect::<Vec<_>>()),
        "motion": motion(subject, state, &stations),
        "forces": if state.is_mode { Vec::new() } else { forces(state, &stations) },
        "fields": fields(subject, state),
    })
}

fn motion(Subject { model, run, .. }: &Subject, state: &State, stations: &[&Station]) -> Option<Value> {
    let moved: HashMap<&str, &[f64]> = state.displacements.iter().map(|own| (&*own.node, &own.values[..])).collect();
    let of_node = |id: &str| moved.get(id).map(|own| Vector::new(own[0], own[1], own[2]));
    let of_result = |own: &MemberResult, i: usize| Some(Vector::new(*own.ux.get(i)?, *own.uy.get(i)?, *own.uz.get(i)?));
    let of_station = |station: &&Station| {
        station.result.and_then(|(own, i)| of_result(own, i)).or_else(|| {
            let [start, end] = station.member.ends.each_ref().map(|end| of_node(&model.nodes[end.node].id));
            Some(start?.lerp(&end?, station.share))
        })
    };
    state.displacements.first()?;
    let members: Vec<Vector> = stations.iter().map(of_station).collect::<Option<_>>()?;
    let nodes = run.mesh.regions.iter().flat_map(|region| &region.nodes);
    let shells: Vec<Vector> = nodes.map(|node| of_node(node)).collect::<Option<_>>()?;
    let along = state.members.iter().flat_map(|own| (0..own.x.len()).filter_map(|i| of_result(own, i)));
    let most = along.chain(moved.keys().filter_map(|id| of_node(id))).map(|own| own.norm()).fold(0.0, f64::max);
    // What only twists has no shape to draw, and its rounding must not be magnified into one.
    let turn = moved.values().map(|own| peak(&own[3..])).fold(0.0, f64::max);
    let [members, shells] = [members, shells].map(|all| packed(&all.iter().flatten().copied().collect::<Vec<_>>()));
    let is_seen = most > 1e-6 * turn * model.size();
    is_seen.then(|| json!({ "peak": most, "most": quantity(most, "mm"), "members": members, "shells": shells }))
}

fn forces(state: &State, stations: &[&Station]) -> Vec<Value> {
    let all = |name: &'static str| state.members.iter().flat_map(move |own| values(own, name)).copied();
    let peaks = MEMBER_FORCES.map(|(name, _)| all(name).fold(0.0_f64, |most, own| most.max(own.abs())));
    let force = |(name, unit): (&'static str, &str)| {
        let at = |own: &&Station| own.result.and_then(|(result, i)| values(result, name).get(i).copied());
        named(name, unit, &stations.iter().map(|own| at(own).unwrap_or(f64::NAN)).collect::<Vec<_>>(), all(name))
    };
    MEMBER_FORCES
        .into_iter()
        .zip(peaks)
        .filter(|(_, own)| *own > ROUNDING * peak(&peaks))
        .map(|(own, _)| force(own))
        .collect()
}

fn fields(Subject { run, .. }: &Subject, state: &State) -> Vec<Value> {
    let results: HashMap<&str, &RegionResult> = state.regions.iter().map(|own| (&*own.region, *own)).collect();
    let mut names: Vec<&str> = Vec::new();
    for field in state.regions.iter().flat_map(|region| &region.fields) {
        if !names.contains(&field.name.as_str()) {
            names.push(&field.name);
        }
    }
    // Bending is what is looked at first.
    names.sort_by_key(|name| !name.starts_with('m'));
    let gather = |name: &str| -> Vec<f64> {
        let of_regions = run.mesh.regions.iter().flat_map(|region| {
            let field = results.get(&*region.region).and_then(|own| own.fields.iter().find(|own| own.name == name));
            (0..region.nodes.len()).map(move |i| field.and_then(|own| own.at_nodes.get(i).copied()).unwrap_or(f64::NAN))
        });
        of_regions.collect()
    };
    let all: Vec<(&str, Vec<f64>)> = names.into_iter().map(|name| (name, gather(name))).collect();
    let noise = ROUNDING * all.iter().map(|(_, own)| peak(own)).fold(0.0, f64::max);
    let real = all.iter().filter(|(_, own)| peak(own) > noise);
    real.map(|(name, own)| named(name, field_unit(name), own, own.iter().copied())).collect()
}
