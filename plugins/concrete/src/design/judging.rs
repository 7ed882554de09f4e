//! What each check makes of one demand.

use super::{Concrete, Kind};
use crate::envelope::Effort;
use crate::geometry::Side;
use crate::member::{Column, Diagram, Forces, Links, Shear, span_ratio};
use crate::{Code, Sheet, Span, ratio};
use dovela_fibres::Triple;
use dovela_plugin::abi::{
    DOVELA_BAY_SWAYS_Y, DOVELA_BAY_SWAYS_Z, DOVELA_SHAPE_LINEAR, DOVELA_SPAN_CANTILEVER, DOVELA_SPAN_SUPPORTED,
};
use dovela_plugin::{Bay, Demand, Problem, Result};

/// A force below this share of the concrete's own resistance is rounding.
const ROUNDING: f64 = 1e-7;
/// Above this share of Ac fcd a member is a column (EN 1998-1 5.1.2).
const COLUMN_LOAD: f64 = 0.1;
/// Uncracked, a span that bends less than this share of its length stays within 1/250, however it cracks and creeps.
const HARDLY_BENT: f64 = 1.0 / 5000.0;

impl<C: Code> Concrete<C> {
    /// Without rounding, and about the centroid of the concrete.
    fn forces(&self, mut forces: Forces, sheet: &mut Sheet) -> Forces {
        let noise = ROUNDING * self.member.squash_load();
        forces[3] *= f64::from(self.twists);
        (0..2).for_each(|i| forces[4 + i] -= forces[0] * self.axis[i]);
        sheet.forces(forces, [noise, noise * self.member.geometry.web])
    }

    fn acts_as_column(&self, n: f64) -> bool {
        self.is_column.unwrap_or(-n > COLUMN_LOAD * self.member.squash_load())
    }

    fn pull(&self, forces: Forces) -> f64 {
        if forces[3] == 0.0 { 0.0 } else { self.member.shear(forces, &mut Sheet::default()).pull }
    }

    /// `None` if its compression is too slight to matter.
    fn column(&self, bay: &Bay, sheet: &mut Sheet) -> Option<Column> {
        let n = self.forces([bay.n, 0.0, 0.0, 0.0, bay.moments[0].peak, bay.moments[1].peak], sheet)[0];
        let diagram = |axis: usize| {
            let (own, sways) = (bay.moments[axis], bay.flags & [DOVELA_BAY_SWAYS_Y, DOVELA_BAY_SWAYS_Z][axis] != 0);
            let range =
                [f64::min, f64::max].map(|pick| own.values.into_iter().fold(own.peak, pick) - n * self.axis[axis]);
            Diagram { range, is_braced_line: own.shape == DOVELA_SHAPE_LINEAR && !sways }
        };
        let buckling_lengths =
            [0, 1].map(|axis| sheet.step(["l0_y", "l0_z"][axis], "", bay.buckling_lengths[axis], "m"));
        let column = Column { compression: -n, lengths: bay.lengths, buckling_lengths, diagrams: [0, 1].map(diagram) };
        let is_heavy = -n > COLUMN_LOAD * self.member.squash_load();
        (n < 0.0 && (is_heavy || self.acts_as_column(n) || self.member.may_be_slender(&column))).then_some(column)
    }

    fn needed_links(&self, forces: Forces, shear: &Shear, sheet: &mut Sheet) -> f64 {
        let is_spared = self.acts_as_column(forces[0]) && shear.needed == 0.0;
        if is_spared { 0.0 } else { shear.needed.max(self.member.least_links(sheet)) }
    }

    /// The utilisation; and the steel that is needed, if the utilisation is its share of the greatest.
    pub(super) fn judge(&self, kind: Kind, demand: Demand, effort: Effort, sheet: &mut Sheet) -> Result<(f64, f64)> {
        let member = &self.member;
        match demand {
            Demand::Station(station) => self.station(kind, self.forces(station.forces, sheet), effort, sheet),
            Demand::Bay(bay) if kind == Kind::Depth => Ok((self.depth(bay)?, 0.0)),
            Demand::Bay(bay) => match self.column(bay, sheet) {
                None => Ok((0.0, 0.0)),
                Some(column) if kind == Kind::Column => Ok((member.column(&column, member.steel, effort, sheet)?, 0.0)),
                Some(column) => {
                    let steel = member.column_steel(&column, effort, sheet)?;
                    if sheet.keeps_anything() {
                        member.column(&column, steel, effort, sheet)?;
                    }
                    let [_, most] =
                        member.code.column_steel(member.geometry.area, column.compression, &mut Sheet::default());
                    Ok((ratio(steel, most), steel))
                }
            },
            Demand::Span(span) => Ok((self.span(span, sheet)?, 0.0)),
            _ => Ok((f64::NAN, 0.0)),
        }
    }

    fn station(&self, kind: Kind, forces: Forces, effort: Effort, sheet: &mut Sheet) -> Result<(f64, f64)> {
        let (member, is_column) = (&self.member, self.acts_as_column(forces[0]));
        let (steel, most) = match kind {
            Kind::Bending => return Ok((member.bending(forces, self.pull(forces), effort, sheet), 0.0)),
            Kind::Shear => {
                let shear = member.shear(forces, sheet);
                return Ok((if self.chooses_links { shear.crushing } else { shear.utilisation }, shear.needed));
            }
            Kind::Detailing if is_column && self.options.flag("without_links") => {
                return Err(Problem::new("", "a column must have links", "give `links` in place of `without_links`"));
            }
            Kind::Detailing => {
                let worst = match is_column {
                    true => member.column_detailing(forces, sheet),
                    false => member.beam_detailing(forces, &member.shear(forces, &mut Sheet::default()), sheet),
                };
                return Ok((if worst > 1.0 { worst } else { 0.0 }, 0.0));
            }
            Kind::CrackWidth => {
                return Ok((self.cracking.check(member, &Triple::new(forces[0], forces[4], forces[5]), sheet)?, 0.0));
            }
            Kind::BeamSteel(face) if !is_column => {
                (member.beam_steel(forces, self.pull(forces), sheet)?[face], member.beam_maximum(sheet))
            }
            Kind::SectionSteel if is_column => {
                let steel = member.section_steel(forces, self.pull(forces), effort, sheet)?;
                (steel, member.column_limits(forces, &mut Sheet::default())[1])
            }
            Kind::Links => {
                let shear = member.shear(forces, sheet);
                let steel = self.needed_links(forces, &shear, sheet);
                // It ranks the demands; whether the struts hold is for the check of shear.
                return Ok((ratio(steel, steel + shear.most), steel));
            }
            Kind::Reinforcement => {
                let (lacks, keys) =
                    if member.has_bars() { ("links", "`links`") } else { ("bars", "its bars and `links`") };
                let help = format!("give {keys}, or set `provide_required_steel`");
                return Err(Problem::new("", format!("it has no {lacks}, so only what it needs is reported"), help));
            }
            _ => (0.0, 1.0),
        };
        Ok((ratio(steel, most), steel))
    }

    fn span(&self, moved: &dovela_plugin::Span, sheet: &mut Sheet) -> Result<f64> {
        let kind = match moved.kind {
            DOVELA_SPAN_SUPPORTED => self.options.optional_text("span_type").unwrap_or("simple"),
            DOVELA_SPAN_CANTILEVER => "cantilever",
            _ => return Ok(0.0),
        };
        // The face that leads the way is stretched. A cantilever may turn either way with its root, so it takes both.
        let is_stretched = |side: &Side| {
            let towards = side.towards(moved.heading) * moved.deflection * self.stiffness_factor;
            (if moved.kind == DOVELA_SPAN_CANTILEVER { towards.abs() } else { towards }) > HARDLY_BENT * moved.length
        };
        if !Side::ALL.iter().any(is_stretched) {
            return Ok(0.0);
        }
        let with_bars =
            Side::ALL.into_iter().filter(is_stretched).filter(|side| self.member.faces[side.index()].steel > 0.0);
        let each = with_bars.map(|side| (self.span_ratio(moved.length, kind, side, &mut Sheet::default()), side));
        let (_, worse) = each
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
            .ok_or_else(|| Problem::new("", "the face that its span stretches has no bars", "add them"))?;
        sheet.decided("for the ratio of span to depth, a beam needs all its steel in tension, and none in compression");
        Ok(self.span_ratio(moved.length, kind, worse, sheet))
    }

    /// Refuses a stretch that cracks in bending and is too short for its sections to stay plane.
    fn depth(&self, bay: &Bay) -> Result<f64> {
        let (geometry, span) = (&self.member.geometry, bay.lengths[0].max(bay.nominal_lengths[0]));
        let stress = bay.moments[0].peak.abs() * 0.5 * geometry.heights[0] / geometry.inertias[0];
        if span < C::DEEP_BEAM * geometry.heights[0]
            && stress > self.member.code.strengths().fctm
            && !self.acts_as_column(bay.n)
        {
            return Err(Problem::new("", "it is a deep beam or a corbel, which needs struts and ties", ""));
        }
        Ok(0.0)
    }

    /// With this side in tension.
    fn span_ratio(&self, length: f64, kind: &str, side: Side, sheet: &mut Sheet) -> f64 {
        let (geometry, face) = (&self.member.geometry, self.member.faces[side.index()]);
        let width = [geometry.web, geometry.area / geometry.heights[1]][side.axis];
        let span = Span {
            length: sheet.under("analysis").step("l", "", length, "m"),
            kind,
            ratios: [face.steel / (width * face.depth), 0.0],
            surplus: 1.0,
            has_partitions: self.options.get("partitions") != Some(&false.into()),
        };
        let flange = geometry.ends.get(side.opposite().index()).map_or(1.0, |end| end[0] / geometry.web);
        span_ratio(&self.member.code, &span, face.depth, flange, sheet)
    }

    /// The steel that the governing demand needs, beside that which is provided.
    pub(super) fn headlines(
        &self,
        kind: Kind,
        demand: Demand,
        needed: f64,
    ) -> Result<Vec<(&'static str, &'static str, f64)>> {
        let (member, sheet) = (&self.member, &mut Sheet::default());
        let in_all = |steel| vec![("as_required", "in the same layout", steel), ("as_provided", "", member.steel)];
        Ok(match (kind, demand) {
            (Kind::BeamSteel(face), _) => {
                vec![(["as_bottom_required", "as_top_required", "as_side_required"][face], "", needed)]
            }
            (Kind::SectionSteel | Kind::ColumnSteel, _) => {
                vec![("as_required", "in twelve equal bars round it", needed)]
            }
            (Kind::Links, _) => vec![("asw_required", "in two legs", needed)],
            (Kind::Column, Demand::Bay(bay)) => match self.column(bay, sheet) {
                Some(column) => in_all(member.column_steel(&column, Effort::Exact, sheet)?),
                None => Vec::new(),
            },
            (Kind::Shear, Demand::Station(station)) => {
                let forces = self.forces(station.forces, sheet);
                let needed = self.needed_links(forces, &member.shear(forces, sheet), sheet);
                let both = |links: Links| {
                    [("asw_required", "in all legs along z", needed), ("asw_provided", "", links.legs[0] * links.leg())]
                };
                member.links.into_iter().flat_map(both).collect()
            }
            (Kind::Bending, Demand::Station(station)) => {
                let forces = self.forces(station.forces, sheet);
                if self.acts_as_column(forces[0]) {
                    return Ok(in_all(member.section_steel(forces, self.pull(forces), Effort::Exact, sheet)?));
                }
                let face = Side::under(0, forces[4]).index();
                let steel = member.beam_steel(forces, self.pull(forces), sheet)?[face];
                vec![
                    (["as_bottom_required", "as_top_required"][face], "", steel),
                    (["as_bottom_provided", "as_top_provided"][face], "", member.faces[face].steel),
                ]
            }
            _ => Vec::new(),
        })
    }
}
