//! The sections, materials and parameters on which a plugin is tried.

use super::finding::{Outcome, Tried};
use dovela_kernel::Registry;
use dovela_model::units::{self, Unit};
use dovela_model::{Diagnostics, Place, Section};
use dovela_plugin::{Kind, Material, Parameter, Value};

const STEEL_SECTION: &str = "HEB 200";

/// A section and its material, as a model would hand them on.
pub struct Sample {
    pub name: &'static str,
    pub section: Section,
    pub material: Material,
    pub material_record: Value,
}

/// Those that the loaded plugins can make.
pub fn members(registry: &Registry) -> Tried<Vec<Sample>> {
    let shape = |kind: &str, sizes: &[(&str, f64)]| {
        let mut shape = Value::record(sizes.iter().copied());
        shape.set("type", kind);
        shape
    };
    let mut bars = Value::record([("d", 0.02), ("ny", 3.0), ("nz", 3.0), ("axis_distance", 0.05)]);
    bars.set("layout", "rectangle");
    let mut reinforced = shape("rc_rectangle", &[("h", 0.4), ("b", 0.3)]);
    reinforced.set("bars", vec![bars]);
    let filled = shape("filled_chs", &[("d", 0.3239), ("t", 0.008)]);
    let wanted: [(_, Value, _, &[(&str, &str)]); 4] = [
        ("HEB 200 of S275", STEEL_SECTION.into(), "S275", &[]),
        ("a plain rectangle of C30/37", shape("rectangle", &[("h", 0.4), ("b", 0.3)]), "C30/37", &[]),
        ("a reinforced rectangle", reinforced, "C30/37", &[("concrete", "C30/37"), ("rebar", "B500S")]),
        ("a filled tube", filled, "S355", &[("steel", "S355"), ("concrete", "C30/37")]),
    ];
    let make = |(name, section, grade, laws): (&'static str, Value, &str, &[(&str, &str)])| {
        let section = Section::from_record(registry.section(&section, Place::Root, &mut Diagnostics::default())?);
        let known = registry.look_up("material", grade).ok()?;
        let [e, g, density, alpha] =
            ["e", "g", "density", "alpha"].map(|key| known.optional_number(key).unwrap_or(0.0));
        let facts = ["grade", "made_of"].into_iter().filter_map(|key| Some((key, known.optional_text(key)?)));
        let material_record = Value::record(facts.chain([("name", grade)]).chain(laws.iter().copied()));
        Some(Sample { name, section, material: Material { size: 0, e, g, density, alpha }, material_record })
    };
    let made: Vec<Sample> = wanted.into_iter().filter_map(make).collect();
    if made.is_empty() { Err(Outcome::not_checked("no loaded plugin makes the sample sections")) } else { Ok(made) }
}

/// A validated record of parameters.
pub struct Options {
    /// Empty for the defaults, and otherwise such as " with `k` = 1 kN/m".
    pub change: String,
    pub values: Value,
}

/// First the defaults, with a guess for what is required. Then each other parameter is changed in turn.
pub fn options(parameters: &[Parameter], registry: &Registry) -> Tried<Vec<Options>> {
    let bind = |input: &Value| {
        let mut found = Diagnostics::default();
        let bound = registry.bind(parameters, input, Place::Root, &[], &mut found);
        bound.ok_or_else(|| {
            found.into_vec().into_iter().find(|own| own.is_error()).map(|own| own.message).unwrap_or_default()
        })
    };
    let least = required(parameters).map_err(|name| {
        Outcome::not_checked(format!("no value can be guessed for the required parameter `{name}`; give it a default"))
    })?;
    let values =
        bind(&least).map_err(|reason| Outcome::not_checked(format!("no valid input was guessed: {reason}")))?;
    let mut all = vec![Options { change: String::new(), values }];
    for parameter in parameters {
        // A number with a default has been tried already.
        let is_tried = parameter.default.is_some() && matches!(parameter.kind, Kind::Quantity | Kind::Integer);
        for guess in guesses(parameter).into_iter().filter(|_| !is_tried) {
            let shown = match &guess {
                Value::Number(number) => format!(" = {}", units::shown(*number, &parameter.unit)),
                Value::Boolean(flag) => format!(" = {flag}"),
                Value::Text(text) => format!(" = {text}"),
                _ => String::new(),
            };
            let mut input = least.clone();
            input.set(&parameter.name, guess);
            let values = bind(&input).ok().filter(|values| all.iter().all(|known| known.values != *values));
            all.extend(values.map(|values| Options { change: format!(" with `{}`{shown}", parameter.name), values }));
        }
    }
    Ok(all)
}

/// An error is the name of a parameter that cannot be guessed.
fn required(fields: &[Parameter]) -> Result<Value, &str> {
    let needed = fields.iter().filter(|field| field.required && field.default.is_none());
    let entries = needed.map(|field| Ok((field.name.clone(), guesses(field).into_iter().next().ok_or(&*field.name)?)));
    entries.collect::<Result<_, _>>().map(Value::Record)
}

fn guesses(parameter: &Parameter) -> Vec<Value> {
    let alternative = |field: &Parameter| {
        let mut record = required(&field.fields).ok()?;
        record.set("type", field.name.as_str());
        Some(record)
    };
    match parameter.kind {
        Kind::Quantity => vec![plausible(parameter).into()],
        Kind::Integer => vec![plausible(parameter).round().into()],
        Kind::Boolean => vec![false.into(), true.into()],
        Kind::Choice => parameter.fields.iter().map(|choice| choice.name.as_str().into()).collect(),
        Kind::Variant => parameter.fields.iter().filter_map(alternative).collect(),
        Kind::Record => required(&parameter.fields).into_iter().collect(),
        Kind::List => parameter.fields.iter().flat_map(guesses).take(1).map(|item| vec![item].into()).collect(),
        Kind::Section => vec![STEEL_SECTION.into()],
        _ => Vec::new(),
    }
}

/// The middle of its range, or else one of the unit that engineers write.
fn plausible(parameter: &Parameter) -> f64 {
    let guess = match parameter.usual.or(parameter.minimum.zip(parameter.maximum)) {
        Some((least, most)) if least > 0.0 => (least * most).sqrt(),
        Some((least, most)) => 0.5 * (least + most),
        None => Unit::parse(&parameter.unit).map_or(1.0, |unit| unit.factor),
    };
    guess.max(parameter.minimum.unwrap_or(f64::MIN)).min(parameter.maximum.unwrap_or(f64::MAX))
}

/// Between -1 and 1, with no pattern that an element could share, and the same in every run.
pub fn scatter(index: usize) -> f64 {
    2.0 * ((index as f64 + 1.0).powi(2) * std::f64::consts::SQRT_2).fract() - 1.0
}
