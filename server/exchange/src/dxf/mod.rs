//! DXF: lines as members, faces as shells and points as supports.

mod binary;
mod embedded;
mod figures;
mod layers;
mod read;
mod records;
mod write;

pub use read::read;
pub use write::write;
