//! Drops members and elements that have no size, and those that are drawn twice.

use super::{separate_loads, vector};
use crate::{Draft, Kind};
use dovela_proto::v1;
use std::collections::{HashMap, HashSet};

pub fn drop_short(draft: &mut Draft) {
    let is_short =
        |member: &&v1::Member| member.nodes.first() == member.nodes.last() && member.offset_start == member.offset_end;
    let short: Vec<String> = draft.model.members.iter().filter(is_short).map(|own| own.id.clone()).collect();
    remove(draft, &short, "members of no length were dropped");
    let (mut seen, log) = (HashSet::new(), &mut draft.log);
    let loaded: HashSet<&String> =
        draft.model.load_cases.iter().flat_map(|case| &case.element).flat_map(|own| &own.elements).collect();
    draft.model.elements.retain_mut(|element| {
        let mut corners = HashSet::new();
        element.nodes.retain(|node| corners.insert(node.clone()));
        let mut key = element.nodes.clone();
        key.sort();
        let is_kept = (key.len() >= 3 && seen.insert(key)) || loaded.contains(&element.id);
        if !is_kept {
            log.add(Kind::Repaired, "faces with no area, or drawn twice, were dropped", &element.id);
        }
        is_kept
    });
}

pub fn drop_doubles(draft: &mut Draft) {
    let (model, tolerance, mut doubles) = (&draft.model, draft.tolerance(), Vec::new());
    let loaded: HashSet<&String> =
        model.load_cases.iter().flat_map(|case| &case.member).flat_map(|own| &own.members).collect();
    let mut between = HashMap::<[&String; 2], Vec<&v1::Member>>::new();
    for member in &model.members {
        let [start, end] = &member.nodes[..] else { continue };
        let known = between.entry([start.min(end), start.max(end)]).or_default();
        let apart = |other: &v1::Member| {
            let middle =
                |own: &v1::Member| 0.5 * (vector(&own.offset_start) + vector(&own.offset_end)) + vector(&own.through);
            (middle(member) - middle(other)).norm() > tolerance
        };
        // A crowd between two nodes is compared with its first few alone.
        match known.iter().take(16).find(|other| !apart(other)) {
            None => known.push(member),
            Some(first)
                if (&first.section, &first.material) == (&member.section, &member.material)
                    && !loaded.contains(&member.id) =>
            {
                doubles.push(member.id.clone())
            }
            Some(_) => {
                let text = "members lie on others, and were kept because their sections or loads are their own";
                draft.log.add(Kind::Doubtful, text, &member.id);
            }
        }
    }
    remove(draft, &doubles, "members that are drawn twice were dropped");
}

fn remove(draft: &mut Draft, ids: &[String], text: &str) {
    if ids.is_empty() {
        return;
    }
    ids.iter().for_each(|id| draft.note(Kind::Repaired, text, id));
    let (gone, model): (HashSet<&String>, _) = (ids.iter().collect(), &mut draft.model);
    model.members.retain(|own| !gone.contains(&own.id));
    model.source_ids.iter_mut().for_each(|all| all.members.retain(|own| !gone.contains(&own.id)));
    model.panels.iter_mut().for_each(|panel| panel.members.retain(|own| !gone.contains(own)));
    for case in &mut model.load_cases {
        separate_loads(case);
        for load in case.member.extract_if(.., |load| gone.contains(&load.members[0])) {
            draft.log.add(Kind::Skipped, "loads on members of no length", &load.members[0]);
        }
    }
}
