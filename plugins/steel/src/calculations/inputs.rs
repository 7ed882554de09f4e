//! The inputs of each calculation. Defaults are in the help alone, so that a code can tell what it was given.

use super::Check;
use crate::compression::CURVES;
use crate::deflection::CRITERIA;
use crate::envelope::SITUATIONS;
use crate::frames::END_CONDITIONS;
use dovela_common::combinations::VARIABLE;
use dovela_common::frames::{frame_ends, inertia};
use dovela_plugin::{Kind, Parameter};

pub fn of(check: Check) -> Vec<Parameter> {
    let [n, my, mz, vy, vz, t] = [
        ["n_ed", "kN", "Axial force, positive in tension"],
        ["my_ed", "kN*m", "Moment about y"],
        ["mz_ed", "kN*m", "Moment about z"],
        ["vy_ed", "kN", "Shear along y"],
        ["vz_ed", "kN", "Shear along z"],
        ["t_ed", "kN*m", "Torque"],
    ]
    .map(|[name, unit, help]| Parameter::quantity(name, unit, help));
    let own = length("length", "Length of the member").required();
    match check {
        Check::Section => [bar(), vec![n, my, mz, vy, vz, t]].concat(),
        Check::Flexural => [bar(), vec![n, own], strut()].concat(),
        Check::Lateral => [bar(), vec![my, own], segment()].concat(),
        Check::Member => [bar(), vec![n, my, mz, vy, vz, t, own], strut(), segment(), member()].concat(),
        Check::Shear => [bar(), vec![vz, my, n], panel(), end_post()].concat(),
        Check::Patch => [bar(), patch(), vec![my, n], panel()].concat(),
        Check::Length => [vec![own], frame()].concat(),
        Check::Deflection => [vec![own], deflection()].concat(),
        Check::Combinations => combinations(),
    }
}

fn length(name: &str, help: &str) -> Parameter {
    Parameter::quantity(name, "m", help).positive().usually(0.01, 200.0)
}

fn strength(name: &str, help: &str) -> Parameter {
    Parameter::quantity(name, "MPa", help).positive().usually(1e8, 1.5e9)
}

fn number(name: &str, [least, most]: [f64; 2], help: &str) -> Parameter {
    Parameter::quantity(name, "", help).at_least(least).at_most(most)
}

fn annex() -> Parameter {
    Parameter::text("national_annex", "ec3: `recommended` (the default), `es`, or a file in DOVELA_ANNEX_PATH")
}

fn bar() -> Vec<Parameter> {
    vec![
        Parameter::section("section", "A catalogue name or a shape").required(),
        Parameter::text("steel", "A grade, such as S275 or A42; needed unless `fy` is given"),
        strength("fy", "Yield strength, in place of the grade's"),
        number("gamma_m0", [1.0, 3.0], "Partial factor for sections"),
        number("gamma_m1", [1.0, 3.0], "Partial factor for buckling"),
        Parameter::quantity("elastic_modulus", "GPa", "E, in place of the code's").positive().usually(1e10, 3e11),
        Parameter::quantity("shear_modulus", "GPa", "G, in place of the code's").positive().usually(4e9, 1.5e11),
        Parameter::new(Kind::Integer, "section_class", "In place of the classification").at_least(1.0).at_most(4.0),
        annex(),
        number("eta", [1.0, 1.2], "ec3: the factor on a web's shear area"),
    ]
}

fn strut() -> Vec<Parameter> {
    vec![
        length("buckling_length_y", "About y, or an angle's u; by default `length`"),
        length("buckling_length_z", "About z, or an angle's v; by default `length`"),
        length("buckling_length_torsion", "By default that about z"),
        Parameter::choice(
            "fabrication",
            &["hot_finished", "cold_formed"],
            "Of a tube; by default from its name, or else hot",
        ),
        Parameter::choice("curve_y", &CURVES, "In place of the code's"),
        Parameter::choice("curve_z", &CURVES, "In place of the code's"),
        Parameter::boolean("bracing", "It may be more slender than a main member"),
    ]
}

fn diagram(shape: &str, psi: &str) -> Vec<Parameter> {
    vec![
        Parameter::choice(
            shape,
            &["linear", "uniform_load", "point_load"],
            "Linear by default; the others are simply supported",
        ),
        number(psi, [-1.0, 1.0], "Ratio of the end moments of a linear diagram; 1 by default"),
    ]
}

fn segment() -> Vec<Parameter> {
    let rest = vec![
        length("buckling_length_lt", "Between lateral restraints; by default `length`"),
        number("psi_lt", [-1.0, 1.0], "Makes the diagram between the restraints linear, with this ratio"),
        Parameter::quantity("load_height", "mm", "From the shear centre, positive when it destabilises")
            .usually(0.0, 3.0),
        number("k_z", [0.5, 10.0], "Effective length factor for lateral bending; 1 by default"),
        number("k_w", [0.5, 10.0], "Effective length factor for warping; 1 by default"),
        Parameter::boolean("laterally_restrained", "The compressed flange is held all along"),
        number("c1", [0.1, 20.0], "In place of the diagram's"),
        number("c2", [0.0, 20.0], "In place of the diagram's"),
        number("kc", [0.3, 1.0], "ec3: in place of the diagram's"),
        Parameter::quantity("m_cr", "kN*m", "In place of the formula, as for a cantilever").positive(),
        Parameter::choice(
            "lt_method",
            &["rolled", "general"],
            "ec3: by default `rolled`, which covers only I sections",
        ),
    ];
    [diagram("moment_shape_y", "psi_y"), rest].concat()
}

fn member() -> Vec<Parameter> {
    let mut inputs = diagram("moment_shape_z", "psi_z");
    inputs
        .extend(["sway_y", "sway_z"].map(|name| Parameter::boolean(name, "It sways when it buckles about this axis")));
    inputs.extend(["cmy", "cmz", "cm_lt"].map(|name| number(name, [0.4, 3.0], "In place of the diagram's")));
    inputs.push(Parameter::choice("interaction_method", &["annex_b", "annex_a"], "ec3: by default the annex's"));
    inputs.extend(["cmy0", "cmz0"].map(|name| number(name, [0.1, 3.0], "ec3, annex A: in place of the diagram's")));
    inputs
}

fn panel() -> Vec<Parameter> {
    vec![
        length("stiffener_spacing", "Between transverse stiffeners; by default they are at the supports only"),
        strength("fy_flange", "Yield strength of the flanges"),
    ]
}

fn end_post() -> Vec<Parameter> {
    vec![
        Parameter::choice("end_post", &["non_rigid", "rigid"], "ec3: non-rigid by default"),
        Parameter::boolean("flange_contribution", "ec3: adds the shear that the flanges carry"),
    ]
}

fn patch() -> Vec<Parameter> {
    let distance = |name: &str, help: &str| Parameter::quantity(name, "mm", help).at_least(0.0).usually(0.0, 5.0);
    vec![
        Parameter::quantity("f_ed", "kN", "The transverse force").at_least(0.0),
        distance("bearing_length", "Of stiff bearing; no more than the web's depth counts").required(),
        Parameter::choice("load_type", &["one_flange", "both_flanges", "end"], "By default through one flange"),
        distance("end_distance", "From the bearing to an unstiffened end"),
    ]
}

fn frame() -> Vec<Parameter> {
    let column = vec![
        Parameter::choice("end_conditions", &END_CONDITIONS.map(|(name, _)| name), "For a column on its own"),
        inertia("Of a column in a frame"),
        Parameter::boolean("sway", "Whether the frame sways"),
    ];
    [column, frame_ends(), vec![annex()]].concat()
}

fn deflection() -> Vec<Parameter> {
    vec![
        Parameter::quantity("deflection", "mm", "Its sign is ignored").required().usually(0.0, 1.0),
        Parameter::choice("criterion", &CRITERIA, "What the limit protects; for drift, `length` is the height"),
        Parameter::quantity("limit_ratio", "", "Span over limit, in place of `criterion`").at_least(1.0),
        Parameter::boolean("cantilever", "The span is twice the length"),
        inertia("With which the deflection was found"),
        annex(),
    ]
}

fn combinations() -> Vec<Parameter> {
    let kinds =
        [&dovela_common::combinations::PERMANENT[..], &VARIABLE.map(|(name, _)| name), &["accidental", "seismic"]]
            .concat();
    let action = vec![
        Parameter::text("name", "A label"),
        Parameter::choice("kind", &kinds, "`snow_high` is above 1000 m").required(),
        Parameter::quantity("effect", "", "Its characteristic effect, in any one unit").required(),
        Parameter::text("group", "Only one action of a group acts at a time"),
    ];
    vec![
        Parameter::record("actions", action, "Up to 1000").list().required(),
        Parameter::choice("situation", &SITUATIONS.map(|(name, _)| name), "Persistent by default"),
        annex(),
    ]
}
