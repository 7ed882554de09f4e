//! DXF, and through it the repairs that every format shares.

use crate::support::{Outcome, Server, assert_close, assert_near, dovela, numbers, root, run_json, with_file};
use serde_json::{Value, json};

/// Pairs of a code and a value, set apart by `|`.
fn groups(text: &str) -> String {
    text.split('|')
        .filter_map(|pair| pair.trim().split_once(' '))
        .map(|(code, value)| format!("{code:>3}\r\n{value}\r\n"))
        .collect()
}

fn drawing(unit: u32, others: &str, entities: &[String]) -> String {
    let header = format!("0 SECTION|2 HEADER|9 $INSUNITS|70 {unit}|0 ENDSEC");
    groups(&format!("{header}|{others}|0 SECTION|2 ENTITIES|{}|0 ENDSEC|0 EOF", entities.join("|")))
}

fn corners(kind: &str, layer: &str, points: &[[f64; 3]]) -> String {
    let point = |(i, [x, y, z]): (usize, &[f64; 3])| format!("|1{i} {x}|2{i} {y}|3{i} {z}");
    format!("0 {kind}|8 {layer}{}", points.iter().enumerate().map(point).collect::<String>())
}

fn line(layer: &str, from: [f64; 3], to: [f64; 3]) -> String {
    corners("LINE", layer, &[from, to])
}

/// The account, and the model.
#[track_caller]
fn import(content: impl AsRef<[u8]>, mapping: &str, more: &[&str]) -> (Value, Value) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.dxf"), content).unwrap();
    std::fs::write(folder.path().join("map.toml"), mapping).unwrap();
    let mapped: &[&str] = if mapping.is_empty() { &[] } else { &["--mapping", "map.toml"] };
    let account = Outcome::of(
        dovela().current_dir(&folder).args(["import", "a.dxf", "-o", "m.json", "--json"]).args(mapped).args(more),
    )
    .json();
    (account, serde_json::from_slice(&std::fs::read(folder.path().join("m.json")).unwrap()).unwrap())
}

#[track_caller]
fn says(account: &Value, kind: &str, words: &str) {
    assert!(account[kind].to_string().contains(words), "no {words:?} as {kind} in {account:#}");
}

fn count(table: &Value) -> usize {
    table.as_object().map_or(0, |own| own.len())
}

fn positions(model: &Value, member: &str) -> Vec<f64> {
    model["members"][member]["nodes"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|id| numbers(&model["nodes"][id.as_str().unwrap()]))
        .collect()
}

/// In millimetres: a column 3 m high, whose top misses the middle of a beam by 0.4 mm. The beam is drawn twice.
fn tee() -> String {
    let beam = "Vigas_IPE300_S275";
    let column = line("HEB 200 - S275JR", [0.0; 3], [0.0, 0.4, 3000.0]) + "|5 2A";
    let beams = [1.0, -1.0].map(|sign| line(beam, [-2000.0 * sign, 0.0, 3000.0], [2000.0 * sign, 0.0, 3000.0]));
    let rest = [
        line(beam, [0.0; 3], [0.0, 0.0, 0.3]),
        corners("POINT", "Empotramientos", &[[0.0; 3]]),
        "0 TEXT|8 notes|1 north".to_owned(),
    ];
    drawing(4, "", &[&[column], &beams[..], &rest].concat())
}

#[test]
fn a_drawing_is_joined_and_repaired_and_then_runs() {
    let (account, mut model) = import(tee(), "", &[]);
    assert_eq!([count(&model["nodes"]), count(&model["members"]), count(&model["supports"])], [4, 3, 1]);
    for words in ["were divided", "drawn twice", "no length", "merged"] {
        says(&account, "repaired", words);
    }
    says(&account, "skipped", "TEXT");
    assert_eq!(account["missing"], json!([]));
    let tip = model["members"]["M2.2"]["nodes"][1].clone();
    model["load_cases"] = json!({ "L": { "nodal": [{ "node": tip, "fz": -1000 }] } });
    let output = run_json(&model).json();
    let reactions = output["analyses"]["static"]["cases"]["L"]["reactions"].as_object().unwrap();
    assert_close(
        &numbers(reactions.values().next().unwrap()),
        &[0.0, 0.0, 1000.0, 0.0, -2000.0, 0.0],
        1e-6,
        "reaction",
    );
    assert_eq!(output["source_ids"]["members"]["M1"], "2A");
}

#[test]
fn a_column_that_merging_leans_keeps_its_axes() {
    let entities = [
        line("IPE 300 S275", [0.0, 5e-4, 3.0], [4.0, 0.0, 3.0]),
        line("IPE 300 S275", [0.0; 3], [0.0, 0.0, 3.0]),
        corners("POINT", "fixed", &[[0.0; 3]]),
    ];
    let (_, mut model) = import(drawing(6, "", &entities), "", &[]);
    let top = model["members"]["M2"]["nodes"][1].as_str().unwrap().to_owned();
    model["load_cases"] = json!({ "L": { "nodal": [{ "node": top, "fx": 1000 }] } });
    let sway = numbers(&run_json(&model).json()["analyses"]["static"]["cases"]["L"]["displacements"][&top])[0];
    assert_near(sway, 1000.0 * 27.0 / (3.0 * 210e9 * 8356e-8), 1e-3);
}

#[test]
fn a_server_reads_a_drawing_as_the_command_does() {
    let server = Server::start();
    let [local, remote] = [&[][..], &["--server", &server.url]]
        .map(|more| with_file("a.dxf", tee(), &[&["run", "a.dxf", "--json", "--tolerance", "2 mm"], more].concat()));
    assert!(local.stderr.contains("repaired: nodes within 2 mm"), "{}", local.stderr);
    assert_eq!(local.json(), remote.json());
    with_file("a.toml", "", &["run", "a.toml", "--length-unit", "mm"]).refused(2, &["only for IFC, SAF and DXF"]);
}

#[test]
fn the_unit_comes_from_the_header_unless_it_is_overridden() {
    let tower = |unit| drawing(unit, "", &[line("0", [0.0; 3], [0.0, 0.0, 70.0])]);
    let (account, model) = import(tower(4), "", &[]);
    says(&account, "doubtful", "--length-unit");
    assert_near(positions(&model, "M1")[5], 0.07, 1e-12);
    assert_near(positions(&import(tower(4), "", &["--length-unit", "ft"]).1, "M1")[5], 21.336, 1e-12);
    let (account, _) = import(tower(0), "", &[]);
    says(&account, "assumed", "metres");
    ["`section`", "`material`", "supports"].iter().for_each(|words| says(&account, "missing", words));
    with_file("a.dxf", tower(6), &["run", "a.dxf"])
        .refused(2, &["missing: members with no `section`", "dovela import"]);
    with_file("a.dxf", tower(6), &["import", "a.dxf", "--length-unit", "kN"]).refused(2, &["no unit of length"]);
}

#[test]
fn flat_entities_arcs_and_blocks_reach_the_worlds_axes() {
    let block = format!(
        "0 SECTION|2 BLOCKS|0 BLOCK|2 post|10 1|20 0|30 0|{}|0 ENDBLK|0 ENDSEC",
        line("0", [2.0, 0.0, 0.0], [2.0, 0.0, 1.0])
    );
    let entities = [
        // With its extrusion along -Y, an entity's x is X and its y is Z.
        "0 LWPOLYLINE|8 a|38 2|10 0|20 0|42 1|10 4|20 0|10 4|20 3|210 0|220 -1|230 0".to_owned(),
        "0 ARC|8 a|10 0|20 9|30 0|40 2|50 270|51 90".to_owned(),
        "0 POLYLINE|8 a|70 8|0 VERTEX|10 20|20 0|30 1|0 VERTEX|10 21|20 0|30 2|0 SEQEND".to_owned(),
        "0 INSERT|8 IPE 200|2 POST|10 30|20 0|30 0|43 3|50 90|70 2|44 5".to_owned(),
    ];
    let (_, model) = import(drawing(6, &block, &entities), "", &[]);
    for (member, expected) in [
        ("M1", [0.0, -2.0, 0.0, 4.0, -2.0, 0.0]),
        ("M2", [4.0, -2.0, 0.0, 4.0, -2.0, 3.0]),
        ("M3", [0.0, 7.0, 0.0, 0.0, 11.0, 0.0]),
        ("M4", [20.0, 0.0, 1.0, 21.0, 0.0, 2.0]),
        ("M6", [30.0, 6.0, 0.0, 30.0, 6.0, 3.0]),
    ] {
        assert_close(&positions(&model, member), &expected, 1e-9, member);
    }
    assert_close(&numbers(&model["members"]["M1"]["through"]), &[2.0, -2.0, -2.0], 1e-9, "bulge");
    assert_close(&numbers(&model["members"]["M3"]["through"]), &[2.0, 9.0, 0.0], 1e-9, "arc");
    assert_eq!(model["members"]["M6"]["section"], "IPE 200");
}

#[test]
fn large_faces_are_meshed_and_small_ones_are_elements() {
    let square = |layer, side: f64, z: f64, warp: f64| {
        corners("3DFACE", layer, &[[0.0, 0.0, z], [side, 0.0, z], [side, side, z + warp], [0.0, side, z]])
    };
    let entities = [
        square("slab 200mm C30-37", 5.0, 0.0, 0.0),
        square("slab 200mm C30-37", 5.0, 3.0, 0.2),
        square("t=8 S355", 0.5, 6.0, 0.0),
    ];
    let (account, model) = import(drawing(6, "", &entities), "", &[]);
    assert_eq!([count(&model["surfaces"]), count(&model["elements"])], [3, 1]);
    assert_eq!(
        (&model["surfaces"]["S1"]["thickness"], &model["surfaces"]["S1"]["material"]),
        (&json!(0.2), &json!("C30/37"))
    );
    assert_eq!(model["elements"]["E1"]["thickness"], 0.008);
    says(&account, "repaired", "two triangles");
}

#[test]
fn a_mapping_gives_layers_their_meaning() {
    let table = "0 SECTION|2 TABLES|0 LAYER|2 grid|70 1|62 7|0 ENDSEC";
    let entities = [
        line("Pilares ca\\U+00F1a", [0.0; 3], [0.0, 0.0, 3.0]),
        line("grid", [9.0, 0.0, 0.0], [9.0, 9.0, 0.0]),
        corners("POINT", "marks", &[[0.0; 3]]),
        corners("POINT", "marks", &[[0.0, 0.0, 3.0]]),
    ];
    let content = drawing(6, table, &entities);
    let (account, model) = import(&content, "", &[]);
    says(&account, "doubtful", "off or frozen");
    says(&account, "doubtful", "2 parts");
    assert_eq!(count(&model["supports"]), 0);
    let mapping = "sections.post = { type = 'rectangle', h = '300 mm', b = '200 mm' }
        [layers]
        'PILARES CAÑA' = { section = 'post', material = 'HA-25', roll = '90 deg' }
        marks.support = 'fixed'
        grid.skip = true
        roof.section = 'IPE 100'";
    let (account, model) = import(&content, mapping, &[]);
    assert_eq!((count(&model["members"]), count(&model["supports"]), &account["missing"]), (1, 2, &json!([])));
    assert_near(model["members"]["M1"]["roll"].as_f64().unwrap(), std::f64::consts::FRAC_PI_2, 1e-12);
    says(&account, "doubtful", "roof");
}

#[test]
fn the_manuals_mapping_makes_a_whole_model() {
    let manual = std::fs::read_to_string(root().join("docs/exchange.md")).unwrap();
    let mapping = manual.split("```toml mapping").nth(1).unwrap().split("```").next().unwrap();
    let entities = [
        line("columns", [0.0; 3], [0.0, 0.0, 3.0]),
        line("bracing", [2.0, 0.0, 0.0], [0.0, 0.0, 3.0]),
        corners("POINT", "bases", &[[0.0; 3]]),
    ];
    let (account, model) = import(drawing(6, "", &entities), mapping, &[]);
    assert_eq!((&account["missing"], &model["members"]["M2"]["type"]), (&json!([]), &json!("truss")));
}

#[test]
fn no_output_replaces_the_input() {
    with_file("a.dxf", tee(), &["export", "a.dxf", "-o", "a.dxf"]).refused(2, &["is the input"]);
    with_file("a.xlsx", "", &["run", "a.xlsx", "--xlsx", "a.xlsx"]).refused(2, &["is the input"]);
}

#[test]
fn damaged_and_endless_drawings_are_refused() {
    let refused = |content: &str, words: &str| with_file("a.dxf", content, &["import", "a.dxf"]).refused(2, &[words]);
    refused(&tee()[..tee().len() - 60], "cut short");
    refused(&tee().replace("3000", "nan"), "is no number");
    refused(&tee().replace("3000", "1e300"), "from the origin");
    refused("AC1032 and the rest", "DWG");
    refused(&drawing(6, "", &["0 CIRCLE|8 a".to_owned()]), "CIRCLE");
    let block = |content: &str| format!("0 SECTION|2 BLOCKS|0 BLOCK|2 b|{content}|0 ENDBLK|0 ENDSEC");
    refused(&drawing(6, &block("0 INSERT|2 b|10 0|20 0"), &["0 INSERT|2 b|10 0|20 0".to_owned()]), "within itself");
    refused(
        &drawing(6, &block("0 POINT|10 0|20 0"), &["0 INSERT|2 b|10 0|20 0|70 30000|71 30000".to_owned()]),
        "over 2000000 entities",
    );
    let (mut random, lines) = (fastrand::Rng::with_seed(9), tee());
    for _ in 0..60 {
        let mut lines: Vec<&str> = lines.lines().collect();
        for _ in 0..3 {
            let place = random.usize(..lines.len());
            lines[place] =
                random.choice(["0", "POLYLINE", "3DFACE", "ARC", "INSERT", "-1", "70", "16", "1e9", ""]).unwrap();
        }
        assert!([0, 2].contains(&with_file("a.dxf", lines.join("\n"), &["import", "a.dxf"]).status));
    }
}

#[test]
fn a_round_trip_keeps_the_answers_in_every_kind_of_model_file() {
    let folder = tempfile::tempdir().unwrap();
    let here = |arguments: &[&str]| Outcome::of(dovela().current_dir(&folder).args(arguments));
    for (example, file) in [("portal", "m.yaml"), ("shed", "m.toml"), ("flat-slab", "m.toml"), ("seismic", "m.json")] {
        let source = root().join(format!("examples/{example}.toml")).display().to_string();
        assert_eq!(here(&["export", &source, "-o", "a.dxf"]).status, 0);
        assert_eq!(here(&["import", "a.dxf", "-o", file, "--json"]).json()["missing"], json!([]));
        let [before, after] = [&source, file].map(|model| here(&["run", model, "--json"]).json());
        for (id, case) in before["analyses"]
            .as_object()
            .unwrap()
            .values()
            .zip(after["analyses"].as_object().unwrap().values())
            .flat_map(|(a, b)| {
                a["cases"]
                    .as_object()
                    .into_iter()
                    .flatten()
                    .map(move |(id, case)| (id, [&case["reactions"], &b["cases"][id]["reactions"]]))
            })
        {
            let [a, b]: [Vec<f64>; 2] = case.map(|all| all.as_object().unwrap().values().flat_map(numbers).collect());
            assert_close(&b, &a, 1e-3, id);
        }
    }
}

#[test]
fn degrees_and_millimetres_with_no_unit_are_refused_in_a_mapping() {
    for (entry, help) in [("roll = 90", "\"90 deg\""), ("roll = '90'", "\"90 deg\""), ("thickness = 200", "\"200 mm\"")]
    {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("a.dxf"), tee()).unwrap();
        std::fs::write(folder.path().join("map.toml"), format!("layers.a.{entry}")).unwrap();
        let arguments = ["import", "a.dxf", "--mapping", "map.toml"];
        Outcome::of(dovela().current_dir(&folder).args(arguments)).refused(2, &[help]);
    }
}

#[test]
fn a_binary_drawing_keeps_its_names_and_tells_what_is_skipped() {
    let mut content = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
    let pairs = "0 SECTION|2 ENTITIES|0 GIRDER|8 a|0 LINE|8 caña|10 0|20 0|11 3|21 0.25|0 ENDSEC|0 EOF";
    for (code, value) in pairs.split('|').filter_map(|own| own.split_once(' ')) {
        content.extend(code.parse::<u16>().unwrap().to_le_bytes());
        content
            .extend(value.parse::<f64>().map_or([value, "\0"].concat().into_bytes(), |own| own.to_le_bytes().into()));
    }
    let (account, model) = import(&content, "", &[]);
    says(&account, "read", "caña");
    says(&account, "skipped", "GIRDER");
    assert_eq!(positions(&model, "M1"), [0.0, 0.0, 0.0, 3.0, 0.25, 0.0]);
    for length in (22..content.len()).step_by(7) {
        with_file("a.dxf", &content[..length], &["import", "a.dxf"]).refused(2, &["cut short"]);
    }
}
