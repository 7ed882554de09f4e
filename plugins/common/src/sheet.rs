//! The working of a check, and what it rests on.

use dovela_plugin::{Problem, Value, Working};

#[derive(Clone)]
struct Step {
    symbol: &'static str,
    formula: &'static str,
    value: f64,
    unit: &'static str,
    clause: &'static str,
}

/// How much a sheet keeps.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Detail {
    #[default]
    Nothing,
    Notices,
    Steps,
}

/// By default it keeps nothing, and costs almost nothing.
#[derive(Clone, Default)]
pub struct Sheet {
    pub clause: &'static str,
    detail: Detail,
    /// The greatest ratio to a limit that is broken; zero if none is.
    pub breach: f64,
    /// Shear buckling has a check of its own, and needs no warning.
    pub checks_webs: bool,
    steps: Vec<Step>,
    values: Value,
    unconfirmed: Vec<&'static str>,
    decisions: Vec<&'static str>,
    warnings: Vec<Problem>,
}

impl Sheet {
    pub fn keeping(detail: Detail) -> Self {
        Self { detail, ..Self::default() }
    }

    pub fn keeps_anything(&self) -> bool {
        self.detail > Detail::Nothing
    }

    /// Sets the clause of the steps that follow.
    #[inline]
    pub fn under(&mut self, clause: &'static str) -> &mut Self {
        self.clause = clause;
        self
    }

    /// Records a step and hands its value back. If its symbol is an output, it sets that too.
    #[inline]
    pub fn step(&mut self, symbol: &'static str, formula: &'static str, value: f64, unit: &'static str) -> f64 {
        if self.detail == Detail::Steps {
            self.record(Step { symbol, formula, value, unit, clause: self.clause });
        }
        value
    }

    #[cold]
    fn record(&mut self, step: Step) {
        self.values.set(step.symbol, step.value);
        self.steps.push(step);
    }

    #[inline]
    pub fn output(&mut self, name: &str, value: impl Into<Value>) {
        if self.detail == Detail::Steps {
            self.values.set(name, value);
        }
    }

    /// The result rests on a rule that has not been checked against the standard or a published example.
    #[inline]
    pub fn unconfirmed(&mut self, rule: &'static str) {
        if self.detail > Detail::Nothing && !self.unconfirmed.contains(&rule) {
            self.unconfirmed.push(rule);
        }
    }

    /// The result rests on Dovela's own choice, where the code is silent.
    #[inline]
    pub fn decided(&mut self, choice: &'static str) {
        if self.detail > Detail::Nothing && !self.decisions.contains(&choice) {
            self.decisions.push(choice);
        }
    }

    #[inline]
    pub fn warn(&mut self, field: &str, message: impl Into<String>, help: &str) {
        if self.detail > Detail::Nothing {
            self.warnings.extend(Some(Problem::new(field, message, help)).filter(|new| !self.warnings.contains(new)));
        }
    }

    /// The section breaks a limit that holds whatever the utilisation, by this ratio.
    pub fn breaks_limit(&mut self, ratio: f64, message: impl Into<String>, help: &str) {
        self.breach = self.breach.max(ratio).max(1.0 + 1e-9);
        self.warn("section", message, help);
    }

    /// Reports those of the keys that were given, as having no effect.
    pub fn unused(&mut self, input: &Value, keys: &[&str], reason: &str) {
        for key in keys.iter().filter(|key| input.get(key).is_some()) {
            self.warn(key, format!("`{key}` is unused: {reason}"), "");
        }
    }

    pub fn hand_in(self, outputs: &[&str], shown_in: fn(&str) -> &str, working: &mut Working) {
        self.write_steps(shown_in, working);
        for (name, value) in outputs.iter().filter_map(|name| Some((name, self.values.get(name)?))) {
            working.output(name, value.clone());
        }
        self.notices(usize::MAX).for_each(|notice| working.host.warn(notice));
    }

    /// Records the forces `n vy vz mx my mz` of an analysis, and hands them back without those within the `noise` of a
    /// force or of a moment.
    #[inline]
    pub fn forces(&mut self, forces: [f64; 6], noise: [f64; 2]) -> [f64; 6] {
        self.under("analysis");
        let symbols = ["n_ed", "vy_ed", "vz_ed", "t_ed", "my_ed", "mz_ed"];
        std::array::from_fn(|i| {
            if forces[i].abs() <= noise[i / 3] {
                0.0
            } else {
                self.step(symbols[i], "", forces[i], ["kN", "kN*m"][i / 3])
            }
        })
    }

    /// Closes a check of a design run.
    pub fn explain(&mut self, utilisation: f64, shown_in: fn(&str) -> &str, working: &mut Working) {
        self.under("").step("utilisation", "the greatest ratio of effect to resistance", utilisation, "");
        self.write_steps(shown_in, working);
        self.notices(1).for_each(|notice| working.host.warn(notice));
    }

    pub fn forget_notices(&mut self) {
        (self.unconfirmed, self.decisions, self.warnings) = Default::default();
    }

    fn write_steps(&self, shown_in: fn(&str) -> &str, working: &mut Working) {
        for Step { symbol, formula, value, unit, clause } in &self.steps {
            working.step(symbol, formula, *value, shown_in(unit), clause);
        }
    }

    /// What the engineer must be told, with so many rules in each notice.
    pub fn notices(&self, rules_each: usize) -> impl Iterator<Item = Problem> {
        let kinds = [
            (&self.unconfirmed, "this rests on unconfirmed rules", "check them against the standard"),
            (&self.decisions, "where the code is silent, this assumes that", ""),
        ];
        let rules = kinds.into_iter().flat_map(move |(rules, opening, help)| {
            rules.chunks(rules_each).map(move |some| Problem::new("", format!("{opening}: {}", some.join("; ")), help))
        });
        rules.chain(self.warnings.iter().cloned())
    }
}
