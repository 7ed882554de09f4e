//! The load cases I and II.

use dovela_common::combinations::{Action, Row, Situation};
use dovela_plugin::{Problem, Result};
use dovela_steel::Sheet;

/// The factors on imposed load, wind and snow in the cases Ia (twice), Ib, Ic and II.
const CASES: [[f64; 3]; 5] = [[1.33, 1.5, 0.0], [1.5, 1.33, 0.0], [1.5, 0.0, 1.5], [0.0, 1.5, 1.5], [1.33; 3]];

pub fn rows(situation: Situation, actions: &[Action], sheet: &mut Sheet) -> Result<Vec<Row>> {
    let (cases, steady) = match situation {
        Situation::Persistent => (&CASES[..], 1.33),
        Situation::Characteristic | Situation::Frequent | Situation::QuasiPermanent => (&[[1.0; 3]][..], 1.0),
        _ => return Err(Problem::new("situation", "this situation is not covered under MV-103", "use `cte` or `ec3`")),
    };
    sheet.unconfirmed("the load factors");
    let factors = |action: &Action, [imposed, wind, snow]: [f64; 3]| match action.kind {
        "permanent" => [1.0, steady],
        "earth" | "water" => [1.0, if situation == Situation::Persistent { 1.5 } else { 1.0 }],
        "temperature" => [0.0, steady],
        "wind" => [0.0, wind],
        "snow" | "snow_high" => [0.0, snow],
        "accidental" | "seismic" => [0.0; 2],
        _ => [0.0, imposed],
    };
    Ok(cases.iter().map(|&case| actions.iter().map(|action| factors(action, case)).collect()).collect())
}
