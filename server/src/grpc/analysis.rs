//! `AnalysisService`.

use super::{Service, status};
use crate::engine::{self, Client, Ending};
use dovela_proto::v1::analysis_service_server::AnalysisService;
use dovela_proto::v1::run_request::Source;
use dovela_proto::v1::run_response::Event;
use dovela_proto::v1::{
    Diagnostic, RunRequest, RunResponse, Severity, ValidateRequest, ValidateResponse, validate_request,
};
use std::sync::{Mutex, PoisonError};
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Code, Request, Response, Status};

/// Events that may wait for a reader. Past that the run itself waits, so a slow reader costs no more memory.
const BACKLOG: usize = 8;

struct Stream {
    sender: mpsc::Sender<Result<RunResponse, Status>>,
    errors: Mutex<Vec<Diagnostic>>,
}

impl Client for Stream {
    fn send(&self, event: Event) {
        if let Event::Diagnostic(found) = &event
            && found.severity() == Severity::Error
        {
            self.errors.lock().unwrap_or_else(PoisonError::into_inner).push(found.clone());
        }
        // This fails only once the client has gone, which the run finds out by asking.
        let _ = self.sender.blocking_send(Ok(RunResponse { event: Some(event) }));
    }

    fn is_gone(&self) -> bool {
        self.sender.is_closed()
    }
}

fn no_source() -> Status {
    Status::invalid_argument("the request has no model: set `model` or `document`")
}

#[tonic::async_trait]
impl AnalysisService for Service {
    type RunStream = ReceiverStream<Result<RunResponse, Status>>;

    async fn run(&self, request: Request<RunRequest>) -> Result<Response<Self::RunStream>, Status> {
        let RunRequest { source, codes, working, mesh, attachments, import_options } = request.into_inner();
        let request = engine::Request {
            source: source.ok_or_else(no_source)?,
            attachments,
            codes,
            working,
            mesh,
            import_options,
        };
        let (sender, receiver) = mpsc::channel(BACKLOG);
        let (service, stream) = (self.clone(), Stream { sender: sender.clone(), errors: Mutex::default() });
        tokio::spawn(async move {
            let started = std::time::Instant::now();
            let outcome = service.work(move |registry| {
                let ending = engine::run(request, registry, &stream);
                tracing::info!(?ending, elapsed = ?started.elapsed(), "run ended");
                let code = match ending {
                    Ending::Completed | Ending::Cancelled => return Ok(()),
                    Ending::BadInput => Code::InvalidArgument,
                    Ending::Failed => Code::FailedPrecondition,
                    Ending::PluginFault => Code::Internal,
                };
                Err(status::refusal(code, &stream.errors.into_inner().unwrap_or_else(PoisonError::into_inner)))
            });
            if let Err(status) = outcome.await.flatten() {
                let _ = sender.send(Err(status)).await;
            }
        });
        Ok(Response::new(ReceiverStream::new(receiver)))
    }

    async fn validate(&self, request: Request<ValidateRequest>) -> Result<Response<ValidateResponse>, Status> {
        let ValidateRequest { source, attachments, import_options } = request.into_inner();
        let source = match source.ok_or_else(no_source)? {
            validate_request::Source::Model(model) => Source::Model(model),
            validate_request::Source::Document(document) => Source::Document(document),
        };
        self.work(move |registry| {
            engine::validate(engine::Request { import_options, ..engine::Request::new(source, attachments) }, registry)
        })
        .await
        .map(Response::new)
    }
}
