//! What the plugins of several fields share, so that none depends on another's. It is an ordinary library.

pub mod checks;
pub mod combinations;
pub mod frames;
pub mod rules;
mod sheet;

pub use sheet::{Detail, Sheet};
