//! Materials and cross-sections.

use super::{OBJECT, Reader};
use crate::saf::geometry::bounds;
use crate::saf::row::{Found, Row, Unit};
use crate::saf::shapes::SHAPES;
use crate::saf::workbook::key;
use crate::{Kind, Refusal};
use dovela_input::values;
use dovela_plugin::Value;
use dovela_proto::v1;

const LISTED: [(&str, &str, Unit); 5] = [
    ("a", "A", Unit::AREA),
    ("iy", "Iy", Unit::INERTIA),
    ("iz", "Iz", Unit::INERTIA),
    ("it", "It", Unit::INERTIA),
    ("iw", "Iw", Unit::WARPING),
];
/// A tee with its flange below, and angles and channels that face another way than ours.
const TURNED_FORMS: [&str; 5] = ["6", "10", "11", "12", "13"];
/// A shape's torsion is found by finite elements.
const WORK_OF_SHAPE: usize = 200 * OBJECT;

#[derive(Clone)]
pub struct Material {
    pub id: String,
    is_concrete: bool,
}

#[derive(Clone)]
pub struct Section {
    /// The file's own name for it, if it is not known.
    pub id: String,
    pub material: String,
    pub bounds: Option<[[f64; 2]; 2]>,
}

fn typed(kind: &str, parameters: Value) -> v1::Section {
    v1::Section { r#type: kind.to_owned(), parameters: Some(values::to_struct(&parameters)), ..Default::default() }
}

fn polygons(regions: Vec<(&str, Vec<[f64; 2]>)>) -> v1::Section {
    let region = |(material, points): (&str, Vec<[f64; 2]>)| {
        Value::record([
            ("material", material.into()),
            ("points", points.iter().map(|own| own.to_vec()).collect::<Value>()),
        ])
    };
    typed("polygons", Value::record([("regions", regions.into_iter().map(region).collect::<Value>())]))
}

impl<'a> Reader<'a, '_> {
    pub fn read_sections(&mut self) -> Result<(), Refusal> {
        self.each("StructuralMaterial", "materials", Self::material)?;
        self.each("CompositeShapeDef", "outlines of sections", |reader, row| reader.shapes.add(row, Ok(*row)))?;
        self.each("StructuralCrossSection", "sections", Self::section)
    }

    fn material(&mut self, row: &Row) -> Found<()> {
        let positive = |column, unit| Ok(row.optional(column, unit)?.filter(|own| *own != 0.0));
        let (e, g) = (positive("E modulus", Unit::MODULUS)?, positive("G modulus", Unit::MODULUS)?);
        let (nu, kind) = (row.ratio("Poisson coefficient")?, row.word("Type"));
        // Timber has classes such as C30 too.
        let grade = self.draft.grade(row.text(row.filled(&["Quality", "Name"]))).filter(|grade| match kind.as_str() {
            "concrete" => grade.starts_with(['C', 'H']),
            "steel" => !grade.starts_with(['C', 'H']),
            _ => kind.is_empty() && e.is_none(),
        });
        match (&grade, e) {
            (None, None) => {
                self.note(Kind::Skipped, "StructuralMaterial: it has neither a known grade nor a modulus", row);
                return self.materials.add(row, Ok(Material { id: row.name().to_owned(), is_concrete: false }));
            }
            (None, _) => self.note(Kind::Assumed, "a material of no known grade is elastic, with no strength", row),
            _ => {}
        }
        if let (Some(e), Some(g), Some(nu)) = (e, g, nu)
            && (e / (2.0 * g * (1.0 + nu)) - 1.0).abs() > 0.02
        {
            self.note(Kind::Assumed, "E, G and Poisson's ratio are not those of an isotropic material; G is used", row);
        }
        if !row.text("Design properties").is_empty() {
            self.note(Kind::Skipped, "StructuralMaterial: its design properties; those of the grade are used", row);
        }
        let id = self.draft.id("materials", row.name());
        let is_concrete = grade.as_ref().is_some_and(|own| own.starts_with(['C', 'H']));
        self.draft.model.materials.push(v1::Material {
            id: id.clone(),
            grade: grade.unwrap_or_default(),
            e,
            g,
            nu: nu.filter(|_| g.is_none()),
            density: row.optional("Unit mass", Unit::DENSITY)?,
            alpha: positive("Thermal expansion", Unit::EXPANSION)?,
            ..Default::default()
        });
        self.materials.add(row, Ok(Material { id, is_concrete }))
    }

    fn section(&mut self, row: &Row) -> Found<()> {
        self.spend(row, WORK_OF_SHAPE)?;
        let material = self.materials.get(row, "Material")?.clone();
        let filling = if material.is_concrete { "concrete" } else { "steel" };
        let kinds = ["Parametric", "Manufactured", "General", "Numerical", "Compound"];
        let (kind, profile) = (kinds[row.choice("Cross-section type", &kinds)?], row.text("Profile"));
        let unknown = row.text(if kind == "Manufactured" { row.filled(&["Profile", "Name"]) } else { "Name" });
        let unresolved = Section { id: unknown.to_owned(), material: material.id.clone(), bounds: None };
        if self.draft.options.mapping.sections.iter().any(|own| own.id.to_lowercase() == unknown.to_lowercase()) {
            return self.sections.add(row, Ok(unresolved));
        }
        let shape = match kind {
            "Parametric" => self.parametric(row, filling)?,
            "Manufactured" => match self.draft.catalogue_name(unknown) {
                Some(name) => Some(v1::Section { name, ..Default::default() }),
                None => self.drawn(row, profile, filling)?.or_else(|| self.by_sizes(row, unknown)),
            },
            "General" => self.drawn(row, profile, filling)?,
            _ => None,
        };
        let listed = LISTED.iter().map(|(key, column, unit)| Ok((*key, row.or_zero(column, *unit)?)));
        let mut listed = listed.collect::<Found<Vec<_>>>()?;
        let id = self.draft.id("sections", row.name());
        let shape = shape.map(|own| (self.draft.properties(&own), own));
        let (record, section) = match shape {
            Some((Ok(record), shape)) => {
                let section = v1::Section { id, ..shape };
                self.check_shape(row, &section, &record, &mut listed)?;
                (record, section)
            }
            other => {
                if let Some((Err(why), _)) = other {
                    self.note(Kind::Skipped, &format!("StructuralCrossSection: its shape, since {why}"), row);
                }
                if listed[0].1 <= 0.0 {
                    let text = "StructuralCrossSection: its shape is not known, and it lists no properties";
                    self.note(Kind::Skipped, text, row);
                    return self.sections.add(row, Ok(unresolved));
                }
                if kind != "Numerical" {
                    let text = "the shape is not known, so the listed properties are used unchecked, as principal ones";
                    self.note(Kind::Doubtful, text, row);
                }
                listed.retain(|own| own.1 > 0.0);
                (Value::Null, v1::Section { id, ..typed("general", Value::record(listed)) })
            }
        };
        let found = Section { id: section.id.clone(), material: material.id, bounds: bounds(&record) };
        self.draft.model.sections.push(section);
        self.sections.add(row, Ok(found))
    }

    /// Says where the file's numbers, or the way that the shape faces, are not ours.
    fn check_shape(
        &mut self,
        row: &Row,
        section: &v1::Section,
        record: &Value,
        listed: &mut Vec<(&str, f64)>,
    ) -> Found<()> {
        // Programs differ too much in torsion and warping for a comparison, unless the value is impossible.
        listed.retain(|own| !["it", "iw"].contains(&own.0) || own.1 < 0.0);
        for (key, column) in [("wpl_y", "Wply"), ("wpl_z", "Wplz")] {
            listed.push((key, row.or_zero(column, Unit::SECTION_MODULUS)?));
        }
        self.draft.compare(section, listed);
        let is_lopsided = bounds(record).map_or([false; 2], |own| own.map(|[least, most]| (least + most).abs() > 1e-6));
        let is_turned = TURNED_FORMS.contains(&row.text("Form code")) && is_lopsided.contains(&true);
        if is_turned || (self.left < 0.0 && is_lopsided[0]) {
            self.note(Kind::Doubtful, "the section faces our usual way, and the file mirrors it; check `roll`", row);
        } else if is_lopsided.contains(&true) && row.word("Cross-section type") != "general" {
            let text = "a tee has its flange on top, an angle its heel at -y and -z, and a channel its toes at +y";
            self.note(Kind::Assumed, text, row);
        }
        Ok(())
    }

    /// An angle or a round tube whose name, such as `HFLeq75x75x7`, gives its sizes in millimetres.
    fn by_sizes(&mut self, row: &Row, profile: &str) -> Option<v1::Section> {
        let name = profile.split(['|', '(']).next()?.to_lowercase().replace(',', ".");
        let (family, sizes) = name.split_at(name.find(|own: char| own.is_ascii_digit())?);
        let sizes = sizes.split(['x', '/', '*', '×']).map(|own| Some(own.trim().parse::<f64>().ok()? / 1000.0));
        let shape = match (key(family).as_str(), &sizes.collect::<Option<Vec<_>>>()?[..]) {
            // An imperial name is in inches, and none of its sizes reaches 20.
            (_, &[size, ..]) if size < 0.02 => return None,
            ("l" | "leq" | "lue" | "hfleq" | "hflue", &[h, b, t]) => {
                typed("angle", Value::record([("h", h), ("b", b), ("t", t)]))
            }
            ("chs" | "hfchs" | "cfchs" | "chscf", &[d, t]) => typed("chs", Value::record([("d", d), ("t", t)])),
            _ => return None,
        };
        self.note(
            Kind::Assumed,
            "a profile that is not in the catalogue has the sizes in its name, and no fillets",
            row,
        );
        Some(shape)
    }

    fn parametric(&mut self, row: &Row, filling: &str) -> Found<Option<v1::Section>> {
        let (shape, sizes) = (row.word("Shape"), row.numbers("Parameters", Unit::SIZE)?);
        if let Some((name, kind, keys)) = SHAPES.iter().find(|own| key(own.0) == shape) {
            if sizes.len() != keys.len() {
                let help = format!("give {} parameters, with semicolons between them", keys.len());
                return Err(row.wrong("Parameters", &format!("does not fit the shape {name}"), &help));
            }
            return Ok(Some(typed(kind, Value::record(keys.iter().copied().zip(sizes)))));
        }
        let points = match (shape.as_str(), &sizes[..]) {
            ("lsection", &[h, b, t, s]) => vec![[0.0, 0.0], [b, 0.0], [b, t], [s, t], [s, h], [0.0, h]],
            ("lsectionopposite", &[h, b, t, s]) => vec![[0.0, 0.0], [0.0, h], [-s, h], [-s, t], [-b, t], [-b, 0.0]],
            ("trapezoid", &[h, top, foot]) => {
                vec![[-0.5 * foot, 0.0], [0.5 * foot, 0.0], [0.5 * top, h], [-0.5 * top, h]]
            }
            ("irolledasymmetric", &[h, tw, b, b_bottom, tf, tf_bottom, _]) => {
                self.note(Kind::Assumed, "an unsymmetric rolled I is taken as three plates, without its fillets", row);
                let sizes =
                    [("h", h), ("tw", tw), ("b", b), ("b_bottom", b_bottom), ("tf", tf), ("tf_bottom", tf_bottom)];
                return Ok(Some(typed("welded_i", Value::record(sizes))));
            }
            _ => return Ok(None),
        };
        Ok(Some(polygons(vec![(filling, points)])))
    }

    /// From the polygons of a profile, if they are there and of one material.
    fn drawn(&mut self, row: &Row, profile: &str, filling: &str) -> Found<Option<v1::Section>> {
        let found = self.shapes.find(row, "Profile", profile).or_else(|_| self.shapes.get(row, "Name"));
        let Ok(&shape) = found else { return Ok(None) };
        let mut regions = Vec::new();
        for number in 1..100 {
            let (column, material) =
                (format!("Polygon contour {number}"), shape.text(&format!("Material name {number}")));
            if shape.text(&column).is_empty() {
                continue;
            }
            let factor = shape.factor(&column, Unit::SIZE)?;
            let corner = |text: &str| {
                let sizes = text.split(';').map(|own| Ok(shape.parse(&column, own)? * factor));
                sizes.collect::<Found<Vec<f64>>>()
            };
            // Some programs put semicolons between the corners too.
            let text = shape.text(&column).replace('|', ";");
            let sizes = corner(text.trim_matches([';', ' ']))?;
            if sizes.len() % 2 == 1 || sizes.len() < 6 {
                return Err(shape.wrong(&column, "is not a polygon", "write three or more corners as y; z|y; z|y; z"));
            }
            self.spend(row, sizes.len() * OBJECT)?;
            let mut points: Vec<[f64; 2]> = sizes.chunks(2).map(|own| [own[0], own[1]]).collect();
            points.dedup();
            if points.first() == points.last() {
                points.pop();
            }
            let sides = points.iter().zip(points.iter().cycle().skip(1));
            let is_clockwise = sides.map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>() < 0.0;
            regions.push((material, is_clockwise, points));
        }
        // An opening runs the other way round than the first polygon that has a material, or has none itself.
        let Some(&(solid, way, _)) = regions.iter().find(|own| !own.0.is_empty()).or(regions.first()) else {
            return Ok(None);
        };
        let is_void = |material: &str, own_way: bool| own_way != way || (material.is_empty() && !solid.is_empty());
        if regions.iter().any(|own| !is_void(own.0, own.1) && own.0.to_lowercase() != solid.to_lowercase()) {
            self.note(Kind::Skipped, "StructuralCrossSection: its outline, which is of several materials", row);
            return Ok(None);
        }
        regions.sort_by_key(|own| is_void(own.0, own.1));
        let filled = regions.into_iter().map(|own| (if is_void(own.0, own.1) { "void" } else { filling }, own.2));
        Ok(Some(polygons(filled.collect())))
    }
}
