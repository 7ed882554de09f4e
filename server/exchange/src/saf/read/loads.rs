//! Loads on nodes and on members, and movements of supports.

use super::members::{Chain, Piece};
use super::{OBJECT, Reader};
use crate::saf::geometry::warmth_of_middle;
use crate::saf::row::{Fault, Found, Row, Unit};
use crate::{Kind, Refusal};
use dovela_model::Vector;
use dovela_proto::v1;

const MOST_REPEATS: f64 = 1000.0;
/// A part this much smaller than the whole is left by rounding.
const ROUNDING: f64 = 1e-12;

/// A force or a couple along the file's axes, from `Direction` and either of two columns.
pub fn action(row: &Row, value: &str, vector: &str, unit: Unit) -> Found<Vector> {
    match row.choice("Direction", &["X", "Y", "Z", "Mx", "My", "Mz", "Vector"])? {
        6 => row.vector(vector, unit),
        axis => Ok(Vector::ith(axis % 3, row.number(value, unit)?)),
    }
}

/// The values at the row's first and second place.
pub fn line_action(row: &Row, unit: Unit) -> Found<[Vector; 2]> {
    let first = action(row, "Value 1", "Vector 1(X;Y;Z)", unit)?;
    match row.option("Distribution", &["Uniform", "Trapez", "Trapezoidal"])? {
        0 => Ok([first; 2]),
        _ => Ok([first, action(row, "Value 2", "Vector 2(X;Y;Z)", unit)?]),
    }
}

pub fn is_projected(row: &Row) -> Found<bool> {
    Ok(row.option("Location", &["Length", "Projection"])? == 1 && !row.is_local()?)
}

/// For each axis along which either value acts: the model's direction, and both values.
pub fn components(values: [Vector; 2], is_local: bool) -> impl Iterator<Item = (i32, [f64; 2])> {
    let first = if is_local { v1::Direction::LocalX } else { v1::Direction::X } as i32;
    let least = ROUNDING * values[0].norm().max(values[1].norm());
    let all = (0..3).map(move |axis| (first + axis as i32, values.map(|own| own[axis])));
    all.filter(move |own| own.1.iter().any(|part| part.abs() > least))
}

/// The ends of the part of a stretch that lies between two places, if any, with the values there.
pub fn clip(stretch: [f64; 2], values: [Vector; 2], from: f64, to: f64) -> Option<([f64; 2], [Vector; 2])> {
    let ends = [stretch[0].min(stretch[1]).max(from), stretch[0].max(stretch[1]).min(to)];
    let value = |x: f64| values[0] + (values[1] - values[0]) * ((x - stretch[0]) / (stretch[1] - stretch[0]));
    (ends[1] - ends[0] > 1e-9).then(|| (ends, ends.map(value)))
}

impl Reader<'_, '_> {
    pub fn read_loads(&mut self) -> Result<(), Refusal> {
        self.each("StructuralPointAction", "point forces", |reader, row| reader.point_load(row, Unit::FORCE))?;
        self.each("StructuralPointMoment", "point moments", |reader, row| reader.point_load(row, Unit::MOMENT))?;
        self.each("StructuralCurveAction", "line forces", |reader, row| reader.line_load(row, Unit::LINE_FORCE))?;
        self.each("StructuralCurveMoment", "line moments", |reader, row| reader.line_load(row, Unit::LINE_MOMENT))?;
        self.each("StructuralCurveActionThermal", "temperatures of members", Self::member_temperature)?;
        self.each("StructuralPointSupportDef", "movements of supports", Self::movement)
    }

    pub fn case_of(&mut self, row: &Row) -> Found<&mut v1::LoadCase> {
        self.spend(row, OBJECT)?;
        Ok(&mut self.draft.model.load_cases[*self.cases.get(row, "Load case")?])
    }

    fn load_piece(&mut self, row: &Row, piece: &Piece, load: v1::MemberLoad) -> Found<()> {
        let members = vec![self.draft.model.members[piece.member].id.clone()];
        self.case_of(row)?.member.push(v1::MemberLoad { members, ..load });
        Ok(())
    }

    pub fn load_node(&mut self, row: &Row, node: String, force: Vector, moment: Vector) -> Found<()> {
        let ([fx, fy, fz], [mx, my, mz]) = (force.into(), moment.into());
        self.case_of(row)?.nodal.push(v1::NodalLoad { nodes: vec![node], fx, fy, fz, mx, my, mz });
        Ok(())
    }

    fn point_load(&mut self, row: &Row, unit: Unit) -> Found<()> {
        let (value, is_local) = (action(row, "Value", "Vector (X;Y;Z)", unit)?, row.is_local()?);
        let is_force = unit == Unit::FORCE;
        if row.option("Force action", &["In node", "On beam", "On rib"])? == 0 {
            if is_local {
                self.note(Kind::Doubtful, "a node has no local axes, so its support or load is in global ones", row);
            }
            let (node, value) = (self.nodes.get(row, "Reference node")?.id.clone(), self.from_file * value);
            let [force, moment] = if is_force { [value, Vector::zeros()] } else { [Vector::zeros(), value] };
            return self.load_node(row, node, force, moment);
        }
        let (chain, count) = (self.chain(row)?, row.ratio("Repeat (n)")?.unwrap_or(1.0));
        if count.fract() != 0.0 || !(0.0..=MOST_REPEATS).contains(&count) {
            return Err(row.wrong("Repeat (n)", "is no count of loads", "write a whole number up to 1000"));
        }
        let first = row.distance("Position x", chain.length)?;
        let step = if count > 1.0 { row.distance("Delta x", chain.length)? } else { 0.0 };
        let value = if is_local { self.from_member } else { self.from_file } * value;
        for number in 0..(count as usize).max(1) {
            let column = if number == 0 { "Position x" } else { "Delta x" };
            let along = row.place(column, first + step * number as f64, chain.length)?;
            let piece = chain.piece_at(along);
            for (direction, [part, _]) in components([value; 2], is_local) {
                let (p, m) = (is_force.then_some(part), (!is_force).then_some(part));
                let load = v1::MemberLoad { direction, p, m, at: Some(piece.place(along)), ..Default::default() };
                self.load_piece(row, piece, load)?;
            }
        }
        Ok(())
    }

    /// Each piece within the row's stretch, a load that has that extent, and the values at its ends.
    fn spread<'c>(
        &mut self,
        row: &Row,
        chain: &'c Chain,
        values: [Vector; 2],
    ) -> Found<Vec<(&'c Piece, v1::MemberLoad, [Vector; 2])>> {
        if row.option("Extent", &["Full", "Span"])? == 1 && chain.has_spans {
            return Err(Fault::Skipped("it acts on one span of its member, and the file does not say which"));
        }
        self.spend(row, chain.pieces.len())?;
        let stretch = self.stretch(row, chain.length)?;
        let part = |piece: &'c Piece| {
            let (ends, values) = clip(stretch, values, piece.from, piece.to())?;
            let from = Some(piece.place(ends[0])).filter(|own| *own > 1e-9);
            let to = Some(piece.place(ends[1])).filter(|own| *own < piece.length - 1e-9);
            Some((piece, v1::MemberLoad { from, to, ..Default::default() }, values))
        };
        Ok(chain.pieces.iter().filter_map(part).collect())
    }

    fn line_load(&mut self, row: &Row, unit: Unit) -> Found<()> {
        let places = ["On beam", "On rib", "On edge", "On subregion edge", "On opening edge", "On internal edge"];
        if row.option("Force action", &places)? > 1 {
            return self.edge_load(row, unit);
        }
        let (chain, is_local, is_force) = (self.chain(row)?, row.is_local()?, unit == Unit::LINE_FORCE);
        let values = line_action(row, unit)?.map(|own| if is_local { self.from_member } else { self.from_file } * own);
        let projected = is_projected(row)?;
        if projected && !is_force {
            return Err(Fault::Skipped("a couple cannot be projected"));
        }
        if projected && components(values, false).count() > 1 {
            self.note(Kind::Assumed, "each component of a projected vector is projected along its own axis", row);
        }
        let arm =
            Vector::new(0.0, row.or_zero("Eccentricity ey", Unit::SIZE)?, row.or_zero("Eccentricity ez", Unit::SIZE)?);
        let [_, offset_y, offset_z] =
            <[f64; 3]>::from(self.from_member * arm).map(|own| (is_force && own != 0.0).then_some(own));
        for (piece, extent, values) in self.spread(row, &chain, values)? {
            for (direction, [first, second]) in components(values, is_local) {
                let (value, end) = (Some(first), Some(second).filter(|own| *own != first));
                let load = v1::MemberLoad { direction, projected, offset_y, offset_z, ..extent.clone() };
                let load = match is_force {
                    true => v1::MemberLoad { q: value, q_end: end, ..load },
                    false => v1::MemberLoad { t: value, t_end: end, ..load },
                };
                self.load_piece(row, piece, load)?;
            }
        }
        Ok(())
    }

    fn member_temperature(&mut self, row: &Row) -> Found<()> {
        let chain = self.chain(row)?;
        let [left, right, top, bottom] = match row.choice("Variation", &["Constant", "Linear"])? {
            0 => ["deltaT"; 4],
            _ => ["TempL", "TempR", "TempT", "TempB"],
        }
        .map(|column| row.number(column, Unit::TEMPERATURE));
        let (left, right, top, bottom) = (left?, right?, top?, bottom?);
        if (left + right - top - bottom).abs() > 1e-6 {
            self.note(Kind::Doubtful, "the four faces fit no linear temperature, so the middle has their mean", row);
        }
        if left != right {
            let text = "TempL is put on the side to which the section's horizontal axis points; check its sense";
            self.note(Kind::Doubtful, text, row);
        }
        let differences = [self.left * (left - right), top - bottom];
        let [temperature_y, temperature_z] = differences.map(|own| (own != 0.0).then_some(own));
        for (piece, extent, _) in self.spread(row, &chain, [Vector::zeros(); 2])? {
            let temperature = Some(0.25 * (left + right + top + bottom) - warmth_of_middle(piece.bounds, differences));
            self.load_piece(row, piece, v1::MemberLoad { temperature, temperature_y, temperature_z, ..extent })?;
        }
        Ok(())
    }

    fn movement(&mut self, row: &Row) -> Found<()> {
        let (node, turn) = match self.supports.get(&row.text("Point support").to_lowercase()).map(Vec::as_slice) {
            Some([]) => return Err(Fault::Skipped("what it refers to is skipped")),
            Some([first, rest @ ..]) if rest.iter().all(|own| own == first) => first.clone(),
            _ => {
                return Err(row.wrong(
                    "Point support",
                    "is not the name of one support",
                    "name a StructuralPointSupport",
                ));
            }
        };
        let freedom = row.choice("Direction", &["X", "Y", "Z", "Rx", "Ry", "Rz"])?;
        let (column, unit) = [("Translation value", Unit::SIZE), ("Rotation value", Unit::SMALL_ANGLE)][freedom / 3];
        let (value, mut values) = (turn * Vector::ith(freedom % 3, row.number(column, unit)?), [None; 6]);
        for (direction, [part, _]) in components([value; 2], false) {
            values[freedom / 3 * 3 + (direction - v1::Direction::X as i32) as usize] = Some(part);
        }
        let [ux, uy, uz, rx, ry, rz] = values;
        if values != [None; 6] {
            self.case_of(row)?.displacements.push(v1::ImposedDisplacement {
                nodes: vec![node],
                ux,
                uy,
                uz,
                rx,
                ry,
                rz,
            });
        }
        Ok(())
    }
}
