//! Linear buckling.

use super::eigen::{Mode, Pencil};
use super::{lengths, waves};
use crate::mesh::{Configuration, Loads, Mesh, Situation};
use crate::observer::Session;
use crate::results::{self, Results, Subject};
use crate::solver::Matrix;
use crate::statics::Structure;
use crate::{Registry, Result};
use dovela_model::{Diagnostic, Freedom, Reason, Terms, units};
use dovela_plugin::Theory;

/// No factor counts that would move the structure, in first order, by this many times its size.
const FURTHEST: f64 = 1e6;
const MOST_REFINEMENTS: usize = 12;
/// A member is cut into this many parts before its estimate of more is believed.
const TRUSTED_PARTS: usize = 8;

pub struct Request {
    pub loading: usize,
    pub constant: Option<usize>,
    pub modes: usize,
    pub terms: Terms,
}

pub struct Found {
    /// Scaled to a greatest translation of 1, or to a greatest rotation of 1 if they only twist.
    pub modes: Vec<Mode>,
    /// The first-order shapes under the constant load and under the one that grows.
    shapes: [Configuration; 2],
}

impl Found {
    /// The first-order shape and the loads at a multiple of the growing load.
    pub fn at(&self, mesh: &Mesh, request: &Request, factor: f64) -> (Configuration, Loads) {
        (
            self.shapes[0].moved(&self.shapes[1].values, factor),
            Loads::new(mesh, &mesh.model.blend(request.constant, request.loading, factor)),
        )
    }
}

pub fn buckling(mesh: Mesh, registry: &Registry, session: &Session, modes: usize) -> Result<()> {
    let analysis = session.analysis;
    let request = Request { loading: analysis.loadings[0], constant: analysis.constant, modes, terms: analysis.terms };
    let (mesh, found) = converged(mesh, registry, session, &request)?;
    let id = &mesh.model.loadings[request.loading].id;
    match found.modes.len() {
        0 => session.notice(
            format!("no positive multiple of `{id}` buckles the structure"),
            "to look at the opposite direction, combine it with a factor of -1",
        ),
        count if count < modes => session
            .notice(format!("under `{id}` the structure has only {count} of the {modes} buckling modes asked for"), ""),
        _ => {}
    }
    if mesh.is_one_way() {
        session.notice(format!("members and supports that are slack under `{id}` take no part in the modes, and the others act both ways"), "");
    }
    lengths::warn_of_neglected_warping(&mesh, session, &found.modes);
    waves::warn_of_coarse_mesh(&mesh, session, &found.modes);
    let members = match found.modes.first() {
        Some(first) => lengths::at_buckling(&mesh, session, found.at(&mesh, &request, first.factor))?,
        None => Vec::new(),
    };
    session.send(Results::Buckling {
        loading: request.loading,
        factors: found.modes.iter().map(|mode| mode.factor).collect(),
        members,
    })?;
    let mut modes = found.modes.into_iter().enumerate();
    modes.try_for_each(|(index, mode)| {
        results::send_mode(&mesh, session, Subject::Loading(request.loading), index + 1, mode.factor, mode.shape)
    })
}

/// The modes, on a mesh that has been cut until its elements can follow the last of them.
pub fn converged<'a>(
    mut mesh: Mesh<'a>,
    registry: &'a Registry,
    session: &Session,
    request: &Request,
) -> Result<(Mesh<'a>, Found)> {
    let (mut refinements, mut estimate) = (0, None);
    loop {
        let structure = Structure::new(&mesh, session)?;
        let mut found = first_order_shapes(&structure, request)?;
        let wanted_at = |found: &Found, factor: f64| {
            let (shape, loads) = found.at(&mesh, request, factor);
            mesh.wanted_divisions(
                &Situation { terms: request.terms, ..Situation::new(Theory::Linear, &shape, &loads) },
                1,
            )
        };
        // A member in one piece hides the modes between its ends, and one in n pieces has about 2 n of them.
        let (present, ceiling) = (mesh.divisions(), ceiling(&mesh, &found.shapes[1]));
        let stressed = wanted_at(&found, ceiling.min(1e30))?;
        let at_least = |most: usize| {
            present
                .iter()
                .zip(&stressed)
                .map(|(&now, &stressed)| now.max(stressed.min(2 * now).min(most)))
                .collect::<Vec<_>>()
        };
        let mut divisions = at_least(2);
        if divisions == present {
            found.modes = modes(&structure, request, &found, ceiling, estimate)?;
            estimate = found.modes.first().map(|mode| mode.factor);
            divisions =
                found.modes.last().map_or_else(|| Ok(present.clone()), |last| wanted_at(&found, last.factor))?;
            // A coarse mesh overestimates the factors, and so asks for more parts than the true ones need.
            let coarse = divisions.iter_mut().zip(&present).filter(|(_, now)| **now < TRUSTED_PARTS);
            coarse.for_each(|(count, _)| *count = TRUSTED_PARTS.min(*count));
            if found.modes.len() < request.modes {
                divisions
                    .iter_mut()
                    .zip(at_least(2 * request.modes + 2))
                    .for_each(|(count, more)| *count = more.max(*count));
            }
        }
        drop(structure);
        refinements += 1;
        if divisions == present || refinements > MOST_REFINEMENTS {
            return Ok((mesh, found));
        }
        session.stage("refining")?;
        mesh = mesh.divided(registry, &divisions)?;
    }
}

fn first_order_shapes(structure: &Structure, request: &Request) -> Result<Found> {
    let constant = request.constant.map(|loading| structure.first_order(loading)).transpose()?;
    let constant = constant.map_or_else(|| Configuration::at_rest(structure.mesh), |solution| solution.shape);
    Ok(Found { modes: Vec::new(), shapes: [constant, structure.first_order(request.loading)?.shape] })
}

fn ceiling(mesh: &Mesh, shape: &Configuration) -> f64 {
    FURTHEST / mesh.greatest_motion(&shape.values)
}

fn modes(
    structure: &Structure,
    request: &Request,
    found: &Found,
    ceiling: f64,
    estimate: Option<f64>,
) -> Result<Vec<Mode>> {
    let mesh = structure.mesh;
    let loads = Loads::new(mesh, &mesh.model.loadings[request.loading].factors);
    let (mut pencil, loose) = Pencil::at(
        structure,
        &Situation { terms: request.terms, ..Situation::new(Theory::FirstOrder, &found.shapes[1], &loads) },
    )?;
    if let Some(motion) = loose {
        let help = "the slack members or supports would have to take hold first; add a small load that tightens them";
        return Err(Diagnostic { help: help.to_owned(), ..mesh.mechanism(&motion, Some(request.loading)) }.into());
    }
    if let Some(constant) = request.constant {
        let (shape, loads) = found.at(mesh, request, 0.0);
        let situation = Situation { terms: request.terms, ..Situation::new(Theory::Linear, &shape, &loads) };
        let alone = Pencil {
            structure,
            stiffness: pencil.stiffness,
            softening: structure.geometric_stiffness(&situation)?.negated(),
        };
        pencil.stiffness = prestressed(&alone, constant, "constant")?;
    }
    let mut modes = pencil.lowest(request.modes, ceiling, estimate)?;
    modes.iter_mut().for_each(|mode| normalise(mesh, &mut mode.shape));
    Ok(modes)
}

/// The stiffness under the whole of a pencil's loading, which must not buckle the structure. `key` names that loading.
pub fn prestressed(pencil: &Pencil, loading: usize, key: &str) -> Result<Matrix> {
    if pencil.shifted(1.0)?.negatives() == 0 {
        return Ok(pencil.stiffness.plus(&pencil.softening, -1.0));
    }
    let factor = units::shown(pencil.lowest(1, f64::INFINITY, None)?.first().map_or(1.0, |mode| mode.factor), "");
    let (id, path) = (&pencil.structure.mesh.model.loadings[loading].id, pencil.structure.session.path().then(key));
    let message = format!("the {key} load `{id}` buckles the structure on its own, at a factor of about {factor}");
    Err(Diagnostic::error(Reason::Unstable, path, message, "reduce it, or stiffen the structure").into())
}

impl<'a> Pencil<'a> {
    /// The problem of a first-order state, and any motion that only its slack parts would resist.
    pub fn at(structure: &'a Structure<'a>, situation: &Situation) -> Result<(Self, Option<Vec<f64>>)> {
        let mut stiffness = structure.imbalance(situation, true)?.tangent.unwrap_or_default();
        let loose = if structure.mesh.is_one_way() { structure.factorise_slack(&mut stiffness)?.1 } else { None };
        Ok((Self { structure, stiffness, softening: structure.geometric_stiffness(situation)?.negated() }, loose))
    }
}

/// The greatest translation or rotation of a node; of equals, the first.
fn greatest(mesh: &Mesh, shape: &[f64], first: Freedom) -> dovela_model::Vector {
    let vectors = mesh.nodes.iter().map(|node| node.vector(shape, first));
    vectors.reduce(|most, next| if next.norm() > most.norm() * (1.0 + 1e-6) { next } else { most }).unwrap_or_default()
}

/// False if a mode is a pure twist.
pub fn shifts(mesh: &Mesh, shape: &[f64]) -> bool {
    greatest(mesh, shape, Freedom::Ux).norm() > 1e-5 * mesh.size * greatest(mesh, shape, Freedom::Rx).norm()
}

fn normalise(mesh: &Mesh, shape: &mut [f64]) {
    let peak = greatest(mesh, shape, if shifts(mesh, shape) { Freedom::Ux } else { Freedom::Rx });
    // With no node moving at all, it is a joint or the warping that does.
    let size =
        Some(peak.norm() * peak[peak.iamax()].signum()).filter(|size| size.abs() > 1e-9 * mesh.greatest_motion(shape));
    let size = size.unwrap_or_else(|| mesh.greatest_motion(shape));
    shape.iter_mut().for_each(|value| *value /= size);
}
