//! Runs a model on a server.

use crate::engine::{Client, Ending, Request};
use dovela_proto::v1::analysis_service_client::AnalysisServiceClient;
use dovela_proto::v1::run_response::Event;
use dovela_proto::v1::{RunRequest, Severity};
use std::error::Error;
use std::time::Duration;
use tonic::Code;
use tonic::transport::Endpoint;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// An address with or without its scheme.
pub fn endpoint(url: &str) -> Result<Endpoint, String> {
    let address = match url.split_once("://") {
        Some(("http" | "grpc", address)) => address,
        Some((scheme, _)) => return Err(format!("--server: `{scheme}` is not supported; write http://HOST:PORT")),
        None => url,
    };
    let endpoint = Endpoint::from_shared(format!("http://{address}"));
    Ok(endpoint
        .map_err(|_| format!("--server: {url:?} is not an address; write http://HOST:PORT"))?
        .connect_timeout(CONNECT_TIMEOUT))
}

/// As [`crate::engine::run`]. An error is a failure that the server did not explain in its events.
pub async fn run(
    endpoint: Endpoint,
    Request { source, attachments, codes, working, mesh, import_options }: Request,
    client: &dyn Client,
) -> Result<Ending, String> {
    let channel = endpoint.connect().await.map_err(|error| {
        let cause =
            std::iter::successors(Some(&error as &dyn Error), |&error| error.source()).last().map(ToString::to_string);
        format!(
            "cannot reach the server at {}: {}\n  help: start one with `dovela serve`",
            endpoint.uri(),
            cause.unwrap_or_default()
        )
    })?;
    let (mut completed, mut explained) = (false, false);
    let receive = async {
        let mut stream = AnalysisServiceClient::new(channel)
            .run(RunRequest { source: Some(source), codes, working, mesh, attachments, import_options })
            .await?
            .into_inner();
        while let Some(response) = stream.message().await? {
            let Some(event) = response.event else { continue };
            completed |= matches!(event, Event::Completed(_));
            explained |= matches!(&event, Event::Diagnostic(found) if found.severity() == Severity::Error);
            client.send(event);
        }
        Ok::<(), tonic::Status>(())
    };
    match receive.await {
        Ok(()) if completed => Ok(Ending::Completed),
        Ok(()) => Err("the server ended the run before it was complete".to_owned()),
        Err(status) if explained && status.code() == Code::InvalidArgument => Ok(Ending::BadInput),
        Err(_) if explained => Ok(Ending::Failed),
        Err(status) => Err(format!("the run on the server failed ({:?}): {}", status.code(), status.message())),
    }
}
