//! The ground's acceleration, and the coefficients of the spectrum.

use dovela_common::checks::{decided, one_of, sized};
use dovela_plugin::{Parameter, Problem, Result, Value, Working};
use dovela_seismic::{GRAVITY, exceeds, inputs, sites};

/// The depth over which 2.4 averages the soil, in metres.
const DEPTH: f64 = 30.0;

pub fn inputs() -> Vec<Parameter> {
    [sites::ncse02(), vec![inputs::damping().positive()]].concat()
}

pub fn outputs() -> Vec<Parameter> {
    let scalars = [
        ["c", "", "Soil coefficient"],
        ["rho", "", "Risk coefficient"],
        ["s", "", "Amplification by the soil"],
        ["ac", "m/s2", "Design acceleration of the ground"],
        ["ta", "s", "Start of the plateau"],
        ["tb", "s", "End of the plateau, unless C > 1.8"],
        ["nu", "", "Correction for damping"],
        ["beta", "", "Response coefficient"],
    ];
    scalars.map(|[name, unit, help]| Parameter::quantity(name, unit, help)).into()
}

pub struct Site {
    pub c: f64,
    pub rho: f64,
    pub s: f64,
    pub ac: f64,
    pub ta: f64,
    pub tb: f64,
    pub nu: f64,
    pub beta: f64,
}

impl Site {
    pub fn read(input: &Value, working: &mut Working) -> Result<Self> {
        let (c, rho, k) = (soil(input, working)?, risk(input)?, input.number("k")?);
        for (name, value, most) in [("c", c, 2.0), ("rho", rho, 1.3), ("k", k, 1.5)] {
            if exceeds(1.0, value) || exceeds(value, most) {
                let message = format!("`{name}` is {value}, outside the usual range of 1 to {most}");
                working.host.warn(Problem::new(name, message, "check it"));
            }
        }
        working.step("c", "of the top 30 m: Σ Ci ei / 30", c, "", "NCSE-02 2.4");
        working.step("rho", "for the importance", rho, "", "NCSE-02 2.2");
        let x = working.step("x", "ρ ab / g", rho * input.number("ab_g")?, "", "NCSE-02 2.2");
        let (formula, s) = if x <= 0.1 {
            ("C / 1.25", c / 1.25)
        } else if exceeds(0.4, x) {
            ("C / 1.25 + 3.33 (x - 0.1) (1 - C / 1.25)", c / 1.25 + 3.33 * (x - 0.1) * (1.0 - c / 1.25))
        } else {
            ("1, from x = 0.4", 1.0)
        };
        working.step("s", formula, s, "", "NCSE-02 2.2");
        let ac = working.step("ac", "S ρ ab", s * x * GRAVITY, "m/s2", "NCSE-02 2.2");
        let nu = (0.05 / inputs::read_damping(input)?).powf(0.4);
        Ok(Self { c, rho, s, ac, ta: k * c / 10.0, tb: k * c / 2.5, nu, beta: nu / input.number("mu")? })
    }

    /// Sets the [`outputs`].
    pub fn report(&self, working: &mut Working) {
        for (name, value) in [("c", self.c), ("rho", self.rho), ("s", self.s), ("ac", self.ac)] {
            working.output(name, value);
        }
        working.result("ta", "K C / 10", self.ta, "s", "NCSE-02 2.3");
        working.result("tb", "K C / 2.5", self.tb, "s", "NCSE-02 2.3");
        working.result("nu", "(0.05 / damping)^0.4", self.nu, "", "NCSE-02 2.5");
        working.result("beta", "ν / μ", self.beta, "", "NCSE-02 3.6.2.2");
    }

    /// On such ground the plateau has no end (2.4).
    pub fn is_soft(&self) -> bool {
        exceeds(self.c, 1.8)
    }

    /// The ordinate over `ac`, with the plateau multiplied by `factor`. It starts at 1 whatever the factor.
    pub fn shape(&self, period: f64, factor: f64) -> f64 {
        let plateau = 2.5 * factor;
        if period < self.ta {
            1.0 + (plateau - 1.0) * period / self.ta
        } else if period <= self.tb || self.is_soft() {
            plateau
        } else {
            plateau * self.tb / period
        }
    }
}

fn risk(input: &Value) -> Result<f64> {
    match input.optional_number("rho") {
        Some(rho) => one_of(input, &["importance", "rho"]).map(|_| rho),
        None => Ok(if input.optional_text("importance") == Some("special") { 1.3 } else { 1.0 }),
    }
}

fn soil(input: &Value, working: &mut Working) -> Result<f64> {
    match one_of(input, &["soil_type", "c", "layers"])? {
        "soil_type" => soil_coefficient(input),
        "c" => input.number("c"),
        _ => {
            let (mut left, mut sum, mut last) = (DEPTH, 0.0, 0.0);
            for layer in sized(input, "layers", 1..=1000)? {
                let thickness = layer.number("thickness")?.min(left);
                last = soil_coefficient(layer)?;
                (left, sum) = (left - thickness, sum + last * thickness);
            }
            if exceeds(DEPTH, DEPTH - left) {
                decided("the last of the `layers` continues to a depth of 30 m", working);
            }
            Ok((sum + last * left) / DEPTH)
        }
    }
}

fn soil_coefficient(ground: &Value) -> Result<f64> {
    Ok(match ground.text("soil_type")? {
        "I" => 1.0,
        "II" => 1.3,
        "III" => 1.6,
        _ => 2.0,
    })
}
