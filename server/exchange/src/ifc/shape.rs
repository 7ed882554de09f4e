//! Where IFC and Dovela describe one shape in different ways.

use dovela_model::{Axis, Vector};
use dovela_plugin::Value;

/// A parametric profile, its section type, and the keys of its attributes from the fourth on.
pub const PROFILES: [(&str, &str, &[&str]); 9] = [
    ("RECTANGLEPROFILEDEF", "rectangle", &["b", "h"]),
    ("RECTANGLEHOLLOWPROFILEDEF", "rhs", &["b", "h", "t", "r_inner", "r"]),
    ("CIRCLEPROFILEDEF", "circle", &["d"]),
    ("CIRCLEHOLLOWPROFILEDEF", "chs", &["d", "t"]),
    ("ISHAPEPROFILEDEF", "i_section", &["b", "h", "tw", "tf", "r", "r_toe", "slope"]),
    (
        "ASYMMETRICISHAPEPROFILEDEF",
        "welded_i",
        &["b_bottom", "h", "tw", "tf_bottom", "", "b", "tf", "", "", "", "", ""],
    ),
    ("USHAPEPROFILEDEF", "channel", &["h", "b", "tw", "tf", "r", "r_toe", "slope"]),
    ("TSHAPEPROFILEDEF", "tee", &["h", "b", "tw", "tf", "r", "", "", "", ""]),
    ("LSHAPEPROFILEDEF", "angle", &["h", "b", "t", "r", "r_toe", ""]),
];

/// A property of a `general` section, its name in `Pset_ProfileMechanical`, its measure, and its power of length.
pub const PROPERTIES: [(&str, &str, &str, i32); 10] = [
    ("a", "CrossSectionArea", "AREA", 2),
    ("iy", "MomentOfInertiaY", "MOMENTOFINERTIA", 4),
    ("iz", "MomentOfInertiaZ", "MOMENTOFINERTIA", 4),
    ("it", "TorsionalConstantX", "MOMENTOFINERTIA", 4),
    ("iyz", "MomentOfInertiaYZ", "MOMENTOFINERTIA", 4),
    ("iw", "WarpingConstant", "WARPINGCONSTANT", 6),
    ("avy", "ShearDeformationAreaY", "AREA", 2),
    ("avz", "ShearDeformationAreaZ", "AREA", 2),
    ("shear_centre_y", "ShearCentreY", "LENGTH", 1),
    ("shear_centre_z", "ShearCentreZ", "LENGTH", 1),
];

/// The width and the depth of a section.
pub fn extent(section: &Value) -> [f64; 2] {
    let of = |key| section.optional_number(key).unwrap_or(0.0);
    [of("b").max(of("b_bottom")).max(of("d")), of("h").max(of("d"))]
}

/// Its centroid from the middle of its box, which is the origin of a parametric profile.
pub fn centroid(section: &Value) -> [f64; 2] {
    let of = |key| section.optional_number(key).unwrap_or(0.0);
    let [b, h] = extent(section);
    // An elastic modulus tells how far the farthest fibre is.
    let (y, z) = (of("iz") / of("wel_z") - b / 2.0, of("iy") / of("wel_y") - h / 2.0);
    match section.optional_text("type") {
        Some("angle") => [-y, -z],
        Some("channel") => [-y, 0.0],
        Some("tee") => [0.0, z],
        Some("welded_i") => {
            let bottom = |own, top| section.optional_number(own).unwrap_or(of(top));
            let moment = |b: f64, t: f64| (b - of("tw")) * t * (h - t);
            let lead = moment(of("b"), of("tf")) - moment(bottom("b_bottom", "b"), bottom("tf_bottom", "tf"));
            [0.0, lead / 2.0 / of("a")]
        }
        _ => [0.0; 2],
    }
}

/// A line, or an arc through a point.
#[derive(Clone, Copy)]
pub struct Edge {
    pub start: Vector,
    pub through: Option<Vector>,
    pub end: Vector,
}

impl Edge {
    pub fn line(start: Vector, end: Vector) -> Self {
        Self { start, through: None, end }
    }

    /// A part of an axis.
    pub fn of(axis: &Axis, from: f64, to: f64) -> Self {
        let through = (!axis.is_straight()).then(|| axis.point_at((from + to) / 2.0));
        Self { start: axis.point_at(from), through, end: axis.point_at(to) }
    }

    pub fn reversed(self) -> Self {
        Self { start: self.end, end: self.start, ..self }
    }

    pub fn axis(self, roll: f64) -> Axis {
        let arc = self.through.and_then(|through| Axis::arc(self.start, through, self.end, roll));
        arc.unwrap_or_else(|| Axis::straight(self.start, self.end, roll))
    }

    pub fn chord(self) -> Vector {
        self.end - self.start
    }
}

/// The area within a loop, square to it; an arc counts as its two chords.
pub fn area(edges: &[Edge]) -> Vector {
    let Some(origin) = edges.first().map(|own| own.start) else { return Vector::zeros() };
    let swept = |a: Vector, b: Vector| (a - origin).cross(&(b - origin)) / 2.0;
    let of_edge =
        |own: &Edge| own.through.map_or(swept(own.start, own.end), |at| swept(own.start, at) + swept(at, own.end));
    edges.iter().map(of_edge).sum()
}

/// The z of a surface with this outline.
pub fn normal(outline: &[Edge]) -> Vector {
    let normal = area(outline).try_normalize(0.0).unwrap_or_else(Vector::z);
    if normal.z < -1e-6 { -normal } else { normal }
}
