//! JSON, in SI.

use crate::{AnalysisResults, Run, design};
use dovela_proto::v1::{self, CaseResult, EnvelopeResult, MemberEnvelope, MemberResult, NodeEnvelope, NodeValues};
use prost_types::value::Kind;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

pub(crate) struct Json<'a, T: ?Sized>(pub &'a T);

/// An object with these entries.
struct Object<I>(I);

impl<K: Serialize, V: Serialize, I: Iterator<Item = (K, V)> + Clone> Serialize for Object<I> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.clone())
    }
}

/// Serialises a type as an object. An entry with a condition is left out unless it holds.
macro_rules! object {
    ($type:ty, |$it:ident| { $($key:literal: $value:expr $(=> if $condition:expr)?),* $(,)? }) => {
        impl Serialize for Json<'_, $type> {
            fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                let ($it, mut map) = (self.0, out.serialize_map(None)?);
                $(if true $(&& $condition)? {
                    map.serialize_entry($key, &$value)?;
                })*
                map.end()
            }
        }
    };
}

/// What a run's object has before its analyses, and after them.
pub(crate) struct Head<'a>(pub &'a Run);
pub(crate) struct Tail<'a>(pub &'a Run);

object!(Head<'_>, |head| {
    "title": head.0.model.title,
    "filtered": true => if head.0.is_filtered,
    "mesh": Json(&head.0.mesh) => if !head.0.mesh.nodes.is_empty(),
    "source_ids": source_ids(&head.0.source_ids) => if head.0.source_ids != v1::SourceIds::default(),
});

object!(Tail<'_>, |tail| {
    "design": tail.0.designs.first().map(Json) => if !tail.0.designs.is_empty(),
    "other_designs": tail.0.designs[1..].iter().map(Json).collect::<Vec<_>>() => if tail.0.designs.len() > 1,
    "completed": tail.0.completed,
    "diagnostics": diagnostics_json(&tail.0.diagnostics),
    "version": tail.0.version,
    "plugins": versions_json(&tail.0.plugins),
});

object!(v1::Mesh, |mesh| {
    "nodes": Object(mesh.nodes.iter().map(|node| (&node.id, &node.position))),
    "regions": Object(mesh.regions.iter().map(|region| (&region.region, Json(region)))),
});

object!(v1::RegionMesh, |region| {
    "nodes": region.nodes,
    "elements": Object(region.elements.iter().zip(region.cells())),
});

object!(v1::LineReaction, |line| {
    "total": line.total,
    "per_length": by_node(&line.per_length),
});

object!(v1::RegionEnvelope, |region| {
    "min": region.min.as_ref().map(Json),
    "max": region.max.as_ref().map(Json),
});

impl Serialize for Json<'_, v1::RegionResult> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let (region, mut map) = (self.0, out.serialize_map(None)?);
        map.serialize_entry("nodes", &region.nodes)?;
        map.serialize_entry("at_nodes", &Object(region.fields.iter().map(|field| (&field.name, &field.at_nodes))))?;
        map.serialize_entry("elements", &region.elements)?;
        map.serialize_entry("at_centres", &Object(region.fields.iter().map(|field| (&field.name, &field.at_centres))))?;
        map.end()
    }
}

object!(v1::DesignResult, |whole| {
    "code": whole.code,
    "standards": whole.standards,
    "second_order": whole.combinations.iter().any(|combination| combination.second_order),
    "critical_factor": design::critical_factor(whole).map(|(factor, _)| factor),
    "critical_factor_bound": whole.critical_factor_bound => if whole.critical_factor_bound.is_some(),
    "combinations": Object(whole.combinations.iter().map(|combination| (&combination.id, Json(combination)))),
    "members": Object(whole.members.iter().map(|member| (&member.member, Json(member)))),
    "foundations": foundations(&whole.foundations) => if !whole.foundations.is_empty(),
    "surfaces": parts(&whole.surfaces) => if !whole.surfaces.is_empty(),
    "reinforcement": Object(whole.reinforcement.iter().map(|region| (&region.region, Json(region)))) => if !whole.reinforcement.is_empty(),
    "not_checked": whole.not_checked,
    "notices": whole.notices.iter().map(Json).collect::<Vec<_>>(),
});

object!(v1::DesignCombination, |combination| {
    "limit_state": word(combination.limit_state().as_str_name(), "LIMIT_STATE_"),
    "factors": Object(combination.factors.iter().map(|term| (&term.load_case, term.factor))),
    "critical_factor": combination.critical_factor,
    "second_order": combination.second_order,
});

object!(v1::DesignNotice, |notice| {
    "message": notice.message,
    "help": notice.help,
    "members": notice.members,
    "member_count": notice.member_count,
});

object!(v1::MemberDesign, |member| {
    "status": design::word_for(member.status()),
    "utilisation": member.utilisation,
    "check": design::governing(member).map(|found| &found.check),
    "combination": design::governing(member).map(|found| &found.combination),
    "x": design::governing(member).map(|found| found.x),
    "code": member.code,
    "checks": member.checks.iter().map(Json).collect::<Vec<_>>(),
    "not_checked": member.not_checked,
});

object!(v1::PartDesign, |part| {
    "status": design::word_for(part.status()),
    "utilisation": part.utilisation,
    "check": part.utilisation.and(part.checks.first()).map(|found| &found.check),
    "combination": part.utilisation.and(part.checks.first()).map(|found| &found.combination),
    "type": part.r#type,
    "standard": part.standard,
    "checks": part.checks.iter().map(Json).collect::<Vec<_>>(),
    "failures": part.failures.iter().map(|own| json!({ "reason": own.reason, "combination": own.combination })).collect::<Value>(),
    "not_checked": part.not_checked,
});

object!(v1::CheckResult, |found| {
    "check": found.check,
    "utilisation": found.utilisation,
    "combination": found.combination,
    "x": found.x,
    "place": found.place => if !found.place.is_empty(),
    "second_order": found.second_order,
    "values": Object(found.headlines.iter().map(|step| (&step.symbol, step.value))) => if !found.headlines.is_empty(),
    "steps": crate::calculation::steps_json(&found.steps) => if !found.steps.is_empty(),
});

// All but its cases.
object!(AnalysisResults, |analysis| {
    "factors": analysis.buckling.as_ref().map(|found| &found.factors) => if analysis.buckling.is_some(),
    "buckling_lengths": analysis.buckling.as_ref().map(buckling_lengths) => if analysis.buckling.is_some(),
    "frequencies": analysis.by_mode(|mode| mode.frequency) => if analysis.modal.is_some(),
    "periods": analysis.by_mode(|mode| mode.period) => if analysis.modal.is_some(),
    "masses": analysis.modal.as_ref().map(|found| &found.masses) => if analysis.modal.is_some(),
    "participation_factors": analysis.by_mode(|mode| &mode.participation_factors) => if analysis.modal.is_some(),
    "effective_masses": analysis.by_mode(|mode| &mode.effective_masses) => if analysis.modal.is_some(),
    "mass_ratios": analysis.by_mode(|mode| &mode.mass_ratios) => if analysis.modal.is_some(),
    "rayleigh": rayleigh(analysis) => if rayleigh(analysis).is_some(),
    "modes": states(&analysis.modes) => if analysis.buckling.is_some() || !analysis.modes.is_empty(),
    "history": analysis.history.iter().map(Json).collect::<Vec<_>>() => if !analysis.history.is_empty(),
    "path": analysis.path.iter().map(Json).collect::<Vec<_>>() => if !analysis.path.is_empty(),
    "collapse": analysis.collapse().map(collapse) => if analysis.collapse().is_some(),
    "shapes": states(&analysis.shapes) => if !analysis.shapes.is_empty(),
    "last_converged": analysis.last_converged.first().map(Json) => if !analysis.last_converged.is_empty(),
    "envelopes": Object(analysis.envelopes.iter().map(|envelope| (&envelope.id, Json(envelope)))) => if !analysis.envelopes.is_empty(),
});

object!(v1::PathStep, |step| {
    "step": step.step,
    "load": step.load,
    "load_factor": step.load_factor,
    "iterations": step.iterations,
    "residual": step.residual,
    "stable": step.stable,
    "critical": critical_point(step) => if step.critical != 0,
    "member": step.member => if !step.member.is_empty(),
    "watched": by_node(&step.watched),
});

object!(v1::TimeStep, |step| {
    "step": step.step,
    "time": step.time,
    "base_shear": step.base_shear,
    "watched": by_node(&step.watched),
});

object!(v1::StoreyResult, |storey| {
    "level": storey.level,
    "height": storey.height,
    "shear": storey.shear,
    "drift": storey.drift,
    "theta": storey.theta,
});

object!(CaseResult, |case| {
    "load_factor": case.load_factor => if !case.load.is_empty(),
    "accelerations": case.seismic.as_ref().map(|sums| &sums.accelerations) => if case.seismic.as_ref().is_some_and(|sums| !sums.accelerations.is_empty()),
    "base_shear": case.seismic.as_ref().map(|sums| &sums.base_shear) => if case.seismic.is_some(),
    "storeys": case.seismic.iter().flat_map(|sums| &sums.storeys).map(Json).collect::<Vec<_>>() => if case.seismic.is_some(),
    "displacements": by_node(&case.displacements) => if !case.displacements.is_empty(),
    "reactions": by_node(&case.reactions) => if !case.reactions.is_empty(),
    "line_reactions": Object(case.line_reactions.iter().map(|line| (&line.line_support, Json(line)))) => if !case.line_reactions.is_empty(),
    "regions": Object(case.regions.iter().map(|region| (&region.region, Json(region)))) => if !case.regions.is_empty(),
    "members": Object(case.members.iter().map(|member| (&member.member, Json(member)))) => if !case.members.is_empty(),
    "equilibrium": case.equilibrium.as_ref().map(|sums| json!({ "applied": sums.applied, "reactions": sums.reactions, "error": sums.error }))
        => if case.equilibrium.is_some(),
});

object!(EnvelopeResult, |envelope| {
    "loads": envelope.loads,
    "displacements": node_bounds(&envelope.displacements, &envelope.loads) => if !envelope.displacements.is_empty(),
    "reactions": node_bounds(&envelope.reactions, &envelope.loads) => if !envelope.reactions.is_empty(),
    "regions": Object(envelope.regions.iter().filter_map(|region| Some((&region.min.as_ref()?.region, Json(region))))) => if !envelope.regions.is_empty(),
    "members": Object(envelope.members.iter().map(|member| member_bounds(member, &envelope.loads))) => if !envelope.members.is_empty(),
});

impl Serialize for Json<'_, MemberResult> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(
            [("x", &self.0.x)].into_iter().chain(self.0.quantities()).filter(|(_, values)| !values.is_empty()),
        )
    }
}

fn source_ids(all: &v1::SourceIds) -> impl Serialize {
    Object(
        all.collections().into_iter().map(|(name, ids)| (name, Object(ids.iter().map(|own| (&own.id, &own.source))))),
    )
}

fn parts(all: &[v1::PartDesign]) -> impl Serialize {
    Object(all.iter().map(|part| (&part.object, Json(part))))
}

fn foundations(all: &[v1::PartDesign]) -> impl Serialize {
    Object(all.chunk_by(|a, b| a.foundation == b.foundation).map(|own| (&own[0].foundation, parts(own))))
}

fn states(list: &[CaseResult]) -> Vec<Json<'_, CaseResult>> {
    list.iter().map(Json).collect()
}

fn buckling_lengths(found: &v1::BucklingResult) -> impl Serialize {
    Object(found.members.iter().map(|length| (&length.member, json!({ "n": length.n, "y": length.y, "z": length.z }))))
}

fn rayleigh(analysis: &AnalysisResults) -> Option<Value> {
    let found = analysis.modal.as_ref()?;
    Some(json!({ "mass": found.rayleigh_mass?, "stiffness": found.rayleigh_stiffness? }))
}

fn collapse(step: &v1::PathStep) -> serde_json::Value {
    let cause = if step.critical() == v1::CriticalPoint::SectionLimit { "section_limit" } else { "instability" };
    serde_json::json!({ "load": step.load, "load_factor": step.load_factor, "member": Some(&step.member).filter(|id| !id.is_empty()), "cause": cause })
}

/// `limit`, `bifurcation`, `section_limit`, or nothing.
pub(crate) fn critical_point(step: &v1::PathStep) -> String {
    word(step.critical().as_str_name(), "CRITICAL_POINT_").replace("unspecified", "")
}

fn by_node(nodes: &[NodeValues]) -> impl Serialize {
    Object(nodes.iter().map(|node| (&node.node, &node.values)))
}

fn node_bounds<'a>(nodes: &'a [NodeEnvelope], loads: &'a [String]) -> impl Serialize + 'a {
    let named = |indices: &[u32]| indices.iter().map(|&index| loads.get(index as usize)).collect::<Vec<_>>();
    Object(nodes.iter().map(move |node| {
        (&node.node, json!({ "min": node.min, "max": node.max, "min_load": named(&node.min_load), "max_load": named(&node.max_load) }))
    }))
}

fn member_bounds<'a>(member: &'a MemberEnvelope, loads: &[String]) -> (&'a str, Value) {
    let (Some(min), Some(max)) = (&member.min, &member.max) else { return ("", Value::Null) };
    let mut object = json!({ "x": min.x });
    for ((name, least), (_, most)) in min.quantities().zip(max.quantities()).filter(|((_, least), _)| !least.is_empty())
    {
        let governing = member.governing.iter().find(|governing| governing.quantity == name);
        let load =
            |index: fn(&v1::Governing) -> u32| governing.and_then(|governing| loads.get(index(governing) as usize));
        object[name] =
            json!({ "min": least, "max": most, "min_load": load(|g| g.min_load), "max_load": load(|g| g.max_load) });
    }
    (&min.member, object)
}

/// `REASON_UNKNOWN_KEY` is `unknown_key`.
pub(crate) fn word(constant: &str, prefix: &str) -> String {
    constant.trim_start_matches(prefix).to_lowercase()
}

pub fn diagnostics_json(diagnostics: &[v1::Diagnostic]) -> Value {
    let motion = |motion: &v1::Motion| json!({ "node": motion.node, "freedoms": motion.freedoms().map(|freedom| word(freedom.as_str_name(), "FREEDOM_")).collect::<Value>() });
    let one = |found: &v1::Diagnostic| {
        json!({
            "severity": word(found.severity().as_str_name(), "SEVERITY_"),
            "reason": word(found.reason().as_str_name(), "REASON_"),
            "message": found.message,
            "help": found.help,
            "path": found.path,
            "collection": found.collection,
            "object": found.object,
            "field": found.field,
            "line": (found.line > 0).then_some(found.line),
            "motions": found.motions.iter().map(motion).collect::<Value>(),
        })
    };
    diagnostics.iter().map(one).collect()
}

pub fn versions_json(plugins: &[v1::PluginVersion]) -> Value {
    plugins.iter().map(|own| json!({ "name": own.name, "version": own.version, "hash": own.hash })).collect()
}

pub fn plugins_json(plugins: &[v1::Plugin]) -> Value {
    let offer = |offer: &v1::Offer| json!({ "name": offer.name, "help": offer.help, "inputs": parameters(&offer.inputs), "outputs": parameters(&offer.outputs) });
    let offers = |offers: &[v1::Offer]| offers.iter().map(offer).collect::<Value>();
    let one = |plugin: &v1::Plugin| {
        json!({
            "name": plugin.name,
            "version": plugin.version,
            "path": plugin.path,
            "hash": plugin.hash,
            "help": plugin.help,
            "calculations": offers(&plugin.calculations),
            "section_types": offers(&plugin.section_types),
            "element_types": offers(&plugin.element_types),
            "design_codes": offers(&plugin.design_codes),
            "section_models": offers(&plugin.section_models),
            "foundation_types": offers(&plugin.foundation_types),
        })
    };
    plugins.iter().map(one).collect()
}

fn parameters(list: &[v1::Parameter]) -> Value {
    let one = |parameter: &v1::Parameter| {
        json!({
            "name": parameter.name,
            "help": parameter.help,
            "kind": word(parameter.kind().as_str_name(), "PARAMETER_KIND_"),
            "unit": parameter.unit,
            "display_unit": parameter.display_unit,
            "required": parameter.required,
            "default": parameter.default_value.as_ref().map(value_json),
            "positive": parameter.positive,
            "minimum": parameter.minimum,
            "maximum": parameter.maximum,
            "fields": parameters(&parameter.fields),
        })
    };
    list.iter().map(one).collect()
}

pub fn value_json(value: &prost_types::Value) -> Value {
    match &value.kind {
        None | Some(Kind::NullValue(_)) => Value::Null,
        Some(Kind::BoolValue(flag)) => json!(flag),
        // Whole numbers, such as a section's class, are written as such.
        Some(Kind::NumberValue(number)) if number.fract() == 0.0 && number.abs() < 1e15 => json!(*number as i64),
        Some(Kind::NumberValue(number)) => json!(number),
        Some(Kind::StringValue(text)) => json!(text),
        Some(Kind::ListValue(list)) => list.values.iter().map(value_json).collect(),
        Some(Kind::StructValue(record)) => {
            record.fields.iter().map(|(key, value)| (key.clone(), value_json(value))).collect()
        }
    }
}
