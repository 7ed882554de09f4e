//! Profiles. Their x and y are a member's y and z.

use super::geometry::{Frame, placed};
use super::{Attempt, Link, Reader, units};
use crate::Kind;
use crate::ifc::shape::{self, PROFILES, PROPERTIES};
use crate::ifc::step::Entity;
use dovela_input::values;
use dovela_model::Vector;
use dovela_plugin::Value;
use dovela_proto::v1;
use std::f64::consts::PI;

/// An outline's torsion is solved by finite elements, which must stay quick.
const MOST_CORNERS: usize = 200;
const COST_OF_A_SHAPE: usize = 1000;

#[derive(Clone, Default)]
pub struct Profile {
    /// Of its section, or only its name if its shape is unknown.
    pub id: String,
    /// Its dimensions and properties.
    pub record: Value,
    /// How far the section is turned in the profile's plane.
    pub turn: f64,
    /// From the middle of its box, in the section's axes.
    centroid: [f64; 2],
    /// The centroid in the profile's own coordinates.
    pub location: Vector,
}

/// A section, its centroid from the middle of its box if it is not parametric, and where that box is.
type Shape = (Value, Option<[f64; 2]>, Frame);

impl Profile {
    /// From a cardinal point to the centroid, in the section's axes. Left is +y, as seen along the member.
    pub fn shift(&self, cardinal_point: f64) -> Option<Vector> {
        let [b, h] = shape::extent(&self.record);
        let [y, z] = self.centroid;
        let [sy, sz] = ["shear_centre_y", "shear_centre_z"].map(|key| self.record.optional_number(key).unwrap_or(0.0));
        let (left, right, bottom, top) = (b / 2.0 - y, -b / 2.0 - y, -h / 2.0 - z, h / 2.0 - z);
        let [y, z] = match cardinal_point as usize {
            10 => [0.0; 2],
            15 => [sy, sz],
            _ if b * h == 0.0 => return None,
            point @ 1..=9 => [[left, -y, right][(point - 1) % 3], [bottom, -z, top][(point - 1) / 3]],
            point @ 11..=14 => [[0.0, bottom], [left, 0.0], [right, 0.0], [0.0, top]][point - 11],
            point @ 16..=19 => [[sy, bottom], [left, sz], [right, sz], [sy, top]][point - 16],
            _ => return None,
        };
        Some(Vector::new(0.0, -y, -z))
    }
}

fn section(id: &str, definition: &Value) -> v1::Section {
    let parameters = Value::record(definition.entries().iter().filter(|own| own.0 != "type").cloned());
    let kind = definition.optional_text("type").unwrap_or_default().to_owned();
    v1::Section {
        id: id.to_owned(),
        r#type: kind,
        parameters: Some(values::to_struct(&parameters)),
        name: String::new(),
    }
}

/// Its image in the profile's y axis.
fn mirrored((given, centroid, frame): Shape) -> Shape {
    let mut image = given.clone();
    let turn = match given.optional_text("type") {
        Some("channel") => PI,
        // The image of an angle is one with its legs swapped, and turned.
        Some("angle") => {
            [("h", "b"), ("b", "h")]
                .into_iter()
                .for_each(|(key, other)| image.set(key, given.optional_number(other).unwrap_or(0.0)));
            PI / 2.0
        }
        _ => 0.0,
    };
    for key in ["iyz", "shear_centre_y"] {
        given.optional_number(key).into_iter().for_each(|own| image.set(key, -own));
    }
    let (origin, x) = (frame.translation.vector, frame * Vector::x());
    let frame = Frame::new(Vector::new(-origin.x, origin.y, 0.0), Vector::z() * (turn - x.y.atan2(x.x)));
    (image, centroid.map(|[y, z]| [-y, z]), frame)
}

impl<'a> Reader<'a, '_> {
    /// It may also be a set of IFC2X3 properties that has no profile.
    pub(super) fn profile(&mut self, entity: Entity<'a>) -> Profile {
        if !self.profiles.contains_key(&entity.key()) && entity.spend(COST_OF_A_SHAPE).is_some() {
            let profile = self.new_profile(entity);
            self.profiles.insert(entity.key(), profile);
        }
        self.profiles.get(&entity.key()).cloned().unwrap_or_default()
    }

    fn new_profile(&mut self, entity: Entity<'a>) -> Profile {
        let name = entity.text(if entity.kind().ends_with("PROPERTIES") { 0 } else { 1 });
        let id = self.draft.id("sections", &name);
        let listed = self.listed_properties(entity);
        let named =
            self.draft.catalogue_name(&name).map(|name| v1::Section { id: id.clone(), name, ..Default::default() });
        let named = named.and_then(|own| Some((self.draft.properties(&own).ok()?, own)));
        let drawn = self.shape(entity, &id).and_then(|(definition, centroid, frame)| {
            let own = section(&id, &definition);
            Ok((self.draft.properties(&own).map_err(|_| "whose dimensions make no section")?, own, centroid, frame))
        });
        let (record, own, centroid, frame) = match (drawn, named) {
            (Ok((record, own, centroid, frame)), named) => {
                let agrees = |other: &Value| {
                    let is_near = |key| match (record.optional_number(key), other.optional_number(key)) {
                        (Some(own), Some(other)) => (own / other - 1.0).abs() < 0.005,
                        (own, other) => own == other,
                    };
                    record.get("type") == other.get("type") && ["h", "b", "d", "t", "tw", "tf"].into_iter().all(is_near)
                };
                if named.as_ref().is_some_and(|own| !agrees(&own.0)) {
                    self.draft.note(Kind::Doubtful, "the dimensions are not those of the name, and they are used", &id);
                }
                let (record, own) = named.filter(|own| agrees(&own.0)).unwrap_or((record, own));
                (record, own, centroid, frame)
            }
            (Err(reason), _) if listed.iter().any(|own| own.0 == "a") => {
                self.draft.note(Kind::Assumed, format!("profiles {reason} have their listed properties"), &id);
                let mut definition = Value::record(listed.iter().copied());
                definition.set("type", "general");
                let own = section(&id, &definition);
                (definition, own, None, Frame::identity())
            }
            (Err(reason), Some((record, own))) => {
                self.draft.note(Kind::Assumed, format!("profiles {reason} are those of their names, unturned"), &id);
                (record, own, None, Frame::identity())
            }
            (Err(reason), None) => {
                self.draft.note(Kind::Skipped, format!("profiles {reason}"), &id);
                return Profile { id, ..Profile::default() };
            }
        };
        let main: Vec<_> = listed.into_iter().filter(|own| ["a", "iy", "iz", "it"].contains(&own.0)).collect();
        self.draft.compare(&own, &main);
        self.draft.note(Kind::Read, "sections", &id);
        self.draft.model.sections.push(own);
        let (centroid, x) = (centroid.unwrap_or_else(|| shape::centroid(&record)), frame * Vector::x());
        let location = placed(&frame, Vector::new(centroid[0], centroid[1], 0.0));
        Profile { id, record, turn: x.y.atan2(x.x), centroid, location }
    }

    fn listed_properties(&mut self, entity: Entity<'a>) -> Vec<(&'static str, f64)> {
        let sets = [self.links.targets(Link::Properties, entity), vec![entity]].concat();
        let old_set =
            sets.into_iter().find(|own| own.kind().starts_with("STRUCTURAL") || own.kind().starts_with("GENERAL"));
        let positions_in_old_set = [6, 9, 10, 7, 8, 11, 15, 14, 12, 13];
        let mut listed = Vec::new();
        for ((key, name, _, power), position) in PROPERTIES.into_iter().zip(positions_in_old_set) {
            let found = self.property(entity, name).or_else(|| Some((old_set?.number(position)?, None)));
            let (Some((value, unit)), quantity) = (found.filter(|own| own.0 != 0.0), units::of_section(power)) else {
                continue;
            };
            let scale = unit.and_then(|own| self.units.own_scale(own, quantity));
            listed.push((key, value * scale.unwrap_or_else(|| self.scale(quantity))));
        }
        listed
    }

    fn shape(&mut self, entity: Entity<'a>, id: &str) -> Attempt<Shape> {
        let metre = self.geometry.metre;
        let length = |index| entity.number(index).unwrap_or(0.0) * metre;
        if let Some((_, kind, keys)) = PROFILES.iter().find(|own| own.0 == entity.kind()) {
            let mut definition = Value::record([("type", *kind)]);
            // IFC2X3 lists the centre of gravity last.
            let is_old = self.file.schema.starts_with("IFC2X3");
            let count = if is_old && *kind == "welded_i" { 8 } else { keys.len() };
            for (index, key) in (3..).zip(&keys[..count]).filter(|own| length(own.0) != 0.0) {
                match *key {
                    "" => {
                        self.draft.note(Kind::Assumed, "slopes and radii that the section type lacks are left out", id)
                    }
                    "slope" => definition.set(key, self.measure(entity, index, units::ANGLE).unwrap_or(0.0).tan()),
                    "d" => definition.set(key, 2.0 * length(index)),
                    _ => definition.set(key, length(index)),
                }
            }
            for (key, like) in [("angle", "b", "h"), ("welded_i", "tf", "tf_bottom")]
                .iter()
                .filter(|own| own.0 == *kind)
                .map(|own| (own.1, own.2))
            {
                definition
                    .set(key, definition.optional_number(key).or(definition.optional_number(like)).unwrap_or(0.0));
            }
            return Ok((definition, None, self.geometry.position(entity, 2)?));
        }
        let point = |(y, z): (f64, f64)| Vector::new(y, z, 0.0);
        let half = match entity.kind() {
            "CSHAPEPROFILEDEF" => {
                let (z, y, t, lip) = (length(3) / 2.0, length(4) / 2.0, length(5), length(6));
                [(-y, z), (y, z), (y, z - lip), (y - t, z - lip), (y - t, z - t), (t - y, z - t)].map(point).to_vec()
            }
            "ZSHAPEPROFILEDEF" => {
                self.draft.note(Kind::Assumed, "the flange width of a Z profile includes its whole web", id);
                let (z, b, y, tf) = (length(3) / 2.0, length(4), length(5) / 2.0, length(6));
                [(-y, z - tf), (y - b, z - tf), (y - b, z), (y, z)].map(point).to_vec()
            }
            "ARBITRARYCLOSEDPROFILEDEF" | "ARBITRARYPROFILEDEFWITHVOIDS" => {
                let curves = entity.entity(2).into_iter().chain(entity.entities(3));
                return self
                    .outline(curves.map(|own| self.geometry.corners(own)).collect::<Attempt<_>>()?, Frame::identity());
            }
            "MIRROREDPROFILEDEF" => {
                let parent = entity.entity(2).filter(|own| own.kind() != entity.kind()).ok_or("with no shape")?;
                return Ok(mirrored(self.shape(parent, id)?));
            }
            _ => return Err("with no shape that is read"),
        };
        self.draft.note(Kind::Assumed, "the corners of C and Z profiles are sharp", id);
        let other: Vec<Vector> = match entity.kind() {
            "CSHAPEPROFILEDEF" => half.iter().rev().map(|own| point((own.x, -own.y))).collect(),
            _ => half.iter().map(|own| -own).collect(),
        };
        self.outline(vec![[half, other].concat()], self.geometry.position(entity, 2)?)
    }

    /// The first loop is the outside. It becomes a `general` section, which suits any material.
    fn outline(&self, loops: Vec<Vec<Vector>>, frame: Frame) -> Attempt<Shape> {
        let is_fit = loops.iter().map(Vec::len).sum::<usize>() <= MOST_CORNERS;
        let outside = loops.first().filter(|own| is_fit && own.len() > 2).ok_or("with too few or too many corners")?;
        let (least, most) =
            outside.iter().fold((outside[0], outside[0]), |box_, own| (box_.0.inf(own), box_.1.sup(own)));
        let (middle, size) = ((least + most) / 2.0, most - least);
        let frame = frame * Frame::translation(middle.x, middle.y, 0.0);
        let mut definition = Value::record([("b", size.x), ("h", size.y)]);
        let is_corner = |own: &Vector| ((own - middle).abs() - size / 2.0).amax() < 1e-6 * size.amax();
        if loops.len() == 1 && outside.len() == 4 && outside.iter().all(is_corner) {
            definition.set("type", "rectangle");
            return Ok((definition, None, frame));
        }
        let region = |(index, corners): (usize, &Vec<Vector>)| {
            let points: Vec<Vec<f64>> = corners.iter().map(|own| vec![own.x - middle.x, own.y - middle.y]).collect();
            Value::record([
                ("material", Value::from(if index == 0 { "steel" } else { "void" })),
                ("points", points.into()),
            ])
        };
        let regions: Vec<Value> = loops.iter().enumerate().map(region).collect();
        let polygons = section("", &Value::record([("type", Value::from("polygons")), ("regions", regions.into())]));
        let record = self.draft.properties(&polygons).map_err(|_| "whose outline makes no section")?;
        let of = |key: &str| record.optional_number(key).unwrap_or(0.0);
        let is_significant = |key: &str, power: i32| of(key).abs() > 1e-9 * of("a").sqrt().powi(power);
        for (key, ..) in PROPERTIES.into_iter().filter(|own| is_significant(own.0, own.3)) {
            definition.set(key, of(key));
        }
        // Moduli give stresses only about principal axes.
        if definition.get("iyz").is_none() {
            ["wel_y", "wel_z"].into_iter().for_each(|key| definition.set(key, of(key)));
        }
        definition.set("type", "general");
        Ok((
            definition,
            Some(["centroid_y", "centroid_z"].map(|key| record.optional_number(key).unwrap_or(0.0))),
            frame,
        ))
    }
}
