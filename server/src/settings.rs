//! Settings: the defaults, then `dovela.toml`, then `DOVELA_*`, then flags.

use crate::cli::{Cli, Command};
use figment::Figment;
use figment::providers::{Env, Format, Serialized, Toml};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const MOST_THREADS: usize = 1024;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    pub listen: String,
    pub data: Option<PathBuf>,
    pub plugin_path: Vec<PathBuf>,
    pub threads: usize,
    pub log: String,
    pub web_origins: Vec<String>,
    pub stop_with_stdin: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            listen: "127.0.0.1:50051".to_owned(),
            data: None,
            plugin_path: Vec::new(),
            threads: 0,
            log: "info".to_owned(),
            web_origins: Vec::new(),
            stop_with_stdin: false,
        }
    }
}

impl Settings {
    pub fn load(cli: &Cli) -> Result<Self, String> {
        let flags = &cli.settings;
        let mut figment = Figment::from(Serialized::defaults(Self::default()));
        let file = flags.config.as_deref().unwrap_or(Path::new("dovela.toml"));
        if flags.config.is_some() || file.exists() {
            figment = figment.merge(Toml::file_exact(file));
        }
        figment =
            figment.merge(Env::prefixed("DOVELA_").only(&["listen", "data", "threads", "log", "stop_with_stdin"]));
        let mut settings: Self = figment.extract().map_err(|error| format!("the settings are not valid: {error}"))?;

        // Each source of plugin directories goes before the weaker ones, and none hides another.
        let inherited = std::env::var_os("DOVELA_PLUGIN_PATH").unwrap_or_default();
        let inherited = std::env::split_paths(&inherited).filter(|directory| !directory.as_os_str().is_empty());
        settings.plugin_path.splice(0..0, flags.plugin_path.iter().cloned().chain(inherited));
        settings.threads = flags.threads.unwrap_or(settings.threads);
        settings.log = flags.log.clone().unwrap_or(settings.log);
        if let Ok(origins) = std::env::var("DOVELA_WEB_ORIGINS") {
            settings.web_origins =
                origins.split(',').map(str::trim).filter(|origin| !origin.is_empty()).map(str::to_owned).collect();
        }
        if let Command::Serve { listen, data, web_origin } = &cli.command {
            if !web_origin.is_empty() {
                settings.web_origins = web_origin.clone();
            }
            settings.listen = listen.clone().unwrap_or(settings.listen);
            settings.data = data.clone().or(settings.data);
        }
        if settings.threads > MOST_THREADS {
            return Err(format!("`threads` is {}; make it at most {MOST_THREADS}", settings.threads));
        }
        Ok(settings)
    }

    /// Starts the log and sizes the thread pool.
    pub fn apply(&self) -> Result<(), String> {
        use std::io::IsTerminal;
        let level: tracing::Level =
            self.log.parse().map_err(|_| format!("`log` is {:?}; use error, warn, info, debug or trace", self.log))?;
        tracing_subscriber::fmt()
            .with_max_level(level)
            .with_ansi(std::io::stderr().is_terminal())
            .with_writer(std::io::stderr)
            .init();
        rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .build_global()
            .map_err(|error| format!("cannot start {} threads: {error}", self.threads))
    }
}
