//! Large displacements, followed step by step.

mod collapse;
mod corrector;
mod couples;
mod gauge;
mod path;
mod plan;

use crate::mesh::{Loads, Mesh, Situation};
use crate::observer::Session;
use crate::stability::with_imperfections;
use crate::statics::Structure;
use crate::{Registry, Result};
use dovela_model::{Stepping, Vector};
use dovela_plugin::Theory;
use path::{Ending, Path};

/// No part of a member that can bend is longer than the model's size over this, whatever the loads.
const PARTS_ACROSS: f64 = 16.0;

/// The fewest parts of a member that yields: without loads across it, and with them.
const INELASTIC_PARTS: [usize; 2] = [4, 8];

pub fn nonlinear(mesh: Mesh, registry: &Registry, session: &Session, stepping: &Stepping) -> Result<()> {
    let mut divisions = first_divisions(&mesh, session, stepping)?;
    loop {
        let mesh = with_imperfections(mesh.divided(registry, &divisions)?, registry, session)?;
        let structure = Structure::new(&mesh, session)?;
        match Path::new(&structure, stepping).follow()? {
            Ending::Reported => return Ok(()),
            // More than is needed now, since the path goes on.
            Ending::TooCoarse(wanted) => {
                divisions = wanted
                    .into_iter()
                    .zip(mesh.divisions())
                    .map(|(wanted, now)| if wanted > now { wanted + wanted / 2 } else { now })
                    .collect()
            }
        }
        session.stage("refining")?;
    }
}

/// From the model's size, and from the first-order stresses where the load at the end is known.
fn first_divisions(mesh: &Mesh, session: &Session, stepping: &Stepping) -> Result<Vec<usize>> {
    let (model, analysis) = (mesh.model, session.analysis);
    let structure = Structure::new(mesh, session)?;
    let factor = stepping.load_factor.filter(|_| stepping.until.is_none()).unwrap_or(0.0);
    let mut shape = structure.first_order(analysis.loadings[0])?.shape;
    shape.values.iter_mut().for_each(|value| *value *= factor);
    if let Some(constant) = analysis.constant {
        shape = shape.moved(&structure.first_order(constant)?.shape.values, 1.0);
    }
    let loads = Loads::new(mesh, &model.blend(analysis.constant, analysis.loadings[0], factor));
    let mut divisions = mesh.wanted_divisions(&Situation::new(Theory::FirstOrder, &shape, &loads), 1)?;
    for (index, count) in divisions
        .iter_mut()
        .enumerate()
        .filter(|(member, _)| mesh.element(mesh.parts_of(*member).start).end_freedoms > 3)
    {
        *count = (*count)
            .max((PARTS_ACROSS * model.members[index].axis.length / mesh.size - 1e-9).ceil().min(4.0 * PARTS_ACROSS)
                as usize);
    }
    let weighs = model.load_cases.iter().any(|case| case.self_weight);
    let mut loaded: Vec<bool> =
        model.members.iter().map(|member| weighs && (member.axis.axes * Vector::x()).z.abs() < 0.99).collect();
    model.load_cases.iter().flat_map(|case| &case.member).for_each(|load| loaded[load.member] = true);
    for part in mesh.parts.iter().filter(|part| part.element.is_inelastic()) {
        // A member that is drawn in short pieces needs no more of them.
        let short =
            (2.0 * PARTS_ACROSS * PARTS_ACROSS * model.members[part.member].axis.length / mesh.size).ceil() as usize;
        divisions[part.member] =
            divisions[part.member].max(INELASTIC_PARTS[usize::from(loaded[part.member])].min(short));
    }
    Ok(divisions)
}
