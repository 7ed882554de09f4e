//! `dovela run`.

use super::collector::Disposal;
use super::terminal::{Terminal, completed, passed};
use super::{Stop, connect, files, outputs, report, runtime};
use crate::cli::RunArguments;
use crate::engine::{self, Ending, Request};
use crate::grpc::client::relay;
use dovela_kernel::Registry;
use dovela_proto::v1::analysis_service_client::AnalysisServiceClient;

pub fn run(arguments: &RunArguments, registry: impl FnOnce() -> Registry) -> Result<(), Stop> {
    if arguments.server.is_none() && arguments.credentials.token_file.is_some() {
        return Err(Stop::BadInput("--token-file is for a run on a server; give --server".to_owned()));
    }
    let registry = std::cell::LazyCell::new(registry);
    let mut request = Request {
        import_options: Some(super::exchange::options(&arguments.import)?),
        codes: arguments.design.code.clone(),
        working: arguments.working.working.clone(),
        mesh: arguments.output.vtu.is_some(),
        ..files::request(&arguments.model, files::read(&arguments.model)?)?
    };
    outputs::prepare(&arguments.output, Some(&arguments.model))?;
    report::check_file(&arguments.report, Some(&arguments.model))?;
    let pending = arguments.report.report.is_some().then(|| report::prepare(&mut request, &registry));
    let disposal = if pending.is_some() { Disposal::Keep } else { Disposal::under(&arguments.output) };
    let terminal = Terminal::disposing(&arguments.model, disposal);
    let ending = match &arguments.server {
        Some(url) => runtime()?.block_on(remotely(url, arguments, request, &terminal)),
        None => Ok(engine::run(request, &registry, &terminal)),
    };

    // What was finished before a failure is kept.
    let (mut run, disposal) = terminal.finish_disposing();
    let pending = pending.filter(|_| ending.is_ok());
    let reported = pending.map(|own| own.write(&arguments.report, &arguments.model, &mut run, &registry));
    match disposal {
        _ if run.analyses.is_empty() => {}
        Disposal::Write(writer) => super::written(writer.and_then(|writer| writer.finish(&run)))?,
        Disposal::Keep | Disposal::Summarise => outputs::write(&arguments.output, &run)?,
    }
    reported.transpose()?;
    completed(ending?)?;
    if arguments.design.strict { passed(&run) } else { Ok(()) }
}

async fn remotely(url: &str, arguments: &RunArguments, request: Request, terminal: &Terminal) -> Result<Ending, Stop> {
    let events = AnalysisServiceClient::new(connect(url, &arguments.credentials).await?).run(request).await?;
    Ok(relay(events.into_inner(), Some, terminal).await?)
}
