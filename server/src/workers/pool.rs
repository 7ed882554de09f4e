//! The queue, and the workers that are kept warm for it.
//!
//! Nobody can tell a long run from its request. So while every slot is taken, a small request gets a short trial in one
//! of a few more. If it does not finish there, that work is thrown away and it keeps its turn in the queue.

use super::plugin_set::PluginSet;
use super::process::Process;
use super::protocol::Answer;
use super::supervision::{Outcome, Sink, supervise};
use crate::metrics::{Held, Metrics};
use dovela_kernel::SearchPath;
use dovela_proto::v1::run_response::Event;
use dovela_proto::v1::{ListPluginsResponse, RunResponse};
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use tokio::sync::{Semaphore, mpsc, watch};
use tonic::{Code, Status};
use tracing::Instrument;

/// By kind, so that a batch of jobs keeps no caller waiting.
const TRIAL_SLOTS: [usize; 2] = [2, 1];
/// A shorter wait is not worth telling of.
const NOTICEABLE: Duration = Duration::from_millis(200);
const LARGEST_TRIAL: u64 = 1 << 20;
/// Of the requests of calls, which wait in memory.
const QUEUE_BYTES: u64 = 2 << 30;
/// Answers that may wait for a reader.
const BACKLOG: usize = 8;
/// A worker is replaced past either, so that neither a large model nor a leaking plugin holds memory for good.
const IDLE_BYTES: u64 = 256 << 20;
const TASKS_PER_WORKER: u32 = 1000;

pub struct Limits {
    pub workers: usize,
    pub queue: usize,
    pub threads: usize,
    pub time: Duration,
    pub memory: u64,
}

/// Each has a queue of its own, so that a batch of jobs does not shut out callers.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Call,
    Job,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Phase {
    Serving,
    /// Nothing is accepted, and no job starts.
    Draining,
    Stopping,
}

#[allow(clippy::large_enum_variant)]
pub enum Update {
    /// It has to wait for a slot.
    Queued,
    Began,
    Answer(Answer),
    /// One of these two is the last. If the channel closes without either, the server is stopping.
    Ended(Code),
    /// It reached no worker.
    Unstarted(Status),
}

pub struct Pool {
    pub limits: Limits,
    pub metrics: Metrics,
    search: Arc<SearchPath>,
    warm: Mutex<Warm>,
    reloading: tokio::sync::Mutex<()>,
    slots: Semaphore,
    trial_slots: [Semaphore; 2],
    occupancy: watch::Sender<Occupancy>,
    phase: watch::Sender<Phase>,
}

struct Warm {
    plugins: Arc<PluginSet>,
    /// Each with the number of tasks that it has done.
    idle: Vec<(Process, u32)>,
}

#[derive(Default)]
struct Occupancy {
    /// By kind.
    places: [usize; 2],
    bytes: u64,
}

/// A place in the queue, held until its work is over.
pub struct Place {
    pool: Arc<Pool>,
    kind: Kind,
    bytes: u64,
}

impl Drop for Place {
    fn drop(&mut self) {
        self.pool.occupancy.send_modify(|own| {
            own.places[self.kind as usize] -= 1;
            own.bytes -= if self.kind == Kind::Call { self.bytes } else { 0 };
        });
    }
}

impl Pool {
    pub async fn start(search: SearchPath, limits: Limits) -> io::Result<Arc<Self>> {
        let search = Arc::new(search);
        let (plugins, first) = PluginSet::gather(Arc::clone(&search), limits.threads, None).await?;
        log_skipped(&plugins.listing);
        Ok(Arc::new(Self {
            search,
            metrics: Metrics::new(),
            warm: Mutex::new(Warm { plugins: Arc::new(plugins), idle: vec![(first, 0)] }),
            reloading: tokio::sync::Mutex::default(),
            slots: Semaphore::new(limits.workers),
            trial_slots: TRIAL_SLOTS.map(Semaphore::new),
            occupancy: watch::Sender::default(),
            phase: watch::Sender::new(Phase::Serving),
            limits,
        }))
    }

    pub fn listing(&self) -> ListPluginsResponse {
        self.warm().plugins.listing.clone()
    }

    /// All of it takes effect, or none.
    pub async fn reload(&self) -> Result<ListPluginsResponse, Status> {
        let _alone = self.reloading.lock().await;
        let earlier = Arc::clone(&self.warm().plugins);
        let gathered = PluginSet::gather(Arc::clone(&self.search), self.limits.threads, Some(&earlier)).await;
        let outcome =
            gathered.map_err(|error| format!("no worker would start: {error}")).and_then(|(plugins, first)| {
                let faults: Vec<_> =
                    plugins.faults_since(&earlier).map(|own| format!("{}: {}", own.path, own.reason)).collect();
                if faults.is_empty() { Ok((plugins, first)) } else { Err(faults.join("; ")) }
            });
        self.metrics.reloaded(outcome.is_ok());
        let (plugins, first) = outcome.map_err(|cause| {
            tracing::error!(cause, "the reload was refused");
            Status::failed_precondition(format!("the server keeps its plugins as they were: {cause}"))
        })?;
        let listing = plugins.listing.clone();
        *self.warm() = Warm { plugins: Arc::new(plugins), idle: vec![(first, 0)] };
        log_skipped(&listing);
        tracing::info!(plugins = listing.plugins.len(), "reloaded the plugins");
        Ok(listing)
    }

    /// Refuses work that there is no room for.
    pub fn admit(self: &Arc<Self>, kind: Kind, bytes: u64) -> Result<Place, Status> {
        if self.phase() > Phase::Serving {
            return Err(stopping());
        }
        let (place, now) = (self.readmit(kind, bytes), self.occupancy.borrow());
        let is_full = now.places[kind as usize] > self.limits.workers + self.limits.queue || now.bytes > QUEUE_BYTES;
        drop(now);
        if is_full {
            self.metrics.refused.inc();
            let queue = self.limits.queue;
            return Err(Status::resource_exhausted(format!(
                "the server's queue is full; try again later, or raise its `queue_limit` of {queue}"
            )));
        }
        Ok(place)
    }

    /// For a job that was acknowledged before, and so cannot be refused.
    pub fn readmit(self: &Arc<Self>, kind: Kind, bytes: u64) -> Place {
        self.occupancy.send_modify(|own| {
            own.places[kind as usize] += 1;
            own.bytes += if kind == Kind::Call { bytes } else { 0 };
        });
        Place { pool: Arc::clone(self), kind, bytes }
    }

    pub fn phase(&self) -> Phase {
        *self.phase.borrow()
    }

    pub async fn reaches(&self, phase: Phase) {
        let _ = self.phase.subscribe().wait_for(|now| *now >= phase).await;
    }

    pub fn enter(&self, phase: Phase) {
        self.phase.send_replace(phase);
    }

    pub async fn is_empty(&self) {
        let _ = self.occupancy.subscribe().wait_for(|now| now.places == [0, 0]).await;
    }

    /// Does a task, whose `order` is asked for only when a worker is at hand. Dropping the receiver stops it.
    pub fn submit(
        place: &Place,
        order: impl Future<Output = Result<Vec<u8>, Status>> + Send + 'static,
    ) -> mpsc::Receiver<Update> {
        let (pool, kind, is_small) = (Arc::clone(&place.pool), place.kind, place.bytes <= LARGEST_TRIAL);
        let (client, updates) = mpsc::channel(BACKLOG);
        let work = async move {
            let last = tokio::select! {
                biased;
                () = client.closed() => None,
                () = pool.reaches(Phase::Stopping) => None,
                last = pool.schedule(kind, is_small, order, &client) => last,
            };
            // With no slot held, so that a client that does not read holds up no other.
            for update in last.into_iter().flatten() {
                let _ = client.send(update).await;
            }
        };
        tokio::spawn(work.in_current_span());
        updates
    }

    /// Waits for a slot, and does the task there. `None` if the client has gone, or a job is to wait for the next server.
    async fn schedule(
        &self,
        kind: Kind,
        mut may_try: bool,
        order: impl Future<Output = Result<Vec<u8>, Status>>,
        client: &mpsc::Sender<Update>,
    ) -> Option<Vec<Update>> {
        let (mut turn, mut order, mut bytes) = (std::pin::pin!(self.slots.acquire()), std::pin::pin!(order), None);
        let mut is_told = false;
        loop {
            let tell = async {
                tokio::time::sleep(NOTICEABLE).await;
                if !std::mem::replace(&mut is_told, kind == Kind::Call) {
                    let _ = client.send(Update::Queued).await;
                }
                std::future::pending().await
            };
            let waiting = Held::of(&self.metrics.waiting);
            let (_slot, is_trial) = tokio::select! {
                biased;
                () = self.reaches(Phase::Draining), if kind == Kind::Job => return None,
                slot = &mut turn => (slot, false),
                slot = self.trial_slots[kind as usize].acquire(), if may_try => (slot, true),
                never = tell => never,
            };
            drop(waiting);
            let (_running, mut held) = (Held::of(&self.metrics.running), Vec::new());
            client.send(Update::Began).await.ok()?;
            let order = match &bytes {
                Some(order) => order,
                None => bytes.insert(order.as_mut().await),
            };
            let sink = if is_trial { Sink::Trial(&mut held) } else { Sink::Client(client) };
            let ending = match order {
                Ok(order) => self.attend(order, sink).await,
                Err(status) => Some(vec![Update::Unstarted(status.clone())]),
            };
            if let Some(ending) = ending {
                return Some(held.into_iter().map(Update::Answer).chain(ending).collect());
            }
            may_try = false;
        }
    }

    /// The last updates; `None` after a trial that was too long.
    async fn attend(&self, order: &[u8], sink: Sink<'_>) -> Option<Vec<Update>> {
        let (plugins, idle) = {
            let mut warm = self.warm();
            warm.idle.retain_mut(|(process, _)| process.is_alive());
            (Arc::clone(&warm.plugins), warm.idle.pop())
        };
        let worker = match idle {
            Some(worker) => Ok(worker),
            None => {
                plugins.start_worker().await.inspect(|_| _ = self.metrics.workers_started.inc()).map(|own| (own, 0))
            }
        };
        let (process, tasks) = match worker {
            Ok((process, tasks)) => (process, tasks + 1),
            Err(error) => {
                tracing::error!(%error, "no worker would start");
                return Some(vec![Update::Unstarted(Status::unavailable(format!("no worker would start: {error}")))]);
            }
        };
        match supervise(process, order, sink, &self.limits).await {
            Outcome::Done(code, process) => {
                let is_sound = code != Code::Internal && tasks < TASKS_PER_WORKER;
                if is_sound && process.meter()().resident_bytes < IDLE_BYTES.min(self.limits.memory / 2) {
                    let mut warm = self.warm();
                    if Arc::ptr_eq(&warm.plugins, &plugins) {
                        warm.idle.push((*process, tasks));
                    }
                }
                Some(vec![Update::Ended(code)])
            }
            Outcome::Broken(code, error) => {
                tracing::error!(cause = error.message, "lost the worker");
                self.metrics.workers_lost.inc();
                let error = Answer::Event(RunResponse { event: Some(Event::Diagnostic(*error)) });
                Some(vec![Update::Answer(error), Update::Ended(code)])
            }
            Outcome::Long => None,
        }
    }

    fn warm(&self) -> MutexGuard<'_, Warm> {
        self.warm.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub fn stopping() -> Status {
    Status::unavailable("the server is stopping; try again when it is back")
}

fn log_skipped(listing: &ListPluginsResponse) {
    listing.skipped.iter().for_each(|own| tracing::warn!(path = own.path, reason = own.reason, "skipped a library"));
}
