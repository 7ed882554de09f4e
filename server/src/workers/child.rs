//! A worker's own side: it loads its plugins once, and does one task at a time.

use super::os;
use super::protocol::{Answer, Load, Order, Reply, Task, frame};
use crate::engine::{self, Client, Ending, offers};
use crate::plugins;
use dovela_input::values;
use dovela_kernel::{Library, Registry};
use dovela_model::{Diagnostics, Reason};
use dovela_plugin::host::{LoadedPlugin, activity};
use dovela_proto::v1::run_response::Event;
use dovela_proto::v1::{CalculateRequest, CalculateResponse, Diagnostic, RunResponse};
use prost::Message;
use std::io::{self, Read, Write};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;
use tonic::Code;

/// A call that lasts this long at the time limit is taken for the cause.
const STUCK: Duration = Duration::from_millis(300);

struct Server(Mutex<Box<dyn Write + Send>>);

impl Server {
    fn answer(&self, answer: Answer) {
        let bytes = frame(&Reply { answer: Some(answer) });
        let mut pipe = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if pipe.write_all(&bytes).and_then(|()| pipe.flush()).is_err() {
            os::halt();
        }
    }
}

impl Client for Server {
    fn send(&self, event: Event) {
        self.answer(Answer::Event(RunResponse { event: Some(event) }));
    }

    /// The server cancels by ending the process.
    fn is_gone(&self) -> bool {
        false
    }
}

/// Serves until the server closes the pipe, as the system does for it however it ends.
pub fn work() -> io::Result<()> {
    let (mut orders, replies) = os::become_worker()?;
    let (server, (sender, tasks)) = (Server(Mutex::new(replies)), mpsc::channel());
    std::thread::spawn(move || {
        while let Some(task) = read_task(&mut orders) {
            if matches!(task, Task::Abandon(())) {
                activity::blame_stuck(STUCK);
                break;
            }
            let _ = sender.send(task);
        }
        os::halt()
    });
    let Ok(Task::Load(load)) = tasks.recv() else { return Err(io::Error::other("only a server starts a worker")) };
    let (warnings, registry) = (load.warnings.clone(), load_plugins(load, &server)?);
    for task in tasks {
        activity::forget_loans();
        if matches!(task, Task::Run(_)) {
            warnings.iter().for_each(|own| server.send(Event::Diagnostic(own.clone())));
        }
        let code = match task {
            Task::Run(request) => match engine::run(request, &registry, &server) {
                Ending::Completed => Code::Ok,
                Ending::Cancelled => Code::Cancelled,
                Ending::BadInput => Code::InvalidArgument,
                Ending::Failed => Code::FailedPrecondition,
                Ending::PluginFault => Code::Internal,
            },
            Task::Validate(request) => {
                server.answer(Answer::Validated(engine::validate(request, &registry)));
                Code::Ok
            }
            Task::Calculate(request) => calculate(request, &registry, &warnings, &server),
            Task::Load(_) | Task::Abandon(()) => Code::Internal,
        };
        server.answer(Answer::Done(code.into()));
    }
    Ok(())
}

fn read_task(orders: &mut impl Read) -> Option<Task> {
    let (mut length, mut bytes) = ([0; 4], Vec::new());
    orders.read_exact(&mut length).ok()?;
    let length = u32::from_le_bytes(length).into();
    if orders.take(length).read_to_end(&mut bytes).ok()? as u64 != length {
        return None;
    }
    Order::decode(bytes.as_slice()).ok()?.task
}

fn load_plugins(Load { libraries, program_hash, threads, .. }: Load, server: &Server) -> io::Result<Registry> {
    rayon::ThreadPoolBuilder::new().num_threads(threads as usize).build_global().map_err(io::Error::other)?;
    let mut registry = Registry::default();
    for own in libraries {
        let library = Library { path: own.path.into(), is_chosen: own.is_chosen };
        let fault = LoadedPlugin::open(own.copy.as_ref()).map(|plugin| {
            registry.admit(Ok(LoadedPlugin { path: Some(library.path.clone()), hash: own.hash, ..plugin }), library)
        });
        server.answer(Answer::Tried(fault.err().unwrap_or_default()));
    }
    plugins::complete(&mut registry, || program_hash);
    activity::watch();
    server.answer(Answer::Loaded(offers::list(&registry)));
    Ok(registry)
}

fn calculate(
    CalculateRequest { name, inputs, steps }: CalculateRequest,
    registry: &Registry,
    warnings: &[Diagnostic],
    server: &Server,
) -> Code {
    let (input, mut found) = (values::from_struct(&inputs.unwrap_or_default()), Diagnostics::default());
    let function = registry.calculation(&name, &mut found);
    let response = function.and_then(|function| offers::calculate(registry, function, &input, steps, &mut found));
    let diagnostics = warnings.iter().cloned().chain(found.iter().map(offers::input_diagnostic));
    if let Some(response) = response {
        server.answer(Answer::Calculated(CalculateResponse { diagnostics: diagnostics.collect(), ..response }));
        return Code::Ok;
    }
    diagnostics.for_each(|own| server.send(Event::Diagnostic(own)));
    match function {
        None => Code::NotFound,
        _ if found.iter().any(|error| error.reason == Reason::Plugin) => Code::Internal,
        _ => Code::InvalidArgument,
    }
}
