//! The account of an import or an export.

use dovela_model::spelling::printable;
use serde_json::json;
use std::collections::{HashMap, HashSet};
use std::fmt;

/// The objects that a line names.
const SHOWN: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Read,
    Assumed,
    Repaired,
    Skipped,
    /// It was taken as it stands, and looks wrong.
    Doubtful,
    /// To be added before the model can run.
    Missing,
}

/// One thing that happened to any number of objects.
#[derive(Debug)]
pub struct Entry {
    pub kind: Kind,
    pub text: String,
    /// Their ids, or their names in the file. There are none if it concerns the whole.
    pub objects: Vec<String>,
    /// It was skipped, and results may differ without it.
    pub is_loss: bool,
}

#[derive(Default)]
pub struct Log {
    pub entries: Vec<Entry>,
    places: HashMap<(Kind, String), usize>,
    named: HashSet<(usize, String)>,
}

impl Kind {
    pub fn name(self) -> &'static str {
        ["read", "assumed", "repaired", "skipped", "doubtful", "missing"][self as usize]
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (text, shown) = (&self.text, self.objects[..self.objects.len().min(SHOWN)].join(", "));
        match self.objects.len() {
            0 => write!(out, "{text}"),
            count if self.kind == Kind::Read => write!(out, "{text} ({count})"),
            1..=SHOWN => write!(out, "{text} ({shown})"),
            count => write!(out, "{text} ({shown} and {} more)", count - SHOWN),
        }
    }
}

impl Log {
    /// By kind.
    pub fn in_order(&self) -> Vec<&Entry> {
        let mut entries: Vec<&Entry> = self.entries.iter().collect();
        entries.sort_by_key(|entry| entry.kind);
        entries
    }

    /// A line for each entry, and a last one if any is a loss.
    pub fn text(&self) -> String {
        let line = |entry: &Entry| {
            let kind = if entry.is_loss { "skipped!" } else { entry.kind.name() };
            format!("{kind:<9} {}\n", printable(&entry.to_string(), 2000))
        };
        let warning = "INCOMPLETE: results will lack what is marked `skipped!`, and may be unsafe\n";
        let warning = self.entries.iter().any(|own| own.is_loss).then(|| warning.to_owned());
        self.in_order().into_iter().map(line).chain(warning).collect()
    }

    /// By kind: each entry's `text`, all its `objects`, and whether it is a `loss`.
    pub fn json(&self) -> serde_json::Value {
        let of_kind = |kind: Kind| {
            let entries = self.entries.iter().filter(|entry| entry.kind == kind);
            (
                kind.name(),
                entries
                    .map(|own| json!({ "text": own.text, "objects": own.objects, "loss": own.is_loss }))
                    .collect::<serde_json::Value>(),
            )
        };
        [Kind::Read, Kind::Assumed, Kind::Repaired, Kind::Skipped, Kind::Doubtful, Kind::Missing]
            .into_iter()
            .map(of_kind)
            .collect()
    }

    /// Objects with the same text share an entry, so the text must not name one. `object` may be empty.
    pub fn add(&mut self, kind: Kind, text: impl Into<String>, object: &str) {
        self.enter(kind, text.into(), object, kind == Kind::Skipped);
    }

    /// Skips what no result depends on, so that it does not drown the losses.
    pub(crate) fn pass_over(&mut self, text: impl Into<String>, object: &str) {
        self.enter(Kind::Skipped, text.into(), object, false);
    }

    fn enter(&mut self, kind: Kind, text: String, object: &str, is_loss: bool) {
        let place = *self.places.entry((kind, text)).or_insert_with_key(|(kind, text)| {
            self.entries.push(Entry { kind: *kind, text: text.clone(), objects: Vec::new(), is_loss });
            self.entries.len() - 1
        });
        if !object.is_empty() && self.named.insert((place, object.to_owned())) {
            self.entries[place].objects.push(object.to_owned());
        }
    }
}
