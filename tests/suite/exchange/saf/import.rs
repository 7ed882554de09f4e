//! Imported models against closed forms.

use super::{CANTILEVER, STIFFNESS, TIP, assert_says, changed, moved, result, run};
use crate::support::{assert_close, assert_near, calculated, numbers};
use std::f64::consts::PI;

const EXACT: f64 = 1e-9;
const NO_TIP_LOAD: (&str, &str) = ("F|Z|In node|B|-10|P\n", "");
const LINE_LOADS: &str = "# StructuralCurveAction
Name|Force action|Member|Load case|Coordinate system|Direction|Distribution|Value 1 [kN/m]|Value 2 [kN/m]|Vector 1(X;Y;Z) [kN/m]|Coordinate definition|Origin|Start point [m]|End point [m]
";
const SECTION: &str = "Parametric|Rectangle|200;100";

#[test]
fn a_cantilever_deflects_by_the_formula_and_keeps_its_ids() {
    assert_near(moved(CANTILEVER, "B")[2], TIP, EXACT);
    assert!(run(CANTILEVER).stdout.contains("0a0a0a0a-0000-4000-8000-00000000000a"));
}

#[test]
fn workbooks_as_people_save_them_read_alike() {
    for text in [
        CANTILEVER.to_uppercase(),
        CANTILEVER.to_lowercase().replace("\nb|4", "\nB|4").replace("\np|", "\nP|"),
        changed(&[("|-10|", "|'-10,0|"), ("B|4|", "B|' 4.0 |"), ("200;100", "200,0; 100;")], ""),
        changed(&[("\nName|", "\nA title\n\nName|"), ("\nB|4", "\n\n||\nB|4")], ""),
        changed(&[(" [m]", ""), (" [mm]", ""), (" [kN]", ""), (" [MPa]", "")], ""),
        changed(&[("Value [kN]", "Value [N]"), ("|-10|", "|-10000|")], ""),
    ] {
        assert_near(moved(&text, "B")[2], TIP, EXACT);
    }
}

#[test]
fn settings_are_found_in_swapped_columns() {
    assert_says(&changed(&[("System of units|Metric", "Imperial|System of units")], ""), &[("read", "imperial")]);
}

#[test]
fn imperial_units_are_converted() {
    let (kip, inch) = (4448.2216152605, 0.0254_f64);
    let tip = -10.0 * kip * (48.0 * inch).powi(3) / (3.0 * 29e3 * kip / inch.powi(2) * 8.0 / 12.0 * inch.powi(4));
    let turn = 40.0 / 1000.0 * PI / 180.0;
    let common = [
        ("Metric", "Imperial"),
        ("200;100", "2;1"),
        ("200000|80000", "29000|11200"),
        ("Rigid|Rigid\n", "Flexible|Rigid|1000\n"),
    ];
    let headed =
        [("[m]", "[ft]"), ("[mm]", "[in]"), ("[kN]", "[kip]"), ("[MPa]", "[ksi]"), ("[MNm/rad]", "[kipft/deg]")];
    for units in [headed, headed.map(|own| (own.0, ""))] {
        assert_near(moved(&changed(&[&common[..], &units].concat(), ""), "B")[2], tip - turn * 48.0 * inch, EXACT);
    }
}

#[test]
fn every_vertical_axis_comes_out_as_z() {
    for (vertical, tip, top, load) in [
        ("minus Z vertical", "4|0|0", "0|0|-1", "Z|In node|B|10"),
        ("Y vertical", "4|0|0", "0|1|0", "Y|In node|B|-10"),
        ("minus Y vertical", "0|0|4", "0|-1|0", "Y|In node|B|10"),
        ("X vertical", "0|4|0", "1|0|0", "X|In node|B|-10"),
        ("minus X vertical", "0|0|4", "-1|0|0", "X|In node|B|10"),
    ] {
        let (tip, top) = (format!("B|{tip}"), format!("{top}|Centre"));
        let changes = [("Z vertical", vertical), ("B|4|0|0", &tip), ("0|0|1|Centre", &top), ("Z|In node|B|-10", load)];
        assert_near(moved(&changed(&changes, ""), "B")[2], TIP, EXACT);
    }
}

#[test]
fn section_axes_turn_the_section_and_local_loads() {
    for (axes, lcs, down) in [
        ("MinusZMinusYX", "z by vector|0|0|0|-1", "Z|Uniform|1"),
        ("YMinusZX", "y by point|0|2|0|7", "Y|Uniform|-1"),
        ("MinusYZX", "y by vector|0|0|0|-1", "Y|Uniform|1"),
        ("ZYX", "z by vector|90|0|1|0", "Z|Uniform|-1"),
    ] {
        let load = format!("{LINE_LOADS}L|On beam|B1|P|Local|{down}");
        let text = changed(&[NO_TIP_LOAD, ("ZYX", axes), ("z by vector|0|0|0|1", lcs)], &load);
        assert_near(moved(&text, "B")[2], -1e3 * 256.0 / (8.0 * STIFFNESS), EXACT);
    }
}

#[test]
fn an_lcs_along_the_member_leaves_it_upright() {
    let text = changed(&[("z by vector|0|0|0|1", "y by vector|0|1|0|0")], "");
    assert_near(moved(&text, "B")[2], TIP, EXACT);
    assert_says(&text, &[("assumed", "lies along the member")]);
}

#[test]
fn the_system_line_and_eccentricities_move_the_centroid() {
    for (placing, above) in [("Top", -0.1), ("Bottom|50|50", 0.15)] {
        let text = changed(&[("Centre", placing), ("F|Z|", "F|X|")], "");
        // A push below the centroid stretches the top.
        assert_near(result(&text, "P")["members"]["B1"]["my"][0].as_f64().unwrap(), -10e3 * above, EXACT);
    }
}

#[test]
fn loads_run_from_either_end_and_may_be_vectors() {
    let rows = "L|On beam|B1|P|Global|Z|Trapez|-6|0||Relative|From end|0|0.75\nV|On beam|B1|P|Global|Vector|Uniform|||(-0;2;-0)|Absolute|From start|1|9";
    let text = changed(&[NO_TIP_LOAD], &format!("{LINE_LOADS}{rows}"));
    assert_close(
        &numbers(&result(&text, "P")["reactions"]["A"]),
        &[0.0, -6e3, 9e3, 0.0, -27e3, -15e3],
        1e-6,
        "reactions",
    );
    assert_says(&text, &[("doubtful", "reaches beyond")]);
}

#[test]
fn a_polyline_with_an_arc_shares_its_load_by_true_length() {
    let changes =
        [NO_TIP_LOAD, ("B|4|0|0", "B|4|0|0\nC|5|1|0\nD|4|2|0"), ("A;B|Line", "A; B; C; D|Line; Circular Arc")];
    let text = changed(&changes, &format!("{LINE_LOADS}L|On beam|B1|P|Global|Z|Uniform|-1"));
    let expected = [0.0, 0.0, 4.0 + PI, PI, -8.0 - PI * (4.0 + 2.0 / PI), 0.0].map(|own| 1e3 * own);
    assert_close(&numbers(&result(&text, "P")["reactions"]["A"]), &expected, 1e-3, "reactions");
}

#[test]
fn spans_of_a_member_have_their_own_sections() {
    let changes =
        [("Centre", "Centre|||AD"), (SECTION, "Parametric|Rectangle|200;100\nWide|M|Parametric|Rectangle|200;200")];
    let text = changed(
        &changes,
        "# StructuralCurveMemberVarying\nName|Cross sections 1|Span 1|Cross sections 2|Span 2\nAD|Wide|0.5|CS|0.5",
    );
    assert_near(moved(&text, "B")[2], TIP * (1.0 / 8.0 + 7.0 / 16.0), EXACT);
}

#[test]
fn hinges_supports_and_repeated_loads_act_where_they_are_put() {
    let changes = [
        ("Name|Node|ux", "Name|Boundary condition|Member|Coordinate definition|Origin|Position x [m]|Node|ux"),
        ("S|A|", "T|On beam|B1|Absolute|From end|1||Free|Free|Compression only|Free|Free|Free\nS|In node|||||A|"),
        ("|Reference node|", "|Reference member|Coordinate definition|Position x [m]|Repeat (n)|Delta x [m]|"),
        ("In node|B|-10", "On beam|B1|Relative|0.25|2|0.25|-10"),
    ];
    let hinge = "# RelConnectsStructuralMember\nName|Member|Position|ux|uy|uz|fix|fiy|fiz\nH|B1|Begin|Rigid|Rigid|Rigid|Rigid|Free|Rigid";
    assert_close(
        &numbers(&result(&changed(&changes, hinge), "P")["reactions"]["A"]),
        &[0.0, 0.0, 10e3, 0.0, 0.0, 0.0],
        1e-6,
        "A",
    );
}

#[test]
fn temperatures_and_settlements_move_the_tip() {
    let more = "# StructuralCurveActionThermal
Name|Member|Variation|TempL [°C]|TempR [°C]|TempT [°C]|TempB [°C]|Load case
T|B1|Linear|20|20|30|10|P
# StructuralPointSupportDef
Name|Point support|Direction|Translation value [mm]|Load case
D|S|Z|-5|P";
    let found = moved(&changed(&[NO_TIP_LOAD], more), "B");
    assert_close(&found[..3], &[1e-5 * 20.0 * 4.0, 0.0, -1e-5 * 20.0 / 0.2 * 8.0 - 0.005], 1e-12, "tip");
}

#[test]
fn sections_come_from_their_shapes_and_not_from_listed_values() {
    let tip =
        |section: &str, more: &str| moved(&changed(&[(SECTION, section)], more), "B")[2] / TIP * 200e9 / STIFFNESS;
    let wrong = "Manufactured|||IPE 300 ¦ EN 10365:2017 ¦ A mill|0.001|0.000002|||103000";
    assert_near(1.0 / tip(wrong, ""), calculated("sections.properties", "section = 'IPE 300'", "iy"), EXACT);
    assert_says(&changed(&[(SECTION, wrong)], ""), &[("doubtful", "`a`, `iy`, `wpl_y` disagree")]);
    assert_near(1.0 / tip("Numerical||||0.01|0.00003|0.00001|0.00001", ""), 3e-5, EXACT);
    let tube = "# CompositeShapeDef\nName|Material name 1|Polygon contour 1|Polygon contour 2\nG|M|0;0¦100;0¦100;200¦0;200|10;10¦10;190¦90;190¦90;10";
    assert_near(1.0 / tip("General|||G", tube), (0.1 * 0.008 - 0.08 * 0.18_f64.powi(3)) / 12.0, EXACT);
    // An angle that is not in the catalogue still bends about its own principal axes.
    assert!(moved(&changed(&[(SECTION, "Manufactured|||HFLeq77x77x7")], ""), "B")[1].abs() > 0.1);
    run(&changed(&[(SECTION, "Parametric|Oval|200;100")], "")).refused(2, &["CS"]);
}

#[test]
fn combinations_multiply_and_those_by_rule_are_not_summed() {
    let more = "# StructuralLoadCombination
Name|Category|Load Factor 1|Multiplier 1|Load Case name 1
C|ULS (Ultimate Limit State)|1.5|2|P
Code|According National Standard|1|1|P
# StructuralStorey\nName|Height level [m]\nGround|0
# ResultInternalForce1D\nMember|N [kN]\nB1|3";
    let text = changed(&[], more);
    assert_near(result(&text, "C")["displacements"]["B"][2].as_f64().unwrap(), 3.0 * TIP, EXACT);
    assert!(result(&text, "Code").is_null());
    assert_says(&text, &[("skipped", "Code"), ("skipped", "StructuralStorey"), ("skipped", "ResultInternalForce1D")]);
}

#[test]
fn timber_of_class_c30_is_not_concrete() {
    assert_says(&changed(&[("Steel|S 235 ", "Timber|C30")], ""), &[("assumed", "no known grade")]);
}

#[test]
fn a_slab_carries_its_weight_and_all_its_loads() {
    let more = "# StructuralSurfaceMember
Name|Material|Thickness [mm]|Nodes|Edges|LCS Type|Coordinate X [m]|Coordinate Y [m]|Coordinate Z [m]
S1|M|'100|A;D;C;B|Line;Line;Line;Line|x by vector|1|0|0
# StructuralSurfaceMemberOpening\nName|2D Member|Nodes|Edges\nO|S1|E;F;G|Line;Line;Line
# StructuralSurfaceMemberRegion\nName|Material|Thickness [mm]|2D Member|Nodes|Edges\nR|M|200|S1|H;I;J|Line;Line;Line
# StructuralCurveMemberRib\nName|2D member|Cross section|Nodes|Segments|Alignment\nRib|S1|CS|C;D|Line|Bottom
# StructuralEdgeConnection\nName|2D Member|Edge|ux|uy|uz|fix|fiy|fiz\nE|S1|1|Rigid|Rigid|Rigid|Rigid|Rigid|Rigid
# StructuralSurfaceAction\nName|Direction|Value [kN/m2]|2D Member|Load case|Coordinate system\nQ|Z|-2|S1|P|Local
# StructuralCurveAction\nName|Force action|2D Member|Edge|Direction|Value 1 [kN/m]|Load case\nL|On edge|S1|3|Z|-1|P
# StructuralPointActionFree\nName|Direction|Value [kN]|Load case|Coordinate X [m]|Coordinate Y [m]|Coordinate Z [m]\nFF|Z|-7|P|3|2.5|0";
    let nodes = "B|4|0|0\nC|4|3|0\nD|0|3|0\nE|1|1|0\nF|2|1|0\nG|1|2|0\nH|2.5|1|0\nI|3.5|1|0\nJ|3.5|2|0";
    let found = result(&changed(&[("B|4|0|0", nodes), ("Others", "Self weight")], more), "P");
    let weight = 8000.0 * 9.80665 * (11.0 * 0.1 + 0.5 * 0.2 + 2.0 * 4.0 * 0.02);
    assert_near(found["equilibrium"]["reactions"][2].as_f64().unwrap(), weight + 2e3 * 11.5 + 3e3 + 7e3 + 10e3, EXACT);
}
