//! Works out one front of the factor, from the matrix and from the fronts before it.

use super::dense::{self, column};
use super::symbolic::Front;
use super::{Cliques, Matrix, NONE, Symbolic};
use faer::linalg::matmul::matmul;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use pulp::Arch;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::OnceLock;

/// A pivot below this share of its freedom's scale is rounding error.
const NEGLIGIBLE: f64 = 1e-13;
/// The most rows in one parallel task. It is fixed so that rounding does not depend on the number of threads.
const TILE: usize = 480;
/// The rows that faer's widest kernel takes at once.
const KERNEL_ROWS: usize = 48;

pub type Cancelled<'a> = &'a (dyn Fn() -> bool + Sync);

/// How pivots are judged, against a stiffness that is typical of each freedom.
#[derive(Clone, Copy)]
pub enum Pivots<'a> {
    /// The matrix has no negative eigenvalue. A freedom whose pivot vanishes is pinned by a spring of its scale.
    Semidefinite(&'a [f64]),
    /// Negative pivots are kept and counted. One that vanishes is moved off zero by as little as rounding might.
    Indefinite(&'a [f64]),
}

/// The finished columns of a front.
#[derive(Default)]
pub struct Panel {
    /// By columns, with D on the diagonal.
    values: Vec<f64>,
    /// D again. Read from the diagonal, each would miss the cache.
    pivots: Vec<f64>,
    pub pinned: Vec<usize>,
    pub negatives: usize,
}

impl Panel {
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn matrix(&self, front: &Front) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(&self.values, front.rows.len(), front.columns.len())
    }
}

/// A factorisation in progress.
pub struct Work<'a> {
    pub symbolic: &'a Symbolic,
    pub cliques: &'a Cliques,
    pub matrix: &'a Matrix,
    pub pivots: Pivots<'a>,
    pub panels: &'a [OnceLock<Panel>],
    pub cancelled: Cancelled<'a>,
}

impl Work<'_> {
    /// The fronts below this one in the tree must be finished.
    pub fn panel(&self, index: usize) -> Panel {
        let front = &self.symbolic.fronts[index];
        let (width, height) = (front.columns.len(), front.rows.len());
        let (mut values, mut panel) = (self.assemble(front), Panel::default());
        let (mut top, mut below) =
            MatMut::from_column_major_slice_mut(&mut values, height, width).split_at_row_mut(width);
        let mut factorise_top = |mut top: MatMut<f64>| {
            self.subtract_sources(front, 0, top.rb_mut());
            dense::factorise(top, &mut |column, value| {
                let pivot =
                    self.judge(self.symbolic.freedoms[front.columns.start + column] as usize, value, &mut panel);
                panel.pivots.push(pivot);
                pivot
            });
        };
        if below.nrows() <= TILE {
            factorise_top(top.rb_mut());
            self.subtract_sources(front, width, below.rb_mut());
            dense::finish_below(top.rb(), below);
        } else {
            let rows =
                below.nrows().div_ceil(below.nrows().div_ceil(TILE).next_multiple_of(2)).next_multiple_of(KERNEL_ROWS);
            let mut tiles = row_tiles(below, rows);
            let update =
                |(i, tile): (usize, &mut MatMut<f64>)| self.subtract_sources(front, width + i * rows, tile.rb_mut());
            rayon::join(
                || factorise_top(top.rb_mut()),
                || tiles.par_iter_mut().enumerate().with_max_len(1).for_each(update),
            );
            let top = top.rb();
            tiles.into_par_iter().with_max_len(1).for_each(|tile| dense::finish_below(top, tile));
        }
        Panel { values, ..panel }
    }

    fn judge(&self, freedom: usize, pivot: f64, panel: &mut Panel) -> f64 {
        match self.pivots {
            Pivots::Semidefinite(scales) if pivot < NEGLIGIBLE * scales[freedom] => {
                panel.pinned.push(freedom);
                scales[freedom]
            }
            Pivots::Indefinite(scales) if pivot.abs() < f64::EPSILON * scales[freedom] => {
                f64::EPSILON * scales[freedom]
            }
            Pivots::Semidefinite(_) | Pivots::Indefinite(_) => {
                panel.negatives += usize::from(pivot < 0.0);
                pivot
            }
        }
    }

    /// The matrix's own entries in the front's columns.
    fn assemble(&self, front: &Front) -> Vec<f64> {
        let (width, height) = (front.columns.len(), front.rows.len());
        // Written, not merely mapped as zero: a first read and then a write would fault each page twice.
        let mut panel: Vec<f64> = std::iter::repeat_n(std::hint::black_box(0.0), width * height).collect();
        for (own, &freedom) in self.symbolic.freedoms[front.columns.clone()].iter().enumerate() {
            panel[own * height + own] = self.matrix.springs[freedom as usize];
        }
        let mut all_places = &front.places[..];
        for &clique in &front.cliques {
            let (places, later) = all_places.split_at(self.cliques.freedoms(clique).len());
            let values = &self.matrix.values[self.cliques.values(clique)];
            all_places = later;
            for (j, &column) in places.iter().enumerate().filter(|(_, column)| (**column as usize) < width) {
                for (i, &row) in places.iter().enumerate().filter(|(_, row)| (column..NONE).contains(row)) {
                    panel[column as usize * height + row as usize] += values[i.max(j) * (i.max(j) + 1) / 2 + i.min(j)];
                }
            }
        }
        panel
    }

    /// Takes L D Lᵀ of each source from the front's rows that begin at `first`: its top square, or a tile below it.
    fn subtract_sources(&self, front: &Front, first: usize, tile: MatMut<f64>) {
        Arch::new().dispatch(
            #[inline(always)]
            || self.subtract_inlined(front, first, tile),
        )
    }

    // Inlined, so that it is compiled for each set of vector instructions.
    #[inline(always)]
    fn subtract_inlined(&self, front: &Front, first: usize, mut tile: MatMut<f64>) {
        let rows = &front.rows[first..][..tile.nrows()];
        let (Some(&lowest), Some(&highest)) = (rows.first(), rows.last()) else { return };
        let (mut scaled, mut product, mut runs) = (Vec::new(), Vec::new(), Vec::new());
        for (index, across) in &front.sources {
            let source = &self.symbolic.fronts[*index];
            let down =
                source.rows.partition_point(|&row| row < lowest)..source.rows.partition_point(|&row| row <= highest);
            let Some(panel) = self.panels[*index].get().filter(|_| !down.is_empty()) else { continue };
            let factor = panel.matrix(source);
            if factor.ncols() > 64 && (self.cancelled)() {
                return;
            }
            let count = across.len() * factor.ncols();
            scaled.resize(scaled.len().max(count), 0.0);
            let own = panel.values.chunks_exact(source.rows.len()).zip(&panel.pivots);
            for (scaled, (values, pivot)) in scaled.chunks_exact_mut(across.len()).zip(own) {
                for (scaled, value) in scaled.iter_mut().zip(&values[across.clone()]) {
                    *scaled = value * pivot;
                }
            }
            let (left, right) = (
                factor.subrows(down.start, down.len()),
                MatRef::from_column_major_slice(&scaled[..count], across.len(), factor.ncols()),
            );
            let multiply = |target: MatMut<f64>, accumulate: Accum| match first {
                0 => dense::multiply_lower(target, accumulate, left, right),
                _ => matmul(target, accumulate, left, right.transpose(), -1.0, Par::Seq),
            };
            find_runs(&source.rows[down.clone()], rows, &mut runs);
            let columns = &source.rows[across.clone()];
            let place = |column: u32| column as usize - front.columns.start;
            if runs.len() == 1 && place(columns[columns.len() - 1]) - place(columns[0]) + 1 == columns.len() {
                multiply(
                    tile.rb_mut().submatrix_mut(runs[0].1, place(columns[0]), down.len(), columns.len()),
                    Accum::Add,
                );
                continue;
            }
            // Above the diagonal of the top square, what is added is never read.
            let size = down.len() * columns.len();
            product.resize(product.len().max(size), 0.0);
            multiply(
                MatMut::from_column_major_slice_mut(&mut product[..size], down.len(), columns.len()),
                Accum::Replace,
            );
            for (&target, values) in columns.iter().zip(product.chunks_exact(down.len())) {
                let target = column(tile.rb_mut(), place(target));
                for (from, to) in &runs {
                    for (sum, value) in target[*to..].iter_mut().zip(&values[from.clone()]) {
                        *sum += value;
                    }
                }
            }
        }
    }
}

/// The stretches of `some` that are consecutive in `all`, each with its place there. Both lists are sorted.
fn find_runs(some: &[u32], all: &[u32], runs: &mut Vec<(Range<usize>, usize)>) {
    runs.clear();
    let (mut from, mut to) = (0, 0);
    while from < some.len() {
        to += all[to..].partition_point(|&row| row < some[from]);
        let length = some[from..].iter().zip(&all[to..]).take_while(|(a, b)| a == b).count();
        assert!(length > 0, "a front holds every row of its sources");
        runs.push((from..from + length, to));
        (from, to) = (from + length, to + length);
    }
}

pub fn row_tiles(mut matrix: MatMut<f64>, rows: usize) -> Vec<MatMut<f64>> {
    let mut tiles = Vec::new();
    while matrix.nrows() > rows {
        let (tile, rest) = matrix.split_at_row_mut(rows);
        tiles.push(tile);
        matrix = rest;
    }
    tiles.push(matrix);
    tiles
}
