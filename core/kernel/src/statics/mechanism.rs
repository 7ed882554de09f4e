//! Judges a free motion, and describes it to the engineer.

use crate::mesh::{Configuration, Mesh, Owner};
use dovela_model::{Diagnostic, Freedom, Freedoms, Motion, Path, Plane, Reason, spelling};

/// A motion below this share of the greatest is rounding.
const STILL: f64 = 1e-5;
const NODES_NAMED: usize = 6;
const NODES_LISTED: usize = 1000;

impl Mesh<'_> {
    /// True if nothing shifts, and nothing turns but joints, and bars pinned at both ends about their own axes.
    pub fn is_harmless(&self, motion: &[f64]) -> bool {
        let still = STILL * self.greatest_motion(motion);
        let shape = Configuration::small(motion.to_vec());
        let shifts = |freedom: usize| {
            self.freedoms[freedom].freedom() < Freedom::Rx && motion[freedom].abs() > still * self.size
        };
        let hinge: Freedoms = [Freedom::Ry, Freedom::Rz].into_iter().collect();
        let turns = |part: &crate::mesh::Part| {
            let member = &self.model.members[part.member];
            let pinned = member.axis.is_straight()
                && member.ends.iter().all(|end| end.released & hinge == hinge && end.springs[4..] == [0.0; 2]);
            let watched = if pinned || part.element.end_freedoms == 3 { 3 } else { 6 };
            let moves =
                |end: [f64; 7]| (0..watched).any(|i| end[i].abs() > still * if i < 3 { self.size } else { 1.0 });
            part.element.links.iter().any(|link| moves(link.motion(&self.nodes, part.element.end_freedoms, &shape).0))
        };
        still > 0.0 && !(0..motion.len()).any(shifts) && !self.parts.iter().any(turns)
    }

    /// The refusal of a structure that moves freely in this way, under any load or under one loading.
    pub fn mechanism(&self, motion: &[f64], loading: Option<usize>) -> Diagnostic {
        let (moving, motions) = self.describe(motion);
        let (path, under) = match loading {
            Some(index) => (self.loading_path(index), format!("under `{}` ", self.model.loadings[index].id)),
            None => (
                motions
                    .first()
                    .map(|first| Path::object("nodes", &first.node))
                    .or_else(|| self.loose_members(motion).next().map(|id| Path::object("members", id)))
                    .unwrap_or_default(),
                String::new(),
            ),
        };
        let only_turns =
            !motions.is_empty() && motions.iter().flat_map(|own| &own.freedoms).all(|&own| own >= Freedom::Rx);
        let has_one_way_turns =
            self.springs.iter().any(|own| own.sense != 0.0 && self.freedoms[own.freedom].freedom() >= Freedom::Rx);
        let help = match (
            loading.is_some() && self.is_one_way() && (has_one_way_turns || !only_turns),
            self.plane_that_holds(&motions),
        ) {
            (true, _) => {
                "one-way members or supports have let go; add bracing or supports that act in this direction".to_owned()
            }
            (false, None) => "hold that motion with a support, add a member, or remove a release".to_owned(),
            (false, Some(plane)) => {
                format!("hold that motion with a support, or if this is a plane frame, add `plane = \"{plane}\"`")
            }
        };
        Diagnostic {
            motions,
            ..Diagnostic::error(Reason::Mechanism, path, format!("{under}the structure is a mechanism: {moving}"), help)
        }
    }

    /// The upright plane that has every node, if they move only out of it.
    fn plane_that_holds(&self, motions: &[Motion]) -> Option<&'static str> {
        let holds = |&(normal, _): &(usize, &str)| {
            let (nodes, mobile) = (&self.model.nodes, Plane::Frame { normal }.mobile());
            nodes.iter().all(|node| node.position[normal] == nodes[0].position[normal])
                && !motions.iter().flat_map(|own| &own.freedoms).any(|&freedom| mobile.contains(freedom))
        };
        let is_free = self.model.plane == Plane::Space && !motions.is_empty();
        [(1, "xz"), (0, "yz")].into_iter().filter(|_| is_free).find(holds).map(|(_, plane)| plane)
    }

    /// Says what moves, and lists the nodes.
    pub fn describe(&self, motion: &[f64]) -> (String, Vec<Motion>) {
        let still = 10.0 * STILL * self.greatest_motion(motion);
        let mut found = Vec::new();
        for (node, meshed) in self.model.nodes.iter().zip(&self.nodes) {
            let six = meshed.six(motion);
            let size =
                |freedom: &Freedom| six[*freedom as usize].abs() / if *freedom < Freedom::Rx { self.size } else { 1.0 };
            let freedoms: Vec<Freedom> =
                Freedom::ALL[..6].iter().copied().filter(|freedom| size(freedom) > still).collect();
            // Nodes that shift come before those that only turn. Rounded sizes keep equals in the order written.
            let rank = |group: Freedoms| {
                (group.iter().map(|freedom| size(&freedom)).fold(0.0, f64::max) / still / 10.0).round() as u64
            };
            found.extend((!freedoms.is_empty()).then(|| {
                ([Freedoms::TRANSLATIONS, Freedoms::ROTATIONS].map(rank), Motion { node: node.id.clone(), freedoms })
            }));
        }
        found.sort_by_key(|(rank, _)| std::cmp::Reverse(*rank));
        let name = |(_, Motion { node, freedoms }): &(_, Motion)| {
            format!("node `{node}` in {}", freedoms.iter().map(|freedom| freedom.name()).collect::<Vec<_>>().join(" "))
        };
        let text = match found.len() {
            0 => format!("nothing holds {} between its releases", self.loose_ends(motion)),
            1..=NODES_NAMED => format!("nothing holds {}", spelling::listed(found.iter().map(name), NODES_NAMED)),
            count => format!(
                "nothing holds {} ({count} nodes in all)",
                spelling::listed(found.iter().map(name), NODES_NAMED)
            ),
        };
        (text, found.into_iter().take(NODES_LISTED).map(|(_, motion)| motion).collect())
    }

    fn loose_joints(&self, motion: &[f64]) -> impl Iterator<Item = (usize, Freedom)> {
        let still = 10.0 * STILL * self.greatest_motion(motion);
        self.freedoms.iter().enumerate().filter_map(move |(index, owner)| match *owner {
            Owner::Joint(member, freedom) if motion[index].abs() > still * self.reach(index) => Some((member, freedom)),
            _ => None,
        })
    }

    fn loose_members(&self, motion: &[f64]) -> impl Iterator<Item = &str> {
        self.loose_joints(motion).map(|(member, _)| self.model.members[member].id.as_str())
    }

    fn loose_ends(&self, motion: &[f64]) -> String {
        let mut joints: Vec<_> = self.loose_joints(motion).collect();
        joints.sort_unstable();
        joints.dedup();
        let name = |(member, freedom): (usize, Freedom)| {
            format!("member `{}` in its local {}", self.model.members[member].id, freedom.name())
        };
        spelling::listed(joints.into_iter().map(name), NODES_NAMED)
    }

    pub fn loading_path(&self, loading: usize) -> Path {
        Path::object(self.model.loading_collection(loading), &self.model.loadings[loading].id)
    }
}
