//! The results as a workbook.

use dovela_output::Run;
use std::io;
use std::path::Path;

pub fn write_workbook(_run: &Run, _path: &Path) -> io::Result<()> {
    Err(io::Error::other("workbooks are not written"))
}
