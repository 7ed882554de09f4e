//! Punching at one column.

pub use super::perimeter::Pad;
use super::perimeter::Perimeter;
use crate::geometry::{Form, Geometry, bar_area};
use crate::{Code, MPA, Place, Sheet, Web, ratio};
use dovela_plugin::{Problem, Result, Value};

/// A smaller eccentricity is rounding.
const CENTRED: f64 = 1e-3;

pub struct Punch {
    pub pad: Pad,
    /// A magnitude.
    pub force: f64,
    /// The force times its eccentricities along y and along z.
    pub moments: [f64; 2],
    /// A unit width of the slab.
    pub slab: Web,
}

pub struct Verdict {
    pub utilisation: f64,
    /// The links that are needed, in all the legs of a perimeter, per radial length.
    pub links: f64,
}

impl Pad {
    /// `edges` are from its axis.
    pub fn read(section: &Value, edges: [[f64; 2]; 2]) -> Result<Self> {
        let kind = section.text("type")?;
        let sides = ["width", "depth"].map(|key| section.optional_number(key).unwrap_or(0.0));
        let is_round = section.flag("round");
        let is_rectangle = ["encased_i", "filled_rhs"].contains(&kind)
            || Geometry::read(section).is_ok_and(|(geometry, _)| geometry.form == Form::Rectangle);
        match is_round || is_rectangle {
            true => Ok(Self { sides, is_round, edges }),
            false => Err(Problem::new(
                "column",
                "punching is covered only for a rectangle or a circle",
                "give the area that bears on the slab",
            )),
        }
    }
}

/// k of EN 1992-1-1 table 6.1, for the side along the eccentricity over the other.
fn shear_share(aspect: f64) -> f64 {
    if aspect < 1.0 { 0.3 + 0.3 * aspect.max(0.5) } else { 0.5 + 0.1 * aspect.min(3.0) }
}

impl Punch {
    /// β V, by EN 1992-1-1 6.4.3.
    fn eccentric_force(&self, perimeter: &Perimeter, sheet: &mut Sheet) -> f64 {
        let (Pad { sides, is_round, .. }, d, u1) = (self.pad, self.slab.depth, perimeter.length);
        if is_round && perimeter.place() == Place::Inner {
            return self.force
                + 0.6 * std::f64::consts::PI * self.moments[0].hypot(self.moments[1]) / (sides[0] + 4.0 * d);
        }
        let moduli = perimeter.moduli();
        let added = |axis: usize, aspect: f64| {
            let [centroid, modulus] = moduli[axis];
            // Across one straight line, the whole strip carries the moment in bending.
            if modulus < CENTRED * d * u1 {
                0.0
            } else {
                shear_share(aspect) * (self.moments[axis] - self.force * centroid).abs() * u1 / modulus
            }
        };
        let [y, z] = [0, 1].map(|axis| added(axis, sides[axis] / sides[1 - axis]));
        if perimeter.place() == Place::Inner {
            let is_biaxial = self.moments.iter().all(|moment| moment.abs() > CENTRED * self.force);
            let both = 1.8 * (self.moments[0] / (sides[1] + 4.0 * d)).hypot(self.moments[1] / (sides[0] + 4.0 * d));
            return self.force + y.max(z).max(if is_biaxial { both } else { 0.0 });
        }
        if !perimeter.is_flush(d) {
            sheet.decided("a column set back from an edge by over d, or between two, has β of (6.39) about its perimeter's centroid");
            return self.force + y + z;
        }
        let parallel = (0..2).filter(|&axis| perimeter.way_out(axis).is_none());
        let inwards = self.force * u1 / sheet.step("u1_reduced", "figure 6.20", perimeter.reduced(d), "mm")
            + parallel.map(|axis| added(axis, 0.5 * sides[1 - axis] / sides[axis])).sum::<f64>();
        let is_outwards =
            |axis: usize| perimeter.way_out(axis).is_some_and(|way| way * self.moments[axis] > CENTRED * self.force);
        if (0..2).any(is_outwards) { inwards.max(self.force + y + z) } else { inwards }
    }

    /// `input` may have `beta` and `punching_links`.
    pub fn check<C: Code>(&self, code: &C, input: &Value, sheet: &mut Sheet) -> Result<Verdict> {
        let (d, perimeter) = (self.slab.depth, self.pad.perimeter(2.0 * self.slab.depth));
        if perimeter.length.min(perimeter.at_face(d)) <= 0.0 {
            return Err(Problem::new("", "no slab surrounds the column", "check its edges"));
        }
        sheet.output("position", ["inner", "edge", "corner"][perimeter.place() as usize]);
        sheet.under(C::CLAUSES.punching).step("d", "", d, "mm");
        let u0 = sheet.step("u0", "at the column's face", perimeter.at_face(d), "mm");
        let u1 = sheet.step("u1", "the shortest at 2 d", perimeter.length, "mm");
        let force = input.optional_number("beta").map(|beta| beta * self.force).unwrap_or_else(|| {
            let has_moment = self.moments[0].hypot(self.moments[1]) > CENTRED * self.force;
            let least = code.least_punching_factor(perimeter.place(), has_moment, sheet);
            self.eccentric_force(&perimeter, sheet).max(least * self.force)
        });
        if self.force > 0.0 {
            sheet.step("beta", "for the moments and the edges", force / self.force, "");
        }
        let at_face = sheet.step("v_ed_0", "β V / (u0 d)", force / (u0 * d), "MPa");
        let stress = sheet.step("v_ed_1", "β V / (u1 d)", force / (u1 * d), "MPa");
        sheet.step("rho_l", "√(ρy ρz), up to 0.02", self.slab.steel_ratio(), "");
        let [plain, crushing, most, beyond] = code.punching_strengths(&self.slab, sheet);
        sheet.step("v_rd_c", "without links", plain, "MPa");
        let crushed = ratio(at_face, sheet.step("v_rd_max", "at the column's face", crushing, "MPa"));
        let per_link = 1.5 * code.punching_link_strength(d) / u1;
        let links = if stress > plain { (stress - 0.75 * plain.max(0.0)) / per_link } else { 0.0 };
        sheet.step("asw_required", "(v - 0.75 v_rd_c) u1 / (1.5 fywd,ef), per radial length", links, "cm2/m");
        if stress > plain && beyond > 0.0 {
            sheet.step("u_out", "β V / (v d), with the v beyond the links", force / (beyond * d), "mm");
        }
        let mut utilisation = ratio(stress, plain);
        if let Some(given) = input.get("punching_links") {
            let (leg, legs, spacing) = (bar_area(given.number("d")?), given.number("legs")?, given.number("spacing")?);
            let linked = sheet.step(
                "v_rd_cs",
                "0.75 v_rd_c + 1.5 Asw fywd,ef / (sr u1)",
                (0.75 * plain + legs * leg / spacing * per_link).min(most),
                "MPa",
            );
            let last = 0.5 * d + (given.number("perimeters")? - 1.0) * spacing;
            let outer = sheet.step(
                "u_beyond",
                "beyond the last links",
                self.pad.perimeter(last + C::BEYOND_LINKS * d).length,
                "mm",
            );
            let mut with_links = ratio(stress, linked).max(ratio(force / (outer * d), beyond));
            // EN 1992-1-1 9.4.3. Legs that are further apart round the perimeter would leave gaps in the outer one.
            let apart = |distance: f64| self.pad.perimeter(distance).length / legs;
            let least = 0.08 * (code.strengths().fck * MPA).sqrt() / code.strengths().fyk * spacing * apart(last) / 1.5;
            let details =
                [spacing / (0.75 * d), apart(last.min(2.0 * d)) / (1.5 * d), apart(last) / (2.0 * d), least / leg];
            let worst = details.into_iter().fold(0.0, f64::max) * (1.0 - 1e-9);
            if worst > 1.0 && utilisation > 1.0 {
                let help = "keep perimeters within 0.75 d, and their legs within 1.5 d, or 2 d outside u1";
                sheet.warn("punching_links", "the punching links are too far apart, or too thin", help);
                with_links = with_links.max(worst);
            }
            utilisation = utilisation.min(with_links);
        } else if stress > most {
            sheet.warn(
                "",
                "no links are enough against punching here",
                "thicken the slab, widen the column or add bars over it",
            );
        }
        Ok(Verdict { utilisation: utilisation.max(crushed), links })
    }
}
