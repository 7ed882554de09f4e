//! The files that commands read and write.

use super::Stop;
use crate::engine;
use dovela_model::limits;
use dovela_proto::v1::Document;
use dovela_proto::v1::run_request::Source;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// A model that was read from `path`, with the files of its records.
pub fn request(path: &Path, model: Document) -> Result<engine::Request, Stop> {
    let (mut attachments, mut size) = (Vec::new(), model.content.len());
    let is_own = dovela_exchange::Format::of(&model.name, &model.content).is_none();
    for name in if is_own { dovela_input::record_files(&model.name, &model.content) } else { Default::default() } {
        let content = read(&path.with_file_name("").join(&name))?.content;
        size += content.len();
        if size > limits::DOCUMENT_BYTES {
            return Err(Stop::BadInput(format!(
                "the model and its records are larger than the limit of {} MiB",
                limits::DOCUMENT_BYTES >> 20
            )));
        }
        attachments.push(Document { name, content });
    }
    Ok(engine::Request { source: Some(Source::Document(model)), attachments, ..Default::default() })
}

/// Reads a file, or standard input for `-`, but never more than the limit.
pub fn read(path: &Path) -> Result<Document, Stop> {
    let too_large = || io::Error::other(format!("it is larger than the limit of {} MiB", limits::DOCUMENT_BYTES >> 20));
    let content = || {
        let (mut content, limit) = (Vec::new(), limits::DOCUMENT_BYTES as u64);
        let source: Box<dyn Read> = match path.to_str() {
            Some("-") => Box::new(io::stdin()),
            _ if path.metadata()?.len() > limit => return Err(too_large()),
            _ => Box::new(std::fs::File::open(path)?),
        };
        if source.take(limit + 1).read_to_end(&mut content)? as u64 > limit { Err(too_large()) } else { Ok(content) }
    };
    let content = content().map_err(|error| Stop::BadInput(format!("cannot read {}: {error}", path.display())))?;
    Ok(Document { name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(), content })
}

/// Where a model is to be written: at the path that was given, or else at the usual one if that is free.
/// Whatever is wrong with it is found out before the work.
pub fn model_output(given: Option<&Path>, usual: Option<PathBuf>) -> Result<PathBuf, Stop> {
    let output = given
        .map(Path::to_owned)
        .or(usual)
        .ok_or_else(|| Stop::BadInput("name the file for the model with -o".to_owned()))?;
    let extension = output.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let fault = if !["toml", "json", "yaml", "yml"].contains(&extension.as_str()) {
        "is no name for a model; end it in .toml, .json or .yaml"
    } else if given.is_none() && output.exists() {
        "exists; to replace it, name it with -o"
    } else {
        return check_folder(&output).map(|()| output);
    };
    Err(Stop::BadInput(format!("{} {fault}", output.display())))
}

/// Refuses a file that cannot be written, or that is the input.
pub fn check_target(flag: &str, file: &Path, input: Option<&Path>) -> Result<(), Stop> {
    let is_input = file.canonicalize().is_ok_and(|file| input.and_then(|own| own.canonicalize().ok()) == Some(file));
    if is_input || file.is_dir() {
        let what = if is_input { "the input" } else { "a directory" };
        return Err(Stop::BadInput(format!("{flag}: {} is {what}; name another file", file.display())));
    }
    check_folder(file)
}

fn check_folder(file: &Path) -> Result<(), Stop> {
    match file.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        Some(folder) if !folder.is_dir() => {
            Err(Stop::BadInput(format!("{} is in no directory that exists", file.display())))
        }
        _ => Ok(()),
    }
}

/// Through another file, so that a full disk spoils none.
pub fn save(path: &Path, content: &[u8]) -> Result<(), Stop> {
    let draft = path.with_extension(format!("{}.part", std::process::id()));
    std::fs::write(&draft, content).and_then(|()| std::fs::rename(&draft, path)).map_err(|error| {
        let _ = std::fs::remove_file(&draft);
        Stop::Failed(format!("cannot write {}: {error}", path.display()))
    })
}
