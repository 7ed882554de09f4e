//! Helps with names that were not found.

/// The candidate that `word` most likely stands for.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let edits = strsim::damerau_levenshtein(&word, &candidate);
        let abbreviates =
            word.len() > 2 && candidate.len() > 2 && (candidate.contains(&word) || word.contains(&candidate));
        // Of equals, one that begins as the word does.
        (if abbreviates { edits.min(2) } else { edits }, !candidate.starts_with(&word))
    };
    // The cap keeps a large model with many bad references quick to refuse.
    let scored = candidates.into_iter().take(20_000).map(|candidate| (distance(candidate), candidate));
    let ((edits, _), candidate) = scored.min_by_key(|&(edits, _)| edits)?;
    (edits <= 1 + word.len() / 3).then_some(candidate)
}

/// The mend for an unknown name: the nearest known one, or else those that exist.
pub fn suggest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str, IntoIter: Clone>) -> String {
    let candidates = candidates.into_iter();
    if let Some(candidate) = nearest(word, candidates.clone()) {
        return format!("did you mean `{candidate}`?");
    }
    match listed(candidates.map(|name| format!("`{name}`")), 24) {
        names if names.is_empty() => "there is none to choose from; remove it or define one".to_owned(),
        names => format!("use one of {names}"),
    }
}

/// The first `most` items with commas between, and a sign that there are more.
pub fn listed(items: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(most).collect::<Vec<_>>().join(", ");
    if items.next().is_some() { format!("{shown}, …") } else { shown }
}

/// Text made safe for a terminal and cut to `most` characters.
pub fn printable(text: &str, most: usize) -> String {
    let mut shown = String::new();
    for (count, character) in text.chars().enumerate() {
        if count == most {
            shown.push('…');
            break;
        }
        if character.is_control() { shown.extend(character.escape_default()) } else { shown.push(character) }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_get_the_nearest_name_and_strangers_get_the_list() {
        let known = ["section", "material", "release_end"];
        assert_eq!(suggest("Secton", known), "did you mean `section`?");
        assert_eq!(suggest("release", known), "did you mean `release_end`?");
        assert_eq!(suggest("pin", ["warping", "pinned"]), "did you mean `pinned`?");
        assert_eq!(suggest("colour", known), "use one of `section`, `material`, `release_end`");
    }

    #[test]
    fn control_characters_are_shown_not_obeyed() {
        assert_eq!(printable("a\u{1b}[2Jbcdef", 6), "a\\u{1b}[2Jb…");
    }
}
