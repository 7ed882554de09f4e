//! `dovela serve`: from the settings to a server, and from a signal to its end.

use super::{Stop, runtime};
use crate::grpc::client::root_cause;
use crate::grpc::{self, Origins, Service, Tokens};
use crate::jobs::{Jobs, Policy};
use crate::settings::Settings;
use crate::workers::{Limits, Phase, Pool, os};
use crate::{metrics, plugins, signals};
use dovela_store::Store;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use tokio::net::TcpListener;
use tokio::sync::mpsc;
use tonic::transport::{Identity, Server, ServerTlsConfig};

/// For the last writes and responses, once the work has stopped.
const FAREWELL: Duration = Duration::from_secs(3);

pub fn serve(settings: &Settings) -> Result<(), Stop> {
    if settings.stop_with_stdin {
        std::thread::spawn(stop_when_stdin_closes);
    }
    runtime()?.block_on(async {
        let Plan { server, origins, tokens, limits, policy, drain_time } =
            Plan::of(settings).map_err(Stop::BadInput)?;
        let lacking = [(settings.tls_key.is_none(), "TLS"), (settings.tokens.is_none(), "tokens")];
        let lacking: Vec<_> = lacking.into_iter().filter_map(|(lacks, what)| lacks.then_some(what)).collect();
        let listener = listen("--listen", &settings.listen, &lacking, settings).await?;
        let metrics = match &settings.metrics_listen {
            Some(address) => Some(listen("--metrics-listen", address, &["TLS", "tokens"], settings).await?),
            None => None,
        };
        let (stops, hangups) =
            signals::catch().map_err(|error| Stop::Failed(format!("cannot catch signals: {error}")))?;
        let store = settings.data.as_deref().map(open_store).transpose()?;
        let pool = Pool::start(plugins::search_path(settings), limits).await;
        let pool = pool.map_err(|error| Stop::Failed(format!("cannot start a worker: {error}")))?;
        let jobs = match store {
            Some(store) => Some(Jobs::resume(store, Arc::clone(&pool), policy).await?),
            None => None,
        };
        if os::usage(std::process::id()).is_none() {
            tracing::warn!("this system does not tell a process's memory, so `memory_limit` is not held");
        }
        if let Some(listener) = metrics {
            announce("metrics on", &listener, settings);
            tokio::spawn(metrics::serve(listener, Arc::clone(&pool)));
        }
        tokio::spawn(reload_on(hangups, Arc::clone(&pool), tokens.clone()));
        announce("listening on", &listener, settings);
        tokio::select! {
            served = grpc::serve(server, listener, Service { pool: Arc::clone(&pool), jobs }, (origins, tokens)) => {
                served.map_err(|error| Stop::Failed(format!("the server stopped: {error}")))?;
                let _ = tokio::time::timeout(FAREWELL, pool.is_empty()).await;
            }
            () = drain_on(stops, &pool, drain_time) => {}
        }
        tracing::info!("stopped");
        Ok(())
    })
}

/// The settings, checked before anything is opened.
struct Plan {
    server: Server,
    origins: Origins,
    tokens: Tokens,
    limits: Limits,
    policy: Policy,
    drain_time: Duration,
}

impl Plan {
    fn of(settings: &Settings) -> Result<Self, String> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let limits = Limits {
            workers: if settings.workers == 0 { 2 * cores } else { settings.workers },
            queue: settings.queue_limit.min(usize::MAX / 2),
            threads: settings.threads,
            time: settings.time_limit.time("time_limit")?,
            memory: settings.memory_limit.size("memory_limit")?,
        };
        let retention =
            (settings.retention != "forever".into()).then(|| settings.retention.time("retention")).transpose()?;
        if settings.attempts == 0 || limits.time.is_zero() || retention.is_some_and(|own| own.is_zero()) {
            return Err("`attempts`, `time_limit` and `retention` must each be above zero".to_owned());
        } else if retention.is_some() && settings.data.is_none() {
            return Err("`retention` is for stored jobs; give their directory with --data".to_owned());
        }
        Ok(Self {
            server: with_tls(settings.tls_certificate.as_ref(), settings.tls_key.as_ref())?,
            origins: Origins::parse(&settings.web_origins)?,
            tokens: Tokens::read(settings.tokens.as_deref())?,
            limits,
            policy: Policy {
                attempts: settings.attempts,
                result_bytes: settings.result_limit.size("result_limit")?,
                retention,
            },
            drain_time: settings.drain_time.time("drain_time")?,
        })
    }
}

fn with_tls(certificate: Option<&PathBuf>, key: Option<&PathBuf>) -> Result<Server, String> {
    let read = |key: &str, file: &Path| {
        std::fs::read(file).map_err(|error| format!("`{key}`: cannot read {}: {error}", file.display()))
    };
    match (certificate, key) {
        (None, None) => Ok(Server::builder()),
        (Some(certificate), Some(key)) => {
            let identity = Identity::from_pem(read("tls_certificate", certificate)?, read("tls_key", key)?);
            Server::builder()
                .tls_config(ServerTlsConfig::new().identity(identity).timeout(Duration::from_secs(20)))
                .map_err(|error| {
                    format!(
                        "`tls_certificate` and `tls_key` must be a pair, as PEM with no password: {}",
                        root_cause(&error)
                    )
                })
        }
        _ => Err("TLS needs both `tls_certificate` and `tls_key`".to_owned()),
    }
}

/// Judges the address before it binds, so that an unguarded one is never open.
async fn listen(flag: &str, address: &str, lacking: &[&str], settings: &Settings) -> Result<TcpListener, Stop> {
    let refused = |error| {
        Stop::BadInput(format!("cannot listen on {address}: {error}\n  help: give a free HOST:PORT with {flag}"))
    };
    let resolved: Vec<_> = tokio::net::lookup_host(address).await.map_err(refused)?.collect();
    if !lacking.is_empty() && resolved.iter().any(|own| !own.ip().to_canonical().is_loopback()) {
        let danger = format!("other machines can reach {address}, which has no {}", lacking.join(" and no "));
        if !settings.insecure {
            let mend =
                if flag == "--listen" { "give --tls-certificate, --tls-key and --tokens" } else { "use 127.0.0.1" };
            return Err(Stop::BadInput(format!("{danger}\n  help: {mend}, or accept the risk with --insecure")));
        }
        tracing::warn!("{danger}");
    }
    TcpListener::bind(resolved.as_slice()).await.map_err(refused)
}

/// Whatever the log's level, because programs that ask for port 0 read it.
fn announce(what: &str, listener: &TcpListener, settings: &Settings) {
    let message = format!("{what} {}", listener.local_addr().map(|own| own.to_string()).unwrap_or_default());
    let is_json = settings.log_format.eq_ignore_ascii_case("json");
    let line = if is_json { serde_json::json!({ "level": "INFO", "message": message }).to_string() } else { message };
    let _ = std::io::Write::write_all(&mut std::io::stderr(), format!("{line}\n").as_bytes());
}

fn open_store(directory: &Path) -> Result<Store, Stop> {
    let opened = std::panic::catch_unwind(|| Store::open(directory).map_err(|error| error.to_string()));
    opened.unwrap_or_else(|_| Err("its file is damaged; restore it from a backup".to_owned())).map_err(|cause| {
        Stop::BadInput(format!("`data`: cannot open the job store in {}: {cause}", directory.display()))
    })
}

async fn reload_on(mut hangups: mpsc::Receiver<()>, pool: Arc<Pool>, tokens: Tokens) {
    while hangups.recv().await.is_some() {
        if let Err(cause) = tokens.read_again() {
            tracing::error!(cause, "the tokens stay as they were");
        }
        // It logs its own outcome.
        let _ = pool.reload().await;
    }
}

async fn drain_on(mut stops: mpsc::Receiver<()>, pool: &Pool, time: Duration) {
    stops.recv().await;
    pool.enter(Phase::Draining);
    tracing::info!(seconds = time.as_secs_f64(), "draining; a second signal stops the work at once");
    tokio::select! {
        () = pool.is_empty() => {}
        () = tokio::time::sleep(time) => {}
        Some(()) = stops.recv() => {}
    }
    pool.enter(Phase::Stopping);
    tokio::time::sleep(FAREWELL).await;
}

/// The system closes a pipe however its owner ends, so the server cannot outlive the program that started it.
fn stop_when_stdin_closes() {
    let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
    std::process::exit(0);
}
