//! The mechanics that the codes for reinforced concrete share. It is an ordinary library, and no plugin itself.
//!
//! A plugin implements [`Code`], which holds the clauses that differ, and [`plugin`] gives it the calculations, the
//! design code and the surface checks.

mod calculations;
mod code;
mod design;
mod envelope;
mod flexure;
mod geometry;
mod inputs;
mod member;
mod slab;
mod strengths;

pub use code::{Beam, Clauses, Code, Crack, Place, Span, Strut, Web};
pub use dovela_common::Sheet;
pub use dovela_fibres::Curve;
pub use strengths::{MPA, Strengths};

use dovela_plugin::Plugin;

/// The utilisation of what has no resistance.
const HOPELESS: f64 = 1000.0;

/// Effect over resistance, which stays finite.
fn ratio(effect: f64, resistance: f64) -> f64 {
    if effect <= 0.0 { 0.0 } else { (effect / resistance.max(0.0)).min(HOPELESS) }
}

pub fn plugin<C: Code>(version: &str) -> Plugin {
    let plugin = Plugin::new(C::NAME, version, C::STANDARD).design_code::<design::Concrete<C>>();
    calculations::all::<C>().into_iter().fold(plugin.surface_checks(slab::surface::checks::<C>()), Plugin::calculation)
}
