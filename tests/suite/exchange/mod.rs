//! Import and export.

mod dxf;
mod ifc;
mod kept;
mod saf;
