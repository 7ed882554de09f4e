//! The model.

use crate::html::{Cell, Page, number, quantity};
use crate::verdicts::sum;
use crate::{Subject, demands};
use dovela_model::{Member, Model, Node, units};
use dovela_proto::v1::Plot;
use serde_json::Value;
use std::collections::BTreeSet;

/// Of a list within one definition.
const MOST_ITEMS: usize = 60;
/// These have tables of their own, or say nothing about the structure. Every other key of the model file is listed.
const TOLD_APART: [&str; 9] =
    ["format", "title", "materials", "sections", "nodes", "members", "load_cases", "combinations", "source_ids"];
/// The style sheet draws the demands with it.
const DOT: &str = "<svg width=\"0\" height=\"0\" style=\"position:absolute\"><marker id=\"dot\" overflow=\"visible\">\
                   <circle r=\"2.2\" fill=\"#111827\"/></marker></svg>";

pub fn write(page: &mut Page, subject: &Subject) {
    let Subject { model, written, .. } = subject;
    let language = page.language;
    page.chapter("inputs", "Inputs");
    page.note("Definitions have the keys of the model file. A number with no unit is in SI: m, N, Pa, kg, rad.", &[]);
    materials(page, subject);
    if !model.members.is_empty() {
        sections(page, subject);
        page.heading("Members", &[]);
        let row = |own: &Member| member(model, own, &written["members"][&own.id]);
        page.table("Member|Nodes|#Length (m)|Section|Material|*Definition", model.members.iter().map(row));
    }
    // Those of a surface's mesh are not inputs.
    let given = &model.nodes[..written["nodes"].as_object().map_or(0, |own| own.len()).min(model.nodes.len())];
    if !given.is_empty() {
        page.heading("Nodes", &[]);
        let coordinate = |value: &f64| Cell::from(format!("{:.3}", value + 0.0));
        let row = |own: &Node| [(&own.id).into()].into_iter().chain(own.position.iter().map(coordinate)).collect();
        page.table("Node|#=X (m)|#=Y (m)|#=Z (m)", given.iter().map(row));
    }
    loads(page, subject);
    for (key, value) in written.as_object().into_iter().flatten().filter(|(key, _)| !TOLD_APART.contains(&key.as_str()))
    {
        let title = language.term(key);
        let mut letters = title.chars();
        page.heading(
            "{}",
            &[&letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()],
        );
        let Some(entries) = value.as_object() else {
            page.text("", &definition(value));
            continue;
        };
        let (groups, others): (Vec<_>, Vec<_>) = entries.iter().partition(|(id, _)| key == "design" && *id == "groups");
        let groups = groups.into_iter().filter_map(|(_, own)| own.as_object()).flatten();
        let groups = groups.map(|(id, own)| (format!("groups.{id}"), own));
        let rows = others.into_iter().map(|(id, own)| (id.clone(), own)).chain(groups);
        page.table("Id|*Definition", rows.map(|(id, own)| vec![id.into(), definition(own).into()]));
        if key == "spectra" {
            plots(page, &subject.spectra);
        }
    }
}

fn plots(page: &mut Page, plots: &[Result<Plot, String>]) {
    page.plots(plots.iter().flatten());
    let missing: Vec<&str> = plots.iter().filter_map(|own| own.as_ref().err()).map(String::as_str).collect();
    if !missing.is_empty() {
        page.remark("Not plotted: {}.", &[&missing.join(", ")]);
    }
}

fn materials(page: &mut Page, Subject { model, written, .. }: &Subject) {
    page.heading("Materials", &[]);
    let rows = model.materials.iter().zip(&model.material_records).map(|(own, record)| {
        let name = record.optional_text("name").unwrap_or_default();
        let given = definition(&written["materials"][name]).into();
        vec![name.into(), number(own.e, "GPa"), number(own.g, "GPa"), number(own.density, ""), given]
    });
    page.table("Material|#=E (GPa)|#=G (GPa)|#Density (kg/m³)|*Definition", rows);
}

fn sections(page: &mut Page, Subject { model, written, interactions, .. }: &Subject) {
    page.heading("Sections", &[]);
    // A section of several materials has other properties with each material.
    let row = |(section, material): (usize, usize)| {
        let (id, elastic) = (&model.section_ids[section], &model.sections[section].elastic);
        let [iy, iz, it] = [elastic.iy, elastic.iz, elastic.it].map(|own| number(own, "cm4"));
        let material = model.material_records[material].optional_text("name").unwrap_or_default();
        vec![
            id.into(),
            material.into(),
            number(elastic.a, "cm2"),
            iy,
            iz,
            it,
            definition(&written["sections"][id]).into(),
        ]
    };
    let used: BTreeSet<_> =
        model.members.iter().flat_map(|member| member.sections.iter().map(|&own| (own, member.material))).collect();
    let columns = "Section|Material|#=A (cm²)|#=Iy (cm⁴)|#=Iz (cm⁴)|#=It (cm⁴)|*Definition";
    page.table(columns, used.into_iter().map(row));
    page.note(
        "The properties are those that are analysed. A section with bars or several materials is transformed.",
        &[],
    );

    if !interactions.is_empty() {
        page.heading("Interaction diagrams", &[]);
        let caution = "Resistance of the section alone, from sections.interaction, with the material's partial factors \
                       or else 1.0 for steel, 1.5 for concrete and 1.15 for bars, and αcc = 1. It leaves out \
                       buckling and the options of the design code, and the verdicts do not come from it.";
        page.note(caution, &[]);
        if interactions.iter().flatten().flat_map(|plot| &plot.curves).any(|curve| curve.label == demands::LABEL) {
            let dots = "The dots are the forces of each member's checks of bending and as a column, with the resultant \
                        of both moments. The curves are for one moment at a time, so a dot inside them may still fail. \
                        A composite column's moments are those before its own imperfection and second order.";
            page.note(dots, &[]);
            page.markup(DOT);
        }
        plots(page, interactions);
    }
}

fn member(model: &Model, member: &Member, written: &Value) -> Vec<Cell> {
    let nodes = member.ends.each_ref().map(|end| model.nodes[end.node].id.as_str()).join(" – ");
    let sections: Vec<&str> = member.sections.iter().map(|&own| model.section_ids[own].as_str()).collect();
    let material = model.material_records[member.material].optional_text("name").unwrap_or_default();
    let entries = written.as_object().into_iter().flatten();
    let others = entries.filter(|(key, _)| !["nodes", "section", "material"].contains(&key.as_str()));
    let others = definition(&others.map(|(key, own)| (key.clone(), own.clone())).collect());
    let length = number(member.axis.length, "m");
    vec![(&member.id).into(), nodes.into(), length, sections.join(" – ").into(), material.into(), others.into()]
}

fn loads(page: &mut Page, Subject { model, written, .. }: &Subject) {
    let language = page.language;
    if model.load_cases.is_empty() {
        return;
    }
    page.heading("Load cases", &[]);
    let rows = model.load_cases.iter().map(|case| {
        let weight = language.say(if case.self_weight { "yes" } else { "no" });
        vec![(&case.id).into(), language.term(&case.category).into(), (&case.group).into(), weight.into()]
    });
    page.table("Load case|Category|Group|Self-weight", rows);
    let mut rows = Vec::new();
    for (id, case) in written["load_cases"].as_object().into_iter().flatten() {
        for (list, value) in case.as_object().into_iter().flatten().filter(|(_, own)| own.is_array() || own.is_object())
        {
            for load in value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice) {
                rows.push(vec![id.into(), language.term(&format!("{list} load")).into(), load_text(list, load).into()]);
            }
        }
    }
    page.titled("Loads", "Load case|Kind|*Definition", rows);
    let combinations = &model.loadings[model.load_cases.len()..];
    if !combinations.is_empty() {
        page.heading("Combinations", &[]);
        let rows = combinations.iter().map(|own| {
            let terms = own.factors.iter().map(|&(case, factor)| (factor, model.load_cases[case].id.as_str()));
            vec![(&own.id).into(), language.term(own.limit_state.name()).into(), sum(terms).into()]
        });
        page.table("Combination|Limit state|*Factors", rows);
    }
}

fn load_text(list: &str, load: &Value) -> String {
    let unit = |key: &str| match (list, key) {
        ("nodal", "fx" | "fy" | "fz") | ("member" | "line", "p") => Some("kN"),
        ("nodal", "mx" | "my" | "mz") | ("member", "m") => Some("kN*m"),
        ("member" | "line", "q" | "q_end") => Some("kN/m"),
        ("element" | "surface" | "panel", "q" | "pressure") => Some("kN/m2"),
        _ => None,
    };
    let entry = |(key, value): (&String, &Value)| {
        let with_unit = value.as_f64().zip(unit(key)).map(|(own, unit)| quantity(own, unit).into());
        (key.clone(), with_unit.unwrap_or_else(|| value.clone()))
    };
    definition(&load.as_object().into_iter().flatten().map(entry).collect())
}

fn definition(value: &Value) -> String {
    let nested = |own: &Value| if own.is_object() { format!("{{{}}}", definition(own)) } else { definition(own) };
    match value {
        Value::Null => String::new(),
        Value::Bool(flag) => flag.to_string(),
        Value::Number(own) => own.as_f64().map(units::compact).unwrap_or_default(),
        Value::String(text) => text.clone(),
        Value::Array(items) => {
            let more = (items.len() > MOST_ITEMS).then(|| format!("… +{}", items.len() - MOST_ITEMS));
            format!("[{}]", items.iter().take(MOST_ITEMS).map(nested).chain(more).collect::<Vec<_>>().join(", "))
        }
        Value::Object(entries) => {
            entries.iter().map(|(key, own)| format!("{key} = {}", nested(own))).collect::<Vec<_>>().join("; ")
        }
    }
}
