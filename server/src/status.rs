//! Errors as gRPC statuses, with their variable parts as data.

use crate::engine;
use dovela_proto::v1::run_response::Event;
use dovela_proto::v1::{Diagnostic, RunResponse, Severity};
use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

/// Clients refuse trailers over 8 KiB, and these bytes grow up to threefold in their encoding.
const MESSAGE_BYTES: usize = 600;
const FIELD_BYTES: usize = 256;
const VIOLATION_BYTES: usize = 1500;

/// More errors than a status has room for.
const KEPT: usize = 100;

/// For a front that refuses such a request before it takes a place in the queue.
pub fn no_model() -> Status {
    refusal(Code::InvalidArgument, &[engine::diagnostic(&engine::no_model())])
}

/// The first errors among a run's events.
#[derive(Default)]
pub struct Errors(Vec<Diagnostic>);

impl Errors {
    pub fn note(&mut self, response: &RunResponse) {
        if let Some(Event::Diagnostic(found)) = &response.event
            && found.severity() == Severity::Error
            && self.0.len() < KEPT
        {
            self.0.push(found.clone());
        }
    }

    pub fn outcome(&self, code: Code) -> Result<(), Status> {
        if code == Code::Ok { Ok(()) } else { Err(refusal(code, &self.0)) }
    }
}

fn refusal(code: Code, errors: &[Diagnostic]) -> Status {
    let Some(first) = errors.first() else {
        return Status::new(code, "the work could not be done; see the server's log");
    };
    let cut = |text: &str, bytes: usize| text[..text.floor_char_boundary(bytes)].to_owned();
    let described = |error: &Diagnostic| cut(&format!("{}; {}", error.message, error.help), MESSAGE_BYTES);

    let metadata = [
        ("collection", &first.collection),
        ("object", &first.object),
        ("field", &first.field),
        ("line", &first.line.to_string()),
    ];
    let metadata: std::collections::HashMap<_, _> =
        metadata.into_iter().map(|(key, value)| (key.to_owned(), cut(value, FIELD_BYTES))).collect();
    let mut details = ErrorDetails::with_error_info(first.reason().as_str_name(), "dovela.v1", metadata);
    let mut size = 0;
    for (path, description) in errors.iter().map(|error| (cut(&error.path, FIELD_BYTES), described(error))) {
        size += path.len() + description.len();
        if size > VIOLATION_BYTES {
            break;
        }
        details.add_bad_request_violation(path, description);
    }
    let place = if first.path.is_empty() { String::new() } else { format!("{}: ", first.path) };
    let others = if errors.len() > 1 { format!(" (and {} more)", errors.len() - 1) } else { String::new() };
    Status::with_error_details(code, cut(&(place + &described(first)), MESSAGE_BYTES) + &others, details)
}
