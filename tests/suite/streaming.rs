//! Nonlinear runs as they go: progress, cancelling, slow readers, and runs that stop.

use crate::grpc::document;
use crate::support::{self, Server, with_file};
use dovela_proto::v1::analysis_service_client::AnalysisServiceClient;
use dovela_proto::v1::run_request::Source;
use dovela_proto::v1::run_response::Event;
use dovela_proto::v1::{Progress, RunRequest, RunResponse};
use serde_json::Value;
use std::time::Duration;
use tonic::Streaming;

const DOME: &str = include_str!("../../examples/dome.toml");

/// Several dozen times more than any buffer holds.
pub fn endless() -> String {
    let bent = "nodes = { A = [0, 0, 0], B = [2, 0, 0] }\nsupports.A = \"fixed\"\n\
        members.m = { nodes = [\"A\", \"B\"], section = \"IPE 100\", material = \"S275\" }\n\
        load_cases.L.nodal = [{ node = \"B\", fy = 1000 }]\n";
    let analysis = |i| format!("analyses.a{i} = {{ type = \"nonlinear\", steps = 100000, shapes = true }}\n");
    bent.to_owned() + &(0..100).map(analysis).collect::<String>()
}

async fn start(server: &Server, model: &str) -> Streaming<RunResponse> {
    let request = RunRequest { source: Some(Source::Document(document(model))), ..Default::default() };
    AnalysisServiceClient::new(server.channel().await).run(request).await.unwrap().into_inner()
}

async fn next_step(stream: &mut Streaming<RunResponse>) -> Option<Progress> {
    loop {
        match stream.message().await.unwrap()?.event {
            Some(Event::Progress(progress)) if progress.stage == "stepping" => return Some(progress),
            _ => {}
        }
    }
}

/// Waits until the server and its workers use no processor time. The deadline is only there to end a failing test.
#[cfg(target_os = "linux")]
async fn until_idle(server: &Server) {
    let ticks = || server.total(14) + server.total(15);
    for _ in 0..60 {
        let before = ticks();
        tokio::time::sleep(Duration::from_millis(500)).await;
        if ticks() == before {
            return;
        }
    }
    panic!("the server is still working");
}

#[tokio::test]
async fn every_step_is_sent_with_what_is_watched() {
    let (server, mut steps) = (Server::start(), Vec::new());
    let mut stream = start(&server, DOME).await;
    while let Some(step) = next_step(&mut stream).await {
        steps.push(step);
    }
    let path = support::run(DOME).json()["analyses"]["path"]["path"].take();
    assert_eq!(steps.len(), path.as_array().unwrap().len());
    for (sent, kept) in steps.iter().zip(path.as_array().unwrap()) {
        assert!(sent.iterations > 0 && sent.residual <= 1e-8 && kept["load_factor"] == sent.load_factor);
        assert_eq!(sent.watched[0].values, support::numbers(&kept["watched"]["crown"]));
    }
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn progress_comes_before_the_end_and_cancelling_stops_the_work() {
    let server = Server::start();

    let mut stream = start(&server, &endless().replace(", shapes = true", "")).await;
    let [first, second] = [next_step(&mut stream).await.unwrap(), next_step(&mut stream).await.unwrap()];
    assert!(0.0 < first.load_factor && first.load_factor < second.load_factor && second.load_factor < 1.0);
    drop(stream);
    until_idle(&server).await;
    assert!(next_step(&mut start(&server, DOME).await).await.is_some());
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn a_slow_reader_pauses_its_own_run_alone() {
    let (server, mut unread) = (Server::start(), Vec::new());
    for _ in 0..6 {
        unread.push(start(&server, &endless()).await);
    }
    until_idle(&server).await;
    let mut other = start(&server, DOME).await;
    while next_step(&mut other).await.is_some() {}
    for number in 1..=20_000 {
        assert_eq!(next_step(&mut unread[0]).await.unwrap().step, number);
    }
}

#[test]
fn a_run_that_stops_keeps_its_steps_and_gives_no_final_state() {
    let overloaded = DOME.replace("until = { node = \"crown\", uz = \"-450 mm\" }", "load_factor = 100");
    let outcome = support::run(&overloaded);
    assert!(outcome.status == 3 && outcome.stderr.contains("limit point") && outcome.stderr.contains("66.28"));
    let output: Value = serde_json::from_str(&outcome.stdout).unwrap();
    let (analysis, path) = (&output["analyses"]["path"], output["analyses"]["path"]["path"].as_array().unwrap());
    assert!(output["completed"] == false && analysis["cases"].as_object().unwrap().is_empty());
    assert!(path.len() > 19 && path.iter().all(|step| step["stable"] == true));
    assert_eq!(analysis["last_converged"]["load_factor"], path[path.len() - 1]["load_factor"]);

    let server = Server::start();
    let shaped = DOME.replace("steps = 30", "shapes = true");
    for model in [&overloaded, &shaped, include_str!("../../examples/cantilever.toml")] {
        let arguments = ["run", "m.toml", "--json", "--server", &server.url];
        assert!(with_file("m.toml", model, &arguments) == with_file("m.toml", model, &arguments[..3]));
    }
}
