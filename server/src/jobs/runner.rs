//! Takes one job to its end, and writes down what happens. Watchers see an event only once it is on disk.

use super::{Jobs, now};
use crate::status::Errors;
use crate::workers::{Answer, Phase, Place, Pool, Task, Update, order};
use bytesize::ByteSize;
use dovela_proto::v1::watch_job_response::Event;
use dovela_proto::v1::{JobError, JobState, Progress, Restarted, RunRequest, WatchJobResponse, run_response};
use dovela_store::{Id, Record};
use prost::Message;
use std::sync::Arc;
use std::time::{Duration, SystemTime};
use tokio::sync::watch;
use tokio::time::Instant;
use tonic::{Code, Status};

/// Events are gathered for this long, or to this size, since each write waits for the disk.
const BATCH_TIME: Duration = Duration::from_millis(50);
const BATCH_BYTES: usize = 4 << 20;
/// Between tries at a store that refuses, or at starting a worker.
const PAUSES: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(15)];

/// Why a job was not taken to its own end.
enum Break {
    Cancelled,
    ServerStopping,
}

struct Runner<'a> {
    jobs: &'a Arc<Jobs>,
    id: Id,
    /// As it is on disk, and as it will be.
    saved: Record,
    record: Record,
    unsaved: Vec<Vec<u8>>,
    unsaved_bytes: usize,
    writes: &'a watch::Sender<()>,
    cancel: watch::Receiver<bool>,
}

pub async fn run(
    jobs: &Arc<Jobs>,
    (owner, id): (&str, Id),
    place: &Place,
    writes: &watch::Sender<()>,
    cancel: watch::Receiver<bool>,
) {
    // Another runner may have ended it since it was looked at.
    let Some(record) = jobs.find(owner, id).await.ok().filter(|own| !own.has_ended()) else { return };
    let mut runner =
        Runner { jobs, id, saved: record.clone(), record, unsaved: Vec::new(), unsaved_bytes: 0, writes, cancel };
    let Err(cause) = runner.run(place).await else { return };
    // Events that are not on disk are of no use now, and leaving them lets this write through on a full disk.
    runner.record = runner.saved.clone();
    runner.unsaved.clear();
    match cause {
        Break::Cancelled => {
            runner.cancel = watch::Sender::new(false).subscribe();
            let _ = runner.end(Err(Status::cancelled("the job was cancelled"))).await;
        }
        Break::ServerStopping if runner.record.job.state() == JobState::Running => {
            runner.put_off();
            let _ = runner.save().await;
        }
        Break::ServerStopping => {}
    }
}

impl Runner<'_> {
    async fn run(&mut self, place: &Place) -> Result<(), Break> {
        let mut pause = PAUSES[0];
        loop {
            let attempts = self.record.job.attempts;
            if self.record.job.state() == JobState::Running {
                if attempts >= self.jobs.policy.attempts {
                    let message =
                        format!("the job was interrupted {attempts} times, which is the server's limit of `attempts`");
                    return self.end(Err(Status::aborted(message))).await;
                }
                tracing::warn!(attempts, "was interrupted, and is queued again");
                self.record.job.set_state(JobState::Queued);
                self.save().await?;
            }
            match self.attempt(place).await? {
                // Its worker was killed.
                Some(Err(status)) if status.code() == Code::Unavailable => {}
                Some(outcome) => return self.end(outcome).await,
                None => {
                    self.put_off();
                    self.save().await?;
                    self.wait(&mut pause, Phase::Draining).await?;
                }
            }
        }
    }

    /// `None` if it reached no worker, which is no fault of the job's.
    async fn attempt(&mut self, place: &Place) -> Result<Option<Result<(), Status>>, Break> {
        let (jobs, id, bytes) = (Arc::clone(self.jobs), self.id, self.record.request_bytes);
        let load = move |store: &dovela_store::Store| {
            let request = RunRequest::decode(store.request(id, bytes)?.as_slice());
            Ok(order(Task::Run(request.map_err(|_| dovela_store::Error::Damaged)?)))
        };
        let mut updates = Pool::submit(place, async move { jobs.with_store(load).await });
        let (mut errors, mut size, mut due) = (Errors::default(), 0, None);
        loop {
            let update = tokio::select! {
                biased;
                Ok(_) = self.cancel.wait_for(|&is_cancelled| is_cancelled) => return Err(Break::Cancelled),
                update = updates.recv() => Some(update.ok_or(Break::ServerStopping)?),
                () = tokio::time::sleep_until(due.unwrap_or_else(Instant::now)), if due.is_some() => None,
            };
            match update {
                Some(Update::Began) => self.begin(),
                Some(Update::Queued) if self.record.job.state() == JobState::Running => self.put_off(),
                Some(Update::Answer(Answer::Event(response))) => {
                    errors.note(&response);
                    if let Some(run_response::Event::Progress(progress)) = &response.event {
                        self.record.job.progress = Some(Progress { watched: Vec::new(), ..progress.clone() });
                    }
                    size += self.add(Event::Run(response)) as u64;
                }
                Some(Update::Ended(code)) => return Ok(Some(errors.outcome(code))),
                Some(Update::Unstarted(status)) => return Ok((status.code() == Code::DataLoss).then_some(Err(status))),
                _ => {}
            }
            if size > self.jobs.policy.result_bytes {
                let limit = ByteSize(self.jobs.policy.result_bytes);
                let message = format!(
                    "the results are over the server's `result_limit` of {limit}; ask for fewer with `results`"
                );
                return Ok(Some(Err(Status::resource_exhausted(message))));
            }
            if *due.get_or_insert_with(|| Instant::now() + BATCH_TIME) <= Instant::now()
                || self.unsaved_bytes > BATCH_BYTES
            {
                self.save().await?;
                due = None;
            }
        }
    }

    fn begin(&mut self) {
        // A trial that was too long goes straight on if a slot has come free.
        if self.record.job.state() == JobState::Running {
            return;
        }
        if self.record.job.event_count > self.record.stale_events {
            self.add(Event::Restarted(Restarted {}));
            self.record.stale_events = self.record.job.event_count;
        }
        let job = &mut self.record.job;
        (job.state, job.start_time, job.progress) = (JobState::Running.into(), now(), None);
        job.attempts += 1;
        tracing::debug!(attempt = job.attempts, "began");
    }

    /// Back to the queue by the server's choice, which costs the job no attempt.
    fn put_off(&mut self) {
        self.record.job.set_state(JobState::Queued);
        self.record.job.attempts -= 1;
    }

    async fn end(&mut self, outcome: Result<(), Status>) -> Result<(), Break> {
        let (job, code) = (&mut self.record.job, outcome.as_ref().map_or_else(Status::code, |()| Code::Ok));
        job.set_state(match code {
            Code::Ok => JobState::Completed,
            Code::Cancelled => JobState::Cancelled,
            _ => JobState::Failed,
        });
        job.error = outcome.err().map(|status| JobError { code: code.into(), message: status.message().to_owned() });
        job.end_time = now();
        let submitted = job.submit_time.and_then(|time| SystemTime::try_from(time).ok());
        self.save().await?;
        self.jobs.pool.metrics.ended("job", code, submitted.and_then(|time| time.elapsed().ok()).unwrap_or_default());
        Ok(())
    }

    /// Returns its size.
    fn add(&mut self, event: Event) -> usize {
        self.record.job.event_count += 1;
        let bytes = WatchJobResponse { sequence: self.record.job.event_count, event: Some(event) }.encode_to_vec();
        let size = bytes.len();
        self.unsaved_bytes += size;
        self.unsaved.push(bytes);
        size
    }

    /// Waits for as long as the store refuses, so that a full disk holds a job up and does not lose it.
    async fn save(&mut self) -> Result<(), Break> {
        let (id, events, mut pause) = (self.id, Arc::new(std::mem::take(&mut self.unsaved)), PAUSES[0]);
        self.unsaved_bytes = 0;
        while self.saved != self.record {
            let (record, events) = (self.record.clone(), Arc::clone(&events));
            if self.jobs.with_store(move |store| store.update(id, &record, &events)).await.is_ok() {
                self.saved = self.record.clone();
                self.writes.send_replace(());
                break;
            }
            self.wait(&mut pause, Phase::Stopping).await?;
        }
        Ok(())
    }

    /// Longer each time.
    async fn wait(&mut self, pause: &mut Duration, gives_up: Phase) -> Result<(), Break> {
        tokio::select! {
            Ok(_) = self.cancel.wait_for(|&is_cancelled| is_cancelled) => return Err(Break::Cancelled),
            () = self.jobs.pool.reaches(gives_up) => return Err(Break::ServerStopping),
            () = tokio::time::sleep(*pause) => *pause = PAUSES[1].min(2 * *pause),
        }
        Ok(())
    }
}
