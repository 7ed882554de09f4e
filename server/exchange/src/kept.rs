//! What IFC and SAF have no place for, which an export keeps as JSON for Dovela to read back.

use crate::repair::references;
use crate::{Draft, Format, Kind, Log, Refusal, Subject};
use dovela_proto::v1;
use serde_json::{Value, json};
use std::collections::{HashMap, HashSet};
use std::mem::take;

/// More kinds than any export leaves out.
const MOST_LOSSES: usize = 100;

/// The part of a model that the format's writer gets, and the part that is kept.
pub fn split(subject: &Subject, format: Format) -> (v1::Model, v1::Model) {
    let (whole, mut rest) = (subject.message, subject.message.clone());
    let mut kept = v1::Model {
        diaphragms: take(&mut rest.diaphragms),
        masses: take(&mut rest.masses),
        elements: take(&mut rest.elements),
        ..Default::default()
    };
    // A floor with no master has a node of its own, which is no node of the file.
    let mut loose: HashSet<&String> =
        whole.diaphragms.iter().filter(|own| own.master.is_empty()).map(|own| &own.id).collect();
    if format == Format::Ifc {
        // The schema allows no connection without a member.
        let attached = attached_nodes(subject);
        loose.extend(whole.nodes.iter().map(|own| &own.id).filter(|id| !attached.contains(id)));
        kept.nodes = rest.nodes.extract_if(.., |own| loose.contains(&own.id)).collect();
        kept.supports = rest.supports.extract_if(.., |own| loose.contains(&own.node)).collect();
        kept.rigid_links = take(&mut rest.rigid_links);
    }
    let held: HashSet<String> = kept.supports.iter().map(|own| own.node.clone()).collect();
    let flat = || whole.surfaces.iter().filter(|own| !own.outline.is_empty());
    if format == Format::Saf {
        kept.surfaces = flat().filter(|own| own.mesh_size.is_some() || !own.divisions.is_empty()).cloned().collect();
    }
    let used: HashSet<&String> = whole.elements.iter().map(|own| &own.material).collect();
    kept.materials = whole.materials.iter().filter(|own| used.contains(&own.id)).cloned().collect();
    let flat: HashSet<&String> = flat().map(|own| &own.id).collect();
    for case in &mut rest.load_cases {
        let mut own = v1::LoadCase { id: case.id.clone(), element: take(&mut case.element), ..Default::default() };
        for load in &mut case.nodal {
            let nodes: Vec<String> = load.nodes.extract_if(.., |node| loose.contains(node)).collect();
            own.nodal.extend((!nodes.is_empty()).then(|| v1::NodalLoad { nodes, ..load.clone() }));
        }
        case.nodal.retain(|load| !load.nodes.is_empty());
        for moved in &mut case.displacements {
            let nodes: Vec<String> = moved.nodes.extract_if(.., |node| held.contains(node)).collect();
            own.displacements.extend((!nodes.is_empty()).then(|| v1::ImposedDisplacement { nodes, ..moved.clone() }));
        }
        let is_kept = |load: &mut v1::SurfaceLoad| {
            let is_in_vessel = matches!(load.side(), v1::Side::Inside | v1::Side::Outside);
            (is_in_vessel || load.unit_weight.is_some() || load.earth.is_some())
                && load.surfaces.iter().all(|id| flat.contains(id))
        };
        own.surface = case.surface.extract_if(.., is_kept).collect();
        if own.element.len() + own.nodal.len() + own.displacements.len() + own.surface.len() > 0 {
            kept.load_cases.push(own);
        }
    }
    if kept.load_cases.iter().flat_map(|own| &own.surface).any(|own| own.earth.is_some()) {
        kept.soils = take(&mut rest.soils);
    }
    (rest, kept)
}

/// Those of members, and of the meshes of flat surfaces.
fn attached_nodes<'a>(Subject { message, model, .. }: &Subject<'a>) -> HashSet<&'a String> {
    let flat: HashSet<&String> =
        message.surfaces.iter().filter(|own| !own.outline.is_empty()).map(|own| &own.id).collect();
    let elements = model.regions.iter().filter(|own| flat.contains(&own.id)).flat_map(|own| &own.elements);
    let ends = model.members.iter().flat_map(|own| &own.ends).map(|own| own.node);
    let corners = elements.flat_map(|own| model.elements[*own].nodes.iter().copied());
    ends.chain(corners).map(|own| &model.nodes[own].id).collect()
}

/// Gives its objects the names that they have in the file, by their kind and id.
pub fn rename(kept: &mut v1::Model, names: &HashMap<(&'static str, String), String>) {
    let change = |kind, id: &mut String| names.get(&(kind, id.clone())).into_iter().for_each(|own| id.clone_from(own));
    references(kept).into_iter().for_each(|id| change("node", id));
    kept.surfaces.iter_mut().for_each(|own| change("surface", &mut own.id));
    for case in &mut kept.load_cases {
        change("load", &mut case.id);
        case.surface.iter_mut().flat_map(|own| &mut own.surfaces).for_each(|id| change("surface", id));
    }
}

/// What neither format holds, and is not kept.
pub fn name_the_rest(model: &v1::Model, log: &mut Log) {
    model.girders.iter().for_each(|own| log.add(Kind::Skipped, "girders, with their loads and supports", &own.id));
    for own in &model.analyses {
        match own.r#type() {
            v1::AnalysisType::Linear => log.pass_over("the settings of linear analyses", &own.id),
            _ => log.add(Kind::Skipped, "analyses that are not linear and static", &own.id),
        }
    }
    macro_rules! pass_over {
        ($($list:ident),*) => { $(model.$list.iter().for_each(|own| log.pass_over(stringify!($list), &own.id));)* };
    }
    pass_over!(envelopes, spectra, records, soils, foundations);
    model.design.iter().for_each(|_| log.pass_over("the design's settings, reinforcement and results", ""));
}

/// What is kept, with the log's losses, so that an import can tell of them too. `None` if there is neither.
pub fn pack(kept: &v1::Model, log: &mut Log) -> Option<Value> {
    let lost: Vec<String> = log.entries.iter().filter(|own| own.is_loss).map(ToString::to_string).collect();
    let mut tell = |what: &str, id| log.add(Kind::Skipped, format!("for every program but Dovela: {what}"), id);
    kept.diaphragms.iter().for_each(|own| tell("diaphragms, and their loads", &own.id));
    kept.rigid_links.iter().for_each(|own| tell("rigid links", &own.id));
    kept.nodes.iter().for_each(|own| tell("nodes of no member or surface, with their loads and supports", &own.id));
    kept.masses.iter().for_each(|own| tell("masses", &own.node));
    kept.elements.iter().for_each(|own| tell("explicit elements, and their loads", &own.id));
    for case in kept.load_cases.iter().filter(|own| !own.surface.is_empty()) {
        tell("pressures of liquids, of the ground and in vessels", &case.id);
    }
    kept.surfaces.iter().for_each(|own| log.add(Kind::Assumed, "only Dovela reads the size of the mesh", &own.id));
    let model: Value = serde_json::from_str(&dovela_input::writer::model_file(kept, "kept.json", "")).ok()?;
    (!lost.is_empty() || *kept != v1::Model::default()).then(|| json!({ "model": model, "lost": lost }))
}

pub fn damaged() -> Refusal {
    Refusal::new("the data that Dovela kept in the file is damaged", "export the model again")
}

/// Adds it to what was read. It is in metres with Z up, so it does not fit a file that `is_transformed`.
pub fn restore(data: &Value, is_transformed: bool, draft: &mut Draft) -> Result<(), Refusal> {
    for text in data["lost"].as_array().into_iter().flatten().filter_map(Value::as_str).take(MOST_LOSSES) {
        let text: String = text.chars().take(500).collect();
        draft.note(Kind::Skipped, format!("by the export that wrote the file: {text}"), "");
    }
    if data["model"] == json!({}) {
        return Ok(());
    } else if is_transformed || draft.options.length_unit.is_some_and(|own| own != 1.0) {
        draft.note(Kind::Skipped, "what Dovela kept in the file, which does not follow its new unit or axes", "");
        return Ok(());
    }
    let kept = dovela_input::read_message("kept.json", data["model"].to_string().as_bytes()).value;
    let (mut kept, mut names) = (kept.ok_or_else(damaged)?, HashMap::new());
    for node in take(&mut kept.nodes) {
        let position = <[f64; 3]>::try_from(node.position).map_err(|_| damaged())?;
        names.insert(("node", node.id.clone()), draft.node(&node.id, position.into()));
    }
    rename(&mut kept, &names);
    let model = &mut draft.model;
    draft.log.add(Kind::Read, "what the format has no place for, as Dovela kept it", "");
    let nodes: HashSet<&String> = model.nodes.iter().map(|own| &own.id).collect();
    for mut floor in kept.diaphragms {
        // SAF has its own node if it has a support.
        if floor.master.is_empty() && nodes.contains(&floor.id) {
            floor.master.clone_from(&floor.id);
        }
        model.diaphragms.push(floor);
    }
    model.rigid_links.extend(kept.rigid_links);
    model.supports.extend(kept.supports);
    model.masses.extend(kept.masses);
    model.elements.extend(kept.elements);
    model.soils.extend(kept.soils);
    let declared: HashSet<String> = model.materials.iter().map(|own| own.id.clone()).collect();
    model.materials.extend(kept.materials.into_iter().filter(|own| !declared.contains(&own.id)));
    let mut meshes: HashMap<_, _> =
        kept.surfaces.into_iter().map(|own| (own.id, (own.mesh_size, own.divisions))).collect();
    for surface in &mut model.surfaces {
        meshes.remove(&surface.id).into_iter().for_each(|own| (surface.mesh_size, surface.divisions) = own);
    }
    let mut cases: HashMap<_, _> = model.load_cases.iter_mut().map(|own| (own.id.clone(), own)).collect();
    for own in kept.load_cases {
        let Some(case) = cases.get_mut(&own.id) else {
            draft.log.add(Kind::Skipped, "loads that Dovela kept, of cases that the file no longer has", &own.id);
            continue;
        };
        case.nodal.extend(own.nodal);
        case.displacements.extend(own.displacements);
        case.element.extend(own.element);
        case.surface.extend(own.surface);
    }
    Ok(())
}
