//! Part 21 text, and the small entities that all others are built from.

use crate::ifc::restraint::{RIGID, Restraint};
use crate::ifc::shape::Edge;
use dovela_model::{Rotation, Vector};
use std::collections::{HashMap, HashSet};
use std::fmt::Write;

const GUID_DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
const LONGEST_LABEL: usize = 255;
pub const NODE_MEASURES: [&str; 2] = ["LINEARSTIFFNESS", "ROTATIONALSTIFFNESS"];
pub const EDGE_MEASURES: [&str; 2] = ["MODULUSOFLINEARSUBGRADEREACTION", "MODULUSOFROTATIONALSUBGRADEREACTION"];

/// Entities are known by their references, such as `#12`.
#[derive(Default)]
pub struct Text {
    pub data: String,
    known: HashMap<String, String>,
    guids: HashSet<String>,
}

/// It reads back to the same number.
pub fn real(value: f64) -> String {
    let digits = format!("{:?}", value + 0.0).to_uppercase();
    if digits.contains('.') { digits } else { digits.replace('E', ".E") }
}

pub fn reals<'a>(values: impl IntoIterator<Item = &'a f64>) -> String {
    values.into_iter().map(|own| real(*own)).collect::<Vec<_>>().join(",")
}

pub fn quoted(text: &str) -> String {
    let escaped = |own: char| match own {
        '\'' | '\\' => format!("{own}{own}"),
        ' '..='~' => own.into(),
        '\0'..='\u{ffff}' => format!("\\X2\\{:04X}\\X0\\", own as u32),
        _ => format!("\\X4\\{:08X}\\X0\\", own as u32),
    };
    format!("'{}'", text.chars().map(escaped).collect::<String>())
}

pub fn label(text: &str) -> String {
    quoted(&text.chars().take(LONGEST_LABEL).collect::<String>())
}

/// A set that may not be empty.
pub fn set(items: &[String]) -> String {
    if items.is_empty() { "$".into() } else { format!("({})", items.join(",")) }
}

fn compressed(number: u128) -> String {
    (0..22).rev().map(|place| GUID_DIGITS[(number >> (6 * place)) as usize % 64] as char).collect()
}

/// A GUID in IFC's form, from one in that or in the usual form.
fn as_guid(source: &str) -> Option<String> {
    let digits = source.trim_matches(['{', '}']).replace('-', "");
    if source.len() == 22
        && source < "4"
        && source.bytes().all(|own| GUID_DIGITS.contains(&own))
        && !source.starts_with('$')
    {
        return Some(source.to_owned());
    }
    u128::from_str_radix(&digits, 16).ok().filter(|_| digits.len() == 32).map(compressed)
}

impl Text {
    /// The kind is without its `IFC`. Entities that are written alike are one.
    pub fn add(&mut self, kind: &str, attributes: impl AsRef<str>) -> String {
        let number = self.known.len() + 1;
        let write = |entity: &String| {
            _ = writeln!(self.data, "#{number}={entity};");
            format!("#{number}")
        };
        self.known.entry(format!("IFC{kind}({})", attributes.as_ref())).or_insert_with_key(write).clone()
    }

    /// An entity that nothing else may share.
    pub fn add_own(&mut self, kind: &str, attributes: String) -> String {
        let reference = format!("#{}", self.known.len() + 1);
        _ = writeln!(self.data, "{reference}=IFC{kind}({attributes});");
        self.known.insert(reference.clone(), String::new());
        reference
    }

    /// The source's, if that is a GUID and is not taken; or else one that depends only on the seed.
    pub fn guid(&mut self, source: Option<&str>, seed: &str) -> String {
        // FNV-1a.
        let step = |hash: u128, byte: u8| (hash ^ u128::from(byte)).wrapping_mul(0x1000000000000000000013b);
        let hash = |turn: usize| format!("{turn}/{seed}/{seed}").bytes().fold(0x6c62272e07bb014262b821756295c58d, step);
        let mut all = source.and_then(as_guid).into_iter().chain((0..).map(|turn| compressed(hash(turn))));
        all.find(|own| self.guids.insert(own.clone())).unwrap_or_default()
    }

    pub fn point(&mut self, point: Vector) -> String {
        self.add("CARTESIANPOINT", format!("({})", reals(&point)))
    }

    pub fn vertex(&mut self, point: Vector) -> String {
        let point = self.point(point);
        self.add("VERTEXPOINT", point)
    }

    pub fn direction(&mut self, direction: Vector) -> String {
        self.add("DIRECTION", format!("({})", reals(&direction)))
    }

    pub fn placement(&mut self, origin: Vector, axes: Rotation) -> String {
        let (origin, z, x) =
            (self.point(origin), self.direction(axes * Vector::z()), self.direction(axes * Vector::x()));
        self.add("AXIS2PLACEMENT3D", format!("{origin},{z},{x}"))
    }

    pub fn edge(&mut self, edge: Edge) -> String {
        let axis = edge.axis(0.0);
        if axis.is_straight() {
            let (start, end) = (self.vertex(edge.start), self.vertex(edge.end));
            return self.add("EDGE", format!("{start},{end}"));
        }
        let (normal, radius) = ((axis.axes * axis.curvature).normalize(), 1.0 / axis.curvature.norm());
        let centre = edge.start + normal.cross(&(axis.axes * Vector::x())) * radius;
        self.arc(centre, normal, [edge.start, edge.end])
    }

    /// Anticlockwise about the normal; a whole circle if its ends are one.
    pub fn arc(&mut self, centre: Vector, normal: Vector, ends: [Vector; 2]) -> String {
        let (x, radius) = ((ends[0] - centre).normalize(), real((ends[0] - centre).norm()));
        let position = self.placement(centre, Rotation::from_basis_unchecked(&[x, normal.cross(&x), normal]));
        let (circle, [start, end]) =
            (self.add("CIRCLE", format!("{position},{radius}")), ends.map(|own| self.vertex(own)));
        self.add("EDGECURVE", format!("{start},{end},{circle},.T."))
    }

    pub fn bound(&mut self, kind: &str, edges: &[String], is_forward: bool) -> String {
        let edges: Vec<String> = edges.iter().map(|own| self.add("ORIENTEDEDGE", format!("*,*,{own},.T."))).collect();
        let ring = self.add("EDGELOOP", set(&edges));
        self.add(kind, format!("{ring},{}", if is_forward { ".T." } else { ".F." }))
    }

    pub fn condition(&mut self, kind: &str, restraint: Restraint, measures: [&str; 2], more: &str) -> String {
        let stiffness = |i: usize| match restraint.0[i] {
            RIGID => "IFCBOOLEAN(.T.)".into(),
            0.0 => "IFCBOOLEAN(.F.)".into(),
            value => format!("IFC{}MEASURE({})", measures[i / 3], real(value)),
        };
        self.add(kind, format!("$,{}{more}", (0..6).map(stiffness).collect::<Vec<String>>().join(",")))
    }

    pub fn property(&mut self, name: &str, measure: &str, value: f64) -> String {
        self.add("PROPERTYSINGLEVALUE", format!("'{name}',$,IFC{measure}MEASURE({}),$", real(value)))
    }
}
