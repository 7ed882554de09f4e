//! The ids that other programs give to a model's objects.

use super::ROOT;
use dovela_model::{Diagnostics, Reason, limits};
use dovela_proto::v1;
use std::collections::HashSet;

pub fn check(message: &v1::Model, diagnostics: &mut Diagnostics) {
    let Some(given) = &message.source_ids else { return };
    let known: [HashSet<&String>; 5] = [
        message.nodes.iter().map(|own| &own.id).collect(),
        message.members.iter().map(|own| &own.id).collect(),
        message.surfaces.iter().map(|own| &own.id).collect(),
        message.load_cases.iter().map(|own| &own.id).collect(),
        message.combinations.iter().map(|own| &own.id).collect(),
    ];
    let whole = ROOT.key("source_ids");
    for ((name, ids), known) in given.collections().into_iter().zip(known) {
        let collection = whole.key(name);
        for own in ids {
            let place = collection.key(&own.id);
            if own.source.len().max(own.id.len()) > limits::TEXT_LENGTH {
                diagnostics.error(
                    Reason::LimitExceeded,
                    place,
                    format!("this is longer than {} bytes", limits::TEXT_LENGTH),
                    "shorten it",
                );
            } else if !known.contains(&own.id) {
                diagnostics.warn(
                    Reason::Unused,
                    place,
                    format!("none of the `{name}` has this id"),
                    "remove it, or rename it with its object",
                );
            }
        }
    }
}
