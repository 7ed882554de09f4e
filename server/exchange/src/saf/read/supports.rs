//! Supports, soil and rigid connections.

use super::members::Chain;
use super::{IDLE, OBJECT, Reader, set};
use crate::saf::geometry::{Edge, length_of, list, open_line};
use crate::saf::restraints::{Restraint, Restraints};
use crate::saf::row::{Fault, Found, Row, Unit};
use crate::{Kind, Refusal};
use dovela_model::{Rotation, Vector};
use dovela_proto::v1;

/// Restraints in `axes`, as global ones if they can be, and otherwise with those axes.
fn oriented(restraints: Restraints, axes: Rotation) -> (Restraints, Rotation) {
    restraints.turned(&axes).map_or((restraints, axes), |own| (own, Rotation::identity()))
}

fn angles(axes: &Rotation) -> Vec<f64> {
    // Unlike the arcsine of the usual formula, this stays exact when x is upright.
    let about_z = axes[(1, 0)].atan2(axes[(0, 0)]);
    let rest = Rotation::new(-about_z * Vector::z()) * axes;
    let angles = Vector::new((-rest[(1, 2)]).atan2(rest[(1, 1)]), (-rest[(2, 0)]).atan2(rest[(0, 0)]), about_z);
    if angles == Vector::zeros() { Vec::new() } else { list(angles) }
}

/// Adds to the soil that is there.
fn add_soil(parameters: &mut Option<prost_types::Struct>, name: &str, stiffness: f64) {
    let before = parameters.as_ref().and_then(|own| dovela_input::values::from_struct(own).optional_number(name));
    if stiffness != 0.0 {
        set(parameters, name, stiffness + before.unwrap_or(0.0));
    }
}

impl Reader<'_, '_> {
    pub fn read_supports(&mut self) -> Result<(), Refusal> {
        self.each("StructuralPointSupport", "point supports", Self::point_support)?;
        self.each("StructuralEdgeConnection", "supports of edges", Self::edge_support)?;
        self.each("StructuralCurveConnection", "supports along members", Self::member_support)?;
        self.each("StructuralSurfaceConnection", "supports of surfaces", Self::surface_support)?;
        self.each("RelConnectsRigidLink", "rigid links", Self::rigid_link)?;
        self.each("RelConnectsRigidCross", "crossings", Self::crossing)
    }

    /// The node at a place along a member, and the file's member axes there. The repairs join a new one to it.
    fn node_on(&mut self, chain: &Chain, along: f64) -> Found<(String, Rotation)> {
        let piece = chain.piece_at(along);
        let (Edge { nodes, axis }, x) = (&piece.edge, along - piece.from);
        let node = match [x, axis.length - x].iter().position(|own| *own <= self.draft.tolerance()) {
            Some(end) => nodes[end].clone(),
            None if axis.is_straight() => self.draft.node("", axis.point_at(x)),
            None => return Err(Fault::Skipped("it lies within an arc")),
        };
        Ok((node, axis.axes_at(x) * self.from_member))
    }

    fn restraints(&mut self, row: &Row, units: [Unit; 2]) -> Found<Restraints> {
        let restraints = Restraints::read(row, units)?;
        if restraints.0.iter().any(|own| own.sense != 0.0) && (self.from_file * Vector::repeat(1.0)).min() < 0.0 {
            let text =
                "`Compression only` pushes along the file's positive axis, even if that is down; check its sense";
            self.note(Kind::Doubtful, text, row);
        }
        Ok(restraints)
    }

    fn point_support(&mut self, row: &Row) -> Found<()> {
        self.supports.entry(row.name().to_lowercase()).or_default();
        let restraints = self.restraints(row, Unit::SPRINGS)?;
        let (node, axes) = if row.option("Boundary condition", &["In node", "On beam"])? == 1 {
            let chain = self.chain(row)?;
            let along = row.place("Position x", row.distance("Position x", chain.length)?, chain.length)?;
            let (node, axes) = self.node_on(&chain, along)?;
            (node, if row.is_local()? { axes } else { self.from_file })
        } else {
            if row.is_local()? {
                self.note(Kind::Doubtful, "a node has no local axes, so its support or load is in global ones", row);
            }
            (self.nodes.get(row, "Node")?.id.clone(), self.from_file)
        };
        let (own, own_axes) = oriented(restraints, axes);
        let movement = own_axes.inverse() * axes;
        self.supports.entry(row.name().to_lowercase()).or_default().push((node.clone(), movement));
        if own == Restraints::default() {
            return Err(Fault::Skipped(IDLE));
        }
        self.draft.model.supports.push(v1::Support {
            node,
            fix: own.freedoms(|own| own.stiffness.is_infinite()),
            springs: own.springs(),
            rotation: angles(&own_axes),
            positive_only: own.freedoms(|own| own.sense > 0.0),
            negative_only: own.freedoms(|own| own.sense < 0.0),
            ..Default::default()
        });
        Ok(())
    }

    fn edge_support(&mut self, row: &Row) -> Found<()> {
        let area = self.named_edge(row)?;
        let z = area.axes * Vector::z();
        self.line_support(row, &area.edges, |edge| {
            let x = edge.axis.axes * Vector::x();
            Rotation::from_basis_unchecked(&[x, z.cross(&x).normalize(), x.cross(&z.cross(&x)).normalize()])
        })
    }

    /// A support for each edge within the row's stretch. `local` gives the axes at an edge's start.
    fn line_support(&mut self, row: &Row, edges: &[Edge], local: impl Fn(&Edge) -> Rotation) -> Found<()> {
        let (restraints, is_local) = (self.restraints(row, Unit::LINE_SPRINGS)?, row.is_local()?);
        let [first, second] = self.stretch(row, length_of(edges))?;
        if restraints == Restraints::default() {
            return Err(Fault::Skipped(IDLE));
        }
        let turns = |edge: &Edge| {
            restraints
                .turned(&Rotation::new(local(edge).inverse() * (edge.axis.axes * edge.axis.curvature).normalize()))
        };
        if is_local && edges.iter().any(|edge| !edge.axis.is_straight() && turns(edge) != Some(restraints)) {
            return Err(Fault::Skipped("its axes turn along an arc"));
        }
        self.spend(row, edges.len() * OBJECT)?;
        let mut start = 0.0;
        for edge in edges {
            let (from, to) = (first.min(second) - start, first.max(second) - start);
            start += edge.axis.length;
            if to.min(edge.axis.length) - from.max(0.0) <= 1e-9 {
                continue;
            }
            let (own, axes) = oriented(restraints, if is_local { local(edge) } else { self.from_file });
            let springs = |v1::Springs { ux, uy, uz, rx, ry, rz }| v1::LineSprings { ux, uy, uz, rx, ry, rz };
            let support = v1::LineSupport {
                id: self.draft.id("line_supports", row.name()),
                line: open_line(std::slice::from_ref(edge)),
                from: Some(from).filter(|own| *own > 1e-9),
                to: Some(to).filter(|own| *own < edge.axis.length - 1e-9),
                fix: own.freedoms(|own| own.stiffness.is_infinite()),
                springs: own.springs().map(springs),
                rotation: angles(&axes),
                positive_only: own.freedoms(|own| own.sense > 0.0),
                negative_only: own.freedoms(|own| own.sense < 0.0),
                ..Default::default()
            };
            self.draft.model.line_supports.push(support);
        }
        Ok(())
    }

    /// Along a rib it holds the surface, and along a free beam it is soil.
    fn member_support(&mut self, row: &Row) -> Found<()> {
        let chain = self.chain(row)?;
        let edges: Vec<Edge> = chain.pieces.iter().map(|own| own.edge.clone()).collect();
        let points =
            edges.iter().flat_map(|own| [0.0, 0.5, 1.0].map(|share| own.axis.point_at(share * own.axis.length)));
        if self.surface_holding(row, &points.collect::<Vec<_>>())?.is_some() {
            let from_member = self.from_member;
            return self.line_support(row, &edges, |edge| edge.axis.axes * from_member);
        }
        let (restraints, [first, second]) =
            (self.restraints(row, Unit::LINE_SPRINGS)?, self.stretch(row, chain.length)?);
        if restraints == Restraints::default() {
            return Err(Fault::Skipped(IDLE));
        }
        let (is_local, is_whole) = (row.is_local()?, first.min(second) <= 0.0 && first.max(second) >= chain.length);
        let soil = |edge: &Edge| {
            let at = |x| {
                restraints.turned(&if is_local {
                    self.from_member
                } else {
                    edge.axis.axes_at(x).inverse() * self.from_file
                })
            };
            let soil = at(0.0).filter(|own| is_whole && Some(*own) == at(edge.axis.length / 3.0))?.0;
            let fits = |(i, own): (usize, &Restraint)| {
                own.stiffness == 0.0
                    || (i < 4 && own.spring().is_some() && (own.sense == 0.0 || (i, own.sense) == (2, 1.0)))
            };
            soil.iter().enumerate().all(fits).then_some(soil)
        };
        let soils: Option<Vec<_>> = edges.iter().map(soil).collect();
        let soils = soils.ok_or(Fault::Skipped("only soil under a whole member, along its axes, can be held"))?;
        for (piece, soil) in chain.pieces.iter().zip(soils) {
            let parameters = &mut self.draft.model.members[piece.member].parameters;
            for (name, own) in ["soil_x", "soil_y", "soil_z", "soil_rx"].into_iter().zip(soil) {
                add_soil(parameters, name, own.stiffness);
            }
            if soil[2].sense > 0.0 {
                set(parameters, "soil_tension", false);
            }
        }
        Ok(())
    }

    fn surface_support(&mut self, row: &Row) -> Found<()> {
        let area = self.named_area(row)?;
        self.spend(row, area.parts.len() * OBJECT)?;
        if row.or_zero("C2x", Unit::SPRINGS[0])? != 0.0 || row.or_zero("C2y", Unit::SPRINGS[0])? != 0.0 {
            self.note(Kind::Doubtful, "the soil is springs alone, without the shear layer C2", row);
        }
        let spring = row.word("C1z Spring");
        if !["", "linear", "flexible", "compressiononly"].contains(&spring.as_str()) {
            self.note(Kind::Doubtful, "the soil's spring is taken as linear, with the stiffness C1z", row);
        }
        let (x, y) = (row.or_zero("C1x", Unit::SUBGRADE)?, row.or_zero("C1y", Unit::SUBGRADE)?);
        let z = row.number("C1z", Unit::SUBGRADE)?;
        for part in area.parts {
            let parameters = &mut self.draft.model.surfaces[part].parameters;
            let is_bedded = parameters.as_ref().is_some_and(|own| own.fields.contains_key("soil_z"));
            for (name, stiffness) in [("soil_x", x), ("soil_y", y), ("soil_z", z)] {
                add_soil(parameters, name, stiffness);
            }
            if spring == "compressiononly" {
                set(parameters, "soil_tension", false);
            }
            if is_bedded {
                self.note(Kind::Assumed, "two soils under one surface add up", row);
            }
        }
        Ok(())
    }

    fn rigid_link(&mut self, row: &Row) -> Found<()> {
        let nodes = self.listed_nodes(row, "Nodes")?;
        let [master, follower] = &nodes[..] else {
            return Err(row.wrong("Nodes", "are not two nodes", "give the master, and then the node that follows it"));
        };
        let is_whole = row.word("Hinge position") == "none";
        if !is_whole && Restraints::read(row, Unit::SPRINGS)? != Restraints([Restraint::RIGID; 6]) {
            return Err(Fault::Skipped("it has a hinge or a spring"));
        }
        let (id, master) = (self.draft.id("rigid_links", row.name()), master.id.clone());
        self.draft.model.rigid_links.push(v1::RigidLink { id, master, nodes: vec![follower.id.clone()] });
        Ok(())
    }

    /// A node where two members cross, at which the repairs divide both.
    fn crossing(&mut self, row: &Row) -> Found<()> {
        let [first, second] = row.list("1D Members")[..] else {
            return Err(row.wrong("1D Members", "are not two members", "give both, with a semicolon between them"));
        };
        if row.word("Type") != "fixed" {
            return Err(Fault::Skipped("it is not fixed, so the members are not joined"));
        }
        let [first, second] = [first, second].map(|name| self.members.find(row, "1D Members", name).cloned());
        let (first, second, tolerance) = (first?.pieces, second?.pieces, self.draft.tolerance());
        self.spend(row, first.len() * second.len())?;
        let mut pairs = first.iter().flat_map(|a| second.iter().map(move |b| (&a.edge.axis, &b.edge.axis)));
        let point = pairs.find_map(|(a, b)| {
            let [u, v] = [a, b].map(|own| own.axes * Vector::x());
            let along = (b.origin - a.origin).cross(&v).dot(&u.cross(&v)) / u.cross(&v).norm_squared();
            let point = a.point_at(along.clamp(0.0, a.length));
            let gap = (b.point_at(b.nearest(point).clamp(0.0, b.length)) - point).norm();
            (a.is_straight() && b.is_straight() && gap <= tolerance).then_some(point)
        });
        self.draft.node(row.name(), point.ok_or(Fault::Skipped("its members are not straight ones that meet"))?);
        Ok(())
    }
}
