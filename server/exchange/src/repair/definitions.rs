//! Gives members and surfaces the sections and materials that the mapping, the catalogue or a grade has for their names.

use crate::mapping::is_same;
use crate::{Draft, Kind};
use dovela_proto::v1;
use std::collections::{BTreeSet, HashMap};

pub fn resolve(draft: &mut Draft) {
    let (mapping, model) = (&draft.options.mapping, &draft.model);
    let sections: BTreeSet<String> = section_names(model).filter(|name| !name.is_empty()).cloned().collect();
    let materials: BTreeSet<String> = material_names(model).filter(|name| !name.is_empty()).cloned().collect();
    let unused = mapping
        .sections
        .iter()
        .map(|own| (&own.id, &sections))
        .chain(mapping.materials.iter().map(|own| (&own.id, &materials)));
    for (id, _) in unused.filter(|(id, used)| !used.iter().any(|name| is_same(name, id))) {
        draft.note(Kind::Doubtful, "the mapping has names that nothing in the file uses", id);
    }

    let mut declared: HashMap<String, usize> =
        draft.model.sections.iter().enumerate().map(|(i, own)| (own.id.clone(), i)).collect();
    for name in sections {
        let found = match (mapping.sections.iter().find(|own| is_same(&own.id, &name)), declared.contains_key(&name)) {
            (Some(mapped), _) => {
                draft.note(Kind::Read, "sections from the mapping", &name);
                Some(mapped.clone())
            }
            (None, true) => None,
            (None, false) => match draft.catalogue_name(&name) {
                Some(own) => (own != name).then(|| v1::Section { name: own, ..v1::Section::default() }),
                None => {
                    draft.note(
                        Kind::Missing,
                        "sections that are not in the catalogue: declare them under `[sections]`, or in a mapping",
                        &name,
                    );
                    None
                }
            },
        };
        put(&mut draft.model.sections, declared.remove(&name), found.map(|own| v1::Section { id: name, ..own }));
    }

    let mut declared: HashMap<String, usize> =
        draft.model.materials.iter().enumerate().map(|(i, own)| (own.id.clone(), i)).collect();
    for name in materials {
        let found = match (mapping.materials.iter().find(|own| is_same(&own.id, &name)), declared.contains_key(&name)) {
            (Some(mapped), _) => {
                draft.note(Kind::Read, "materials from the mapping", &name);
                Some(mapped.clone())
            }
            (None, true) => None,
            (None, false) => match draft.grade(&name) {
                Some(grade) => (grade != name).then(|| v1::Material { grade, ..v1::Material::default() }),
                None => {
                    draft.note(
                        Kind::Missing,
                        "materials that are no known grade: declare them under `[materials]`, or in a mapping",
                        &name,
                    );
                    None
                }
            },
        };
        put(&mut draft.model.materials, declared.remove(&name), found.map(|own| v1::Material { id: name, ..own }));
    }
}

fn put<T>(all: &mut Vec<T>, place: Option<usize>, new: Option<T>) {
    match (place, new) {
        (Some(place), Some(new)) => all[place] = new,
        (_, new) => all.extend(new),
    }
}

fn section_names(model: &v1::Model) -> impl Iterator<Item = &String> {
    model.members.iter().flat_map(|own| [&own.section, &own.section_middle, &own.section_end])
}

fn material_names(model: &v1::Model) -> impl Iterator<Item = &String> {
    let of_shells =
        model.surfaces.iter().map(|own| &own.material).chain(model.elements.iter().map(|own| &own.material));
    model.members.iter().map(|own| &own.material).chain(of_shells)
}
