//! What the server counts, in Prometheus's form.

use crate::workers::{Pool, os};
use axum::http::header::CONTENT_TYPE;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::TcpListener;
use tonic::Code;

type Labels = Vec<(&'static str, String)>;

pub struct Metrics {
    pub waiting: Gauge,
    pub running: Gauge,
    pub refused: Counter,
    pub workers_started: Counter,
    pub workers_lost: Counter,
    pub store_errors: Counter,
    requests: Family<Labels, Counter>,
    seconds: Family<Labels, Histogram, fn() -> Histogram>,
    reloads: Family<Labels, Counter>,
    memory: Gauge,
    registry: Registry,
}

impl Metrics {
    pub fn new() -> Self {
        let mut registry = Registry::with_prefix("dovela");
        macro_rules! register {
            ($name:literal, $help:literal, $metric:expr) => {{
                let metric = $metric;
                registry.register($name, $help, metric.clone());
                metric
            }};
        }
        let buckets: fn() -> Histogram = || Histogram::new(exponential_buckets(0.001, 4.0, 12));
        Self {
            waiting: register!("waiting", "Calls and jobs that wait for a worker", <Gauge>::default()),
            running: register!("running", "Calls and jobs that have a worker", <Gauge>::default()),
            refused: register!("refused", "Calls and jobs that found the queue full", <Counter>::default()),
            workers_started: register!("workers_started", "Workers started for a task", <Counter>::default()),
            workers_lost: register!("workers_lost", "Workers that crashed or passed a limit", <Counter>::default()),
            store_errors: register!("store_errors", "Failed reads and writes of the job store", <Counter>::default()),
            requests: register!("requests", "Calls and jobs that have ended", Family::<Labels, Counter>::default()),
            seconds: register!(
                "request_seconds",
                "From arrival to end",
                Family::<Labels, Histogram, _>::new_with_constructor(buckets)
            ),
            reloads: register!("reloads", "Reloads of the plugins", Family::<Labels, Counter>::default()),
            memory: register!("resident_bytes", "The server's memory, without its workers'", <Gauge>::default()),
            registry,
        }
    }

    /// Counts and logs the end of a call or a job.
    pub fn ended(&self, kind: &'static str, code: Code, elapsed: Duration) {
        tracing::info!(kind, ?code, seconds = elapsed.as_secs_f64(), "ended");
        self.requests.get_or_create(&vec![("kind", kind.to_owned()), ("code", format!("{code:?}"))]).inc();
        self.seconds.get_or_create(&vec![("kind", kind.to_owned())]).observe(elapsed.as_secs_f64());
    }

    pub fn reloaded(&self, is_accepted: bool) {
        self.reloads
            .get_or_create(&vec![("outcome", if is_accepted { "accepted" } else { "refused" }.to_owned())])
            .inc();
    }

    fn text(&self) -> String {
        self.memory.set(os::usage(std::process::id()).unwrap_or_default().resident_bytes as i64);
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = prometheus_client::encoding::text::encode(&mut text, &self.registry);
        text
    }
}

/// Counts in a gauge until it is dropped.
pub struct Held<'a>(&'a Gauge);

impl<'a> Held<'a> {
    pub fn of(gauge: &'a Gauge) -> Self {
        gauge.inc();
        Self(gauge)
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.0.dec();
    }
}

pub async fn serve(listener: TcpListener, pool: Arc<Pool>) {
    let page = async move || {
        ([(CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")], pool.metrics.text())
    };
    if let Err(error) = axum::serve(listener, axum::Router::new().route("/metrics", axum::routing::get(page))).await {
        tracing::error!(%error, "metrics are no longer served");
    }
}
