//! Supports that act on the rotation of a node which has none, as those of truss bars and solids have none.

use super::ROOT;
use dovela_model::{Diagnostics, Freedom, Model, Reason, Vector};
use dovela_proto::v1;
use std::collections::HashSet;

pub fn check(model: &Model, message: &v1::Model, diagnostics: &mut Diagnostics) {
    let turns = turning_nodes(model);
    let loose = || model.supports.iter().filter(|support| !turns[support.node]);
    // A plain `fixed` is the usual way to hold any node, and says nothing false.
    for support in loose().filter(|own| own.springs[3..] != [0.0; 3] || own.senses[3..] != [0.0; 3]) {
        let (collection, help) =
            (ROOT.key("supports"), "remove its spring or one-way rotation, or join it by a beam or a rigid link");
        diagnostics.warn(
            Reason::Unused,
            collection.key(&model.nodes[support.node].id),
            "nothing that is joined to this node turns with it",
            help,
        );
    }
    let ids: HashSet<&String> = loose().map(|support| &model.nodes[support.node].id).collect();
    for case in &message.load_cases {
        for (entry, moved) in case.displacements.iter().enumerate() {
            let mut turned = Freedom::ALL[3..].iter().zip([moved.rx, moved.ry, moved.rz]);
            let Some((freedom, _)) = turned.find(|(_, angle)| angle.is_some_and(|angle| angle != 0.0)) else {
                continue;
            };
            if let Some(node) = moved.nodes.iter().find(|node| ids.contains(node)) {
                diagnostics.error(
                    Reason::Unsupported,
                    ROOT.key("load_cases").key(&case.id).key("displacements").index(entry).key(freedom.name()),
                    format!("nothing that is joined to node `{node}` turns with it"),
                    "move the supports along their axes, or join the node by a beam or a rigid link",
                );
            }
        }
    }
}

fn turning_nodes(model: &Model) -> Vec<bool> {
    let (mut turns, rotates) = (vec![false; model.nodes.len()], |kind: usize| model.element_kinds[kind].has_rotations);
    for member in &model.members {
        member.ends.iter().for_each(|end| turns[end.node] |= rotates(member.kind) || end.offset != Vector::zeros());
        member.joins.iter().for_each(|&(_, node)| turns[node] = true);
    }
    let of_shells = model.elements.iter().filter(|own| rotates(own.kind)).flat_map(|own| own.nodes.iter().copied());
    let tied = model.constraints.iter().flat_map(|own| own.all_nodes());
    let heavy = model.masses.iter().filter(|mass| mass.values[3..] != [0.0; 3]).map(|mass| mass.node);
    let loaded = model.load_cases.iter().flat_map(|case| &case.nodal).filter(|load| load.moment != Vector::zeros());
    of_shells.chain(tied).chain(heavy).chain(loaded.map(|load| load.node)).for_each(|node| turns[node] = true);
    turns
}
