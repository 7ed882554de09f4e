//! What was written for version 1 still works. The files in `tests/compatibility/v1` are frozen: mend the program.

mod models;
mod plugins;

/// From the repository's root.
const FROZEN: &str = "tests/compatibility/v1";
