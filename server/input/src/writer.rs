//! Turns a `Model` message into a model file, with bare SI numbers.

use crate::fields::{Field, Kind, MODEL, Message, POOL};
use crate::values;
use dovela_proto::v1;
use prost_reflect::DynamicMessage;
use serde_json::{Map, Value};

/// Collections whose objects are long, and so have a TOML table each.
const LONG: [&str; 3] = ["load_cases", "surfaces", "source_ids"];

/// As TOML if `name` ends so, and otherwise as JSON, which YAML readers take too. TOML keeps the `comment` at its top.
pub fn model_file(model: &v1::Model, name: &str, comment: &str) -> String {
    let mut message = DynamicMessage::new(POOL.get_message_by_name("dovela.v1.Model").expect("model.proto defines it"));
    message.transcode_from(model).expect("both come from one descriptor");
    let whole = record(&MODEL, &message, false);
    if !name.to_lowercase().ends_with(".toml") {
        return format!("{whole:#}\n");
    }
    let mut text: String = comment.lines().map(|line| format!("# {line}\n")).collect();
    let entries = || whole.as_object().into_iter().flatten();
    text.extend(entries().filter(|(_, value)| !value.is_object()).map(assignment));
    for (collection, objects) in entries().filter_map(|(key, value)| Some((key, value.as_object()?))) {
        if !LONG.contains(&collection.as_str()) {
            text += &format!("\n[{collection}]\n");
            text.extend(objects.iter().map(assignment));
            continue;
        }
        for (id, object) in objects {
            text += &format!("\n[{collection}.{}]\n", key(id));
            text.extend(object.as_object().into_iter().flatten().map(assignment));
        }
    }
    text
}

fn record(shape: &Message, message: &DynamicMessage, in_table: bool) -> Value {
    let given = |field: &&Field| message.has_field_by_number(field.number);
    let (mut entries, mut only) = (Map::new(), None);
    for field in shape.fields.iter().skip(usize::from(in_table)).filter(given) {
        let Some(value) = message.get_field_by_number(field.number) else { continue };
        only = Some(field);
        match written(field, &value) {
            Value::Object(rest) if field.options.rest => entries.extend(rest),
            value => _ = entries.insert(field.key.clone(), value),
        }
    }
    // A support, a section and a material keep their keys, which programs look for and users add to.
    let is_short = entries.len() == 1 && only.is_some_and(|field| field.options.shorthand);
    match entries.values().next() {
        Some(value) if is_short && !["Support", "Section", "Material"].contains(&shape.name.as_str()) => value.clone(),
        _ => Value::Object(entries),
    }
}

fn written(field: &Field, value: &prost_reflect::Value) -> Value {
    use prost_reflect::Value::{Bool, EnumNumber, F64, List, Message, String, U32};
    match (value, &field.kind) {
        (List(items), Kind::Message(shape)) if field.options.table => {
            let entry = |item: &DynamicMessage| {
                let id = item.get_field_by_number(shape.fields[0].number).and_then(|id| id.as_str().map(str::to_owned));
                (id.unwrap_or_default(), record(shape, item, true))
            };
            items.iter().filter_map(|item| item.as_message()).map(entry).collect()
        }
        (List(items), Kind::Text) if items.len() == 1 && field.key != "nodes" => written(field, &items[0]),
        (List(items), _) => items.iter().map(|item| written(field, item)).collect(),
        (Message(own), Kind::Message(shape)) => record(shape, own, false),
        (Message(own), _) => values::to_json(&values::from_struct(&own.transcode_to().unwrap_or_default())),
        (EnumNumber(number), Kind::Choice(all)) => {
            all.iter().find(|own| own.number == *number).map(|own| own.word.as_str()).into()
        }
        (F64(number), _) => values::to_json(&(*number).into()),
        (U32(count), _) => (*count).into(),
        (Bool(flag), _) => (*flag).into(),
        (String(text), _) => text.as_str().into(),
        _ => Value::Null,
    }
}

fn key(name: &str) -> String {
    toml_edit::Key::new(name).to_string()
}

fn assignment((name, value): (&String, &Value)) -> String {
    match value.as_array().filter(|items| items.len() > 1 && items.iter().all(Value::is_object)) {
        Some(items) => format!(
            "{} = [\n{}]\n",
            key(name),
            items.iter().map(|item| format!("  {},\n", inline(item))).collect::<String>()
        ),
        None => format!("{} = {}\n", key(name), inline(value)),
    }
}

fn inline(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", ")),
        Value::Object(entries) => {
            let entries: Vec<String> =
                entries.iter().map(|(name, own)| format!("{} = {}", key(name), inline(own))).collect();
            format!("{{ {} }}", entries.join(", "))
        }
        Value::String(text) => toml_edit::Value::from(text).to_string(),
        Value::Null => "nan".to_owned(),
        other => other.to_string(),
    }
}
