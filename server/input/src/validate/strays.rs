//! Nodes that nothing reaches, and nodes that touch without being joined.

use super::ROOT;
use dovela_model::{Diagnostics, Model, Reason};
use dovela_proto::v1;
use foldhash::{HashMap, HashMapExt, HashSet};

pub fn warn(model: &Model, message: &v1::Model, diagnostics: &mut Diagnostics) {
    let mut reached = vec![false; model.nodes.len()];
    model.members.iter().flat_map(|member| &member.ends).for_each(|end| reached[end.node] = true);
    model.elements.iter().flat_map(|element| &element.nodes).for_each(|&node| reached[node] = true);
    let tied: HashSet<usize> = model.constraints.iter().flat_map(|own| own.all_nodes()).collect();
    let linked: HashSet<usize> =
        model.constraints.iter().filter(|own| !own.is_diaphragm).flat_map(|own| own.nodes.iter().copied()).collect();
    let (mut places, grid) = (HashMap::with_capacity(model.nodes.len()), 1e7 / model.size());
    let corners: HashSet<&String> =
        message.panels.iter().flat_map(|panel| &panel.outline).map(|point| &point.node).collect();
    for (index, (node, reached)) in model
        .nodes
        .iter()
        .zip(reached)
        .enumerate()
        .take(message.nodes.len())
        .filter(|(index, _)| !linked.contains(index))
    {
        let place = ROOT.key("nodes");
        if !reached {
            if !corners.contains(&node.id) && !tied.contains(&index) {
                let message = format!(
                    "no member {}reaches this node",
                    if model.elements.is_empty() { "" } else { "or element " }
                );
                diagnostics.warn(Reason::Unused, place.key(&node.id), message, "join it to one, or remove it");
            }
        } else if let Some(other) =
            places.insert(<[f64; 3]>::from(node.position).map(|x| (x * grid).round() as i64), &node.id)
        {
            let message = format!("this node lies on node `{other}` but is not joined to it");
            diagnostics.warn(
                Reason::Implausible,
                place.key(&node.id),
                message,
                "use one node if the members are meant to meet",
            );
        }
    }
}
