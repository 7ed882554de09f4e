//! `dovela size`.

use super::terminal::{Terminal, completed, passed};
use super::{Stop, files, print, print_json};
use crate::cli::SizeArguments;
use crate::engine::{self, Request};
use dovela_design::Size;
use dovela_input::rewrite::{self, Edit};
use dovela_input::values;
use dovela_kernel::Registry;
use dovela_output::sizing::{Dimension, Lot, Sizing};

pub fn size(arguments: &SizeArguments, registry: &Registry) -> Result<(), Stop> {
    let (model, document) = (&arguments.model, files::read(&arguments.model)?);
    if dovela_exchange::Format::of(&document.name, &document.content).is_some() {
        return Err(Stop::BadInput("only a model file can be sized; write one with `dovela import`".to_owned()));
    }
    let usual = model
        .file_stem()
        .zip(model.extension())
        .map(|(stem, end)| model.with_file_name(format!("{}-sized.{}", stem.display(), end.display())));
    let output = files::model_output(arguments.output.as_deref(), usual)?;
    let request =
        Request { codes: arguments.design.code.clone(), ..files::request(&arguments.model, document.clone())? };
    let (terminal, mut sizing) =
        (Terminal::new(&arguments.model), Sizing { output: output.display().to_string(), ..Sizing::default() });
    let ending = engine::size(request, registry, &terminal, |model, found| {
        let lot = |choice: &dovela_design::Choice| {
            let members = || choice.members.iter().map(|&member| &model.members[member]);
            let mut before: Vec<String> =
                members().map(|member| model.section_ids[member.sections[0]].clone()).collect();
            before.sort();
            before.dedup();
            let members = members().map(|member| member.id.clone()).collect();
            Lot { name: choice.name.clone(), members, before, section: choice.section.clone(), masses: choice.masses }
        };
        (sizing.lots, sizing.runs) = (found.choices.iter().map(lot).collect(), found.runs);
        let sizes = |all: &Vec<Size>| {
            all.iter()
                .map(|own| Dimension {
                    key: own.key.clone(),
                    value: values::to_json(&own.value),
                    unit: own.unit.clone(),
                })
                .collect()
        };
        sizing.foundations =
            model.foundations.iter().map(|own| own.id.clone()).zip(found.outcome.sizes.iter().map(sizes)).collect();
    });
    let run = terminal.finish();
    completed(ending)?;
    let unwritable = |cause: String| Stop::Failed(format!("cannot write {}: {cause}", sizing.output));
    let text =
        rewrite::edited(&document.name, &document.content, &sizing.output, &edits(&sizing)).map_err(unwritable)?;
    files::save(&output, text.as_bytes())?;
    if arguments.json { print_json(&sizing.json(&run)) } else { print(&sizing.text(&run)) }?;
    if arguments.design.strict { passed(&run) } else { Ok(()) }
}

fn edits(sizing: &Sizing) -> Vec<Edit<'_>> {
    let sections = sizing
        .lots
        .iter()
        .flat_map(|lot| lot.members.iter().filter_map(|member| Some((member, lot.section.as_deref()?))));
    let sizes = sizing.foundations.iter().flat_map(|(id, all)| all.iter().map(move |own| (id, own)));
    let of_members = sections.map(|(id, section)| Edit { path: ["members", id, "section"], value: section.into() });
    of_members
        .chain(
            sizes
                .map(|(id, own)| Edit { path: ["foundations", id, &own.key], value: values::from_json(own.written()) }),
        )
        .collect()
}
