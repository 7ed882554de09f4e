//! Tells a server that has gone from one that has answered.

use tonic::{Code, Status};

/// A status that the server sent has no source. That of a broken connection has one, whatever its code.
pub fn is_broken(status: &Status) -> bool {
    std::error::Error::source(status).is_some()
}

/// Whether the server is out of reach or stopping, so that the same call may succeed later.
pub fn is_lost(status: &Status) -> bool {
    status.code() == Code::Unavailable || is_broken(status)
}
