//! The discriminant and the first subresultant of F and its derivative by y.
//!
//! Both are interpolated from their values on vertical lines, with one Euclidean algorithm in each
//! vector lane. A small field takes its lines from its quadratic extension. If that has too few as well,
//! the subresultant sequence is run over the polynomials in x instead.

use super::chart::{Chart, y_derivative};
use super::lanes::{Columns, OnLines};
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::Result;
use crate::field::{Extension, Field, Pair};
use crate::memory::{Buffer, Fallible};
use crate::poly::cosets::Cosets;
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
    let Some(discriminant) = Discriminant::find(chart, control)? else { return Ok(None) };
    Ok(Some(discriminant.complete(control.counter(Stage::SingularPoints))?))
}

/// The first of the [`Subresultants`], which is all that some callers need.
pub(super) struct Discriminant<'a> {
    pub polynomial: Poly,
    rest: Rest<'a>,
}

/// The offset and the slope, or their values at some points and at the negatives of those.
enum Rest<'a> {
    Known([Poly; 2]),
    InField(OppositePoints<'a>, [[Buffer<u64>; 2]; 2]),
    InExtension(Cosets<'a>, [[Buffer<u64>; 2]; 2]),
}

impl<'a> Discriminant<'a> {
    /// As [`subresultants`].
    pub fn find(chart: &'a Chart, control: &mut Control<'_>) -> Result<Option<Self>> {
        let (field, n) = (&chart.field, chart.degree());
        let pairs = n * (n - 1) / 2 + 1;
        control.counter(Stage::SingularPoints).add(product::WORK * pairs)?;
        if let Some(lines) = OppositePoints::new(field, pairs)? {
            let [[plus, a, b], [minus, c, d]] = on_lines(chart, lines.points(), None, control)?;
            let [polynomial] = lines.interpolate([[plus], [minus]], control.work())?;
            return Ok(Some(Self { polynomial, rest: Rest::InField(lines, [[a, b], [c, d]]) }));
        }
        if let Some(lines) = Cosets::new(field, 2 * pairs)? {
            let [[plus, a, b], [minus, c, d]] =
                on_lines(chart, &lines.points()?, Some(lines.extension), control)?;
            let polynomial = lines.interpolate([plus, minus], control.work())?;
            return Ok(Some(Self { polynomial, rest: Rest::InExtension(lines, [[a, b], [c, d]]) }));
        }
        Ok(by_sequence(chart, control)?.map(|Subresultants { discriminant, offset, slope }| Self {
            polynomial: discriminant,
            rest: Rest::Known([offset, slope]),
        }))
    }

    pub fn complete(self, counter: &WorkCounter<'_>) -> Interruptible<Subresultants> {
        let [offset, slope] = match self.rest {
            Rest::Known(both) => both,
            Rest::InField(lines, values) => lines.interpolate(values, counter)?,
            Rest::InExtension(lines, [[a, b], [c, d]]) => {
                [lines.interpolate([a, c], counter)?, lines.interpolate([b, d], counter)?]
            }
        };
        Ok(Subresultants { discriminant: self.polynomial, offset, slope })
    }
}

/// Discriminant, offset and slope on the lines x = a, and on the lines x = -a. With an extension,
/// each a and each value takes two places.
fn on_lines(
    chart: &Chart,
    abscissae: &[u64],
    extension: Option<Extension<'_>>,
    control: &mut Control<'_>,
) -> Result<[[Buffer<u64>; 3]; 2]> {
    let (field, job) = (&chart.field, OnLines { chart, abscissae, control });
    let ([plus, minus], width) = match extension {
        Some(extension) => (extension.run(job)?, 2),
        None => (field.run(job)?, 1),
    };
    // Elements of the prime field never meet i^2.
    let extension = extension.unwrap_or(Extension { field, square: 0 });
    let mut divide = |columns: Columns, sign: u64| -> Result<_> {
        let [discriminant, offset, slope, mut divisors] = columns;
        let mut columns = [discriminant, offset, slope];
        if width == 2 {
            control.counter(Stage::SingularPoints).add(product::WORK * divisors.len())?;
            for (k, divisor) in divisors.as_chunks_mut().0.iter_mut().enumerate() {
                for value in columns.iter_mut().map(|column| &mut column.as_chunks_mut().0[k]) {
                    *value = extension.mul(*value, extension.conjugate(*divisor));
                }
                *divisor = [extension.norm(*divisor); 2];
            }
        }
        for k in (0..divisors.len()).step_by(width) {
            if divisors[k] == 0 {
                control.report(Stage::SingularPoints, 2 * k, 2 * abscissae.len())?;
                let x = [abscissae[k], if width == 2 { abscissae[k + 1] } else { 0 }];
                let values =
                    on_line(extension, fibre(chart, extension, extension.mul([sign, 0], x))?)?;
                for (column, value) in columns.iter_mut().zip(values) {
                    column[k..k + width].copy_from_slice(&value[..width]);
                }
                divisors[k..k + width].fill(1);
            }
        }
        control.counter(Stage::SingularPoints).add(product::WORK * divisors.len())?;
        field.invert_each(&mut divisors)?;
        columns.iter_mut().for_each(|column| field.mul_each(column, &divisors));
        Ok(columns)
    };
    Ok([divide(plus, 1)?, divide(minus, field.neg(1))?])
}

/// F on a vertical line, as a + b i.
fn fibre(chart: &Chart, extension: Extension<'_>, x: Pair) -> Fallible<[Poly; 2]> {
    let part = |k: usize| {
        let powers = extension.powers(x).take(chart.degree() + 1);
        chart.combine_columns(&Buffer::collect(powers.map(|power| power[k]))?)
    };
    Ok([part(0)?, if x[1] == 0 { Poly::zero() } else { part(1)? }])
}

/// Discriminant, offset and slope of one monic polynomial a + b i, whatever its remainders do.
fn on_line(extension: Extension<'_>, mut a: [Poly; 2]) -> Fallible<[Pair; 3]> {
    let field = extension.field;
    let degree_of = |[a, b]: &[Poly; 2]| a.degree().max(b.degree());
    let coefficient = |[a, b]: &[Poly; 2], k: usize| [a.coefficient(k), b.coefficient(k)];
    let times_power = |factor: Pair, base: Pair, exponent: usize| {
        (0..exponent).fold(factor, |product, _| extension.mul(product, base))
    };
    let mut b = [a[0].derivative(field)?, a[1].derivative(field)?];
    let (mut factors, mut found) = ([[1, 0]; 2], [[[0; 2]; 2]; 2]);
    while degree_of(&b) > 0 {
        let (above, degree) = (degree_of(&a), degree_of(&b));
        let lead = coefficient(&b, degree);
        let inverse = extension.neg(extension.inv(lead));
        for shift in (0..=above - degree).rev() {
            let [c, d] = extension.mul(coefficient(&a, degree + shift), inverse);
            for (to, factor, from) in
                [(0, c, 0), (1, d, 0), (1, c, 1), (0, field.mul(d, extension.square), 1)]
            {
                if factor != 0 && !b[from].is_zero() {
                    a[to].add_multiple(field, factor, shift, &b[from])?;
                }
            }
        }
        let below = degree_of(&a);
        for j in 0..degree.min(2) {
            if (above - j) * (degree - j) % 2 == 1 {
                factors[j] = extension.neg(factors[j]);
            }
            factors[j] = times_power(factors[j], lead, above - below.max(j));
            if j == below || j + 1 == degree {
                let factor = times_power(factors[j], coefficient(&a, below), degree - 1 - j);
                found[j] = [0, 1].map(|k| extension.mul(factor, coefficient(&a, k)));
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
        // Modulo 101 many lanes are abnormal, and the two smaller fields take their extensions.
        let small = [13, 29].map(|prime| Field::new(prime).unwrap());
        for field in Field::samples().filter(|field| field.prime() > 100).chain(small) {
            for n in 3..13 {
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
            let expected = [minor(0, 0), minor(1, 0), minor(1, 1)].map(|value| [value, 0]);
            let found = on_line(Extension::new(&field), [a.try_clone().unwrap(), Poly::zero()]);
            assert_eq!(found, Ok(expected), "{a:?}");
        }
    }
}
