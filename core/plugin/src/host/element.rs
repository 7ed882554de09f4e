//! Creates and evaluates a plugin's elements.

use super::activity::Tag;
use super::function::{read_parameters, with_host};
use super::{Answer, Services};
use crate::abi::*;
use crate::marshal::{Arena, items, read, read_text};
use crate::{ElementType, Geometry, Load, Material, Piece, Polynomial, Section, Theory, Value};
use std::ffi::c_void;
use std::ptr;

/// An element type of a loaded plugin.
pub struct LoadedElementType {
    pub plugin: String,
    pub description: ElementType,
    tag: Tag,
    raw: DovelaElementType,
}

/// The elements to create. See `DovelaBatch`.
#[derive(Default)]
pub struct BatchDefinition {
    pub elements: Vec<Geometry>,
    pub node_count: usize,
    pub coordinates: Vec<[f64; 3]>,
    pub materials: Vec<Material>,
    pub material_records: Vec<Value>,
    pub sections: Vec<Section>,
    pub section_records: Vec<Value>,
    pub parameters: Vec<Value>,
}

/// Elements that live in a plugin.
pub struct Batch {
    pub freedoms: usize,
    pub state_size: usize,
    count: usize,
    nodes: usize,
    handle: *mut c_void,
    tag: Tag,
    calls: DovelaElementType,
}

// SAFETY: the ABI lets any thread make any call at any time, and the descriptor never changes.
unsafe impl Send for LoadedElementType {}
// SAFETY: as above.
unsafe impl Sync for LoadedElementType {}
// SAFETY: as above; and no call but `destroy` changes a batch.
unsafe impl Send for Batch {}
// SAFETY: as above.
unsafe impl Sync for Batch {}

impl LoadedElementType {
    /// # Safety
    /// `raw` comes from the descriptor of a library that stays loaded.
    pub(super) unsafe fn read(plugin: &str, tag: Tag, raw: &DovelaElementType) -> Result<Self, String> {
        // SAFETY: the caller's promise.
        let description = unsafe {
            ElementType {
                name: read_text(raw.name),
                help: read_text(raw.help),
                dimension: raw.dimension,
                freedoms: raw.freedoms,
                node_counts: items(raw.node_counts, raw.node_count_count).to_vec(),
                theories: Theory::ALL
                    .iter()
                    .copied()
                    .filter(|&theory| raw.theories >> theory as u32 & 1 == 1)
                    .collect(),
                parameters: read_parameters(raw.parameters, raw.parameter_count)?,
                has_diagrams: raw.diagrams.is_some(),
                has_geometric_stiffness: raw.geometric_stiffness.is_some(),
                has_mass: raw.mass.is_some(),
                has_fields: raw.fields.is_some(),
            }
        };
        let name = &description.name;
        if raw.create.is_none() || raw.destroy.is_none() || raw.respond.is_none() {
            return Err(format!("its element type `{name}` lacks `create`, `destroy` or `respond`"));
        }
        // Translations, then rotations, then warping: each group whole, and only after those before it.
        if ![0x07, 0x3f, 0x7f].contains(&raw.freedoms) {
            return Err(format!("its element type `{name}` does not have 3, 6 or 7 freedoms a node"));
        }
        Ok(Self { plugin: plugin.to_owned(), description, tag, raw: *raw })
    }

    pub fn takes_loads(&self) -> bool {
        self.raw.check_loads.is_some()
    }

    /// The batch is `None` if the answer is a refusal or a failure.
    pub fn create(&self, services: &dyn Services, mut definition: BatchDefinition) -> (Option<Batch>, Answer) {
        let (count, nodes) = (definition.elements.len(), definition.node_count);
        assert_eq!(definition.coordinates.len(), count * nodes);
        assert_eq!(definition.section_records.len(), definition.sections.len());
        for element in &mut definition.elements {
            assert!(element.material < definition.materials.len() && element.parameters < definition.parameters.len());
            assert!(element.first_section + element.section_count <= definition.sections.len());
            element.size = size_of::<Geometry>();
        }
        definition.materials.iter_mut().for_each(|material| material.size = size_of::<Material>());
        definition.sections.iter_mut().for_each(|section| section.size = size_of::<Section>());
        let mut arena = Arena::default();
        let raw = DovelaBatch {
            size: size_of::<DovelaBatch>(),
            elements: definition.elements.as_ptr(),
            count,
            node_count: nodes,
            coordinates: definition.coordinates.as_ptr().cast(),
            materials: definition.materials.as_ptr(),
            material_count: definition.materials.len(),
            sections: definition.sections.as_ptr(),
            section_count: definition.sections.len(),
            section_records: arena.value(&Value::List(definition.section_records)),
            parameters: arena.value(&Value::List(definition.parameters)),
            material_records: arena.value(&Value::List(definition.material_records)),
        };
        let mut handle = ptr::null_mut();
        let answer = with_host(self.tag, services, |host| {
            // SAFETY: the lengths and indices were checked above, and every argument outlives the call.
            Answer::collect(|reply| unsafe {
                self.raw.create.map_or(DOVELA_FAILED, |create| create(&raw, host, &mut handle, reply))
            })
        });
        let batch = (answer.status == DOVELA_OK).then(|| Batch {
            freedoms: nodes * self.raw.freedoms.count_ones() as usize,
            // SAFETY: `create` has just returned this handle.
            state_size: self.raw.state_size.map_or(0, |size| self.tag.during(|| unsafe { size(handle) })),
            count,
            nodes,
            handle,
            tag: self.tag,
            calls: self.raw,
        });
        (batch, answer)
    }
}

/// Which call of `DovelaElementType` to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Respond,
    Traits,
    CheckLoads,
    Divisions,
    Diagrams,
    GeometricStiffness,
    Mass,
    Fields,
}

/// The state of a range of a batch. See `DovelaEvaluation`.
pub struct Evaluation {
    pub first: usize,
    pub theory: Theory,
    pub options: u32,
    pub displacements: Vec<f64>,
    pub rotations: Vec<[f64; 4]>,
    pub loads: Vec<Load>,
    /// One more than there are elements in the range.
    pub load_starts: Vec<usize>,
    pub committed: Vec<f64>,
    pub frequency: f64,
}

/// What an operation wrote. See `DovelaResponse`.
#[derive(Default)]
pub struct Outputs {
    pub forces: Vec<f64>,
    pub matrices: Vec<f64>,
    pub trial: Vec<f64>,
    pub integers: Vec<u32>,
    pub usage: Vec<f64>,
    /// Node by node.
    pub fields: Vec<[f64; DOVELA_FIELD_COUNT]>,
    /// Each with the index of its element in the batch.
    pub pieces: Vec<(usize, Piece)>,
}

impl Batch {
    /// A call that the type lacks leaves the outputs zero.
    pub fn evaluate(&self, operation: Operation, at: &mut Evaluation, matrices: bool) -> (Outputs, Answer) {
        let (count, n) = (at.load_starts.len() - 1, self.freedoms);
        assert!(at.first + count <= self.count && at.displacements.len() == count * n);
        assert!(at.load_starts.is_sorted() && at.load_starts[count] == at.loads.len());
        assert_eq!(at.rotations.len(), if at.theory == Theory::Large { count * self.nodes } else { 0 });
        assert_eq!(at.committed.len(), count * self.state_size);
        at.loads.iter_mut().for_each(|load| load.size = size_of::<Load>());
        let evaluation = DovelaEvaluation {
            size: size_of::<DovelaEvaluation>(),
            first: at.first,
            count,
            theory: at.theory as u32,
            options: at.options,
            displacements: at.displacements.as_ptr(),
            rotations: if at.rotations.is_empty() { ptr::null() } else { at.rotations.as_ptr().cast() },
            loads: at.loads.as_ptr(),
            load_starts: at.load_starts.as_ptr(),
            committed: at.committed.as_ptr(),
            frequency: at.frequency,
        };
        let mut outputs = Outputs {
            forces: vec![0.0; count * n],
            matrices: vec![0.0; if matrices { count * n * n } else { 0 }],
            trial: vec![0.0; count * self.state_size],
            integers: vec![0; count],
            usage: vec![0.0; count],
            fields: vec![
                [0.0; DOVELA_FIELD_COUNT];
                if operation == Operation::Fields { count * self.nodes } else { 0 }
            ],
            pieces: Vec::new(),
        };
        let response = DovelaResponse {
            size: size_of::<DovelaResponse>(),
            forces: outputs.forces.as_mut_ptr(),
            matrices: if matrices { outputs.matrices.as_mut_ptr() } else { ptr::null_mut() },
            trial: outputs.trial.as_mut_ptr(),
            integers: outputs.integers.as_mut_ptr(),
            piece_context: (&raw mut outputs.pieces).cast(),
            piece: Some(receive_piece),
            usage: outputs.usage.as_mut_ptr(),
            fields: if outputs.fields.is_empty() { ptr::null_mut() } else { outputs.fields.as_mut_ptr().cast() },
        };
        let call = match operation {
            Operation::Respond => self.calls.respond,
            Operation::Traits => self.calls.traits,
            Operation::CheckLoads => self.calls.check_loads,
            Operation::Divisions => self.calls.divisions,
            Operation::Diagrams => self.calls.diagrams,
            Operation::GeometricStiffness => self.calls.geometric_stiffness,
            Operation::Mass => self.calls.mass,
            Operation::Fields => self.calls.fields,
        };
        // SAFETY: the handle is alive, the arrays have the lengths that the ABI states, and all outlive the call.
        let answer = Answer::collect(|reply| unsafe {
            call.map_or(DOVELA_OK, |call| self.tag.during(|| call(self.handle, &evaluation, &response, reply)))
        });
        (outputs, answer)
    }
}

unsafe extern "C" fn receive_piece(context: *mut c_void, piece: *const DovelaPiece) {
    // SAFETY: `context` is the list in `evaluate`, used on its own thread; the ABI promises a well-formed piece.
    unsafe {
        let raw = read(piece);
        let mut piece = Piece::new(raw.from, raw.to);
        let mut next = raw.coefficients;
        for (channel, &count) in piece.channels_mut().iter_mut().zip(items(raw.term_counts, raw.channel_count)) {
            *channel = Polynomial::new(items(next, count));
            next = next.wrapping_add(count);
        }
        (*context.cast::<Vec<(usize, Piece)>>()).push((raw.element, piece));
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        if let Some(destroy) = self.calls.destroy {
            // SAFETY: the handle came from this type's `create`, and is not used again.
            self.tag.during(|| unsafe { destroy(self.handle) })
        }
    }
}
