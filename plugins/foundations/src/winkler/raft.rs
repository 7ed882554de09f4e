//! `raft`: a thin rectangular plate with free edges on elastic soil.

use super::{MOST_LOADS, ONLY, grid, only, positive_share, range, record};
use crate::inputs::{distance, load, numbers, quantities, ratio, require, size};
use crate::sheet::{Calculation, Sheet};
use dovela_common::checks::sized;
use dovela_plugin::{Host, Parameter, Problem, Result, Value};

const MOST_ELEMENTS: usize = 60_000;
const MOST_PASSES: usize = 50;
/// Of a side, in elastic lengths.
const LONGEST: f64 = 500.0;

pub fn calculation() -> Calculation {
    let patch = vec![
        distance("x", "Of its centre, from a corner").required(),
        distance("y", "Likewise").required(),
        size("length", "Along x").at_least(0.05).required(),
        size("width", "Along y").at_least(0.05).required(),
        load("vertical_load", "kN", "Spread evenly, and positive downwards").required(),
    ];
    let inputs = super::inputs(vec![
        Parameter::record("loads", patch, "On rectangular patches").list().required(),
        Parameter::quantity("uniform_load", "kPa", "All over it, positive downwards").usually(100.0, 1e7).default(0.0),
        ratio("poisson_ratio", "Of the concrete").at_most(0.49).default(0.2),
    ]);
    let outputs = quantities(&[
        ["elastic_length", "m", "Of the plate on its soil"],
        ["settlement_max", "mm", "Positive downwards"],
        ["settlement_min", "mm", "Negative where it lifts"],
        ["pressure_max", "kPa", "On the soil"],
        ["contact_ratio", "", "The share that settles"],
        ["mx_max", "kN*m/m", "Unfactored, on bars along x; positive with the bottom in tension"],
        ["mx_min", "kN*m/m", "Likewise"],
        ["my_max", "kN*m/m", "On bars along y"],
        ["my_min", "kN*m/m", "Likewise"],
    ]);
    Calculation { name: "raft", help: "A raft on elastic soil", standard: super::STANDARD, inputs, outputs, run }
}

struct Patch {
    /// Where it starts and ends, along x and along y.
    spans: [[f64; 2]; 2],
    load: f64,
}

fn patches(input: &Value, sides: [f64; 2]) -> Result<Vec<Patch>> {
    let read = |(index, given): (usize, &Value)| {
        let [x, y, length, width, load] = numbers(given, ["x", "y", "length", "width", "vertical_load"])?;
        let spans = [[x, length], [y, width]].map(|[centre, size]| [centre - 0.5 * size, centre + 0.5 * size]);
        let is_on = (0..2).all(|axis| spans[axis][0] > -1e-6 && spans[axis][1] < sides[axis] + 1e-6);
        require(
            is_on,
            &format!("loads[{index}]"),
            "this patch reaches beyond the raft",
            "`x` and `y` are of its centre",
        )?;
        Ok(Patch { spans, load })
    };
    sized(input, "loads", 0..=MOST_LOADS)?.iter().enumerate().map(read).collect()
}

/// The lines along x and y. Nodes are numbered along y first.
struct Mesh([Vec<f64>; 2]);

impl Mesh {
    fn new(sides: [f64; 2], patches: &[Patch], elastic_length: f64) -> Result<Self> {
        let message = format!("the raft is over {LONGEST} elastic lengths long");
        require(sides[0].max(sides[1]) <= LONGEST * elastic_length, "length", &message, "check the moduli")?;
        let lines = [0, 1].map(|axis| {
            let span = |Patch { spans, .. }: &Patch| {
                [spans[axis][0], spans[axis][1], (spans[0][1] - spans[0][0]).min(spans[1][1] - spans[1][0])]
            };
            grid::lines(sides[axis], &patches.iter().map(span).collect::<Vec<_>>(), elastic_length)
        });
        let count = (lines[0].len() - 1) * (lines[1].len() - 1);
        let message = format!("these loads need {count} elements, and the limit is {MOST_ELEMENTS}");
        require(count <= MOST_ELEMENTS, "loads", &message, "draw the raft as a surface in a model")?;
        Ok(Self(lines))
    }

    fn node(&self, i: usize, j: usize) -> usize {
        i * self.0[1].len() + j
    }

    /// Each with its area and its nodes, anticlockwise.
    fn cells(&self) -> impl Iterator<Item = (f64, [usize; 4])> {
        let [xs, ys] = &self.0;
        (1..xs.len()).flat_map(move |i| {
            (1..ys.len()).map(move |j| {
                let nodes = [self.node(i - 1, j - 1), self.node(i, j - 1), self.node(i, j), self.node(i - 1, j)];
                ((xs[i] - xs[i - 1]) * (ys[j] - ys[j - 1]), nodes)
            })
        })
    }

    /// That around each node.
    fn areas(&self) -> Vec<f64> {
        let mut areas = vec![0.0; self.0[0].len() * self.0[1].len()];
        self.cells().for_each(|(area, nodes)| nodes.into_iter().for_each(|node| areas[node] += 0.25 * area));
        areas
    }

    /// The results, and each node's settlement. Springs that pull are dropped, and restored where they close again.
    ///
    /// Linear runs do that, since the host's own lift-off may not settle under a stiff plate with small elements.
    fn settle(&self, input: &Value, mut model: Value, host: &mut Host) -> Result<(Value, Vec<f64>)> {
        let (areas, subgrade) = (self.areas(), input.number("subgrade_modulus")?);
        let mut are_closed = vec![true; areas.len()];
        for _ in 0..MOST_PASSES {
            let support = |node: usize| {
                let mut support = Value::record([("fix", vec!["ux", "uy", "rz"])]);
                if are_closed[node] {
                    support.set("springs", Value::record([("uz", subgrade * areas[node])]));
                }
                (node.to_string(), support)
            };
            model.set("supports", Value::record((0..areas.len()).map(support)));
            let case = super::solve(&mut model, Value::record([("results", vec!["displacements", "regions"])]), host)?;
            let settlements = self.settlements(&case)?;
            let volume = |node: usize| (areas[node] * settlements[node]).abs();
            let wrong = (0..areas.len()).filter(|&node| are_closed[node] != (settlements[node] > 0.0));
            let pressed = (0..areas.len()).filter(|&node| settlements[node] > 0.0);
            if input.flag("soil_tension") || wrong.map(volume).sum::<f64>() <= 1e-6 * pressed.map(volume).sum::<f64>() {
                return Ok((case, settlements));
            }
            are_closed = settlements.iter().map(|&own| own > 0.0).collect();
        }
        Err(Problem::new("loads", "the raft's contact with the soil did not settle", "enlarge it, or add weight"))
    }

    /// With no supports.
    fn model(&self, input: &Value, modulus: f64, patches: &[Patch], uniform: f64) -> Result<Value> {
        let [thickness, poisson] = numbers(input, ["thickness", "poisson_ratio"])?;
        let ([xs, ys], id) = (&self.0, |index: usize| index.to_string());
        let positions = xs.iter().flat_map(|&x| ys.iter().map(move |&y| vec![x, y, 0.0]));
        let element = |(index, (_, nodes)): (usize, (f64, [usize; 4]))| {
            let keys = record([
                ("type", "shell".into()),
                ("behaviour", "plate".into()),
                ("shear_deformation", false.into()),
                ("nodes", nodes.into_iter().map(id).collect()),
                ("material", ONLY.into()),
                ("thickness", thickness.into()),
            ]);
            (id(index), keys)
        };
        let mut forces: Vec<f64> = self.areas().iter().map(|area| -uniform * area).collect();
        for Patch { spans: [x, y], load } in patches {
            let across = grid::shares(ys, y[0], y[1]);
            for (i, along) in grid::shares(xs, x[0], x[1]) {
                across.iter().for_each(|&(j, share)| forces[self.node(i, j)] -= load * along * share);
            }
        }
        let loaded = forces.iter().enumerate().filter(|&(_, &force)| force != 0.0);
        let nodal = loaded.map(|(node, &force)| record([("node", id(node).into()), ("fz", force.into())])).collect();
        Ok(record([
            ("materials", only(Value::record([("e", modulus), ("nu", poisson)]))),
            ("nodes", Value::record(positions.enumerate().map(|(node, position)| (id(node), position)))),
            ("elements", Value::record(self.cells().enumerate().map(element))),
            ("load_cases", only(record([("nodal", nodal)]))),
        ]))
    }

    /// By node.
    fn settlements(&self, case: &Value) -> Result<Vec<f64>> {
        let mut settlements = vec![0.0; self.0[0].len() * self.0[1].len()];
        for (id, moved) in case.field("displacements")?.entries() {
            let (node, uz) = (id.parse().ok().and_then(|node: usize| settlements.get_mut(node)), moved.items().get(2));
            node.into_iter().zip(uz.and_then(Value::as_number)).for_each(|(settlement, uz)| *settlement = -uz);
        }
        Ok(settlements)
    }

    /// The least and the greatest of a moment, which peak between the elements' centres or on a free edge.
    ///
    /// They are found from the centres, since the nodes of a free edge give too much.
    fn extremes(&self, case: &Value, key: &str) -> Result<[f64; 2]> {
        let [xs, ys] = &self.0;
        let across = ys.len() - 1;
        let mut moments = vec![0.0; (xs.len() - 1) * across];
        for (_, region) in case.field("regions")?.entries() {
            for (id, moment) in region.list("elements").iter().zip(region.field("at_centres")?.numbers(key)) {
                let cell = id.as_text().and_then(|id| moments.get_mut(id.parse::<usize>().ok()?));
                *cell.ok_or_else(|| Problem::new("", "the host gave results for an unknown element", ""))? = moment;
            }
        }
        let within = |cell: usize| {
            let (i, j) = (cell / across, cell % across);
            let along_x = grid::swing(xs, i, |i| moments[i * across + j]);
            let along_y = grid::swing(ys, j, |j| moments[i * across + j]);
            [0, 1].map(|end| moments[cell] + along_x[end] + along_y[end])
        };
        Ok(range((0..moments.len()).flat_map(within)))
    }

    fn pressed_area(&self, settlements: &[f64]) -> f64 {
        const STRIPS: [f64; 4] = [0.125, 0.375, 0.625, 0.875];
        let of = |(area, nodes): (f64, [usize; 4])| {
            let [a, b, c, d] = nodes.map(|node| settlements[node]);
            0.25 * area * STRIPS.iter().map(|t| positive_share(a + t * (d - a), b + t * (c - b))).sum::<f64>()
        };
        self.cells().map(of).sum()
    }
}

fn run(input: &Value, host: &mut Host, sheet: &mut Sheet) -> Result<()> {
    let keys = ["thickness", "subgrade_modulus", "poisson_ratio", "concrete_unit_weight", "uniform_load"];
    let ([thickness, subgrade, poisson, unit_weight, uniform], sides) =
        (numbers(input, keys)?, numbers(input, ["length", "width"])?);
    let (patches, uniform, area) = (patches(input, sides)?, uniform + unit_weight * thickness, sides[0] * sides[1]);
    let moments = [0, 1].map(|axis| {
        let of_patches: f64 = patches.iter().map(|own| own.load * (own.spans[axis][0] + own.spans[axis][1])).sum();
        [sides[axis], 0.5 * (of_patches + uniform * area * sides[axis])]
    });
    super::require_equilibrium(input, uniform * area + patches.iter().map(|own| own.load).sum::<f64>(), &moments)?;
    let modulus = super::elastic_modulus(input, host, sheet)?;
    sheet.clause("thin plates");
    let rigidity =
        sheet.step("D", "E t³ / 12 (1 - ν²)", modulus * thickness.powi(3) / (12.0 * (1.0 - poisson * poisson)), "kN*m");
    let mesh =
        Mesh::new(sides, &patches, sheet.step("elastic_length", "(D / k)^¼", (rigidity / subgrade).powf(0.25), "m"))?;
    sheet.step("elements", "finer at the loads", mesh.cells().count() as f64, "");
    let (case, settlements) = mesh.settle(input, mesh.model(input, modulus, &patches, uniform)?, host)?;
    super::write_settlements(input, settlements.iter().copied(), sheet)?;
    sheet.step("contact_ratio", "the share that settles", (mesh.pressed_area(&settlements) / area).min(1.0), "");
    for (key, names) in [("mx", ["mx_min", "mx_max"]), ("my", ["my_min", "my_max"])] {
        let [least, most] = mesh.extremes(&case, key)?;
        // Each is zero on two of the free edges.
        sheet.step(names[1], "with the bottom in tension", most.max(0.0), "kN*m/m");
        sheet.step(names[0], "with the top in tension", least.min(0.0), "kN*m/m");
    }
    sheet.omit(&["the concrete, with its twisting moments and punching"]);
    Ok(())
}
