//! Bad input, broken limits, and what a result says of itself.

use super::*;

#[test]
fn bad_input_is_refused_by_name() {
    let column = format!("section = {SQUARE}, length = 3");
    let slab = "thickness = 0.2, cover = 0.03";
    let punched = "d = 0.2, as_y = 1e-3, as_z = 1e-3, v_ed = 3e5";
    let cases = [
        ("beam", format!("section = {PLAIN}"), "give `cover`"),
        ("beam", format!("section = {PLAIN}, cover = 30"), "cover"),
        ("beam", format!("section = {PLAIN}, cover = 0.14"), "no room"),
        ("beam", "section = 'IPE 300', cover = 0.03".to_owned(), "rectangle, T or circle"),
        ("beam", "section = { type = 'circle', d = 0.4 }, cover = 0.03".to_owned(), ".column"),
        ("beam", format!("section = {SQUARE}, {ROWS}"), "no bars of its own"),
        ("beam", format!("section = {PLAIN}, cover = 0.03, top_bars = {{ count = 7, d = 0.02 }}"), "do not fit"),
        ("beam", format!("section = {SQUARE}, cot_theta = 2.8"), "cot_theta"),
        ("beam", format!("section = {SQUARE}, fck = 1e8"), "from 12 to 90"),
        ("beam", format!("section = {SQUARE}, fsk = 2.4e8"), "from 400 to 600"),
        ("column", format!("{column}, n_ed = 1e5"), "negative"),
        ("crack_width", format!("section = {PLAIN}, cover = 0.03, my = 1e4"), "no bars"),
        (
            "crack_width",
            format!("section = {PLAIN}, cover = 0.03, bottom_bars = {{ count = 3, d = 0.02 }}, my = -1e5"),
            "no bars in tension",
        ),
        ("span_depth", "length = 5, d = 0.2, b = 1, as_required = 0.5".to_owned(), "units"),
        ("wood_armer", "thickness = 0.1, cover = 0.04".to_owned(), "no room"),
        ("wood_armer", format!("{slab}, top_mesh = {{ d = 0.01, spacing = 0.2 }}"), "bottom_mesh"),
        ("punching", format!("column = 'HEB 200', {punched}"), "rectangle or a circle"),
        ("punching", format!("column = {PLAIN}, {punched}, edge_y = -0.2"), "edge_y"),
    ];
    for (code, (name, entries, words)) in CODES.iter().flat_map(|code| cases.iter().map(move |case| (code, case))) {
        calculate(&format!("{code}.{name}"), &format!("{MATERIALS}, {entries}")).refused(2, &[words]);
    }
    let other = |name: &str, entries: &str| calculate(name, &format!("{MATERIALS}, section = {SQUARE}, {entries}"));
    other("ehe08.column", "length = 11, n_ed = -1e5").refused(2, &["slenderness of 100"]);
    other("ehe08.crack_width", "exposure = 'XC3'").refused(2, &["exposure", "IIa"]);
    other("ehe08.beam", "c_rd_c = 0.1").refused(2, &["c_rd_c"]);
}

#[test]
fn each_broken_limit_of_detailing_fails_and_is_named() {
    let beam = |steel: &str| ("beam", format!("section = {PLAIN}, cover = 0.03, my_ed = 5e3, {steel}"));
    let column = |bars: &str, more: &str| {
        let section = SQUARE.replace("d = 0.02, ny = 3, nz = 3", bars);
        ("column", format!("section = {section}, length = 2, n_ed = -3e5, {more}"))
    };
    let usual = "d = 0.02, ny = 3, nz = 3";
    let cases = [
        (beam("bottom_bars = { count = 2, d = 0.008 }"), "less than the least steel"),
        (beam("links = { d = 0.012, spacing = 0.4 }"), "too far apart"),
        (beam("links = { d = 0.004, spacing = 0.2 }"), "links are less than the least"),
        (column("d = 0.006, ny = 2, nz = 2", LINKS), "less than the least steel"),
        (column("d = 0.006, ny = 8, nz = 8", LINKS), "too thin"),
        (column("d = 0.032, ny = 4, nz = 4", LINKS), "more than the greatest"),
        (column(usual, "links = { d = 0.008, spacing = 0.36 }"), "too far apart"),
        (column(usual, "links = { d = 0.005, spacing = 0.2 }"), "links are too thin"),
        (column(usual, &format!("{LINKS}, cover = 0.035")), "less than `cover`"),
    ];
    for (code, ((name, entries), words)) in CODES.iter().flat_map(|code| cases.iter().map(move |case| (code, case))) {
        let outcome = calculate(&format!("{code}.{name}"), &format!("{MATERIALS}, {entries}"));
        assert!(number(&outcome.json()["values"]["utilisation"]) > 1.0, "{code}: {entries}");
        assert!(outcome.stderr.contains(words), "{code}: {}", outcome.stderr);
    }
}

#[test]
fn every_result_names_its_standard_and_what_it_leaves_out() {
    let cases = [
        ("beam", format!("section = {PLAIN}, cover = 0.03")),
        ("column", format!("section = {SQUARE}, length = 3, n_ed = -1")),
        ("crack_width", format!("section = {SQUARE}")),
        ("span_depth", "length = 5, d = 0.2, b = 1, as_required = 1e-3".to_owned()),
        ("wood_armer", "thickness = 0.2, cover = 0.03".to_owned()),
        ("punching", format!("column = {PLAIN}, d = 0.2, as_y = 0, as_z = 0, v_ed = 1e5")),
    ];
    for (name, entries) in cases {
        for (code, edition) in CODES.into_iter().zip(["EN 1992-1-1:2004", "replaced in 2021"]) {
            let found = values(&format!("{code}.{name}"), &entries);
            assert!(found["standard"].as_str().unwrap().contains(edition));
            assert!(!found["not_checked"].as_array().unwrap().is_empty());
        }
    }
    let cracked = calculate("ehe08.crack_width", &format!("{MATERIALS}, section = {SQUARE}, my = 5e4"));
    assert!(cracked.stderr.contains("unconfirmed"), "{}", cracked.stderr);
}

#[test]
fn hopeless_forces_fail_with_finite_numbers() {
    let mut cases = Vec::new();
    for force in ["n_ed = 1e11", "n_ed = -1e11", "my_ed = -1e11", "mz_ed = 1e11", "vy_ed = 1e11", "t_ed = 1e11"] {
        cases.extend(["cover = 0.03", ROWS].map(|steel| ("beam", format!("section = {PLAIN}, {steel}, {force}"))));
    }
    cases.push(("beam", format!("section = {PLAIN}, {ROWS}, n_ed = 1e6, vz_ed = 1e3")));
    cases.push(("column", format!("section = {PLAIN}, cover = 0.03, length = 3, n_ed = -1e11")));
    cases.push(("crack_width", format!("section = {SQUARE}, n = 1e11")));
    for force in ["mx = 1e11", "mxy = 1e11", "nx = -1e11", "ny = 1e11", "nxy = 1e11"] {
        cases.push(("wood_armer", format!("thickness = 0.2, cover = 0.03, {force}")));
    }
    cases.push(("punching", format!("column = {PLAIN}, d = 0.2, as_y = 0, as_z = 0, v_ed = 1e3, sigma_cp = -2e7")));
    for (code, (name, entries)) in CODES.iter().flat_map(|code| cases.iter().map(move |case| (code, case))) {
        assert!(number(&values(&format!("{code}.{name}"), entries)["utilisation"]) > 1.0, "{code}: {entries}");
    }
}

#[test]
fn a_key_of_a_material_is_unused_unless_a_code_reads_it() {
    let model = format!(
        "materials.rc = {{ {MATERIALS}, eps_cu = 0.003 }}
        sections.s = {PLAIN}
        nodes = {{ A = [0, 0, 0], B = [3, 0, 0] }}
        members.m = {{ nodes = ['A', 'B'], section = 's', material = 'rc' }}
        supports.A = 'fixed'
        load_cases.G = {{ category = 'permanent', self_weight = true }}"
    );
    let unused = |more: &str| {
        let warnings = crate::support::run(&format!("{model}\n{more}")).stderr;
        ["concrete", "rebar", "eps_cu"].map(|key| warnings.contains(&format!("materials.rc.{key}")))
    };
    assert_eq!(unused(""), [false, true, true]);
    assert_eq!(unused("design.code = 'ec2'"), [false, false, true]);
}
