//! Flat closed outlines.

use crate::{Fault, Point, curve, shown};
use dovela_model::{Axis, Rotation, Vector, surface_axes};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

/// A plane that leans less than this from the vertical counts as a wall.
const UPRIGHT: f64 = 1e-3;

/// Its z is the normal.
#[derive(Clone, Debug)]
pub struct Plane {
    pub origin: Vector,
    pub axes: Rotation,
}

/// An outline in the coordinates of a plane.
#[derive(Clone, Debug)]
pub struct Polygon(pub Vec<Point>);

impl Plane {
    /// That of an outline, with x along its longest straight edge. The normal points up; on a wall, it points to the
    /// side from which the outline runs anticlockwise.
    pub fn of(edges: &[Axis]) -> Self {
        let (origin, points) = (edges[0].origin, edges.iter().flat_map(curve::samples));
        let longest = |lines: &mut dyn Iterator<Item = Vector>| {
            lines
                .reduce(|most, next| if next.norm() > most.norm() * (1.0 + 1e-9) { next } else { most })
                .unwrap_or_default()
        };
        let reach = longest(&mut points.clone().map(|point| point - origin));
        let widest = longest(&mut points.clone().map(|point| reach.cross(&(point - origin))));
        let area: Vector = points.clone().zip(points.skip(1)).map(|(a, b)| (a - origin).cross(&(b - origin))).sum();
        // The parts of a crossed outline cancel, and it still needs a plane in which to be found out.
        let normal = if area.norm() > 1e-3 * widest.norm() { area } else { widest };
        let straight = edges.iter().filter(|edge| edge.is_straight());
        let x = longest(&mut straight.map(|edge| edge.point_at(edge.length) - edge.origin));
        Self { origin, axes: surface_axes(if normal.z < -UPRIGHT * normal.norm() { -normal } else { normal }, x) }
    }

    pub fn normal(&self) -> Vector {
        self.axes * Vector::z()
    }

    /// Its z is the height above the plane.
    pub fn local(&self, point: Vector) -> Vector {
        self.axes.inverse_transform_vector(&(point - self.origin))
    }

    pub fn point(&self, place: Point) -> Vector {
        self.origin + self.axes * place.push(0.0)
    }

    /// Refuses an outline that leaves the plane, encloses nothing, or crosses or touches itself.
    pub fn polygon(&self, edges: &[Axis], key: &str, tolerance: f64) -> Result<Polygon, Fault> {
        let mut points = Vec::new();
        for edge in edges {
            points.extend(curve::samples(edge));
            points.pop();
        }
        let height = |point: &&Vector| self.local(**point).z.abs();
        if let Some(point) =
            points.iter().max_by(|a, b| height(a).total_cmp(&height(b))).filter(|own| height(own) > tolerance)
        {
            let message = format!("this is not flat: {} lies {:.4} m off the plane", shown(*point), height(&point));
            return Err(Fault::new(key, message, "correct the coordinates, or split it into flat surfaces"));
        }
        let polygon = Polygon(points.iter().map(|&point| self.local(point).xy()).collect());
        if let Some(place) = polygon.self_contact(1e-3 * tolerance) {
            let message = format!("this outline crosses or touches itself near {}", shown(self.point(place)));
            return Err(Fault::new(key, message, "list its corners once each, in order round it"));
        }
        if polygon.area() <= tolerance * polygon.perimeter() {
            return Err(Fault::new(key, "this outline encloses no area", "give corners that are not in line"));
        }
        Ok(polygon)
    }
}

impl Polygon {
    pub fn sides(&self) -> impl Iterator<Item = [Point; 2]> + Clone {
        (0..self.0.len()).map(|i| [self.0[i], self.0[(i + 1) % self.0.len()]])
    }

    /// Positive if it runs anticlockwise.
    pub(crate) fn signed_area(&self) -> f64 {
        self.sides().map(|[a, b]| 0.5 * a.perp(&b)).sum()
    }

    pub fn area(&self) -> f64 {
        self.signed_area().abs()
    }

    pub(crate) fn perimeter(&self) -> f64 {
        self.sides().map(|[a, b]| (b - a).norm()).sum()
    }

    pub fn contains(&self, place: Point) -> bool {
        let crosses =
            |[a, b]: &[Point; 2]| (a.y > place.y) != (b.y > place.y) && (b - a).perp(&(place - a)) * (b.y - a.y) > 0.0;
        self.sides().filter(crosses).count() % 2 == 1
    }

    fn self_contact(&self, tolerance: f64) -> Option<Point> {
        let (count, mut sides): (_, Vec<_>) = (self.0.len(), self.sides().enumerate().collect());
        let left = |[a, b]: &[Point; 2]| a.x.min(b.x);
        sides.sort_by(|a, b| left(&a.1).total_cmp(&left(&b.1)));
        sides.iter().enumerate().find_map(|(place, &(i, [a, b]))| {
            let later = sides[place + 1..].iter().take_while(|(_, other)| left(other) <= a.x.max(b.x) + tolerance);
            later.filter(|(j, _)| ![1, count - 1].contains(&i.abs_diff(*j))).find_map(|&(_, [c, d])| {
                let ends = [(a, [c, d]), (b, [c, d]), (c, [a, b]), (d, [a, b])];
                let touching = ends.into_iter().find(|&(end, side)| distance(end, side) <= tolerance);
                touching.map(|(end, _)| end).or_else(|| crossing([a, b], [c, d]))
            })
        })
    }

    /// The area that is left without some others.
    pub(crate) fn area_without(&self, others: &[Self]) -> f64 {
        let path = |polygon: &Self| {
            let mut path: Vec<[f64; 2]> = polygon.0.iter().map(|&point| point.into()).collect();
            if polygon.signed_area() < 0.0 {
                path.reverse();
            }
            path
        };
        let holes: Vec<Vec<[f64; 2]>> = others.iter().map(path).collect();
        let shapes = path(self).overlay(&holes, OverlayRule::Difference, FillRule::NonZero);
        let area = |ring: &Vec<[f64; 2]>| Self(ring.iter().map(|&point| point.into()).collect()).signed_area();
        shapes.iter().flatten().map(area).sum::<f64>().abs()
    }
}

pub(crate) fn distance(place: Point, [from, to]: [Point; 2]) -> f64 {
    let share = ((place - from).dot(&(to - from)) / (to - from).norm_squared()).clamp(0.0, 1.0);
    (from.lerp(&to, share) - place).norm()
}

/// Where two segments pass through each other.
pub(crate) fn crossing([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<Point> {
    let [of_a, of_b] = [a, b].map(|end| (d - c).perp(&(end - c)));
    let [of_c, of_d] = [c, d].map(|end| (b - a).perp(&(end - a)));
    // Segments in line with each other give only rounding.
    let noise = (1e-10 * (b - a).norm() * (d - c).norm()).powi(2);
    (of_a * of_b < -noise && of_c * of_d < -noise).then(|| a.lerp(&b, of_a / (of_a - of_b)))
}
