//! The work of loads that keep their direction while the beam turns and bends under them.

use super::kinematics::right;
use super::natural::{COUNT, Deformations, Natural};
use crate::Vector;
use crate::rod::{Contact, EndVector, SHIFT, TURN};
use dovela_plugin::abi::*;
use dovela_plugin::{Load, Result};
use nalgebra::{Matrix3, Matrix4, SMatrix, Vector4, matrix};

/// A vector for each natural deformation.
type ByDeformation = SMatrix<f64, COUNT, 3>;

/// With q the quaternion of the beam's axes and d its deformations, the forces' work is
/// `force · (near end's shift) + q · (rigid + Σ d flexible) q`. A couple has no potential, only virtual work.
#[derive(Default)]
pub struct Work {
    pub force: Vector,
    /// Each with the turn of its section against the axes.
    couples: Vec<(Vector, ByDeformation)>,
    pub rigid: Matrix4<f64>,
    pub flexible: [Matrix4<f64>; COUNT],
    /// The natural forces of the temperature, with the ends held.
    pub thermal: Deformations,
}

impl Work {
    pub fn new(natural: &Natural, loads: &[Load]) -> Result<Self> {
        let (beam, mut work) = (&natural.bare, Self::default());
        // Sums of each load times the position that it acts on, as that was at rest; the second by the load's component.
        let (mut rigid, mut flexible) = (Matrix3::zeros(), [ByDeformation::zeros(); 3]);
        for load in loads {
            let is_couple = [DOVELA_LOAD_COUPLE, DOVELA_LOAD_DISTRIBUTED_COUPLE].contains(&load.kind);
            beam.rod.sample_load(load, |x, vector| {
                let (axes, t, arm) = (beam.rod.axes_at(x), x / beam.rod.length, Vector::from(load.offset));
                let three = |first: usize| {
                    let terms = natural.shapes.iter().rev().map(|term| term.fixed_columns::<3>(first));
                    terms.fold(ByDeformation::zeros(), |sum, term| sum * t + term)
                };
                if is_couple {
                    return work.couples.push((vector, three(TURN) * axes.matrix().transpose()));
                }
                let mut moved = three(SHIFT);
                work.force += vector;
                rigid += vector * (beam.rod.reach(x) + axes * arm).transpose();
                if arm != Vector::zeros() {
                    moved += three(TURN) * arm.cross_matrix();
                }
                let moved = moved * axes.matrix().transpose();
                (0..3).filter(|&axis| vector[axis] != 0.0).for_each(|axis| flexible[axis] += moved * vector[axis]);
            });
            if load.kind == DOVELA_LOAD_TEMPERATURE {
                let held = beam.end_forces(
                    &EndVector::zeros(),
                    &[*load],
                    &beam.stiffness(&Contact::Everywhere)?,
                    &Contact::Everywhere,
                );
                work.thermal += natural.basis.transpose() * beam.global(&held);
            }
        }
        work.rigid = on_quaternion(&rigid);
        for (deformation, form) in work.flexible.iter_mut().enumerate().filter(|_| !loads.is_empty()) {
            *form = on_quaternion(&Matrix3::from_fn(|i, j| flexible[i][(deformation, j)]));
        }
        Ok(work)
    }

    /// The couples' virtual work on the quaternion of the axes.
    pub fn couples_on(&self, axes: &Vector4<f64>) -> Vector4<f64> {
        2.0 * right(axes) * self.couples.iter().map(|(couple, _)| couple).sum::<Vector>().push(0.0)
    }

    /// For each deformation, the derivative by that quaternion of the couples' virtual work on it.
    pub fn couples_by(&self, axes: &Vector4<f64>, deformations: &Deformations) -> SMatrix<f64, 4, COUNT> {
        let of = |(couple, turns): &(Vector, ByDeformation)| {
            // A section that has turned by θ spins by δθ + ½ θ × δθ.
            let spins = turns - 0.5 * turns * turns.tr_mul(deformations).cross_matrix();
            let column = |i: usize| 2.0 * on_quaternion(&(couple * spins.row(i))) * axes;
            SMatrix::from_columns(&std::array::from_fn::<_, COUNT, _>(column))
        };
        self.couples.iter().map(of).sum()
    }
}

/// The matrix K with q · K q = Σ R(q)ᵢⱼ Aᵢⱼ (Davenport).
fn on_quaternion(a: &Matrix3<f64>) -> Matrix4<f64> {
    let (trace, axial) = (a.trace(), Vector::new(a[(2, 1)] - a[(1, 2)], a[(0, 2)] - a[(2, 0)], a[(1, 0)] - a[(0, 1)]));
    let [xy, xz, yz] = [a[(0, 1)] + a[(1, 0)], a[(0, 2)] + a[(2, 0)], a[(1, 2)] + a[(2, 1)]];
    let own = 2.0 * a.diagonal().add_scalar(-0.5 * trace);
    matrix![own.x, xy, xz, axial.x; xy, own.y, yz, axial.y; xz, yz, own.z, axial.z; axial.x, axial.y, axial.z, trace]
}
