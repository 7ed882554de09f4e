//! IFC analysis models, and the frames of physical ones.

mod read;
mod restraint;
mod shape;
mod step;
mod write;

pub use read::read;
pub use write::write;

/// The property set for what only Dovela knows, such as the size of a mesh.
const OWN_PROPERTIES: &str = "Dovela_Analysis";
/// Its property on the analysis model, for whole objects that IFC has no place for.
const KEPT: &str = "Rest";
