//! What a support or a joint holds, as IFC gives it: six stiffnesses in axes of its own.

use dovela_model::{Rotation, Vector};
use dovela_proto::v1::{self, Freedom};

pub const RIGID: f64 = f64::INFINITY;
const FREEDOMS: [Freedom; 6] = [Freedom::Ux, Freedom::Uy, Freedom::Uz, Freedom::Rx, Freedom::Ry, Freedom::Rz];
/// Axes that differ by less than this, in radians, are the same: files round their directions.
const ALIGNED: f64 = 1e-5;

/// Zero is free.
#[derive(Clone, Copy, PartialEq)]
pub struct Restraint(pub [f64; 6]);

impl Restraint {
    pub const FREE: Self = Self([0.0; 6]);
    pub const FIXED: Self = Self([RIGID; 6]);

    pub fn of(fix: &[i32], springs: [Option<f64>; 6]) -> Self {
        let has = |freedom: Freedom| fix.contains(&(freedom as i32));
        let is_held = |i: usize| has(FREEDOMS[i]) || has(Freedom::Fixed) || (i < 3 && has(Freedom::Pinned));
        Self(std::array::from_fn(|i| if is_held(i) { RIGID } else { springs[i].unwrap_or(0.0) }))
    }

    /// In other axes, in which its own are the columns of `axes`. If it is skew to them, the nearest is the error.
    pub fn turned(self, axes: Rotation) -> Result<Self, Self> {
        let mut is_exact = true;
        let turned = Self(std::array::from_fn(|i| {
            let (row, group) = (axes.matrix().row(i % 3).transpose(), &self.0[i / 3 * 3..]);
            let nearest = group[row.iamax()];
            is_exact &= (0..3).all(|j| row[j].abs() < ALIGNED || group[j] == nearest);
            nearest
        }));
        if is_exact { Ok(turned) } else { Err(turned) }
    }

    pub fn in_series(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| 1.0 / (1.0 / self.0[i] + 1.0 / other.0[i])))
    }

    /// The freedoms that have this stiffness.
    pub fn freedoms(self, stiffness: f64) -> Vec<i32> {
        (0..6).filter(|i| self.0[*i] == stiffness).map(|i| FREEDOMS[i] as i32).collect()
    }

    pub fn springs(self) -> Option<v1::Springs> {
        let all @ [ux, uy, uz, rx, ry, rz] = self.0.map(|own| (own > 0.0 && own < RIGID).then_some(own));
        all.iter().any(Option::is_some).then_some(v1::Springs { ux, uy, uz, rx, ry, rz })
    }
}

/// Without the components that only rounding gave it.
pub fn tidy(vector: Vector) -> Vector {
    vector.map(|own| if own.abs() <= 1e-12 * vector.amax() { 0.0 } else { own })
}

/// The axes with this x, and with z as near as can be to `up`.
pub fn axes_along(x: Vector, up: Vector) -> Option<Rotation> {
    let x = x.try_normalize(0.0)?;
    let y = up.try_normalize(0.0)?.cross(&x).try_normalize(1e-7)?;
    Some(Rotation::from_basis_unchecked(&[x, y, x.cross(&y)]))
}
