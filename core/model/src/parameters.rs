//! Validates input against the parameters that a plugin describes, converting it to SI and filling in defaults.

use crate::units::{self, Quantity};
use crate::{Diagnostics, Place, Reason, limits, spelling};
use dovela_plugin::{Kind, Parameter, Value};

/// Turns a catalogue name or a shape into the record of a section.
pub type SectionResolver<'a> = &'a dyn Fn(&Value, Place, &mut Diagnostics) -> Option<Value>;

/// Reports every fault of an input, and gives the valid form if there is none.
pub struct Binder<'a> {
    pub diagnostics: &'a mut Diagnostics,
    pub sections: SectionResolver<'a>,
}

impl Binder<'_> {
    /// `also_known` are keys that belong to the same table but were dealt with elsewhere.
    pub fn record(&mut self, fields: &[Parameter], input: &Value, place: Place, also_known: &[&str]) -> Option<Value> {
        if !matches!(input, Value::Record(_)) {
            return self.wrong_kind(input, place, "a table of named values");
        }
        let errors = self.diagnostics.error_count();
        let names = || fields.iter().map(|field| field.name.as_str()).chain(also_known.iter().copied());
        for (key, _) in input.entries().iter().filter(|(key, _)| !names().any(|name| name == key)) {
            let help = spelling::suggest(key, names());
            self.diagnostics.error(Reason::UnknownKey, place.key(key), format!("unknown key `{key}`"), help);
        }
        let mut bound = Vec::new();
        for field in fields {
            let Parameter { name, help, .. } = field;
            let value = match (input.get(name), &field.default) {
                (Some(value), _) => self.value(field, value, place.key(name)),
                (None, None) if field.required => self.diagnostics.refuse(
                    Reason::Missing,
                    place.key(name),
                    format!("`{name}` is missing"),
                    format!("add `{name}`: {help}"),
                ),
                // A default of a compound kind may lean on the defaults of its own fields.
                (None, Some(default)) if !field.fields.is_empty() => self.value(field, default, place.key(name)),
                (None, default) => default.clone(),
            };
            bound.extend(value.map(|value| (name.clone(), value)));
        }
        (self.diagnostics.error_count() == errors).then_some(Value::Record(bound))
    }

    fn value(&mut self, parameter: &Parameter, input: &Value, place: Place) -> Option<Value> {
        match (parameter.kind, input) {
            (Kind::Quantity | Kind::Integer, _) => self.number(parameter, input, place).map(Value::Number),
            (Kind::Boolean, Value::Boolean(_)) | (Kind::Text, Value::Text(_)) => Some(input.clone()),
            (Kind::Boolean, Value::Text(text)) if text.to_lowercase().parse::<bool>().is_ok() => {
                Some(text.eq_ignore_ascii_case("true").into())
            }
            (Kind::Boolean, _) => self.wrong_kind(input, place, "true or false"),
            (Kind::Text, Value::Number(number)) => Some(number.to_string().into()),
            (Kind::Choice, _) => self.choose(parameter, input, place).map(|choice| choice.name.as_str().into()),
            (Kind::List, Value::List(items)) => {
                let bind = |(index, item)| self.value(&parameter.fields[0], item, place.index(index));
                let bound: Vec<Option<Value>> = items.iter().enumerate().map(bind).collect();
                bound.into_iter().collect()
            }
            (Kind::List, _) => self.value(&parameter.fields[0], input, place).map(|item| Value::List(vec![item])),
            (Kind::Record, _) => self.record(&parameter.fields, input, place, &[]),
            (Kind::Variant, _) => self.variant(parameter, input, place),
            (Kind::Section, _) => (self.sections)(input, place, self.diagnostics),
            _ => self.wrong_kind(input, place, "text"),
        }
    }

    fn variant(&mut self, parameter: &Parameter, input: &Value, place: Place) -> Option<Value> {
        let input =
            &if let Value::Record(_) = input { input.clone() } else { Value::record([("type", input.clone())]) };
        let implied = match parameter.fields.iter().filter(|choice| !choice.fields.is_empty()).collect::<Vec<_>>()[..] {
            [only] if !input.entries().is_empty() => Some(Value::from(only.name.as_str())),
            _ => None,
        };
        let Some(tag) = input.get("type").or(implied.as_ref()) else {
            let help = spelling::suggest("", parameter.fields.iter().map(|field| field.name.as_str()));
            return self.diagnostics.refuse(Reason::Missing, place.key("type"), "`type` is missing", help);
        };
        let chosen = self.choose(parameter, tag, place.key("type"))?;
        let mut bound = self.record(&chosen.fields, input, place, &["type"])?;
        bound.set("type", chosen.name.as_str());
        Some(bound)
    }

    fn choose<'p>(&mut self, parameter: &'p Parameter, input: &Value, place: Place) -> Option<&'p Parameter> {
        let Value::Text(word) = input else { return self.wrong_kind(input, place, "text") };
        parameter.fields.iter().find(|choice| choice.name.eq_ignore_ascii_case(word.trim())).or_else(|| {
            let help = spelling::suggest(word, parameter.fields.iter().map(|choice| choice.name.as_str()));
            self.diagnostics.refuse(Reason::InvalidValue, place, format!("`{word}` is not one of the choices"), help)
        })
    }

    fn number(&mut self, parameter: &Parameter, input: &Value, place: Place) -> Option<f64> {
        let unit = parameter.unit.as_str();
        let Quantity { value, bare } = match input {
            Value::Number(value) => Quantity { value: *value, bare: true },
            Value::Text(text) => match units::parse_quantity(text, unit) {
                Ok(quantity) => quantity,
                Err(error) => return self.diagnostics.refuse(Reason::InvalidValue, place, error.message, error.help),
            },
            _ => return self.wrong_kind(input, place, "a number"),
        };
        finite(value, place, self.diagnostics)?;
        let doubt = parameter.usual.filter(|_| bare).and_then(|usual| units::doubt_bare_number(value, unit, usual));
        let rule = match (parameter.minimum, parameter.maximum) {
            _ if parameter.positive && value <= 0.0 => Some("greater than zero".to_owned()),
            _ if parameter.kind == Kind::Integer && value.fract() != 0.0 => Some("a whole number".to_owned()),
            (Some(least), _) if value < least => Some(format!("at least {}", units::shown(least, unit))),
            (_, Some(most)) if value > most => Some(format!("at most {}", units::shown(most, unit))),
            _ => None,
        };
        if let Some(rule) = rule {
            let message = format!("`{}` is {}, and must be {rule}", parameter.name, units::shown(value, unit));
            let help =
                doubt.map_or_else(|| format!("make it {rule}"), |doubt| format!("a bare number is SI; {}", doubt.help));
            return self.diagnostics.refuse(Reason::InvalidValue, place, message, help);
        }
        if let Some(doubt) = doubt {
            self.diagnostics.warn(Reason::Implausible, place, doubt.message, doubt.help);
        }
        Some(value)
    }

    fn wrong_kind<T>(&mut self, input: &Value, place: Place, wanted: &str) -> Option<T> {
        wrong_kind(input, place, wanted, self.diagnostics)
    }
}

/// Refuses a value that is not the kind of thing wanted.
pub fn wrong_kind<T>(input: &Value, place: Place, wanted: &str, diagnostics: &mut Diagnostics) -> Option<T> {
    let found = match input {
        Value::Null => "nothing".to_owned(),
        Value::Boolean(flag) => format!("`{flag}`"),
        Value::Number(number) => format!("the number {}", units::compact(*number)),
        Value::Text(text) => format!("the text `{}`", spelling::printable(text, 40)),
        Value::List(_) => "a list".to_owned(),
        Value::Record(_) => "a table".to_owned(),
    };
    diagnostics.refuse(
        Reason::InvalidValue,
        place,
        format!("found {found} in place of {wanted}"),
        format!("write {wanted}"),
    )
}

/// Refuses a number that is not finite, or so large that results would not be.
pub fn finite(value: f64, place: Place, diagnostics: &mut Diagnostics) -> Option<f64> {
    if value.abs() <= limits::MAGNITUDE {
        return Some(value);
    }
    let help = format!("give a finite number no larger than {:e}", limits::MAGNITUDE);
    diagnostics.refuse(Reason::InvalidValue, place, format!("{value:e} is not a usable number"), help)
}

/// The declaration of a calculation's result. `shape_1` stands for `shape_2` and so on too.
pub fn declared_output<'a>(outputs: &'a [Parameter], name: &str) -> Option<&'a Parameter> {
    let first =
        name.rsplit_once('_').filter(|(_, number)| number.parse::<u32>().is_ok()).map(|(stem, _)| format!("{stem}_1"));
    [Some(name), first.as_deref()]
        .into_iter()
        .find_map(|name| outputs.iter().find(|own| Some(own.name.as_str()) == name))
}
