//! A frame's lean, and the joints at the ends of its columns.

use dovela_plugin::{Parameter, Problem, Result, Value};

/// The lean of a frame in EN 1993-1-1 5.3.2, without the reduction for its number of columns.
pub fn eurocode_sway(height: f64) -> f64 {
    (2.0 / height.sqrt()).clamp(2.0 / 3.0, 1.0) / 200.0
}

pub fn inertia(help: &str) -> Parameter {
    Parameter::quantity("inertia", "cm4", help).positive().usually(1e-14, 10.0)
}

/// What holds each end of a column in a frame.
pub fn frame_ends() -> Vec<Parameter> {
    let member = vec![
        inertia("In the plane of buckling").required(),
        Parameter::quantity("length", "m", "Its length").positive().usually(0.01, 200.0).required(),
    ];
    let factor = Parameter::quantity(
        "factor",
        "",
        "On I / L: 0.75 if the far end is pinned, 0.5 in single curvature, 1.5 in double",
    )
    .at_least(0.0)
    .at_most(1.5);
    let members = vec![
        Parameter::record("columns", member.clone(), "The other columns").list(),
        Parameter::record("beams", [member, vec![factor]].concat(), "The beams that are rigidly joined").list(),
    ];
    let kinds = vec![
        Parameter::record("fixed", Vec::new(), "It cannot turn"),
        Parameter::record("pinned", Vec::new(), "It turns freely"),
        Parameter::record("joint", members, "Other members meet here"),
    ];
    vec![
        Parameter::variant("top", kinds.clone(), "What holds the top"),
        Parameter::variant("bottom", kinds, "What holds the bottom"),
    ]
}

/// Σ I / L at one of the [`frame_ends`] of a column: of the columns, itself included, and of the beams, each times its factor.
pub fn joint_stiffnesses(column: &Value, joint: &Value, mut factor: impl FnMut(&Value) -> f64) -> Result<[f64; 2]> {
    let stiffness = |member: &Value| Ok::<_, Problem>(member.number("inertia")? / member.number("length")?);
    let columns = joint.list("columns").iter().chain([column]).map(stiffness).sum::<Result<f64>>()?;
    let mut beams = 0.0;
    for beam in joint.list("beams") {
        beams += factor(beam) * stiffness(beam)?;
    }
    Ok([columns, beams])
}

pub fn sways_between_pins() -> Problem {
    Problem::new("sway", "a column that sways between two pins is a mechanism", "hold one end against turning")
}
