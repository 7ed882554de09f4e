//! The shape of the factor, which every matrix on the same cliques shares.

use super::ordering::{Graph, places};
use super::{Cliques, NONE};
use faer::Side;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::linalg::{SupernodalThreshold, SymbolicSupernodalParams};
use std::ops::Range;

/// Up to so many nodes are merged into one supernode at the price of this share of explicit zeros.
const RELAXATION: [(usize, f64); 3] = [(3, 0.6), (10, 0.15), (usize::MAX, 0.05)];

/// A wider supernode is cut into several fronts, which wastes less above the diagonal. It is no power of two, whose
/// strides would crowd a few sets of the cache.
const WIDEST: usize = 240;

const SURELY_FITS: usize = 10_000_000;

/// Entries below which a subtree is not worth a thread.
const LEAST_BRANCH: usize = 50_000;

/// Consecutive columns of the factor that share the rows below them.
#[derive(Default)]
pub struct Front {
    pub columns: Range<usize>,
    /// Its own equations, and then those below them.
    pub rows: Vec<u32>,
    pub parent: Option<usize>,
    pub child_count: usize,
    /// The earlier fronts that have rows among its columns, each with the place of those rows.
    pub sources: Vec<(usize, Range<usize>)>,
    /// The cliques that have an equation among its columns.
    pub cliques: Vec<usize>,
    /// For each freedom of each of those, its place in `rows`; [`NONE`] if it is held or comes earlier.
    pub places: Vec<u32>,
}

pub struct Symbolic {
    /// The freedom of each equation.
    pub(super) freedoms: Vec<u32>,
    pub(super) fronts: Vec<Front>,
    /// Rising: the fronts of some large subtrees, which a solve can sweep at the same time.
    pub(super) branches: Vec<Range<usize>>,
    /// Of the factor.
    pub entries: usize,
}

/// Which blocks of freedoms are coupled.
pub(super) struct Coupling {
    /// By freedom; [`NONE`] if it is held.
    vertices: Vec<u32>,
    pub graph: Graph,
}

impl Coupling {
    /// Vertex `i` is the block `order[i]`. Blocks that share a clique are coupled, unless they are `apart`.
    pub fn new(of_freedom: &[u32], order: &[u32], cliques: &Cliques, apart: impl Fn(u32, u32) -> bool) -> Self {
        let vertex = places(order, order.iter().max().map_or(0, |&last| last as usize + 1));
        let (mut edges, mut blocks) = (Vec::new(), Vec::new());
        for clique in 0..cliques.len() {
            blocks.clear();
            for block in cliques.freedoms(clique).iter().map(|&freedom| of_freedom[freedom as usize]) {
                if block != NONE && !blocks.iter().rev().any(|&known| known == block) {
                    let others = blocks.iter().filter(|&&other| !apart(block, other));
                    edges.extend(others.map(|&other| [vertex[block as usize], vertex[other as usize]]));
                    blocks.push(block);
                }
            }
        }
        let vertices = of_freedom.iter().map(|&block| vertex.get(block as usize).copied().unwrap_or(NONE)).collect();
        Self { vertices, graph: Graph::new(order.len(), edges.into_iter()) }
    }
}

impl Symbolic {
    /// Eliminates the vertices in this order. `None` if there is not the memory for it.
    pub(super) fn new(Coupling { vertices, graph }: &Coupling, order: &[u32], cliques: &Cliques) -> Option<Self> {
        let rank = places(&graph.postorder(order), graph.len());
        let rank_of = |freedom: u32| rank[vertices[freedom as usize] as usize];
        let mut freedoms: Vec<u32> = (0..vertices.len() as u32).filter(|&f| vertices[f as usize] != NONE).collect();
        freedoms.sort_by_cached_key(|&freedom| rank_of(freedom));
        let mut starts = vec![0; graph.len() + 1];
        freedoms.iter().enumerate().for_each(|(equation, &own)| starts[rank_of(own) as usize + 1] = equation + 1);
        let mut fronts = supernodes(&graph.renumbered(&rank), &starts)?;

        let front_of: Vec<usize> =
            fronts.iter().enumerate().flat_map(|(index, front)| front.columns.clone().map(move |_| index)).collect();
        for index in 0..fronts.len() {
            let mut start = fronts[index].columns.len();
            while let Some(target) = fronts[index].rows.get(start).map(|&row| front_of[row as usize]) {
                let end = fronts[index].rows.partition_point(|&row| (row as usize) < fronts[target].columns.end);
                if fronts[index].parent.is_none() {
                    fronts[index].parent = Some(target);
                    fronts[target].child_count += 1;
                }
                fronts[target].sources.push((index, start..end));
                start = end;
            }
        }
        let equations = places(&freedoms, vertices.len());
        for clique in 0..cliques.len() {
            let own = cliques.freedoms(clique).iter().map(|&freedom| equations[freedom as usize]);
            for equation in own.clone().filter(|&equation| equation != NONE) {
                let Front { rows, cliques, places, .. } = &mut fronts[front_of[equation as usize]];
                if cliques.last() != Some(&clique) {
                    cliques.push(clique);
                    places
                        .extend(own.clone().map(|other| rows.binary_search(&other).map_or(NONE, |place| place as u32)));
                }
            }
        }
        let entries: usize = fronts.iter().map(|front| front.columns.len() * front.rows.len()).sum();
        Some(Self { freedoms, branches: branches(&fronts, entries), fronts, entries })
    }

    /// Multiplications and additions of a factorisation, nearly.
    pub fn operations(&self) -> f64 {
        let of_front =
            |front: &Front| (front.rows.len() - front.columns.len() / 2).pow(2) as f64 * front.columns.len() as f64;
        self.fronts.iter().map(of_front).sum()
    }

    /// False if the system would not even reserve the factor. Found out by an allocation, that would end the process.
    pub fn fits_in_memory(&self) -> bool {
        self.entries < SURELY_FITS || Vec::<f64>::new().try_reserve_exact(self.entries).is_ok()
    }
}

/// The greatest subtrees that have at most half of the entries.
fn branches(fronts: &[Front], entries: usize) -> Vec<Range<usize>> {
    // For the subtree of each front: its entries, its first front and the number of them.
    let mut subtrees: Vec<[usize; 3]> =
        fronts.iter().enumerate().map(|(index, front)| [front.columns.len() * front.rows.len(), index, 1]).collect();
    for (index, parent) in fronts.iter().enumerate().filter_map(|(index, front)| Some((index, front.parent?))) {
        let ([size, first, count], sum) = (subtrees[index], subtrees[parent]);
        subtrees[parent] = [sum[0] + size, sum[1].min(first), sum[2] + count];
    }
    let fits = |index: usize| 2 * subtrees[index][0] <= entries;
    let is_branch = |&index: &usize| {
        let [size, first, count] = subtrees[index];
        fits(index)
            && !fronts[index].parent.is_some_and(fits)
            && size >= LEAST_BRANCH.max(entries / 16)
            && first + count == index + 1
    };
    (0..fronts.len()).filter(is_branch).map(|index| subtrees[index][1]..index + 1).collect()
}

/// The supernodes of the graph of blocks, widened to equations.
fn supernodes(graph: &Graph, starts: &[usize]) -> Option<Vec<Front>> {
    if graph.len() == 0 {
        return Some(Vec::new());
    }
    let parameters = CholeskySymbolicParams {
        supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
        supernodal_params: SymbolicSupernodalParams { relax: Some(&RELAXATION) },
        ..Default::default()
    };
    let symbolic =
        factorize_symbolic_cholesky(graph.pattern(), Side::Upper, SymmetricOrdering::Identity, parameters).ok()?;
    let SymbolicCholeskyRaw::Supernodal(found) = symbolic.raw() else { return None };
    let equations = |&block: &u32| starts[block as usize] as u32..starts[block as usize + 1] as u32;
    let mut fronts = Vec::with_capacity(found.n_supernodes());
    for index in 0..found.n_supernodes() {
        let (begin, end) = (found.supernode_begin()[index], found.supernode_end()[index]);
        let rows: Vec<u32> = (begin..end)
            .chain(found.supernode(index).pattern().iter().copied())
            .flat_map(|block| equations(&block))
            .collect();
        let (first, width) = (starts[begin as usize], starts[end as usize] - starts[begin as usize]);
        let step = width.div_ceil(width.div_ceil(WIDEST));
        let slice = |skip: usize| Front {
            columns: first + skip..first + width.min(skip + step),
            rows: rows[skip..].to_vec(),
            ..Front::default()
        };
        fronts.extend((0..width).step_by(step).map(slice));
    }
    Some(fronts)
}
