//! The units of a file.

use crate::ifc::step::{Entity, File};
use crate::{Draft, Kind, Refusal};
use std::collections::HashMap;

#[derive(Clone, Copy)]
pub struct Quantity {
    pub name: &'static str,
    pub si: &'static str,
    /// The unit types that may declare it, the best first, without their `UNIT`.
    types: &'static [&'static str],
    /// The powers of force, length and mass.
    powers: [i32; 3],
}

const fn quantity(name: &'static str, si: &'static str, types: &'static [&'static str], powers: [i32; 3]) -> Quantity {
    Quantity { name, si, types, powers }
}

pub const LENGTH: Quantity = quantity("lengths", "m", &["LENGTH"], [0, 1, 0]);
pub const ANGLE: Quantity = quantity("angles", "rad", &["PLANEANGLE"], [0; 3]);
pub const FORCE: Quantity = quantity("forces", "N", &["FORCE"], [1, 0, 0]);
pub const MOMENT: Quantity = quantity("moments", "N*m", &["TORQUE"], [1, 1, 0]);
pub const LINE_FORCE: Quantity = quantity("line loads", "N/m", &["LINEARFORCE"], [1, -1, 0]);
pub const LINE_MOMENT: Quantity = quantity("line moments", "N*m/m", &["LINEARMOMENT"], [1, 0, 0]);
pub const AREA_FORCE: Quantity = quantity("surface loads", "N/m2", &["PLANARFORCE"], [1, -2, 0]);
pub const MODULUS: Quantity = quantity("moduli", "Pa", &["MODULUSOFELASTICITY", "PRESSURE"], [1, -2, 0]);
pub const SHEAR_MODULUS: Quantity =
    quantity("moduli", "Pa", &["SHEARMODULUS", "MODULUSOFELASTICITY", "PRESSURE"], [1, -2, 0]);
pub const DENSITY: Quantity = quantity("densities", "kg/m3", &["MASSDENSITY"], [0, -3, 1]);
pub const TEMPERATURE: Quantity = quantity("temperatures", "K", &["THERMODYNAMICTEMPERATURE"], [0; 3]);
pub const EXPANSION: Quantity = quantity("thermal expansion", "1/K", &["THERMALEXPANSIONCOEFFICIENT"], [0; 3]);
pub const SPRING: Quantity = quantity("springs", "N/m", &["LINEARSTIFFNESS"], [1, -1, 0]);
pub const TURN_SPRING: Quantity = quantity("rotational springs", "N*m/rad", &["ROTATIONALSTIFFNESS"], [1, 1, 0]);
pub const LINE_SPRING: Quantity = quantity("line springs", "N/m2", &["MODULUSOFLINEARSUBGRADEREACTION"], [1, -2, 0]);
pub const LINE_TURN_SPRING: Quantity =
    quantity("rotational line springs", "N/rad", &["MODULUSOFROTATIONALSUBGRADEREACTION"], [1, 0, 0]);
pub const SUBGRADE: Quantity = quantity("subgrade moduli", "N/m3", &["MODULUSOFSUBGRADEREACTION"], [1, -3, 0]);

/// A property of a section that is a power of length.
pub fn of_section(power: i32) -> Quantity {
    match power {
        1 => LENGTH,
        2 => quantity("areas", "m2", &["AREA"], [0, 2, 0]),
        4 => quantity("second moments", "m4", &["MOMENTOFINERTIA"], [0, 4, 0]),
        _ => quantity("warping constants", "m6", &["WARPINGCONSTANT"], [0, 6, 0]),
    }
}

const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18),
    ("PETA", 15),
    ("TERA", 12),
    ("GIGA", 9),
    ("MEGA", 6),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("FEMTO", -15),
    ("ATTO", -18),
];

#[derive(Clone, Copy)]
struct Unit {
    size: f64,
    /// Of length, mass and time.
    powers: [i32; 3],
}

pub struct Units {
    declared: HashMap<String, Unit>,
    /// The file's unit of length, and the size that the user gives it.
    overridden: Option<(u64, f64)>,
}

impl Unit {
    fn measures(self, quantity: Quantity) -> bool {
        let [force, length, mass] = quantity.powers;
        self.powers == [force + length, force + mass, -2 * force]
    }
}

impl Units {
    pub fn read(file: &File, draft: &mut Draft) -> Result<Self, Refusal> {
        let of_project = file.all(&["PROJECT"]).first().and_then(|own| own.entity(8));
        let assignment = of_project.or_else(|| file.all(&["UNITASSIGNMENT"]).first().copied());
        let assigned = assignment.map(|own| own.entities(0)).unwrap_or_default();
        let length = assigned.iter().find(|own| own.word(1) == "LENGTHUNIT").map(|own| own.key());
        let mut units = Self { declared: HashMap::new(), overridden: length.zip(draft.options.length_unit) };
        for entity in assigned {
            let Some(name) = entity.word(1).strip_suffix("UNIT") else { continue };
            match units.unit(entity, 0) {
                Some(unit) => _ = units.declared.entry(name.to_owned()).or_insert(unit),
                None if name == "LENGTH" && draft.options.length_unit.is_some() => {}
                None if ["LENGTH", "FORCE"].contains(&name) => _ = entity.fault::<()>("is a unit of unknown size"),
                None => {}
            }
        }
        file.soundness()?;
        if let Some(size) = draft.options.length_unit {
            units.declared.insert("LENGTH".into(), Unit { size, powers: [1, 0, 0] });
            let text = format!("the unit of length is {size} m, as asked, also in the units that are built on it");
            draft.note(Kind::Assumed, text, "");
        } else if let (size, true) = units.scale(LENGTH) {
            draft.note(Kind::Read, format!("lengths in units of {size} m"), "");
        } else {
            draft.note(Kind::Assumed, "no unit is declared for lengths, so they are taken as metres", "");
        }
        Ok(units)
    }

    /// Its size in SI, and whether the file declares it. A unit of the wrong dimension declares nothing.
    pub fn scale(&self, quantity: Quantity) -> (f64, bool) {
        let declared =
            |name: &str, quantity| self.declared.get(name).filter(|own| own.measures(quantity)).map(|own| own.size);
        if let Some(size) = quantity.types.iter().find_map(|name| declared(name, quantity)) {
            return (size, true);
        } else if quantity.types == EXPANSION.types {
            return (1.0 / self.scale(TEMPERATURE).0, false);
        }
        let mass = Quantity { powers: [0, 0, 1], ..DENSITY };
        let bases = [declared("FORCE", FORCE), declared("LENGTH", LENGTH), declared("MASS", mass)];
        (bases.iter().zip(quantity.powers).map(|(size, power)| size.unwrap_or(1.0).powi(power)).product(), false)
    }

    /// The size of the unit that one property names.
    pub fn own_scale(&self, unit: Entity, quantity: Quantity) -> Option<f64> {
        self.unit(unit, 0).filter(|own| own.measures(quantity)).map(|own| own.size)
    }

    fn unit(&self, entity: Entity, depth: usize) -> Option<Unit> {
        entity.within(depth)?;
        let unit = match entity.kind() {
            "SIUNIT" => si_unit(entity)?,
            "CONVERSIONBASEDUNIT" | "CONVERSIONBASEDUNITWITHOFFSET" => {
                let factor = entity.entity(3)?;
                let base = self.unit(factor.entity(1)?, depth + 1)?;
                Unit { size: base.size * factor.number(0)?, ..base }
            }
            "DERIVEDUNIT" => {
                let mut product = Unit { size: 1.0, powers: [0; 3] };
                for element in entity.entities(0) {
                    let (base, power) = (element.entity(0)?, element.number(1)?);
                    let mut unit = self.unit(base, depth + 1)?;
                    unit.size = self.overridden.filter(|own| own.0 == base.key()).map_or(unit.size, |own| own.1);
                    product.size *= unit.size.powf(power);
                    let powers = [0, 1, 2].map(|i| f64::from(product.powers[i]) + power * f64::from(unit.powers[i]));
                    if power.fract() != 0.0 || powers.iter().any(|own| own.abs() > 100.0) {
                        return element.fault("is an absurd power of a unit");
                    }
                    product.powers = powers.map(|own| own as i32);
                }
                product
            }
            _ => return None,
        };
        if (1e-30..=1e30).contains(&unit.size) { Some(unit) } else { entity.fault("is a unit of an absurd size") }
    }
}

fn si_unit(entity: Entity) -> Option<Unit> {
    let prefix = match entity.word(2) {
        "" => 0,
        word => PREFIXES
            .iter()
            .find(|own| own.0 == word)
            .map(|own| own.1)
            .or_else(|| entity.fault("has an unknown prefix"))?,
    };
    let (exponent, powers) = match (entity.word(3), prefix) {
        ("METRE", _) => (prefix, [1, 0, 0]),
        // Some programs put the prefix on the whole power. Nobody measures a building in square micrometres.
        ("SQUARE_METRE", -6) => (prefix, [2, 0, 0]),
        ("CUBIC_METRE", -9 | -6) => (prefix, [3, 0, 0]),
        ("SQUARE_METRE", _) => (2 * prefix, [2, 0, 0]),
        ("CUBIC_METRE", _) => (3 * prefix, [3, 0, 0]),
        ("GRAM", _) => (prefix - 3, [0, 1, 0]),
        ("SECOND", _) => (prefix, [0, 0, 1]),
        ("NEWTON", _) => (prefix, [1, 1, -2]),
        ("PASCAL", _) => (prefix, [-1, 1, -2]),
        ("JOULE", _) => (prefix, [2, 1, -2]),
        ("RADIAN" | "KELVIN" | "DEGREE_CELSIUS", _) => (prefix, [0; 3]),
        _ => return None,
    };
    Some(Unit { size: 10f64.powi(exponent), powers })
}
