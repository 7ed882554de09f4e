//! The three sections of a fibre beam, in equilibrium with its ends and its loads (the force-based formulation).
//!
//! With u the elastic share of the natural deformations v, and K their stiffness, a section carries s = B u + f, where f
//! comes from the loads. Its strains e, less the elastic ones C s, make up the rest: K (v - u) = Σ w Bᵀ (e - C s).

use crate::beam::Situation;
use crate::beam::first_order::Elastic;
use crate::beam::large::{Deformations, Natural, Yielded};
use crate::rod::{EndVector, FORCE, MOMENT, evaluate};
use dovela_plugin::abi::DOVELA_LOAD_FORCE;
use dovela_plugin::{Definition, Load, ModelledSection, Result, Theory};
use nalgebra::{Matrix3, Matrix3x6, Matrix6, Vector3, Vector6};
use std::array::from_fn;
use std::sync::Arc;

/// Of the elastic stiffness, added so that a section that has yielded right through still has an inverse.
const RESIDUE: f64 = 1e-6;
/// What may be out of balance, as a share of the forces, both measured by their elastic energy.
const TOLERANCE: f64 = 1e-9;
const MOST_ITERATIONS: usize = 40;
const MOST_CUTS: usize = 12;
/// From a state of the rod to `n my mz`.
const FORCES: [(usize, f64); 3] = [(FORCE, 1.0), (MOMENT + 1, -1.0), (MOMENT + 2, 1.0)];

pub struct Sections {
    model: Arc<ModelledSection>,
    elastic: Matrix3<f64>,
    compliance: Matrix3<f64>,
}

/// B, f and w.
struct Place {
    by_deformation: Matrix3x6<f64>,
    of_loads: Vector3<f64>,
    weight: f64,
}

#[derive(Clone, Copy, Default)]
struct Strained {
    strains: Vector3<f64>,
    forces: Vector3<f64>,
    tangent: Matrix3<f64>,
    usage: f64,
}

impl Sections {
    pub fn new(model: Arc<ModelledSection>, definition: &Definition) -> Self {
        let own = &definition.sections[0];
        let elastic = Matrix3::new(own.a, 0.0, 0.0, 0.0, own.iy, own.iyz, 0.0, own.iyz, own.iz) * definition.material.e;
        Self { model, compliance: elastic.try_inverse().unwrap_or_default(), elastic }
    }

    /// The strains of each section, and then the model's own state of each.
    pub fn state_size(&self) -> usize {
        9 + 3 * self.model.state_size()
    }

    fn strained(&self, strains: [Vector3<f64>; 3], committed: &[f64], trial: &mut [f64]) -> Result<[Strained; 3]> {
        let (size, mut all) = (self.model.state_size(), [Strained::default(); 3]);
        for (i, strains) in strains.into_iter().enumerate() {
            let own = 9 + i * size..9 + (i + 1) * size;
            let found = self.model.respond(strains.into(), &committed[own.clone()], &mut trial[own])?;
            trial[3 * i..][..3].copy_from_slice(strains.as_slice());
            let (forces, tangent) = (Vector3::from(found.forces), Matrix3::from_column_slice(&found.tangent));
            all[i] = Strained {
                strains,
                forces: forces + RESIDUE * self.elastic * strains,
                tangent: tangent + RESIDUE * self.elastic,
                usage: found.usage,
            };
        }
        Ok(all)
    }

    /// With the greatest ratio of a strain to its limit; `None` if the iteration fails.
    pub fn solve(
        &self,
        beam: &Elastic,
        at: &Situation,
        committed: &[f64],
        trial: &mut [f64],
    ) -> Result<Option<(Yielded, f64)>> {
        let (natural, deformations, loads) = beam.deformed(at)?;
        let places = places(
            beam,
            natural,
            &Situation { theory: Theory::FirstOrder, displacements: EndVector::zeros(), loads: &loads, ..*at },
        )?;
        let stiffness: Matrix6<f64> = natural.stiffness.fixed_view::<6, 6>(0, 0).into();
        let held = stiffness * deformations.fixed_rows::<6>(0);
        let mut now =
            self.strained(from_fn(|i| Vector3::from_column_slice(&committed[3 * i..][..3])), committed, trial)?;
        for iteration in 0..MOST_ITERATIONS {
            let (mut matrix, mut right, mut flexibilities) = (stiffness, held, [Matrix3::zeros(); 3]);
            for ((place, own), flexibility) in places.iter().zip(&now).zip(&mut flexibilities) {
                *flexibility = own.tangent.try_inverse().unwrap_or(Matrix3::repeat(f64::NAN));
                let weighted = place.by_deformation.transpose() * place.weight;
                matrix += weighted * (*flexibility - self.compliance) * place.by_deformation;
                right -= weighted
                    * (own.strains + *flexibility * (place.of_loads - own.forces) - self.compliance * place.of_loads);
            }
            let factor = matrix.lu();
            let Some(elastic) = factor.solve(&right).filter(|found| found.iter().all(|value| value.is_finite())) else {
                break;
            };
            let wanted: [Vector3<f64>; 3] = from_fn(|i| places[i].by_deformation * elastic + places[i].of_loads);
            let steps: [Vector3<f64>; 3] = from_fn(|i| flexibilities[i] * (wanted[i] - now[i].forces));
            let energy =
                |of: &dyn Fn(usize) -> Vector3<f64>| (0..3).map(|i| of(i).dot(&(self.compliance * of(i)))).sum::<f64>();
            // A member that expands freely carries only the rounding of the forces that would hold it fast.
            let least = energy(&|i| self.elastic * now[i].strains).max(energy(&|i| places[i].of_loads));
            let scale = energy(&|i| wanted[i]).max(RESIDUE * least);
            let unbalanced = energy(&|i| wanted[i] - now[i].forces);
            if unbalanced <= TOLERANCE * TOLERANCE * scale
                && (iteration > 0 || energy(&|i| self.elastic * steps[i]) <= TOLERANCE * TOLERANCE * scale)
            {
                let usage = now.iter().map(|own| own.usage).fold(0.0, f64::max);
                return Ok(factor.solve(&stiffness).map(|share| (yielded(&elastic, &(stiffness * share)), usage)));
            }
            // The first step makes the strains fit the ends. Later ones keep that, and go down the energy.
            let slope = |at: &[Strained; 3]| {
                (0..3).map(|i| places[i].weight * (at[i].forces - wanted[i]).dot(&steps[i])).sum::<f64>()
            };
            let (before, start, mut share) = (now, slope(&now), 1.0);
            for _ in 0..MOST_CUTS {
                now = self.strained(from_fn(|i| before[i].strains + steps[i] * share), committed, trial)?;
                if iteration == 0 || start >= 0.0 || slope(&now) <= -0.5 * start {
                    break;
                }
                share *= (start / (start - slope(&now))).clamp(0.05, 0.7);
            }
        }
        Ok(None)
    }
}

fn yielded(elastic: &Vector6<f64>, stiffness: &Matrix6<f64>) -> Yielded {
    let elastic: Deformations = elastic.fixed_resize(0.0);
    Yielded { elastic, stiffness: (0.5 * (stiffness + stiffness.transpose())).fixed_resize(0.0) }
}

/// At the ends, and in the middle (Simpson's rule) unless a point load puts the peak of the moment elsewhere.
fn places(beam: &Elastic, natural: &Natural, clamped: &Situation) -> Result<[Place; 3]> {
    let (length, size) = (beam.rod.length, |load: &&Load| Vector3::from(load.start).norm());
    let inner = clamped
        .loads
        .iter()
        .filter(|load| load.kind == DOVELA_LOAD_FORCE && (0.01..0.99).contains(&(load.from / length)));
    let [middle, near, far] = match inner.max_by(|a, b| size(a).total_cmp(&size(b))).map(|load| load.from / length) {
        Some(t) => [t, t / 3.0, (1.0 - t) / 3.0],
        None => [0.5, 1.0 / 6.0, 1.0 / 6.0],
    };
    let loaded = (!clamped.loads.is_empty()).then(|| beam.solve(clamped)).transpose()?;
    Ok([(0.0, near), (middle, 1.0 - near - far), (1.0, far)].map(|(t, weight)| {
        let (unit, state) =
            (evaluate(&natural.shapes, t), loaded.as_ref().map(|own| own.state_at(t * length)).unwrap_or_default());
        Place {
            by_deformation: Matrix3x6::from_fn(|i, j| FORCES[i].1 * unit[(j, FORCES[i].0)]),
            of_loads: FORCES.map(|(entry, sign)| sign * state[entry]).into(),
            weight: weight * length,
        }
    }))
}
