//! The gRPC front, which also serves gRPC-Web.

mod analysis;
pub mod client;
mod origins;
mod plugins;
mod status;

pub use origins::Origins;

use dovela_kernel::Registry;
use dovela_model::limits;
use dovela_proto::v1::analysis_service_server::AnalysisServiceServer;
use dovela_proto::v1::plugin_service_server::PluginServiceServer;
use std::error::Error;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::TcpListener;
use tonic::Status;
use tonic::service::InterceptorLayer;
use tonic::transport::server::{Server, TcpIncoming};
use tonic_web::GrpcWebLayer;

/// Room for the largest document and the message round it.
const LARGEST_REQUEST: usize = limits::DOCUMENT_BYTES + (64 << 10);
/// Pings find a client that vanished without closing its connection, so that its run stops.
const PING_INTERVAL: Duration = Duration::from_secs(60);

#[derive(Clone)]
struct Service {
    registry: Arc<Registry>,
}

impl Service {
    /// Does numerical work off the threads that serve connections. A panic ends this request alone.
    async fn work<T: Send + 'static>(&self, work: impl FnOnce(&Registry) -> T + Send + 'static) -> Result<T, Status> {
        let registry = Arc::clone(&self.registry);
        tokio::task::spawn_blocking(move || work(&registry))
            .await
            .map_err(|error| Status::internal(format!("a fault in Dovela: {error}")))
    }
}

/// Serves until the process ends.
pub async fn serve(listener: TcpListener, registry: Registry, origins: Origins) -> Result<(), Box<dyn Error>> {
    let service = Service { registry: Arc::new(registry) };
    let (health, health_service) = tonic_health::server::health_reporter();
    health.set_serving::<AnalysisServiceServer<Service>>().await;
    health.set_serving::<PluginServiceServer<Service>>().await;
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(dovela_proto::DESCRIPTORS)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    Server::builder()
        .http2_keepalive_interval(Some(PING_INTERVAL))
        .http2_keepalive_timeout(Some(10 * PING_INTERVAL))
        .accept_http1(true)
        .layer(InterceptorLayer::new(origins.clone()))
        .layer(origins.cors())
        .layer(GrpcWebLayer::new())
        .add_service(AnalysisServiceServer::new(service.clone()).max_decoding_message_size(LARGEST_REQUEST))
        .add_service(PluginServiceServer::new(service))
        .add_service(health_service)
        .add_service(reflection().build_v1()?)
        .add_service(reflection().build_v1alpha()?)
        .serve_with_incoming(TcpIncoming::from(listener).with_nodelay(Some(true)))
        .await?;
    Ok(())
}
