//! Surfaces, with their regions, openings and inner edges; and panels.

use super::{Reader, set};
use crate::saf::geometry::{Edge, Face, PARALLEL, corners, list, outline};
use crate::saf::row::{Fault, Found, Row, Unit};
use crate::{Kind, Refusal};
use dovela_model::{Rotation, Vector};
use dovela_proto::v1;

/// A surface, a panel, or a line or an outline in a surface.
#[derive(Clone)]
pub struct Area {
    /// The model's surfaces that make it up, itself first; or its panel.
    pub parts: Vec<usize>,
    pub edges: Vec<Edge>,
    pub face: Face,
    /// The file's local axes, in our global ones.
    pub axes: Rotation,
    /// Its x and y turn towards a point, so only its z is as in `axes`.
    pub is_radial: bool,
    pub thickness: f64,
}

impl Area {
    /// -1 if the file's z is opposite to the model's.
    pub fn side(&self) -> f64 {
        self.face.normal.dot(&(self.axes * Vector::z())).signum()
    }
}

impl Reader<'_, '_> {
    pub fn read_surfaces(&mut self) -> Result<(), Refusal> {
        self.each("StructuralSurfaceMember", "surfaces", |reader, row| {
            let area = reader.surface(row);
            reader.surfaces.add(row, area)
        })?;
        self.each("StructuralSurfaceMemberRegion", "regions of surfaces", |reader, row| {
            let area = reader.region(row);
            reader.regions.add(row, area)
        })?;
        self.each("StructuralSurfaceMemberOpening", "openings", |reader, row| {
            let area = reader.opening(row);
            reader.openings.add(row, area)
        })?;
        self.each("StructuralCurveEdge", "inner edges", |reader, row| {
            let area = reader.within(row, false);
            reader.inner_edges.add(row, area)
        })
    }

    /// The outline and the axes of a surface or a panel.
    fn area(&mut self, row: &Row) -> Found<Area> {
        let edges = self.path(row, true)?;
        let face = Face::new(corners(&edges)).ok_or(Fault::Skipped("it encloses nothing"))?;
        if face.corners.iter().any(|own| !face.is_in_plane(*own, 10.0 * self.draft.tolerance())) {
            return Err(Fault::Skipped("it is not flat"));
        }
        let z = face.saf_normal(&self.from_file);
        let kind =
            row.option("LCS Type", &["Standard", "x by vector", "y by vector", "Tilt of vector defined by point"])?;
        let given = if matches!(kind, 1 | 2) { self.from_file * row.coordinates()? } else { Vector::zeros() };
        let projected = (given - z * z.dot(&given)).try_normalize(PARALLEL * given.norm());
        if projected.is_none() {
            self.note(Kind::Assumed, "the LCS gives no one direction in the plane, so x is the usual one", row);
        }
        let x = projected.map_or(Vector::zeros(), |own| if kind == 2 { own.cross(&z) } else { own });
        let turn = Rotation::new(z * row.or_zero("LCS Rotation", Unit::ANGLE)?);
        let axes = turn * dovela_model::surface_axes(z, x);
        Ok(Area { parts: Vec::new(), edges, face, axes, is_radial: projected.is_none(), thickness: 0.0 })
    }

    fn surface(&mut self, row: &Row) -> Found<Area> {
        let mut area = self.area(row)?;
        let mut surface = v1::Surface::default();
        let behaviours = ["Isotropic", "Membrane", "Orthotropic", "Press only"];
        match row.option("Behaviour in analysis", &behaviours)? {
            0 => {}
            1 => set(&mut surface.parameters, "behaviour", "membrane"),
            _ => self.note(Kind::Doubtful, "an orthotropic or press-only surface is isotropic and elastic", row),
        }
        if !area.is_radial {
            surface.x_axis = list(area.axes * Vector::x());
        }
        self.add_surface(row, &mut area, surface)?;
        Ok(area)
    }

    fn add_surface(&mut self, row: &Row, area: &mut Area, surface: v1::Surface) -> Found<()> {
        let value = |part: &str| row.parse("Thickness", part.rsplit(':').next().unwrap_or(part));
        let values = row.text("Thickness").trim_end_matches(';').split(';').map(value).collect::<Found<Vec<f64>>>()?;
        area.thickness = values.iter().sum::<f64>() / values.len() as f64 * row.factor("Thickness", Unit::SIZE)?;
        if values.iter().any(|own| *own != values[0]) {
            self.note(Kind::Doubtful, "a thickness that varies is replaced by the mean of its given values", row);
        }
        let eccentricity = row.or_zero(row.filled(&["Analysis Z Eccentricity", "Eccentricity ez"]), Unit::SIZE)?;
        if row.option("System plane at", &["Centre", "Top", "Bottom"])? > 0 || eccentricity != 0.0 {
            self.note(Kind::Doubtful, "an eccentric surface has its middle in the plane of its nodes", row);
        }
        let (material, id) = (self.materials.get(row, "Material")?.id.clone(), self.draft.id("surfaces", row.name()));
        self.draft.keep_source("surfaces", &id, row.text("Id"));
        area.parts = vec![self.draft.model.surfaces.len()];
        let (outline, thickness) = (outline(&area.edges), Some(area.thickness));
        self.draft.model.surfaces.push(v1::Surface { id, outline, material, thickness, ..surface });
        Ok(())
    }

    /// The row's own edges, with the axes of the surface that it names.
    fn within(&mut self, row: &Row, is_closed: bool) -> Found<Area> {
        let parent = self.surfaces.get(row, "2D Member")?.clone();
        self.spend(row, parent.face.corners.len() + parent.parts.len())?;
        Ok(Area { edges: self.path(row, is_closed)?, ..parent })
    }

    fn cut(&mut self, surface: usize, edges: &[Edge]) {
        self.draft.model.surfaces[surface].openings.push(v1::Opening { outline: outline(edges), ..Default::default() });
    }

    /// A surface of its own, in a hole of its parent.
    fn region(&mut self, row: &Row) -> Found<Area> {
        let mut area = self.within(row, true)?;
        area.face = Face::new(corners(&area.edges)).ok_or(Fault::Skipped("it encloses nothing"))?;
        let parent = area.parts[0];
        let v1::Surface { x_axis, parameters, .. } = &self.draft.model.surfaces[parent];
        let surface = v1::Surface { x_axis: x_axis.clone(), parameters: parameters.clone(), ..Default::default() };
        self.add_surface(row, &mut area, surface)?;
        self.cut(parent, &area.edges);
        let index = self.surfaces.index(row, "2D Member", row.text("2D Member"))?;
        self.surfaces.items[index].parts.push(area.parts[0]);
        Ok(area)
    }

    fn opening(&mut self, row: &Row) -> Found<Area> {
        let area = self.within(row, true)?;
        let (points, tolerance) = (corners(&area.edges), self.draft.tolerance());
        let middle = points.iter().sum::<Vector>() / points.len() as f64;
        let regions = self.regions.items.iter().filter(|own| area.parts.contains(&own.parts[0]));
        let holds = |region: &&Area| points.iter().chain([&middle]).all(|own| region.face.contains(*own, tolerance));
        let holder = regions.clone().find(holds).unwrap_or(&area).parts[0];
        self.spend(row, self.regions.items.len() * points.len())?;
        self.cut(holder, &area.edges);
        Ok(area)
    }

    /// The model's surfaces that make up an area, each with the sign of the file's z along its own.
    pub fn parts_of(&self, area: &Area) -> Vec<(usize, f64)> {
        // The regions come after all the surfaces, in order.
        let region =
            |part: usize| part.checked_sub(self.surfaces.items.len()).and_then(|own| self.regions.items.get(own));
        area.parts.iter().map(|part| (*part, region(*part).unwrap_or(area).side())).collect()
    }

    /// The region or the surface that a row names.
    pub fn named_area(&self, row: &Row) -> Found<Area> {
        match row.filled(&["2D Member Region", "2D Member"]) {
            "2D Member Region" if !row.text("2D Member Region").is_empty() => self.regions.get(row, "2D Member Region"),
            _ => self.surfaces.get(row, "2D Member"),
        }
        .cloned()
    }

    /// The area that a row names, with only the edge that it names.
    pub fn named_edge(&mut self, row: &Row) -> Found<Area> {
        let mut area = match row.filled(&["Edge", "Internal edge"]) {
            "Internal edge" => return self.inner_edges.get(row, "Internal edge").cloned(),
            _ if row.text("2D Member Opening").is_empty() => self.named_area(row)?,
            _ => self.openings.get(row, "2D Member Opening")?.clone(),
        };
        self.spend(row, area.face.corners.len() + area.edges.len())?;
        let is_circle = area.edges[0].nodes[1].is_empty();
        let count = if is_circle { 1 } else { area.edges.len() };
        let number = row.parse("Edge", row.text("Edge"))?;
        if number.fract() != 0.0 || !(1.0..=count as f64).contains(&number) {
            return Err(row.wrong("Edge", "is not one of its edges", &format!("write a number from 1 to {count}")));
        }
        if !is_circle {
            area.edges = vec![area.edges.swap_remove(number as usize - 1)];
        }
        Ok(area)
    }

    pub fn panel(&mut self, row: &Row) -> Found<Area> {
        let kind = row.choice("Type", &["Nodes", "Edges", "Beams and edges"])?;
        let way = row.choice("Distribution to", &["Two way", "One way - X", "One way - Y"])?;
        let mut area = self.area(row)?;
        if kind == 0 || (way > 0 && area.is_radial) || area.edges.iter().any(|own| !own.axis.is_straight()) {
            return Err(Fault::Skipped("it loads nodes, spans radially or has a curved edge"));
        }
        let listed = row.list("Load applied to");
        let mut members = Vec::new();
        if kind == 1 || !listed.is_empty() {
            self.spend(row, self.draft.model.members.len() * area.edges.len())?;
            let tolerance = self.draft.tolerance();
            let is_along = |edge: &Edge, piece: &Edge| {
                let places = [0.0, piece.axis.length]
                    .map(|x| edge.axis.axes.inverse_transform_vector(&(piece.axis.point_at(x) - edge.axis.origin)));
                let overlap =
                    places[0].x.max(places[1].x).min(edge.axis.length) - places[0].x.min(places[1].x).max(0.0);
                piece.axis.is_straight() && overlap > tolerance && places.iter().all(|own| own.yz().norm() <= tolerance)
            };
            let pieces = self.members.items.iter().flat_map(|chain| &chain.pieces);
            members.extend(
                pieces.filter(|own| area.edges.iter().any(|edge| is_along(edge, &own.edge))).map(|own| own.member),
            );
            for name in listed.into_iter().filter(|_| kind == 2) {
                members.extend(self.members.find(row, "Load applied to", name)?.pieces.iter().map(|own| own.member));
            }
            members.sort_unstable();
            members.dedup();
            if members.is_empty() {
                return Err(Fault::Skipped("no beam runs along its edges"));
            }
        }
        if way > 0 {
            let text = "`One way - X` loads the beams that run along the panel's x, as SAF defines it; check `span`";
            self.note(Kind::Doubtful, text, row);
        }
        area.parts = vec![self.draft.model.panels.len()];
        let panel = v1::Panel {
            id: self.draft.id("panels", row.name()),
            outline: outline(&area.edges),
            span: if way > 0 { list(area.axes * Vector::ith(2 - way, 1.0)) } else { Vec::new() },
            members: members.into_iter().map(|own| self.draft.model.members[own].id.clone()).collect(),
        };
        self.draft.model.panels.push(panel);
        Ok(area)
    }
}
