//! The mechanics that the steel codes share. It is an ordinary library, and no plugin itself.
//!
//! A plugin implements [`Code`], and [`plugin`] gives it the same inputs as the others. A code that classifies
//! sections, as the Eurocode does, also implements [`classed::Rules`] and gets most of its checks from that module.

mod bar;
mod calculations;
pub mod class;
pub mod classed;
mod code;
pub mod compression;
pub mod deflection;
pub mod design;
pub mod effective;
mod envelope;
pub mod frames;
pub mod interaction;
pub mod lateral;
mod profile;
pub mod resistance;
pub mod web;

pub use bar::{Bar, Forces, KP_PER_CM2, epsilon, old_steel, stepped};
pub use calculations::Check;
pub use code::Code;
pub use dovela_common::Sheet;
pub use profile::{Plates, Profile, Shape};

pub const SQRT_3: f64 = 1.732_050_807_568_877_2;

/// The plugin of a code: its calculations, and its part in a design run.
pub fn plugin<C: Code>(version: &str) -> dovela_plugin::Plugin {
    calculations::calculations::<C>(dovela_plugin::Plugin::new(C::NAME, version, C::STANDARD))
        .design_code::<design::Steel<C>>()
}
