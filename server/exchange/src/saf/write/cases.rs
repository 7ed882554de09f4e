//! Load groups, load cases and combinations.

use super::Writer;
use super::book::cells;
use crate::Kind;
use dovela_proto::v1::{self, Category, LimitState};
use std::collections::HashMap;

/// The type of its load group, and the type of load in it.
fn group_type(category: Category) -> (&'static str, &'static str) {
    match category {
        Category::Permanent | Category::Earth | Category::Water => ("Permanent", ""),
        Category::Accidental => ("Accidental", ""),
        Category::Seismic => ("Seismic", ""),
        Category::Residential => ("Variable", "Domestic"),
        Category::Office => ("Variable", "Offices"),
        Category::Assembly => ("Variable", "Congregation"),
        Category::Shopping => ("Variable", "Shopping"),
        Category::Traffic => ("Variable", "Vehicle < 30kN"),
        Category::Storage => ("Variable", "Storage"),
        Category::Roof => ("Variable", "Roofs"),
        Category::Snow | Category::SnowHigh => ("Variable", "Snow"),
        Category::Wind => ("Variable", "Wind"),
        Category::Temperature => ("Variable", "Temperature"),
        Category::Unspecified => ("Variable", "Other"),
    }
}

impl Writer<'_> {
    pub fn write_cases(&mut self) {
        let mut groups: HashMap<(&str, (&str, &str)), String> = HashMap::new();
        for case in &self.message.load_cases {
            let mut category = case.category();
            if category == Category::Unspecified {
                let text = "a case with no category is permanent if it has self-weight, and otherwise variable";
                self.log.add(Kind::Assumed, text, &case.id);
                category = if case.self_weight { Category::Permanent } else { category };
            } else if matches!(category, Category::Earth | Category::Water | Category::SnowHigh) {
                self.skip("the categories `earth`, `water` and `snow_high`, which become permanent or snow", &case.id);
            }
            let (kind, load) = group_type(category);
            let group = groups.entry((&case.group, (kind, load))).or_insert_with(|| {
                let is_shared = self.is_named("group", &case.group);
                if is_shared {
                    self.skip("that cases of different categories exclude one another", &case.group);
                }
                let name = if case.group.is_empty() || is_shared {
                    self.new_name("group", "LG")
                } else {
                    self.name("group", &case.group)
                };
                let relation = if case.group.is_empty() { "Standard" } else { "Exclusive" };
                self.add_named(
                    "StructuralLoadGroup",
                    &name,
                    [cells!["Load group type" => kind, "Relation" => relation, "Load type" => load]],
                );
                name
            });
            let action = if kind == "Seismic" { "Variable" } else { kind };
            let usual = if action == "Variable" { "Static" } else { "Others" };
            let row = cells![
                "Action type" => action,
                "Load group" => group.as_str(),
                "Load type" => if case.self_weight { "Self weight" } else { usual },
                "Duration" => if action == "Variable" { "Short" } else { "" },
            ];
            let (name, source) = (self.name("load", &case.id), self.source("load_cases", &case.id));
            self.add_named("StructuralLoadCase", &name, [row, source]);
            self.write_loads(case, &name);
            let loads = [case.nodal.len(), case.member.len(), case.surface.len(), case.line.len(), case.panel.len()];
            if case.self_weight && loads != [0; 5] {
                let text = "a case has self-weight and other loads; check that the reader keeps both";
                self.log.add(Kind::Doubtful, text, &case.id);
            }
        }
        self.message.combinations.iter().for_each(|own| self.combination(own));
    }

    fn combination(&mut self, given: &v1::Combination) {
        if !given.factors.iter().all(|own| self.message.load_cases.iter().any(|case| case.id == own.load_case)) {
            return self.skip("a combination with a term that is not a load case", &given.id);
        }
        let (category, standard) = match given.limit_state() {
            LimitState::Unspecified | LimitState::Ultimate => ("ULS (Ultimate Limit State)", ""),
            LimitState::Characteristic => ("SLS (Serviceability Limit State)", "EN-SLS Characteristic"),
            LimitState::Frequent => ("SLS (Serviceability Limit State)", "EN-SLS Frequent"),
            LimitState::QuasiPermanent => ("SLS (Serviceability Limit State)", "EN-SLS Quasi-permanent"),
            _ => {
                self.skip("a limit state that SAF does not have, which becomes serviceability", &given.id);
                ("SLS (Serviceability Limit State)", "")
            }
        };
        let mut parts = vec![cells!["Category" => category, "National standard" => standard, "Type" => "Linear"]];
        parts.push(self.source("combinations", &given.id));
        for (term, number) in given.factors.iter().zip(1..) {
            parts.push(cells![
                format!("Load factor {number}") => term.factor,
                format!("Multiplier {number}") => 1.0,
                format!("Load case name {number}") => self.name("load", &term.load_case),
            ]);
        }
        let name = self.name("load", &given.id);
        self.add_named("StructuralLoadCombination", &name, parts);
    }
}
