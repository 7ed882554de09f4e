//! What the manual refuses, and the account of all that was tried.

use crate::support::{Outcome, root, with_file};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

/// The share by which a number may miss. What the references leave out, such as the bending of a body on soft springs,
/// is a few times smaller.
const TOLERANCE: f64 = 1e-3;

/// The name of an element, a load, a support or an analysis, and then those of the groups that it is in.
pub type Names<'a> = &'a [&'a str];

/// A row of the page.
pub struct Rule {
    sides: [Vec<String>; 2],
    pub status: i32,
    /// Of the message, and of its help.
    words: [String; 2],
}

#[derive(Default)]
struct Account {
    /// By pair: the rule that it falls under, if any.
    pairs: BTreeMap<[String; 2], Option<usize>>,
    /// The names in each rule that some pair has borne out.
    used: BTreeSet<(usize, String)>,
    faults: Vec<String>,
}

pub struct Tally {
    page: String,
    rules: Vec<Rule>,
    account: Mutex<Account>,
}

pub fn run(model: &Value) -> Outcome {
    with_file("model.json", model.to_string(), &["run", "model.json", "--json", "--threads", "1"])
}

impl Tally {
    pub fn new() -> Self {
        let page = std::fs::read_to_string(root().join("docs/pairs.md")).unwrap();
        let rule = |line: &str| {
            let cells: Vec<&str> = line.split('|').map(str::trim).collect();
            let ["", first, second, outcome, message, help, ""] = cells[..] else { return None };
            let status = [("warning", 0), ("refused", 2), ("mechanism", 3)].iter().find(|own| own.0 == outcome)?.1;
            let names = |cell: &str| cell.split(", ").map(|name| name.trim_matches('`').to_owned()).collect();
            Some(Rule { sides: [first, second].map(names), status, words: [message, help].map(str::to_owned) })
        };
        Self { rules: page.lines().filter_map(rule).collect(), page, account: Mutex::default() }
    }

    /// Enters a pair, which the caller then tries, and gives the first row that covers it.
    pub fn rule(&self, first: Names, second: Names) -> Option<&Rule> {
        let mut account = self.account.lock().unwrap();
        let covers = |(index, rule): (usize, &Rule)| {
            let find =
                |side: usize, names: Names| rule.sides[side].iter().find(|own| names.contains(&own.as_str())).cloned();
            Some((index, [find(0, first)?, find(1, second)?]))
        };
        let found = self.rules.iter().enumerate().find_map(covers);
        account.pairs.insert([first[0], second[0]].map(str::to_owned), found.as_ref().map(|own| own.0));
        let (index, names) = found?;
        account.used.extend(names.map(|name| (index, name)));
        Some(&self.rules[index])
    }

    pub fn fault(&self, what: &str, fault: String) {
        self.account.lock().unwrap().faults.push(format!("{what}: {fault}"));
    }

    /// One diagnostic has the place, the message and the help.
    pub fn said(&self, what: &str, outcome: &Outcome, rule: &Rule, place: &str) {
        let (lines, start) =
            (outcome.stderr.lines().collect::<Vec<_>>(), if rule.status == 0 { "warning" } else { "error" });
        let says = |pair: &[&str]| {
            let has = |line: &str, words: &str| words.split('…').all(|part| line.contains(part.trim()));
            pair[0].starts_with(start) && pair[0].contains(place) && (0..2).all(|i| has(pair[i], &rule.words[i]))
        };
        if outcome.status != rule.status || !lines.windows(2).any(says) {
            self.fault(
                what,
                format!("no {:?} at `{place}`, but status {}:\n{}", rule.words, outcome.status, outcome.stderr),
            );
        }
    }

    /// The analyses of a run that must succeed.
    pub fn results(&self, what: &str, outcome: &Outcome) -> Option<Value> {
        if outcome.status != 0 {
            self.fault(what, outcome.stderr[outcome.stderr.find("error").unwrap_or(0)..].to_owned());
        }
        (outcome.status == 0).then(|| outcome.json()["analyses"].take())
    }

    pub fn near(&self, what: &str, actual: f64, expected: f64) {
        self.close(what, &[actual], &[expected], 0.0);
    }

    /// Within the tolerance of the greatest expected value, or of `floor` if that is more.
    pub fn close(&self, what: &str, actual: &[f64], expected: &[f64], floor: f64) {
        let allowed = TOLERANCE * crate::support::greatest(expected).max(floor);
        if actual.len() != expected.len() || !actual.iter().zip(expected).all(|(a, b)| (a - b).abs() <= allowed) {
            self.fault(what, format!("{actual:?} is not {expected:?}"));
        }
    }

    pub fn finish(self) {
        let Account { pairs, used, mut faults } = self.account.into_inner().unwrap();
        for (index, rule) in self.rules.iter().enumerate() {
            let idle = rule.sides.iter().flatten().filter(|name| !used.contains(&(index, (*name).clone())));
            faults.extend(idle.map(|name| format!("no pair bears out `{name}` in the row {:?}", rule.words)));
        }
        let (page, names) = (self.page.replace('\n', " "), pairs.keys().flatten().collect::<BTreeSet<_>>());
        faults.extend(
            names.into_iter().filter(|name| !page.contains(*name)).map(|name| format!("the page lacks `{name}`")),
        );
        let count = |status| pairs.values().filter(|rule| rule.map(|index| self.rules[index].status) == status).count();
        let [working, refused, mechanisms, warned] = [None, Some(2), Some(3), Some(0)].map(count);
        let sum =
            format!("{working} work, {refused} are refused, {mechanisms} are mechanisms and {warned} draw a warning");
        faults.extend((!page.contains(&sum)).then(|| format!("the page should say that {sum}")));
        assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    }
}
