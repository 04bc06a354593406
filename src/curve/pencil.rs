//! Sextics with nine cusps: the dual cubic and its Hessian pencil (section 2 of the paper).

use super::Curve;
use crate::error::{Error, Result, error, no_map};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::calculus::hessian;
use crate::poly::form::{monomial_count, monomials, triple};
use crate::poly::{Form, Poly};

/// The whole answer for d = 2. With C the dual cubic and H its Hessian, the maps are the
/// gradients of H + mu C for the three roots mu of a cubic polynomial.
#[derive(Debug, PartialEq, Eq)]
pub struct Pencil {
    field: Field,
    cubic: Form,
    hessian: Form,
    polynomial: Poly,
}

impl Pencil {
    /// Finds the pencil, and proves that the sextic is the dual of its cubic and that this is
    /// smooth. If there is no such cubic, the verdict is that there is no map.
    pub fn find(sextic: &Curve) -> Result<Self> {
        let (field, equation) = (*sextic.field(), sextic.equation());
        if equation.degree() != 6 {
            return Err(error!(
                InvalidInput,
                "only a sextic has a pencil, not a curve of degree {}",
                equation.degree()
            ));
        }
        let cubic = cubic_through_tangents(&field, equation)?.ok_or_else(not_dual)?;
        if !is_smooth(&field, &cubic)? || !is_dual(&field, &cubic, equation)? {
            return Err(not_dual());
        }
        let hessian = hessian(&field, &cubic)?;
        let mut pencil = Self { field, cubic, hessian, polynomial: Poly::zero() };
        // The Hessian of mu C is mu^3 H, so the polynomial is monic and three values fix it.
        let [zero, one, minus_one] = triple(|k| pencil.hessian_part([0, 1, field.neg(1)][k]))?;
        let square = field.sub(field.div(field.add(one, minus_one), 2), zero);
        let linear = field.sub(field.div(field.sub(one, minus_one), 2), 1);
        pencil.polynomial = Poly::from_slice(&[zero, linear, square, 1])?;
        Ok(pencil)
    }

    /// C, in s, t, u, with first coefficient 1.
    pub fn cubic(&self) -> &Form {
        &self.cubic
    }

    /// H, the determinant of the second derivatives of C.
    pub fn hessian(&self) -> &Form {
        &self.hessian
    }

    /// The monic cubic in mu whose roots make the Hessian of H + mu C a multiple of C.
    pub fn polynomial(&self) -> &Poly {
        &self.polynomial
    }

    /// The gradient of H + mu C: a map that branches along the sextic if mu is a root.
    pub fn gradient(&self, mu: u64) -> Fallible<[Form; 3]> {
        self.member(self.field.reduce(mu))?.gradient(&self.field)
    }

    fn member(&self, mu: u64) -> Fallible<Form> {
        let mut member = self.hessian.try_clone()?;
        member.add_multiple(&self.field, mu, &self.cubic);
        Ok(member)
    }

    /// The b in Hessian(H + mu C) = a C + b H.
    fn hessian_part(&self, mu: u64) -> Result<u64> {
        let image = hessian(&self.field, &self.member(mu)?)?;
        let forms = [&self.cubic, &self.hessian, &image].map(Form::coefficients);
        match Matrix::from_rows(monomial_count(3), forms)?.relations(&self.field)?.entries() {
            &[_, b, 1] => Ok(self.field.neg(b)),
            _ => Err(error!(Internal, "a Hessian left the pencil of a smooth cubic")),
        }
    }
}

fn not_dual() -> Error {
    no_map!(DualNotCubic, "the sextic is not the dual of a smooth cubic")
}

/// The cubic C for which F divides C(grad F), if there is just one.
fn cubic_through_tangents(field: &Field, sextic: &Form) -> Fallible<Option<Form>> {
    let gradient = sextic.gradient(field)?;
    let mut products = Matrix::empty(monomial_count(15));
    for (i, j) in crate::veronese::pairs(3) {
        let square = gradient[i].mul(field, &gradient[j])?;
        for last in &gradient[j..] {
            products.push_row(square.mul(field, last)?.coefficients())?;
        }
    }
    Form::multiples(core::slice::from_ref(sextic), 15)?
        .echelon(field)?
        .reduce(field, &mut products)?;
    let relations = products.relations(field)?;
    if relations.height() != 1 {
        return Ok(None);
    }
    let mut cubic = Form::zero(3)?;
    cubic.coefficients_mut().copy_from_slice(relations.row(0));
    cubic.scale(field, field.inv(cubic.lead()));
    Ok(Some(cubic))
}

/// Three conics without a common point generate all quartics.
fn is_smooth(field: &Field, cubic: &Form) -> Fallible<bool> {
    Ok(Form::multiples(&cubic.gradient(field)?, 4)?.echelon(field)?.rank() == monomial_count(4))
}

/// The line (x : y : z) is the span of (z, 0, -x) and (0, z, -y). There the cubic is a binary
/// form whose discriminant is z^6 times the dual curve.
fn is_dual(field: &Field, cubic: &Form, sextic: &Form) -> Fallible<bool> {
    const SIGNED_BINOMIALS: [&[i64]; 4] = [&[1], &[-1, -1], &[1, 2, 1], &[-1, -3, -3, -1]];
    const DISCRIMINANT: [(i64, [usize; 4]); 5] = [
        (1, [1, 1, 2, 2]),
        (-4, [0, 2, 2, 2]),
        (-4, [1, 1, 1, 3]),
        (-27, [0, 0, 3, 3]),
        (18, [0, 1, 2, 3]),
    ];
    let mut binary = Buffer::try_collect((0..4).map(|_| Form::zero(3)))?;
    for [i, j, k] in monomials(3) {
        for (a, &binomial) in SIGNED_BINOMIALS[k].iter().enumerate() {
            binary[i + a][[a, k - a, i + j]] =
                field.mul(cubic[[i, j, k]], field.reduce_signed(binomial));
        }
    }
    let mut discriminant = Form::zero(12)?;
    for (factor, [a, b, c, d]) in DISCRIMINANT {
        let term =
            binary[a].mul(field, &binary[b])?.mul(field, &binary[c].mul(field, &binary[d])?)?;
        discriminant.add_multiple(field, field.reduce_signed(factor), &term);
    }
    let dual = Form::from_fn(6, |[i, j, k]| discriminant[[i, j, k + 6]])?;
    Ok(dual.ratio(field, sextic).is_some())
}
