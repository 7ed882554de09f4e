//! The web pages that may call the server.

use std::time::Duration;
use tonic::codegen::http::{HeaderName, HeaderValue, Method, Uri};
use tonic::service::Interceptor;
use tonic::{Request, Status};
use tower_http::cors::{AllowHeaders, CorsLayer};

const PREFLIGHT_LIFE: Duration = Duration::from_secs(600);

#[derive(Clone)]
pub struct Origins(Vec<HeaderValue>);

impl Origins {
    pub fn parse(given: &[String]) -> Result<Self, String> {
        let parse = |text: &String| {
            as_browsers_send(text).ok_or_else(|| {
                format!(
                    "`web_origins` has {text:?}, which is not an origin\n  \
                     help: write a scheme, a host and any port, such as http://localhost:5173, with no path or wildcard"
                )
            })
        };
        given.iter().map(parse).collect::<Result<_, _>>().map(Self)
    }

    /// Lets the listed pages read their responses.
    pub fn cors(&self) -> CorsLayer {
        CorsLayer::new()
            .allow_origin(self.0.clone())
            .allow_methods([Method::POST])
            .allow_headers(AllowHeaders::mirror_request())
            .expose_headers(["grpc-status", "grpc-message", "grpc-status-details-bin"].map(HeaderName::from_static))
            .max_age(PREFLIGHT_LIFE)
    }
}

/// CORS alone would not stop a page whose host name has been pointed at this machine.
impl Interceptor for Origins {
    fn call(&mut self, request: Request<()>) -> Result<Request<()>, Status> {
        let is_listed = |origin: &[u8]| self.0.iter().any(|listed| listed.as_bytes() == origin);
        if let Some(origin) = request.metadata().get_all("origin").iter().find(|origin| !is_listed(origin.as_bytes())) {
            tracing::warn!(?origin, "refused a web page that is not in `web_origins`");
            return Err(Status::permission_denied("this origin is not in the server's `web_origins`"));
        }
        Ok(request)
    }
}

/// In lower case, with no final slash and no default port.
fn as_browsers_send(text: &str) -> Option<HeaderValue> {
    let text = text.strip_suffix('/').unwrap_or(text).to_ascii_lowercase();
    let uri: Uri = text.parse().ok()?;
    let (scheme, host) = (uri.scheme_str()?, uri.host().filter(|host| !host.is_empty() && !host.contains('*'))?);
    let bare = format!("{scheme}://{host}");
    let whole = uri.port_u16().map_or(bare.clone(), |port| format!("{bare}:{port}"));
    if whole != text {
        return None;
    }
    let has_default_port = matches!((scheme, uri.port_u16()), ("http", Some(80)) | ("https", Some(443)));
    HeaderValue::try_from(if has_default_port { bare } else { whole }).ok()
}
