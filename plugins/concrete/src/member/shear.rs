//! Shear in both directions with torsion, by a truss with one slope.

use super::{Forces, Member};
use crate::geometry::{Form, Side};
use crate::{Code, Sheet, Web, ratio};
use dovela_fibres::search::root;
use std::f64::consts::{FRAC_PI_4, PI};

/// Over the effective depth.
const LEVER: f64 = 0.9;

#[derive(Clone, Copy, Default)]
pub struct Shear {
    /// With the links that it has, or with none.
    pub utilisation: f64,
    /// Of the struts, at their best slope.
    pub crushing: f64,
    /// The links that strength needs, in all their legs along z, per length.
    pub needed: f64,
    /// The same for the most that can yield before the struts crush.
    pub most: f64,
    /// The tension that the torque puts in the bars.
    pub pull: f64,
}

/// The thin-walled tube that stands for the web in torsion.
struct Tube {
    wall: f64,
    area: f64,
    perimeter: f64,
}

/// Along z and along y.
struct Truss<'a, C> {
    code: &'a C,
    webs: [Web; 2],
    shears: [f64; 2],
    torque: f64,
    tube: Tube,
    /// Each counted by how well it lies along the shear.
    legs: [f64; 2],
}

impl<C: Code> Truss<'_, C> {
    /// The utilisation of the struts, times sin θ cos θ.
    fn struts(&self) -> f64 {
        let [[along_z, twisted], [along_y, _]] = self.webs.each_ref().map(|web| self.code.struts(web));
        ratio(self.shears[0], along_z)
            + ratio(self.shears[1], along_y)
            + ratio(self.torque, 2.0 * self.tube.area * self.tube.wall * twisted)
    }

    /// `leg` is the area of one, per length.
    fn of_links(&self, direction: usize, leg: f64, slope: f64) -> f64 {
        self.legs[direction] * leg * self.code.link_strength() * LEVER * self.webs[direction].depth * slope
    }

    fn ties(&self, leg: f64, slope: f64, shares: [f64; 2]) -> f64 {
        let [z, y] = [0, 1].map(|i| ratio(self.shears[i], shares[i] + self.of_links(i, leg, slope)));
        z.hypot(y) + ratio(self.torque, 2.0 * self.tube.area * leg * self.code.link_strength() * slope)
    }

    fn shares(&self, slope: f64) -> [f64; 2] {
        self.webs.each_ref().map(|web| self.code.concrete_share(web, slope))
    }

    fn needed_leg(&self, slope: f64) -> f64 {
        let (shares, alone) = (self.shares(slope), self.ties(1.0, slope, [0.0; 2]));
        let spare = |leg: f64| self.ties(leg, slope, shares).recip() - 1.0;
        match spare(0.0) {
            _ if shares == [0.0; 2] => alone,
            0.0.. => 0.0,
            short => root((0.0, short), (alone, spare(alone).max(0.0)), [0.0, 1e-9], spare),
        }
    }
}

impl<C: Code> Member<C> {
    fn web(&self, axis: usize, forces: Forces) -> Web {
        let (geometry, strengths, moment) = (&self.geometry, self.code.strengths(), forces[4 + axis]);
        let side = Side::under(axis, if moment == 0.0 && self.faces[2 * axis].steel == 0.0 { -1.0 } else { moment });
        let (face, stress) = (self.faces[side.index()], -forces[0] / geometry.area);
        let width = if geometry.form == Form::Circle { FRAC_PI_4 * geometry.web } else { geometry.depth(1 - axis) };
        let concrete_stress = stress - self.steel * strengths.fyd / geometry.area;
        match self.has_bars() {
            true => Web { width, depth: face.depth, steel: face.steel, stress, concrete_stress },
            // Any beam or column will have this much, and a column's bars will relieve its concrete this far.
            false => {
                let (steel, concrete_stress) = (1e-3 * width * face.depth, stress.min(0.9 * strengths.fcd));
                Web { width, depth: face.depth, steel, stress, concrete_stress }
            }
        }
    }

    fn tube(&self) -> Tube {
        let (b, h) = (self.geometry.web, self.geometry.heights[0]);
        let wall = (0.5 * b * h / (b + h)).max(2.0 * self.inset);
        let [area, perimeter] = match self.geometry.form {
            Form::Circle => [FRAC_PI_4 * (b - wall).powi(2), PI * (b - wall)],
            _ => [(b - wall) * (h - wall), 2.0 * (b + h - 2.0 * wall)],
        };
        Tube { wall: wall.min(0.5 * b.min(h)), area, perimeter }
    }

    fn truss(&self, forces: Forces, sheet: &mut Sheet) -> Truss<'_, C> {
        let ([_, vy, vz, torque, ..], legs) = (forces, self.links.map_or([2.0; 2], |links| links.legs));
        let (shears, legs) = if self.geometry.form == Form::Circle {
            sheet.decided(
                "a circle resists shear as a web π/4 as wide, with π/4 of its hoops, to the centroid of half its bars",
            );
            ([vy.hypot(vz), 0.0], [legs[0].min(legs[1]) - 2.0 * (1.0 - FRAC_PI_4); 2])
        } else {
            ([vz.abs(), vy.abs()], legs)
        };
        if shears[0] * shears[1] > 0.0 {
            sheet.decided("shears in two directions add in the struts, and as the root of their squares elsewhere");
        }
        let webs = [0, 1].map(|axis| self.web(axis, forces));
        Truss { code: &self.code, webs, shears, torque: torque.abs(), tube: self.tube(), legs }
    }

    pub fn shear(&self, forces: Forces, sheet: &mut Sheet) -> Shear {
        let (code, truss) = (&self.code, self.truss(forces, sheet));
        let (web, tube, strengths) = (&truss.webs[0], &truss.tube, code.strengths());
        sheet.under(C::CLAUSES.shear).step("bw", "", web.width, "mm");
        sheet.step("d", "to the centroid of the steel in tension", web.depth, "mm");
        let [by_z, by_y] =
            [code.shear_strength(web, sheet), code.shear_strength(&truss.webs[1], &mut Sheet::default())];
        let plain = [
            sheet.step("v_rd_c", "v bw d", by_z * web.width * web.depth, "kN"),
            by_y * truss.webs[1].width * truss.webs[1].depth,
        ];
        let cracking = 2.0 * tube.area * tube.wall * 0.7 * strengths.fctm / strengths.gamma_c;
        let struts = truss.struts();
        let unlinked =
            ratio(truss.shears[0], plain[0]).hypot(ratio(truss.shears[1], plain[1])) + ratio(truss.torque, cracking);

        let [flattest, steepest] = self.slope.map_or_else(|| code.usual_slopes(web), |slope| [slope; 2]);
        let crushing_at = |slope: f64| struts * (slope + slope.recip());
        // The greatest cot θ at which the struts hold needs the fewest links.
        let frugal = ((1.0 + (1.0 - 4.0 * struts * struts).max(0.0).sqrt()) / (2.0 * struts)).clamp(flattest, steepest);
        let slope = self.links.map_or(frugal, |links| {
            // Links and struts are then used alike, so the shear alone sets it if there are no forces.
            let unit = Truss { shears: [1.0, 0.0], tube: self.tube(), ..truss };
            let own = if struts > 0.0 { &truss } else { &unit };
            (own.ties(links.leg(), 1.0, [0.0; 2]) / own.struts() - 1.0).max(0.0).sqrt().clamp(flattest, steepest)
        });
        sheet.step("cot_theta", "", slope, "");
        let crushed = sheet.step("v_rd_max", "struts", code.struts(web)[0] / (slope + slope.recip()), "kN");
        let (mut utilisation, mut resistance) = (unlinked.max(2.0 * struts), plain[0].min(0.5 * code.struts(web)[0]));
        if let Some(links) = self.links {
            let shares = truss.shares(slope);
            let of_links =
                sheet.step("v_rd_s", "Asw / s 0.9 d fywd cot θ", truss.of_links(0, links.leg(), slope), "kN");
            if shares[0] > 0.0 {
                sheet.step("v_cu", "the concrete's share", shares[0], "kN");
            }
            resistance = resistance.max(crushed.min(shares[0] + of_links));
            utilisation = utilisation.min(crushing_at(slope).max(truss.ties(links.leg(), slope, shares)));
        }
        sheet.step("vz_rd", "along z: the greater of that without links and that with them", resistance, "kN");

        let is_cracked = unlinked > 1.0;
        let mut pull = 0.0;
        if truss.torque > 0.0 {
            sheet.under(C::CLAUSES.torsion).step(
                "t_ef",
                "A / u, and at least twice the depth of the bars",
                tube.wall,
                "mm",
            );
            sheet.step("t_rd_c", "2 Ak t_ef fctd", cracking, "kN*m");
            let twisted = 2.0 * tube.area * tube.wall * code.struts(web)[1] / (slope + slope.recip());
            sheet.step("t_rd_max", "struts", twisted, "kN*m");
            if is_cracked {
                let steel = truss.torque * tube.perimeter * slope / (2.0 * tube.area * code.link_strength());
                pull = sheet.step("as_torsion", "T uk cot θ / (2 Ak fywd), as a tension in bending", steel, "cm2")
                    * strengths.fyd;
            }
        }
        let needed =
            if is_cracked { truss.needed_leg(frugal) * self.links.map_or(2.0, |links| links.legs[0]) } else { 0.0 };
        let most = 0.5 * code.struts(web)[0] / (LEVER * web.depth * code.link_strength());
        Shear { utilisation, crushing: crushing_at(flattest), needed, most, pull }
    }
}
