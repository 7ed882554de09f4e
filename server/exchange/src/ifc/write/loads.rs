//! Load cases, their actions, and combinations.

use super::Writer;
use super::surfaces::{Route, between};
use super::text::{real, reals};
use crate::Kind;
use crate::ifc::restraint::tidy;
use crate::ifc::shape::Edge;
use dovela_model::{MemberLoad, Rotation, Vector};
use dovela_plugin::abi;
use dovela_proto::v1::{self, Category};
use serde_json::json;
use std::collections::HashMap;

const GLOBAL: &str = ".GLOBAL_COORDS.,$";
const LOCAL: &str = ".LOCAL_COORDS.,$";

/// The unit vector of a `Direction`, in global axes.
fn along(direction: i32, local: Rotation) -> Vector {
    let axis = Vector::ith((direction as usize + 2) % 3, 1.0);
    if direction > v1::Direction::Z as i32 { tidy(local * axis) } else { axis }
}

fn length_kind(is_projected: bool) -> &'static str {
    if is_projected { ".PROJECTED_LENGTH." } else { ".TRUE_LENGTH." }
}

fn action_and_source(category: Category) -> &'static str {
    match category {
        Category::Unspecified => ".NOTDEFINED.,.NOTDEFINED.",
        Category::Permanent => ".PERMANENT_G.,.DEAD_LOAD_G.",
        Category::Earth | Category::Water => ".PERMANENT_G.,.NOTDEFINED.",
        Category::Snow | Category::SnowHigh => ".VARIABLE_Q.,.SNOW_S.",
        Category::Wind => ".VARIABLE_Q.,.WIND_W.",
        Category::Temperature => ".VARIABLE_Q.,.TEMPERATURE_T.",
        Category::Accidental => ".EXTRAORDINARY_A.,.NOTDEFINED.",
        Category::Seismic => ".EXTRAORDINARY_A.,.EARTHQUAKE_E.",
        _ => ".VARIABLE_Q.,.LIVE_LOAD_Q.",
    }
}

impl Writer<'_> {
    /// The groups that nothing else holds: the combinations, and the cases that are in none.
    pub(super) fn loadings(&mut self) -> Vec<String> {
        let cases: Vec<(&str, String)> = self.message.load_cases.iter().map(|own| (&*own.id, self.case(own))).collect();
        let references: HashMap<&str, &String> = cases.iter().map(|own| (own.0, &own.1)).collect();
        let (mut loadings, mut unused) = (Vec::new(), references.clone());
        for combination in &self.message.combinations {
            if combination.factors.iter().any(|own| !references.contains_key(&*own.load_case)) {
                self.skip("combinations with a response spectrum", &combination.id);
                continue;
            }
            let state = combination.limit_state().max(v1::LimitState::Ultimate).as_str_name();
            let purpose = state.trim_start_matches("LIMIT_STATE_").to_lowercase();
            let attributes = format!("$,.LOAD_COMBINATION.,.NOTDEFINED.,.NOTDEFINED.,1.,'{purpose}'");
            let group = self.object("STRUCTURALLOADGROUP", "combinations", &combination.id, &attributes);
            for factor in &combination.factors {
                let (case, value) = (references[&*factor.load_case], real(factor.factor.unwrap_or_default()));
                self.unnamed("RELASSIGNSTOGROUPBYFACTOR", format!("({case}),$,{group},{value}"));
                unused.remove(&*factor.load_case);
            }
            loadings.push(group);
        }
        loadings.extend(cases.iter().filter(|own| unused.contains_key(own.0)).map(|own| own.1.clone()));
        loadings
    }

    fn case(&mut self, case: &v1::LoadCase) -> String {
        let (id, mut actions) = (case.id.as_str(), Vec::new());
        let purpose = case.category().as_str_name().trim_start_matches("CATEGORY_").to_lowercase();
        let (kind, weight) = (action_and_source(case.category()), if case.self_weight { "-1." } else { "0." });
        let group = self.object(
            "STRUCTURALLOADCASE",
            "load_cases",
            id,
            &format!("$,.LOAD_CASE.,{kind},1.,'{purpose}',(0.,0.,{weight})"),
        );
        self.keep(&group, id, json!({ "Group": case.group }));
        if case.lateral.is_some() {
            self.skip("equivalent seismic forces, so their case is empty", id);
        }
        for own in &case.nodal {
            let load = self.load("SINGLEFORCE", &[own.fx, own.fy, own.fz, own.mx, own.my, own.mz]);
            actions.extend(own.nodes.iter().filter_map(|node| self.on_joint(node, format!("{load},{GLOBAL}"), id)));
        }
        for own in &case.displacements {
            let load = self.load(
                "SINGLEDISPLACEMENT",
                &[own.ux, own.uy, own.uz, own.rx, own.ry, own.rz].map(Option::unwrap_or_default),
            );
            actions.extend(own.nodes.iter().filter_map(|node| self.on_joint(node, format!("{load},{LOCAL}"), id)));
        }
        // The checked model has the loads of panels on their beams.
        let checked = self.model.load_cases.iter().filter(|own| own.id == id).flat_map(|own| &own.member);
        for load in checked {
            actions.extend(self.on_bar(load, id));
        }
        for load in &case.surface {
            for surface in &load.surfaces {
                actions.extend(self.on_plate(load, surface, id));
            }
        }
        for load in &case.line {
            match self.on_line(load) {
                Some(own) => actions.extend(own),
                None => self.skip("line loads on what is not written", id),
            }
        }
        self.assign(&actions, &group);
        group
    }

    fn load(&mut self, kind: &str, values: &[f64]) -> String {
        self.text.add(&format!("STRUCTURALLOAD{kind}"), format!("$,{}", reals(values)))
    }

    /// A force and a couple.
    fn forces(&mut self, kind: &str, [force, couple]: [Vector; 2]) -> String {
        self.load(kind, &[force.as_slice(), couple.as_slice()].concat())
    }

    fn action(&mut self, kind: &str, target: &str, topology: Option<(&str, String)>, attributes: String) -> String {
        let shape = self.shape(topology);
        let seed = format!("{target}/{}/{}", self.text.data.len(), self.message.title);
        let guid = self.text.guid(None, &seed);
        let action =
            self.text.add_own(&format!("STRUCTURAL{kind}ACTION"), format!("'{guid}',$,$,$,{shape},{attributes}"));
        self.unnamed("RELCONNECTSSTRUCTURALACTIVITY", format!("{target},{action}"));
        action
    }

    fn on_joint(&mut self, node: &str, attributes: String, case: &str) -> Option<String> {
        let joint = self.joints.get(node).cloned();
        if joint.is_none() {
            self.skip("loads on the nodes of meshes", case);
        }
        Some(self.action("POINT", &joint?, None, attributes))
    }

    /// The load and the distribution of a curve action.
    fn distributed(&mut self, ends: [[Vector; 2]; 2], span: [f64; 2], length: f64) -> (String, &'static str) {
        let [start, end] = ends.map(|own| self.forces("LINEARFORCE", own));
        if start == end && span == [0.0, length] {
            return (start, ".CONST.");
        }
        let [from, to] = span.map(real);
        (self.text.add("STRUCTURALLOADCONFIGURATION", format!("$,({start},{end}),(({from}),({to}))")), ".LINEAR.")
    }

    fn on_bar(&mut self, MemberLoad { member, load, .. }: &MemberLoad, case: &str) -> Option<String> {
        let (axis, bar) = (&self.model.members[*member].axis, self.bars[*member].clone());
        let is_local = load.flags & abi::DOVELA_LOAD_LOCAL != 0;
        let (axes, is_projected) =
            (if is_local { LOCAL } else { GLOBAL }, load.flags & abi::DOVELA_LOAD_PROJECTED != 0);
        let mut arm = Vector::from(load.offset);
        if arm != Vector::zeros() {
            self.skip("the height of loads off the centroid, which are written as forces and couples", case);
            arm = if is_local { arm } else { axis.axes_at((load.from + load.to) / 2.0) * arm };
        }
        let is_couple = [abi::DOVELA_LOAD_COUPLE, abi::DOVELA_LOAD_DISTRIBUTED_COUPLE].contains(&load.kind);
        let ends = [load.start, load.end].map(Vector::from).map(|own| {
            // A couple cannot be projected.
            let across = (axis.axes * Vector::x()).cross(&own.try_normalize(0.0).unwrap_or(own)).norm();
            let share = if is_projected { across } else { 1.0 };
            if is_couple { [Vector::zeros(), own] } else { [own, tidy(arm.cross(&own) * share)] }
        });
        Some(match load.kind {
            abi::DOVELA_LOAD_FORCE | abi::DOVELA_LOAD_COUPLE => {
                let (forces, vertex) =
                    (self.forces("SINGLEFORCE", ends[0]), self.text.vertex(axis.point_at(load.from)));
                self.action("POINT", &bar, Some(("Vertex", vertex)), format!("{forces},{axes}"))
            }
            abi::DOVELA_LOAD_DISTRIBUTED_FORCE | abi::DOVELA_LOAD_DISTRIBUTED_COUPLE => {
                let (forces, kind) = self.distributed(ends, [load.from, load.to], axis.length);
                self.action("CURVE", &bar, None, format!("{forces},{axes},{},{kind}", length_kind(is_projected)))
            }
            abi::DOVELA_LOAD_TEMPERATURE => {
                let is_part = [load.from, load.to] != [0.0, axis.length];
                let part = is_part.then(|| ("Edge", self.text.edge(Edge::of(axis, load.from, load.to))));
                let temperatures = self.load("TEMPERATURE", &load.start);
                self.action("CURVE", &bar, part, format!("{temperatures},{LOCAL},$,.CONST."))
            }
            // The case's coefficients stand for its weight.
            abi::DOVELA_LOAD_GRAVITY => return None,
            _ => {
                self.skip("member loads of other kinds", case);
                return None;
            }
        })
    }

    fn on_plate(&mut self, load: &v1::SurfaceLoad, surface: &str, case: &str) -> Option<String> {
        let Some(plate) = self.plate(surface).cloned() else {
            self.skip("loads on surfaces that are not written", case);
            return None;
        };
        let is_sided = [v1::Side::Top, v1::Side::Bottom].contains(&load.side());
        let body = load.body.zip(plate.surface.thickness).map(|(body, thickness)| body * thickness);
        let (entity, axes) = if let Some(q) = load.q.or(body) {
            (self.load("PLANARFORCE", (along(load.direction, plate.axes) * q).as_slice()), GLOBAL)
        } else if let Some(pressure) = load.pressure.filter(|_| is_sided && load.unit_weight.is_none()) {
            self.log.add(Kind::Assumed, "a pressure is written as a load that keeps its direction", case);
            (
                self.load("PLANARFORCE", &[0.0, 0.0, if load.side() == v1::Side::Top { -pressure } else { pressure }]),
                LOCAL,
            )
        } else if load.temperature.or(load.temperature_z).is_some() {
            (
                self.load("TEMPERATURE", &[load.temperature, None, load.temperature_z].map(Option::unwrap_or_default)),
                LOCAL,
            )
        } else {
            self.skip("pressures of liquids, of the ground and in vessels, so their cases lack them", case);
            return None;
        };
        let patch = self.edges(&load.outline, true);
        let patch = (!patch.is_empty()).then(|| ("Face", self.face(&patch, &[], plate.axes)));
        Some(self.action(
            "SURFACE",
            &plate.reference,
            patch,
            format!("{entity},{axes},{},.CONST.", length_kind(load.projected)),
        ))
    }

    fn on_line(&mut self, load: &v1::LineLoad) -> Option<Vec<String>> {
        let edges = self.route(Route { line: &load.line, surface: &load.surface, edges: &load.edges })?;
        let direction = along(load.direction, Rotation::identity());
        if let Some(p) = load.p {
            let point = between(&edges, None, load.at).last().map_or(edges.first()?.start, |own| own.0.end);
            let (plate, vertex) = (self.plate_at([point; 2])?, self.text.vertex(point));
            let forces = self.forces("SINGLEFORCE", [direction * p, Vector::zeros()]);
            return Some(vec![self.action("POINT", &plate, Some(("Vertex", vertex)), format!("{forces},{GLOBAL}"))]);
        }
        let parts = between(&edges, load.from, load.to);
        let plates: Vec<String> =
            parts.iter().map(|own| self.plate_at([own.0.start, own.0.end])).collect::<Option<_>>()?;
        let (from, to, q) = (parts.first()?.1[0], parts.last()?.1[1], load.q.unwrap_or_default());
        let value = |x: f64| q + (load.q_end.unwrap_or(q) - q) * (x - from) / (to - from);
        let action = |((edge, span), plate): ((Edge, [f64; 2]), String)| {
            let ends = span.map(|x| [direction * value(x), direction * load.t.unwrap_or_default()]);
            let (forces, kind) = self.distributed(ends, [0.0, span[1] - span[0]], span[1] - span[0]);
            let edge = ("Edge", self.text.edge(edge));
            self.action("CURVE", &plate, Some(edge), format!("{forces},{GLOBAL},.TRUE_LENGTH.,{kind}"))
        };
        Some(parts.into_iter().zip(plates).map(action).collect())
    }
}
