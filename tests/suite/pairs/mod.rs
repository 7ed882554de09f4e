//! Every analysis with every element, load and support. A pair is refused as `docs/pairs.md` says, or else its
//! numbers are right.

mod held;
mod loaded;
mod loads;
mod specimens;
mod tally;

use crate::support::{table, with_arguments};
use serde_json::Value;
use specimens::Specimen;
use tally::Tally;

const ANALYSES: [&str; 7] =
    ["linear", "second_order", "buckling", "nonlinear", "modal", "response_spectrum", "time_history"];

/// Lays one model over another, table by table.
fn merge(model: &mut Value, more: Value) {
    match more {
        Value::Object(entries) if model.is_object() => {
            entries.into_iter().for_each(|(key, value)| merge(&mut model[key], value))
        }
        other => *model = other,
    }
}

/// A model with the entries of a TOML inline table laid over it.
fn with(mut model: Value, entries: &str) -> Value {
    merge(&mut model, table(entries));
    model
}

/// NaN, which agrees with nothing, if there is none.
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

#[test]
fn each_pair_works_or_is_refused_as_the_manual_says() {
    let (tally, plain) = (Tally::new(), specimens::all());
    std::thread::scope(|scope| {
        scope.spawn(|| plain.iter().for_each(|specimen| loaded::try_loads(specimen, &tally)));
        plain.iter().for_each(|specimen| held::try_supports(specimen, &tally));
        held::try_features(&tally);
    });
    tally.finish();
}

#[test]
fn the_pairs_have_every_element_type_and_every_analysis_and_list_of_loads() {
    let type_of = |specimen: &Specimen| {
        let default = if specimen.list == "member" { "beam" } else { "shell" };
        Value::from(specimen.model[specimen.collection()]["E"]["type"].as_str().unwrap_or(default))
    };
    let tried: Vec<Value> = specimens::all().iter().map(type_of).collect();
    let plugins = with_arguments(&["plugins", "--json"]).json();
    for kind in plugins.as_array().unwrap().iter().flat_map(|plugin| plugin["element_types"].as_array().unwrap()) {
        assert!(tried.contains(&kind["name"]), "no specimen is a {}", kind["name"]);
    }

    let schema = with_arguments(&["schema"]).json();
    let keys_of = |collection: &str| &schema["properties"][collection]["additionalProperties"]["properties"];
    assert_eq!(keys_of("analyses")["type"]["enum"], Value::from(ANALYSES.to_vec()));
    let loads = loads::all(&specimens::all()[0]);
    for key in keys_of("load_cases").as_object().unwrap().keys() {
        let is_tried = loads.iter().any(|load| load.case.get(key).is_some());
        assert!(is_tried || ["category", "group"].contains(&key.as_str()), "no load is under `{key}`");
    }
}
