//! The sections that sizing chose.

use crate::json::Json;
use crate::table::table;
use crate::{Run, design};
use dovela_model::spelling::{listed, printable};
use dovela_model::units;
use dovela_proto::v1::{CheckResult, DesignStatus, MemberDesign};
use serde_json::{Value, json};
use std::collections::HashMap;

#[derive(Default)]
pub struct Sizing {
    pub lots: Vec<Lot>,
    /// By id: the keys that were chosen.
    pub foundations: Vec<(String, Vec<Dimension>)>,
    pub runs: usize,
    /// The file that holds the sized model.
    pub output: String,
}

/// Members that share a section.
pub struct Lot {
    pub name: String,
    pub members: Vec<String>,
    pub before: Vec<String>,
    /// `None` if they were left as they were.
    pub section: Option<String>,
    /// Before and after.
    pub masses: [f64; 2],
}

pub struct Dimension {
    pub key: String,
    /// In SI.
    pub value: Value,
    pub unit: String,
}

impl Dimension {
    /// As a model file would hold it.
    pub fn written(&self) -> Value {
        self.value
            .as_f64()
            .filter(|_| !self.unit.is_empty())
            .map_or_else(|| self.value.clone(), |value| units::shown(value, &self.unit).into())
    }
}

impl Sizing {
    fn masses(&self) -> [f64; 2] {
        [0, 1].map(|i| self.lots.iter().map(|lot| lot.masses[i]).sum())
    }

    /// For each lot, the check that governs it; `None` if that is unknown.
    fn governing<'a>(&self, run: &'a Run) -> Vec<Option<&'a CheckResult>> {
        let members: HashMap<&str, &MemberDesign> = run
            .designs
            .iter()
            .flat_map(|design| &design.members)
            .map(|member| (member.member.as_str(), member))
            .collect();
        let of = |lot: &Lot| {
            let own = || lot.members.iter().filter_map(|id| members.get(id.as_str()).copied());
            let worst = own().filter_map(design::governing).max_by(|a, b| a.utilisation.total_cmp(&b.utilisation));
            worst.filter(|found| found.utilisation > 1.0 || own().all(|member| member.status() == DesignStatus::Passes))
        };
        self.lots.iter().map(of).collect()
    }

    pub fn json(&self, run: &Run) -> Value {
        let lot = |(lot, found): (&Lot, Option<&CheckResult>)| {
            json!({
                "name": lot.name, "members": lot.members, "before": lot.before, "section": lot.section,
                "mass_before": lot.masses[0], "mass": lot.masses[1], "utilisation": found.map(|found| found.utilisation),
            })
        };
        let foundation = |(id, all): &(String, Vec<Dimension>)| {
            (id.clone(), all.iter().map(|own| (own.key.clone(), own.value.clone())).collect::<Value>())
        };
        json!({
            "output": self.output, "runs": self.runs, "mass_before": self.masses()[0], "mass": self.masses()[1],
            "groups": self.lots.iter().zip(self.governing(run)).map(lot).collect::<Value>(),
            "foundations": self.foundations.iter().map(foundation).collect::<Value>(),
            "design": run.designs.first().map(Json),
            "version": run.version, "plugins": crate::json::versions_json(&run.plugins),
        })
    }

    pub fn text(&self, run: &Run) -> String {
        let row = |(lot, found): (&Lot, Option<&CheckResult>)| {
            let verdict = found.map_or([String::new(), "not checked".to_owned()], |found| {
                [
                    design::ratio(found.utilisation),
                    found.check.clone() + if found.utilisation > 1.0 { " FAILS" } else { "" },
                ]
            });
            let section = lot.section.clone().unwrap_or_else(|| "no choice".to_owned());
            let cells = [
                lot.name.clone(),
                lot.members.len().to_string(),
                listed(lot.before.clone(), 2),
                section,
                format!("{:.0}", lot.masses[1]),
            ];
            cells.into_iter().chain(verdict).collect()
        };
        let mut rows = vec![["group", "members", "was", "is", "kg", "utilisation", ""].map(String::from).to_vec()];
        rows.extend(self.lots.iter().zip(self.governing(run)).map(row));
        let ([before, after], output) = (self.masses(), printable(&self.output, 1000));
        let [heading, remarks] =
            [design::heading, design::remarks].map(|part| run.designs.iter().map(part).collect::<String>());
        let closing =
            format!("From {before:.0} kg to {after:.0} kg, in {} runs. The sized model is {output}", self.runs);
        let members = if self.lots.is_empty() { String::new() } else { format!("\n{}", table("<><<>><", &rows)) };
        let parts: String = run.designs.iter().map(crate::parts::tables).collect();
        format!("{}{members}{}{parts}{remarks}\n{closing}\n", heading.trim_start(), self.dimensions())
    }

    fn dimensions(&self) -> String {
        let shown = |own: &Dimension| format!("{} {}", own.key, own.written().to_string().trim_matches('"'));
        let sized = self.foundations.iter().filter(|(_, all)| !all.is_empty());
        let lines: String = sized
            .map(|(id, all)| design::line(&format!("{id}: {}", all.iter().map(shown).collect::<Vec<_>>().join(", "))))
            .collect();
        if lines.is_empty() { lines } else { format!("\n{lines}") }
    }
}
