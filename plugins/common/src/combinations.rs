//! Combinations of actions.

use crate::Sheet;

/// The kinds of action that always act.
pub const PERMANENT: [&str; 3] = ["permanent", "earth", "water"];

/// The kinds of variable action, with their ψ0, ψ1 and ψ2 (EN 1990 table A1.1).
pub const VARIABLE: [(&str, [f64; 3]); 11] = [
    ("residential", [0.7, 0.5, 0.3]),
    ("office", [0.7, 0.5, 0.3]),
    ("assembly", [0.7, 0.7, 0.6]),
    ("shopping", [0.7, 0.7, 0.6]),
    ("traffic", [0.7, 0.7, 0.6]),
    ("storage", [1.0, 0.9, 0.8]),
    ("roof", [0.0; 3]),
    ("snow", [0.5, 0.2, 0.0]),
    ("snow_high", [0.7, 0.5, 0.2]),
    ("wind", [0.6, 0.2, 0.0]),
    ("temperature", [0.6, 0.5, 0.0]),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Situation {
    Persistent,
    Equilibrium,
    Accidental,
    Seismic,
    Characteristic,
    Frequent,
    QuasiPermanent,
}

pub struct Action<'a> {
    pub kind: &'a str,
    pub group: Option<&'a str>,
}

impl Action<'_> {
    pub fn is_permanent(&self) -> bool {
        PERMANENT.contains(&self.kind)
    }
}

/// A family of combinations: each action takes either of its two factors, and only one of a group acts.
pub type Row = Vec<[f64; 2]>;

/// The recommended ψ0, ψ1 and ψ2 of a variable action.
pub fn usual_psi(kind: &str) -> Option<[f64; 3]> {
    VARIABLE.iter().find(|(name, _)| *name == kind).map(|(_, psi)| *psi)
}

/// The combinations of EN 1990 6.10 to 6.16: a row for each leading action. `favourable` is γG,inf.
pub fn leading_rows(
    situation: Situation,
    actions: &[Action],
    favourable: f64,
    psi: impl Fn(&str) -> Option<[f64; 3]>,
    sheet: &mut Sheet,
) -> Vec<Row> {
    use Situation::*;
    if actions.iter().any(|action| action.kind == "traffic") {
        sheet.unconfirmed("the ψ factors of traffic");
    }
    let factors = |action: &Action, leads: bool| match (
        if action.is_permanent() { "permanent" } else { action.kind },
        situation,
        psi(action.kind),
    ) {
        ("permanent", Persistent, _) => [favourable, 1.35],
        ("permanent", Equilibrium, _) => [0.9, 1.1],
        ("permanent", ..) | ("accidental", Accidental, _) => [1.0; 2],
        ("seismic", Seismic, _) => [1.0, -1.0],
        (.., None) => [0.0; 2],
        (_, Persistent | Equilibrium, Some(psi)) => [0.0, if leads { 1.5 } else { 1.5 * psi[0] }],
        (_, Characteristic, Some(psi)) => [0.0, if leads { 1.0 } else { psi[0] }],
        (_, Frequent | Accidental, Some(psi)) if leads => [0.0, psi[1]],
        (.., Some(psi)) => [0.0, psi[2]],
    };
    let row =
        |leader: usize| actions.iter().enumerate().map(|(index, action)| factors(action, index == leader)).collect();
    (0..actions.len()).map(row).collect()
}
