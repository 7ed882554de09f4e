//! A compressed member, under the moments that its code adds for imperfection and second order.

use super::Member;
use crate::envelope::Effort;
use crate::{Code, Sheet, Strut};
use dovela_fibres::Triple;
use dovela_plugin::Result;

/// λ √n below which EN 1992-1-1 5.8.3.1 finds no member slender, whatever its moments: 20 × 0.7 × 1.1 × 0.7.
pub const NEVER_SLENDER: f64 = 10.78;
/// An eccentricity below this, in metres, is rounding.
const CENTRED: f64 = 1e-9;

/// The first-order moments about one axis.
#[derive(Clone, Copy)]
pub struct Diagram {
    /// The least and the greatest, with their signs.
    pub range: [f64; 2],
    /// They are those of its ends, which do not sway.
    pub is_braced_line: bool,
}

impl Diagram {
    /// The lesser and the greater, in the sense of a sign.
    fn towards(&self, sign: f64) -> [f64; 2] {
        let [a, b] = self.range.map(|moment| sign * moment);
        let greater = a.max(b).max(0.0);
        [if self.is_braced_line { a.min(b).max(-greater) } else { greater }, greater]
    }
}

pub struct Column {
    pub compression: f64,
    /// About y and about z.
    pub lengths: [f64; 2],
    pub buckling_lengths: [f64; 2],
    pub diagrams: [Diagram; 2],
}

impl Column {
    /// To be written out: a diagram that is only the rounding of an analysis becomes zero.
    fn without_rounding(&self) -> Self {
        let cleaned = |own: Diagram| match own.range.iter().all(|moment| moment.abs() < CENTRED * self.compression) {
            true => Diagram { range: [0.0; 2], ..own },
            false => own,
        };
        Self { diagrams: self.diagrams.map(cleaned), ..*self }
    }
}

/// The axis of the imperfection, and the sense of each moment.
type Trial = (usize, [f64; 2]);

impl<C: Code> Member<C> {
    fn slenderness(&self, column: &Column, axis: usize) -> f64 {
        column.buckling_lengths[axis] / (self.geometry.inertias[axis] / self.geometry.area).sqrt()
    }

    pub fn may_be_slender(&self, column: &Column) -> bool {
        let worst = self.slenderness(column, 0).max(self.slenderness(column, 1));
        worst * (column.compression / self.squash_load()).sqrt() > NEVER_SLENDER
    }

    fn design_forces(&self, column: &Column, steel: f64, (bowed, signs): Trial, sheet: &mut Sheet) -> Result<Triple> {
        let mut forces = Triple::x() * -column.compression;
        for axis in 0..2 {
            let places = || self.ladders[0].pattern.shape.bars.iter().map(|bar| (bar.area, bar.at[1 - axis]));
            let strut = Strut {
                axis,
                compression: column.compression,
                length: column.lengths[axis],
                buckling_length: column.buckling_lengths[axis],
                slenderness: self.slenderness(column, axis),
                height: self.geometry.heights[axis],
                area: self.geometry.area,
                steel,
                bar_gyration: places().map(|(share, at)| share * at * at).sum::<f64>().sqrt(),
                bar_reach: places().map(|(_, at)| at.abs()).fold(0.0, f64::max),
                creep: self.creep * self.permanent_ratio,
                moments: column.diagrams[axis].towards(signs[axis]),
                is_braced_line: column.diagrams[axis].is_braced_line,
                is_imperfect: axis == bowed,
            };
            forces[1 + axis] = signs[axis] * self.code.column_moment(&strut, sheet)?;
        }
        Ok(forces)
    }

    /// The imperfection acts about each axis in turn, and each way if the section is not symmetric.
    fn worst_trial(&self, column: &Column, steel: f64, utilisation: impl Fn(&Triple) -> f64) -> Result<(f64, Trial)> {
        let senses = |axis: usize| {
            let [least, most] = column.diagrams[axis].range;
            let main = if least + most < 0.0 { -1.0 } else { 1.0 };
            [main, -main].into_iter().take(if self.is_symmetric[axis] { 1 } else { 2 })
        };
        let mut worst = (-1.0, (0, [1.0; 2]));
        for trial in (0..2).flat_map(|bowed| senses(0).flat_map(move |y| senses(1).map(move |z| (bowed, [y, z])))) {
            let found = utilisation(&self.design_forces(column, steel, trial, &mut Sheet::default())?);
            worst = if found > worst.0 * (1.0 + 1e-7) { (found, trial) } else { worst };
        }
        Ok(worst)
    }

    /// Writes the moments that govern with so much steel, and gives their utilisation.
    pub fn column(&self, column: &Column, steel: f64, effort: Effort, sheet: &mut Sheet) -> Result<f64> {
        let (found, trial) = self.worst_trial(column, steel, |forces| match self.has_bars() {
            true => self.utilisation(forces, effort),
            false => self.ladders[0].utilisation(steel, forces, effort),
        })?;
        self.write_strengths(sheet);
        self.design_forces(&column.without_rounding(), steel, trial, sheet)?;
        if self.is_symmetric != [true; 2] {
            sheet.decided("the method for slender columns holds for a section that is not symmetric");
        }
        Ok(sheet.under(C::CLAUSES.bending).step(
            "bending_ratio",
            "1 / the factor on N and both design moments",
            found,
            "",
        ))
    }

    /// The steel in all that its layout of bars needs.
    pub fn column_steel(&self, column: &Column, effort: Effort, sheet: &mut Sheet) -> Result<f64> {
        let ([least, _], ladder) =
            (self.code.column_steel(self.geometry.area, column.compression, sheet), &self.ladders[0]);
        ladder.needed(least, |steel| {
            Ok(self.worst_trial(column, steel, |forces| ladder.utilisation(steel, forces, effort))?.0)
        })
    }
}
