//! Load cases and combinations, from nested groups.

use super::{Link, Reader};
use crate::Kind;
use crate::ifc::step::Entity;
use dovela_model::{GRAVITY, Vector};
use dovela_proto::v1::{self, Category};
use std::collections::{HashMap, HashSet};

#[derive(Default)]
struct Progress {
    /// The ids of the groups that are cases.
    cases: HashMap<u64, String>,
    /// The actions that are in a case.
    used: HashSet<u64>,
}

fn is_group(entity: Entity) -> bool {
    ["STRUCTURALLOADGROUP", "STRUCTURALLOADCASE"].contains(&entity.kind())
}

fn is_case(entity: Entity) -> bool {
    entity.kind() == "STRUCTURALLOADCASE" || entity.word(5) == "LOAD_CASE"
}

fn is_action(entity: Entity) -> bool {
    let kind = entity.kind().trim_end_matches("VARYING");
    kind.starts_with("STRUCTURAL") && kind.ends_with("ACTION") && !kind.ends_with("REACTION")
}

fn category(group: Entity) -> Category {
    let stated = Category::from_str_name(&format!("CATEGORY_{}", group.text(9).to_uppercase()));
    stated.unwrap_or(match (group.word(6), group.word(7)) {
        (_, "EARTHQUAKE_E") => Category::Seismic,
        ("EXTRAORDINARY_A", _) => Category::Accidental,
        (_, "SNOW_S") => Category::Snow,
        (_, "WIND_W") => Category::Wind,
        (_, "TEMPERATURE_T") => Category::Temperature,
        ("PERMANENT_G", _) | (_, "DEAD_LOAD_G" | "COMPLETION_G1") => Category::Permanent,
        _ => Category::Unspecified,
    })
}

impl<'a> Reader<'a, '_> {
    pub(super) fn cases(&mut self) {
        let groups: Vec<Entity> = self.file.entities().filter(|own| is_group(*own)).collect();
        let mut progress = Progress::default();
        for group in groups.iter().filter(|own| is_case(**own)) {
            self.case(*group, &mut progress);
        }
        for group in groups.iter().filter(|own| !is_case(**own) && own.word(5) == "LOAD_COMBINATION") {
            self.combination(*group, &mut progress);
        }
        for group in groups {
            if self
                .links
                .targets(Link::Content, group)
                .iter()
                .any(|own| is_action(*own) && !progress.used.contains(&own.key()))
            {
                let id = self.case(group, &mut progress);
                self.draft.note(Kind::Assumed, "a load group that is in no case is a case", &id);
            }
        }
        let loose = self.file.entities().filter(|own| is_action(*own) && !progress.used.contains(&own.key()));
        let loose: Vec<(Entity, f64)> = loose.map(|own| (own, 1.0)).collect();
        if !loose.is_empty() {
            let mut case = v1::LoadCase { id: self.draft.id("load_cases", "ungrouped"), ..Default::default() };
            self.draft.note(Kind::Assumed, "the actions that are in no group form one case", &case.id);
            self.fill(&mut case, loose);
            self.draft.model.load_cases.push(case);
        }
    }

    fn coefficient(&mut self, group: Entity) -> f64 {
        if group.number(8) == Some(0.0) {
            self.draft.note(Kind::Assumed, "a group's coefficient of 0 stands for none, so it is 1", &group.label());
        }
        group.number(8).filter(|own| *own != 0.0).unwrap_or(1.0)
    }

    /// What is in a group and in its groups, with the factors, down to what `is_leaf`.
    fn gather(
        &mut self,
        group: Entity<'a>,
        factor: f64,
        depth: usize,
        is_leaf: &dyn Fn(&Self, Entity) -> bool,
    ) -> Vec<(Entity<'a>, f64)> {
        let (factor, mut found) = (factor * self.coefficient(group), Vec::new());
        if group.within(depth).is_none() || (!factor.is_finite() && group.fault::<()>("has an absurd factor").is_none())
        {
            return found;
        }
        for (relation, part) in self.links.from(Link::Content, group) {
            let factor = factor * relation.number(7).unwrap_or(1.0);
            if is_leaf(self, part) {
                found.push((part, factor));
            } else if is_group(part) && part.spend(20).is_some() {
                found.extend(self.gather(part, factor, depth + 1, is_leaf));
            }
        }
        found
    }

    fn case(&mut self, group: Entity<'a>, progress: &mut Progress) -> String {
        if let Some(id) = progress.cases.get(&group.key()) {
            return id.clone();
        }
        let id = self.identify("load_cases", group);
        progress.cases.insert(group.key(), id.clone());
        self.draft.note(Kind::Read, "load cases", &id);
        let exclusive = self.own_data(group)["Group"].as_str().unwrap_or_default().to_owned();
        let mut case =
            v1::LoadCase { id: id.clone(), category: category(group) as i32, group: exclusive, ..Default::default() };
        if case.category == 0 {
            self.draft.note(
                Kind::Assumed,
                "a case whose action has no category gets none, and a design needs one",
                &id,
            );
        }
        let mut parts = self.gather(group, 1.0, 0, &|_, own| is_action(own));
        // Some programs list an action both in its case and in a group within it.
        let mut seen = HashSet::new();
        let count = parts.len();
        parts.retain(|own| seen.insert((own.0.key(), own.1.to_bits())));
        if parts.len() < count {
            self.draft.note(Kind::Repaired, "an action that is in a case twice counts once", &id);
        }
        progress.used.extend(parts.iter().map(|own| own.0.key()));
        if let [x, y, z] = group.numbers(10)[..] {
            let weight = self.world * Vector::new(x, y, z) * self.coefficient(group);
            self.self_weight(group, &mut case, weight);
        }
        if self
            .gather(group, 1.0, 0, &|_, own| own.kind() == "STRUCTURALLOADCASE")
            .iter()
            .any(|own| own.0.numbers(10).iter().any(|own| *own != 0.0))
        {
            self.draft.note(Kind::Skipped, "the self-weight of a case that is inside another case", &id);
        }
        self.fill(&mut case, parts);
        self.draft.model.load_cases.push(case);
        id
    }

    fn fill(&mut self, case: &mut v1::LoadCase, actions: Vec<(Entity<'a>, f64)>) {
        let is_weight = |action: Entity| {
            let name = action.text(2).to_lowercase();
            action.entity(7).is_none_or(|own| own.kind() == "STRUCTURALLOAD")
                && ["dead", "weight"].iter().any(|own| name.contains(own))
        };
        let (weights, others): (Vec<_>, Vec<_>) = actions.into_iter().partition(|own| is_weight(own.0));
        let weighed = weights.iter().filter(|own| own.1 == 1.0).filter_map(|own| self.links.first(Link::Loaded, own.0));
        let weighed: HashSet<u64> = weighed.map(Entity::key).collect();
        if !weights.is_empty() && self.bars.keys().chain(self.plates.keys()).all(|own| weighed.contains(own)) {
            case.self_weight = true;
            self.draft.note(Kind::Assumed, "dead loads with no value, on every member, are the self-weight", &case.id);
        } else {
            let reason =
                "with no value, which stand for the weight of only some members: add `self_weight` and a density";
            weights.iter().for_each(|own| self.account("dead loads", own.0, Err(reason)));
        }
        for (action, factor) in others.into_iter().take_while(|own| own.0.spend(20).is_some()) {
            let outcome = self.action(action, factor, case);
            self.account("actions", action, outcome);
        }
    }

    /// A case has its whole weight or none, so any other multiple becomes loads.
    fn self_weight(&mut self, group: Entity, case: &mut v1::LoadCase, multiple: Vector) {
        case.self_weight = (multiple + Vector::z()).norm() < 1e-9;
        if case.self_weight
            || multiple.norm() == 0.0
            || group.spend(10 * (self.bars.len() + self.plates.len())).is_none()
        {
            return;
        }
        let (model, registry) = (&self.draft.model, self.draft.registry);
        let of_material = |own: &v1::Material| {
            own.density.or_else(|| registry.look_up("material", &own.grade).ok()?.optional_number("density"))
        };
        let weights: HashMap<&str, f64> =
            model.materials.iter().filter_map(|own| Some((own.id.as_str(), of_material(own)? * GRAVITY))).collect();
        let mut bars: Vec<_> = self.bars.values().collect();
        bars.sort_by_key(|own| own.index);
        let log = &mut self.draft.log;
        log.add(
            Kind::Repaired,
            "a multiple of the self-weight becomes loads, which do not follow later changes",
            &case.id,
        );
        let unknown = "multiples of the weight of what tapers, or has no known density or section";
        for (direction, share) in (1..).zip(multiple.iter()).filter(|own| *own.1 != 0.0) {
            for (bar, member) in bars.iter().map(|own| (own, &model.members[own.index])) {
                match weights.get(member.material.as_str()).zip(bar.area).map(|(weight, area)| share * weight * area) {
                    None => log.add(Kind::Skipped, unknown, &member.id),
                    q => case.member.push(v1::MemberLoad {
                        members: vec![member.id.clone()],
                        direction,
                        q,
                        ..Default::default()
                    }),
                }
            }
            for surface in &model.surfaces {
                match weights.get(surface.material.as_str()).map(|weight| share * weight) {
                    None => log.add(Kind::Skipped, unknown, &surface.id),
                    body => case.surface.push(v1::SurfaceLoad {
                        surfaces: vec![surface.id.clone()],
                        direction,
                        body,
                        ..Default::default()
                    }),
                }
            }
        }
    }

    fn combination(&mut self, group: Entity<'a>, progress: &mut Progress) {
        let is_leaf = |reader: &Self, own: Entity| {
            let has_actions = || reader.links.targets(Link::Content, own).into_iter().any(is_action);
            is_action(own) || (is_group(own) && (is_case(own) || has_actions()))
        };
        let parts = self.gather(group, 1.0, 0, &is_leaf);
        if parts.is_empty() || parts.iter().any(|own| is_action(own.0)) {
            return self.account("combinations", group, Err("that are empty, or hold actions in place of cases"));
        }
        let (mut factors, mut places) = (Vec::<v1::Factor>::new(), HashMap::new());
        for (part, factor) in parts {
            let load_case = self.case(part, progress);
            let place = *places.entry(part.key()).or_insert(factors.len());
            match factors.get_mut(place) {
                Some(own) => own.factor = own.factor.map(|own| own + factor),
                None => factors.push(v1::Factor { load_case, factor: Some(factor) }),
            }
        }
        let (id, purpose) = (self.identify("combinations", group), group.text(9).to_uppercase());
        let stated = v1::LimitState::from_str_name(&format!("LIMIT_STATE_{purpose}"));
        let limit_state = stated.unwrap_or_else(|| {
            let is_service = purpose.contains("SLS") || purpose.contains("SERVICE");
            let (state, name) = if is_service {
                (v1::LimitState::Characteristic, "characteristic")
            } else {
                (v1::LimitState::Ultimate, "ultimate")
            };
            self.draft.note(Kind::Assumed, format!("the limit state is {name}"), &id);
            state
        });
        self.draft.note(Kind::Read, "combinations", &id);
        self.draft.model.combinations.push(v1::Combination { id, factors, limit_state: limit_state as i32 });
    }
}
