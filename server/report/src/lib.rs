//! Writes self-contained HTML reports. The text, tables and plots are plain HTML; only the 3D view needs scripts.

mod calculation;
mod chapters;
mod demands;
mod html;
mod scene;
mod verdicts;
mod words;

pub use calculation::{Calculation, calculation_report};
pub use demands::demands;
pub use words::Language;

use dovela_model::Model;
use dovela_output::Run;
use dovela_proto::v1::{self, Plot};
use html::Page;

/// All that the report of a run tells.
pub struct Subject<'a> {
    /// The name of the model's file.
    pub source: &'a str,
    pub model: &'a Model,
    /// From [`as_written`].
    pub written: &'a serde_json::Value,
    /// With its mesh, and the working of every check.
    pub run: &'a Run,
    /// Each spectrum's plot, or the id of one that could not be worked out.
    pub spectra: Vec<Result<Plot, String>>,
    /// Likewise for the sections of reinforced concrete and the composite ones.
    pub interactions: Vec<Result<Plot, String>>,
}

/// A model with the keys of a model file.
pub fn as_written(message: &v1::Model) -> serde_json::Value {
    serde_json::from_str(&dovela_input::writer::model_file(message, ".json", "")).expect("the writer gives JSON")
}

pub fn run_report(subject: &Subject, language: Language) -> String {
    let mut page = Page::new(language);
    let designs: Vec<_> = subject.run.designs.iter().map(|design| verdicts::of(subject.model, design)).collect();
    chapters::overview::banners(&mut page, subject, &designs);
    page.chapter("view", "3D view");
    scene::embed(&mut page, subject, &designs);
    chapters::overview::summary(&mut page, subject, &designs);
    chapters::overview::limits(&mut page, subject, &designs);
    chapters::inputs::write(&mut page, subject);
    chapters::results::write(&mut page, subject);
    chapters::design::write(&mut page, subject.model, &designs);
    let title = if subject.model.title.is_empty() { subject.source } else { &subject.model.title };
    page.finish("Structural calculation report", title, subject.source, (&subject.run.version, &subject.run.plugins))
}
