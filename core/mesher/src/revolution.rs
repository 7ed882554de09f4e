//! Discs, cylinders, cones and spheres. A place on one is the distance round its widest ring, and that along its meridian.

use crate::Point;
use dovela_model::{Axis, Rotation, Vector};
use std::f64::consts::TAU;

#[derive(Clone, Debug)]
pub struct Revolution {
    pub origin: Vector,
    /// Angles run from its x, about its z.
    pub axes: Rotation,
    pub angles: [f64; 2],
    pub meridian: Meridian,
}

#[derive(Clone, Copy, Debug)]
pub enum Meridian {
    /// From the first radius at the origin to the second at `height`.
    Straight {
        radii: [f64; 2],
        height: f64,
    },
    Circular {
        radius: f64,
        latitudes: [f64; 2],
    },
}

impl Revolution {
    pub(crate) fn is_closed(&self) -> bool {
        self.angles[1] - self.angles[0] > TAU - 1e-9
    }

    pub(crate) fn is_flat(&self) -> bool {
        matches!(self.meridian, Meridian::Straight { height: 0.0, .. })
    }

    pub(crate) fn widest(&self) -> f64 {
        match self.meridian {
            Meridian::Straight { radii, .. } => radii[0].max(radii[1]),
            Meridian::Circular { radius, latitudes } => radius * 0.0_f64.clamp(latitudes[0], latitudes[1]).cos(),
        }
    }

    /// The far corner of its places.
    pub(crate) fn extent(&self) -> Point {
        let along = match self.meridian {
            Meridian::Straight { radii, height } => height.hypot(radii[1] - radii[0]),
            Meridian::Circular { radius, latitudes } => radius * (latitudes[1] - latitudes[0]),
        };
        Point::new(self.widest() * (self.angles[1] - self.angles[0]), along)
    }

    /// The radius and the level at a distance along the meridian, and their slopes.
    pub(crate) fn profile(&self, along: f64) -> (Point, Point) {
        match self.meridian {
            Meridian::Straight { radii, height } => {
                let slope = Point::new(radii[1] - radii[0], height).normalize();
                (Point::new(radii[0], 0.0) + slope * along, slope)
            }
            Meridian::Circular { radius, latitudes } => {
                let (sin, cos) = (latitudes[0] + along / radius).sin_cos();
                (radius * Point::new(cos, sin), Point::new(-sin, cos))
            }
        }
    }

    pub(crate) fn is_pole(&self, along: f64) -> bool {
        self.profile(along).0.x <= 1e-9 * self.widest()
    }

    /// Its columns point outwards, round the axis, and along it.
    pub(crate) fn frame(&self, round: f64) -> Rotation {
        self.axes * Rotation::new(Vector::z() * (self.angles[0] + round / self.widest()))
    }

    pub(crate) fn point(&self, place: Point) -> Vector {
        let at = self.profile(place.y).0;
        self.origin + self.frame(place.x) * Vector::new(at.x, 0.0, at.y)
    }

    pub(crate) fn normal(&self, place: Point) -> Vector {
        let slope = self.profile(place.y).1;
        self.frame(place.x) * Vector::new(slope.y, 0.0, -slope.x)
    }

    /// The nearest place, and the height above it.
    pub(crate) fn locate(&self, point: Vector) -> (Point, f64) {
        let local = self.axes.inverse_transform_vector(&(point - self.origin));
        let (at, gap) = (Point::new(local.xy().norm(), local.z), 0.5 * (TAU - self.angles[1] + self.angles[0]));
        let angle = (local.y.atan2(local.x) - self.angles[0] + gap).rem_euclid(TAU) - gap;
        let (along, height) = match self.meridian {
            Meridian::Straight { .. } => {
                let (start, slope) = self.profile(0.0);
                ((at - start).dot(&slope), (at - start).perp(&slope))
            }
            Meridian::Circular { radius, latitudes } => {
                (radius * (at.y.atan2(at.x) - latitudes[0]), at.norm() - radius)
            }
        };
        (Point::new(angle * self.widest(), along), height)
    }

    /// The integral of the distance along the meridian over the radius: with the angle, a conformal coordinate.
    pub(crate) fn mercator(&self, along: f64) -> f64 {
        let (at, slope) = self.profile(along);
        match self.meridian {
            Meridian::Straight { .. } if slope.x.abs() < 1e-6 => along / self.widest(),
            Meridian::Straight { .. } => (at.x / self.widest()).ln() / slope.x,
            Meridian::Circular { .. } => (at.y / at.x).asinh(),
        }
    }

    pub(crate) fn ring(&self, along: f64) -> Axis {
        let radius = self.profile(along).0.x;
        Axis {
            origin: self.point(Point::new(0.0, along)),
            axes: self.frame(0.25 * TAU * self.widest()),
            curvature: Vector::z() / radius,
            length: radius * (self.angles[1] - self.angles[0]),
        }
    }

    pub(crate) fn meridian_at(&self, round: f64) -> Axis {
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|share| self.point(Point::new(round, share * self.extent().y)));
        let arc = Axis::arc(start, middle, end, 0.0).filter(|_| matches!(self.meridian, Meridian::Circular { .. }));
        arc.unwrap_or_else(|| Axis::straight(start, end, 0.0))
    }

    /// Those that it has of: the first ring, the last ring, the first meridian and the last.
    pub fn edges(&self) -> [Option<Axis>; 4] {
        let extent = self.extent();
        let [first, last] = [0.0, extent.y].map(|along| (!self.is_pole(along)).then(|| self.ring(along)));
        let [start, end] = [0.0, extent.x].map(|round| (!self.is_closed()).then(|| self.meridian_at(round)));
        [first, last, start, end]
    }
}
