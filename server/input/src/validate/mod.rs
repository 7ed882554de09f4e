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
use dovela_model::parameters::finite;
use dovela_model::{Diagnostics, Freedom, Freedoms, Model, Node, Place, Plane, Reason, Vector, limits};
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

    /// A value of an enumeration, which a typed model can have beyond those that this version knows.
    fn choice<T: TryFrom<i32>>(&mut self, number: i32, place: Place) -> Option<T> {
        let unknown = || format!("the choice numbered {number} is not known");
        T::try_from(number).ok().or_else(|| {
            self.diagnostics.refuse(Reason::InvalidValue, place, unknown(), "use one from this server's proto")
        })
    }

    fn required<T>(&mut self, value: Option<T>, key: &str, place: Place) -> Option<T> {
        value.or_else(|| {
            self.diagnostics.refuse(
                Reason::Missing,
                place.key(key),
                format!("`{key}` is missing"),
                format!("add `{key}`"),
            )
        })
    }

    fn finite(&mut self, value: f64, place: Place) -> Option<f64> {
        finite(value, place, self.diagnostics)
    }

    /// A finite value that keeps a rule such as "greater than zero".
    fn obeying(&mut self, value: f64, keeps: bool, rule: &str, place: Place) -> Option<f64> {
        self.finite(value, place)?;
        if keeps {
            return Some(value);
        }
        let message = format!("this is {}, and must be {rule}", dovela_model::units::compact(value));
        self.diagnostics.refuse(Reason::InvalidValue, place, message, format!("make it {rule}"))
    }

    /// A count from `least` to `most`.
    fn count(&mut self, given: Option<u32>, default: u32, [least, most]: [u32; 2], place: Place) -> Option<usize> {
        let count = given.unwrap_or(default);
        self.obeying(count.into(), (least..=most).contains(&count), &format!("from {least} to {most}"), place)
            .map(|_| count as usize)
    }

    fn positive(&mut self, value: f64, place: Place) -> Option<f64> {
        self.obeying(value, value > 0.0, "greater than zero", place)
    }

    fn required_size(&mut self, value: Option<f64>, key: &str, place: Place) -> Option<f64> {
        self.required(value, key, place).and_then(|value| self.positive(value, place.key(key)))
    }

    /// The inner `None` if it was not given.
    fn optional_size(&mut self, value: Option<f64>, place: Place) -> Option<Option<f64>> {
        value.map_or(Some(None), |value| self.positive(value, place).map(Some))
    }

    /// A unit vector, or `default` if it was not given.
    fn direction(&mut self, values: &[f64], default: Vector, place: Place) -> Option<Vector> {
        if values.is_empty() {
            return Some(default);
        }
        self.vector(values, place)?.try_normalize(1e-30).or_else(|| {
            self.diagnostics.refuse(
                Reason::InvalidValue,
                place,
                "this direction has no length",
                "write one such as [1, 0, 0]",
            )
        })
    }

    /// Refuses each key that was written but is not among those that go with `what`.
    fn only_keys(&mut self, written: &[(&str, bool)], allowed: &[&str], what: &str, place: Place) -> Option<()> {
        let errors = self.diagnostics.error_count();
        for (key, _) in written.iter().filter(|(key, is_written)| *is_written && !allowed.contains(key)) {
            let help = format!("remove it; {what} goes with {}", allowed.join(", "));
            self.diagnostics.error(
                Reason::Unsupported,
                place.key(key),
                format!("`{key}` does not go with {what}"),
                help,
            );
        }
        (self.diagnostics.error_count() == errors).then_some(())
    }

    fn at_least_zero(&mut self, value: f64, place: Place) -> Option<f64> {
        self.obeying(value, value >= 0.0, "zero or more", place)
    }

    fn vector(&mut self, values: &[f64], place: Place) -> Option<Vector> {
        if values.len() != 3 {
            let help = "write [x, y, z], and put a number with a decimal comma in quotes";
            return self.diagnostics.refuse(
                Reason::InvalidValue,
                place,
                format!("this needs 3 numbers, and has {}", values.len()),
                help,
            );
        }
        let checked: [Option<f64>; 3] = std::array::from_fn(|i| self.finite(values[i], place.index(i)));
        Some(Vector::new(checked[0]?, checked[1]?, checked[2]?))
    }

    /// Zero if it was not given.
    fn optional_vector(&mut self, values: &[f64], place: Place) -> Option<Vector> {
        if values.is_empty() { Some(Vector::zeros()) } else { self.vector(values, place) }
    }

    /// `short_forms` admits `pinned` and `fixed`.
    fn freedoms(&mut self, list: &[i32], short_forms: bool, place: Place) -> Freedoms {
        let mut set = Freedoms::NONE;
        for &number in list {
            set = set
                | match self.choice(number, place) {
                    Some(v1::Freedom::Pinned) if short_forms => Freedoms::TRANSLATIONS,
                    Some(v1::Freedom::Fixed) if short_forms => Freedoms::TRANSLATIONS | Freedoms::ROTATIONS,
                    Some(v1::Freedom::Unspecified | v1::Freedom::Pinned | v1::Freedom::Fixed) => {
                        self.diagnostics.error(
                            Reason::InvalidValue,
                            place,
                            "this list takes single freedoms",
                            "name each, as in [\"ry\", \"rz\"]",
                        );
                        Freedoms::NONE
                    }
                    Some(_) => Freedoms::from_iter([Freedom::ALL[number as usize - 1]]),
                    None => Freedoms::NONE,
                };
        }
        set
    }

    /// The stiffnesses, and the freedoms for which one was given.
    fn springs(&mut self, springs: Option<v1::Springs>, place: Place) -> ([f64; 6], Freedoms) {
        let v1::Springs { ux, uy, uz, rx, ry, rz } = springs.unwrap_or_default();
        let given = [ux, uy, uz, rx, ry, rz];
        let stiffness = |i: usize| {
            given[i].and_then(|value| self.at_least_zero(value, place.key(Freedom::ALL[i].name()))).unwrap_or(0.0)
        };
        (
            std::array::from_fn(stiffness),
            Freedom::ALL.into_iter().zip(given).filter_map(|(freedom, value)| value.map(|_| freedom)).collect(),
        )
    }

    /// Refuses a global force, or a couple if `first` is `Rx`, that the model's plane would simply swallow.
    fn in_plane(&mut self, vector: Vector, first: Freedom, place: Place) -> Option<()> {
        let mobile = self.model.plane.mobile();
        if first
            .group()
            .iter()
            .zip(vector.iter())
            .all(|(freedom, part)| mobile.contains(freedom) || part.abs() <= 1e-9 * vector.norm())
        {
            return Some(());
        }
        let moves: Vec<&str> = (mobile & !Freedoms::WARPING).iter().map(Freedom::name).collect();
        let message =
            format!("this acts where the model's `plane` lets nothing move: only {} are free", moves.join(", "));
        self.diagnostics.refuse(Reason::Unsupported, place, message, "change its direction, or remove `plane`")
    }
}
