//! A model as a drawing in metres.

use super::embedded::{self, APPLICATION, MEMBER, NODE, PART, PICTURE, REST};
use crate::{Kind, Log, Refusal, Subject};
use dovela_model::{Member, Model, Vector, units};
use dxf::entities::{Entity, EntityType, Face3D, Line, ModelPoint};
use dxf::enums::{AcadVersion, Units};
use dxf::{Drawing, Point, XData};
use serde_json::{Value, json};
use std::collections::HashSet;

/// Chords in the picture of an arc.
const CHORDS: usize = 12;

pub fn write(subject: &Subject, log: &mut Log) -> Result<Vec<u8>, Refusal> {
    let (model, mut drawing) = (subject.model, Drawing::new());
    (drawing.header.version, drawing.header.default_drawing_units) = (AcadVersion::R2010, Units::Meters);
    drawing.add_app_id(dxf::tables::AppId { name: APPLICATION.to_owned(), ..Default::default() });
    let mut add = |specific: EntityType, layer: &str, data: XData| {
        let mut entity = Entity::new(specific);
        entity.common.layer = layer
            .chars()
            .map(|own| if own.is_control() || r#"<>/\":;?*|,=`^"#.contains(own) { '-' } else { own })
            .take(250)
            .collect();
        entity.common.x_data.push(data);
        drawing.add_entity(entity);
    };
    let failed = |cause: String| Refusal::new(format!("the drawing cannot be written: {cause}"), "");
    let mut rest: Value = serde_json::from_str(&dovela_input::writer::model_file(subject.message, "model.json", ""))
        .map_err(|error| failed(error.to_string()))?;
    let [_, members] =
        ["nodes", "members"].map(|key| rest.as_object_mut().and_then(|all| all.shift_remove(key)).unwrap_or_default());

    let held: HashSet<&str> = subject.message.supports.iter().map(|own| own.node.as_str()).collect();
    for node in &subject.message.nodes {
        let layer = if held.contains(node.id.as_str()) { "HELD NODES" } else { "NODES" };
        add(dot(Vector::from_column_slice(&node.position)), layer, embedded::data(NODE, node.id.as_bytes()));
    }
    for member in &model.members {
        let (layer, keys) = (layer_of(model, member), json!({ "members": { &member.id: members[&member.id] } }));
        add(
            line(member.ends.each_ref().map(|end| model.nodes[end.node].position)),
            &layer,
            embedded::data(MEMBER, keys.to_string().as_bytes()),
        );
        if !member.axis.is_straight() {
            log.add(Kind::Assumed, "an arc is drawn on the layer ARCS, and its member is its chord", &member.id);
            let at = |i: usize| member.axis.point_at(member.axis.length * i as f64 / CHORDS as f64);
            (0..CHORDS).for_each(|i| add(line([at(i), at(i + 1)]), "ARCS", embedded::data(PICTURE, &[])));
        }
    }
    for region in &model.regions {
        if region.is_solid {
            log.pass_over("solids are not drawn, though the extended data holds them", &region.id);
            continue;
        }
        for element in region.elements.iter().map(|&own| &model.elements[own]) {
            let layer = format!(
                "{} {}mm {}",
                region.id,
                units::compact(1e3 * element.thickness),
                material_of(model, element.material)
            );
            let [a, b, c, d] =
                [0, 1, 2, 3].map(|i| point(model.nodes[element.nodes[i.min(element.nodes.len() - 1)]].position));
            add(EntityType::Face3D(Face3D::new(a, b, c, d)), &layer, embedded::data(PICTURE, &[]));
        }
    }
    let anchor = model.nodes.first().map_or(Vector::zeros(), |node| node.position);
    for (number, part) in rest.to_string().as_bytes().chunks(PART).enumerate() {
        add(dot(anchor), APPLICATION, embedded::data(REST, &[format!("{number} ").as_bytes(), part].concat()));
    }
    log.add(
        Kind::Assumed,
        "other programs see lines, faces and points on named layers; all else is extended data, for Dovela alone",
        "",
    );
    let mut content = Vec::new();
    drawing.save(&mut content).map_err(|error| failed(error.to_string()))?;
    Ok(content)
}

fn layer_of(model: &Model, member: &Member) -> String {
    let kind = if model.element_kinds[member.kind].has_rotations { "" } else { " truss" };
    format!("{} {}{kind}", model.section_ids[member.sections[0]], material_of(model, member.material))
}

fn material_of(model: &Model, material: usize) -> &str {
    let record = &model.material_records[material];
    record.optional_text("grade").or(record.optional_text("name")).unwrap_or_default()
}

fn point(at: Vector) -> Point {
    Point::new(at.x, at.y, at.z)
}

fn dot(at: Vector) -> EntityType {
    EntityType::ModelPoint(ModelPoint::new(point(at)))
}

fn line([start, end]: [Vector; 2]) -> EntityType {
    EntityType::Line(Line::new(point(start), point(end)))
}
