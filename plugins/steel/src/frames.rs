//! Buckling lengths of columns.

use crate::{Code, Sheet};
use dovela_common::frames::{joint_stiffnesses, sways_between_pins};
use dovela_plugin::{Problem, Result, Value};

pub(crate) const END_CONDITIONS: [(&str, f64); 5] =
    [("pinned_pinned", 1.0), ("fixed_fixed", 0.5), ("fixed_pinned", 0.7), ("fixed_sliding", 1.0), ("fixed_free", 2.0)];

/// Wood's curves, as fitted in CTE DB SE-A 6.3.2.5.
pub fn wood_beta([top, bottom]: [f64; 2], sway: bool, sheet: &mut Sheet) -> f64 {
    let (s, p) = (top + bottom, top * bottom);
    let (formula, beta) = match sway {
        true => (
            "√((1 - 0.2 Ση - 0.12 η1 η2) / (1 - 0.8 Ση + 0.6 η1 η2))",
            ((1.0 - 0.2 * s - 0.12 * p) / (1.0 - 0.8 * s + 0.6 * p)).sqrt(),
        ),
        false => (
            "(1 + 0.145 Ση - 0.265 η1 η2) / (2 - 0.364 Ση - 0.247 η1 η2)",
            (1.0 + 0.145 * s - 0.265 * p) / (2.0 - 0.364 * s - 0.247 * p),
        ),
    };
    sheet.step("β", formula, beta, "")
}

pub(crate) fn buckling_length<C: Code>(code: &C, input: &Value, sheet: &mut Sheet) -> Result<()> {
    let length = input.number("length")?;
    let beta = match END_CONDITIONS.iter().find(|(name, _)| input.optional_text("end_conditions") == Some(name)) {
        Some(&(_, beta)) => {
            if let Some(key) = ["inertia", "sway", "top", "bottom"].into_iter().find(|key| input.get(key).is_some()) {
                return Err(Problem::new(
                    key,
                    format!("`{key}` and `end_conditions` are both given"),
                    "remove one of them",
                ));
            }
            sheet.under("Euler").step("beta", "for these ends", beta, "")
        }
        None => {
            // A sway frame taken for a braced one is unsafe, so there is no default.
            let sway = input.field("sway").map(|_| input.flag("sway"))?;
            let etas = [
                distribution::<C>(input, "top", "eta_top", sheet)?,
                distribution::<C>(input, "bottom", "eta_bottom", sheet)?,
            ];
            if sway && etas == [1.0; 2] {
                return Err(sways_between_pins());
            }
            let beta = code.frame_beta(etas, sway, sheet);
            sheet.step(
                "beta",
                if sway { "β ≥ 1" } else { "β ≤ 1" },
                if sway { beta.max(1.0) } else { beta.min(1.0) },
                "",
            )
        }
    };
    sheet.step("buckling_length", "β L", beta * length, "m");
    Ok(())
}

/// The share of a joint's stiffness that is in its columns.
fn distribution<C: Code>(input: &Value, key: &str, symbol: &'static str, sheet: &mut Sheet) -> Result<f64> {
    let joint = input.field(key)?;
    let eta = match joint.text("type")? {
        "fixed" => 0.0,
        "pinned" => 1.0,
        _ => {
            let [columns, beams] = joint_stiffnesses(input, joint, |beam| {
                if !C::FACTORS_BEAMS {
                    sheet.unused(beam, &["factor"], "this code takes every beam at I / L");
                }
                beam.optional_number("factor").filter(|_| C::FACTORS_BEAMS).unwrap_or(1.0)
            })?;
            columns / (columns + beams)
        }
    };
    Ok(sheet.step(symbol, "Kc / (Kc + Kb), K = Σ I / L", eta, ""))
}
