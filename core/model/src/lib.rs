//! Quantities and units, diagnostics, and the structural model once it has been validated.

mod analysis;
mod axis;
mod design;
mod diagnostic;
mod dynamics;
mod element;
mod foundation;
mod freedom;
pub mod limits;
mod model;
pub mod parameters;
mod section;
pub mod spelling;
mod storeys;
pub mod units;

pub use analysis::*;
pub use axis::Axis;
pub use design::{Buckling, DESIGN_ANALYSIS, Design, Group};
pub use diagnostic::{Diagnostic, Diagnostics, Motion, Path, Place, Reason, Severity, Step};
pub use dynamics::*;
pub use element::*;
pub use foundation::{Foundation, Role, Site, Soil, is_upright};
pub use freedom::{Freedom, Freedoms, Plane};
pub use model::*;
pub use section::{Section, Stresses};
pub use storeys::{Constraint, ON_LEVEL, floors};

pub type Vector = nalgebra::Vector3<f64>;
pub type Rotation = nalgebra::Rotation3<f64>;

/// Standard gravity in m/s2, which acts along -Z.
pub const GRAVITY: f64 = 9.80665;
