//! The host's side of the boundary: safe handles to what a library offers. Not part of the SDK.
//!
//! A plugin is trusted code: every `unsafe` block here rests on it keeping the rules of the header.

pub mod activity;
mod design;
mod element;
mod function;
mod library;
mod section;

pub use crate::marshal::{Answer, Report};
pub use design::{Checker, Demands, LoadedDesignCode};
pub use element::{Batch, BatchDefinition, Evaluation, LoadedElementType, Operation, Outputs};
pub use function::{LoadedFunction, Services};
pub use library::LoadedPlugin;
pub use section::LoadedSectionModel;
