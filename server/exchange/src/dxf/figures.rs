//! Entities as lines, arcs, faces and points in the world's axes, with their blocks exploded.

use super::records::{Drawing, Record};
use crate::{Kind, Log, Refusal};
use dovela_model::{Vector, limits};
use nalgebra::{Matrix3, Rotation3};
use std::f64::consts::PI;

const DEEPEST_BLOCK: usize = 16;
/// Bits of a polyline's flags.
const CLOSED: u32 = 1;
const SPATIAL: u32 = 8;
const MESH: u32 = 16;
const POLYFACE: u32 = 64;
/// Of a vertex's: it only frames a spline.
const CONTROL: u32 = 16;

pub enum Shape {
    /// Its ends, and for an arc a point between.
    Line([Vector; 2], Option<Vector>),
    Face(Vec<Vector>),
    Point(Vector),
}

pub struct Figure<'a> {
    pub shape: Shape,
    pub layer: String,
    pub record: &'a Record<'a>,
}

/// From a block's axes, or an entity's own, to the world's.
#[derive(Clone, Copy)]
struct Placement(Matrix3<f64>, Vector);

pub struct Exploder<'a, 'b> {
    drawing: &'a Drawing<'a>,
    log: &'b mut Log,
    figures: Vec<Figure<'a>>,
    /// Entities and copies of blocks that have been met.
    count: usize,
}

impl Placement {
    fn at(&self, point: Vector) -> Vector {
        self.0 * point + self.1
    }

    /// A flat entity is drawn in the axes of its extrusion, by the "arbitrary axis" rule.
    fn of(&self, record: &Record) -> Result<Self, Refusal> {
        let z = Vector::new(record.number(210, 0.0)?, record.number(220, 0.0)?, record.number(230, 1.0)?);
        let z = z.try_normalize(0.0).unwrap_or_else(Vector::z);
        let x = if z.xy().amax() < 1.0 / 64.0 { Vector::y() } else { Vector::z() }.cross(&z).normalize();
        Ok(Self(self.0 * Matrix3::from_columns(&[x, z.cross(&x), z]), self.1))
    }
}

/// `scale` is the drawing's unit, in metres.
pub fn figures<'a>(drawing: &'a Drawing<'a>, scale: f64, log: &mut Log) -> Result<Vec<Figure<'a>>, Refusal> {
    let mut exploder = Exploder { drawing, log, figures: Vec::new(), count: 0 };
    exploder.all(&drawing.entities, Placement(Matrix3::identity() * scale, Vector::zeros()), "0", 0)?;
    Ok(exploder.figures)
}

impl<'a> Exploder<'a, '_> {
    fn spend(&mut self, count: usize) -> Result<(), Refusal> {
        self.count = self.count.saturating_add(count);
        let refusal = || {
            Refusal::new(
                format!("the drawing has over {} entities, with those of its blocks", limits::NODES),
                "export only the structure",
            )
        };
        if self.count > limits::NODES { Err(refusal()) } else { Ok(()) }
    }

    /// What lies on layer 0 of a block takes the layer of its insertion.
    fn all(
        &mut self,
        records: &'a [Record<'a>],
        world: Placement,
        inherited: &str,
        depth: usize,
    ) -> Result<(), Refusal> {
        for group in records.chunk_by(|_, next| ["VERTEX", "ATTRIB", "SEQEND"].contains(&next.kind.as_str())) {
            let (record, own) = (&group[0], group[0].name(8));
            let (layer, flat) =
                (if own.is_empty() || own == "0" { inherited.to_owned() } else { own }, world.of(record)?);
            self.spend(group.len() + record.groups.len() / 64)?;
            let shapes = match record.kind.as_str() {
                _ if record.number(67, 0.0)? != 0.0 => {
                    self.log.pass_over("what is drawn in paper space", "");
                    continue;
                }
                "LINE" => vec![Shape::Line([world.at(record.point(10)?), world.at(record.point(11)?)], None)],
                "POINT" => vec![Shape::Point(world.at(record.point(10)?))],
                "3DFACE" => {
                    let corners = (10..14).filter(|&code| code < 13 || record.has(code));
                    vec![Shape::Face(corners.map(|code| Ok(world.at(record.point(code)?))).collect::<Result<_, _>>()?)]
                }
                "ARC" => arc(record, flat)?,
                "LWPOLYLINE" => segments(&light_vertices(record)?, record.flags()?, flat),
                "POLYLINE" => polyline(group, world)?,
                "INSERT" => {
                    self.insert(record, flat, &layer, depth)?;
                    continue;
                }
                kind @ ("TEXT" | "MTEXT" | "ATTDEF" | "ATTRIB" | "DIMENSION" | "LEADER" | "MULTILEADER" | "HATCH") => {
                    self.log.pass_over(format!("{kind} entities, on these layers"), &layer);
                    continue;
                }
                kind => {
                    let kind: String = kind.chars().take(40).collect();
                    self.log.add(Kind::Skipped, format!("{kind} entities, on these layers"), &layer);
                    continue;
                }
            };
            self.figures.extend(shapes.into_iter().map(|shape| Figure { shape, layer: layer.clone(), record }));
        }
        Ok(())
    }

    fn insert(&mut self, record: &Record, flat: Placement, layer: &str, depth: usize) -> Result<(), Refusal> {
        let name = record.name(2);
        let Some((block, records)) = self
            .drawing
            .blocks
            .get(&name.to_lowercase())
            .and_then(|own| own.split_first())
            .filter(|own| !own.1.is_empty())
        else {
            self.log.add(Kind::Skipped, "blocks that are empty, absent or in another file", &name);
            return Ok(());
        };
        if depth >= DEEPEST_BLOCK {
            return Err(Refusal::new(
                format!("the block `{name}` lies within itself, or within {DEEPEST_BLOCK} others"),
                "explode it",
            ));
        }
        let turn =
            flat.0 * Rotation3::from_axis_angle(&Vector::z_axis(), record.number(50, 0.0)?.to_radians()).matrix();
        let linear = turn
            * Matrix3::from_diagonal(&Vector::new(
                record.number(41, 1.0)?,
                record.number(42, 1.0)?,
                record.number(43, 1.0)?,
            ));
        let origin = flat.at(record.point(10)?) - linear * block.point(10).unwrap_or_default();
        let [columns, rows] = [record.number(70, 1.0)?, record.number(71, 1.0)?].map(|count| (count as usize).max(1));
        self.spend(columns.saturating_mul(rows))?;
        for i in 0..columns * rows {
            let step = Vector::new(
                (i % columns) as f64 * record.number(44, 0.0)?,
                (i / columns) as f64 * record.number(45, 0.0)?,
                0.0,
            );
            self.all(records, Placement(linear, origin + turn * step), layer, depth + 1)?;
        }
        Ok(())
    }
}

fn arc(record: &Record, flat: Placement) -> Result<Vec<Shape>, Refusal> {
    let (centre, radius, start) = (record.point(10)?, record.number(40, 0.0)?, record.number(50, 0.0)?.to_radians());
    let sweep = 2.0 * PI - (start - record.number(51, 360.0)?.to_radians()).rem_euclid(2.0 * PI);
    // No piece turns through much more than a half circle.
    let count = (sweep / (1.001 * PI)).ceil();
    let at = |share: f64| {
        let (sin, cos) = (start + sweep * share / count).sin_cos();
        flat.at(centre + radius * Vector::new(cos, sin, 0.0))
    };
    Ok((0..count as u32).map(f64::from).map(|i| Shape::Line([at(i), at(i + 1.0)], Some(at(i + 0.5)))).collect())
}

/// Each with its bulge.
fn light_vertices(record: &Record) -> Result<Vec<(Vector, f64)>, Refusal> {
    let (mut vertices, level) = (Vec::<(Vector, f64)>::new(), record.number(38, 0.0)?);
    for &(code, text) in &record.groups {
        match (code, vertices.last_mut()) {
            (10, _) => vertices.push((Vector::new(record.parse(text)?, 0.0, level), 0.0)),
            (20, Some(last)) => last.0.y = record.parse(text)?,
            (42, Some(last)) => last.1 = record.parse(text)?,
            _ => {}
        }
    }
    Ok(vertices)
}

/// A bulge is the rise of an arc over half its chord, and is positive if it turns anticlockwise.
fn segments(vertices: &[(Vector, f64)], flags: u32, placement: Placement) -> Vec<Shape> {
    let ends = vertices.iter().skip(1).chain(vertices.first().filter(|_| flags & CLOSED != 0));
    let segment = |(&(start, bulge), &(end, _)): (&(Vector, f64), &(Vector, f64))| {
        let middle =
            (bulge.abs() > 1e-6).then(|| placement.at(0.5 * (start + end + bulge * (end - start).cross(&Vector::z()))));
        Shape::Line([start, end].map(|point| placement.at(point)), middle)
    };
    vertices.iter().zip(ends).map(segment).collect()
}

fn polyline(group: &[Record], world: Placement) -> Result<Vec<Shape>, Refusal> {
    let (head, flags) = (&group[0], group[0].flags()?);
    let (mut vertices, mut faces) = (Vec::new(), Vec::<Vec<usize>>::new());
    for vertex in group.iter().filter(|own| own.kind == "VERTEX") {
        if flags & POLYFACE != 0 && vertex.has(71) {
            let indices = (71..75).map(|code| vertex.number(code, 0.0)).collect::<Result<Vec<_>, _>>()?;
            faces.push(indices.into_iter().filter_map(|own| (own.abs() as usize).checked_sub(1)).collect());
        } else if vertex.flags()? & CONTROL == 0 {
            vertices.push((vertex.point(10)?, if flags & SPATIAL == 0 { vertex.number(42, 0.0)? } else { 0.0 }));
        }
    }
    if flags & MESH != 0 {
        let across = (head.number(72, 0.0)? as usize).clamp(1, vertices.len().max(1));
        let (along, closes) = (vertices.len() / across, |bit: u32| usize::from(flags & bit != 0));
        let cells = (1..along + closes(CLOSED))
            .flat_map(|i| (1..across + closes(32)).map(move |j| [[i - 1, j - 1], [i, j - 1], [i, j], [i - 1, j]]));
        faces.extend(cells.map(|corners| corners.map(|[i, j]| i % along * across + j % across).to_vec()));
    }
    if flags & (MESH | POLYFACE) != 0 {
        let face = |indices: Vec<usize>| {
            indices.into_iter().map(|i| Some(world.at(vertices.get(i)?.0))).collect::<Option<_>>().map(Shape::Face)
        };
        let unknown = || Refusal {
            line: Some(head.line),
            ..Refusal::new("a face of this mesh names a vertex that it lacks", "draw it again")
        };
        return faces.into_iter().map(face).collect::<Option<_>>().ok_or_else(unknown);
    } else if flags & SPATIAL != 0 {
        return Ok(segments(&vertices, flags, world));
    }
    let level = head.number(30, 0.0)?;
    vertices.iter_mut().filter(|_| level != 0.0).for_each(|own| own.0.z = level);
    Ok(segments(&vertices, flags, world.of(head)?))
}
