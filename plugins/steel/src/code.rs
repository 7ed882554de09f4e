//! What a steel code must say.

use crate::compression::Strut;
use crate::deflection::Span;
use crate::interaction::Member;
use crate::lateral::Segment;
use crate::web::{Panel, Patch};
use crate::{Bar, Check, Forces, Sheet};
use dovela_common::combinations::{Action, Row, Situation};
use dovela_plugin::{Result, Value};

/// Each check writes its working, and returns its utilisation.
pub trait Code: Sized + Send + Sync + 'static {
    const NAME: &str;
    /// With its edition.
    const STANDARD: &str;
    /// Whether it limits the slenderness of members or plates, whatever their utilisation.
    const LIMITS_SLENDERNESS: bool = true;

    /// The inputs that mean nothing in this code.
    const UNUSED: &[&str];

    /// Its outputs beyond those that every code has, separated by spaces.
    fn outputs(check: Check) -> &'static str;

    /// The unit in which to show what is usually shown in `unit`.
    fn shown_in(unit: &str) -> &str {
        unit
    }

    /// Reads the inputs that choose among the code's own options.
    fn new(input: &Value, sheet: &mut Sheet) -> Result<Self>;

    /// E and G.
    fn moduli(&self) -> [f64; 2];

    /// γM0 and γM1.
    fn partial_factors(&self, sheet: &mut Sheet) -> [f64; 2];

    /// `None` if the code does not know the grade.
    fn yield_strength(&self, grade: &str, thickness: f64, sheet: &mut Sheet) -> Option<Result<f64>>;

    fn section(&self, bar: &Bar, forces: &Forces, sheet: &mut Sheet) -> Result<f64>;

    fn flexural_buckling(&self, bar: &Bar, compression: f64, strut: &Strut, sheet: &mut Sheet) -> Result<f64>;

    fn lateral_buckling(&self, bar: &Bar, moment: f64, segment: &Segment, sheet: &mut Sheet) -> Result<f64>;

    fn member(&self, bar: &Bar, forces: &Forces, member: &Member, sheet: &mut Sheet) -> Result<f64>;

    /// Whether a web with this hw / tw, stiffened at its supports only, needs [`shear_buckling`](Self::shear_buckling).
    fn is_thin_web(&self, bar: &Bar, ratio: f64) -> bool;

    fn shear_buckling(&self, bar: &Bar, forces: &Forces, panel: &Panel, sheet: &mut Sheet) -> Result<f64>;

    /// The same, under whatever forces an analysis gives.
    fn web_in_a_frame(&self, bar: &Bar, forces: &Forces, panel: &Panel, sheet: &mut Sheet) -> Result<f64> {
        self.shear_buckling(bar, forces, panel, sheet)
    }

    /// Notes plates that are thinner than the code allows under these forces.
    fn limit_plates(&self, _bar: &Bar, _forces: &Forces, _sheet: &mut Sheet) {}

    fn patch_loading(&self, bar: &Bar, forces: &Forces, patch: &Patch, sheet: &mut Sheet) -> Result<f64>;

    /// Buckling length over length, from the distribution factors η of the ends.
    fn frame_beta(&self, etas: [f64; 2], sway: bool, sheet: &mut Sheet) -> f64;

    /// Whether a beam's stiffness at a joint allows for its far end.
    const FACTORS_BEAMS: bool = true;

    /// The length over the greatest deflection allowed.
    fn deflection_ratio(&self, span: &Span, sheet: &mut Sheet) -> f64;

    /// The initial lean of a frame of this height.
    fn sway(&self, height: f64, sheet: &mut Sheet) -> f64;

    fn combinations(&self, situation: Situation, actions: &[Action], sheet: &mut Sheet) -> Result<Vec<Row>>;
}
