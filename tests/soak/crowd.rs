//! Clients that run small frames on one server while it is killed, and check all that comes back.

#[path = "../../server/src/grpc/loss.rs"]
mod loss;

use crate::support::{Server, dovela, process_field};
use dovela_output::Run;
use dovela_proto::v1::analysis_service_client::AnalysisServiceClient;
use dovela_proto::v1::job_service_client::JobServiceClient;
use dovela_proto::v1::run_request::Source;
use dovela_proto::v1::watch_job_response::Event;
use dovela_proto::v1::*;
use loss::is_lost;
use std::collections::HashSet;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use tokio::sync::watch;
use tonic::transport::{Channel, Endpoint};
use tonic::{Code, Status};

pub struct Plan {
    pub runs: usize,
    pub clients: usize,
    pub kills: usize,
}

#[derive(Debug, Default)]
pub struct Tally {
    pub completed: usize,
    pub refused: usize,
    pub cancelled: usize,
    pub jobs: usize,
    pub restarted: usize,
    pub kills: usize,
    pub seconds: f64,
    /// Of the server and its largest worker, in MB, after each tenth of the runs.
    pub memory: Vec<u64>,
}

pub fn serve(data: &Path) -> Server {
    // No job can be interrupted more often than the server is killed.
    Server::of(
        dovela().args(["serve", "--listen", "127.0.0.1:0", "--log", "error", "--attempts", "100", "--data"]).arg(data),
    )
}

/// A frame whose load is its number, so that no two have one answer. One in ten is invalid, or a mechanism.
pub fn frame(number: usize) -> RunRequest {
    let (section, support) = match number % 20 {
        7 => ("nothing", "fixed"),
        17 => ("s", "pinned"),
        _ => ("s", "fixed"),
    };
    let model = format!(
        "sections.s = {{ type = 'general', a = 0.01, iy = 1e-4, iz = 1e-4, it = 1e-4 }}\n\
         nodes = {{ A = [0, 0, 0], B = [0, 0, 3], C = [2, 0, 3] }}\nsupports.A = '{support}'\n\
         members.post = {{ nodes = ['A', 'B'], section = 's', material = 'S275' }}\n\
         members.arm = {{ nodes = ['B', 'C'], section = '{section}', material = 'S275' }}\n\
         load_cases.L.nodal = [{{ node = 'C', fz = -{} }}]\n",
        number + 1
    );
    RunRequest {
        source: Some(Source::Document(Document { name: "m.toml".into(), content: model.into() })),
        ..Default::default()
    }
}

/// The tip drops by P (b³/3 + b² h) / EI + P h / EA.
pub fn check(number: usize, run: &Run, code: Code) {
    match number % 20 {
        7 => assert_eq!(code, Code::InvalidArgument),
        17 => assert_eq!(code, Code::FailedPrecondition),
        _ => {
            assert!(code == Code::Ok && run.completed, "run {number} ended with {code:?}");
            let [_, _, tip] = &run.analyses[0].cases[0].displacements[..] else { panic!("run {number} is not whole") };
            let drop = (number + 1) as f64 * ((8.0 / 3.0 + 12.0) / 1e-4 + 3.0 / 0.01) / 210e9;
            assert!((tip.values[2] + drop).abs() < 1e-9 * drop, "run {number} is wrong");
        }
    }
}

pub async fn call(channel: Channel, number: usize) -> Result<(Run, Code), Status> {
    gather(AnalysisServiceClient::new(channel).run(frame(number)).await?.into_inner(), |own| own).await
}

/// An error is a lost connection.
async fn gather<T>(mut events: tonic::Streaming<T>, open: fn(T) -> RunResponse) -> Result<(Run, Code), Status> {
    let mut run = Run::default();
    loop {
        match events.message().await {
            Ok(Some(response)) => run.absorb(open(response).event.unwrap()),
            Ok(None) => return Ok((run, Code::Ok)),
            Err(status) if is_lost(&status) => return Err(status),
            Err(status) => return Ok((run, status.code())),
        }
    }
}

/// A job as far as its client has followed it.
#[derive(Default)]
pub struct Followed {
    id: String,
    seen: u64,
    run: Run,
}

pub async fn follow(channel: Channel, number: usize, own: &mut Followed) -> Result<Job, Status> {
    let mut client = JobServiceClient::new(channel);
    if own.id.is_empty() {
        let request = SubmitJobRequest { run: Some(frame(number)), key: number.to_string() };
        own.id = client.submit_job(request).await?.into_inner().job.unwrap().id;
    }
    if is_cancelled(number) {
        client.cancel_job(CancelJobRequest { id: own.id.clone() }).await?;
    }
    let request = WatchJobRequest { id: own.id.clone(), from_sequence: own.seen + 1, progress_only: false };
    let mut events = client.watch_job(request).await?.into_inner();
    loop {
        let response = events.message().await?.ok_or(Status::unavailable(""))?;
        match response.event.unwrap() {
            Event::Ended(job) => return Ok(job),
            Event::Restarted(_) => own.run = Run::default(),
            Event::Run(event) => own.run.absorb(event.event.unwrap()),
        }
        own.seen += 1;
        assert_eq!(response.sequence, own.seen);
    }
}

fn is_cancelled(number: usize) -> bool {
    number % 13 == 5
}

struct Crowd {
    next: AtomicUsize,
    url: watch::Receiver<String>,
    tally: Mutex<Tally>,
    acknowledged: Mutex<Vec<(usize, Job)>>,
}

impl Crowd {
    fn connect(&self) -> Channel {
        Endpoint::from_shared(self.url.borrow().clone()).unwrap().connect_lazy()
    }

    async fn client(self: Arc<Self>, runs: usize) {
        let mut channel = self.connect();
        while let Some(number) = Some(self.next.fetch_add(1, Relaxed)).filter(|&own| own < runs) {
            let mut followed = Followed::default();
            let code = loop {
                match self.turn(channel.clone(), number, &mut followed).await {
                    Ok(code) => break code,
                    Err(status) => assert!(is_lost(&status), "run {number}: {status:?}"),
                }
                tokio::time::sleep(Duration::from_millis(20)).await;
                channel = self.connect();
            };
            let mut tally = self.tally.lock().unwrap();
            match code {
                Code::Ok => tally.completed += 1,
                Code::Cancelled => tally.cancelled += 1,
                _ => tally.refused += 1,
            }
        }
    }

    /// Two in three are jobs, and the rest are calls.
    async fn turn(&self, channel: Channel, number: usize, followed: &mut Followed) -> Result<Code, Status> {
        if !number.is_multiple_of(3) {
            let job = follow(channel, number, followed).await?;
            let code = job.error.as_ref().map_or(Code::Ok, |error| error.code.into());
            assert_eq!(job.event_count, followed.seen);
            if !(code == Code::Cancelled && is_cancelled(number)) {
                check(number, &followed.run, code);
            }
            self.acknowledged.lock().unwrap().push((number, job));
            Ok(code)
        } else if is_cancelled(number) {
            AnalysisServiceClient::new(channel).run(frame(number)).await.map(|_| Code::Cancelled)
        } else {
            call(channel, number).await.map(|(run, code)| {
                check(number, &run, code);
                code
            })
        }
    }
}

pub async fn soak(Plan { runs, clients, kills }: Plan) -> Tally {
    let data = tempfile::tempdir().unwrap();
    let (mut server, start) = (serve(data.path()), Instant::now());
    let (address, url) = watch::channel(server.url.clone());
    let crowd = Arc::new(Crowd { next: 0.into(), url, tally: Mutex::default(), acknowledged: Mutex::default() });
    let mut clients: tokio::task::JoinSet<_> = (0..clients).map(|_| Arc::clone(&crowd).client(runs)).collect();
    let (mut killed, mut memory) = (0, Vec::new());
    while !clients.is_empty() || killed < kills {
        tokio::time::sleep(Duration::from_millis(5)).await;
        clients.try_join_next().transpose().unwrap();
        let begun = crowd.next.load(Relaxed).min(runs);
        if begun * 10 >= (memory.len() + 1) * runs {
            memory.push(megabytes(&server));
        }
        if killed < kills && begun * (kills + 1) >= (killed + 1) * runs {
            drop(server);
            server = serve(data.path());
            address.send_replace(server.url.clone());
            killed += 1;
        }
    }
    let (seconds, jobs) = (start.elapsed().as_secs_f64(), std::mem::take(&mut *crowd.acknowledged.lock().unwrap()));
    drop(server);
    audit(&serve(data.path()), &jobs).await;
    let restarted = jobs.iter().filter(|(_, job)| job.attempts > 1).count();
    Tally {
        jobs: jobs.len(),
        restarted,
        kills: killed,
        seconds,
        memory,
        ..std::mem::take(&mut *crowd.tally.lock().unwrap())
    }
}

/// Not of all the workers, whose number swings with the cancellations and would hide a leak.
fn megabytes(server: &Server) -> u64 {
    let pages = |process| process_field(process, 24).unwrap_or(0);
    let total = pages(server.process.id()) + server.workers().into_iter().map(pages).max().unwrap_or(0);
    (total * rustix::param::page_size() as u64) >> 20
}

/// After one more kill, the store has each job as its client last saw it, and no other.
async fn audit(server: &Server, jobs: &[(usize, Job)]) {
    let mut client = JobServiceClient::new(server.channel().await);
    let (mut request, mut listed) = (ListJobsRequest::default(), HashSet::new());
    while listed.is_empty() || !request.page_token.is_empty() {
        let page = client.list_jobs(request.clone()).await.unwrap().into_inner();
        assert!(!page.jobs.is_empty());
        listed.extend(page.jobs.into_iter().map(|job| job.id));
        request.page_token = page.next_page_token;
    }
    assert_eq!(listed.len(), jobs.len());
    for (number, job) in jobs {
        assert_eq!(
            client.get_job(GetJobRequest { id: job.id.clone() }).await.unwrap().into_inner().job.as_ref(),
            Some(job)
        );
        let request = FetchResultsRequest { id: job.id.clone(), ..Default::default() };
        let events = client.fetch_results(request).await.unwrap().into_inner();
        let (run, code) = gather(events, |own| own.run.unwrap()).await.unwrap();
        if job.state() != JobState::Cancelled {
            check(*number, &run, code);
        }
    }
}
