//! Finds plugin libraries.

use super::Registry;
use dovela_plugin::host::LoadedPlugin;
use std::collections::HashSet;
use std::env::consts::{DLL_EXTENSION, DLL_PREFIX};
use std::path::{Path, PathBuf};

/// Where plugins come from, in order of preference. The first plugin of each name is the one used.
#[derive(Default)]
pub struct SearchPath {
    /// Every library in these is tried.
    pub chosen: Vec<PathBuf>,
    /// These hold other things too, so only libraries named `dovela_*` are tried, and they need not exist.
    pub shipped: Vec<PathBuf>,
}

/// A file that may be a plugin.
#[derive(Clone, Debug)]
pub struct Library {
    pub path: PathBuf,
    /// It is in a directory that the user chose.
    pub is_chosen: bool,
}

/// A library or directory that was passed over.
#[derive(Clone, Debug)]
pub struct Skipped {
    pub path: PathBuf,
    pub reason: String,
}

impl SearchPath {
    /// The libraries to try, in order, and the chosen directories that cannot be listed.
    pub fn libraries(&self) -> (Vec<Library>, Vec<Skipped>) {
        let (mut found, mut skipped) = (Vec::new(), Vec::new());
        for directory in &self.chosen {
            match libraries(directory, "") {
                Ok(paths) => found.extend(paths.into_iter().map(|path| Library { path, is_chosen: true })),
                Err(error) => {
                    skipped.push(Skipped { path: directory.clone(), reason: format!("it cannot be listed: {error}") })
                }
            }
        }
        let (prefix, mut seen) = (format!("{DLL_PREFIX}dovela_"), HashSet::new());
        let shipped = self.shipped.iter().flat_map(|directory| libraries(directory, &prefix).unwrap_or_default());
        let first = shipped.filter(|path| seen.insert(path.file_name().map(ToOwned::to_owned)));
        found.extend(first.map(|path| Library { path, is_chosen: false }));
        (found, skipped)
    }
}

impl Registry {
    /// Giving way to a plugin of the same name is expected of the shipped ones, and worth a word otherwise.
    pub fn admit(&mut self, loaded: Result<LoadedPlugin, String>, Library { path, is_chosen }: Library) {
        match loaded {
            Ok(plugin) if self.plugins.iter().all(|known| known.name != plugin.name) => {
                tracing::debug!(plugin.name, plugin.version, path = %path.display(), "loaded");
                self.plugins.push(plugin);
            }
            Ok(plugin) if is_chosen => self
                .skipped
                .push(Skipped { path, reason: format!("a plugin named `{}` was found before it", plugin.name) }),
            Ok(_) => {}
            Err(reason) => self.skipped.push(Skipped { path, reason }),
        }
    }
}

/// Sorted, so that the outcome does not depend on the file system.
fn libraries(directory: &Path, prefix: &str) -> std::io::Result<Vec<PathBuf>> {
    let entries = std::path::absolute(directory)?.read_dir()?.flatten();
    let named =
        entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix)).map(|entry| entry.path());
    let mut paths: Vec<PathBuf> =
        named.filter(|path| path.extension().is_some_and(|found| found == DLL_EXTENSION)).collect();
    paths.sort();
    Ok(paths)
}
