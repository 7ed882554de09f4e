//! The shell element: its membrane and plate on the nodes' six freedoms, under each theory.

use crate::facet::Facet;
use crate::membrane::Membrane;
use crate::soil::Soil;
use crate::{Freedoms, Stiffness, Strains, plate};
use dovela_continuum::corotation::Corotation;
use dovela_continuum::faces::Face;
use dovela_continuum::matrices::{self, Square};
use dovela_continuum::{Vector, add_triple, triple};
use dovela_plugin::abi::*;
use dovela_plugin::{
    Definition, Element, ElementType, Host, Load, Parameter, Problem, Response, Result, State, Theory,
};
use nalgebra::{DMatrix, Matrix3, Matrix3x6};
use std::sync::OnceLock;

pub struct Shell {
    facet: Facet,
    nodes: [Vector; 4],
    axes: Matrix3<f64>,
    /// Whether it has a membrane, and a plate.
    parts: [bool; 2],
    soil: Option<Soil>,
    /// Worked out when first needed, since that is done in parallel.
    stiffness: OnceLock<Box<[Stiffness; 2]>>,
    strains: OnceLock<Box<[Strains; 4]>>,
}

impl Element for Shell {
    fn describe() -> ElementType {
        let freedoms = DOVELA_FREEDOM_TRANSLATIONS | DOVELA_FREEDOM_ROTATIONS;
        let mut kind = ElementType::new("shell", "A triangle or a quadrilateral that stretches and bends", freedoms);
        let help = "A `membrane` is stiff only in its plane, and a `plate` only across it";
        let behaviour = Parameter::choice("behaviour", &["shell", "membrane", "plate"], help).default("shell");
        let shears = Parameter::boolean("shear_deformation", "False makes it a thin (Kirchhoff) plate").default(true);
        kind.parameters = [vec![behaviour, shears], Soil::parameters()].concat();
        (kind.dimension, kind.node_counts) = (2, vec![3, 4]);
        (kind.has_geometric_stiffness, kind.has_mass, kind.has_fields) = (true, true, true);
        kind.with_large_displacements()
    }

    fn new(definition: &Definition, host: &mut Host) -> Result<Self> {
        let axes = Matrix3::from_column_slice(&definition.geometry.axes);
        let behaviour = definition.parameters.optional_text("behaviour");
        Ok(Self {
            facet: Facet::new(definition, &axes, host)?,
            nodes: std::array::from_fn(|node| definition.nodes.get(node).copied().unwrap_or_default().into()),
            axes,
            parts: [behaviour != Some("plate"), behaviour != Some("membrane")],
            soil: Soil::new(definition, &axes)?,
            stiffness: OnceLock::new(),
            strains: OnceLock::new(),
        })
    }

    fn traits(&self) -> u32 {
        self.soil.as_ref().map_or(0, |soil| DOVELA_TRAIT_GROUNDED | (u32::from(soil.lifts_off) * DOVELA_TRAIT_ONE_WAY))
    }

    fn check_load(&self, load: &Load) -> Result<()> {
        match load.kind {
            DOVELA_LOAD_TEMPERATURE
                if [0, 2].into_iter().zip(self.parts).any(|(i, has)| !has && load.start[i] != 0.0) =>
            {
                let message = "a `plate` takes no mean temperature, and a `membrane` no difference of temperature";
                Err(Problem::new("", message, "remove that load, or the element's `behaviour`"))
            }
            DOVELA_LOAD_TEMPERATURE..=DOVELA_LOAD_BODY_FORCE => Ok(()),
            _ => Err(Problem::new("", "a shell takes no such load", "apply the load to its nodes")),
        }
    }

    fn respond(&self, at: &State, out: Response) -> Result<()> {
        let (forces, mut tangent) = (out.forces, out.tangent.map(Square::new));
        let (corotation, motion) = self.deformation(at);
        let stiffness = self.stiffness.get_or_init(|| {
            let [stretches, bends] = self.parts;
            Box::new([
                if stretches { Membrane::new(&self.facet).stiffness } else { Stiffness::zeros() },
                if bends { plate::stiffness(&self.facet) } else { Stiffness::zeros() },
            ])
        });
        for part in 0..2 {
            self.add_part(part, &stiffness[part], &motion[part], forces, tangent.as_mut());
        }
        if let Some(corotation) = corotation {
            corotation.globalise(forces, tangent.as_mut());
        } else {
            forces.chunks_exact_mut(3).for_each(|own| own.copy_from_slice((self.axes * triple(own, 0)).as_slice()));
            tangent.iter_mut().for_each(|tangent| tangent.turn(&self.axes));
        }
        if at.theory == Theory::SecondOrder {
            let stiffening = self.initial_stress(&motion[0]);
            matrices::add_product(forces, &stiffening, at.displacements);
            tangent.iter_mut().for_each(|tangent| tangent.add_each_way(0, &stiffening));
        }
        self.add_soil(at, forces, tangent.as_mut());
        let follows = matches!(at.theory, Theory::SecondOrder | Theory::Large);
        for load in at.loads.iter().filter_map(|load| self.on_face(load)) {
            let face = self.face(if follows { at.displacements } else { &[] });
            face.apply(&load, &self.axes, forces);
            tangent.iter_mut().filter(|_| follows).for_each(|tangent| face.stiffen(&load, at.theory, tangent));
        }
        Ok(())
    }

    fn geometric_stiffness(&self, at: &State, matrix: &mut [f64]) -> Result<()> {
        let mut matrix = Square::new(matrix);
        matrix.add_each_way(0, &self.initial_stress(&self.deformation(at).1[0]));
        at.loads.iter().for_each(|load| self.face(&[]).stiffen(load, Theory::Linear, &mut matrix));
        Ok(())
    }

    fn mass(&self, at: &State, matrix: &mut [f64]) -> Result<()> {
        let (facet, mut matrix) = (&self.facet, Square::new(matrix));
        let samples = facet.samples().map(|(_, sample, area)| (sample.functions, area));
        let mass = matrices::inertia(at, facet.count, samples) * (facet.material.density * facet.thickness);
        matrix.add_each_way(0, &mass);
        matrix.add_each_way(3, &(mass * (f64::from(self.parts[1]) * facet.thickness.powi(2) / 12.0)));
        Ok(())
    }

    fn fields(&self, at: &State, nodes: &mut [[f64; DOVELA_FIELD_COUNT]]) -> Result<()> {
        let (shape, (_, [stretching, bending])) = (self.facet.shape, self.deformation(at));
        let forces = self.membrane_forces(&Membrane::new(&self.facet).strains, &stretching);
        let resultants = if self.parts[1] { plate::resultants(&self.facet, &bending) } else { Default::default() };
        let reach = if self.facet.count == 4 { 3.0_f64.sqrt() } else { 1.0 };
        for (node, (fields, (moments, shears))) in nodes.iter_mut().zip(resultants).enumerate() {
            // From the points of integration out to the corner.
            let weights = shape.at(shape.node(node) * reach);
            add_triple(fields, DOVELA_FIELD_FORCES, weights.position(&forces));
            add_triple(fields, DOVELA_FIELD_MOMENTS, moments);
            fields[DOVELA_FIELD_SHEARS..][..2].copy_from_slice(shears.as_slice());
            let shift = self.axes.tr_mul(&triple(at.displacements, 6 * node));
            fields[DOVELA_FIELD_SOIL] = self.soil.as_ref().map_or(0.0, |soil| soil.pressure(shift, at.theory));
        }
        Ok(())
    }
}

impl Shell {
    /// From a node's six freedoms in the element's axes to the three of the membrane (0) or of the plate (1). A rigid
    /// arm joins the node of a warped element to its mean plane.
    fn link(&self, part: usize, node: usize) -> Matrix3x6<f64> {
        let (mut link, height) = (Matrix3x6::zeros(), self.facet.places[node].z);
        if part == 0 {
            (link.m11, link.m22, link.m36, link.m15, link.m24) = (1.0, 1.0, 1.0, -height, height);
        } else {
            (link.m13, link.m25, link.m34) = (1.0, -1.0, 1.0);
        }
        link
    }

    /// What strains the membrane and the plate: the motion, less any finite rotation and any free expansion.
    fn deformation(&self, at: &State) -> (Option<Corotation>, [Freedoms; 2]) {
        let (facet, mut motion) = (&self.facet, [Freedoms::zeros(); 2]);
        let corotation = (at.theory == Theory::Large).then(|| {
            let gradients = facet.centre().gradients.map(|gradient| gradient.push(0.0));
            Corotation::new(&self.axes, &facet.places[..facet.count], &gradients[..facet.count], at)
        });
        let heating = at.loads.iter().filter(|load| load.kind == DOVELA_LOAD_TEMPERATURE);
        let free = heating.map(|load| Vector::from(load.start)).sum::<Vector>() * facet.material.alpha;
        let (strain, curvature) = (free.x, -free.z / facet.thickness);
        for (node, place) in facet.places[..facet.count].iter().map(|place| place.xy()).enumerate() {
            let local = |first: usize| match &corotation {
                Some(corotation) => triple(&corotation.deformation, 6 * node + first),
                None if first == 0 => {
                    self.axes.tr_mul(&(triple(at.displacements, 6 * node) - triple(at.displacements, 0)))
                }
                None => self.axes.tr_mul(&triple(at.displacements, 6 * node + first)),
            };
            let six = nalgebra::Vector6::from_iterator(local(0).iter().chain(local(3).iter()).copied());
            let free =
                [(strain * place).push(0.0), curvature * Vector::new(0.5 * place.norm_squared(), place.x, place.y)];
            for part in 0..2 {
                motion[part].fixed_rows_mut::<3>(3 * node).copy_from(&(self.link(part, node) * six - free[part]));
            }
        }
        (corotation, motion)
    }

    fn add_part(
        &self,
        part: usize,
        stiffness: &Stiffness,
        motion: &Freedoms,
        forces: &mut [f64],
        tangent: Option<&mut Square>,
    ) {
        let (own, links) = (stiffness * motion, [0, 1, 2, 3].map(|node| self.link(part, node)));
        for (node, forces) in forces.chunks_exact_mut(6).enumerate() {
            let six = links[node].tr_mul(&own.fixed_rows::<3>(3 * node));
            forces.iter_mut().zip(six.iter()).for_each(|(force, more)| *force += more);
        }
        let Some(Square(tangent)) = tangent else { return };
        for (i, j) in (0..self.facet.count).flat_map(|i| (0..self.facet.count).map(move |j| (i, j))) {
            let mut block = tangent.fixed_view_mut::<6, 6>(6 * i, 6 * j);
            block += links[i].transpose() * (stiffness.fixed_view::<3, 3>(3 * i, 3 * j) * links[j]);
        }
    }

    /// At each point of integration.
    fn membrane_forces(&self, strains: &[Strains; 4], motion: &Freedoms) -> [Vector; 4] {
        let rigidity = self.facet.elasticity() * (f64::from(self.parts[0]) * self.facet.thickness);
        strains.each_ref().map(|strains| rigidity * (strains * motion))
    }

    /// The stiffness between nodes that the membrane forces give, the same in each direction.
    fn initial_stress(&self, motion: &Freedoms) -> DMatrix<f64> {
        let strains = self.strains.get_or_init(|| Box::new(Membrane::new(&self.facet).strains));
        let (count, mut sum) = (self.facet.count, DMatrix::zeros(self.facet.count, self.facet.count));
        for ((_, sample, area), n) in self.facet.samples().zip(self.membrane_forces(strains, motion)) {
            let stress = Matrix3::new(n.x, n.z, 0.0, n.z, n.y, 0.0, 0.0, 0.0, 0.0) * area;
            matrices::add_initial_stress(&mut sum, &sample.gradients.map(|own| own.push(0.0))[..count], &stress);
        }
        sum
    }

    fn add_soil(&self, at: &State, forces: &mut [f64], mut tangent: Option<&mut Square>) {
        let Some(soil) = &self.soil else { return };
        for (node, area) in self.facet.shares().into_iter().enumerate().take(self.facet.count) {
            let shift = triple(at.displacements, 6 * node);
            let moduli = soil.acting(self.axes.tr_mul(&shift), at.theory);
            let spring = self.axes * Matrix3::from_diagonal(&(moduli * area)) * self.axes.transpose();
            add_triple(forces, 6 * node, spring * shift);
            tangent.iter_mut().for_each(|tangent| tangent.add_block(6 * node, 6 * node, &spring));
        }
    }

    fn face(&self, displacements: &[f64]) -> Face<'static> {
        Face::new(self.facet.shape, &[0, 1, 2, 3][..self.facet.count], &self.nodes, displacements, 6)
    }

    /// A load as one per area; `None` for a temperature.
    fn on_face(&self, load: &Load) -> Option<Load> {
        let factor = match load.kind {
            DOVELA_LOAD_TEMPERATURE => return None,
            DOVELA_LOAD_GRAVITY => self.facet.material.density * self.facet.thickness,
            DOVELA_LOAD_BODY_FORCE => self.facet.thickness,
            _ => 1.0,
        };
        Some(Load { start: load.start.map(|value| value * factor), ..*load })
    }
}
