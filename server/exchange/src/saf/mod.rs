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
