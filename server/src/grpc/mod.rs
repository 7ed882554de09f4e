//! The gRPC front, which also serves gRPC-Web.

mod analysis;
mod call;
pub mod client;
mod jobs;
pub mod loss;
mod origins;
mod plugins;
mod tokens;

pub use origins::Origins;
pub use tokens::Tokens;

use crate::jobs::Jobs;
use crate::workers::{Phase, Pool};
use dovela_model::limits;
use dovela_proto::v1::analysis_service_server::{self, AnalysisServiceServer};
use dovela_proto::v1::job_service_server::{self, JobServiceServer};
use dovela_proto::v1::plugin_service_server::{self, PluginServiceServer};
use std::error::Error;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::TcpListener;
use tonic::service::InterceptorLayer;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::server::{Server, TcpIncoming};
use tonic_health::ServingStatus;
use tonic_web::GrpcWebLayer;

/// Room for the largest document and the message round it.
const LARGEST_REQUEST: usize = limits::DOCUMENT_BYTES + (64 << 10);
/// Pings find a client that vanished without closing its connection, so that its run stops.
const PING_INTERVAL: Duration = Duration::from_secs(60);

#[derive(Clone)]
pub struct Service {
    pub pool: Arc<Pool>,
    /// `None` without a data directory.
    pub jobs: Option<Arc<Jobs>>,
}

/// Serves until the pool stops, and the calls in hand have ended.
pub async fn serve(
    server: Server,
    listener: TcpListener,
    service: Service,
    (origins, tokens): (Origins, Tokens),
) -> Result<(), Box<dyn Error>> {
    let (health, health_service) = tonic_health::server::health_reporter();
    let (pool, has_jobs) = (Arc::clone(&service.pool), service.jobs.is_some());
    let report = async |is_serving: bool| {
        for name in [
            "",
            analysis_service_server::SERVICE_NAME,
            plugin_service_server::SERVICE_NAME,
            job_service_server::SERVICE_NAME,
        ] {
            let is_up = is_serving && (has_jobs || name != job_service_server::SERVICE_NAME);
            health
                .set_service_status(name, if is_up { ServingStatus::Serving } else { ServingStatus::NotServing })
                .await;
        }
    };
    report(true).await;
    let stop = async {
        pool.reaches(Phase::Draining).await;
        report(false).await;
        pool.reaches(Phase::Stopping).await;
    };
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(dovela_proto::DESCRIPTORS)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let analysis = AnalysisServiceServer::new(service.clone()).max_decoding_message_size(LARGEST_REQUEST);
    let jobs = JobServiceServer::new(service.clone()).max_decoding_message_size(LARGEST_REQUEST);
    server
        .http2_keepalive_interval(Some(PING_INTERVAL))
        .http2_keepalive_timeout(Some(10 * PING_INTERVAL))
        .accept_http1(true)
        .layer(InterceptorLayer::new(origins.clone()))
        .layer(origins.cors())
        .layer(GrpcWebLayer::new())
        .add_service(InterceptedService::new(analysis, tokens.clone()))
        .add_service(InterceptedService::new(jobs, tokens.clone()))
        .add_service(PluginServiceServer::with_interceptor(service, tokens))
        .add_service(health_service)
        .add_service(reflection().build_v1()?)
        .add_service(reflection().build_v1alpha()?)
        .serve_with_incoming_shutdown(TcpIncoming::from(listener).with_nodelay(Some(true)), stop)
        .await?;
    Ok(())
}
