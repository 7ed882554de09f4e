//! Where a structure is flat, what moves in its plane and what moves across it are not coupled, and factorise apart.
//!
//! Nothing here knows an element: the matrix's exact zeros show it. A freedom's parity has a bit for each global axis,
//! set if a mirror across that axis reverses the freedom.

use super::ordering::{Blocks, places, used_blocks};
use super::symbolic::Coupling;
use super::{Cliques, Matrix, NONE, Symbolic};
use rayon::prelude::*;

const EVERY_MIRROR: u8 = 0b111;

pub struct Halves {
    /// By freedom.
    parities: Vec<u8>,
    /// By clique: the mirrors across which it is taken to couple nothing.
    relied_on: Vec<u8>,
    /// By block: the bit of the mirror that splits it, or none.
    mirrors: Vec<u8>,
}

impl Halves {
    /// `None` if too few blocks split to be worth it.
    pub fn find(blocks: &Blocks, parities: Vec<u8>, cliques: &Cliques, matrix: &Matrix) -> Option<Self> {
        let blocks_of = |clique: usize| {
            let own = cliques.freedoms(clique).iter().map(|&freedom| blocks.of_freedom[freedom as usize]);
            own.filter(|&block| block != NONE).map(|block| block as usize)
        };
        let mut mirrors = vec![EVERY_MIRROR; blocks.count];
        for (clique, coupled) in couplings(&parities, cliques, matrix).enumerate().collect::<Vec<_>>() {
            blocks_of(clique).for_each(|block| mirrors[block] &= !coupled);
        }
        // Of several, the highest: a beam along a slab splits as the slab does.
        mirrors.iter_mut().for_each(|own| *own = own.checked_ilog2().map_or(0, |bit| 1 << bit));
        let split = mirrors[..blocks.first_inner].iter().filter(|&&mirror| mirror != 0).count();
        if 4 * split <= blocks.first_inner {
            return None;
        }
        let relied_on =
            (0..cliques.len()).map(|own| blocks_of(own).fold(0, |all, block| all | mirrors[block])).collect();
        Some(Self { parities, relied_on, mirrors })
    }

    /// True if another matrix has the zeros too.
    pub fn suit(&self, cliques: &Cliques, matrix: &Matrix) -> bool {
        couplings(&self.parities, cliques, matrix).zip(&self.relied_on).all(|(coupled, relied)| coupled & relied == 0)
    }

    /// The factor's shape with block `b` in the halves `2 b` and `2 b + 1`. `order` is that of the whole blocks.
    pub fn symbolic(&self, blocks: &Blocks, order: &[u32], cliques: &Cliques) -> Option<Symbolic> {
        // A block that does not split is halved too, and stays coupled, so that all vertices weigh alike.
        let half = |(&block, parity): (&u32, &u8)| match self.mirrors.get(block as usize) {
            Some(&mirror) => 2 * block + u32::from(parity & if mirror == 0 { 0b100 } else { mirror } != 0),
            None => NONE,
        };
        let of_freedom: Vec<u32> = blocks.of_freedom.iter().zip(&self.parities).map(half).collect();
        let used = places(&used_blocks(&of_freedom, 2 * blocks.count), 2 * blocks.count);
        let halves = order.iter().flat_map(|block| [2 * block, 2 * block + 1]);
        let halves: Vec<u32> = halves.filter(|&half| used[half as usize] != NONE).collect();
        let mirror = |half: u32| self.mirrors[half as usize / 2];
        let apart = |a: u32, b: u32| a % 2 != b % 2 && mirror(a) == mirror(b) && mirror(a) != 0;
        let coupling = Coupling::new(&of_freedom, &halves, cliques, apart);

        // A column's head couples the halves of all that is eliminated after it, so such joints may do better last.
        let in_turn: Vec<u32> = (0..halves.len() as u32).collect();
        let mut joints_last = in_turn.clone();
        joints_last.sort_by_key(|&vertex| {
            let half = halves[vertex as usize];
            mirror(half) == 0 && (half as usize) < 2 * blocks.first_inner
        });
        let best = [in_turn, joints_last].into_par_iter().min_by_key(|own| (coupling.graph.work(own), own.clone()))?;
        Symbolic::new(&coupling, &best, cliques)
    }
}

/// By clique: the mirrors across which it couples freedoms of unlike parity.
fn couplings(parities: &[u8], cliques: &Cliques, matrix: &Matrix) -> impl IndexedParallelIterator<Item = u8> {
    (0..cliques.len()).into_par_iter().with_min_len(512).map(|clique| {
        let own: smallvec::SmallVec<[u8; 32]> =
            cliques.freedoms(clique).iter().map(|&f| parities[f as usize]).collect();
        let (mut values, mut coupled) = (&matrix.values[cliques.values(clique)], 0);
        for (i, row) in own.iter().enumerate() {
            for (column, &value) in own[..i].iter().zip(values) {
                coupled |= (row ^ column) * u8::from(value != 0.0);
            }
            if coupled == EVERY_MIRROR {
                break;
            }
            values = &values[i + 1..];
        }
        coupled
    })
}
