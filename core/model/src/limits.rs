//! Limits on input. Each is well above real use, and is checked before any work that grows with it.

/// Bytes in a model file or a request.
pub const DOCUMENT_BYTES: usize = 256 << 20;
/// Tables and lists inside one another.
pub const NESTING: usize = 32;
/// Values that YAML aliases may copy in all.
pub const ALIASED_VALUES: usize = 2_000_000;
pub const NODES: usize = 2_000_000;
pub const MEMBERS: usize = 2_000_000;
/// Written out and meshed, in all.
pub const ELEMENTS: usize = 2_000_000;
/// Surfaces, panels and line supports, each.
pub const SURFACES: usize = 20_000;
/// Points in one line, or in an outline with its openings.
pub const CORNERS: usize = 2000;
/// Materials, sections, load cases and combinations, each.
pub const DEFINITIONS: usize = 100_000;
/// Analyses and envelopes, each.
pub const ANALYSES: usize = 1000;
/// Characters in an id.
pub const ID_LENGTH: usize = 256;
/// Characters in a title, or in any text that a message quotes.
pub const TEXT_LENGTH: usize = 1000;
/// Even intervals between the stations of a member.
pub const INTERVALS: u32 = 1000;
/// Restraints along one member.
pub const RESTRAINTS: usize = 1000;
pub const MODES: u32 = 500;
pub const STEPS: u32 = 100_000;
/// Steps of a time history, and points of a record.
pub const SAMPLES: usize = 1_000_000;
/// Of one time history.
pub const EXCITATIONS: u32 = 100;
pub const STOREYS: usize = 500;
pub const ITERATIONS: u32 = 1000;
pub const WATCHED: usize = 1000;
/// Parts into which the kernel cuts one member.
pub const DIVISIONS: usize = 4096;
/// Errors reported for one input, and likewise warnings.
pub(crate) const DIAGNOSTICS: usize = 200;
/// The greatest magnitude of any number, which keeps every product of inputs finite.
pub const MAGNITUDE: f64 = 1e30;
