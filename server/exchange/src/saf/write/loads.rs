//! The loads of a case.

use super::book::{Cells, cells};
use super::surfaces::{Written, points_of, segments};
use super::{KILO, MILLI, Writer, coordinates, joined, stretch};
use crate::Kind;
use crate::saf::geometry::{bounds, warmth_of_middle};
use dovela_model::{Member, Vector};
use dovela_proto::v1::{self, Direction, Side};

const AXES: [&str; 3] = ["X", "Y", "Z"];
const COUPLES: [&str; 3] = ["Mx", "My", "Mz"];

/// The axis of a direction, and whether it is local.
fn axis_of(direction: Direction) -> (usize, bool) {
    let index = (direction as usize).saturating_sub(Direction::X as usize);
    (index % 3, index >= 3)
}

fn system(case: &str, is_local: bool) -> Cells {
    cells!["Type" => "Standard", "Load case" => case, "Coordinate system" => if is_local { "Local" } else { "Global" }]
}

fn location(projected: bool) -> Cells {
    cells!["Location" => if projected { "Projection" } else { "Length" }]
}

/// The axes along which it is more than rounding.
fn parts(value: Vector) -> impl Iterator<Item = usize> {
    (0..3).filter(move |axis| value[*axis].abs() > 1e-12 * value.norm())
}

impl Writer<'_> {
    pub fn write_loads(&mut self, given: &v1::LoadCase, case: &str) {
        for (load, node) in given.nodal.iter().flat_map(|load| load.nodes.iter().map(move |node| (load, node))) {
            let node = self.node(node);
            let place = || cells!["Force action" => "In node", "Reference node" => node.as_str()];
            let values = [Vector::new(load.fx, load.fy, load.fz), Vector::new(load.mx, load.my, load.mz)];
            self.point_load(case, values, false, place);
        }
        for (load, id) in given.member.iter().flat_map(|load| load.members.iter().map(move |id| (load, id))) {
            if let Some(member) = self.members.get(id.as_str()) {
                self.member_load(case, load, member);
            }
        }
        for load in &given.surface {
            self.surface_load(case, load);
        }
        given.line.iter().for_each(|load| self.line_load(case, load));
        if given.lateral.is_some() {
            self.skip("a code's equivalent lateral forces, so the case is empty", &given.id);
        }
        let Some(resolved) = self.model.load_cases.iter().find(|own| own.id == given.id) else { return };
        for from_panel in resolved.member.iter().filter(|own| own.entry.0 == "panel") {
            self.log.add(Kind::Repaired, "loads on panels are written as the loads that their beams get", &given.id);
            let (own, member) = (&from_panel.load, &self.model.members[from_panel.member]);
            for axis in parts(Vector::from(own.start).abs() + Vector::from(own.end).abs()) {
                let load = v1::MemberLoad {
                    direction: Direction::X as i32 + axis as i32,
                    q: Some(own.start[axis]),
                    q_end: Some(own.end[axis]),
                    from: Some(own.from),
                    to: Some(own.to),
                    offset_y: Some(own.offset[1]),
                    offset_z: Some(own.offset[2]),
                    ..Default::default()
                };
                self.member_load(case, &load, member);
            }
        }
        resolved.displacements.iter().for_each(|moved| self.movement(case, moved));
    }

    fn movement(&mut self, case: &str, moved: &dovela_model::ImposedDisplacement) {
        let Some((support, turn)) = self.supports.get(&self.model.supports[moved.support].node).cloned() else {
            return self.skip("the movement of a support that is not written", case);
        };
        for (half, directions) in [AXES, ["Rx", "Ry", "Rz"]].into_iter().enumerate() {
            let value = turn * Vector::from_column_slice(&moved.values[3 * half..3 * half + 3]) / MILLI;
            for axis in parts(value) {
                let row = cells![
                    "Point support" => support.as_str(),
                    "Direction" => directions[axis],
                    "Translation value [mm]" => (half == 0).then_some(value[axis]),
                    "Rotation value [mrad]" => (half == 1).then_some(value[axis]),
                    "Load case" => case,
                ];
                self.add("StructuralPointSupportDef", "D", [row]);
            }
        }
    }

    fn point_load(&mut self, case: &str, [force, moment]: [Vector; 2], is_local: bool, place: impl Fn() -> Cells) {
        for axis in parts(force) {
            let value = cells!["Direction" => AXES[axis], "Value [kN]" => force[axis] / KILO];
            self.add("StructuralPointAction", "F", [value, system(case, is_local), place()]);
        }
        for axis in parts(moment) {
            let value = cells!["Direction" => COUPLES[axis], "Value [kNm]" => moment[axis] / KILO];
            self.add("StructuralPointMoment", "M", [value, system(case, is_local), place()]);
        }
    }

    /// A force, or else a couple, per length.
    fn distributed(&mut self, is_force: bool, axis: usize, values: [f64; 2], rest: [Cells; 3]) {
        let (sheet, prefix, unit, directions) = match is_force {
            true => ("StructuralCurveAction", "LF", "kN/m", AXES),
            false => ("StructuralCurveMoment", "LM", "kNm/m", COUPLES),
        };
        let value = cells![
            "Distribution" => if values[0] == values[1] { "Uniform" } else { "Trapez" },
            "Direction" => directions[axis],
            format!("Value 1 [{unit}]") => values[0] / KILO,
            format!("Value 2 [{unit}]") => (values[0] != values[1]).then_some(values[1] / KILO),
            "Extent" => "Full",
        ];
        self.add(sheet, prefix, [value].into_iter().chain(rest));
    }

    fn member_load(&mut self, case: &str, load: &v1::MemberLoad, member: &Member) {
        let (name, length, (axis, is_local)) =
            (self.name("member", &member.id), member.axis.length, axis_of(load.direction()));
        let arm = Vector::new(0.0, load.offset_y.unwrap_or(0.0), load.offset_z.unwrap_or(0.0));
        let extent = stretch(load.from.unwrap_or(0.0), load.to.unwrap_or(length).min(length), length);
        if load.from_shear_centre {
            self.skip("that a load acts at the shear centre", &member.id);
        }
        if let Some(first) = load.q.or(load.t) {
            let mut place = cells![
                "Force action" => "On beam",
                "Member" => name,
                "Eccentricity ey [mm]" => arm.y / MILLI,
                "Eccentricity ez [mm]" => arm.z / MILLI,
            ];
            place.extend(location(load.projected));
            let values = [first, load.q_end.or(load.t_end).unwrap_or(first)];
            self.distributed(load.q.is_some(), axis, values, [system(case, is_local), place, extent]);
        } else if load.p.or(load.m).is_some() {
            let (at, [force, moment]) =
                (load.at.unwrap_or(0.0), [load.p, load.m].map(|own| Vector::ith(axis, own.unwrap_or(0.0))));
            // SAF's point force has no eccentricity, so its moment is written beside it.
            let arm = if is_local { arm } else { member.axis.axes_at(at) * arm };
            self.point_load(case, [force, moment + arm.cross(&force)], is_local, || {
                cells![
                    "Force action" => "On beam",
                    "Reference member" => name.as_str(),
                    "Origin" => "From start",
                    "Coordinate definition" => "Relative",
                    "Position x [m]" => (at / length).min(1.0),
                    "Repeat (n)" => 1.0,
                ]
            });
        } else {
            let [y, z] = [load.temperature_y, load.temperature_z].map(|own| own.unwrap_or(0.0));
            let bounds = bounds(&self.model.sections[member.sections[0]].record);
            let (middle, is_even) =
                (load.temperature.unwrap_or(0.0) + warmth_of_middle(bounds, [y, z]), [y, z] == [0.0; 2]);
            let face = |difference: f64| (!is_even).then_some(middle + 0.5 * difference);
            let row = cells![
                "Force action" => "On beam",
                "Variation" => if is_even { "Constant" } else { "Linear" },
                "deltaT [°C]" => is_even.then_some(middle),
                "TempL [°C]" => face(y),
                "TempR [°C]" => face(-y),
                "TempT [°C]" => face(z),
                "TempB [°C]" => face(-z),
                "Member" => name,
                "Load case" => case,
            ];
            self.add("StructuralCurveActionThermal", "LT", [row, extent]);
        }
    }

    fn line_load(&mut self, case: &str, load: &v1::LineLoad) {
        let (axis, lost) =
            (axis_of(load.direction()).0, "a line load that is not on an edge or a line of a written surface");
        if let Some(p) = load.p {
            let Some(edges) = self.line_edges(&load.line, &load.surface, &load.edges) else {
                return self.skip(lost, case);
            };
            let mut at = load.at.unwrap_or(0.0);
            for (index, (edge, _)) in edges.iter().enumerate() {
                if at <= edge.axis.length || index + 1 == edges.len() {
                    let value = cells!["Direction" => AXES[axis], "Value [kN]" => p / KILO, "Validity" => "Z zero"];
                    self.add(
                        "StructuralPointActionFree",
                        "FF",
                        [value, system(case, false), coordinates(edge.axis.point_at(at))],
                    );
                    break;
                }
                at -= edge.axis.length;
            }
            return;
        }
        let Some(sides) = self.sides(&load.line, &load.surface, &load.edges, load.from, load.to) else {
            return self.skip(lost, case);
        };
        let first = load.q.or(load.t).unwrap_or(0.0);
        for side in sides {
            let values = side.shares.map(|share| first + share * (load.q_end.unwrap_or(first) - first));
            let place =
                [cells!["Force action" => side.kind()], side.cells(), location(false)].into_iter().flatten().collect();
            let extent = stretch(side.ends[0], side.ends[1], side.axis.length);
            self.distributed(load.q.is_some(), axis, values, [system(case, false), place, extent]);
        }
    }

    fn surface_load(&mut self, case: &str, load: &v1::SurfaceLoad) {
        let mut patches: Vec<(Vector, f64)> = Vec::new();
        for id in &load.surfaces {
            let Some(surface) = self.written(id) else { continue };
            let ((axis, is_local), object) = (axis_of(load.direction()), format!("{case} on {id}"));
            let (value, is_local) =
                match (load.q.or(load.body.map(|own| own * surface.thickness)), load.pressure, load.side()) {
                    _ if load.unit_weight.is_some() || load.earth.is_some() => (None, false),
                    (Some(q), ..) => (Some(Vector::ith(axis, q)), is_local),
                    (_, Some(pressure), Side::Top) => (Some(-pressure * Vector::z()), true),
                    (_, Some(pressure), Side::Bottom) => (Some(pressure * Vector::z()), true),
                    _ => (None, false),
                };
            let is_thermal = load.temperature.or(load.temperature_z).is_some();
            match (value, load.outline.is_empty()) {
                (None, true) if is_thermal => self.surface_temperature(case, load, &surface),
                (None, _) => self.skip("a liquid, earth, a pressure in a vessel, or a temperature on a patch", &object),
                (Some(value), true) => {
                    let axis = value.iamax();
                    let q = value[axis] * if is_local && axis > 0 { surface.side } else { 1.0 };
                    let row = cells![
                        "Direction" => AXES[axis],
                        "Force action" => "On 2D member",
                        "Value [kN/m2]" => q / KILO,
                        "2D Member" => surface.name,
                    ];
                    self.add("StructuralSurfaceAction", "SF", [row, system(case, is_local), location(load.projected)]);
                }
                (Some(value), false) => {
                    patches.push((if is_local { surface.axes * value } else { value }, value.norm()))
                }
            }
        }
        let Some(&(value, size)) = patches.first() else { return };
        if patches.iter().any(|own| (own.0 - value).norm() > 1e-9 * size) {
            return self.skip("a load on a patch that differs between its surfaces", case);
        }
        self.log.add(Kind::Assumed, "a load on a patch is a free load, on every surface in its plane", case);
        let edges = self.edges(&load.outline, true);
        let list = |axis: usize| joined(points_of(&edges).chain(points_of(&edges).take(1)).map(|point| point[axis]));
        for axis in parts(value) {
            let row = cells![
                "Direction" => AXES[axis],
                "Distribution" => "Uniform",
                "q [kN/m2]" => value[axis] / KILO,
                "Validity" => "Z zero",
                "Coordinate X [m]" => list(0),
                "Coordinate Y [m]" => list(1),
                "Coordinate Z [m]" => list(2),
                "Edges" => segments(&edges),
            ];
            self.add("StructuralSurfaceActionFree", "SFF", [row, system(case, false), location(load.projected)]);
        }
    }

    fn surface_temperature(&mut self, case: &str, load: &v1::SurfaceLoad, surface: &Written) {
        let (middle, difference) = (load.temperature.unwrap_or(0.0), surface.side * load.temperature_z.unwrap_or(0.0));
        let row = cells![
            "Variation" => if difference == 0.0 { "Constant" } else { "Linear" },
            "TempT [°C]" => middle + 0.5 * difference,
            "TempB [°C]" => (difference != 0.0).then_some(middle - 0.5 * difference),
            "2D Member" => surface.name.as_str(),
            "Load case" => case,
        ];
        self.add("StructuralSurfaceActionThermal", "ST", [row]);
    }
}
