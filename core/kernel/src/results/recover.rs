//! Sends the results of each loading, and then the envelopes.

use super::diagrams::Diagrams;
use super::fields::Recovery;
use super::{Equilibrium, Label, LineReaction, NodeValues, Results, Role, Subject, envelope};
use crate::mesh::{Configuration, Loads, Mesh};
use crate::observer::{Progress, Session};
use crate::statics::Solution;
use crate::{Error, Result};
use dovela_model::{Diagnostic, Freedom, Outputs, Reason, Vector, units};
use dovela_plugin::Theory;
use rayon::prelude::*;
use std::collections::HashMap;
use std::ops::Range;

/// Members in one parallel task, and in one event.
const MEMBERS_A_TASK: usize = 64;
pub const MEMBERS_AN_EVENT: usize = 2048;
/// Errors of equilibrium that draw a warning, and that refuse the result.
const DOUBTFUL: f64 = 1e-6;
const WRONG: f64 = 1e-3;
/// A displacement beyond this share of the model's size is far outside small-displacement theory.
const LARGE: f64 = 0.1;
/// So is a rotation beyond this: that of a cantilever whose tip has moved as far.
const LARGE_TURN: f64 = 0.15;

/// Solves each loading of the analysis in turn, and sends what was asked for.
pub fn report(mesh: &Mesh, session: &Session, mut solve: impl FnMut(usize) -> Result<Solution>) -> Result<()> {
    let analysis = session.analysis;
    let envelopes = mesh.model.envelopes_of(analysis);
    let mut kept = HashMap::new();
    for (index, &loading) in analysis.loadings.iter().enumerate() {
        let solution = match solve(loading) {
            Err(Error::Failed(why)) if needs_the_others(mesh, loading, why.reason) => {
                if !analysis.is_preview || envelopes.iter().any(|envelope| envelope.loadings.contains(&loading)) {
                    let help = format!(
                        "{}; or if this case needs the weight of another, list only combinations in the analysis's `loads`",
                        why.help
                    );
                    return Err(Diagnostic { help, ..Diagnostic::clone(&why) }.into());
                }
                let message =
                    "alone, this case has no equilibrium on one-way supports or members, so it has no results";
                session.warn(Diagnostic::warning(
                    Reason::Notice,
                    mesh.loading_path(loading),
                    message,
                    "the design solves each combination whole",
                ));
                continue;
            }
            solution => solution?,
        };
        let (step, step_count, residual) = (index + 1, analysis.loadings.len(), solution.equilibrium(mesh).error);
        session.progress(Progress {
            stage: "recovering",
            loading: Some(loading),
            step,
            step_count,
            load_factor: 1.0,
            residual,
            ..Progress::default()
        })?;
        send_solution(
            mesh,
            session,
            Label { subject: Subject::Loading(loading), load_factor: 1.0, role: Role::Final },
            &solution,
        )?;
        if envelopes.iter().any(|envelope| envelope.loadings.contains(&loading)) {
            kept.insert(loading, solution);
        }
    }
    envelopes.iter().try_for_each(|envelope| envelope::send(mesh, session, envelope, &kept))
}

/// Whether a load case may have failed only because it is solved without the others.
fn needs_the_others(mesh: &Mesh, loading: usize, reason: Reason) -> bool {
    let cases = mesh.model.load_cases.len();
    mesh.is_one_way() && cases > 1 && loading < cases && matches!(reason, Reason::Mechanism | Reason::NotConverged)
}

/// Sends what was asked for of one state: of a step or a mode, only the displacements.
pub fn send_solution(mesh: &Mesh, session: &Session, label: Label, solution: &Solution) -> Result<()> {
    let mut outputs = session.analysis.outputs;
    let equilibrium = matches!(label.role, Role::Final | Role::LastConverged(_)).then(|| solution.equilibrium(mesh));
    match (&equilibrium, label.subject) {
        (Some(equilibrium), Subject::Loading(loading)) => judge(mesh, session, loading, solution, equilibrium)?,
        _ => outputs = Outputs { reactions: false, member_forces: false, stresses: false, elements: false, ..outputs },
    }
    outputs.displacements |= matches!(label.role, Role::Step(_));
    let [displacements, reactions] = node_values(mesh, &outputs, solution);
    let lines = (0..mesh.model.line_supports.len()).filter(|_| outputs.reactions);
    let line_reactions = lines.map(|line| line_reaction(mesh, line, solution)).collect();
    session.send(Results::Nodes { label, equilibrium, displacements, reactions, line_reactions })?;
    if outputs.elements && !mesh.cells.is_empty() {
        let regions = Recovery::new(mesh).results(&solution.situation(&Loads::new(mesh, &solution.factors)))?;
        regions.into_iter().try_for_each(|region| session.send(Results::Region { label, region }))?;
    }
    if outputs.members() { send_members(mesh, session, &outputs, label, solution) } else { Ok(()) }
}

pub fn send_mode(
    mesh: &Mesh,
    session: &Session,
    subject: Subject,
    number: usize,
    factor: f64,
    shape: Vec<f64>,
) -> Result<()> {
    send_solution(
        mesh,
        session,
        Label { subject, load_factor: factor, role: Role::Mode(number) },
        &Solution::unloaded(Configuration::small(shape)),
    )
}

/// Refuses a solution that is out of balance, and warns of one that is doubtful.
pub fn judge(
    mesh: &Mesh,
    session: &Session,
    loading: usize,
    solution: &Solution,
    equilibrium: &Equilibrium,
) -> Result<()> {
    let path = || mesh.loading_path(loading);
    if equilibrium.error > DOUBTFUL || equilibrium.error.is_nan() {
        let message = format!("the reactions miss the loads by {:.1e} of the forces at work", equilibrium.error);
        let help =
            "stiffnesses differ too much: replace very stiff members by offsets, and very soft springs by supports";
        if equilibrium.error > WRONG || equilibrium.error.is_nan() {
            return Err(Diagnostic::error(Reason::Accuracy, path(), message, help).into());
        }
        session.warn(Diagnostic::warning(Reason::Accuracy, path(), message, help));
    }
    if let Some(motion) = (solution.theory != Theory::Large).then(|| too_far(mesh, &solution.shape)).flatten() {
        let message = format!("{motion}, too far for the small displacements that this analysis assumes");
        session.warn(Diagnostic::warning(
            Reason::Accuracy,
            path(),
            message,
            "check the units, and look for a near-mechanism",
        ));
    }
    Ok(())
}

/// Says what moves far, if anything does. A member that is drawn whole shows its sag only in how its ends turn.
fn too_far(mesh: &Mesh, shape: &Configuration) -> Option<String> {
    let nodes = mesh.model.nodes.iter().zip(&mesh.nodes);
    let shifts = nodes.map(|(node, meshed)| (node, meshed.vector(&shape.values, Freedom::Ux).norm()));
    if let Some((node, shift)) = shifts.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|own| own.1 > LARGE * mesh.size) {
        return Some(format!("node `{}` moves {}", node.id, units::shown(shift, "m")));
    }
    let ends = mesh
        .parts
        .iter()
        .filter(|part| part.element.end_freedoms > 3)
        .flat_map(|part| part.ends().map(|link| (part, link)));
    let turns = ends.map(|(part, link)| {
        let motion = link.motion(&mesh.nodes, part.element.end_freedoms, shape).0;
        (part.member, Vector::from_column_slice(&motion[3..6]).norm())
    });
    let is_any = mesh
        .freedoms
        .iter()
        .zip(&shape.values)
        .any(|(own, value)| own.freedom() >= Freedom::Rx && value.abs() > 0.25 * LARGE_TURN);
    let (member, turn) = is_any.then(|| turns.max_by(|a, b| a.1.total_cmp(&b.1)))?.filter(|own| own.1 > LARGE_TURN)?;
    Some(format!("member `{}` turns {}", mesh.model.members[member].id, units::shown(turn, "rad")))
}

/// The displacements and the reactions, each if it was asked for.
pub fn node_values(mesh: &Mesh, outputs: &Outputs, solution: &Solution) -> [Vec<NodeValues>; 2] {
    let of = |node: usize, values: [f64; 6]| NodeValues { node, values: values.map(|value| value + 0.0) };
    let nodes = (0..mesh.model.nodes.len()).filter(|&node| outputs.displacements && mesh.nodes[node].is_used());
    let supports = mesh.model.supports.iter().filter(|_| outputs.reactions);
    [
        nodes.map(|node| of(node, solution.shape.of_node(mesh, node))).collect(),
        supports.map(|support| of(support.node, mesh.nodes[support.node].six(&solution.reactions))).collect(),
    ]
}

pub fn line_reaction(mesh: &Mesh, line: usize, solution: &Solution) -> LineReaction {
    let (mut total, mut per_length) = ([Vector::zeros(); 2], Vec::new());
    for own in &mesh.model.line_supports[line].nodes {
        let node = &mesh.nodes[own.node];
        let [force, moment] = [(0, Freedom::Ux), (1, Freedom::Rx)]
            .map(|(group, first)| own.shares[group] * node.vector(&solution.reactions, first));
        total = [total[0] + force, total[1] + moment + node.acting_position(&solution.shape).cross(&force)];
        let values = std::array::from_fn(|i| [force, moment][i / 3][i % 3] / own.length + 0.0);
        per_length.push(NodeValues { node: own.node, values });
    }
    LineReaction { line, total: std::array::from_fn(|i| total[i / 3][i % 3]), per_length }
}

fn send_members(mesh: &Mesh, session: &Session, outputs: &Outputs, label: Label, solution: &Solution) -> Result<()> {
    let (count, intervals) = (mesh.model.members.len(), outputs.intervals);
    let loads = Loads::new(mesh, &solution.factors);
    for first in (0..count).step_by(MEMBERS_AN_EVENT) {
        let mut members = map_members(
            mesh,
            session,
            outputs,
            first..count.min(first + MEMBERS_AN_EVENT),
            solution,
            &loads,
            |diagrams| diagrams.result(intervals),
        )?;
        members.retain(|member| !member.x.is_empty());
        session.send(Results::Members { label, members })?;
    }
    Ok(())
}

/// One value from the diagrams of each member of a range, in order, worked out in parallel.
pub fn map_members<T: Send>(
    mesh: &Mesh,
    session: &Session,
    outputs: &Outputs,
    members: Range<usize>,
    solution: &Solution,
    loads: &Loads,
    map: impl Fn(&Diagrams) -> T + Sync,
) -> Result<Vec<T>> {
    let situation = solution.situation(loads);
    let task = |first: usize| -> Result<Vec<T>> {
        session.proceed()?;
        let own = first..members.end.min(first + MEMBERS_A_TASK);
        Ok(Diagrams::of_members(mesh, own, &situation, outputs)?.iter().map(&map).collect())
    };
    let tasks: Vec<Result<Vec<T>>> = members.clone().into_par_iter().step_by(MEMBERS_A_TASK).map(task).collect();
    Ok(tasks.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}
