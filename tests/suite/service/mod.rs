//! Jobs, workers, reloads, access and stopping, on a real server.
//!
//! A run that must last is held at a gate, which is a file, so that no test depends on how fast the machine is.

mod access;
mod command_line;
mod durability;
mod isolation;
mod jobs;
mod reload;
mod soak;
mod stored;

use crate::grpc::document;
use crate::plugins::{INCLUDE, compile_c};
use crate::support::{self, Outcome, Server, dovela};
use dovela_output::Run;
use dovela_proto::v1::analysis_service_client::AnalysisServiceClient;
use dovela_proto::v1::job_service_client::JobServiceClient;
use dovela_proto::v1::run_request::Source;
use dovela_proto::v1::*;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use tempfile::TempDir;
use tonic::transport::Channel;
use tonic::{Code, Status};

/// A server in a directory of its own, with a store and the plugin `unruly`.
struct Office {
    server: Server,
    directory: TempDir,
    flags: Vec<String>,
}

impl Office {
    fn open(flags: &[&str]) -> Self {
        Self::open_in(tempfile::tempdir().unwrap(), flags)
    }

    fn open_in(directory: TempDir, flags: &[&str]) -> Self {
        std::fs::create_dir(directory.path().join("plugins")).unwrap();
        compile(&directory.path().join("plugins/unruly.so"), &[]);
        let flags: Vec<_> = flags.iter().map(|&flag| flag.to_owned()).collect();
        Self { server: Server::of(&mut serve(directory.path(), "127.0.0.1:0", &flags)), directory, flags }
    }

    /// With `kill -9`, and on the same port.
    fn restart(&mut self) {
        let _ = self.server.process.kill();
        self.server.process.wait().unwrap();
        self.server = Server::of(&mut serve(self.directory.path(), &self.server.url["http://".len()..], &self.flags));
    }

    fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    fn open_gate(&self, name: &str) {
        std::fs::write(self.path(name), "").unwrap();
    }

    fn signal(&self, name: &str) {
        signal(self.server.process.id(), name);
    }

    /// The command line, as a client.
    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = dovela();
        command.current_dir(self.directory.path()).env("DOVELA_SERVER", &self.server.url).args(arguments);
        command
    }

    fn ask(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    async fn jobs(&self) -> JobServiceClient<Channel> {
        JobServiceClient::new(self.server.channel().await)
    }

    async fn try_submit(&self, model: &str, key: &str) -> Result<Job, Status> {
        let request = SubmitJobRequest { run: Some(request(model)), key: key.to_owned() };
        Ok(self.jobs().await.submit_job(request).await?.into_inner().job.unwrap())
    }

    async fn submit(&self, model: &str) -> String {
        self.try_submit(model, "").await.unwrap().id
    }

    async fn get(&self, id: &str) -> Result<Job, Status> {
        Ok(self.jobs().await.get_job(GetJobRequest { id: id.to_owned() }).await?.into_inner().job.unwrap())
    }

    /// Submits a spring, and waits until it stands at its gate with that on disk.
    async fn hold(&self, gate: &str) -> String {
        let id = self.submit(&spring(&format!("gate = '{gate}'"))).await;
        until(async || self.get(&id).await.unwrap().event_count > 0).await;
        id
    }

    async fn watch(&self, id: &str, from_sequence: u64) -> tonic::Streaming<WatchJobResponse> {
        let request = WatchJobRequest { id: id.to_owned(), from_sequence, progress_only: false };
        self.jobs().await.watch_job(request).await.unwrap().into_inner()
    }

    async fn ended(&self, id: &str) -> Job {
        until(async || self.get(id).await.unwrap().end_time.is_some()).await;
        self.get(id).await.unwrap()
    }

    /// Waits for the job, and fetches all of it.
    async fn results(&self, id: &str) -> Result<Run, Status> {
        self.ended(id).await;
        let request = FetchResultsRequest { id: id.to_owned(), ..Default::default() };
        gather(self.jobs().await.fetch_results(request).await?.into_inner(), |own| own.run.unwrap()).await
    }

    async fn start(&self, model: &str) -> Result<tonic::Streaming<RunResponse>, Status> {
        Ok(AnalysisServiceClient::new(self.server.channel().await).run(request(model)).await?.into_inner())
    }

    async fn run(&self, model: &str) -> Result<Run, Status> {
        gather(self.start(model).await?, |own| own).await
    }
}

fn serve(directory: &Path, address: &str, flags: &[String]) -> Command {
    let mut command = dovela();
    command
        .current_dir(directory)
        .args(["serve", "--listen", address, "--data", "data", "--plugin-path", "plugins"])
        .args(flags);
    command
}

fn compile(library: &Path, defines: &[&str]) {
    compile_c("tests/fixtures/unruly.c", INCLUDE, library, defines);
}

fn signal(process: u32, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {process}")]).status().unwrap().success());
}

fn request(model: &str) -> RunRequest {
    RunRequest { source: Some(Source::Document(document(model))), ..Default::default() }
}

/// One spring of the plugin `unruly`, pulled by 1 kN.
fn spring(keys: &str) -> String {
    format!(
        "sections.s = {{ type = 'general', a = 1 }}\nnodes = {{ A = [0, 0, 0], B = [1, 0, 0] }}\n\
         members.m = {{ nodes = ['A', 'B'], section = 's', material = 'S275', type = 'unruly', {keys} }}\n\
         supports = {{ A = 'pinned', B = {{ fix = ['uy', 'uz'] }} }}\nload_cases.L.nodal = [{{ node = 'B', fx = 1e3 }}]\n"
    )
}

/// Of a [`spring`], in metres: one over the plugin's edition.
#[track_caller]
fn assert_stretch(run: Result<Run, Status>, expected: f64) {
    let run = run.unwrap();
    assert!(run.completed && run.analyses[0].cases[0].displacements.len() == 2);
    support::assert_near(run.analyses[0].cases[0].displacements[1].values[0], expected, 1e-12);
}

#[track_caller]
fn assert_status<T>(outcome: Result<T, Status>, code: Code, words: &str) {
    let status = outcome.err().expect("a refusal");
    assert!(status.code() == code && status.message().contains(words), "{status:?}");
}

async fn gather<T>(mut events: tonic::Streaming<T>, open: fn(T) -> RunResponse) -> Result<Run, Status> {
    let mut run = Run::default();
    while let Some(message) = events.message().await? {
        run.absorb(open(message).event.unwrap());
    }
    Ok(run)
}

/// The deadline is only there to end a failing test.
async fn until(mut holds: impl AsyncFnMut() -> bool) {
    for _ in 0..6000 {
        if holds().await {
            return;
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
    panic!("it never came to pass");
}
