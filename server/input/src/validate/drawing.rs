//! What is to be meshed together, and the mesh's place in the model.

use super::Validator;
use super::line_supports::DrawnSupport;
use dovela_mesher::{self as mesher, Fault, Sheet, Trace};
use dovela_model::{
    Axis, Element, Entry, Freedom, Member, Node, Path, Place, Reason, Region, Vector, limits, spelling, units,
};
use std::collections::HashMap;
use std::ops::Range;

#[derive(Default)]
pub struct Drawing {
    plates: Vec<Plate>,
    pub surfaces: Vec<mesher::Surface>,
    /// By surface.
    owners: Vec<usize>,
    pub figures: Vec<Figure>,
    /// `None` for a figure that is faulty.
    names: HashMap<String, Option<usize>>,
    pub lines: Vec<Axis>,
    pub supports: Vec<DrawnSupport>,
    /// By load case and entry.
    pub of_loads: HashMap<(String, Entry), Range<usize>>,
    /// By line; `None` if there is no mesh.
    pub traces: Option<Vec<Trace>>,
    pub tolerance: f64,
    /// That of the first plate.
    first_region: usize,
}

/// What becomes one region.
pub struct Plate {
    pub id: String,
    pub path: Path,
    /// Its elements, but for their ids and nodes.
    pub template: Element,
    /// The user gave its outline, as is not so for a girder's.
    pub is_drawn: bool,
}

/// What a support or a load can name: a surface, a girder, or one of its plates.
pub struct Figure {
    pub plates: Range<usize>,
    /// The last is `all`, if it has any.
    pub edges: Vec<(String, Vec<Axis>)>,
}

impl Drawing {
    pub fn draw(&mut self, axes: impl IntoIterator<Item = Axis>) -> Range<usize> {
        let first = self.lines.len();
        self.lines.extend(axes);
        first..self.lines.len()
    }

    pub fn add_plate(&mut self, plate: Plate, surfaces: Vec<mesher::Surface>) -> usize {
        self.owners.extend(surfaces.iter().map(|_| self.plates.len()));
        self.surfaces.extend(surfaces);
        self.plates.push(plate);
        self.plates.len() - 1
    }

    pub fn regions_of(&self, figure: usize) -> Range<usize> {
        let plates = &self.figures[figure].plates;
        self.first_region + plates.start..self.first_region + plates.end
    }
}

/// The line between a member's nodes, which is its axis unless it has offsets.
pub fn node_line(member: &Member, nodes: &[Node]) -> Axis {
    let ([start, end], axis) = (member.ends.each_ref().map(|end| nodes[end.node].position), &member.axis);
    let middle = axis.point_at(0.5 * axis.length) - 0.5 * (member.ends[0].offset + member.ends[1].offset);
    Axis::arc(start, middle, end, 0.0)
        .filter(|_| !axis.is_straight())
        .unwrap_or_else(|| Axis::straight(start, end, 0.0))
}

impl Validator<'_> {
    pub(super) fn name_figure(&mut self, id: &str, figure: Option<Figure>, place: Place) {
        if self.drawing.names.contains_key(id) || self.model.regions.iter().any(|region| region.id == id) {
            let message = format!("there is already a surface, a girder or a region `{id}`");
            return self.diagnostics.error(Reason::Duplicate, place, message, "rename one");
        } else if id.is_empty() || id.chars().count() > limits::ID_LENGTH {
            self.diagnostics.error(
                Reason::InvalidValue,
                place,
                format!("an id has from 1 to {} characters", limits::ID_LENGTH),
                "rename it",
            );
        }
        self.drawing.names.insert(id.to_owned(), figure.is_some().then_some(self.drawing.figures.len()));
        self.drawing.figures.extend(figure);
    }

    pub(super) fn is_figure(&self, id: &str) -> bool {
        self.drawing.names.contains_key(id)
    }

    pub(super) fn figure(&mut self, id: &str, place: Place) -> Option<usize> {
        self.drawing.names.get(id).copied().or_else(|| {
            let mut names: Vec<&str> = self.drawing.names.keys().map(String::as_str).collect();
            names.sort_unstable();
            let message = format!("there is no surface or girder `{id}`");
            self.diagnostics.refuse(Reason::UnknownName, place, message, spelling::suggest(id, names))
        })?
    }

    /// Adds the nodes and the elements of every surface, and joins the members to them.
    pub(super) fn mesh_surfaces(&mut self) {
        let is_sound = self.drawing.names.values().all(Option::is_some);
        if is_sound && self.drawing.surfaces.is_empty() {
            self.drawing.traces = Some(self.drawing.lines.iter().map(|_| Trace::default()).collect());
        } else if is_sound {
            // A bar without rotations could not carry a force between its ends.
            let beams: Vec<usize> =
                (0..self.model.members.len()).filter(|&own| self.freedoms_of(own).contains(Freedom::Rx)).collect();
            let model = &self.model;
            let of_beams = self.drawing.draw(beams.iter().map(|&own| node_line(&model.members[own], &model.nodes)));
            let shells: Vec<&[usize]> =
                model.elements.iter().filter(|own| !own.is_solid()).map(|own| &own.nodes[..]).collect();
            match mesher::mesh(
                model.nodes.iter().map(|node| node.position).collect(),
                &self.drawing.lines,
                &shells,
                &self.drawing.surfaces,
            ) {
                Ok(mesh) => {
                    self.adopt(&mesh);
                    beams.into_iter().zip(&mesh.traces[of_beams]).for_each(|(member, trace)| self.join(member, trace));
                    self.drawing.traces = Some(mesh.traces);
                }
                Err(faults) => faults.iter().for_each(|fault| self.report(fault)),
            }
        }
        self.model.connect_elements();
    }

    fn report(&mut self, fault: &Fault) {
        let plate = |surface: usize| &self.drawing.plates[self.drawing.owners[surface]];
        let other = fault.other.map(|other| format!(" `{}`", plate(other).id)).unwrap_or_default();
        let key = if plate(fault.surface).is_drawn || fault.key == "mesh_size" { &fault.key } else { "" };
        let path = plate(fault.surface).path.clone().then(key);
        self.diagnostics.error(Reason::InvalidValue, path, format!("{}{other}", fault.message), fault.help);
    }

    fn adopt(&mut self, mesh: &mesher::Mesh) {
        (self.drawing.first_region, self.drawing.tolerance) = (self.model.regions.len(), mesh.tolerance);
        let region = |plate: &Plate| Region {
            id: plate.id.clone(),
            source: Some(plate.path.clone()),
            is_solid: false,
            elements: Vec::new(),
        };
        self.model.regions.extend(self.drawing.plates.iter().map(region));
        let given = self.model.nodes.len();
        self.model.nodes.extend(mesh.points[given..].iter().map(|&position| Node { id: String::new(), position }));
        let mut named = vec![0; self.drawing.plates.len()];
        for (surface, sheet) in mesh.sheets.iter().enumerate() {
            self.adopt_sheet(self.drawing.owners[surface], sheet, &mut named[self.drawing.owners[surface]]);
        }
        for &(point, surface, gap) in &mesh.near_misses {
            let message = format!(
                "the point {} is {} from this surface, and is not joined to it",
                mesher::shown(point),
                units::shown(gap, "mm")
            );
            let path = self.drawing.plates[self.drawing.owners[surface]].path.clone();
            self.diagnostics.warn(
                Reason::Implausible,
                path,
                message,
                "move it onto the surface if they are meant to meet",
            );
        }
    }

    /// `named` counts the nodes that are called after its plate.
    fn adopt_sheet(&mut self, plate: usize, sheet: &Sheet, named: &mut usize) {
        let (region, Plate { id, path, template, is_drawn }) =
            (self.drawing.first_region + plate, &self.drawing.plates[plate]);
        for facet in &sheet.facets {
            for &node in &facet.nodes {
                while self.model.nodes[node].id.is_empty() {
                    *named += 1;
                    let name = format!("{id}/n{named}");
                    if self.nodes.get(&name).is_none() {
                        self.model.nodes[node].id = name;
                    }
                }
            }
            let listed = &mut self.model.regions[region].elements;
            listed.push(self.model.elements.len());
            let x_axis = if template.x_axis == Vector::zeros() { facet.x_axis } else { template.x_axis };
            let (id, nodes) = (format!("{id}/e{}", listed.len()), facet.nodes.to_vec());
            self.model.elements.push(Element { id, region, nodes, x_axis, ..template.clone() });
        }
        if sheet.is_coarse && *is_drawn {
            let message = "the surface is less than a few elements across, too few to follow its bending";
            self.diagnostics.warn(
                Reason::Accuracy,
                path.clone().then("mesh_size"),
                message,
                "make it smaller, or remove it",
            );
        }
        let (path, first) = (path.clone(), self.model.elements.len() - sheet.facets.len());
        (first..self.model.elements.len())
            .try_for_each(|element| self.lies_well(&self.model.elements[element].clone(), path.clone()));
    }

    fn join(&mut self, member: usize, trace: &Trace) {
        let Member { axis, ends, joins, .. } = &mut self.model.members[member];
        let inner = trace.stops.iter().filter(|(_, node)| ends.iter().all(|end| end.node != *node));
        *joins = inner.map(|&(_, node)| (axis.nearest(self.model.nodes[node].position), node)).collect();
        // Nodes beside a rigid offset are left out.
        joins.retain(|(x, _)| (self.drawing.tolerance..axis.length - self.drawing.tolerance).contains(x));
        self.model.seams.extend(seams(trace));
    }
}

pub fn seams(trace: &Trace) -> impl Iterator<Item = [usize; 2]> {
    trace.sides.iter().map(|[(_, a), (_, b)]| [*a.min(b), *a.max(b)])
}
