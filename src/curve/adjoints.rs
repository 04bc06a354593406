//! The adjoint curves: those through all nodes and cusps.
//!
//! A polynomial sum of a_j(x) y^j is an adjoint if sum of a_j r^j is a multiple b q. That is a
//! Hermite-Padé problem for the powers of r and for q, in which the total degree is a shifted
//! degree. Its order is taken past the degree of the sum, so approximants are exact solutions.

use super::SingularPoints;
use crate::control::{Control, Stage};
use crate::error::{Error, Reason, Result, error, no_map};
use crate::linalg::Matrix;
use crate::memory::Buffer;
use crate::poly::approximant::{Approximant, approximants};
use crate::poly::{Form, Modulus};

/// The adjoints of degree up to n - 3 of an irreducible curve of degree n that has the nodes and
/// cusps of a branching curve.
#[derive(Debug)]
pub struct Adjoints {
    pub(super) points: SingularPoints,
    /// Generators over the polynomials in x. Row j of each is the coefficient of y^j.
    pub(super) generators: Buffer<Approximant>,
}

impl Adjoints {
    /// Wrong counts of nodes and cusps, or several components, are the verdict that there is no map.
    pub fn find(points: SingularPoints, control: &mut Control<'_>) -> Result<Self> {
        let (n, singular) = (points.expected.curve_degree, points.nodes() + points.cusps());
        let counts = points.expected.check_counts(points.nodes(), points.cusps());
        // Components meet in at least n - 1 nodes.
        if points.nodes() < n - 1 {
            counts.clone()?;
        }
        let adjoints = Self { generators: generators(&points, control)?, points };
        // The genera of c components add up to the arithmetic genus - singular points + c - 1.
        let components = adjoints.dimension(n - 3) + singular + 1 - (n - 1) * (n - 2) / 2;
        match counts {
            Ok(()) if components == 1 => Ok(adjoints),
            Ok(()) => {
                Err(no_map!(Reducible, "the curve is reducible, with {components} components"))
            }
            Err(error) if components == 1 => Err(error),
            Err(error) => Err(Error::no_map(
                Reason::SingularityCounts,
                format_args!("{error}; it is also reducible, with {components} components"),
            )),
        }
    }

    /// The dimension of the adjoints of a degree up to n - 3.
    pub fn dimension(&self, degree: usize) -> usize {
        self.generators.iter().map(|generator| (degree + 1).saturating_sub(generator.degree)).sum()
    }

    /// A basis of the adjoints of a degree up to n - 3, in the curve's own coordinates.
    pub fn basis(&self, degree: usize) -> Result<Buffer<Form>> {
        let (chart, most) = (&self.points.chart, self.points.expected.curve_degree - 3);
        if degree > most {
            return Err(error!(
                InvalidInput,
                "adjoints are known up to degree {most}, not {degree}"
            ));
        }
        let singular = || error!(Internal, "the chart is singular");
        let back = Matrix::from_fn(3, 3, |i, j| chart.change[i][j])?.inverse(&chart.field)?;
        let back = back.ok_or_else(singular)?;
        let back = [0, 1, 2].map(|i| [0, 1, 2].map(|j| back[(i, j)]));
        Buffer::try_collect(self.multiples(degree).map(|(k, shift)| {
            let coefficients = &self.generators[k].coefficients;
            let entry =
                |[i, j, _]: [usize; 3]| i.checked_sub(shift).map_or(0, |i| coefficients[(j, i)]);
            Form::from_fn(degree, entry)?.substitute(&chart.field, &back)?.ok_or_else(singular)
        }))
    }

    /// The basis in a degree, as pairs of a generator's index and a power of x.
    pub(super) fn multiples(&self, degree: usize) -> impl Iterator<Item = (usize, usize)> {
        self.generators.iter().enumerate().flat_map(move |(k, generator)| {
            (0..(degree + 1).saturating_sub(generator.degree)).map(move |shift| (k, shift))
        })
    }
}

fn generators(points: &SingularPoints, control: &mut Control<'_>) -> Result<Buffer<Approximant>> {
    let (field, (q, r)) = (&points.chart.field, points.equations());
    let bound = points.expected.curve_degree - 3;
    // The cofactor b of an adjoint of degree e has degree at most e - 2.
    let shifts = Buffer::collect((0..=bound).chain([2]))?;
    let mut series = Matrix::zero(shifts.len(), q.degree() + bound - 1)?;
    let mut store =
        |row, values: &[u64]| series.row_mut(row)[..values.len()].copy_from_slice(values);
    store(bound + 1, q.coefficients());
    Modulus::new(field, q)?.for_each_power(r, bound + 1, |j, power| {
        store(j, power);
        control.report(Stage::Adjoints, 0, 0)
    })?;
    let progress = &mut |done, total| control.report(Stage::Adjoints, done, total);
    approximants(field, series, &shifts, bound, progress)
}
