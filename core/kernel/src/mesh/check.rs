//! Asks the element types whether they can do what a model wants of them.

use super::{Mesh, least_divisions};
use crate::Registry;
use dovela_model::{Analysis, Diagnostics, Method, Model, Path, Reason};
use dovela_plugin::Theory;

/// Reports the members, the loads and the analyses that their element types refuse.
pub fn check(model: &Model, registry: &Registry, diagnostics: &mut Diagnostics) {
    let mesh = match least_divisions(model, registry)
        .and_then(|divisions| Mesh::new(model, registry, &divisions, diagnostics))
    {
        Ok(mesh) => mesh,
        Err(error) => return diagnostics.extend(error.into_diagnostics()),
    };
    (0..model.load_cases.len()).for_each(|case| mesh.check_loads(case, diagnostics));
    warn_of_unused_laws(&mesh, registry, diagnostics);
    model.analyses.iter().for_each(|analysis| check_analysis(&mesh, analysis, diagnostics));
}

/// A material's further keys are for composite sections and inelastic members, and for the codes that read them.
fn warn_of_unused_laws(mesh: &Mesh, registry: &Registry, diagnostics: &mut Diagnostics) {
    let (model, mut used) = (mesh.model, vec![false; mesh.model.materials.len()]);
    for part in &mesh.parts {
        let member = &model.members[part.member];
        used[member.material] |= part.element.is_inelastic() || model.sections[member.sections[0]].is_composite();
    }
    let is_designed = |name: &String| model.design.iter().any(|design| design.codes.contains(name));
    let codes = || registry.design_codes().map(|code| &code.standard).filter(|code| is_designed(&code.name));
    for (material, key) in &model.law_keys {
        if !used[*material] && !codes().any(|code| code.material_keys.contains(key)) {
            let name = model.material_records[*material].optional_text("name").unwrap_or_default();
            let (path, message) = (
                Path::object("materials", name).then(key),
                "no member of this material has a composite section or is inelastic",
            );
            diagnostics.warn(Reason::Unused, path, message, "remove it, or give such a member `type = \"fibre_beam\"`");
        }
    }
}

fn check_analysis(mesh: &Mesh, analysis: &Analysis, diagnostics: &mut Diagnostics) {
    let path = |key: &str| Path::object("analyses", &analysis.id).then(key);
    let theories: &[Theory] = match analysis.method {
        Method::SecondOrder => &[Theory::Linear, Theory::FirstOrder, Theory::SecondOrder],
        Method::Nonlinear(_) => &[Theory::Linear, Theory::FirstOrder, Theory::Large],
        _ => &[Theory::Linear, Theory::FirstOrder],
    };
    let buckles = matches!(analysis.method, Method::Buckling { .. } | Method::SecondOrder)
        || !analysis.imperfections.modes.is_empty()
        || (matches!(analysis.method, Method::Modal(_)) && analysis.constant.is_some());
    let vibrates = analysis.method.vibration().is_some();
    for (index, group) in mesh.groups.iter().enumerate() {
        let kind = &group.kind.description;
        if !theories.iter().all(|theory| kind.theories.contains(theory))
            || (buckles && !kind.has_geometric_stiffness)
            || (vibrates && !kind.has_mass)
        {
            let example = mesh.element_path(mesh.elements().position(|own| own.group == index).unwrap_or_default());
            let message =
                format!("the type `{}`, as of `{example}`, cannot take part in this type of analysis", kind.name);
            diagnostics.error(Reason::Unsupported, path("type"), message, "change that type, or the analysis's");
        }
    }
    if matches!(analysis.method, Method::ResponseSpectrum(..) | Method::TimeHistory(..)) && mesh.is_one_way() {
        let message = "this analysis is linear, and the model has members, supports or soil that act one way";
        let help = "make them act both ways; of two crossed ties, keep one as a plain truss bar";
        diagnostics.error(Reason::Unsupported, path("type"), message, help);
    }
    if matches!(analysis.method, Method::Buckling { .. }) && analysis.constant.is_some() && mesh.is_one_way() {
        let message = "with one-way members or supports, the stresses of two loads do not add up";
        diagnostics.error(
            Reason::Unsupported,
            path("constant"),
            message,
            "combine them into one load, or use a `nonlinear` analysis",
        );
    }
}
