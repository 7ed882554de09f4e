//! SAF, the Structural Analysis Format: a workbook with a sheet for each kind of object.

mod geometry;
mod read;
mod restraints;
mod row;
mod shapes;
mod workbook;

pub use read::read;

use crate::{Log, Refusal, Subject};
pub fn write(_subject: &Subject, _log: &mut Log) -> Result<Vec<u8>, Refusal> {
    Err(Refusal::new("this format is not written", ""))
}
