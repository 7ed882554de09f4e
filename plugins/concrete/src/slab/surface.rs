//! Surfaces in a design run.

use super::layers::{LAYERS, Need, Slab, Tensor};
use super::punching::{Pad, Punch};
use crate::design::{prepare, stiffness_factor};
use crate::geometry::bar_area;
use crate::member::NEVER_SLENDER;
use crate::{Code, Sheet, Web, ratio};
use dovela_common::Detail;
use dovela_plugin::{Function, Host, Problem, Result, Value, Working};

/// The host's stand-in for no edge.
const FAR: f64 = 999.0;
/// A mean compression above this share of fcd makes a wall.
const WALL: f64 = 0.05;
/// Within d of a column's face, for each column: with so many, the mesh gives the moments there.
const ENOUGH_POINTS: usize = 6;
const ROUNDING: f64 = 1e-9;
const PROVIDED: [&str; 4] = ["as_bottom_x_provided", "as_bottom_y_provided", "as_top_x_provided", "as_top_y_provided"];
const UNCHECKED: &str = "on concrete surfaces: cracks, deflection, anchorage, the spacing of bars, and punching under \
    loads and at the ends of walls";

struct Point {
    n: Tensor,
    m: Tensor,
    v: [f64; 2],
    clearance: f64,
    need: Need,
}

/// Bars that are added round each column.
struct Patch {
    /// Each way, per width.
    steel: f64,
    reach: f64,
    face: usize,
}

struct Surface<C> {
    slab: Slab<C>,
    input: Value,
    patch: Option<Patch>,
    points: Vec<Point>,
    is_shown: bool,
}

pub fn checks<C: Code>() -> Function {
    Function::new(C::NAME, C::STANDARD, Vec::new(), |request, host| {
        if request.text("task")? == "prepare" {
            let (_, options) = prepare::<C>(request, host)?;
            return Ok(Value::record([("stiffness_factor", stiffness_factor(&options, host))]));
        }
        Surface::<C>::read(request, host)?.reply(request, host)
    })
}

/// The greatest of some values, with its place.
fn worst(values: impl Iterator<Item = (usize, f64)>) -> Option<(usize, f64)> {
    values.reduce(|best, next| if next.1 > best.1 * (1.0 + 1e-9) { next } else { best })
}

impl<C: Code> Surface<C> {
    fn read(request: &Value, host: &mut Host) -> Result<Self> {
        let (code, input) = prepare::<C>(request, host)?;
        let (slab, fields) = (Slab::new(code, request.number("thickness")?, &input)?, request.field("fields")?);
        let patch = |given: &Value| {
            let steel = bar_area(given.number("d")?) / given.number("spacing")?;
            match slab.meshes {
                Some(_) => {
                    Ok(Patch { steel, reach: given.number("reach")?, face: usize::from(given.text("face")? == "top") })
                }
                None => {
                    Err(Problem::new("column_bars", "`column_bars` add to a mesh", "give `bottom_mesh` and `top_mesh`"))
                }
            }
        };
        let clearances = request.numbers("clearances");
        let lists = ["nx", "ny", "nxy", "mx", "my", "mxy", "vx", "vy"].map(|name| fields.numbers(name));
        if clearances.is_empty()
            || lists.iter().any(|list| list.len() != clearances.len() || !list.iter().sum::<f64>().is_finite())
        {
            return Err(Problem::new("", "its element type does not give all its forces", ""));
        }
        let point = |(i, &clearance): (usize, &f64)| {
            let [nx, ny, nxy, mx, my, mxy, vx, vy] = lists.each_ref().map(|list| list[i]);
            let (n, m) = ([nx, ny, nxy], [mx, my, mxy]);
            Point { n, m, v: [vx, vy], clearance, need: slab.need(n, m) }
        };
        let (points, patch) =
            (clearances.iter().enumerate().map(point).collect(), input.get("column_bars").map(patch).transpose()?);
        Ok(Self { slab, input, patch, points, is_shown: request.flag("steps") })
    }

    /// The steel at a distance from a column, if it has meshes.
    fn provided(&self, clearance: f64) -> Option<[f64; 4]> {
        let patch = self.patch.as_ref().filter(|patch| clearance <= patch.reach);
        let added = |layer: usize| patch.filter(|patch| patch.face == layer / 2).map_or(0.0, |patch| patch.steel);
        self.slab.meshes.map(|meshes| std::array::from_fn(|layer| meshes[layer] + added(layer)))
    }

    /// Zero for an effect that is only rounding beside fcd times a power of the thickness.
    fn shown(&self, effect: f64, power: i32) -> f64 {
        let noise = ROUNDING * self.slab.code.strengths().fcd * self.slab.thickness.powi(power);
        if effect.abs() < noise { 0.0 } else { effect }
    }

    fn sheet(&self) -> Sheet {
        Sheet::keeping(if self.is_shown { Detail::Steps } else { Detail::Notices })
    }

    fn verdict(
        &self,
        name: &str,
        place: (&str, usize),
        (utilisation, mut sheet): (f64, Sheet),
        headlines: &[(&str, f64)],
        host: &mut Host,
    ) -> Value {
        let mut working = Working::new(host, self.is_shown);
        sheet.explain(utilisation, |unit| unit, &mut working);
        headlines.iter().for_each(|(symbol, steel)| _ = working.headline(symbol, "", *steel, "cm2/m", ""));
        let mut verdict = working.finish();
        verdict.set("name", name);
        verdict.set("utilisation", utilisation);
        verdict.set(place.0, place.1 as f64);
        verdict
    }

    /// Those at which bending counts.
    fn bent(&self, columns: usize) -> Result<Vec<usize>> {
        let (all, depth) = (0..self.points.len(), self.slab.depth(0));
        let beside = self.points.iter().filter(|point| (0.0..depth).contains(&point.clearance)).count();
        if !self.input.flag("column_faces") {
            return Ok(all.collect());
        }
        if beside < ENOUGH_POINTS * columns {
            let help = "refine it round the columns, or remove `column_faces`";
            return Err(Problem::new(
                "column_faces",
                "the mesh is too coarse for the moments at the columns' faces",
                help,
            ));
        }
        Ok(all.filter(|&i| self.points[i].clearance >= 0.0).collect())
    }

    fn bending(&self, bent: &[usize], host: &mut Host) -> Vec<Value> {
        let (slab, mut checks) = (&self.slab, Vec::new());
        let mut add = |name: &str,
                       judge: &dyn Fn(&Point) -> f64,
                       headlines: &dyn Fn(&Point) -> Vec<(&'static str, f64)>,
                       is_limit: bool| {
            let found = worst(bent.iter().map(|&i| (i, judge(&self.points[i]))));
            if let Some((i, utilisation)) = found.filter(|(_, utilisation)| !is_limit || *utilisation > 1.0) {
                let (point, mut sheet) = (&self.points[i], self.sheet());
                slab.write(point.n.map(|n| self.shown(n, 1)), point.m.map(|m| self.shown(m, 2)), &mut sheet);
                checks.push(self.verdict(name, ("point", i), (utilisation, sheet), &headlines(point), host));
            }
        };
        for (layer, name) in ["bottom_x", "bottom_y", "top_x", "top_y"].into_iter().enumerate() {
            let required = |point: &Point| slab.required(&point.need.steel)[layer];
            let judge = |point: &Point| match self.provided(point.clearance) {
                Some(provided) => ratio(point.need.steel[layer], provided[layer]),
                None => ratio(required(point), slab.greatest()),
            };
            let headlines = |point: &Point| {
                let provided = self.provided(point.clearance).map(|provided| (PROVIDED[layer], provided[layer]));
                [(LAYERS[layer], required(point))].into_iter().chain(provided).collect()
            };
            add(name, &judge, &headlines, false);
        }
        add("compression", &|point| point.need.concrete, &|_| Vec::new(), false);
        let detailing = |point: &Point| {
            let pairs = self.provided(point.clearance).into_iter().flatten().zip(slab.minima(&point.need.steel));
            pairs
                .map(|(provided, least)| ratio(least, provided).max(ratio(provided, slab.greatest())))
                .fold(0.0, f64::max)
        };
        let least = |point: &Point| vec![("as_min", slab.minima(&point.need.steel).into_iter().fold(0.0, f64::max))];
        add("detailing", &detailing, &least, true);
        checks
    }

    /// Along the principal shear, with no links.
    fn shear(&self, point: &Point, sheet: &mut Sheet) -> f64 {
        let shear = point.v[0].hypot(point.v[1]);
        if shear == 0.0 {
            return 0.0;
        }
        let [c, s] = point.v.map(|own| own / shear);
        let along = |[x, y, xy]: Tensor| x * c * c + y * s * s + 2.0 * xy * c * s;
        let (first, slab) = (if along(point.m) < 0.0 { 2 } else { 0 }, &self.slab);
        let steel = self.provided(point.clearance).unwrap_or_else(|| slab.required(&point.need.steel));
        let [steel, depth] = [steel, slab.depths].map(|layers| along([layers[first], layers[first + 1], 0.0]));
        let stress = -along(point.n) / slab.thickness;
        let web = Web { width: 1.0, depth, steel, stress, concrete_stress: stress };
        sheet.under("analysis").step("v_ed", "√(vx² + vy²)", shear, "kN/m");
        sheet.under(C::CLAUSES.shear).step("d", "", depth, "mm");
        let strength = slab.code.shear_strength(&web, sheet);
        ratio(shear, sheet.step("v_rd_c", "v d", strength * depth, "kN/m"))
    }

    fn punch(&self, column: &Value, turn: f64, sheet: &mut Sheet) -> Result<(f64, f64)> {
        let (force, moments, edges) = (column.number("force")?, column.numbers("moments"), column.numbers("edges"));
        let (&[my, mz], &[a, b, c, d]) = (&moments[..], &edges[..]) else {
            return Err(Problem::new("columns", "a column's moments or edges are missing", ""));
        };
        let edges = [[a, b], [c, d]].map(|pair| pair.map(|edge| if edge < FAR { edge } else { f64::INFINITY }));
        // A column that pushes along +z stretches the top.
        let (face, slab) = (usize::from(force > 0.0), &self.slab);
        let depth = slab.depth(face);
        let steel = self
            .provided(3.0 * depth)
            .unwrap_or_else(|| [0, 1, 2, 3].map(|layer| slab.least(layer, &mut Sheet::default())[0]));
        let ratios = [0, 1].map(|i| steel[2 * face + i] / slab.depths[2 * face + i]);
        // The request does not say which points lie at which column, so all take the greatest tension near any.
        let near = self.points.iter().filter(|point| (depth..3.0 * depth).contains(&point.clearance));
        let stress = -near.map(|point| 0.5 * (point.n[0] + point.n[1]) / slab.thickness).fold(0.0, f64::max);
        let sign = turn * force.signum();
        sheet.under("analysis").step("v_ed", "", force.abs(), "kN");
        sheet.step("mz_ed", "", self.shown(mz, 3), "kN*m");
        sheet.step("my_ed", "", self.shown(my, 3), "kN*m");
        let punch = Punch {
            pad: Pad::read(column.field("section")?, edges)?,
            force: force.abs(),
            moments: [-sign * mz, sign * my],
            slab: Web {
                width: 1.0,
                depth,
                steel: (ratios[0] * ratios[1]).sqrt() * depth,
                stress,
                concrete_stress: stress,
            },
        };
        punch.check(&slab.code, &self.input, sheet).map(|verdict| (verdict.utilisation, verdict.links))
    }

    fn punching(&self, columns: &[Value], not_checked: &mut Vec<String>, host: &mut Host) -> Result<Option<Value>> {
        let mut worst: Option<(f64, usize, f64)> = None;
        for (index, column) in columns.iter().enumerate() {
            // Which way a moment moves the force depends on whether the column's x runs with the surface's z.
            for turn in column.optional_number("sense").map_or(vec![1.0, -1.0], |sense| vec![sense]) {
                match self.punch(column, turn, &mut Sheet::default()) {
                    Ok((found, _)) if worst.is_none_or(|(most, ..)| found > most * (1.0 + 1e-9)) => {
                        worst = Some((found, index, turn))
                    }
                    Err(problem) if !not_checked.contains(&problem.message) => not_checked.push(problem.message),
                    _ => {}
                }
            }
        }
        let Some((_, index, turn)) = worst else { return Ok(None) };
        let mut sheet = self.sheet();
        let (utilisation, links) = self.punch(&columns[index], turn, &mut sheet)?;
        let headlines = Vec::from_iter((links > 0.0).then_some(("asw_required", links)));
        Ok(Some(self.verdict("punching", ("column", index), (utilisation, sheet), &headlines, host)))
    }

    fn reply(&self, request: &Value, host: &mut Host) -> Result<Value> {
        let (slab, bent, mut not_checked) = (&self.slab, self.bent(request.list("columns").len())?, Vec::new());
        let mut checks = self.bending(&bent, host);
        // Within the control perimeter, shear is punching.
        let away = self.points.iter().enumerate().filter(|(_, point)| point.clearance > 2.0 * slab.depth(0));
        if let Some((i, _)) = worst(away.map(|(i, point)| (i, self.shear(point, &mut Sheet::default())))) {
            let mut sheet = self.sheet();
            let utilisation = self.shear(&self.points[i], &mut sheet);
            checks.push(self.verdict("shear", ("point", i), (utilisation, sheet), &[], host));
        }
        checks.extend(self.punching(request.list("columns"), &mut not_checked, host)?);

        match (slab.meshes, self.input.flag("provide_required_steel")) {
            (None, true) => host.warn(Problem::new("", "concrete surfaces with no meshes pass only with the steel that is reported", "")),
            (None, false) => not_checked.push(
                "it has no meshes, so only what it needs is reported (give `bottom_mesh` and `top_mesh`, or set `provide_required_steel`)".to_owned(),
            ),
            _ => {}
        }
        let compression = |point: &Point| {
            ((0.5 * (point.n[0] - point.n[1])).hypot(point.n[2]) - 0.5 * (point.n[0] + point.n[1])).max(0.0)
        };
        let mean = self.points.iter().map(compression).sum::<f64>() / self.points.len() as f64;
        let share = mean / (slab.thickness * slab.code.strengths().fcd);
        // As a cantilever of its whole height, since nothing says what holds it.
        let slenderness = 2.0 * request.optional_number("height").unwrap_or(0.0) * 12f64.sqrt() / slab.thickness;
        if share > WALL || slenderness * share.sqrt() > NEVER_SLENDER {
            not_checked.push(
                "it is compressed as a wall is, and a wall's slenderness and detailing are not checked".to_owned(),
            );
        }

        // Within a column whose faces count, the steel is that beside the worst of them.
        let mut required: Vec<[f64; 4]> = self.points.iter().map(|point| slab.required(&point.need.steel)).collect();
        if bent.len() < self.points.len() {
            let beside = || bent.iter().filter(|&&i| self.points[i].clearance < slab.depth(0));
            let at_faces = [0, 1, 2, 3].map(|layer| beside().map(|&i| required[i][layer]).fold(0.0, f64::max));
            required
                .iter_mut()
                .zip(&self.points)
                .filter(|(_, point)| point.clearance < 0.0)
                .for_each(|(own, _)| *own = at_faces);
        }
        let field = |(layer, name)| (name, required.iter().map(|steel: &[f64; 4]| steel[layer]).collect::<Value>());
        Ok(Value::record([
            ("checks", Value::from(checks)),
            ("fields", Value::record(LAYERS.into_iter().enumerate().map(field))),
            ("not_checked", not_checked.into()),
            ("unchecked", vec![UNCHECKED].into()),
        ]))
    }
}
