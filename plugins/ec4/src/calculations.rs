//! The checks of one column.

use crate::member::{AXES, Member};
use crate::properties::{doubt_bows, imperfections, read_section};
use crate::simplified::{Simplified, TOO_SLENDER};
use crate::{general, inputs};
use dovela_common::{Detail, Sheet};
use dovela_fibres::{Curve, Section, Triple, material_inputs};
use dovela_plugin::{Function, Host, Kind, Parameter, Problem, Result, Value, Working};

const MOST_CANDIDATES: usize = 1000;
const LEFT_OUT: &str = "load introduction, bond, ties, sway, the steel before concreting, and fire are not checked";

/// Names, unit and meaning.
#[rustfmt::skip]
const OUTPUTS: [[&str; 3]; 19] = [
    ["area_steel area_concrete area_bars", "cm2", "As far as it counts"],
    ["n_pm_rd", "kN", "The concrete's resistance"],
    ["n_pl_rd", "kN", "Plastic resistance, with any confinement"],
    ["n_pl_rk", "kN", "The same without partial factors or confinement"],
    ["delta", "", "The steel's share"],
    ["ei_eff_y ei_eff_z", "kN*m2", "Stiffness for slenderness"],
    ["n_cr_y n_cr_z", "kN", "Critical load"],
    ["lambda_bar_y lambda_bar_z", "", "Relative slenderness"],
    ["chi_y chi_z", "", "Reduction factor"],
    ["n_b_rd", "kN", "Buckling resistance"],
    ["m_pl_y_rd m_pl_z_rd", "kN*m", "Plastic moment without axial force"],
    ["m_max_y_rd m_max_z_rd", "kN*m", "Greatest plastic moment"],
    ["n_cr_eff_y n_cr_eff_z", "kN", "Critical load for second order"],
    ["mu_dy mu_dz", "", "The moment that `n_ed` leaves, over the plastic one"],
    ["my_ed_max mz_ed_max", "kN*m", "Second-order moment, with the bow about this axis"],
    ["bending_ratio", "", "The worst check of bending, at `n_ed`"],
    ["vy_rd vz_rd", "kN", "The steel's resistance to shear"],
    ["shear_ratio", "", "The greater shear over its resistance; in a round tube, the resultant"],
    ["n_rd", "kN", "Greatest compression at the same eccentricities"],
];

fn utilisation() -> Parameter {
    Parameter::quantity("utilisation", "", "Effect over resistance; above 1 it fails")
}

fn hand_in(mut sheet: Sheet, outputs: &[Parameter], working: &mut Working) {
    sheet.warn("", LEFT_OUT, "");
    sheet.hand_in(&outputs.iter().map(|output| output.name.as_str()).collect::<Vec<_>>(), |unit| unit, working);
}

/// The utilisation, and the limits of the method that are broken.
fn simplified(record: &Value, input: &Value, sheet: &mut Sheet, host: &mut Host) -> Result<(f64, Vec<&'static str>)> {
    let (member, method) = (Member::read(input)?, Simplified::new(record, input, host)?);
    let (shear, plastic) =
        method.properties.under_shear(["vy_ed", "vz_ed"].map(|key| input.optional_number(key).unwrap_or(0.0)), sheet);
    let verdict = method.check(&member, &plastic, sheet);
    let breaches = [method.properties.breaches(), Vec::from_iter(verdict.too_slender.then_some(TOO_SLENDER))].concat();
    warn_of_simplified(input, sheet);
    Ok((
        sheet.under("").step(
            "utilisation",
            "N / n_rd, or the shear ratio if that is greater",
            shear.max(member.compression / verdict.resistance),
            "",
        ),
        breaches,
    ))
}

pub fn warn_of_simplified(input: &Value, sheet: &mut Sheet) {
    sheet.unconfirmed("the range of strengths that the method covers");
    sheet.unused(
        input,
        &["material_law", "eps_su", "eps_cu", "eps_c1", "k", "gamma_ce", "creep_ratio", "shrinkage_strain"],
        "the simplified method is plastic, and takes `creep_coefficient`",
    );
    if let [Some(_), None] | [None, Some(_)] = ["creep_coefficient", "permanent_ratio"].map(|key| input.get(key)) {
        sheet.warn("", "creep has no effect without both `creep_coefficient` and `permanent_ratio`", "give both");
    }
}

pub fn column() -> Function {
    let described = OUTPUTS
        .iter()
        .flat_map(|[names, unit, help]| names.split(' ').map(|name| Parameter::quantity(name, unit, help)));
    let outputs: Vec<Parameter> = described
        .chain([Parameter::boolean("within_scope", "Whether the method may be used"), utilisation()])
        .collect();
    let inputs = [vec![inputs::section()], inputs::simplified(), material_inputs()].concat();
    Function::calculation(
        "column",
        "A composite column, by the simplified method",
        inputs,
        outputs.clone(),
        move |input, working| {
            let mut sheet = Sheet::keeping(Detail::Steps);
            let (_, breaches) = simplified(input.field("section")?, input, &mut sheet, working.host)?;
            sheet.output("within_scope", breaches.is_empty());
            if !breaches.is_empty() {
                sheet.warn(
                    "section",
                    format!("the simplified method does not apply: {}", breaches.join("; ")),
                    "change the section, or use `ec4.column_general`",
                );
            }
            hand_in(sheet, &outputs, working);
            Ok(())
        },
    )
}

pub fn size_column() -> Function {
    let outputs = vec![
        Parameter::quantity("utilisations", "", "Of each candidate").list(),
        Parameter::boolean("found", "Whether one passes within the method's scope"),
        Parameter::new(Kind::Integer, "selected", "The first that does, counted from 0"),
        utilisation(),
    ];
    let candidates = Parameter::section("candidates", "Composite shapes, in order of preference").list().required();
    let inputs = [vec![candidates], inputs::simplified(), material_inputs()].concat();
    Function::calculation(
        "size_column",
        "The first of some sections that passes the simplified method",
        inputs,
        outputs.clone(),
        move |input, working| {
            let candidates = input.list("candidates");
            if !(1..=MOST_CANDIDATES).contains(&candidates.len()) {
                return Err(Problem::new(
                    "candidates",
                    format!("there are {}", candidates.len()),
                    format!("give from 1 to {MOST_CANDIDATES}"),
                ));
            }
            let (mut sheet, mut all, mut selected) = (Sheet::keeping(Detail::Steps), Vec::new(), None);
            for (index, record) in candidates.iter().enumerate() {
                let (mut own, place) = (sheet.clone(), format!("candidates[{index}]"));
                let (utilisation, breaches) = simplified(record, input, &mut own, working.host).map_err(|problem| {
                    Problem::new(
                        if problem.field == "section" { place.clone() } else { problem.field },
                        problem.message,
                        problem.help,
                    )
                })?;
                all.push(utilisation);
                if utilisation <= 1.0 && selected.is_none() && breaches.is_empty() {
                    (sheet, selected) = (own, Some(index as f64));
                } else if utilisation <= 1.0 && selected.is_none() {
                    sheet.warn(&place, format!("it is passed over, as {}", breaches.join("; ")), "");
                }
            }
            sheet.output("utilisations", all);
            sheet.output("found", selected.is_some());
            selected.into_iter().for_each(|index| sheet.output("selected", index));
            hand_in(sheet, &outputs, working);
            Ok(())
        },
    )
}

pub fn general_section(input: &Value, host: &mut Host) -> Result<Section> {
    let section = read_section(input.field("section")?, input, "nonlinear", host)?;
    if section.materials.concrete.curve == Curve::Plastic {
        return Err(Problem::new(
            "material_law",
            "the plastic law has no strains",
            "use `nonlinear` or `parabola_rectangle`",
        ));
    }
    section.materials.warn_of_unused(input, host);
    Ok(section)
}

/// The collapse of a member, and its section's own load factor at its greatest eccentricities.
pub fn general(
    record: &Value,
    section: &Section,
    member: &Member,
    sheet: &mut Sheet,
) -> Result<(general::Collapse, f64)> {
    if member.free_axes().any(|axis| member.bows[axis].is_none()) {
        doubt_bows(record, sheet);
    }
    let (usual, mut bows) = (imperfections(record, section), [0.0; 2]);
    for axis in member.free_axes() {
        bows[axis] = sheet.under("EN 1994-1-1 6.7.2").step(
            ["e0_y", "e0_z"][axis],
            "table 6.5, unless given",
            member.bows[axis].unwrap_or(member.lengths[axis] / usual[axis].1),
            "mm",
        );
    }
    let (domain, [y, z]) = (section.domain(), member.diagrams);
    let mut places = [y.places(), z.places()].concat();
    places.sort_by(f64::total_cmp);
    let mut forces: Vec<Triple> =
        places.into_iter().map(|x| Triple::new(-member.compression, y.at(x), z.at(x))).collect();
    forces.dedup();
    let own = forces.iter().map(|forces| domain.load_factor(forces)).fold(f64::INFINITY, f64::min);
    if own == 0.0 {
        return Err(dovela_fibres::carries_nothing());
    }
    sheet.warn("", "local buckling and twist are not checked", "");
    Ok((general::collapse(section, member, bows, own)?, own))
}

pub fn column_general() -> Function {
    let outputs = vec![
        Parameter::quantity("n_rd", "kN", "Greatest compression at the same eccentricities"),
        Parameter::quantity("n_section_rd", "kN", "The section's own, at the greatest first-order eccentricity"),
        Parameter::quantity("capacity_ratio", "", "The first over the second"),
        Parameter::quantity("deflection", "mm", "The greatest at `n_rd`, without the bow"),
        Parameter::text("failure_mode", "`peak_load` or `strain_limit`"),
        Parameter::text("bow_axis", "About which the bow does most harm"),
        utilisation(),
    ];
    let inputs = [vec![inputs::section()], inputs::member(), material_inputs()].concat();
    Function::calculation(
        "column_general",
        "A bowed column of inelastic sections, followed to collapse",
        inputs,
        outputs.clone(),
        move |input, working| {
            let (member, section, mut sheet) =
                (Member::read(input)?, general_section(input, working.host)?, Sheet::keeping(Detail::Steps));
            let (collapse, own) = general(input.field("section")?, &section, &member, &mut sheet)?;
            sheet.step("n_section_rd", "the section's resistance at M1 / N", own * member.compression, "kN");
            sheet.step(
                "n_rd",
                "the first peak of the load, or the first limit of strain",
                collapse.factor * member.compression,
                "kN",
            );
            sheet.step("deflection", "∬ k dx², there", collapse.deflection, "mm");
            sheet.under("").step("capacity_ratio", "n_rd / n_section_rd", collapse.factor / own, "");
            sheet.step("utilisation", "N / n_rd", collapse.factor.recip(), "");
            sheet.output("failure_mode", if collapse.by_strain { "strain_limit" } else { "peak_load" });
            sheet.output("bow_axis", AXES[collapse.axis]);
            sheet.warn("", "shear is not checked", "`ec4.column` checks it");
            hand_in(sheet, &outputs, working);
            Ok(())
        },
    )
}
