//! A beam and a column at the ultimate limit state.

use super::{Found, MATERIALS, Outputs, calculation, or_zero};
use crate::envelope::Effort;
use crate::geometry::{Form, Side};
use crate::inputs::{force, length, named, number};
use crate::member::{Column, Diagram, Forces, Member, Shear};
use crate::{Code, Sheet, ratio};
use dovela_plugin::{Function, Parameter, Problem, Result, Value};

const NO_BARS: &str = "any provided steel: the utilisation is the required steel over the greatest";

fn shears() -> Vec<Parameter> {
    vec![force("vy_ed", "kN", "Shear along y"), force("vz_ed", "kN", "Shear along z"), force("t_ed", "kN*m", "Torque")]
}

fn member<C: Code>(code: C, input: &Value, sheet: &mut Sheet) -> Result<Member<C>> {
    let member = Member::new(code, input.field("section")?, input, false)?;
    if member.has_bars() {
        sheet.unused(input, &["bar_diameter"], "the bars are given");
    }
    Ok(member)
}

/// Writes the links that are needed and those that there are.
fn links<C: Code>(member: &Member<C>, shear: &Shear, least: f64, sheet: &mut Sheet) -> f64 {
    sheet.under(C::CLAUSES.shear).step("asw_required", "in all legs along z", shear.needed.max(least), "cm2/m");
    if let Some(links) = member.links {
        sheet.step("asw_provided", "legs × area / spacing", links.legs[0] * links.leg(), "cm2/m");
    }
    // Where the bars are still to be chosen, so are the links.
    let chooses = member.links.is_none() && !member.has_bars();
    sheet.step("shear_ratio", "with torsion", if chooses { shear.crushing } else { shear.utilisation }, "")
}

/// A limit of detailing counts only if it is broken.
fn broken(detailing: f64, sheet: &mut Sheet) -> f64 {
    let detailing = sheet.step("detailing_ratio", "the worst of need over provision", detailing, "");
    if detailing > 1.0 { detailing } else { 0.0 }
}

pub fn beam<C: Code>() -> Function {
    #[rustfmt::skip]
    const OUTPUTS: Outputs = &[
        ["d", "mm", "Effective depth"],
        ["as_bottom_required as_top_required", "cm2", "With the least steel, and that for torsion"],
        ["as_side_required", "cm2", "At each side, for `mz_ed`"],
        ["as_bottom_provided as_top_provided", "cm2", "In that half of the depth"],
        ["as_min as_max", "cm2", "At a face in tension"],
        ["my_rd", "kN*m", "Greatest My in the sense of `my_ed`, under `n_ed`"],
        ["bending_ratio", "", "Of N, My and Mz growing together"],
        ["v_rd_c", "kN", "Resistance without links"],
        ["v_rd_s v_cu", "kN", "Share of the links, and of the concrete beside them"],
        ["v_rd_max", "kN", "That of the struts"],
        ["vz_rd", "kN", "Resistance along z"],
        ["cot_theta", "", "Slope of the struts"],
        ["t_rd_c t_rd_max", "kN*m", "Torque that cracks it, and that crushes the struts"],
        ["as_torsion", "cm2", "Bars that the torque needs, in all"],
        ["asw_required asw_provided asw_min", "cm2/m", "Links, in all their legs along z"],
        ["shear_ratio detailing_ratio", "", "Above 1 it fails"],
    ];
    let own = vec![
        Parameter::section("section", "A rectangle or a T, with its bars or without").required(),
        force("n_ed", "kN", "Axial force at the concrete's centroid; tension is positive"),
        force("my_ed", "kN*m", "Positive if it stretches the bottom"),
        force("mz_ed", "kN*m", "Positive if it stretches the -y side"),
    ];
    let shared = format!("{MATERIALS} cover bar_diameter bottom_bars top_bars links depth_limit cot_theta");
    let inputs = [own, shears(), named::<C>("beam", &shared)].concat();
    calculation(
        ["beam", "A rectangular or T beam: its steel, bending, shear and torsion"],
        inputs,
        OUTPUTS,
        check_beam::<C>,
    )
}

fn check_beam<C: Code>(code: C, input: &Value, sheet: &mut Sheet) -> Result<Found> {
    let (member, forces) =
        (member(code, input, sheet)?, or_zero(input, ["n_ed", "vy_ed", "vz_ed", "t_ed", "my_ed", "mz_ed"]));
    if member.geometry.form == Form::Circle {
        return Err(Problem::new("section", "a beam is a rectangle or a T", format!("use `{}.column`", C::NAME)));
    }
    let shear = member.shear(forces, sheet);
    let (needed, most) = (member.beam_steel(forces, shear.pull, sheet)?, member.beam_maximum(sheet));
    for (name, steel) in ["as_bottom_required", "as_top_required", "as_side_required"].into_iter().zip(needed) {
        sheet.under(C::CLAUSES.bending).step(name, "for strength, and at least the least", steel, "cm2");
    }
    let mut not_checked = vec![
        "anchorage, laps, curtailment and the spacing of bars",
        "slenderness, lateral buckling, deep beams and fire",
    ];
    let bending = if member.has_bars() {
        sheet.step("as_bottom_provided", "", member.faces[0].steel, "cm2");
        sheet.step("as_top_provided", "", member.faces[1].steel, "cm2");
        sheet.step(
            "my_rd",
            "at a limit of strain, under N",
            member.moment_resistance(forces[0], Side::under(0, forces[4])),
            "kN*m",
        );
        member.bending(forces, shear.pull, Effort::Exact, sheet)
    } else {
        not_checked.push(NO_BARS);
        ratio(needed.into_iter().fold(0.0, f64::max), most)
    };
    not_checked
        .extend(member.links.is_none().then_some("the least links, which only slabs and minor members may go without"));
    not_checked.extend(
        (member.geometry.form == Form::Tee).then_some("the flange's effective width, and its shear with the web"),
    );
    let least = member.least_links(sheet);
    let shear_ratio = links(&member, &shear, least, sheet);
    let detailing = member.beam_detailing(forces, &shear, sheet);
    Ok((bending.max(shear_ratio).max(broken(detailing, sheet)), not_checked))
}

pub fn column<C: Code>() -> Function {
    #[rustfmt::skip]
    const OUTPUTS: Outputs = &[
        ["lambda_y lambda_z", "", "Slenderness"],
        ["lambda_lim_y lambda_lim_z", "", "Up to which second order is left out"],
        ["e2_y e2_z", "mm", "Second-order eccentricity, for bending about this axis"],
        ["my_ed mz_ed", "kN*m", "Design moment, with the imperfection about the worse axis"],
        ["as_required", "cm2", "In the layout of its bars, or else in twelve equal ones"],
        ["as_provided as_min as_max", "cm2", "In all"],
        ["vz_rd", "kN", "Resistance to shear along z"],
        ["asw_required asw_provided", "cm2/m", "Links for shear, in all their legs along z"],
        ["bending_ratio shear_ratio detailing_ratio", "", "Above 1 it fails"],
    ];
    let mut own = vec![
        Parameter::section("section", "A rectangle or a circle, with its bars or without").required(),
        length("length", "Between its restraints").required(),
        force("n_ed", "kN", "Axial force at the concrete's centroid, which is negative").required(),
    ];
    for axis in ["y", "z"] {
        own.extend([
            force(&format!("m{axis}_ed_bottom"), "kN*m", "First-order moment at the foot"),
            force(&format!("m{axis}_ed_top"), "kN*m", "At the head; the same sign is single curvature"),
            force(&format!("m{axis}_ed_span"), "kN*m", "What a load across it adds at mid-height"),
            length(&format!("buckling_length_{axis}"), "By default `length`; a longer one implies sway"),
            Parameter::boolean(&format!("sway_{axis}"), "Its ends move apart when it bends about this axis"),
        ]);
    }
    own.push(number("permanent_ratio", [0.0, 1.0], "The quasi-permanent moment over the design one; 1 by default"));
    let shared = format!("{MATERIALS} cover bar_diameter links cot_theta creep_coefficient");
    let inputs = [own, shears(), named::<C>("column", &shared)].concat();
    calculation(
        ["column", "A rectangular or circular column: slenderness, biaxial bending and steel"],
        inputs,
        OUTPUTS,
        check_column::<C>,
    )
}

fn read_column(input: &Value) -> Result<Column> {
    let (compression, length) = (-input.number("n_ed")?, input.number("length")?);
    if compression <= 0.0 {
        return Err(Problem::new(
            "n_ed",
            "a column's axial force is a compression, which is negative",
            "change its sign, or use `beam`",
        ));
    }
    let buckling_lengths =
        ["buckling_length_y", "buckling_length_z"].map(|key| input.optional_number(key).unwrap_or(length));
    let diagram = |axis: usize| {
        let name = ["y", "z"][axis];
        let [bottom, top, span] =
            ["bottom", "top", "span"].map(|place| or_zero(input, [&format!("m{name}_ed_{place}")])[0]);
        let t = if span == 0.0 { 0.0 } else { (0.5 + (top - bottom) / (8.0 * span)).clamp(0.0, 1.0) };
        let peak = bottom + t * (top - bottom) + 4.0 * span * t * (1.0 - t);
        let sways = input.flag(&format!("sway_{name}")) || buckling_lengths[axis] > length * (1.0 + 1e-9);
        Diagram {
            range: [f64::min, f64::max].map(|pick| pick(pick(bottom, top), peak)),
            is_braced_line: span == 0.0 && !sways,
        }
    };
    Ok(Column { compression, lengths: [length; 2], buckling_lengths, diagrams: [0, 1].map(diagram) })
}

fn check_column<C: Code>(code: C, input: &Value, sheet: &mut Sheet) -> Result<Found> {
    let (column, member) = (read_column(input)?, member(code, input, sheet)?);
    let [my, mz] =
        column.diagrams.map(|Diagram { range: [least, most], .. }| if least + most < 0.0 { least } else { most });
    let [vy, vz, torque] = or_zero(input, ["vy_ed", "vz_ed", "t_ed"]);
    let forces: Forces = [-column.compression, vy, vz, torque, my, mz];
    let shear = member.shear(forces, sheet);
    let shear_ratio = links(&member, &shear, 0.0, sheet);
    let twisted = member.section_steel(forces, shear.pull, Effort::Exact, &mut Sheet::default())?;
    let needed = member.column_steel(&column, Effort::Exact, sheet)?.max(twisted);
    let [least, most] = member.column_limits(forces, sheet);
    let mut not_checked = vec![
        "anchorage, laps, the spacing of bars and which of them the links hold",
        "the sway of the whole frame, and fire",
    ];
    let mut bending =
        member.column(&column, if member.has_bars() { member.steel } else { needed }, Effort::Exact, sheet)?;
    if member.has_bars() {
        bending = bending.max(member.bending(forces, shear.pull, Effort::Exact, &mut Sheet::default()));
        sheet.output("bending_ratio", bending);
        sheet.step("as_provided", "", member.steel, "cm2");
    } else {
        not_checked.push(NO_BARS);
        bending = ratio(needed, most);
    }
    not_checked.extend(member.links.is_none().then_some("the links, which every column must have"));
    sheet.step("as_required", "for a utilisation of 1, and at least the least", needed, "cm2");
    sheet.under(C::CLAUSES.detailing).step("as_min", "", least, "cm2");
    sheet.step("as_max", "", most, "cm2");
    let detailing = member.column_detailing(forces, sheet);
    Ok((bending.max(shear_ratio).max(broken(detailing, sheet)), not_checked))
}
