//! Puts a request together from its parts.

use dovela_model::limits::DOCUMENT_BYTES;
use dovela_proto::v1::run_request::Source;
use dovela_proto::v1::{Document, RunRequest, UploadJobRequest};
use prost::Message;
use tonic::Status;

/// Room for the names and the options, beside the content.
const WRAPPING: usize = 1 << 20;

#[derive(Default)]
pub struct Upload {
    pub run: RunRequest,
    pub key: String,
    bytes: usize,
}

impl Upload {
    pub fn add(&mut self, UploadJobRequest { run, key, .. }: UploadJobRequest) -> Result<(), Status> {
        let mut part = run.unwrap_or_default();
        self.bytes += part.encoded_len();
        if self.bytes > DOCUMENT_BYTES + WRAPPING {
            return Err(Status::out_of_range(format!(
                "the upload is larger than the limit of {} MiB",
                DOCUMENT_BYTES >> 20
            )));
        }
        agree("key", &mut self.key, key)?;
        for attachment in std::mem::take(&mut part.attachments) {
            match self.run.attachments.last_mut().filter(|last| last.name == attachment.name) {
                Some(last) => last.content.extend(attachment.content),
                None => self.run.attachments.push(attachment),
            }
        }
        match (&mut self.run.source, part.source.take()) {
            (Some(Source::Document(known)), Some(Source::Document(Document { name, content }))) => {
                agree("document.name", &mut known.name, name)?;
                known.content.extend(content);
            }
            (Some(Source::Document(_)), Some(Source::Model(_)))
            | (Some(Source::Model(_)), Some(Source::Document(_))) => {
                return Err(Status::invalid_argument(
                    "some parts have a `model` and others a `document`; send one or the other",
                ));
            }
            (_, source) => part.source = source,
        }
        self.run.merge(part.encode_to_vec().as_slice()).map_err(|error| Status::invalid_argument(error.to_string()))
    }
}

fn agree(field: &str, known: &mut String, given: String) -> Result<(), Status> {
    if known.is_empty() {
        *known = given;
    } else if !given.is_empty() && given != *known {
        return Err(Status::invalid_argument(format!("the parts differ in `{field}`; give it once")));
    }
    Ok(())
}
