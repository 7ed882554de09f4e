//! Members, their hinges and their results.

use super::book::cells;
use super::supports::{held, joint};
use super::{KILO, MILLI, Writer, coordinates, stretch};
use crate::Kind;
use crate::saf::geometry::{end_of, through};
use crate::saf::restraints::{Restraint, Restraints};
use dovela_model::{Axis, Freedom, Member, Vector};
use dovela_output::Run;
use dovela_proto::v1;
use std::collections::HashSet;

const SOILS: [&str; 4] = ["soil_x", "soil_y", "soil_z", "soil_rx"];
const RESULTS: &str = "ResultInternalForce1D";

impl Writer<'_> {
    pub fn write_members(&mut self) {
        for given in &self.message.members {
            if let Some(member) = self.members.get(given.id.as_str()) {
                self.member(given, member);
            }
        }
    }

    /// The names of its end nodes, and its eccentricities. SAF's are square to the member, so other arms are links.
    fn ends(&mut self, member: &Member) -> ([String; 2], [Vector; 2]) {
        let nodes = member.ends.each_ref().map(|end| &self.model.nodes[end.node]);
        let line = Axis::straight(nodes[0].position, nodes[1].position, 0.0).axes * Vector::x();
        let z = member.axis.axes * Vector::z();
        let z = (z - line * line.dot(&z)).normalize();
        let local =
            member.ends.each_ref().map(|end| [line, z.cross(&line), z].map(|axis| axis.dot(&end.offset)).into());
        let names = nodes.map(|node| self.node(&node.id));
        if member.axis.is_straight() && local.iter().all(|own: &Vector| own.x.abs() < 1e-9) {
            return (names, local);
        }
        let ends = [0, 1].map(|end| {
            if member.ends[end].offset == Vector::zeros() {
                return names[end].clone();
            }
            let tip = self.point([member.axis.origin, end_of(&member.axis)][end]);
            self.rigid_link(&names[end], &tip);
            self.log.add(
                Kind::Repaired,
                "an offset that is not square to a straight member is a rigid link",
                &member.id,
            );
            if !member.joins.is_empty() {
                self.log.add(
                    Kind::Doubtful,
                    "a member on rigid links may no longer be joined to its surface",
                    &member.id,
                );
            }
            tip
        });
        (ends, [Vector::zeros(); 2])
    }

    fn member(&mut self, given: &v1::Member, member: &Member) {
        let (name, material) = (self.name("member", &member.id), self.material(&given.material, member.material));
        let ids = [&given.section, &given.section_middle, &given.section_end].into_iter().filter(|id| !id.is_empty());
        let mut sections: Vec<String> =
            ids.zip(&member.sections).map(|(id, own)| self.section(id, *own, &material)).collect();
        sections.dedup();
        let mut taper = String::new();
        if sections.len() > 1 {
            let spans = sections.windows(2).zip(1..).map(|(pair, number)| {
                cells![
                    format!("Cross sections {number}") => pair.join(","),
                    format!("Span {number}") => 1.0 / (sections.len() - 1) as f64,
                    format!("Alignment {number}") => "Centre",
                ]
            });
            taper = self.add("StructuralCurveMemberVarying", "AD", spans);
        }
        if member.sections.len() > 2 {
            self.skip("the curve of a parabolic taper, which is written as straight between its sections", &member.id);
        }
        let ([first, last], [near, far]) = self.ends(member);
        let (axis, kind) = (&member.axis, &self.model.element_kinds[member.kind]);
        let middle = through(axis).map(|point| self.point(point));
        let shape = if middle.is_some() { "Circular Arc" } else { "Line" };
        let behaviour = match kind.type_name.as_str() {
            "truss" if kind.parameters.flag("tension_only") => "Tension only",
            "truss" if kind.parameters.flag("compression_only") => "Compression only",
            "truss" => "Axial force only",
            "beam" => "Standard",
            other => {
                self.skip(&format!("the type `{other}`, which is written as a plain beam"), &member.id);
                "Standard"
            }
        };
        // On an arc, the axis that is nearer its normal keeps its direction best.
        let by_y = axis.curvature.y.abs() > axis.curvature.z.abs();
        let direction = axis.axes_at(0.5 * axis.length) * if by_y { Vector::y() } else { Vector::z() };
        let nodes: Vec<String> = [Some(first.clone()), middle, Some(last.clone())].into_iter().flatten().collect();
        let line = cells![
            "Type" => "General",
            "Cross section" => sections[0].as_str(),
            "Arbitrary definition" => taper,
            "Nodes" => nodes.join("; "),
            "Segments" => shape,
            "Begin node" => first,
            "End node" => last,
            "Length [m]" => axis.length,
            "Geometrical shape" => shape,
            "LCS" => if by_y { "y by vector" } else { "z by vector" },
            "LCS Rotation [deg]" => 0.0,
        ];
        let placing = cells![
            "System line" => "Centre",
            "Analysis Y Eccentricity of Beg Node [mm]" => near.y / MILLI,
            "Analysis Y Eccentricity of End Node [mm]" => far.y / MILLI,
            "Analysis Z Eccentricity of Beg Node [mm]" => near.z / MILLI,
            "Analysis Z Eccentricity of End Node [mm]" => far.z / MILLI,
            "Behaviour in analysis" => behaviour,
        ];
        let source = self.source("members", &member.id);
        self.add_named("StructuralCurveMember", &name, [line, coordinates(direction), placing, source]);
        let written = [&SOILS[..], &["soil_tension", "tension_only", "compression_only"]].concat();
        self.skip_parameters(&given.parameters, &written, &member.id);
        self.soil(&name, member);
        if behaviour == "Standard" {
            self.hinges(&name, member);
        }
    }

    fn soil(&mut self, name: &str, member: &Member) {
        let (parameters, mut soil) = (&self.model.element_kinds[member.kind].parameters, Restraints::default());
        for (own, key) in soil.0.iter_mut().zip(SOILS) {
            own.stiffness = parameters.optional_number(key).unwrap_or(0.0);
        }
        if soil.0[2].stiffness > 0.0 && parameters.get("soil_tension") == Some(&false.into()) {
            soil.0[2].sense = 1.0;
        }
        if soil != Restraints::default() {
            let place = cells!["Type" => "Custom", "Member" => name, "Coordinate system" => "Local"];
            self.add("StructuralCurveConnection", "Slb", [place, held(soil, true), stretch(0.0, 1.0, 1.0)]);
        }
    }

    fn hinges(&mut self, name: &str, member: &Member) {
        for (end, position) in member.ends.iter().zip(["Begin", "End"]) {
            let restraints = Restraints(std::array::from_fn(|i| match end.released.contains(Freedom::ALL[i]) {
                true => Restraint { stiffness: end.springs[i], sense: 0.0 },
                false => Restraint::RIGID,
            }));
            if restraints != joint() {
                self.add(
                    "RelConnectsStructuralMember",
                    "H",
                    [cells!["Member" => name, "Position" => position], held(restraints, false)],
                );
            }
        }
    }

    /// For each load, from the first analysis that solves it.
    pub fn write_results(&mut self, run: &Run) {
        let mut written = HashSet::new();
        for analysis in &run.analyses {
            let kind = self.message.analyses.iter().find(|own| own.id == analysis.id).map(v1::Analysis::r#type);
            let is_static = matches!(kind, None | Some(v1::AnalysisType::Linear | v1::AnalysisType::SecondOrder));
            if !is_static {
                self.log
                    .pass_over("the results of an analysis that is neither linear nor of second order", &analysis.id);
            }
            for case in analysis.cases.iter().filter(|_| is_static) {
                let rows: usize = case.members.iter().map(|own| own.x.len()).sum();
                if !self.is_named("load", &case.load) {
                    self.log.pass_over("the results of a load that is not written", &case.load);
                } else if rows > self.book.room(RESULTS) {
                    self.log.pass_over("results beyond the rows of a sheet", &case.load);
                } else if !written.insert(&case.load) {
                    self.log.pass_over("the results of a further analysis of the same loads", &analysis.id);
                } else {
                    if kind == Some(v1::AnalysisType::SecondOrder) {
                        self.log.add(
                            Kind::Assumed,
                            "the results are of second order, which SAF does not say",
                            &case.load,
                        );
                    }
                    self.forces(case);
                }
            }
        }
        self.log.pass_over("results other than the forces in members", "");
    }

    fn forces(&mut self, case: &v1::CaseResult) {
        let load = self.name("load", &case.load);
        let is_case = self.message.load_cases.iter().any(|own| own.id == case.load);
        for member in case.members.iter().filter(|own| !own.n.is_empty()) {
            let name = self.name("member", &member.member);
            for (i, x) in member.x.iter().enumerate() {
                let force = |values: &[f64]| values.get(i).map_or(0.0, |own| own / KILO);
                let row = cells![
                    "Result on" => "On beam",
                    "Member" => name.as_str(),
                    "Result for" => if is_case { "Load case" } else { "Load combination" },
                    "Load case" => if is_case { load.as_str() } else { "" },
                    "Load combination" => if is_case { "" } else { load.as_str() },
                    "Section at [m]" => *x,
                    "Index" => (i + 1) as f64,
                    "N [kN]" => force(&member.n),
                    "Vy [kN]" => force(&member.vy),
                    "Vz [kN]" => force(&member.vz),
                    "Mx [kNm]" => force(&member.mx),
                    "My [kNm]" => force(&member.my),
                    "Mz [kNm]" => force(&member.mz),
                ];
                self.book.add(RESULTS, row);
            }
        }
    }
}
