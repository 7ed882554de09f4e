//! `AnalysisService`.

use super::Service;
use super::call::Call;
use super::tokens::Caller;
use crate::status::no_model;
use crate::workers::{Answer, Task};
use dovela_proto::v1::analysis_service_server::AnalysisService;
use dovela_proto::v1::run_request::Source;
use dovela_proto::v1::{RunRequest, RunResponse, ValidateRequest, ValidateResponse, validate_request};
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status};

#[tonic::async_trait]
impl AnalysisService for Service {
    type RunStream = ReceiverStream<Result<RunResponse, Status>>;

    async fn run(&self, request: Request<RunRequest>) -> Result<Response<Self::RunStream>, Status> {
        let (caller, request) = Caller::of(request)?;
        request.source.as_ref().ok_or_else(no_model)?;
        let mut call = Call::start(&self.pool, &caller, "run", Task::Run(request))?;
        let (client, events) = mpsc::channel(4);
        let response = call.respond(ReceiverStream::new(events));
        tokio::spawn(async move {
            loop {
                let next = tokio::select! {
                    next = call.next() => next,
                    () = client.closed() => return,
                };
                match next {
                    Ok(Some(Answer::Event(event))) => _ = client.send(Ok(event)).await,
                    Ok(Some(_)) => {}
                    // The place in the queue is free before the client learns that it may ask again.
                    Ok(None) => return drop(call),
                    Err(status) => {
                        drop(call);
                        let _ = client.send(Err(status)).await;
                        return;
                    }
                }
            }
        });
        Ok(response)
    }

    async fn validate(&self, request: Request<ValidateRequest>) -> Result<Response<ValidateResponse>, Status> {
        let (caller, ValidateRequest { source, attachments, import_options }) = Caller::of(request)?;
        let source = Some(match source.ok_or_else(no_model)? {
            validate_request::Source::Model(model) => Source::Model(model),
            validate_request::Source::Document(document) => Source::Document(document),
        });
        let task = Task::Validate(RunRequest { source, attachments, import_options, ..RunRequest::default() });
        let verdict = |answer| if let Answer::Validated(verdict) = answer { Some(verdict) } else { None };
        Call::start(&self.pool, &caller, "validate", task)?.response(verdict).await
    }
}
