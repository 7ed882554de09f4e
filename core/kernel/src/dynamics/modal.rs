//! Modal analysis, on a mesh that can follow the last of the modes.

use super::inertia::Inertia;
use super::modes::{Demands, Modes, SEARCH};
use crate::mesh::{Loads, Mesh, Situation};
use crate::observer::Session;
use crate::results::{self, Results, Subject};
use crate::solver::Matrix;
use crate::stability::{self, Pencil};
use crate::statics::{Solution, Structure};
use crate::{Error, Registry, Result};
use dovela_model::{Diagnostic, Freedom, Reason, Vibration};
use dovela_plugin::Theory;

const MOST_REFINEMENTS: usize = 12;
/// A coarse mesh overestimates the frequencies, so a member is cut at most this many times finer at once.
const MOST_GROWTH: usize = 8;
/// A frequency at which any member that has mass asks to be cut.
const ANY_MASS: f64 = 1e9;

/// Finds the modes on ever finer members until those can follow them, and hands the last to `work`.
pub fn with_modes<'a, T>(
    mut mesh: Mesh<'a>,
    registry: &'a Registry,
    session: &Session,
    (vibration, demands): (&Vibration, Demands),
    work: impl FnOnce(Pencil, Inertia, Modes) -> Result<T>,
) -> Result<T> {
    let mut refinements = 0;
    loop {
        let structure = Structure::new(&mesh, session)?;
        let state = session.analysis.constant.map(|loading| Prestress::new(&structure, loading)).transpose()?;
        let (present, is_last) = (mesh.divisions(), refinements == MOST_REFINEMENTS);
        let mut divisions = state.as_ref().map_or_else(
            || Ok(present.clone()),
            |own| mesh.wanted_divisions(&own.situation(&structure, Theory::Linear), 1),
        )?;
        if divisions == present || is_last {
            let inertia = Inertia::new(&mesh, vibration, &session.path().then("mass_from"))?;
            let stiffness = state.map_or_else(|| Ok(structure.stiffness.clone()), |own| own.stiffness(&structure))?;
            let pencil = Pencil { structure: &structure, stiffness, softening: inertia.matrix.clone() };
            let modes = Modes::find(&pencil, &inertia, vibration, demands)?;
            divisions = divisions_for(&mesh, (vibration, demands), &inertia, &modes)?;
            if divisions == present || is_last {
                if modes.all.is_empty() {
                    let help = "give a `density`, `[masses]` or `mass_from`; a truss bar, or a lumped member, has mass only at its ends";
                    return Err(Error::Invalid(vec![Diagnostic::error(
                        Reason::Missing,
                        session.path(),
                        "nothing that can move has mass",
                        help,
                    )]));
                }
                return work(pencil, inertia, modes);
            }
        }
        drop(structure);
        refinements += 1;
        session.stage("refining")?;
        mesh = mesh.divided(registry, &divisions)?;
    }
}

/// What the members need to follow the last mode, or to show those that are still missing.
fn divisions_for(
    mesh: &Mesh,
    (vibration, demands): (&Vibration, Demands),
    inertia: &Inertia,
    modes: &Modes,
) -> Result<Vec<usize>> {
    let count = modes.all.len();
    let lacks_mass = |own: Freedom| {
        vibration.mass_ratio.is_some_and(|ratio| modes.ratio(inertia, count, own as usize) < ratio - 1e-9)
    };
    // A member in one piece hides the modes between its ends.
    let is_short = count < vibration.modes.max(demands.least_count)
        || (count < SEARCH[1] && vibration.directions.iter().any(lacks_mass));
    let (frequency, growth) = if is_short { (ANY_MASS, 2) } else { (modes.frequency(count - 1), MOST_GROWTH) };
    Ok(mesh
        .divisions_for(vibration, frequency)?
        .into_iter()
        .zip(mesh.divisions())
        .map(|(wanted, now)| wanted.clamp(now, growth * now))
        .collect())
}

struct Prestress {
    loading: usize,
    state: Solution,
    loads: Loads,
}

impl Prestress {
    fn new(structure: &Structure, loading: usize) -> Result<Self> {
        let loads = Loads::new(structure.mesh, &structure.mesh.model.loadings[loading].factors);
        Ok(Self { loading, state: structure.first_order(loading)?, loads })
    }

    fn situation(&self, structure: &Structure, theory: Theory) -> Situation<'_> {
        Situation { terms: structure.session.analysis.terms, ..Situation::new(theory, &self.state.shape, &self.loads) }
    }

    fn stiffness(&self, structure: &Structure) -> Result<Matrix> {
        match Pencil::at(structure, &self.situation(structure, Theory::FirstOrder))? {
            (_, Some(loose)) => Err(structure.mesh.mechanism(&loose, Some(self.loading)).into()),
            (pencil, None) => stability::prestressed(&pencil, self.loading, "prestress"),
        }
    }
}

pub fn modal(mesh: Mesh, registry: &Registry, session: &Session, vibration: &Vibration) -> Result<()> {
    with_modes(
        mesh,
        registry,
        session,
        (vibration, Demands { least_count: 1, up_to: 0.0 }),
        |pencil, inertia, modes| {
            let (mesh, count) = (pencil.structure.mesh, modes.all.len());
            if count < vibration.modes {
                session
                    .notice(format!("the structure has only {count} of the {} modes asked for", vibration.modes), "");
            }
            if mesh.is_one_way() {
                let which = if session.analysis.constant.is_some() {
                    "that the prestress leaves slack take no part in the modes, and the others"
                } else {
                    "that can go slack"
                };
                session.notice(format!("members and supports {which} act both ways"), "");
            }
            if vibration.mass_ratio.is_some() {
                modes.warn_of_missing_mass(session, &inertia, vibration);
            }
            stability::warn_of_coarse_mesh(mesh, session, &modes.all);
            session.send(Results::Vibrations(modes.summary(&inertia)))?;
            let mut all = modes.all.into_iter().zip(1..);
            all.try_for_each(|(mode, number)| {
                results::send_mode(mesh, session, Subject::Named(""), number, 0.0, mode.shape)
            })
        },
    )
}
