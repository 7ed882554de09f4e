//! Placements, points, edges and loops, in metres and in global axes.

use super::Attempt;
use crate::ifc::restraint::axes_along;
use crate::ifc::shape::Edge;
use crate::ifc::step::Entity;
use dovela_model::{Rotation, Vector, limits};
use std::f64::consts::TAU;

pub type Frame = nalgebra::IsometryMatrix3<f64>;

pub const INCOMPLETE: &str = "whose geometry is incomplete";
const CURVED: &str = "with a curve that is no line or circular arc";
/// In metres. No map's coordinates are as large.
const FARTHEST: f64 = 1e9;

#[derive(Clone, Copy)]
pub struct Geometry {
    /// The file's unit of length.
    pub metre: f64,
}

pub fn placed(frame: &Frame, point: Vector) -> Vector {
    frame.translation.vector + frame.rotation * point
}

fn vector(numbers: &[f64]) -> Vector {
    Vector::from_fn(|i, _| numbers.get(i).copied().unwrap_or(0.0))
}

pub fn direction(entity: Entity) -> Option<Vector> {
    vector(&entity.numbers(0)).try_normalize(0.0)
}

fn axes(z: Option<Vector>, x: Option<Vector>) -> Attempt<Rotation> {
    let z = z.unwrap_or_else(Vector::z);
    let usual = || axes_along(z, Vector::x()).or_else(|| axes_along(z, Vector::y()));
    let turned = x.map_or_else(usual, |x| axes_along(z, x)).ok_or("whose placement has parallel axes")?;
    let x = turned * Vector::z();
    Ok(Rotation::from_basis_unchecked(&[x, z.cross(&x), z]))
}

impl Geometry {
    /// A point or a vertex, in its own frame.
    pub fn point(self, entity: Entity) -> Attempt<Vector> {
        let entity = if entity.kind() == "VERTEXPOINT" { entity.entity(0).ok_or(INCOMPLETE)? } else { entity };
        let numbers = if entity.kind() == "CARTESIANPOINT" { entity.numbers(0) } else { Vec::new() };
        let point = vector(&numbers) * self.metre;
        if point.amax() > FARTHEST {
            entity.fault::<()>("is a point absurdly far away");
        }
        (numbers.len() > 1 && point.amax() <= FARTHEST).then_some(point).ok_or(INCOMPLETE)
    }

    fn point_of(self, entity: Entity, index: usize) -> Attempt<Vector> {
        self.point(entity.entity(index).ok_or(INCOMPLETE)?)
    }

    pub fn placement(self, entity: Entity, depth: usize) -> Attempt<Frame> {
        entity.within(depth).ok_or(INCOMPLETE)?;
        let along = |index| entity.entity(index).and_then(direction);
        let frame = |origin: Vector, axes| Ok(Frame::from_parts(origin.into(), axes));
        match entity.kind() {
            "LOCALPLACEMENT" => {
                let parent = entity.entity(0).map_or(Ok(Frame::identity()), |own| self.placement(own, depth + 1))?;
                Ok(parent * self.placement(entity.entity(1).ok_or(INCOMPLETE)?, depth + 1)?)
            }
            "AXIS2PLACEMENT3D" => frame(self.point_of(entity, 0)?, axes(along(1), along(2))?),
            "AXIS2PLACEMENT2D" => frame(self.point_of(entity, 0)?, axes(None, along(1))?),
            "CARTESIANTRANSFORMATIONOPERATOR3D" | "CARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM" => {
                let axes = axes(along(4), along(0))?;
                let is_scaled = [3, 5, 6].iter().any(|i| entity.number(*i).is_some_and(|own| (own - 1.0).abs() > 1e-6));
                if is_scaled || along(1).is_some_and(|y| y.dot(&(axes * Vector::y())) < 0.0) {
                    return Err("that are scaled or mirrored copies");
                }
                frame(self.point_of(entity, 2)?, axes)
            }
            _ => Err("that are placed on a grid or an alignment"),
        }
    }

    /// The placement in an optional attribute.
    pub fn position(self, entity: Entity, index: usize) -> Attempt<Frame> {
        entity.entity(index).map_or(Ok(Frame::identity()), |own| self.placement(own, 0))
    }

    /// The items of a product's representations that are wanted, with their frames.
    pub fn items<'a>(
        self,
        product: Entity<'a>,
        frame: Frame,
        is_wanted: impl Fn(Entity) -> bool,
    ) -> Attempt<Vec<(Entity<'a>, Frame)>> {
        let mut found = Vec::new();
        for own in
            product.entity(6).map(|own| own.entities(2)).unwrap_or_default().into_iter().filter(|own| is_wanted(*own))
        {
            self.gather(own, frame, 0, &mut found)?;
        }
        Ok(found)
    }

    /// Those of these kinds, in any representation.
    pub fn topology<'a>(self, product: Entity<'a>, frame: Frame, kinds: &[&str]) -> Attempt<Vec<(Entity<'a>, Frame)>> {
        let mut items = self.items(product, frame, |own| own.text(1) != "Body")?;
        items.retain(|own| kinds.contains(&own.0.kind()));
        Ok(items)
    }

    fn gather<'a>(
        self,
        shape: Entity<'a>,
        frame: Frame,
        depth: usize,
        found: &mut Vec<(Entity<'a>, Frame)>,
    ) -> Attempt<()> {
        shape.within(depth).ok_or(INCOMPLETE)?;
        for item in shape.entities(3) {
            if item.kind() == "MAPPEDITEM" {
                let source = item.entity(0).ok_or(INCOMPLETE)?;
                let frame = frame * self.position(item, 1)? * self.position(source, 0)?;
                self.gather(source.entity(1).ok_or(INCOMPLETE)?, frame, depth + 1, found)?;
            } else {
                found.push((item, frame));
            }
        }
        Ok(())
    }

    /// A product's vertex, if it has one.
    pub fn vertex(self, product: Entity, frame: Frame) -> Attempt<Option<Vector>> {
        match self.topology(product, frame, &["VERTEXPOINT", "CARTESIANPOINT"])?[..] {
            [] => Ok(None),
            [(item, frame)] => Ok(Some(placed(&frame, self.point(item)?))),
            _ => Err("with several vertices"),
        }
    }

    /// A product's edge, if it has one.
    pub fn only_edge(self, product: Entity, frame: Frame) -> Attempt<Option<Edge>> {
        let edge = match self.topology(product, frame, &["EDGE", "EDGECURVE", "ORIENTEDEDGE"])?[..] {
            [] => return Ok(None),
            [(item, frame)] => self.edge(item, &frame, 0)?,
            _ => return Err("with several edges"),
        };
        if edge.chord().norm() > 1e-9 { Ok(Some(edge)) } else { Err("whose ends are one point") }
    }

    fn edge(self, entity: Entity, frame: &Frame, depth: usize) -> Attempt<Edge> {
        entity.within(depth).ok_or(INCOMPLETE)?;
        if entity.kind() == "ORIENTEDEDGE" {
            let edge = self.edge(entity.entity(2).ok_or(INCOMPLETE)?, frame, depth + 1)?;
            return Ok(if entity.word(3) == "F" { edge.reversed() } else { edge });
        }
        let (start, end) = (self.point_of(entity, 0)?, self.point_of(entity, 1)?);
        let (mut curve, mut is_forward) =
            (entity.entity(2).filter(|_| entity.kind() == "EDGECURVE"), entity.word(3) != "F");
        if let Some(trimmed) = curve.filter(|own| own.kind() == "TRIMMEDCURVE") {
            (curve, is_forward) = (trimmed.entity(0), is_forward == (trimmed.word(3) != "F"));
        }
        let through = match curve.map(|own| (own, own.kind())) {
            None | Some((_, "LINE")) => None,
            Some((own, "POLYLINE")) if own.list(0).len() == 2 => None,
            Some((own, "CIRCLE")) => {
                let circle = self.position(own, 0)?;
                let [first, last] = [start, end].map(|own| placed(&circle.inverse(), own));
                let sense = if is_forward { 1.0 } else { -1.0 };
                let sweep = (sense * (last.y.atan2(last.x) - first.y.atan2(first.x))).rem_euclid(TAU);
                let sweep = if (end - start).norm() < 1e-9 { TAU } else { sweep };
                Some(placed(&circle, Rotation::new(Vector::z() * sense * sweep / 2.0) * first))
            }
            _ => return Err(CURVED),
        };
        Ok(Edge {
            start: placed(frame, start),
            through: through.map(|own| placed(frame, own)),
            end: placed(frame, end),
        })
    }

    /// The edges of a bound of a face, in order.
    pub fn bound(self, bound: Entity, frame: &Frame) -> Attempt<Vec<Edge>> {
        let ring = bound.entity(0).ok_or(INCOMPLETE)?;
        let parts = ring.entities(0);
        if parts.len() > limits::CORNERS {
            return Err("with too many corners");
        }
        let mut edges: Vec<Edge> = if ring.kind() == "POLYLOOP" {
            let points: Vec<Vector> =
                parts.iter().map(|own| Ok(placed(frame, self.point(*own)?))).collect::<Attempt<_>>()?;
            (0..points.len()).map(|i| Edge::line(points[i], points[(i + 1) % points.len()])).collect()
        } else {
            parts.iter().map(|own| self.edge(*own, frame, 0)).collect::<Attempt<_>>()?
        };
        edges.retain(|own| own.through.is_some() || own.chord().norm() > 1e-9);
        let is_closed = (0..edges.len()).all(|i| (edges[i].end - edges[(i + 1) % edges.len()].start).norm() < 1e-4);
        if is_closed && !edges.is_empty() { Ok(edges) } else { Err("whose edges form no loop") }
    }

    /// The corners of a curve that is straight between them.
    pub fn corners(self, curve: Entity) -> Attempt<Vec<Vector>> {
        let mut points = match curve.kind() {
            "POLYLINE" => curve.entities(0).into_iter().map(|own| self.point(own)).collect::<Attempt<Vec<_>>>()?,
            // With segments it may have arcs, which look like any other list of indices.
            "INDEXEDPOLYCURVE" if curve.list(1).is_empty() => {
                curve.entity(0).ok_or(INCOMPLETE)?.rows(0).iter().map(|own| vector(own) * self.metre).collect()
            }
            _ => return Err(CURVED),
        };
        points.dedup();
        if points.len() > 2 && points.first() == points.last() {
            points.pop();
        }
        Ok(points)
    }
}
