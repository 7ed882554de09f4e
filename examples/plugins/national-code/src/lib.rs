//! A design code for steel members. Its rules are made up to show the interface: design nothing with them.

use dovela_plugin::{Check, Demand, DesignCode, Host, LimitState, Parameter, Plugin, Problem, Result};
use dovela_plugin::{Standard, Subject, Value, Working, export_plugin};

export_plugin!(plugin);

fn plugin() -> Plugin {
    Plugin::new("national", env!("CARGO_PKG_VERSION"), "An illustrative steel code").design_code::<National>()
}

/// All that the checks need of one section, material and set of options, in SI.
struct National {
    squash_load: f64,
    /// About y and z.
    elastic_moments: [f64; 2],
    rigidities: [f64; 2],
    span_ratio: f64,
}

impl DesignCode for National {
    fn describe() -> Standard {
        let options = vec![
            Parameter::quantity("gamma_m", "", "Partial factor of the steel").at_least(1.0).default(1.1),
            Parameter::quantity("span_ratio", "", "Least length over deflection or sway").positive().default(300.0),
        ];
        Standard::new("national", "An illustrative code, which is no real standard", "steel", options)
    }

    /// The permanent actions alone, and then with each variable one in turn.
    fn rules(request: &Value, _: &mut Host) -> Result<Value> {
        let permanent = |action: &Value| match action.optional_text("category") {
            None | Some("accidental" | "seismic") => {
                Err(Problem::new("", "this code combines only permanent and variable actions", "write `combinations`"))
            }
            Some(category) => Ok(["permanent", "earth", "water"].contains(&category)),
        };
        let is_permanent = request.list("actions").iter().map(permanent).collect::<Result<Vec<bool>>>()?;
        let variable = (0..is_permanent.len()).filter(|&action| !is_permanent[action]);
        let mut combinations = Vec::new();
        for leading in [None].into_iter().chain(variable.map(Some)) {
            for (state, g, q) in [("ultimate", 1.4, 1.6), ("ultimate", 0.9, 1.6), ("characteristic", 1.0, 1.0)] {
                let factor = |action| if is_permanent[action] { g } else { q * f64::from(Some(action) == leading) };
                let factors: Value = (0..is_permanent.len()).map(factor).collect();
                combinations.push(Value::record([("limit_state", state.into()), ("factors", factors)]));
            }
        }
        let mut rules = Value::record([("least_critical_factor", 10.0), ("sway", 0.0)]);
        rules.set("combinations", combinations);
        Ok(rules)
    }

    fn new(member: &Value, host: &mut Host) -> Result<Self> {
        let (section, options) = (member.field("section")?, member.field("options")?);
        let fy = match member.field("material")?.optional_text("grade") {
            Some("S235") => 235e6,
            Some("S275") => 275e6,
            Some("S355") => 355e6,
            _ => return Err(Problem::new("material", "this code covers S235, S275 and S355", "")),
        };
        if section.flag("composite") || section.optional_number("iyz").is_some_and(|iyz| iyz != 0.0) {
            return Err(Problem::new("section", "this code covers steel sections whose y and z are principal", ""));
        }
        host.warn(Problem::new("", "an illustrative code: shear, torsion and lateral buckling are not checked", ""));
        let strength = fy / options.number("gamma_m")?;
        Ok(Self {
            squash_load: strength * section.number("a")?,
            elastic_moments: [strength * section.number("wel_y")?, strength * section.number("wel_z")?],
            rigidities: [210e9 * section.number("iy")?, 210e9 * section.number("iz")?],
            span_ratio: options.number("span_ratio")?,
        })
    }

    fn checks(&self) -> Vec<Check> {
        vec![
            Check::new("stress", Subject::Station, LimitState::Ultimate),
            Check::new("buckling", Subject::Bay, LimitState::Ultimate),
            Check::new("movement", Subject::Span, LimitState::Characteristic),
        ]
    }

    /// Each check has a subject of its own here, so the demand tells them apart.
    fn check(&self, _: usize, demand: Demand, mut working: Option<&mut Working>) -> Result<f64> {
        let mut step = |symbol, formula, value, unit, clause| {
            working.as_mut().map_or(value, |working| working.step(symbol, formula, value, unit, clause))
        };
        match demand {
            Demand::Station(station) => {
                let [n, _, _, _, my, mz] = station.forces.map(f64::abs);
                let sum = n / self.squash_load + my / self.elastic_moments[0] + mz / self.elastic_moments[1];
                Ok(step("u", "N / N_r + My / My_r + Mz / Mz_r", sum, "", "1"))
            }
            Demand::Bay(bay) => {
                let euler =
                    |axis: usize| self.rigidities[axis] * (std::f64::consts::PI / bay.buckling_lengths[axis]).powi(2);
                let critical = step("N_cr", "π² E I / L²", euler(0).min(euler(1)), "kN", "2.1");
                let rankine = 1.0 / (1.0 / self.squash_load + 1.0 / critical);
                Ok((-bay.n).max(0.0) / step("N_b", "1 / (1 / N_r + 1 / N_cr)", rankine, "kN", "2.2"))
            }
            Demand::Span(span) => {
                Ok(span.deflection / step("limit", "L / span_ratio", span.length / self.span_ratio, "mm", "3"))
            }
            _ => Err(Problem::new("", "this code does not know such a demand", "")),
        }
    }
}
