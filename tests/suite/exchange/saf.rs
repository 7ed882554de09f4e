//! SAF.
