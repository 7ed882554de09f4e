//! Load cases and combinations.

use super::{ROOT, Validator};
use dovela_model::{Freedom, ImposedDisplacement, LoadCase, Loading, NodalLoad, Place, Reason, Vector};
use dovela_plugin::LimitState;
use dovela_proto::v1;
use std::collections::BTreeSet;

impl<'a> Validator<'a> {
    /// A case is kept even if some of its loads are faulty, so that the element types can judge the others.
    pub(super) fn declare_load_case(&mut self, given: &'a v1::LoadCase) {
        let collection = ROOT.key("load_cases");
        let place = collection.key(&given.id);
        let category =
            self.choice::<v1::Category>(given.category, place.key("category")).filter(|_| given.category != 0);
        let category = category
            .map(|known| known.as_str_name().trim_start_matches("CATEGORY_").to_lowercase())
            .unwrap_or_default();
        let mut case = LoadCase {
            id: given.id.clone(),
            category,
            group: given.group.trim().to_lowercase(),
            self_weight: given.self_weight,
            ..LoadCase::default()
        };
        if case.is_permanent() && !given.group.is_empty() {
            self.diagnostics.error(
                Reason::Unsupported,
                place.key("group"),
                "a permanent action always acts",
                "remove its `group`",
            );
        }
        if given.self_weight {
            self.check_self_weight(place.key("self_weight"));
        }
        for (entry, load) in given.nodal.iter().enumerate() {
            self.nodal_load(load, place.key("nodal").index(entry), &mut case);
        }
        for (entry, load) in given.member.iter().enumerate() {
            if self.is_in_its_list(&load.members, "member", place.key("member").index(entry)) {
                self.member_load(load, entry, place.key("member").index(entry), &mut case);
            }
        }
        for (entry, load) in given.element.iter().enumerate() {
            if self.is_in_its_list(&load.elements, "element", place.key("element").index(entry)) {
                self.element_load(load, entry, place.key("element").index(entry), &mut case);
            }
        }
        for (entry, load) in given.surface.iter().enumerate() {
            if self.is_in_its_list(&load.surfaces, "surface", place.key("surface").index(entry)) {
                self.surface_load(load, entry, place.key("surface").index(entry), &mut case);
            }
        }
        for (entry, load) in given.line.iter().enumerate() {
            self.line_load(load, entry, place.key("line").index(entry), &mut case);
        }
        for (entry, load) in given.panel.iter().enumerate() {
            self.panel_load(load, entry, place.key("panel").index(entry), &mut case);
        }
        for (entry, moved) in given.displacements.iter().enumerate() {
            self.imposed_displacement(moved, place.key("displacements").index(entry), &mut case);
        }
        self.add_load_case(&given.id, case, place);
    }

    /// Refuses a load on something that exists, but that another list loads.
    fn is_in_its_list(&mut self, ids: &[String], list: &str, place: Place) -> bool {
        let has = |kind: &str, id: &str| match kind {
            "member" => self.members.get(id).is_some(),
            "element" => self.elements.get(id).is_some(),
            _ => self.is_figure(id),
        };
        let stray = ids.iter().filter(|id| !has(list, id)).find_map(|id| {
            ["member", "element", "surface"].into_iter().find(|kind| has(kind, id)).map(|kind| (id, kind))
        });
        let Some((id, kind)) = stray else { return true };
        let message = format!("`{id}` is among the {kind}s, and this list loads {list}s");
        self.diagnostics.error(Reason::UnknownName, place.key(list), message, format!("write its load under `{kind}`"));
        false
    }

    pub(super) fn add_load_case(&mut self, id: &'a str, case: LoadCase, place: Place) {
        let loading = Loading {
            id: id.to_owned(),
            factors: vec![(self.model.load_cases.len(), 1.0)],
            limit_state: LimitState::Ultimate,
        };
        if self.loadings.declare(id, place, Some(loading), &mut self.model.loadings, self.diagnostics).is_some() {
            self.model.load_cases.push(case);
        }
    }

    /// One that can be solved, which the peaks of a response spectrum cannot.
    pub(super) fn static_loading(&mut self, id: &str, place: Place) -> Option<usize> {
        let loading = self.loadings.find(id, place, self.diagnostics)?;
        if !self.model.is_spectral(loading) {
            return Some(loading);
        }
        let message =
            format!("`{id}` has the peaks of a response spectrum, which only a design can add to other results");
        self.diagnostics.refuse(Reason::Unsupported, place, message, "use a load case with `lateral` forces instead")
    }

    pub(super) fn weightless_materials(&self) -> Vec<&'a str> {
        let of_members = self.model.members.iter().map(|member| member.material);
        let used: BTreeSet<usize> =
            of_members.chain(self.model.elements.iter().map(|element| element.material)).collect();
        used.into_iter()
            .map(|material| self.material_facts[material])
            .filter(|facts| !facts.1)
            .map(|facts| facts.0)
            .collect()
    }

    fn check_self_weight(&mut self, place: Place) {
        self.in_plane(Vector::z(), Freedom::Uz, place);
        for name in self.weightless_materials() {
            let message = format!("self-weight needs a `density`, which material `{name}` lacks");
            self.diagnostics.error(Reason::Missing, place, message, "give it one; zero is allowed");
        }
    }

    fn nodal_load(&mut self, given: &v1::NodalLoad, place: Place, case: &mut LoadCase) {
        let values = [given.fx, given.fy, given.fz, given.mx, given.my, given.mz];
        for (freedom, value) in Freedom::ALL.into_iter().zip(values) {
            let at = place.key(freedom.force_name());
            self.finite(value, at)
                .and_then(|value| self.in_plane(Vector::ith(freedom as usize % 3, value), freedom, at));
        }
        let (force, moment) = (Vector::from_column_slice(&values[..3]), Vector::from_column_slice(&values[3..]));
        let nodes = self.nodes.find_all(&given.nodes, place.key("node"), self.diagnostics);
        case.nodal.extend(nodes.into_iter().map(|node| NodalLoad { node, force, moment }));
    }

    fn imposed_displacement(&mut self, given: &v1::ImposedDisplacement, place: Place, case: &mut LoadCase) {
        let values = [given.ux, given.uy, given.uz, given.rx, given.ry, given.rz];
        let is_on_line = |id: &&String| {
            let mut nodes = self.model.line_supports.iter().flat_map(|line| &line.nodes);
            self.supports.get(id).is_none() && nodes.any(|own| self.model.nodes[own.node].id == **id)
        };
        if let Some(id) = given.nodes.iter().find(is_on_line) {
            let message = format!("only a line support holds `{id}`, and a line support cannot be moved");
            let help = "hold the nodes that move under `[supports]`";
            return self.diagnostics.error(Reason::Unsupported, place.key("node"), message, help);
        }
        for support in self.supports.find_all(&given.nodes, place.key("node"), self.diagnostics) {
            for (freedom, value) in
                Freedom::ALL.into_iter().zip(values).filter_map(|(freedom, value)| Some((freedom, value?)))
            {
                let (at, own) = (place.key(freedom.name()), &self.model.supports[support]);
                if !own.fixed.contains(freedom) && own.springs[freedom as usize] == 0.0 {
                    let message = format!(
                        "the support at `{}` does not hold `{}`",
                        self.model.nodes[own.node].id,
                        freedom.name()
                    );
                    self.diagnostics.error(
                        Reason::Unsupported,
                        at,
                        message,
                        "add it to the support's `fix` or `springs`",
                    );
                }
                self.finite(value, at)
                    .and_then(|value| self.in_plane(Vector::ith(freedom as usize % 3, value), freedom, at));
            }
            case.displacements.push(ImposedDisplacement { support, values: values.map(Option::unwrap_or_default) });
        }
    }

    pub(super) fn declare_combination(&mut self, given: &'a v1::Combination) {
        let collection = ROOT.key("combinations");
        let place = collection.key(&given.id);
        let table = place.key("factors");
        if given.factors.is_empty() {
            self.diagnostics.error(
                Reason::Missing,
                table,
                "a combination needs `factors`",
                "write factors = { G = 1.35, Q = 1.5 }",
            );
        }
        let mut factors = Vec::new();
        for term in &given.factors {
            let at = table.key(&term.load_case);
            let factor = self.required(term.factor, "factor", at).and_then(|factor| self.finite(factor, at));
            match self.loadings.find(&term.load_case, at, self.diagnostics) {
                Some(index) if index >= self.model.load_cases.len() => {
                    self.diagnostics.error(
                        Reason::Unsupported,
                        at,
                        format!("`{}` is a combination", term.load_case),
                        "list its load cases instead",
                    );
                }
                case => factors.extend(case.zip(factor)),
            }
        }
        let state = self.choice::<v1::LimitState>(given.limit_state, place.key("limit_state")).unwrap_or_default();
        let limit_state = LimitState::named(&state.as_str_name().trim_start_matches("LIMIT_STATE_").to_lowercase())
            .unwrap_or_default();
        if limit_state != LimitState::Ultimate
            && factors.iter().any(|&(case, _)| self.model.load_cases[case].is_spectral)
        {
            let help = "remove it from this one; the analysis gives the storeys' drifts";
            self.diagnostics.error(
                Reason::Unsupported,
                table,
                "a response spectrum enters only ultimate combinations",
                help,
            );
        }
        let loading = Loading { id: given.id.clone(), factors, limit_state };
        self.loadings.declare(&given.id, place, Some(loading), &mut self.model.loadings, self.diagnostics);
    }
}
