//! SAF, and the results as a workbook.

mod bad_files;
mod export;
mod import;

use crate::support::{Outcome, numbers, with_file};
use serde_json::Value;

/// A cantilever of 4 m along X, 200 mm deep and 100 mm wide, with 10 kN down at its tip.
const CANTILEVER: &str = "
# Model
SAF Version|2.2.0
Global coordinate system|Z vertical
LCS of cross-section|ZYX
System of units|Metric
# StructuralMaterial
Name|Type|Quality|Unit mass [kg/m3]|E modulus [MPa]|G modulus [MPa]|Thermal expansion [1/K]
M|Steel|S 235 |8000|200000|80000|0.00001
# StructuralCrossSection
Name|Material|Cross-section Type|Shape|Parameters [mm]|Profile|A [m2]|Iy [m4]|Iz [m4]|It [m4]|Wply [m3]
CS|M|Parametric|Rectangle|200;100
# StructuralPointConnection
Name|Coordinate X [m]|Coordinate Y [m]|Coordinate Z [m]|Id
A|0|0|0|0a0a0a0a-0000-4000-8000-00000000000a
B|4|0|0
# StructuralCurveMember
Name|Cross section|Nodes|Segments|LCS|LCS Rotation [deg]|Coordinate X [m]|Coordinate Y [m]|Coordinate Z [m]|System line|Analysis Z Eccentricity of Beg Node [mm]|Analysis Z Eccentricity of End Node [mm]|Arbitrary definition
B1|CS|A;B|Line|z by vector|0|0|0|1|Centre
# StructuralPointSupport
Name|Node|ux|uy|uz|fix|fiy|fiz|Stiffness Fiy [MNm/rad]
S|A|Rigid|Rigid|Rigid|Rigid|Rigid|Rigid
# StructuralLoadCase
Name|Action type|Load type
P|Permanent|Others
# StructuralPointAction
Name|Direction|Force action|Reference node|Value [kN]|Load case
F|Z|In node|B|-10|P
";
const STIFFNESS: f64 = 200e9 * 0.1 * 0.2 * 0.2 * 0.2 / 12.0;
const TIP: f64 = -10e3 * 64.0 / (3.0 * STIFFNESS);

/// From sheets that start with `# `, and rows of cells between bars. A cell that starts with `'` is text.
fn workbook(text: &str) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    for part in text.split("\n# ").skip(1) {
        let mut lines = part.lines();
        let sheet = book.add_worksheet().set_name(lines.next().unwrap()).unwrap();
        for (row, line) in (0..).zip(lines) {
            for (column, cell) in (0..).zip(line.split('|')) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write_number(row, column, number),
                    Err(_) => sheet.write_string(row, column, cell.trim_start_matches('\'').replace('¦', "|")),
                }
                .unwrap();
            }
        }
    }
    book.save_to_buffer().unwrap()
}

/// The cantilever with pieces of text replaced, and with more sheets.
#[track_caller]
fn changed(changes: &[(&str, &str)], more: &str) -> String {
    let mut text = CANTILEVER.to_owned();
    for (old, new) in changes {
        assert!(text.contains(old), "the cantilever has no {old:?}");
        text = text.replace(old, new);
    }
    text + more
}

fn run(text: &str) -> Outcome {
    with_file("in.xlsx", workbook(text), &["run", "in.xlsx", "--json"])
}

fn result(text: &str, load: &str) -> Value {
    run(text).json()["analyses"]["static"]["cases"][load].take()
}

fn moved(text: &str, node: &str) -> Vec<f64> {
    numbers(&result(text, "P")["displacements"][node])
}

#[track_caller]
fn assert_says(text: &str, lines: &[(&str, &str)]) {
    let account = with_file("in.xlsx", workbook(text), &["import", "in.xlsx", "--json"]).json();
    for (kind, words) in lines {
        assert!(account[kind].to_string().contains(words), "nothing {kind} has {words:?}:\n{account:#}");
    }
}
