//! The report's languages. The English text is the key to the others, and `{}` stands for a part that varies.

use std::collections::BTreeMap;
use std::sync::LazyLock;

type Dictionary = BTreeMap<&'static str, &'static str>;

static OWN_SPANISH: LazyLock<Dictionary> = LazyLock::new(|| parse(include_str!("../words/es.txt")));
static NOTICES_SPANISH: LazyLock<Dictionary> = LazyLock::new(|| parse(include_str!("../words/es-notices.txt")));
static WORKING_SPANISH: LazyLock<Dictionary> = LazyLock::new(|| parse(include_str!("../words/es-working.txt")));

fn parse(text: &'static str) -> Dictionary {
    text.lines().filter_map(|line| line.split_once(" => ")).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    English,
    Spanish,
}

impl Language {
    pub(crate) fn code(self) -> &'static str {
        if self == Self::Spanish { "es" } else { "en" }
    }

    pub(crate) fn dictionary(self) -> Dictionary {
        if self == Self::Spanish { OWN_SPANISH.clone() } else { Dictionary::new() }
    }

    /// The report's own words.
    pub(crate) fn say(self, english: &str) -> &str {
        debug_assert!(english.is_empty() || OWN_SPANISH.contains_key(english), "no Spanish for {english:?}");
        OWN_SPANISH.get(english).filter(|_| self == Self::Spanish).copied().unwrap_or(english)
    }

    pub(crate) fn fill(self, english: &str, parts: &[&dyn ToString]) -> String {
        filled(self.say(english), parts.iter().map(|part| part.to_string()))
    }

    /// A name such as that of a check or a category. One that is not known keeps its own spelling.
    pub(crate) fn term(self, name: &str) -> String {
        let english = name.replace('_', " ");
        let spanish = NOTICES_SPANISH.get(english.as_str()).filter(|_| self == Self::Spanish);
        spanish.map_or(english, |own| (*own).to_owned())
    }

    /// Of a line of working. Most are symbols alone, so one that is not known has no mark.
    pub(crate) fn formula(self, english: &str) -> String {
        let spanish = if self == Self::Spanish { found_in(&WORKING_SPANISH, english) } else { None };
        spanish.unwrap_or_else(|| english.to_owned())
    }

    pub(crate) fn clause(self, english: &str) -> String {
        match self {
            Self::English => english.to_owned(),
            Self::Spanish => self.formula(english).replace(" table ", " tabla ").replace(" annex ", " anejo "),
        }
    }

    /// What the engine or a plugin wrote. It is translated whole or clause by clause, and never in part of a clause.
    pub(crate) fn notice(self, english: &str) -> String {
        if self == Self::English || english.is_empty() {
            return english.to_owned();
        }
        if let Some(spanish) = translated(english) {
            return spanish;
        }
        let clauses = |text: &str| {
            let clause = |own: &str| translated(own).unwrap_or_else(|| format!("{own} [en]"));
            translated(text).unwrap_or_else(|| text.split("; ").map(clause).collect::<Vec<_>>().join("; "))
        };
        match english.split_once(": ").and_then(|(opening, rest)| Some((translated(opening)?, rest))) {
            Some((opening, rest)) => format!("{opening}: {}", clauses(rest)),
            None => clauses(english),
        }
    }
}

fn filled(template: &str, mut parts: impl Iterator<Item = String>) -> String {
    template.split("{}").flat_map(|piece| [piece.to_owned(), parts.next().unwrap_or_default()]).collect()
}

fn translated(english: &str) -> Option<String> {
    found_in(&NOTICES_SPANISH, english)
}

fn found_in(dictionary: &Dictionary, english: &str) -> Option<String> {
    let by_template = || {
        let mut templates = dictionary.iter().filter(|(template, _)| template.contains("{}"));
        templates.find_map(|(template, spanish)| Some(filled(spanish, parts(template, english)?.into_iter())))
    };
    dictionary.get(english).map(|own| (*own).to_owned()).or_else(by_template)
}

/// What stands for each `{}`, which is a number or a name, and so has no spaces unless it is between backticks.
fn parts(template: &str, text: &str) -> Option<Vec<String>> {
    let mut pieces = template.split("{}");
    let mut rest = text.strip_prefix(pieces.next()?)?;
    let mut found = Vec::new();
    for piece in pieces {
        let (part, after) = if piece.is_empty() { (rest, "") } else { rest.split_once(piece)? };
        found.push(
            Some(part).filter(|part| piece.starts_with('`') && !part.contains('`') || !part.contains(' '))?.to_owned(),
        );
        rest = after;
    }
    rest.is_empty().then_some(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn translations_keep_their_variable_parts() {
        for (english, spanish) in OWN_SPANISH.iter().chain(NOTICES_SPANISH.iter()).chain(WORKING_SPANISH.iter()) {
            assert_eq!(english.matches("{}").count(), spanish.matches("{}").count(), "{english}");
        }
    }

    #[test]
    fn a_name_between_backticks_may_have_spaces() {
        let said = Language::Spanish.notice("the permanent loads of `dead load` are not counted as mass");
        assert_eq!(said, "las cargas permanentes de `dead load` no cuentan como masa");
    }

    #[test]
    fn a_clause_that_is_not_known_is_kept_and_marked() {
        let said = Language::Spanish.notice("this rests on unconfirmed rules: fy by thickness; a new rule");
        assert_eq!(said, "se basa en reglas sin confirmar: fy según el espesor; a new rule [en]");
    }
}
