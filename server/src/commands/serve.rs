//! `dovela serve`.

use super::{Stop, runtime};
use crate::grpc;
use crate::settings::Settings;
use dovela_kernel::Registry;
use tokio::net::TcpListener;

pub fn serve(settings: &Settings, registry: Registry) -> Result<(), Stop> {
    let origins = grpc::Origins::parse(&settings.web_origins).map_err(Stop::BadInput)?;
    if settings.stop_with_stdin {
        std::thread::spawn(stop_when_stdin_closes);
    }
    runtime()?.block_on(async {
        let refused = |error| {
            Stop::BadInput(format!(
                "cannot listen on {}: {error}\n  help: give a free HOST:PORT with --listen",
                settings.listen
            ))
        };
        let listener = TcpListener::bind(&settings.listen).await.map_err(refused)?;
        let address = listener.local_addr().map_err(refused)?;
        // Not logged, because programs that ask for port 0 read it whatever the log's level.
        eprintln!("listening on {address}");
        if !address.ip().is_loopback() {
            tracing::warn!("other machines can reach this address, and the server has no TLS or authentication");
        }
        if let Some(directory) = &settings.data {
            tracing::warn!("this server stores nothing, so {} is not used", directory.display());
        }
        grpc::serve(listener, registry, origins)
            .await
            .map_err(|error| Stop::Failed(format!("the server stopped: {error}")))
    })
}

/// The system closes a pipe however its owner ends, so the server cannot outlive the program that started it.
fn stop_when_stdin_closes() {
    let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
    std::process::exit(0);
}
