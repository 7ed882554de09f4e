//! `equivalent_forces`: the simplified method (3.7).

use crate::applicability::most_masonry_storeys;
use crate::site::{self, Site};
use dovela_common::checks::{decided, one_of, refuse_unused, sized};
use dovela_plugin::{Function, Parameter, Problem, Result, Value, Working};
use dovela_seismic::inputs::{self, series};
use dovela_seismic::{Storeys, exceeds, sums_from_top};
use std::f64::consts::FRAC_PI_2;

const TYPES: [&str; 6] = ["masonry", "concrete_frame", "concrete_walls", "steel_frame", "steel_braced", "other"];

pub fn calculation() -> Function {
    let length = |name, help| Parameter::quantity(name, "m", help).positive().usually(0.1, 500.0);
    let mut inputs = site::inputs();
    inputs.push(inputs::storeys(Vec::new()));
    inputs.extend(inputs::fundamental_period(&TYPES));
    inputs.extend([
        length("plan_length", "Of a masonry building, along the earthquake"),
        length("wall_length", "Of the walls or braced bays, along the earthquake"),
        series("element_positions", "m", "Of the resisting lines, across the earthquake from the building's centre"),
    ]);
    let mut outputs = site::outputs();
    outputs.extend([
        series("periods", "s", "By mode"),
        series("alpha", "", "Normalised ordinate, by mode"),
        series("gamma_a", "", "Factor for torsion, by position"),
    ]);
    outputs.extend(inputs::storey_forces());
    let help = "Storey forces by the simplified method of NCSE-02";
    Function::calculation("equivalent_forces", help, inputs, outputs, calculate)
}

fn calculate(input: &Value, working: &mut Working) -> Result<()> {
    let (storeys, site) = (Storeys::read(input)?, Site::read(input, working)?);
    site.report(working);
    let (formula, fundamental) = fundamental_period(input, &storeys)?;
    working.step("TF", formula, fundamental, "s", "NCSE-02 3.7.2.2");
    let modes = 1 + [0.75, 1.25].into_iter().filter(|&limit| exceeds(fundamental, limit)).count();
    if site.is_soft() && exceeds(fundamental, site.tb) {
        decided("α stays at 2.5 beyond TB where C > 1.8, as it does in the spectrum", working);
    }
    let (mut periods, mut alphas, mut shears) = (Vec::new(), Vec::new(), vec![0.0_f64; storeys.count()]);
    for mode in 1..=modes {
        let quarter_waves = (2 * mode - 1) as f64;
        let period = fundamental / quarter_waves;
        // This method has no rising branch.
        let alpha = site.shape(period.max(site.tb), 1.0);
        let own = sums_from_top(&modal_forces(&storeys, quarter_waves, site.ac * alpha * site.beta));
        working.step(&format!("V{mode}"), "Σ m ac α β η", own[0], "kN", "NCSE-02 3.7.3");
        shears.iter_mut().zip(own).for_each(|(shear, own)| *shear = shear.hypot(own));
        periods.push(period);
        alphas.push(alpha);
    }
    working.output("periods", periods);
    working.output("alpha", alphas);
    working.result("base_shear", "√Σ Vi²", shears[0], "kN", "NCSE-02 3.7.4");
    let above = shears.iter().skip(1).chain(&[0.0]);
    working.output("forces", shears.iter().zip(above).map(|(shear, above)| shear - above).collect::<Value>());
    working.output("shears", shears);
    if input.get("element_positions").is_some() {
        working.output("gamma_a", torsion_factors(input)?);
    }
    check_limits(input, &storeys, working)
}

/// The formula, and its value.
fn fundamental_period(input: &Value, storeys: &Storeys) -> Result<(&'static str, f64)> {
    one_of(input, &["period", "structure_type"])?;
    let kind = input.optional_text("structure_type");
    if kind != Some("masonry") {
        refuse_unused(input, &["plan_length"], "only the period of `masonry` needs it")?;
    }
    if !matches!(kind, Some("concrete_walls" | "steel_braced")) {
        refuse_unused(input, &["wall_length"], "only the periods of `concrete_walls` and `steel_braced` need it")?;
    }
    let (n, h) = (storeys.count() as f64, storeys.height());
    let stiffening = || input.number("wall_length").map(|b| (h / (b + h)).sqrt());
    Ok(match kind {
        None => ("as given", input.number("period")?),
        Some("masonry") => {
            let l = input.number("plan_length")?;
            ("0.06 H √(H / (2 L + H)) / √L", 0.06 * h * (h / (2.0 * l + h)).sqrt() / l.sqrt())
        }
        Some("concrete_frame") => ("0.09 n", 0.09 * n),
        Some("concrete_walls") => ("0.07 n √(H / (B + H))", 0.07 * n * stiffening()?),
        Some("steel_frame") => ("0.11 n", 0.11 * n),
        Some("steel_braced") => ("0.085 n √(H / (B + H))", 0.085 * n * stiffening()?),
        Some(_) if n <= 4.0 => ("for up to four storeys", 0.3),
        Some(_) => {
            let message = "the `structure_type` `other` has a period only for up to four storeys";
            return Err(Problem::new("structure_type", message, "give `period`"));
        }
    })
}

/// For a sine of so many quarter waves (3.7.3.2).
fn modal_forces(storeys: &Storeys, quarter_waves: f64, acceleration: f64) -> Vec<f64> {
    let rate = quarter_waves * FRAC_PI_2 / storeys.height();
    let levels = storeys.levels();
    let floors = storeys.masses.iter().zip(&levels).map(|(mass, z)| (mass, (rate * z).sin()));
    let moment = |power| floors.clone().map(|(mass, shape)| mass * shape.powi(power)).sum::<f64>();
    let participation = moment(1) / moment(2);
    floors.map(|(mass, shape)| mass * acceleration * shape * participation).collect()
}

/// 3.7.5.
fn torsion_factors(input: &Value) -> Result<Vec<f64>> {
    sized(input, "element_positions", 2..=1000)?;
    let positions = input.numbers("element_positions");
    let (low, high) = positions.iter().fold((f64::MAX, f64::MIN), |(low, high), &x| (low.min(x), high.max(x)));
    if low == high {
        let message = "the `element_positions` all lie on one line, which cannot resist torsion";
        return Err(Problem::new("element_positions", message, "include the two outermost lines"));
    }
    Ok(positions.iter().map(|x| 1.0 + 0.6 * x.abs() / (high - low)).collect())
}

fn check_limits(input: &Value, storeys: &Storeys, working: &mut Working) -> Result<()> {
    let within = storeys.count() < 20 && exceeds(60.0, storeys.height());
    working.output("within_limits", within);
    if !within {
        let message = "the simplified method needs fewer than 20 storeys and a height under 60 m (NCSE-02 3.5.1)";
        working.host.warn(Problem::new("storeys", message, "use a modal analysis"));
    }
    let masonry = input.optional_text("structure_type") == Some("masonry");
    if let Some(most) = most_masonry_storeys(input)?.filter(|&most| masonry && storeys.count() > most) {
        let message = format!("at this acceleration masonry may have at most {most} storeys (NCSE-02 1.2.3)");
        working.host.warn(Problem::new("storeys", message, ""));
    }
    Ok(())
}
