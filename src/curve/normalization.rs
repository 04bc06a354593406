//! The linear normalization of a branching curve (section 3 of the paper).
//!
//! On the ramification curve, the adjoints of degree n - 3 and n - 4 are the source plane's forms
//! of degree 3d - 6 and 2d - 6. For two of the latter, g and h, without a common factor, the
//! adjoints k of degree n - 3 for which k h / g is again one are g times the forms of degree d.
//! That is the paper's quotient ideal in the one degree that matters.

use super::Adjoints;
use super::branch::Branch;
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::{Result, error, no_map};
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::monomial_count;
use crate::poly::product;
use crate::veronese::{Quadrics, pairs};

/// An attempt fails with a probability of about 3 / p.
const ATTEMPTS: usize = 32;

/// The curve lifted to the projective space of dimension d(d + 3) / 2. The first three
/// coordinates are x, y and z, so dropping the others projects it back.
#[derive(Debug)]
pub struct LinearNormalization {
    field: Field,
    curve_degree: usize,
    /// The coordinates along a branch, each followed by its value at a second point.
    samples: Matrix,
}

impl LinearNormalization {
    /// Lifts a curve with d >= 3.
    pub fn find(adjoints: &Adjoints, control: &mut Control<'_>) -> Result<Self> {
        let (chart, expected) = (&adjoints.points.chart, adjoints.points.expected);
        let (field, d, n) = (chart.field, expected.map_degree, expected.curve_degree);
        if d == 2 {
            return Err(error!(
                InvalidInput,
                "a sextic has no quadric adjoints to lift it: use its pencil"
            ));
        }
        let wrong_space = || {
            no_map!(
                NoVeroneseSurface,
                "the linear normalization is not that of a ramification curve"
            )
        };
        if adjoints.dimension(n - 4) != Some(monomial_count(2 * d - 6)) {
            return Err(wrong_space());
        }
        let branch = &adjoints.branch;
        let basis =
            |degree| adjoints.generators.basis(degree, &|sample, out| branch.times_x(sample, out));
        let (canonical, lower) = (basis(n - 3)?, basis(n - 4)?);
        for _ in 0..ATTEMPTS {
            control.report(Stage::Normalization, 0, 0)?;
            let weights =
                Matrix::from_fn(2, lower.height(), |_, _| field.random(control.random()))?;
            let pair = weights.mul(&field, &lower)?;
            let counter = control.counter(Stage::Normalization);
            let Some(sections) = sections(&field, branch, &canonical, &pair, counter)? else {
                continue;
            };
            // An unlucky choice can only make the space larger.
            if sections.height() < monomial_count(d) {
                return Err(wrong_space());
            }
            if sections.height() == monomial_count(d) {
                let change = Matrix::from_fn(3, 3, |i, j| chart.change[i][j])?;
                let samples =
                    extend_basis(&field, change.mul(&field, &branch.coordinates()?)?, sections)?;
                return Ok(Self { field, curve_degree: n, samples });
            }
        }
        Err(error!(
            Undecided,
            "no adjoints in general position were found modulo {}",
            field.prime()
        ))
    }

    /// The number of homogeneous coordinates.
    pub fn coordinates(&self) -> usize {
        self.samples.height()
    }

    /// Two distinct points of the lifted curve.
    pub fn points(&self) -> Fallible<[Buffer<u64>; 2]> {
        let column = |j: usize| Buffer::collect(self.samples.rows().map(|row| row[j]));
        Ok([column(0)?, column(self.samples.width() - 1)?])
    }

    /// The direction of the lifted curve at the first of its [`Self::points`].
    pub(crate) fn direction(&self) -> Fallible<Buffer<u64>> {
        Buffer::collect(self.samples.rows().map(|row| row[1]))
    }

    /// The quadrics that contain the lifted curve.
    pub fn quadrics(&self, control: &mut Control<'_>) -> Result<Quadrics> {
        // Any other quadric meets the curve with multiplicity at most 2n.
        let (count, precision) = (self.coordinates(), 2 * self.curve_degree + 1);
        let (stage, width) = (Stage::VeroneseSurface, count * (count + 1) / 2);
        let mut values = Matrix::zero_with(precision, width, control.counter(stage))?;
        for (column, (i, j)) in pairs(count).enumerate() {
            if i == j {
                control.report(stage, i, count)?;
            }
            let series =
                product::low(&self.field, self.samples.row(i), self.samples.row(j), precision)?;
            series.iter().enumerate().for_each(|(power, &c)| values[(power, column)] = c);
        }
        Ok(Quadrics::annihilated_by(self.field, count, values, control.counter(stage))?)
    }
}

/// The samples of the k / g for the pair g, h, unless g vanishes at one of the two points.
fn sections(
    field: &Field,
    branch: &Branch,
    canonical: &Matrix,
    pair: &Matrix,
    counter: &WorkCounter<'_>,
) -> Interruptible<Option<Matrix>> {
    let Some(inverse) = branch.inverse(pair.row(0))? else { return Ok(None) };
    let times =
        |samples: &Matrix, factor: &[u64], counter: &WorkCounter<'_>| -> Interruptible<Matrix> {
            let mut products = Matrix::empty(samples.width());
            for row in samples.rows() {
                products.push_row(&branch.mul(row, factor, counter)?)?;
            }
            Ok(products)
        };
    let mut remainders = times(canonical, &branch.mul(pair.row(1), &inverse, counter)?, counter)?;
    canonical.try_clone()?.echelon_with(field, counter)?.reduce_with(
        field,
        &mut remainders,
        counter,
    )?;
    let relations =
        remainders.transpose_with(counter)?.echelon_with(field, counter)?.kernel(field)?;
    Ok(Some(times(&relations.mul_with(field, canonical, counter)?, &inverse, counter)?))
}

/// `first` followed by rows that complete it to a basis of its sum with `space`.
fn extend_basis(field: &Field, mut first: Matrix, mut space: Matrix) -> Fallible<Matrix> {
    first.try_clone()?.echelon(field)?.reduce(field, &mut space)?;
    first.extend(space.echelon(field)?.basis().rows())?;
    Ok(first)
}
