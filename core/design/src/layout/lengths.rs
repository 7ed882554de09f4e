//! The buckling lengths of each piece of a member.

use super::bays::{LATERAL, bay_at};
use super::frames::Formulas;
use super::heights::load_heights;
use super::{Chain, Fork, Layout, is_upright};
use crate::checkers::Checkers;
use crate::outcome::Notices;
use dovela_kernel::Registry;
use dovela_model::{Buckling, Design, Freedom, Model};

/// A stretch of one member that no restraint divides.
pub struct Piece {
    pub link: usize,
    pub from: f64,
    pub to: f64,
    /// Its place in each of the chain's lists of bays.
    pub bays: [usize; 3],
    pub lengths: [Length; 2],
    pub length_lt: f64,
    pub load_height: f64,
    /// Neither the group nor the model raises the loads.
    pub is_height_assumed: bool,
    pub eigenvalue_moment: bool,
    pub is_column: bool,
    /// The worse of its lateral bay's ends.
    pub fork: Fork,
}

#[derive(Clone, Copy)]
pub struct Length {
    /// With first-order forces, where it must allow for sway; and with second-order ones, which already do.
    pub by_order: [f64; 2],
    pub sways: bool,
    /// The design asks for the buckling analysis's in its place.
    pub by_analysis: bool,
    /// E I, if the model lets the member buckle this way.
    pub rigidity: Option<f64>,
}

impl Layout<'_> {
    pub(super) fn find_pieces(
        &mut self,
        design: &Design,
        checkers: &Checkers,
        registry: &Registry,
        notices: &mut Notices,
    ) {
        let (model, mut formulas) = (self.joints.model, Formulas::new(registry, notices));
        let heights = load_heights(&self.joints);
        for index in 0..self.chains.len() {
            let (chain, mut pieces) = (&self.chains[index], Vec::new());
            for (link, from, to) in stretches(chain) {
                let (member, middle) = (chain.links[link].entry.member, 0.5 * (from + to));
                let (Ok(prepared), group) = (checkers.of(member), &design.groups[design.group_of[member]]) else {
                    continue;
                };
                if !model.members[member].axis.is_straight() {
                    self.not_checked.push((member, "the buckling of curved members is not covered".to_owned()));
                    continue;
                }
                if passes_through_a_surface(model, member) {
                    let reason = "it passes through a surface between its nodes; give it a node there";
                    self.not_checked.push((member, reason.to_owned()));
                    continue;
                }
                let bays = chain.bays.each_ref().map(|bays| bay_at(bays, middle));
                let lengths = [0, 1].map(|axis| {
                    let mut length = self.length(member, axis, &chain.bays[axis][bays[axis]], group.buckling[axis]);
                    if let Buckling::Frame { sway } = group.buckling[axis] {
                        let held = &chain.held[axis][bay_at(&chain.held[axis], middle)];
                        let found = formulas.length(
                            self,
                            prepared.code,
                            [index, member, axis],
                            held,
                            sway || held.is_free(),
                        )?;
                        length.by_order[0] = found;
                        length.by_order[1] = found.min(held.length());
                        length.sways |= sway;
                    }
                    Ok(length)
                });
                let lengths = match lengths {
                    [Ok(y), Ok(z)] => [y, z],
                    [Err(reason), _] | [_, Err(reason)] => {
                        self.not_checked.push((member, reason));
                        continue;
                    }
                };
                let lateral = &chain.bays[LATERAL][bays[LATERAL]];
                let from_loads = || {
                    chain.links[lateral.links.clone()].iter().map(|link| heights[link.entry.member]).fold(0.0, f64::max)
                };
                let at_ends = [bays[LATERAL] == 0, bays[LATERAL] + 1 == chain.bays[LATERAL].len()];
                let forks = (0..2)
                    .filter(|&end| at_ends[end] && group.buckling_length_lt.is_none())
                    .filter_map(|end| chain.forks[end]);
                pieces.push(Piece {
                    fork: forks.max().unwrap_or(Fork::Held),
                    link,
                    from,
                    to,
                    bays,
                    lengths,
                    length_lt: group
                        .buckling_length_lt
                        .unwrap_or(lateral.length() * if lateral.is_free() { 2.0 } else { 1.0 }),
                    load_height: group.load_height.unwrap_or_else(from_loads),
                    is_height_assumed: group.load_height.is_none() && from_loads() == 0.0,
                    eigenvalue_moment: group.eigenvalue_moment
                        || (lateral.is_free() && group.buckling_length_lt.is_none()),
                    is_column: is_upright(self.joints.outward(chain.links[link].entry)),
                });
            }
            self.asks_for_analysis |= pieces.iter().flat_map(|piece| piece.lengths).any(|length| length.by_analysis);
            self.chains[index].pieces = pieces;
        }
    }

    fn length(&self, member: usize, axis: usize, bay: &super::Bay, method: Buckling) -> Length {
        let (model, own) = (self.joints.model, &self.joints.model.members[member]);
        let mobile = model.plane.mobile_in(&own.axis.axes).contains([Freedom::Ry, Freedom::Rz][axis]);
        let rigidity = model.materials[own.material].e * model.sections[own.sections[0]].principal_inertias()[axis];
        let by_order = match method {
            Buckling::Given(length) => [length; 2],
            _ => [bay.length() * if bay.is_free() { 2.0 } else { 1.0 }, bay.length()],
        };
        Length {
            by_order,
            sways: bay.is_free(),
            by_analysis: mobile && method == Buckling::Analysis,
            rigidity: (mobile && !matches!(method, Buckling::Given(_))).then_some(rigidity),
        }
    }
}

/// Each link, cut at every restraint.
fn stretches(chain: &Chain) -> Vec<(usize, f64, f64)> {
    let cuts = chain.bays.iter().flatten().map(|bay| bay.from).chain(chain.links.iter().map(|link| link.from));
    chain.between(cuts.collect()).into_iter().map(|bay| (bay.links.start, bay.from, bay.to)).collect()
}

/// Such a joint can sway, as a floor does on its columns, and the test of sway would not see it.
fn passes_through_a_surface(model: &Model, member: usize) -> bool {
    let member = &model.members[member];
    let inner = member.joins.iter().map(|(_, node)| *node);
    let nodes: Vec<usize> = [member.ends[0].node].into_iter().chain(inner).chain([member.ends[1].node]).collect();
    let is_seam = |a: usize, b: usize| model.seams.contains(&[a.min(b), a.max(b)]);
    nodes.windows(3).any(|three| !is_seam(three[0], three[1]) && !is_seam(three[1], three[2]))
}
