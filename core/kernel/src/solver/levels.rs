//! Nested dissection along the levels of a breadth-first search (George and Liu).
//!
//! In a regular frame, the levels from a corner are diagonal planes. They have fewer joints than a plane of the grid, and
//! a multilevel partitioner seldom finds them.

use super::NONE;
use super::ordering::Graph;
use std::ops::Range;

/// Searches of each part, each from as far as can be from the starts before it.
const SEARCHES: usize = 6;
/// A part of up to so many vertices is not cut.
const LEAF: usize = 4;

struct Dissection<'a> {
    graph: &'a Graph,
    /// Each part that is yet to be cut is a stretch of it.
    order: Vec<u32>,
    /// By vertex: [`NONE`] if the search has yet to reach it, which holds only within the part in hand.
    levels: Vec<u32>,
    /// By vertex: its least level in any search of the part in hand.
    nearest: Vec<u32>,
}

/// The vertices that a search reached, level by level, and the level that would best part them.
struct Cut {
    reached: Vec<u32>,
    separator: Range<usize>,
    cost: f64,
}

/// The vertices in the order of their elimination. `None` if the cuts are so uneven that it would take long.
pub fn dissect(graph: &Graph) -> Option<Vec<u32>> {
    let count = graph.len();
    let mut all =
        Dissection { graph, order: (0..count as u32).collect(), levels: vec![0; count], nearest: vec![0; count] };
    let (mut parts, mut allowance) =
        (Vec::from_iter(std::iter::once(0..count)), 4 * count * count.max(2).ilog2() as usize);
    while let Some(part) = parts.pop() {
        if part.len() > LEAF {
            allowance = allowance.checked_sub(part.len())?;
            all.cut(part, &mut parts);
        }
    }
    Some(all.order)
}

impl Dissection<'_> {
    fn cut(&mut self, part: Range<usize>, parts: &mut Vec<Range<usize>>) {
        let vertices = self.order[part.clone()].to_vec();
        vertices.iter().for_each(|&own| (self.levels[own as usize], self.nearest[own as usize]) = (NONE, NONE));
        let mut best = self.search(vertices[0]);
        if best.reached.len() < vertices.len() {
            return self.part_pieces(part.start, &vertices, best.reached, parts);
        }
        for _ in 1..SEARCHES {
            let start = vertices.iter().copied().max_by_key(|&own| self.nearest[own as usize]).unwrap_or_default();
            vertices.iter().for_each(|&own| self.levels[own as usize] = NONE);
            let other = self.search(start);
            if other.cost < best.cost {
                best = other;
            }
        }
        if best.cost.is_finite() {
            let Cut { reached, separator, .. } = best;
            let laid = [&reached[..separator.start], &reached[separator.end..], &reached[separator.clone()]].concat();
            self.order[part.clone()].copy_from_slice(&laid);
            let middle = part.start + separator.start;
            parts.extend([part.start..middle, middle..part.end - separator.len()]);
        }
    }

    /// Lays out the pieces of a part that is not connected. The first has been searched.
    fn part_pieces(&mut self, mut place: usize, vertices: &[u32], mut piece: Vec<u32>, parts: &mut Vec<Range<usize>>) {
        let mut left = vertices.iter();
        loop {
            self.order[place..][..piece.len()].copy_from_slice(&piece);
            parts.push(place..place + piece.len());
            place += piece.len();
            let Some(&next) = left.find(|&&own| self.levels[own as usize] == NONE) else { return };
            piece = self.search(next).reached;
        }
    }

    fn search(&mut self, start: u32) -> Cut {
        let (mut reached, mut stretches, mut level) = (vec![start], Vec::new(), 0..1);
        self.levels[start as usize] = 0;
        while !level.is_empty() {
            for place in level.clone() {
                let (vertex, depth) = (reached[place], stretches.len() as u32);
                self.nearest[vertex as usize] = self.nearest[vertex as usize].min(depth);
                for &other in self.graph.neighbours_of(vertex) {
                    if self.levels[other as usize] == NONE {
                        self.levels[other as usize] = depth + 1;
                        reached.push(other);
                    }
                }
            }
            stretches.push(level.clone());
            level = level.end..reached.len();
        }
        let cost = |own: &Range<usize>| own.len() as f64 / (own.start * (reached.len() - own.end)) as f64;
        let separator = stretches.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or_default();
        Cut { cost: cost(&separator), separator, reached }
    }
}
