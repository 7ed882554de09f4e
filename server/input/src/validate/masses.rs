//! Masses, and the modes that an analysis asks for.

use super::{ROOT, Validator};
use dovela_model::{
    ElementLoad, Freedom, Freedoms, LoadCase, Mass, MemberLoad, Place, Reason, Vector, Vibration, limits,
};
use dovela_plugin::Load;
use dovela_plugin::abi::*;
use dovela_proto::v1::{self, AnalysisType, MassMatrix};

const WEIGHTS: [u32; 4] =
    [DOVELA_LOAD_FORCE, DOVELA_LOAD_DISTRIBUTED_FORCE, DOVELA_LOAD_AREA_FORCE, DOVELA_LOAD_BODY_FORCE];
/// Of the mass: NCSE-02 3.6.2.3.1 and EN 1998-1 4.3.3.3.1.
const DEFAULT_RATIO: f64 = 0.9;
/// Of a modal analysis, and of a time history.
const DEFAULT_MODES: [u32; 2] = [6, 12];

impl Validator<'_> {
    pub(super) fn declare_mass(&mut self, given: &v1::Mass) {
        let collection = ROOT.key("masses");
        let place = collection.key(&given.node);
        let node = self.nodes.find(&given.node, place, self.diagnostics);
        let mass = given.mass.or((!given.inertia.is_empty() && given.directions.is_empty()).then_some(0.0));
        let mass = self.required(mass, "mass", place).and_then(|mass| self.at_least_zero(mass, place));
        let (along, at) = (self.axes(&given.directions, place.key("directions")), place.key("inertia"));
        let inertia = self
            .optional_vector(&given.inertia, at)
            .filter(|all| (0..3).all(|i| self.at_least_zero(all[i], at.index(i)).is_some()));
        if let (Some(node), Some(mass), Some(inertia)) = (node, mass, inertia) {
            let value = |i: usize| {
                if i < 3 {
                    mass * f64::from(along.is_empty() || along.contains(Freedom::ALL[i]))
                } else {
                    inertia[i - 3]
                }
            };
            self.model.masses.push(Mass { node, values: std::array::from_fn(value) });
        }
    }

    pub(super) fn global_axis(&mut self, number: i32, place: Place) -> Option<usize> {
        self.choice::<v1::GlobalAxis>(if number == 0 { -1 } else { number }, place).map(|axis| axis as usize - 1)
    }

    /// As translations.
    fn axes(&mut self, list: &[i32], place: Place) -> Freedoms {
        list.iter().filter_map(|&number| self.global_axis(number, place)).map(|axis| Freedom::ALL[axis]).collect()
    }

    /// `place` is that of its owner. Under an earthquake, a weight that is forgotten is a force that is missed.
    pub(super) fn mass_from(&mut self, given: &[v1::Factor], is_seismic: bool, place: Place) -> Vec<(usize, f64)> {
        let (table, mut factors) = (place.key("mass_from"), Vec::new());
        for term in given {
            let at = table.key(&term.load_case);
            let factor = self.required(term.factor, "factor", at).and_then(|factor| self.at_least_zero(factor, at));
            let loading = self.static_loading(&term.load_case, at).filter(|&index| {
                self.model.load_cases.get(index).is_some() || {
                    self.diagnostics.error(
                        Reason::Unsupported,
                        at,
                        format!("`{}` is a combination", term.load_case),
                        "list its load cases instead",
                    );
                    false
                }
            });
            loading.filter(|_| factor != Some(0.0)).into_iter().for_each(|case| self.warn_of_lost_weights(case, at));
            factors.extend(loading.zip(factor));
        }
        let has_loads = |case: &LoadCase| !(case.nodal.is_empty() && case.member.is_empty() && case.element.is_empty());
        let mut left = self.model.load_cases.iter().filter(|case| {
            case.category == "permanent" && has_loads(case) && given.iter().all(|term| term.load_case != case.id)
        });
        if let Some(case) = left.next().filter(|_| is_seismic && self.model.masses.is_empty()) {
            let message = format!("the permanent loads of `{}` are not counted as mass", case.id);
            self.diagnostics.warn(
                Reason::Implausible,
                place,
                message,
                "list it in `mass_from`, with a factor of 0 if that is meant",
            );
        }
        factors
    }

    fn warn_of_lost_weights(&mut self, case: usize, place: Place) {
        let (model, case) = (&self.model, &self.model.load_cases[case]);
        let is_level = |force: Vector| force.xy().norm() > force.z.abs();
        let force = |load: &Load, axes: &dyn Fn(Vector) -> Vector| {
            let own = Vector::from(load.start) + Vector::from(load.end);
            match load.kind {
                DOVELA_LOAD_PRESSURE => Some(axes(Vector::z())),
                kind if !WEIGHTS.contains(&kind) => None,
                _ => Some(if load.flags & DOVELA_LOAD_LOCAL == 0 { own } else { axes(own) }),
            }
        };
        let on_members = case.member.iter().filter_map(|MemberLoad { member, load, .. }| {
            force(load, &|own| model.members[*member].axis.axes_at(0.5 * (load.from + load.to)) * own)
        });
        let on_elements = case.element.iter().flat_map(|ElementLoad { elements, load, .. }| {
            elements.iter().filter_map(move |&element| force(load, &|own| model.element_axes(element) * own))
        });
        let on_nodes = case.nodal.iter().map(|own| own.force).filter(|force| *force != Vector::zeros());
        let mut forces = on_members.chain(on_elements).chain(on_nodes).peekable();
        if forces.peek().is_none() && !case.self_weight {
            let message = "only downward loads are masses, and this case has none";
            self.diagnostics.warn(Reason::Unused, place, message, "remove it from `mass_from`");
        } else if forces.any(is_level) {
            let message =
                "only downward loads are masses, so this case's horizontal ones, such as a liquid's on walls, are not";
            self.diagnostics.warn(Reason::Unused, place, message, "give that mass in `[masses]`, where it moves");
        }
        if case.member.iter().any(|own| own.load.offset != [0.0; 3]) {
            let message = "the mass of a load lies on its member's axis, whatever its offset";
            self.diagnostics.warn(
                Reason::Unused,
                place,
                message,
                "if it can swing, put it on a node with a rigid link",
            );
        }
    }

    pub(super) fn vibration(&mut self, given: &v1::Analysis, kind: AnalysisType, place: Place) -> Option<Vibration> {
        let (at, mobile) = (place.key("directions"), self.model.plane.mobile() & Freedoms::TRANSLATIONS);
        let mut directions = self.axes(&given.directions, at);
        directions.iter().try_for_each(|own| self.in_plane(Vector::ith(own as usize, 1.0), Freedom::Ux, at))?;
        if kind == AnalysisType::Modal && !directions.is_empty() && given.mass_ratio.is_none() {
            return self.diagnostics.refuse(
                Reason::Unsupported,
                at,
                "these are the directions of `mass_ratio`, and there is none",
                "add `mass_ratio`, or remove them",
            );
        } else if kind == AnalysisType::TimeHistory {
            directions = given
                .excitations
                .iter()
                .filter_map(|own| Freedom::ALL[..3].get((own.ground as usize).checked_sub(1)?).copied())
                .collect();
            if directions.is_empty() && given.mass_ratio.is_some() {
                return self.diagnostics.refuse(
                    Reason::Unsupported,
                    place.key("mass_ratio"),
                    "no ground motion gives it a direction",
                    "give `modes` instead",
                );
            }
        } else if directions.is_empty() {
            directions = Some(mobile & Freedoms::LEVEL).filter(|level| !level.is_empty()).unwrap_or(mobile);
        }
        let is_seismic = kind != AnalysisType::Modal && !directions.is_empty();
        let mass_ratio = match given.mass_ratio {
            Some(ratio) => Some(self.obeying(
                ratio,
                ratio > 0.0 && ratio <= 1.0,
                "a share above 0 and up to 1",
                place.key("mass_ratio"),
            )?),
            None => (is_seismic && given.modes.is_none()).then_some(DEFAULT_RATIO),
        };
        let default = match kind {
            AnalysisType::TimeHistory => DEFAULT_MODES[1],
            _ if mass_ratio.is_some() => 1,
            _ => DEFAULT_MODES[0],
        };
        Some(Vibration {
            lumped: Some(self.choice::<MassMatrix>(given.mass, place.key("mass"))?)
                .filter(|&own| own != MassMatrix::Unspecified)
                .map(|own| own == MassMatrix::Lumped),
            mass_from: self.mass_from(&given.mass_from, is_seismic, place),
            modes: self.count(given.modes, default, [1, limits::MODES], place.key("modes"))?,
            mass_ratio,
            directions,
        })
    }

    /// Of what dynamics needs and lacks, and of what only dynamics would use.
    pub(super) fn warn_of_dynamic_input(&mut self, whole: &v1::Model) {
        let laterals = || whole.load_cases.iter().filter_map(|case| case.lateral.as_ref());
        if self.model.analyses.iter().any(|own| own.method.vibration().is_some()) || laterals().next().is_some() {
            for name in self.weightless_materials() {
                let (collection, message) =
                    (ROOT.key("materials"), "this material has no `density`, so what is made of it has no mass");
                self.diagnostics.warn(Reason::Missing, collection.key(name), message, "give it one; zero is allowed");
            }
        } else if !whole.masses.is_empty() {
            let message = "masses have no weight, and no analysis of this model uses them";
            self.diagnostics.warn(Reason::Unused, ROOT.key("masses"), message, "for their weight, add nodal loads");
        }
        let mut combinations = self.model.load_cases.len()..self.model.loadings.len();
        if let Some(idle) = combinations.find(|&own| whole.design.is_none() && self.model.is_spectral(own)) {
            let (collection, message) = (
                ROOT.key("combinations"),
                "only a design can add a response spectrum to other results, and there is none",
            );
            self.diagnostics.warn(
                Reason::Unused,
                collection.key(&self.model.loadings[idle].id),
                message,
                "add `[design]`, or use `lateral` forces",
            );
        }
        let spectral = whole.analyses.iter().filter(|own| own.r#type() == AnalysisType::ResponseSpectrum);
        let spectra: Vec<&String> =
            spectral.map(|own| &own.spectrum).chain(laterals().map(|own| &own.spectrum)).collect();
        let records: Vec<&String> =
            whole.analyses.iter().flat_map(|own| &own.excitations).map(|own| &own.record).collect();
        let declared = whole
            .spectra
            .iter()
            .map(|own| ("spectra", &own.id, &spectra))
            .chain(whole.records.iter().map(|own| ("records", &own.id, &records)));
        for (key, id, _) in declared.filter(|(_, id, used)| used.iter().all(|own| own != id && !own.is_empty())) {
            self.diagnostics.warn(
                Reason::Unused,
                ROOT.key(key).key(id),
                "no analysis or load uses this",
                "name it in one, or remove it",
            );
        }
    }
}
