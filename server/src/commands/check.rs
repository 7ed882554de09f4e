//! `dovela plugins check`.

use super::Stop;
use crate::settings::Settings;
use std::path::Path;

pub fn check(_library: &Path, _json: bool, _settings: &Settings) -> Result<(), Stop> {
    Err(Stop::Failed("this is not written yet".to_owned()))
}
