//! Earthquakes in combinations. The results of a response spectrum are peaks with no sign, so each is tried with both.

use crate::Result;
use crate::combinations::Rules;
use crate::demands::Case;
use crate::outcome::Notices;
use crate::run::analysis;
use dovela_kernel::results::Station;
use dovela_kernel::study::{self, Peaks, Samples};
use dovela_kernel::{Observer, Registry};
use dovela_model::{Diagnostics, Method, Model};

/// The forces that change sign together: the axial force and the torque, and each moment with its shear.
const GROUPS: [[usize; 2]; 3] = [[0, 3], [4, 2], [5, 1]];
/// Second-order indices: up to the first they are negligible, and up to the second they amplify the effects.
const THETAS: [f64; 2] = [0.1, 0.2];

#[derive(Default)]
pub struct Earthquakes {
    /// By load case; `None` for one that is no response spectrum, or is in no combination.
    peaks: Vec<Option<Peaks>>,
    /// Why no member can pass.
    pub not_covered: Vec<String>,
    /// How far the second-order indices are over their limit, as a sum of logarithms.
    pub excess: f64,
}

impl Earthquakes {
    /// The multiple of an earthquake's forces that allows for second order.
    fn amplification(&mut self, id: &str, theta: Option<f64>, notices: &mut Notices) -> f64 {
        match theta.unwrap_or_default() {
            theta if theta > THETAS[1] => {
                self.not_covered
                    .push(format!("the second-order index of `{id}` is {theta:.2}, over 0.2 (stiffen the structure)"));
                self.excess += (theta / THETAS[1]).ln();
                1.0
            }
            theta if theta > THETAS[0] => {
                notices.say(
                    format!(
                        "the forces of `{id}` are multiplied by 1 / (1 - θ), with θ = {theta:.3} (EN 1998-1 4.4.2.2)"
                    ),
                    "",
                );
                (1.0 - theta).recip()
            }
            _ => 1.0,
        }
    }

    /// Works out the equivalent forces anew, since sizing changes the masses, and amplifies them.
    pub fn set_lateral_forces(
        &mut self,
        model: &mut Model,
        (registry, observer): (&Registry, &dyn Observer),
        notices: &mut Notices,
    ) -> Result<()> {
        if model.load_cases.iter().all(|case| case.lateral.is_none()) {
            return Ok(());
        }
        // What is wrong with these loads was said when the model was read.
        dovela_kernel::set_lateral_forces(model, registry, &mut Diagnostics::default());
        let thetas = study::with_study(model, registry, observer, &analysis(Method::Linear), None, |study| {
            (0..model.load_cases.len()).map(|case| study.lateral_theta(registry, case)).collect::<Result<Vec<_>>>()
        })?;
        for (case, theta) in model.load_cases.iter_mut().zip(thetas) {
            let factor = self.amplification(&case.id, theta, notices);
            case.nodal
                .iter_mut()
                .for_each(|load| (load.force, load.moment) = (load.force * factor, load.moment * factor));
        }
        Ok(())
    }

    pub fn find_peaks(
        &mut self,
        model: &Model,
        rules: &Rules,
        stations: &[Vec<Station>],
        (registry, observer): (&Registry, &dyn Observer),
        notices: &mut Notices,
    ) -> Result<()> {
        self.peaks.resize_with(model.load_cases.len(), || None);
        for (index, case) in model.load_cases.iter().enumerate().filter(|(_, case)| case.is_spectral) {
            let is_used = rules.combinations.iter().flat_map(|own| &own.factors).any(|term| term.0 == index);
            let Some(analysis) = model.analyses.iter().find(|own| is_used && own.id == case.id) else { continue };
            let Some(mut peaks) = study::seismic_peaks(model, registry, observer, analysis, stations)? else {
                continue;
            };
            let factor = self.amplification(&case.id, peaks.theta, notices);
            peaks
                .forces
                .iter_mut()
                .chain(&mut peaks.reactions)
                .flatten()
                .chain(&mut peaks.bimoments)
                .for_each(|force| *force *= factor);
            self.peaks[index] = Some(peaks);
        }
        Ok(())
    }

    /// The spectra among some factors.
    pub fn among(&self, factors: &[(usize, f64)]) -> Vec<(usize, f64)> {
        factors.iter().filter(|term| self.peaks[term.0].is_some()).map(|&(case, factor)| (case, factor.abs())).collect()
    }

    /// The peaks of a support's reactions under the spectra among some factors, if there are any.
    pub fn reactions(&self, factors: &[(usize, f64)], support: usize) -> Option<[f64; 6]> {
        let each = self
            .among(factors)
            .into_iter()
            .filter_map(|(case, factor)| Some(self.peaks[case].as_ref()?.reactions[support].map(|own| own * factor)));
        each.reduce(|sum, more| std::array::from_fn(|i| sum[i] + more[i]))
    }

    /// Adds the samples of some spectra together, and gives each case with every choice of their signs.
    pub fn shake(&self, spectra: &[(usize, f64)], samples: &mut Vec<Samples>, cases: Vec<Case>) -> Vec<Case> {
        let mut terms: Vec<_> =
            spectra.iter().filter_map(|&(case, factor)| Some((&self.peaks[case].as_ref()?.forces, factor))).collect();
        terms.sort_by(|a, b| b.1.total_cmp(&a.1));
        let Some(&(leading, _)) = terms.first() else { return cases };
        let peak = |place: usize, i: usize| {
            terms.iter().map(|(own, factor)| factor * own[place][i].abs()).sum::<f64>().copysign(leading[place][i])
        };
        let mut bimoments = Vec::new();
        for (peaks, factor) in spectra.iter().filter_map(|&(case, factor)| Some((self.peaks[case].as_ref()?, factor))) {
            bimoments.resize(bimoments.len().max(peaks.bimoments.len()), 0.0);
            bimoments.iter_mut().zip(&peaks.bimoments).for_each(|(sum, own)| *sum += factor * own);
        }
        let first = samples.len();
        samples.extend(GROUPS.map(|group| {
            Samples {
                forces: (0..leading.len())
                    .map(|place| std::array::from_fn(|i| if group.contains(&i) { peak(place, i) } else { 0.0 }))
                    .collect(),
                shifts: vec![[0.0; 3]; leading.len()],
                // They go with the torque, in the first group.
                bimoments: std::mem::take(&mut bimoments),
            }
        }));
        let signed = |case: &Case, signs: usize| {
            let more = (0..GROUPS.len()).map(|group| (first + group, [1.0, -1.0][signs >> group & 1]));
            Case { terms: case.terms.iter().copied().chain(more).collect(), ..*case }
        };
        cases.iter().flat_map(|case| (0..1 << GROUPS.len()).map(move |signs| signed(case, signs))).collect()
    }
}
