//! The forces of a strain plane, integrated exactly round the outlines (Green's theorem).

use crate::outline::{Outline, Point};
use crate::{Curve, Defaults, Materials, Shape, Stuff, Tangent, Triple, strain_range};
use dovela_plugin::{GAUSS, Host, Result, Value};

/// Exact for steel and for the parabola.
const THREE_POINTS: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 4.0 / 9.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];

/// The nonlinear law is no polynomial, and one stretch of Gauss points is off by up to 1e-4.
static THREE_STRETCHES: std::sync::LazyLock<[(f64, f64); 15]> = std::sync::LazyLock::new(|| {
    std::array::from_fn(|i| (((i / 5) as f64 + GAUSS[i % 5].0) / 3.0, GAUSS[i % 5].1 / 3.0))
});

#[derive(Clone)]
pub struct Section {
    pub shape: Shape,
    pub materials: Materials,
    /// Of the steel, the concrete and the bars.
    pub hulls: [Vec<Point>; 3],
}

/// Over the area, with u across the strain's slope and d down it: of σ times 1, d and u; and of its slope times
/// 1, d, u, d², d u and u².
#[derive(Default)]
struct Sums([f64; 3], [f64; 6]);

impl Section {
    pub fn new(shape: Shape, materials: Materials) -> Self {
        Self { hulls: [Stuff::Steel, Stuff::Concrete, Stuff::Bars].map(|stuff| shape.hull(stuff)), shape, materials }
    }

    /// From a section's record, and the inputs that name its materials.
    pub fn read(record: &Value, input: &Value, defaults: Defaults, host: &mut Host) -> Result<Self> {
        let mut shape = Shape::read(record)?;
        let materials = Materials::read(input, record, &mut shape, defaults, host)?;
        Ok(Self::new(shape, materials))
    }

    pub fn has_concrete(&self) -> bool {
        !self.hulls[1].is_empty()
    }

    /// Uncracked, with this modulus for the concrete.
    pub fn elastic(&self, concrete: f64) -> Tangent {
        let moduli = [
            (Stuff::Steel, self.materials.steel.modulus),
            (Stuff::Concrete, concrete),
            (Stuff::Bars, self.materials.bars.modulus),
        ];
        moduli.into_iter().map(|(stuff, modulus)| self.shape.moments(stuff) * modulus).sum()
    }

    /// The greatest ratio of a strain to its limit.
    pub fn usage(&self, plane: &Triple) -> f64 {
        let (concrete, mut most) = (&self.materials.concrete, 0.0_f64);
        if self.has_concrete() {
            let [top, bottom] = strain_range(&self.hulls[1], plane);
            let at_pivot = concrete
                .pivot()
                .map_or(0.0, |[limit, depth]| concrete.shortening(top + depth * (bottom - top)) / limit);
            most = most.max(concrete.shortening(top) / concrete.ultimate).max(at_pivot);
        }
        self.materials.strain_limit.map_or(most, |limit| most.max(strain_range(&self.hulls[2], plane)[1] / limit))
    }

    /// The greatest magnitude in the structural steel; zero if there is none.
    pub fn steel_strain(&self, plane: &Triple) -> f64 {
        let [least, most] = strain_range(&self.hulls[0], plane);
        most.max(-least).max(0.0)
    }

    pub fn forces(&self, plane: &Triple) -> Triple {
        self.integrate::<false>(plane).0
    }

    /// The forces, and their derivative.
    pub fn respond(&self, plane: &Triple) -> (Triple, Tangent) {
        self.integrate::<true>(plane)
    }

    fn integrate<const SLOPES: bool>(&self, plane: &Triple) -> (Triple, Tangent) {
        let curvature = (plane[1] * plane[1] + plane[2] * plane[2]).sqrt();
        let (cos, sin) = if curvature > 0.0 { (plane[1] / curvature, plane[2] / curvature) } else { (1.0, 0.0) };
        let turned = |[y, z]: Point| [cos * y - sin * z, cos * z + sin * y];
        let (Materials { steel, concrete, bars, .. }, strain, mut sums) =
            (&self.materials, |d: f64| plane[0] - curvature * d, Sums::default());
        let rule: &[(f64, f64)] = match concrete.curve {
            Curve::Plastic | Curve::Parabola(2.0) => &THREE_POINTS,
            Curve::Nonlinear(_) => &*THREE_STRETCHES,
            _ => &GAUSS,
        };
        for region in &self.shape.regions {
            let (outline, weight) = (&region.outline, region.weight);
            if region.stuff == Stuff::Concrete {
                let law = |strain: f64| concrete.at(strain).map(|value| weight * value);
                sums.add_outline::<SLOPES>(outline, turned, strain, (law, concrete.corners(), true), rule);
            } else {
                let law = |strain: f64| steel.at(strain).map(|value| weight * value);
                sums.add_outline::<SLOPES>(
                    outline,
                    turned,
                    strain,
                    (law, [-steel.yield_strain(), steel.yield_strain()], false),
                    &THREE_POINTS,
                );
            }
        }
        for bar in &self.shape.bars {
            let [u, d] = turned(bar.at);
            let (own, lost) = (bars.at(strain(d)), if bar.displaces { concrete.at(strain(d)) } else { [0.0; 2] });
            sums.add::<SLOPES>([own[0] - lost[0], own[1] - lost[1]], d, [1.0, u, u * u].map(|power| power * bar.area));
        }
        let Sums(stresses, [a, d, u, dd, du, uu]) = sums;
        let back = Tangent::new(1.0, 0.0, 0.0, 0.0, -cos, sin, 0.0, -sin, -cos);
        (back * Triple::from(stresses), back * Tangent::new(a, d, u, d, dd, du, u, du, uu) * back.transpose())
    }
}

impl Sums {
    /// `widths` are the integrals of 1, u and u² over the strip.
    #[inline]
    fn add<const SLOPES: bool>(&mut self, [stress, slope]: [f64; 2], d: f64, [area, first, second]: [f64; 3]) {
        self.0.iter_mut().zip([area, area * d, first]).for_each(|(sum, term)| *sum += stress * term);
        if SLOPES {
            self.1
                .iter_mut()
                .zip([area, area * d, first, area * d * d, first * d, second])
                .for_each(|(sum, term)| *sum += slope * term);
        }
    }

    /// The law comes with the two strains at which it has corners, and whether it cracks above them.
    #[inline]
    fn add_outline<const SLOPES: bool>(
        &mut self,
        outline: &Outline,
        turned: impl Fn(Point) -> Point,
        strain: impl Fn(f64) -> f64,
        (law, corners, cracks): (impl Fn(f64) -> [f64; 2], [f64; 2], bool),
        rule: &[(f64, f64)],
    ) {
        for ring in outline.0.iter().filter(|ring| !ring.is_empty()) {
            let mut from = turned(ring[ring.len() - 1]);
            for to in ring.iter().map(|&point| turned(point)) {
                let ([u, d], [du, dd]) = (from, [to[0] - from[0], to[1] - from[1]]);
                let (near, far) = (strain(d), strain(to[1]));
                from = to;
                if dd == 0.0 || (cracks && near.min(far) > corners[1]) {
                    continue;
                }
                let [a, b] = corners
                    .map(|corner| if (near < corner) != (far < corner) { (corner - near) / (far - near) } else { 0.0 });
                for (start, length) in [(0.0, a.min(b)), (a.min(b), (a - b).abs()), (a.max(b), 1.0 - a.max(b))] {
                    for (t, weight) in rule
                        .iter()
                        .filter(|_| length > 0.0)
                        .map(|(t, weight)| (start + t * length, weight * length * dd))
                    {
                        let u = u + t * du;
                        self.add::<SLOPES>(
                            law(near + t * (far - near)),
                            d + t * dd,
                            [weight * u, weight * u * u * 0.5, weight * u * u * u * (1.0 / 3.0)],
                        );
                    }
                }
            }
        }
    }
}
