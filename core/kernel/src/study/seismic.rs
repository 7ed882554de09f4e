//! The results of a response spectrum, as member forces that a design can add to others.

use super::{Samples, Study, sample};
use crate::mesh::Mesh;
use crate::observer::Session;
use crate::results::Station;
use crate::statics::Solution;
use crate::{Observer, Registry, Result, dynamics};
use dovela_model::{Analysis, Method, Model};

/// A moment goes with its shear, and each other force on its own. The first of each leads it.
const CHANNELS: [&[usize]; 4] = [&[0], &[3], &[4, 2], &[5, 1]];

/// Under all the directions together.
pub struct Peaks {
    /// As those of samples. Each has the sign that it has in the leading mode of the direction that strains its member
    /// most, so that a moment diagram keeps its shape.
    pub forces: Vec<[f64; 6]>,
    /// Magnitudes; none if no member has any.
    pub bimoments: Vec<f64>,
    /// Magnitudes, by support.
    pub reactions: Vec<[f64; 6]>,
    /// The greatest second-order index, if there are storeys.
    pub theta: Option<f64>,
}

/// `None` unless the analysis is a response spectrum.
pub fn seismic_peaks(
    model: &Model,
    registry: &Registry,
    observer: &dyn Observer,
    analysis: &Analysis,
    stations: &[Vec<Station>],
) -> Result<Option<Peaks>> {
    let Method::ResponseSpectrum(vibration, earthquake) = &analysis.method else { return Ok(None) };
    let session = Session::new(observer, analysis);
    dynamics::with_response(
        Mesh::at_rest(model, registry)?,
        registry,
        &session,
        (vibration, earthquake),
        |response, _| {
            let all = response
                .states
                .iter()
                .map(|state| sample(response.structure, state, stations))
                .collect::<Result<Vec<_>>>()?;
            let values: Vec<Vec<f64>> = all.iter().map(|own| own.forces.as_flattened().to_vec()).collect();
            let (mut forces, mut first) =
                (response.combine(&values, |_| false).pop().unwrap_or_default().as_chunks::<6>().0.to_vec(), 0);
            for own in stations {
                let places = first..first + own.len();
                first = places.end;
                for channels in CHANNELS {
                    let size = |&(state, amplitude): &(usize, f64)| {
                        places
                            .clone()
                            .map(|place| (amplitude * all[state].forces[place][channels[0]]).abs())
                            .sum::<f64>()
                    };
                    let leader = response
                        .leaders
                        .iter()
                        .max_by(|a, b| size(a).total_cmp(&size(b)))
                        .map_or(&all[0], |&(state, _)| &all[state]);
                    for (place, &channel) in
                        places.clone().flat_map(|place| channels.iter().map(move |channel| (place, channel)))
                    {
                        forces[place][channel] *= leader.forces[place][channel].signum();
                    }
                }
            }
            let count = all.iter().map(|own| own.bimoments.len()).max().unwrap_or(0);
            let padded =
                |own: &Samples| if own.bimoments.is_empty() { vec![0.0; count] } else { own.bimoments.clone() };
            let bimoments = match count {
                0 => Vec::new(),
                _ => response.combine(&Vec::from_iter(all.iter().map(padded)), |_| false).pop().unwrap_or_default(),
            };
            let nodes = &response.structure.mesh.nodes;
            let of_state = |state: &Solution| {
                model.supports.iter().flat_map(|own| nodes[own.node].six(&state.reactions)).collect()
            };
            let reactions = response
                .combine(&response.states.iter().map(of_state).collect::<Vec<_>>(), |_| false)
                .pop()
                .unwrap_or_default();
            Ok(Some(Peaks {
                forces,
                bimoments,
                reactions: reactions.as_chunks().0.to_vec(),
                theta: response.greatest_theta().map(|(theta, _)| theta),
            }))
        },
    )
}

impl Study<'_> {
    /// The greatest second-order index under a load case, if it is one of equivalent forces.
    pub fn lateral_theta(&self, registry: &Registry, case: usize) -> Result<Option<f64>> {
        dynamics::lateral_theta(&self.structure, registry, case)
    }
}
