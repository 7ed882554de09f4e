//! TOML, JSON and YAML as one tree that remembers where its values were written.

mod json;
mod toml;
mod yaml;

use dovela_model::{Diagnostic, Diagnostics, Place, Reason, Step, limits};
use dovela_plugin::Value;
use std::borrow::Cow;

pub struct Document<'a> {
    text: &'a str,
    pub root: Node<'a>,
}

#[derive(Clone, Debug)]
pub struct Node<'a> {
    /// Where the value, or its key, begins in the text; `None` if the parser does not say.
    offset: Option<u32>,
    pub data: Data<'a>,
}

#[derive(Clone, Debug)]
pub enum Data<'a> {
    Null,
    Boolean(bool),
    Integer(i64),
    Number(f64),
    Text(Cow<'a, str>),
    List(Vec<Node<'a>>),
    Table(Vec<(Cow<'a, str>, Node<'a>)>),
}

/// Why text is not a document.
struct Flaw {
    reason: Reason,
    line: u32,
    message: String,
}

impl Flaw {
    fn syntax(line: usize, message: impl Into<String>) -> Self {
        Self { reason: Reason::Syntax, line: line as u32, message: message.into() }
    }

    fn too_deep(line: usize) -> Self {
        Self {
            reason: Reason::LimitExceeded,
            ..Self::syntax(line, format!("tables and lists are nested deeper than the limit of {}", limits::NESTING))
        }
    }
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.as_bytes()[..offset.min(text.len())].iter().filter(|&&byte| byte == b'\n').count()
}

impl<'a> Document<'a> {
    pub fn parse(name: &str, text: &'a str, diagnostics: &mut Diagnostics) -> Option<Self> {
        if text.trim().is_empty() {
            return diagnostics.refuse(
                Reason::Missing,
                Place::Root,
                "the file is empty",
                "check that it is the right file",
            );
        }
        let extension = name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase());
        let (parsed, help) = match extension
            .as_deref()
            .filter(|known| ["toml", "json", "yaml", "yml"].contains(known))
            .or_else(|| sniff(text))
        {
            Some("toml") => (
                toml::parse(text),
                "mend the TOML; text, and a number with a unit or a decimal comma, go in straight quotes",
            ),
            Some("json") => (
                json::parse(text).map_err(|flaw| vec![flaw]),
                "mend the JSON; keys and text go in straight double quotes, and no comma ends a list",
            ),
            Some(_) => (
                yaml::parse(text).map_err(|flaw| vec![flaw]),
                "mend the YAML; indent with spaces, and quote text that holds `:`, `,` or `#`",
            ),
            None => {
                return diagnostics.refuse(
                    Reason::Syntax,
                    Place::Root,
                    "the file is not TOML, JSON or YAML",
                    "check that it is the right file",
                );
            }
        };
        let report = |flaw: Flaw| Diagnostic {
            line: Some(flaw.line),
            ..Diagnostic::error(flaw.reason, Place::Root, flaw.message, help)
        };
        let root = parsed.map_err(|flaws| diagnostics.extend(flaws.into_iter().map(report))).ok()?;
        let document = Self { text, root };
        document.find_repeated_keys(&document.root, Place::Root, diagnostics);
        Some(document)
    }

    fn find_repeated_keys(&self, node: &Node, place: Place, diagnostics: &mut Diagnostics) {
        match &node.data {
            Data::List(items) => items
                .iter()
                .enumerate()
                .for_each(|(i, item)| self.find_repeated_keys(item, place.index(i), diagnostics)),
            Data::Table(entries) => {
                let mut seen = foldhash::HashSet::default();
                for (i, (key, value)) in entries.iter().enumerate() {
                    let repeated = if entries.len() < 16 {
                        entries[..i].iter().any(|(other, _)| other == key)
                    } else {
                        !seen.insert(key)
                    };
                    if repeated && !diagnostics.is_full() {
                        let error = Diagnostic::error(
                            Reason::Duplicate,
                            place.key(key),
                            format!("duplicate key `{key}`"),
                            "remove or rename one",
                        );
                        diagnostics.push(Diagnostic {
                            line: value.offset.map(|at| line_at(self.text, at as usize) as u32),
                            ..error
                        });
                    }
                    self.find_repeated_keys(value, place.key(key), diagnostics);
                }
            }
            _ => {}
        }
    }

    /// Gives each diagnostic the line of its value, or of the nearest one round it that was written.
    pub fn locate(&self, diagnostics: &mut [Diagnostic]) {
        if diagnostics.is_empty() {
            return;
        }
        let line_ends: Vec<u32> = self.text.match_indices('\n').map(|(offset, _)| offset as u32).collect();
        for diagnostic in diagnostics.iter_mut().filter(|diagnostic| diagnostic.line.is_none()) {
            let nodes = diagnostic.path.0.iter().scan(&self.root, |node, step| {
                *node = match (step, &node.data) {
                    (Step::Key(key), _) => node.get(key)?,
                    (Step::Index(index), Data::List(items)) => items.get(*index)?,
                    (Step::Index(_), _) => node,
                };
                Some(node.offset)
            });
            diagnostic.line =
                nodes.flatten().last().map(|offset| 1 + line_ends.partition_point(|&end| end < offset) as u32);
        }
    }
}

/// The format of a file whose name does not give it, from its first line of substance.
fn sniff(text: &str) -> Option<&'static str> {
    let line = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#') && *line != "---")?;
    match line.chars().find(|c| "{[=:<".contains(*c))? {
        '{' => Some("json"),
        '[' | '=' => Some("toml"),
        ':' => Some("yaml"),
        _ => None,
    }
}

impl Node<'_> {
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Data::Table(entries) = &self.data else { return None };
        entries.iter().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    pub fn to_value(&self) -> Value {
        match &self.data {
            Data::Null => Value::Null,
            Data::Boolean(flag) => Value::Boolean(*flag),
            Data::Integer(integer) => Value::Number(*integer as f64),
            Data::Number(number) => Value::Number(*number),
            Data::Text(text) => text.as_ref().into(),
            Data::List(items) => items.iter().map(Self::to_value).collect(),
            Data::Table(entries) => Value::record(entries.iter().map(|(key, value)| (key.as_ref(), value.to_value()))),
        }
    }
}
