//! The stiffness with which surfaces are analysed.

use super::surfaces::{covering, subject};
use crate::checkers::{refusal, warnings};
use crate::outcome::Notices;
use crate::{Result, Suite};
use dovela_kernel::Registry;
use dovela_model::{Design, Model};
use std::collections::HashMap;
use std::collections::hash_map::Entry;

/// Gives each surface the stiffness that its code asks of the analysis.
pub fn set_stiffness(
    model: &mut Model,
    design: &Design,
    suite: &Suite,
    registry: &Registry,
    notices: &mut Notices,
) -> Result<()> {
    let Some((code, _, function)) = covering(suite, registry) else { return Ok(()) };
    for (region, &group) in design.group_of_region.iter().enumerate() {
        let mut made = HashMap::new();
        for element in model.regions[region].elements.clone() {
            let given = model.elements[element].material;
            if let Entry::Vacant(entry) = made.entry(given) {
                let answer =
                    function.call(registry, &subject(model, element, &design.groups[group].options[code], "prepare"));
                refusal(&function.plugin, &answer)?;
                let factor =
                    answer.value.optional_number("stiffness_factor").filter(|own| own.is_normal() && *own > 0.0);
                warnings(answer).for_each(|warning| notices.add(&warning, None));
                entry.insert(factor.map_or(given, |factor| softened(model, given, factor)));
            }
            model.elements[element].material = made[&given];
        }
    }
    Ok(())
}

/// Adds a copy of a material with a factor on its moduli.
fn softened(model: &mut Model, given: usize, factor: f64) -> usize {
    let mut material = model.materials[given];
    (material.e, material.g) = (factor * material.e, factor * material.g);
    model.materials.push(material);
    model.material_records.push(model.material_records[given].clone());
    model.materials.len() - 1
}
