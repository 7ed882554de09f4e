//! Stored jobs: from their submission, through any restarts of the server, to their deletion.

mod filter;
mod reading;
mod runner;
mod upload;

pub use filter::Filter;
pub use upload::Upload;

use crate::workers::{Kind, Place, Pool};
use dovela_proto::v1::run_request::Source;
use dovela_proto::v1::{Job, JobState, RunRequest};
use dovela_store::{Id, Record, Store};
use prost::Message;
use sha2::{Digest, Sha256};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};
use tokio::sync::watch;
use tonic::Status;
use tracing::Instrument;
use uuid::Uuid;

const LONGEST_KEY: usize = 256;
const LONGEST_NAME: usize = 256;

pub struct Policy {
    pub attempts: u32,
    pub result_bytes: u64,
    /// `None` keeps jobs for ever.
    pub retention: Option<Duration>,
}

pub struct Jobs {
    store: Arc<Store>,
    pool: Arc<Pool>,
    policy: Policy,
    /// Those that have a runner, which alone writes to them.
    live: Mutex<HashMap<Id, Live>>,
}

#[derive(Clone)]
struct Live {
    /// Changes with each write, and closes when the runner ends.
    written: watch::Receiver<()>,
    cancelled: watch::Sender<bool>,
}

impl Jobs {
    /// Takes up whatever an earlier server left unfinished.
    pub async fn resume(store: Store, pool: Arc<Pool>, policy: Policy) -> Result<Arc<Self>, Status> {
        let jobs = Arc::new(Self { store: Arc::new(store), pool, policy, live: Mutex::default() });
        for (id, record) in jobs.with_store(|store| store.all(|own| !own.has_ended())).await? {
            jobs.enliven(id, &record, None);
        }
        if let Some(retention) = jobs.policy.retention {
            tokio::spawn(Arc::clone(&jobs).sweep(retention));
        }
        Ok(jobs)
    }

    /// It goes on if the caller leaves, so that no job is stored and not queued.
    pub async fn submit(self: Arc<Self>, owner: String, key: String, run: RunRequest) -> Result<Job, Status> {
        tokio::spawn(self.store_and_queue(owner, key, run))
            .await
            .map_err(|error| Status::internal(error.to_string()))?
    }

    async fn store_and_queue(self: Arc<Self>, owner: String, key: String, run: RunRequest) -> Result<Job, Status> {
        if key.len() > LONGEST_KEY {
            return Err(Status::invalid_argument(format!("`key` is longer than {LONGEST_KEY} bytes")));
        }
        let name = match run.source.as_ref().ok_or_else(crate::status::no_model)? {
            Source::Model(model) => &model.title,
            Source::Document(document) => &document.name,
        };
        let (name, id) = (name[..name.floor_char_boundary(LONGEST_NAME)].to_owned(), Uuid::now_v7());
        let job =
            Job { id: id.to_string(), key, name, state: JobState::Queued.into(), submit_time: now(), ..Job::default() };
        let (record, request, earlier) = self
            .with_store(move |store| {
                let (request, earlier) = (run.encode_to_vec(), store.with_key(&owner, &job.key)?);
                let (request_hash, request_bytes) = (Sha256::digest(&request).to_vec(), request.len() as u64);
                Ok((Record { job, owner, request_hash, request_bytes, stale_events: 0 }, request, earlier))
            })
            .await?;
        // A retry is answered even when the queue or the disk is full.
        let earlier = match earlier {
            Some(earlier) => earlier,
            None => {
                let (place, id, stored) =
                    (self.pool.admit(Kind::Job, record.request_bytes)?, id.as_u128(), record.clone());
                let holder = self.with_store(move |store| store.add(id, &stored, &request)).await?;
                if holder == id {
                    span(&record)
                        .in_scope(|| tracing::info!(name = record.job.name, bytes = record.request_bytes, "submitted"));
                    self.enliven(id, &record, Some(place));
                    return Ok(record.job);
                }
                holder
            }
        };
        let found = self.find(&record.owner, earlier).await?;
        if found.request_hash != record.request_hash {
            let message =
                format!("job {} has this key, and another model or other options; choose a new key", found.job.id);
            return Err(Status::already_exists(message));
        }
        self.enliven(earlier, &found, None);
        Ok(found.job)
    }

    pub async fn get(&self, owner: &str, id: &str) -> Result<(Id, Record), Status> {
        let id = parse_id(id).ok_or_else(no_such_job)?;
        Ok((id, self.find(owner, id).await?))
    }

    /// A page, and the token for the next.
    pub async fn list(
        &self,
        owner: String,
        token: &str,
        size: usize,
        states: Vec<i32>,
    ) -> Result<(Vec<Job>, String), Status> {
        let before = if token.is_empty() { Some(Id::MAX) } else { parse_id(token) };
        let before = before.ok_or_else(|| Status::invalid_argument("`page_token` is not a `next_page_token`"))?;
        let is_wanted = move |own: &Record| states.is_empty() || states.contains(&own.job.state);
        let page = self.with_store(move |store| store.page(&owner, before, size + 1, is_wanted)).await?;
        let next = if page.len() > size { page[size - 1].job.id.clone() } else { String::new() };
        Ok((page.into_iter().take(size).map(|own| own.job).collect(), next))
    }

    pub async fn cancel(self: &Arc<Self>, owner: &str, id: &str) -> Result<Job, Status> {
        let (id, record) = self.get(owner, id).await?;
        if let Some(mut live) = self.enliven(id, &record, None) {
            live.cancelled.send_replace(true);
            while live.written.changed().await.is_ok() {}
        }
        let record = self.find(owner, id).await?;
        if record.has_ended() { Ok(record.job) } else { Err(crate::workers::stopping()) }
    }

    pub async fn delete(&self, owner: &str, id: &str) -> Result<(), Status> {
        let (id, record) = self.get(owner, id).await?;
        if !record.has_ended() {
            return Err(Status::failed_precondition("the job has not ended; cancel it first"));
        }
        self.remove(id, record, "deleted").await
    }

    async fn remove(&self, id: Id, record: Record, why: &str) -> Result<(), Status> {
        let span = span(&record);
        self.with_store(move |store| store.delete(id, &record)).await?;
        span.in_scope(|| tracing::info!("{why}"));
        Ok(())
    }

    async fn sweep(self: Arc<Self>, retention: Duration) {
        loop {
            let is_old = move |own: &Record| {
                let end = own.job.end_time.and_then(|time| SystemTime::try_from(time).ok());
                end.and_then(|end| end.elapsed().ok()).is_some_and(|age| age > retention)
            };
            for (id, record) in self.with_store(move |store| store.all(is_old)).await.unwrap_or_default() {
                // A failure is logged, and the next sweep tries again.
                let _ = self.remove(id, record, "deleted, being past `retention`").await;
            }
            tokio::time::sleep((retention / 10).clamp(Duration::from_secs(1), Duration::from_secs(3600))).await;
        }
    }

    /// Gives an unfinished job a runner, unless it has one.
    fn enliven(self: &Arc<Self>, id: Id, record: &Record, place: Option<Place>) -> Option<Live> {
        let start = || {
            let ((writes, written), cancelled) = (watch::channel(()), watch::Sender::new(false));
            let place = place.unwrap_or_else(|| self.pool.readmit(Kind::Job, record.request_bytes));
            let (jobs, owner, cancel) = (Arc::clone(self), record.owner.clone(), cancelled.subscribe());
            let run = async move {
                runner::run(&jobs, (&owner, id), &place, &writes, cancel).await;
                jobs.live().remove(&id);
            };
            tokio::spawn(run.instrument(span(record)));
            Live { written, cancelled }
        };
        (!record.has_ended()).then(|| self.live().entry(id).or_insert_with(start).clone())
    }

    async fn find(&self, owner: &str, id: Id) -> Result<Record, Status> {
        let owner = owner.to_owned();
        self.with_store(move |store| store.get(&owner, id)).await?.ok_or_else(no_such_job)
    }

    /// Off the threads that serve connections.
    async fn with_store<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Store) -> Result<T, dovela_store::Error> + Send + 'static,
    ) -> Result<T, Status> {
        let store = Arc::clone(&self.store);
        let outcome = tokio::task::spawn_blocking(move || work(&store)).await;
        outcome.unwrap_or_else(|panic| Err(dovela_store::Error::Failed(panic.to_string()))).map_err(|error| {
            tracing::error!(%error, "the job store refused");
            self.pool.metrics.store_errors.inc();
            match error {
                dovela_store::Error::Full => {
                    Status::resource_exhausted(format!("{error}; delete jobs, or free some space"))
                }
                dovela_store::Error::Damaged => Status::data_loss(error.to_string()),
                _ => Status::internal(error.to_string()),
            }
        })
    }

    fn live(&self) -> MutexGuard<'_, HashMap<Id, Live>> {
        self.live.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn parse_id(text: &str) -> Option<Id> {
    Uuid::try_parse(text).ok().map(|id| id.as_u128())
}

/// The same words whether or not another token has such a job.
fn no_such_job() -> Status {
    Status::not_found("you have no job with this id; it may have been deleted")
}

/// At the level of errors, so that every line that is logged has the id.
fn span(record: &Record) -> tracing::Span {
    tracing::error_span!(parent: None, "job", id = record.job.id, owner = record.owner)
}

fn now() -> Option<prost_types::Timestamp> {
    Some(SystemTime::now().into())
}
