//! From the results of an analysis to what each member is asked to resist.

mod lateral;
mod line;

pub use lateral::Eigenvalues;
use line::Line;

use crate::Result;
use crate::checkers::Checkers;
use crate::layout::{Chain, Fork, LATERAL, Layout, Piece};
use crate::ledger::{Batch, Ledger, Source};
use crate::stability::Derived;
use dovela_kernel::study::Samples;
use dovela_kernel::{Error, Observer, Registry};
use dovela_plugin::abi::*;
use dovela_plugin::{Bay, LimitState, Moments, Span, Station};
use rayon::prelude::*;
use std::f64::consts::PI;

/// Combinations whose demands are held in memory at once.
const CASES_AT_ONCE: usize = 32;
/// A moment that bends a bay through less than this angle is rounding.
const STRAIGHT: f64 = 1e-9;

/// The strain of a bimoment that counts: in steel 10 MPa.
const WARPS: f64 = 5e-5;

const WARPING: &str = "the normal stresses of its bimoment, which are not small (`sigma_max` of an analysis has them)";
const AT_CENTROID: [&str; 2] = [
    "in lateral buckling, loads are taken at the shear centre; on the top flange they are worse",
    "give `load_height` in a group, even if it is 0",
];
const GIVES: &str = "lateral buckling, since only the bending of other members holds its end sideways \
                     (draw the bracing, list that end in `restraints`, or give `buckling_length_lt` or `m_cr`)";
const TWISTS: [&str; 2] = [
    "an end that the model leaves free to twist is taken as a fork in lateral buckling",
    "detail it so; holding it in the model, or listing it in `restraints`, confirms that",
];

/// The results under one combination.
pub struct Case {
    pub combination: usize,
    pub limit_state: LimitState,
    pub second_order: bool,
    /// Samples with their factors.
    pub terms: Vec<(usize, f64)>,
    /// From a buckling analysis, if one was run.
    pub critical_factor: Option<f64>,
    /// The members that take their buckling lengths from that.
    pub derived: Derived,
}

pub struct Examiner<'a> {
    pub layout: &'a Layout<'a>,
    pub checkers: &'a Checkers<'a>,
    pub eigenvalues: Eigenvalues<'a>,
    pub registry: &'a Registry,
    pub observer: &'a dyn Observer,
}

impl Examiner<'_> {
    /// Checks every member under some cases. `ledgers` has a list for each chain, with one for each link.
    pub fn examine(&self, samples: &[Samples], cases: &[Case], ledgers: &mut [Vec<Ledger>]) -> Result<()> {
        let each = self
            .layout
            .chains
            .par_iter()
            .zip(ledgers)
            .map(|(chain, ledgers)| self.examine_chain(chain, samples, cases, ledgers));
        each.collect::<Vec<_>>().into_iter().collect()
    }

    fn examine_chain(&self, chain: &Chain, samples: &[Samples], cases: &[Case], ledgers: &mut [Ledger]) -> Result<()> {
        if chain.links.iter().all(|link| self.checkers.of(link.entry.member).is_err()) {
            return Ok(());
        }
        self.leave_out_warping(chain, samples, cases, ledgers);
        let points = || chain.links.iter().flat_map(|link| link.samples().map(move |sample| (sample, link.signs)));
        let forces_of = |samples: &Samples| points().map(|(i, signs)| signed(samples.forces[i], signs)).collect();
        let forces: Vec<Vec<[f64; 6]>> = samples.iter().map(forces_of).collect();
        let shifts: Vec<Vec<[f64; 3]>> =
            samples.iter().map(|samples| points().map(|(i, _)| samples.shifts[i]).collect()).collect();
        let mut line = Line { chain, forces: Vec::new(), shifts: Vec::new(), peaks: Vec::new() };
        let mut batches: Vec<Batch> = chain.links.iter().map(|_| Batch::default()).collect();
        for block in cases.chunk_by(|a, b| a.limit_state == b.limit_state).flat_map(|alike| alike.chunks(CASES_AT_ONCE))
        {
            if self.observer.is_cancelled() {
                return Err(Error::Cancelled);
            }
            let state = block[0].limit_state;
            let wanted = |subject| {
                let checkers = chain.links.iter().filter_map(|link| self.checkers.of(link.entry.member).as_ref().ok());
                checkers
                    .flat_map(|prepared| &prepared.checker.checks)
                    .any(|check| (check.limit_state, check.subject) == (state, subject))
            };
            let [stations, bays, spans] =
                [dovela_plugin::Subject::Station, dovela_plugin::Subject::Bay, dovela_plugin::Subject::Span]
                    .map(wanted);
            for case in block {
                if stations || bays {
                    superpose(&forces, &case.terms, &mut line.forces);
                    line.find_peaks();
                    add_stations(&line, case, &mut batches);
                }
                if bays {
                    self.add_bays(&line, case, &mut batches, ledgers)?;
                }
                if spans {
                    superpose(&shifts, &case.terms, &mut line.shifts);
                    add_spans(self.layout.joints.model, &line, case, &mut batches);
                }
            }
            for ((link, batch), ledger) in chain.links.iter().zip(&mut batches).zip(ledgers.iter_mut()) {
                if let Ok(prepared) = self.checkers.of(link.entry.member) {
                    ledger.enter(prepared, state, batch, self.registry)?;
                }
                batch.clear();
            }
        }
        Ok(())
    }

    /// No code is shown the bimoment.
    fn leave_out_warping(&self, chain: &Chain, samples: &[Samples], cases: &[Case], ledgers: &mut [Ledger]) {
        let (model, is_any) = (self.layout.joints.model, samples.iter().any(|own| !own.bimoments.is_empty()));
        for (link, ledger) in chain.links.iter().zip(ledgers).filter(|_| is_any) {
            let under = |case: &Case, at: usize| {
                let term = |&(i, factor): &(usize, f64)| factor * samples[i].bimoments.get(at).unwrap_or(&0.0);
                case.terms.iter().map(term).sum::<f64>().abs()
            };
            let ultimate = cases.iter().filter(|case| case.limit_state == LimitState::Ultimate);
            let greatest = ultimate.flat_map(|case| link.samples().map(move |at| under(case, at))).fold(0.0, f64::max);
            let member = &model.members[link.entry.member];
            let stresses = model.sections[member.sections[0]].stresses([0.0; 6], greatest).normal;
            if stresses.is_none_or(|[least, most]| most.max(-least) > WARPS * model.materials[member.material].e) {
                ledger.leave_out(WARPING);
            }
        }
    }

    fn add_bays(&self, line: &Line, case: &Case, batches: &mut [Batch], ledgers: &mut [Ledger]) -> Result<()> {
        let (chain, mut known) = (line.chain, [(usize::MAX, Moments::default(), 0.0, [0.0; 2]); 3]);
        for piece in &chain.pieces {
            for kind in 0..=LATERAL {
                let bay = &chain.bays[kind][piece.bays[kind]];
                if kind == LATERAL && bay.points == chain.bays[0][piece.bays[0]].points {
                    known[kind] = (piece.bays[kind], known[0].1, known[0].2, known[0].3);
                } else if known[kind].0 != piece.bays[kind] {
                    let (moments, place) = line.moments(bay, kind % 2);
                    known[kind] = (piece.bays[kind], moments, place, line.extremes(bay, kind % 2));
                }
            }
            let (link, n) = (&chain.links[piece.link], known[0].3[0].min(known[1].3[0]));
            let own = |kind: usize| {
                let (moments, sign) = (known[kind].1, link.signs[4 + kind % 2]);
                Moments { values: moments.values.map(|value| sign * value), peak: sign * moments.peak, ..moments }
            };
            let mut bay = Bay {
                size: size_of::<Bay>(),
                n,
                load_height: piece.load_height,
                moments: [0, 1, 2].map(own),
                lengths: [0, 1].map(|axis| chain.bays[axis][piece.bays[axis]].length()),
                shears: [known[1].3[1], known[0].3[1]],
                ..Bay::default()
            };
            self.set_lengths(&mut bay, piece, link.entry.member, case);
            if self.needs_eigenvalue(&bay, piece, link.entry.member) {
                let joints = &self.layout.joints;
                match self.eigenvalues.critical_moment(
                    joints,
                    line,
                    piece.bays[LATERAL],
                    bay.moments[LATERAL].peak,
                    piece.load_height,
                )? {
                    Some(m_cr) => bay.m_cr = m_cr,
                    None => ledgers[piece.link]
                        .leave_out("no eigenvalue gives its critical moment (give `m_cr`, or restrain it)"),
                }
            }
            if piece.fork != Fork::Held && self.buckles_laterally(&bay, piece, link.entry.member) {
                match piece.fork {
                    Fork::Gives => ledgers[piece.link].leave_out(GIVES),
                    _ => ledgers[piece.link].assume(TWISTS),
                }
            }
            if piece.is_height_assumed
                && bay.moments[LATERAL].shape != DOVELA_SHAPE_LINEAR
                && self.buckles_laterally(&bay, piece, link.entry.member)
            {
                ledgers[piece.link].assume(AT_CENTROID);
            }
            let place = known[if known[LATERAL].1.peak == 0.0 { 1 } else { LATERAL }].2;
            batches[piece.link].bays.push(bay, Source::new(case, link.x(place.clamp(piece.from, piece.to))));
        }
        Ok(())
    }

    fn set_lengths(&self, bay: &mut Bay, piece: &Piece, member: usize, case: &Case) {
        bay.buckling_lengths[LATERAL] = piece.length_lt;
        for (axis, length) in piece.lengths.iter().enumerate() {
            let (usual, mut sways) =
                (length.by_order[usize::from(case.second_order)], length.sways && !case.second_order);
            let critical =
                case.critical_factor.filter(|factor| factor.is_finite() && bay.n < 0.0).map(|factor| -bay.n * factor);
            let found = match length.rigidity.zip(critical).map(|(rigidity, load)| PI * (rigidity / load).sqrt()) {
                // A bar stays straight in the analysis, so its own buckling is no part of the factor.
                Some(derived) if length.by_analysis && !self.layout.joints.bars[member] => {
                    if case.second_order {
                        derived.min(usual)
                    } else {
                        derived
                    }
                }
                Some(_) if case.second_order => usual,
                Some(derived) if length.by_analysis || case.derived.includes(piece.is_column) => derived.max(usual),
                _ => usual,
            };
            sways |= found > usual;
            (bay.buckling_lengths[axis], bay.nominal_lengths[axis]) = (found, found.min(usual));
            bay.flags |= u32::from(sways) * [DOVELA_BAY_SWAYS_Y, DOVELA_BAY_SWAYS_Z][axis];
        }
    }

    /// The formulas allow for the height of a load only on a simply supported span.
    fn needs_eigenvalue(&self, bay: &Bay, piece: &Piece, member: usize) -> bool {
        let Moments { shape, values, peak } = bay.moments[LATERAL];
        let simple = shape != DOVELA_SHAPE_OTHER && values[0].abs().max(values[4].abs()) < 1e-3 * peak.abs();
        let by_formula = piece.load_height <= 0.0 || shape == DOVELA_SHAPE_LINEAR || simple;
        (piece.eigenvalue_moment || !by_formula) && self.buckles_laterally(bay, piece, member)
    }

    fn buckles_laterally(&self, bay: &Bay, piece: &Piece, member: usize) -> bool {
        let (model, peak) = (self.layout.joints.model, bay.moments[LATERAL].peak);
        let own = &model.members[member];
        let bends = peak.abs() * piece.length_lt
            > STRAIGHT * model.materials[own.material].e * model.sections[own.sections[0]].elastic.iy;
        bends && self.checkers.of(member).as_ref().is_ok_and(|prepared| prepared.checker.buckles_laterally)
    }
}

fn signed(forces: [f64; 6], signs: [f64; 6]) -> [f64; 6] {
    std::array::from_fn(|i| forces[i] * signs[i])
}

fn superpose<const N: usize>(samples: &[Vec<[f64; N]>], terms: &[(usize, f64)], sum: &mut Vec<[f64; N]>) {
    sum.clear();
    sum.resize(samples.first().map_or(0, Vec::len), [0.0; N]);
    for &(sample, factor) in terms {
        sum.as_flattened_mut()
            .iter_mut()
            .zip(samples[sample].as_flattened())
            .for_each(|(total, value)| *total += factor * value);
    }
}

fn add_stations(line: &Line, case: &Case, batches: &mut [Batch]) {
    for (link, batch) in line.chain.links.iter().zip(batches) {
        let stations = link.points.clone().map(|point| (line.forces[point], line.chain.positions[point]));
        for (forces, position) in stations.chain(line.peaks_in(&link.points).map(|peak| (peak.forces, peak.position))) {
            batch.stations.push(
                Station { size: size_of::<Station>(), forces: signed(forces, link.signs) },
                Source::new(case, link.x(position)),
            );
        }
    }
}

fn add_spans(model: &dovela_model::Model, line: &Line, case: &Case, batches: &mut [Batch]) {
    for span in &line.chain.spans {
        let (deflection, position, heading) = line.movement(span);
        for (link, batch) in line.chain.links[span.bay.links.clone()].iter().zip(&mut batches[span.bay.links.clone()]) {
            let heading = model.members[link.entry.member].axis.axes.inverse_transform_vector(&heading).yz().into();
            let item = Span { size: size_of::<Span>(), kind: span.kind, length: span.length, deflection, heading };
            batch.spans.push(item, Source::new(case, link.x(position)));
        }
    }
}
