//! Solid and hollow sections.

use super::{fits, numbers, radius, ring, shape, size, solve_warping, symmetric};
use crate::properties::{Torsion, of_outline};
use dovela_fibres::Shape;
use dovela_fibres::outline::{COARSE, FINE, Outline, Point};
use dovela_plugin::{Function, Parameter, Result, Value};
use std::f64::consts::PI;

pub fn types() -> Vec<Function> {
    let (h, b, d, t) =
        (size("h", "Depth"), size("b", "Width"), size("d", "Outer diameter"), size("t", "Wall thickness"));
    let inner = Parameter::quantity("r_inner", "mm", "Inner corner radius; r - t by default").at_least(0.0);
    vec![
        shape("rectangle", "A solid rectangle", vec![h.clone(), b.clone()], rectangle),
        shape("circle", "A solid round bar", vec![d.clone()], tube),
        shape("chs", "A circular tube", vec![d, t.clone()], tube),
        shape(
            "rhs",
            "A rectangular or square tube",
            vec![h, b, t, radius("r", "Outer corner radius"), inner],
            box_section,
        ),
    ]
}

fn rounded_rectangle(h: f64, b: f64, r: f64, chords: usize) -> Result<Vec<Point>> {
    ring(&symmetric(&symmetric(&[([b / 2.0, -h / 2.0], r)], 1), 0), chords)
}

pub fn rectangle(input: &Value) -> Result<Value> {
    let [h, b] = numbers(input, ["h", "b"]);
    let (w, t) = (h.max(b), h.min(b));
    let it = w * t.powi(3) * (1.0 / 3.0 - 0.21 * t / w * (1.0 - (t / w).powi(4) / 12.0));
    let torsion = Torsion::uniform(it, w * t * t / (3.0 + 1.8 * t / w), "w t³ (1/3 - 0.21 (t/w) (1 - (t/w)⁴/12))");
    Ok(of_outline(
        &Outline(vec![rounded_rectangle(h, b, 0.0, FINE)?]),
        &torsion,
        [[5.0 / 6.0 * h * b, 2.0 / 3.0 * h * b]; 2],
    ))
}

/// A solid bar if there is no `t`.
pub fn tube(input: &Value) -> Result<Value> {
    let d = input.number("d")?;
    let wall = input.optional_number("t");
    fits(wall.is_none_or(|t| 2.0 * t < d), "t", "2 t < d")?;
    let bore = wall.map_or(0.0, |t| d - 2.0 * t);
    let (a, i, wpl) =
        (PI * (d * d - bore * bore) / 4.0, PI * (d.powi(4) - bore.powi(4)) / 64.0, (d.powi(3) - bore.powi(3)) / 6.0);
    // A bar takes Jourawski's coefficient, and a tube Cowper's for a Poisson's ratio of zero.
    let m2 = (bore / d).powi(2);
    let av = a * if wall.is_some() { 6.0 / (7.0 + 20.0 * m2 / (1.0 + m2).powi(2)) } else { 0.9 };
    let mut record = Value::record([("a", a), ("iyz", 0.0), ("corner_radius", d / 2.0)]);
    for (keys, value) in [
        (["iy", "iz"], i),
        (["wel_y", "wel_z"], 2.0 * i / d),
        (["wpl_y", "wpl_z"], wpl),
        (["avy", "avz"], av),
        (["wv_y", "wv_z"], 2.0 * i * (d - bore) / wpl),
        (["depth", "width"], d),
    ] {
        keys.into_iter().for_each(|key| record.set(key, value));
    }
    record.set("round", true);
    record.set("corners", vec![vec![0.0; 3]]);
    Torsion::uniform(2.0 * i, 4.0 * i / d, "2 I").write(&mut record);
    Shape::plain(if wall.is_some() { Outline::circle(d).without(&Outline::circle(bore)) } else { Outline::circle(d) })
        .write(&mut record);
    Ok(record)
}

pub fn box_section(input: &Value) -> Result<Value> {
    let [h, b, t, r] = numbers(input, ["h", "b", "t", "r"]);
    let r_inner = input.optional_number("r_inner").unwrap_or((r - t).max(0.0));
    fits(2.0 * t < h.min(b), "t", "2 t < h and 2 t < b")?;
    fits((r - r_inner) * (1.0 - 0.5_f64.sqrt()) < t, "r_inner", "a wall at the corners")?;
    let outline = |chords: usize| {
        let hole = rounded_rectangle(h - 2.0 * t, b - 2.0 * t, r_inner, chords)?.into_iter().rev().collect();
        Ok(Outline(vec![rounded_rectangle(h, b, r, chords)?, hole]))
    };
    let mean_radius = 0.5 * (r + r_inner);
    let perimeter = 2.0 * (h + b - 2.0 * t) - 2.0 * mean_radius * (4.0 - PI);
    let enclosed = (h - t) * (b - t) - mean_radius.powi(2) * (4.0 - PI);
    let it = t.powi(3) * perimeter / 3.0 + 4.0 * enclosed.powi(2) * t / perimeter;
    let torsion = Torsion::uniform(it, 2.0 * enclosed * t, "t³ p/3 + 4 Am² t/p");

    let mut record = of_outline(&outline(FINE)?, &torsion, solve_warping(&outline(COARSE)?)?.shear);
    // The true arcs bound the section, not their chords.
    let corners = [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]]
        .map(|[y, z]| vec![y * (b / 2.0 - r), z * (h / 2.0 - r), 0.0]);
    record.set("corners", corners.to_vec());
    record.set("corner_radius", r);
    Ok(record)
}
