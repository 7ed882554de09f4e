//! The inputs that the seismic calculations share. Each code's rules are in its own plugin.

pub mod inputs;
pub mod sites;
mod storeys;

pub use storeys::{Storeys, sums_from_top};

/// Standard gravity, in m/s².
pub const GRAVITY: f64 = 9.80665;

/// Whether a value is past a positive limit by more than rounding, so that a sum which meets the limit stays on it.
pub fn exceeds(value: f64, limit: f64) -> bool {
    value > limit * (1.0 + 1e-12)
}
