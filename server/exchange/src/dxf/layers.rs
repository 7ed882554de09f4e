//! What a layer stands for, by its name and by the mapping.

use crate::mapping::Layer;
use crate::{Draft, Kind};
use dovela_proto::v1::Freedom;

/// The starts of words, in English and in Spanish. The first that is found counts.
const SUPPORTS: [(&[&str], Freedom); 3] = [
    (&["fixed", "clamped", "empotr"], Freedom::Fixed),
    (&["pin", "hinged", "articul"], Freedom::Pinned),
    (&["support", "apoyo"], Freedom::Pinned),
];
/// In a longer name, nothing is looked for beyond this many.
const MOST_WORDS: usize = 8;

pub fn meaning(name: &str, draft: &mut Draft) -> Layer {
    let lower = name.to_lowercase();
    let words: Vec<&str> =
        lower.split([' ', '_', '-', ';', '$']).filter(|word| !word.is_empty()).take(MOST_WORDS).collect();
    let has = |starts: &[&str]| words.iter().any(|word| starts.iter().any(|start| word.starts_with(start)));
    let mut runs = (1..=3).rev().flat_map(|length| words.windows(length)).map(|run| run.join(" "));
    let millimetres = |text: String| {
        let number =
            text.strip_suffix("mm").map(|own| own.trim_start_matches(['t', 'e', '='])).or(text.strip_prefix("t="))?;
        number.trim().replace(',', ".").parse::<f64>().ok().filter(|own| own.is_finite()).map(|own| 1e-3 * own)
    };
    let given = draft.options.mapping.layer(name).cloned().unwrap_or_default();
    if given.support.is_none() && has(SUPPORTS[2].0) && !has(SUPPORTS[0].0) && !has(SUPPORTS[1].0) {
        draft.note(Kind::Assumed, "supports are pinned on layers that do not say `fixed` or `pinned`", name);
    }
    Layer {
        section: given.section.or_else(|| runs.clone().find_map(|run| draft.catalogue_name(&run))),
        material: given.material.or_else(|| draft.grade(name)),
        kind: given.kind.or_else(|| has(&["truss"]).then(|| "truss".to_owned())),
        thickness: given.thickness.or_else(|| runs.find_map(millimetres)),
        support: given.support.or_else(|| SUPPORTS.iter().find(|own| has(own.0)).map(|own| vec![own.1])),
        ..given
    }
}
