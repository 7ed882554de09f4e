//! `dovela plugins`.

use super::{Stop, check, connect, print, print_json, runtime};
use crate::cli::{PluginsArguments, PluginsCommand};
use crate::engine::offers;
use crate::settings::Settings;
use dovela_output::{calculation, plugins_json};
use dovela_proto::v1::plugin_service_client::PluginServiceClient;
use dovela_proto::v1::{ListPluginsRequest, ListPluginsResponse, ReloadPluginsRequest, ReloadPluginsResponse};

pub fn plugins(arguments: &PluginsArguments, settings: &Settings) -> Result<(), Stop> {
    let ask = async |url: &str, reloads: bool| {
        let mut client = PluginServiceClient::new(connect(url, &arguments.credentials).await?);
        let listing = if reloads {
            let ReloadPluginsResponse { plugins, skipped } =
                client.reload_plugins(ReloadPluginsRequest {}).await?.into_inner();
            ListPluginsResponse { plugins, skipped }
        } else {
            client.list_plugins(ListPluginsRequest {}).await?.into_inner()
        };
        listing.skipped.iter().for_each(|own| crate::plugins::warn_of_skipped(&own.path, &own.reason));
        Ok::<_, Stop>(listing)
    };
    let listing = match (&arguments.command, &arguments.server) {
        (Some(PluginsCommand::Check { library }), None) => return check::check(library, arguments.json, settings),
        (Some(PluginsCommand::Check { .. }), Some(_)) => {
            return Err(Stop::BadInput("--server: a library is checked on this machine; leave it out".to_owned()));
        }
        (Some(PluginsCommand::Reload { server }), given) => {
            runtime()?.block_on(ask(given.as_ref().unwrap_or(server), true))?
        }
        (None, Some(server)) => runtime()?.block_on(ask(server, false))?,
        (None, None) => offers::list(&crate::plugins::load(settings)),
    };
    if arguments.json {
        print_json(&plugins_json(&listing.plugins))
    } else {
        print(&calculation::plugins(&listing.plugins))
    }
}
