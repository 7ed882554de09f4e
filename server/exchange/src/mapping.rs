//! What the user says that layers and names stand for.

use crate::Format;
use dovela_input::{Checked, values};
use dovela_model::{Diagnostic, Diagnostics, Place, Reason, spelling, units};
use dovela_plugin::Value;
use dovela_proto::v1;

/// As bare numbers, in radians and metres. Larger ones are meant as degrees and millimetres.
const GREATEST_ROLL: f64 = 6.3;
const GREATEST_THICKNESS: f64 = 3.0;

/// Each is found by its name in the file, in any letter case.
#[derive(Default)]
pub struct Mapping {
    pub layers: Vec<(String, Layer)>,
    /// A profile's name in the file, and the section that it is.
    pub sections: Vec<v1::Section>,
    pub materials: Vec<v1::Material>,
}

/// What the entities on a layer of a drawing become.
#[derive(Clone, Default)]
pub struct Layer {
    /// A catalogue name, or one of the mapping's `sections`.
    pub section: Option<String>,
    /// A grade, or one of the mapping's `materials`.
    pub material: Option<String>,
    /// A member type, such as `truss`.
    pub kind: Option<String>,
    pub roll: Option<f64>,
    pub thickness: Option<f64>,
    /// The freedoms that its points hold.
    pub support: Option<Vec<v1::Freedom>>,
    /// It is left out.
    pub skip: bool,
}

impl Mapping {
    pub fn read(name: &str, content: &[u8], format: Format) -> Checked<Self> {
        dovela_input::with_data(name, content, |data, found| {
            let mut mapping = Self::default();
            if !matches!(data, Value::Record(_)) {
                return found.refuse(
                    Reason::InvalidValue,
                    Place::Root,
                    "this is no table",
                    "give `layers`, `sections` or `materials`",
                );
            }
            for (key, value) in data.entries() {
                let place = Place::Root.key(key);
                match key.as_str() {
                    "layers" if format != Format::Dxf => {
                        found.error(Reason::Unsupported, place, "only DXF has layers", "remove them")
                    }
                    "layers" if matches!(value, Value::Record(_)) => mapping.layers.extend(
                        value
                            .entries()
                            .iter()
                            .map(|(name, own)| (name.clone(), Layer::read(own, place.key(name), found))),
                    ),
                    "layers" => {
                        found.error(Reason::InvalidValue, place, "this is no table", "give each layer by its name")
                    }
                    "sections" | "materials" => {
                        // They are written as in a model.
                        let text = values::to_json(&Value::record([(key.as_str(), value.clone())])).to_string();
                        let Checked { value, diagnostics } =
                            dovela_input::read_message("mapping.json", text.as_bytes());
                        found.extend(diagnostics.into_iter().map(|own| Diagnostic { line: None, ..own }));
                        let model = value.unwrap_or_default();
                        mapping.sections.extend(model.sections);
                        mapping.materials.extend(model.materials);
                    }
                    _ => unknown(key, &["layers", "sections", "materials"], place, found),
                }
            }
            Some(mapping)
        })
    }

    pub fn layer(&self, name: &str) -> Option<&Layer> {
        self.layers.iter().find(|(own, _)| is_same(own, name)).map(|(_, layer)| layer)
    }
}

impl Layer {
    fn read(given: &Value, place: Place, found: &mut Diagnostics) -> Self {
        let mut layer = Self::default();
        if !matches!(given, Value::Record(_)) {
            found.error(
                Reason::InvalidValue,
                place,
                "this is no table",
                "write it as { section = \"IPE 300\", material = \"S275\" }",
            );
        }
        for (key, value) in given.entries() {
            let text = || value.as_text().map(str::to_owned);
            let mut quantity = |unit, most: f64| {
                let given = value.as_number().map(|own| (own, true));
                let parsed = || units::parse_quantity(value.as_text()?, unit).ok().map(|own| (own.value, own.bare));
                let (number, is_bare) = given.or_else(parsed)?;
                if is_bare && number.abs() > most {
                    let (message, help) =
                        ("a bare number is SI, so this is implausible", format!("write \"{number} {unit}\""));
                    found.error(Reason::Implausible, place.key(key), message, help);
                }
                Some(number)
            };
            let (is_read, wanted) = match key.as_str() {
                "section" => (text().map(|own| layer.section = Some(own)), "a name"),
                "material" => (text().map(|own| layer.material = Some(own)), "a name"),
                "type" => (text().map(|own| layer.kind = Some(own)), "a member type"),
                "roll" => (quantity("deg", GREATEST_ROLL).map(|own| layer.roll = Some(own)), "an angle"),
                "thickness" => (quantity("mm", GREATEST_THICKNESS).map(|own| layer.thickness = Some(own)), "a length"),
                "support" => {
                    (freedoms(value).map(|own| layer.support = Some(own)), "`fixed`, `pinned` or a list of freedoms")
                }
                "skip" => (matches!(value, Value::Boolean(_)).then(|| layer.skip = given.flag(key)), "true or false"),
                _ => {
                    unknown(
                        key,
                        &["section", "material", "type", "roll", "thickness", "support", "skip"],
                        place.key(key),
                        found,
                    );
                    continue;
                }
            };
            if is_read.is_none() {
                found.error(Reason::InvalidValue, place.key(key), format!("this is not {wanted}"), "mend it");
            }
        }
        layer
    }
}

fn freedoms(given: &Value) -> Option<Vec<v1::Freedom>> {
    let items = if given.as_text().is_some() { std::slice::from_ref(given) } else { given.items() };
    let freedom =
        |own: &Value| v1::Freedom::from_str_name(&format!("FREEDOM_{}", own.as_text()?.trim().to_uppercase()));
    items.iter().map(freedom).collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())
}

fn unknown(key: &str, known: &[&str], place: Place, found: &mut Diagnostics) {
    found.error(
        Reason::UnknownKey,
        place,
        format!("unknown key `{key}`"),
        spelling::suggest(key, known.iter().copied()),
    );
}

pub fn is_same(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}
