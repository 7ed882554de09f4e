//! The analyses as questions that a caller puts one by one, for work that builds on them.

mod readout;
mod seismic;
mod sway;

pub use readout::{Readout, Readouts};
pub use seismic::{Peaks, seismic_peaks};
pub use sway::Strut;

use crate::mesh::{Loads, Mesh};
use crate::observer::Session;
use crate::results::{self, Diagrams, Station};
use crate::statics::{Solution, Structure};
use crate::{Observer, Registry, Result, Reuse, stability};
use dovela_model::{Analysis, Model, Outputs, Vector};
use dovela_plugin::abi::{DOVELA_CHANNEL_BIMOMENT, DOVELA_CHANNEL_DISPLACEMENTS, DOVELA_CHANNEL_FORCES};

/// A model, factorised.
pub struct Study<'a> {
    structure: Structure<'a>,
    second_order: bool,
}

/// The equilibrium under one loading.
pub struct State(Solution);

/// Values at chosen stations, member after member. They are NaN where a member's type does not give them.
#[derive(Default)]
pub struct Samples {
    /// `n vy vz mx my mz`.
    pub forces: Vec<[f64; 6]>,
    /// In global axes.
    pub shifts: Vec<[f64; 3]>,
    /// Zero where they are not given, and none if no member has any.
    pub bimoments: Vec<f64>,
}

/// Prepares a linear or a second-order analysis, and hands it to `work`. No result goes to the observer.
/// It takes over the factor in `reuse` if the stiffness is the same.
pub fn with_study<T>(
    model: &Model,
    registry: &Registry,
    observer: &dyn Observer,
    analysis: &Analysis,
    reuse: Option<&Reuse>,
    work: impl FnOnce(&Study) -> Result<T>,
) -> Result<T> {
    let session = Session::new(observer, analysis).reusing(reuse);
    session.stage("meshing")?;
    let (mut mesh, second_order) =
        (Mesh::at_rest(model, registry)?, matches!(analysis.method, dovela_model::Method::SecondOrder));
    if second_order {
        mesh = stability::second_order_mesh(mesh, registry, &session)?;
    }
    work(&Study { structure: Structure::new(&mesh, &session)?, second_order })
}

/// The lowest multiple of a loading at which a model buckles; infinite if none does.
pub fn critical_factor(
    model: &Model,
    registry: &Registry,
    observer: &dyn Observer,
    analysis: &Analysis,
    loading: usize,
) -> Result<f64> {
    let request = stability::Request { loading, constant: None, modes: 1, terms: analysis.terms };
    let (_, found) =
        stability::converged(Mesh::at_rest(model, registry)?, registry, &Session::new(observer, analysis), &request)?;
    Ok(found.modes.first().map_or(f64::INFINITY, |mode| mode.factor))
}

impl State {
    /// The sum of the loads.
    pub fn applied(&self, study: &Study) -> Vector {
        Vector::from_column_slice(&self.0.equilibrium(study.structure.mesh).applied[..3])
    }
}

impl Study<'_> {
    /// True if something can go slack, so that loads do not superpose.
    pub fn is_one_way(&self) -> bool {
        self.structure.mesh.is_one_way()
    }

    pub fn bears_on_soil(&self, member: usize) -> bool {
        let mesh = self.structure.mesh;
        mesh.parts[mesh.parts_of(member)].iter().any(|part| part.element.is_grounded())
    }

    pub fn element_bears_on_soil(&self, element: usize) -> bool {
        self.structure.mesh.cells[element].is_grounded()
    }

    pub fn goes_slack(&self, member: usize) -> bool {
        let mesh = self.structure.mesh;
        mesh.parts[mesh.parts_of(member)].iter().any(|part| part.element.is_one_way() && !part.element.is_grounded())
    }

    /// Solves a loading whole.
    pub fn solve(&self, loading: usize) -> Result<State> {
        let structure = &self.structure;
        let solution = match self.second_order {
            true => stability::solve_second_order(structure, loading)?,
            false => structure.first_order(loading)?,
        };
        results::judge(structure.mesh, structure.session, loading, &solution, &solution.equilibrium(structure.mesh))?;
        Ok(State(solution))
    }

    /// The first-order state under each load case, where nothing goes slack.
    pub fn solve_cases(&self) -> Result<Vec<State>> {
        let Structure { mesh, session, .. } = self.structure;
        let solutions = self.structure.solve_cases(&Vec::from_iter(0..mesh.model.load_cases.len()))?;
        for (case, solution) in solutions.iter().enumerate() {
            results::judge(mesh, session, case, solution, &solution.equilibrium(mesh))?;
        }
        Ok(solutions.into_iter().map(State).collect())
    }

    /// The sum of first-order states with their factors, where nothing goes slack.
    pub fn superposed<'a>(&self, terms: impl Iterator<Item = (&'a State, f64)>) -> State {
        State(Solution::superposed(self.structure.mesh, terms.map(|(state, factor)| (&state.0, factor))))
    }

    /// `stations` has a list for each member.
    pub fn sample(&self, state: &State, stations: &[Vec<Station>]) -> Result<Samples> {
        sample(&self.structure, &state.0, stations)
    }
}

fn sample(structure: &Structure, solution: &Solution, stations: &[Vec<Station>]) -> Result<Samples> {
    let (mesh, session) = (structure.mesh, structure.session);
    let of_member = |diagrams: &Diagrams| -> Vec<([f64; 6], [f64; 3], f64)> {
        let at = |station: &Station| {
            let place = (!diagrams.stretches.is_empty()).then(|| diagrams.locate(station));
            let value = |channel: usize| {
                let given = place.map(|(stretch, t)| (stretch.polynomial(channel), t));
                given.filter(|(curve, _)| !curve.coefficients().is_empty()).map_or(f64::NAN, |(curve, t)| curve.at(t))
            };
            (
                std::array::from_fn(|i| value(DOVELA_CHANNEL_FORCES + i)),
                std::array::from_fn(|i| value(DOVELA_CHANNEL_DISPLACEMENTS + i)),
                Some(value(DOVELA_CHANNEL_BIMOMENT)).filter(|own| !own.is_nan()).unwrap_or(0.0),
            )
        };
        stations[diagrams.member].iter().map(at).collect()
    };
    let (loads, members) = (Loads::new(mesh, &solution.factors), 0..mesh.model.members.len());
    let found = results::map_members(mesh, session, &Outputs::NONE, members, solution, &loads, of_member)?;
    let (forces, shifts, bimoments): (_, _, Vec<f64>) = found.into_iter().flatten().collect();
    Ok(Samples {
        forces,
        shifts,
        bimoments: if bimoments.iter().any(|&own| own != 0.0) { bimoments } else { Vec::new() },
    })
}
