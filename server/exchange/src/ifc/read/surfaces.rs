//! Surface members, and supports along lines and under faces.

use super::geometry::INCOMPLETE;
use super::joints::inclined;
use super::members::kept_parameters;
use super::{Attempt, Link, Reader, coordinates};
use crate::Kind;
use crate::ifc::restraint::{RIGID, Restraint};
use crate::ifc::shape::{Edge, area, normal};
use crate::ifc::step::Entity;
use dovela_input::values;
use dovela_model::{Axis, Rotation, Vector, surface_axes};
use dovela_plugin::Value;
use dovela_proto::v1;
use std::collections::BTreeMap;

#[derive(Clone)]
pub struct Plate {
    /// Among the draft's surfaces.
    pub index: usize,
    /// The file's local axes.
    pub axes: Rotation,
    /// The surface's z, which may be the opposite of the file's.
    pub normal: Vector,
    pub origin: Vector,
    pub area: f64,
    pub outline: Vec<Edge>,
    /// The surfaces that were cut out of it.
    pub insets: Vec<usize>,
}

pub struct Face {
    pub outline: Vec<Edge>,
    pub openings: Vec<Vec<Edge>>,
    axes: Rotation,
    /// Those of its plane, if it names one.
    pub stated_axes: Option<Rotation>,
}

fn point(at: Vector, through: Option<Vector>) -> v1::Point {
    v1::Point { node: String::new(), at: coordinates(at), through: through.map(coordinates).unwrap_or_default() }
}

pub fn line(edge: Edge) -> Vec<v1::Point> {
    vec![point(edge.start, None), point(edge.end, edge.through)]
}

pub fn outline(edges: &[Edge]) -> Vec<v1::Point> {
    (0..edges.len()).map(|i| point(edges[i].start, edges[(i + edges.len() - 1) % edges.len()].through)).collect()
}

fn opening(edges: &[Edge]) -> v1::Opening {
    match edges {
        [Edge { start, through: Some(opposite), .. }] => v1::Opening {
            centre: coordinates((start + opposite) / 2.0),
            radius: Some((start - opposite).norm() / 2.0),
            outline: Vec::new(),
        },
        _ => v1::Opening { outline: outline(edges), ..v1::Opening::default() },
    }
}

/// The loops round a mesh, which are the edges that only one of its cells has.
fn rims(cells: Vec<Vec<Edge>>) -> Attempt<Vec<Vec<Edge>>> {
    let key = |point: Vector| [0, 1, 2].map(|i| (point[i] * 1e5).round() as i64);
    let up = area(&cells[0]);
    let mut free = BTreeMap::new();
    for cell in cells {
        let is_reversed = area(&cell).dot(&up) < 0.0;
        for edge in cell.into_iter().map(|own| if is_reversed { own.reversed() } else { own }) {
            if free.remove(&(key(edge.end), key(edge.start))).is_none() {
                free.insert((key(edge.start), key(edge.end)), edge);
            }
        }
    }
    let is_in_line = |a: &Edge, b: &Edge| {
        a.through.or(b.through).is_none() && a.chord().normalize().metric_distance(&b.chord().normalize()) < 1e-6
    };
    let mut loops = Vec::new();
    while let Some(((first, mut at), edge)) = free.pop_first() {
        let mut edges = vec![edge];
        while at != first {
            let next = free.range((at, [i64::MIN; 3])..=(at, [i64::MAX; 3])).next().map(|own| *own.0);
            let edge = next.and_then(|own| free.remove(&own)).ok_or("whose mesh has no closed rim")?;
            at = key(edge.end);
            match edges.last_mut().filter(|last| is_in_line(last, &edge)) {
                Some(last) => last.end = edge.end,
                None => edges.push(edge),
            }
        }
        if edges.len() > 1 && is_in_line(&edges[edges.len() - 1], &edges[0]) {
            edges[0].start = edges.pop().ok_or(INCOMPLETE)?.start;
        }
        loops.push(edges);
    }
    // The rim of a hole runs the other way.
    let pieces = loops.iter().filter(|own| area(own).dot(&up) > 0.0).count();
    if pieces == 1 { Ok(loops) } else { Err("that are in several pieces") }
}

fn set_parameter(parameters: &mut Option<prost_types::Struct>, key: &str, value: f64) {
    parameters.get_or_insert_default().fields.insert(key.to_owned(), values::to_proto(&Value::Number(value)));
}

impl<'a> Reader<'a, '_> {
    /// A product's face, if it has one.
    pub(super) fn face(&mut self, product: Entity) -> Attempt<Option<Face>> {
        let kinds = ["FACESURFACE", "FACE", "ADVANCEDFACE", "CONNECTEDFACESET", "OPENSHELL"];
        let (mut outer, mut loops, mut axes) = (Vec::new(), Vec::new(), None);
        for (item, frame) in self.geometry.topology(product, self.frame(product)?, &kinds)? {
            for face in if kinds[3..].contains(&item.kind()) { item.entities(0) } else { vec![item] } {
                let basis = face
                    .entity(1)
                    .map(|own| own.entity(0).filter(|_| own.kind() == "CURVEBOUNDEDPLANE").unwrap_or(own));
                if let Some(plane) = basis {
                    (plane.kind() == "PLANE").then_some(()).ok_or("that are curved")?;
                    let flip = if face.word(2) == "F" { std::f64::consts::PI } else { 0.0 };
                    axes =
                        Some((frame * self.geometry.position(plane, 0)?).rotation * Rotation::new(Vector::x() * flip));
                }
                let bounds = face.entities(0);
                for bound in &bounds {
                    let is_outer = bound.kind() == "FACEOUTERBOUND" || bounds.len() == 1;
                    if is_outer { &mut outer } else { &mut loops }.push(self.geometry.bound(*bound, &frame)?);
                }
            }
        }
        if outer.len() > 1 {
            outer = rims(outer)?;
            self.draft.note(
                Kind::Repaired,
                "a face that is given as a mesh is reduced to its outline",
                &product.label(),
            );
        }
        loops.extend(outer);
        let Some(largest) = (0..loops.len()).max_by(|a, b| area(&loops[*a]).norm().total_cmp(&area(&loops[*b]).norm()))
        else {
            return Ok(None);
        };
        let outline = loops.remove(largest);
        let z = area(&outline).try_normalize(1e-12).ok_or("with no area, or bounded by one whole circle")?;
        if outline.iter().any(|own| (own.start - outline[0].start).dot(&z).abs() > 10.0 * self.draft.tolerance()) {
            return Err("that are not flat");
        }
        let axes = axes.filter(|own| (own * Vector::z()).cross(&z).norm() < 1e-3);
        let usual = surface_axes(z, Vector::zeros());
        Ok(Some(Face { outline, openings: loops, axes: axes.unwrap_or(usual), stated_axes: axes }))
    }

    pub(super) fn surface(&mut self, entity: Entity<'a>) -> Attempt<()> {
        if entity.kind().ends_with("VARYING") {
            return Err("of varying thickness");
        }
        let face = self.face(entity)?.ok_or("with no face")?;
        let id = self.identify("surfaces", entity);
        let (makeup, data) = (self.makeup(entity, &id), self.own_data(entity));
        let thickness =
            entity.number(8).filter(|own| *own > 0.0).or(makeup.thickness).map(|own| own * self.geometry.metre);
        if thickness.is_none() {
            self.draft.note(Kind::Missing, "the thickness of surfaces", &id);
        }
        if makeup.layers_start.zip(thickness).is_some_and(|(start, thickness)| {
            (start * self.geometry.metre + thickness / 2.0).abs() > self.draft.tolerance()
        }) {
            self.draft.note(Kind::Doubtful, "a surface whose layers lie off its face has its middle on that face", &id);
        }
        if entity.word(7).ends_with("_ELEMENT") && data["Parameters"]["behaviour"].is_null() {
            self.draft.note(Kind::Assumed, "bending and membrane elements are shells, stiff in both ways", &id);
        }
        let plate = Plate {
            index: self.draft.model.surfaces.len(),
            axes: face.axes,
            normal: normal(&face.outline),
            origin: face.outline[0].start,
            area: area(&face.outline).norm(),
            outline: face.outline.clone(),
            insets: Vec::new(),
        };
        for (relation, connection) in self.links.from(Link::Connection, entity) {
            let Some(joint) = self.joints.get(&connection.key()).cloned() else { continue };
            let height = (joint.position - plate.origin).dot(&plate.normal);
            self.tie(&joint.id, joint.position, joint.position - plate.normal * height);
            if self.restraint(relation.entity(6), RIGID, &id) != Restraint::FIXED {
                self.draft.note(Kind::Skipped, "releases between surfaces and points, which are joined rigidly", &id);
            }
        }
        let numbers = |key: &str| data[key].as_array().into_iter().flatten().filter_map(serde_json::Value::as_f64);
        let surface = v1::Surface {
            outline: outline(&face.outline),
            openings: face.openings.iter().map(|own| opening(own)).collect(),
            material: self.material(makeup.material),
            thickness,
            r#type: data["Type"].as_str().unwrap_or_default().to_owned(),
            mesh_size: data["MeshSize"].as_f64(),
            divisions: numbers("Divisions").map(|own| own as u32).collect(),
            x_axis: numbers("XAxis").collect(),
            parameters: kept_parameters(&data),
            id,
            ..v1::Surface::default()
        };
        self.draft.model.surfaces.push(surface);
        self.plates.insert(entity.key(), plate);
        Ok(())
    }

    pub(super) fn line_support(&mut self, entity: Entity<'a>) -> Attempt<()> {
        let ((edge, axis), label) = (self.connection_axis(entity)?, entity.label());
        let axes = axis.axes_at(axis.length / 2.0);
        let mut restraint = self.restraint(entity.entity(7), 0.0, &label);
        let members = self.links.from(Link::Member, entity);
        let mut joints = Vec::new();
        for (relation, member) in &members {
            let of_bar = || self.bars.get(&member.key()).map(|own| own.reference.axes);
            let Some(own) = self.plates.get(&member.key()).map(|own| own.axes).or_else(of_bar) else { continue };
            joints.push(self.joint_restraint(*relation, [own, axes], axes * Vector::x(), &label)?);
            if relation.entity(10).is_some() {
                self.draft.note(Kind::Skipped, "eccentricities along lines", &label);
            }
        }
        if restraint == Restraint::FREE || joints.len() > 1 {
            if joints.iter().any(|own| *own != Restraint::FIXED) {
                self.draft.note(Kind::Skipped, "hinges along lines, where surfaces are joined rigidly", &label);
            }
        } else if let [joint] = joints[..] {
            restraint = restraint.in_series(joint);
        }
        if restraint == Restraint::FREE {
            return Ok(());
        }
        let bar = members.iter().find_map(|own| self.bars.get(&own.1.key())).cloned();
        if let Some(bar) = bar.filter(|_| !members.iter().any(|own| self.plates.contains_key(&own.1.key()))) {
            return self.beam_bedding(&bar, &axis, restraint);
        }
        let (held, rotation) = inclined(restraint, axes);
        let is_steady = |share: f64| restraint.turned(axis.axes_at(share * axis.length)).is_ok_and(|own| own == held);
        if !axis.is_straight() && ![0.0, 0.3, 0.5].into_iter().all(is_steady) {
            return Err("whose support turns along an arc");
        }
        let springs =
            held.springs().map(|v1::Springs { ux, uy, uz, rx, ry, rz }| v1::LineSprings { ux, uy, uz, rx, ry, rz });
        let id = self.draft.id("line_supports", &entity.text(2));
        self.draft.note(Kind::Read, "line supports", &id);
        let support = v1::LineSupport {
            id,
            line: line(edge),
            fix: held.freedoms(RIGID),
            springs,
            rotation,
            ..Default::default()
        };
        self.draft.model.line_supports.push(support);
        Ok(())
    }

    fn beam_bedding(&mut self, bar: &super::members::Bar, axis: &Axis, restraint: Restraint) -> Attempt<()> {
        let reference = &bar.reference;
        if (axis.length - reference.length).abs() > self.draft.tolerance() {
            return Err("that support a part of a beam");
        }
        let middle = |own: &Axis| own.axes_at(own.length / 2.0);
        let own = restraint
            .turned(bar.turn * middle(reference).inverse() * middle(axis))
            .map_err(|_| "skew to their beam")?;
        if own.0.contains(&RIGID) || own.0[4..] != [0.0; 2] {
            return Err("that hold a beam rigidly, or against bending");
        }
        for (key, stiffness) in
            ["soil_x", "soil_y", "soil_z", "soil_rx"].into_iter().zip(own.0).filter(|own| own.1 > 0.0)
        {
            set_parameter(&mut self.draft.model.members[bar.index].parameters, key, stiffness);
        }
        Ok(())
    }

    pub(super) fn bedding(&mut self, entity: Entity<'a>) -> Attempt<()> {
        let restraint = self.restraint(entity.entity(7), 0.0, &entity.label());
        let members = self.links.targets(Link::Member, entity);
        let plates: Vec<Plate> = members.iter().filter_map(|own| self.plates.get(&own.key()).cloned()).collect();
        let face = self.face(entity)?;
        let whole: f64 = plates.iter().map(|own| own.area).sum();
        if restraint == Restraint::FREE || plates.is_empty() {
            return Err("that support no surface");
        } else if restraint.0.contains(&RIGID) {
            return Err("that are rigid");
        } else if face.as_ref().is_some_and(|own| (area(&own.outline).norm() / whole - 1.0).abs() > 1e-3) {
            return Err("that support a part of a surface");
        }
        for plate in plates {
            if !plate.insets.is_empty() {
                self.draft.note(Kind::Skipped, "the soil of a surface, where another replaces it", &entity.label());
            }
            let (surface, axes) =
                (&mut self.draft.model.surfaces[plate.index], face.as_ref().map_or(plate.axes, |own| own.axes));
            if restraint.0[0] != restraint.0[1] {
                surface.x_axis = coordinates(axes * Vector::x());
            }
            for (key, stiffness) in
                ["soil_x", "soil_y", "soil_z"].into_iter().zip(restraint.0).filter(|own| own.1 > 0.0)
            {
                set_parameter(&mut surface.parameters, key, stiffness);
            }
        }
        Ok(())
    }
}
