//! The boundary between Dovela and its plugins.
//!
//! [`abi`] is the C interface, from which `include/dovela_plugin.h` is generated. The rest is the safe SDK: describe
//! a [`Plugin`], hand it to [`export_plugin!`], and build the crate as a `cdylib`.
//!
//! ```
//! use dovela_plugin::{Function, Parameter, Plugin, export_plugin};
//!
//! fn plugin() -> Plugin {
//!     let hoop = Function::calculation(
//!         "hoop_force",
//!         "Hoop force in a ring under pressure",
//!         vec![
//!             Parameter::quantity("p", "kN/m", "Radial load").required(),
//!             Parameter::quantity("r", "m", "Radius").positive().required(),
//!         ],
//!         vec![Parameter::quantity("n", "kN", "Hoop force")],
//!         |input, working| {
//!             let n = input.number("p")? * input.number("r")?;
//!             working.result("n", "p r", n, "kN", "equilibrium of half the ring");
//!             Ok(())
//!         },
//!     );
//!     Plugin::new("rings", "1.0.0", "Thin rings").calculation(hoop)
//! }
//!
//! export_plugin!(plugin);
//! ```
//!
//! What is documented here stays compatible. Traits gain only methods that have defaults, and the structs of [`abi`]
//! gain fields, so build those with `..Default::default()`. The feature `host` is Dovela's own, and may change.

pub mod abi;
mod calculation;
mod design;
mod element;
#[allow(unsafe_code)]
#[doc(hidden)]
pub mod export;
#[cfg(feature = "host")]
#[allow(unsafe_code)]
#[doc(hidden)]
pub mod host;
#[allow(unsafe_code)]
mod marshal;
mod parameter;
mod plugin;
mod polynomial;
mod problem;
mod section;
mod value;

pub use abi::{DovelaBay as Bay, DovelaMoments as Moments, DovelaSpan as Span, DovelaStation as Station};
pub use abi::{DovelaElement as Geometry, DovelaLoad as Load, DovelaMaterial as Material, DovelaSection as Section};
pub use calculation::Working;
pub use design::{Check, Demand, DesignCode, LimitState, Standard, Subject};
pub use element::{Definition, Element, ElementType, Piece, Response, State, Theory};
pub use export::{Host, ModelledSection};
pub use parameter::{Kind, Parameter};
pub use plugin::{Function, Plugin};
pub use polynomial::{GAUSS, Polynomial};
pub use problem::{Problem, Result};
pub use section::{SectionForces, SectionModel, USUAL_SECTION_MODEL};
pub use value::Value;
