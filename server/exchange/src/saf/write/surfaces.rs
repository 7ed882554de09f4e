//! Flat surfaces, and lines in them.

use super::book::{Cells, cells};
use super::{MEGA, MILLI, Writer, coordinates};
use crate::Kind;
use crate::saf::geometry::{Edge, Face, corners, end_of, through};
use dovela_model::{Axis, Rotation, Vector, surface_axes};
use dovela_proto::v1;

/// Within which the mesher takes a point to be in a surface.
const TOLERANCE: f64 = 1e-3;

#[derive(Clone)]
pub struct Written {
    pub id: String,
    pub name: String,
    pub edges: Vec<Edge>,
    pub face: Face,
    /// Ours.
    pub axes: Rotation,
    /// -1 if SAF's y and z are opposite to ours.
    pub side: f64,
    pub thickness: f64,
}

/// A stretch of one edge.
pub struct Side {
    surface: String,
    /// Its number in the outline, or the name of an inner edge.
    edge: Result<usize, String>,
    pub axis: Axis,
    /// SAF's z of its surface.
    pub normal: Vector,
    pub ends: [f64; 2],
    /// Those ends, as shares of the whole stretch.
    pub shares: [f64; 2],
}

impl Side {
    pub fn kind(&self) -> &'static str {
        if self.edge.is_ok() { "On edge" } else { "On internal edge" }
    }

    pub fn cells(&self) -> Cells {
        let (number, inner) =
            (self.edge.as_ref().ok().map(|own| *own as f64), self.edge.clone().err().unwrap_or_default());
        cells!["2D Member" => self.surface.as_str(), "Edge" => number, "Internal edge" => inner]
    }
}

fn vector(list: &[f64]) -> Option<Vector> {
    <[f64; 3]>::try_from(list).ok().map(Vector::from)
}

pub fn segments(edges: &[Edge]) -> String {
    edges.iter().map(|own| if own.axis.is_straight() { "Line" } else { "Circular Arc" }).collect::<Vec<_>>().join("; ")
}

/// Each edge's start, and the middle of each arc.
pub fn points_of(edges: &[Edge]) -> impl Iterator<Item = Vector> + Clone {
    edges.iter().flat_map(|own| [Some(own.axis.origin), through(&own.axis)]).flatten()
}

impl Writer<'_> {
    pub fn edges(&self, points: &[v1::Point], is_closed: bool) -> Vec<Edge> {
        let position = |point: &v1::Point| vector(&point.at).or(self.positions.get(point.node.as_str()).copied());
        let edge = |(start, end): (&v1::Point, &v1::Point)| {
            let (from, to) = (position(start)?, position(end)?);
            let arc = vector(&end.through).and_then(|middle| Axis::arc(from, middle, to, 0.0));
            let axis = arc.unwrap_or_else(|| Axis::straight(from, to, 0.0));
            (from != to).then(|| Edge { nodes: Default::default(), axis })
        };
        points.iter().zip(points.iter().skip(1).chain(points.first().filter(|_| is_closed))).filter_map(edge).collect()
    }

    fn node_list(&mut self, points: impl Iterator<Item = Vector>) -> String {
        points.map(|point| self.point(point)).collect::<Vec<_>>().join("; ")
    }

    pub fn write_surfaces(&mut self) {
        for given in &self.message.surfaces {
            if self.surface(given).is_none() {
                self.skip("a surface of revolution, with its loads and supports", &given.id);
            }
        }
    }

    fn surface(&mut self, given: &v1::Surface) -> Option<()> {
        let (model, edges) = (self.model, self.edges(&given.outline, true));
        let face = Face::new(corners(&edges))?;
        let element = &model.elements[*model.regions.iter().find(|own| own.id == given.id)?.elements.first()?];
        let (kind, axes) = (&model.element_kinds[element.kind], surface_axes(face.normal, element.x_axis));
        let (name, behaviour) = (self.name("surface", &given.id), kind.parameters.optional_text("behaviour"));
        if behaviour == Some("plate") || kind.type_name != "shell" {
            self.skip("the type or the behaviour of a surface, which is written as a shell", &given.id);
        }
        self.skip_parameters(
            &given.parameters,
            &["behaviour", "soil_x", "soil_y", "soil_z", "soil_tension"],
            &given.id,
        );
        let shape = cells![
            "Type" => if face.normal.z.abs() < 0.5 { "Wall" } else { "Plate" },
            "Material" => self.material(&given.material, element.material),
            "Thickness type" => "Constant",
            "Thickness [mm]" => element.thickness / MILLI,
            "System plane at" => "Centre",
            "Nodes" => self.node_list(points_of(&edges)),
            "Edges" => segments(&edges),
            "LCS Type" => "x by vector",
        ];
        let rest = cells![
            "LCS Rotation [deg]" => 0.0,
            "Analysis Z Eccentricity [mm]" => 0.0,
            "Shape" => "Flat",
            "Behavior in analysis" => if behaviour == Some("membrane") { "Membrane" } else { "Isotropic" },
        ];
        let source = self.source("surfaces", &given.id);
        self.add_named("StructuralSurfaceMember", &name, [shape, coordinates(axes * Vector::x()), rest, source]);
        for opening in &given.openings {
            let (points, kinds): (Vec<Vector>, _) = match vector(&opening.centre).zip(opening.radius) {
                Some((centre, radius)) => {
                    let rim = [Vector::x(), Vector::y(), -Vector::x()].map(|own| centre + axes * own * radius);
                    (rim.to_vec(), "Circle by 3 points".to_owned())
                }
                None => {
                    let edges = self.edges(&opening.outline, true);
                    (points_of(&edges).collect(), segments(&edges))
                }
            };
            let row =
                cells!["2D Member" => name.as_str(), "Nodes" => self.node_list(points.into_iter()), "Edges" => kinds];
            self.add("StructuralSurfaceMemberOpening", "O", [row]);
        }
        let [x, y, z] =
            ["soil_x", "soil_y", "soil_z"].map(|key| kind.parameters.optional_number(key).unwrap_or(0.0) / MEGA);
        if x + y + z > 0.0 {
            let lifts = kind.parameters.get("soil_tension") == Some(&false.into());
            if lifts {
                self.log.add(
                    Kind::Doubtful,
                    "soil that only pushes is marked so, which a reader may ignore",
                    &given.id,
                );
            }
            let soil = cells![
                "2D Member" => name.as_str(),
                "Subsoil" => name.as_str(),
                "C1x [MN/m3]" => x,
                "C1y [MN/m3]" => y,
                "C1z Spring" => if lifts { "Compression only" } else { "Linear" },
                "C1z [MN/m3]" => z,
                "C2x [MN/m]" => 0.0,
                "C2y [MN/m]" => 0.0,
            ];
            self.add("StructuralSurfaceConnection", "SS", [soil]);
        }
        let side = face.saf_normal(&Rotation::identity()).dot(&face.normal).signum();
        self.surfaces.push(Written {
            id: given.id.clone(),
            name,
            edges,
            face,
            axes,
            side,
            thickness: element.thickness,
        });
        Some(())
    }

    pub fn written(&self, id: &str) -> Option<Written> {
        self.surfaces.iter().find(|own| own.id == id).cloned()
    }

    /// The edges of a line, or of a surface, each with its number there.
    pub fn line_edges(
        &self,
        line: &[v1::Point],
        surface: &str,
        names: &[String],
    ) -> Option<Vec<(Edge, Option<usize>)>> {
        if !line.is_empty() {
            return Some(self.edges(line, false).into_iter().map(|edge| (edge, None)).collect());
        }
        let edges = self.written(surface)?.edges;
        let numbers: Vec<usize> = match names.iter().any(|name| name == "all") {
            true => (1..=edges.len()).collect(),
            false => names.iter().map(|name| name.parse().ok()).collect::<Option<_>>()?,
        };
        numbers.into_iter().map(|number| Some((edges.get(number.checked_sub(1)?)?.clone(), Some(number)))).collect()
    }

    /// The stretches of edges that a line support or a line load covers. An inner edge is written for each of a `line`.
    pub fn sides(
        &mut self,
        line: &[v1::Point],
        surface: &str,
        names: &[String],
        from: Option<f64>,
        to: Option<f64>,
    ) -> Option<Vec<Side>> {
        let edges = self.line_edges(line, surface, names)?;
        let whole: f64 = edges.iter().map(|own| own.0.axis.length).sum();
        let (mut sides, mut start) = (Vec::new(), 0.0);
        for (edge, number) in edges {
            let axis = &edge.axis;
            let (from, to) = (from.unwrap_or(0.0) - start, to.unwrap_or(whole) - start);
            let ends = [from.max(0.0), to.min(axis.length)];
            start += axis.length;
            if ends[1] - ends[0] < 1e-9 {
                continue;
            }
            let holds = |own: &&Written| {
                [0.0, 0.5, 1.0].iter().all(|share| own.face.contains(axis.point_at(share * axis.length), TOLERANCE))
            };
            let touches = |own: &&Written| own.face.contains(axis.point_at(0.5 * axis.length), TOLERANCE);
            let holder = self.surfaces.iter().find(holds).or_else(|| self.surfaces.iter().find(touches)).cloned();
            let holder = if number.is_some() { self.written(surface) } else { holder }?;
            let place = number.ok_or_else(|| {
                let edges = std::slice::from_ref(&edge);
                let nodes = self.node_list(points_of(edges).chain([end_of(axis)]));
                self.add(
                    "StructuralCurveEdge",
                    "ES",
                    [cells!["2D Member" => holder.name.as_str(), "Nodes" => nodes, "Segments" => segments(edges)]],
                )
            });
            let (normal, shares) = (holder.face.normal * holder.side, ends.map(|own| (own - from) / (to - from)));
            sides.push(Side { surface: holder.name, edge: place, axis: edge.axis, normal, ends, shares });
        }
        Some(sides)
    }
}
