//! Work that a client waits for, and that ends if the client leaves.

use super::tokens::Caller;
use crate::status::Errors;
use crate::workers::{Answer, Kind, Place, Pool, Task, Update, order, stopping};
use dovela_proto::v1::run_response::Event;
use dovela_proto::v1::{Progress, RunResponse};
use std::sync::Arc;
use std::time::Instant;
use tokio::sync::mpsc;
use tonic::{Code, Response, Status};
use tracing::Span;

pub struct Call {
    id: String,
    kind: &'static str,
    updates: mpsc::Receiver<Update>,
    errors: Errors,
    /// Cancelled until it is known to be otherwise.
    code: Code,
    arrival: Instant,
    span: Span,
    pool: Arc<Pool>,
    _place: Place,
}

impl Call {
    pub fn start(pool: &Arc<Pool>, caller: &Caller, kind: &'static str, task: Task) -> Result<Self, Status> {
        let (arrival, id, order) = (Instant::now(), uuid::Uuid::now_v7().to_string(), order(task));
        let (place, span) =
            (pool.admit(Kind::Call, order.len() as u64)?, tracing::error_span!("job", id, owner = caller.name));
        let updates = span.in_scope(|| Pool::submit(&place, async { Ok(order) }));
        let (errors, pool) = (Errors::default(), Arc::clone(pool));
        Ok(Self { id, kind, updates, errors, code: Code::Cancelled, arrival, span, pool, _place: place })
    }

    /// `None` once it has ended well.
    pub async fn next(&mut self) -> Result<Option<Answer>, Status> {
        loop {
            match self.updates.recv().await {
                Some(Update::Began) => {}
                Some(Update::Queued) => {
                    let progress = Progress { stage: "queued".to_owned(), ..Progress::default() };
                    return Ok(Some(Answer::Event(RunResponse { event: Some(Event::Progress(progress)) })));
                }
                Some(Update::Answer(answer)) => {
                    if let Answer::Event(response) = &answer {
                        self.errors.note(response);
                    }
                    return Ok(Some(answer));
                }
                Some(Update::Ended(code)) => {
                    self.code = code;
                    return self.errors.outcome(code).map(|()| None);
                }
                Some(Update::Unstarted(status)) => {
                    self.code = status.code();
                    return Err(status);
                }
                None => {
                    self.code = Code::Unavailable;
                    return Err(stopping());
                }
            }
        }
    }

    /// For a call with one response.
    pub async fn response<T>(mut self, pick: fn(Answer) -> Option<T>) -> Result<Response<T>, Status> {
        let mut found = None;
        while let Some(answer) = self.next().await? {
            found = found.or(pick(answer));
        }
        Ok(self.respond(found.ok_or_else(|| Status::internal("the worker gave no answer"))?))
    }

    /// With the id that the log has.
    pub fn respond<T>(&self, message: T) -> Response<T> {
        let mut response = Response::new(message);
        if let Ok(id) = self.id.parse() {
            response.metadata_mut().insert("dovela-job-id", id);
        }
        response
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        self.span.in_scope(|| self.pool.metrics.ended(self.kind, self.code, self.arrival.elapsed()));
    }
}
