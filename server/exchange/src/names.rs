//! Sections and grades, by the names that other programs give them.

use crate::{Draft, Kind};
use dovela_input::values;
use dovela_model::{Diagnostics, Place};
use dovela_plugin::Value;
use dovela_proto::v1;

/// The share by which a listed property may differ from the shape's: tables round, and differ in their fillets.
const AGREEMENT: f64 = 0.05;
/// Other programs' names for families, and ours.
const FAMILIES: [(&str, &str); 12] = [
    ("HFLEQ", "L"),
    ("HFLUE", "L"),
    ("LEQ", "L"),
    ("LUE", "L"),
    ("HFCHS", "CHS"),
    ("HFRHS", "RHS"),
    ("HFSHS", "SHS"),
    ("RHSCF", "CFRHS"),
    ("SHSCF", "CFSHS"),
    ("UNP", "UPN"),
    ("INP", "IPN"),
    ("QRO", "SHS"),
];

impl Draft<'_> {
    /// The catalogue's name for a profile such as `HEA200`, `SHS150/150/8.0` or `IPE 300 | EN 10365:2017`.
    pub fn catalogue_name(&self, name: &str) -> Option<String> {
        let name = name.split(['|', '(']).next()?.trim().to_uppercase().replace(['*', '×', '/'], "X").replace(',', ".");
        let name = name.replace(['_', '-'], " ").replace("1X2 ", "1/2 ");
        let renamed = FAMILIES.iter().find_map(|(other, own)| Some(format!("{own}{}", name.strip_prefix(other)?)));
        let record = self.registry.section(
            &renamed.unwrap_or(name).as_str().into(),
            Place::Root,
            &mut Diagnostics::default(),
        )?;
        record.optional_text("name").map(str::to_owned)
    }

    /// The grade in a name such as `STEEL/S275J0`, `S 235` or `Concrete C30/37`.
    pub fn grade(&self, name: &str) -> Option<String> {
        let name: String = name.chars().take(80).collect();
        let is_break = |own: char| !own.is_alphanumeric();
        let starts =
            [0].into_iter().chain(name.char_indices().filter(|own| is_break(own.1)).map(|(i, own)| i + own.len_utf8()));
        let ends = || [name.len()].into_iter().chain(name.rmatch_indices(is_break).map(|own| own.0));
        let mut parts = starts.flat_map(|start| ends().filter(move |end| *end > start).map(move |end| start..end));
        parts.find_map(|part| {
            Some(self.registry.look_up("material", name[part].trim()).ok()?.optional_text("grade")?.to_owned())
        })
    }

    /// Its dimensions and properties, in SI; or why there is no such section.
    pub fn properties(&self, section: &v1::Section) -> Result<Value, String> {
        let mut input = section.parameters.as_ref().map_or(Value::Record(Vec::new()), values::from_struct);
        input.set("type", section.r#type.as_str());
        let (input, mut found) =
            (if section.name.is_empty() { input } else { section.name.as_str().into() }, Diagnostics::default());
        let record = self.registry.section(&input, Place::Root, &mut found);
        record.ok_or_else(|| found.iter().find(|own| own.is_error()).map(|own| own.message.clone()).unwrap_or_default())
    }

    /// Says so if properties that the file lists, such as `a` or `iy`, are not those of the section. Zero is none.
    pub fn compare(&mut self, section: &v1::Section, listed: &[(&str, f64)]) {
        let Ok(own) = self.properties(section) else { return };
        let differs = |(key, value): &&(&str, f64)| {
            *value != 0.0 && own.optional_number(key).is_some_and(|own| (value - own).abs() > AGREEMENT * own.abs())
        };
        let keys: Vec<&str> = listed.iter().filter(differs).map(|own| own.0).collect();
        if !keys.is_empty() {
            let text = format!("the listed `{}` disagree with the shape, whose own are used", keys.join("`, `"));
            self.note(Kind::Doubtful, text, &section.id);
        }
    }
}
