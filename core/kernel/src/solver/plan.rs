//! How the matrices on one set of cliques are factorised.

use super::halves::Halves;
use super::ordering::Blocks;
use super::symbolic::Coupling;
use super::{Cliques, Matrix, Symbolic};
use std::sync::Arc;

pub struct Plan {
    /// Of the blocks.
    order: Vec<u32>,
    whole: Arc<Symbolic>,
    halved: Option<(Halves, Arc<Symbolic>)>,
}

impl Plan {
    /// It needs no values, so it can be made while they are. `None` if there is not the memory for it.
    pub fn new(blocks: &Blocks, cliques: &Cliques) -> Option<Self> {
        let order = blocks.order();
        let coupling = Coupling::new(&blocks.of_freedom, &order, cliques, |_, _| false);
        let whole = Symbolic::new(&coupling, &Vec::from_iter(0..order.len() as u32), cliques)?;
        Some(Self { order, whole: Arc::new(whole), halved: None })
    }

    /// Adds a shape for the matrices that have this one's exact zeros, if that saves work. See [`Halves`].
    pub fn halve(&mut self, blocks: &Blocks, parities: Vec<u8>, cliques: &Cliques, matrix: &Matrix) {
        self.halved = Halves::find(blocks, parities, cliques, matrix).and_then(|halves| {
            let symbolic = halves.symbolic(blocks, &self.order, cliques)?;
            (symbolic.operations() < 0.8 * self.whole.operations()).then(|| (halves, Arc::new(symbolic)))
        });
    }

    pub fn symbolic(&self, cliques: &Cliques, matrix: &Matrix) -> &Arc<Symbolic> {
        self.halved.as_ref().filter(|(halves, _)| halves.suit(cliques, matrix)).map_or(&self.whole, |own| &own.1)
    }
}
