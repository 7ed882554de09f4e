//! The trait that an element type implements.

use crate::{
    Geometry, Host, Load, Material, ModelledSection, Parameter, Polynomial, Problem, Result, Section, Value, abi,
};
use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

/// How an element relates its forces to its displacements. See `DOVELA_THEORY_*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(u32)]
pub enum Theory {
    Linear = abi::DOVELA_THEORY_LINEAR,
    FirstOrder = abi::DOVELA_THEORY_FIRST_ORDER,
    SecondOrder = abi::DOVELA_THEORY_SECOND_ORDER,
    Large = abi::DOVELA_THEORY_LARGE,
}

impl Theory {
    /// By number. It is private, so that no element type comes to claim a theory that is added later.
    pub(crate) const ALL: &[Self] = &[Self::Linear, Self::FirstOrder, Self::SecondOrder, Self::Large];
}

/// What an element type is and can do. Start from [`ElementType::new`] and set the rest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ElementType {
    pub name: String,
    pub help: String,
    /// 1 for a member, 2 for a surface, 3 for a solid.
    pub dimension: u32,
    /// `DOVELA_FREEDOM_*` bits of each node.
    pub freedoms: u32,
    pub node_counts: Vec<usize>,
    pub theories: Vec<Theory>,
    pub parameters: Vec<Parameter>,
    pub has_diagrams: bool,
    pub has_geometric_stiffness: bool,
    pub has_mass: bool,
    pub has_fields: bool,
}

impl ElementType {
    /// A two-node member for small displacements.
    pub fn new(name: &str, help: &str, freedoms: u32) -> Self {
        Self {
            name: name.to_owned(),
            help: help.to_owned(),
            dimension: 1,
            freedoms,
            node_counts: vec![2],
            theories: vec![Theory::Linear, Theory::FirstOrder],
            parameters: Vec::new(),
            has_diagrams: false,
            has_geometric_stiffness: false,
            has_mass: false,
            has_fields: false,
        }
    }

    /// Adds [`Theory::SecondOrder`] and [`Theory::Large`] to the two theories of small displacements.
    pub fn with_large_displacements(mut self) -> Self {
        self.theories.extend([Theory::SecondOrder, Theory::Large]);
        self
    }
}

/// All that is known of one element.
#[non_exhaustive]
pub struct Definition<'a> {
    pub nodes: &'a [[f64; 3]],
    pub geometry: &'a Geometry,
    pub material: &'a Material,
    /// Of a member: one if prismatic, otherwise samples for [`Polynomial::through`].
    pub sections: &'a [Section],
    pub section_records: &'a [Value],
    pub parameters: &'a Value,
    pub material_record: &'a Value,
    /// Those of the batch, by section and material.
    pub(crate) modelled: &'a RefCell<HashMap<[usize; 2], Arc<ModelledSection>>>,
}

impl Definition<'_> {
    /// Its first section, in the section model of its material. The elements of a batch share it.
    pub fn modelled_section(&self, host: &mut Host) -> Result<Arc<ModelledSection>> {
        let key = [self.geometry.first_section, self.geometry.material];
        if let Some(known) = self.modelled.borrow().get(&key) {
            return Ok(known.clone());
        }
        let made = Arc::new(host.modelled_section([&self.section_records[0], self.material_record], self.material)?);
        self.modelled.borrow_mut().insert(key, made.clone());
        Ok(made)
    }
}

/// The state in which an element is evaluated. See `DovelaEvaluation`.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct State<'a> {
    pub theory: Theory,
    /// `DOVELA_OPTION_*` bits.
    pub options: u32,
    /// Node after node, in global axes: those of `ux uy uz rx ry rz` and warping that the type declares.
    pub displacements: &'a [f64],
    /// One unit quaternion (x, y, z, w) a node under [`Theory::Large`], otherwise none.
    pub rotations: &'a [[f64; 4]],
    pub loads: &'a [Load],
    pub committed: &'a [f64],
    /// Above zero, the circular frequency that [`Element::divisions`] must follow.
    pub frequency: f64,
}

/// Where [`Element::respond`] writes. All of it arrives zeroed.
#[non_exhaustive]
pub struct Response<'a> {
    /// What the nodes exert on the element, in the order of [`State::displacements`].
    pub forces: &'a mut [f64],
    /// In that order both ways, by columns. It is symmetric but as `DovelaResponse` allows; `None` if only the forces are wanted.
    pub tangent: Option<&'a mut [f64]>,
    pub trial: &'a mut [f64],
    /// The greatest ratio of a strain to its limit.
    pub usage: &'a mut f64,
}

/// A stretch of a diagram. Each channel is a polynomial in t = (x - from) / (to - from); an empty one is left out.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Piece {
    pub from: f64,
    pub to: f64,
    channels: [Polynomial; abi::DOVELA_CHANNEL_COUNT],
}

impl Piece {
    pub fn new(from: f64, to: f64) -> Self {
        Self { from, to, ..Self::default() }
    }

    /// Indexed by `DOVELA_CHANNEL_*`.
    pub fn channels(&self) -> &[Polynomial] {
        &self.channels
    }

    pub fn channels_mut(&mut self) -> &mut [Polynomial] {
        &mut self.channels
    }
}

/// One finite element. It never changes: path-dependent state comes in [`State`] and leaves in [`Response`].
///
/// ```
/// use dovela_plugin::{Definition, Element, ElementType, Host, Parameter, Plugin, Response, Result, State, abi};
///
/// struct Spring {
///     stiffness: f64,
///     /// The elongation for a unit of each freedom.
///     stretch: [f64; 6],
/// }
///
/// impl Element for Spring {
///     fn describe() -> ElementType {
///         let mut spring = ElementType::new("spring", "An axial spring", abi::DOVELA_FREEDOM_TRANSLATIONS);
///         spring.parameters = vec![Parameter::quantity("k", "kN/mm", "Stiffness").positive().required()];
///         spring
///     }
///
///     fn new(definition: &Definition, _: &mut Host) -> Result<Self> {
///         let [x, y, z, ..] = definition.geometry.axes;
///         Ok(Self { stiffness: definition.parameters.number("k")?, stretch: [-x, -y, -z, x, y, z] })
///     }
///
///     fn respond(&self, at: &State, out: Response) -> Result<()> {
///         let elongation: f64 = self.stretch.iter().zip(at.displacements).map(|(unit, moved)| unit * moved).sum();
///         out.forces.copy_from_slice(&self.stretch.map(|unit| self.stiffness * elongation * unit));
///         for (i, entry) in out.tangent.into_iter().flatten().enumerate() {
///             *entry = self.stiffness * self.stretch[i % 6] * self.stretch[i / 6];
///         }
///         Ok(())
///     }
/// }
///
/// let plugin = Plugin::new("springs", "1.0.0", "Springs").element::<Spring>();
/// ```
pub trait Element: Sized + Send + Sync + 'static {
    fn describe() -> ElementType;

    fn new(definition: &Definition, host: &mut Host) -> Result<Self>;

    /// The forces and the tangent stiffness in a state.
    fn respond(&self, at: &State, out: Response) -> Result<()>;

    /// `DOVELA_TRAIT_*` bits.
    fn traits(&self) -> u32 {
        0
    }

    /// How many numbers of path-dependent state the element keeps.
    fn state_size(&self) -> usize {
        0
    }

    /// Refuses a load that [`respond`](Self::respond) would not apply in full.
    fn check_load(&self, _load: &Load) -> Result<()> {
        Err(lacks::<Self>("loads of its own", "apply the load to its nodes"))
    }

    /// Into how many equal parts the element must be cut to be accurate in this state.
    fn divisions(&self, _at: &State) -> Result<u32> {
        Ok(1)
    }

    /// The values along a member, if [`ElementType::has_diagrams`].
    fn diagrams(&self, _at: &State) -> Result<Vec<Piece>> {
        Err(lacks::<Self>("diagrams", "use another type"))
    }

    /// The geometric stiffness of the linear stresses in a state, if [`ElementType::has_geometric_stiffness`].
    fn geometric_stiffness(&self, _at: &State, _matrix: &mut [f64]) -> Result<()> {
        Err(lacks::<Self>("geometric stiffness", "use another type"))
    }

    /// The mass matrix, if [`ElementType::has_mass`].
    fn mass(&self, _at: &State, _matrix: &mut [f64]) -> Result<()> {
        Err(lacks::<Self>("mass", "use another type"))
    }

    /// The values at each node of a surface or a solid, by `DOVELA_FIELD_*`, if [`ElementType::has_fields`].
    fn fields(&self, _at: &State, _nodes: &mut [[f64; abi::DOVELA_FIELD_COUNT]]) -> Result<()> {
        Err(lacks::<Self>("stresses", "use another type"))
    }
}

fn lacks<E: Element>(what: &str, help: &str) -> Problem {
    Problem::new("", format!("the type `{}` has no {what}", E::describe().name), help)
}
