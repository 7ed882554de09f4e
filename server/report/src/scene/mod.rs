//! The 3D view: its data, as JSON with packed arrays, and its scripts.

mod checks;
mod geometry;
mod loads;
mod states;

use crate::Subject;
use crate::html::{Page, escaped};
use crate::verdicts::Design;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use dovela_model::Plane;
use serde_json::json;

/// They share one scope, in this order.
const SCRIPTS: [&str; 9] = [
    include_str!("../../viewer/data.js"),
    include_str!("../../viewer/colours.js"),
    include_str!("../../viewer/members.js"),
    include_str!("../../viewer/shells.js"),
    include_str!("../../viewer/marks.js"),
    include_str!("../../viewer/stage.js"),
    include_str!("../../viewer/panel.js"),
    include_str!("../../viewer/views.js"),
    include_str!("../../viewer/main.js"),
];

fn floats(values: impl IntoIterator<Item = f64>) -> String {
    STANDARD.encode(values.into_iter().flat_map(|own| (own as f32).to_le_bytes()).collect::<Vec<_>>())
}

fn integers(values: impl IntoIterator<Item = usize>) -> String {
    STANDARD.encode(values.into_iter().flat_map(|own| (own as u32).to_le_bytes()).collect::<Vec<_>>())
}

pub fn embed(page: &mut Page, subject: &Subject, designs: &[Design]) {
    let (language, model) = (page.language, subject.model);
    let centre = geometry::centre(model);
    let mut texts = checks::Table::default();
    let (states, states_left_out) = states::all(subject, language);
    let (loads, loads_left_out) = loads::all(model, centre, language);
    let (designs, steps) = checks::all(designs, &mut texts, language);
    let mut data = json!({
        "words": language.dictionary(),
        "size": model.size(),
        "direction": if let Plane::Frame { normal } = model.plane { ["X", "Y", "Z"][normal] } else { "3D" },
        "members": geometry::members(model, centre, &mut texts),
        "shells": geometry::shells(&subject.run.mesh, centre),
        "supports": geometry::supports(model, centre),
        "steps": steps,
        "texts": texts.into_list(),
    });
    // These are large, and `json!` would copy them.
    (data["states"], data["loads"], data["designs"]) = (states.into(), loads.into(), designs.into());

    // The words of the controls are those between braces.
    for (i, piece) in include_str!("../../viewer/viewer.html").split(['{', '}']).enumerate() {
        page.markup(&if i % 2 == 0 { piece.to_owned() } else { escaped(language.say(piece)) });
    }
    let left_out = [states_left_out, loads_left_out].concat();
    if !left_out.is_empty() {
        let names = dovela_model::spelling::printable(&left_out.join("; "), 600);
        page.remark(
            "To keep the file small, the 3D view leaves out results or loads, {} in all: {}",
            &[&left_out.len(), &names],
        );
    }
    // With no `<`, no text can end the script.
    page.markup(&format!(
        "<script type=\"application/json\" id=\"data\">{}</script>\n<script>\n/*\n{}*/\n{}</script>\n\
         <script>\naddEventListener(\"DOMContentLoaded\", () => {{\n\"use strict\";\n{}}});\n</script>\n",
        data.to_string().replace('<', "\\u003c"),
        include_str!("../../vendor/LICENSE-three"),
        include_str!("../../vendor/three.min.js"),
        SCRIPTS.join("\n"),
    ));
}
