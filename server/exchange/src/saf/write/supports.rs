//! Supports and rigid links.

use super::book::{Cells, cells};
use super::{MEGA, Writer, stretch};
use crate::Kind;
use crate::saf::restraints::{Restraint, Restraints, STATES, STIFFNESSES};
use dovela_model::{Freedom, Plane, Rotation, Vector};
use dovela_proto::v1;
use std::collections::BTreeMap;

pub fn joint() -> Restraints {
    Restraints([Restraint::RIGID; 6])
}

pub fn held(restraints: Restraints, is_line: bool) -> Cells {
    let units = if is_line { ["MN/m2", "MNm/rad/m"] } else { ["MN/m", "MNm/rad"] };
    let states = STATES.iter().zip(restraints.0).flat_map(|(heading, own)| cells![heading => own.word()]);
    let spring = |i: usize| {
        cells![
            format!("{} [{}]", STIFFNESSES[i], units[i / 3]) => restraints.0[i].spring().map(|own| own / MEGA),
        ]
    };
    states.chain((0..6).flat_map(spring)).collect()
}

fn of_line(given: &v1::LineSupport) -> Restraints {
    let v1::LineSprings { ux, uy, uz, rx, ry, rz } = given.springs.unwrap_or_default();
    let has = |list: &[i32], i: usize| {
        list.contains(&(v1::Freedom::Ux as i32 + i as i32))
            || list.contains(&(v1::Freedom::Fixed as i32))
            || (i < 3 && list.contains(&(v1::Freedom::Pinned as i32)))
    };
    Restraints(std::array::from_fn(|i| Restraint {
        stiffness: if has(&given.fix, i) { f64::INFINITY } else { [ux, uy, uz, rx, ry, rz][i].unwrap_or(0.0) },
        sense: f64::from(has(&given.positive_only, i)) - f64::from(has(&given.negative_only, i)),
    }))
}

impl Writer<'_> {
    pub fn write_supports(&mut self) {
        self.point_supports();
        self.message.line_supports.iter().for_each(|given| self.line_support(given));
        for link in &self.message.rigid_links {
            for node in &link.nodes {
                let (master, node) = (self.node(&link.master), self.node(node));
                self.rigid_link(&master, &node);
            }
        }
    }

    pub fn rigid_link(&mut self, master: &str, node: &str) {
        let nodes = format!("{master}; {node}");
        if master != node && self.taken.insert(("link", nodes.clone())) {
            self.add(
                "RelConnectsRigidLink",
                "RL",
                [cells!["Nodes" => nodes, "Hinge position" => "None"], held(joint(), false)],
            );
        }
    }

    /// The nodes' own supports, and those that stand for the model's plane.
    fn restraints_by_node(&mut self) -> BTreeMap<usize, (Restraints, Rotation)> {
        let (model, mut all) = (self.model, BTreeMap::new());
        let given: std::collections::HashMap<&str, &v1::Support> =
            self.message.supports.iter().map(|own| (&*own.node, own)).collect();
        for support in &model.supports {
            let id = model.nodes[support.node].id.as_str();
            let Some(given) = given.get(id) else { continue };
            let restraint = |i: usize| Restraint {
                stiffness: if support.fixed.contains(Freedom::ALL[i]) { f64::INFINITY } else { support.springs[i] },
                sense: support.senses[i],
            };
            if given.fix.contains(&(v1::Freedom::Warping as i32)) {
                self.skip("restraints of warping", id);
            }
            all.insert(support.node, (Restraints(std::array::from_fn(restraint)), support.axes.unwrap_or_default()));
        }
        if model.plane == Plane::Space {
            return all;
        }
        self.log.pass_over("`plane`; supports hold the nodes of members in it, but nothing between them", "");
        let links = model.constraints.iter().filter(|own| !own.is_diaphragm);
        let followers: std::collections::HashSet<usize> =
            links.clone().flat_map(|own| own.nodes.iter().copied()).collect();
        let nodes =
            model.members.iter().flat_map(|own| &own.ends).map(|end| end.node).chain(links.map(|own| own.master));
        for node in nodes.filter(|node| !followers.contains(node)) {
            // A support's axes turn only within the plane, so these freedoms are the same in them.
            let (own, _) = all.entry(node).or_default();
            (0..6)
                .filter(|i| !model.plane.mobile().contains(Freedom::ALL[*i]))
                .for_each(|i| own.0[i] = Restraint::RIGID);
        }
        all
    }

    fn point_supports(&mut self) {
        let model = self.model;
        for (node, (restraints, axes)) in self.restraints_by_node() {
            let id = &model.nodes[node].id;
            let (place, restraints, turn) = if let Some(own) = restraints.turned(&axes) {
                (
                    cells!["Boundary condition" => "In node", "Node" => self.node(id), "Coordinate system" => "Global"],
                    own,
                    axes,
                )
            } else {
                // Only a support on a member has axes of its own.
                let ends = model.members.iter().flat_map(|member| [(member, 0), (member, 1)]);
                let mut ends = ends.filter(|(member, end)| {
                    member.ends[*end].node == node && member.ends.iter().all(|own| own.offset == Vector::zeros())
                });
                let Some((member, end, turn, own)) = ends.find_map(|(member, end)| {
                    let turn = member.axis.axes_at(end as f64 * member.axis.length).inverse() * axes;
                    Some((member, end, turn, restraints.turned(&turn)?))
                }) else {
                    self.skip("a whole support, which is inclined to the global axes and to its members", id);
                    continue;
                };
                let place = cells![
                    "Boundary condition" => "On beam",
                    "Member" => self.name("member", &member.id),
                    "Coordinate system" => "Local",
                    "Origin" => "From start",
                    "Coordinate definition" => "Relative",
                    "Position x [m]" => end as f64,
                ];
                (place, own, turn)
            };
            self.note_one_way_rotations(restraints, id);
            let name =
                self.add("StructuralPointSupport", "Sn", [cells!["Type" => "Custom"], place, held(restraints, false)]);
            self.supports.insert(node, (name, turn));
        }
    }

    fn note_one_way_rotations(&mut self, restraints: Restraints, id: &str) {
        if restraints.0[3..].iter().any(|own| own.sense != 0.0) {
            self.log.add(Kind::Doubtful, "a rotation held one way is written so, though SAF has no such support", id);
        }
    }

    fn line_support(&mut self, given: &v1::LineSupport) {
        let Some(sides) = self.sides(&given.line, &given.surface, &given.edges, given.from, given.to) else {
            return self.skip("a line support that is not on an edge or a line of a written surface", &given.id);
        };
        let angle = |i: usize| given.rotation.get(i).copied().unwrap_or(0.0);
        let (restraints, axes) = (of_line(given), Rotation::from_euler_angles(angle(0), angle(1), angle(2)));
        self.note_one_way_rotations(restraints, &given.id);
        for side in sides {
            let (x, z) = (side.axis.axes * Vector::x(), side.normal);
            let local = Rotation::from_basis_unchecked(&[x, z.cross(&x), z]);
            let along_edge = || restraints.turned(&(local.inverse() * axes)).filter(|_| side.axis.is_straight());
            let Some((system, own)) =
                restraints.turned(&axes).map(|own| ("Global", own)).or_else(|| Some(("Local", along_edge()?)))
            else {
                self.skip("a line support that is inclined to the global axes and to its edge", &given.id);
                continue;
            };
            let kind = cells!["Type" => "Custom", "Boundary condition" => side.kind(), "Coordinate system" => system];
            let name = match self.is_named("line support", &given.id) {
                true => self.new_name("line support", "Sle"),
                false => self.name("line support", &given.id),
            };
            let extent = stretch(side.ends[0], side.ends[1], side.axis.length);
            self.add_named("StructuralEdgeConnection", &name, [kind, side.cells(), held(own, true), extent]);
        }
    }
}
