//! A drawing's figures as a model.

use super::embedded::{self, MEMBER, NODE, PICTURE, REST};
use super::figures::{Figure, Shape, figures};
use super::layers;
use super::records::{self, Drawing};
use crate::mapping::{Layer, is_same};
use crate::{Draft, Kind, Refusal};
use dovela_model::{Vector, doubled_area};
use dovela_proto::v1;
use std::collections::{BTreeMap, HashMap};

/// `$INSUNITS`, from 1.
const UNITS: [(&str, f64); 7] = [
    ("inches", 0.0254),
    ("feet", 0.3048),
    ("miles", 1609.344),
    ("millimetres", 1e-3),
    ("centimetres", 1e-2),
    ("metres", 1.0),
    ("kilometres", 1e3),
];
/// Faces with a longer side than this, in metres, are slabs and walls to be meshed. Smaller ones are a mesh already.
const LARGEST_ELEMENT: f64 = 1.5;
/// Each has its name looked up in the catalogues.
const MOST_LAYERS: usize = 10_000;

/// A layer's name, the freedoms that it holds, and its points.
type Marks<'a> = (&'a String, Option<Vec<v1::Freedom>>, Vec<Vector>);

struct Reader<'a, 'b> {
    draft: &'a mut Draft<'b>,
    /// The nodes that are exactly at a point.
    nodes: HashMap<[u64; 3], String>,
}

pub fn read(content: &[u8], draft: &mut Draft) -> Result<(), Refusal> {
    let text = records::text(content)?;
    let drawing = Drawing::parse(&text)?;
    let scale = unit(drawing.unit, draft);
    let all = figures(&drawing, scale, &mut draft.log)?;
    let mut reader = Reader { draft, nodes: HashMap::new() };
    let all = reader.take_embedded(all)?;
    let (mut by_layer, mut order) = (Vec::<Vec<Figure>>::new(), HashMap::new());
    for figure in all {
        let place = *order.entry(figure.layer.to_lowercase()).or_insert(by_layer.len());
        by_layer.resize_with(by_layer.len().max(place + 1), Vec::new);
        by_layer[place].push(figure);
    }
    if by_layer.len() > MOST_LAYERS {
        return Err(Refusal::new(format!("the drawing uses over {MOST_LAYERS} layers"), "export only the structure"));
    }
    let mapping = &reader.draft.options.mapping;
    for (name, _) in mapping.layers.iter().filter(|(name, _)| !by_layer.iter().any(|own| is_same(&own[0].layer, name)))
    {
        reader.draft.note(Kind::Doubtful, "the mapping has layers that hold no line, face or point", name);
    }
    let mut points = Vec::new();
    for figures in &by_layer {
        let (name, layer) = (&figures[0].layer, layers::meaning(&figures[0].layer, reader.draft));
        if layer.skip {
            reader.draft.log.pass_over("layers that the mapping skips", name);
            continue;
        } else if drawing.hidden.contains(&name.to_lowercase()) {
            reader.draft.note(
                Kind::Doubtful,
                "layers that are off or frozen were read too; a mapping can `skip` them",
                name,
            );
        }
        reader.layer(figures, &layer)?;
        let own = figures.iter().filter_map(|own| if let Shape::Point(at) = own.shape { Some(at) } else { None });
        points.push((name, layer.support, own.collect::<Vec<_>>()));
    }
    points.retain(|own| !own.2.is_empty());
    reader.supports(&points);
    Ok(())
}

/// In metres.
fn unit(code: u32, draft: &mut Draft) -> f64 {
    let declared =
        if code == 14 { Some(("decimetres", 0.1)) } else { UNITS.get((code as usize).wrapping_sub(1)).copied() };
    let (kind, text, scale) = match (draft.options.length_unit, declared) {
        (Some(given), _) => (Kind::Read, format!("lengths in units of {given} m, as asked"), given),
        (None, Some((name, scale))) => (Kind::Read, format!("lengths in {name}, as the header says"), scale),
        (None, None) => (
            Kind::Assumed,
            "lengths are in metres, since the header names no usual unit; `--length-unit` changes that".to_owned(),
            1.0,
        ),
    };
    draft.note(kind, text, "");
    scale
}

fn message(json: &[u8]) -> Result<v1::Model, Refusal> {
    let damaged = || {
        Refusal::new(
            "the model's data within the drawing is damaged",
            "export it again, or delete the layer DOVELA and all extended data",
        )
    };
    dovela_input::read_message("embedded.json", json).value.ok_or_else(damaged)
}

impl Reader<'_, '_> {
    /// Reads the nodes and the rest of a model that Dovela drew, and leaves the other figures.
    fn take_embedded<'a>(&mut self, mut all: Vec<Figure<'a>>) -> Result<Vec<Figure<'a>>, Refusal> {
        let mut parts = BTreeMap::new();
        for part in all.iter().filter_map(|own| embedded::find(own.record, REST)) {
            let (number, content) = part.split_at(part.iter().position(|own| *own == b' ').unwrap_or(0));
            parts.insert(
                String::from_utf8_lossy(number).parse::<usize>().ok(),
                content.get(1..).unwrap_or_default().to_vec(),
            );
        }
        if parts.is_empty() {
            return Ok(all);
        }
        self.draft.model = v1::Model {
            nodes: Vec::new(),
            members: Vec::new(),
            ..message(&parts.into_values().flatten().collect::<Vec<_>>())?
        };
        let text = "supports, loads, surfaces and the rest from the drawing's extended data, which editing the drawing does not change";
        self.draft.note(Kind::Read, text, "");
        all.retain(|figure| match (&figure.shape, embedded::find(figure.record, NODE)) {
            (Shape::Point(at), Some(id)) => {
                let id = self.draft.node(&String::from_utf8_lossy(&id), *at);
                self.nodes.entry(key(*at)).or_insert(id);
                false
            }
            _ => [REST, PICTURE].iter().all(|role| embedded::find(figure.record, role).is_none()),
        });
        Ok(all)
    }

    fn node(&mut self, at: Vector) -> String {
        self.nodes.entry(key(at)).or_insert_with(|| self.draft.node("", at)).clone()
    }

    fn layer(&mut self, figures: &[Figure], layer: &Layer) -> Result<(), Refusal> {
        let faces =
            figures.iter().filter_map(|own| if let Shape::Face(corners) = &own.shape { Some(corners) } else { None });
        let is_mesh = faces
            .flat_map(|all| all.iter().zip(all.iter().cycle().skip(1)))
            .all(|(a, b)| (b - a).norm() <= LARGEST_ELEMENT);
        for figure in figures {
            match &figure.shape {
                Shape::Line(ends, through) => self.member(figure, layer, *ends, *through)?,
                Shape::Face(corners) => self.face(figure, layer, corners.clone(), is_mesh),
                Shape::Point(_) => {}
            }
        }
        Ok(())
    }

    fn member(
        &mut self,
        figure: &Figure,
        layer: &Layer,
        ends: [Vector; 2],
        through: Option<Vector>,
    ) -> Result<(), Refusal> {
        let own = embedded::find(figure.record, MEMBER)
            .map(|json| message(&json))
            .transpose()?
            .and_then(|mut own| own.members.pop());
        let (is_own, mapped) = (own.is_some(), self.draft.options.mapping.layer(&figure.layer));
        // What the line carries yields only to the mapping.
        let (mut member, layer) = (own.unwrap_or_default(), if is_own { mapped } else { Some(layer) });
        for (given, key) in layer.iter().flat_map(|own| [(&own.section, 0), (&own.material, 1), (&own.kind, 2)]) {
            given
                .iter()
                .for_each(|name| [&mut member.section, &mut member.material, &mut member.r#type][key].clone_from(name));
        }
        member.roll = layer.and_then(|own| own.roll).unwrap_or(member.roll);
        (member.id, member.nodes) = (self.draft.id("members", &member.id), ends.map(|at| self.node(at)).to_vec());
        member.through = through.map_or(member.through, |at| at.as_slice().to_vec());
        if !is_own {
            self.draft.keep_source("members", &member.id, &figure.record.name(5));
            let names = [&member.section, &member.material, &member.r#type].map(String::as_str);
            let meaning = names.into_iter().filter(|own| !own.is_empty()).collect::<Vec<_>>().join(", ");
            let meaning = if meaning.is_empty() { "whose name gives no section or material" } else { &meaning };
            self.draft.note(Kind::Read, format!("members from the layer `{}`, {meaning}", figure.layer), &member.id);
        }
        self.draft.model.members.push(member);
        Ok(())
    }

    fn face(&mut self, figure: &Figure, layer: &Layer, mut corners: Vec<Vector>, is_mesh: bool) {
        let (tolerance, handle) = (self.draft.tolerance(), figure.record.name(5));
        corners.dedup_by(|a, b| (*a - *b).norm() <= tolerance);
        corners.truncate(
            corners.len()
                - usize::from(corners.len() > 1 && (corners[0] - corners[corners.len() - 1]).norm() <= tolerance),
        );
        let Some(normal) =
            (corners.len() > 2).then(|| doubled_area(&corners).try_normalize(tolerance * tolerance)).flatten()
        else {
            return self.draft.note(Kind::Repaired, "faces with no area were dropped, on these layers", &figure.layer);
        };
        let (nodes, material, thickness): (Vec<String>, _, _) = (
            corners.iter().map(|at| self.node(*at)).collect(),
            layer.material.clone().unwrap_or_default(),
            layer.thickness,
        );
        if is_mesh {
            let id = self.draft.id("elements", "");
            self.draft.note(Kind::Read, format!("shell elements from the layer `{}`", figure.layer), &id);
            let (r#type, region) = ("shell".to_owned(), figure.layer.clone());
            return self.draft.model.elements.push(v1::Element {
                id,
                r#type,
                nodes,
                material,
                thickness,
                region,
                ..v1::Element::default()
            });
        }
        let is_warped = (corners[1] - corners[0]).dot(&normal).abs() > 2.0 * tolerance;
        for outline in if is_warped { vec![vec![0, 1, 2], vec![0, 2, 3]] } else { vec![(0..nodes.len()).collect()] } {
            let id = self.draft.id("surfaces", "");
            self.draft.note(Kind::Read, "surfaces from faces", &id);
            is_warped.then(|| self.draft.note(Kind::Repaired, "faces that are not flat became two triangles", &id));
            self.draft.keep_source("surfaces", &id, &handle);
            let outline =
                outline.into_iter().map(|i| v1::Point { node: nodes[i].clone(), ..v1::Point::default() }).collect();
            self.draft.model.surfaces.push(v1::Surface {
                id,
                outline,
                material: material.clone(),
                thickness,
                ..v1::Surface::default()
            });
        }
    }

    /// Points may only mark nodes, or loads.
    fn supports(&mut self, layers: &[Marks]) {
        let lowest = self.draft.model.nodes.iter().map(|own| own.position[2]).fold(f64::MAX, f64::min);
        let is_unnamed = layers.iter().all(|own| own.1.is_none()) && self.draft.model.supports.is_empty();
        for (name, holds, points) in layers {
            let is_base = is_unnamed && points.iter().all(|at| (at.z - lowest).abs() <= self.draft.tolerance());
            let Some(holds) = holds.clone().or_else(|| is_base.then(|| vec![v1::Freedom::Pinned])) else {
                self.draft.note(
                    Kind::Skipped,
                    "points on layers that name no support; a mapping can give them `support`",
                    name,
                );
                continue;
            };
            is_base.then(|| {
                self.draft.note(Kind::Assumed, "layers with points at the lowest level alone are pinned supports", name)
            });
            for at in points {
                let (node, fix) = (self.node(*at), holds.iter().map(|own| (*own).into()).collect());
                self.draft.note(Kind::Read, format!("supports from the layer `{name}`"), &node);
                self.draft.model.supports.push(v1::Support { node, fix, ..v1::Support::default() });
            }
        }
    }
}

fn key(at: Vector) -> [u64; 3] {
    at.map(|own| (own + 0.0).to_bits()).into()
}
