//! A section's properties, read from the record that a section type returns.

use dovela_plugin::Value;

/// A cross-section.
#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    /// Its `type`, dimensions and properties.
    pub record: Value,
    pub elastic: dovela_plugin::Section,
    /// The corners of the convex outline, as (y, z, sectorial coordinate), each rounded by `radius`.
    corners: Vec<[f64; 3]>,
    radius: f64,
    /// Section moduli, for when the outline is not known.
    moduli: [f64; 2],
    /// Shear force along y and z, and torque, each over the greatest stress it causes.
    shear_moduli: [f64; 3],
}

/// The greatest elastic stresses in a section. Each is `None` if a property that it needs is not known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stresses {
    /// The least and the greatest normal stress.
    pub normal: Option<[f64; 2]>,
    pub shear: Option<f64>,
    pub torsion: Option<f64>,
}

impl Section {
    pub fn from_record(record: Value) -> Self {
        let get = |key: &str| record.optional_number(key).unwrap_or(0.0);
        let corner =
            |point: &Value| std::array::from_fn(|i| point.items().get(i).and_then(Value::as_number).unwrap_or(0.0));
        Self {
            elastic: dovela_plugin::Section {
                size: 0,
                a: get("a"),
                iy: get("iy"),
                iz: get("iz"),
                iyz: get("iyz"),
                it: get("it"),
                iw: get("iw"),
                avy: get("avy"),
                avz: get("avz"),
                shear_centre_y: get("shear_centre_y"),
                shear_centre_z: get("shear_centre_z"),
                wagner_z: get("wagner_z"),
                wagner_y: get("wagner_y"),
                wagner_w: get("wagner_w"),
                h: get("depth"),
                b: get("width"),
                mass_area: get("mass_area"),
            },
            corners: record.list("corners").iter().map(corner).collect(),
            radius: get("corner_radius"),
            moduli: [get("wel_y"), get("wel_z")],
            shear_moduli: [get("wv_y"), get("wv_z"), get("wt")],
            record,
        }
    }

    pub fn is_composite(&self) -> bool {
        self.record.flag("composite")
    }

    /// True if the material's own constants cannot stand for what the section is made of.
    pub fn needs_transforming(&self, material: &Value) -> bool {
        let [own, other] = [&self.record, material].map(|record| record.optional_text("made_of"));
        self.is_composite() || own.zip(other).is_some_and(|(own, other)| own != other)
    }

    /// With the properties that a section model gives it. One stress cannot stand for several materials, so it has none.
    pub fn transformed(&self, properties: &Value) -> Self {
        let found = Self::from_record(properties.clone());
        let mut record = self.record.clone();
        record.set("composite", true);
        Self {
            record,
            elastic: dovela_plugin::Section { h: self.elastic.h, b: self.elastic.b, ..found.elastic },
            ..found
        }
    }

    /// `iy` and `iz`; or, where y and z are not principal, the greater and the lesser principal second moment.
    pub fn principal_inertias(&self) -> [f64; 2] {
        let dovela_plugin::Section { iy, iz, iyz, .. } = self.elastic;
        if iyz == 0.0 {
            [iy, iz]
        } else {
            [1.0, -1.0].map(|sign| 0.5 * (iy + iz) + sign * (0.5 * (iy - iz)).hypot(iyz))
        }
    }

    /// The stresses under `n vy vz mx my mz` and a bimoment.
    pub fn stresses(&self, [n, vy, vz, mx, my, mz]: [f64; 6], bimoment: f64) -> Stresses {
        let [wv_y, wv_z, wt] = self.shear_moduli;
        Stresses {
            normal: self.normal_stresses(n, my, mz, bimoment),
            shear: over(vy, wv_y).zip(over(vz, wv_z)).map(|(y, z)| (y * y + z * z).sqrt()),
            torsion: over(mx, wt),
        }
    }

    /// The least and the greatest normal stress.
    pub(crate) fn normal_stresses(&self, n: f64, my: f64, mz: f64, bimoment: f64) -> Option<[f64; 2]> {
        let dovela_plugin::Section { a, iy, iz, iyz, iw, .. } = self.elastic;
        let mean = n / a;
        if self.corners.is_empty() {
            let bending = over(my, self.moduli[0])? + over(mz, self.moduli[1])? + over(bimoment, 0.0)?;
            return Some([mean - bending, mean + bending]);
        }
        // A positive my stretches the -z side and a positive mz the -y side.
        let determinant = iy * iz - iyz * iyz;
        let (by_y, by_z) = ((my * iyz - mz * iy) / determinant, (mz * iyz - my * iz) / determinant);
        let by_warping = if iw > 0.0 { -bimoment / iw } else { 0.0 };
        let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
        for [y, z, sectorial] in &self.corners {
            let stress = by_y * y + by_z * z + by_warping * sectorial;
            (least, most) = (least.min(stress), most.max(stress));
        }
        let rounding = self.radius * (by_y * by_y + by_z * by_z).sqrt();
        Some([mean + least - rounding, mean + most + rounding])
    }
}

/// A force's magnitude over a modulus that may be unknown, which does not matter if there is no force.
fn over(force: f64, modulus: f64) -> Option<f64> {
    if modulus > 0.0 { Some(force.abs() / modulus) } else { (force == 0.0).then_some(0.0) }
}
