//! Actions at points, along curves and on surfaces.

use super::geometry::{INCOMPLETE, placed};
use super::members::Bar;
use super::surfaces::{Plate, line, outline};
use super::units::{self, Quantity};
use super::{Attempt, Link, Reader};
use crate::Kind;
use crate::ifc::restraint::{axes_along, tidy};
use crate::ifc::shape::Edge;
use crate::ifc::step::Entity;
use dovela_model::{Axis, Rotation, Vector};
use dovela_proto::v1;

const UNKNOWN: &str = "of a kind or a distribution that is not read";
const ASTRAY: &str = "that lie off what they act on";
/// The first of three `Direction`s.
const GLOBAL: i32 = v1::Direction::X as i32;
const LOCAL: i32 = v1::Direction::LocalX as i32;

#[derive(Clone, Copy)]
struct Action<'a> {
    entity: Entity<'a>,
    load: Entity<'a>,
    factor: f64,
    is_local: bool,
    is_projected: bool,
}

/// A load between two positions, with a force and a couple at each. If they are one position, it is a point load.
struct Stretch {
    span: [f64; 2],
    values: [[Vector; 2]; 2],
}

/// The components that are not zero at both ends.
fn components(ends: [Vector; 2]) -> impl Iterator<Item = (i32, f64, Option<f64>)> {
    let [start, end] = ends.map(tidy);
    (0..3)
        .filter(move |i| start[*i] != 0.0 || end[*i] != 0.0)
        .map(move |i| (i as i32, start[i], (end[i] != start[i]).then_some(end[i])))
}

fn nodal(node: String, [force, moment]: [Vector; 2]) -> v1::NodalLoad {
    let ([fx, fy, fz], [mx, my, mz]) = (tidy(force).into(), tidy(moment).into());
    v1::NodalLoad { nodes: vec![node], fx, fy, fz, mx, my, mz }
}

impl<'a> Reader<'a, '_> {
    pub(super) fn action(&mut self, entity: Entity<'a>, factor: f64, case: &mut v1::LoadCase) -> Attempt<()> {
        let action = Action {
            entity,
            load: entity.entity(7).ok_or("with no load")?,
            factor,
            is_local: entity.word(8) == "LOCAL_COORDS",
            is_projected: entity.word(8) != "LOCAL_COORDS"
                && [10, 11].iter().any(|i| entity.word(*i) == "PROJECTED_LENGTH"),
        };
        // These have a single load, as a uniform action has, but it is only their peak.
        if ["SINUS", "PARABOLA", "USERDEFINED"].contains(&entity.word(11)) {
            return Err(UNKNOWN);
        }
        let target = self.links.first(Link::Loaded, entity).ok_or("that act on nothing")?;
        if action.load.kind() == "STRUCTURALLOADSINGLEFORCEWARPING"
            && action.load.number(7).is_some_and(|own| own != 0.0)
        {
            self.draft.note(Kind::Skipped, "bimoments", &entity.label());
        }
        if self.joints.contains_key(&target.key()) {
            self.on_joint(action, target, case)
        } else if let Some(bar) = self.bars.get(&target.key()).cloned() {
            self.on_bar(action, &bar, case)
        } else if let Some(plate) = self.plates.get(&target.key()).cloned() {
            self.on_plate(action, &plate, case)
        } else if target.kind() == "STRUCTURALCURVECONNECTION" {
            let axis = self.connection_axis(target)?.1;
            self.on_line(action, Some(axis), None, case)
        } else {
            Err("on something that is not read")
        }
    }

    /// Three attributes of a load, from `first` on.
    fn triple(&mut self, action: Action, load: Entity, first: usize, quantity: Quantity) -> Vector {
        Vector::from_fn(|i, _| self.measure(load, first + i, quantity).unwrap_or(0.0) * action.factor)
    }

    /// The force and the couple of a load, and whether it acts at a point.
    fn forces(&mut self, action: Action, load: Entity) -> Attempt<([Vector; 2], bool)> {
        let (force, moment, is_point) = match load.kind() {
            "STRUCTURALLOADSINGLEFORCE" | "STRUCTURALLOADSINGLEFORCEWARPING" => (units::FORCE, units::MOMENT, true),
            "STRUCTURALLOADLINEARFORCE" => (units::LINE_FORCE, units::LINE_MOMENT, false),
            _ => return Err(UNKNOWN),
        };
        Ok(([self.triple(action, load, 1, force), self.triple(action, load, 4, moment)], is_point))
    }

    fn temperatures(&mut self, action: Action) -> Vector {
        let values = self.triple(action, action.load, 1, units::TEMPERATURE);
        if values.yz().norm() > 0.0 {
            let text = "a temperature along y or z is that of the + face less that of the - face";
            self.draft.note(Kind::Assumed, text, &action.entity.label());
        }
        values
    }

    fn point_of(&self, action: Action) -> Attempt<Vector> {
        let frame = self.frame(action.entity)?;
        let of_placement = action.entity.entity(5).map(|_| frame.translation.vector);
        self.geometry.vertex(action.entity, frame)?.or(of_placement).ok_or("with no position")
    }

    fn on_joint(&mut self, action: Action, target: Entity, case: &mut v1::LoadCase) -> Attempt<()> {
        let joint = self.joints[&target.key()].clone();
        let axes = if action.is_local { joint.axes } else { self.world.rotation };
        if action.load.kind() == "STRUCTURALLOADSINGLEDISPLACEMENT" {
            let [[ux, uy, uz], [rx, ry, rz]] = [(1, units::LENGTH), (4, units::ANGLE)].map(|(first, quantity)| {
                let moved =
                    tidy(joint.support_axes.inverse() * axes * self.triple(action, action.load, first, quantity));
                [0, 1, 2].map(|i| (moved[i] != 0.0).then_some(moved[i]))
            });
            case.displacements.push(v1::ImposedDisplacement { nodes: vec![joint.id], ux, uy, uz, rx, ry, rz });
            return Ok(());
        }
        let (values, true) = self.forces(action, action.load)? else { return Err(UNKNOWN) };
        case.nodal.push(nodal(joint.id, values.map(|own| axes * own)));
        Ok(())
    }

    /// The position of a point along an axis.
    fn station(&self, axis: &Axis, point: Vector) -> Attempt<f64> {
        let x = axis.nearest(point).clamp(0.0, axis.length);
        if (axis.point_at(x) - point).norm() <= self.draft.tolerance() { Ok(x) } else { Err(ASTRAY) }
    }

    /// What an action puts along an axis. Its own edge, if it has one, limits it and is where its positions start.
    fn stretches(&mut self, action: Action, axis: &Axis) -> Attempt<Vec<Stretch>> {
        let (entity, load) = (action.entity, action.load);
        let [first, last] = self.extent(action, axis)?;
        let (loads, positions): (Vec<Entity>, Vec<f64>) = if load.kind() == "STRUCTURALLOADCONFIGURATION" {
            let (loads, rows) = (load.entities(1), load.rows(2));
            let along = |row: &Vec<f64>| Some(first + (last - first).signum() * row.first()? * self.geometry.metre);
            let even = (0..loads.len()).map(|i| first + (last - first) * i as f64 / (loads.len() - 1).max(1) as f64);
            let positions = if rows.is_empty() { even.collect() } else { rows.iter().filter_map(along).collect() };
            (loads, positions)
        } else if entity.kind().ends_with("VARYING") {
            let (frame, shapes) = (self.frame(entity)?, entity.entity(12).ok_or(INCOMPLETE)?.entities(0));
            let station = |own| self.station(axis, placed(&frame, self.geometry.point(own)?));
            let positions = shapes.iter().flat_map(|own| own.entities(3)).map(station).collect::<Attempt<_>>()?;
            ([vec![load], entity.entities(13)].concat(), positions)
        } else if self.forces(action, load)?.1 {
            (vec![load], vec![self.station(axis, self.point_of(action)?)?])
        } else {
            (vec![load; 2], vec![first, last])
        };
        let tolerance = self.draft.tolerance();
        if positions.iter().any(|own| !(-tolerance..=axis.length + tolerance).contains(own)) {
            return Err(ASTRAY);
        }
        let values: Vec<_> = loads.iter().map(|own| self.forces(action, *own)).collect::<Attempt<_>>()?;
        let is_discrete = values.iter().all(|own| own.1);
        if values.len() != positions.len() || (!is_discrete && (values.len() < 2 || values.iter().any(|own| own.1))) {
            return Err(UNKNOWN);
        }
        let stretch = |ends: [usize; 2]| {
            let ends = if positions[ends[0]] > positions[ends[1]] { [ends[1], ends[0]] } else { ends };
            Stretch { span: ends.map(|i| positions[i].clamp(0.0, axis.length)), values: ends.map(|i| values[i].0) }
        };
        Ok(match is_discrete {
            true => (0..values.len()).map(|i| stretch([i, i])).collect(),
            false => {
                (1..values.len()).map(|i| stretch([i - 1, i])).filter(|own| own.span[1] - own.span[0] > 1e-9).collect()
            }
        })
    }

    fn extent(&self, action: Action, axis: &Axis) -> Attempt<[f64; 2]> {
        match self.geometry.only_edge(action.entity, self.frame(action.entity)?)? {
            Some(edge) => Ok([self.station(axis, edge.start)?, self.station(axis, edge.end)?]),
            None => Ok([0.0, axis.length]),
        }
    }

    fn on_bar(&mut self, action: Action, bar: &Bar, case: &mut v1::LoadCase) -> Attempt<()> {
        let (reference, member) = (&bar.reference, &self.draft.model.members[bar.index]);
        let blank = v1::MemberLoad { members: vec![member.id.clone()], ..Default::default() };
        let stretch = bar.length / reference.length;
        let limited = |[from, to]: [f64; 2]| v1::MemberLoad {
            from: (from > 1e-9).then_some(from * stretch),
            to: (to < reference.length - 1e-9).then_some(to * stretch),
            ..blank.clone()
        };
        let given = |value: f64| (value != 0.0).then_some(value);
        if action.load.kind() == "STRUCTURALLOADTEMPERATURE" {
            let ([a, b], values) = (self.extent(action, reference)?, tidy(bar.turn * self.temperatures(action)));
            let (temperature, temperature_y, temperature_z) = (Some(values.x), given(values.y), given(values.z));
            case.member.push(v1::MemberLoad {
                temperature,
                temperature_y,
                temperature_z,
                ..limited([a.min(b), a.max(b)])
            });
            return Ok(());
        }
        let (axes, first) = if action.is_local { (bar.turn, LOCAL) } else { (self.world.rotation, GLOBAL) };
        // A load acts on the edge, which a cardinal point sets off from the centroid.
        let (offset_y, offset_z) = (given(-bar.shift.y), given(-bar.shift.z));
        for Stretch { span, values } in self.stretches(action, reference)? {
            for (is_couple, ends) in [0, 1].map(|kind| (kind == 1, values.map(|own| axes * own[kind]))) {
                for (axis, start, end) in components(ends) {
                    let (value, at, projected) = (Some(start), Some(span[0] * stretch), action.is_projected);
                    let load = match (span[0] == span[1], is_couple) {
                        (true, false) => v1::MemberLoad { p: value, at, offset_y, offset_z, ..blank.clone() },
                        (true, true) => v1::MemberLoad { m: value, at, ..blank.clone() },
                        (false, false) => {
                            v1::MemberLoad { q: value, q_end: end, projected, offset_y, offset_z, ..limited(span) }
                        }
                        (false, true) => v1::MemberLoad { t: value, t_end: end, ..limited(span) },
                    };
                    if is_couple && projected {
                        self.draft.note(
                            Kind::Assumed,
                            "a projected couple acts on the true length",
                            &action.entity.label(),
                        );
                    }
                    case.member.push(v1::MemberLoad { direction: first + axis, ..load });
                }
            }
        }
        Ok(())
    }

    /// Along a connection's `axis` or the action's own edge. Local x runs along it, and z is that of any `surface`.
    fn on_line(
        &mut self,
        action: Action,
        axis: Option<Axis>,
        surface: Option<Rotation>,
        case: &mut v1::LoadCase,
    ) -> Attempt<()> {
        let own = self.geometry.only_edge(action.entity, self.frame(action.entity)?)?;
        let axis = axis.or(own.map(|own| own.axis(0.0))).ok_or("with no edge")?;
        let stretches = self.stretches(action, &axis)?;
        let is_normal = surface.is_some()
            && stretches.iter().flat_map(|own| own.values.as_flattened()).all(|own| own.xy().norm() == 0.0);
        if !axis.is_straight() && (action.is_projected || (action.is_local && !is_normal)) {
            return Err("that turn along an arc");
        }
        let axes = match (action.is_local, surface) {
            (false, _) => self.world.rotation,
            (true, None) => axis.axes,
            (true, Some(surface)) => axes_along(axis.axes * Vector::x(), surface * Vector::z()).ok_or(ASTRAY)?,
        };
        if stretches.iter().any(|own| own.values[0][1] != own.values[1][1]) {
            return Err("with a couple that varies along a surface");
        }
        for Stretch { span: [from, to], values } in stretches {
            let [start, end] = values.map(|own| own.map(|own| axes * own));
            if from == to {
                case.nodal.push(nodal(self.draft.node("", axis.point_at(from)), start));
                continue;
            }
            let blank = v1::LineLoad { line: line(Edge::of(&axis, from, to)), ..Default::default() };
            for (i, q, q_end) in components([start[0], end[0]]) {
                let across = (axis.axes * Vector::x()).cross(&Vector::ith(i as usize, 1.0)).norm();
                let share = if action.is_projected { across } else { 1.0 };
                let (q, q_end) = (Some(q * share), q_end.map(|own| own * share));
                case.line.push(v1::LineLoad { direction: GLOBAL + i, q, q_end, ..blank.clone() });
            }
            let couples = components([start[1]; 2]);
            case.line.extend(couples.map(|(i, t, _)| v1::LineLoad {
                direction: GLOBAL + i,
                t: Some(t),
                ..blank.clone()
            }));
        }
        Ok(())
    }

    fn on_plate(&mut self, action: Action, plate: &Plate, case: &mut v1::LoadCase) -> Attempt<()> {
        let (axes, kind) = (if action.is_local { plate.axes } else { self.world.rotation }, action.entity.kind());
        if kind == "STRUCTURALPOINTACTION" {
            let ((values, true), point) = (self.forces(action, action.load)?, self.point_of(action)?) else {
                return Err(UNKNOWN);
            };
            if (point - plate.origin).dot(&plate.normal).abs() > self.draft.tolerance() {
                return Err(ASTRAY);
            }
            case.nodal.push(nodal(self.draft.node("", point), values.map(|own| axes * own)));
            return Ok(());
        } else if kind.starts_with("STRUCTURALCURVE") || kind.starts_with("STRUCTURALLINEAR") {
            return self.on_line(action, None, Some(plate.axes), case);
        } else if kind.ends_with("VARYING") {
            return Err(UNKNOWN);
        }
        let face = self.face(action.entity)?;
        // A patch that lies on a plane of its own has the axes of that.
        let local = face.as_ref().and_then(|own| own.stated_axes).unwrap_or(plate.axes);
        let (axes, surface) = (if action.is_local { local } else { axes }, &self.draft.model.surfaces[plate.index]);
        let patch = face.as_ref().map(|own| outline(&own.outline)).filter(|own| *own != surface.outline);
        if patch.is_some() && face.is_some_and(|own| !own.openings.is_empty()) {
            return Err("on a patch with openings");
        }
        let mut blank = v1::SurfaceLoad {
            surfaces: vec![surface.id.clone()],
            outline: patch.unwrap_or_default(),
            ..Default::default()
        };
        match action.load.kind() {
            "STRUCTURALLOADPLANARFORCE" => {
                blank.surfaces.extend(plate.insets.iter().map(|own| self.draft.model.surfaces[*own].id.clone()));
                let force = axes * self.triple(action, action.load, 1, units::AREA_FORCE);
                let load = |(i, q, _)| v1::SurfaceLoad {
                    direction: GLOBAL + i,
                    q: Some(q),
                    projected: action.is_projected,
                    ..blank.clone()
                };
                case.surface.extend(components([force; 2]).map(load));
            }
            "STRUCTURALLOADTEMPERATURE" => {
                let values = self.temperatures(action);
                if values.y != 0.0 {
                    return Err("with a temperature that varies along a surface");
                }
                let across = values.z * plate.normal.dot(&(local * Vector::z())).signum();
                let temperature_z = (across != 0.0).then_some(across);
                case.surface.push(v1::SurfaceLoad { temperature: Some(values.x), temperature_z, ..blank });
            }
            _ => return Err(UNKNOWN),
        }
        Ok(())
    }
}
