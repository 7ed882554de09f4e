//! Tests of a section model.

use super::finding::{Criterion, Made, Outcome, Sheet, Tried};
use super::samples::scatter;
use super::{parameters, samples};
use dovela_kernel::Registry;
use dovela_plugin::host::LoadedSectionModel;
use dovela_plugin::{ModelledSection, Value};
use nalgebra::{Matrix3, Vector3};

/// Elastic, and past yield.
const STRAINS: [f64; 2] = [1e-4, 2e-3];
const PATTERNS: usize = 4;
/// The shorter ones keep clear of a kink.
const STEPS: [f64; 3] = [1e-7, 1e-9, 1e-11];

const SYMMETRY: Criterion = Criterion {
    figure: "skew part",
    limit: 1e-9,
    help: "write both triangles of `tangent` alike; the strain is e0 - ky z - kz y",
};
const TANGENT: Criterion =
    Criterion { figure: "error", limit: 1e-6, help: "make `tangent` the derivative of `forces`, after yield too" };

struct Specimen {
    name: String,
    section: ModelledSection,
    properties: Value,
    /// The roots of E A, E Iy and E Iz, which make forces and moments comparable.
    scales: Vector3<f64>,
}

struct State {
    strains: Vector3<f64>,
    committed: Vec<f64>,
}

#[derive(PartialEq)]
struct Response {
    forces: Vector3<f64>,
    tangent: Matrix3<f64>,
    trial: Vec<f64>,
}

pub fn test(sheet: &mut Sheet, model: &LoadedSectionModel, registry: &Registry) {
    parameters::test(sheet, "parameters", &[&model.parameters], registry);
    let Some(all) = sheet.create(|| specimens(model, registry)) else { return };
    let figures = |measure: &dyn Fn(&Specimen, &State) -> Tried<f64>| {
        let mut figures = Vec::new();
        for own in &all {
            for state in own.states()? {
                figures.push((measure(own, &state)?, own.name.as_str()));
            }
        }
        Tried::Ok(figures)
    };
    sheet.test("properties", || {
        all.iter().try_for_each(properties).map(|()| Outcome::passed("`a`, `iy` and `iz` are positive"))
    });
    sheet.test("finite outputs", || {
        let count = figures(&|own, state| own.respond(state.strains, &state.committed).map(|_| 0.0))?.len();
        Ok(Outcome::passed(format!("in {count} states")))
    });
    sheet.test("same answer twice", || {
        all.iter().try_for_each(repeatable).map(|()| Outcome::passed("after other strains"))
    });
    sheet.test("symmetry", || Ok(SYMMETRY.judge(figures(&skew)?, "")));
    sheet.test("tangent", || Ok(TANGENT.judge(figures(&tangent_error)?, "")));
    sheet.begin("destroy");
}

fn specimens(model: &LoadedSectionModel, registry: &Registry) -> Tried<Made<Specimen>> {
    let (options, mut made) = (samples::options(&model.parameters, registry)?, Made::new());
    for sample in samples::members(registry)? {
        let elastic = &sample.section.elastic;
        let scales = Vector3::new(elastic.a, elastic.iy, elastic.iz).map(|own| (sample.material.e * own).sqrt());
        for options in &options {
            let (name, mut material) = (format!("{}{}", sample.name, options.change), sample.material_record.clone());
            options.values.entries().iter().for_each(|(key, value)| material.set(key, value.clone()));
            material.set("section_model", model.name.as_str());
            match model.create(registry, [&sample.section.record, &material], &sample.material) {
                (Some(section), answer) => {
                    made.items.push(Specimen { name, section, properties: answer.value, scales })
                }
                (None, answer) => made.refused(&answer, &name)?,
            }
        }
    }
    Ok(made)
}

impl Specimen {
    fn respond(&self, strains: Vector3<f64>, committed: &[f64]) -> Tried<Response> {
        let mut trial = vec![f64::NAN; committed.len()];
        let failed = |message: &str, help: &str| Outcome::failed(message, help).on(&self.name);
        let found = self.section.respond(strains.into(), committed, &mut trial);
        let found = found.map_err(|_| failed("`respond` failed", "return DOVELA_OK; in Rust, look for a panic"))?;
        if !found.forces.iter().chain(&found.tangent).chain([&found.usage]).all(|own| own.is_finite()) {
            return Err(failed("`respond` gives a number that is not finite", "look for a division by zero"));
        } else if !trial.iter().all(|own| own.is_finite()) {
            return Err(failed(
                "`trial` has a number that is unwritten or not finite",
                "write all of it in every call",
            ));
        }
        Ok(Response { forces: found.forces.into(), tangent: Matrix3::from_row_slice(&found.tangent), trial })
    }

    /// The strain and the curvatures that each strain the section by 1 at its radius of gyration.
    fn units(&self) -> Vector3<f64> {
        self.scales.map(|own| self.scales[0] / own)
    }

    /// Each is reached from rest, and is then partly undone.
    fn states(&self) -> Tried<Vec<State>> {
        let (rest, mut states) = (vec![0.0; self.section.state_size()], Vec::new());
        for (pattern, size) in (0..PATTERNS).flat_map(|pattern| STRAINS.map(|size| (pattern, size))) {
            let strains = Vector3::from_fn(|i, _| size * scatter(3 * pattern + i)).component_mul(&self.units());
            states.push(State { strains, committed: rest.clone() });
            if !rest.is_empty() {
                states.push(State { strains: 0.7 * strains, committed: self.respond(strains, &rest)?.trial });
            }
        }
        Ok(states)
    }

    fn share(&self, matrix: Matrix3<f64>) -> f64 {
        matrix.component_div(&(self.scales * self.scales.transpose())).amax()
    }
}

fn properties(own: &Specimen) -> Tried<()> {
    let is_sound = |key: &&str| own.properties.optional_number(key).is_some_and(|own| own > 0.0 && own.is_finite());
    ["a", "iy", "iz"].iter().find(|key| !is_sound(key)).map_or(Ok(()), |key| {
        Err(Outcome::failed(format!("`create` gives no positive `{key}`"), "reply with the transformed properties")
            .on(&own.name))
    })
}

fn repeatable(own: &Specimen) -> Tried<()> {
    let states = own.states()?;
    let ask = || states.iter().map(|state| own.respond(state.strains, &state.committed)).collect::<Tried<Vec<_>>>();
    if ask()? == ask()? {
        return Ok(());
    }
    Err(Outcome::failed("the answer changes when it is asked again", "keep nothing between calls but in `trial`")
        .on(&own.name))
}

fn skew(own: &Specimen, state: &State) -> Tried<f64> {
    let tangent = own.respond(state.strains, &state.committed)?.tangent;
    Ok(own.share(tangent - tangent.transpose()))
}

fn tangent_error(own: &Specimen, state: &State) -> Tried<f64> {
    let tangent = own.respond(state.strains, &state.committed)?.tangent;
    STEPS.iter().try_fold(f64::MAX, |least, step| {
        let mut slopes = Matrix3::zeros();
        for (i, step) in (own.units() * *step).iter().enumerate() {
            let forces =
                |step: f64| Tried::Ok(own.respond(state.strains + Vector3::ith(i, step), &state.committed)?.forces);
            slopes.set_column(i, &((forces(*step)? - forces(-step)?) / (2.0 * step)));
        }
        Ok(least.min(own.share(slopes - tangent)))
    })
}
