//! Materials, and the associations that give them and profiles to members.

use super::units::{self, Quantity};
use super::{Link, Reader};
use crate::Kind;
use crate::ifc::step::{Entity, Item};
use dovela_proto::v1;
use std::collections::HashSet;
use std::ops::RangeInclusive;

/// From soft timber and masonry to steel, with room to spare.
const MODULI: RangeInclusive<f64> = 5e8..=1e12;
const DENSITIES: RangeInclusive<f64> = 100.0..=25_000.0;

/// What is associated with a member.
#[derive(Default)]
pub struct Makeup<'a> {
    pub material: Option<Entity<'a>>,
    /// At each end; a prismatic member has no second.
    pub profiles: [Option<Entity<'a>>; 2],
    pub cardinal_points: [Option<f64>; 2],
    /// Of layers, in the file's unit.
    pub thickness: Option<f64>,
    /// From the face to the first layer, in the file's unit and in the sense in which the layers follow.
    pub layers_start: Option<f64>,
}

impl<'a> Reader<'a, '_> {
    pub(super) fn makeup(&mut self, member: Entity<'a>, id: &str) -> Makeup<'a> {
        let of = |own: Entity| {
            let of_type = || self.links.first(Link::Material, self.links.first(Link::Type, own)?);
            self.links.first(Link::Material, own).or_else(of_type)
        };
        let (mut next, mut makeup) = (of(member), Makeup::default());
        if next.is_none() {
            next = self.links.first(Link::Physical, member).and_then(of);
            if next.is_some() {
                self.draft.note(Kind::Assumed, "the material is that of the physical element", id);
            }
        }
        for depth in 0.. {
            let Some(entity) = next.filter(|own| own.within(depth).is_some()) else { break };
            let mut first_of = |index| {
                let parts = entity.entities(index);
                if parts.len() > 1 {
                    self.draft.note(
                        Kind::Doubtful,
                        "of several profiles, layers or materials, the first stands for all",
                        id,
                    );
                }
                parts.first().copied()
            };
            next = match entity.kind() {
                "MATERIAL" => return Makeup { material: Some(entity), ..makeup },
                "MATERIALPROFILESETUSAGE" | "MATERIALPROFILESETUSAGETAPERING" => {
                    makeup.cardinal_points = [entity.number(1), entity.number(4).or(entity.number(1))];
                    makeup.profiles[1] = entity.entity(3).and_then(|own| own.entities(2).first()?.entity(3));
                    entity.entity(0)
                }
                "MATERIALPROFILESET" | "MATERIALCONSTITUENTSET" => first_of(2),
                "MATERIALPROFILE" | "MATERIALPROFILEWITHOFFSETS" => {
                    makeup.profiles[0] = entity.entity(3);
                    entity.entity(2)
                }
                "MATERIALCONSTITUENT" => entity.entity(2),
                "MATERIALLAYERSETUSAGE" => {
                    makeup.layers_start =
                        entity.number(3).map(|own| if entity.word(2) == "NEGATIVE" { -own } else { own });
                    entity.entity(0)
                }
                "MATERIALLAYERSET" => {
                    makeup.thickness = entity.entities(0).iter().map(|own| own.number(1)).sum();
                    first_of(0)
                }
                "MATERIALLIST" => first_of(0),
                _ => entity.entity(0),
            };
        }
        makeup
    }

    /// A named number among the property sets of a material or a profile, and the unit that it names.
    pub(super) fn property(&self, owner: Entity, name: &str) -> Option<(f64, Option<Entity<'a>>)> {
        let sets = self.links.targets(Link::Properties, owner);
        let mut all =
            sets.into_iter().flat_map(|own| own.entities(if own.kind().starts_with("EXTENDED") { 1 } else { 2 }));
        let found = all.find(|own| matches!(own.item(2), Item::Number(_)) && own.text(0).eq_ignore_ascii_case(name))?;
        Some((found.number(2)?, found.entity(3)))
    }

    /// The id of a material, or only its name if nothing is known of it.
    pub(super) fn material(&mut self, entity: Option<Entity<'a>>) -> String {
        let Some(entity) = entity else { return String::new() };
        if let Some(id) = self.materials.get(&entity.key()) {
            return id.clone();
        }
        let name = entity.text(0);
        let id = self.draft.id("materials", &name);
        self.materials.insert(entity.key(), id.clone());
        let sets = self.links.targets(Link::Properties, entity);
        let listed = |name: &str, kind: &str, index: usize| {
            let of_old_set =
                || sets.iter().filter(|own| own.kind().starts_with(kind)).find_map(|own| own.number(index));
            self.property(entity, name).or_else(|| Some((of_old_set()?, None)))
        };
        let [e, g, nu, alpha] =
            [("YoungModulus", 2), ("ShearModulus", 3), ("PoissonRatio", 4), ("ThermalExpansionCoefficient", 5)]
                .map(|(name, index)| listed(name, "MECHANICAL", index).filter(|own| own.0 > 0.0));
        // IFC2X3 programs write zero for what they do not know.
        let is_old = self.file.schema.starts_with("IFC2X3");
        let density = listed("MassDensity", "GENERAL", 3).filter(|own| own.0 > 0.0 || (own.0 == 0.0 && !is_old));
        let e_scale = e.map(|own| self.plausible_scale(own, units::MODULUS, Some(MODULI), &id));
        let is_g_unstated = g.is_some_and(|own| own.1.is_none()) && !self.units.scale(units::SHEAR_MODULUS).1;
        let mut in_si = |value: Option<(f64, Option<Entity>)>, quantity, usual| {
            value.map(|own| own.0 * self.plausible_scale(own, quantity, usual, &id))
        };
        let mut material = v1::Material {
            e: e.zip(e_scale).map(|(own, scale)| own.0 * scale),
            g: match e_scale {
                Some(scale) if is_g_unstated => g.map(|own| own.0 * scale),
                _ => in_si(g, units::SHEAR_MODULUS, None),
            },
            nu: nu.map(|own| own.0).filter(|own| *own <= 0.5),
            density: in_si(density, units::DENSITY, Some(DENSITIES)),
            alpha: in_si(alpha, units::EXPANSION, None),
            id: id.clone(),
            ..v1::Material::default()
        };
        if let Some(grade) = self.draft.grade(&name) {
            // Timber has the classes C20 to C50 too.
            let usual = self.draft.registry.look_up("material", &grade).ok().and_then(|own| own.optional_number("e"));
            let is_timber = ["wood", "timber"].contains(&entity.text(2).to_lowercase().as_str());
            if is_timber || material.e.zip(usual).is_some_and(|(own, usual)| (own / usual - 1.0).abs() > 0.3) {
                self.draft.note(
                    Kind::Doubtful,
                    "the name suggests a grade that the material is not, so it gets none",
                    &id,
                );
            } else {
                if material.e.is_none() {
                    self.draft.note(Kind::Assumed, format!("the elastic constants are those of {grade}"), &id);
                }
                material.grade = grade;
            }
        }
        // An undeclared name would be taken for the grade that was just turned down.
        if material.e.is_some() || self.draft.grade(&name).is_some() {
            self.draft.note(Kind::Read, "materials", &id);
            self.draft.model.materials.push(material);
        }
        id
    }

    /// An undeclared unit follows the file's others, unless only SI makes sense of the value.
    fn plausible_scale(
        &mut self,
        (value, unit): (f64, Option<Entity>),
        quantity: Quantity,
        usual: Option<RangeInclusive<f64>>,
        id: &str,
    ) -> f64 {
        let is_usual = |value: f64| value == 0.0 || usual.as_ref().is_none_or(|own| own.contains(&value));
        let scale = match (unit.and_then(|own| self.units.own_scale(own, quantity)), self.units.scale(quantity)) {
            (Some(scale), _) => scale,
            (_, (scale, false)) if !is_usual(value * scale) && is_usual(value) => {
                let text = format!("no unit is declared for {}, and only {} makes sense", quantity.name, quantity.si);
                self.draft.note(Kind::Assumed, text, id);
                1.0
            }
            _ => self.scale(quantity),
        };
        if !is_usual(value * scale) {
            let hint = if is_usual(value * scale * 1e3) { "; the file may mean kN and tonnes" } else { "" };
            let text = format!(
                "{:.3e} {} is implausible for {}{hint}; replace the material by a mapping",
                value * scale,
                quantity.si,
                quantity.name
            );
            self.draft.note(Kind::Doubtful, text, id);
        }
        scale
    }

    /// A material takes one of G and ν. A bar needs G, and an isotropic surface ν.
    pub(super) fn settle_shear_moduli(&mut self) {
        let model = &mut self.draft.model;
        let of_surfaces: HashSet<&String> = model.surfaces.iter().map(|own| &own.material).collect();
        for material in &mut model.materials {
            let (Some(e), Some(g), Some(nu)) = (material.e, material.g, material.nu) else { continue };
            let disagrees = (2.0 * g * (1.0 + nu) / e - 1.0).abs() > 0.01;
            let keeps_nu = disagrees && of_surfaces.contains(&material.id);
            *(if keeps_nu { &mut material.g } else { &mut material.nu }) = None;
            if disagrees {
                let used = if keeps_nu { "the ratio" } else { "the modulus" };
                let text = format!("the shear modulus disagrees with Poisson's ratio, and {used} is used");
                self.draft.log.add(Kind::Doubtful, text, &material.id);
            }
        }
    }
}
