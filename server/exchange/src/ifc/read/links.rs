//! IFC's relations, looked up from the objects that they relate.

use crate::ifc::step::{Entity, File};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Link {
    /// From a member to its connections.
    Connection,
    /// From a connection to its members.
    Member,
    /// From an action to what it acts on.
    Loaded,
    /// From a group.
    Content,
    Material,
    /// From a member, in IFC2X3.
    ProfileProperties,
    /// From a structural member to the physical one.
    Physical,
    Type,
    Part,
    Opening,
    /// From an object, a material or a profile.
    Properties,
}

/// Each target comes after the relation that leads to it.
pub struct Links<'a>(HashMap<(Link, u64), Vec<(Entity<'a>, Entity<'a>)>>);

impl<'a> Links<'a> {
    pub fn new(file: &'a File<'a>) -> Self {
        let mut all: HashMap<_, Vec<_>> = HashMap::new();
        let is_old = file.schema.starts_with("IFC2X3");
        for relation in file.entities() {
            // The positions of the two sides. A set of properties is its own target.
            let ways: &[(Link, usize, Option<usize>)] = match relation.kind() {
                "RELCONNECTSSTRUCTURALMEMBER" | "RELCONNECTSWITHECCENTRICITY" => {
                    &[(Link::Connection, 4, Some(5)), (Link::Member, 5, Some(4))]
                }
                "RELCONNECTSSTRUCTURALACTIVITY" => &[(Link::Loaded, 5, Some(4))],
                "RELASSIGNSTOGROUP" | "RELASSIGNSTOGROUPBYFACTOR" => &[(Link::Content, 6, Some(4))],
                "RELASSOCIATESMATERIAL" => &[(Link::Material, 4, Some(5))],
                "RELASSOCIATESPROFILEPROPERTIES" => &[(Link::ProfileProperties, 4, Some(5))],
                "RELASSIGNSTOPRODUCT" => &[(Link::Physical, 4, Some(6))],
                "RELCONNECTSSTRUCTURALELEMENT" => &[(Link::Physical, 5, Some(4))],
                "RELDEFINESBYTYPE" => &[(Link::Type, 4, Some(5))],
                "RELAGGREGATES" => &[(Link::Part, 4, Some(5))],
                "RELVOIDSELEMENT" => &[(Link::Opening, 4, Some(5))],
                "RELDEFINESBYPROPERTIES" => &[(Link::Properties, 4, Some(5))],
                "MATERIALPROPERTIES" | "PROFILEPROPERTIES" if !is_old => &[(Link::Properties, 3, None)],
                kind if kind.ends_with("MATERIALPROPERTIES") => &[(Link::Properties, 0, None)],
                kind if kind.ends_with("PROFILEPROPERTIES") => &[(Link::Properties, 1, None)],
                _ => continue,
            };
            let side = |index| relation.entity(index).map_or_else(|| relation.entities(index), |own| vec![own]);
            for (link, from, to) in ways {
                let targets = to.map_or(vec![relation], side);
                for source in side(*from).into_iter().take_while(|_| relation.spend(targets.len()).is_some()) {
                    all.entry((*link, source.key())).or_default().extend(targets.iter().map(|own| (relation, *own)));
                }
            }
        }
        Self(all)
    }

    pub fn from(&self, link: Link, source: Entity) -> Vec<(Entity<'a>, Entity<'a>)> {
        self.0.get(&(link, source.key())).filter(|own| source.spend(own.len()).is_some()).cloned().unwrap_or_default()
    }

    pub fn targets(&self, link: Link, source: Entity) -> Vec<Entity<'a>> {
        self.from(link, source).into_iter().map(|own| own.1).collect()
    }

    pub fn first(&self, link: Link, source: Entity) -> Option<Entity<'a>> {
        self.0.get(&(link, source.key()))?.first().map(|own| own.1)
    }
}
