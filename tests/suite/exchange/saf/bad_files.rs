//! Workbooks that are wrong, damaged or hostile.

use super::{CANTILEVER, TIP, changed, run, workbook};
use crate::support::{Outcome, assert_near, with_file};
use std::io::{Cursor, Read, Write};

fn run_bytes(content: Vec<u8>) -> Outcome {
    with_file("in.xlsx", content, &["run", "in.xlsx", "--json"])
}

/// The cantilever, with the XML of its sheet of nodes changed.
fn repacked(change: impl Fn(String) -> String) -> Vec<u8> {
    let mut source = zip::ZipArchive::new(Cursor::new(workbook(CANTILEVER))).unwrap();
    let mut target = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in (0..source.len()).map(|i| source.by_index(i).unwrap().name().unwrap().to_string()).collect::<Vec<_>>() {
        let mut text = String::new();
        source.by_name(&name).unwrap().read_to_string(&mut text).unwrap();
        let text = if name.ends_with("sheet4.xml") { change(text) } else { text };
        target.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        target.write_all(text.as_bytes()).unwrap();
    }
    target.finish().unwrap().into_inner()
}

#[test]
fn a_bad_cell_is_named_by_sheet_row_and_column() {
    let of_node = "sheet `StructuralPointConnection`, row 3, column `Coordinate X [m]`";
    for (old, new, words) in [
        ("B|4|", "B|four|", [of_node, "not a number"]),
        ("B|4|", "B|'4,000|", [of_node, "ambiguous"]),
        ("B|4|", "B|1e300|", [of_node, "out of range"]),
        ("B|4|", "B|'NaN|", [of_node, "out of range"]),
        ("B|4|", "B||", [of_node, "empty"]),
        ("B|4|", "A|4|", ["row 3, column `Name`", "earlier row"]),
        ("A;B", "A;Q", ["sheet `StructuralCurveMember`, row 2, column `Nodes`", "`Q`"]),
        ("A;B|Line", "A;B|Circular Arc", ["column `Segments`", "does not fit"]),
        ("S|A|Rigid", "S|A|Stiff", ["column `ux`", "Flexible"]),
        ("Value [kN]", "Value [m]", ["column `Value [m]`", "unit"]),
        ("Z vertical", "W vertical", ["sheet `Model`, row 2", "minus Z vertical"]),
        ("StructuralPointConnection", "Nodes", ["not SAF", "StructuralPointConnection"]),
    ] {
        run(&changed(&[(old, new)], "")).refused(2, &words);
    }
}

#[test]
fn a_damaged_file_or_a_bomb_is_refused() {
    let whole = workbook(CANTILEVER);
    run_bytes(Vec::new()).refused(2, &["is empty"]);
    for length in [4, whole.len() / 2, whole.len() - 30] {
        run_bytes(whole[..length].to_vec()).refused(2, &["not a whole .xlsx workbook"]);
    }
    run_bytes(repacked(|text| text[..text.len() / 2].to_owned())).refused(2, &["StructuralPointConnection"]);
    run_bytes(repacked(|text| text.replace("t=\"s\"><v>", "t=\"s\"><v>9999")))
        .refused(2, &["StructuralPointConnection"]);
    run_bytes(repacked(|text| text + &" ".repeat(30 << 20))).refused(2, &["unpacks to far more"]);
}

#[test]
fn huge_dimensions_take_no_memory() {
    let far = "<row r=\"1048576\"><c r=\"XFD1048576\" s=\"0\"/></row></sheetData>";
    let content = repacked(|text| text.replace("A1:E3", "A1:XFD1048576").replace("</sheetData>", far));
    assert_near(
        run_bytes(content).json()["analyses"]["static"]["cases"]["P"]["displacements"]["B"][2].as_f64().unwrap(),
        TIP,
        1e-9,
    );
}
