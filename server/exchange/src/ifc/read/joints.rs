//! Point connections, and the conditions of all connections.

use super::{Attempt, Reader, coordinates, units};
use crate::Kind;
use crate::ifc::restraint::{RIGID, Restraint};
use crate::ifc::step::{Entity, Item};
use dovela_model::{Rotation, Vector};
use dovela_proto::v1;

#[derive(Clone)]
pub struct Joint {
    pub id: String,
    pub position: Vector,
    /// Those of the connection.
    pub axes: Rotation,
    /// Those of its support, which are global unless it must be inclined.
    pub support_axes: Rotation,
}

/// A restraint in global axes if it can be, or else with the angles of its own.
pub fn inclined(restraint: Restraint, axes: Rotation) -> (Restraint, Vec<f64>) {
    let (x, y, z) = axes.euler_angles();
    restraint.turned(axes).map_or((restraint, coordinates(Vector::new(x, y, z))), |own| (own, Vec::new()))
}

/// Whether a condition holds warping, if it says.
pub fn holds_warping(condition: Entity) -> Option<bool> {
    match condition.item(7) {
        Item::Word(word) => Some(*word == "T"),
        Item::Number(stiffness) => Some(*stiffness != 0.0),
        _ => None,
    }
}

impl<'a> Reader<'a, '_> {
    pub(super) fn joint(&mut self, entity: Entity<'a>) -> Attempt<()> {
        let frame = self.frame(entity)?;
        let of_placement = entity.entity(5).map(|_| frame.translation.vector);
        let position = self.geometry.vertex(entity, frame)?.or(of_placement).ok_or("with no position")?;
        let axes = frame.rotation * self.geometry.position(entity, 8)?.rotation;
        let id = self.draft.node(&entity.text(2), position);
        self.draft.keep_source("nodes", &id, &entity.text(0));
        let (restraint, rotation) = inclined(self.restraint(entity.entity(7), 0.0, &id), axes);
        let support_axes = if rotation.is_empty() { Rotation::identity() } else { axes };
        let mut fix = restraint.freedoms(RIGID);
        if entity.entity(7).and_then(holds_warping) == Some(true) {
            fix.push(v1::Freedom::Warping as i32);
        }
        if restraint != Restraint::FREE || !fix.is_empty() {
            let support =
                v1::Support { node: id.clone(), fix, springs: restraint.springs(), rotation, ..Default::default() };
            self.draft.model.supports.push(support);
            self.draft.note(Kind::Read, "point supports", &id);
        }
        self.joints.insert(entity.key(), Joint { id, position, axes, support_axes });
        Ok(())
    }

    /// What a boundary condition holds. `unstated` is the stiffness of what it leaves out.
    pub(super) fn restraint(&mut self, condition: Option<Entity>, unstated: f64, id: &str) -> Restraint {
        let Some(condition) = condition else { return Restraint([unstated; 6]) };
        let quantities = match condition.kind() {
            "BOUNDARYEDGECONDITION" => [units::LINE_SPRING, units::LINE_TURN_SPRING],
            "BOUNDARYFACECONDITION" => [units::SUBGRADE; 2],
            _ => [units::SPRING, units::TURN_SPRING],
        };
        if matches!(condition.item(7), Item::Number(stiffness) if *stiffness > 0.0) {
            self.draft.note(Kind::Assumed, "a spring against warping is rigid", id);
        }
        let is_old = self.file.schema.starts_with("IFC2X3");
        Restraint(std::array::from_fn(|i| match *condition.item(i + 1) {
            Item::Word("T") => RIGID,
            Item::Word("F") | Item::Number(0.0) => 0.0,
            Item::Number(given) if given == -1.0 || given >= 1e20 => RIGID,
            Item::Number(given) if given > 0.0 => {
                let stiffness = given * self.scale(quantities[i / 3]);
                // In N and mm the same number is a real spring.
                if is_old && given >= 1e10 && stiffness >= 1e13 {
                    self.draft.note(Kind::Assumed, "a stiffness of 1e10 or more stands for rigid", id);
                    return RIGID;
                }
                stiffness
            }
            Item::Unset => {
                if i < 3 || condition.kind() != "BOUNDARYFACECONDITION" {
                    let state = if unstated == 0.0 { "free in a support" } else { "rigid in a joint" };
                    self.draft.note(Kind::Assumed, format!("a freedom with no stated stiffness is {state}"), id);
                }
                unstated
            }
            _ => condition.fault("has a stiffness that is negative, or no number").unwrap_or(unstated),
        }))
    }

    /// The condition of a relation, in the axes `wanted`. `own` are the member's, and `x` runs along the member or edge.
    pub(super) fn joint_restraint(
        &mut self,
        relation: Entity,
        [own, wanted]: [Rotation; 2],
        x: Vector,
        id: &str,
    ) -> Attempt<Restraint> {
        if relation.entity(7).is_some() {
            self.draft.note(Kind::Skipped, "the slip or failure of connections", id);
        }
        let restraint = self.restraint(relation.entity(6), RIGID, id);
        let given = self.geometry.position(relation, 9)?.rotation;
        let (relative, global) = (own * given, self.world.rotation * given);
        let runs_along = |axes: Rotation| (axes * Vector::x()).cross(&x).norm() < 1e-4;
        let mut axes = relative;
        // The schema has them relative to the member's, but programs also write the member's own in global terms.
        if runs_along(global) && !runs_along(relative) && restraint != Restraint::FIXED {
            self.draft.note(
                Kind::Assumed,
                "the axes of a joint that run along its member are given in global terms",
                id,
            );
            axes = global;
        }
        Ok(restraint.turned(wanted.inverse() * axes).unwrap_or_else(|nearest| {
            self.draft.note(Kind::Doubtful, "a joint's axes are skew, and its releases go to the nearest ones", id);
            nearest
        }))
    }

    /// Joins a node to the point of a member's line that it stands off from. The member is split there later.
    pub(super) fn tie(&mut self, node: &str, position: Vector, on_line: Vector) {
        if (position - on_line).norm() > self.draft.tolerance() {
            let nodes = vec![self.draft.node(&format!("{node}-arm"), on_line)];
            let id = self.draft.id("rigid_links", node);
            self.draft.note(Kind::Repaired, "a rigid link joins a node to the span of a member beside it", node);
            self.draft.model.rigid_links.push(v1::RigidLink { id, master: node.to_owned(), nodes });
        }
    }
}
