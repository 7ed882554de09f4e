//! The forces of the checks, as dots on an interaction diagram.

use dovela_model::Model;
use dovela_output::Run;
use dovela_proto::v1::{CheckResult, Curve};
use std::collections::HashSet;

/// A plot whose last curve has this label shows it as dots.
pub(crate) const LABEL: &str = "NEd, MEd";

/// The checks of normal stresses. The others hold the forces of a worst shear, or of service.
const OF_NORMAL_STRESS: [&str; 3] = ["bending", "column", "section_resistance"];

/// Dots that fall in one square of a grid this fine are drawn as one, so that a large model's plot stays light.
const GRID: f64 = 200.0;

/// The resultant moment and the compression in each such check of the members of one section and material.
pub fn demands(model: &Model, run: &Run, section: usize, material: usize) -> Option<Curve> {
    let alike =
        model.members.iter().filter(|own| own.material == material && own.sections.iter().all(|own| *own == section));
    let ids: HashSet<&String> = alike.map(|own| &own.id).collect();
    let members = run.designs.iter().flat_map(|design| &design.members).filter(|own| ids.contains(&own.member));
    let checks = members.flat_map(|own| &own.checks).filter(|own| OF_NORMAL_STRESS.contains(&own.check.as_str()));
    let points: Vec<_> = checks.filter_map(point).collect();
    let (across, up) = points.iter().fold((0.0_f64, 0.0_f64), |(x, y), (m, n)| (x.max(*m), y.max(n.abs())));
    let mut taken = HashSet::new();
    let is_new = |(m, n): &(f64, f64)| taken.insert([m / across, n / up].map(|share| (GRID * share).round() as i32));
    let (x, y): (Vec<f64>, Vec<f64>) = points.into_iter().filter(is_new).unzip();
    (!x.is_empty()).then(|| Curve { label: LABEL.to_owned(), x, y })
}

fn point(check: &CheckResult) -> Option<(f64, f64)> {
    // A concrete column's moment appears again, with its imperfection and second order. A force that is zero has no line.
    let forces = ["n_ed", "my_ed", "mz_ed"].map(|symbol| check.steps.iter().rfind(|step| step.symbol == symbol));
    let [n, my, mz] = forces.map(|step| step.map_or(0.0, |own| own.value));
    forces.iter().any(Option::is_some).then(|| (my.hypot(mz), -n))
}
