use super::*;
use crate::support::{assert_close, assert_near, numbers, run_json, with_file};
use serde_json::json;
use std::io::{Cursor, Write};

const FOOT: f64 = 0.3048;
const KIP: f64 = 4448.222;
const RELATION: &str = "#37,#44,$,$,$,$)";

fn solved(model: &Value, case: &str) -> Value {
    run_json(model).json()["analyses"]["static"]["cases"][case].take()
}

#[test]
fn a_cantilever_in_feet_and_kips_bends_as_theory_says() {
    let (model, log) = imported(&CANTILEVER.replace('\n', "\r\n"));
    let (q, a, l) = (2.0 * KIP / FOOT, 4.0 * FOOT, 10.0 * FOOT);
    let stiffness = 4000.0 * 6.894757e6 * 0.5 * FOOT.powi(4) / 12.0;
    let sag = q * (3.0 * l.powi(4) - 4.0 * a.powi(3) * l + a.powi(4)) / (24.0 * stiffness);
    let results = solved(&model, "ULS");
    assert_near(numbers(&results["displacements"]["N1"])[2], -1.5 * sag, 1e-9);
    assert_close(
        &numbers(&results["reactions"]["root"]),
        &[0.0, 0.0, 18.0 * KIP, 126.0 * KIP * FOOT, 0.0, 0.0],
        1e-6,
        "root",
    );
    assert_eq!(model["title"], "Voladizo; 'Añejo'");
    assert_eq!(model["source_ids"]["members"]["arm"], "0cantilever00000000037");
    assert_eq!(model["load_cases"].as_object().unwrap().len(), 1);
    assert_says(&log, "skipped", "stored results");
    assert_says(&log, "assumed", "only kg/m3 makes sense");
}

#[test]
fn an_archive_reads_alike_and_the_unit_of_length_can_be_overridden() {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("Model.IFC", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(CANTILEVER.as_bytes()).unwrap();
    let bytes = archive.finish().unwrap().into_inner();
    let model = convert("import", ["in.ifczip", "out.json"], &bytes, &["--length-unit", "m"]).0;
    let reaction = numbers(&solved(&serde_json::from_str(&model).unwrap(), "Q")["reactions"]["root"]);
    assert_close(&reaction[2..4], &[12.0 * KIP, 84.0 * KIP], 1e-6, "root");
    with_file("in.ifczip", &bytes[..bytes.len() / 2], &["run", "in.ifczip"]).refused(2, &["damaged"]);
}

#[test]
fn eccentricities_and_cardinal_points_add_up_to_the_offsets() {
    let eccentric = "#80=IFCCONNECTIONPOINTECCENTRICITY(#20,$,-1.,$,$);";
    let changes = [
        ("#39=IFCCARTESIANPOINT((0.,0.,0.))", "#39=IFCCARTESIANPOINT((0.,-1.,0.))"),
        ("IFCRELCONNECTSSTRUCTURALMEMBER", "IFCRELCONNECTSWITHECCENTRICITY"),
        (RELATION, "#37,#44,$,$,$,$,#80)"),
        // At the top left, as seen along +Y, so the centroid is below and towards +X.
        ("(#56,10,$)", "(#56,7,$)"),
    ];
    let model = imported(&extended(&changed(CANTILEVER, &changes), eccentric)).0;
    let arm = &model["members"]["arm"];
    assert_close(&numbers(&arm["offset_start"]), &[0.25 * FOOT, FOOT, -0.5 * FOOT], 1e-12, "start");
    assert_close(&numbers(&arm["offset_end"]), &[0.25 * FOOT, 0.0, -0.5 * FOOT], 1e-12, "end");
    // The load stays on the edge, which is in line with the support.
    let reaction = numbers(&solved(&model, "Q")["reactions"]["root"]);
    assert_close(&reaction[3..], &[96.0 * KIP * FOOT, 0.0, 0.0], 1e-6, "root");
}

#[test]
fn a_hinge_is_in_the_members_axes_however_they_are_given() {
    for axes in ["$", "#26", "#27"] {
        let model = imported(&changed(CANTILEVER, &[(RELATION, &format!("#37,#44,#45,$,$,{axes})"))])).0;
        assert_eq!(model["members"]["arm"]["release_start"].to_string().trim_matches(['[', ']']), "\"ry\"", "{axes}");
    }
}

#[test]
fn any_multiple_of_the_weight_acts() {
    for multiple in [1.0, 1.2] {
        let model =
            imported(&changed(CANTILEVER, &[("$,$,(0.,0.,0.));\n#66", &format!("$,$,(0.,0.,-{multiple:?}));\n#66"))]))
                .0;
        let weight = multiple * 2400.0 * 9.80665 * 5.0 * FOOT.powi(3);
        assert_near(numbers(&solved(&model, "Q")["reactions"]["root"])[2], 12.0 * KIP + weight, 1e-9);
    }
}

#[test]
fn what_is_implausible_or_unknown_is_named() {
    let changes = [("(#5,#8,#11,#14)", "(#3)"), ("(4000.)", "(2.1E8)"), (".LINEAR.)", ".SINUS.)")];
    let log = imported(&changed(CANTILEVER, &changes)).1;
    assert_says(&log, "doubtful", "may mean kN");
    assert_says(&log, "skipped", "distribution that is not read (#62)");
}

#[test]
fn an_old_file_with_a_meshed_slab_and_doubled_supports() {
    let (model, log) = imported(TABLE);
    assert_eq!(model["surfaces"]["top"]["outline"].as_array().unwrap().len(), 4);
    assert_eq!(model["materials"]["C30"]["grade"], Value::Null);
    // The column is bent evenly about its weak axis, over one spring.
    let (results, moment) = (solved(&model, "P"), 30e3 * 0.5);
    let turn = moment / 5e6 + moment * 3.0 / (12e9 * 0.4 * 0.2f64.powi(3) / 12.0);
    assert_near(numbers(&results["displacements"]["head"])[4], turn, 1e-7);
    assert_eq!(numbers(&results["displacements"]["foot"])[..3], [0.0; 3]);
    assert_says(&log, "skipped", "dead loads with no value");
    assert_says(&log, "skipped", "physical IFCCOLUMN");
    assert!(!log.contains("listed"), "{log}");
}

#[test]
fn a_surface_on_a_larger_one_is_cut_out_of_it_and_no_force_is_lost() {
    let more = "#80=IFCCARTESIANPOINT((1.,0.5,3.)); #81=IFCCARTESIANPOINT((0.5,1.,3.)); #82=IFCPOLYLOOP((#80,#43,#81));
        #83=IFCFACEBOUND(#82,.T.); #84=IFCFACE((#83)); #85=IFCTOPOLOGYREPRESENTATION($,$,'Face',(#84));
        #86=IFCPRODUCTREPRESENTATION($,$,(#85)); #87=IFCSTRUCTURALSURFACEMEMBER($,$,'corner',$,$,$,#86,.SHELL.,0.3);
        #88=IFCRELASSOCIATESMATERIAL($,$,$,$,(#87),#30); #89=IFCSTRUCTURALLOADPLANARFORCE($,$,$,-5.);
        #90=IFCSTRUCTURALPLANARACTION($,$,$,$,$,$,$,#89,.GLOBAL_COORDS.,.F.,$,.TRUE_LENGTH.);
        #91=IFCRELCONNECTSSTRUCTURALACTIVITY($,$,$,$,#54,#90);";
    let (model, log) = imported(&extended(TABLE, more));
    assert_near(numbers(&solved(&model, "ungrouped")["reactions"]["foot"])[2], 20e3, 1e-8);
    assert_says(&log, "repaired", "replaces it there");
}

#[test]
fn a_line_support_holds_only_what_its_joint_passes_on() {
    let more = "#80=IFCVERTEXPOINT(#40); #81=IFCVERTEXPOINT(#44); #82=IFCEDGE(#80,#81);
        #83=IFCTOPOLOGYREPRESENTATION($,$,'Edge',(#82)); #84=IFCPRODUCTREPRESENTATION($,$,(#83));
        #85=IFCBOUNDARYEDGECONDITION($,-1.,-1.,-1.,-1.,-1.,-1.); #86=IFCBOUNDARYEDGECONDITION($,0.,-1.,-1.,-1.,0.,0.);
        #87=IFCSTRUCTURALCURVECONNECTION($,$,'wall',$,$,$,#84,#85); #88=IFCAXIS2PLACEMENT3D(#10,$,#34);
        #89=IFCRELCONNECTSSTRUCTURALMEMBER($,$,$,$,#54,#87,#86,$,$,#88);";
    assert_eq!(imported(&extended(TABLE, more)).0["line_supports"]["wall"]["fix"], json!(["ux", "uz", "ry"]));
}

#[test]
fn solids_become_a_frame_that_keeps_their_axes() {
    let (model, log) = imported(SOLIDS);
    let (beam, left) = (&model["members"]["beam"], &model["members"]["left"]);
    assert_eq!((model["nodes"].as_object().unwrap().len(), &beam["nodes"][0]), (4, &left["nodes"][1]));
    // Two rectangles of equal area, with their centres at (0, -50) and (-25, -200).
    assert_close(&numbers(&beam["offset_start"]), &[0.1, -0.0125, -0.125], 1e-9, "start");
    assert_close(&numbers(&beam["offset_end"]), &[-0.1, -0.0125, -0.125], 1e-9, "end");
    assert_near(model["sections"]["ledge"]["a"].as_f64().unwrap(), 0.02, 1e-9);
    assert!(model["sections"]["HE200B"].to_string().contains("HEB 200"));
    assert!(left["roll"].as_f64().unwrap_or(0.0).sin().abs() < 1e-12);
    assert!(model["materials"]["STEEL/S355JR"].to_string().contains("S355"));
    assert_says(&log, "skipped", "physical IFCFOOTING");
    assert_says(&log, "missing", "supports");
}
