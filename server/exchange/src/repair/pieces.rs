//! Divides members at the nodes that lie within them.

use super::{Places, axis, ends, keep_axes, nodes, places, separate_loads, vector};
use crate::{Draft, Kind};
use dovela_model::{Axis, Vector};
use dovela_proto::v1;
use std::collections::{HashMap, HashSet};

/// Pairs of a member and a node that are compared before the search is given up.
const MOST_TRIALS: usize = 1_000_000_000;

/// An id, and the stretch of the whole member that it is.
type Piece = (String, [f64; 2]);

pub fn divide(draft: &mut Draft) {
    let (places, tolerance) = (places(&draft.model), draft.tolerance());
    let used: HashSet<String> = nodes::references(&mut draft.model).into_iter().map(|id| id.clone()).collect();
    let sorted = [0, 1, 2].map(|i| {
        let mut all: Vec<(Vector, &String)> =
            places.iter().filter(|own| used.contains(own.0)).map(|(id, at)| (*at, id)).collect();
        all.sort_by(|a, b| a.0[i].total_cmp(&b.0[i]).then(a.1.cmp(b.1)));
        all
    });
    let (mut divided, mut trials) = (HashMap::new(), 0);
    for member in std::mem::take(&mut draft.model.members) {
        let Some((line, whole)) = ends(&member, &places).zip(axis(&member, &places)).filter(|_| trials <= MOST_TRIALS)
        else {
            draft.model.members.push(member);
            continue;
        };
        let slab = |i: usize| {
            let [from, to] = [line[0][i].min(line[1][i]) - tolerance, line[0][i].max(line[1][i]) + tolerance];
            &sorted[i]
                [sorted[i].partition_point(|own| own.0[i] < from)..sorted[i].partition_point(|own| own.0[i] <= to)]
        };
        let near = (0..3).map(slab).min_by_key(|own| own.len()).unwrap_or_default();
        trials += near.len();
        let mut within = inside(&member, line, &whole, near, tolerance);
        let hindrance = match () {
            _ if member.r#type == "truss" => Some("truss bars pass through nodes, and were not joined to them"),
            _ if !member.section_end.is_empty() => {
                Some("tapered members pass through nodes, and were not joined to them")
            }
            _ if within.iter().any(|own| own.0 < tolerance || own.0 > whole.length - tolerance) => {
                within.retain(|own| (tolerance..=whole.length - tolerance).contains(&own.0));
                draft.note(
                    Kind::Doubtful,
                    "nodes lie on the rigid ends of members, and were not joined to them",
                    &member.id,
                );
                None
            }
            _ => None,
        };
        if within.is_empty() || hindrance.is_some() {
            hindrance
                .filter(|_| !within.is_empty())
                .into_iter()
                .for_each(|text| draft.note(Kind::Doubtful, text, &member.id));
            draft.model.members.push(member);
            continue;
        }
        draft.note(Kind::Repaired, "members were divided at nodes that lie within them", &member.id);
        divided.insert(member.id.clone(), cut(draft, &member, &whole, &within, &places));
    }
    if trials > MOST_TRIALS {
        draft.note(Kind::Doubtful, "the model is too dense to search all its members for nodes within them", "");
    }
    if !divided.is_empty() {
        hand_on(&mut draft.model, &divided);
    }
}

/// The nodes on the line between a member's own, in order along its axis.
fn inside<'a>(
    member: &v1::Member,
    line: [Vector; 2],
    whole: &Axis,
    near: &[(Vector, &'a String)],
    tolerance: f64,
) -> Vec<(f64, &'a String)> {
    let (chord, x) = (line[1] - line[0], whole.axes * Vector::x());
    let is_on = |(at, id): &&(Vector, &String)| {
        let share = (at - line[0]).dot(&chord) / chord.norm_squared();
        0.0 < share && share < 1.0 && (at - line[0] - chord * share).norm() <= tolerance && !member.nodes.contains(id)
    };
    let mut found: Vec<(f64, &String)> =
        near.iter().filter(is_on).map(|(at, id)| ((at - whole.origin).dot(&x), *id)).collect();
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.dedup_by(|next, last| next.0 - last.0 < 0.5 * tolerance);
    found
}

fn cut(draft: &mut Draft, member: &v1::Member, whole: &Axis, within: &[(f64, &String)], places: &Places) -> Vec<Piece> {
    let joints: Vec<(f64, &String)> = [(0.0, &member.nodes[0])]
        .into_iter()
        .chain(within.iter().copied())
        .chain([(whole.length, &member.nodes[1])])
        .collect();
    let is_offset = vector(&member.offset_start).norm() + vector(&member.offset_end).norm() > 0.0;
    let arm = |(at, node): (f64, &String)| {
        let arm = whole.point_at(at) - places[node];
        if is_offset && arm.norm() > 1e-9 { arm.as_slice().to_vec() } else { Vec::new() }
    };
    let piece = |(index, pair): (usize, &[(f64, &String)])| {
        let (id, nodes) =
            (draft.id("members", &format!("{}.{}", member.id, index + 1)), vec![pair[0].1.clone(), pair[1].1.clone()]);
        let mut own = v1::Member { id: id.clone(), nodes, ..member.clone() };
        if index > 0 {
            (own.release_start, own.springs_start, own.offset_start) = (Vec::new(), None, arm(pair[0]));
        }
        if index < within.len() {
            (own.release_end, own.springs_end, own.offset_end) = (Vec::new(), None, arm(pair[1]));
        }
        keep_axes(&mut own, whole, places);
        draft.model.members.push(own);
        (id, [pair[0].0, pair[1].0])
    };
    joints.windows(2).enumerate().map(piece).collect()
}

/// Gives the pieces whatever named their members.
fn hand_on(model: &mut v1::Model, divided: &HashMap<String, Vec<Piece>>) {
    let ids =
        |id: &String| divided.get(id).map_or(vec![id.clone()], |all| all.iter().map(|own| own.0.clone()).collect());
    model.panels.iter_mut().for_each(|panel| panel.members = panel.members.iter().flat_map(ids).collect());
    for all in model.source_ids.iter_mut() {
        let each = |own: &v1::SourceId| {
            let source = own.source.clone();
            ids(&own.id).into_iter().map(move |id| v1::SourceId { id, source: source.clone() })
        };
        all.members = all.members.iter().flat_map(each).collect();
    }
    for case in &mut model.load_cases {
        separate_loads(case);
        let share = |load: v1::MemberLoad| {
            divided.get(&load.members[0]).map_or_else(|| vec![load.clone()], |all| shared(&load, all))
        };
        case.member = std::mem::take(&mut case.member).into_iter().flat_map(share).collect();
    }
}

fn shared(load: &v1::MemberLoad, pieces: &[Piece]) -> Vec<v1::MemberLoad> {
    let (on, length) =
        (|id: &String| v1::MemberLoad { members: vec![id.clone()], ..load.clone() }, pieces[pieces.len() - 1].1[1]);
    if let Some(at) = load.at {
        let (id, [start, _]) = pieces.iter().find(|own| at <= own.1[1]).unwrap_or(&pieces[pieces.len() - 1]);
        return vec![v1::MemberLoad { at: Some(at - start), ..on(id) }];
    }
    let [from, to] = [load.from.unwrap_or(0.0), load.to.unwrap_or(length)];
    let part = |(id, [start, end]): &Piece| {
        let [a, b] = [from.max(*start), to.min(*end)];
        let between = |first: Option<f64>, last: Option<f64>| match first.zip(last) {
            Some((first, last)) => [a, b].map(|at| Some(first + (last - first) * (at - from) / (to - from))),
            None => [first, last],
        };
        let ([q, q_end], [t, t_end]) = (between(load.q, load.q_end), between(load.t, load.t_end));
        let (from, to) = ((a > start + 1e-9).then_some(a - start), (b < end - 1e-9).then_some(b - start));
        (b > a + 1e-9).then(|| v1::MemberLoad { q, q_end, t, t_end, from, to, ..on(id) })
    };
    let parts: Vec<_> = pieces.iter().filter_map(part).collect();
    // One that is on no piece is kept, for the validator to refuse.
    if parts.is_empty() { vec![on(&pieces[0].0)] } else { parts }
}
