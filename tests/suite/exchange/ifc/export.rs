use super::*;
use crate::support::{PORTAL, assert_close, greatest, numbers, run, run_json};

#[test]
fn a_round_trip_keeps_the_answers() {
    let flat_slab = include_str!("../../../../examples/flat-slab.toml");
    for model in [EVERYTHING, PORTAL, flat_slab, include_str!("../../../../examples/dome.toml")] {
        // Analyses are not written, and a linear one runs in their place.
        let mut given: Value = toml::from_str(model).unwrap();
        given.as_object_mut().unwrap().remove("analyses");
        let [before, after] = [&given, &imported(&exported(model).0).0].map(|own| run_json(own).json());
        assert_eq!(before["title"], after["title"]);
        for (case, results) in before["analyses"]["static"]["cases"].as_object().unwrap() {
            for quantity in ["displacements", "reactions"] {
                // A mesh may number its nodes otherwise.
                let nodes = || results[quantity].as_object().unwrap().keys().filter(|own| !own.contains("/n"));
                let of =
                    |results: &Value| nodes().flat_map(|node| numbers(&results[quantity][node])).collect::<Vec<_>>();
                let (expected, actual) = (of(results), of(&after["analyses"]["static"]["cases"][case]));
                assert_close(&actual, &expected, 1e-9 * greatest(&expected), &format!("{quantity} of {case}"));
            }
        }
    }
}

#[test]
fn a_round_trip_keeps_the_answers_of_a_surface() {
    let [before, after] = [run(EVERYTHING), run_json(&imported(&exported(EVERYTHING).0).0)].map(|own| {
        let results = own.json();
        let nodes = results["analyses"]["static"]["cases"]["ULS"]["displacements"].as_object().unwrap().values();
        let mut sags: Vec<f64> = nodes.map(|own| numbers(own)[2]).collect();
        sags.sort_by(f64::total_cmp);
        sags
    });
    assert_close(&after, &before, 1e-9 * greatest(&before), "sags");
}

#[test]
fn guids_are_kept_or_repeatable_and_text_stays_text() {
    let file = exported(EVERYTHING).0;
    assert!(file.is_ascii() && file == exported(EVERYTHING).0);
    let model = imported(&file).0;
    assert_eq!(model["source_ids"]["members"]["post"], "1Dovela0Keeps0This0Id$");
    assert_eq!(model["source_ids"]["members"]["leg"].as_str().unwrap().len(), 22);
    assert_eq!(model["members"]["prop"]["nodes"][0], "H'); #1=\\X\\");
    assert_eq!(model["combinations"]["SLS"]["limit_state"], "quasi_permanent");
    assert_eq!(model["load_cases"]["T"]["category"], "temperature");
}

#[test]
fn what_ifc_cannot_hold_is_listed() {
    let more = "\n[diaphragms]\nroof = { level = 4.5 }\n[masses]\nB = 100\n";
    let log =
        exported(&(changed(EVERYTHING, &[("rx = 3e6, ry = 5e6 }", "rx = 3e6 }, positive_only = \"uz\"")]) + more)).1;
    for words in ["diaphragms", "masses (B)", "one way only"] {
        assert_says(&log, "skipped", words);
    }
    assert_says(&log, "assumed", "`shear_deformation`");
}
