//! Where the mechanics write their steps, checks and doubts, for a calculation and a design run alike.

use dovela_common::checks::unconfirmed;
use dovela_plugin::{Function, Host, Parameter, Problem, Result, Value, Working};

pub const GROUND_CODE: &str = "CTE DB SE-C (2019)";
pub const GROUND_AND_CONCRETE_CODES: &str = "CTE DB SE-C (2019) and EHE-08";

pub struct Row {
    symbol: &'static str,
    layer: Option<usize>,
    formula: &'static str,
    value: f64,
    unit: &'static str,
    clause: &'static str,
    /// The index of the one check that it leads to; `None` if all the later ones need it.
    pub owner: Option<usize>,
    pub is_headline: bool,
}

impl Row {
    pub fn write(&self, working: &mut Working) {
        let symbol =
            self.layer.map_or_else(|| self.symbol.to_owned(), |layer| format!("{}[{}]", self.symbol, layer + 1));
        let write = if self.is_headline { Working::headline } else { Working::step };
        write(working, &symbol, self.formula, self.value, self.unit, self.clause);
    }
}

pub struct Check {
    pub name: &'static str,
    pub utilisation: f64,
    /// How many rows had been written when it was made.
    pub rows: usize,
}

/// By default it keeps only what decides a verdict, which is quick enough for a search among sizes.
#[derive(Default)]
pub struct Sheet {
    is_written: bool,
    clause: &'static str,
    pub rows: Vec<Row>,
    pub checks: Vec<Check>,
    outputs: Vec<(&'static str, Value)>,
    pub warnings: Vec<Problem>,
    pub unconfirmed: Vec<&'static str>,
    /// Checks that are needed here and were not made.
    pub missed: Vec<&'static str>,
    /// Checks that are outside its scope.
    pub omitted: Vec<&'static str>,
}

impl Sheet {
    pub fn written() -> Self {
        Self { is_written: true, ..Self::default() }
    }

    /// For the steps that follow.
    pub fn clause(&mut self, clause: &'static str) {
        self.clause = clause;
    }

    /// Hands the value back. A step named as one of a calculation's outputs sets it.
    pub fn step(&mut self, symbol: &'static str, formula: &'static str, value: f64, unit: &'static str) -> f64 {
        if self.is_written {
            let (clause, owner) = (self.clause, Some(self.checks.len()));
            self.rows.push(Row { symbol, layer: None, formula, value, unit, clause, owner, is_headline: false });
        }
        value
    }

    /// Marks the last step as that of a layer.
    pub fn of_layer(&mut self, layer: usize) {
        self.rows.last_mut().into_iter().for_each(|row| row.layer = Some(layer));
    }

    /// Has a design run always show the last step.
    pub fn headline(&mut self) {
        self.rows.last_mut().into_iter().for_each(|row| row.is_headline = true);
    }

    /// The steps since the last check lead to all the later ones.
    pub fn share(&mut self) {
        let next = Some(self.checks.len());
        self.rows.iter_mut().filter(|row| row.owner == next).for_each(|row| row.owner = None);
    }

    /// Refuses a demand that meets no resistance, which has no utilisation.
    pub fn check(&mut self, name: &'static str, formula: &'static str, demand: f64, resistance: f64) -> Result<()> {
        let utilisation = if demand == 0.0 { 0.0 } else { demand / resistance };
        if !(0.0..f64::INFINITY).contains(&utilisation) {
            let message = format!("it fails the check of {}, since nothing resists", name.replace('_', " "));
            return Err(Problem::new("", message, "check the strengths and the loads"));
        }
        self.step(name, formula, utilisation, "");
        self.checks.push(Check { name, utilisation, rows: self.rows.len() });
        Ok(())
    }

    pub fn passes(&self) -> bool {
        self.checks.iter().all(|check| check.utilisation <= 1.0)
    }

    pub fn output(&mut self, name: &'static str, value: impl Into<Value>) {
        if self.is_written {
            self.outputs.push((name, value.into()));
        }
    }

    pub fn warn(&mut self, field: &str, message: &str, help: &str) {
        if self.is_written && self.warnings.iter().all(|known| known.message != message) {
            self.warnings.push(Problem::new(field, message, help));
        }
    }

    pub fn rests_on(&mut self, unconfirmed_rule: &'static str) {
        add_new(&mut self.unconfirmed, &[unconfirmed_rule]);
    }

    pub fn miss(&mut self, check: &'static str) {
        add_new(&mut self.missed, &[check]);
    }

    pub fn omit(&mut self, checks: &[&'static str]) {
        add_new(&mut self.omitted, checks);
    }

    pub fn tell_doubts(&mut self, working: &mut Working) {
        self.warnings.drain(..).for_each(|warning| working.host.warn(warning));
        if !self.unconfirmed.is_empty() {
            unconfirmed(&self.unconfirmed.join("; "), working);
        }
    }
}

pub fn add_new(known: &mut Vec<&'static str>, more: &[&'static str]) {
    for text in more {
        known.extend((!known.contains(text)).then_some(*text));
    }
}

/// A calculation that writes on a [`Sheet`].
pub struct Calculation {
    pub name: &'static str,
    pub help: &'static str,
    pub standard: &'static str,
    pub inputs: Vec<Parameter>,
    /// The check `x` sets `utilisation_x`, and the worst check sets `utilisation`.
    pub outputs: Vec<Parameter>,
    pub run: fn(&Value, &mut Host, &mut Sheet) -> Result<()>,
}

impl From<Calculation> for Function {
    fn from(Calculation { name, help, standard, inputs, mut outputs, run }: Calculation) -> Self {
        let declared: Vec<String> = outputs.iter().map(|output| output.name.clone()).collect();
        outputs.push(Parameter::text("standard", "The standards and their editions"));
        outputs.push(Parameter::text("not_checked", "What this leaves unchecked").list());
        Self::calculation(name, help, inputs, outputs, move |input, working| {
            let mut sheet = Sheet::written();
            run(input, working.host, &mut sheet)?;
            sheet.rows.iter().for_each(|row| row.write(working));
            sheet.tell_doubts(working);
            let steps = sheet.rows.iter().filter(|row| row.layer.is_none());
            let mut values: Vec<(String, Value)> = steps.map(|row| (row.symbol.to_owned(), row.value.into())).collect();
            values.extend(sheet.outputs.into_iter().map(|(name, value)| (name.to_owned(), value)));
            values.extend(sheet.checks.iter().map(|own| (format!("utilisation_{}", own.name), own.utilisation.into())));
            let worst = sheet.checks.iter().map(|check| check.utilisation).reduce(f64::max);
            values.extend(worst.map(|worst| ("utilisation".to_owned(), worst.into())));
            for name in &declared {
                let last = values.iter().rfind(|(own, _)| own == name);
                last.into_iter().for_each(|(_, value)| working.output(name, value.clone()));
            }
            working.output("standard", standard);
            working.output("not_checked", [sheet.missed, sheet.omitted].concat());
            Ok(())
        })
    }
}
