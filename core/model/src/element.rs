//! Elements of surfaces and solids, and how they adjoin.

use crate::{Model, Path, Rotation, Vector};

/// A surface that slopes less than this counts as horizontal, so that a camber or a fall does not turn its axes.
const HORIZONTAL: f64 = 0.06;

#[derive(Clone, Debug)]
pub struct Element {
    pub id: String,
    pub region: usize,
    pub kind: usize,
    pub material: usize,
    pub nodes: Vec<usize>,
    /// Zero in a solid.
    pub thickness: f64,
    /// The direction from which its x is projected; zero for the usual rule.
    pub x_axis: Vector,
    /// Of a surface, from each node to the next.
    pub sides: [Side; 4],
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Side {
    /// The element that most nearly continues this one, and the angle between them.
    pub neighbour: Option<(usize, f64)>,
    /// Just those two elements meet here.
    pub is_plain: bool,
    /// Their normals are on opposite sides.
    pub is_reversed: bool,
}

/// Elements whose results go together: those of a surface, or a group of explicit ones.
#[derive(Clone, Debug)]
pub struct Region {
    pub id: String,
    /// Of what was meshed; `None` if the elements were written out.
    pub source: Option<Path>,
    pub is_solid: bool,
    pub elements: Vec<usize>,
}

/// The supports of some nodes, whose reactions are also given per length.
#[derive(Clone, Debug)]
pub struct LineSupport {
    pub id: String,
    pub nodes: Vec<LineNode>,
}

#[derive(Clone, Debug)]
pub struct LineNode {
    pub node: usize,
    /// That which it stands for.
    pub length: f64,
    /// From the node's force, and from its moment, to the line's share of it, in global axes.
    pub shares: [nalgebra::Matrix3<f64>; 2],
}

/// Twice the area of a triangle or a quadrilateral, along its normal.
pub fn doubled_area(corners: &[Vector]) -> Vector {
    (corners[2] - corners[0]).cross(&(corners[3 % corners.len()] - corners[1]))
}

/// With no `x_axis`, x is horizontal and y points up the slope; on a horizontal surface x is global X.
pub fn surface_axes(normal: Vector, x_axis: Vector) -> Rotation {
    let z = normal.try_normalize(0.0).unwrap_or_else(Vector::z);
    let usual = if z.xy().norm() < HORIZONTAL { Vector::x() } else { Vector::z().cross(&z) };
    let projected = |line: Vector| line - z * z.dot(&line);
    let x = projected(x_axis).try_normalize(1e-9 * x_axis.norm()).unwrap_or_else(|| projected(usual).normalize());
    Rotation::from_basis_unchecked(&[x, z.cross(&x), z])
}

impl Element {
    pub fn is_solid(&self) -> bool {
        self.thickness == 0.0
    }

    /// The nodes at the ends of a side.
    pub fn side(&self, side: usize) -> [usize; 2] {
        [self.nodes[side], self.nodes[(side + 1) % self.nodes.len()]]
    }

    /// With its nodes where `position` puts them, and x projected from `x_axis`. A solid has the global ones.
    pub fn axes(&self, x_axis: Vector, position: impl Fn(usize) -> Vector) -> Rotation {
        if self.is_solid() {
            return Rotation::identity();
        }
        let corners = [0, 1, 2, 3].map(|corner| position(self.nodes[corner % self.nodes.len()]));
        surface_axes(doubled_area(&corners), x_axis)
    }
}

impl Model {
    /// Where an element is defined.
    pub fn element_path(&self, element: usize) -> Path {
        let element = &self.elements[element];
        self.regions[element.region].source.clone().unwrap_or_else(|| Path::object("elements", &element.id))
    }

    pub fn element_axes(&self, element: usize) -> Rotation {
        self.elements[element].axes(self.elements[element].x_axis, |node| self.nodes[node].position)
    }

    /// The mean of an element's nodes.
    pub fn element_centre(&self, element: usize) -> Vector {
        let nodes = &self.elements[element].nodes;
        nodes.iter().map(|&node| self.nodes[node].position).sum::<Vector>() / nodes.len() as f64
    }

    /// The area of a shell.
    pub fn element_area(&self, element: usize) -> f64 {
        let corners: Vec<_> = self.elements[element].nodes.iter().map(|&node| self.nodes[node].position).collect();
        0.5 * doubled_area(&corners).norm()
    }

    /// Sets the `sides` of every element.
    pub fn connect_elements(&mut self) {
        let normals: Vec<Vector> = (0..self.elements.len()).map(|own| self.element_axes(own) * Vector::z()).collect();
        let mut sides = Vec::new();
        for (index, element) in self.elements.iter().enumerate().filter(|(_, element)| !element.is_solid()) {
            sides.extend((0..element.nodes.len()).map(|side| {
                let [from, to] = element.side(side);
                ([from.min(to), from.max(to)], index, side, from < to)
            }));
        }
        sides.sort_unstable();
        for meeting in sides.chunk_by(|a, b| a.0 == b.0) {
            for &(_, own, side, forwards) in meeting {
                // Neighbours that face the same way run along their common side in opposite directions.
                let fold = |&(_, other, _, its): &([usize; 2], usize, usize, bool)| {
                    let (normal, is_reversed) =
                        (normals[other] * if its == forwards { -1.0 } else { 1.0 }, its == forwards);
                    (other, normals[own].cross(&normal).norm().atan2(normals[own].dot(&normal)), is_reversed)
                };
                let others = meeting.iter().take(64).filter(|other| other.1 != own);
                let nearest = others.map(fold).min_by(|a, b| a.1.total_cmp(&b.1));
                self.elements[own].sides[side] = Side {
                    neighbour: nearest.map(|(other, fold, _)| (other, fold)),
                    is_plain: meeting.len() == 2,
                    is_reversed: nearest.is_some_and(|(.., is_reversed)| is_reversed),
                };
            }
        }
    }
}
