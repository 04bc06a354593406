//! A family of surfaces that a fit can choose from.

use crate::memory::{Buffer, Fallible};
use crate::poly::form::monomials;
use crate::vision::numeric::forms::weight;
use crate::vision::numeric::{Vec3, Vec4, square};
use crate::vision::surface::{Basis, Domain, combine};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SurfaceFamily {
    pub domain: Domain,
    pub degree: usize,
    /// Whether W is among the unknowns. Otherwise it is 1 on the domain.
    pub is_rational: bool,
}

impl SurfaceFamily {
    /// On the plane, W of degree 2 can always be made 1 by a change of the source.
    pub fn new(domain: Domain, degree: usize, is_rational: bool) -> Self {
        Self { domain, degree, is_rational: is_rational || (domain == Domain::Plane && degree > 2) }
    }

    pub fn basis(self) -> Fallible<Basis> {
        Basis::new(self.domain, self.degree)
    }

    /// The number of coordinates that are fitted: 3, or 4 with W.
    pub fn free_coordinates(self) -> usize {
        3 + usize::from(self.is_rational)
    }

    pub fn unknowns(self) -> usize {
        self.free_coordinates() * self.domain.coefficient_count(self.degree)
    }

    /// Whether every surface of `other` is one of these.
    pub fn contains(self, other: Self) -> bool {
        self.degree >= other.degree && self.is_rational >= other.is_rational
    }

    /// The surface of this family that is nearest to one of the family `from`.
    pub fn convert(self, from: Self, coefficients: &[Vec4]) -> Fallible<Buffer<Vec4>> {
        self.reparametrise(from, coefficients, &|point| point)
    }

    /// The surface of this family that is nearest to p ↦ X(`warp`(p)), for X of the family `from`.
    pub fn reparametrise(
        self,
        from: Self,
        coefficients: &[Vec4],
        warp: &dyn Fn(Vec3) -> Vec3,
    ) -> Fallible<Buffer<Vec4>> {
        let (source, mut values) = (from.basis()?, Buffer::filled(coefficients.len(), 0.0)?);
        let mut nearest = self.basis()?.approximate(&mut |point| {
            source.values(warp(point).0, &mut values);
            let point = combine(coefficients, &values);
            if self.is_rational { point } else { point.affine().extended(1.0) }
        })?;
        if !self.is_rational {
            self.set_unit_weight(&mut nearest);
        }
        Ok(nearest)
    }

    /// The coefficients of the origin.
    pub fn origin(self) -> Fallible<Buffer<Vec4>> {
        let mut coefficients =
            Buffer::filled(self.domain.coefficient_count(self.degree), Vec4::ZERO)?;
        self.set_unit_weight(&mut coefficients);
        Ok(coefficients)
    }

    /// Makes W exactly 1, so that it prints without rounding errors.
    pub fn set_unit_weight(self, coefficients: &mut [Vec4]) {
        let mut exponents = monomials(self.degree);
        for (i, point) in coefficients.iter_mut().enumerate() {
            point[3] = match (self.domain, exponents.next()) {
                (Domain::Sphere, _) => f64::from(i == 0),
                // A power of s² + t² + u².
                (Domain::Plane, Some(e)) if e.iter().any(|power| power % 2 == 1) => 0.0,
                (Domain::Plane, Some(e)) => square(weight(e.map(|power| power / 2))) / weight(e),
                _ => 1.0,
            };
        }
    }
}
