//! Bad input is refused by name, with its line and its mend.

use crate::support::{self, PORTAL, portal_with, run, with_file};

#[test]
fn each_fault_is_named() {
    let load = "{ member = \"top\", direction = \"z\", q = \"-5 kN/m\" }";
    let truss = "type = \"truss\"";
    #[rustfmt::skip]
    let faults: &[(&str, &str, &[&str])] = &[
        ("format = 1", "format = 2\nnovelty = 1", &["format 2"]),
        ("title =", "titel =", &["line 3", "unknown key `titel`", "`title`"]),
        ("roll =", "rol =", &["line 22", "members.right.rol", "`roll`"]),
        ("h = \"400 mm\"", "h = \"400 kN\"", &["sections.rafter.h", "wrong dimension"]),
        ("h = \"400 mm\"", "h = 400", &["sections.rafter.h", "\"400 mm\""]),
        ("\"rectangle\"", "\"rhs\", t = \"90 mm\"", &["sections.rafter.t", "2 t < b"]),
        ("\"10 kN\"", "\"1,000 kN\"", &["nodal[0].fx", "ambiguous"]),
        ("\"10 kN\"", "nan", &["nodal[0].fx", "not a usable number"]),
        ("fx = \"10 kN\"", "fy = \"10 kN\"", &["nodal[0].fy", "`plane`"]),
        ("e = \"11 GPa\"", "e = \"-11 GPa\"", &["materials.timber.e", "greater than zero"]),
        ("nu = 0.3", "nu = 0.7", &["materials.timber.nu"]),
        (", density = 420", "", &["self_weight", "`density`", "`timber`"]),
        ("\"HEB 200\"", "\"HEB 210\"", &["members.left.section", "nearest is `HEB 2"]),
        ("section = \"rafter\"", "section = \"rafer\"", &["`rafter`"]),
        ("\"S275\"", "\"S276\"", &["members.left.material", "`S275`"]),
        ("[\"A\", \"B\"]", "[\"A\", \"Z\"]", &["members.left.nodes", "no node `Z`"]),
        ("[\"A\", \"B\"]", "[\"A\", \"A\"]", &["members.left", "zero length"]),
        ("B = [0, 0, 4]", "B = [0, 0, 4,5]", &["nodes.B", "3 numbers"]),
        ("B = [0, 0, 4]", "B = [0, 1, 4]", &["members.left", "`plane`"]),
        ("B = [0, 0, 4]", "B = [0, 0, 4]\nB = [1, 0, 4]", &["line 16", "duplicate"]),
        ("[\"ry\"]", "[\"my\"]", &["release_end[0]", "`my`"]),
        (truss, "type = \"trus\"", &["members.brace.type", "`truss`"]),
        (truss, "tension_only = true", &["members.brace.tension_only", "type = \"truss\""]),
        (truss, "type = \"truss\", release_end = [\"ry\"]", &["members.brace.release_end"]),
        (truss, "type = \"truss\", through = [1, 0, 3]", &["members.brace.through", "curved"]),
        (truss, "type = \"beam\"", &["members.brace.section", "`iy`"]),
        ("roll = \"90 deg\"", "section_end = \"rafter\"", &["members.right.section_end", "taper"]),
        ("roll = \"90 deg\"", "through = [6, 0, 2]", &["members.right.through", "in line"]),
        ("roll = \"90 deg\"", "offset_start = [0, 0, 3], offset_end = [0, 0, -3]", &["overlap"]),
        ("springs = { ry", "springs = { ux = 1, ry", &["supports.D.springs.ux", "both fixed"]),
        ("A = \"fixed\"", "A = { fix = \"pinned\", positive_only = \"ry\" }", &["supports.A.positive_only"]),
        ("A = \"fixed\"", "A = { fix = \"fixed\", rotation = [0.1, 0, 0] }", &["supports.A.rotation", "about Y"]),
        ("at = \"2 m\"", "at = \"7 m\"", &["line 34", "member[1].at", "6.0"]),
        (", at = \"2 m\"", "", &["member[1].at", "missing"]),
        ("q = \"-5 kN/m\"", "q = -5, at = 1", &["member[0].at", "does not go with `q`"]),
        ("q = \"-5 kN/m\"", "q = -5, from = 4, to = 2", &["member[0].from"]),
        (load, "{ member = \"top\", temperature = 20 }", &["`alpha`", "`timber`"]),
        (load, "{ member = \"brace\", temperature_z = 20 }", &["member[0].temperature_z", "depth `h`"]),
        (load, "{ member = \"brace\", direction = \"z\", q = 1, offset_z = 0.1 }", &["member[0]", "off its axis"]),
        ("category = \"wind\"", "displacements = [{ node = \"B\", uz = 0.01 }]", &["no support at node `B`"]),
        ("category = \"wind\"", "displacements = [{ node = \"D\", rx = 0.01 }]", &["does not hold `rx`"]),
        ("W = 1.5", "X = 1.5", &["combinations.ULS.factors.X"]),
        ("uplift =", "G =", &["combinations.G", "already"]),
        ("G = 0.8", "ULS = 0.8", &["is a combination"]),
        ("static =", "design =", &["analyses.design", "is kept for", "another name"]),
        ("\"linear\"", "\"lineal\"", &["analyses.static.type", "`linear`"]),
        ("\"linear\"", "\"linear\", intervals = 5000", &["analyses.static.intervals"]),
        ("\"linear\"", "\"linear\", steps = 5", &["analyses.static.steps", "`nonlinear`"]),
        ("\"linear\"", "\"buckling\"", &["analyses.static.load", "exactly one"]),
        ("\"linear\"", "\"buckling\", load = \"G\", modes = 501", &["analyses.static.modes", "500"]),
        ("\"linear\"", "\"buckling\", load = \"G\", constant = \"g\"", &["analyses.static.constant", "`G`"]),
        ("\"linear\"", "\"second_order\", imperfections.sway_x = 200", &["sway_x", "0.005"]),
        ("\"linear\"", "\"second_order\", imperfections.sway_y = 0.005", &["sway_y", "plane"]),
        ("\"linear\"", "\"second_order\", imperfections.bows = [{ member = \"brace\", z = 0.01 }]", &["cannot bend"]),
        ("\"linear\"", "\"second_order\", imperfections.bows = [{ member = \"top\", z = 20 }]", &["bows[0].z", "a tenth"]),
        ("\"linear\"", "\"second_order\", imperfections.modes = [{ amplitude = 0.01 }]", &["modes[0].load"]),
        ("\"linear\"", "\"nonlinear\", load = \"G\", control = \"displacement\"", &["analyses.static.until"]),
        ("\"linear\"", "\"nonlinear\", load = \"G\", until = { node = \"B\", ux = 1, uz = 1 }", &["exactly one"]),
        ("\"linear\"", "\"nonlinear\", load = \"G\", until = { node = \"A\", ux = 1 }", &["analyses.static.until"]),
        ("\"linear\"", "\"nonlinear\", load = \"G\", tolerance = 0.1", &["tolerance", "1e-4"]),
        ("\"linear\"", "\"nonlinear\", load = \"G\", watch = \"Q\"", &["watch", "no node `Q`"]),
    ];
    for (old, new, words) in faults {
        let outcome = run(&portal_with(old, new));
        outcome.refused(2, words);
        assert!(outcome.stderr.contains("help: "), "{}", outcome.stderr);
    }
}

#[test]
fn all_the_errors_come_at_once_and_nothing_that_follows_from_them() {
    let model = portal_with("C = [6, 0, 4]", "C = [6, 0, \"4 kN\"]")
        .replace("\"11 GPa\"", "true")
        .replace("W = 1.5", "V = 1.5");
    let verdict = with_file(
        "m.toml",
        model.replace("\"HEB 200\", material = \"S275\" }", "\"tie\", material = \"S275\" }"),
        &["validate", "m.toml", "--json"],
    );
    let found: serde_json::Value = serde_json::from_str(&verdict.stdout).unwrap();
    let place = |error: &serde_json::Value| {
        format!("{} {} {}", error["line"], error["object"].as_str().unwrap(), error["field"].as_str().unwrap())
    };
    let places: Vec<String> = found["diagnostics"].as_array().unwrap().iter().map(place).collect();
    assert_eq!(
        (verdict.status, places),
        (2, ["7 timber e", "16 C [2]", "20 left section", "42 ULS factors.V"].map(String::from).to_vec())
    );
}

#[test]
fn doubtful_input_runs_with_a_warning() {
    for (old, new, words) in [
        ("e = \"11 GPa\"", "e = 11000", "\"11000 MPa\""),
        ("roll = \"90 deg\"", "roll = 90", "\"90 deg\""),
        ("D = [6, 0, 0]", "D = [6, 0, 0]\nE = [9, 0, 0]", "no member reaches"),
        ("[supports]", "[masses]\nB = \"2 t\"\n[supports]", "masses have no weight"),
    ] {
        let outcome = run(&portal_with(old, new));
        assert!(outcome.status == 0 && outcome.stderr.contains(words), "{}", outcome.stderr);
    }
}

#[test]
fn input_past_a_limit_is_refused() {
    let deep = 100_000;
    let mut bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n".to_owned();
    bomb.extend((1..20).map(|i| format!("a{i}: &a{i} [{}]\n", vec![format!("*a{}", i - 1); 9].join(", "))));
    for (name, text) in [
        ("m.toml", format!("a = {}{}", "[".repeat(deep), "]".repeat(deep))),
        ("m.toml", format!("{}a = 1", "a.".repeat(deep))),
        ("m.json", "[".repeat(deep)),
        ("m.yaml", "[".repeat(deep)),
        ("m.yaml", "- ".repeat(deep)),
        ("m.yaml", bomb),
        ("m.toml", portal_with("Portal frame", &"x".repeat(2000))),
    ] {
        with_file(name, text, &["run", name]).refused(2, &["limit"]);
    }
    let huge = tempfile::NamedTempFile::new().unwrap();
    huge.as_file().set_len(1 << 30).unwrap();
    support::with_arguments(&["run", huge.path().to_str().unwrap()]).refused(2, &["256 MiB"]);
}

#[test]
fn a_file_that_is_no_model_is_refused_with_the_cause() {
    with_file("m.toml", "", &["run", "m.toml"]).refused(2, &["empty"]);
    with_file("m.toml", [0x50, 0x4b, 3, 4, 0, 0, 0, 0, 0xff], &["run", "m.toml"]).refused(2, &["not text"]);
    with_file("m.json", "{\n\"nodes\": {\"A\": [0, 0, 0],\n\"A\": [1, 0, 0]}}", &["run", "m.json"])
        .refused(2, &["line 3", "duplicate key `A`"]);
    with_file("m.json", "{\n\"nodes\": {,}}", &["run", "m.json"]).refused(2, &["line 2"]);
    with_file("m.yaml", "title: a\nnodes:\n  A: [0, 0]\n", &["run", "m.yaml"]).refused(2, &["line 3", "nodes.A"]);
    support::with_arguments(&["run", "absent.toml"]).refused(2, &["absent.toml"]);
}

#[test]
fn no_mutation_of_a_model_panics() {
    let mut random = fastrand::Rng::with_seed(5);
    let words = ["0", "-1", "1e29", "1e-300", "inf", "\"\"", "[]", "{}", "true", "\"A\"", "[1, 2, 3]", "\"1e-9 mm\""];
    let values: Vec<usize> = PORTAL.match_indices("= ").map(|(at, _)| at + 2).collect();
    let mut statuses = Vec::new();
    for _ in 0..150 {
        let start = values[random.usize(..values.len())];
        let start = start + PORTAL[start..].find(|c| c != '[').unwrap();
        let end = start + PORTAL[start..].find([',', '}', ']', '\n']).unwrap();
        let outcome = run(&format!("{}{} {}", &PORTAL[..start], words[random.usize(..words.len())], &PORTAL[end..]));
        assert!(!outcome.stdout.contains("null,null") && !outcome.stdout.contains("[null"), "{}", outcome.stdout);
        statuses.push(outcome.status);
    }
    assert!(statuses.iter().all(|status| [0, 2, 3].contains(status)) && statuses.contains(&0) && statuses.contains(&2));
}
