//! How the six freedoms of a support or a hinge are held.

use super::geometry::PARALLEL;
use super::row::{Fault, Found, Row, Unit};
use dovela_model::{Rotation, Vector};
use dovela_proto::v1;

pub const STATES: [&str; 6] = ["ux", "uy", "uz", "fix", "fiy", "fiz"];
pub const STIFFNESSES: [&str; 6] =
    ["Stiffness X", "Stiffness Y", "Stiffness Z", "Stiffness Fix", "Stiffness Fiy", "Stiffness Fiz"];
/// Each word, its stiffness unless the row gives one, and the sign of its reaction.
const WORDS: [(&str, Option<f64>, f64); 7] = [
    ("Free", Some(0.0), 0.0),
    ("Rigid", Some(f64::INFINITY), 0.0),
    ("Flexible", None, 0.0),
    ("Compression only", Some(f64::INFINITY), 1.0),
    ("Tension only", Some(f64::INFINITY), -1.0),
    ("Flexible compression only", None, 1.0),
    ("Flexible tension only", None, -1.0),
];

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Restraint {
    /// Infinite if it is rigid.
    pub stiffness: f64,
    /// The sign that the reaction must have; 0 if it may have either.
    pub sense: f64,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Restraints(pub [Restraint; 6]);

impl Restraint {
    pub const RIGID: Self = Self { stiffness: f64::INFINITY, sense: 0.0 };

    pub fn spring(self) -> Option<f64> {
        Some(self.stiffness).filter(|own| own.is_finite() && *own > 0.0)
    }

    pub fn word(self) -> &'static str {
        let fixed = self.spring().is_none().then_some(self.stiffness);
        WORDS.iter().find(|own| own.1 == fixed && own.2 == self.sense).unwrap_or(&WORDS[0]).0
    }
}

impl Restraints {
    pub fn read(row: &Row, units: [Unit; 2]) -> Found<Self> {
        let mut all = Self::default();
        for (i, own) in all.0.iter_mut().enumerate() {
            if row.word(STATES[i]) == "nonlinear" {
                return Err(Fault::Skipped("its stiffness is nonlinear"));
            }
            let (_, stiffness, sense) = WORDS[row.choice(STATES[i], &WORDS.map(|word| word.0))?];
            let stiffness = stiffness.map_or_else(|| row.number(STIFFNESSES[i], units[i / 3]), Ok)?;
            if stiffness < 0.0 {
                return Err(row.wrong(STIFFNESSES[i], "is negative", "write a stiffness of zero or more"));
            }
            *own = Restraint { stiffness, sense: if stiffness > 0.0 { sense } else { 0.0 } };
        }
        Ok(all)
    }

    /// The same in other axes, where `axes` holds its own. `None` if that would couple the freedoms.
    pub fn turned(self, axes: &Rotation) -> Option<Self> {
        let mut turned = self;
        for i in 0..6 {
            let (direction, first) = (axes.inverse_transform_vector(&Vector::ith(i % 3, 1.0)), i / 3 * 3);
            let mut parts = (0..3).filter(|j| direction[*j].abs() > PARALLEL);
            let j = parts.next()?;
            let own = self.0[first + j];
            if parts.any(|other| self.0[first + other] != own || own.sense != 0.0) {
                return None;
            }
            turned.0[i] = Restraint { sense: own.sense * direction[j].signum(), ..own };
        }
        Some(turned)
    }

    pub fn freedoms(&self, test: impl Fn(&Restraint) -> bool) -> Vec<i32> {
        (v1::Freedom::Ux as i32..).zip(&self.0).filter(|own| test(own.1)).map(|own| own.0).collect()
    }

    pub fn springs(&self) -> Option<v1::Springs> {
        let [ux, uy, uz, rx, ry, rz] = self.0.map(Restraint::spring);
        Some(v1::Springs { ux, uy, uz, rx, ry, rz }).filter(|own| *own != v1::Springs::default())
    }
}
