//! What every import needs once its file is read.

mod definitions;
mod members;
mod nodes;
mod pieces;
mod survey;

pub use nodes::references;

use crate::{Draft, Refusal};
use dovela_model::{Axis, Vector, limits};
use dovela_proto::v1;
use std::collections::HashMap;

/// No structure lies further from its origin, in metres.
const FARTHEST: f64 = 1e8;

pub fn all(draft: &mut Draft) -> Result<(), Refusal> {
    let model = &draft.model;
    if model.members.len() + model.surfaces.len() + model.elements.len() == 0 {
        let skipped = draft.log.entries.iter().filter(|own| own.kind == crate::Kind::Skipped).take(5);
        let help: Vec<String> = skipped.map(|own| format!("skipped: {own}")).collect();
        let help = if help.is_empty() { "check that it is the right file".to_owned() } else { help.join("; ") };
        return Err(Refusal::new("the file has no members and no surfaces", help));
    }
    if model.nodes.len().max(model.members.len()) > 4 * limits::NODES {
        return Err(Refusal::new("the file has more objects than a model can hold", "export a part of it"));
    }
    if let Some(node) = model.nodes.iter().find(|own| !own.position.iter().all(|own| own.abs() < FARTHEST)) {
        return Err(Refusal::new(
            format!("the node `{}` lies over {FARTHEST:e} m from the origin", node.id),
            "check it, and the unit of length",
        ));
    }
    definitions::resolve(draft);
    nodes::merge(draft);
    members::drop_short(draft);
    pieces::divide(draft);
    members::drop_doubles(draft);
    survey::all(draft);
    Ok(())
}

type Places = HashMap<String, Vector>;

fn vector(given: &[f64]) -> Vector {
    if given.len() == 3 { Vector::from_column_slice(given) } else { Vector::zeros() }
}

fn places(model: &v1::Model) -> Places {
    model.nodes.iter().map(|node| (node.id.clone(), vector(&node.position))).collect()
}

/// Its nodes' positions.
fn ends(member: &v1::Member, places: &Places) -> Option<[Vector; 2]> {
    Some([*places.get(member.nodes.first()?)?, *places.get(member.nodes.get(1)?)?])
}

/// Of a straight member, between its offsets.
fn axis(member: &v1::Member, places: &Places) -> Option<Axis> {
    let [start, end] = ends(member, places).filter(|_| member.through.is_empty())?;
    let [start, end] = [start + vector(&member.offset_start), end + vector(&member.offset_end)];
    (end - start).norm().is_normal().then(|| Axis::straight(start, end, member.roll))
}

/// Rolls a member back to these axes. The least lean turns those of a column, so moving a node is not enough.
fn keep_axes(member: &mut v1::Member, before: &Axis, places: &Places) {
    let Some(now) = axis(member, places) else { return };
    let y = now.axes.inverse_transform_vector(&(before.axes * Vector::y()));
    let turn = y.z.atan2(y.y);
    if turn.abs() > 1e-6 {
        member.roll += turn;
    }
}

/// The loads on each member, as entries of their own.
fn separate_loads(case: &mut v1::LoadCase) {
    let each = |load: v1::MemberLoad| {
        let blank = v1::MemberLoad { members: Vec::new(), ..load };
        load.members.into_iter().map(move |member| v1::MemberLoad { members: vec![member], ..blank.clone() })
    };
    case.member = std::mem::take(&mut case.member).into_iter().flat_map(each).collect();
}
