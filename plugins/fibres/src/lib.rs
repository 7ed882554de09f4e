//! The mechanics of sections of steel and concrete. It is an ordinary library, and no plugin itself.
//!
//! A strain plane (e0, ky, kz) gives the strain e0 - ky z - kz y, and its forces are (N, My, Mz) about the origin.

mod domain;
mod laws;
mod materials;
pub mod outline;
pub mod search;
mod section;
mod shape;
mod states;

pub use domain::{Domain, carries_nothing};
pub use laws::{Concrete, Curve, Steel};
pub use materials::{
    Defaults, Materials, concrete_strength, is_concrete, material_as_inputs, material_inputs, mean_modulus,
};
pub use section::Section;
pub use shape::{Bar, Region, Shape, Stuff, strain_range};

/// A strain plane, or its forces.
pub type Triple = nalgebra::Vector3<f64>;
pub type Tangent = nalgebra::Matrix3<f64>;
