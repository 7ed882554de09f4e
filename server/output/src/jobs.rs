//! Stored jobs and their events.

use crate::json::{diagnostics_json, versions_json};
use crate::table::table;
use dovela_model::spelling::printable;
use dovela_proto::v1::watch_job_response::Event;
use dovela_proto::v1::{Job, Progress, RunResponse, WatchJobResponse, run_response};
use prost_types::Timestamp;
use serde_json::{Value, json};

fn state(job: &Job) -> String {
    job.state().as_str_name().trim_start_matches("JOB_STATE_").to_lowercase()
}

/// To the second.
fn time(time: Option<Timestamp>) -> String {
    time.map(|own| Timestamp { nanos: 0, ..own }.to_string()).unwrap_or_default()
}

pub fn json(job: &Job) -> Value {
    let time = |time: Option<Timestamp>| time.map(|own| own.to_string());
    json!({
        "id": job.id,
        "key": job.key,
        "name": job.name,
        "state": state(job),
        "error": job.error.as_ref().map(|error| json!({ "code": error.code, "message": error.message })),
        "submit_time": time(job.submit_time),
        "start_time": time(job.start_time),
        "end_time": time(job.end_time),
        "attempts": job.attempts,
        "event_count": job.event_count,
        "progress": job.progress.as_ref().map(progress_json),
    })
}

/// Its `sequence`, and one key for its kind.
pub fn event_json(response: &WatchJobResponse) -> Value {
    use run_response::Event::{Completed, Diagnostic, Progress, Started};
    let (kind, content) = match &response.event {
        Some(Event::Ended(job)) => ("ended", json(job)),
        Some(Event::Restarted(_)) => ("restarted", json!({})),
        Some(Event::Run(RunResponse { event: Some(event) })) => match event {
            Progress(progress) => ("progress", progress_json(progress)),
            Diagnostic(found) => ("diagnostic", diagnostics_json(std::slice::from_ref(found))[0].take()),
            Started(own) => ("started", json!({ "version": own.version, "plugins": versions_json(&own.plugins) })),
            Completed(_) => ("completed", json!({})),
            _ => ("other", json!({})),
        },
        _ => ("other", json!({})),
    };
    json!({ "sequence": response.sequence, kind: content })
}

fn progress_json(own: &Progress) -> Value {
    json!({
        "analysis": own.analysis,
        "stage": own.stage,
        "load": own.load,
        "step": own.step,
        "step_count": own.step_count,
        "load_factor": own.load_factor,
        "iterations": own.iterations,
        "residual": own.residual,
        "time": own.time,
        "watched": own.watched.iter().map(|node| (node.node.clone(), json!(node.values))).collect::<Value>(),
    })
}

pub fn listing(jobs: &[Job]) -> String {
    if jobs.is_empty() {
        return "There are no such jobs.\n".to_owned();
    }
    let row = |job: &Job| {
        vec![job.id.clone(), state(job), time(job.submit_time), printable(&job.name, 60), printable(&job.key, 60)]
    };
    let heading = ["id", "state", "submitted", "name", "key"].map(str::to_owned).to_vec();
    table("<<<<<", &[heading].into_iter().chain(jobs.iter().map(row)).collect::<Vec<_>>())
}

pub fn description(job: &Job) -> String {
    let step = |own: &Progress| match own.step {
        0 => format!("{}: {} {}", own.analysis, own.stage, own.load),
        step => format!("{}: {} {}, step {step}", own.analysis, own.stage, own.load),
    };
    let rows = [
        ("id", job.id.clone()),
        ("name", job.name.clone()),
        ("key", job.key.clone()),
        ("state", state(job)),
        (
            "at",
            job.progress
                .as_ref()
                .filter(|_| job.end_time.is_none() || job.error.is_some())
                .map(step)
                .unwrap_or_default(),
        ),
        ("error", job.error.as_ref().map(|error| error.message.clone()).unwrap_or_default()),
        ("submitted", time(job.submit_time)),
        ("started", time(job.start_time)),
        ("ended", time(job.end_time)),
        ("attempts", job.attempts.to_string()),
    ];
    let filled = rows.into_iter().filter(|(_, text)| !text.is_empty());
    filled.map(|(name, text)| format!("{name:<10} {}\n", printable(&text, usize::MAX))).collect()
}
