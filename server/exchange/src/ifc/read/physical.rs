//! A frame from the solids of beams and columns. Each keeps its true axis, and rigid arms reach the shared nodes.

use super::geometry::{INCOMPLETE, direction, placed};
use super::members::{offset, roll_towards};
use super::{Attempt, BARS, Link, Reader};
use crate::ifc::shape::{Edge, extent};
use crate::ifc::step::Entity;
use crate::{Kind, Refusal};
use dovela_model::Vector;
use dovela_proto::v1;

/// Every end is tried against every bar.
const MOST_BARS: usize = 10_000;

struct Solid {
    member: v1::Member,
    edge: Edge,
    /// Half the greater side of its section.
    reach: f64,
    is_column: bool,
}

/// Where bars meet.
struct Meeting {
    id: String,
    position: Vector,
    /// The point of the first bar's true axis, and that bar's reach.
    anchor: Vector,
    reach: f64,
    bars: Vec<usize>,
}

impl Solid {
    /// The share of its length at which it is nearest to a point, and how near.
    fn nearest(&self, point: Vector) -> (f64, f64) {
        let chord = self.edge.chord();
        let share = ((point - self.edge.start).dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0);
        (share, (self.edge.start + chord * share - point).norm())
    }
}

impl<'a> Reader<'a, '_> {
    pub(super) fn physical_model(&mut self) -> Result<(), Refusal> {
        let (entities, mut solids) = (self.file.all(&BARS), Vec::new());
        if entities.len() > MOST_BARS {
            let message = format!("the file has no analysis model, and over {MOST_BARS} beams and columns");
            return Err(Refusal::new(message, "export the analysis model, or a part of the building"));
        }
        for entity in entities {
            let outcome = self.solid(entity).map(|own| solids.push(own));
            self.account("physical beams, columns and braces", entity, outcome);
        }
        let text = format!(
            "there is no analysis model, so the axes are the centroids of the solids; an end is joined rigidly to a bar \
             whose axis is within half of both sections' greater sides, plus {} mm",
            self.draft.tolerance() * 1e3
        );
        self.draft.note(Kind::Assumed, text, "");
        self.join(solids);
        Ok(())
    }

    fn solid(&mut self, entity: Entity<'a>) -> Attempt<Solid> {
        let items = self.geometry.items(entity, self.frame(entity)?, |own| own.text(1) == "Body")?;
        let [(mut item, frame)] = items[..] else { return Err("whose body is not one solid") };
        let mut is_cut = self.links.first(Link::Opening, entity).is_some();
        for depth in 0.. {
            if !item.kind().starts_with("BOOLEAN") || item.word(0) != "DIFFERENCE" {
                break;
            }
            (item, is_cut) = (item.within(depth).and(item.entity(1)).ok_or(INCOMPLETE)?, true);
        }
        if item.kind() != "EXTRUDEDAREASOLID" {
            return Err("whose body is no plain extrusion");
        }
        let frame = frame * self.geometry.position(item, 1)?;
        let along = item.entity(2).and_then(direction).ok_or(INCOMPLETE)?;
        let length = item.number(3).ok_or(INCOMPLETE)? * self.geometry.metre;
        if along.z.abs() < 0.9999 || !(self.draft.tolerance().max(1e-6)..1e6).contains(&length) {
            return Err("whose extrusion is skew, or of no sensible length");
        }
        let profile = self.profile(item.entity(0).ok_or(INCOMPLETE)?);
        let [b, h] = extent(&profile.record);
        if length < b.max(h) {
            return Err("that are extruded across, or are shorter than they are deep");
        }
        let edge = Edge::line(placed(&frame, profile.location), placed(&frame, profile.location + along * length));
        // The member runs along the profile's z, so that an unsymmetric section is not mirrored.
        let mut edge = if along.z < 0.0 { edge.reversed() } else { edge };
        let is_column = entity.kind().starts_with("COLUMN");
        let is_symmetric =
            matches!(profile.record.optional_text("type"), Some("i_section" | "rectangle" | "rhs" | "chs" | "circle"));
        if is_column && is_symmetric && edge.chord().z < 0.0 {
            edge = edge.reversed();
        }
        let roll =
            roll_towards(edge, frame * Vector::new(-profile.turn.sin(), profile.turn.cos(), 0.0)).ok_or(INCOMPLETE)?;
        let id = self.identify("members", entity);
        if is_cut {
            self.draft.note(Kind::Assumed, "cuts and openings are left out, so the whole extrusion counts", &id);
        }
        let material = self.makeup(entity, &id).material;
        let member =
            v1::Member { id, section: profile.id, material: self.material(material), roll, ..Default::default() };
        Ok(Solid { member, edge, reach: b.max(h) / 2.0, is_column })
    }

    fn join(&mut self, mut solids: Vec<Solid>) {
        // Columns lead, and then the deeper beams, which carry the shallower.
        solids.sort_by(|a, b| b.is_column.cmp(&a.is_column).then(b.reach.total_cmp(&a.reach)));
        let tolerance = self.draft.tolerance();
        let (mut meetings, mut ends): (Vec<Meeting>, Vec<[usize; 2]>) = (Vec::new(), Vec::new());
        let on_line =
            |meetings: &[Meeting], [a, b]: [usize; 2], share| meetings[a].position.lerp(&meetings[b].position, share);
        for (index, solid) in solids.iter().enumerate() {
            let own = [solid.edge.start, solid.edge.end].map(|point| {
                let is_within = |distance: f64, reach: f64| distance <= solid.reach + reach + tolerance;
                let known = meetings.iter().enumerate().map(|(i, own)| (i, (own.anchor - point).norm(), own));
                let known =
                    known.filter(|(_, distance, own)| is_within(*distance, own.reach) && !own.bars.contains(&index));
                if let Some((i, ..)) = known.min_by(|a, b| a.1.total_cmp(&b.1)) {
                    meetings[i].bars.push(index);
                    return i;
                }
                let carriers = solids[..index].iter().enumerate().map(|(i, own)| (i, own.nearest(point), own));
                let carriers = carriers.filter(|(_, (_, distance), own)| is_within(*distance, own.reach));
                let (position, anchor, reach, bars) = match carriers.min_by(|a, b| a.1.1.total_cmp(&b.1.1)) {
                    Some((i, (share, _), own)) => (
                        on_line(&meetings, ends[i], share),
                        own.edge.start + own.edge.chord() * share,
                        own.reach,
                        vec![i, index],
                    ),
                    None => (point, point, solid.reach, vec![index]),
                };
                meetings.push(Meeting { id: self.draft.node("", position), position, anchor, reach, bars });
                meetings.len() - 1
            });
            ends.push(own);
        }
        // A leading bar may also end on the span of a later one, as a column under a continuous beam does.
        for meeting in &meetings {
            for (index, solid) in solids.iter().enumerate().skip(meeting.bars[0] + 1) {
                let (share, distance) = solid.nearest(meeting.anchor);
                let is_touching = distance <= solid.reach + meeting.reach + tolerance;
                if is_touching && 0.0 < share && share < 1.0 && !meeting.bars.contains(&index) {
                    self.tie(&meeting.id, meeting.position, on_line(&meetings, ends[index], share));
                }
            }
        }
        for (Solid { mut member, edge, .. }, ends) in solids.into_iter().zip(ends) {
            let [start, end] = ends.map(|own| &meetings[own]);
            member.nodes = vec![start.id.clone(), end.id.clone()];
            let arms = [edge.start - start.position, edge.end - end.position];
            if arms.iter().any(|own| own.norm() > tolerance) {
                self.draft.note(Kind::Repaired, "rigid arms join ends to the bars that they touch", &member.id);
            }
            [member.offset_start, member.offset_end] =
                arms.map(|own| if own.norm() > 1e-6 { offset(own) } else { Vec::new() });
            self.draft.model.members.push(member);
        }
    }
}
