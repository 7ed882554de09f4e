//! A symmetric matrix kept as a sum of small dense ones.

/// The freedoms of each small matrix.
#[derive(Clone, Debug, PartialEq)]
pub struct Cliques {
    freedoms: Vec<u32>,
    /// Where each clique begins among the freedoms, and among the values.
    starts: Vec<(usize, usize)>,
}

impl Default for Cliques {
    fn default() -> Self {
        Self { freedoms: Vec::new(), starts: vec![(0, 0)] }
    }
}

impl Cliques {
    pub fn push(&mut self, freedoms: impl IntoIterator<Item = u32>) {
        let (start, values) = self.starts[self.len()];
        self.freedoms.extend(freedoms);
        let size = self.freedoms.len() - start;
        self.starts.push((self.freedoms.len(), values + size * (size + 1) / 2));
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn freedoms(&self, clique: usize) -> &[u32] {
        &self.freedoms[self.entries(clique)]
    }

    /// The freedoms of every clique, one after another.
    pub fn all_freedoms(&self) -> &[u32] {
        &self.freedoms
    }

    /// A clique's place in [`all_freedoms`](Self::all_freedoms).
    pub fn entries(&self, clique: usize) -> std::ops::Range<usize> {
        self.starts[clique].0..self.starts[clique + 1].0
    }

    /// A clique's place in [`Matrix::values`].
    pub fn values(&self, clique: usize) -> std::ops::Range<usize> {
        self.starts[clique].1..self.starts[clique + 1].1
    }

    pub fn value_count(&self) -> usize {
        self.starts[self.len()].1
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    /// The lower triangle of each clique, row by row.
    pub values: Vec<f64>,
    /// Added to the diagonal, by freedom.
    pub springs: Vec<f64>,
    /// Those of the large shape whose tangent it is; `None` for those at rest.
    pub ties: Option<std::sync::Arc<super::Ties>>,
}

impl Matrix {
    /// Adds a matrix that has only the last cliques of `whole`.
    pub fn add_to_end(&self, whole: &mut Self) {
        whole.values.iter_mut().rev().zip(self.values.iter().rev()).for_each(|(sum, value)| *sum += value);
        whole.springs.iter_mut().zip(&self.springs).for_each(|(sum, value)| *sum += value);
    }

    pub fn diagonal(&self, cliques: &Cliques) -> Vec<f64> {
        let mut diagonal = self.springs.clone();
        for clique in 0..cliques.len() {
            let values = &self.values[cliques.values(clique)];
            for (i, &freedom) in cliques.freedoms(clique).iter().enumerate() {
                diagonal[freedom as usize] += values[i * (i + 3) / 2];
            }
        }
        diagonal
    }

    pub fn plus(&self, other: &Self, factor: f64) -> Self {
        let sum = |own: &[f64], other: &[f64]| own.iter().zip(other).map(|(own, other)| own + factor * other).collect();
        Self {
            values: sum(&self.values, &other.values),
            springs: sum(&self.springs, &other.springs),
            ties: self.ties.clone(),
        }
    }

    pub fn negated(mut self) -> Self {
        self.values.iter_mut().chain(&mut self.springs).for_each(|value| *value = -*value);
        self
    }

    pub fn times(&self, cliques: &Cliques, vector: &[f64]) -> Vec<f64> {
        let mut product: Vec<f64> = self.springs.iter().zip(vector).map(|(spring, x)| spring * x).collect();
        for clique in 0..cliques.len() {
            let (freedoms, mut values) = (cliques.freedoms(clique), &self.values[cliques.values(clique)]);
            for (i, &row) in freedoms.iter().enumerate() {
                let x = vector[row as usize];
                let mut sum = values[i] * x;
                for (&column, value) in freedoms[..i].iter().zip(values) {
                    sum += value * vector[column as usize];
                    product[column as usize] += value * x;
                }
                product[row as usize] += sum;
                values = &values[i + 1..];
            }
        }
        product
    }
}

/// Over the shorter of the two. Eight sums run side by side, in a fixed order.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a[..length].as_chunks::<8>(), b[..length].as_chunks::<8>());
    let sums =
        a_blocks.iter().zip(b_blocks).fold([0.0; 8], |sums, (a, b)| std::array::from_fn(|i| sums[i] + a[i] * b[i]));
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}
