//! Classes of sections (EN 1993-1-1 table 5.2).

use crate::profile::out_of_scope;
use crate::{Bar, Forces, Shape, Sheet, epsilon};
use dovela_plugin::Result;

const OUTSTAND: [f64; 3] = [9.0, 10.0, 14.0];
const COMPRESSED: [f64; 3] = [33.0, 38.0, 42.0];

/// Flat parts held along both edges.
struct Walls {
    width: f64,
    thickness: f64,
    count: f64,
    /// The axis whose moment bends them in their own plane.
    axis: usize,
    /// The other moment may compress one of them uniformly.
    off_centre: bool,
}

/// The worst class of the section's parts under these forces.
pub(crate) fn classify(bar: &Bar, forces: &Forces, sheet: &mut Sheet) -> Result<u8> {
    let (class, formula) = match bar.class {
        Some(class) => (class, "as given"),
        None if forces.compression <= 0.0 && forces.moment == [0.0; 2] => (1, "nothing is compressed"),
        None => (worst_part(bar, forces, sheet)?, "the worst part"),
    };
    sheet.step("section_class", formula, class.into(), "");
    match bar.profile.shape {
        Shape::Channel(_) if class == 4 => Err(out_of_scope("class 4 channels")),
        Shape::Chs { .. } if class == 4 => Err(out_of_scope("class 4 circular tubes, which buckle as shells")),
        Shape::General if class == 4 => Err(out_of_scope("class 4 `general` sections")),
        _ => Ok(class),
    }
}

fn worst_part(bar: &Bar, forces: &Forces, sheet: &mut Sheet) -> Result<u8> {
    let eps = sheet.step("ε", "√(235 MPa / fy)", epsilon(bar.fy), "");
    let mut part = |symbol, ratio: f64, limits: [f64; 3]| {
        sheet.step(symbol, "c / t", ratio, "");
        let class = limits.iter().position(|limit| ratio <= limit * eps * (1.0 + 1e-12));
        if limits[0].is_finite() {
            let formula = ["the limit of class 1", "the limit of class 2", "the limit of class 3"][class.unwrap_or(2)];
            sheet.step("limit", formula, limits[class.unwrap_or(2)] * eps, "");
        }
        class.map_or(4, |index| index as u8 + 1)
    };
    let limits = |walls: Walls| wall_limits(bar, forces, &walls);
    Ok(match bar.profile.shape {
        Shape::I { plates, .. } | Shape::Channel(plates) => {
            let (width, off_centre) = (plates.flat_web(), !bar.profile.is_i());
            let outstand = if off_centre { plates.b - plates.tw - plates.r } else { plates.outstand() };
            let web = limits(Walls { width, thickness: plates.tw, count: 1.0, axis: 0, off_centre });
            part("web", width / plates.tw, web).max(part("flange", outstand / plates.tf, OUTSTAND))
        }
        Shape::Rhs { h, b, t } => {
            let of = |side: f64, axis| {
                limits(Walls { width: side - 3.0 * t, thickness: t, count: 2.0, axis, off_centre: true })
            };
            part("web", h / t - 3.0, of(h, 0)).max(part("flange", b / t - 3.0, of(b, 1)))
        }
        Shape::Chs { d, t } => part("wall", d / t, [50.0, 70.0, 90.0].map(|limit| limit * eps)),
        Shape::Angle { h, b, t } => {
            part("leg", h.max(b) / t, [0.0, 0.0, 15.0]).max(part("mean leg", 0.5 * (h + b) / t, [0.0, 0.0, 11.5]))
        }
        Shape::Rectangle { .. } | Shape::Circle { .. } => 1,
        Shape::General => {
            sheet.decided("a `general` section is class 3");
            3
        }
    })
}

/// The greatest c / t of classes 1, 2 and 3, over ε.
fn wall_limits(bar: &Bar, forces: &Forces, walls: &Walls) -> [f64; 3] {
    let (&Walls { width, thickness, count, axis, off_centre }, compression) = (walls, forces.compression);
    if (off_centre && forces.moment[1 - axis] > 0.0) || (forces.moment[axis] == 0.0 && compression > 0.0) {
        return COMPRESSED;
    }
    let (mean, bending) =
        (compression / bar.profile.area, 0.5 * forces.moment[axis] * width / bar.profile.inertia[axis]);
    let alpha = (0.5 + 0.5 * compression / (count * width * thickness * bar.fy)).min(1.0);
    if mean + bending <= 0.0 || alpha <= 0.0 {
        return [f64::INFINITY; 3];
    }
    let psi = (mean - bending) / (mean + bending);
    let elastic = if psi > -1.0 { 42.0 / (0.67 + 0.33 * psi) } else { 62.0 * (1.0 - psi) * (-psi).sqrt() };
    if alpha > 0.5 {
        [396.0 / (13.0 * alpha - 1.0), 456.0 / (13.0 * alpha - 1.0), elastic]
    } else {
        [36.0 / alpha, 41.5 / alpha, elastic]
    }
}
