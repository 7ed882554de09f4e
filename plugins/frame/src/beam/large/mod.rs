//! The corotational beam. Its forces and its tangent are the derivatives of one potential energy; where couples act
//! on it, the tangent is the symmetric part.
//!
//! Soil keeps acting along the axes that the beam had at rest.

mod kinematics;
mod loads;
mod natural;

pub use natural::{COUNT, Deformations, Natural};

use super::Situation;
use super::first_order::{Elastic, Solution, turned};
use crate::Vector;
use crate::rod::{self, ARC_SAMPLES, END, EndMatrix, EndVector, FORCE, Form, SHIFT, TURN, WARP, fit, rotated, triple};
use dovela_plugin::abi::DOVELA_CHANNEL_DISPLACEMENTS;
use dovela_plugin::{Load, Piece, Polynomial, Result, Theory};
use kinematics::{Adjoint, Corotation};
use loads::Work;
use nalgebra::{Matrix3, Matrix4, Quaternion, SMatrix, UnitQuaternion};

/// The nine variables of the kinematics, and the two rates of twist.
const VARIABLES: usize = 11;

/// What yielding leaves of the natural deformations and of their stiffness.
pub struct Yielded {
    pub elastic: Deformations,
    pub stiffness: Form<COUNT>,
}

/// The variable that each of the ends' freedoms moves, and its sign.
fn variable(freedom: usize) -> (usize, f64) {
    match (freedom / END, freedom % END) {
        (end, WARP) => (9 + end, 1.0),
        (end, axis @ ..TURN) => (axis, [-1.0, 1.0][end]),
        (end, turn) => (turn + 3 * end, 1.0),
    }
}

impl Elastic {
    fn natural(&self) -> Result<&Natural> {
        self.natural.get_or_init(|| Natural::shared(self)).as_deref().map_err(Clone::clone)
    }

    fn corotate(&self, at: &Situation) -> Result<(&Natural, Corotation, Deformations)> {
        let (natural, moved) = (self.natural()?, at.displacements.as_slice());
        let frame = Corotation::new(&self.chord, &(triple(moved, END + SHIFT) - triple(moved, SHIFT)), at.rotations);
        let mut linear = natural.by_turn[0] * frame.turns[0].value + natural.by_turn[1] * frame.turns[1].value;
        (linear[0], linear[6], linear[7]) = (frame.elongation, moved[WARP], moved[END + WARP]);
        Ok((natural, frame, linear))
    }

    /// The natural deformations, and the loads as the turned beam feels them.
    pub fn deformed(&self, at: &Situation) -> Result<(&Natural, Deformations, Vec<Load>)> {
        let (natural, frame, linear) = self.corotate(at)?;
        Ok((natural, natural.strains(&linear).0, self.rod.felt(at.loads, &frame.rotation())))
    }

    pub fn respond_in_large(&self, at: &Situation, tangent: bool) -> Result<(EndVector, Option<EndMatrix>)> {
        let (natural, frame, linear) = self.corotate(at)?;
        let (work, q) = (Work::new(natural, at.loads)?, &frame.axes.value);
        let (strains, slopes) = natural.strains(&linear);
        let (elastic, stiffness) =
            at.yielded.map_or((&strains, &natural.stiffness), |own| (&own.elastic, &own.stiffness));
        let stresses = natural.stiffness * elastic + work.thermal;

        // The energy's derivatives by the deformations and by the quaternion of the axes.
        let bent: Matrix4<f64> =
            work.flexible.iter().zip(&linear).fold(work.rigid, |sum, (form, amount)| sum + form * *amount);
        let mixed = SMatrix::<f64, 4, COUNT>::from_columns(&work.flexible.each_ref().map(|form| -2.0 * form * q));
        let of_couples = work.couples_by(q, &linear);
        let by_deformation = slopes.tr_mul(&stresses) + 0.5 * (mixed - of_couples).tr_mul(q);
        let by_axes = -2.0 * bent * q - work.couples_on(q);

        let mut deforming = (natural.by_turn[0] * frame.turns[0].jacobian
            + natural.by_turn[1] * frame.turns[1].jacobian)
            .fixed_resize::<COUNT, VARIABLES>(0.0);
        deforming.fixed_view_mut::<1, 3>(0, 0).copy_from(&frame.direction.transpose());
        (deforming[(6, 9)], deforming[(7, 10)]) = (1.0, 1.0);
        let turning = frame.axes.jacobian.fixed_resize::<4, VARIABLES>(0.0);
        let gradient = deforming.tr_mul(&by_deformation) + turning.tr_mul(&by_axes);
        let mut forces = EndVector::from_fn(|i, _| gradient[variable(i).0] * variable(i).1);
        (0..3).for_each(|axis| forces[SHIFT + axis] -= work.force[axis]);

        let mut matrix = tangent.then(|| {
            let material: Form<COUNT> = slopes.transpose() * stiffness * slopes;
            let local =
                natural.quadratic.iter().zip(&stresses).fold(material, |sum, (form, stress)| sum + form * *stress);
            let half = deforming.transpose() * (0.5 * local * deforming)
                + turning.transpose() * ((mixed - 0.5 * of_couples) * deforming - bent * turning);
            let mut hessian = half + half.transpose();
            let weights = Adjoint {
                elongation: by_deformation[0],
                axes: by_axes,
                turns: natural.by_turn.each_ref().map(|by| by.tr_mul(&by_deformation)),
            };
            let mut kinematic = hessian.fixed_view_mut::<9, 9>(0, 0);
            kinematic += frame.curvature(&weights);
            let places: [(usize, f64); 2 * END] = std::array::from_fn(variable);
            EndMatrix::from_fn(|i, j| hessian[(places[i].0, places[j].0)] * places[i].1 * places[j].1)
        });
        if self.rod.is_grounded() {
            let (with, without) = (self.respond(at, tangent)?, natural.bare.respond(at, tangent)?);
            forces += with.0 - without.0;
            matrix = matrix.zip(with.1.zip(without.1)).map(|(own, (with, without))| own + (with - without));
        }
        Ok((forces, matrix))
    }

    /// The first-order solution in the axes that follow the beam, and their rotation.
    ///
    /// A beam on soil turns little, and must stay in its own axes to feel the soil; only its bowing is allowed for.
    fn corotated(&self, at: &Situation) -> Result<(Solution, UnitQuaternion<f64>)> {
        let (natural, frame, linear) = self.corotate(at)?;
        let strains = at.yielded.map_or_else(|| natural.strains(&linear).0, |own| own.elastic);
        if self.rod.is_grounded() {
            let (mut displacements, along) = (at.displacements, natural.basis.column(0));
            let stretched =
                along.dot(&displacements) - self.chord.normalize().dot(&triple(displacements.as_slice(), SHIFT));
            displacements += along * (strains[0] - stretched);
            return Ok((self.solve(&Situation { displacements, ..*at })?, UnitQuaternion::identity()));
        }
        let loads = self.rod.felt(at.loads, &frame.rotation());
        let local =
            Situation { theory: Theory::FirstOrder, displacements: natural.basis * strains, loads: &loads, ..*at };
        Ok((self.solve(&local)?, frame.rotation()))
    }

    pub fn solve_corotated(&self, at: &Situation) -> Result<Solution> {
        Ok(self.corotated(at)?.0)
    }

    pub fn diagrams_in_large(&self, at: &Situation) -> Result<Vec<Piece>> {
        let (rod, (solution, turn)) = (&self.rod, self.corotated(at)?);
        let to_sections = [0, 1].map(|end| {
            UnitQuaternion::new_unchecked(Quaternion::from(at.rotations[end])).to_rotation_matrix().inverse()
        });
        let on_sections = self.local(&turned(&self.respond_in_large(at, false)?.0, to_sections));
        let (outside, mut profiles) = (solution.outside, solution.profiles());
        rod.displace_forces(&mut profiles, &outside, false, |end, added, _| {
            rod::State::from_fn(|i, _| {
                if i < FORCE {
                    0.0
                } else {
                    [-1.0, 1.0][end] * on_sections[end * END + i - FORCE] - outside[end][i] - added[i]
                }
            })
        });
        let mut shortening = 0.0;
        for profile in &mut profiles {
            let [y, z] = rod.slopes(profile);
            let lost = &(&(&(&y * &y) + &(&z * &z)).integral() * (0.5 * (profile.from - profile.to)))
                + &Polynomial::constant(shortening);
            shortening = lost.at(1.0);
            profile.add(SHIFT, &lost);
        }
        let mut pieces: Vec<Piece> = profiles.iter().map(|profile| rod.piece(profile)).collect();
        self.carry_along(&mut pieces, &turn.to_rotation_matrix().into_inner(), &at.displacements);
        Ok(pieces)
    }

    /// Turns the displacements with the beam, and adds the line that makes them meet those of its ends.
    fn carry_along(&self, pieces: &mut [Piece], turn: &Matrix3<f64>, ends: &EndVector) {
        let rod = &self.rod;
        for part in [SHIFT, TURN] {
            let first = DOVELA_CHANNEL_DISPLACEMENTS + part;
            for piece in pieces.iter_mut() {
                let mut moved = rotated(turn, &piece.channels()[first..]);
                if part == SHIFT && !rod.is_straight() {
                    let swung = fit(ARC_SAMPLES, |t| {
                        (turn - Matrix3::identity()) * rod.reach(piece.from + t * (piece.to - piece.from))
                    });
                    moved = std::array::from_fn(|axis| &moved[axis] + &swung[axis]);
                }
                piece.channels_mut()[first..][..3].swap_with_slice(&mut moved);
            }
            let reached = |piece: &Piece, t: f64| Vector::from_fn(|axis, _| piece.channels()[first + axis].at(t));
            let near = triple(ends.as_slice(), part) - reached(&pieces[0], 0.0);
            let far = triple(ends.as_slice(), END + part) - reached(&pieces[pieces.len() - 1], 1.0);
            for (piece, axis) in (0..pieces.len()).flat_map(|piece| (0..3).map(move |axis| (piece, axis))) {
                let piece = &mut pieces[piece];
                let line =
                    Polynomial::line(near[axis], far[axis]).between(piece.from / rod.length, piece.to / rod.length);
                piece.channels_mut()[first + axis] = &piece.channels()[first + axis] + &line;
            }
        }
    }
}
