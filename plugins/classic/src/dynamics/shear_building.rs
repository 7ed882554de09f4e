//! `shear_building`: the modes of a building with rigid floors, and its response to a spectrum.

use super::building::{self, Building};
use super::combination::Combination;
use super::modes::{self, Mode};
use super::spectrum::{self, Ordinates};
use dovela_common::checks::{refuse_unused, unconfirmed};
use dovela_plugin::{Function, Parameter, Problem, Result, Value, Working};
use dovela_seismic::inputs::{count, read_damping, series};
use dovela_seismic::{GRAVITY, exceeds, sums_from_top};
use nalgebra::DVector;

/// The place of the rotation among a floor's freedoms.
const TWIST: usize = 2;

pub fn calculation() -> Function {
    let inputs = vec![
        building::storeys(),
        spectrum::parameter(),
        Parameter::choice("combination", &["cqc", "srss", "ncse02"], "Of the modes; by default cqc"),
        Parameter::quantity("damping", "", "Ratio to critical, for cqc and a code; by default 0.05").at_least(0.0),
        Parameter::choice("direction", &["x", "y"], "Of the earthquake").default("x"),
        count("mode_count", "How many of the lowest modes to use; by default all"),
    ];
    let mut outputs = vec![Parameter::quantity("base_shear", "kN", "Combined shear of the lowest storey")];
    let lists = [
        ["omega", "rad/s", "Circular frequency, by mode"],
        ["periods", "s", "By mode"],
        ["mass_ratios", "", "Effective over total mass, by mode"],
        ["mode_shape_1", "", "By floor, with the first at 1; likewise `mode_shape_2` and so on"],
        ["participation_factors", "", "Of those shapes"],
        ["accelerations", "m/s2", "Of the spectrum, by mode"],
        // The later modes have no description, and so are shown in SI.
        ["modal_forces_1", "N", "By floor; likewise `modal_forces_2` and so on"],
        ["shears", "kN", "By storey"],
        ["displacements", "mm", "Of each floor's mass centre, with the displacement factor"],
        ["drifts", "mm", "By storey, with the displacement factor"],
        ["theta", "", "Sensitivity to second-order effects, by storey"],
        ["torques", "kN*m", "About the mass centres, by storey"],
        ["rotations", "mrad", "By floor, with the displacement factor"],
    ];
    outputs.extend(lists.map(|[name, unit, help]| series(name, unit, help)));
    let help = "Modes and spectral response of a building with rigid floors; no accidental eccentricity is added";
    Function::calculation("shear_building", help, inputs, outputs, calculate)
}

fn calculate(input: &Value, working: &mut Working) -> Result<()> {
    let (building, damping) = (Building::read(input)?, read_damping(input)?);
    let freedom = usize::from(building.has_torsion() && input.text("direction")? == "y");
    let total = building.inertias.len();
    let count = input.optional_number("mode_count").map_or(total, |count| count as usize);
    if count > total {
        let message = format!("`mode_count` is more than the {total} modes that this building has");
        working.host.warn(Problem::new("mode_count", message, ""));
    }
    let all = modes::solve(&building, freedom)?;
    let (modes, omitted) = all.split_at(count.min(total));
    report_modes(&building, modes, working);
    let Some(spectrum) = input.get("spectrum") else {
        return refuse_unused(input, &["combination", "damping"], "there is no `spectrum`");
    };
    let rule = input.optional_text("combination").unwrap_or("cqc");
    if rule != "cqc" && spectrum.text("type")? != "ncse02" && input.get("damping").is_some() {
        let message = format!("`damping` is unused: neither `{rule}` nor this spectrum depends on it");
        working.host.warn(Problem::new("damping", message, ""));
    }
    let periods: Vec<f64> = modes.iter().map(Mode::period).collect();
    let ordinates = Ordinates::at(&periods, spectrum, damping, working)?;
    if let (Some(least), Some(next)) = (ordinates.least_period, omitted.first()) {
        if next.period() > least || (building.has_torsion() && count < 4) {
            let message = "NCSE-02 3.6.2.3.1 needs every mode with a period above TA, and at least four with torsion";
            working.host.warn(Problem::new("mode_count", message, "use more modes"));
        } else if count < 3 {
            unconfirmed("a plane model needs at least three modes (NCSE-02 3.6.2.3.1), and this has fewer", working);
        }
    }
    let combination = Combination::new(rule, modes, damping, working);
    report_response(&building, freedom, modes, &ordinates, &combination, working);
    Ok(())
}

fn report_modes(building: &Building, modes: &[Mode], working: &mut Working) {
    let mass = working.step("M", "Σ m", building.storeys.mass(), "kg", "");
    let ratios: Vec<f64> = modes.iter().map(|mode| mode.participation.powi(2) / mass).collect();
    let share = working.step("Σ mass_ratios", "Σ (φᵀ M r)² / (φᵀ M φ) / M", ratios.iter().sum(), "", "");
    if exceeds(0.9, share) {
        let message = format!("these modes move {:.1} % of the mass, which is under 90 %", 100.0 * share);
        working.host.warn(Problem::new("mode_count", message, "use more modes"));
    }
    working.output("omega", modes.iter().map(|mode| mode.omega).collect::<Value>());
    working.output("periods", modes.iter().map(Mode::period).collect::<Value>());
    working.output("mass_ratios", ratios);
    if building.has_torsion() {
        return;
    }
    let (mut factors, mut lost) = (Vec::new(), false);
    for (index, mode) in modes.iter().enumerate() {
        let (shape, factor) = mode.scaled_to_first_floor(building);
        if shape.iter().all(|u| u.is_finite()) {
            working.output(&format!("mode_shape_{}", index + 1), shape);
            factors.push(factor);
        } else {
            lost = true;
            factors.push(0.0);
        }
    }
    working.output("participation_factors", factors);
    if lost {
        let message = "some shapes are left out, since they do not move the first floor enough to be scaled by it";
        working.host.warn(Problem::new("", message, ""));
    }
}

fn report_response(
    building: &Building,
    freedom: usize,
    modes: &[Mode],
    ordinates: &Ordinates,
    combination: &Combination,
    working: &mut Working,
) {
    working.output("accelerations", ordinates.accelerations.clone());
    let (mut forces, mut motions) = (Vec::new(), Vec::new());
    for (index, (mode, acceleration)) in modes.iter().zip(&ordinates.accelerations).enumerate() {
        let peak = &mode.shape * (mode.participation * acceleration);
        forces.push(peak.component_mul(&building.inertias));
        motions.push(peak * (ordinates.displacement_factor / mode.omega.powi(2)));
        working.output(&format!("modal_forces_{}", index + 1), building.along(freedom, &forces[index]));
    }
    // Each result is found mode by mode, since combined values have lost their signs.
    let combined = |by_mode: &[DVector<f64>], freedom: usize, result: fn(&[f64]) -> Vec<f64>| {
        combination.apply(&by_mode.iter().map(|own| result(&building.along(freedom, own))).collect::<Vec<_>>())
    };
    let (shears, drifts) = (combined(&forces, freedom, sums_from_top), combined(&motions, freedom, differences));
    let carried = sums_from_top(&building.storeys.masses);
    let sensitivity = |i: usize| {
        if shears[i] > 0.0 { GRAVITY * carried[i] * drifts[i] / shears[i] / building.storeys.heights[i] } else { 0.0 }
    };
    let theta: Vec<f64> = (0..shears.len()).map(sensitivity).collect();
    let worst = working.step("θ", "the greatest P d / (V h)", theta.iter().copied().fold(0.0, f64::max), "", "");
    if worst >= 0.1 {
        let message =
            format!("`theta` reaches {worst:.3}; from 0.1, second-order effects matter, and are not included");
        working.host.warn(Problem::new("storeys", message, "stiffen the storey, or allow for them"));
    }
    working.result("base_shear", "the modes' base shears, combined", shears[0], "kN", "");
    working.output("shears", shears);
    working.output("displacements", combined(&motions, freedom, <[f64]>::to_vec));
    working.output("drifts", drifts);
    working.output("theta", theta);
    if building.has_torsion() {
        working.output("torques", combined(&forces, TWIST, sums_from_top));
        working.output("rotations", combined(&motions, TWIST, <[f64]>::to_vec));
    }
}

fn differences(floors: &[f64]) -> Vec<f64> {
    floors.iter().zip([0.0].iter().chain(floors)).map(|(top, bottom)| top - bottom).collect()
}
