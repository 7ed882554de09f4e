//! Orders the nodes so that the factor stays sparse.

use super::{NONE, levels};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial;
use rayon::prelude::*;

/// Vertices below which the order hardly matters.
const FEW: usize = 300;
/// The work for each vertex at which factorising takes twenty times as long as partitioning.
const COSTLY: u64 = 16_000;

/// Freedoms in the groups, such as nodes, that are eliminated together.
pub struct Blocks {
    /// The block of each freedom; [`NONE`] if the freedom is held.
    pub of_freedom: Vec<u32>,
    pub count: usize,
    /// Blocks from this one on lie inside a member. They go first, which condenses them out of the joints' system.
    pub first_inner: usize,
    /// The outer blocks that are coupled once the inner ones have gone.
    pub outer_edges: Vec<[u32; 2]>,
}

impl Blocks {
    /// Those that have equations, in the order of their elimination.
    pub(super) fn order(&self) -> Vec<u32> {
        let used = used_blocks(&self.of_freedom, self.count);
        let (outer, inner) = used.split_at(used.partition_point(|&block| (block as usize) < self.first_inner));
        let vertex = places(outer, self.count);
        let edges = self.outer_edges.iter().map(|edge| edge.map(|block| vertex[block as usize]));
        let joints = Graph::new(outer.len(), edges.filter(|edge| !edge.contains(&NONE))).elimination_order();
        inner.iter().copied().chain(joints.into_iter().map(|vertex| outer[vertex as usize])).collect()
    }
}

/// Rising: the blocks that some freedom is in.
pub fn used_blocks(of_freedom: &[u32], count: usize) -> Vec<u32> {
    let mut is_used = vec![false; count];
    of_freedom.iter().filter(|&&block| block != NONE).for_each(|&block| is_used[block as usize] = true);
    (0..count as u32).filter(|&block| is_used[block as usize]).collect()
}

/// An undirected graph, with each vertex's neighbours sorted.
pub struct Graph {
    pub starts: Vec<u32>,
    pub neighbours: Vec<u32>,
}

impl Graph {
    pub fn new(count: usize, edges: impl Iterator<Item = [u32; 2]>) -> Self {
        let edges: Vec<[u32; 2]> = edges.filter(|[a, b]| a != b).collect();
        let mut ends = vec![0; count + 1];
        edges.as_flattened().iter().for_each(|&vertex| ends[vertex as usize + 1] += 1);
        (0..count).for_each(|vertex| ends[vertex + 1] += ends[vertex]);
        let mut repeated = vec![0; 2 * edges.len()];
        for [from, to] in edges.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
            repeated[ends[from as usize]] = to;
            ends[from as usize] += 1;
        }
        let (mut graph, mut start) = (Self { starts: vec![0], neighbours: Vec::new() }, 0);
        for &end in &ends[..count] {
            let own = &mut repeated[std::mem::replace(&mut start, end)..end];
            own.sort_unstable();
            graph.neighbours.extend(own.chunk_by(u32::eq).map(|alike| alike[0]));
            graph.starts.push(graph.neighbours.len() as u32);
        }
        graph
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn renumbered(&self, new: &[u32]) -> Self {
        let edges = (0..self.len() as u32).flat_map(|from| {
            let earlier = self.neighbours_of(from).iter().take_while(move |&&to| to < from);
            earlier.map(move |&to| [new[from as usize], new[to as usize]])
        });
        Self::new(self.len(), edges)
    }

    pub fn neighbours_of(&self, vertex: u32) -> &[u32] {
        &self.neighbours[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    pub fn pattern(&self) -> SymbolicSparseColMatRef<'_, u32> {
        SymbolicSparseColMatRef::new_checked(self.len(), self.len(), &self.starts, None, &self.neighbours)
    }

    /// The vertices in the order of their elimination: the best of some nested dissections, or else by minimum degree.
    fn elimination_order(&self) -> Vec<u32> {
        let weighed = |order: Vec<u32>| (self.work(&order), order);
        let by_levels = Some(self).filter(|own| own.len() >= FEW).and_then(levels::dissect).map(weighed);
        // The partitioner's work varies by half from one seed to another, so a costly factor is worth a second try.
        let is_costly = by_levels.as_ref().is_none_or(|(work, _)| *work > COSTLY * self.len() as u64);
        let seeds: &[u64] = if is_costly && self.len() >= FEW { &[1, 2] } else { &[1] };
        let tried = seeds.par_iter().filter_map(|&seed| self.nested_dissection(seed)).map(weighed);
        let best = tried.chain(by_levels).min().map(|(_, order)| order);
        best.or_else(|| self.minimum_degree()).unwrap_or_else(|| (0..self.len() as u32).collect())
    }

    /// In proportion to the operations of a factorisation.
    pub fn work(&self, order: &[u32]) -> u64 {
        self.elimination_tree(order).1.into_iter().map(|count| u64::from(count).pow(2)).sum()
    }

    /// By position in the order: each vertex's parent, or -1, and the length of its column.
    fn elimination_tree(&self, order: &[u32]) -> (Vec<i32>, Vec<u32>) {
        let (count, position) = (self.len(), places(order, self.len()));
        let (mut starts, mut neighbours) = (vec![0], Vec::with_capacity(self.neighbours.len()));
        for &vertex in order {
            neighbours.extend(self.neighbours_of(vertex).iter().map(|&other| position[other as usize]));
            starts.push(neighbours.len() as u32);
        }
        let pattern = SymbolicSparseColMatRef::new_unsorted_checked(count, count, &starts, None, &neighbours);
        let (mut parents, mut counts) = (vec![0; count], vec![0; count]);
        let mut memory =
            MemBuffer::new(simplicial::prefactorize_symbolic_cholesky_scratch::<u32>(count, neighbours.len()));
        simplicial::prefactorize_symbolic_cholesky(&mut parents, &mut counts, pattern, MemStack::new(&mut memory));
        (parents, counts)
    }

    /// An order that eliminates alike but keeps each subtree together, as supernodes need.
    pub fn postorder(&self, order: &[u32]) -> Vec<u32> {
        let (count, (parents, _)) = (self.len(), self.elimination_tree(order));
        // A parent comes after its children, so one pass up gives the subtrees' sizes and one pass down their places.
        let parent = |vertex: usize| usize::try_from(parents[vertex]).unwrap_or(count);
        let mut sizes = vec![1; count + 1];
        (0..count).for_each(|vertex| sizes[parent(vertex)] += sizes[vertex]);
        let (mut ends, mut result) = (vec![count; count + 1], vec![0; count]);
        for vertex in (0..count).rev() {
            ends[vertex] = ends[parent(vertex)] - 1;
            result[ends[vertex]] = order[vertex];
            ends[parent(vertex)] -= sizes[vertex];
        }
        result
    }

    fn nested_dissection(&self, seed: u64) -> Option<Vec<u32>> {
        let signed =
            |indices: &[u32]| indices.iter().map(|&index| i32::try_from(index).ok()).collect::<Option<Vec<i32>>>();
        let (starts, neighbours) = (signed(&self.starts)?, signed(&self.neighbours)?);
        let options = feral_metis::MetisOptions { seed, max_imbalance: 0.3, ..Default::default() };
        let (order, ..) =
            feral_metis::metis_order_full(&feral_metis::CscPattern::new(self.len(), &starts, &neighbours)?, &options)
                .ok()?;
        Some(order.into_iter().map(|vertex| vertex as u32).collect())
    }

    fn minimum_degree(&self) -> Option<Vec<u32>> {
        let (mut order, mut inverse) = (vec![0; self.len()], vec![0; self.len()]);
        let mut memory = MemBuffer::try_new(amd::order_scratch::<u32>(self.len(), self.neighbours.len())).ok()?;
        amd::order(&mut order, &mut inverse, self.pattern(), amd::Control::default(), MemStack::new(&mut memory))
            .ok()?;
        Some(order)
    }
}

/// For each of `count` items, its place in a list; [`NONE`] if it has none.
pub fn places(list: &[u32], count: usize) -> Vec<u32> {
    let mut places = vec![NONE; count];
    list.iter().enumerate().for_each(|(place, &item)| places[item as usize] = place as u32);
    places
}
