//! A run that a plugin asks for, so that none needs a solver of its own.

use super::{Client, Ending, Request};
use dovela_input::values;
use dovela_kernel::Registry;
use dovela_model::{Diagnostics, Place, Reason};
use dovela_output::Run;
use dovela_plugin::Value;
use dovela_proto::v1::run_request::Source;
use dovela_proto::v1::run_response::Event;
use dovela_proto::v1::{Document, Severity};
use std::sync::{Mutex, PoisonError};

struct Collector(Mutex<Run>);

impl Client for Collector {
    fn send(&self, event: Event) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).absorb(event);
    }

    fn is_gone(&self) -> bool {
        false
    }
}

/// From a model as its file would hold it to its results as JSON would. Warnings stay among those.
pub fn analyse(registry: &Registry, model: &Value, diagnostics: &mut Diagnostics) -> Option<Value> {
    let document = Document { name: "model.json".to_owned(), content: values::to_json(model).to_string().into() };
    let collector = Collector(Mutex::default());
    let ending =
        super::run(Request { source: Some(Source::Document(document)), ..Request::default() }, registry, &collector);
    let run = collector.0.into_inner().unwrap_or_else(PoisonError::into_inner);
    for error in run.diagnostics.iter().filter(|found| found.severity() == Severity::Error) {
        diagnostics.error(
            Reason::InvalidValue,
            Place::Root,
            format!("its model failed at `{}`: {}", error.path, error.message),
            &error.help,
        );
    }
    (ending == Ending::Completed).then(|| values::from_json(dovela_output::json_value(&run)))
}
