//! Analyses and envelopes.

use super::ids::Ids;
use super::{ROOT, Validator};
use dovela_model::{Analysis, DESIGN_ANALYSIS, Envelope, Method, Outputs, Place, Reason, Terms, limits};
use dovela_proto::v1::AnalysisType::{
    Buckling, Linear, Modal, Nonlinear, ResponseSpectrum, SecondOrder, TimeHistory, Unspecified,
};
use dovela_proto::v1::{self, AnalysisType, Output};

const DEFAULT_INTERVALS: u32 = 10;
pub const DYNAMIC: [AnalysisType; 3] = [Modal, ResponseSpectrum, TimeHistory];

impl Validator<'_> {
    pub(super) fn declare_analyses(&mut self, whole: &v1::Model) {
        let (analyses, envelopes) = (&whole.analyses[..], &whole.envelopes);
        let default = [v1::Analysis { id: "static".to_owned(), r#type: Linear.into(), ..v1::Analysis::default() }];
        let (mut ids, collection) = (Ids::new("analysis"), ROOT.key("analyses"));
        for given in if analyses.is_empty() { &default } else { analyses } {
            let is_preview = analyses.is_empty() && whole.design.is_some();
            let analysis = self.analysis(given, collection.key(&given.id)).map(|own| Analysis { is_preview, ..own });
            ids.declare(&given.id, collection.key(&given.id), analysis, &mut self.model.analyses, self.diagnostics);
        }
        let (mut ids, collection) = (Ids::new("envelope"), ROOT.key("envelopes"));
        for given in envelopes {
            let place = collection.key(&given.id);
            let envelope = Envelope {
                id: given.id.clone(),
                loadings: self.loadings.find_all(&given.loads, place.key("loads"), self.diagnostics),
            };
            let returns = |analysis: &Analysis| {
                analysis.outputs.envelopes && envelope.loadings.iter().all(|load| analysis.loadings.contains(load))
            };
            if self.diagnostics.error_count() == 0 && !self.model.analyses.iter().any(returns) {
                let help = "have one analysis solve all its loads, with `envelopes` among its `results`";
                self.diagnostics.warn(Reason::Unused, place, "no analysis returns this envelope", help);
            }
            ids.declare(&given.id, place, Some(envelope), &mut self.model.envelopes, self.diagnostics);
        }
        if self.model.loadings.is_empty() && analyses.iter().all(|own| !DYNAMIC.contains(&own.r#type())) {
            let message = "the model has no load cases, so it is only checked for mechanisms";
            self.diagnostics.warn(Reason::Missing, ROOT.key("load_cases"), message, "add one under `[load_cases]`");
        }
    }

    fn analysis(&mut self, given: &v1::Analysis, place: Place) -> Option<Analysis> {
        let errors = self.diagnostics.error_count();
        if given.id == DESIGN_ANALYSIS {
            let message =
                format!("the name `{DESIGN_ANALYSIS}` is kept for the progress and the results of the design run");
            self.diagnostics.error(Reason::InvalidValue, place, message, "give this analysis another name");
        }
        let kind = self
            .choice(given.r#type, place.key("type"))
            .and_then(|kind| self.required(Some(kind).filter(|&kind| kind != Unspecified), "type", place));
        let outputs = self.outputs(given, place);
        let loadings = self.loadings_of(given, kind, place);
        let kind = kind?;
        self.refuse_foreign_keys(given, kind, place);
        let (key, id) = if kind == Modal { ("prestress", &given.prestress) } else { ("constant", &given.constant) };
        let constant = Some(id).filter(|id| !id.is_empty()).and_then(|id| self.static_loading(id, place.key(key)));
        let terms = match self.choice(given.geometric_stiffness, place.key("geometric_stiffness")).unwrap_or_default() {
            v1::GeometricStiffness::Unspecified if kind == SecondOrder => Terms::FullIfWarping,
            v1::GeometricStiffness::Unspecified | v1::GeometricStiffness::Full => Terms::Full,
            v1::GeometricStiffness::Axial => Terms::Axial,
        };
        let imperfections = given
            .imperfections
            .as_ref()
            .map(|given| self.imperfections(given, &loadings, place.key("imperfections")))
            .unwrap_or_default();
        let method = match kind {
            Unspecified | Linear => Method::Linear,
            SecondOrder => Method::SecondOrder,
            Buckling => Method::Buckling { modes: self.count(given.modes, 1, [1, limits::MODES], place.key("modes"))? },
            Nonlinear => Method::Nonlinear(self.stepping(given, place)?),
            Modal => Method::Modal(self.vibration(given, kind, place)?),
            ResponseSpectrum => {
                let vibration = self.vibration(given, kind, place);
                let earthquake = self.earthquake(given, vibration.as_ref().map_or(&[], |own| &own.mass_from), place);
                Method::ResponseSpectrum(vibration?, earthquake?)
            }
            TimeHistory => {
                let (vibration, history) = (self.vibration(given, kind, place), self.history(given, place));
                Method::TimeHistory(vibration?, history?)
            }
        };
        let one_load = matches!(kind, Buckling | Nonlinear);
        let outputs = outputs.map(|outputs| Outputs {
            envelopes: outputs.envelopes && matches!(kind, Linear | SecondOrder),
            ..outputs
        })?;
        let sound = self.diagnostics.error_count() == errors && (!one_load || loadings.len() == 1);
        sound.then(|| Analysis {
            id: given.id.clone(),
            method,
            loadings,
            constant,
            terms,
            imperfections,
            outputs,
            is_preview: false,
        })
    }

    fn loadings_of(&mut self, given: &v1::Analysis, kind: Option<AnalysisType>, place: Place) -> Vec<usize> {
        let loadings: Vec<usize> = match (given.load.is_empty(), given.loads.is_empty()) {
            _ if kind.is_some_and(|kind| DYNAMIC.contains(&kind)) => Vec::new(),
            (true, true) => {
                (0..self.model.loadings.len()).filter(|&loading| !self.model.is_spectral(loading)).collect()
            }
            (true, false) => {
                let found = self.loadings.find_all(&given.loads, place.key("loads"), self.diagnostics);
                let ids: Vec<String> =
                    found.into_iter().map(|loading| self.model.loadings[loading].id.clone()).collect();
                ids.iter().filter_map(|id| self.static_loading(id, place.key("loads"))).collect()
            }
            (false, true) => return Vec::from_iter(self.static_loading(&given.load, place.key("load"))),
            (false, false) => {
                return Vec::from_iter(self.diagnostics.refuse(
                    Reason::Unsupported,
                    place.key("loads"),
                    "there is a `load` too",
                    "keep one of them",
                ));
            }
        };
        if matches!(kind, Some(Buckling | Nonlinear)) && given.loads.len() != 1 && loadings.len() != 1 {
            let help = "name it with `load`, and add another analysis for each other one";
            self.diagnostics.error(
                Reason::Missing,
                place.key("load"),
                "this type of analysis takes exactly one load case or combination",
                help,
            );
        }
        loadings
    }

    fn outputs(&mut self, given: &v1::Analysis, place: Place) -> Option<Outputs> {
        let known = |&number: &i32| self.choice(if number == 0 { -1 } else { number }, place.key("results"));
        let listed: Vec<Output> = given.results.iter().filter_map(known).collect();
        if listed == [Output::Envelopes] {
            let help = "list those results too, such as `member_forces`";
            self.diagnostics.error(
                Reason::Missing,
                place.key("results"),
                "`envelopes` covers the other results listed, and there are none",
                help,
            );
        }
        let wants = |output: Output| listed.is_empty() || listed.contains(&output);

        Some(Outputs {
            displacements: wants(Output::Displacements),
            reactions: wants(Output::Reactions),
            member_forces: wants(Output::Members) || wants(Output::MemberForces),
            member_displacements: wants(Output::Members) || wants(Output::MemberDisplacements),
            stresses: wants(Output::Members) || wants(Output::Stresses),
            elements: wants(Output::Regions),
            envelopes: wants(Output::Envelopes),
            intervals: self.count(
                given.intervals,
                DEFAULT_INTERVALS,
                [1, limits::INTERVALS],
                place.key("intervals"),
            )?,
        })
    }
}
