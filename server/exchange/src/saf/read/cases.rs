//! Load groups, load cases and combinations.

use super::Reader;
use crate::saf::row::{Fault, Found, Row};
use crate::saf::workbook::key;
use crate::{Kind, Refusal};
use dovela_proto::v1::{self, Category, LimitState};

#[derive(Clone, Default)]
pub struct Group {
    category: Category,
    /// Its name, if only one of its cases acts at a time.
    exclusive: String,
}

fn variable_category(load_type: &str) -> Category {
    match key(load_type).as_str() {
        "domestic" => Category::Residential,
        "offices" => Category::Office,
        "congregation" => Category::Assembly,
        "shopping" => Category::Shopping,
        "storage" => Category::Storage,
        "vehicle30kn" if load_type.contains('<') => Category::Traffic,
        "roofs" => Category::Roof,
        "snow" => Category::Snow,
        "wind" => Category::Wind,
        "temperature" => Category::Temperature,
        _ => Category::Unspecified,
    }
}

impl Reader<'_, '_> {
    pub fn read_cases(&mut self) -> Result<(), Refusal> {
        self.each("StructuralLoadGroup", "load groups", Self::group)?;
        self.each("StructuralLoadCase", "load cases", Self::case)?;
        self.each("StructuralLoadCombination", "combinations", Self::combination)
    }

    fn group(&mut self, row: &Row) -> Found<()> {
        let category = match row.word("Load group type").as_str() {
            "permanent" => Category::Permanent,
            "accidental" => Category::Accidental,
            "seismic" => Category::Seismic,
            "variable" => variable_category(row.text("Load type")),
            _ => Category::Unspecified,
        };
        let relation = row.option("Relation", &["Standard", "Exclusive", "Together"])?;
        if relation == 2 && category != Category::Permanent {
            self.note(Kind::Skipped, "StructuralLoadGroup: that its cases always act together", row);
        }
        if category == Category::Snow {
            self.note(Kind::Assumed, "snow is that of a site up to 1000 m above the sea", row);
        }
        let exclusive = if relation == 1 { self.draft.id("groups", row.name()) } else { String::new() };
        self.groups.add(row, Ok(Group { category, exclusive }))
    }

    fn case(&mut self, row: &Row) -> Found<()> {
        let group = if row.text("Load group").is_empty() {
            Group::default()
        } else {
            self.groups.get(row, "Load group")?.clone()
        };
        let category = match (row.word("Action type").as_str(), group.category) {
            ("permanent", _) => Category::Permanent,
            ("accidental", _) => Category::Accidental,
            ("variable", Category::Permanent | Category::Unspecified) => variable_category(row.text("Load type")),
            (_, category) => category,
        };
        if category == Category::Unspecified {
            self.note(Kind::Doubtful, "the load case has no known `category`, which a design needs", row);
        }
        let id = self.draft.id("load_cases", row.name());
        self.draft.keep_source("load_cases", &id, row.text("Id"));
        self.cases.add(row, Ok(self.draft.model.load_cases.len()))?;
        self.draft.model.load_cases.push(v1::LoadCase {
            id,
            category: category.into(),
            self_weight: row.word("Load type") == "selfweight",
            group: group.exclusive,
            ..Default::default()
        });
        Ok(())
    }

    fn combination(&mut self, row: &Row) -> Found<()> {
        let (category, standard) = (row.word("Category"), row.word("National standard"));
        let kind = row.option("Type", &["Linear", "Envelope", "Nonlinear"])?;
        if category.contains("national") || kind == 1 {
            return Err(Fault::Skipped(
                "it lists cases to be combined by rule, and is no sum; a design run combines them",
            ));
        }
        let (mut factors, mut groups, mut has_rivals) = (Vec::<v1::Factor>::new(), Vec::new(), false);
        let numbers = row.sheet.columns.keys().filter_map(|own| own.strip_prefix("loadcasename")?.parse::<u32>().ok());
        let mut numbers: Vec<u32> = numbers.collect();
        numbers.sort_unstable();
        self.spend(row, numbers.len() * (1 + row.line.cells.len() / 100))?;
        for number in numbers {
            let [name, factor, multiplier] =
                ["Load case name", "Load factor", "Multiplier"].map(|own| format!("{own} {number}"));
            if row.text(&name).is_empty() {
                continue;
            }
            let case = &self.draft.model.load_cases[*self.cases.get(row, &name)?];
            let factor = row.parse(&factor, row.text(&factor))? * row.ratio(&multiplier)?.unwrap_or(1.0);
            if let Some(known) = factors.iter_mut().find(|own| own.load_case == case.id) {
                known.factor = known.factor.map(|own| own + factor);
                continue;
            }
            if !case.group.is_empty() && factor != 0.0 {
                has_rivals |= groups.contains(&case.group);
                groups.push(case.group.clone());
            }
            factors.push(v1::Factor { load_case: case.id.clone(), factor: Some(factor) });
        }
        if factors.is_empty() {
            return Err(Fault::Skipped("it has no load cases"));
        }
        if has_rivals {
            self.note(Kind::Doubtful, "the combination adds up cases that exclude one another", row);
        }
        if kind == 2 {
            self.note(Kind::Doubtful, "a nonlinear combination is solved linearly until you add an analysis", row);
        }
        let limit_state = match (category.starts_with("sls"), standard.as_str()) {
            (true, "enslsfrequent") => LimitState::Frequent,
            (true, "enslsquasipermanent") => LimitState::QuasiPermanent,
            (true, _) => LimitState::Characteristic,
            (false, _) => LimitState::Ultimate,
        };
        if !category.starts_with("uls") && !standard.starts_with("ensls") {
            self.note(Kind::Assumed, "in a design, an SLS combination is characteristic and any other ultimate", row);
        }
        let id = self.draft.id("combinations", row.name());
        self.draft.keep_source("combinations", &id, row.text("Id"));
        self.draft.model.combinations.push(v1::Combination { id, factors, limit_state: limit_state.into() });
        Ok(())
    }
}
