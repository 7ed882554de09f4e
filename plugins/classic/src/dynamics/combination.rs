//! The rules that combine the peaks of several modes.

use super::modes::Mode;
use dovela_common::checks::decided;
use dovela_plugin::Working;
use dovela_seismic::exceeds;
use nalgebra::{DMatrix, DVector};

pub enum Combination {
    /// The correlation of each pair of modes.
    Quadratic(DMatrix<f64>),
    /// The sizes of runs of modes whose magnitudes are added before squaring.
    Grouped(Vec<usize>),
}

impl Combination {
    pub fn new(rule: &str, modes: &[Mode], damping: f64, working: &mut Working) -> Self {
        match rule {
            "srss" => Self::Grouped(vec![1; modes.len()]),
            "ncse02" => {
                // NCSE-02 3.6.2.4.
                let close = |a: &Mode, b: &Mode| exceeds(b.period(), 0.9 * a.period());
                if modes.chunk_by(close).any(|group| !close(&group[0], &group[group.len() - 1])) {
                    decided("modes form one group while each period is within 10 % of the one before", working);
                }
                Self::Grouped(modes.chunk_by(close).map(<[Mode]>::len).collect())
            }
            _ => Self::Quadratic(DMatrix::from_fn(modes.len(), modes.len(), |i, j| {
                correlation(modes[j].omega / modes[i].omega, damping)
            })),
        }
    }

    /// From each mode's signed values at the same places, the magnitude at each place.
    pub fn apply(&self, by_mode: &[Vec<f64>]) -> Vec<f64> {
        let at = |place: usize| {
            let mut peaks = by_mode.iter().map(|mode| mode[place]);
            match self {
                Self::Quadratic(correlations) => {
                    let peaks = DVector::from_iterator(by_mode.len(), peaks);
                    peaks.dot(&(correlations * &peaks)).abs()
                }
                Self::Grouped(sizes) => {
                    sizes.iter().map(|&size| peaks.by_ref().take(size).map(f64::abs).sum::<f64>().powi(2)).sum()
                }
            }
        };
        (0..by_mode[0].len()).map(at).map(f64::sqrt).collect()
    }
}

/// Der Kiureghian's coefficient for a ratio of frequencies and equal damping.
fn correlation(r: f64, damping: f64) -> f64 {
    // Without damping the formula is 0/0 here.
    if r == 1.0 {
        return 1.0;
    }
    let squared = damping * damping;
    8.0 * squared * (1.0 + r) * r.powf(1.5) / ((1.0 - r * r).powi(2) + 4.0 * squared * r * (1.0 + r).powi(2))
}
