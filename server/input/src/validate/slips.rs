//! Warnings about valid input that is seldom what was meant, and that would let a design pass.

use super::ROOT;
use dovela_model::{Diagnostics, Model, Reason, units};
use dovela_proto::v1;

/// In metres: a typical member that is longer was drawn in millimetres or centimetres.
const LONG: f64 = 200.0;
/// In newtons, alone or on a metre or a square metre: a case with no greater load was written in kilonewtons.
const SLIGHT: f64 = 50.0;

pub fn warn(model: &Model, message: &v1::Model, diagnostics: &mut Diagnostics) {
    for (index, lack) in message.left_out.iter().enumerate() {
        let text = format!("THE RESULTS LACK THIS, and may be unsafe: {lack}");
        let help = "add it to the model, or judge that it does not matter; then remove this entry";
        diagnostics.warn(Reason::LeftOut, ROOT.key("left_out").index(index), text, help);
    }
    if 2 * model.members.iter().filter(|member| member.axis.length > LONG).count() > model.members.len() {
        let help = "a bare coordinate is in metres; write any other unit, such as \"6000 mm\"";
        diagnostics.warn(Reason::Implausible, ROOT.key("nodes"), format!("most members are over {LONG} m long"), help);
    }
    if let Some(design) = &model.design {
        message.load_cases.iter().for_each(|case| of_slight_loads(case, diagnostics));
        if !design.generate {
            of_unfactored(message, diagnostics);
        }
    }
}

fn of_slight_loads(case: &v1::LoadCase, diagnostics: &mut Diagnostics) {
    let nodal = case.nodal.iter().flat_map(|own| [own.fx, own.fy, own.fz, own.mx, own.my, own.mz]);
    let others = (case.member.iter().flat_map(|own| [own.q, own.q_end, own.t, own.t_end, own.p, own.m]))
        .chain(case.element.iter().flat_map(|own| [own.q, own.pressure, own.unit_weight, own.body]))
        .chain(case.surface.iter().flat_map(|own| [own.q, own.pressure, own.unit_weight, own.body]))
        .chain(case.line.iter().flat_map(|own| [own.q, own.q_end, own.t, own.p]))
        .chain(case.panel.iter().map(|own| own.q));
    let greatest = nodal.chain(others.flatten()).map(f64::abs).fold(0.0, f64::max);
    if greatest > 0.0 && greatest < SLIGHT {
        let number = units::compact(greatest);
        let message = format!("the greatest load written in this case is only {number} in newtons and metres");
        let help = format!("a bare number is SI; write the unit that you mean, such as \"{number} kN/m\"");
        diagnostics.warn(Reason::Implausible, ROOT.key("load_cases").key(&case.id), message, help);
    }
}

/// Such a one is written to look at deflections, and then takes the place of the code's.
fn of_unfactored(whole: &v1::Model, diagnostics: &mut Diagnostics) {
    let is_plain = |own: &v1::Combination| own.factors.iter().all(|term| term.factor() <= 1.0);
    let could_generate = whole.load_cases.iter().all(|case| case.category() != v1::Category::Unspecified);
    if !could_generate || !whole.combinations.iter().all(is_plain) {
        return;
    }
    for own in whole.combinations.iter().filter(|own| own.limit_state() == v1::LimitState::Unspecified) {
        let message = "this is taken as an ultimate combination in place of the code's, and no factor is above 1";
        let help =
            "give it a `limit_state`; to keep the code's combinations, set `generate_combinations` in the design";
        diagnostics.warn(Reason::Implausible, ROOT.key("combinations").key(&own.id), message, help);
    }
}
