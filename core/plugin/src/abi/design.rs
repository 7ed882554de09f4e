//! Design codes. The host works out what is asked of each member, and the code says how well it is met.

use super::{DovelaHost, DovelaParameter, DovelaReply, DovelaValue};
use std::ffi::{c_char, c_void};

/// The diagram is a straight line.
pub const DOVELA_SHAPE_LINEAR: u32 = 0;
/// A straight line, plus the moment of a uniform load.
pub const DOVELA_SHAPE_UNIFORM_LOAD: u32 = 1;
/// A straight line, plus the moment of a load at mid-length.
pub const DOVELA_SHAPE_POINT_LOAD: u32 = 2;
pub const DOVELA_SHAPE_OTHER: u32 = 3;

/// Its ends move apart sideways when it buckles about y.
pub const DOVELA_BAY_SWAYS_Y: u32 = 1;
pub const DOVELA_BAY_SWAYS_Z: u32 = 2;

/// The deflection is from the line between the ends.
pub const DOVELA_SPAN_SUPPORTED: u32 = 0;
/// The deflection is of the free end against the other.
pub const DOVELA_SPAN_CANTILEVER: u32 = 1;
/// The deflection is the sway of a column's top against its foot.
pub const DOVELA_SPAN_STOREY: u32 = 2;
/// The deflection is the sway of a column's top, and the length is its height above the lowest support.
pub const DOVELA_SPAN_BUILDING: u32 = 3;

/// There is one item. Report what its check rests on as warnings, and why it cannot be made as an error. The
/// reply may have `{headlines}`: steps that are always shown, such as the steel that is needed.
pub const DOVELA_CHECK_EXPLAIN: u32 = 1;
/// With `DOVELA_CHECK_EXPLAIN`: reply with `{steps}` too, as a calculation does.
pub const DOVELA_CHECK_STEPS: u32 = 2;

/// One cross-section of a member.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DovelaStation {
    pub size: usize,
    /// `n vy vz mx my mz`, with the signs of the manual.
    pub forces: [f64; 6],
}

/// A bending moment between two restraints. Its layout is frozen.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DovelaMoments {
    /// One of `DOVELA_SHAPE_*`.
    pub shape: u32,
    /// At the start, the quarter points and the end.
    pub values: [f64; 5],
    /// The value of greatest magnitude.
    pub peak: f64,
}

/// A stretch of a member that can buckle. The restraints that bound it may lie on the members that continue it.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DovelaBay {
    pub size: usize,
    /// `DOVELA_BAY_*` bits.
    pub flags: u32,
    /// The least axial force, which is the greatest compression.
    pub n: f64,
    /// For buckling about y, about z, and lateral-torsionally.
    pub buckling_lengths: [f64; 3],
    /// About y and z: the lengths on which to judge slenderness. They differ where the others come from an eigenvalue.
    pub nominal_lengths: [f64; 2],
    /// The critical value of the peak of `moments[2]`, from an eigenvalue; zero if the code's formula is to be used.
    pub m_cr: f64,
    /// From the shear centre; positive when the load destabilises.
    pub load_height: f64,
    /// `my` between the restraints about y, `mz` between those about z, and `my` between those against twist.
    pub moments: [DovelaMoments; 3],
    /// Between the restraints about y, and between those about z.
    pub lengths: [f64; 2],
    /// The greatest magnitudes of `vy` and `vz`.
    pub shears: [f64; 2],
}

/// A length over which a movement is limited.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DovelaSpan {
    pub size: usize,
    /// One of `DOVELA_SPAN_*`.
    pub kind: u32,
    pub length: f64,
    /// Its magnitude.
    pub deflection: f64,
    /// Of a deflection: its cosines along the member's y and z. Zero for a drift.
    pub heading: [f64; 2],
}

/// Items for one check.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct DovelaDemands {
    pub size: usize,
    /// Index into the checker's `checks`.
    pub check: usize,
    /// `DOVELA_CHECK_*` bits.
    pub options: u32,
    /// Only the array of the check's subject is set.
    pub stations: *const DovelaStation,
    pub bays: *const DovelaBay,
    pub spans: *const DovelaSpan,
    pub count: usize,
    /// count. Write effect over resistance: zero if the check does not apply, and NaN if it cannot be made.
    pub utilisations: *mut f64,
    /// The greatest so far. Zero may be written for an item that is sure to be below this, or below another item.
    pub known: f64,
}

/// A standard to which members are checked. Every call is required.
///
/// A limit state is `ultimate`, `characteristic`, `frequent`, `quasi_permanent` or `short_term`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct DovelaDesignCode {
    pub size: usize,
    pub name: *const c_char,
    /// The standard and its edition.
    pub standard: *const c_char,
    /// What it checks, such as "steel". Codes of one field are alternatives, and those of others work beside them.
    pub field: *const c_char,
    /// The options that a model may give, for all its members or for a group.
    pub parameters: *const DovelaParameter,
    pub parameter_count: usize,
    /// Takes `{options, height, actions: [{category, group}], limit_states: [name]}`.
    /// Replies `{least_critical_factor, sway, combinations: [{limit_state, factors}], not_covered: [reason]}`: the
    /// factor down to which first order is enough, the slope of the imperfection, and one factor for each action.
    pub rules: Option<
        unsafe extern "C" fn(host: *const DovelaHost, request: *const DovelaValue, reply: *const DovelaReply) -> i32,
    >,
    /// Prepares for members with this `{section, material, upright, options}`; a refusal says why they are not checked.
    /// Replies `{checks: [{name, subject, limit_state}], buckles_laterally, rigidities}`. A subject is `station`,
    /// `bay` or `span`. `rigidities`, if it is there, is E I about y and z for the analysis to use.
    pub create: Option<
        unsafe extern "C" fn(
            host: *const DovelaHost,
            member: *const DovelaValue,
            checker: *mut *mut c_void,
            reply: *const DovelaReply,
        ) -> i32,
    >,
    pub destroy: Option<unsafe extern "C" fn(checker: *mut c_void)>,
    /// Several may run at once on one checker, which they must not change.
    pub check: Option<
        unsafe extern "C" fn(
            checker: *const c_void,
            host: *const DovelaHost,
            demands: *const DovelaDemands,
            reply: *const DovelaReply,
        ) -> i32,
    >,
    /// The further keys of a material that it reads, so that they are not reported as unused.
    pub material_keys: *const *const c_char,
    pub material_key_count: usize,
}
