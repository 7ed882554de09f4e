//! A left-looking supernodal LDLᵀ solver for symmetric matrices given element by element.
//!
//! faer finds the supernodes and does the dense work. The walk over the tree is ours, so that subtrees run in
//! parallel, element matrices are assembled straight into their fronts, a vanishing pivot is dealt with where it
//! arises, and the work can be cancelled. Every sum has a fixed order, whatever the number of threads.

mod dense;
mod front;
mod halves;
mod levels;
mod matrix;
mod numeric;
mod ordering;
mod plan;
mod rows;
mod sweeps;
mod symbolic;
mod ties;

pub use front::{Pivots, row_tiles};
pub use matrix::{Cliques, Matrix, dot};
pub use numeric::Factor;
pub use ordering::Blocks;
pub use plan::Plan;
pub use rows::Rows;
pub use symbolic::Symbolic;
pub use ties::{Terms, Ties};

/// Stands for an index where there is none.
pub const NONE: u32 = u32::MAX;

#[cfg(test)]
mod tests;
