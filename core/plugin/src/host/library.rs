//! Opens a library and reads its descriptor.

use super::activity::Tag;
use super::{LoadedDesignCode, LoadedElementType, LoadedFunction, LoadedSectionModel};
use crate::abi::*;
use crate::marshal::{read_array, read_prefix, read_text};
use object::Object;
use std::path::{Path, PathBuf};

const ENTRY: &str = "dovela_plugin_entry";

/// A plugin, ready for use.
pub struct LoadedPlugin {
    pub name: String,
    pub version: String,
    pub help: String,
    /// `None` if it is linked into the binary.
    pub path: Option<PathBuf>,
    /// Of the file that holds its code, for whoever loads it to fill in.
    pub hash: String,
    /// Each with the name of its table.
    pub functions: Vec<(&'static str, LoadedFunction)>,
    pub element_types: Vec<LoadedElementType>,
    pub design_codes: Vec<LoadedDesignCode>,
    pub section_models: Vec<LoadedSectionModel>,
}

impl LoadedPlugin {
    /// Loads a library for the life of the process, or says why it is no plugin.
    pub fn open(path: &Path) -> Result<Self, String> {
        let symbol = entry_symbol(path)?;
        // SAFETY: this runs the library's initialisers, which whoever installed it trusts. Its entry is a
        // `DovelaEntry` by the ABI, and stays valid because the library is never closed.
        let entry = unsafe {
            let library = libloading::Library::new(path).map_err(|error| load_failure(&error))?;
            *Box::leak(Box::new(library)).get::<DovelaEntry>(symbol.as_str()).map_err(|error| load_failure(&error))?
        };
        Ok(Self { path: Some(path.to_owned()), ..Self::linked(entry)? })
    }

    /// Reads the plugin behind an entry point that is already in memory.
    pub fn linked(entry: DovelaEntry) -> Result<Self, String> {
        let descriptor = entry();
        if descriptor.is_null() {
            return Err("its entry point returned nothing".to_owned());
        }
        // SAFETY: every version of the descriptor begins with the version and the size. The rest is read only if
        // the version is ours, and lives as long as the library.
        unsafe {
            let [version, size] = *descriptor.cast::<[u32; 2]>();
            if version != DOVELA_ABI_VERSION {
                return Err(format!(
                    "it has ABI version {version}, and this Dovela has {DOVELA_ABI_VERSION}; rebuild it"
                ));
            }
            let descriptor = read_prefix(descriptor, size as usize);
            let name = read_text(descriptor.name);
            if name.is_empty() || !name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_')) {
                return Err(format!("its name {name:?} is not made of lower-case letters, digits and `_`"));
            }
            let (mut functions, mut element_types, mut design_codes) = (Vec::new(), Vec::new(), Vec::new());
            let (mut section_models, tag) = (Vec::new(), Tag::new(&name));
            for table in read_array(descriptor.tables, descriptor.table_count).iter() {
                let title = read_text(table.name);
                if title == TABLE_ELEMENT_TYPES {
                    for raw in read_array(table.items.cast(), table.count).iter() {
                        element_types.push(LoadedElementType::read(&name, tag, raw)?);
                    }
                } else if title == TABLE_DESIGN_CODES {
                    for raw in read_array(table.items.cast(), table.count).iter() {
                        design_codes.push(LoadedDesignCode::read(&name, tag, raw)?);
                    }
                } else if title == TABLE_SECTION_MODELS {
                    for raw in read_array(table.items.cast(), table.count).iter() {
                        section_models.push(LoadedSectionModel::read(&name, tag, raw)?);
                    }
                } else if let Some(known) = [
                    TABLE_CALCULATIONS,
                    TABLE_SECTION_TYPES,
                    TABLE_CATALOGUES,
                    TABLE_FOUNDATION_TYPES,
                    TABLE_SURFACE_CHECKS,
                ]
                .into_iter()
                .find(|&known| known == title)
                {
                    for raw in read_array(table.items.cast(), table.count).iter() {
                        functions.push((known, LoadedFunction::read(&name, tag, raw)?));
                    }
                }
            }
            let (version, help) = (read_text(descriptor.version), read_text(descriptor.help));
            let (path, hash) = (None, String::new());
            Ok(Self { name, version, help, path, hash, functions, element_types, design_codes, section_models })
        }
    }
}

/// Finds the entry in the file's exports, so that a foreign or truncated library is never run.
fn entry_symbol(path: &Path) -> Result<String, String> {
    let file = std::fs::File::open(path).map_err(|error| format!("it cannot be read: {error}"))?;
    let cache = object::ReadCache::new(file);
    let exports = object::File::parse(&cache).and_then(|library| library.exports());
    let exports = exports.map_err(|error| format!("it is not a whole shared library: {error}"))?;
    // Mach-O puts an underscore before every name. The plain name sorts before the suffixed ones.
    let names = exports.iter().filter_map(|export| str::from_utf8(export.name()).ok());
    let entry = names.map(|name| name.strip_prefix('_').unwrap_or(name)).filter(|name| name.starts_with(ENTRY)).min();
    entry.map(str::to_owned).ok_or_else(|| format!("it is not a plugin: it does not export `{ENTRY}`"))
}

fn load_failure(error: &libloading::Error) -> String {
    let cause = std::error::Error::source(error).map_or_else(|| error.to_string(), ToString::to_string);
    format!("it cannot be loaded: {cause}")
}
