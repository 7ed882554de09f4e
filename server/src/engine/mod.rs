//! The work behind both fronts, from a request's messages to those of its response.

mod chunks;
mod design;
mod diagnostics;
pub mod import;
mod mesh;
pub mod nested;
pub mod offers;
mod results;

pub use diagnostics::diagnostic;

use dovela_design::{Outcome, Sizing};
use dovela_exchange::Format;
use dovela_input::Checked;
use dovela_kernel::{Error, Observer, Registry, Reuse};
use dovela_model::{Model, Reason};
use dovela_proto::v1::run_request::Source;
use dovela_proto::v1::run_response::Event;
use dovela_proto::v1::{self, ModelSummary};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Whoever asked for a run.
pub trait Client: Sync {
    /// May block until the client is ready for more.
    fn send(&self, event: Event);

    /// True once nobody wants the results.
    fn is_gone(&self) -> bool;
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Completed,
    BadInput,
    Failed,
    PluginFault,
    Cancelled,
}

/// A model, and what the caller wants beyond what it says.
pub type Request = v1::RunRequest;

/// A valid model, as it was given and as it was understood.
pub struct Loaded {
    pub message: v1::Model,
    pub model: Model,
}

pub fn run(request: Request, registry: &Registry, client: &dyn Client) -> Ending {
    let wants_mesh = request.mesh;
    with_model(request, registry, client, |model, relay| {
        if wants_mesh || model.regions.iter().any(|region| region.source.is_some()) {
            chunks::split_mesh(mesh::mesh(model)).into_iter().for_each(|chunk| client.send(Event::Mesh(chunk)));
        }
        let reuse = (model.analyses.len() > 1 || model.design.is_some()).then(Reuse::default);
        dovela_kernel::run(model, registry, relay, reuse.as_ref())?;
        dovela_design::run(model, registry, relay, reuse.as_ref(), |outcome| relay.send_design(outcome))
    })
}

/// Sizes a model. The client gets the verdicts on the sized one, and `choose` what was chosen.
pub fn size(
    request: Request,
    registry: &Registry,
    client: &dyn Client,
    choose: impl FnOnce(&Model, &Sizing),
) -> Ending {
    with_model(request, registry, client, |model, relay| {
        let sizing = dovela_design::size(model, registry, &Trials(relay))?;
        choose(model, &sizing);
        relay.send_design(sizing.outcome);
        Ok(())
    })
}

fn with_model(
    request: Request,
    registry: &Registry,
    client: &dyn Client,
    work: impl FnOnce(&Model, &Relay) -> Result<(), Error>,
) -> Ending {
    let mut source_ids = None;
    let Checked { value, diagnostics } = check(request, registry, |message| source_ids = message.source_ids.clone());
    let report = |found: &[dovela_model::Diagnostic], ending: Ending| {
        found.iter().for_each(|found| client.send(Event::Diagnostic(diagnostic(found))));
        if found.iter().any(|found| found.reason == Reason::Plugin) { Ending::PluginFault } else { ending }
    };
    let refusal = report(&diagnostics, Ending::BadInput);
    let Some(model) = value else { return refusal };
    client.send(Event::Started(v1::Started {
        model: Some(summary(&model)),
        version: VERSION.to_owned(),
        plugins: offers::versions(registry),
    }));
    source_ids.into_iter().flat_map(chunks::split_source_ids).for_each(|chunk| client.send(Event::SourceIds(chunk)));
    match work(&model, &Relay { model: &model, client }) {
        Ok(()) => {
            client.send(Event::Completed(v1::Completed {}));
            Ending::Completed
        }
        Err(Error::Cancelled) => Ending::Cancelled,
        Err(Error::Invalid(found)) => report(&found, Ending::BadInput),
        Err(Error::Failed(found)) => report(&[*found], Ending::Failed),
    }
}

pub fn validate(request: Request, registry: &Registry) -> v1::ValidateResponse {
    let Checked { value, diagnostics } = check(request, registry, |_| {});
    v1::ValidateResponse {
        valid: value.is_some(),
        diagnostics: diagnostics.iter().map(diagnostic).collect(),
        model: value.as_ref().map(summary),
    }
}

pub fn load(request: Request, registry: &Registry) -> Checked<Loaded> {
    let mut message = None;
    let Checked { value, diagnostics } = check(request, registry, |own| message = Some(own.clone()));
    Checked { value: value.zip(message).map(|(model, message)| Loaded { message, model }), diagnostics }
}

pub fn no_model() -> dovela_model::Diagnostic {
    let (message, help) = ("the request has no model", "set `model` or `document`");
    dovela_model::Diagnostic::error(Reason::Missing, dovela_model::Path::default(), message, help)
}

/// `inspect` sees the message that is validated.
fn check(request: Request, registry: &Registry, inspect: impl FnOnce(&v1::Model)) -> Checked<Model> {
    let Request { source, attachments, codes, working, import_options, .. } = request;
    let Some(source) = source else {
        return Checked { value: None, diagnostics: vec![no_model()] };
    };
    let amend = |model: &mut v1::Model| {
        if !codes.is_empty() {
            model.design.get_or_insert_default().codes = codes;
        }
        if !working.is_empty() {
            model.design.get_or_insert_default().working.extend(working);
        }
        inspect(model);
    };
    let format = match &source {
        Source::Document(document) => Format::of(&document.name, &document.content),
        Source::Model(_) => None,
    };
    let options = import_options.unwrap_or_default();
    let Checked { value, mut diagnostics } = match (source, format) {
        (Source::Document(document), Some(format)) => import::runnable(format, &document, &options, registry),
        _ if options != v1::ImportOptions::default() => import::refuse_options(),
        (Source::Document(document), None) => {
            return dovela_input::read_model(&document.name, &document.content, &attachments, registry, amend);
        }
        (Source::Model(model), _) => Checked { value: Some(model), diagnostics: Vec::new() },
    };
    let Some(mut message) = value else { return Checked { value: None, diagnostics } };
    amend(&mut message);
    let checked = dovela_input::check_model(&message, &attachments, registry);
    diagnostics.extend(checked.diagnostics);
    Checked { value: checked.value, diagnostics }
}

fn summary(model: &Model) -> ModelSummary {
    ModelSummary {
        title: model.title.clone(),
        nodes: model.nodes.len() as u32,
        members: model.members.len() as u32,
        elements: model.elements.len() as u32,
        load_cases: model.load_cases.iter().filter(|case| !case.is_spectral).count() as u32,
        combinations: (model.loadings.len() - model.load_cases.len()) as u32,
        analyses: model.analyses.iter().map(|analysis| analysis.id.clone()).collect(),
    }
}

/// Passes the kernel's events on as messages.
struct Relay<'a> {
    model: &'a Model,
    client: &'a dyn Client,
}

impl Relay<'_> {
    fn send_design(&self, outcome: Outcome) {
        chunks::split_design(design::result(self.model, outcome))
            .into_iter()
            .for_each(|chunk| self.client.send(Event::Design(chunk)));
    }
}

/// Passes on the progress of sizing, and no warning of the sections that it only tries.
struct Trials<'a>(&'a Relay<'a>);

impl Observer for Trials<'_> {
    fn event(&self, event: dovela_kernel::Event) {
        if matches!(event, dovela_kernel::Event::Progress { .. }) {
            self.0.event(event);
        }
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

impl Observer for Relay<'_> {
    fn event(&self, event: dovela_kernel::Event) {
        match event {
            dovela_kernel::Event::Warning(warning) => self.client.send(Event::Diagnostic(diagnostic(&warning))),
            dovela_kernel::Event::Progress { analysis, progress } => {
                tracing::debug!(
                    analysis.id,
                    progress.stage,
                    progress.step,
                    progress.load_factor,
                    progress.iterations,
                    progress.residual
                );
                self.client.send(Event::Progress(results::progress(self.model, analysis, progress)))
            }
            dovela_kernel::Event::Results { analysis, results } => {
                for content in chunks::split(results::content(self.model, results)) {
                    self.client
                        .send(Event::Result(v1::ResultChunk { analysis: analysis.id.clone(), content: Some(content) }));
                }
            }
        }
    }

    fn is_cancelled(&self) -> bool {
        self.client.is_gone()
    }
}
