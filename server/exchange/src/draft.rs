//! A model on its way in.

use crate::{Kind, Log, Options};
use dovela_kernel::Registry;
use dovela_model::Vector;
use dovela_proto::v1;
use std::collections::HashMap;

const USUAL_TOLERANCE: f64 = 1e-3;
/// It leaves room for the suffixes of pieces and of namesakes.
const LONGEST_ID: usize = 200;

/// A reader may leave nodes that coincide, members that pass through nodes, and sections and materials that are empty.
pub struct Draft<'a> {
    pub model: v1::Model,
    pub log: Log,
    pub options: &'a Options,
    pub registry: &'a Registry,
    /// By collection and id: how many have asked for it.
    taken: HashMap<(&'static str, String), usize>,
}

impl<'a> Draft<'a> {
    pub fn new(options: &'a Options, registry: &'a Registry) -> Self {
        let model = v1::Model { format: Some(1), ..v1::Model::default() };
        Self { model, log: Log::default(), options, registry, taken: HashMap::new() }
    }

    /// Within which points are one.
    pub fn tolerance(&self) -> f64 {
        self.options.tolerance.unwrap_or(USUAL_TOLERANCE)
    }

    pub fn note(&mut self, kind: Kind, text: impl Into<String>, object: &str) {
        self.log.add(kind, text, object);
    }

    /// A new id in a collection, such as `members`: the name itself if it is free. With no name it is like `M1`.
    pub fn id(&mut self, collection: &'static str, name: &str) -> String {
        // Cases and combinations share their ids.
        let space = if collection == "combinations" { "load_cases" } else { collection };
        let name: String = name.trim().chars().filter(|own| !own.is_control()).take(LONGEST_ID).collect();
        loop {
            let count = self.taken.entry((space, name.clone())).or_default();
            *count += 1;
            let id = match (name.is_empty(), *count) {
                (false, 1) => return name,
                (false, count) => format!("{name}-{count}"),
                (true, count) => format!("{}{count}", collection[..1].to_uppercase()),
            };
            if let std::collections::hash_map::Entry::Vacant(entry) = self.taken.entry((space, id.clone())) {
                entry.insert(1);
                return id;
            }
        }
    }

    /// Adds a node, even where there is one already, and gives its id.
    pub fn node(&mut self, name: &str, position: Vector) -> String {
        let id = self.id("nodes", name);
        self.model.nodes.push(v1::Node { id: id.clone(), position: position.as_slice().to_vec() });
        id
    }

    /// Keeps what the file calls one of the `nodes`, `members`, `surfaces`, `load_cases` or `combinations`.
    pub fn keep_source(&mut self, collection: &str, id: &str, source: &str) {
        if source.is_empty() {
            return;
        }
        let all = self.model.source_ids.get_or_insert_default();
        let list = match collection {
            "nodes" => &mut all.nodes,
            "members" => &mut all.members,
            "surfaces" => &mut all.surfaces,
            "load_cases" => &mut all.load_cases,
            _ => &mut all.combinations,
        };
        list.push(v1::SourceId { id: id.to_owned(), source: source.chars().take(LONGEST_ID).collect() });
    }
}
