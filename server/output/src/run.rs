//! The events of a run, put back together.

use dovela_proto::v1::result_chunk::Content;
use dovela_proto::v1::run_response::Event;
use dovela_proto::v1::{
    BucklingResult, CaseResult, DesignResult, Diagnostic, EnvelopeResult, MemberResult, Mesh, ModalResult,
    ModelSummary, NaturalMode, PathStep, PluginVersion, Reason, RegionResult, SourceIds, TimeStep,
};

#[derive(Default)]
pub struct Run {
    pub model: ModelSummary,
    /// Of Dovela.
    pub version: String,
    pub plugins: Vec<PluginVersion>,
    /// Empty unless it was sent.
    pub mesh: Mesh,
    pub source_ids: SourceIds,
    /// Those that have sent results; all of them once the run is complete.
    pub analyses: Vec<AnalysisResults>,
    /// One for each code that is compared.
    pub designs: Vec<DesignResult>,
    pub diagnostics: Vec<Diagnostic>,
    pub completed: bool,
    /// Only some of the results were fetched.
    pub is_filtered: bool,
}

#[derive(Default)]
pub struct AnalysisResults {
    pub id: String,
    pub cases: Vec<CaseResult>,
    pub envelopes: Vec<EnvelopeResult>,
    pub buckling: Option<BucklingResult>,
    pub modal: Option<ModalResult>,
    pub modes: Vec<CaseResult>,
    pub history: Vec<TimeStep>,
    pub path: Vec<PathStep>,
    /// Of each step, if they were asked for.
    pub shapes: Vec<CaseResult>,
    /// One, if a path stopped short.
    pub last_converged: Vec<CaseResult>,
}

impl Run {
    pub fn absorb(&mut self, event: Event) {
        match event {
            Event::Progress(_) => {}
            Event::SourceIds(more) => {
                let known = &mut self.source_ids;
                known.nodes.extend(more.nodes);
                known.members.extend(more.members);
                known.surfaces.extend(more.surfaces);
                known.load_cases.extend(more.load_cases);
                known.combinations.extend(more.combinations);
            }
            Event::Diagnostic(diagnostic) => self.diagnostics.push(diagnostic),
            Event::Started(own) => {
                (self.model, self.version, self.plugins) = (own.model.unwrap_or_default(), own.version, own.plugins)
            }
            Event::Mesh(chunk) => absorb_mesh(&mut self.mesh, chunk),
            Event::Result(chunk) => {
                let analysis = self.analysis(&chunk.analysis);
                match chunk.content {
                    Some(Content::CaseResult(case)) => absorb_case(&mut analysis.cases, case),
                    Some(Content::Mode(mode)) => absorb_case(&mut analysis.modes, mode),
                    Some(Content::Shape(shape)) => absorb_case(&mut analysis.shapes, shape),
                    Some(Content::LastConverged(state)) => absorb_case(&mut analysis.last_converged, state),
                    Some(Content::Buckling(chunk)) => match &mut analysis.buckling {
                        Some(known) => known.members.extend(chunk.members),
                        None => analysis.buckling = Some(chunk),
                    },
                    Some(Content::Modal(found)) => analysis.modal = Some(found),
                    Some(Content::TimeStep(step)) => analysis.history.push(step),
                    Some(Content::Step(step)) => {
                        let earlier = (step.step as usize).saturating_sub(1);
                        analysis.path.truncate(earlier);
                        analysis.shapes.truncate(earlier);
                        analysis.path.push(step);
                    }
                    Some(Content::Envelope(envelope)) => analysis.absorb_envelope(envelope),
                    None => {}
                }
            }
            Event::Design(mut chunk) => match self.designs.last_mut().filter(|known| known.code == chunk.code) {
                Some(known) => {
                    known.combinations.extend(chunk.combinations);
                    known.notices.extend(chunk.notices);
                    known.members.extend(chunk.members);
                    known.foundations.extend(chunk.foundations);
                    known.surfaces.extend(chunk.surfaces);
                    absorb_regions(&mut known.reinforcement, chunk.reinforcement);
                }
                None => {
                    let mut reinforcement = Vec::new();
                    absorb_regions(&mut reinforcement, std::mem::take(&mut chunk.reinforcement));
                    self.designs.push(DesignResult { reinforcement, ..chunk });
                }
            },
            Event::Completed(_) => {
                self.completed = true;
                self.model.analyses.clone().iter().for_each(|id| _ = self.analysis(id));
            }
        }
    }

    /// True if the model is an import that lacks something which bears on the results.
    pub fn lacks_input(&self) -> bool {
        self.diagnostics.iter().any(|found| found.reason() == Reason::LeftOut)
    }

    /// Why these results are not the whole, for the head of whatever shows them.
    pub fn caveats(&self) -> impl Iterator<Item = &'static str> {
        let all = [
            (
                self.lacks_input(),
                "INCOMPLETE MODEL: the import left out parts of the file, and these results lack them.",
            ),
            (!self.completed, "INCOMPLETE RUN: it stopped before its end, and results are missing."),
            (self.is_filtered, "FILTERED: these are only some of the results, and so are any extremes and counts."),
        ];
        all.into_iter().filter_map(|(holds, text)| holds.then_some(text))
    }

    fn analysis(&mut self, id: &str) -> &mut AnalysisResults {
        let index = self.analyses.iter().rposition(|analysis| analysis.id == id).unwrap_or_else(|| {
            self.analyses.push(AnalysisResults { id: id.to_owned(), ..AnalysisResults::default() });
            self.analyses.len() - 1
        });
        &mut self.analyses[index]
    }
}

impl AnalysisResults {
    fn absorb_envelope(&mut self, chunk: EnvelopeResult) {
        if self.envelopes.last().is_none_or(|envelope| envelope.id != chunk.id) {
            self.envelopes.push(EnvelopeResult { id: chunk.id, ..EnvelopeResult::default() });
        }
        let Some(envelope) = self.envelopes.last_mut() else { return };
        envelope.loads.extend(chunk.loads);
        envelope.displacements.extend(chunk.displacements);
        envelope.reactions.extend(chunk.reactions);
        for region in chunk.regions {
            let (min, max) = (region.min.unwrap_or_default(), region.max.unwrap_or_default());
            match envelope
                .regions
                .last_mut()
                .filter(|last| last.min.as_ref().is_some_and(|own| own.region == min.region))
            {
                Some(last) => {
                    continue_region(last.min.get_or_insert_default(), min);
                    continue_region(last.max.get_or_insert_default(), max);
                }
                None => envelope.regions.push(dovela_proto::v1::RegionEnvelope { min: Some(min), max: Some(max) }),
            }
        }
        let id = |bound: &Option<MemberResult>| bound.as_ref().map(|result| result.member.clone());
        for member in chunk.members {
            match envelope.members.last_mut().filter(|last| id(&last.min) == id(&member.min)) {
                Some(last) => {
                    continue_member(last.min.get_or_insert_default(), member.min.unwrap_or_default());
                    continue_member(last.max.get_or_insert_default(), member.max.unwrap_or_default());
                }
                None => envelope.members.push(member),
            }
        }
    }
}

fn absorb_case(cases: &mut Vec<CaseResult>, chunk: CaseResult) {
    if cases.last().is_none_or(|case| (&case.load, case.number) != (&chunk.load, chunk.number)) {
        cases.push(CaseResult {
            load: chunk.load,
            load_factor: chunk.load_factor,
            number: chunk.number,
            equilibrium: chunk.equilibrium,
            seismic: chunk.seismic,
            ..CaseResult::default()
        });
    }
    let Some(case) = cases.last_mut() else { return };
    case.displacements.extend(chunk.displacements);
    case.reactions.extend(chunk.reactions);
    for line in chunk.line_reactions {
        match case.line_reactions.last_mut().filter(|last| last.line_support == line.line_support) {
            Some(last) => last.per_length.extend(line.per_length),
            None => case.line_reactions.push(line),
        }
    }
    absorb_regions(&mut case.regions, chunk.regions);
    for member in chunk.members {
        match case.members.last_mut().filter(|last| last.member == member.member) {
            Some(last) => continue_member(last, member),
            None => case.members.push(member),
        }
    }
}

fn absorb_regions(known: &mut Vec<RegionResult>, more: Vec<RegionResult>) {
    for region in more {
        match known.last_mut().filter(|last| last.region == region.region) {
            Some(last) => continue_region(last, region),
            None => known.push(region),
        }
    }
}

fn absorb_mesh(mesh: &mut Mesh, chunk: Mesh) {
    mesh.nodes.extend(chunk.nodes);
    mesh.members.extend(chunk.members);
    for region in chunk.regions {
        let Some(last) = mesh.regions.last_mut().filter(|last| last.region == region.region) else {
            mesh.regions.push(region);
            continue;
        };
        last.nodes.extend(region.nodes);
        last.elements.extend(region.elements);
        last.node_counts.extend(region.node_counts);
        last.corners.extend(region.corners);
    }
}

fn continue_region(start: &mut RegionResult, rest: RegionResult) {
    start.nodes.extend(rest.nodes);
    start.elements.extend(rest.elements);
    for (field, more) in start.fields.iter_mut().zip(rest.fields) {
        field.at_nodes.extend(more.at_nodes);
        field.at_centres.extend(more.at_centres);
    }
}

fn continue_member(start: &mut MemberResult, rest: MemberResult) {
    start.quantities_mut().zip(rest.quantities()).for_each(|((_, values), (_, more))| values.extend(more));
    start.x.extend(rest.x);
}

impl AnalysisResults {
    /// One value of each natural mode.
    pub fn by_mode<'a, T>(&'a self, value: fn(&'a NaturalMode) -> T) -> Vec<T> {
        self.modal.iter().flat_map(|found| &found.modes).map(value).collect()
    }

    /// The last step, if the analysis ran to collapse.
    pub fn collapse(&self) -> Option<&PathStep> {
        self.path.last().filter(|step| step.collapse)
    }
}
