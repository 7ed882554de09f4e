//! Curve members: their axes, ends, offsets and releases.

use super::geometry::direction;
use super::joints::{Joint, holds_warping};
use super::profiles::Profile;
use super::{Attempt, Link, Reader, coordinates, units};
use crate::Kind;
use crate::ifc::restraint::{RIGID, Restraint, tidy};
use crate::ifc::shape::Edge;
use crate::ifc::step::Entity;
use dovela_input::values;
use dovela_model::{Axis, Rotation, Vector};
use dovela_plugin::Value;
use dovela_proto::v1;

#[derive(Clone)]
pub struct Bar {
    /// Among the draft's members.
    pub index: usize,
    /// The file's edge, with the file's local axes.
    pub reference: Axis,
    /// From the file's local axes to the section's.
    pub turn: Rotation,
    /// From the edge to the centroid at mid-length, in the section's axes.
    pub shift: Vector,
    /// Along the centroids.
    pub length: f64,
    /// Of its section, unless it tapers.
    pub area: Option<f64>,
}

/// A point connection, the relation to it, and the way from the member to it that the relation states.
type Attachment<'a> = (Joint, Entity<'a>, Vector);

/// The roll that brings a member's z nearest to `up`.
pub fn roll_towards(edge: Edge, up: Vector) -> Option<f64> {
    let local = Axis::straight(edge.start, edge.end, 0.0).axes.inverse() * up;
    let roll = (-local.y).atan2(local.z);
    (local.yz().norm() > 1e-6).then_some(if roll.abs() < 1e-12 { 0.0 } else { roll })
}

/// Nothing, if it is only rounding.
pub fn offset(arm: Vector) -> Vec<f64> {
    if arm.norm() < 1e-9 { Vec::new() } else { coordinates(arm.map(|own| if own.abs() < 1e-12 { 0.0 } else { own })) }
}

/// The parameters that an export of Dovela's kept.
pub fn kept_parameters(data: &serde_json::Value) -> Option<prost_types::Struct> {
    data["Parameters"].is_object().then(|| values::to_struct(&values::from_json(data["Parameters"].clone())))
}

impl<'a> Reader<'a, '_> {
    pub(super) fn member(&mut self, entity: Entity<'a>) -> Attempt<()> {
        if self.links.first(Link::Part, entity).is_some() {
            return Err("that consist of others, with their own joints and loads; the parts are read");
        }
        let frame = self.frame(entity)?;
        let edge = self.geometry.only_edge(entity, frame)?.ok_or("with no edge")?;
        let id = self.identify("members", entity);
        let mut makeup = self.makeup(entity, &id);
        let old = self.links.from(Link::ProfileProperties, entity).first().copied();
        makeup.profiles[0] = makeup.profiles[0].or(old.map(|(_, set)| set.entity(1).unwrap_or(set)));
        let up = entity.entity(8).or_else(|| old?.0.entity(7));
        let stated = match up {
            Some(up) => direction(up).and_then(|up| roll_towards(edge, frame * up)),
            None => old.and_then(|own| self.measure(own.0, 7, units::ANGLE)),
        };
        if stated.is_none() {
            self.draft.note(Kind::Assumed, "a member with no usable orientation has no roll", &id);
        }
        let reference = edge.axis(stated.unwrap_or(0.0));
        let [first, last] = makeup.profiles.map(|own| own.map(|own| self.profile(own)));
        let first = first.unwrap_or_default();
        let last = last.filter(|own| own.id != first.id);
        let roll = stated.unwrap_or(0.0) + first.turn;
        let axis = edge.axis(roll);
        let shifts = [0, 1].map(|end| {
            let profile = last.as_ref().filter(|_| end == 1).unwrap_or(&first);
            self.shift(profile, makeup.cardinal_points[end], &id)
        });
        let shift = (shifts[0] + shifts[1]) / 2.0;
        let centroids = Edge {
            start: edge.start + axis.axes * shifts[0],
            through: edge
                .through
                .filter(|_| !axis.is_straight())
                .map(|own| own + axis.axes_at(axis.length / 2.0) * shift),
            end: edge.end + axis.axes_at(axis.length) * shifts[1],
        };
        let mut member = v1::Member {
            section: first.id.clone(),
            section_end: last.as_ref().map(|own| own.id.clone()).unwrap_or_default(),
            material: self.material(makeup.material),
            // A taper may tilt the line of the centroids.
            roll: roll_towards(centroids, axis.axes_at(axis.length / 2.0) * Vector::z()).unwrap_or(roll),
            through: centroids.through.map(coordinates).unwrap_or_default(),
            id,
            ..v1::Member::default()
        };
        self.member_type(entity, &mut member);
        self.connect(entity, &mut member, [&reference, &axis], [centroids.start, centroids.end])?;
        let bar = Bar {
            index: self.draft.model.members.len(),
            reference,
            turn: Rotation::new(Vector::x() * -first.turn),
            shift: tidy(shift),
            length: centroids.axis(0.0).length,
            area: first.record.optional_number("a").filter(|_| last.is_none()),
        };
        self.bars.insert(entity.key(), bar);
        self.draft.model.members.push(member);
        Ok(())
    }

    fn shift(&mut self, profile: &Profile, cardinal_point: Option<f64>, id: &str) -> Vector {
        let Some(point) = cardinal_point else {
            if profile.location.norm() > self.draft.tolerance() {
                self.draft.note(Kind::Assumed, "with no cardinal point, the centroid lies on the member's edge", id);
            }
            return Vector::zeros();
        };
        match profile.shift(point) {
            Some(shift) if shift.norm() < 1e-9 => return Vector::zeros(),
            Some(shift) => {
                self.draft.note(Kind::Read, "cardinal points, as offsets to the centroid", id);
                return shift;
            }
            None => self.draft.note(Kind::Skipped, "cardinal points that are unknown, or of an unknown shape", id),
        }
        Vector::zeros()
    }

    fn member_type(&mut self, entity: Entity, member: &mut v1::Member) {
        let flag = |key| Some(values::to_struct(&Value::record([(key, true)])));
        let (kind, parameters) = match entity.word(7) {
            "PIN_JOINED_MEMBER" => ("truss", None),
            "CABLE" | "TENSION_MEMBER" => ("truss", flag("tension_only")),
            "COMPRESSION_MEMBER" => ("truss", flag("compression_only")),
            _ => ("", None),
        };
        if entity.word(7) == "CABLE" {
            self.draft.note(Kind::Assumed, "a cable is a straight tie, with no sag or prestress", &member.id);
        }
        let data = self.own_data(entity);
        member.r#type = data["Type"].as_str().unwrap_or(kind).to_owned();
        member.parameters = kept_parameters(&data).or(parameters);
    }

    /// The connections at the two ends of a member, and those along it.
    fn attachments(
        &mut self,
        entity: Entity<'a>,
        reference: &Axis,
    ) -> ([Option<Attachment<'a>>; 2], Vec<Attachment<'a>>) {
        let (mut ends, mut inside) = ([None, None], Vec::new());
        let (length, tolerance) = (reference.length, self.draft.tolerance());
        let mut all = Vec::new();
        for (relation, connection) in self.links.from(Link::Connection, entity) {
            let Some(joint) = self.joints.get(&connection.key()).cloned() else { continue };
            let stated = relation.entity(10).filter(|own| own.kind() == "CONNECTIONPOINTECCENTRICITY");
            let arm = stated.map_or(Vector::zeros(), |own| Vector::from_fn(|i, _| own.number(i + 2).unwrap_or(0.0)));
            let arm = arm * self.geometry.metre;
            let miss = |x: f64| {
                let way = joint.position - reference.point_at(x);
                way.norm().min((way - reference.axes_at(x) * arm).norm())
            };
            let end = usize::from(miss(length) < miss(0.0));
            let (miss, x) = (miss(length * end as f64), reference.nearest(joint.position));
            let is_beyond = !(tolerance..length - tolerance).contains(&x);
            all.push((miss, (miss <= tolerance || is_beyond).then_some(end), (joint, relation, arm)));
        }
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, end, attachment) in all {
            match end.filter(|end| ends[*end].is_none()) {
                Some(end) => ends[end] = Some(attachment),
                None => inside.push(attachment),
            }
        }
        (ends, inside)
    }

    fn connect(
        &mut self,
        entity: Entity<'a>,
        member: &mut v1::Member,
        [reference, axis]: [&Axis; 2],
        centroids: [Vector; 2],
    ) -> Attempt<()> {
        let (ends, inside) = self.attachments(entity, reference);
        let (id, tolerance) = (member.id.clone(), self.draft.tolerance());
        let (mut positions, mut offsets) = ([Vector::zeros(); 2], [Vector::zeros(); 2]);
        let (mut restraints, mut frees_warping) = ([Restraint::FIXED; 2], [false; 2]);
        for (end, attachment) in ends.into_iter().enumerate() {
            let x = reference.length * end as f64;
            let (point, axes) = (reference.point_at(x), [reference.axes_at(x), axis.axes_at(x)]);
            positions[end] = point;
            offsets[end] = centroids[end] - point;
            let Some((joint, relation, arm)) = attachment else {
                self.draft.note(Kind::Repaired, "an end with no point connection gets a node", &id);
                member.nodes.push(self.draft.node("", point));
                continue;
            };
            let way = joint.position - point;
            if way.norm() > tolerance || arm.norm() > 1e-9 {
                self.draft.note(Kind::Read, "members with eccentric connections, as rigid arms", &id);
                offsets[end] -= way;
                if (way - axes[0] * arm).norm() > tolerance {
                    let text = "a stated eccentricity is not the way from the edge to the node; that way is used";
                    self.draft.note(Kind::Doubtful, text, &id);
                }
            }
            if relation.number(8).is_some_and(|own| own > 0.0) {
                self.draft.note(Kind::Skipped, "supported lengths", &id);
            }
            positions[end] = joint.position;
            restraints[end] = self.joint_restraint(relation, axes, axes[0] * Vector::x(), &id)?;
            frees_warping[end] = relation.entity(6).and_then(holds_warping) == Some(false);
            member.nodes.push(joint.id);
        }
        for (joint, relation, _) in inside {
            if self.restraint(relation.entity(6), RIGID, &id) != Restraint::FIXED {
                self.draft.note(Kind::Skipped, "releases of connections along a member, which are joined rigidly", &id);
            }
            if !reference.is_straight() {
                self.draft.note(Kind::Skipped, "connections along an arc, which are not joined", &id);
                continue;
            }
            let line = positions[1] - positions[0];
            let share = (joint.position - positions[0]).dot(&line) / line.norm_squared().max(1e-18);
            self.tie(&joint.id, joint.position, positions[0] + line * share.clamp(0.0, 1.0));
        }
        if member.r#type == "truss" {
            restraints.iter_mut().for_each(|own| own.0[3..].fill(RIGID));
        } else if restraints.iter().all(|own| own.0[3] == 0.0) {
            self.draft.note(Kind::Repaired, "torsion is released at both ends, so it is held at the first", &id);
            restraints[0].0[3] = RIGID;
        }
        let warps = member.r#type == "warping_beam";
        [member.release_start, member.release_end] = [0, 1].map(|end| {
            let warping = (warps && frees_warping[end]).then_some(v1::Freedom::Warping as i32);
            restraints[end].freedoms(0.0).into_iter().chain(warping).collect()
        });
        [member.springs_start, member.springs_end] = restraints.map(Restraint::springs);
        [member.offset_start, member.offset_end] = offsets.map(offset);
        Ok(())
    }

    /// A curve connection's edge, with its local axes.
    pub(super) fn connection_axis(&mut self, entity: Entity) -> Attempt<(Edge, Axis)> {
        let frame = self.frame(entity)?;
        let of_member = || {
            let axis = &self.bars.get(&self.links.first(Link::Member, entity)?.key())?.reference;
            Some(Edge::of(axis, 0.0, axis.length))
        };
        let edge = self.geometry.only_edge(entity, frame)?.or_else(of_member).ok_or("with no edge")?;
        let up = entity.entity(8).and_then(direction).map(|own| frame * own);
        let roll = up.and_then(|up| roll_towards(edge, up));
        if roll.is_none() {
            self.draft.note(Kind::Assumed, "a curve connection with no axis has x along it, and z up", &entity.label());
        }
        Ok((edge, edge.axis(roll.unwrap_or(0.0))))
    }
}
