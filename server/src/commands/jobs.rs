//! `dovela jobs`.

use super::progress::Bar;
use super::terminal::{Terminal, completed, passed};
use super::{Stop, connect, files, outputs, print, print_json, runtime};
use crate::cli::{JobsArguments, JobsCommand, OneJob, ResultsArguments, SubmitArguments};
use crate::grpc::client::{Connection, relay};
use crate::grpc::loss::is_lost;
use dovela_output::{Run, diagnostic_text, jobs};
use dovela_proto::v1::job_service_client::JobServiceClient;
use dovela_proto::v1::run_request::Source;
use dovela_proto::v1::watch_job_response::Event;
use dovela_proto::v1::*;
use std::time::{Duration, Instant};
use tonic::{Code, Status};

type Client = JobServiceClient<Connection>;

/// Proxies often refuse a message over 4 MiB.
const PART_BYTES: usize = 1 << 20;
/// How long a watch keeps trying a server that has gone, and how often.
const PATIENCE: Duration = Duration::from_secs(120);
const PAUSE: Duration = Duration::from_millis(500);

pub fn jobs(JobsArguments { command, remote }: JobsArguments) -> Result<(), Stop> {
    runtime()?.block_on(async {
        let mut client = Client::new(connect(&remote.server, &remote.credentials).await?);
        match command {
            JobsCommand::Submit(arguments) => submit(client, arguments).await,
            JobsCommand::Watch { id, from, json } => watch(client, id, from, json).await,
            JobsCommand::Results(arguments) => results(client, arguments).await,
            JobsCommand::Get(OneJob { id, json }) => {
                show(client.get_job(GetJobRequest { id }).await?.into_inner().job, json)
            }
            JobsCommand::Cancel(OneJob { id, json }) => {
                show(client.cancel_job(CancelJobRequest { id }).await?.into_inner().job, json)
            }
            JobsCommand::Delete { id } => Ok(client.delete_job(DeleteJobRequest { id }).await.map(drop)?),
            JobsCommand::List { state, limit, before, json } => {
                let states = state.into_iter().map(|own| own as i32).collect();
                list(client, ListJobsRequest { page_size: limit, page_token: before.unwrap_or_default(), states }, json)
                    .await
            }
        }
    })
}

fn show(job: Option<Job>, json: bool) -> Result<(), Stop> {
    let job = job.unwrap_or_default();
    if json { print_json(&jobs::json(&job)) } else { print(&jobs::description(&job)) }
}

async fn submit(mut client: Client, arguments: SubmitArguments) -> Result<(), Stop> {
    let whole = files::request(&arguments.model, files::read(&arguments.model)?)?;
    let mut parts = vec![RunRequest {
        import_options: Some(super::exchange::options(&arguments.import)?),
        codes: arguments.code,
        working: arguments.working.working,
        mesh: arguments.mesh,
        ..RunRequest::default()
    }];
    if let Some(Source::Document(model)) = &whole.source {
        parts.extend(
            cut(model).map(|part| RunRequest { source: Some(Source::Document(part)), ..RunRequest::default() }),
        );
    }
    parts.extend(
        whole
            .attachments
            .iter()
            .flat_map(cut)
            .map(|part| RunRequest { attachments: vec![part], ..RunRequest::default() }),
    );
    let last = UploadJobRequest { run: None, key: arguments.key.unwrap_or_default(), last: true };
    let parts = parts.into_iter().map(|run| UploadJobRequest { run: Some(run), ..UploadJobRequest::default() });
    let job = client.upload_job(tokio_stream::iter(parts.chain([last]))).await?.into_inner().job.unwrap_or_default();
    if arguments.json { print_json(&jobs::json(&job)) } else { print(&format!("{}\n", job.id)) }
}

/// An empty file still has one part.
fn cut(whole: &Document) -> impl Iterator<Item = Document> {
    let parts = whole.content.chunks(PART_BYTES).chain(whole.content.is_empty().then_some(&[][..]));
    parts.map(|part| Document { name: whole.name.clone(), content: part.to_vec() })
}

async fn list(mut client: Client, mut request: ListJobsRequest, json: bool) -> Result<(), Stop> {
    let mut found = Vec::new();
    loop {
        let page = client.list_jobs(request.clone()).await?.into_inner();
        request.page_size = request.page_size.saturating_sub(page.jobs.len() as u32);
        request.page_token = page.next_page_token;
        found.extend(page.jobs);
        if request.page_size == 0 || request.page_token.is_empty() {
            break;
        }
    }
    if json { print_json(&found.iter().map(jobs::json).collect()) } else { print(&jobs::listing(&found)) }?;
    if !request.page_token.is_empty() {
        eprintln!("There are more: add --before {}, or raise --limit.", request.page_token);
    }
    Ok(())
}

async fn watch(mut client: Client, id: String, from: u64, json: bool) -> Result<(), Stop> {
    let name = client.get_job(GetJobRequest { id: id.clone() }).await?.into_inner().job.unwrap_or_default().name;
    let (mut request, bar, mut lost) =
        (WatchJobRequest { id, from_sequence: from, progress_only: true }, Bar::new(), None);
    let job = loop {
        let follow = async {
            let mut events = client.watch_job(request.clone()).await?.into_inner();
            while let Some(response) = events.message().await? {
                (request.from_sequence, lost) = (response.sequence + 1, None);
                if json {
                    // Nothing is lost if the reader has left: the job goes on.
                    let _ = print(&format!("{}\n", jobs::event_json(&response)));
                }
                match response.event {
                    Some(Event::Ended(job)) => return Ok(job),
                    Some(Event::Restarted(_)) => bar.print("The job was interrupted, and starts again."),
                    Some(Event::Run(RunResponse { event: Some(event) })) if !json => match event {
                        run_response::Event::Progress(progress) => bar.show(&progress),
                        run_response::Event::Diagnostic(found) => bar.print(&diagnostic_text(&found, &name)),
                        _ => {}
                    },
                    _ => {}
                }
            }
            Err(Status::unavailable("the stream ended early"))
        };
        match follow.await {
            Ok(job) => break job,
            Err(status) if is_lost(&status) => {
                let since = lost.get_or_insert_with(|| {
                    bar.print("The server has gone; trying again.");
                    Instant::now()
                });
                if since.elapsed() > PATIENCE {
                    return Err(status.into());
                }
                tokio::time::sleep(PAUSE).await;
                if client.get_job(GetJobRequest { id: request.id.clone() }).await.is_ok() {
                    lost = None;
                }
            }
            Err(status) => return Err(status.into()),
        }
    };
    drop(bar);
    if !json {
        print(&jobs::description(&job))?;
    }
    match job.error.map(|error| Code::from(error.code)) {
        None => Ok(()),
        Some(Code::InvalidArgument) => Err(Stop::BadInput(String::new())),
        Some(_) => Err(Stop::Failed(String::new())),
    }
}

async fn results(mut client: Client, arguments: ResultsArguments) -> Result<(), Stop> {
    let ResultsArguments { id, analysis: analyses, case: cases, object: objects, output, strict } = arguments;
    let job = client.get_job(GetJobRequest { id: id.clone() }).await?.into_inner().job.unwrap_or_default();
    outputs::prepare(&output, None)?;
    let (terminal, is_filtered) =
        (Terminal::new(job.name.as_ref()), !(analyses.is_empty() && cases.is_empty() && objects.is_empty()));
    let events = client.fetch_results(FetchResultsRequest { id, analyses, cases, objects }).await?.into_inner();
    let ending = relay(events, |response| response.run, &terminal).await;
    let run = Run { is_filtered, ..terminal.finish() };
    // A job that was stopped keeps what it had, marked as not complete.
    if ending.is_ok() || ending.as_ref().is_err_and(|own| job.error.is_some_and(|error| error.message == own.message()))
    {
        if output.vtu.is_some() && run.mesh.nodes.is_empty() && !run.analyses.is_empty() {
            return Err(Stop::BadInput("--vtu: the job has no mesh; submit it with --mesh".to_owned()));
        }
        if !(run.analyses.is_empty() && run.designs.is_empty()) {
            outputs::write(&output, &run)?;
        }
    }
    completed(ending?)?;
    if strict { passed(&run) } else { Ok(()) }
}
