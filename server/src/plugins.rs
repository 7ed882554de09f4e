//! Where this program looks for plugins, and how it loads them into its own process.

use crate::settings::Settings;
use dovela_kernel::{Library, Registry, SearchPath};
use dovela_model::spelling::printable;
use dovela_plugin::abi::DovelaEntry;
use dovela_plugin::host::LoadedPlugin;
use rayon::prelude::*;
use sha2::{Digest, Sha256};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

#[cfg(feature = "builtin-plugins")]
const BUILT_IN: &[(&str, DovelaEntry)] = &[
    ("classic", dovela_classic::entry),
    ("cte", dovela_cte::entry),
    ("ec2", dovela_ec2::entry),
    ("ec3", dovela_ec3::entry),
    ("ec4", dovela_ec4::entry),
    ("ec8", dovela_ec8::entry),
    ("ehe08", dovela_ehe08::entry),
    ("foundations", dovela_foundations::entry),
    ("frame", dovela_frame::entry),
    ("mv103", dovela_mv103::entry),
    ("ncse02", dovela_ncse02::entry),
    ("sections", dovela_sections::entry),
    ("shell", dovela_shell::entry),
    ("solid", dovela_solid::entry),
];
#[cfg(not(feature = "builtin-plugins"))]
const BUILT_IN: &[(&str, DovelaEntry)] = &[];

pub fn search_path(settings: &Settings) -> SearchPath {
    let home = std::env::current_exe().ok().and_then(|program| Some(program.parent()?.to_owned()));
    // In a checkout, `deps` is the one place where every cargo command leaves the libraries up to date.
    let shipped = home.iter().flat_map(|home| [home.join("deps"), home.clone(), home.join("../lib/dovela")]).collect();
    SearchPath { chosen: settings.plugin_path.clone(), shipped }
}

/// Loads the plugins, and says which libraries were skipped and why.
pub fn load(settings: &Settings) -> Registry {
    let (libraries, skipped) = search_path(settings).libraries();
    let (opened, hashes): (Vec<_>, Vec<_>) = rayon::join(
        || {
            libraries
                .iter()
                .map(|library| open_plain(&library.path).map(|_| LoadedPlugin::open(&library.path)))
                .collect()
        },
        || libraries.par_iter().map(|library| hash(&library.path)).collect(),
    );
    let mut registry = Registry { skipped, ..Registry::default() };
    for ((library, opened), hash) in libraries.into_iter().zip(opened).zip(hashes) {
        let both = opened.and_then(|opened| Ok((opened, hash?))).map_err(|error| format!("it cannot be read: {error}"));
        registry.admit(both.and_then(|(plugin, hash)| Ok(LoadedPlugin { hash, ..plugin? })), library);
    }
    complete(&mut registry, || hash(&program()).unwrap_or_default());
    registry.skipped.iter().for_each(|own| warn_of_skipped(&own.path.display().to_string(), &own.reason));
    registry
}

/// Adds what the program itself offers. It is hashed only if one of its plugins is needed.
pub fn complete(registry: &mut Registry, program_hash: impl FnOnce() -> String) {
    for &(name, entry) in BUILT_IN {
        if registry.plugins.iter().all(|known| known.name != name) {
            registry.admit(LoadedPlugin::linked(entry), Library { path: "(built in)".into(), is_chosen: false });
        }
    }
    let program_hash = std::cell::LazyCell::new(program_hash);
    for plugin in registry.plugins.iter_mut().filter(|plugin| plugin.path.is_none()) {
        plugin.hash.clone_from(&program_hash);
    }
    registry.analyser = Some(crate::engine::nested::analyse);
}

pub fn warn_of_skipped(path: &str, reason: &str) {
    eprintln!("{}", printable(&format!("warning: skipped {path}: {reason}"), usize::MAX));
}

/// The program that is running; on Linux, even if an upgrade has replaced its file.
pub fn program() -> PathBuf {
    Some(PathBuf::from("/proc/self/exe"))
        .filter(|own| own.exists())
        .or(std::env::current_exe().ok())
        .unwrap_or_default()
}

/// SHA-256, in hexadecimal.
pub fn hash(file: &Path) -> io::Result<String> {
    let (mut reader, mut hasher) = (BufReader::with_capacity(1 << 16, open_plain(file)?), Sha256::new());
    while let block @ [_, ..] = reader.fill_buf()? {
        let length = block.len();
        hasher.update(block);
        reader.consume(length);
    }
    Ok(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
}

/// A pipe or a device might never end.
pub fn open_plain(file: &Path) -> io::Result<std::fs::File> {
    if file.metadata()?.is_file() { std::fs::File::open(file) } else { Err(io::Error::other("it is not a file")) }
}
