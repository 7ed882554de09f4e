//! Forward and backward substitution, for `N` loads side by side.
//!
//! A solve is as slow as reading the factor, so each column is read once and in order.

use super::front::Panel;
use super::symbolic::{Front, Symbolic};
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;
use std::ops::Range;

/// Columns that pass over the rows together.
const ABREAST: usize = 4;

/// Entries below a front from which threads share them, and about those in each task.
const SHARED: usize = 60_000;

/// `values` are by equation: the loads, and afterwards the solutions.
pub fn substitute<const N: usize>(symbolic: &Symbolic, panels: &[Panel], values: &mut [[f64; N]]) {
    let Symbolic { fronts, branches, .. } = symbolic;
    let sweep = |range: Range<usize>, first: usize, values: &mut [[f64; N]], is_forward: bool| {
        Arch::new().dispatch(Sweep {
            fronts: &fronts[range.clone()],
            panels: &panels[range],
            first,
            values,
            is_forward,
        })
    };
    let equations = |branch: &Range<usize>| fronts[branch.start].columns.start..fronts[branch.end - 1].columns.end;
    // Each branch works on its own copy of the equations from its first on.
    let sweep_branches = |values: &[[f64; N]], is_forward: bool| -> Vec<Vec<[f64; N]>> {
        let each = branches.par_iter().with_max_len(1).map(|branch| {
            let (own, mut copy) = (equations(branch), values[equations(branch).start..].to_vec());
            if is_forward {
                copy[own.len()..].fill([0.0; N]);
            }
            sweep(branch.clone(), own.start, &mut copy, is_forward);
            copy
        });
        each.collect()
    };
    let ends = branches.iter().map(|branch| branch.start).chain([fronts.len()]);
    let trunk: Vec<Range<usize>> = [0]
        .into_iter()
        .chain(branches.iter().map(|branch| branch.end))
        .zip(ends)
        .map(|(start, end)| start..end)
        .collect();

    for (own, found) in branches.iter().map(equations).zip(sweep_branches(values, true)) {
        values[own.clone()].copy_from_slice(&found[..own.len()]);
        values[own.end..].iter_mut().zip(&found[own.len()..]).for_each(|(sum, more)| subtract(sum, *more, -1.0));
    }
    trunk.iter().for_each(|range| sweep(range.clone(), 0, values, true));
    trunk.iter().rev().for_each(|range| sweep(range.clone(), 0, values, false));
    for (own, found) in branches.iter().map(equations).zip(sweep_branches(values, false)) {
        values[own.clone()].copy_from_slice(&found[..own.len()]);
    }
}

struct Sweep<'a, const N: usize> {
    fronts: &'a [Front],
    panels: &'a [Panel],
    /// The equation at which `values` begin.
    first: usize,
    values: &'a mut [[f64; N]],
    is_forward: bool,
}

// All of it is inlined, so that it is compiled for each set of vector instructions.
impl<const N: usize> WithSimd for Sweep<'_, N> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let (mut own, count) = (Vec::new(), self.fronts.len());
        for index in (0..count).map(|i| if self.is_forward { i } else { count - 1 - i }) {
            let (front, panel) = (&self.fronts[index], self.panels[index].values());
            own.clear();
            own.extend(front.rows.iter().map(|&row| self.values[row as usize - self.first]));
            let (width, height) = (front.columns.len(), front.rows.len());
            let is_shared = width * (height - width) >= 2 * SHARED;
            let (top, rest) = own.split_at_mut(if is_shared { width } else { height });
            if self.is_forward {
                forward(panel, height, top);
                if is_shared {
                    forward_below(panel, top, rest);
                }
            } else {
                if is_shared {
                    backward_below(panel, top, rest);
                }
                backward(panel, height, top);
                own.truncate(width);
            }
            front.rows.iter().zip(&own).for_each(|(&row, found)| self.values[row as usize - self.first] = *found);
        }
    }
}

#[inline(always)]
fn subtract<const N: usize>(sum: &mut [f64; N], values: [f64; N], factor: f64) {
    for i in 0..N {
        sum[i] -= factor * values[i];
    }
}

/// Solves L D y = b in the front's own rows, and takes their share from those below that `x` has.
#[inline(always)]
fn forward<const N: usize>(panel: &[f64], height: usize, x: &mut [[f64; N]]) {
    for (block, columns) in panel.chunks(ABREAST * height).enumerate() {
        let (first, count, mut known) = (block * ABREAST, columns.len() / height, [[0.0; N]; ABREAST]);
        for (k, column) in columns.chunks_exact(height).enumerate() {
            known[k] = x[first + k];
            x[first + k] = known[k].map(|value| value / column[first + k]);
            for row in first + k + 1..first + count {
                subtract(&mut x[row], known[k], column[row]);
            }
        }
        take_columns(columns, height, first + count, &known, &mut x[first + count..]);
    }
}

/// Solves Lᵀ x = y in the front's own rows, from the solution below them that `x` has.
#[inline(always)]
fn backward<const N: usize>(panel: &[f64], height: usize, x: &mut [[f64; N]]) {
    for (block, columns) in panel.chunks(ABREAST * height).enumerate().rev() {
        let (first, end) = (block * ABREAST, block * ABREAST + columns.len() / height);
        let (own, later) = x[first..].split_at_mut(end - first);
        take_rows(columns, height, end, later, own);
        for (k, column) in columns.chunks_exact(height).enumerate().rev() {
            let mut sum = x[first + k];
            for row in first + k + 1..end {
                subtract(&mut sum, x[row], column[row]);
            }
            x[first + k] = sum;
        }
    }
}

/// What [`forward`] left undone, with the rows in parallel.
fn forward_below<const N: usize>(panel: &[f64], solved: &[[f64; N]], rest: &mut [[f64; N]]) {
    let (width, height) = (solved.len(), solved.len() + rest.len());
    let known: Vec<[f64; N]> = (0..width).map(|j| solved[j].map(|value| value * panel[j * height + j])).collect();
    // Long stretches of a column are read fastest.
    let rows = rest.len().div_ceil(2 * rest.len().div_ceil(2048));
    rest.par_chunks_mut(rows).enumerate().for_each(|(task, own)| {
        Arch::new().dispatch(
            #[inline(always)]
            || {
                for (columns, known) in panel.chunks(ABREAST * height).zip(known.chunks(ABREAST)) {
                    take_columns(columns, height, width + task * rows, known, own);
                }
            },
        )
    });
}

/// What [`backward`] will not do, with the columns in parallel.
fn backward_below<const N: usize>(panel: &[f64], unsolved: &mut [[f64; N]], rest: &[[f64; N]]) {
    let (width, height) = (unsolved.len(), unsolved.len() + rest.len());
    let count = SHARED.div_ceil(2 * rest.len()).next_multiple_of(ABREAST);
    unsolved.par_chunks_mut(count).zip(panel.par_chunks(count * height)).for_each(|(own, columns)| {
        Arch::new().dispatch(
            #[inline(always)]
            || {
                for (own, columns) in own.chunks_mut(ABREAST).zip(columns.chunks(ABREAST * height)) {
                    take_rows(columns, height, width, rest, own);
                }
            },
        )
    });
}

/// Takes up to [`ABREAST`] columns, each times what is known, from the rows that begin at `row`.
#[inline(always)]
fn take_columns<const N: usize>(columns: &[f64], height: usize, row: usize, known: &[[f64; N]], x: &mut [[f64; N]]) {
    if columns.len() < ABREAST * height {
        for (column, known) in columns.chunks_exact(height).zip(known) {
            for (sum, factor) in x.iter_mut().zip(&column[row..]) {
                subtract(sum, *known, *factor);
            }
        }
        return;
    }
    let ([a, b, c, d], known) = (below(columns, height, row), [known[0], known[1], known[2], known[3]]);
    for ((((sum, a), b), c), d) in x.iter_mut().zip(a).zip(b).zip(c).zip(d) {
        *sum = std::array::from_fn(|i| {
            sum[i] - ((a * known[0][i] + b * known[1][i]) + (c * known[2][i] + d * known[3][i]))
        });
    }
}

/// Takes from the unknown of each of up to [`ABREAST`] columns its rows from `row` on, times what is known.
#[inline(always)]
fn take_rows<const N: usize>(columns: &[f64], height: usize, row: usize, known: &[[f64; N]], x: &mut [[f64; N]]) {
    let mut sums = [[0.0; N]; ABREAST];
    if columns.len() < ABREAST * height {
        for (sum, column) in sums.iter_mut().zip(columns.chunks_exact(height)) {
            for (known, factor) in known.iter().zip(&column[row..]) {
                subtract(sum, *known, *factor);
            }
        }
    } else {
        let [a, b, c, d] = below(columns, height, row);
        for ((((known, a), b), c), d) in known.iter().zip(a).zip(b).zip(c).zip(d) {
            for (sum, factor) in sums.iter_mut().zip([a, b, c, d]) {
                subtract(sum, *known, *factor);
            }
        }
    }
    x.iter_mut().zip(sums).for_each(|(own, sum)| subtract(own, sum, -1.0));
}

#[inline(always)]
fn below(columns: &[f64], height: usize, row: usize) -> [&[f64]; ABREAST] {
    std::array::from_fn(|k| &columns[k * height + row..(k + 1) * height])
}
