//! A building as a stack of masses.

use dovela_common::checks::sized;
use dovela_plugin::{Result, Value};

const MOST_STOREYS: usize = 300;

/// From the ground up, and never empty.
pub struct Storeys {
    pub heights: Vec<f64>,
    pub masses: Vec<f64>,
}

impl Storeys {
    pub fn read(input: &Value) -> Result<Self> {
        let storeys = sized(input, "storeys", 1..=MOST_STOREYS)?;
        let all = |key| storeys.iter().map(|storey| storey.number(key)).collect::<Result<_>>();
        Ok(Self { heights: all("height")?, masses: all("mass")? })
    }

    pub fn count(&self) -> usize {
        self.heights.len()
    }

    pub fn height(&self) -> f64 {
        self.heights.iter().sum()
    }

    pub fn mass(&self) -> f64 {
        self.masses.iter().sum()
    }

    /// The height of each floor above the ground.
    pub fn levels(&self) -> Vec<f64> {
        running_sums(self.heights.iter())
    }
}

/// What each storey carries, of something that acts at the floors.
pub fn sums_from_top(at_floors: &[f64]) -> Vec<f64> {
    let mut sums = running_sums(at_floors.iter().rev());
    sums.reverse();
    sums
}

fn running_sums<'a>(terms: impl Iterator<Item = &'a f64>) -> Vec<f64> {
    let add = |sum: &mut f64, term: &f64| {
        *sum += term;
        Some(*sum)
    };
    terms.scan(0.0, add).collect()
}
