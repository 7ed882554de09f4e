//! The spectra of a site (3.2.2).

use dovela_common::checks::warn_unused;
use dovela_plugin::{Parameter, Problem, Result, Value, Working};
use dovela_seismic::{GRAVITY, exceeds, inputs, sites};

/// The inputs that replace entries of the horizontal table.
const ENTRIES: [&str; 4] = ["s", "tb", "tc", "td"];

pub fn inputs() -> Vec<Parameter> {
    [sites::ec8(), vec![inputs::damping()]].concat()
}

pub struct Site {
    /// Horizontal, for either component.
    pub ag: f64,
    pub s: f64,
    pub tb: f64,
    pub tc: f64,
    pub td: f64,
    pub q: f64,
    /// ag, or avg for the vertical component.
    ground: f64,
    /// Of the elastic plateau at 5 % damping.
    amplification: f64,
    beta: f64,
}

impl Site {
    pub fn read(input: &Value, vertical: bool, working: &mut Working) -> Result<Self> {
        let large = input.number("spectrum_type")? == 1.0;
        let ag = input.number("gamma_i")? * input.number("agr_g")? * GRAVITY;
        working.step("ag", "γI agR", ag, "m/s2", "EN 1998-1 3.2.1");
        let (entries, ground, amplification, clause) = if vertical {
            // A national annex's horizontal corners would lower the vertical spectrum at short periods.
            warn_unused(input, &inputs(), &ENTRIES, "it changes only the horizontal spectrum", working);
            let (formula, share) = if large { ("0.90 ag", 0.9) } else { ("0.45 ag", 0.45) };
            let clause = "EN 1998-1 3.2.2.3";
            ([1.0, 0.05, 0.15, 1.0], working.step("avg", formula, share * ag, "m/s2", clause), 3.0, clause)
        } else {
            (horizontal(input, large)?, ag, 2.5, "EN 1998-1 3.2.2.2")
        };
        for (name, value) in ENTRIES.into_iter().zip(entries) {
            let origin = if !vertical && input.get(name).is_some() { "as given" } else { "as recommended" };
            working.step(name, origin, value, if name == "s" { "" } else { "s" }, clause);
        }
        let [s, tb, tc, td] = entries;
        Ok(Self { ag, s, tb, tc, td, q: input.number("q")?, ground, amplification, beta: input.number("beta")? })
    }

    pub fn elastic(&self, period: f64, eta: f64) -> f64 {
        self.ordinate(period, 1.0, self.amplification * eta)
    }

    /// 3.2.2.5. The behaviour factor accounts for damping too.
    pub fn design(&self, period: f64) -> f64 {
        self.unbounded(period).max(self.lower_bound(period))
    }

    pub fn is_on_lower_bound(&self, period: f64) -> bool {
        self.lower_bound(period) > self.unbounded(period)
    }

    fn unbounded(&self, period: f64) -> f64 {
        self.ordinate(period, 2.0 / 3.0, 2.5 / self.q)
    }

    fn lower_bound(&self, period: f64) -> f64 {
        if period > self.tc { self.beta * self.ground } else { 0.0 }
    }

    fn ordinate(&self, period: f64, start: f64, plateau: f64) -> f64 {
        let shape = if period < self.tb {
            start + (plateau - start) * period / self.tb
        } else {
            plateau * (self.tc / period).min(1.0) * (self.td / period).min(1.0)
        };
        self.ground * self.s * shape
    }
}

/// S, TB, TC and TD: tables 3.2 and 3.3, but for what the engineer replaces.
fn horizontal(input: &Value, large: bool) -> Result<[f64; 4]> {
    let table = match (large, input.text("ground_type")?) {
        (true, "A") => [1.0, 0.15, 0.4, 2.0],
        (true, "B") => [1.2, 0.15, 0.5, 2.0],
        (true, "C") => [1.15, 0.2, 0.6, 2.0],
        (true, "D") => [1.35, 0.2, 0.8, 2.0],
        (true, _) => [1.4, 0.15, 0.5, 2.0],
        (false, "A") => [1.0, 0.05, 0.25, 1.2],
        (false, "B") => [1.35, 0.05, 0.25, 1.2],
        (false, "C") => [1.5, 0.1, 0.25, 1.2],
        (false, "D") => [1.8, 0.1, 0.3, 1.2],
        (false, _) => [1.6, 0.05, 0.25, 1.2],
    };
    let entries: [f64; 4] = std::array::from_fn(|i| input.optional_number(ENTRIES[i]).unwrap_or(table[i]));
    if let Some(i) = (1..3).find(|&i| entries[i] > entries[i + 1]) {
        let (first, second) = (ENTRIES[i], ENTRIES[i + 1]);
        let message = format!("`{first}` is {} s, which is past `{second}` at {} s", entries[i], entries[i + 1]);
        let field = if input.get(first).is_some() { first } else { second };
        return Err(Problem::new(field, message, "keep `tb`, `tc` and `td` in that order"));
    }
    Ok(entries)
}

pub fn warn_if_long(field: &str, periods: &[f64], working: &mut Working) {
    if periods.iter().any(|&period| exceeds(period, 4.0)) {
        let message =
            "a period is above 4 s, where the elastic spectrum of EN 1998-1 ends; its last branch is extended";
        working.host.warn(Problem::new(field, message, ""));
    }
}
