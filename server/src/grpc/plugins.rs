//! `PluginService`.

use super::Service;
use super::call::Call;
use super::tokens::Caller;
use crate::workers::{Answer, Task};
use dovela_proto::v1::plugin_service_server::PluginService;
use dovela_proto::v1::{
    CalculateRequest, CalculateResponse, ListPluginsRequest, ListPluginsResponse, ReloadPluginsRequest,
    ReloadPluginsResponse,
};
use tonic::{Request, Response, Status};

#[tonic::async_trait]
impl PluginService for Service {
    async fn list_plugins(&self, _: Request<ListPluginsRequest>) -> Result<Response<ListPluginsResponse>, Status> {
        Ok(Response::new(self.pool.listing()))
    }

    async fn calculate(&self, request: Request<CalculateRequest>) -> Result<Response<CalculateResponse>, Status> {
        let (caller, request) = Caller::of(request)?;
        let values = |answer| if let Answer::Calculated(values) = answer { Some(values) } else { None };
        Call::start(&self.pool, &caller, "calculate", Task::Calculate(request))?.response(values).await
    }

    async fn reload_plugins(
        &self,
        request: Request<ReloadPluginsRequest>,
    ) -> Result<Response<ReloadPluginsResponse>, Status> {
        if !Caller::of(request)?.0.is_operator {
            return Err(Status::permission_denied("only a token with `operator = true` may reload the plugins"));
        }
        let ListPluginsResponse { plugins, skipped } = self.pool.reload().await?;
        Ok(Response::new(ReloadPluginsResponse { plugins, skipped }))
    }
}
