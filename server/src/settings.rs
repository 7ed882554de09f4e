//! Settings: the defaults, then `dovela.toml`, then `DOVELA_*`, then flags.

use crate::cli::{Command, SettingFlags};
use bytesize::ByteSize;
use figment::Figment;
use figment::providers::{Env, Format, Serialized, Toml};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::time::Duration;

const MOST_THREADS: usize = 1024;
/// These have variables of their own form.
const LISTS: [&str; 2] = ["plugin_path", "web_origins"];

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    pub plugin_path: Vec<PathBuf>,
    pub threads: usize,
    pub log: String,
    pub log_format: String,
    pub listen: String,
    pub data: Option<PathBuf>,
    pub retention: Measure,
    pub workers: usize,
    pub queue_limit: usize,
    pub time_limit: Measure,
    pub memory_limit: Measure,
    pub result_limit: Measure,
    pub attempts: u32,
    pub drain_time: Measure,
    pub tls_certificate: Option<PathBuf>,
    pub tls_key: Option<PathBuf>,
    pub tokens: Option<PathBuf>,
    pub insecure: bool,
    pub web_origins: Vec<String>,
    pub metrics_listen: Option<String>,
    pub stop_with_stdin: bool,
}

/// A time or a size. A bare number is taken in only to be told that it needs a unit.
#[derive(Serialize, Deserialize, PartialEq)]
#[serde(untagged, expecting = "a number and its unit, in quotes")]
pub enum Measure {
    Text(String),
    Bare(f64),
}

impl From<&str> for Measure {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl Measure {
    pub fn time(&self, key: &str) -> Result<Duration, String> {
        let parse = |text: &str| humantime::parse_duration(text).ok().filter(|time| time.as_secs() < u32::MAX.into());
        self.parsed(key, parse, "a time, such as \"90 s\", \"2 h\" or \"30 days\"")
    }

    pub fn size(&self, key: &str) -> Result<u64, String> {
        let parse = |text: &str| text.parse().ok().map(|ByteSize(bytes)| bytes).filter(|&bytes| bytes > 0);
        self.parsed(key, parse, "a size, such as \"500 MiB\" or \"8 GiB\"")
    }

    fn parsed<T>(&self, key: &str, parse: impl Fn(&str) -> Option<T>, wanted: &str) -> Result<T, String> {
        let text = match self {
            Self::Text(text) => text.trim().to_owned(),
            Self::Bare(number) => number.to_string(),
        };
        let with_unit = Some(text.as_str()).filter(|text| text.ends_with(char::is_alphabetic));
        with_unit.and_then(parse).ok_or_else(|| format!("`{key}` is {text:?}; give {wanted}"))
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            plugin_path: Vec::new(),
            threads: 0,
            log: "info".to_owned(),
            log_format: "text".to_owned(),
            listen: "127.0.0.1:50051".to_owned(),
            data: None,
            retention: "forever".into(),
            workers: 0,
            queue_limit: 1000,
            time_limit: "1 h".into(),
            memory_limit: "8 GiB".into(),
            result_limit: "4 GiB".into(),
            attempts: 3,
            drain_time: "1 min".into(),
            tls_certificate: None,
            tls_key: None,
            tokens: None,
            insecure: false,
            web_origins: Vec::new(),
            metrics_listen: None,
            stop_with_stdin: false,
        }
    }
}

impl Settings {
    pub fn load(flags: &SettingFlags, command: &Command) -> Result<Self, String> {
        let mut figment = Figment::from(Serialized::defaults(Self::default()));
        let file = flags.config.as_deref().unwrap_or(Path::new("dovela.toml"));
        if flags.config.is_some() || file.exists() {
            figment = figment.merge(Toml::file_exact(file));
        }
        let keys = entries(&Self::default());
        let keys: Vec<&str> = keys.keys().map(String::as_str).filter(|key| !LISTS.contains(key)).collect();
        figment = figment.merge(Env::prefixed("DOVELA_").only(&keys));
        if let Ok(origins) = std::env::var("DOVELA_WEB_ORIGINS") {
            let origins: Vec<_> = origins.split(',').map(str::trim).filter(|origin| !origin.is_empty()).collect();
            figment = figment.merge(Serialized::default("web_origins", origins));
        }
        if let Command::Serve(arguments) = command {
            let mut given = entries(arguments);
            given.retain(|_, value| !value.is_null());
            figment = figment.merge(Serialized::defaults(given));
        }
        let mut settings: Self = figment.extract().map_err(|error| format!("the settings are not valid: {error}"))?;

        // Each source of plugin directories goes before the weaker ones, and none hides another.
        let inherited = std::env::var_os("DOVELA_PLUGIN_PATH").unwrap_or_default();
        let inherited = std::env::split_paths(&inherited).filter(|directory| !directory.as_os_str().is_empty());
        settings.plugin_path.splice(0..0, flags.plugin_path.iter().cloned().chain(inherited));
        settings.threads = flags.threads.unwrap_or(settings.threads);
        settings.log = flags.log.clone().unwrap_or(settings.log);
        settings.log_format = flags.log_format.clone().unwrap_or(settings.log_format);
        for (key, count) in [("threads", settings.threads), ("workers", settings.workers)] {
            if count > MOST_THREADS {
                return Err(format!("`{key}` is {count}; make it at most {MOST_THREADS}"));
            }
        }
        Ok(settings)
    }

    /// Starts the log and sizes the thread pool.
    pub fn apply(&self) -> Result<(), String> {
        use std::io::IsTerminal;
        let level: tracing::Level =
            self.log.parse().map_err(|_| format!("`log` is {:?}; use error, warn, info, debug or trace", self.log))?;
        // A log that cannot be written, as on a full disk, must not stop the work.
        let log =
            tracing_subscriber::fmt().with_max_level(level).with_writer(std::io::stderr).log_internal_errors(false);
        match self.log_format.to_lowercase().as_str() {
            "text" => log.with_ansi(std::io::stderr().is_terminal()).init(),
            "json" => log.json().flatten_event(true).with_span_list(false).init(),
            other => return Err(format!("`log_format` is {other:?}; use text or json")),
        }
        rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .build_global()
            .map_err(|error| format!("cannot start {} threads: {error}", self.threads))
    }
}

fn entries(record: &impl Serialize) -> serde_json::Map<String, serde_json::Value> {
    serde_json::to_value(record).and_then(serde_json::from_value).unwrap_or_default()
}
