//! Tests that a plugin keeps the rules of the interface. They run in a child process, which the plugin may end.

mod codes;
mod elements;
mod finding;
mod parameters;
mod samples;
mod sections;
mod specimen;
mod supervisor;

pub use finding::{Finding, Status};
pub use supervisor::{Report, Unfinished, first_subject, supervise};

use crate::settings::Settings;
use crate::workers::os;
use dovela_kernel::Registry;
use dovela_plugin::host::{LoadedPlugin, activity};
use finding::{Event, Identity, Outcome, Sheet};
use std::io::{self, Write};
use std::path::Path;

type Tests<'a> = Box<dyn FnOnce(&mut Sheet) + 'a>;

/// The child's side: tests the library's subjects from the one with this index.
pub fn work(library: &Path, first: usize, settings: &Settings) -> io::Result<()> {
    let (mut from_parent, mut to_parent) = os::become_worker()?;
    // So that a plugin that hangs cannot outlive the command.
    std::thread::spawn(move || {
        let _ = io::copy(&mut from_parent, &mut io::sink());
        os::halt()
    });
    let send = &mut |event: Event| {
        let line = serde_json::to_string(&event).unwrap_or_default() + "\n";
        if to_parent.write_all(line.as_bytes()).and_then(|()| to_parent.flush()).is_err() {
            os::halt();
        }
    };
    let plugin = match open(library) {
        Ok(plugin) => plugin,
        Err(reason) => {
            send(Event::NoPlugin(reason));
            return Ok(());
        }
    };
    let (name, version, sha256) = (plugin.name.clone(), plugin.version.clone(), plugin.hash.clone());
    send(Event::Opened(Identity { name, version, sha256 }));
    let mut registry = crate::plugins::load(settings);
    registry.plugins.retain(|other| other.name != plugin.name);
    registry.plugins.insert(0, plugin);
    activity::watch();
    for (index, (subject, tests)) in subjects(&registry.plugins[0], &registry).into_iter().enumerate().skip(first) {
        tests(&mut Sheet { index, subject, send });
    }
    send(Event::Finished);
    Ok(())
}

fn open(library: &Path) -> Result<LoadedPlugin, String> {
    // The system's loader would look for a bare name in its own directories.
    let found = std::path::absolute(library).and_then(|path| Ok((crate::plugins::hash(&path)?, path)));
    let (hash, path) = found.map_err(|error| format!("it cannot be read: {error}"))?;
    Ok(LoadedPlugin { hash, ..LoadedPlugin::open(&path)? })
}

fn subjects<'a>(plugin: &'a LoadedPlugin, registry: &'a Registry) -> Vec<(String, Tests<'a>)> {
    let mut all = Vec::new();
    let mut add = |subject: String, tests: Tests<'a>| all.push((subject, tests));
    add("plugin".to_owned(), Box::new(|sheet| sheet.test("description", || Ok(parameters::description(plugin)))));
    for kind in &plugin.element_types {
        let (subject, described) = (format!("element type `{}`", kind.description.name), &kind.description);
        add(subject.clone(), Box::new(|sheet| elements::declarations(sheet, described, registry)));
        for &nodes in &described.node_counts {
            let subject =
                if described.node_counts.len() > 1 { format!("{subject}, {nodes} nodes") } else { subject.clone() };
            add(subject, Box::new(move |sheet| elements::test(sheet, kind, nodes, registry)));
        }
    }
    for model in &plugin.section_models {
        add(format!("section model `{}`", model.name), Box::new(|sheet| sections::test(sheet, model, registry)));
    }
    for code in &plugin.design_codes {
        add(format!("design code `{}`", code.standard.name), Box::new(|sheet| codes::test(sheet, code, registry)));
    }
    for functions in plugin.functions.chunk_by(|one, next| one.0 == next.0) {
        let tests = move |sheet: &mut Sheet| {
            for (_, function) in functions {
                let name = format!("parameters of `{}`", function.name);
                parameters::test(sheet, &name, &[&function.inputs, &function.outputs], registry);
            }
            sheet.test("results", || Ok(Outcome::not_checked("only their author knows what they should be")));
        };
        add(table_name(functions[0].0), Box::new(tests));
    }
    all
}

/// "section types" for `dovela.section_types/1`.
fn table_name(table: &str) -> String {
    table.split(['.', '/']).nth(1).unwrap_or(table).replace('_', " ")
}
