//! Second-order analysis: each loading is iterated whole until its stresses and its displaced shape agree.

use super::eigen::Pencil;
use super::with_imperfections;
use crate::mesh::{Configuration, Loads, Mesh, Situation};
use crate::observer::{Progress, Session};
use crate::solver::dot;
use crate::statics::{Solution, Structure};
use crate::{Error, Registry, Result, results};
use dovela_model::{Diagnostic, Reason, units};
use dovela_plugin::Theory;
use std::sync::Arc;

/// The last correction, as a share of the displacements.
const TOLERANCE: f64 = 1e-10;
const MOST_ITERATIONS: usize = 100;
/// Times that a structure may be let to sway until slack members catch it.
const MOST_CATCHES: usize = 100;

pub fn second_order(mesh: Mesh, registry: &Registry, session: &Session) -> Result<()> {
    let mesh = second_order_mesh(mesh, registry, session)?;
    let structure = Structure::new(&mesh, session)?;
    results::report(&mesh, session, |loading| solve_second_order(&structure, loading))
}

/// One mesh serves every loading, so that an envelope can compare them.
pub fn second_order_mesh<'a>(mesh: Mesh<'a>, registry: &'a Registry, session: &Session) -> Result<Mesh<'a>> {
    let mut divisions = mesh.divisions();
    {
        let structure = Structure::new(&mesh, session)?;
        for &loading in &session.analysis.loadings {
            let (first, loads) =
                (structure.first_order(loading)?, Loads::new(&mesh, &mesh.model.loadings[loading].factors));
            let wanted = mesh.wanted_divisions(&situation(session, Theory::SecondOrder, &first.shape, &loads), 1)?;
            divisions.iter_mut().zip(wanted).for_each(|(count, wanted)| *count = wanted.max(*count));
        }
    }
    with_imperfections(mesh.divided(registry, &divisions)?, registry, session)
}

fn situation<'a>(session: &Session, theory: Theory, shape: &'a Configuration, loads: &'a Loads) -> Situation<'a> {
    Situation { terms: session.analysis.terms, ..Situation::new(theory, shape, loads) }
}

pub fn solve_second_order(structure: &Structure, loading: usize) -> Result<Solution> {
    let (mesh, session) = (structure.mesh, structure.session);
    let factors = &mesh.model.loadings[loading].factors;
    let loads = Loads::new(mesh, factors);
    let (first_order, scale) = structure.solve_first_order(loading, &loads)?;
    let mut shape = first_order.clone();
    for _ in 0..MOST_CATCHES {
        if iterate(structure, loading, &loads, &mut shape)? {
            return structure.settle(loading, factors, &situation(session, Theory::SecondOrder, &shape, &loads), scale);
        }
        if !mesh.is_one_way() || !sway_until_caught(structure, &loads, &mut shape)? {
            break;
        }
    }
    Err(refusal(structure, loading, &first_order, &loads)?)
}

/// True if it reached a stable equilibrium. It gives up at the first unstable state.
fn iterate(structure: &Structure, loading: usize, loads: &Loads, shape: &mut Configuration) -> Result<bool> {
    let (mesh, session) = (structure.mesh, structure.session);
    // The tangent changes little, so it is renewed only when convergence slows, and at the end to judge stability.
    // Where a factor is costly, the first-order one serves for as long as it converges fast.
    let first = Some(structure.factor.clone()).filter(|own| own.is_costly() && !mesh.is_one_way());
    let (mut kept, mut before) = (first, f64::INFINITY);
    for iteration in 1..=MOST_ITERATIONS {
        let imbalance = structure.imbalance(&situation(session, Theory::SecondOrder, shape, loads), kept.is_none())?;
        let (fresh, factor) = match kept.take() {
            Some(factor) => (false, factor),
            None => (true, Arc::new(structure.factorise_tangent(imbalance.tangent.unwrap_or_default())?)),
        };
        if factor.negatives() > 0 {
            return Ok(false);
        }
        let step = factor.solve(&imbalance.forces);
        *shape = shape.moved(&step, -1.0);
        let residual = mesh.greatest_motion(&step) / mesh.greatest_motion(&shape.values).max(f64::MIN_POSITIVE);
        session.progress(Progress {
            stage: "iterating",
            loading: Some(loading),
            load_factor: 1.0,
            iterations: iteration,
            residual,
            ..Progress::default()
        })?;
        // Where the loads move nothing, or the model is ill-conditioned, rounding ends the convergence sooner.
        let settled = residual <= TOLERANCE
            || mesh.greatest_motion(&step) < 1e-15
            || (residual < 1e-7 && residual > 0.9 * before);
        if settled && fresh {
            return Ok(true);
        }
        kept = Some(factor).filter(|_| !settled && residual < 0.3 * before && !mesh.is_one_way());
        before = residual;
    }
    Ok(false)
}

/// Lets an unstable structure fall along its first mode, as far as it takes for slack parts to hold it.
fn sway_until_caught(structure: &Structure, loads: &Loads, shape: &mut Configuration) -> Result<bool> {
    let (mesh, session) = (structure.mesh, structure.session);
    let (pencil, _) = Pencil::at(structure, &situation(session, Theory::FirstOrder, shape, loads))?;
    let Some(mode) = pencil.lowest(1, 1.0, None)?.pop() else { return Ok(false) };
    let slope = |amount: f64| -> Result<f64> {
        let there = shape.moved(&mode.shape, amount);
        Ok(dot(
            &mode.shape,
            &structure.imbalance(&situation(session, Theory::SecondOrder, &there, loads), false)?.forces,
        ))
    };
    let downhill = -slope(0.0)?.signum() / mesh.greatest_motion(&mode.shape);
    for amount in (0..24).map(|doubling| downhill * 1e-8 * f64::from(1 << doubling)) {
        if slope(amount)? * amount > 0.0 {
            *shape = shape.moved(&mode.shape, amount);
            return Ok(true);
        }
    }
    Ok(false)
}

fn refusal(structure: &Structure, loading: usize, first_order: &Configuration, loads: &Loads) -> Result<Error> {
    let (mesh, session) = (structure.mesh, structure.session);
    let (pencil, _) = Pencil::at(structure, &situation(session, Theory::FirstOrder, first_order, loads))?;
    let id = &mesh.model.loadings[loading].id;
    let help = "stiffen or brace the structure, or reduce the load; a `buckling` analysis shows the mode, and a `nonlinear` one the path";
    let (reason, message) = match pencil
        .lowest(1, 1e3, None)?
        .first()
        .map(|mode| (mode.factor, units::shown((mode.factor * 1e4).round() / 1e4, "")))
    {
        Some((factor, shown)) if factor <= 1.0 => (
            Reason::Unstable,
            format!("`{id}` is above the critical load: the structure buckles at a factor of {shown}"),
        ),
        Some((_, shown)) => (
            Reason::Unstable,
            format!("under `{id}` there is no stable equilibrium, though the linear critical load factor is {shown}"),
        ),
        None => (Reason::NotConverged, format!("under `{id}` the second-order forces did not settle")),
    };
    Ok(Diagnostic::error(reason, mesh.loading_path(loading), message, help).into())
}
