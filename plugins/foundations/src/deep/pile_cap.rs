//! `pile_cap`: a rigid cap on equal, upright, pinned piles (SE-C 5.3.4 and EHE-08 58.4.1.2).

use crate::factors::{self, Factors};
use crate::inputs::{HAIR, lists, load, numbers, position, quantities, require, size};
use crate::materials::{self, Rebar};
use crate::shallow::pad_footing::effective_depth;
use crate::shallow::resultant::{self, Loads};
use crate::sheet::{Calculation, GROUND_AND_CONCRETE_CODES, Sheet};
use dovela_common::checks::sized;
use dovela_plugin::{Host, Parameter, Result, Value};

/// Positions closer than this are the same, in metres.
const TOLERANCE: f64 = 1e-3;
/// From the underside to the ties, which pass over the piles' heads, in metres.
pub const TIE_HEIGHT: f64 = 0.2;
pub const OMITTED: [&str; 1] = ["the struts, nodes, anchorage and secondary steel of pile caps"];

pub fn piles() -> Parameter {
    let fields = vec![position("x", "From the column's centre").required(), position("y", "Likewise").required()];
    Parameter::record("piles", fields, "Where they are").list()
}

pub fn calculation() -> Calculation {
    let inputs = [
        vec![
            piles().required(),
            size("pile_diameter", "Of each").required(),
            size("thickness", "Of the cap").required(),
            size("column_length", "Along x").required(),
            size("column_width", "Along y").required(),
        ],
        resultant::inputs(["kN", "kN*m"]),
        vec![
            load("cap_weight", "kN", "Shared equally among the piles").at_least(0.0).default(0.0),
            size("effective_depth", "By default the thickness less 0.2 m"),
            load("pile_resistance", "kN", "The design value of one, with no group effect").positive(),
            factors::situation(),
            factors::gamma_e(),
        ],
        materials::rebar(),
    ];
    let outputs = [
        lists(&[["pile_loads", "kN", "Unfactored, in the order given; positive in compression"]]),
        quantities(&[
            ["pile_load_max", "kN", "The greatest"],
            ["pile_load_min", "kN", "The least"],
            ["group_efficiency", "", "For the least spacing"],
        ]),
        vec![Parameter::boolean("rigid", "Whether no pile is over twice the thickness from the column")],
        lists(&[
            ["tie_forces", "kN", "Design force in each tie; of four piles, along x and along y"],
            ["tie_areas", "cm2", "The steel that each needs"],
        ]),
        quantities(&[["utilisation", "", "Of the most loaded pile"]]),
    ];
    let help = "Pile loads and ties of a rigid cap under loads on its top face";
    let standard = GROUND_AND_CONCRETE_CODES;
    Calculation { name: "pile_cap", help, standard, inputs: inputs.concat(), outputs: outputs.concat(), run }
}

#[derive(Clone)]
pub struct Group {
    pub piles: Vec<[f64; 2]>,
    pub diameter: f64,
    centroid: [f64; 2],
    /// Its principal directions, each with Σ r² along it; `None` if the piles have no spread that way.
    axes: [([f64; 2], Option<f64>); 2],
    /// The least and the greatest distance between two piles.
    spacings: [f64; 2],
}

fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

impl Group {
    pub fn read(input: &Value) -> Result<Self> {
        let piles = sized(input, "piles", 1..=500)?.iter().map(|pile| numbers(pile, ["x", "y"]));
        Self::new(piles.collect::<Result<_>>()?, input.number("pile_diameter")?)
    }

    pub fn new(piles: Vec<[f64; 2]>, diameter: f64) -> Result<Self> {
        let centroid = [0, 1].map(|axis| piles.iter().map(|pile| pile[axis]).sum::<f64>() / piles.len() as f64);
        let radii = || piles.iter().map(|pile| [pile[0] - centroid[0], pile[1] - centroid[1]]);
        let product = |i: usize, j: usize| radii().map(|r| r[i] * r[j]).sum::<f64>();
        let (sine, cosine) = (0.5 * (2.0 * product(0, 1)).atan2(product(0, 0) - product(1, 1))).sin_cos();
        let axes = [[cosine, sine], [-sine, cosine]].map(|axis| {
            let is_spread = radii().any(|r| dot(r, axis).abs() > TOLERANCE);
            (axis, is_spread.then(|| radii().map(|r| dot(r, axis).powi(2)).sum()))
        });
        let gaps =
            piles.iter().enumerate().flat_map(|(i, a)| piles[..i].iter().map(|b| (a[0] - b[0]).hypot(a[1] - b[1])));
        let spacings = gaps.fold([f64::INFINITY, 0.0], |[least, most]: [f64; 2], gap| [least.min(gap), most.max(gap)]);
        require(
            spacings[0] >= diameter - TOLERANCE,
            "piles",
            "two piles overlap",
            "space them a diameter or more apart",
        )?;
        Ok(Self { piles, diameter, centroid, axes, spacings })
    }

    /// On each pile. If it `is_tied`, beams take any moment that the piles cannot.
    pub fn loads(&self, loads: &Loads, thickness: f64, weight: f64, is_tied: bool) -> Result<Vec<f64>> {
        let tipping = loads.tipping_below(thickness);
        let moment = [0, 1].map(|axis| tipping[axis] - loads.vertical * self.centroid[axis]);
        let negligible = TOLERANCE * loads.vertical.abs() + 1e-6 * moment[0].hypot(moment[1]) + 1e-3;
        let is_held = self.axes.iter().all(|&(axis, spread)| spread.is_some() || dot(moment, axis).abs() <= negligible);
        let message = "piles in one line cannot take a moment about that line: the cap needs a tie beam";
        require(is_held || is_tied, "piles", message, "add a pile off the line, or leave that moment to a tie beam")?;
        let on = |pile: &[f64; 2]| {
            let r = [pile[0] - self.centroid[0], pile[1] - self.centroid[1]];
            let bending =
                self.axes.iter().filter_map(|&(axis, spread)| Some(dot(r, axis) * dot(moment, axis) / spread?));
            (loads.vertical + weight) / self.piles.len() as f64 + bending.sum::<f64>()
        };
        Ok(self.piles.iter().map(on).collect())
    }

    /// Whether the piles need a check for lateral load. A torque pushes each in proportion to its radius.
    pub fn is_pushed(&self, loads: &Loads) -> bool {
        let radius = |pile: &[f64; 2]| (pile[0] - self.centroid[0]).hypot(pile[1] - self.centroid[1]);
        // A lone pile is twisted, and resists on its shaft.
        let radii =
            || self.piles.iter().map(|pile| if self.piles.len() == 1 { 0.5 * self.diameter } else { radius(pile) });
        let share = radii().fold(0.0, f64::max) / radii().map(|own| own * own).sum::<f64>();
        loads.shear() + self.piles.len() as f64 * share * loads.torque.abs() > 0.1 * loads.vertical.max(0.0) + 1e-3
    }

    pub fn efficiency(&self, sheet: &mut Sheet) -> f64 {
        let efficiency = if self.piles.len() < 4 { 1.0 } else { 0.55 + 0.15 * self.spacings[0] / self.diameter };
        sheet.clause("SE-C 5.3.4.1.4");
        sheet.step("group_efficiency", "0.55 + 0.15 s / D, at most 1; 1 under four piles", efficiency.min(1.0), "")
    }

    /// From a column's face to the farthest pile's axis.
    pub fn overhang(&self, column: [f64; 2]) -> f64 {
        let of = |&[x, y]: &[f64; 2]| match self.piles.len() {
            3 => x.hypot(y) - 0.5 * column[0].min(column[1]),
            _ => (x.abs() - 0.5 * column[0]).max(y.abs() - 0.5 * column[1]),
        };
        self.piles.iter().map(of).fold(0.0, f64::max)
    }

    /// The formula, and each tie's force times d over Nd; `None` if no strut-and-tie model fits the layout.
    pub fn tie_arms(&self, column: [f64; 2]) -> Option<(&'static str, Vec<f64>)> {
        let is_small = |length: f64| length.abs() <= TOLERANCE + HAIR;
        let reach =
            [0, 1].map(|axis| self.piles.iter().map(|pile| pile[axis].abs()).sum::<f64>() / self.piles.len() as f64);
        let is_mirrored = self.piles.iter().all(|pile| (0..2).all(|axis| is_small(pile[axis].abs() - reach[axis])));
        let spread: Vec<usize> = (0..2).filter(|&axis| !is_small(reach[axis])).collect();
        let [least, most] = self.spacings;
        match (self.piles.len(), spread.len()) {
            _ if !self.centroid.into_iter().all(is_small) => None,
            (2, 1) | (4, 2) if is_mirrored => {
                let arms = spread.iter().map(|&axis| (reach[axis] - 0.25 * column[axis]).max(0.0) / 0.85);
                Some(("Nd (s / 2 - a / 4) / (0.85 d)", arms.collect()))
            }
            (3, _) if is_small(0.5 * (most - least)) => {
                let arm = 0.68 * (0.58 * most - 0.25 * column[0].min(column[1])).max(0.0);
                Some(("0.68 Nd (0.58 s - 0.25 a) / d", vec![arm]))
            }
            _ => None,
        }
    }
}

/// The least and the greatest.
pub fn extremes(pile_loads: &[f64], sheet: &mut Sheet) -> [f64; 2] {
    let most = pile_loads.iter().copied().fold(f64::MIN, f64::max);
    let least = pile_loads.iter().copied().fold(f64::MAX, f64::min);
    let least = if least.abs() < 1e-9 * most.abs() { 0.0 } else { least };
    sheet.clause("equilibrium of a rigid cap");
    sheet.step("pile_load_max", "(N + W) / n + rᵀ (Σ r rᵀ)⁻¹ m", most, "kN");
    sheet.headline();
    [sheet.step("pile_load_min", "likewise", least, "kN"), most]
}

pub struct Cap<'a> {
    pub group: &'a Group,
    pub column: [f64; 2],
    pub thickness: f64,
    pub effective_depth: f64,
    pub rebar: Rebar,
}

impl Cap<'_> {
    /// The steel of each tie, from the extreme pile loads; or why the cap is not designed.
    pub fn ties(&self, [least, most]: [f64; 2], gamma_e: f64, sheet: &mut Sheet) -> Result<Vec<f64>, &'static str> {
        sheet.clause("EHE-08 58.2");
        let overhang = sheet.step("v", "from the column to the farthest pile", self.group.overhang(self.column), "m");
        let is_rigid = overhang <= 2.0 * self.thickness + HAIR;
        sheet.output("rigid", is_rigid);
        if !is_rigid {
            return Err("the cap is not designed, since it is flexible and so does not share the load as assumed");
        } else if least < 0.0 {
            return Err("the cap is not designed, since a pile is in tension");
        }
        let (formula, arms) = self.group.tie_arms(self.column).ok_or(
            "the cap is not designed, since its piles are not a centred pair, equilateral triangle or rectangle",
        )?;
        sheet.clause("EHE-08 58.4.1.2");
        let design_load = sheet.step("Nd", "γE pile_load_max", gamma_e * most, "kN");
        let (mut forces, mut areas) = (Vec::new(), Vec::new());
        for arm in arms {
            let force = sheet.step("T", formula, design_load * arm / self.effective_depth, "kN");
            areas.push(sheet.step("as_tie", "T / min(fyd, 400 MPa)", force / self.rebar.tie_strength(), "cm2"));
            sheet.headline();
            forces.push(force);
        }
        if self.group.piles.len() == 2 {
            sheet.step("as_top", "0.1 of the tie", 0.1 * areas[0], "cm2");
            sheet.headline();
            sheet.step("as_mesh", "each way: 0.4 % of a width of at most h / 2", 0.002 * self.thickness, "cm2/m");
            sheet.headline();
        }
        sheet.output("tie_forces", forces);
        sheet.output("tie_areas", areas.clone());
        Ok(areas)
    }
}

fn run(input: &Value, _: &mut Host, sheet: &mut Sheet) -> Result<()> {
    let (group, loads, thickness) = (&Group::read(input)?, Loads::read(input)?, input.number("thickness")?);
    let (column, rebar) = (numbers(input, ["column_length", "column_width"])?, Rebar::read(input)?);
    let cap = Cap { group, column, thickness, effective_depth: effective_depth(input, TIE_HEIGHT)?, rebar };
    let pile_loads = group.loads(&loads, thickness, input.number("cap_weight")?, false)?;
    let ([least, most], efficiency) = (extremes(&pile_loads, sheet), group.efficiency(sheet));
    sheet.output("pile_loads", pile_loads);
    match input.optional_number("pile_resistance") {
        Some(own) => sheet.check("bearing", "pile_load_max / (η pile_resistance)", most.max(0.0), efficiency * own)?,
        None => sheet.miss("the piles (no `pile_resistance`)"),
    }
    if let Err(reason) = cap.ties([least, most], Factors::read(input).effects, sheet) {
        sheet.warn("", reason, "design it by other means");
        sheet.miss(reason);
    }
    if least < 0.0 {
        sheet.warn("", "a pile is in tension", "check it with `foundations.pile`");
        sheet.miss("the piles in tension");
    }
    if group.is_pushed(&loads) {
        sheet.warn("", "the horizontal load is over a tenth of the vertical one", "check the piles for lateral load");
    }
    sheet.omit(&OMITTED);
    sheet.omit(&super::pile::OMITTED);
    Ok(())
}
