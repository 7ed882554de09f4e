//! Reads quantities such as `"15 kN/m"` into SI.

mod number;
mod symbols;

use std::fmt;
use std::iter::Peekable;
use std::str::Chars;

/// Longer text is not a quantity. This also bounds the nesting of brackets.
const LONGEST: usize = 80;

/// Powers of length, mass, time, temperature and angle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dimension([i32; 5]);

impl Dimension {
    pub const NONE: Self = Self([0; 5]);

    /// A stiffness per radian may be written without the radian, but a bare number of radians has no other unit.
    fn accepts(self, given: Self) -> bool {
        let [m, kg, s, k, _] = self.0;
        given == self || (given == Self([m, kg, s, k, 0]) && given != Self::NONE)
    }
}

/// The SI unit, such as `N*m/rad`.
impl fmt::Display for Dimension {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let powers = match self.0 {
            [-1, 1, -2, k, rad] => vec![("Pa", 1), ("K", k), ("rad", rad)],
            [m, 1, -2, k, rad] => vec![("N", 1), ("m", m - 1), ("K", k), ("rad", rad)],
            [m, kg, s, k, rad] => vec![("kg", kg), ("rad", rad), ("m", m), ("s", s), ("K", k)],
        };
        let side = |sign: i32| -> Vec<String> {
            let on_side = powers.iter().filter(|(_, power)| power * sign > 0);
            on_side
                .map(|(unit, power)| if power.abs() == 1 { unit.to_string() } else { format!("{unit}{}", power.abs()) })
                .collect()
        };
        let (above, below) = (side(1), side(-1));
        out.write_str(&if above.is_empty() && !below.is_empty() { "1".to_owned() } else { above.join("*") })?;
        below.iter().try_for_each(|unit| write!(out, "/{unit}"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    /// Its size in SI.
    pub factor: f64,
    pub dimension: Dimension,
}

/// Why some text is not the quantity wanted, and the mend.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct UnitError {
    pub message: String,
    pub help: String,
}

impl UnitError {
    fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { message: message.into(), help: help.into() }
    }
}

impl Unit {
    const ONE: Self = Self { factor: 1.0, dimension: Dimension::NONE };

    pub fn parse(text: &str) -> Result<Self, UnitError> {
        Self::parse_as(text, symbols::Meaning::Mass)
    }

    fn parse_as(text: &str, meaning: symbols::Meaning) -> Result<Self, UnitError> {
        if text.len() > LONGEST {
            return Err(malformed(text));
        }
        let mut rest = text.chars().peekable();
        let unit = product(&mut rest, text, meaning)?;
        if rest.next().is_some() { Err(malformed(text)) } else { Ok(unit) }
    }

    fn times(self, other: Self, power: i32) -> Self {
        let powers =
            std::array::from_fn(|i| self.dimension.0[i].saturating_add(other.dimension.0[i].saturating_mul(power)));
        Self { factor: self.factor * other.factor.powi(power), dimension: Dimension(powers) }
    }
}

fn malformed(text: &str) -> UnitError {
    let text = crate::spelling::printable(text, LONGEST);
    UnitError::new(format!("`{text}` is not a unit"), "write units like `kN*m`, `kN/m2` or `cm4`")
}

/// Factors up to a closing bracket or the end. A slash divides by the next factor only.
fn product(rest: &mut Peekable<Chars>, whole: &str, meaning: symbols::Meaning) -> Result<Unit, UnitError> {
    let (mut unit, mut pending) = (Unit::ONE, None);
    while let Some(&next) = rest.peek().filter(|&&next| next != ')') {
        if next.is_whitespace() || "*·⋅×./-".contains(next) {
            rest.next();
            if !next.is_whitespace() && pending.replace(if next == '/' { -1 } else { 1 }).is_some() {
                return Err(malformed(whole));
            }
            continue;
        }
        let factor = if rest.next_if_eq(&'(').is_some() {
            let inner = product(rest, whole, meaning)?;
            rest.next_if_eq(&')').map(|_| inner).ok_or_else(|| malformed(whole))?
        } else if unit == Unit::ONE && rest.next_if_eq(&'1').is_some() {
            if rest.peek() == Some(&'/') { continue } else { return Err(malformed(whole)) }
        } else {
            let symbol: String =
                std::iter::from_fn(|| rest.next_if(|&c| c.is_alphabetic() || "°%".contains(c))).collect();
            if symbol.is_empty() {
                return Err(malformed(whole));
            }
            symbols::look_up(&symbol, meaning)?
        };
        unit = unit.times(factor, pending.take().unwrap_or(1) * exponent(rest).ok_or_else(|| malformed(whole))?);
    }
    if pending.is_some() { Err(malformed(whole)) } else { Ok(unit) }
}

/// One digit, as in `m2`, `m^2`, `m²` or `m-1`; 1 if there is none.
fn exponent(rest: &mut Peekable<Chars>) -> Option<i32> {
    let digit = |c: &char| c.to_digit(10).or_else(|| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|s| s == *c).map(|d| d as u32));
    let raised = rest.next_if_eq(&'^').is_some();
    let mut ahead = rest.clone();
    let negative = ahead.next_if(|c| "-⁻".contains(*c)).is_some();
    let Some(power) = ahead.next().as_ref().and_then(digit) else { return (!raised).then_some(1) };
    *rest = ahead;
    Some(if negative { -(power as i32) } else { power as i32 })
}

/// A value in SI.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantity {
    pub value: f64,
    /// It was written without a unit.
    pub bare: bool,
}

/// Reads a number with an optional unit, which must have the dimension of `usual_unit`.
pub fn parse_quantity(text: &str, usual_unit: &str) -> Result<Quantity, UnitError> {
    let example = format!(
        "write a number{}",
        if usual_unit.is_empty() { String::new() } else { format!(" and a unit, such as \"2.5 {usual_unit}\"") }
    );
    if text.len() > LONGEST {
        return Err(UnitError::new("this text is too long to be a number", example));
    }
    let (value, written) = number::split(text.trim(), &example)?;
    if written.is_empty() {
        return Ok(Quantity { value, bare: true });
    }
    let wanted = Unit::parse(usual_unit)?.dimension;
    for meaning in [symbols::Meaning::Mass, symbols::Meaning::Force] {
        let unit = Unit::parse_as(written, meaning)?;
        if wanted.accepts(unit.dimension) {
            // Dividing by a whole power of ten rounds as the decimal would: 350 mm is exactly 0.35.
            let divisor = (1.0 / unit.factor).round();
            let exact = (divisor * unit.factor - 1.0).abs() < 1e-14;
            return Ok(Quantity { value: if exact { value / divisor } else { value * unit.factor }, bare: false });
        }
    }
    let needed = if usual_unit.is_empty() {
        "a pure number".to_owned()
    } else {
        format!("a quantity in `{usual_unit}` or the like")
    };
    let help = if written.contains("kg") { format!("{example}; the kilogram-force is `kp` or `kgf`") } else { example };
    Err(UnitError::new(format!("the unit `{written}` has the wrong dimension: this is {needed}"), help))
}

/// The SI unit with the dimension of `unit`, or `unit` itself if it is not understood.
pub fn si_unit(unit: &str) -> String {
    Unit::parse(unit).map_or_else(|_| unit.to_owned(), |parsed| parsed.dimension.to_string())
}

/// A number as short as it can be written.
pub fn compact(value: f64) -> String {
    if value == 0.0 || (1e-4..1e9).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

/// An SI value in the given unit, to six figures, for messages.
pub fn shown(value: f64, unit: &str) -> String {
    let scaled = value / Unit::parse(unit).map_or(1.0, |unit| unit.factor);
    format!("{} {unit}", compact(format!("{scaled:.5e}").parse().unwrap_or(scaled))).trim_end().to_owned()
}

/// The doubt about a bare number whose magnitude is outside the usual range, if it is.
pub fn doubt_bare_number(value: f64, usual_unit: &str, (least, most): (f64, f64)) -> Option<UnitError> {
    (value != 0.0 && !(least..=most).contains(&value.abs())).then(|| {
        let (number, si) = (compact(value), si_unit(usual_unit));
        let fits = |unit: &&str| {
            let size = Unit::parse(unit).ok().filter(|parsed| parsed.dimension.to_string() == si);
            size.is_some_and(|unit| (least..=most).contains(&(value * unit.factor).abs()))
        };
        let help = match [usual_unit, "MPa", "kp/cm2", "kPa", "t/m3", "mm2", "mm4", "mm"].into_iter().find(fits) {
            Some(unit) => format!("write the unit that you mean, such as \"{number} {unit}\""),
            None => format!("check its size, and write it with its unit, such as {usual_unit}"),
        };
        UnitError::new(format!("a bare number is SI, so this is {number} {si}, which is implausible"), help)
    })
}

#[cfg(test)]
mod tests;
