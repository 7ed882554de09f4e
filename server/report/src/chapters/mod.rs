//! The chapters of the report of a run.

pub mod design;
mod dynamics;
pub mod inputs;
pub mod overview;
pub mod results;

use dovela_output::Run;

/// A value this far below the greatest of its kind is rounding.
pub const ROUNDING: f64 = 1e-9;

/// The unit of a quantity over a region, by the name of its field.
pub fn field_unit(name: &str) -> &'static str {
    match name {
        "nx" | "ny" | "nxy" | "n1" | "n2" | "vx" | "vy" => "kN/m",
        "mx" | "my" | "mxy" | "m1" | "m2" => "kN*m/m",
        "soil" => "kPa",
        "sxx" | "syy" | "szz" | "sxy" | "syz" | "sxz" | "von_mises" => "MPa",
        _ if name.starts_with("sigma") => "MPa",
        _ if name.starts_with("as_") => "cm2/m",
        _ => "",
    }
}

/// The forces along a member, with their units.
pub const MEMBER_FORCES: [(&str, &str); 9] = [
    ("my", "kN*m"),
    ("mz", "kN*m"),
    ("n", "kN"),
    ("vz", "kN"),
    ("vy", "kN"),
    ("mx", "kN*m"),
    ("bimoment", "kN*m2"),
    ("py", "kN/m"),
    ("pz", "kN/m"),
];

/// The values, with rounding made zero.
fn cleaned(values: &[f64]) -> impl Iterator<Item = f64> + Clone {
    let noise = ROUNDING * values.iter().fold(0.0_f64, |most, value| most.max(value.abs()));
    values.iter().map(move |&value| if value.abs() > noise { value } else { 0.0 })
}

fn has_unchecked_elements(run: &Run, design: &crate::verdicts::Design) -> bool {
    run.model.elements > 0 && design.result.surfaces.is_empty()
}
