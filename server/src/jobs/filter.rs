//! Keeps the results of some analyses, cases and objects.

use dovela_model::DESIGN_ANALYSIS;
use dovela_proto::v1::result_chunk::Content;
use dovela_proto::v1::run_response::Event;
use dovela_proto::v1::{CaseResult, DesignResult, EnvelopeResult, FetchResultsRequest, RegionResult};
use std::collections::BTreeMap;
use tonic::Status;

pub struct Filter {
    analyses: Wanted,
    cases: Wanted,
    objects: Wanted,
}

/// Ids, each with whether it has been met. With none, all are wanted.
struct Wanted(BTreeMap<String, bool>);

impl Wanted {
    fn new(ids: Vec<String>) -> Self {
        Self(ids.into_iter().map(|id| (id, false)).collect())
    }

    fn is_all(&self) -> bool {
        self.0.is_empty()
    }

    fn has(&mut self, id: &str) -> bool {
        self.is_all() || self.0.get_mut(id).map(|is_met| *is_met = true).is_some()
    }

    fn keep<T>(&mut self, items: &mut Vec<T>, id: impl Fn(&T) -> &str) {
        items.retain(|own| self.has(id(own)));
    }

    /// The whole of a surface that is named, and of any other the nodes and elements that are.
    fn keep_of_region(&mut self, region: &mut RegionResult) -> bool {
        if self.has(&region.region) {
            return true;
        }
        fn retain<T>(items: &mut Vec<T>, kept: &[bool]) {
            let mut kept = kept.iter();
            items.retain(|_| kept.next() == Some(&true));
        }
        let [nodes, elements] =
            [&region.nodes, &region.elements].map(|ids| ids.iter().map(|id| self.has(id)).collect::<Vec<_>>());
        retain(&mut region.nodes, &nodes);
        retain(&mut region.elements, &elements);
        for field in &mut region.fields {
            retain(&mut field.at_nodes, &nodes);
            retain(&mut field.at_centres, &elements);
        }
        !(region.nodes.is_empty() && region.elements.is_empty())
    }

    fn keep_of_case(&mut self, case: &mut CaseResult) {
        self.keep(&mut case.displacements, |own| &own.node);
        self.keep(&mut case.reactions, |own| &own.node);
        self.keep(&mut case.members, |own| &own.member);
        self.keep(&mut case.line_reactions, |own| &own.line_support);
        case.regions.retain_mut(|own| self.keep_of_region(own));
    }

    fn keep_of_envelope(&mut self, envelope: &mut EnvelopeResult) {
        self.keep(&mut envelope.displacements, |own| &own.node);
        self.keep(&mut envelope.reactions, |own| &own.node);
        self.keep(&mut envelope.members, |own| own.min.as_ref().map_or("", |least| &least.member));
        envelope
            .regions
            .retain_mut(|own| own.min.iter_mut().chain(&mut own.max).all(|bound| self.keep_of_region(bound)));
    }

    fn keep_of_design(&mut self, design: &mut DesignResult) {
        self.keep(&mut design.members, |own| &own.member);
        self.keep(&mut design.foundations, |own| &own.object);
        self.keep(&mut design.surfaces, |own| &own.object);
        design.reinforcement.retain_mut(|own| self.keep_of_region(own));
    }
}

impl Filter {
    pub fn new(FetchResultsRequest { analyses, cases, objects, .. }: FetchResultsRequest) -> Self {
        Self { analyses: Wanted::new(analyses), cases: Wanted::new(cases), objects: Wanted::new(objects) }
    }

    pub fn apply(&mut self, mut event: Event) -> Option<Event> {
        let is_wanted = match &mut event {
            Event::Progress(_) => false,
            Event::Diagnostic(_) | Event::Completed(_) => true,
            Event::Mesh(_) => self.objects.is_all(),
            Event::Started(started) => {
                self.analyses.keep(&mut started.model.get_or_insert_default().analyses, |id| id);
                true
            }
            Event::SourceIds(ids) => {
                for list in [&mut ids.nodes, &mut ids.members, &mut ids.surfaces] {
                    list.retain(|own| self.objects.is_all() || self.objects.0.contains_key(&own.id));
                }
                true
            }
            Event::Design(design) if self.cases.is_all() && self.analyses.has(DESIGN_ANALYSIS) => {
                self.objects.keep_of_design(design);
                true
            }
            Event::Design(_) => false,
            Event::Result(chunk) => self.analyses.has(&chunk.analysis) && self.keep(chunk.content.as_mut()?),
        };
        is_wanted.then_some(event)
    }

    fn keep(&mut self, content: &mut Content) -> bool {
        use Content::*;
        let case = match &*content {
            CaseResult(case) | Mode(case) | Shape(case) | LastConverged(case) => &case.load,
            Envelope(envelope) => &envelope.id,
            Buckling(buckling) => &buckling.load,
            Step(step) => &step.load,
            Modal(_) | TimeStep(_) => "",
        };
        if !self.cases.has(case) {
            return false;
        }
        match content {
            CaseResult(case) | Mode(case) | Shape(case) | LastConverged(case) => self.objects.keep_of_case(case),
            Envelope(envelope) => self.objects.keep_of_envelope(envelope),
            Buckling(buckling) => self.objects.keep(&mut buckling.members, |own| &own.member),
            Step(step) => self.objects.keep(&mut step.watched, |own| &own.node),
            TimeStep(step) => self.objects.keep(&mut step.watched, |own| &own.node),
            Modal(_) => {}
        }
        true
    }

    /// Refuses an id that nothing had, once all the results have passed.
    pub fn check_matched(&self) -> Result<(), Status> {
        for (kind, wanted) in [("analysis", &self.analyses), ("case", &self.cases), ("object", &self.objects)] {
            if let Some((id, _)) = wanted.0.iter().find(|(_, is_met)| !**is_met) {
                let id = dovela_model::spelling::printable(id, 200);
                return Err(Status::not_found(format!(
                    "the results asked for have no {kind} `{id}`; check it and the other filters"
                )));
            }
        }
        Ok(())
    }
}
