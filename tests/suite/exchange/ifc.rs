//! IFC.
