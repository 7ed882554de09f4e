//! Reading IFC2X3 and IFC4. An attribute is found by its position, from zero, as the schema lists it.

mod cases;
mod geometry;
mod joints;
mod links;
mod loads;
mod materials;
mod members;
mod overlaps;
mod physical;
mod profiles;
mod surfaces;
mod units;

use super::step::{Entity, File};
use crate::{Draft, Kind, Refusal, kept};
use dovela_model::{Vector, limits};
use dovela_proto::v1;
use geometry::{Frame, Geometry};
use links::{Link, Links};
use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::io::{Cursor, Read};
use units::{Quantity, Units};

/// The error says why one object is skipped.
type Attempt<T> = Result<T, &'static str>;

const CURVES: [&str; 2] = ["STRUCTURALCURVEMEMBER", "STRUCTURALCURVEMEMBERVARYING"];
const SURFACES: [&str; 2] = ["STRUCTURALSURFACEMEMBER", "STRUCTURALSURFACEMEMBERVARYING"];
const BARS: [&str; 6] = ["COLUMN", "COLUMNSTANDARDCASE", "BEAM", "BEAMSTANDARDCASE", "MEMBER", "MEMBERSTANDARDCASE"];
/// The starts of the names of other physical elements that may bear load.
const PARTS: [&str; 16] = [
    "SLAB",
    "WALL",
    "PLATE",
    "FOOTING",
    "PILE",
    "ROOF",
    "STAIR",
    "RAMP",
    "REINFORCING",
    "TENDON",
    "BEARING",
    "CHIMNEY",
    "MECHANICALFASTENER",
    "FASTENER",
    "DISCRETEACCESSORY",
    "BUILDINGELEMENTPROXY",
];

struct Reader<'a, 'd> {
    file: &'a File<'a>,
    draft: &'a mut Draft<'d>,
    units: Units,
    geometry: Geometry,
    links: Links<'a>,
    /// The axes that the analysis model calls global.
    world: Frame,
    /// What has been read, by the number of its entity.
    joints: HashMap<u64, joints::Joint>,
    bars: HashMap<u64, members::Bar>,
    plates: HashMap<u64, surfaces::Plate>,
    profiles: HashMap<u64, profiles::Profile>,
    materials: HashMap<u64, String>,
}

pub fn read(content: &[u8], draft: &mut Draft) -> Result<(), Refusal> {
    let content = unpacked(content)?;
    let encoding = if str::from_utf8(&content).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    let text = encoding.decode(&content).0;
    let file = File::parse(&text)?;
    if !file.schema.starts_with("IFC2X3") && !file.schema.starts_with("IFC4") {
        let message = format!("the schema `{}` is not read", file.schema.escape_default());
        return Err(Refusal::new(message, "export IFC4 or IFC2X3"));
    }
    draft.note(Kind::Read, format!("an {} file", file.schema), "");
    let units = Units::read(&file, draft)?;
    let mut reader = Reader {
        file: &file,
        draft,
        geometry: Geometry { metre: units.scale(units::LENGTH).0 },
        units,
        links: Links::new(&file),
        world: Frame::identity(),
        joints: HashMap::new(),
        bars: HashMap::new(),
        plates: HashMap::new(),
        profiles: HashMap::new(),
        materials: HashMap::new(),
    };
    let outcome = reader.model();
    file.soundness().and(outcome)
}

fn unpacked(content: &[u8]) -> Result<Cow<'_, [u8]>, Refusal> {
    if !content.starts_with(b"PK") {
        return Ok(content.into());
    }
    let refusal = |problem: &str| Refusal::new(format!("the archive {problem}"), "unpack it, and import the .ifc file");
    let mut archive = zip::ZipArchive::new(Cursor::new(content)).map_err(|_| refusal("is damaged"))?;
    let count = archive.len();
    let is_model = |index: &usize| {
        let entry = archive.by_index_raw(*index).ok();
        let name = entry.map(|own| own.name_raw().to_ascii_lowercase()).unwrap_or_default();
        name.ends_with(b".ifc") && !name.starts_with(b"__macosx")
    };
    let [index] = (0..count).filter(is_model).collect::<Vec<_>>()[..] else {
        return Err(refusal("does not hold exactly one .ifc file"));
    };
    let (entry, mut text) = (archive.by_index(index).map_err(|_| refusal("cannot be opened"))?, Vec::new());
    let most = limits::DOCUMENT_BYTES as u64;
    if entry.size() > most
        || entry.take(most + 1).read_to_end(&mut text).map_err(|_| refusal("is damaged"))? as u64 > most
    {
        return Err(refusal(&format!("unpacks to over {} MiB", most >> 20)));
    }
    Ok(text.into())
}

impl<'a> Reader<'a, '_> {
    fn model(&mut self) -> Result<(), Refusal> {
        let project = self.file.all(&["PROJECT"]).first().map(|own| own.text(2)).unwrap_or_default();
        self.draft.model.title = project.chars().filter(|own| !own.is_control()).take(limits::TEXT_LENGTH).collect();
        let is_analytical = !self.file.all(&[CURVES, SURFACES].concat()).is_empty();
        if is_analytical {
            self.analysis_model()?;
        } else {
            self.physical_model()?;
        }
        self.settle_shear_moduli();
        self.account_for_the_rest(is_analytical);
        if !self.draft.model.members.is_empty() || !self.draft.model.surfaces.is_empty() {
            return Ok(());
        }
        let skipped = self.draft.log.entries.iter().find(|own| own.kind == Kind::Skipped);
        let reason = skipped.map(|own| format!("; it skips {}", own.text)).unwrap_or_default();
        let help = "export the analysis model, or beams and columns as extrusions";
        Err(Refusal::new(format!("Dovela finds no member or surface in the file{reason}"), help))
    }

    fn analysis_model(&mut self) -> Result<(), Refusal> {
        let models = self.file.all(&["STRUCTURALANALYSISMODEL"]);
        let items = |model: &Entity| self.links.targets(Link::Content, *model).into_iter().map(Entity::key);
        let chosen = models.iter().find(|own| items(own).next().is_some()).or(models.first()).copied();
        let own: HashSet<u64> = chosen.iter().flat_map(items).collect();
        let foreign: HashSet<u64> = models.iter().flat_map(items).filter(|key| !own.contains(key)).collect();
        self.world = chosen.and_then(|own| self.geometry.placement(own.entity(9)?, 0).ok()).unwrap_or(self.world);
        self.each(&foreign, &["STRUCTURALPOINTCONNECTION"], "point connections", Self::joint);
        self.each(&foreign, &CURVES, "curve members", Self::member);
        self.each(&foreign, &SURFACES, "surface members", Self::surface);
        self.each(&foreign, &["STRUCTURALCURVECONNECTION"], "curve connections", Self::line_support);
        self.cut_overlaps();
        self.each(&foreign, &["STRUCTURALSURFACECONNECTION"], "surface connections", Self::bedding);
        self.cases();
        if let Some(model) = chosen.filter(|own| own.word(5).ends_with("_2D")) {
            self.plane(model);
        }
        let data = chosen.map(|own| self.own_data(own)).unwrap_or_default();
        match data.get(super::KEPT) {
            Some(data) => {
                kept::restore(data, self.geometry.metre != 1.0 || self.world != Frame::identity(), self.draft)
            }
            None => Ok(()),
        }
    }

    /// Reads the entities of these kinds, but for the `foreign` ones.
    fn each(
        &mut self,
        foreign: &HashSet<u64>,
        kinds: &[&str],
        name: &str,
        read: fn(&mut Self, Entity<'a>) -> Attempt<()>,
    ) {
        for entity in self.file.all(kinds) {
            let outcome =
                if foreign.contains(&entity.key()) { Err("in another analysis model") } else { read(self, entity) };
            self.account(name, entity, outcome);
        }
    }

    fn account(&mut self, name: &str, entity: Entity, outcome: Attempt<()>) {
        match outcome {
            Ok(()) => self.draft.note(Kind::Read, name, &entity.label()),
            Err(reason) => self.draft.note(Kind::Skipped, format!("{name} {reason}"), &entity.label()),
        }
    }

    fn plane(&mut self, model: Entity) {
        let axes = model.entity(6).and_then(|own| self.geometry.placement(own, 0).ok()).unwrap_or(Frame::identity());
        let normal = self.world * axes * Vector::z();
        let (axis, nodes) = (normal.iamax(), &self.draft.model.nodes);
        let is_flat = normal.amax() > 1.0 - 1e-9
            && nodes.iter().all(|own| (own.position[axis] - nodes[0].position[axis]).abs() < self.draft.tolerance());
        let plane = match (model.word(5), axis) {
            ("IN_PLANE_LOADING_2D", _) if is_flat => [v1::Plane::Yz, v1::Plane::Xz, v1::Plane::Xy][axis],
            (_, 2) if is_flat => v1::Plane::Grillage,
            _ => {
                return self.draft.note(
                    Kind::Assumed,
                    "the 2D model lies in no global plane that it names, so it is in space",
                    "",
                );
            }
        };
        self.draft.model.plane = plane as i32;
    }

    fn account_for_the_rest(&mut self, is_analytical: bool) {
        for entity in self.file.entities() {
            let kind = entity.kind();
            let is_element = PARTS.iter().any(|own| kind.starts_with(own)) || (is_analytical && BARS.contains(&kind));
            if is_element && kind.len() < 40 && !kind.ends_with("TYPE") && !kind.ends_with("PROPERTIES") {
                let reason = if is_analytical { "the analysis model stands for them" } else { "only bars are derived" };
                let text = format!("physical IFC{kind}: {reason}");
                match is_analytical {
                    true => self.draft.log.pass_over(text, &entity.label()),
                    false => self.draft.note(Kind::Skipped, text, &entity.label()),
                }
            } else if kind.starts_with("STRUCTURAL") && kind.ends_with("REACTION") {
                self.draft.log.pass_over("stored results, which are not loads", &entity.label());
            } else if ["SURFACEREINFORCEMENTAREA", "REINFORCEMENTDEFINITIONPROPERTIES"].contains(&kind) {
                self.draft.note(Kind::Skipped, "reinforcement", &entity.label());
            }
        }
    }

    /// The size in SI of the file's unit.
    fn scale(&mut self, quantity: Quantity) -> f64 {
        let (scale, is_declared) = self.units.scale(quantity);
        if !is_declared {
            let size = if scale == 1.0 { String::new() } else { format!("{:e} ", scale as f32) };
            let text = format!("no unit is declared for {}, so it is taken as {size}{}", quantity.name, quantity.si);
            self.draft.note(Kind::Assumed, text, "");
        }
        scale
    }

    /// An attribute in SI.
    fn measure(&mut self, entity: Entity, index: usize, quantity: Quantity) -> Option<f64> {
        entity.number(index).map(|value| if value == 0.0 { 0.0 } else { value * self.scale(quantity) })
    }

    /// Where a product is.
    fn frame(&self, product: Entity) -> Attempt<Frame> {
        product.entity(5).map_or(Ok(self.world), |own| self.geometry.placement(own, 0))
    }

    /// Gives an object its id, and keeps its GUID.
    fn identify(&mut self, collection: &'static str, entity: Entity) -> String {
        let id = self.draft.id(collection, &entity.text(2));
        self.draft.keep_source(collection, &id, &entity.text(0));
        id
    }

    /// What an export of Dovela's kept beside an object.
    fn own_data(&self, entity: Entity) -> serde_json::Value {
        let sets = self.links.targets(Link::Properties, entity);
        let set = sets.into_iter().find(|own| own.text(2) == super::OWN_PROPERTIES);
        let entry =
            |own: Entity| (own.text(0), serde_json::from_str::<serde_json::Value>(&own.text(2)).unwrap_or_default());
        set.map(|own| own.entities(4)).unwrap_or_default().into_iter().map(entry).collect()
    }
}

fn coordinates(vector: Vector) -> Vec<f64> {
    vector.iter().map(|own| own + 0.0).collect()
}
