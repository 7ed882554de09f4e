//! Streams a job's events from the store.

use super::{Filter, Jobs};
use crate::status::Errors;
use dovela_proto::v1::watch_job_response::Event;
use dovela_proto::v1::{FetchResultsResponse, RunResponse, WatchJobRequest, WatchJobResponse, run_response};
use dovela_store::{Error, Id, Record};
use prost::Message;
use std::sync::Arc;
use tokio::sync::mpsc::Sender;
use tonic::Status;

/// Read at a time.
const BYTES: usize = 1 << 20;

async fn send<T>(client: &Sender<Result<T, Status>>, message: T) -> Result<(), Status> {
    client.send(Ok(message)).await.map_err(|_| Status::cancelled("the client has gone"))
}

impl Jobs {
    pub async fn watch(
        self: Arc<Self>,
        (id, mut record): (Id, Record),
        request: WatchJobRequest,
        client: Sender<Result<WatchJobResponse, Status>>,
    ) -> Result<(), Status> {
        let (mut next, count) = (request.from_sequence.max(1), record.job.event_count);
        if next > count + 1 {
            return Err(Status::out_of_range(format!(
                "`from_sequence` is {next}, and the job has {count} events so far"
            )));
        }
        let mut written = self.enliven(id, &record, None).map(|live| live.written);
        loop {
            let has_runner = written.as_mut().is_some_and(|own| {
                own.mark_unchanged();
                own.has_changed().is_ok()
            });
            if !record.has_ended() {
                record = self.find(&record.owner, id).await?;
            }
            while next <= record.job.event_count {
                for event in self.events((id, &record), &mut next).await? {
                    if !(request.progress_only && is_bulk(&event)) {
                        send(&client, event).await?;
                    }
                }
            }
            if record.has_ended() {
                return send(&client, WatchJobResponse { sequence: 0, event: Some(Event::Ended(record.job)) }).await;
            }
            let written = written.as_mut().filter(|_| has_runner).ok_or_else(crate::workers::stopping)?;
            tokio::select! {
                _ = written.changed() => {}
                () = client.closed() => return Ok(()),
            }
        }
    }

    /// Of a job that has ended.
    pub async fn fetch(
        self: Arc<Self>,
        (id, record): (Id, Record),
        mut filter: Filter,
        client: Sender<Result<FetchResultsResponse, Status>>,
    ) -> Result<(), Status> {
        let (mut next, mut errors) = (record.stale_events + 1, Errors::default());
        while next <= record.job.event_count {
            for stored in self.events((id, &record), &mut next).await? {
                let Some(Event::Run(response)) = stored.event else { continue };
                errors.note(&response);
                if matches!(response.event, Some(run_response::Event::Completed(_))) {
                    filter.check_matched()?;
                    // It may have been cancelled at the last moment.
                    if record.job.error.is_some() {
                        continue;
                    }
                }
                if let Some(event) = response.event.and_then(|event| filter.apply(event)) {
                    send(&client, FetchResultsResponse { run: Some(RunResponse { event: Some(event) }) }).await?;
                }
            }
        }
        let Some(error) = record.job.error else { return Ok(()) };
        let with_details = errors.outcome(error.code.into()).err().filter(|own| own.message() == error.message);
        Err(with_details.unwrap_or_else(|| Status::new(error.code.into(), error.message)))
    }

    /// Some events from `next`, which is moved past them.
    async fn events(&self, (id, record): (Id, &Record), next: &mut u64) -> Result<Vec<WatchJobResponse>, Status> {
        let from = *next;
        let read = move |store: &dovela_store::Store| {
            let decode = |bytes: &Vec<u8>| WatchJobResponse::decode(bytes.as_slice()).map_err(|_| Error::Damaged);
            store.events(id, from, BYTES)?.iter().map(decode).collect()
        };
        let events: Vec<_> = self.with_store(read).await?;
        *next += events.len() as u64;
        if events.is_empty() {
            // It has just been deleted, or else its events are lost.
            self.find(&record.owner, id).await?;
            return Err(Status::data_loss(Error::Damaged.to_string()));
        }
        Ok(events)
    }
}

fn is_bulk(stored: &WatchJobResponse) -> bool {
    use run_response::Event::{Design, Mesh, Result, SourceIds};
    matches!(
        &stored.event,
        Some(Event::Run(RunResponse { event: Some(Result(_) | Design(_) | Mesh(_) | SourceIds(_)) }))
    )
}
