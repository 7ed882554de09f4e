//! Loads as arrows.

use super::floats;
use crate::Language;
use crate::html::quantity;
use dovela_model::{Element, LoadCase, Member, Model, Vector};
use dovela_plugin::Load;
use dovela_plugin::abi::{
    DOVELA_LOAD_AREA_FORCE, DOVELA_LOAD_COUPLE, DOVELA_LOAD_DISTRIBUTED_COUPLE, DOVELA_LOAD_DISTRIBUTED_FORCE,
    DOVELA_LOAD_FORCE, DOVELA_LOAD_LOCAL, DOVELA_LOAD_PRESSURE,
};
use serde_json::{Value, json};

const MOST_CASES: usize = 40;
/// Of one kind in one case.
const MOST_ARROWS: usize = 6000;
/// Of each kind of arrow. The first four are numbered as the plugin interface numbers those loads.
const UNITS: [&str; 5] = ["kN", "kN*m", "kN/m", "kN*m/m", "kN/m2"];
const OVER_AREA: usize = 4;

/// For each kind, the places and the vectors.
type Arrows = [Vec<[Vector; 2]>; 5];

/// With the ids of the cases that are left out.
pub fn all(model: &Model, centre: Vector, language: Language) -> (Vec<Value>, Vec<String>) {
    let mut cases = model.load_cases.iter().filter(|case| !case.is_spectral);
    let drawn = cases.by_ref().take(MOST_CASES).map(|case| of_case(model, case, centre, language)).collect();
    (drawn, cases.map(|case| case.id.clone()).collect())
}

fn of_case(model: &Model, case: &LoadCase, centre: Vector, language: Language) -> Value {
    let mut arrows = Arrows::default();
    let mut is_whole = case.displacements.is_empty();
    for load in &case.nodal {
        arrows[0].push([model.nodes[load.node].position, load.force]);
        arrows[1].push([model.nodes[load.node].position, load.moment]);
    }
    for own in &case.member {
        is_whole &= on_member(model, &model.members[own.member], &own.load, &mut arrows);
    }
    for (own, &element) in case.element.iter().flat_map(|own| own.elements.iter().map(move |element| (own, element))) {
        let arrow = on_element(model, &model.elements[element], &own.load);
        is_whole &= arrow.is_some();
        arrows[OVER_AREA].extend(arrow);
    }
    arrows.iter_mut().for_each(|own| own.retain(|[_, vector]| vector.norm() > 0.0));
    let notes = [
        (true, "Each load has its own arrows; those that overlap add up"),
        (case.self_weight, "Self-weight acts too"),
        (!is_whole, "Some loads have no arrow, such as temperatures: see the inputs"),
        (arrows.iter().any(|own| own.len() > MOST_ARROWS), "Only a sample of the arrows is drawn"),
    ];
    let kinds = arrows.iter().enumerate().filter(|(_, own)| !own.is_empty()).map(|(kind, own)| {
        let most = own.iter().map(|[_, vector]| vector.norm()).fold(0.0, f64::max);
        let drawn = own.iter().step_by(own.len().div_ceil(MOST_ARROWS));
        let values = drawn.flat_map(|[place, vector]| [place - centre, vector / most].map(<[f64; 3]>::from)).flatten();
        json!({ "kind": kind, "couple": kind % 2 == 1, "most": quantity(most, UNITS[kind]), "arrows": floats(values) })
    });
    let notes: Vec<_> = notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| language.say(note)).collect();
    json!({ "name": case.id, "kinds": kinds.collect::<Vec<_>>(), "notes": notes })
}

/// False if it has no arrow.
fn on_member(model: &Model, Member { axis, .. }: &Member, load: &Load, arrows: &mut Arrows) -> bool {
    let count = match load.kind {
        DOVELA_LOAD_FORCE | DOVELA_LOAD_COUPLE => 0,
        DOVELA_LOAD_DISTRIBUTED_FORCE | DOVELA_LOAD_DISTRIBUTED_COUPLE if model.members.len() > 1000 => 1,
        DOVELA_LOAD_DISTRIBUTED_FORCE | DOVELA_LOAD_DISTRIBUTED_COUPLE => {
            (8.0 * (load.to - load.from) / axis.length).ceil() as usize
        }
        _ => return false,
    };
    for share in (0..=count).map(|i| i as f64 / count.max(1) as f64) {
        let x = load.from + share * (load.to - load.from);
        let vector = Vector::from(load.start).lerp(&load.end.into(), share);
        let vector = if load.flags & DOVELA_LOAD_LOCAL == 0 { vector } else { axis.axes_at(x) * vector };
        arrows[load.kind as usize].push([axis.point_at(x), vector]);
    }
    true
}

fn on_element(model: &Model, element: &Element, load: &Load) -> Option<[Vector; 2]> {
    let is_solid = model.regions[element.region].is_solid;
    let places = element.nodes.iter().map(|&node| model.nodes[node].position);
    let loaded = places.clone().enumerate().filter(|(i, _)| !is_solid || load.face >> i & 1 == 1);
    let corners: Vec<Vector> = loaded.map(|(_, place)| place).collect();
    let [a, b, c, ..] = corners[..] else { return None };
    let middle = corners.iter().sum::<Vector>() / corners.len() as f64;
    let mut normal = (b - a).cross(&(c - a)).try_normalize(0.0)?;
    if is_solid && normal.dot(&(middle - places.sum::<Vector>() / element.nodes.len() as f64)) < 0.0 {
        normal = -normal;
    }
    let vector = match (load.kind, load.start) {
        (DOVELA_LOAD_AREA_FORCE, force) if load.flags & DOVELA_LOAD_LOCAL == 0 => force.into(),
        (DOVELA_LOAD_AREA_FORCE, [0.0, 0.0, across]) if !is_solid => normal * across,
        (DOVELA_LOAD_PRESSURE, [even, per_depth, _]) => -normal * (even + per_depth * (load.from - middle.z).max(0.0)),
        _ => return None,
    };
    Some([middle, vector])
}
