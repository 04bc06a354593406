//! The Hessian pencil of a sextic over the rationals (section 2 of the paper).

use super::PlanarMap;
use super::cubic::{Cubic, RealRoots, integer_roots, real_roots};
use super::forms::Integers;
use super::integer::{cover, dot};
use crate::control::{Control, Stage};
use crate::error::{Result, error};
use crate::memory::{Buffer, Fallible};
use crate::poly::Form;
use crate::poly::form::calculus::{self, gradient};
use dashu_int::IBig;

/// The whole answer for d = 2. With C the dual cubic and H its Hessian, the maps are the
/// gradients of H + mu C for the three roots mu of a cubic polynomial.
#[derive(Debug, PartialEq, Eq)]
pub struct Pencil {
    cubic: Form<IBig>,
    hessian: Form<IBig>,
    polynomial: Cubic,
    roots: Buffer<IBig>,
}

impl Pencil {
    /// The pencil of a smooth cubic.
    pub(super) fn of(cubic: Form<IBig>, control: &mut Control<'_>) -> Result<Self> {
        control.report(Stage::HessianPencil, 0, 0)?;
        let hessian = calculus::hessian(&Integers, &cubic)?;
        // The Hessian of H + mu C is a C + b H, and the polynomial is b = mu^3 + p mu + q.
        let inner = |a: &Form<IBig>, b: &Form<IBig>| dot(a.coefficients(), b.coefficients());
        let (along, square) = (inner(&cubic, &hessian), inner(&cubic, &cubic));
        let normal = Form::from_fn(3, |e| &square * &hessian[e] - &along * &cubic[e])?;
        let unit = inner(&normal, &hessian);
        if unit.is_zero() {
            return Err(error!(Internal, "a smooth cubic is its own Hessian"));
        }
        let mut pencil =
            Self { cubic, hessian, polynomial: Cubic::default(), roots: Buffer::new() };
        let mut value = |mu: IBig| -> Result<IBig> {
            control.report(Stage::HessianPencil, 0, 0)?;
            Ok(inner(&normal, &calculus::hessian(&Integers, &pencil.member(&mu)?)?) / &unit)
        };
        let (constant, at_one) = (value(IBig::ZERO)?, value(IBig::ONE)?);
        pencil.polynomial = [constant.clone(), at_one - constant - 1, IBig::ZERO, IBig::ONE];
        cover(&pencil.polynomial)?;
        pencil.roots = integer_roots(&pencil.polynomial, control.counter(Stage::HessianPencil))?;
        Ok(pencil)
    }

    /// C, in s, t, u: primitive, with a positive first coefficient.
    pub fn cubic(&self) -> &Form<IBig> {
        &self.cubic
    }

    /// H, the determinant of the second derivatives of C.
    pub fn hessian(&self) -> &Form<IBig> {
        &self.hessian
    }

    /// The monic cubic in mu whose roots make the Hessian of H + mu C a multiple of C, from the
    /// constant coefficient up.
    pub fn polynomial(&self) -> &[IBig; 4] {
        &self.polynomial
    }

    /// The rational roots of the polynomial, in ascending order. They are integers.
    pub fn roots(&self) -> &[IBig] {
        &self.roots
    }

    pub(crate) fn real_roots(&self) -> Fallible<RealRoots> {
        real_roots(&self.polynomial)
    }

    /// The gradient of `denominator` H + `numerator` C.
    pub(crate) fn scaled_gradient(
        &self,
        numerator: &IBig,
        denominator: &IBig,
    ) -> Fallible<[Form<IBig>; 3]> {
        let member = |e| denominator * &self.hessian[e] + numerator * &self.cubic[e];
        gradient(&Integers, &Form::from_fn(3, member)?)
    }

    /// The gradient of H + mu C.
    pub(super) fn map(&self, mu: &IBig) -> Result<PlanarMap> {
        PlanarMap::new(gradient(&Integers, &self.member(mu)?)?)
    }

    fn member(&self, mu: &IBig) -> Fallible<Form<IBig>> {
        Form::from_fn(3, |e| &self.hessian[e] + mu * &self.cubic[e])
    }
}
