//! `response_spectrum`: the peak response of single oscillators to a record.

use dovela_common::checks::sized;
use dovela_plugin::{Function, Parameter, Problem, Result, Value, Working};
use dovela_seismic::exceeds;
use dovela_seismic::inputs::{damping, read_damping, series};
use std::f64::consts::TAU;

pub fn calculation() -> Function {
    let inputs = vec![
        series("accelerations", "m/s2", "Of the ground, from time zero").required(),
        Parameter::quantity("time_step", "s", "Between samples").positive().required(),
        Parameter::quantity("periods", "s", "Of the oscillators").at_least(1e-6).list().required(),
        damping(),
    ];
    let outputs = vec![
        series("displacement", "mm", "Sd, the greatest relative displacement at a sample, by period"),
        series("pseudo_velocity", "m/s", "ω Sd"),
        series("pseudo_acceleration", "m/s2", "ω² Sd"),
    ];
    Function::calculation(
        "response_spectrum",
        "Elastic response spectrum of a ground record",
        inputs,
        outputs,
        calculate,
    )
}

fn calculate(input: &Value, working: &mut Working) -> Result<()> {
    sized(input, "accelerations", 2..=200_000)?;
    sized(input, "periods", 1..=1000)?;
    let (record, periods) = (input.numbers("accelerations"), input.numbers("periods"));
    let (dt, damping) = (input.number("time_step")?, read_damping(input)?);
    working.step("duration", "(samples - 1) Δt", (record.len() - 1) as f64 * dt, "s", "Nigam and Jennings");
    let peaks: Vec<f64> = periods.iter().map(|period| peak(&record, TAU * dt / period, damping) * dt * dt).collect();
    for (name, power) in [("displacement", 0), ("pseudo_velocity", 1), ("pseudo_acceleration", 2)] {
        let scaled = peaks.iter().zip(&periods).map(|(peak, period)| peak * (TAU / period).powi(power));
        working.output(name, scaled.collect::<Value>());
    }
    // With ten samples a cycle, the crest of a sine is missed by at most 5 %.
    if periods.iter().any(|&period| exceeds(10.0 * dt, period)) {
        let message = "a period is under 10 time steps, so its peak may fall between samples and be underestimated";
        working.host.warn(Problem::new("periods", message, "interpolate the record to a shorter `time_step`"));
    }
    Ok(())
}

/// Here and below the unit of time is one step.
fn peak(record: &[f64], omega: f64, damping: f64) -> f64 {
    let advance = if omega < 1.0 { by_series } else { in_closed_form };
    let unit = |i: usize| std::array::from_fn(|j| f64::from(i == j));
    let [[uu, vu], [uv, vv], [ua, va], [ur, vr]] = [0, 1, 2, 3].map(|i| advance(omega, damping, unit(i)));
    let (mut u, mut v, mut peak) = (0.0, 0.0, 0.0_f64);
    for pair in record.windows(2) {
        let (a, rise) = (pair[0], pair[1] - pair[0]);
        (u, v) = (uu * u + uv * v + ua * a + ur * rise, vu * u + vv * v + va * a + vr * rise);
        peak = peak.max(u.abs());
    }
    peak
}

/// Displacement and velocity after a step, from those before it and the ground's acceleration and its rise.
fn in_closed_form(omega: f64, damping: f64, [u, v, a, rise]: [f64; 4]) -> [f64; 2] {
    let (decay, damped) = (damping * omega, omega * (1.0 - damping * damping).sqrt());
    let slope = -rise / (omega * omega);
    let offset = -(a + 2.0 * decay * slope) / (omega * omega);
    let even = u - offset;
    let odd = (v - slope + decay * even) / damped;
    let ((sin, cos), left) = (damped.sin_cos(), (-decay).exp());
    let free = left * (even * cos + odd * sin);
    [free + offset + slope, left * damped * (odd * cos - even * sin) - decay * free + slope]
}

/// The same by Taylor's series, for long periods, at which the closed form cancels.
fn by_series(omega: f64, damping: f64, [mut u, mut v, mut a, mut rise]: [f64; 4]) -> [f64; 2] {
    let mut sum = [u, v];
    for order in (1..=24).map(f64::from) {
        (u, v, a, rise) = (v / order, -(a + 2.0 * damping * omega * v + omega * omega * u) / order, rise / order, 0.0);
        sum = [sum[0] + u, sum[1] + v];
    }
    sum
}
