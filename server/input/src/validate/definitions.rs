//! Materials and sections, declared or named.

use super::{ROOT, Validator};
use crate::values;
use dovela_model::{Diagnostics, Place, Reason, Section, spelling};
use dovela_plugin::host::Services;
use dovela_plugin::{Material, USUAL_SECTION_MODEL, Value};
use dovela_proto::v1;

const USUAL_POISSON: f64 = 0.3;
/// Lends its elastic constants to a steel that is given by its strength.
const ANY_STEEL: &str = "S275";
/// The keys of a section model that also give a material its elastic constants.
const ELASTIC_KEYS: [&str; 5] = ["steel", "fy", "concrete", "ea", "ecm"];

impl<'a> Validator<'a> {
    pub(super) fn declare_material(&mut self, given: &'a v1::Material) {
        let collection = ROOT.key("materials");
        let place = collection.key(&given.id);
        let laws = self.laws(given, place);
        let named = |key: &'static str| Some((key, laws.optional_text(key)?));
        let (key, name) = match given.grade.as_str() {
            "" if laws.get("fy").is_some() => named("steel").unwrap_or(("fy", ANY_STEEL)),
            "" => named("steel").or(named("concrete")).unwrap_or(("grade", "")),
            name => ("grade", name),
        };
        let mut grade = match name {
            "" => Some(Value::Null),
            name => self.registry.look_up("material", name).map_or_else(
                |problem| self.diagnostics.refuse(Reason::UnknownName, place.key(key), problem.message, problem.help),
                Some,
            ),
        };
        grade.iter_mut().filter(|_| key == "fy").for_each(|grade| grade.set("grade", Value::Null));
        let is_concrete = grade.as_ref().and_then(|grade| grade.optional_text("made_of")) == Some("concrete");
        let [name_key, modulus_key] = if is_concrete { ["concrete", "ecm"] } else { ["steel", "ea"] };
        let other = laws.optional_text(name_key).and_then(|name| self.registry.look_up("material", name).ok());
        let modulus = laws.optional_number(modulus_key);
        for (key, twin, differ) in [
            (
                name_key,
                "grade",
                key == "grade"
                    && other
                        .zip(grade.as_ref())
                        .is_some_and(|(other, own)| own.get("grade").is_some() && other != *own),
            ),
            (modulus_key, "e", !name.is_empty() && modulus.zip(given.e).is_some_and(|(one, other)| one != other)),
        ] {
            if differ {
                self.diagnostics.error(
                    Reason::Duplicate,
                    place.key(key),
                    format!("`{key}` disagrees with `{twin}`"),
                    "give only one of them",
                );
            }
        }
        let given_e = given.e.or(modulus.filter(|_| !name.is_empty()));
        if let Some(index) = self.add_material(&given.id, &v1::Material { e: given_e, ..given.clone() }, grade, place) {
            laws.entries().iter().for_each(|(key, value)| self.model.material_records[index].set(key, value.clone()));
            let keys = laws.entries().iter().filter(|(key, _)| !ELASTIC_KEYS.contains(&key.as_str()));
            self.model.law_keys.extend(keys.map(|(key, _)| (index, key.clone())));
        }
    }

    /// The further keys of a material, as its section model reads them.
    fn laws(&mut self, given: &v1::Material, place: Place) -> Value {
        let input = given.parameters.as_ref().map_or(Value::Record(Vec::new()), values::from_struct);
        let name = Some(given.section_model.as_str()).filter(|name| !name.is_empty());
        if name.is_none() && input.entries().is_empty() {
            return input;
        }
        let Some(model) = self.registry.section_model(name.unwrap_or(USUAL_SECTION_MODEL)) else {
            let key = if name.is_some() { "section_model" } else { &input.entries()[0].0 };
            let help = spelling::suggest(
                name.unwrap_or_default(),
                self.registry.section_models().map(|model| model.name.as_str()),
            );
            let message = format!("no loaded plugin has the section model `{}`", name.unwrap_or(USUAL_SECTION_MODEL));
            return self.diagnostics.refuse(Reason::UnknownName, place.key(key), message, help).unwrap_or_default();
        };
        let own = ["grade", "e", "nu", "g", "density", "alpha", "section_model"];
        let mut laws = self
            .registry
            .bind(&model.parameters, &input, place, &own, self.diagnostics)
            .unwrap_or(Value::Record(Vec::new()));
        name.into_iter().for_each(|name| laws.set("section_model", name));
        laws
    }

    /// A composite section becomes a new one for each material that it is used with.
    pub(super) fn of_material(&mut self, section: usize, material: usize, place: Place) -> Option<usize> {
        if !self.model.sections[section].needs_transforming(&self.model.material_records[material]) {
            return Some(section);
        } else if let Some(&known) = self.transformed.get(&[section, material]) {
            return known;
        }
        let made = match self.registry.transformed(&self.model.sections[section], &self.model, material) {
            Ok(made) => {
                self.model.sections.push(made);
                self.model.section_ids.push(self.model.section_ids[section].clone());
                Some(self.model.sections.len() - 1)
            }
            Err(problem) => {
                let message = format!(
                    "the material `{}` does not suit its section: {}",
                    self.material_facts[material].0, problem.message
                );
                self.diagnostics.refuse(Reason::Missing, place, message, problem.help + " under `[materials]`")
            }
        };
        self.transformed.insert([section, material], made);
        made
    }

    /// A declared material, or else a grade.
    pub(super) fn material(&mut self, name: &'a str, place: Place) -> Option<usize> {
        self.materials.get(name).or_else(|| match self.registry.look_up("material", name) {
            Ok(grade) => Some(self.add_material(name, &v1::Material::default(), Some(grade), place)),
            Err(problem) => {
                let help = self.materials.nearest(name).map_or(problem.help, |near| format!("did you mean `{near}`?"));
                self.diagnostics.refuse(
                    Reason::UnknownName,
                    place,
                    format!("there is no material or grade `{name}`"),
                    help,
                )
            }
        })?
    }

    fn add_material(&mut self, id: &'a str, given: &v1::Material, grade: Option<Value>, place: Place) -> Option<usize> {
        let errors = self.diagnostics.error_count();
        let of_grade = |key: &str| grade.as_ref()?.optional_number(key);
        let mut positive = |value: Option<f64>, key| value.and_then(|value| self.positive(value, place.key(key)));
        let (e, g) = (positive(given.e, "e").or(of_grade("e")), positive(given.g, "g"));
        if grade == Some(Value::Null) && given.e.is_none() {
            self.diagnostics.error(
                Reason::Missing,
                place.key("e"),
                "a material needs `e` or a `grade`",
                "add one, such as e = \"210 GPa\"; beside `fck`, name the nearest `concrete`",
            );
        }
        let nu = given
            .nu
            .and_then(|nu| self.obeying(nu, -1.0 < nu && nu <= 0.5, "above -1 and at most 0.5", place.key("nu")));
        let density =
            given.density.and_then(|density| self.at_least_zero(density, place.key("density"))).or(of_grade("density"));
        let alpha = given.alpha.and_then(|alpha| self.finite(alpha, place.key("alpha"))).or(of_grade("alpha"));

        let ratio_of_grade = of_grade("e").zip(of_grade("g")).map(|(e, g)| e / g);
        let implied =
            e.map(|e| e / nu.map(|nu| 2.0 * (1.0 + nu)).or(ratio_of_grade).unwrap_or(2.0 * (1.0 + USUAL_POISSON)));
        if nu.is_some() && g.zip(implied).is_some_and(|(g, implied)| (g / implied - 1.0).abs() > 0.01) {
            self.diagnostics.warn(
                Reason::Unused,
                place.key("nu"),
                "`nu` disagrees with `g`, which is the one used",
                "give only one of them",
            );
        }
        let sound = e.zip(g.or(implied)).filter(|_| self.diagnostics.error_count() == errors);
        let material = sound.map(|(e, g)| Material {
            size: 0,
            e,
            g,
            density: density.unwrap_or(0.0),
            alpha: alpha.unwrap_or(0.0),
        });
        let index = self.materials.declare(id, place, material, &mut self.model.materials, self.diagnostics)?;
        let mut record = Value::record([("name", id)]);
        let text = |key| grade.as_ref()?.optional_text(key).map(Value::from);
        let facts = [
            ("grade", text("grade")),
            ("made_of", text("made_of")),
            ("density", given.density.map(Value::from)),
            ("e", given.e.map(Value::from)),
            ("g", given.g.map(Value::from)),
        ];
        facts.into_iter().for_each(|(key, fact)| fact.into_iter().for_each(|fact| record.set(key, fact)));
        self.model.material_records.push(record);
        self.material_facts.push((id, density.is_some(), alpha.is_some()));
        Some(index)
    }

    pub(super) fn declare_section(&mut self, given: &'a v1::Section) {
        let collection = ROOT.key("sections");
        let place = collection.key(&given.id);
        let mut input = given.parameters.as_ref().map_or(Value::Record(Vec::new()), values::from_struct);
        if !given.r#type.is_empty() {
            input.set("type", given.r#type.as_str());
        }
        let record = match input.entries().first() {
            _ if given.name.is_empty() => self.registry.section(&input, place, self.diagnostics),
            None => self.registry.section(&given.name.as_str().into(), place, self.diagnostics),
            Some((key, _)) => {
                let help = "give either a catalogue `name`, or a `type` and its dimensions";
                self.diagnostics.refuse(
                    Reason::Unsupported,
                    place.key(key),
                    format!("a catalogue section takes no `{key}`"),
                    help,
                )
            }
        };
        self.add_section(&given.id, record, place);
    }

    fn add_section(&mut self, id: &'a str, record: Option<Value>, place: Place) -> Option<usize> {
        let index = self.sections.declare(
            id,
            place,
            record.map(Section::from_record),
            &mut self.model.sections,
            self.diagnostics,
        )?;
        self.model.section_ids.push(id.to_owned());
        Some(index)
    }

    /// A declared section, or else one from the catalogue.
    pub(super) fn section(&mut self, name: &'a str, place: Place) -> Option<usize> {
        self.sections.get(name).or_else(|| {
            let mut found = Diagnostics::default();
            let record =
                (!self.diagnostics.is_full()).then(|| self.registry.section(&name.into(), place, &mut found))?;
            for mut diagnostic in found.into_vec() {
                if diagnostic.reason == Reason::UnknownName {
                    diagnostic.message += ", and no section is declared with that id";
                    diagnostic.help =
                        self.sections.nearest(name).map_or(diagnostic.help, |near| format!("did you mean `{near}`?"));
                }
                self.diagnostics.push(diagnostic);
            }
            Some(self.add_section(name, Some(record?), place))
        })?
    }
}
