//! Static analysis in small displacements.

mod balance;
mod factoring;
mod mechanism;
mod one_way;
mod structure;

pub use balance::Solution;
pub use factoring::Reuse;
pub use structure::{Structure, weight};

use crate::mesh::{Configuration, Loads, Mesh, Situation};
use crate::observer::{Progress, Session};
use crate::{Result, results};
use dovela_plugin::Theory;

/// Load cases whose loads are held in memory at once.
const CASES_AT_ONCE: usize = 32;

/// Solves every loading of an analysis, on one factorisation unless something can go slack.
pub fn linear(mesh: &Mesh, session: &Session) -> Result<()> {
    let (model, loadings) = (mesh.model, &session.analysis.loadings);
    let structure = Structure::new(mesh, session)?;
    if mesh.is_one_way() {
        return results::report(mesh, session, |loading| structure.first_order(loading));
    }

    let mut needed: Vec<usize> =
        loadings.iter().flat_map(|&loading| &model.loadings[loading].factors).map(|&(case, _)| case).collect();
    needed.sort_unstable();
    needed.dedup();
    let solutions = structure.solve_cases(&needed)?;
    structure.release();
    results::report(mesh, session, |loading| {
        let of_case = |case: usize| &solutions[needed.partition_point(|&other| other < case)];
        let terms = model.loadings[loading].factors.iter().map(|&(case, factor)| (of_case(case), factor));
        Ok(Solution::superposed(mesh, terms))
    })
}

impl Structure<'_> {
    /// The equilibrium under each of some load cases, with everything acting both ways.
    pub fn solve_cases(&self, cases: &[usize]) -> Result<Vec<Solution>> {
        let mut solutions = Vec::with_capacity(cases.len());
        for group in cases.chunks(CASES_AT_ONCE) {
            let (step, step_count) = (solutions.len() + 1, cases.len());
            self.session.progress(Progress { stage: "solving", step, step_count, ..Progress::default() })?;
            let loads: Vec<Loads> = group.iter().map(|&case| Loads::new(self.mesh, &[(case, 1.0)])).collect();
            for ((&case, loads), (shape, scale)) in group.iter().zip(&loads).zip(self.solve_linear(&loads)?) {
                let situation = Situation::new(Theory::Linear, &shape, loads);
                solutions.push(self.settle(case, &[(case, 1.0)], &situation, scale)?);
            }
        }
        Ok(solutions)
    }

    /// The equilibrium under one loading, solved whole.
    pub fn first_order(&self, loading: usize) -> Result<Solution> {
        let factors = &self.mesh.model.loadings[loading].factors;
        let loads = Loads::new(self.mesh, factors);
        let (shape, scale) = self.solve_first_order(loading, &loads)?;
        self.settle(loading, factors, &Situation::new(Theory::FirstOrder, &shape, &loads), scale)
    }

    /// Its shape alone, and a force typical of the loads.
    pub fn solve_first_order(&self, loading: usize, loads: &Loads) -> Result<(Configuration, f64)> {
        let (shape, scale) = self.solve_linear(std::slice::from_ref(loads))?.swap_remove(0);
        Ok((if self.mesh.is_one_way() { self.solve_one_way(loading, loads, shape, scale)? } else { shape }, scale))
    }
}
