//! Flat surfaces, and the lines and supports in them.

use super::Writer;
use super::members::{parameters, support_axes, take_soil};
use super::text::{EDGE_MEASURES, real, set};
use crate::ifc::restraint::{Restraint, axes_along, tidy};
use crate::ifc::shape::{Edge, area, normal};
use dovela_model::{Rotation, Vector, surface_axes};
use dovela_proto::v1;
use serde_json::json;

/// A point this near to a surface's plane is in it.
const IN_PLANE: f64 = 1e-3;

#[derive(Clone)]
pub struct Plate<'a> {
    pub surface: &'a v1::Surface,
    pub reference: String,
    pub axes: Rotation,
    outline: Vec<Edge>,
}

/// A line, as supports and loads give it.
pub struct Route<'a> {
    pub line: &'a [v1::Point],
    pub surface: &'a str,
    pub edges: &'a [String],
}

fn vector(numbers: &[f64]) -> Option<Vector> {
    (numbers.len() == 3).then(|| Vector::from_column_slice(numbers))
}

/// The parts of a chain of edges between two positions, each with the positions of its ends.
pub fn between(edges: &[Edge], from: Option<f64>, to: Option<f64>) -> Vec<(Edge, [f64; 2])> {
    let (mut start, mut parts) = (0.0, Vec::new());
    for edge in edges {
        let axis = edge.axis(0.0);
        let [a, b] =
            [from.unwrap_or(0.0), to.unwrap_or(f64::INFINITY)].map(|own| (own - start).clamp(0.0, axis.length));
        if b - a > 1e-9 {
            parts.push((if b - a == axis.length { *edge } else { Edge::of(&axis, a, b) }, [start + a, start + b]));
        }
        start += axis.length;
    }
    parts
}

impl Plate<'_> {
    /// How far a point in its plane is outside the box round it.
    fn distance(&self, point: Vector) -> Option<f64> {
        let corners = self.outline.iter().flat_map(|own| own.through.into_iter().chain([own.start]));
        let origin = self.outline[0].start;
        let (least, most) = corners.fold((origin, origin), |(least, most), own| (least.inf(&own), most.sup(&own)));
        ((point - origin).dot(&(self.axes * Vector::z())).abs() <= IN_PLANE)
            .then(|| (point - point.sup(&least).inf(&most)).norm())
    }
}

impl<'a> Writer<'a> {
    pub(super) fn edges(&self, points: &[v1::Point], closes: bool) -> Vec<Edge> {
        let at =
            |own: &v1::Point| vector(&own.at).or_else(|| self.positions.get(&*own.node).copied()).unwrap_or_default();
        let edge = |i: usize| {
            let end = &points[(i + 1) % points.len()];
            Edge { start: at(&points[i]), through: vector(&end.through), end: at(end) }
        };
        (0..points.len().saturating_sub(usize::from(!closes))).map(edge).filter(|own| own.start != own.end).collect()
    }

    /// Nothing, if it is on a surface that is not written.
    pub(super) fn route(&self, route: Route) -> Option<Vec<Edge>> {
        if route.surface.is_empty() {
            return Some(self.edges(route.line, false));
        }
        let outline = &self.plate(route.surface)?.outline;
        if route.edges.is_empty() || route.edges.iter().any(|own| own.trim().eq_ignore_ascii_case("all")) {
            return Some(outline.clone());
        }
        route.edges.iter().map(|own| outline.get(own.trim().parse::<usize>().ok()?.checked_sub(1)?).copied()).collect()
    }

    pub(super) fn plate(&self, id: &str) -> Option<&Plate<'a>> {
        self.plates.iter().find(|own| own.surface.id == id)
    }

    /// The reference of the surface that these points are in.
    pub(super) fn plate_at(&self, points: [Vector; 2]) -> Option<String> {
        let near =
            self.plates.iter().filter_map(|own| Some((own.distance(points[0])? + own.distance(points[1])?, own)));
        near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|own| own.1.reference.clone())
    }

    pub(super) fn face(&mut self, outline: &[Edge], openings: &[v1::Opening], axes: Rotation) -> String {
        let z = axes * Vector::z();
        // The orientation says whether the loop runs anticlockwise round the material.
        let bound = |writer: &mut Self, kind: &str, edges: &[Edge], sense: f64| {
            let references: Vec<String> = edges.iter().map(|own| writer.text.edge(*own)).collect();
            writer.text.bound(kind, &references, sense * area(edges).dot(&z) > 0.0)
        };
        let mut bounds = vec![bound(self, "FACEOUTERBOUND", outline, 1.0)];
        for opening in openings {
            bounds.push(match vector(&opening.centre).zip(opening.radius) {
                Some((centre, radius)) => {
                    let circle = self.text.arc(centre, z, [centre + axes * Vector::x() * radius; 2]);
                    self.text.bound("FACEBOUND", &[circle], false)
                }
                None => {
                    let edges = self.edges(&opening.outline, true);
                    bound(self, "FACEBOUND", &edges, -1.0)
                }
            });
        }
        let position = self.text.placement(outline[0].start, axes);
        let plane = self.text.add("PLANE", position);
        self.text.add("FACESURFACE", format!("{},{plane},.T.", set(&bounds)))
    }

    pub(super) fn surfaces(&mut self) {
        for surface in &self.message.surfaces {
            let (id, outline) = (&surface.id, self.edges(&surface.outline, true));
            let region = self.model.regions.iter().find(|own| own.id == *id);
            let element = region.and_then(|own| own.elements.first()).map(|own| &self.model.elements[*own]);
            let Some(element) = element.filter(|_| !outline.is_empty()) else {
                self.skip("surfaces of revolution, with their loads and supports", id);
                continue;
            };
            let (axes, mut parameters) =
                (surface_axes(normal(&outline), element.x_axis), parameters(&surface.parameters));
            let kind = match parameters["behaviour"].as_str() {
                Some("membrane") => "MEMBRANE_ELEMENT",
                Some("plate") => "BENDING_ELEMENT",
                _ => "SHELL",
            };
            let face = ("Face", self.face(&outline, &surface.openings, axes));
            let more = format!(".{kind}.,{}", real(element.thickness));
            let reference = self.item("STRUCTURALSURFACEMEMBER", "surfaces", id, face.clone(), &more);
            let material = self.material(&surface.material, element.material);
            self.unnamed("RELASSOCIATESMATERIAL", format!("({reference}),{material}"));
            if let Some(soil) = take_soil(&mut parameters, ["soil_x", "soil_y", "soil_z"].map(|key| (key, "N/m3"))) {
                let soil = soil.map(|own| format!("IFCMODULUSOFSUBGRADEREACTIONMEASURE({})", real(own)));
                let condition = self.text.add("BOUNDARYFACECONDITION", format!("$,{}", soil.join(",")));
                let bed = self.item("STRUCTURALSURFACECONNECTION", "soils", id, face, &condition);
                self.unnamed("RELCONNECTSSTRUCTURALMEMBER", format!("{reference},{bed},$,$,$,$"));
            }
            // Other programs join only what a relation joins.
            let nodes = region.iter().flat_map(|own| &own.elements).flat_map(|own| &self.model.elements[*own].nodes);
            for node in nodes.collect::<std::collections::BTreeSet<_>>() {
                if let Some(joint) = self.joints.get(&*self.model.nodes[*node].id) {
                    self.unnamed("RELCONNECTSSTRUCTURALMEMBER", format!("{reference},{joint},$,$,$,$"));
                }
            }
            let data = json!({
                "Type": surface.r#type,
                "Parameters": parameters,
                "MeshSize": surface.mesh_size,
                "Divisions": surface.divisions,
                "XAxis": surface.x_axis,
            });
            self.keep(&reference, id, data);
            self.plates.push(Plate { surface, reference, axes, outline });
        }
    }

    pub(super) fn line_supports(&mut self) {
        for support in &self.message.line_supports {
            let id = &support.id;
            let Some(edges) =
                self.route(Route { line: &support.line, surface: &support.surface, edges: &support.edges })
            else {
                self.skip("line supports on what is not written", id);
                continue;
            };
            if !support.positive_only.is_empty() || !support.negative_only.is_empty() {
                self.skip("that supports act one way only: they act both ways", id);
            }
            let v1::LineSprings { ux, uy, uz, rx, ry, rz } = support.springs.unwrap_or_default();
            let (restraint, own) =
                (Restraint::of(&support.fix, [ux, uy, uz, rx, ry, rz]), support_axes(&support.rotation));
            for (edge, _) in between(&edges, support.from, support.to) {
                // IFC has x along the edge, so only its z can be chosen to suit the support.
                let axis = edge.axis(0.0);
                let suited = [2, 1, 0].into_iter().find_map(|i| {
                    let up = own * Vector::ith(i, 1.0);
                    let at = |share: f64| {
                        let axes = axes_along(axis.axes_at(share * axis.length) * Vector::x(), up)?;
                        restraint.turned(axes.inverse() * own).ok()
                    };
                    Some((at(0.5).filter(|held| [0.0, 0.3].iter().all(|share| at(*share) == Some(*held)))?, up))
                });
                let (Some((held, up)), Some(plate)) = (suited, self.plate_at([edge.start, edge.end])) else {
                    self.skip("line supports that are skew to their line, or on what is not written", id);
                    continue;
                };
                let condition = self.text.condition("BOUNDARYEDGECONDITION", held, EDGE_MEASURES, "");
                let (more, edge) = (format!("{condition},{}", self.text.direction(tidy(up))), self.text.edge(edge));
                let connection = self.item("STRUCTURALCURVECONNECTION", "line_supports", id, ("Edge", edge), &more);
                self.unnamed("RELCONNECTSSTRUCTURALMEMBER", format!("{plate},{connection},$,$,$,$"));
            }
        }
    }
}
