//! Axes and distributions, as the schema defines them.

use super::*;
use crate::support::{assert_close, assert_near, numbers, run_json, with_file};

/// The table's slab on a plane whose x is X and whose z is Z, with this action as its only load.
fn reaction_of_table(action: &str) -> Vec<f64> {
    let more = "#80=IFCAXIS2PLACEMENT3D(#11,$,$);#81=IFCPLANE(#80);
        #82=IFCTOPOLOGYREPRESENTATION($,$,$,(#90));#83=IFCPRODUCTREPRESENTATION($,$,(#82));
        #84=IFCRELCONNECTSSTRUCTURALACTIVITY('b',$,$,$,#54,#99);#85=IFCRELASSIGNSTOGROUP('c',$,$,$,(#99),$,#69);";
    let file = changed(TABLE, &[("#50), $, .T.)", "#50), #81, .T.)"), ("0., 0., -30.", "0., 0., 0.")]);
    let model = imported(&extended(&file, &format!("{more}{action}"))).0;
    numbers(&run_json(&model).json()["analyses"]["static"]["cases"]["P"]["reactions"]["foot"])
}

#[test]
fn a_local_line_load_on_a_surface_has_x_along_its_own_edge() {
    // The edge runs along +Y, so its y is -X.
    let reaction = reaction_of_table(
        "#91=IFCVERTEXPOINT(#42);#92=IFCVERTEXPOINT(#43);#90=IFCEDGE(#91,#92);
        #98=IFCSTRUCTURALLOADLINEARFORCE($,1.,2.,3.,$,$,$);
        #99=IFCSTRUCTURALLINEARACTION('a',$,$,$,$,$,#83,#98,.LOCAL_COORDS.,.F.,$,.TRUE_LENGTH.);",
    );
    assert_close(&reaction[..3], &[4e3, -2e3, -6e3], 1e-3, "foot");
}

#[test]
fn a_local_load_on_a_patch_has_the_axes_of_its_own_plane() {
    // The patch is 1 m2, with x along Y and z down, so its y is X.
    let reaction = reaction_of_table(
        "#91=IFCDIRECTION((0.,0.,-1.));#92=IFCAXIS2PLACEMENT3D(#11,#91,#34);#93=IFCPLANE(#92);
        #90=IFCFACESURFACE((#50),#93,.T.);#98=IFCSTRUCTURALLOADPLANARFORCE($,1.,2.,3.);
        #99=IFCSTRUCTURALPLANARACTION('a',$,$,$,$,$,#83,#98,.LOCAL_COORDS.,.F.,$,.TRUE_LENGTH.);",
    );
    assert_close(&reaction[..3], &[-2e3, -1e3, 3e3], 1e-3, "foot");
}

#[test]
fn the_peak_of_a_parabola_is_not_a_uniform_load_and_a_run_says_so() {
    for kind in [".PARABOLA.", ".SINUS."] {
        let file =
            changed(CANTILEVER, &[("#61,.GLOBAL_COORDS.,$,$,.LINEAR.", &format!("#60,.GLOBAL_COORDS.,$,$,{kind}"))]);
        assert_says(&imported(&file).1, "skipped!", "distribution");
        let warnings = with_file("in.ifc", &file, &["run", "in.ifc"]).stderr;
        assert!(warnings.contains("THE RESULTS LACK THIS, and may be unsafe: actions of"), "{warnings}");
    }
    let warnings = with_file("in.ifc", CANTILEVER, &["run", "in.ifc"]).stderr;
    assert!(warnings.contains("stored results") && !warnings.contains("LACK"), "{warnings}");
}

#[test]
fn a_mirrored_angle_deflects_to_the_other_side() {
    let (h, b, t) = (1.0_f64, 0.6_f64, 0.1_f64);
    // Two rectangles, each with its width, its depth and its middle.
    let legs = [[t, h, t / 2.0, h / 2.0], [b - t, t, (b + t) / 2.0, t / 2.0]];
    let sum = |of: &dyn Fn([f64; 4]) -> f64| legs.iter().map(|own| own[0] * own[1] * of(*own)).sum::<f64>();
    let (y, z) = (sum(&|own| own[2]) / sum(&|_| 1.0), sum(&|own| own[3]) / sum(&|_| 1.0));
    let ratio = sum(&|own| (own[2] - y) * (own[3] - z)) / sum(&|own| own[0].powi(2) / 12.0 + (own[2] - y).powi(2));
    let profiles =
        "#80=IFCLSHAPEPROFILEDEF(.AREA.,'a',$,1.,0.6,0.1,$,$,$);#81=IFCMIRROREDPROFILEDEF(.AREA.,'b',#80,*,$);";
    for (profile, side) in [("#50,#80,", 1.0), ("#50,#81,", -1.0)] {
        let model = imported(&extended(&changed(CANTILEVER, &[("#50,#54,", profile)]), profiles)).0;
        let tip = numbers(&run_json(&model).json()["analyses"]["static"]["cases"]["Q"]["displacements"]["N1"]);
        assert_near(tip[0] / tip[2], side * ratio, 1e-6);
    }
}

#[test]
fn layers_that_lie_off_the_face_are_reported() {
    for (offset, is_off) in [("0.", true), ("0.1", false)] {
        let layers = format!(
            "#80=IFCMATERIALLAYER(#30,0.2,$);#81=IFCMATERIALLAYERSET((#80),$);
            #82=IFCMATERIALLAYERSETUSAGE(#81,.AXIS3.,.NEGATIVE.,{offset});
            #83=IFCRELASSOCIATESMATERIAL('a',$,$,$,(#54),#82);"
        );
        assert_eq!(imported(&extended(TABLE, &layers)).1.contains("lie off its face"), is_off);
    }
}

#[test]
fn the_box_holds_the_offsets() {
    assert_says(&imported(&changed(CANTILEVER, &[("(#56,10,$)", "(#56,8,$)")])).1, "read", "0 × 3.048 × 0.152 m");
}

#[test]
fn an_empty_file_is_called_so() {
    with_file("in.ifc", "\n", &["import", "in.ifc"]).refused(2, &["is empty"]);
}
