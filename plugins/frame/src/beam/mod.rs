//! The beam: straight or curved, prismatic or tapered, with or without shear deformation, soil and warping.

mod divisions;
mod fibre;
mod first_order;
mod large;
mod second_order;
mod sections;
mod vibration;

pub use fibre::FibreBeam;

use crate::rod::{self, END, EndMatrix, EndVector, Rod, along};
use dovela_plugin::abi::*;
use dovela_plugin::{
    Definition, Element, ElementType, Host, Load, Parameter, Piece, Problem, Response, Result, State, Theory,
};
use first_order::Elastic;

const SOIL_KEYS: [&str; 4] = ["soil_x", "soil_y", "soil_z", "soil_rx"];

/// `beam`, or with the seventh freedom `warping_beam`.
pub struct Beam<const WARPS: bool>(Elastic);

impl<const WARPS: bool> Element for Beam<WARPS> {
    fn describe() -> ElementType {
        let six = DOVELA_FREEDOM_TRANSLATIONS | DOVELA_FREEDOM_ROTATIONS;
        let mut kind = match WARPS {
            false => ElementType::new("beam", "Carries axial force, shear, bending and uniform torsion", six),
            true => ElementType::new(
                "warping_beam",
                "A beam that twists about its shear centre, and resists warping",
                six | DOVELA_FREEDOM_WARPING,
            ),
        };
        let bed = |name, unit, help| Parameter::quantity(name, unit, help).at_least(0.0);
        kind.parameters = vec![
            Parameter::boolean("shear_deformation", "Adds shear strain (Timoshenko)").default(false),
            bed("soil_x", "kN/m2", "Elastic soil along the member's x: force per length, per displacement"),
            bed("soil_y", "kN/m2", "Elastic soil along the member's y"),
            bed("soil_z", "kN/m2", "Elastic soil along the member's z: the subgrade modulus times the width"),
            bed("soil_rx", "kN*m/m/rad", "Elastic soil against twist: torque per length, per radian"),
            Parameter::boolean("soil_tension", "If false, `soil_z` lies on the -z side and only pushes").default(true),
        ];
        (kind.has_diagrams, kind.has_geometric_stiffness) = (true, true);
        kind.has_mass = true;
        kind.with_large_displacements()
    }

    fn new(definition: &Definition, host: &mut Host) -> Result<Self> {
        let Definition { material, parameters, .. } = definition;
        let mut rod = Rod::new(definition)?;
        let mut sections = sections::completed(definition)?;
        rod.bend(&mut sections, definition);
        rod.moment_compliance[0] = along(&sections, |section| 1.0 / (material.g * section.it));
        rod.polar_radius_squared = along(&sections, |section| (section.iy + section.iz) / section.a);
        if WARPS && sections::warps(definition)? {
            rod.warp(&sections[0], material.e);
        }
        if parameters.flag("shear_deformation") {
            rod.force_compliance[1] = along(&sections, |section| 1.0 / (material.g * section.avy));
            rod.force_compliance[2] = along(&sections, |section| 1.0 / (material.g * section.avz));
        }
        rod.soil = SOIL_KEYS.map(|key| parameters.optional_number(key).unwrap_or(0.0));
        for (freedom, key) in SOIL_KEYS.into_iter().enumerate() {
            if rod.soil[freedom] > 0.0 && definition.geometry.mobile >> freedom & 1 == 0 {
                host.warn(Problem::new(
                    key,
                    "the model's `plane` already holds this motion",
                    "remove it, or check the member's axes",
                ));
            }
        }
        let lifts_off = parameters.get("soil_tension") == Some(&false.into());
        if lifts_off && (rod.soil[2] == 0.0 || !rod.is_straight()) {
            return Err(Problem::new(
                "soil_tension",
                "this needs a straight member with `soil_z`",
                "give `soil_z`, and draw an arc as chords",
            ));
        }
        let chord = crate::Vector::from(definition.nodes[1]) - crate::Vector::from(definition.nodes[0]);
        Elastic::new(rod, chord, lifts_off, definition.geometry.mobile).map(Self)
    }

    fn traits(&self) -> u32 {
        u32::from(self.0.lifts_off) * DOVELA_TRAIT_ONE_WAY + u32::from(self.0.rod.is_grounded()) * DOVELA_TRAIT_GROUNDED
    }

    fn check_load(&self, load: &Load) -> Result<()> {
        rod::check_load(&self.0.rod, load)
    }

    fn divisions(&self, at: &State) -> Result<u32> {
        self.0.divisions(&Self::situation(at))
    }

    fn respond(&self, at: &State, out: Response) -> Result<()> {
        self.respond_in(&Self::situation(at), out.forces, out.tangent)
    }

    fn geometric_stiffness(&self, at: &State, matrix: &mut [f64]) -> Result<()> {
        Self::write(&self.0.geometric_stiffness(&Self::situation(at))?, matrix);
        Ok(())
    }

    fn mass(&self, at: &State, matrix: &mut [f64]) -> Result<()> {
        Self::write(&self.0.mass(at.loads, at.options & DOVELA_OPTION_LUMPED != 0)?, matrix);
        Ok(())
    }

    fn diagrams(&self, at: &State) -> Result<Vec<Piece>> {
        let (beam, at) = (&self.0, Self::situation(at));
        match at.theory {
            Theory::SecondOrder => beam.diagrams_in_second_order(&at),
            Theory::Large => beam.diagrams_in_large(&at),
            _ => Ok(beam.solve(&at)?.profiles().iter().map(|profile| beam.rod.piece(profile)).collect()),
        }
    }
}

/// A [`State`] on the rod's seven freedoms an end.
#[derive(Clone, Copy)]
struct Situation<'a> {
    theory: Theory,
    axial_only: bool,
    frequency: f64,
    /// In global axes.
    displacements: EndVector,
    rotations: &'a [[f64; 4]],
    loads: &'a [Load],
    /// In large displacements, if the beam is not elastic.
    yielded: Option<&'a large::Yielded>,
}

impl<const WARPS: bool> Beam<WARPS> {
    fn respond_in(&self, at: &Situation, out: &mut [f64], matrix: Option<&mut [f64]>) -> Result<()> {
        let (beam, wanted) = (&self.0, matrix.is_some());
        let (forces, tangent) = match at.theory {
            Theory::SecondOrder => beam.respond_in_second_order(at, wanted)?,
            Theory::Large => beam.respond_in_large(at, wanted)?,
            _ => beam.respond(at, wanted)?,
        };
        Self::freedoms().zip(out).for_each(|(i, force)| *force = forces[i]);
        matrix.zip(tangent).into_iter().for_each(|(out, tangent)| Self::write(&tangent, out));
        Ok(())
    }

    /// The rod's freedoms that the element has.
    fn freedoms() -> impl Iterator<Item = usize> {
        let count = if WARPS { END } else { END - 1 };
        (0..count).chain(END..END + count)
    }

    fn situation<'a>(at: &State<'a>) -> Situation<'a> {
        let mut displacements = EndVector::zeros();
        Self::freedoms().zip(at.displacements).for_each(|(i, value)| displacements[i] = *value);
        Situation {
            theory: at.theory,
            axial_only: at.options & DOVELA_OPTION_AXIAL_ONLY != 0,
            frequency: at.frequency,
            displacements,
            rotations: at.rotations,
            loads: at.loads,
            yielded: None,
        }
    }

    fn write(matrix: &EndMatrix, out: &mut [f64]) {
        for (j, column) in Self::freedoms().zip(out.chunks_exact_mut(Self::freedoms().count())) {
            Self::freedoms().zip(column).for_each(|(i, entry)| *entry = matrix[(i, j)]);
        }
    }
}
