//! The command line's side of a server.

use crate::cli::Credentials;
use crate::engine::{Client, Ending};
use dovela_proto::v1::run_response::Event;
use dovela_proto::v1::{RunResponse, Severity};
use std::error::Error;
use std::net::IpAddr;
use std::time::Duration;
use tonic::metadata::AsciiMetadataValue;
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint};
use tonic::{Code, Request, Status, Streaming};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// Pings find a server that vanished without closing the connection.
const PING_INTERVAL: Duration = Duration::from_secs(30);

pub type Connection = InterceptedService<Channel, Bearer>;

#[derive(Clone)]
pub struct Bearer(Option<AsciiMetadataValue>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(token) = &self.0 {
            request.metadata_mut().insert("authorization", token.clone());
        }
        Ok(request)
    }
}

pub struct Remote {
    endpoint: Endpoint,
    bearer: Bearer,
}

impl Remote {
    /// An address with or without its scheme.
    pub fn new(url: &str, credentials: &Credentials) -> Result<Self, String> {
        let help = "write http://HOST:PORT or https://HOST:PORT";
        let (scheme, address) = match url.split_once("://").unwrap_or(("http", url)) {
            ("http" | "grpc", address) => ("http", address),
            ("https" | "grpcs", address) => ("https", address),
            (scheme, _) => return Err(format!("--server: `{scheme}` is not supported; {help}")),
        };
        let endpoint = Endpoint::from_shared(format!("{scheme}://{address}"));
        let mut endpoint = endpoint.map_err(|_| format!("--server: {url:?} is not an address; {help}"))?;
        let (host, bearer) =
            (endpoint.uri().host().unwrap_or_default().trim_matches(['[', ']']).to_owned(), bearer(credentials)?);
        if scheme == "https" {
            let tls = match &credentials.ca {
                Some(file) => ClientTlsConfig::new().ca_certificate(Certificate::from_pem(read("--ca", file)?)),
                None => ClientTlsConfig::new().with_native_roots(),
            };
            endpoint = endpoint
                .tls_config(tls.domain_name(host))
                .map_err(|error| format!("cannot set up TLS: {}", root_cause(&error)))?;
        } else if credentials.ca.is_some() {
            return Err("--ca is for a server with TLS; write its address as https://HOST:PORT".to_owned());
        } else if bearer.0.is_some() && host != "localhost" && !host.parse().is_ok_and(|own: IpAddr| own.is_loopback())
        {
            eprintln!("warning: the token travels unencrypted; use https://");
        }
        Ok(Self {
            endpoint: endpoint.connect_timeout(CONNECT_TIMEOUT).http2_keep_alive_interval(PING_INTERVAL),
            bearer,
        })
    }

    /// The connection is made again whenever it is found broken.
    pub async fn connect(&self) -> Result<Connection, String> {
        let channel = self.endpoint.connect().await.map_err(|error| {
            let cause = root_cause(&error);
            let help = if cause.contains("certificate") {
                "give the certificate that signed its own with --ca"
            } else {
                "start one with `dovela serve`"
            };
            format!("cannot reach the server at {}: {cause}\n  help: {help}", self.endpoint.uri())
        })?;
        Ok(InterceptedService::new(channel, self.bearer.clone()))
    }
}

/// Never from a flag, which other users of the machine can see.
fn bearer(credentials: &Credentials) -> Result<Bearer, String> {
    let token = credentials.token_file.as_ref().map(|file| read("--token-file", file)).transpose()?;
    let token = token.or(std::env::var("DOVELA_TOKEN").ok()).unwrap_or_default();
    let token = token.trim_start_matches('\u{feff}').trim();
    let mut value: AsciiMetadataValue =
        format!("Bearer {token}").parse().map_err(|_| "the token must be one line of ASCII text")?;
    value.set_sensitive(true);
    Ok(Bearer((!token.is_empty()).then_some(value)))
}

fn read(flag: &str, file: &std::path::Path) -> Result<String, String> {
    std::fs::read_to_string(file).map_err(|error| format!("{flag}: cannot read {}: {error}", file.display()))
}

pub fn root_cause(error: &(dyn Error + 'static)) -> String {
    std::iter::successors(Some(error), |&error| error.source()).last().map(ToString::to_string).unwrap_or_default()
}

/// Passes a run's events on, as [`crate::engine::run`] does. An error is a failure that they did not explain.
pub async fn relay<T>(
    mut stream: Streaming<T>,
    open: fn(T) -> Option<RunResponse>,
    client: &dyn Client,
) -> Result<Ending, Status> {
    let (mut completed, mut explained) = (false, false);
    loop {
        match stream.message().await {
            Ok(Some(message)) => {
                let Some(event) = open(message).and_then(|response| response.event) else { continue };
                completed |= matches!(event, Event::Completed(_));
                explained |= matches!(&event, Event::Diagnostic(found) if found.severity() == Severity::Error);
                client.send(event);
            }
            Ok(None) if completed => return Ok(Ending::Completed),
            Ok(None) => return Err(Status::unknown("the server ended the run before it was complete")),
            Err(status) if explained && status.code() == Code::InvalidArgument => return Ok(Ending::BadInput),
            Err(_) if explained => return Ok(Ending::Failed),
            Err(status) => return Err(status),
        }
    }
}
