//! The kernel: loads plugins, meshes a validated model, assembles, solves and recovers results.
//!
//! It knows no element formula, no clause, no file format and no transport. Results, progress and warnings leave
//! through an [`Observer`], in an order and with digits that do not depend on the number of threads.

mod dynamics;
mod error;
mod mesh;
mod nonlinear;
mod observer;
mod registry;
pub mod results;
mod solver;
mod stability;
mod statics;
pub mod study;

pub use dynamics::{Ordinates, find_levels, set_lateral_forces};
pub use error::{Error, diagnose, plugin_fault};
pub use observer::{Event, Observer, Progress};
pub use registry::{Calculation, Library, Registry, SearchPath, Skipped};
pub use statics::Reuse;

use dovela_model::{Diagnostics, Method, Model};
use mesh::Mesh;
use observer::Session;

type Result<T, E = Error> = std::result::Result<T, E>;

/// Reports what the element types refuse in a model: its members, the loads on them, and its analyses.
pub fn check(model: &Model, registry: &Registry, diagnostics: &mut Diagnostics) {
    mesh::check(model, registry, diagnostics);
}

/// Runs every analysis of a model that has passed [`check`].
pub fn run(model: &Model, registry: &Registry, observer: &dyn Observer, reuse: Option<&Reuse>) -> Result<()> {
    for analysis in &model.analyses {
        let session = Session::new(observer, analysis).reusing(reuse);
        session.stage("meshing")?;
        let mesh = Mesh::at_rest(model, registry)?;
        match &analysis.method {
            Method::Linear => statics::linear(&mesh, &session)?,
            Method::SecondOrder => stability::second_order(mesh, registry, &session)?,
            Method::Buckling { modes } => stability::buckling(mesh, registry, &session, *modes)?,
            Method::Nonlinear(stepping) => nonlinear::nonlinear(mesh, registry, &session, stepping)?,
            Method::Modal(vibration) => dynamics::modal(mesh, registry, &session, vibration)?,
            Method::ResponseSpectrum(vibration, own) => {
                dynamics::response_spectrum(mesh, registry, &session, vibration, own)?
            }
            Method::TimeHistory(vibration, own) => dynamics::time_history(mesh, registry, &session, vibration, own)?,
        }
    }
    Ok(())
}
