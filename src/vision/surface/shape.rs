//! A surface as a combination of its domain's basis.

use super::basis::{Basis, combine};
use super::domain::Domain;
use super::grid::Grid;
use super::rim::SurfacePoint;
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Jet2, Vec3, Vec4};

/// Beyond this, the products in a tangent plane could overflow.
const MAX_COEFFICIENT: f64 = 1e50;

/// Steps of the grid on which W is tested, for each degree.
const STEPS_PER_DEGREE: usize = 4;

/// A bounded surface in space: four polynomials X, Y, Z, W on a [`Domain`], of which W has no zero
/// there. A source point goes to (X/W, Y/W, Z/W).
#[derive(Debug, PartialEq)]
pub struct Surface {
    pub(super) basis: Basis,
    /// W is positive.
    pub(super) coefficients: Buffer<Vec4>,
}

impl Surface {
    pub(crate) fn new(basis: Basis, mut coefficients: Buffer<Vec4>) -> Result<Self> {
        if !coefficients.iter().flat_map(|point| point.0).all(|c| c.abs() <= MAX_COEFFICIENT) {
            return Err(error!(
                InvalidInput,
                "the surface's coefficients must be finite and at most {MAX_COEFFICIENT:e}"
            ));
        }
        let mut values = Buffer::filled(basis.len(), 0.0)?;
        let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
        for point in &Grid::points(basis.domain, STEPS_PER_DEGREE * basis.degree)? {
            basis.values(point.0, &mut values);
            let weight = combine(&coefficients, &values)[3];
            (least, most) = (least.min(weight), most.max(weight));
        }
        if most < 0.0 {
            coefficients.iter_mut().for_each(|point| *point = -*point);
        } else if least <= 0.0 {
            let name = basis.domain.name();
            return Err(error!(InvalidInput, "the surface is unbounded: W vanishes on the {name}"));
        }
        Ok(Self { basis, coefficients })
    }

    /// The Bézier patch with these control points, each x, y, z and a weight. They are in the
    /// order of [`control_net`](Self::control_net).
    pub fn from_control_net(domain: Domain, degree: usize, net: &[[f64; 4]]) -> Result<Self> {
        check_has_net(domain)?;
        domain.check_degree(degree)?;
        domain.check_count(degree, 1, net.len())?;
        let weighted = net.iter().map(|&[x, y, z, weight]| Vec4::from([x, y, z, 1.0]) * weight);
        Self::new(Basis::new(domain, degree)?, Buffer::collect(weighted)?)
    }

    /// A patch's control points, each x, y, z and a weight. On the triangle they are in the order
    /// of the [`monomials`](Domain::monomials); on the square they run row by row, with t fastest.
    pub fn control_net(&self) -> Result<Buffer<[f64; 4]>> {
        check_has_net(self.domain())?;
        Buffer::try_collect(self.coefficients.iter().map(|point| {
            let finite = Some(point.affine().extended(point[3])).filter(|point| point.is_finite());
            Ok(finite.ok_or_else(|| error!(InvalidInput, "a control point is at infinity"))?.0)
        }))
    }

    /// What it is parametrised over.
    pub fn domain(&self) -> Domain {
        self.basis.domain
    }

    /// The degree; on the square, that in each variable.
    pub fn degree(&self) -> usize {
        self.basis.degree
    }

    /// Whether it is a patch whose weights differ.
    pub fn is_rational_patch(&self) -> bool {
        /// Weights that were printed and read back agree to this fraction.
        const SAME_WEIGHT: f64 = 1e-9;
        let first = self.coefficients[0][3];
        let differs = |point: &Vec4| (point[3] - first).abs() > SAME_WEIGHT * first;
        self.domain().is_patch() && self.coefficients.iter().any(differs)
    }

    /// A copy.
    pub fn try_clone(&self) -> Result<Self> {
        let basis = Basis::new(self.domain(), self.degree())?;
        Ok(Self { basis, coefficients: self.coefficients.try_clone()? })
    }

    /// The point of a source point (s, t, u). Its scale does not matter, but on the square, where u
    /// is not read.
    pub fn evaluate(&self, source: [f64; 3]) -> Result<[f64; 3]> {
        Ok(self.sample_checked(source)?.point.affine().0)
    }

    /// The unit normal at a source point; for a fitted object, the outward one. It is 0 where the
    /// surface is pinched.
    pub fn normal(&self, source: [f64; 3]) -> Result<[f64; 3]> {
        Ok(self.sample_checked(source)?.normal().unit().0)
    }

    fn sample_checked(&self, source: [f64; 3]) -> Result<SurfacePoint> {
        let point = self.domain().normalize(source.into());
        if !self.domain().contains(point) {
            let name = self.domain().name();
            return Err(error!(InvalidInput, "the source point {source:?} is not on the {name}"));
        }
        Ok(self.sample(&[point])?[0])
    }

    pub(crate) fn homogeneous_coefficients(&self) -> &[Vec4] {
        &self.coefficients
    }

    /// The surface at normalised points, with its tangent planes.
    pub(crate) fn sample(&self, points: &[Vec3]) -> Fallible<Buffer<SurfacePoint>> {
        let mut jets = Buffer::filled(self.basis.len(), Jet2::from(0.0))?;
        Buffer::collect(points.iter().map(|&point| {
            self.basis.jets(point, &mut jets);
            let [value, first, second] = [0, 1, 2].map(|order| {
                let terms = self.coefficients.iter().zip(&jets);
                terms.fold(Vec4::ZERO, |sum, (&point, jet)| sum + point * jet.0[order])
            });
            SurfacePoint::new(value, first, second)
        }))
    }
}

fn check_has_net(domain: Domain) -> Result<()> {
    if domain.is_patch() {
        return Ok(());
    }
    Err(error!(InvalidInput, "a surface on the {} has no control net", domain.name()))
}
