//! Materials and cross-sections.

use super::book::{Cells, cells};
use super::{MEGA, MILLI, Writer, joined};
use crate::Kind;
use crate::saf::shapes::SHAPES;
use dovela_plugin::Value;

const FORM_CODES: [(&str, f64); 6] =
    [("i_section", 1.0), ("rhs", 2.0), ("chs", 3.0), ("angle", 4.0), ("channel", 5.0), ("tee", 9.0)];

/// SAF's name and parameters of a shape that it has whole.
fn parametric(record: &Value) -> Option<(&'static str, String)> {
    let (shape, _, keys) = SHAPES.iter().find(|own| Some(own.1) == record.optional_text("type"))?;
    let size = |key: &str| record.optional_number(key).unwrap_or(0.0);
    let usual = |key: &str| match key {
        "r_inner" => (size("r") - size("t")).max(0.0),
        _ => size(key.trim_end_matches("_bottom")),
    };
    let sizes = keys.iter().map(|key| record.optional_number(key).unwrap_or_else(|| usual(key)) / MILLI);
    ["slope", "r_toe"].iter().all(|key| keys.contains(key) || size(key) == 0.0).then(|| (*shape, joined(sizes)))
}

/// Solid ones run anticlockwise, and voids clockwise.
fn contours(record: &Value, material: &str) -> Cells {
    let contour = |(region, number): (&Value, usize)| {
        let corner =
            |point: &Value| [0, 1].map(|i| point.items().get(i).and_then(Value::as_number).unwrap_or(0.0) / MILLI);
        let mut points: Vec<[f64; 2]> = region.list("points").iter().map(corner).collect();
        let area: f64 = points.iter().zip(points.iter().cycle().skip(1)).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum();
        let is_void = region.optional_text("material") == Some("void");
        if is_void != (area < 0.0) {
            points.reverse();
        }
        cells![
            format!("Material name {number}") => if is_void { "" } else { material },
            format!("Polygon contour {number}") => points.into_iter().map(joined).collect::<Vec<_>>().join("|"),
        ]
    };
    record.list("regions").iter().zip(1..).flat_map(contour).collect()
}

impl Writer<'_> {
    /// Writes a material, unless it is written, and gives its name.
    pub fn material(&mut self, id: &str, index: usize) -> String {
        let (is_new, name) = (!self.is_named("material", id), self.name("material", id));
        if is_new {
            let (own, record) = (&self.model.materials[index], &self.model.material_records[index]);
            let grade = record.optional_text("grade").unwrap_or_default();
            let kind = match grade.chars().next() {
                None => "Other",
                Some('C' | 'H') => "Concrete",
                Some(_) => "Steel",
            };
            let cells = cells![
                "Type" => kind,
                "Quality" => if grade.is_empty() { name.as_str() } else { grade },
                "Unit mass [kg/m3]" => own.density,
                "E modulus [MPa]" => own.e / MEGA,
                "G modulus [MPa]" => own.g / MEGA,
                "Poisson coefficient" => 0.5 * own.e / own.g - 1.0,
                "Thermal expansion [1/K]" => own.alpha,
            ];
            self.add_named("StructuralMaterial", &name, [cells]);
            if let Some(given) = self.message.materials.iter().find(|own| own.id == id) {
                self.skip_parameters(&given.parameters, &[], id);
            }
        }
        name
    }

    /// Likewise a section, which in SAF has one material.
    pub fn section(&mut self, id: &str, index: usize, material: &str) -> String {
        let pair = format!("{id}\n{material}");
        if let Some(known) = self.names.get(&("pair", pair.clone())) {
            return known.clone();
        }
        let name = self
            .name("section", &if self.is_named("section", id) { format!("{id} {material}") } else { id.to_owned() });
        self.names.insert(("pair", pair), name.clone());
        let section = &self.model.sections[index];
        let (record, own, is_plain) = (&section.record, &section.elastic, !section.is_composite());
        let kind = record.optional_text("type").unwrap_or_default();
        let shape = if let Some(profile) = record.optional_text("name").filter(|_| is_plain) {
            let profile = if profile.contains('/') { profile.to_owned() } else { profile.replace(' ', "") };
            let form = FORM_CODES.iter().find(|own| own.0 == kind).map_or(0.0, |own| own.1);
            cells!["Cross-section Type" => "Manufactured", "Profile" => profile, "Form code" => form]
        } else if let Some((shape, parameters)) = parametric(record).filter(|_| is_plain) {
            cells!["Cross-section Type" => "Parametric", "Shape" => shape, "Parameters [mm]" => parameters]
        } else if is_plain && (1..100).contains(&record.list("regions").len()) {
            self.add_named("CompositeShapeDef", &name, [contours(record, material)]);
            cells!["Cross-section Type" => "General", "Profile" => name.as_str()]
        } else {
            if kind != "general" {
                self.skip("the shape and any bars of a section that SAF does not have; its properties are written", id);
            } else if own.h > 0.0
                || own.avy > 0.0
                || own.avz > 0.0
                || record.optional_number("wel_y").is_some_and(|own| own > 0.0)
            {
                self.skip("the depth, the shear areas and the elastic moduli of a `general` section", id);
            }
            if own.iyz.abs() > 1e-9 * own.iy {
                self.skip("the product of area of a section that is written by its properties", id);
            }
            if own.mass_area > 0.0 && (own.mass_area / own.a - 1.0).abs() > 1e-6 {
                self.log.add(Kind::Doubtful, "a section of several materials will weigh as its transformed area", id);
            }
            cells!["Cross-section Type" => "Numerical"]
        };
        let properties = cells![
            "A [m2]" => own.a,
            "Iy [m4]" => own.iy,
            "Iz [m4]" => own.iz,
            "It [m4]" => own.it,
            "Iw [m6]" => own.iw,
            "Wply [m3]" => record.optional_number("wpl_y"),
            "Wplz [m3]" => record.optional_number("wpl_z"),
        ];
        self.add_named("StructuralCrossSection", &name, [cells!["Material" => material], shape, properties]);
        name
    }
}
