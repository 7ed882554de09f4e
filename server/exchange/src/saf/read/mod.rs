//! A workbook into a draft.

mod cases;
mod curves;
mod loads;
mod members;
mod sections;
mod supports;
mod surface_loads;
mod surfaces;

use super::row::{Fault, Found, Row, System};
use super::workbook::{Workbook, key};
use crate::{Draft, Kind, Refusal, kept};
use base64::prelude::{BASE64_STANDARD, Engine};
use dovela_model::spelling::printable;
use dovela_model::{Rotation, Vector};
use std::collections::{HashMap, HashSet};

/// Each with the file's axes that become our X and Z.
const VERTICALS: [(&str, [f64; 3], [f64; 3]); 6] = [
    ("Z vertical", [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]),
    ("minus Z vertical", [1.0, 0.0, 0.0], [0.0, 0.0, -1.0]),
    ("Y vertical", [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]),
    ("minus Y vertical", [1.0, 0.0, 0.0], [0.0, -1.0, 0.0]),
    ("X vertical", [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]),
    ("minus X vertical", [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0]),
];
/// Each with the member's axis that points to the top of its section. The last four see the section from behind.
const SECTION_AXES: [(&str, [f64; 3]); 8] = [
    ("ZYX", [0.0, 0.0, 1.0]),
    ("MinusYZX", [0.0, -1.0, 0.0]),
    ("MinusZMinusYX", [0.0, 0.0, -1.0]),
    ("YMinusZX", [0.0, 1.0, 0.0]),
    ("YZMinusX", [0.0, 1.0, 0.0]),
    ("MinusZYMinusX", [0.0, 0.0, -1.0]),
    ("MinusYMinusZMinusX", [0.0, -1.0, 0.0]),
    ("ZMinusYMinusX", [0.0, 0.0, 1.0]),
];
/// A row can stand for many loads or members, and can be compared with many objects, so the total is limited.
const MOST_WORK: usize = 100_000_000;
/// The work that an object of the model counts for.
const OBJECT: usize = 50;
/// Why a support is skipped at no loss.
const IDLE: &str = "it holds nothing";

/// The objects of a sheet, by name.
struct Named<T> {
    sheet: &'static str,
    items: Vec<T>,
    exact: HashMap<String, usize>,
    /// In lower case; `None` where that is not enough to tell.
    loose: HashMap<String, Option<usize>>,
    skipped: HashSet<String>,
}

impl<T> Named<T> {
    fn new(sheet: &'static str) -> Self {
        Self { sheet, items: Vec::new(), exact: HashMap::new(), loose: HashMap::new(), skipped: HashSet::new() }
    }

    /// Remembers an object, or that it is skipped.
    fn add(&mut self, row: &Row, item: Found<T>) -> Found<()> {
        let name = row.name();
        if name.is_empty() || self.exact.contains_key(name) {
            return Err(row.wrong("Name", "is the name of an earlier row", "give each row a name of its own"));
        }
        let item = item.inspect_err(|_| _ = self.skipped.insert(name.to_lowercase()))?;
        self.exact.insert(name.to_owned(), self.items.len());
        self.loose.entry(name.to_lowercase()).and_modify(|own| *own = None).or_insert(Some(self.items.len()));
        self.items.push(item);
        Ok(())
    }

    /// `name` is in the cell of `column`.
    fn index(&self, row: &Row, column: &str, name: &str) -> Found<usize> {
        match self.exact.get(name).copied().or_else(|| *self.loose.get(&name.to_lowercase())?) {
            Some(index) => Ok(index),
            None if self.skipped.contains(&name.to_lowercase()) => Err(Fault::Skipped("what it refers to is skipped")),
            None => {
                let problem = format!("names `{}`, which is not in `{}`", printable(name, 60), self.sheet);
                Err(row.wrong(column, &problem, &format!("write a name from `{}`", self.sheet)))
            }
        }
    }

    fn find(&self, row: &Row, column: &str, name: &str) -> Found<&T> {
        Ok(&self.items[self.index(row, column, name)?])
    }

    fn get(&self, row: &Row, column: &str) -> Found<&T> {
        self.find(row, column, row.text(column))
    }
}

#[derive(Clone)]
struct Node {
    id: String,
    position: Vector,
}

struct Reader<'a, 'b> {
    draft: &'a mut Draft<'b>,
    book: &'a Workbook,
    system: System,
    /// From the file's global axes to ours.
    from_file: Rotation,
    /// From the file's member axes to ours.
    from_member: Rotation,
    /// The sign of our y on the left of a section.
    left: f64,
    work: usize,
    materials: Named<sections::Material>,
    shapes: Named<Row<'a>>,
    sections: Named<sections::Section>,
    nodes: Named<Node>,
    variations: Named<Row<'a>>,
    members: Named<members::Chain>,
    ribs: Named<members::Chain>,
    surfaces: Named<surfaces::Area>,
    regions: Named<surfaces::Area>,
    openings: Named<surfaces::Area>,
    inner_edges: Named<surfaces::Area>,
    panels: Named<surfaces::Area>,
    /// By name, which may repeat: the node, and the turn from the file's axes of the support to ours.
    supports: HashMap<String, Vec<(String, Rotation)>>,
    groups: Named<cases::Group>,
    cases: Named<usize>,
}

pub fn read(content: &[u8], draft: &mut Draft) -> Result<(), Refusal> {
    let book = Workbook::open(content)?;
    if book.sheet("StructuralPointConnection").is_none() {
        let message = "this workbook is not SAF: it has no sheet `StructuralPointConnection`";
        return Err(Refusal::new(message, "export the model as SAF"));
    }
    let mut reader = Reader::new(draft, &book);
    reader.settings()?;
    reader.each("StructuralPointConnection", "nodes", Reader::node)?;
    reader.read_sections()?;
    reader.read_surfaces()?;
    reader.read_members()?;
    reader.read_supports()?;
    reader.read_cases()?;
    reader.read_loads()?;
    reader.read_surface_loads()?;
    reader.restore()?;
    reader.name_the_rest();
    Ok(())
}

fn with_x_and_z(x: [f64; 3], z: [f64; 3]) -> Rotation {
    let [x, z] = [x, z].map(Vector::from);
    Rotation::from_basis_unchecked(&[x, z.cross(&x), z]).inverse()
}

impl<'a, 'b> Reader<'a, 'b> {
    fn new(draft: &'a mut Draft<'b>, book: &'a Workbook) -> Self {
        Self {
            system: System { is_imperial: false, length: draft.options.length_unit },
            draft,
            book,
            from_file: Rotation::identity(),
            from_member: Rotation::identity(),
            left: 1.0,
            work: 0,
            materials: Named::new("StructuralMaterial"),
            shapes: Named::new("CompositeShapeDef"),
            sections: Named::new("StructuralCrossSection"),
            nodes: Named::new("StructuralPointConnection"),
            variations: Named::new("StructuralCurveMemberVarying"),
            members: Named::new("StructuralCurveMember"),
            ribs: Named::new("StructuralCurveMemberRib"),
            surfaces: Named::new("StructuralSurfaceMember"),
            regions: Named::new("StructuralSurfaceMemberRegion"),
            openings: Named::new("StructuralSurfaceMemberOpening"),
            inner_edges: Named::new("StructuralCurveEdge"),
            panels: Named::new("StructuralSurfaceActionDistri"),
            supports: HashMap::new(),
            groups: Named::new("StructuralLoadGroup"),
            cases: Named::new("StructuralLoadCase"),
        }
    }

    /// Reads every row of a sheet, and accounts for it.
    fn each(
        &mut self,
        sheet: &str,
        what: &str,
        read: impl Fn(&mut Self, &Row<'a>) -> Found<()>,
    ) -> Result<(), Refusal> {
        let Some(own) = self.book.sheet(sheet) else { return Ok(()) };
        for line in &own.lines {
            let row = Row { sheet: own, line, system: self.system };
            match read(self, &row) {
                // Names can repeat, and the log counts a repeated one once.
                Ok(()) => self.draft.note(Kind::Read, what, &format!("{} (row {})", label(&row), line.number)),
                Err(Fault::Skipped(IDLE)) => self.draft.log.pass_over(format!("{sheet}: {IDLE}"), &label(&row)),
                Err(Fault::Skipped(why)) => self.note(Kind::Skipped, &format!("{sheet}: {why}"), &row),
                Err(Fault::Refused(refusal)) => return Err(refusal),
            }
        }
        Ok(())
    }

    fn note(&mut self, kind: Kind, text: &str, row: &Row) {
        let name = if row.name().is_empty() { format!("row {}", row.line.number) } else { label(row) };
        self.draft.note(kind, text, &name);
    }

    fn spend(&mut self, row: &Row, work: usize) -> Found<()> {
        self.work = self.work.saturating_add(work);
        match self.work > MOST_WORK {
            true => Err(row.wrong("Name", "takes the model beyond the size that is read", "divide the model")),
            false => Ok(()),
        }
    }

    /// The row and the value of an entry in the sheet `Model`.
    fn setting(&self, name: &str) -> Option<(u32, &'a str)> {
        let lines = &self.book.sheet("Model")?.lines;
        // The headings are in the first column, unless the two are swapped.
        [(0, 1), (1, 0)].into_iter().find_map(|(heading, value)| {
            let line = lines.iter().find(|line| line.cells.get(heading).is_some_and(|own| key(&own.1) == key(name)))?;
            Some((line.number, line.cells.get(value)?.1.as_str()))
        })
    }

    fn choose(&mut self, name: &str, options: &[&str]) -> Result<usize, Refusal> {
        let Some((row, text)) = self.setting(name) else {
            self.draft.note(Kind::Assumed, format!("`{name}` is not stated, and is taken as {}", options[0]), "");
            return Ok(0);
        };
        // A sign is no mere punctuation here.
        let word = key(&if text.starts_with('-') { text.replacen('-', "minus", 1) } else { text.to_owned() });
        options.iter().position(|own| key(own) == word).ok_or_else(|| {
            let message = format!("sheet `Model`, row {row}, `{name}`: `{}` is not known", printable(text, 60));
            Refusal::new(message, format!("write one of: {}", options.join(", ")))
        })
    }

    fn settings(&mut self) -> Result<(), Refusal> {
        self.book.sheet("Project");
        let [title, version] = ["Name", "SAF Version"].map(|name| self.setting(name).map_or("", |own| own.1));
        self.draft.model.title = title.chars().filter(|own| !own.is_control()).take(200).collect();
        if !version.starts_with(['1', '2']) {
            self.draft.note(Kind::Assumed, "the version is not stated as 1.x or 2.x, and is read as 2.2", "");
        }
        self.system.is_imperial = self.choose("System of units", &["Metric", "Imperial"])? == 1;
        let (system, other) = if self.system.is_imperial { ("imperial", "[m]") } else { ("metric", "[ft]") };
        let format = format!("SAF {}", printable(version, 20));
        self.draft.note(Kind::Read, format!("{}, {system}", format.trim_end()), "");
        for sheet in self.book.sheets.iter().filter(|own| own.columns.values().any(|own| own.heading.contains(other))) {
            let text = format!("the units in the headings are used, though the file says that it is {system}");
            self.draft.note(Kind::Doubtful, text, &sheet.name);
        }
        if let Some(length) = self.system.length {
            let text =
                format!("coordinates and positions are in units of {length} m, as asked; nothing else is scaled");
            self.draft.note(Kind::Assumed, text, "");
        }
        let vertical = self.choose("Global coordinate system", &VERTICALS.map(|own| own.0))?;
        let (name, x, z) = VERTICALS[vertical];
        self.from_file = with_x_and_z(x, z);
        if vertical > 0 {
            let text = format!("the file has {name}, so it is turned to have Z up; results are in the turned axes");
            self.draft.note(Kind::Repaired, text, "");
        }
        let axes = self.choose("LCS of cross-section", &SECTION_AXES.map(|own| own.0))?;
        self.from_member = with_x_and_z([1.0, 0.0, 0.0], SECTION_AXES[axes].1);
        self.left = if axes < 4 { 1.0 } else { -1.0 };
        if axes > 0 {
            let text = format!("member axes are turned from {}, so that z points to the top", SECTION_AXES[axes].0);
            self.draft.note(Kind::Repaired, text, "");
        }
        for name in ["Ignored objects", "Ignored groups"] {
            if let Some((_, text)) = self.setting(name) {
                self.draft.note(Kind::Doubtful, "the file says that it leaves objects out", &printable(text, 200));
            }
        }
        Ok(())
    }

    fn node(&mut self, row: &Row) -> Found<()> {
        let position = self.from_file * row.coordinates()?;
        let id = self.draft.node(row.name(), position + Vector::zeros());
        self.draft.keep_source("nodes", &id, row.text("Id"));
        self.nodes.add(row, Ok(Node { id, position }))
    }

    fn restore(&mut self) -> Result<(), Refusal> {
        let Some(sheet) = self.book.sheet(super::KEPT) else { return Ok(()) };
        let part = |line| BASE64_STANDARD.decode(Row { sheet, line, system: self.system }.text("Data")).ok();
        let parts: Option<Vec<Vec<u8>>> = sheet.lines.iter().map(part).collect();
        let data = parts.and_then(|own| serde_json::from_slice(&own.concat()).ok()).ok_or_else(kept::damaged)?;
        kept::restore(&data, self.from_file != Rotation::identity(), self.draft)
    }

    fn name_the_rest(&mut self) {
        for sheet in self.book.sheets.iter().filter(|own| !own.is_read.get() && !own.lines.is_empty()) {
            let (why, is_loss) = match key(&sheet.name).as_str() {
                name if name.starts_with("result") => ("results are worked out afresh", false),
                name if name.starts_with("structuralproxy") || name == "structuralstorey" => {
                    ("it carries no load", false)
                }
                "relconnectssurfaceedge" => ("surfaces are joined rigidly, without these hinges", true),
                "relconnectsrigidmember" => ("these nodes are not tied to edges and members", true),
                _ => ("the model has nothing of its kind", true),
            };
            let text = format!("the sheet {}: {why}", printable(&sheet.name, 60));
            if is_loss { self.draft.note(Kind::Skipped, text, "") } else { self.draft.log.pass_over(text, "") }
        }
    }
}

fn label(row: &Row) -> String {
    row.name().chars().take(100).collect()
}

/// Adds a parameter to those of a member or a surface.
fn set(parameters: &mut Option<prost_types::Struct>, name: &str, value: impl Into<dovela_plugin::Value>) {
    parameters.get_or_insert_default().fields.insert(name.to_owned(), dovela_input::values::to_proto(&value.into()));
}
