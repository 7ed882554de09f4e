//! DXF.
