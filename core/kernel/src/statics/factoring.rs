//! Factorises the matrices of a mesh, and no more often than a run needs.

use crate::mesh::Mesh;
use crate::observer::Session;
use crate::solver::{Blocks, Cliques, Factor, Matrix, Pivots, Plan, Ties};
use crate::{Error, Result};
use dovela_model::{Diagnostic, Freedom, Path, Reason};
use std::borrow::Cow;
use std::sync::{Arc, Mutex, PoisonError};

/// The last elastic factor of a run, for the next analysis that turns out to have the very same equations.
#[derive(Default)]
pub struct Reuse(Mutex<Option<Kept>>);

struct Kept {
    cliques: Cliques,
    of_freedom: Vec<u32>,
    ties: Option<Arc<Ties>>,
    stiffness: Matrix,
    scales: Vec<f64>,
    plan: Arc<Plan>,
    factor: Arc<Factor>,
}

impl Reuse {
    /// What is kept, if it has the mesh's freedoms. Anything else is freed, before more is made.
    fn take(&self, mesh: &Mesh) -> Option<Kept> {
        let kept = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        kept.filter(|own| {
            own.cliques == mesh.cliques && own.of_freedom == mesh.blocks.of_freedom && own.ties == ties_of(mesh)
        })
    }
}

/// The plan for a mesh, and the factor of the stiffness that `assemble` gives with its scales.
pub fn factorise_elastic<T: Send>(
    mesh: &Mesh,
    session: &Session,
    assemble: impl FnOnce() -> Result<T> + Send,
    matrix_of: impl Fn(&T) -> (&Matrix, &[f64]),
) -> Result<(T, Arc<Plan>, Arc<Factor>)> {
    session.stage("assembling")?;
    let ((blocks, cliques), kept) = (system(mesh), session.reuse.and_then(|reuse| reuse.take(mesh)));
    let (plan, assembled) = rayon::join(|| kept.is_none().then(|| Plan::new(blocks, cliques)).flatten(), assemble);
    let assembled = assembled?;
    let (stiffness, scales) = matrix_of(&assembled);

    session.stage("factorising")?;
    let (plan, factor) = match kept {
        Some(kept) => (kept.plan, (kept.stiffness == *stiffness && kept.scales == scales).then_some(kept.factor)),
        None => {
            let mut plan = plan.ok_or_else(too_large)?;
            if !mesh.cells.is_empty() {
                let parities = mesh.freedoms.iter().map(|owner| parity(owner.freedom())).collect();
                plan.halve(blocks, parities, cliques, &reduced(mesh, stiffness).0);
            }
            (Arc::new(plan), None)
        }
    };
    let fresh = || factorise(mesh, &plan, stiffness, Pivots::Semidefinite(scales), session).map(Arc::new);
    let factor = factor.map_or_else(fresh, Ok)?;
    if let Some(Reuse(slot)) = session.reuse {
        *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(Kept {
            cliques: mesh.cliques.clone(),
            of_freedom: mesh.blocks.of_freedom.clone(),
            ties: ties_of(mesh),
            stiffness: stiffness.clone(),
            scales: scales.to_vec(),
            plan: plan.clone(),
            factor: factor.clone(),
        });
    }
    Ok((assembled, plan, factor))
}

pub fn factorise(mesh: &Mesh, plan: &Plan, matrix: &Matrix, pivots: Pivots, session: &Session) -> Result<Factor> {
    let ((matrix, ties), cliques) = (reduced(mesh, matrix), system(mesh).1);
    let symbolic = Some(plan.symbolic(cliques, &matrix)).filter(|own| own.fits_in_memory()).ok_or_else(too_large)?;
    let factor = Factor::new(symbolic, cliques, &matrix, pivots, &|| session.is_cancelled()).ok_or(Error::Cancelled)?;
    Ok(ties.into_iter().fold(factor, Factor::with_ties))
}

fn ties_of(mesh: &Mesh) -> Option<Arc<Ties>> {
    mesh.reduction.as_ref().map(|own| own.ties.clone())
}

/// Without the tied freedoms.
fn system<'a>(mesh: &'a Mesh) -> (&'a Blocks, &'a Cliques) {
    mesh.reduction.as_ref().map_or((&mesh.blocks, &mesh.cliques), |own| (&own.blocks, &own.cliques))
}

/// A matrix on that system, and the ties that were taken out of it.
fn reduced<'a>(mesh: &Mesh, matrix: &'a Matrix) -> (Cow<'a, Matrix>, Option<Arc<Ties>>) {
    let Some(reduction) = &mesh.reduction else { return (Cow::Borrowed(matrix), None) };
    let ties = matrix.ties.as_ref().unwrap_or(&reduction.ties);
    (Cow::Owned(ties.transform(matrix, &mesh.cliques, &reduction.cliques)), Some(ties.clone()))
}

/// A bit for each axis across which a mirror reverses a freedom. Warping goes with twist.
fn parity(freedom: Freedom) -> u8 {
    [0b001, 0b010, 0b100, 0b110, 0b101, 0b011, 0b110][freedom as usize]
}

fn too_large() -> Error {
    let message = "there is not enough memory to factorise this model";
    Diagnostic::error(Reason::LimitExceeded, Path::default(), message, "use a smaller model or a larger machine").into()
}
