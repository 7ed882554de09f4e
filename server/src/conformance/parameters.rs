//! Tests of what a plugin declares.

use super::finding::{Outcome, Sheet};
use dovela_kernel::Registry;
use dovela_model::units::Unit;
use dovela_model::{Diagnostics, Place};
use dovela_plugin::host::LoadedPlugin;
use dovela_plugin::{Kind, Parameter, Value};
use std::collections::HashSet;

/// The plugin and all that it offers can be told apart and listed.
pub fn description(plugin: &LoadedPlugin) -> Outcome {
    let functions = plugin.functions.iter().map(|(table, own)| (*table, &own.name, &own.help));
    let offers: Vec<_> = functions
        .chain(plugin.element_types.iter().map(|own| ("elements", &own.description.name, &own.description.help)))
        .chain(plugin.section_models.iter().map(|own| ("sections", &own.name, &own.help)))
        .chain(plugin.design_codes.iter().map(|own| ("codes", &own.standard.name, &own.standard.title)))
        .collect();
    let (mut faults, mut seen) = (Vec::new(), HashSet::new());
    faults.extend(plugin.version.trim().is_empty().then(|| "it has no version".to_owned()));
    faults.extend(plugin.help.trim().is_empty().then(|| "it has no help".to_owned()));
    faults.extend(offers.is_empty().then(|| "it offers nothing in a table that this Dovela knows".to_owned()));
    for &(table, name, help) in &offers {
        faults.extend((!is_well_formed(name)).then(|| format!("`{name}` {ILL_FORMED}")));
        faults.extend((!seen.insert((table, name.to_lowercase()))).then(|| format!("`{name}` is offered twice")));
        faults.extend(help.trim().is_empty().then(|| format!("`{name}` has no help")));
    }
    verdict(&faults, format!("{} offered", offers.len()), "mend the plugin's descriptor and its tables")
}

/// Each list is the fields of one record. With no parameters there is nothing to report.
pub fn test(sheet: &mut Sheet, name: &str, lists: &[&[Parameter]], registry: &Registry) {
    let count: usize = lists.iter().map(|list| list.len()).sum();
    if count > 0 {
        sheet.test(name, || {
            let mut faults = Vec::new();
            lists.iter().for_each(|list| inspect(list, Kind::Record, "", registry, &mut faults));
            Ok(verdict(&faults, format!("{count} declared"), "mend the declaration: input is validated from it alone"))
        });
    }
}

fn verdict(faults: &[String], otherwise: String, help: &str) -> Outcome {
    if faults.is_empty() { Outcome::passed(otherwise) } else { Outcome::failed(faults.join("; "), help) }
}

const ILL_FORMED: &str = "is not a name of letters, digits and `_`";

fn is_well_formed(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
}

fn inspect(fields: &[Parameter], owner: Kind, prefix: &str, registry: &Registry, faults: &mut Vec<String>) {
    // An alternative is a word that the engineer gives as a value, in either case, and not a key.
    let (are_alternatives, mut seen) = (matches!(owner, Kind::Choice | Kind::Variant), HashSet::new());
    for field in fields {
        let path = if owner == Kind::List {
            format!("{}[]", prefix.trim_end_matches('.'))
        } else {
            format!("{prefix}{}", field.name)
        };
        let mut fault = |found: bool, what: &str| faults.extend(found.then(|| format!("`{path}` {what}")));
        let key = if are_alternatives { field.name.to_lowercase() } else { field.name.clone() };
        fault(!seen.insert(key), "is declared twice");
        fault(are_alternatives && field.name.trim().is_empty(), "is an alternative with no name");
        fault(owner == Kind::Record && !is_well_formed(&field.name), ILL_FORMED);
        fault(owner == Kind::Record && field.help.trim().is_empty(), "has no help");
        fault(matches!(field.kind, Kind::Choice | Kind::Variant) && field.fields.is_empty(), "has no alternatives");
        if let (false, Err(error)) = (field.unit.is_empty(), Unit::parse(&field.unit)) {
            fault(true, &format!("has the unit `{}`: {}", field.unit, error.message));
        }
        let (least, most) = (field.minimum.unwrap_or(f64::NEG_INFINITY), field.maximum.unwrap_or(f64::INFINITY));
        fault(
            least > most || least.is_nan() || most.is_nan(),
            &format!("has the minimum {least} and the maximum {most}"),
        );
        fault(field.positive && most <= 0.0, &format!("must be positive, and has the maximum {most}"));
        fault(field.usual.is_some_and(|(least, most)| least > most), "has a usual minimum above its usual maximum");
        if let (Some(Value::Number(default)), Ok(unit)) = (&field.default, Unit::parse(&field.unit)) {
            let is_in_its_unit = (1.0..0.01 * unit.factor).contains(&default.abs());
            fault(is_in_its_unit, &format!("has the default {default}, which is SI and not {}", field.unit));
        }
        if let Some(reason) = field.default.as_ref().and_then(|default| unfit_default(field, default, registry)) {
            fault(true, &format!("has a default that is not valid: {reason}"));
        }
        inspect(&field.fields, field.kind, &format!("{path}."), registry, faults);
    }
}

fn unfit_default(field: &Parameter, default: &Value, registry: &Registry) -> Option<String> {
    // A plain default reaches the plugin as it is, without the conversions that input gets.
    let wanted = match (field.kind, default) {
        (Kind::Quantity | Kind::Integer, Value::Number(_)) | (Kind::Boolean, Value::Boolean(_)) => None,
        (Kind::Text, Value::Text(_)) => None,
        (Kind::Quantity | Kind::Integer, _) => Some("a number, in SI"),
        (Kind::Boolean, _) => Some("true or false"),
        (Kind::Text, _) => Some("text"),
        (Kind::Section, _) => Some("left out, since a section is looked up only if it is given"),
        _ => None,
    };
    wanted.map(|wanted| format!("it must be {wanted}")).or_else(|| {
        let (input, mut found) = (Value::record([(field.name.as_str(), default.clone())]), Diagnostics::default());
        registry.bind(std::slice::from_ref(field), &input, Place::Root, &[], &mut found);
        found.into_vec().into_iter().find(|own| own.is_error()).map(|own| own.message)
    })
}
