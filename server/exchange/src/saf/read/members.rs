//! Members, ribs and hinges.

use super::sections::Section;
use super::{OBJECT, Reader, set};
use crate::saf::geometry::{Edge, PARALLEL, end_of, length_of, list, through};
use crate::saf::restraints::Restraints;
use crate::saf::row::{Fault, Found, Row, Unit};
use crate::{Kind, Refusal};
use dovela_model::{Axis, Rotation, Vector};
use dovela_proto::v1;

/// Each with the side of the section that lies on the line: +1 for the left, and then +1 for the top.
const ALIGNMENTS: [(&str, [f64; 2]); 9] = [
    ("Centre", [0.0, 0.0]),
    ("Top", [0.0, 1.0]),
    ("Bottom", [0.0, -1.0]),
    ("Left", [1.0, 0.0]),
    ("Right", [-1.0, 0.0]),
    ("Top left", [1.0, 1.0]),
    ("Top right", [-1.0, 1.0]),
    ("Bottom left", [1.0, -1.0]),
    ("Bottom right", [-1.0, -1.0]),
];
const BEHAVIOURS: [&str; 4] = ["Standard", "Axial force only", "Tension only", "Compression only"];

/// A member of the file, as the model's members in a row.
#[derive(Clone)]
pub struct Chain {
    pub pieces: Vec<Piece>,
    /// Along the line of its nodes, as the file measures.
    pub length: f64,
    pub has_spans: bool,
}

#[derive(Clone)]
pub struct Piece {
    /// Its place in the model.
    pub member: usize,
    /// From node to node, with the member's axes.
    pub edge: Edge,
    /// Where it starts along the chain.
    pub from: f64,
    /// Between its offsets.
    pub length: f64,
    pub bounds: Option<[[f64; 2]; 2]>,
}

impl Piece {
    /// Along the model's member, for a place along the chain.
    pub fn place(&self, along: f64) -> f64 {
        ((along - self.from) / self.edge.axis.length).clamp(0.0, 1.0) * self.length
    }

    pub fn to(&self) -> f64 {
        self.from + self.edge.axis.length
    }
}

impl Chain {
    pub fn piece_at(&self, along: f64) -> &Piece {
        &self.pieces[self.pieces.partition_point(|own| own.to() < along).min(self.pieces.len() - 1)]
    }
}

/// A stretch of a member, whose section is constant or varies linearly.
struct Span {
    /// As a share of the member.
    to: f64,
    sections: [Section; 2],
    alignment: [f64; 2],
}

/// The point of a section that an alignment names, from its centroid.
fn aligned_point(section: &Section, alignment: [f64; 2]) -> Option<Vector> {
    let along = |i: usize| match alignment[i] {
        0.0 => Some(0.0),
        side => Some(section.bounds?[i][usize::from(side > 0.0)]),
    };
    Some(Vector::new(0.0, along(0)?, along(1)?))
}

/// The roll that brings z nearest to `top`.
fn roll_towards(start: Vector, end: Vector, top: Vector) -> f64 {
    let top = Axis::straight(start, end, 0.0).axes.inverse_transform_vector(&top);
    Some((-top.y).atan2(top.z)).filter(|roll| roll.abs() > 1e-12).unwrap_or(0.0)
}

fn rolled(axis: &Axis, roll: f64) -> Axis {
    let arc = through(axis).and_then(|point| Axis::arc(axis.origin, point, end_of(axis), roll));
    arc.unwrap_or_else(|| Axis::straight(axis.origin, end_of(axis), roll))
}

impl<'a> Reader<'a, '_> {
    pub fn read_members(&mut self) -> Result<(), Refusal> {
        self.each("StructuralCurveMemberVarying", "tapers", |reader, row| reader.variations.add(row, Ok(*row)))?;
        self.each("StructuralCurveMember", "members", |reader, row| {
            let chain = reader.member(row);
            reader.members.add(row, chain)
        })?;
        self.each("StructuralCurveMemberRib", "ribs", |reader, row| {
            let chain = reader.rib(row);
            reader.ribs.add(row, chain)
        })?;
        if !self.draft.model.members.is_empty() {
            self.draft.note(Kind::Assumed, "members do not deform in shear, of which SAF says nothing", "");
        }
        self.each("RelConnectsStructuralMember", "hinges", Self::hinge)
    }

    /// The member or the rib that a row names.
    pub fn chain(&self, row: &Row) -> Found<Chain> {
        let is_rib = row.word("Force action") == "onrib";
        match row.filled(&["Member", "Reference member", "Member rib"]) {
            column if is_rib || column == "Member rib" => self.ribs.get(row, row.filled(&["Member rib", column])),
            column => self.members.get(row, column).or_else(|fault| self.ribs.get(row, column).map_err(|_| fault)),
        }
        .cloned()
    }

    fn alignment(&self, row: &Row, column: &str) -> Found<[f64; 2]> {
        let [side, top] = ALIGNMENTS[row.option(column, &ALIGNMENTS.map(|own| own.0))?].1;
        Ok([side * self.left, top])
    }

    fn member(&mut self, row: &Row) -> Found<Chain> {
        let mut edges = self.path(row, false)?;
        for edge in &mut edges {
            edge.axis = rolled(&edge.axis, self.roll(row, &edge.axis)?);
        }
        let eccentricity = |end: &str| {
            let along = |axis: &str, old: &str| {
                row.or_zero(row.filled(&[&format!("Analysis {axis} Eccentricity of {end} Node"), old]), Unit::SIZE)
            };
            Ok(self.from_member * Vector::new(0.0, along("Y", "Eccentricity ey")?, along("Z", "Eccentricity ez")?))
        };
        let eccentricities = [eccentricity("Beg")?, eccentricity("End")?];
        self.add_chain(row, edges, eccentricities, self.alignment(row, "System line")?)
    }

    fn roll(&mut self, row: &Row, axis: &Axis) -> Found<f64> {
        let rotation = row.or_zero("LCS Rotation", Unit::ANGLE)?;
        let x = (end_of(axis) - axis.origin).normalize();
        let kind = row.option("LCS", &["Standard", "y by vector", "z by vector", "y by point", "z by point"])?;
        let given = match kind {
            0 => Vector::zeros(),
            1 | 2 => self.from_file * row.coordinates()?,
            _ => self.from_file * row.coordinates()? - axis.origin,
        };
        let Some(given) = (given - x * x.dot(&given)).try_normalize(PARALLEL * given.norm()) else {
            let text = "the LCS is missing or lies along the member, so the section stands upright before its rotation";
            self.note(Kind::Assumed, text, row);
            return Ok(rotation);
        };
        let y = if kind % 2 == 1 { given } else { given.cross(&x) };
        let top = Rotation::from_basis_unchecked(&[x, y, x.cross(&y)]) * self.from_member.inverse() * Vector::z();
        Ok(roll_towards(axis.origin, end_of(axis), top) + rotation)
    }

    fn rib(&mut self, row: &Row) -> Found<Chain> {
        let surface = self.surfaces.get(row, "2D member")?;
        let (normal, thickness) = (surface.axes * Vector::z(), surface.thickness);
        // Its z is the surface's, and the top of its section is wherever the file's section axes put it.
        let top = self.from_member.inverse() * Vector::z();
        let mut edges = self.path(row, false)?;
        for Edge { axis, .. } in &mut edges {
            let y = normal.cross(&(end_of(axis) - axis.origin).normalize());
            *axis = rolled(axis, roll_towards(axis.origin, end_of(axis), y * top.y + normal * top.z));
        }
        let side: f64 = [0.0, -1.0, 1.0][row.option("Alignment", &["Centre", "Bottom", "Top"])?];
        let mut offset = self.from_member * Vector::z() * row.or_zero("Eccentricity ez", Unit::SIZE)?;
        if side != 0.0 && top.z == 0.0 {
            return Err(Fault::Skipped("its section lies on its side, so its alignment is not clear"));
        }
        offset.z += 0.5 * side * thickness;
        let text = "a rib is a beam joined rigidly to its surface, and its forces are its own, with no effective width";
        self.note(Kind::Assumed, text, row);
        if ["partialshearconnection", "withoutcompositeaction"].contains(&row.word("Type of connection").as_str()) {
            self.note(Kind::Doubtful, "a rib with little shear connection is put in the surface's middle plane", row);
            return self.add_chain(row, edges, [Vector::zeros(); 2], [0.0; 2]);
        }
        self.add_chain(row, edges, [offset; 2], [0.0, -side])
    }

    fn spans(&self, row: &Row) -> Found<Vec<Span>> {
        if row.text("Arbitrary definition").is_empty() {
            let section = self.sections.get(row, "Cross section")?;
            return Ok(vec![Span { to: 1.0, sections: [section.clone(), section.clone()], alignment: [0.0; 2] }]);
        }
        let (row, mut spans, mut to) = (self.variations.get(row, "Arbitrary definition")?, Vec::new(), 0.0);
        for number in 1..100 {
            let [column, span] = ["Cross sections", "Span"].map(|own| format!("{own} {number}"));
            let text = row.text(&column);
            if !text.is_empty() {
                let names = text.split_once([',', ';']).filter(|_| self.sections.get(row, &column).is_err());
                let [first, last] = <[&str; 2]>::from(names.unwrap_or((text, text)))
                    .map(|name| self.sections.find(row, &column, name.trim()).cloned());
                to += row.parse(&span, row.text(&span))?.max(0.0);
                let alignment = self.alignment(row, &format!("Alignment {number}"))?;
                spans.push(Span { to, sections: [first?, last?], alignment });
            }
        }
        if (to - 1.0).abs() > 2e-3 {
            return Err(row.wrong(
                "Span 1",
                "starts spans that do not add up to 1",
                "give each as a share of the member",
            ));
        }
        spans.iter_mut().for_each(|span| span.to /= to);
        Ok(spans)
    }

    /// Where the centroid is at both ends of each span, from the line of the nodes.
    fn centroids(&mut self, row: &Row, spans: &[Span], system_line: [f64; 2]) -> Vec<[Vector; 2]> {
        let mut point = |section: &Section, alignment| {
            aligned_point(section, alignment).unwrap_or_else(|| {
                self.note(Kind::Doubtful, "the section has no outline to align, so its centroid is on the line", row);
                Vector::zeros()
            })
        };
        let mut last = (&spans[0].sections[0], -point(&spans[0].sections[0], system_line));
        let mut centroids = Vec::new();
        for span in spans {
            // The face that the span names runs on straight from the section before.
            let face = last.1 + point(last.0, span.alignment);
            let ends = [0, 1].map(|end| face - point(&span.sections[end], span.alignment));
            last = (&span.sections[1], ends[1]);
            centroids.push(ends);
        }
        centroids
    }

    /// Divides the edges where spans end, and arcs at their internal nodes. Each part has its start and its span.
    fn divide(&mut self, row: &Row, edges: Vec<Edge>, spans: &[Span]) -> Found<Vec<(Edge, f64, usize)>> {
        let (length, tolerance) = (length_of(&edges), self.draft.tolerance());
        let inner = self.listed_nodes(row, "Internal nodes")?;
        self.spend(row, inner.len() * edges.len())?;
        let lies_on = |axis: &Axis, point| {
            (axis.point_at(axis.nearest(point).clamp(0.0, axis.length)) - point).norm() <= tolerance
        };
        if inner.iter().any(|node| !edges.iter().any(|edge| lies_on(&edge.axis, node.position))) {
            self.note(Kind::Doubtful, "an internal node lies off its member, and is not joined to it", row);
        }
        let (mut parts, mut from) = (Vec::new(), 0.0);
        for Edge { nodes: [first, last], axis } in edges {
            let on_arc = inner.iter().filter(|node| !axis.is_straight() && lies_on(&axis, node.position));
            let mut cuts: Vec<(f64, String)> = on_arc.map(|own| (axis.nearest(own.position), own.id.clone())).collect();
            cuts.extend(spans.iter().map(|span| (span.to * length - from, String::new())));
            cuts.retain(|cut| cut.0 > tolerance && cut.0 < axis.length - tolerance);
            cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
            cuts.dedup_by(|a, b| a.0 - b.0 <= tolerance);
            self.spend(row, cuts.len() * OBJECT)?;
            let mut start = (0.0, self.node_or_new(first, axis.origin));
            for (to, node) in cuts.into_iter().chain([(axis.length, last)]) {
                let node = self.node_or_new(node, axis.point_at(to));
                let middle = (from + 0.5 * (start.0 + to)) / length;
                let span = spans.partition_point(|span| span.to < middle).min(spans.len() - 1);
                parts.push((
                    Edge { nodes: [start.1, node.clone()], axis: axis.part(start.0, to) },
                    from + start.0,
                    span,
                ));
                start = (to, node);
            }
            from += axis.length;
        }
        Ok(parts)
    }

    fn node_or_new(&mut self, id: String, position: Vector) -> String {
        if id.is_empty() { self.draft.node("", position) } else { id }
    }

    fn add_chain(
        &mut self,
        row: &Row,
        edges: Vec<Edge>,
        eccentricities: [Vector; 2],
        system_line: [f64; 2],
    ) -> Found<Chain> {
        let (length, spans) = (length_of(&edges), self.spans(row)?);
        let has_spans = edges.len() > 1 || !row.text("Internal nodes").is_empty();
        let centroids = self.centroids(row, &spans, system_line);
        let mut behaviour = row.option("Behaviour in analysis", &BEHAVIOURS)?;
        let (parts, mut pieces) = (self.divide(row, edges, &spans)?, Vec::new());
        let is_bar = matches!(&parts[..], [only] if only.0.axis.is_straight()) && !row.has_column("2D member");
        if behaviour > 0 && !is_bar {
            self.note(Kind::Doubtful, "an arc, a rib or a member in pieces cannot be a bar, and is a beam", row);
            behaviour = 0;
        }
        for (number, (edge, from, span)) in parts.iter().enumerate() {
            let (axis, [first, last]) = (&edge.axis, &spans[*span].sections);
            let start = span.checked_sub(1).map_or(0.0, |before| spans[before].to);
            let is_whole = ((spans[*span].to - start) * length - axis.length).abs() <= 2.0 * self.draft.tolerance();
            if first.id != last.id && !is_whole {
                let help = "give each segment a member of its own";
                return Err(row.wrong("Arbitrary definition", "tapers across a corner or a node of an arc", help));
            }
            let offset = |x: f64| {
                let share = (from + x) / length;
                let [near, far] = centroids[*span];
                let centroid = near.lerp(&far, ((share - start) / (spans[*span].to - start)).clamp(0.0, 1.0));
                axis.axes_at(x) * (eccentricities[0].lerp(&eccentricities[1], share) + centroid)
            };
            let [near, middle, far] = [0.0, 0.5, 1.0].map(|share| offset(share * axis.length));
            let (ends, through) = ([axis.origin + near, end_of(axis) + far], through(axis).map(|own| own + middle));
            let arc = through.and_then(|point| Axis::arc(ends[0], point, ends[1], 0.0));
            let name = if parts.len() == 1 { row.name().to_owned() } else { format!("{}.{}", row.name(), number + 1) };
            let arm = |offset: Vector| if offset.norm() > 1e-12 { list(offset) } else { Vec::new() };
            let mut member = v1::Member {
                id: self.draft.id("members", &name),
                nodes: edge.nodes.to_vec(),
                section: first.id.clone(),
                section_end: if first.id == last.id { String::new() } else { last.id.clone() },
                material: first.material.clone(),
                r#type: if behaviour > 0 { "truss".to_owned() } else { String::new() },
                roll: roll_towards(ends[0], ends[1], axis.axes_at(0.5 * axis.length) * Vector::z()),
                offset_start: arm(near),
                offset_end: arm(far),
                through: through.map(list).unwrap_or_default(),
                ..Default::default()
            };
            if behaviour > 1 {
                set(&mut member.parameters, ["tension_only", "compression_only"][behaviour - 2], true);
            }
            if first.material != last.material {
                self.note(Kind::Doubtful, "a taper joins two materials, and has the first all along", row);
            }
            self.draft.keep_source("members", &member.id, row.text("Id"));
            let length = arc.map_or((ends[1] - ends[0]).norm(), |own| own.length);
            let place = self.draft.model.members.len();
            pieces.push(Piece { member: place, edge: edge.clone(), from: *from, length, bounds: first.bounds });
            self.draft.model.members.push(member);
        }
        if pieces.len() > 1 {
            self.note(Kind::Repaired, "a member of several segments or spans is divided into them", row);
        }
        Ok(Chain { pieces, length, has_spans })
    }

    fn hinge(&mut self, row: &Row) -> Found<()> {
        let (chain, position) = (self.chain(row)?, row.choice("Position", &["Begin", "End", "Both"])?);
        let joint = Restraints::read(row, Unit::SPRINGS)?.turned(&self.from_member);
        let joint = joint.filter(|own| own.0.iter().all(|own| own.sense == 0.0));
        let joint = joint.ok_or(Fault::Skipped("it acts one way only"))?;
        for end in [0, 1].into_iter().filter(|end| position == *end || position == 2) {
            let member = &mut self.draft.model.members[chain.pieces[end * (chain.pieces.len() - 1)].member];
            if member.r#type == "truss" {
                return match joint.0[0].stiffness.is_infinite() {
                    true => Ok(()),
                    false => Err(Fault::Skipped("a bar cannot be released along its axis")),
                };
            }
            let (released, springs) = match end {
                0 => (&mut member.release_start, &mut member.springs_start),
                _ => (&mut member.release_end, &mut member.springs_end),
            };
            let found = (joint.freedoms(|own| own.stiffness == 0.0), joint.springs());
            if (!released.is_empty() || springs.is_some()) && (&*released, &*springs) != (&found.0, &found.1) {
                return Err(row.wrong("Member", "has another hinge at that end", "keep one of them"));
            }
            (*released, *springs) = found;
        }
        Ok(())
    }
}
