//! The report, as a file. What it does in a browser is tested in tests/peers/test_report.py.

use crate::support::{Outcome, PORTAL, dovela, root, with_arguments, with_file};
use serde_json::Value;

const BEAM: &str = r#"
plane = "xz"
nodes = { A = [0, 0, 0], B = [6, 0, 0] }
members = { beam = { nodes = ["A", "B"], section = "IPE 300", material = "S275" } }
supports = { A = "pinned", B = "pinned" }
load_cases.G = { category = "permanent", member = [{ member = "beam", direction = "z", q = "-4 kN/m" }] }
"#;

fn reported(arguments: &[&str]) -> (Outcome, String) {
    let directory = tempfile::tempdir().unwrap();
    let file = directory.path().join("report.html");
    let outcome = Outcome::of(dovela().args(arguments).arg("--report").arg(&file));
    (outcome, std::fs::read_to_string(file).unwrap_or_default())
}

fn of_model(model: &str, flags: &[&str]) -> (Outcome, String) {
    let directory = tempfile::tempdir().unwrap();
    let file = directory.path().join("model.toml");
    std::fs::write(&file, model).unwrap();
    reported(&[&["run", file.to_str().unwrap()], flags].concat())
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap_or_else(|| panic!("no {start}")).1.split_once(end).unwrap().0
}

fn header(html: &str) -> &str {
    between(html, "<header>", "</header>")
}

fn scene(html: &str) -> Value {
    serde_json::from_str(between(html, "id=\"data\">", "</script>")).unwrap()
}

#[track_caller]
fn assert_says(text: &str, words: &[&str]) {
    words.iter().for_each(|word| assert!(text.contains(word), "no {word:?}"));
}

#[test]
fn a_simple_beam_has_its_textbook_numbers() {
    let (_, html) = of_model(BEAM, &[]);
    assert_says(header(&html), &["Analysis only."]);
    // q L² / 8 and q L / 2.
    assert_says(between(&html, "<td>Member my</td>", "</tr>"), &[">18<", "G: beam, x = 3 m"]);
    assert_says(between(&html, "<td>Reaction fz</td>", "</tr>"), &[">12<"]);
    let scene = scene(&html);
    let moment = &scene["states"][0]["forces"][0];
    assert_eq!([&moment["name"], &moment["least"], &moment["most"]], ["my", "0", "18"]);
    assert_eq!(scene["loads"][0]["kinds"][0]["most"], "4 kN/m");
}

#[test]
fn it_changes_no_other_output() {
    for flags in
        [&["--code", "ec3"][..], &["--code", "ec3", "--json"], &["--code", "ec3", "--working=beam"], &["--json"]]
    {
        let plain = with_file("model.toml", BEAM, &[&["run", "model.toml"], flags].concat());
        assert_eq!(of_model(BEAM, flags).0, plain);
    }
}

#[test]
fn every_governing_check_of_the_shed_is_written_out() {
    let (outcome, html) = reported(&["run", "examples/shed.toml", "--json"]);
    assert_says(header(&html), &["every check that was made passes"]);
    assert_says(&html, &["CTE DB SE-A and DB SE (2006)", "torsional buckling is not checked", "fatigue and fire"]);
    let working = between(&html, "id=\"working-chapter\"", "id=\"signature-chapter\"");
    assert_eq!(working.matches("<h4>").count(), 29 + 16);
    assert_eq!(working.matches(">Clause<").count(), 29 + 16);
    let json = outcome.json();
    let design = &json["design"];
    for (id, member) in design["members"].as_object().unwrap() {
        let shown: f64 = between(between(working, &format!(">{id}</a>"), "</h4>"), "passes\">", "<").parse().unwrap();
        assert!((-1e-9..=1e-3).contains(&(shown - member["utilisation"].as_f64().unwrap())), "{id}");
    }
}

#[test]
fn the_top_tells_of_what_fails_or_is_not_checked() {
    let (_, html) = of_model(&BEAM.replace("-4 kN/m", "-400 kN/m"), &["--code", "ec3"]);
    assert_says(header(&html), &["the structure fails", "Fail: 1."]);
    let arch = BEAM.replace("material =", "through = [3, 0, 1], material =");
    assert_says(header(&of_model(&arch, &["--code", "ec3"]).1), &["not everything was checked", "Not checked: 1."]);
}

#[test]
fn the_summary_passes_no_family_that_has_a_member_unchecked() {
    let arch =
        r#"members = { arch = { nodes = ["A", "B"], through = [3, 0, 1], section = "IPE 300", material = "S275" },"#;
    let (_, html) = of_model(&BEAM.replace("members = {", arch), &["--code", "ec3"]);
    assert_says(between(&html, "<tr><td>Members</td>", "</tr>"), &[">beam<", "badge unchecked"]);
}

#[test]
fn the_top_tells_of_a_load_that_is_not_reached() {
    let strut = |load: &str, member: &str, analysis: &str| {
        format!(
            r#"plane = "xz"
            nodes = {{ A = [0, 0, 0], B = [0, 0, 4] }}
            materials.steel = {{ e = "200 GPa", fy = "250 MPa", density = 0 }}
            sections.bar = {{ type = "rectangle", b = 0.1, h = 0.1 }}
            members.post = {{ nodes = ["A", "B"], section = "bar", material = "steel"{member} }}
            supports.A = "fixed"
            load_cases.P.nodal = [{{ node = "B", {load} }}]
            analyses.it = {{ load = "P", {analysis} }}"#
        )
    };
    let top = |model: &str| header(&of_model(model, &[]).1).to_owned();
    let factor = |model: &str, verb: &str| -> f64 {
        between(&top(model), &format!("{verb} at only "), " times P").parse().unwrap()
    };
    // π² E I / (2 L)² = 257.02 kN.
    assert!((factor(&strut("fz = -514.04e3", "", "type = 'buckling'"), "buckles") - 0.5).abs() < 5e-4);
    assert!(!top(&strut("fz = -200e3", "", "type = 'buckling'")).contains("at only"));
    // fy b h² / (4 L) = 15.625 kN, to within the 1 % by which bending shortens the lever.
    let pushed = strut("fx = 31.25e3", ", type = 'fibre_beam'", "type = 'nonlinear', collapse = true");
    assert!((factor(&pushed, "collapses") - 0.5).abs() < 5e-3);
    // A shallow pair of bars snaps at 2 E A (h / L)³ / √27 = 769.8 N.
    let pair = r#"plane = "xz"
        nodes = { A = [0, 0, 0], B = [10, 0, 0.1], C = [20, 0, 0] }
        materials.steel = { e = "200 GPa", density = 0 }
        sections.bar = { type = "rectangle", b = 0.1, h = 0.1 }
        members.left = { nodes = ["A", "B"], section = "bar", material = "steel", type = "truss" }
        members.right = { nodes = ["B", "C"], section = "bar", material = "steel", type = "truss" }
        supports = { A = "pinned", C = "pinned" }
        load_cases.P.nodal = [{ node = "B", fz = -1539.6 }]
        analyses.it = { type = "nonlinear", load = "P", control = "arc_length" }"#;
    assert!((factor(pair, "loses its stability") - 0.5).abs() < 5e-4);
}

#[test]
fn too_many_reactions_are_enveloped_and_not_cut_short() {
    let combinations: String = (1..=250).map(|i| format!("combinations.C{i}.factors.G = {i}\n")).collect();
    let (_, html) =
        of_model(&format!("{BEAM}{combinations}analyses.it = {{ type = 'linear', results = ['reactions'] }}"), &[]);
    // q L / 2, and 250 times that.
    assert_says(between(&html, "<td>B</td><td>Least</td>", "</tr>"), &[">12<"]);
    assert_says(between(&html, "<td>B</td><td>Greatest</td>", "</tr>"), &[">3000<"]);
    assert_says(&html, &["under the 251 loads"]);
}

#[test]
fn a_line_support_has_its_whole_reaction() {
    let slab = r#"
        surfaces.slab = { outline = [[0, 0, 0], [4, 0, 0], [4, 3, 0], [0, 3, 0]], thickness = 0.2, material = "C30/37", mesh_size = 0.5 }
        line_supports.walls = { surface = "slab", edge = "all", fix = "pinned" }
        load_cases.G.surface = [{ surface = "slab", direction = "z", q = "-2 kN/m2" }]"#;
    assert_says(between(&of_model(slab, &[]).1, "<td>walls</td><td>G</td>", "</tr>"), &[">24<"]);
}

#[test]
fn the_peaks_of_a_time_history_are_said_not_to_act_at_once() {
    let shake = r#"records.r = { times = [0, 0.1], values = [0, 1] }
        analyses.shake = { type = "time_history", modes = 1, excitations = [{ record = "r", ground = "z" }] }"#;
    assert_says(&of_model(&format!("{BEAM}{shake}"), &[]).1, &["over time, and do not act at once"]);
}

#[test]
fn an_interaction_diagram_has_the_forces_of_the_checks() {
    let column = r#"plane = "xz"
        nodes = { A = [0, 0, 0], B = [0, 0, 1] }
        materials.rc = { concrete = "C30/37", rebar = "B500S" }
        sections.post = { type = "rc_rectangle", b = 0.4, h = 0.4, bars = [{ layout = "rectangle", ny = 3, nz = 3, d = 0.02, axis_distance = 0.05 }] }
        members.post = { nodes = ["A", "B"], section = "post", material = "rc" }
        supports.A = "fixed"
        load_cases.P = { category = "permanent", nodal = [{ node = "B", fx = "100 kN", fz = "-1000 kN" }] }
        combinations.U.factors.P = 1"#;
    let (outcome, html) = of_model(column, &["--code", "ec2"]);
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    let figure = between(&html, "<figure class=\"dotted\">", "</figure>");
    // Where a value of an axis is drawn, from the rule that goes before its label.
    let place = |label: &str, anchor: &str, index: usize| -> f64 {
        let before = figure.split_once(&format!("text-anchor=\"{anchor}\">{label}<")).unwrap().0;
        before.rsplit_once("d=\"M").unwrap().1.split([' ', 'v', 'h']).nth(index).unwrap().parse().unwrap()
    };
    // The foot has H L = 100 kN m under 1000 kN.
    let foot = [place("100", "middle", 0), place("1000", "end", 1)];
    let is_foot = |dot: &str| dot.split(',').zip(foot).all(|(own, at)| (own.parse::<f64>().unwrap() - at).abs() < 0.1);
    let dots = figure.rsplit_once("points=\"").unwrap().1.split('"').next().unwrap();
    assert!(dots.split(' ').any(is_foot), "{foot:?} is not among {dots}");
}

#[test]
fn the_usual_warnings_and_formulas_are_told_in_spanish() {
    let stray = BEAM.replace("nodes = { A", "nodes = { C = [9, 0, 0], A");
    let (_, html) = of_model(&stray, &["--code", "ec3", "--lang", "es"]);
    assert_says(&html, &["ninguna barra llega a este nudo", ">coeficiente parcial<"]);
    assert_says(&scene(&html)["steps"].to_string(), &["límite de la clase 1", "EN 1993-1-1 tabla 5.2"]);
}

#[test]
fn an_incomplete_run_says_so_at_the_top() {
    let (outcome, html) = of_model(&BEAM.replace(", B = \"pinned\"", ""), &[]);
    assert_ne!(outcome.status, 0);
    assert_says(header(&html), &["INCOMPLETE RUN"]);
    assert_says(&html, &["It gave no results."]);
}

#[test]
fn a_model_that_is_not_valid_has_no_report() {
    let (outcome, html) = of_model(&BEAM.replace("IPE 300", "IPE 301"), &[]);
    assert_eq!((outcome.status, html.as_str()), (2, ""));
}

#[test]
fn it_does_not_replace_the_model() {
    with_file("model.toml", BEAM, &["run", "model.toml", "--report", "./model.toml"]).refused(2, &["is the input"]);
}

#[test]
fn the_users_text_stays_text() {
    let name = "</script><u>&";
    let model =
        format!("title = '{name}'\n{}", BEAM.replace("beam =", "\"beam\" =").replace("\"beam\"", &format!("'{name}'")));
    let (outcome, html) = of_model(&model, &["--code", "ec3"]);
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    assert!(!html.contains("<u>"));
    assert_says(header(&html), &["&lt;/script&gt;&lt;u&gt;&amp;"]);
    assert_eq!(scene(&html)["members"]["ids"][0], name);
}

#[test]
fn the_examples_are_told_in_spanish() {
    let expected = [
        ("shed", "zapata aislada"),
        ("raft", "Diagramas de interacción"),
        ("seismic", "Aceleración horizontal"),
        ("dome", "Trayectoria de equilibrio"),
    ];
    for (example, words) in expected {
        let (_, html) = reported(&["run", &format!("examples/{example}.toml"), "--lang", "es"]);
        assert_says(&html, &["<html lang=\"es\">", "Quedan en inglés", words]);
        assert!(!html.contains(" [en]<") && !html.contains(" [en];"), "{example} has a notice with no translation");
        assert!(!html.contains("remark\">Sin gráfico"), "{example}");
    }
    assert_says(&of_model(PORTAL, &["--lang", "es"]).1, &["Desequilibrio"]);
}

#[test]
fn the_viewer_has_its_words_and_its_parts_of_the_library() {
    let read = |path: &str| std::fs::read_to_string(root().join("server/report").join(path)).unwrap();
    let (spanish, library) = (read("words/es.txt"), read("vendor/three.min.js"));
    for entry in std::fs::read_dir(root().join("server/report/viewer")).unwrap() {
        let source = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        for rest in source.split("say(\"").skip(1).chain(source.split("name: \"").skip(1)) {
            let english = rest.split('"').next().unwrap();
            assert!(english.is_empty() || spanish.contains(&format!("\n{english} => ")), "{english}");
        }
        for rest in source.split("THREE.").skip(1) {
            let name = rest.split(|own: char| !own.is_alphanumeric()).next().unwrap();
            assert!(library.contains(&format!("{name}:()=>")), "run server/report/vendor/rebuild for {name}");
        }
    }
}

#[test]
fn a_calculation_has_its_inputs_working_and_plots() {
    let strut = ["calc", "ec3.flexural_buckling", "section=HEB 200", "steel=S275", "length=4 m", "n_ed=-500 kN"];
    let (outcome, html) = reported(&strut);
    assert_eq!(outcome, with_arguments(&strut));
    assert_says(&html, &["HEB 200", "4 m", "-500 kN", "EN 1993-1-1"]);
    let (_, html) = reported(&["calc", "sections.interaction", "section=HEB 200", "steel=S275", "--lang", "es"]);
    assert_says(&html, &["Hoja de cálculo", "<polyline", "Axil frente a momento"]);
    let wall = ["calc", "foundations.retaining_wall", "--input", "examples/calculations/retaining-wall.toml"];
    assert_says(
        &reported(&wall).1,
        &["25 kN/m³ (by default)", "<li>global stability</li>", "Matters that it does not check: "],
    );
    reported(&["calc"]).0.refused(2, &["--report needs the name"]);
}
