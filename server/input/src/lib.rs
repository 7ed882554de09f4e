//! The edge at which input is validated: file → document → message → [`Model`].
//!
//! The file reader, the JSON Schema and the reference page all come from the descriptors of `model.proto`, so each
//! field is defined once.

mod document;
mod fields;
mod reader;
mod record_file;
pub mod reference;
pub mod rewrite;
pub mod schema;
pub mod text;
mod validate;
pub mod values;
pub mod writer;

use document::Document;
use dovela_kernel::Registry;
use dovela_model::{Diagnostic, Diagnostics, Model};
use dovela_plugin::Value;
use dovela_proto::v1;
use std::collections::BTreeSet;

/// What reading found, and its result if there was no error.
pub struct Checked<T> {
    pub value: Option<T>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads and validates a model file. Its `name` gives the format. `amend` may change the model first.
pub fn read_model(
    name: &str,
    content: &[u8],
    attachments: &[v1::Document],
    registry: &Registry,
    amend: impl FnOnce(&mut v1::Model),
) -> Checked<Model> {
    with_document(name, content, |document, diagnostics| {
        let mut message = reader::read_model(document, diagnostics)?;
        amend(&mut message);
        let Checked { value, diagnostics: mut later } = check_model(&message, attachments, registry);
        // A value that could not be read has been reported, and what follows from that would only be noise.
        let follows = |found: &Diagnostic, cause: &Diagnostic| {
            found.path.0.starts_with(&cause.path.0) || cause.path.0.starts_with(&found.path.0)
        };
        later.retain(|found| !diagnostics.iter().any(|cause| cause.is_error() && follows(found, cause)));
        diagnostics.extend(later);
        value
    })
}

/// Reads a model file into its message, without validating it.
pub fn read_message(name: &str, content: &[u8]) -> Checked<v1::Model> {
    with_document(name, content, reader::read_model)
}

/// The files of a model's records, as it names them. They are its attachments.
pub fn record_files(name: &str, content: &[u8]) -> BTreeSet<String> {
    // Most models have none, and are not parsed twice.
    if !text::decode(content, &mut Diagnostics::default()).is_some_and(|text| text.contains("records")) {
        return BTreeSet::new();
    }
    let mut records = Vec::new();
    with_document(name, content, |document, diagnostics| {
        reader::read_model(document, diagnostics).map(|model| records = model.records)
    });
    records.into_iter().map(|record| record.file_name).filter(|file| record_file::has_known_extension(file)).collect()
}

/// Validates a typed model.
pub fn check_model(message: &v1::Model, attachments: &[v1::Document], registry: &Registry) -> Checked<Model> {
    let mut diagnostics = Diagnostics::default();
    let model = validate::model(message, attachments, registry, &mut diagnostics);
    Checked { value: model.filter(|_| diagnostics.error_count() == 0), diagnostics: diagnostics.into_vec() }
}

/// Reads a file of free-form data and hands it to `work`, whose diagnostics gain their line numbers.
pub fn with_data<T>(name: &str, content: &[u8], work: impl FnOnce(Value, &mut Diagnostics) -> Option<T>) -> Checked<T> {
    with_document(name, content, |document, diagnostics| work(document.root.to_value(), diagnostics))
}

fn with_document<T>(
    name: &str,
    content: &[u8],
    work: impl FnOnce(&Document, &mut Diagnostics) -> Option<T>,
) -> Checked<T> {
    let mut found = Diagnostics::default();
    let text = text::decode(content, &mut found);
    let document = text.as_deref().and_then(|text| Document::parse(name, text, &mut found));
    let value = document.as_ref().and_then(|document| work(document, &mut found)).filter(|_| found.error_count() == 0);
    let mut diagnostics = found.into_vec();
    if let Some(document) = &document {
        document.locate(&mut diagnostics);
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.line.unwrap_or(u32::MAX));
    Checked { value, diagnostics }
}
