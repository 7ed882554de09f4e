//! Lines, outlines and axes, as reading and writing share them.

use dovela_model::{Axis, Rotation, Vector, surface_axes};
use dovela_plugin::Value;
use dovela_proto::v1;

/// The sine of the angle within which two directions are one.
pub const PARALLEL: f64 = 1e-6;
const CHORDS_PER_ARC: usize = 32;

/// A line or an arc. An end that is no node has an empty id.
#[derive(Clone)]
pub struct Edge {
    pub nodes: [String; 2],
    pub axis: Axis,
}

pub fn list(vector: Vector) -> Vec<f64> {
    // Adding zero takes the sign off -0.
    vector.iter().map(|own| own + 0.0).collect()
}

pub fn end_of(axis: &Axis) -> Vector {
    axis.point_at(axis.length)
}

/// The middle of an arc.
pub fn through(axis: &Axis) -> Option<Vector> {
    (!axis.is_straight()).then(|| axis.point_at(0.5 * axis.length))
}

pub fn length_of(edges: &[Edge]) -> f64 {
    edges.iter().map(|edge| edge.axis.length).sum()
}

impl Edge {
    fn point(&self, end: usize) -> v1::Point {
        let at = list(self.axis.point_at(end as f64 * self.axis.length));
        let through = through(&self.axis).filter(|_| end == 1).map(list).unwrap_or_default();
        let node = self.nodes[end].clone();
        v1::Point { at: if node.is_empty() { at } else { Vec::new() }, node, through }
    }
}

pub fn open_line(edges: &[Edge]) -> Vec<v1::Point> {
    edges.iter().take(1).map(|edge| edge.point(0)).chain(edges.iter().map(|edge| edge.point(1))).collect()
}

/// It starts where the first edge does.
pub fn outline(edges: &[Edge]) -> Vec<v1::Point> {
    edges.last().into_iter().chain(&edges[..edges.len().saturating_sub(1)]).map(|edge| edge.point(1)).collect()
}

/// The corners of an outline, with its arcs as chords.
pub fn corners(edges: &[Edge]) -> Vec<Vector> {
    let count = |axis: &Axis| if axis.is_straight() { 1 } else { CHORDS_PER_ARC };
    let axes = edges.iter().map(|edge| &edge.axis);
    axes.flat_map(|axis| (0..count(axis)).map(move |i| axis.point_at(axis.length * i as f64 / count(axis) as f64)))
        .collect()
}

fn sides(corners: &[Vector]) -> impl Iterator<Item = (&Vector, &Vector)> {
    corners.iter().zip(corners.iter().cycle().skip(1))
}

/// A flat outline.
#[derive(Clone)]
pub struct Face {
    pub corners: Vec<Vector>,
    /// The z of the model's surface: upwards, or on a wall by the way that the outline runs.
    pub normal: Vector,
}

impl Face {
    /// `None` if it encloses nothing.
    pub fn new(corners: Vec<Vector>) -> Option<Self> {
        let area: Vector = sides(&corners).map(|(a, b)| (a - corners[0]).cross(&(b - corners[0]))).sum();
        let normal = area.try_normalize(1e-12)?;
        Some(Self { normal: if normal.z < -UPRIGHT { -normal } else { normal }, corners })
    }

    pub fn is_in_plane(&self, point: Vector, tolerance: f64) -> bool {
        self.normal.dot(&(point - self.corners[0])).abs() <= tolerance
    }

    pub fn contains(&self, point: Vector, tolerance: f64) -> bool {
        if !self.is_in_plane(point, tolerance) {
            return false;
        }
        let (axes, mut is_inside) = (surface_axes(self.normal, Vector::zeros()), false);
        for (a, b) in sides(&self.corners) {
            let [a, b] = [a, b].map(|corner| axes.inverse_transform_vector(&(corner - point)).xy());
            if (a + (b - a) * (-a.dot(&(b - a)) / (b - a).norm_squared()).clamp(0.0, 1.0)).norm() <= tolerance {
                return true;
            }
            is_inside ^= (a.y > 0.0) != (b.y > 0.0) && a.x - a.y * (b.x - a.x) / (b.y - a.y) > 0.0;
        }
        is_inside
    }

    /// SAF's z points to the file's +Z; on a wall to its +X, or else to its +Y.
    pub fn saf_normal(&self, from_file: &Rotation) -> Vector {
        let own = from_file.inverse_transform_vector(&self.normal);
        self.normal * [own.z, own.x, own.y].into_iter().find(|part| part.abs() > UPRIGHT).map_or(1.0, f64::signum)
    }
}

/// A surface whose normal rises less than this is a wall, as it is to the mesher.
const UPRIGHT: f64 = 1e-3;

/// The least and the greatest y, and then z, of a section from its centroid.
pub fn bounds(section: &Value) -> Option<[[f64; 2]; 2]> {
    let radius = section.optional_number("corner_radius").unwrap_or(0.0);
    let along = |index: usize, size: &str| {
        let places = section.list("corners").iter().filter_map(|corner| corner.items().get(index)?.as_number());
        let ranges = places.map(|own| [own - radius, own + radius]);
        let whole = ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        whole.or(section.optional_number(size).filter(|own| *own > 0.0).map(|own| [-0.5 * own, 0.5 * own]))
    };
    Some([along(0, "width")?, along(1, "depth")?])
}

/// How much warmer the middle of a section's box is than its centroid, under these differences along y and z.
pub fn warmth_of_middle(bounds: Option<[[f64; 2]; 2]>, differences: [f64; 2]) -> f64 {
    let share = |[least, most]: [f64; 2]| 0.5 * (least + most) / (most - least);
    bounds.map_or(0.0, |[y, z]| share(y) * differences[0] + share(z) * differences[1])
}
