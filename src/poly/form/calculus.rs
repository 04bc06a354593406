//! Derivatives, determinants and linear substitutions of ternary forms, over any ring: residues,
//! integers or floats.

use super::{Form, monomial_count, monomial_index, monomials, triple};
use crate::memory::{Buffer, Fallible};

/// The arithmetic of coefficients. As with a `Field`, the ring is a value and its elements are plain
/// data.
pub(crate) trait Ring {
    /// Its default is zero.
    type Element: Clone + Default + PartialEq;

    fn one(&self) -> Self::Element;

    fn negative(&self, a: &Self::Element) -> Self::Element;

    fn times(&self, a: &Self::Element, count: usize) -> Self::Element;

    /// `sum += a * b`. It fails only where elements take memory.
    fn accumulate(
        &self,
        sum: &mut Self::Element,
        a: &Self::Element,
        b: &Self::Element,
    ) -> Fallible<()>;

    /// `sum += a * b` for forms, term by term unless the ring has a faster way.
    fn accumulate_forms(
        &self,
        sum: &mut Form<Self::Element>,
        a: &Form<Self::Element>,
        b: &Form<Self::Element>,
    ) -> Fallible<()> {
        for ([_, j, k], factor) in a.terms() {
            // A row of monomials with one power of x stays together under multiplication.
            for row in 0..=b.degree() {
                let sums = &mut sum.coefficients_mut()[monomial_index([0, j + row, k])..];
                for (sum, c) in sums.iter_mut().zip(b.row(row)) {
                    self.accumulate(sum, factor, c)?;
                }
            }
        }
        Ok(())
    }
}

type Over<R> = Form<<R as Ring>::Element>;

/// The partial derivative by variable 0, 1 or 2. That of a constant is the constant 0.
pub(crate) fn derivative<R: Ring>(ring: &R, form: &Over<R>, variable: usize) -> Fallible<Over<R>> {
    let Some(degree) = form.degree().checked_sub(1) else { return Form::zero(0) };
    Form::from_fn(degree, |exponents| {
        let raised = raised(exponents, variable);
        ring.times(&form[raised], raised[variable])
    })
}

pub(crate) fn gradient<R: Ring>(ring: &R, form: &Over<R>) -> Fallible<[Over<R>; 3]> {
    triple(|variable| derivative(ring, form, variable))
}

/// The determinant of three rows of forms. The forms within a row have one degree.
pub(crate) fn determinant<R: Ring>(ring: &R, [a, b, c]: [&[Over<R>; 3]; 3]) -> Fallible<Over<R>> {
    let minor_degree = b[0].degree() + c[0].degree();
    let mut sum = Form::zero(a[0].degree() + minor_degree)?;
    for (i, j, k) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
        let mut minor = Form::zero(minor_degree)?;
        ring.accumulate_forms(&mut minor, &b[j], &c[k])?;
        ring.accumulate_forms(&mut minor, &b[k].map(|each| ring.negative(each))?, &c[j])?;
        ring.accumulate_forms(&mut sum, &a[i], &minor)?;
    }
    Ok(sum)
}

/// The determinant of the gradients of three forms.
pub(crate) fn jacobian<R: Ring>(ring: &R, forms: &[Over<R>; 3]) -> Fallible<Over<R>> {
    determinant(ring, triple(|k| gradient(ring, &forms[k]))?.each_ref())
}

/// The determinant of the second derivatives.
pub(crate) fn hessian<R: Ring>(ring: &R, form: &Over<R>) -> Fallible<Over<R>> {
    jacobian(ring, &gradient(ring, form)?)
}

/// What each monomial of a degree becomes when variable i is replaced by the combination of the
/// variables by row i of `change`: a square matrix, row after row. A form's coefficients times this
/// matrix are those of the changed form.
///
/// The matrix grows with the fourth power of the degree. Curves over a field go to degrees in the
/// hundreds, so `Form::substitute` factors the change into shears, which takes division.
pub(crate) fn substitution<R: Ring>(
    ring: &R,
    degree: usize,
    change: &[[R::Element; 3]; 3],
) -> Fallible<Buffer<R::Element>> {
    let mut images = Buffer::filled(1, ring.one())?;
    for level in 1..=degree {
        let (lower_count, count) = (monomial_count(level - 1), monomial_count(level));
        let mut higher = Buffer::filled(count * count, R::Element::default())?;
        for (image, mut exponents) in higher.chunks_exact_mut(count).zip(monomials(level)) {
            // The monomial is its first variable times one of the level below.
            let first = exponents.iter().position(|&power| power > 0).unwrap_or(0);
            exponents[first] -= 1;
            let lower_image = &images[monomial_index(exponents) * lower_count..];
            for (lower, c) in monomials(level - 1).zip(lower_image) {
                for (variable, factor) in change[first].iter().enumerate() {
                    let sum = &mut image[monomial_index(raised(lower, variable))];
                    ring.accumulate(sum, c, factor)?;
                }
            }
        }
        images = higher;
    }
    Ok(images)
}

/// The exponents of a monomial times a variable.
#[inline]
fn raised(exponents: [usize; 3], variable: usize) -> [usize; 3] {
    let [i, j, k] = exponents;
    [i + usize::from(variable == 0), j + usize::from(variable == 1), k + usize::from(variable == 2)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::field::Field;

    /// Small integers, which take the trait's own product of forms.
    struct Small;

    impl Ring for Small {
        type Element = i64;

        fn one(&self) -> i64 {
            1
        }

        fn negative(&self, a: &i64) -> i64 {
            -a
        }

        fn times(&self, a: &i64, count: usize) -> i64 {
            a * count as i64
        }

        fn accumulate(&self, sum: &mut i64, a: &i64, b: &i64) -> Fallible<()> {
            *sum += a * b;
            Ok(())
        }
    }

    #[test]
    fn the_hessian_of_hesses_cubic_is_the_known_one() {
        // That of x³ + y³ + z³ + 6m·xyz is 216 ((1 + 2m³) xyz − m² (x³ + y³ + z³)). Here m = 2.
        let hesse = |cubes: i64, product: i64| {
            let coefficient = |exponents: [usize; 3]| match exponents {
                [1, 1, 1] => product,
                _ if exponents.contains(&3) => cubes,
                _ => 0,
            };
            Form::from_fn(3, coefficient).unwrap()
        };
        let (cubic, expected) = (hesse(1, 12), hesse(-216 * 4, 216 * 17));
        assert_eq!(hessian(&Small, &cubic).unwrap(), expected);
        let field = Field::new(101).unwrap();
        let modulo = |form: &Form<i64>| form.map(|c| c.rem_euclid(101) as u64).unwrap();
        assert_eq!(hessian(&field, &modulo(&cubic)).unwrap(), modulo(&expected));
    }

    #[test]
    fn the_matrix_of_a_substitution_agrees_with_shears() {
        let (field, mut random) = (Field::new(1_000_003).unwrap(), Random::new(1));
        for degree in 0..7 {
            let mut residue = || field.reduce(random.bits());
            let form = Form::from_fn(degree, |_| residue()).unwrap();
            let change = [(); 3].map(|()| [(); 3].map(|()| residue()));
            let images = substitution(&field, degree, &change).unwrap();
            let mut changed = Form::zero(degree).unwrap();
            for (image, &c) in images.chunks(monomial_count(degree)).zip(form.coefficients()) {
                field.axpy(changed.coefficients_mut(), c, image);
            }
            assert_eq!(Some(changed), form.substitute(&field, &change).unwrap());
        }
    }
}
