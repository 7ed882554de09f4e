//! `JobService`.

use super::Service;
use super::tokens::Caller;
use crate::jobs::{Filter, Jobs, Upload};
use dovela_proto::v1::job_service_server::JobService;
use dovela_proto::v1::*;
use std::sync::Arc;
use tokio::sync::mpsc::{self, Sender};
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status, Streaming};

const USUAL_PAGE: u32 = 100;
const LARGEST_PAGE: u32 = 1000;

type Reply<T> = Result<Response<T>, Status>;
type Stream<T> = ReceiverStream<Result<T, Status>>;

impl Service {
    /// The jobs, whose they are, and what is asked.
    fn open<T>(&self, request: Request<T>) -> Result<(Arc<Jobs>, String, T), Status> {
        let none = || Status::failed_precondition("this server keeps no jobs; start it with `--data DIR`");
        let (caller, message) = Caller::of(request)?;
        Ok((self.jobs.clone().ok_or_else(none)?, caller.name, message))
    }
}

fn stream<T, F>(fill: impl FnOnce(Sender<Result<T, Status>>) -> F) -> Reply<Stream<T>>
where
    T: Send + 'static,
    F: Future<Output = Result<(), Status>> + Send + 'static,
{
    let (client, messages) = mpsc::channel(4);
    let filling = fill(client.clone());
    tokio::spawn(async move {
        if let Err(status) = filling.await {
            let _ = client.send(Err(status)).await;
        }
    });
    Ok(Response::new(ReceiverStream::new(messages)))
}

#[tonic::async_trait]
impl JobService for Service {
    type WatchJobStream = Stream<WatchJobResponse>;
    type FetchResultsStream = Stream<FetchResultsResponse>;

    async fn submit_job(&self, request: Request<SubmitJobRequest>) -> Reply<SubmitJobResponse> {
        let (jobs, owner, SubmitJobRequest { run, key }) = self.open(request)?;
        Ok(Response::new(SubmitJobResponse { job: Some(jobs.submit(owner, key, run.unwrap_or_default()).await?) }))
    }

    async fn upload_job(&self, request: Request<Streaming<UploadJobRequest>>) -> Reply<UploadJobResponse> {
        let ((jobs, owner, mut parts), mut upload) = (self.open(request)?, Upload::default());
        let mut is_whole = false;
        while let Some(part) = parts.message().await? {
            if std::mem::replace(&mut is_whole, part.last) {
                return Err(Status::invalid_argument("a part came after the one marked `last`, so nothing was stored"));
            }
            upload.add(part)?;
        }
        if !is_whole {
            return Err(Status::invalid_argument("the upload ended with no part marked `last`, so nothing was stored"));
        }
        Ok(Response::new(UploadJobResponse { job: Some(jobs.submit(owner, upload.key, upload.run).await?) }))
    }

    async fn watch_job(&self, request: Request<WatchJobRequest>) -> Reply<Self::WatchJobStream> {
        let (jobs, owner, request) = self.open(request)?;
        let job = jobs.get(&owner, &request.id).await?;
        stream(|client| jobs.watch(job, request, client))
    }

    async fn get_job(&self, request: Request<GetJobRequest>) -> Reply<GetJobResponse> {
        let (jobs, owner, GetJobRequest { id }) = self.open(request)?;
        Ok(Response::new(GetJobResponse { job: Some(jobs.get(&owner, &id).await?.1.job) }))
    }

    async fn list_jobs(&self, request: Request<ListJobsRequest>) -> Reply<ListJobsResponse> {
        let (jobs, owner, ListJobsRequest { page_size, page_token, states }) = self.open(request)?;
        if let Some(state) = states.iter().find(|&&own| own == 0 || JobState::try_from(own).is_err()) {
            return Err(Status::invalid_argument(format!("`states` has {state}, which is no state of a job")));
        }
        let size = if page_size == 0 { USUAL_PAGE } else { page_size.min(LARGEST_PAGE) };
        let (jobs, next_page_token) = jobs.list(owner, &page_token, size as usize, states).await?;
        Ok(Response::new(ListJobsResponse { jobs, next_page_token }))
    }

    async fn cancel_job(&self, request: Request<CancelJobRequest>) -> Reply<CancelJobResponse> {
        let (jobs, owner, CancelJobRequest { id }) = self.open(request)?;
        Ok(Response::new(CancelJobResponse { job: Some(jobs.cancel(&owner, &id).await?) }))
    }

    async fn delete_job(&self, request: Request<DeleteJobRequest>) -> Reply<DeleteJobResponse> {
        let (jobs, owner, DeleteJobRequest { id }) = self.open(request)?;
        jobs.delete(&owner, &id).await.map(|()| Response::new(DeleteJobResponse {}))
    }

    async fn fetch_results(&self, request: Request<FetchResultsRequest>) -> Reply<Self::FetchResultsStream> {
        let (jobs, owner, request) = self.open(request)?;
        let job = jobs.get(&owner, &request.id).await?;
        if !job.1.has_ended() {
            return Err(Status::failed_precondition("the job has not ended; watch it until it does"));
        }
        stream(|client| jobs.fetch(job, Filter::new(request), client))
    }
}
