//! SAF.

use crate::{Draft, Log, Refusal, Subject};

pub fn read(_content: &[u8], _draft: &mut Draft) -> Result<(), Refusal> {
    Err(Refusal::new("this format is not read", ""))
}

pub fn write(_subject: &Subject, _log: &mut Log) -> Result<Vec<u8>, Refusal> {
    Err(Refusal::new("this format is not written", ""))
}
