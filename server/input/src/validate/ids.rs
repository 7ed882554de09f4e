//! The ids of one collection.

use dovela_model::{Diagnostics, Place, Reason, limits, spelling};
use foldhash::{HashMap, HashSet};

pub struct Ids<'a> {
    noun: &'static str,
    /// `None` for an object that was declared but is faulty.
    indices: HashMap<&'a str, Option<usize>>,
    in_order: Vec<&'a str>,
}

impl<'a> Ids<'a> {
    pub fn new(noun: &'static str) -> Self {
        Self { noun, indices: HashMap::default(), in_order: Vec::new() }
    }

    /// Adds an object to `list` if it and its id are sound, and gives its index.
    pub fn declare<T>(
        &mut self,
        id: &'a str,
        place: Place,
        object: Option<T>,
        list: &mut Vec<T>,
        diagnostics: &mut Diagnostics,
    ) -> Option<usize> {
        if self.indices.contains_key(id) {
            return diagnostics.refuse(
                Reason::Duplicate,
                place,
                format!("there is already a {} `{id}`", self.noun),
                "remove or rename one",
            );
        }
        if id.is_empty() || id.chars().count() > limits::ID_LENGTH {
            diagnostics.error(
                Reason::InvalidValue,
                place,
                format!("an id has from 1 to {} characters", limits::ID_LENGTH),
                "rename it",
            );
        }
        let index = object.map(|object| {
            list.push(object);
            list.len() - 1
        });
        self.indices.insert(id, index);
        self.in_order.push(id);
        index
    }

    /// `None` if there is no such id, and `Some(None)` if its object is faulty.
    pub fn get(&self, id: &str) -> Option<Option<usize>> {
        self.indices.get(id).copied()
    }

    pub fn find(&self, id: &str, place: Place, diagnostics: &mut Diagnostics) -> Option<usize> {
        self.get(id).or_else(|| {
            let help = (!diagnostics.is_full()).then(|| spelling::suggest(id, self.in_order.iter().copied()))?;
            diagnostics.refuse(Reason::UnknownName, place, format!("there is no {} `{id}`", self.noun), help)
        })?
    }

    /// Those of a list that are sound. The list must have some, and each only once.
    pub fn find_all(&self, ids: &[String], place: Place, diagnostics: &mut Diagnostics) -> Vec<usize> {
        if ids.is_empty() {
            diagnostics.error(
                Reason::Missing,
                place,
                format!("this names no {}", self.noun),
                "name one, or a list of them",
            );
        }
        let mut seen = HashSet::default();
        let find = |id| match ids.len() == 1 || seen.insert(id) {
            true => self.find(id, place, diagnostics),
            false => diagnostics.refuse(Reason::Duplicate, place, format!("`{id}` is listed twice"), "list it once"),
        };
        ids.iter().map(String::as_str).filter_map(find).collect()
    }

    pub fn has_faulty(&self) -> bool {
        self.indices.values().any(Option::is_none)
    }

    pub fn nearest(&self, id: &str) -> Option<&'a str> {
        spelling::nearest(id, self.in_order.iter().copied())
    }
}
