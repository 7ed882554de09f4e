use super::*;
use crate::support::with_file;
use dovela_exchange::{Format, Options};
use dovela_kernel::Registry;

#[test]
fn a_broken_file_is_refused_with_the_cause() {
    let with = |old, new: &str| changed(CANTILEVER, &[(old, new)]);
    // Each unit is the square of the next, written as a product.
    let doubling =
        |i: usize| format!("#{i}=IFCDERIVEDUNIT((#{0},#{0}),.A.,$); #{0}=IFCDERIVEDUNITELEMENT(#{1},0);", i + 1, i + 2);
    let endless = (100..160).step_by(2).map(doubling).collect::<String>() + "#160=IFCSIUNIT(*,.A.,$,.METRE.);";
    let cases = [
        (CANTILEVER[..CANTILEVER.len() / 2].to_owned(), "cut short"),
        (with("END-ISO-10303-21;", ""), "cut short"),
        ("<ifcXML/>".to_owned(), "does not start"),
        (with("'IFC4'", "'AP214'"), "schema"),
        (with("(4000.)", &"(".repeat(100_000)), "nested"),
        (with("#21=", "#20="), "#20 is defined twice"),
        (with("(#22,#23)", "(#22,#99)"), "refers to #99"),
        (with("IFCLOCALPLACEMENT($", "IFCLOCALPLACEMENT(#28"), "refers to itself"),
        (with("(0.3048),#3", "(0.3048),#5"), "refers to itself"),
        (with("(#26,#31)", "(#26,#35)"), "refers to itself"),
        (with("(#62),$,#64", "(#65,#65),$,#64"), "refers to itself"),
        (
            extended(&with("(#5,#8,", "(#5,#8,#161,"), &(endless + "#161=IFCDERIVEDUNIT((#101),.TORQUEUNIT.,$);")),
            "over and over",
        ),
        (with("(0.3048)", "(0.)"), "absurd"),
        (with("(#5,-1)", "(#5,2147483647)"), "absurd"),
        (with("(10.,0.,0.)", "(1.E15,0.,0.)"), "absurd"),
        (with("-2.,", "-1.E999,"), "absurd"),
        (with("-2.,", "'NaN',"), "where a number belongs"),
    ];
    for (file, words) in cases {
        with_file("in.ifc", file, &["import", "in.ifc"]).refused(2, &[words]);
    }
}

#[test]
fn no_mutation_panics() {
    const PIECES: [&str; 16] = [
        "$",
        "()",
        "(",
        "'",
        "/*",
        "0.",
        "-1.",
        "1.E29",
        "1.E-300",
        "99999999999999999999",
        ".T.",
        ".EXA.",
        "'\\X2\\D8'",
        "'\\S\\é\\X\\é'",
        "é",
        "((1.,2.),(3.))",
    ];
    let (mut random, registry) = (fastrand::Rng::with_seed(21), Registry::default());
    let files = [CANTILEVER, TABLE, SOLIDS, &exported(EVERYTHING).0];
    let mut refusals = 0;
    for turn in 0..4000 {
        let mut tokens: Vec<String> =
            files[turn % 4].split_inclusive([',', '(', ')', ';', '=']).map(str::to_owned).collect();
        // Every other one is aimed at the start, where the units of the fixtures are.
        let reach = if turn % 8 < 4 { tokens.len() } else { 150 };
        for _ in 0..random.usize(1..4) {
            let (place, other) = (random.usize(..reach), random.usize(..tokens.len()));
            let (reference, ending) = (format!("#{}", random.usize(1..73)), tokens[place].pop().unwrap_or(','));
            let new = match random.u8(..3) {
                0 => PIECES[random.usize(..PIECES.len())],
                1 => &reference,
                _ => tokens[other].trim_end_matches([',', '(', ')', ';', '=']),
            };
            tokens[place] = format!("{new}{ending}");
        }
        refusals +=
            usize::from(Format::Ifc.import(tokens.concat().as_bytes(), &Options::default(), &registry).is_err());
    }
    assert!((400..3600).contains(&refusals), "{refusals} refusals: the mutations must reach past the parser");
}
