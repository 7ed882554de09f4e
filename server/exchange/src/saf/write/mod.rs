//! A model into a workbook of SAF 2.2, in metric units.

mod book;
mod cases;
mod loads;
mod members;
mod sections;
mod supports;
mod surfaces;

use crate::{Format, Kind, Log, Refusal, Subject, kept};
use base64::prelude::{BASE64_STANDARD, Engine};
use book::{Book, Cells, cells};
use dovela_model::{Model, Rotation, Vector};
use dovela_plugin::Value;
use dovela_proto::v1;
use std::collections::{HashMap, HashSet};

const MILLI: f64 = 1e-3;
const KILO: f64 = 1e3;
const MEGA: f64 = 1e6;
/// In base 64 they fit the 32,767 characters of a cell.
const BYTES_PER_CELL: usize = 24_000;

struct Writer<'a> {
    message: &'a v1::Model,
    model: &'a Model,
    log: &'a mut Log,
    book: Book,
    /// By kind and id.
    names: HashMap<(&'static str, String), String>,
    /// By kind, in lower case.
    taken: HashSet<(&'static str, String)>,
    counts: HashMap<&'static str, usize>,
    sources: HashMap<(&'static str, &'a str), &'a str>,
    positions: HashMap<&'a str, Vector>,
    members: HashMap<&'a str, &'a dovela_model::Member>,
    /// The nodes that are written, by their place to a micrometre.
    points: HashMap<[i64; 3], String>,
    surfaces: Vec<surfaces::Written>,
    /// By node: its support's name, and the turn from our axes of it to those written.
    supports: HashMap<usize, (String, Rotation)>,
}

pub fn write(subject: &Subject, log: &mut Log) -> Result<Vec<u8>, Refusal> {
    let (message, mut kept) = kept::split(subject, Format::Saf);
    let (message, model) = (&message, subject.model);
    let sources = message.source_ids.iter().flat_map(|all| all.collections());
    let mut writer = Writer {
        message,
        model,
        log,
        book: Book::default(),
        names: HashMap::new(),
        taken: HashSet::new(),
        counts: HashMap::new(),
        sources: sources.flat_map(|(kind, all)| all.iter().map(move |own| ((kind, &*own.id), &*own.source))).collect(),
        positions: model.nodes.iter().map(|node| (node.id.as_str(), node.position)).collect(),
        members: model.members.iter().map(|member| (member.id.as_str(), member)).collect(),
        points: HashMap::new(),
        surfaces: Vec::new(),
        supports: HashMap::new(),
    };
    writer.write_settings();
    message.nodes.iter().for_each(|node| _ = writer.node(&node.id));
    writer.write_members();
    writer.write_surfaces();
    if model.members.is_empty() && writer.surfaces.is_empty() {
        let help = "only members and flat surfaces with an `outline` are written";
        return Err(Refusal::new("the model has nothing that is written to SAF", help));
    }
    writer.write_supports();
    writer.write_cases();
    subject.run.into_iter().for_each(|run| writer.write_results(run));
    kept::name_the_rest(message, writer.log);
    kept::rename(&mut kept, &writer.names);
    let data = kept::pack(&kept, writer.log).map(|own| own.to_string()).unwrap_or_default();
    for part in data.as_bytes().chunks(BYTES_PER_CELL) {
        writer.add(super::KEPT, "K", [cells!["Data" => BASE64_STANDARD.encode(part)]]);
    }
    writer.book.finish()
}

fn coordinates(point: Vector) -> Cells {
    cells!["Coordinate X [m]" => point.x, "Coordinate Y [m]" => point.y, "Coordinate Z [m]" => point.z]
}

fn joined(numbers: impl IntoIterator<Item = f64>) -> String {
    // Twelve digits hide what the change of unit rounds.
    let shown = |number: f64| (format!("{number:.11e}").parse().unwrap_or(number) + 0.0).to_string();
    numbers.into_iter().map(shown).collect::<Vec<_>>().join("; ")
}

/// The columns that place something along a line of this length.
fn stretch(from: f64, to: f64, length: f64) -> Cells {
    cells![
        "Coordinate definition" => "Relative",
        "Origin" => "From start",
        "Start point [m]" => from / length,
        "End point [m]" => to / length,
    ]
}

fn place_of(point: Vector) -> [i64; 3] {
    point.map(|own| (own * MEGA).round() as i64).into()
}

impl Writer<'_> {
    fn skip(&mut self, what: &str, object: &str) {
        self.log.add(Kind::Skipped, what, object);
    }

    /// An id as a name, without the marks that part lists, and unique in any letter case.
    fn name(&mut self, kind: &'static str, id: &str) -> String {
        if let Some(known) = self.names.get(&(kind, id.to_owned())) {
            return known.clone();
        }
        let plain = id.replace(if kind == "section" { &[';', ','][..] } else { &[';'] }, "_").trim().to_owned();
        let mut choices = std::iter::once(plain.clone()).chain((2..).map(|number| format!("{plain}-{number}")));
        let name =
            choices.find(|own| !own.is_empty() && self.taken.insert((kind, own.to_lowercase()))).unwrap_or_default();
        if name != id {
            self.log.add(Kind::Repaired, "a name that SAF could not tell apart is changed", &format!("{id} to {name}"));
        }
        self.names.insert((kind, id.to_owned()), name.clone());
        name
    }

    fn is_named(&self, kind: &'static str, id: &str) -> bool {
        self.names.contains_key(&(kind, id.to_owned()))
    }

    /// For an object that has no id, such as `F1`.
    fn new_name(&mut self, kind: &'static str, prefix: &'static str) -> String {
        loop {
            let count = self.counts.entry(prefix).or_default();
            *count += 1;
            if self.taken.insert((kind, format!("{prefix}{count}").to_lowercase())) {
                return format!("{prefix}{count}");
            }
        }
    }

    /// Adds a row under a new name, and gives that.
    fn add(&mut self, sheet: &'static str, prefix: &'static str, parts: impl IntoIterator<Item = Cells>) -> String {
        let name = self.new_name(sheet, prefix);
        self.add_named(sheet, &name, parts);
        name
    }

    fn add_named(&mut self, sheet: &'static str, name: &str, parts: impl IntoIterator<Item = Cells>) {
        self.book.add(sheet, cells!["Name" => name].into_iter().chain(parts.into_iter().flatten()).collect());
    }

    /// Its id at the source, if SAF can take it: a GUID that no other object has.
    fn source(&mut self, collection: &'static str, id: &str) -> Cells {
        let source = self.sources.get(&(collection, id)).copied().unwrap_or_default();
        let is_guid = source.len() == 36 && source.bytes().all(|own| own.is_ascii_hexdigit() || own == b'-');
        let is_kept = is_guid && self.taken.insert(("guid", source.to_lowercase()));
        if !is_kept && !source.is_empty() {
            self.log.pass_over("an id at the source that is no GUID, or is shared", id);
        }
        cells!["Id" => if is_kept { source } else { "" }]
    }

    /// Writes a node of the model, unless it is written, and gives its name.
    fn node(&mut self, id: &str) -> String {
        let (is_new, name) = (!self.is_named("node", id), self.name("node", id));
        if let Some(&position) = self.positions.get(id).filter(|_| is_new) {
            if self.points.insert(place_of(position), name.clone()).is_some() {
                self.log.add(Kind::Doubtful, "two nodes are at one place, and a reader may join them", id);
            }
            let source = self.source("nodes", id);
            self.add_named("StructuralPointConnection", &name, [coordinates(position), source]);
        }
        name
    }

    /// The name of the node at a point, which is added if there is none.
    fn point(&mut self, position: Vector) -> String {
        if let Some(known) = self.points.get(&place_of(position)) {
            return known.clone();
        }
        let name = self.new_name("node", "P");
        self.points.insert(place_of(position), name.clone());
        self.add_named("StructuralPointConnection", &name, [coordinates(position)]);
        name
    }

    fn write_settings(&mut self) {
        let title = self.message.title.as_str();
        self.book.add_list("Project", cells!["Name" => title]);
        let settings = cells![
            "Name" => title,
            "Source application" => "Dovela",
            "SAF Version" => "2.2.0",
            "Global coordinate system" => "Z vertical",
            "LCS of cross-section" => "ZYX",
            "System of units" => "Metric",
            "National code" => "EC-Standard-EN",
        ];
        self.book.add_list("Model", settings);
    }

    /// Says which of an object's own parameters are not among those written.
    fn skip_parameters(&mut self, given: &Option<prost_types::Struct>, written: &[&str], object: &str) {
        let given = given.as_ref().map_or(Value::Null, dovela_input::values::from_struct);
        for (key, _) in given.entries().iter().filter(|own| !written.contains(&own.0.as_str())) {
            self.skip(&format!("the parameter `{key}`"), object);
        }
    }
}
