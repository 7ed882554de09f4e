//! Import and export.

mod dxf;
mod ifc;
mod saf;
