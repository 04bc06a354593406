//! Linear systems on a curve, each a matrix of samples that matters only up to a common factor.

use super::spaces::{random_member, vanishing, zeros};
use crate::control::{Control, Stage};
use crate::curve::branch::Branch;
use crate::error::Result;
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::product;
use crate::veronese::{Quadrics, pairs};

const STAGE: Stage = Stage::Normalization;

/// The arithmetic of samples: a series at one smooth point, and the value at another.
pub(super) struct Functions {
    field: Field,
    branch: Branch,
    /// x, y and 1.
    coordinates: Matrix,
    /// The series of the tangent line, which has one term less.
    tangent: Matrix,
}

impl Functions {
    /// The precision that decides every identity of the later stages, for a degree and a genus.
    pub fn precision_for(degree: usize, genus: usize) -> usize {
        /// For the terms that common factors and derivatives lose.
        const SPARE: usize = 16;
        4 * degree.max(genus) + SPARE
    }

    pub fn new(field: Field, branch: Branch) -> Fallible<Self> {
        let (coordinates, len) = (branch.coordinates()?, branch.precision() - 1);
        let (x, y) = (coordinates.row(0), coordinates.row(1));
        let slope = (1..=len).map(|k| field.mul(y[k], field.reduce(k as u64)));
        let slope = Buffer::collect(slope)?;
        let mut offset = product::low(&field, &x[..2], &slope, len)?;
        field.axpy(&mut offset, field.neg(1), y);
        let mut tangent = Matrix::from_rows(len, [&slope[..], &[1], &offset])?;
        field.negate(tangent.row_mut(0));
        Ok(Self { field, branch, coordinates, tangent })
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn branch(&self) -> &Branch {
        &self.branch
    }

    /// The length of a sample.
    pub fn width(&self) -> usize {
        self.coordinates.width()
    }

    /// The columns that hold the values at the two points.
    pub fn points(&self) -> [usize; 2] {
        [0, self.width() - 1]
    }

    /// x, y and 1.
    pub fn coordinates(&self) -> &Matrix {
        &self.coordinates
    }

    /// The series ℓ with ℓ · (x, y, 1) = ℓ · (dx, dy, 0) = 0.
    pub fn tangent(&self) -> &Matrix {
        &self.tangent
    }

    /// Each sample times one.
    pub fn times(
        &self,
        system: &Matrix,
        factor: &[u64],
        control: &mut Control<'_>,
    ) -> Result<Matrix> {
        let mut products = Matrix::empty(self.width());
        for row in system.rows() {
            products.push_row(&self.branch.mul(row, factor, control.counter(STAGE))?)?;
        }
        Ok(products)
    }

    /// The series of each row times one series, to a precision that both have.
    pub fn series_times(
        &self,
        system: &Matrix,
        factor: &[u64],
        precision: usize,
        control: &mut Control<'_>,
    ) -> Result<Matrix> {
        let mut products = Matrix::empty(precision);
        for row in system.rows() {
            control.counter(STAGE).add(product::WORK * precision)?;
            products.push_row(&product::low(&self.field, row, factor, precision)?)?;
        }
        Ok(products)
    }

    /// The span of all products.
    pub fn product(&self, a: &Matrix, b: &Matrix, control: &mut Control<'_>) -> Result<Matrix> {
        let mut span = Matrix::empty(self.width()).echelon(&self.field)?;
        for factor in b.rows() {
            control.counter(STAGE).add(2 * span.rank() * a.entries().len())?;
            span.extend(&self.field, &self.times(a, factor, control)?)?;
        }
        Ok(span.into_basis())
    }

    /// The sections whose products with all of `divisor`, which has no base point, lie in `system`.
    pub fn quotient(
        &self,
        system: &Matrix,
        divisor: &Matrix,
        control: &mut Control<'_>,
    ) -> Result<Matrix> {
        // With g, h and k from the divisor, these are the a / g for which ah / g and ak / g lie there too.
        let field = &self.field;
        let multiples =
            self.times(system, random_member(field, divisor, control)?.row(0), control)?;
        let multiples = multiples.echelon_with(field, control.counter(STAGE))?;
        let mut kept = system.try_clone()?;
        for _ in 0..2 {
            let mut others =
                self.times(&kept, random_member(field, divisor, control)?.row(0), control)?;
            multiples.reduce_with(field, &mut others, control.counter(STAGE))?;
            kept = zeros(field, &kept, &others, control)?;
        }
        Ok(kept)
    }

    /// The sections that vanish at one of the two points.
    pub fn through(
        &self,
        system: &Matrix,
        point: usize,
        control: &mut Control<'_>,
    ) -> Result<Matrix> {
        vanishing(&self.field, system, &[self.points()[point]], control)
    }

    /// The quadrics that vanish on each of some curves. A curve has one section for each variable.
    pub fn quadrics(&self, curves: &[&Matrix], control: &mut Control<'_>) -> Result<Quadrics> {
        let (stage, count, precision) =
            (Stage::VeroneseSurface, curves[0].height(), self.width() - 1);
        let mut values = Matrix::empty(count * (count + 1) / 2);
        for curve in curves {
            let mut products = Matrix::empty(precision);
            for (i, j) in pairs(count) {
                control.counter(stage).add(product::WORK * precision)?;
                products.push_row(&product::low(
                    &self.field,
                    curve.row(i),
                    curve.row(j),
                    precision,
                )?)?;
            }
            values.extend(products.transpose()?.rows())?;
        }
        Ok(Quadrics::annihilated_by(self.field, count, values, control.counter(stage))?)
    }
}
