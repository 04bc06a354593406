//! The four kinds of source that a surface can have.

use crate::error::{Result, error};
use crate::poly::form::monomial_count;
use crate::vision::numeric::Vec3;
use core::ops::RangeInclusive;

/// What a surface is parametrised over. The numbers are part of the C ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
#[non_exhaustive]
pub enum Domain {
    /// The whole projective plane (s : t : u): closed surfaces such as Steiner's and Boy's.
    Plane = 1,
    /// The points (s : t : u) with s, t, u ≥ 0: Bézier triangles.
    Triangle = 2,
    /// The points (s, t) with both from 0 to 1: Bézier patches of bidegree (d, d).
    Square = 3,
    /// The points with s² + t² + u² = 1: everyday objects.
    Sphere = 4,
}

/// A border counts as inside although rounding put it this far out.
const BORDER_ROUNDING: f64 = 1e-9;

impl Domain {
    pub(crate) const ALL: [Self; 4] = [Self::Plane, Self::Triangle, Self::Square, Self::Sphere];

    /// The name in files and on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Plane => "plane",
            Self::Triangle => "triangle",
            Self::Square => "square",
            Self::Sphere => "sphere",
        }
    }

    /// The domain of this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|domain| domain.name().eq_ignore_ascii_case(name))
    }

    /// Whether it has a border.
    pub(crate) const fn is_patch(self) -> bool {
        matches!(self, Self::Triangle | Self::Square)
    }

    /// Beyond these, outlines determine no surface, and printed coefficients lose their digits.
    const fn degrees(self) -> RangeInclusive<usize> {
        match self {
            Self::Plane => 2..=8,
            Self::Triangle => 1..=8,
            Self::Square => 1..=6,
            Self::Sphere => 1..=16,
        }
    }

    pub(crate) fn check_degree(self, degree: usize) -> Result<()> {
        let (name, (least, most)) = (self.name(), self.degrees().into_inner());
        if !self.degrees().contains(&degree) {
            Err(error!(
                InvalidInput,
                "on the {name} the degree must be from {least} to {most}, not {degree}"
            ))
        } else if self == Self::Plane && degree % 2 == 1 {
            Err(error!(
                InvalidInput,
                "on the plane the degree must be even: a surface of degree {degree} is unbounded"
            ))
        } else {
            Ok(())
        }
    }

    /// The number of coefficients of each of X, Y, Z and W.
    pub const fn coefficient_count(self, degree: usize) -> usize {
        match self {
            Self::Plane | Self::Triangle => monomial_count(degree),
            Self::Square | Self::Sphere => degree.saturating_add(1).saturating_pow(2),
        }
    }

    /// The exponents of s, t and u in the order of the coefficients, which is descending and
    /// lexicographic. On the square u has none, and on the sphere at most 1.
    pub fn monomials(self, degree: usize) -> impl Iterator<Item = [usize; 3]> + Clone {
        let powers = move || (0..=degree).rev();
        let all = powers()
            .flat_map(move |i| powers().flat_map(move |j| powers().map(move |k| [i, j, k])));
        all.filter(move |&[i, j, k]| match self {
            Self::Plane | Self::Triangle => i + j + k == degree,
            Self::Square => k == 0,
            Self::Sphere => k <= 1 && i + j + k <= degree,
        })
    }

    /// Refuses any count but that of `each` numbers for each coefficient.
    pub(super) fn check_count(self, degree: usize, each: usize, given: usize) -> Result<()> {
        let (name, needed) = (self.name(), each * self.coefficient_count(degree));
        if given == needed {
            return Ok(());
        }
        Err(error!(
            InvalidInput,
            "wrong length: degree {degree} on the {name} takes {needed} elements, not {given}"
        ))
    }

    /// About the length of a side of the triangle, the square or the octahedron.
    pub(super) fn side(self) -> f64 {
        if self == Self::Square { 1.0 } else { core::f64::consts::SQRT_2 }
    }

    /// The point in the form that bases take: of length 1, with sum 1, or as (s, t, 1).
    #[inline]
    pub(crate) fn normalize(self, point: Vec3) -> Vec3 {
        match self {
            Self::Plane | Self::Sphere => point.unit(),
            Self::Triangle => point * (1.0 / (point[0] + point[1] + point[2])),
            Self::Square => [point[0], point[1], 1.0].into(),
        }
    }

    /// Whether a normalised point belongs to the domain.
    pub(crate) fn contains(self, point: Vec3) -> bool {
        let is_in_range = |x: &f64| (-BORDER_ROUNDING..=1.0 + BORDER_ROUNDING).contains(x);
        if self.is_patch() { point.0.iter().all(is_in_range) } else { point.norm_squared() > 0.5 }
    }

    /// Two directions along the domain at a normalised point, counterclockwise as seen from
    /// outside.
    #[inline]
    pub(crate) fn tangents(self, point: Vec3) -> [Vec3; 2] {
        match self {
            Self::Plane | Self::Sphere => point.tangents(),
            Self::Triangle => [[1.0, 0.0, -1.0].into(), [0.0, 1.0, -1.0].into()],
            Self::Square => [[1.0, 0.0, 0.0].into(), [0.0, 1.0, 0.0].into()],
        }
    }
}
