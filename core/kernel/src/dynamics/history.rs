//! A linear time history, sent as it runs.

use super::inertia::Inertia;
use super::integrators::{Integrator, Newmark, Superposition};
use super::modal::with_modes;
use super::modes::{Demands, ENOUGH, Modes};
use crate::mesh::{Configuration, Loads, Mesh, Situation};
use crate::observer::{Progress, Session};
use crate::results::{self, Instant, Label, NodeValues, Reader, Readings, Results, Role, Subject, Vibrations};
use crate::solver::dot;
use crate::statics::{Solution, Structure};
use crate::{Error, Registry, Result};
use dovela_model::{Curve, Diagnostic, Excitation, Freedom, History, Reason, Vector, Vibration, limits, units};
use dovela_plugin::Theory;

/// Steps in the period of the last mode that matters: by default, and below which a given step draws a warning.
const STEPS_A_PERIOD: [f64; 2] = [40.0, 10.0];
/// The share of a record that its steps may miss.
const MISSED: f64 = 0.005;
/// The modes that matter have this share of the static displacement under each pattern, by its work.
const SIGNIFICANT: f64 = 0.99;

pub fn time_history(
    mesh: Mesh,
    registry: &Registry,
    session: &Session,
    vibration: &Vibration,
    history: &History,
) -> Result<()> {
    with_modes(
        mesh,
        registry,
        session,
        (vibration, Demands { least_count: 1, up_to: 0.0 }),
        |pencil, inertia, modes| {
            let structure = pencil.structure;
            let patterns = history
                .excitations
                .iter()
                .map(|(own, _)| pattern(structure, &inertia, *own))
                .collect::<Result<Vec<_>>>()?;
            let (count, duration) = steps(session, history, last_significant(&modes, &patterns))?;
            let mut summary = modes.summary(&inertia);
            if modes.all.len() >= vibration.modes {
                warn_of_missed_loads(structure, history, &modes, &patterns);
            }
            if !history.newmark {
                modes.warn_of_missing_mass(session, &inertia, vibration);
                let mut integrator = Superposition::new(structure, &modes, &patterns, history.damping, duration);
                return follow(structure, &inertia, history, summary, (count, duration), &mut integrator);
            }
            let [low, high] =
                history.anchors.unwrap_or_else(|| [modes.frequency(0), modes.frequency(modes.all.len() - 1)]);
            let rayleigh = [low * high, 1.0].map(|own| own * 2.0 * history.damping / (low + high));
            summary.rayleigh = Some(rayleigh);
            follow(
                structure,
                &inertia,
                history,
                summary,
                (count, duration),
                &mut Newmark::new(structure, &inertia.matrix, &patterns, rayleigh, duration)?,
            )
        },
    )
}

/// The forces of a unit of an excitation.
fn pattern(structure: &Structure, inertia: &Inertia, excitation: Excitation) -> Result<Vec<f64>> {
    let mesh = structure.mesh;
    let resisted = match excitation {
        Excitation::Ground(axis) => inertia.forces[axis].clone(),
        Excitation::Loading(loading) => {
            let (rest, loads) = (Configuration::at_rest(mesh), Loads::new(mesh, &mesh.model.loadings[loading].factors));
            structure.imbalance(&Situation::new(Theory::Linear, &rest, &loads), false)?.forces
        }
    };
    Ok(resisted.into_iter().map(|force| -force).collect())
}

/// The resultant of a unit of an excitation. A load is solved for it, which refuses one that drives a loose rotation.
fn total(structure: &Structure, inertia: &Inertia, excitation: Excitation) -> Result<Vector> {
    Ok(match excitation {
        Excitation::Ground(axis) => -sum(structure.mesh, &inertia.forces[axis]),
        Excitation::Loading(loading) => {
            Vector::from_column_slice(&structure.first_order(loading)?.equilibrium(structure.mesh).applied[..3])
        }
    })
}

fn sum(mesh: &Mesh, forces: &[f64]) -> Vector {
    mesh.nodes.iter().map(|node| node.vector(forces, Freedom::Ux)).sum()
}

/// Under a load, the static displacement that each mode has, by its work.
fn works(modes: &Modes, pattern: &[f64]) -> Vec<f64> {
    modes.all.iter().map(|mode| dot(&mode.shape, pattern).powi(2) / mode.factor).collect()
}

/// The modes set the step, the damping and the division of members, whichever way the history is integrated.
fn warn_of_missed_loads(structure: &Structure, history: &History, modes: &Modes, patterns: &[Vec<f64>]) {
    for ((excitation, _), pattern) in history.excitations.iter().zip(patterns) {
        let Excitation::Loading(loading) = excitation else { continue };
        let share = works(modes, pattern).iter().sum::<f64>() / dot(pattern, &structure.factor.solve(pattern));
        if share < ENOUGH {
            let (id, count) = (&structure.mesh.model.loadings[*loading].id, modes.all.len());
            let message =
                format!("the {count} modes have only {:.0} % of the static deflection under `{id}`", 100.0 * share);
            let help = "ask for more `modes`, unless the load is slow beside the last of them";
            structure.session.warn(Diagnostic::warning(Reason::Accuracy, structure.session.path(), message, help));
        }
    }
}

/// Its circular frequency.
fn last_significant(modes: &Modes, patterns: &[Vec<f64>]) -> f64 {
    let of_pattern = |pattern: &Vec<f64>| {
        let works = works(modes, pattern);
        let (total, mut sum) = (works.iter().sum::<f64>(), 0.0);
        works.iter().position(|work| {
            sum += work;
            sum >= SIGNIFICANT * total
        })
    };
    modes.frequency(patterns.iter().filter_map(of_pattern).max().unwrap_or(0))
}

/// Their number, and the duration of each.
fn steps(session: &Session, history: &History, frequency: f64) -> Result<(usize, f64)> {
    let (period, path) = (std::f64::consts::TAU / frequency, session.path().then("time_step"));
    let sampled = history.excitations.iter().map(|(_, curve)| curve.least_step()).fold(history.duration, f64::min);
    let follows = |step: f64| history.excitations.iter().all(|(_, curve)| missed(curve, step, history) <= MISSED);
    let mut duration = history.time_step.unwrap_or_else(|| sampled / (sampled * STEPS_A_PERIOD[0] / period).ceil());
    while history.time_step.is_none()
        && !follows(duration)
        && 2.0 * history.duration / duration <= limits::SAMPLES as f64
    {
        duration /= 2.0;
    }
    let count = (history.duration / duration - 1e-6).ceil().max(1.0);
    if count > limits::SAMPLES as f64 {
        let message = format!(
            "this would take {count} steps of {}, and the limit is {}",
            units::shown(duration, "s"),
            limits::SAMPLES
        );
        return Err(Error::Invalid(vec![Diagnostic::error(
            Reason::LimitExceeded,
            path,
            message,
            "give a longer `time_step` or a shorter `duration`",
        )]));
    } else if duration > sampled.min(period / STEPS_A_PERIOD[1]) * (1.0 + 1e-6) || !follows(duration) {
        let message = format!(
            "this step cuts the corners of a record, or is long beside the period of {}, so peaks will be missed",
            units::shown(period, "s")
        );
        session.warn(Diagnostic::warning(Reason::Accuracy, path, message, "shorten it, or remove it"));
    }
    Ok((count as usize, duration))
}

/// The share of a record's area that is gained or lost by taking it as straight within each step.
fn missed(curve: &Curve, step: f64, history: &History) -> f64 {
    let count = curve.x.partition_point(|&time| time < history.duration * (1.0 - 1e-9));
    let area: f64 = curve
        .x
        .windows(2)
        .zip(curve.y.windows(2))
        .take(count)
        .map(|(x, y)| 0.5 * (x[1] - x[0]) * (y[0].abs() + y[1].abs()))
        .sum();
    let cut = |(&time, &size): (&f64, &f64)| {
        let (start, share) = ((time / step).floor() * step, (time / step).fract());
        (size - (1.0 - share) * size_at(curve, start) - share * size_at(curve, start + step)).abs()
    };
    // A jump at either end becomes a ramp. Only modes take one at the very start as it is.
    let first = curve.y[0].abs() * f64::from(history.newmark || curve.x[0] > 0.0);
    let last = curve.y.last().filter(|_| count == curve.x.len()).map_or(0.0, |size| size.abs());
    let corners: f64 = curve.x.iter().zip(&curve.y).take(count).map(cut).sum();
    if area > 0.0 { 0.5 * step * (first + last + corners) / area } else { 0.0 }
}

fn size_at(curve: &Curve, time: f64) -> f64 {
    let rounding = 1e-9 * curve.x[curve.x.len() - 1];
    if (curve.x[0] - rounding..=curve.x[curve.x.len() - 1] + rounding).contains(&time) { curve.at(time) } else { 0.0 }
}

fn follow(
    structure: &Structure,
    inertia: &Inertia,
    history: &History,
    summary: Vibrations,
    (count, duration): (usize, f64),
    integrator: &mut dyn Integrator,
) -> Result<()> {
    let (mesh, session) = (structure.mesh, structure.session);
    let factors = |sizes: &[f64]| -> Vec<(usize, f64)> {
        let loadings = history.excitations.iter().zip(sizes).filter_map(|((own, _), size)| {
            if let Excitation::Loading(loading) = own { Some((loading, size)) } else { None }
        });
        loadings.flat_map(|(&loading, &size)| mesh.model.blend(None, loading, size)).collect()
    };
    let sizes_at = |step: usize| -> Vec<f64> {
        history.excitations.iter().map(|(_, curve)| size_at(curve, step as f64 * duration)).collect()
    };
    let reader =
        Reader::new(mesh, session, &factors(&sizes_at(0)).iter().map(|&(case, _)| case).collect::<Vec<_>>(), false);
    let (scopes, mut bounds, mut watched) = (reader.scopes(), Vec::<[Readings; 2]>::new(), history.watched.clone());
    if watched.is_empty() {
        let patterns =
            history.excitations.iter().map(|(own, _)| pattern(structure, inertia, *own)).collect::<Result<Vec<_>>>()?;
        let shape = structure.factor.solve(&patterns[0]);
        let moves = |node: &usize| mesh.nodes[*node].vector(&shape, Freedom::Ux).norm();
        watched.extend((0..mesh.model.nodes.len()).rev().max_by(|a, b| moves(a).total_cmp(&moves(b))));
    }
    let totals =
        history.excitations.iter().map(|(own, _)| total(structure, inertia, *own)).collect::<Result<Vec<_>>>()?;
    let is_on_soil = mesh.elements().any(|element| element.is_grounded());
    session.send(Results::Vibrations(summary))?;
    for step in 1..=count {
        let (sizes, time) = (sizes_at(step), step as f64 * duration);
        let mut loads = Loads::new(mesh, &factors(&sizes));
        for ((excitation, _), size) in history.excitations.iter().zip(&sizes) {
            if let Excitation::Ground(axis) = excitation {
                loads.nodal.iter_mut().zip(&inertia.forces[*axis]).for_each(|(force, unit)| *force -= size * unit);
            }
        }
        let state = structure.reacting(Configuration::small(integrator.step([&sizes_at(step - 1), &sizes])), &loads)?;
        for (index, scope) in scopes.iter().enumerate() {
            let mut readings = reader.read(scope, &state, &loads)?;
            match bounds.get_mut(index) {
                Some(known) => known
                    .iter_mut()
                    .zip([f64::min, f64::max])
                    .for_each(|(bound, pick)| bound.widen(&mut readings, pick)),
                None => bounds.push([readings.clone(), readings]),
            }
        }
        let mut base_shear = sum(mesh, &state.reactions);
        if is_on_soil {
            // Over all the nodes the elements' own forces cancel, which leaves the loads and the soil.
            base_shear -= sum(mesh, &mesh.imbalance(&state.situation(&loads), false)?.forces);
            base_shear -= totals.iter().zip(&sizes).map(|(total, &size)| total * size).sum::<Vector>();
        }
        let base_shear = base_shear.into();
        let values: Vec<NodeValues> =
            watched.iter().map(|&node| NodeValues { node, values: state.shape.of_node(mesh, node) }).collect();
        session.send(Results::Instant(Instant { number: step, time, base_shear, watched: values.clone() }))?;
        if history.shapes {
            let label = Label { subject: Subject::Named(""), load_factor: 0.0, role: Role::Step(step) };
            results::send_solution(mesh, session, label, &Solution::unloaded(state.shape))?;
        }
        session.progress(Progress {
            stage: "stepping",
            step,
            step_count: count,
            time,
            watched: values,
            ..Progress::default()
        })?;
    }
    for (side, name) in ["min", "max"].into_iter().enumerate() {
        for (scope, bound) in scopes.iter().zip(&mut bounds) {
            let label = Label { subject: Subject::Named(name), load_factor: 1.0, role: Role::Final };
            reader.send(scope, label, std::mem::take(&mut bound[side]))?;
        }
    }
    Ok(())
}
