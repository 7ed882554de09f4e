//! SAF, the Structural Analysis Format: a workbook with a sheet for each kind of object.

mod geometry;
mod read;
mod restraints;
mod row;
mod shapes;
mod workbook;
mod write;

pub use read::read;
pub use write::write;

/// The sheet for what SAF has no place for: JSON in base 64, since a cell's text may be trimmed.
const KEPT: &str = "Dovela";
