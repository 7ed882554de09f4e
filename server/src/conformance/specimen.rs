//! A batch of two like elements, one along the axes and one turned, and the states in which they are tried.

use super::finding::{Made, Outcome, Tried};
use super::samples::{self, Sample, scatter};
use dovela_kernel::Registry;
use dovela_model::Vector;
use dovela_plugin::abi::{DOVELA_OK, DOVELA_TRAIT_GROUNDED, DOVELA_TRAIT_INELASTIC};
use dovela_plugin::host::{Batch, BatchDefinition, Evaluation, LoadedElementType, Operation, Outputs};
use dovela_plugin::{Geometry, Theory, Value};
use nalgebra::{DMatrix, DVector, UnitQuaternion};

pub type Turn = UnitQuaternion<f64>;

/// The indices of the two elements.
pub const SQUARE: usize = 0;
pub const TURNED: usize = 1;

const LENGTH: f64 = 2.0;
const THICKNESS: f64 = 0.1;

/// From the first element to the second.
pub fn placement() -> Turn {
    Turn::new(Vector::new(0.3, -0.5, 0.9))
}

/// The displacements of one element. The rotations are used only under the large theory.
#[derive(Clone)]
pub struct Shape {
    pub displacements: DVector<f64>,
    pub rotations: Vec<Turn>,
    pub committed: Vec<f64>,
}

pub struct Response {
    pub forces: DVector<f64>,
    pub matrix: DMatrix<f64>,
}

pub struct Specimen {
    pub name: String,
    /// Its forces need not balance, nor vanish as it moves.
    pub is_grounded: bool,
    pub is_inelastic: bool,
    /// The theory that is nearest to linear.
    pub simplest: Theory,
    /// By freedom, the root of the stiffness of its kind, which makes forces and moments comparable.
    pub scales: DVector<f64>,
    nodes: [Vec<Vector>; 2],
    batch: Batch,
}

/// Of no regular shape, which would hide faults, and about a metre across.
fn nodes(dimension: u32, count: usize) -> Option<Vec<Vector>> {
    const EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]];
    let cube = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];
    let corners: &[usize] = match (dimension, count) {
        (1, 2) => return Some(vec![Vector::zeros(), LENGTH * Vector::x()]),
        (2, 3) => &[0, 1, 3],
        (2, 4) => &[0, 1, 2, 3],
        (3, 4 | 10) => &[0, 1, 3, 4],
        (3, 8) => &[0, 1, 2, 3, 4, 5, 6, 7],
        _ => return None,
    };
    let place = |corner: usize, axis: usize| {
        f64::from(cube[corner][axis]) + if axis < dimension as usize { 0.12 * scatter(3 * corner + axis) } else { 0.0 }
    };
    let mut nodes: Vec<Vector> = corners.iter().map(|&corner| Vector::from_fn(|axis, _| place(corner, axis))).collect();
    if count == 10 {
        nodes.extend(EDGES.map(|[from, to]| 0.5 * (nodes[from] + nodes[to])));
    }
    Some(nodes)
}

fn definition(dimension: u32, nodes: &[Vec<Vector>; 2], sample: &Sample, parameters: Value) -> BatchDefinition {
    let geometry = |turn: Turn| {
        let axes = if dimension == 3 { Turn::identity() } else { turn }.to_rotation_matrix();
        Geometry {
            section_count: usize::from(dimension == 1),
            mobile: 0x7f,
            length: if dimension == 1 { LENGTH } else { 0.0 },
            thickness: if dimension == 2 { THICKNESS } else { 0.0 },
            axes: std::array::from_fn(|i| axes.matrix()[i]),
            ..Geometry::default()
        }
    };
    BatchDefinition {
        elements: vec![geometry(Turn::identity()), geometry(placement())],
        node_count: nodes[SQUARE].len(),
        coordinates: nodes.iter().flatten().map(|&node| node.into()).collect(),
        materials: vec![sample.material],
        material_records: vec![sample.material_record.clone()],
        sections: vec![sample.section.elastic],
        section_records: vec![sample.section.record.clone()],
        parameters: vec![parameters],
    }
}

/// One for each set of options, of the first sample that the type accepts.
pub fn specimens(kind: &LoadedElementType, count: usize, registry: &Registry) -> Tried<Made<Specimen>> {
    let (described, mut made) = (&kind.description, Made::new());
    let unusable = || Outcome::not_checked("no model can have such an element");
    let square = nodes(described.dimension, count).ok_or_else(unusable)?;
    let simplest = *described.theories.first().ok_or_else(unusable)?;
    let turned = square.iter().map(|node| placement() * node + Vector::new(1.5, -0.7, 2.1)).collect();
    let (nodes, options) = ([square, turned], samples::options(&described.parameters, registry)?);
    for sample in samples::members(registry)?.iter().filter(|own| !own.section.needs_transforming(&own.material_record))
    {
        for options in &options {
            let name =
                format!("{}{}", if described.dimension == 1 { sample.name } else { "the sample" }, options.change);
            match kind.create(registry, definition(described.dimension, &nodes, sample, options.values.clone())) {
                (Some(batch), _) => made.items.push(Specimen::new(name, batch, nodes.clone(), simplest)?),
                (None, answer) => made.refused(&answer, &name)?,
            }
        }
        if !made.items.is_empty() {
            break;
        }
    }
    Ok(made)
}

impl Specimen {
    fn new(name: String, batch: Batch, nodes: [Vec<Vector>; 2], simplest: Theory) -> Tried<Self> {
        let scales = DVector::repeat(batch.freedoms, 1.0);
        let mut own = Self { name, is_grounded: false, is_inelastic: false, simplest, scales, nodes, batch };
        let traits = own.call(Operation::Traits, simplest, 0, SQUARE, &[&own.rest()], false)?.integers[0];
        own.is_grounded = traits & DOVELA_TRAIT_GROUNDED != 0;
        own.is_inelastic = traits & DOVELA_TRAIT_INELASTIC != 0 || own.batch.state_size > 0;
        let (stiffness, stride) =
            (own.call(Operation::Respond, simplest, 0, SQUARE, &[&own.rest()], true)?, own.stride());
        let (size, kind_of) = (own.batch.freedoms, |freedom: usize| freedom % stride / 3);
        let greatest = |kind: Option<usize>| {
            let freedoms = (0..size).filter(|&freedom| kind.is_none_or(|kind| kind_of(freedom) == kind));
            freedoms.map(|freedom| stiffness.matrices[freedom * (size + 1)].abs()).fold(0.0, f64::max)
        };
        // A kind with next to no stiffness would magnify rounding.
        let least = Some(1e-6 * greatest(None)).filter(|least| least.is_normal()).unwrap_or(1.0);
        own.scales = DVector::from_fn(size, |freedom, _| greatest(Some(kind_of(freedom))).max(least).sqrt());
        Ok(own)
    }

    /// The freedoms of one node.
    pub fn stride(&self) -> usize {
        self.batch.freedoms / self.nodes[SQUARE].len()
    }

    pub fn rest(&self) -> Shape {
        Shape {
            displacements: DVector::zeros(self.batch.freedoms),
            rotations: vec![Turn::identity(); self.nodes[SQUARE].len()],
            committed: vec![0.0; self.batch.state_size],
        }
    }

    /// The three translations and the three small rotations of an element in a shape, as columns.
    pub fn rigid_modes(&self, element: usize, shape: &Shape) -> DMatrix<f64> {
        let (stride, mut modes) = (self.stride(), DMatrix::zeros(self.batch.freedoms, 6));
        for (index, node) in self.nodes[element].iter().enumerate() {
            let arm = node + shape.displacements.fixed_rows::<3>(stride * index) - self.nodes[element][0];
            for axis in 0..3 {
                modes[(stride * index + axis, axis)] = 1.0;
                modes.fixed_view_mut::<3, 1>(stride * index, 3 + axis).copy_from(&Vector::ith(axis, 1.0).cross(&arm));
                if stride > 3 {
                    modes[(stride * index + 3 + axis, 3 + axis)] = 1.0;
                }
            }
        }
        modes
    }

    /// Turned bodily through any angle, and shifted.
    pub fn carried(&self, element: usize, turn: Turn) -> Shape {
        let (stride, mut shape) = (self.stride(), self.rest());
        for (index, node) in self.nodes[element].iter().enumerate() {
            let arm = node - self.nodes[element][0];
            shape
                .displacements
                .fixed_rows_mut::<3>(stride * index)
                .copy_from(&(turn * arm - arm + Vector::new(0.2, 0.4, -0.3)));
            if stride > 3 {
                shape.displacements.fixed_rows_mut::<3>(stride * index + 3).copy_from(&turn.scaled_axis());
                shape.rotations[index] = turn;
            }
        }
        shape
    }

    /// Deformed in every freedom; under the large theory, after a finite turn.
    pub fn strained(&self, element: usize, theory: Theory, strain: f64) -> Shape {
        let start = if theory == Theory::Large {
            self.carried(element, Turn::new(Vector::new(-0.8, 0.4, 0.6)))
        } else {
            self.rest()
        };
        self.moved(&start, &DVector::from_fn(self.batch.freedoms, |freedom, _| strain * scatter(freedom + 40)))
    }

    /// Rotations add about the global axes, as the interface defines its derivatives.
    pub fn moved(&self, shape: &Shape, motion: &DVector<f64>) -> Shape {
        let (stride, mut moved) = (self.stride(), shape.clone());
        moved.displacements += motion;
        for (index, rotation) in moved.rotations.iter_mut().enumerate().filter(|_| stride > 3) {
            *rotation = Turn::new(motion.fixed_rows::<3>(stride * index + 3).into_owned()) * *rotation;
        }
        moved
    }

    /// Turns the vectors of every node, and leaves warping alone.
    pub fn rotator(&self, turn: Turn) -> DMatrix<f64> {
        let (size, stride) = (self.batch.freedoms, self.stride());
        let mut matrix = DMatrix::identity(size, size);
        for start in (0..size).filter(|start| start % stride == 0 || start % stride == 3) {
            matrix.fixed_view_mut::<3, 3>(start, start).copy_from(turn.to_rotation_matrix().matrix());
        }
        matrix
    }

    /// Evaluates the elements from `first`, one for each shape.
    pub fn call(
        &self,
        operation: Operation,
        theory: Theory,
        options: u32,
        first: usize,
        shapes: &[&Shape],
        matrices: bool,
    ) -> Tried<Outputs> {
        let rotations = shapes.iter().flat_map(|shape| &shape.rotations).filter(|_| theory == Theory::Large);
        let mut at = Evaluation {
            first,
            theory,
            options,
            displacements: shapes.iter().flat_map(|shape| shape.displacements.iter().copied()).collect(),
            rotations: rotations.map(|turn| turn.coords.into()).collect(),
            loads: Vec::new(),
            load_starts: vec![0; shapes.len() + 1],
            committed: shapes.iter().flat_map(|shape| shape.committed.iter().copied()).collect(),
            frequency: 0.0,
        };
        let (outputs, answer) = self.batch.evaluate(operation, &mut at, matrices);
        let name = match operation {
            Operation::Traits => "traits",
            Operation::Mass => "mass",
            Operation::GeometricStiffness => "geometric_stiffness",
            _ => "respond",
        };
        if answer.status == DOVELA_OK { Ok(outputs) } else { Err(Outcome::unanswered(name, &answer).on(&self.name)) }
    }

    /// Of one element. It is an error if any output is not finite.
    pub fn evaluate(
        &self,
        operation: Operation,
        theory: Theory,
        options: u32,
        element: usize,
        shape: &Shape,
    ) -> Tried<Response> {
        let Outputs { forces, matrices, trial, usage, .. } =
            self.call(operation, theory, options, element, &[shape], true)?;
        let outputs = [("forces", &forces), ("matrices", &matrices), ("trial", &trial), ("usage", &usage)];
        if let Some((name, _)) = outputs.iter().find(|(_, numbers)| numbers.iter().any(|own| !own.is_finite())) {
            let help = "look for a division by zero, or the root of a negative number";
            return Err(Outcome::failed(format!("`{name}` has a number that is not finite"), help).on(&self.name));
        }
        let size = self.batch.freedoms;
        Ok(Response { forces: DVector::from_vec(forces), matrix: DMatrix::from_row_slice(size, size, &matrices) })
    }

    pub fn respond(&self, theory: Theory, element: usize, shape: &Shape) -> Tried<Response> {
        self.evaluate(Operation::Respond, theory, 0, element, shape)
    }

    /// A stiffness as a share of that at rest.
    pub fn scaled(&self, matrix: &DMatrix<f64>) -> DMatrix<f64> {
        matrix.component_div(&(&self.scales * self.scales.transpose()))
    }

    /// Forces as a share of those that a deformation of this size would cause.
    pub fn share(&self, forces: &DVector<f64>, size: f64) -> f64 {
        forces.component_div(&self.scales).amax() / (size * self.scales.amax())
    }
}
