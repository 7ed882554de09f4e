//! The solid element under each theory, and its loads.

use crate::body::{Body, Condensed};
use dovela_continuum::corotation::Corotation;
use dovela_continuum::faces::Face;
use dovela_continuum::matrices::{self, Square};
use dovela_continuum::{Vector, add_triple, triple};
use dovela_plugin::abi::*;
use dovela_plugin::{Definition, Element, ElementType, Host, Load, Material, Problem, Response, Result, State, Theory};
use nalgebra::{DMatrix, DVector, Matrix3};
use std::sync::OnceLock;

pub struct Solid {
    body: Body,
    nodes: Vec<Vector>,
    material: Material,
    /// Worked out when first needed, since that is done in parallel.
    condensed: OnceLock<Condensed>,
    /// The volume whose load goes to each node.
    shares: OnceLock<Vec<f64>>,
}

impl Element for Solid {
    fn describe() -> ElementType {
        let help = "A tetrahedron of 4 or 10 nodes, or a hexahedron of 8";
        let mut kind = ElementType::new("solid", help, DOVELA_FREEDOM_TRANSLATIONS);
        (kind.dimension, kind.node_counts) = (3, vec![4, 8, 10]);
        (kind.has_geometric_stiffness, kind.has_mass, kind.has_fields) = (true, true, true);
        kind.with_large_displacements()
    }

    fn new(definition: &Definition, host: &mut Host) -> Result<Self> {
        Ok(Self {
            body: Body::new(definition, host)?,
            nodes: definition.nodes.iter().map(|&node| node.into()).collect(),
            material: *definition.material,
            condensed: OnceLock::new(),
            shares: OnceLock::new(),
        })
    }

    fn check_load(&self, load: &Load) -> Result<()> {
        let takes = match load.kind {
            _ if load.flags == DOVELA_LOAD_LOCAL => {
                return Err(Problem::new(
                    "direction",
                    "a solid has no axes of its own",
                    "use x, y or z, or a `pressure`",
                ));
            }
            DOVELA_LOAD_TEMPERATURE => load.start[1..] == [0.0; 2],
            DOVELA_LOAD_AREA_FORCE | DOVELA_LOAD_PRESSURE => self.face(load, &[]).is_some(),
            kind => [DOVELA_LOAD_GRAVITY, DOVELA_LOAD_BODY_FORCE].contains(&kind),
        };
        let help = "give it a body force, a uniform temperature, or a load on a `face`";
        if takes { Ok(()) } else { Err(Problem::new("", "a solid takes no such load", help)) }
    }

    fn respond(&self, at: &State, out: Response) -> Result<()> {
        let (forces, mut tangent) = (out.forces, out.tangent.map(Square::new));
        let ((corotation, motion), stiffness) = (self.deformation(at), &self.condensed().stiffness);
        forces.copy_from_slice((stiffness * &motion).as_slice());
        tangent.iter_mut().for_each(|tangent| tangent.0.copy_from(stiffness));
        if let Some(corotation) = corotation {
            corotation.globalise(forces, tangent.as_mut());
        } else if at.theory == Theory::SecondOrder {
            let stiffening = self.initial_stress(&motion);
            matrices::add_product(forces, &stiffening, at.displacements);
            tangent.iter_mut().for_each(|tangent| tangent.add_each_way(0, &stiffening));
        }
        let follows = matches!(at.theory, Theory::SecondOrder | Theory::Large);
        for load in at.loads {
            if let Some(face) = self.face(load, if follows { at.displacements } else { &[] }) {
                face.apply(load, &Matrix3::identity(), forces);
                tangent.iter_mut().filter(|_| follows).for_each(|tangent| face.stiffen(load, at.theory, tangent));
            } else if load.kind != DOVELA_LOAD_TEMPERATURE {
                let density = if load.kind == DOVELA_LOAD_GRAVITY { self.material.density } else { 1.0 };
                for (node, share) in self.shares().iter().enumerate() {
                    add_triple(forces, 3 * node, Vector::from(load.start) * (-density * share));
                }
            }
        }
        Ok(())
    }

    fn geometric_stiffness(&self, at: &State, matrix: &mut [f64]) -> Result<()> {
        let mut matrix = Square::new(matrix);
        matrix.add_each_way(0, &self.initial_stress(&self.deformation(at).1));
        for load in at.loads {
            self.face(load, &[]).into_iter().for_each(|face| face.stiffen(load, Theory::Linear, &mut matrix));
        }
        Ok(())
    }

    fn mass(&self, at: &State, matrix: &mut [f64]) -> Result<()> {
        let mass = matrices::inertia(at, self.nodes.len(), self.body.samples()) * self.material.density;
        Square::new(matrix).add_each_way(0, &mass);
        Ok(())
    }

    fn fields(&self, at: &State, nodes: &mut [[f64; DOVELA_FIELD_COUNT]]) -> Result<()> {
        let motion = self.deformation(at).1;
        for (node, fields) in nodes.iter_mut().enumerate() {
            let s = self.body.stress(self.condensed(), &self.body.gradients(self.body.shape.node(node)).0, &motion);
            fields[DOVELA_FIELD_STRESSES..][..6].copy_from_slice(&[s.m11, s.m22, s.m33, s.m12, s.m23, s.m13]);
        }
        Ok(())
    }
}

impl Solid {
    fn condensed(&self) -> &Condensed {
        self.condensed.get_or_init(|| self.body.condensed())
    }

    fn shares(&self) -> &[f64] {
        self.shares.get_or_init(|| {
            let mut shares = vec![0.0; self.nodes.len()];
            for (functions, volume) in self.body.samples() {
                shares.iter_mut().zip(&functions.0).for_each(|(share, (value, _))| *share += value * volume);
            }
            shares
        })
    }

    /// What strains the element: the motion, less any finite rotation and any free expansion.
    fn deformation(&self, at: &State) -> (Option<Corotation>, DVector<f64>) {
        let Body { shape, places, .. } = &self.body;
        let corotation = (at.theory == Theory::Large).then(|| {
            Corotation::new(&Matrix3::identity(), places, &self.body.gradients(shape.centre()).0[..places.len()], at)
        });
        let given = corotation.as_ref().map_or(at.displacements, |own| &own.deformation);
        let heating = at.loads.iter().filter(|load| load.kind == DOVELA_LOAD_TEMPERATURE);
        let strain = heating.map(|load| load.start[0]).sum::<f64>() * self.material.alpha;
        let mut motion = DVector::from_column_slice(given);
        for (node, place) in places.iter().enumerate() {
            add_triple(motion.as_mut_slice(), 3 * node, -triple(given, 0) - place * strain);
        }
        (corotation, motion)
    }

    /// The stiffness between nodes that the stresses give, the same in each direction.
    fn initial_stress(&self, motion: &DVector<f64>) -> DMatrix<f64> {
        let (count, mut sum) = (self.nodes.len(), DMatrix::zeros(self.nodes.len(), self.nodes.len()));
        for (point, weight) in self.body.shape.rule() {
            let (gradients, volume) = self.body.gradients(point);
            let stress = self.body.stress(self.condensed(), &gradients, motion) * (weight * volume);
            matrices::add_initial_stress(&mut sum, &gradients[..count], &stress);
        }
        sum
    }

    /// That which a load acts on, if it acts on one.
    fn face(&self, load: &Load, displacements: &[f64]) -> Option<Face<'static>> {
        let (shape, faces) = self.body.shape.faces();
        let corners =
            |nodes: &[usize]| nodes[..if nodes.len() == 4 { 4 } else { 3 }].iter().map(|node| 1 << node).sum();
        let nodes = faces.iter().find(|nodes| load.face == corners(nodes))?;
        Some(Face::new(shape, nodes, &self.nodes, displacements, 3))
    }
}
