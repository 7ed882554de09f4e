//! Soils and foundations. A plugin describes their keys, and judges them.

use crate::{Member, Model, Rotation, Vector};
use dovela_plugin::Value;

/// The cosine within which a member is a column: some 18 degrees.
const UPRIGHT: f64 = 0.95;

#[derive(Clone, Debug)]
pub struct Soil {
    pub id: String,
    pub record: Value,
}

#[derive(Clone, Debug)]
pub struct Foundation {
    pub id: String,
    /// Of a loaded foundation type.
    pub type_name: String,
    /// Validated against that type's.
    pub parameters: Value,
    pub role: Role,
    pub sites: Vec<Site>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Footing,
    BasePlate,
    Members,
    Surfaces,
}

/// One use of a foundation.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// A support, a member or a region, as the role says.
    pub object: usize,
    pub soil: Option<usize>,
    /// The member itself, or the column that stands on the support.
    pub member: Option<usize>,
}

pub fn is_upright(line: Vector) -> bool {
    line.z.abs() > UPRIGHT * line.norm()
}

impl Member {
    pub fn is_upright(&self) -> bool {
        is_upright(self.axis.axes * Vector::x())
    }
}

impl Role {
    pub fn name(self) -> &'static str {
        ["footing", "base_plate", "members", "surfaces"][self as usize]
    }
}

impl Foundation {
    /// For its type. `demands` is asked for each site's, and whether its working is wanted.
    pub fn request(&self, model: &Model, task: &str, mut demands: impl FnMut(usize) -> (Value, bool)) -> Value {
        let breadth = (self.role == Role::Surfaces).then(|| self.breadth(model));
        let place = |(index, site): (usize, &Site)| {
            let (demands, steps) = demands(index);
            let mut place = Value::record([("demands", demands), ("steps", steps.into())]);
            site.soil.into_iter().for_each(|soil| place.set("soil", model.soils[soil].record.clone()));
            if let Some(member) = site.member.map(|member| &model.members[member]) {
                let is_far = self.role != Role::Members && member.ends[1].node == model.supports[site.object].node;
                place.set(
                    "section",
                    model.sections[member.sections[usize::from(is_far) * (member.sections.len() - 1)]].record.clone(),
                );
                place.set("material", model.material_records[member.material].clone());
                place.set("parameters", model.element_kinds[member.kind].parameters.clone());
                place.set("lean", (member.axis.axes * Vector::y()).z.abs());
            }
            breadth.into_iter().for_each(|breadth| place.set("breadth", breadth));
            place
        };
        let places = self.sites.iter().enumerate().map(place).collect();
        Value::record([
            ("task", task.into()),
            ("role", self.role.name().into()),
            ("foundation", self.parameters.clone()),
            ("places", places),
        ])
    }

    /// The least width in plan of all its surfaces together, among directions a degree apart.
    fn breadth(&self, model: &Model) -> f64 {
        let elements =
            self.sites.iter().flat_map(|site| &model.regions[site.object].elements).map(|&own| &model.elements[own]);
        let outer = elements.filter(|element| {
            element.sides.is_empty() || element.sides.iter().any(|side| !side.is_plain || side.neighbour.is_none())
        });
        let points: Vec<Vector> =
            outer.flat_map(|element| &element.nodes).map(|&node| model.nodes[node].position).collect();
        let across = |degrees: i32| {
            let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
            let places = points.iter().map(|point| cos * point.x + sin * point.y);
            places.clone().fold(f64::MIN, f64::max) - places.fold(f64::MAX, f64::min)
        };
        (0..180).map(across).fold(f64::MAX, f64::min).max(0.0)
    }

    pub fn name_of<'a>(&self, model: &'a Model, site: &Site) -> &'a str {
        match self.role {
            Role::Footing | Role::BasePlate => &model.nodes[model.supports[site.object].node].id,
            Role::Members => &model.members[site.object].id,
            Role::Surfaces => &model.regions[site.object].id,
        }
    }
}

impl Site {
    /// Of a support's foundation: z is up, and x lies along its column's depth, which by default is X.
    pub fn axes(&self, model: &Model) -> Rotation {
        let Some(axes) = self.member.map(|member| model.members[member].axis.axes) else { return Rotation::identity() };
        let y = axes * Vector::y();
        Rotation::new(Vector::z() * (-y.x).atan2(y.y))
    }
}
