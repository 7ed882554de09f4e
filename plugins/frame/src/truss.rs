//! The truss bar: pinned at both ends, and able to go slack.

use crate::Vector;
use crate::rod::{self, Contact, FORCE, MOMENT, Rod, SHIFT, triple};
use dovela_plugin::abi::*;
use dovela_plugin::{
    Definition, Element, ElementType, Host, Load, Parameter, Piece, Polynomial, Problem, Response, Result, State,
    Theory,
};
use nalgebra::{Matrix3, Matrix6, Quaternion, UnitQuaternion};

pub struct Truss {
    rod: Rod,
    /// Axial force per elongation.
    stiffness: f64,
    /// The sign that the axial force must have; 0 if it may have either.
    sense: f64,
}

/// The bar in one state, seen from axes that have turned with it.
struct Solution {
    turn: UnitQuaternion<f64>,
    length: f64,
    /// The loads that the bar itself carries.
    loads: Vec<Load>,
    /// The acceleration of the weight that goes straight to the nodes.
    lumped: Vector,
    /// The force on the section just before the start, and just past the end.
    forces: [Vector; 2],
    /// The axial force less the share of the loads, which go to the nodes by the lever rule.
    tension: f64,
    slack: bool,
}

impl Element for Truss {
    fn describe() -> ElementType {
        let mut kind = ElementType::new("truss", "A straight bar, pinned at both ends", DOVELA_FREEDOM_TRANSLATIONS);
        kind.parameters = vec![
            Parameter::boolean("tension_only", "Goes slack in place of taking compression").default(false),
            Parameter::boolean("compression_only", "Comes loose in place of taking tension").default(false),
        ];
        (kind.has_diagrams, kind.has_geometric_stiffness) = (true, true);
        kind.has_mass = true;
        kind.with_large_displacements()
    }

    fn new(definition: &Definition, _: &mut Host) -> Result<Self> {
        let mut rod = Rod::new(definition)?;
        if !rod.is_straight() {
            return Err(Problem::new("through", "a truss bar cannot be curved", "use a beam with released ends"));
        }
        if definition.sections.iter().all(|section| section.iy > 0.0 && section.iz > 0.0) {
            rod.bend(&mut definition.sections.to_vec(), definition);
        }
        let sense = match ["tension_only", "compression_only"].map(|key| definition.parameters.flag(key)) {
            [true, true] => {
                return Err(Problem::new("compression_only", "the bar is also `tension_only`", "keep one of the two"));
            }
            [tension, compression] => f64::from(tension) - f64::from(compression),
        };
        Ok(Self { stiffness: 1.0 / (rod.force_compliance[0].integral().at(1.0) * rod.length), rod, sense })
    }

    fn traits(&self) -> u32 {
        if self.sense == 0.0 { 0 } else { DOVELA_TRAIT_ONE_WAY }
    }

    fn check_load(&self, load: &Load) -> Result<()> {
        let twists = |vector: [f64; 3]| {
            let local = self.rod.local(load, vector.into(), 0.0);
            local.x.abs() > 1e-9 * local.norm()
        };
        let couple = [DOVELA_LOAD_COUPLE, DOVELA_LOAD_DISTRIBUTED_COUPLE].contains(&load.kind);
        if load.offset != [0.0; 3] || (couple && (twists(load.start) || twists(load.end))) {
            return Err(Problem::new(
                "",
                "a truss bar takes no torque and no load off its axis",
                "make the member a beam",
            ));
        }
        if self.sense != 0.0 && ![DOVELA_LOAD_TEMPERATURE, DOVELA_LOAD_GRAVITY].contains(&load.kind) {
            return Err(Problem::new(
                "",
                "a bar that can go slack takes only self-weight and temperature",
                "apply the load to its nodes",
            ));
        }
        rod::check_load(&self.rod, load)
    }

    fn respond(&self, at: &State, out: Response) -> Result<()> {
        let solution = self.solve(at);
        let Solution { turn, lumped, forces, slack, .. } = solution;
        let [near_mass, _, far_mass] = self.rod.end_masses(&[], true);
        let swaying = if matches!(at.theory, Theory::SecondOrder | Theory::Large) {
            self.swaying(&solution)
        } else {
            Matrix3::zeros()
        };
        let sway = if at.theory == Theory::SecondOrder { swaying * shift(at) } else { Vector::zeros() };
        out.forces[..3].copy_from_slice((turn * (-(self.rod.axes * forces[0]) - lumped * near_mass) - sway).as_slice());
        out.forces[3..].copy_from_slice((turn * (self.rod.axes * forces[1] - lumped * far_mass) + sway).as_slice());
        if let (Some(tangent), false) = (out.tangent, slack) {
            let direction = turn * self.direction();
            write_pair(self.stiffness * direction * direction.transpose() + swaying, tangent);
        }
        Ok(())
    }

    fn geometric_stiffness(&self, at: &State, matrix: &mut [f64]) -> Result<()> {
        write_pair(self.swaying(&self.solve(at)), matrix);
        Ok(())
    }

    /// It stays straight, so it has no modes of its own.
    fn mass(&self, at: &State, matrix: &mut [f64]) -> Result<()> {
        let masses = self.rod.end_masses(at.loads, at.options & DOVELA_OPTION_LUMPED != 0);
        matrix.copy_from_slice(Matrix6::from_fn(|i, j| f64::from(i % 3 == j % 3) * masses[i / 3 + j / 3]).as_slice());
        Ok(())
    }

    fn diagrams(&self, at: &State) -> Result<Vec<Piece>> {
        let Solution { turn, loads, forces, .. } = self.solve(at);
        let mut start = rod::State::zeros();
        start.fixed_rows_mut::<3>(FORCE).copy_from(&forces[0]);
        let mut pieces = Vec::with_capacity(1);
        let end =
            self.rod.carry(start, &loads, &Contact::Everywhere, |stretch| pieces.push(self.rod.piece(&stretch.into())));
        let bends =
            |piece: &Piece| piece.channels()[DOVELA_CHANNEL_FORCES + 4..][..2].iter().any(|moment| !moment.is_zero());
        let deflection_unknown = self.rod.moment_compliance[1].is_zero() && pieces.iter().any(bends);
        // What is still missing at the far end is the turn about the pin, and any slack.
        let missing = shift(at) - turn * (self.rod.axes * triple(end.as_slice(), SHIFT));
        for piece in &mut pieces {
            let [from, to] =
                [piece.from, piece.to].map(|x| triple(at.displacements, 0) + missing * (x / self.rod.length));
            let channels = &mut piece.channels_mut()[DOVELA_CHANNEL_DISPLACEMENTS..][..6];
            let own = rod::rotated(turn.to_rotation_matrix().matrix(), channels);
            channels.fill(Polynomial::default());
            for (axis, own) in own.iter().enumerate().filter(|_| !deflection_unknown) {
                channels[axis] = own + &Polynomial::line(from[axis], to[axis]);
            }
        }
        Ok(pieces)
    }
}

impl Truss {
    fn direction(&self) -> Vector {
        self.rod.axes * Vector::x()
    }

    fn solve(&self, at: &State) -> Solution {
        let (direction, shift, rest) = (self.direction(), shift(at), self.rod.length);
        let (mut turn, mut length, mut elongation) = (UnitQuaternion::identity(), rest, shift.dot(&direction));
        let mut loads = at.loads.to_vec();
        if at.theory == Theory::Large {
            let chord = direction * rest + shift;
            length = chord.norm();
            elongation = (2.0 * rest * elongation + shift.norm_squared()) / (length + rest);
            // The shortest turn that lays the bar on its chord; half a turn about y if it has exactly reversed.
            let halfway =
                (direction + chord / length).try_normalize(1e-12).unwrap_or_else(|| self.rod.axes * Vector::z());
            turn = UnitQuaternion::new_normalize(Quaternion::from_parts(
                direction.dot(&halfway),
                direction.cross(&halfway),
            ));
            loads = self.rod.felt(&loads, &turn);
        }
        // A slender tie would hang like a cable, so weight across a bar bends nothing: it goes to the nodes.
        let mut lumped = Vector::zeros();
        for load in loads.iter_mut().filter(|load| load.kind == DOVELA_LOAD_GRAVITY) {
            let gravity = Vector::from(load.start);
            let along = if self.sense == 0.0 { gravity.dot(&direction) } else { 0.0 };
            lumped += gravity - direction * along;
            (load.start, load.flags) = ([along, 0.0, 0.0], DOVELA_LOAD_LOCAL);
        }
        let mut mean = 0.0;
        let loaded = match loads.is_empty() {
            true => rod::State::zeros(),
            false => self.rod.carry(rod::State::zeros(), &loads, &Contact::Everywhere, |stretch| {
                mean += stretch.polynomial(FORCE).integral().at(1.0) * (stretch.to - stretch.from) / rest;
            }),
        };
        let axial = self.stiffness * (elongation - loaded[SHIFT]);
        let slack = at.theory != Theory::Linear && axial * self.sense < 0.0;
        // The shears at the start leave no moment at the far pin.
        let near = Vector::new(if slack { 0.0 } else { axial }, loaded[MOMENT + 2] / rest, -loaded[MOMENT + 1] / rest);
        Solution {
            turn,
            length,
            loads,
            lumped,
            forces: [near, near + triple(loaded.as_slice(), FORCE)],
            tension: near.x + mean,
            slack,
        }
    }

    /// The stiffness against sway that the axial force gives.
    fn swaying(&self, solution: &Solution) -> Matrix3<f64> {
        let direction = solution.turn * self.direction();
        (Matrix3::identity() - direction * direction.transpose()) * (solution.tension / solution.length)
    }
}

/// The displacement of the far end against the near one.
fn shift(at: &State) -> Vector {
    triple(at.displacements, 3) - triple(at.displacements, 0)
}

/// The matrix of two nodes that pull on each other with this stiffness.
fn write_pair(block: Matrix3<f64>, matrix: &mut [f64]) {
    let pair = Matrix6::from_fn(|i, j| if i / 3 == j / 3 { block[(i % 3, j % 3)] } else { -block[(i % 3, j % 3)] });
    matrix.copy_from_slice(pair.as_slice());
}
