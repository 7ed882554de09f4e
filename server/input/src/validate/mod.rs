//! Checks the `Model` message and resolves its references.
//!
//! Every object is looked at, whatever came before. One that is faulty is left out of the model, and references to
//! it then fail without a further word.

mod analyses;
mod analysis_keys;
mod area_loads;
mod constraints;
mod definitions;
mod design;
mod doubts;
mod drawing;
mod earth_loads;
mod earthquakes;
mod elements;
mod fields;
pub mod foundations;
mod girders;
mod ids;
mod imperfections;
mod kinds;
mod line_loads;
mod line_supports;
mod lines;
mod loads;
mod masses;
mod member_loads;
mod members;
mod panels;
mod records;
mod slips;
mod source_ids;
mod stepping;
mod strays;
mod supports;
mod surfaces;
mod turns;

use dovela_kernel::Registry;
use dovela_model::{Diagnostics, Model, Node, Place, Plane, Reason, limits};
use dovela_proto::v1;
use ids::Ids;
use std::collections::HashMap;

const FORMAT: u32 = 1;
const ROOT: Place = Place::Root;

struct Validator<'a> {
    registry: &'a Registry,
    diagnostics: &'a mut Diagnostics,
    model: Model,
    materials: Ids<'a>,
    /// For each material: its name, and whether it has a density and an expansion.
    material_facts: Vec<(&'a str, bool, bool)>,
    sections: Ids<'a>,
    /// By composite section and material, the section that stands for them.
    transformed: HashMap<[usize; 2], Option<usize>>,
    nodes: Ids<'a>,
    members: Ids<'a>,
    elements: Ids<'a>,
    drawing: drawing::Drawing,
    panel_ids: Ids<'a>,
    panels: Vec<panels::Panel>,
    supports: Ids<'a>,
    loadings: Ids<'a>,
    soils: Ids<'a>,
    /// The ground that loads some wall has water in it.
    has_ground_water: bool,
    spectra: Ids<'a>,
    record_ids: Ids<'a>,
    records: Vec<records::Record>,
    /// Element kinds, by type and encoded parameters.
    kinds: HashMap<(&'a str, Vec<u8>), usize>,
}

/// Refuses a format that this version does not read.
pub fn format(format: Option<u32>, diagnostics: &mut Diagnostics) -> Option<()> {
    match format {
        None | Some(FORMAT) => Some(()),
        Some(other) => {
            let message = format!("this model is in format {other}, and this version of Dovela reads format {FORMAT}");
            diagnostics.refuse(
                Reason::Unsupported,
                ROOT.key("format"),
                message,
                "use a newer Dovela, or write `format = 1`",
            )
        }
    }
}

/// The model is whole only if no error was reported.
pub fn model(
    message: &v1::Model,
    attachments: &[v1::Document],
    registry: &Registry,
    diagnostics: &mut Diagnostics,
) -> Option<Model> {
    format(message.format, diagnostics)?;
    within_limits(message, diagnostics)?;
    let mut validator = Validator {
        registry,
        diagnostics,
        model: Model { title: message.title.clone(), ..Model::default() },
        materials: Ids::new("material"),
        material_facts: Vec::new(),
        sections: Ids::new("section"),
        nodes: Ids::new("node"),
        members: Ids::new("member"),
        elements: Ids::new("element"),
        drawing: drawing::Drawing::default(),
        panel_ids: Ids::new("panel"),
        panels: Vec::new(),
        supports: Ids::new("support at node"),
        loadings: Ids::new("load case or combination"),
        soils: Ids::new("soil"),
        has_ground_water: false,
        spectra: Ids::new("spectrum"),
        record_ids: Ids::new("record"),
        records: Vec::new(),
        kinds: HashMap::new(),
        transformed: HashMap::new(),
    };
    validator.read_plane(message.plane);
    message.materials.iter().for_each(|material| validator.declare_material(material));
    message.sections.iter().for_each(|section| validator.declare_section(section));
    message.nodes.iter().for_each(|node| validator.declare_node(node));
    message.members.iter().for_each(|member| validator.declare_member(member));
    validator.declare_elements(&message.elements);
    message.surfaces.iter().for_each(|surface| validator.declare_surface(surface));
    message.girders.iter().for_each(|girder| validator.declare_girder(girder));
    message.panels.iter().for_each(|panel| validator.declare_panel(panel));
    validator.draw_line_supports(&message.line_supports);
    message.load_cases.iter().for_each(|case| validator.draw_loads(case));
    validator.mesh_surfaces();
    validator.declare_constraints(&message.rigid_links, &message.diaphragms);
    message.supports.iter().for_each(|support| validator.declare_support(support));
    validator.place_line_supports(&message.load_cases);
    message.masses.iter().for_each(|mass| validator.declare_mass(mass));
    message.soils.iter().for_each(|soil| validator.declare_soil(soil));
    validator.declare_foundations(message);
    message.spectra.iter().for_each(|spectrum| validator.declare_spectrum(spectrum));
    message.records.iter().for_each(|record| validator.declare_record(record, attachments));
    message.load_cases.iter().for_each(|case| validator.declare_load_case(case));
    let spectral = message.analyses.iter().filter(|own| own.r#type() == v1::AnalysisType::ResponseSpectrum);
    spectral.for_each(|analysis| validator.declare_spectral_case(analysis));
    message.load_cases.iter().for_each(|case| validator.add_lateral(case));
    message.combinations.iter().for_each(|combination| validator.declare_combination(combination));
    validator.declare_analyses(message);
    validator.check_constraints();
    validator.model.design = message.design.as_ref().map(|design| validator.design(design, message));
    if message.members.len() + message.elements.len() + message.surfaces.len() + message.girders.len() == 0 {
        validator.diagnostics.error(
            Reason::Missing,
            ROOT.key("members"),
            "the model has no members",
            "add `[nodes]` and `[members]`, or `[surfaces]` or `[elements]`",
        );
    }
    if validator.diagnostics.error_count() == 0 {
        validator.warn_of_dynamic_input(message);
        validator.warn_of_missing_water();
    }
    let Validator { mut model, .. } = validator;
    dovela_kernel::check(&model, registry, diagnostics);
    if diagnostics.error_count() == 0 {
        dovela_kernel::set_lateral_forces(&mut model, registry, diagnostics);
        strays::warn(&model, message, diagnostics);
        turns::check(&model, message, diagnostics);
        source_ids::check(message, diagnostics);
        doubts::warn(&model, diagnostics);
        slips::warn(&model, message, diagnostics);
    }
    Some(model)
}

fn within_limits(message: &v1::Model, diagnostics: &mut Diagnostics) -> Option<()> {
    let counts = [
        ("title", message.title.chars().count(), limits::TEXT_LENGTH),
        ("left_out", message.left_out.len(), limits::DEFINITIONS),
        ("materials", message.materials.len(), limits::DEFINITIONS),
        ("sections", message.sections.len(), limits::DEFINITIONS),
        ("nodes", message.nodes.len(), limits::NODES),
        ("members", message.members.len(), limits::MEMBERS),
        ("elements", message.elements.len(), limits::ELEMENTS),
        ("surfaces", message.surfaces.len(), limits::SURFACES),
        ("girders", message.girders.len(), limits::ANALYSES),
        ("panels", message.panels.len(), limits::SURFACES),
        ("line_supports", message.line_supports.len(), limits::SURFACES),
        ("load_cases", message.load_cases.len(), limits::DEFINITIONS),
        ("combinations", message.combinations.len(), limits::DEFINITIONS),
        ("diaphragms", message.diaphragms.len(), limits::DEFINITIONS),
        ("rigid_links", message.rigid_links.len(), limits::MEMBERS),
        ("soils", message.soils.len(), limits::ANALYSES),
        ("foundations", message.foundations.len(), limits::SURFACES),
        ("spectra", message.spectra.len(), limits::ANALYSES),
        ("records", message.records.len(), limits::ANALYSES),
        ("envelopes", message.envelopes.len(), limits::ANALYSES),
        ("analyses", message.analyses.len(), limits::ANALYSES),
    ];
    let Some((key, count, limit)) = counts.into_iter().find(|(_, count, limit)| count > limit) else { return Some(()) };
    diagnostics.refuse(
        Reason::LimitExceeded,
        ROOT.key(key),
        format!("`{key}` has a length of {count}, and the limit is {limit}"),
        "shorten it, or split the model",
    )
}

impl<'a> Validator<'a> {
    fn read_plane(&mut self, plane: i32) {
        self.model.plane = match self.choice(plane, ROOT.key("plane")).unwrap_or_default() {
            v1::Plane::Unspecified => Plane::Space,
            v1::Plane::Yz => Plane::Frame { normal: 0 },
            v1::Plane::Xz => Plane::Frame { normal: 1 },
            v1::Plane::Xy => Plane::Frame { normal: 2 },
            v1::Plane::Grillage => Plane::Grillage,
        };
    }

    fn declare_node(&mut self, node: &'a v1::Node) {
        let collection = ROOT.key("nodes");
        let place = collection.key(&node.id);
        let position = self.vector(&node.position, place);
        let found = position.map(|position| Node { id: node.id.clone(), position });
        self.nodes.declare(&node.id, place, found, &mut self.model.nodes, self.diagnostics);
    }
}
