//! A section, as the checks see it.

use dovela_plugin::{Problem, Result, Value};

/// The web and flanges of an I or a channel.
#[derive(Clone, Copy)]
pub struct Plates {
    pub h: f64,
    pub b: f64,
    pub tw: f64,
    pub tf: f64,
    pub r: f64,
}

impl Plates {
    pub fn hw(&self) -> f64 {
        self.h - 2.0 * self.tf
    }

    pub fn web_area(&self) -> f64 {
        self.hw() * self.tw
    }

    /// The web between the fillets.
    pub(crate) fn flat_web(&self) -> f64 {
        self.hw() - 2.0 * self.r
    }

    /// Half a flange of an I, beyond the fillet.
    pub(crate) fn outstand(&self) -> f64 {
        0.5 * (self.b - self.tw) - self.r
    }
}

#[derive(Clone, Copy)]
pub enum Shape {
    I { plates: Plates, welded: bool },
    Channel(Plates),
    Rhs { h: f64, b: f64, t: f64 },
    Chs { d: f64, t: f64 },
    Rectangle { h: f64, b: f64 },
    Circle { d: f64 },
    Angle { h: f64, b: f64, t: f64 },
    General,
}

/// Pairs are about y and then z; for an angle, `inertia` and `shear_centre` are in its principal axes.
pub struct Profile {
    pub shape: Shape,
    pub cold_formed: bool,
    pub area: f64,
    pub inertia: [f64; 2],
    pub it: f64,
    pub iw: f64,
    pub wel: [f64; 2],
    pub wpl: [f64; 2],
    pub wt: f64,
    pub shear_centre: [f64; 2],
}

impl Profile {
    pub fn read(section: &Value) -> Result<Self> {
        let get = |key: &str| section.optional_number(key).unwrap_or(0.0);
        let [h, b, t, d, tw, tf, r] = ["h", "b", "t", "d", "tw", "tf", "r"].map(get);
        let plates = Plates { h, b, tw, tf, r };
        let differs = |key: &str, top: f64| section.optional_number(key).is_some_and(|bottom| bottom != top);
        let shape = match section.text("type")? {
            "welded_i" if differs("b_bottom", b) || differs("tf_bottom", tf) => {
                return Err(out_of_scope("unequal flanges"));
            }
            kind @ ("i_section" | "welded_i") => Shape::I { plates, welded: kind == "welded_i" },
            "channel" => Shape::Channel(plates),
            "rhs" => Shape::Rhs { h, b, t },
            "chs" => Shape::Chs { d, t },
            "rectangle" => Shape::Rectangle { h, b },
            "circle" => Shape::Circle { d },
            "angle" => Shape::Angle { h, b, t },
            "general" => Shape::General,
            other => return Err(out_of_scope(&format!("sections of type `{other}`"))),
        };
        if let Some(key) = ["a", "iy", "iz"].into_iter().find(|key| get(key) <= 0.0) {
            return Err(Problem::new("section", format!("the section has no `{key}`"), format!("give `{key}`")));
        }
        let (mut inertia, mut shear_centre) = (["iy", "iz"].map(get), ["shear_centre_y", "shear_centre_z"].map(get));
        if get("iyz") != 0.0 {
            let ([iy, iz], [y, z]) = (inertia, shear_centre);
            let (sine, cosine) = (0.5 * (-2.0 * get("iyz")).atan2(iy - iz)).sin_cos();
            inertia = [1.0, -1.0].map(|sign| 0.5 * (iy + iz) + sign * (0.5 * (iy - iz)).hypot(get("iyz")));
            shear_centre = [y * cosine + z * sine, z * cosine - y * sine];
        }
        Ok(Self {
            shape,
            cold_formed: section.optional_text("name").is_some_and(|name| name.starts_with("CF")),
            area: get("a"),
            inertia,
            it: get("it"),
            iw: get("iw"),
            wel: ["wel_y", "wel_z"].map(get),
            wpl: ["wpl_y", "wpl_z"].map(get),
            wt: get("wt"),
            shear_centre,
        })
    }

    /// The thickness that sets the yield strength; zero if it is not known.
    pub(crate) fn thickest(&self) -> f64 {
        match self.shape {
            Shape::I { plates, .. } | Shape::Channel(plates) => plates.tf.max(plates.tw),
            Shape::Rhs { t, .. } | Shape::Chs { t, .. } | Shape::Angle { t, .. } => t,
            Shape::Rectangle { h, b } => h.min(b),
            Shape::Circle { d } => d,
            Shape::General => 0.0,
        }
    }

    pub(crate) fn is_i(&self) -> bool {
        matches!(self.shape, Shape::I { .. })
    }

    pub fn is_open(&self) -> bool {
        matches!(self.shape, Shape::I { .. } | Shape::Channel(_) | Shape::Angle { .. })
    }

    pub(crate) fn is_hollow(&self) -> bool {
        matches!(self.shape, Shape::Rhs { .. } | Shape::Chs { .. })
    }

    /// For the checks of a web.
    pub fn i_plates(&self) -> Result<Plates> {
        match self.shape {
            Shape::I { plates, .. } => Ok(plates),
            _ => Err(out_of_scope("sections other than an I")),
        }
    }
}

pub(crate) fn out_of_scope(what: &str) -> Problem {
    Problem::new(
        "section",
        format!("this check does not cover {what}"),
        "choose another section, or check it by other means",
    )
}
