//! The mass and stiffness of rigid floors joined by springs.

use dovela_common::checks::{inside, one_of, refuse_unused, sized};
use dovela_plugin::{Parameter, Problem, Result, Value};
use dovela_seismic::{Storeys, inputs};
use nalgebra::{DMatrix, DVector, dmatrix, dvector};

const MOST_WITH_TORSION: usize = 100;

pub fn storeys() -> Parameter {
    let place = |name| Parameter::quantity(name, "m", "From the line of the mass centres").required();
    let spring = |name, help| Parameter::quantity(name, "kN/m", help).at_least(0.0).default(0.0);
    let element = vec![place("x"), place("y"), spring("kx", "Stiffness along x"), spring("ky", "Stiffness along y")];
    inputs::storeys(vec![
        Parameter::quantity("stiffness", "kN/m", "Shear over drift; or give `column_inertia` or `elements`").positive(),
        Parameter::quantity("elastic_modulus", "GPa", "Of the columns").positive().usually(1e8, 1e12),
        Parameter::quantity("column_inertia", "cm4", "Summed over the columns, fixed at both ends").positive(),
        Parameter::quantity("rotational_inertia", "kg*m2", "Of the floor about its mass centre").positive(),
        Parameter::record("elements", element, "The columns and walls, for torsion").list(),
    ])
}

pub struct Building {
    pub storeys: Storeys,
    /// The freedoms of a floor: one sway, or x, y and the rotation.
    pub width: usize,
    pub inertias: DVector<f64>,
    /// Each storey's stiffness against the motion of its floor relative to the one below.
    pub springs: Vec<DMatrix<f64>>,
}

impl Building {
    pub fn read(input: &Value) -> Result<Self> {
        let storeys = Storeys::read(input)?;
        let torsion = input.list("storeys").iter().any(|storey| storey.get("elements").is_some());
        if torsion {
            sized(input, "storeys", 1..=MOST_WITH_TORSION)?;
        }
        let (mut inertias, mut springs) = (Vec::new(), Vec::new());
        for (index, storey) in input.list("storeys").iter().enumerate() {
            let (inertia, spring) =
                read_storey(storey, torsion).map_err(|p| inside(&format!("storeys[{index}]"), p))?;
            inertias.extend(inertia);
            springs.push(spring);
        }
        Ok(Self { storeys, width: if torsion { 3 } else { 1 }, inertias: inertias.into(), springs })
    }

    pub fn has_torsion(&self) -> bool {
        self.width > 1
    }

    pub fn stiffness(&self) -> DMatrix<f64> {
        let (size, width) = (self.inertias.len(), self.width);
        let mut matrix = DMatrix::zeros(size, size);
        for (top, spring) in self.springs.iter().enumerate() {
            let floors = top.saturating_sub(1)..=top;
            for (row, column) in floors.clone().flat_map(|row| floors.clone().map(move |column| (row, column))) {
                let mut block = matrix.view_mut((row * width, column * width), (width, width));
                block += spring * if row == column { 1.0 } else { -1.0 };
            }
        }
        matrix
    }

    /// One freedom's entries, floor by floor.
    pub fn along(&self, freedom: usize, values: &DVector<f64>) -> Vec<f64> {
        values.iter().skip(freedom).step_by(self.width).copied().collect()
    }
}

fn read_storey(storey: &Value, torsion: bool) -> Result<(Vec<f64>, DMatrix<f64>)> {
    let (mass, source) = (storey.number("mass")?, one_of(storey, &["stiffness", "column_inertia", "elements"])?);
    if source != "column_inertia" {
        refuse_unused(storey, &["elastic_modulus"], "it goes with `column_inertia`")?;
    }
    let stiffness = match source {
        "elements" => return Ok((vec![mass, mass, storey.number("rotational_inertia")?], plan_stiffness(storey)?)),
        _ if torsion => {
            let message = format!("this storey has `{source}`, and another has `elements`");
            return Err(Problem::new(source, message, "for torsion, give `elements` in every storey"));
        }
        "stiffness" => storey.number(source)?,
        _ => 12.0 * storey.number("elastic_modulus")? * storey.number(source)? / storey.number("height")?.powi(3),
    };
    refuse_unused(storey, &["rotational_inertia"], "it goes with `elements`")?;
    Ok((vec![mass], dmatrix![stiffness]))
}

fn plan_stiffness(storey: &Value) -> Result<DMatrix<f64>> {
    let mut k = DMatrix::zeros(3, 3);
    for element in sized(storey, "elements", 1..=1000)? {
        let (a, b) = (dvector![1.0, 0.0, -element.number("y")?], dvector![0.0, 1.0, element.number("x")?]);
        k += &a * a.transpose() * element.number("kx")? + &b * b.transpose() * element.number("ky")?;
    }
    let free = if k[(0, 0)] == 0.0 {
        "move along x"
    } else if k[(1, 1)] == 0.0 {
        "move along y"
    } else if k[(2, 2)] - k[(0, 2)].powi(2) / k[(0, 0)] - k[(1, 2)].powi(2) / k[(1, 1)] <= 1e-10 * k[(2, 2)] {
        // Nothing is left about the centre of stiffness.
        "rotate"
    } else {
        return Ok(k);
    };
    Err(Problem::new("elements", format!("the `elements` leave this storey free to {free}"), "add one that resists it"))
}
