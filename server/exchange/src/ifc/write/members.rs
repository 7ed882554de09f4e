//! Nodes, supports and members, and what members are made of.

use super::Writer;
use super::text::{EDGE_MEASURES, NODE_MEASURES, label, real, reals, set};
use crate::ifc::restraint::{RIGID, Restraint, tidy};
use crate::ifc::shape::{Edge, PROFILES, PROPERTIES, centroid};
use dovela_input::values;
use dovela_model::{Freedom, Member, Rotation, Vector};
use dovela_proto::v1;
use serde_json::json;
use std::collections::{HashMap, HashSet};

/// The cardinal point of the centroid.
const CENTROID: u8 = 10;

pub fn support_axes(angles: &[f64]) -> Rotation {
    if let [x, y, z] = *angles { Rotation::from_euler_angles(x, y, z) } else { Rotation::identity() }
}

pub fn parameters(given: &Option<prost_types::Struct>) -> serde_json::Value {
    given.as_ref().map(|own| values::to_json(&values::from_struct(own))).unwrap_or_default()
}

/// Takes these stiffnesses out of the parameters, if they are springs that act both ways.
pub fn take_soil<const N: usize>(parameters: &mut serde_json::Value, keys: [(&str, &str); N]) -> Option<[f64; N]> {
    let entries = parameters.as_object_mut().filter(|own| own.get("soil_tension") != Some(&json!(false)))?;
    let stiffnesses = keys.map(|(key, unit)| {
        let Some(given) = entries.remove(key) else { return 0.0 };
        let quantity = || Some(dovela_model::units::parse_quantity(given.as_str()?, unit).ok()?.value);
        given.as_f64().or_else(quantity).unwrap_or_else(|| {
            entries.insert(key.to_owned(), given);
            0.0
        })
    });
    Some(stiffnesses).filter(|own| *own != [0.0; N])
}

impl<'a> Writer<'a> {
    pub(super) fn joints(&mut self) {
        let supports: HashMap<&str, &v1::Support> = self.message.supports.iter().map(|own| (&*own.node, own)).collect();
        let ends =
            self.model.members.iter().flat_map(|own| &own.ends).map(|own| self.model.nodes[own.node].id.as_str());
        let used: HashSet<&str> =
            ends.chain(supports.keys().copied()).chain(self.message.nodes.iter().map(|own| &*own.id)).collect();
        for node in self.model.nodes.iter().filter(|own| used.contains(&*own.id)) {
            let more = supports.get(&*node.id).map_or("$,$".into(), |own| self.support(own));
            let vertex = ("Vertex", self.text.vertex(node.position));
            let joint = self.item("STRUCTURALPOINTCONNECTION", "nodes", &node.id, vertex, &more);
            self.joints.insert(&node.id, joint);
        }
    }

    fn support(&mut self, support: &v1::Support) -> String {
        if !support.positive_only.is_empty() || !support.negative_only.is_empty() {
            self.skip("that supports act one way only: they act both ways", &support.node);
        }
        let v1::Springs { ux, uy, uz, rx, ry, rz } = support.springs.unwrap_or_default();
        let warping = support.fix.contains(&(v1::Freedom::Warping as i32)).then_some(true);
        let condition = self.node_condition(Restraint::of(&support.fix, [ux, uy, uz, rx, ry, rz]), warping);
        format!("{condition},{}", self.text.placement(Vector::zeros(), support_axes(&support.rotation)))
    }

    fn node_condition(&mut self, restraint: Restraint, holds_warping: Option<bool>) -> String {
        let more = holds_warping.map_or("", |own| if own { ",IFCBOOLEAN(.T.)" } else { ",IFCBOOLEAN(.F.)" });
        let kind = if more.is_empty() { "BOUNDARYNODECONDITION" } else { "BOUNDARYNODECONDITIONWARPING" };
        self.text.condition(kind, restraint, NODE_MEASURES, more)
    }

    pub(super) fn members(&mut self) {
        let given: HashMap<&str, &v1::Member> = self.message.members.iter().map(|own| (&*own.id, own)).collect();
        let mut profiles = HashMap::new();
        for member in &self.model.members {
            let given = given.get(&*member.id).copied();
            let bar = self.member(member, given.map(|own| parameters(&own.parameters)).unwrap_or_default());
            let material = self.material(given.map_or("", |own| &own.material), member.material);
            let ends = [member.sections[0], member.sections[member.sections.len() - 1]];
            let [first, last] = ends.map(|section| {
                let profile = profiles.entry(section).or_insert_with(|| self.profile(section));
                let own = self.text.add("MATERIALPROFILE", format!("$,$,{material},{profile},$,$"));
                self.text.add("MATERIALPROFILESET", format!("$,$,({own}),$"))
            });
            let usage = match first == last {
                true => self.text.add_own("MATERIALPROFILESETUSAGE", format!("{first},{CENTROID},$")),
                false => self
                    .text
                    .add_own("MATERIALPROFILESETUSAGETAPERING", format!("{first},{CENTROID},$,{last},{CENTROID}")),
            };
            if member.sections.len() > 2 {
                self.skip("the middle sections of parabolic tapers, which become linear", &member.id);
            }
            self.unnamed("RELASSOCIATESMATERIAL", format!("({bar}),{usage}"));
            self.bars.push(bar);
        }
    }

    fn member(&mut self, member: &Member, mut parameters: serde_json::Value) -> String {
        let (axis, mut type_name) = (&member.axis, self.model.element_kinds[member.kind].type_name.as_str());
        let mut take = |key: &str| parameters.as_object_mut().and_then(|own| own.remove(key)) == Some(json!(true));
        let kind = match type_name {
            "truss" if take("tension_only") => "TENSION_MEMBER",
            "truss" if take("compression_only") => "COMPRESSION_MEMBER",
            "truss" => "PIN_JOINED_MEMBER",
            _ => "RIGID_JOINED_MEMBER",
        };
        let [start, end] = [0, 1].map(|i| self.model.nodes[member.ends[i].node].position + member.ends[i].offset);
        let edge = self.text.edge(Edge { start, end, ..Edge::of(axis, 0.0, axis.length) });
        let up = self.text.direction(tidy(axis.axes_at(axis.length / 2.0) * Vector::z()));
        let bar = self.item(
            "STRUCTURALCURVEMEMBER",
            "members",
            &member.id,
            ("Edge", edge.clone()),
            &format!(".{kind}.,{up}"),
        );
        for ((end, point), x) in member.ends.iter().zip([start, end]).zip([0.0, axis.length]) {
            let stiffness = |i: usize| match end.springs[i] {
                0.0 if !end.released.contains(Freedom::ALL[i]) => RIGID,
                spring => spring,
            };
            let (restraint, warping) =
                (Restraint(std::array::from_fn(stiffness)), end.released.contains(Freedom::Warping));
            let is_rigid = restraint == Restraint::FIXED && !warping;
            let condition =
                if is_rigid { "$".into() } else { self.node_condition(restraint, warping.then_some(false)) };
            let relation = format!("{bar},{},{condition},$,$,$", self.joints[&*self.model.nodes[end.node].id]);
            if end.offset == Vector::zeros() {
                self.unnamed("RELCONNECTSSTRUCTURALMEMBER", relation);
                continue;
            }
            let (vertex, arm) = (self.text.vertex(point), tidy(axis.axes_at(x).inverse() * -end.offset));
            let eccentricity = self.text.add("CONNECTIONPOINTECCENTRICITY", format!("{vertex},$,{}", reals(&arm)));
            self.unnamed("RELCONNECTSWITHECCENTRICITY", format!("{relation},{eccentricity}"));
        }
        let soil =
            take_soil(&mut parameters, [("soil_x", "Pa"), ("soil_y", "Pa"), ("soil_z", "Pa"), ("soil_rx", "N/rad")]);
        if let Some([x, y, z, rx]) = soil {
            let condition =
                self.text.condition("BOUNDARYEDGECONDITION", Restraint([x, y, z, rx, 0.0, 0.0]), EDGE_MEASURES, "");
            let bed = self.item(
                "STRUCTURALCURVECONNECTION",
                "beds",
                &member.id,
                ("Edge", edge),
                &format!("{condition},{up}"),
            );
            self.unnamed("RELCONNECTSSTRUCTURALMEMBER", format!("{bar},{bed},$,$,$,$"));
        }
        if ["beam", "truss"].contains(&type_name) {
            type_name = "";
        }
        self.keep(&bar, &member.id, json!({ "Type": type_name, "Parameters": parameters }));
        bar
    }

    /// It is named for its grade, if it has one, which is how a reader finds its strength.
    pub(super) fn material(&mut self, id: &'a str, index: usize) -> String {
        if let Some(known) = self.materials.get(id) {
            return known.clone();
        }
        let given = self.message.materials.iter().find(|own| own.id == id);
        let grade = given.map(|own| own.grade.as_str()).filter(|own| !own.is_empty() && !id.contains(own));
        let name = grade.map_or(id.to_owned(), |grade| format!("{id} ({grade})"));
        if given.is_some_and(|own| own.parameters.as_ref().is_some_and(|own| !own.fields.is_empty())) {
            self.skip("the parameters of materials for composite and fibre sections", id);
        }
        let (own, material) =
            (self.model.materials[index], self.text.add_own("MATERIAL", format!("{},$,$", label(&name))));
        let nu = own.e / (2.0 * own.g) - 1.0;
        let mechanical = [
            ("YoungModulus", "MODULUSOFELASTICITY", own.e),
            ("ShearModulus", "MODULUSOFELASTICITY", own.g),
            ("PoissonRatio", "POSITIVERATIO", if nu <= 0.5 { nu } else { 0.0 }),
            ("ThermalExpansionCoefficient", "THERMALEXPANSIONCOEFFICIENT", own.alpha),
        ];
        let known = mechanical.into_iter().filter(|own| own.2 > 0.0);
        let properties: Vec<String> =
            known.map(|(name, measure, value)| self.text.property(name, measure, value)).collect();
        self.text.add("MATERIALPROPERTIES", format!("'Pset_MaterialMechanical',$,{},{material}", set(&properties)));
        if own.density > 0.0 || given.is_some_and(|own| own.density.is_some()) {
            let density = self.text.property("MassDensity", "MASSDENSITY", own.density);
            self.text.add("MATERIALPROPERTIES", format!("'Pset_MaterialCommon',$,({density}),{material}"));
        }
        self.materials.insert(id, material.clone());
        material
    }

    fn profile(&mut self, index: usize) -> String {
        let (section, id) = (&self.model.sections[index], self.model.section_ids[index].as_str());
        let (record, own) = (&section.record, section.elastic);
        let (name, kind) =
            (label(record.optional_text("name").unwrap_or(id)), record.optional_text("type").unwrap_or_default());
        if kind.starts_with("rc_") {
            self.skip("the bars of reinforced sections, and so their stiffness", id);
        }
        let profile = match PROFILES.iter().find(|own| own.1 == kind.trim_start_matches("rc_")) {
            Some((entity, _, keys)) => {
                let attribute = |key: &&str| {
                    let given =
                        record.optional_number(key).or_else(|| record.optional_number(key.strip_suffix("_bottom")?));
                    let value = given.map(|own| match *key {
                        "d" => own / 2.0,
                        "slope" => own.atan(),
                        _ => own,
                    });
                    value.map_or("$".into(), real)
                };
                if record.get("name").is_none() && record.get("tf_at").is_some() {
                    self.skip("where a sloping flange's thickness is measured", id);
                }
                let origin = self.text.add("CARTESIANPOINT", format!("({})", reals(&centroid(record).map(|own| -own))));
                let position = self.text.add("AXIS2PLACEMENT2D", format!("{origin},$"));
                let attributes: Vec<String> = keys.iter().map(attribute).collect();
                self.text.add_own(entity, format!(".AREA.,{name},{position},{}", attributes.join(",")))
            }
            None => {
                match kind {
                    "general"
                        if ["h", "b", "wel_y", "wel_z", "beta_y", "beta_z"]
                            .iter()
                            .all(|key| record.get(key).is_none()) => {}
                    "general" => self.skip("the sizes, moduli and monosymmetry of general sections", id),
                    _ if section.is_composite() => self.skip("the shapes and true weights of composite sections", id),
                    _ => self
                        .skip("the shapes of sections that IFC has no profile for; their properties are written", id),
                }
                self.text.add_own("PROFILEDEF", format!(".AREA.,{name}"))
            }
        };
        let values =
            [own.a, own.iy, own.iz, own.it, own.iyz, own.iw, own.avy, own.avz, own.shear_centre_y, own.shear_centre_z];
        let known = PROPERTIES.into_iter().zip(values).filter(|own| own.1 != 0.0);
        let properties: Vec<String> =
            known.map(|((_, name, measure, _), value)| self.text.property(name, measure, value)).collect();
        if !properties.is_empty() {
            self.text.add("PROFILEPROPERTIES", format!("'Pset_ProfileMechanical',$,{},{profile}", set(&properties)));
        }
        profile
    }
}
