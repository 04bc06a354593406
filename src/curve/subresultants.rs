//! The discriminant and the first subresultant of F and its derivative by y.
//!
//! In a large field both are interpolated from their values on vertical lines, with one
//! Euclidean algorithm in each vector lane. A small field has too few lines, and the subresultant
//! sequence is run over the polynomials in x instead.

use super::chart::{Chart, y_derivative};
use super::lanes::{Columns, OnLines};
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::Result;
use crate::field::Field;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::triple;
use crate::poly::interpolation::OppositePoints;
use crate::poly::product::Multiplier;
use crate::poly::{Modulus, Poly, product};

/// Polynomials in x. Over a root of the discriminant, F has a multiple root in y. If the slope
/// is not zero there, it has just one, a double root, where `slope * y + offset` vanishes.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Subresultants {
    pub discriminant: Poly,
    pub offset: Poly,
    pub slope: Poly,
}

impl Subresultants {
    /// The y of the double root over each root of q, a factor of the discriminant, as a remainder
    /// modulo q. `None` if the slope vanishes at one. This reduces the slope, and uses up the offset.
    pub fn double_roots(
        &mut self,
        field: &Field,
        q: &Poly,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<Poly>> {
        // Offset, slope and a product of remainders all have quotients of at most this length.
        let longest = (self.discriminant.len() - q.degree()).max(q.len());
        let divisor = Modulus::for_quotients(field, q, longest, counter)?;
        divisor.reduce_with(&mut self.slope, counter)?;
        let Some(inverse) = self.slope.inverse_modulo_with(field, q, counter)? else {
            return Ok(None);
        };
        let mut offset = core::mem::take(&mut self.offset).scaled(field, field.neg(1));
        divisor.reduce_with(&mut offset, counter)?;
        let (a, b) = (offset.coefficients(), inverse.coefficients());
        let mut roots =
            Poly::new(product::window_with(field, a, b, 0..a.len() + b.len(), counter)?);
        divisor.reduce_with(&mut roots, counter)?;
        Ok(Some(roots))
    }
}

/// `None` is for special coordinates. The prime must not divide the degree.
pub(crate) fn subresultants(
    chart: &Chart,
    control: &mut Control<'_>,
) -> Result<Option<Subresultants>> {
    let n = chart.degree();
    let pairs = n * (n - 1) / 2 + 1;
    control.counter(Stage::SingularPoints).add(product::WORK * pairs)?;
    match OppositePoints::new(&chart.field, pairs)? {
        Some(points) => by_evaluation(chart, &points, control).map(Some),
        None => by_sequence(chart, control),
    }
}

fn by_evaluation(
    chart: &Chart,
    lines: &OppositePoints<'_>,
    control: &mut Control<'_>,
) -> Result<Subresultants> {
    let (field, abscissae) = (&chart.field, lines.points());
    let [plus, minus] = field.run(OnLines { chart, abscissae, control })?;
    let mut divide = |columns: Columns, sign: u64| -> Result<_> {
        let [discriminant, offset, slope, mut divisors] = columns;
        let mut columns = [discriminant, offset, slope];
        for (k, divisor) in divisors.iter_mut().enumerate().filter(|(_, divisor)| **divisor == 0) {
            control.report(Stage::SingularPoints, 2 * k, 2 * abscissae.len())?;
            let values = on_line(field, chart.fibre(field.mul(sign, abscissae[k]))?)?;
            columns.iter_mut().zip(values).for_each(|(column, value)| column[k] = value);
            *divisor = 1;
        }
        control.counter(Stage::SingularPoints).add(product::WORK * divisors.len())?;
        field.invert_each(&mut divisors)?;
        columns.iter_mut().for_each(|column| field.mul_each(column, &divisors));
        Ok(columns)
    };
    let values = [divide(plus, 1)?, divide(minus, field.neg(1))?];
    let [discriminant, offset, slope] =
        lines.interpolate(values, control.counter(Stage::SingularPoints))?;
    Ok(Subresultants { discriminant, offset, slope })
}

/// Discriminant, offset and slope of one monic polynomial, whatever its remainders do.
fn on_line(field: &Field, mut a: Poly) -> Fallible<[u64; 3]> {
    let mut b = a.derivative(field)?;
    let (mut factors, mut found) = ([1; 2], [[0; 2]; 2]);
    while b.degree() > 0 {
        let (above, degree) = (a.degree(), b.degree());
        a.reduce(field, &b)?;
        let below = a.degree();
        let power = |base, exponent: usize| field.pow(base, exponent as u64);
        for j in 0..degree.min(2) {
            if (above - j) * (degree - j) % 2 == 1 {
                factors[j] = field.neg(factors[j]);
            }
            factors[j] = field.mul(factors[j], power(b.lead(), above - below.max(j)));
            if j == below || j + 1 == degree {
                let factor = field.mul(factors[j], power(a.lead(), degree - 1 - j));
                found[j] = [0, 1].map(|k| field.mul(factor, a.coefficient(k)));
            }
        }
        core::mem::swap(&mut a, &mut b);
    }
    Ok([found[0][0], found[1][0], found[1][1]])
}

fn by_sequence(chart: &Chart, control: &mut Control<'_>) -> Result<Option<Subresultants>> {
    let (field, n) = (&chart.field, chart.degree());
    let mut a = chart.rows()?;
    let (mut b, mut divisor) = (y_derivative(field, &a)?, Poly::from_slice(&[1])?);
    for degree in (1..n).rev() {
        if b.iter().all(Poly::is_zero) {
            return Ok(Some(Subresultants::default()));
        }
        if b[degree].is_zero() {
            return Ok(None);
        }
        control.report(Stage::SingularPoints, n - degree, n)?;
        let (square, mut high) = (b[degree].mul(field, &b[degree])?, Poly::zero());
        high.sub_product(field, &a[degree + 1], &b[degree])?;
        control.counter(Stage::SingularPoints).add(4 * product::WORK * square.len())?;
        let mut low = a[degree + 1].mul(field, &b[degree - 1])?;
        low.sub_product(field, &a[degree], &b[degree])?;

        // The division is exact, so it can go into the weights as a power series.
        let len = (n - degree + 1) * (n - degree) + degree;
        let zeros = divisor.coefficients().iter().take_while(|&&c| c == 0).count();
        let weights = {
            let counter = control.counter(Stage::SingularPoints);
            let (divisor, end) = (&divisor.coefficients()[zeros..], zeros + len);
            let inverse = product::inverse_series(field, divisor, end, counter)?;
            let factors = [&square, &high, &low].map(Poly::coefficients);
            triple(|k| product::window_with(field, factors[k], &inverse, 0..end, counter))?
        };
        let longest = a.iter().chain(&b).map(Poly::len).max().unwrap_or(0);
        let weights = triple(|k| -> Result<_> {
            control.counter(Stage::SingularPoints).add(product::WORK * len)?;
            Ok(Multiplier::new(field, &weights[k], longest, zeros..zeros + len, degree)?)
        })?;
        a.truncate(degree);
        for (j, row) in a.iter_mut().enumerate() {
            control.report(Stage::SingularPoints, n - degree, n)?;
            let before = j.checked_sub(1).map_or(&[][..], |j| b[j].coefficients());
            let mut sum = Buffer::filled(len - j, 0)?;
            for (weight, term) in
                weights.iter().zip([row.coefficients(), before, b[j].coefficients()])
            {
                let product = weight.apply(term, control.counter(Stage::SingularPoints))?;
                field.axpy(&mut sum, 1, &product);
                control.counter(Stage::SingularPoints).add(product::WORK * len)?;
            }
            *row = Poly::new(sum);
        }
        divisor = square;
        core::mem::swap(&mut a, &mut b);
    }
    let take = core::mem::take;
    let (discriminant, offset, slope) = (take(&mut b[0]), take(&mut a[0]), take(&mut a[1]));
    Ok(Some(Subresultants { discriminant, offset, slope }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use crate::linalg::Matrix;
    use crate::{Curve, Form};

    #[test]
    fn evaluation_and_the_sequence_agree() {
        let control = &mut Control::new(1);
        // Modulo 101 many lanes are abnormal.
        for field in Field::samples().filter(|field| field.prime() > 100) {
            for n in 3..11 {
                let form = Form::from_fn(n, |_| field.random(control.random())).unwrap();
                let chart = Chart::random(&Curve::new(field, form).unwrap(), control);
                let Some(chart) = chart.unwrap() else { continue };
                let evaluated = subresultants(&chart, control).unwrap();
                assert_eq!(evaluated, by_sequence(&chart, control).unwrap());
            }
        }
    }

    #[test]
    fn values_on_a_line_are_minors_of_the_sylvester_matrix() {
        let (field, random) = (Field::new(7).unwrap(), &mut Random::new(2));
        for round in 0..2000 {
            let n = 3 + round % 4;
            let sparse = (0..n).map(|_| field.random(random) * random.below(2));
            let a = Poly::new(Buffer::collect(sparse.chain([1])).unwrap());
            let b = a.derivative(&field).unwrap();
            let minor = |j: usize, last: usize| {
                let (size, of_a) = (2 * (n - j) - 1, n - 1 - j);
                let entry = |row: usize, column: usize| {
                    let (poly, shift) =
                        if row < of_a { (&a, of_a - 1 - row) } else { (&b, size - 1 - row) };
                    let power = if column + 1 == size { last } else { size + j - 1 - column };
                    power.checked_sub(shift).map_or(0, |k| poly.coefficient(k))
                };
                Matrix::from_fn(size, size, entry).unwrap().determinant(&field).unwrap()
            };
            let expected = [minor(0, 0), minor(1, 0), minor(1, 1)];
            assert_eq!(on_line(&field, a.try_clone().unwrap()), Ok(expected), "{a:?}");
        }
    }
}
