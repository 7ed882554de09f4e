//! How the members are to be checked.

use dovela_plugin::Value;

/// The id of the analyses of a design run, in progress and among results. No other analysis may have it.
pub const DESIGN_ANALYSIS: &str = "design";

#[derive(Clone, Debug, Default)]
pub struct Design {
    /// Of loaded design codes.
    pub codes: Vec<String>,
    /// The codes' combinations are used, and not the model's.
    pub generate: bool,
    /// By member: its working is wanted.
    pub working: Vec<bool>,
    /// The first holds the members that are in no other.
    pub groups: Vec<Group>,
    /// By member.
    pub group_of: Vec<usize>,
    /// By region.
    pub group_of_region: Vec<usize>,
    /// Whether the working is wanted: by region, and by foundation.
    pub working_of_regions: Vec<bool>,
    pub working_of_foundations: Vec<bool>,
}

/// Members that are checked alike, and sized together.
#[derive(Clone, Debug, Default)]
pub struct Group {
    pub id: String,
    /// For each of the codes, validated against its parameters.
    pub options: Vec<Value>,
    /// About y and about z.
    pub buckling: [Buckling; 2],
    pub buckling_length_lt: Option<f64>,
    /// Along each member: where it is held against buckling about y; and against that about z, and twist.
    pub restraints: [Vec<f64>; 2],
    /// Between more of the second kind.
    pub restraint_spacing: Option<f64>,
    /// The critical moment always comes from an eigenvalue.
    pub eigenvalue_moment: bool,
    pub load_height: Option<f64>,
    /// The sections that sizing may choose, by id or by catalogue name.
    pub candidates: Vec<String>,
}

/// Where a buckling length comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Buckling {
    /// The distance between restraints.
    #[default]
    System,
    Given(f64),
    /// The code's formula for a column in a frame.
    Frame {
        sway: bool,
    },
    Analysis,
}
