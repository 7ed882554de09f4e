//! The validated model. References are indices, numbers are SI, and every index is in range.

use crate::{
    Analysis, Axis, Constraint, Design, Element, Freedoms, LineSupport, Mass, Plane, Region, Rotation, Section,
    Spectrum, Vector,
};
use dovela_plugin::{LimitState, Load, Material, Value};
use std::borrow::Cow;
use std::collections::HashSet;

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub title: String,
    pub plane: Plane,
    pub materials: Vec<Material>,
    /// For each material: its `name`, and any `grade`, `made_of`, `e`, `g`, `density`, `section_model` and its parameters.
    pub material_records: Vec<Value>,
    /// The keys in those records that do not bear on the elastic constants, each with its material.
    pub law_keys: Vec<(usize, String)>,
    pub sections: Vec<Section>,
    pub section_ids: Vec<String>,
    pub element_kinds: Vec<ElementKind>,
    /// Those that were written, and then those of the surfaces' meshes.
    pub nodes: Vec<Node>,
    pub members: Vec<Member>,
    pub elements: Vec<Element>,
    pub regions: Vec<Region>,
    /// Sides of elements, lesser node first, along which a member, a support or a load acts.
    pub seams: HashSet<[usize; 2]>,
    pub supports: Vec<Support>,
    pub line_supports: Vec<LineSupport>,
    /// Each comes after any that ties its master.
    pub constraints: Vec<Constraint>,
    pub masses: Vec<Mass>,
    pub spectra: Vec<Spectrum>,
    pub soils: Vec<crate::Soil>,
    pub foundations: Vec<crate::Foundation>,
    pub load_cases: Vec<LoadCase>,
    /// Every load case on its own, in order, and then the combinations.
    pub loadings: Vec<Loading>,
    pub envelopes: Vec<Envelope>,
    pub analyses: Vec<Analysis>,
    pub design: Option<Design>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub id: String,
    pub position: Vector,
}

/// An element type with the values of its parameters, shared by the members or elements that agree in both.
#[derive(Clone, Debug, PartialEq)]
pub struct ElementKind {
    pub type_name: String,
    /// False for a bar or a solid.
    pub has_rotations: bool,
    pub parameters: Value,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub id: String,
    pub kind: usize,
    pub material: usize,
    /// One if prismatic; two at the ends; or three at the start, the middle and the end.
    pub sections: Vec<usize>,
    /// Between the ends of the rigid offsets.
    pub axis: Axis,
    pub ends: [MemberEnd; 2],
    /// The nodes of surfaces to which it is joined between its ends, in order, each with its place along the axis.
    pub joins: Vec<(f64, usize)>,
}

/// How a member is joined to one of its nodes.
#[derive(Clone, Debug, Default)]
pub struct MemberEnd {
    pub node: usize,
    /// From the node to the member's end, in global axes.
    pub offset: Vector,
    /// In member axes; includes the freedoms that have a spring.
    pub released: Freedoms,
    pub springs: [f64; 6],
}

/// Its freedoms are in its own axes.
#[derive(Clone, Debug)]
pub struct Support {
    pub node: usize,
    pub axes: Option<Rotation>,
    pub fixed: Freedoms,
    pub springs: [f64; 6],
    /// The sign that each reaction must have; 0 where it may have either.
    pub senses: [f64; 6],
}

#[derive(Clone, Debug, Default)]
pub struct LoadCase {
    pub id: String,
    /// As written in a model file; empty if it has none.
    pub category: String,
    /// Of the cases that exclude one another; empty if it is in none.
    pub group: String,
    pub self_weight: bool,
    /// It has no loads, and in a design stands for the results of the response spectrum that has its id.
    pub is_spectral: bool,
    /// What its nodal loads are worked out from, if they are those of a seismic code.
    pub lateral: Option<crate::Lateral>,
    pub nodal: Vec<NodalLoad>,
    pub member: Vec<MemberLoad>,
    pub element: Vec<ElementLoad>,
    pub displacements: Vec<ImposedDisplacement>,
}

#[derive(Clone, Debug)]
pub struct NodalLoad {
    pub node: usize,
    pub force: Vector,
    pub moment: Vector,
}

#[derive(Clone, Debug)]
pub struct MemberLoad {
    pub member: usize,
    pub entry: Entry,
    pub load: Load,
}

#[derive(Clone, Debug)]
pub struct ElementLoad {
    pub elements: Vec<usize>,
    pub entry: Entry,
    pub load: Load,
}

/// Where a load is written in its case: the key of the list, and its position there.
pub type Entry = (&'static str, usize);

#[derive(Clone, Debug)]
pub struct ImposedDisplacement {
    pub support: usize,
    /// In the support's axes.
    pub values: [f64; 6],
}

/// A load case on its own, or a combination.
#[derive(Clone, Debug)]
pub struct Loading {
    pub id: String,
    /// Load cases with their factors.
    pub factors: Vec<(usize, f64)>,
    pub limit_state: LimitState,
}

#[derive(Clone, Debug)]
pub struct Envelope {
    pub id: String,
    pub loadings: Vec<usize>,
}

impl LoadCase {
    pub fn is_permanent(&self) -> bool {
        ["permanent", "earth", "water"].contains(&self.category.as_str())
    }
}

impl Model {
    /// Whether a loading has the peaks of a response spectrum.
    pub fn is_spectral(&self, loading: usize) -> bool {
        self.loadings[loading].factors.iter().any(|&(case, _)| self.load_cases[case].is_spectral)
    }

    /// The table of the model file that defines a loading.
    pub fn loading_collection(&self, loading: usize) -> &'static str {
        if loading < self.load_cases.len() { "load_cases" } else { "combinations" }
    }

    /// The load cases of a loading that stays, and of another times a factor.
    pub fn blend(&self, constant: Option<usize>, growing: usize, factor: f64) -> Vec<(usize, f64)> {
        let staying = constant.iter().flat_map(|&loading| self.loadings[loading].factors.iter().copied());
        staying.chain(self.loadings[growing].factors.iter().map(|&(case, own)| (case, own * factor))).collect()
    }

    /// The diagonal of the box round the nodes; 1 m if it has none.
    pub fn size(&self) -> f64 {
        let Some(first) = self.nodes.first() else { return 1.0 };
        let corners = (first.position, first.position);
        let (low, high) =
            self.nodes.iter().fold(corners, |(low, high), n| (low.inf(&n.position), high.sup(&n.position)));
        Some((high - low).norm()).filter(|&size| size > 0.0).unwrap_or(1.0)
    }

    /// The declared envelopes whose loads an analysis solves, or else one over its combinations.
    pub fn envelopes_of(&self, analysis: &Analysis) -> Vec<Cow<'_, Envelope>> {
        if !analysis.outputs.envelopes {
            return Vec::new();
        }
        if !self.envelopes.is_empty() {
            let solved = |envelope: &&Envelope| envelope.loadings.iter().all(|load| analysis.loadings.contains(load));
            return self.envelopes.iter().filter(solved).map(Cow::Borrowed).collect();
        }
        let loadings: Vec<usize> = analysis.loadings.iter().copied().filter(|&i| i >= self.load_cases.len()).collect();
        Vec::from_iter((loadings.len() > 1).then(|| Cow::Owned(Envelope { id: "combinations".to_owned(), loadings })))
    }
}
