//! The osculating spaces of a surface that is cut out by quadrics.
//!
//! Near a smooth point the coordinates z are power series in two parameters. The terms of degree k
//! of the products z_i z_j are linear in those of z, so the quadrics give them one degree at a time.
//! A linear form vanishes to order k exactly if it vanishes on the terms of lower degree.

use super::quadrics::pair_index;
use super::{Quadrics, not_veronese, pairs};
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::{Result, error};
use crate::field::MatrixView;
use crate::linalg::{Echelon, Matrix};
use crate::memory::Buffer;
use crate::poly::form::{monomial_count, monomial_index};

/// The linear forms that vanish to the orders 1 to d at a point of a surface.
#[derive(Debug)]
pub struct OsculatingSpaces(Buffer<Matrix>);

impl OsculatingSpaces {
    /// A basis of the forms that vanish to at least this order, from 1 to d.
    pub fn of_order(&self, order: usize) -> Option<&Matrix> {
        self.0.get(order.checked_sub(1)?)
    }

    pub(super) fn find(
        quadrics: &Quadrics,
        point: &[u64],
        orders: usize,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (field, stage) = (&quadrics.field, Stage::Parametrization);
        control.report(stage, 0, orders)?;
        let mut germ = Germ::new(quadrics, point, control.counter(stage))?;
        let mut span = Matrix::empty(point.len()).echelon(field)?;
        let mut spaces = Buffer::with_capacity(orders)?;
        for degree in 0..orders {
            if degree > 1 {
                control.report(stage, degree, orders)?;
                germ.extend(degree, control.counter(stage))?;
            }
            let terms = germ.terms.rows().skip(span.rank()).take(degree + 1);
            span.extend(field, &Matrix::from_rows(point.len(), terms)?)?;
            if span.rank() != monomial_count(degree) {
                return Err(not_veronese("an osculating space has the wrong dimension"));
            }
            spaces.push(span.kernel(field)?)?;
        }
        Ok(Self(spaces))
    }
}

/// The first terms of the coordinates near a point.
struct Germ<'a> {
    quadrics: &'a Quadrics,
    /// The last monomial of each quadric.
    leading: Buffer<usize>,
    /// The derivatives of the quadrics in some directions, each followed by its direction.
    derivatives: Echelon,
    /// A row for each monomial in the two parameters, by ascending degree.
    terms: Matrix,
}

impl<'a> Germ<'a> {
    /// The terms up to degree 1.
    fn new(quadrics: &'a Quadrics, point: &[u64], counter: &WorkCounter<'_>) -> Result<Self> {
        let (field, variables) = (&quadrics.field, quadrics.variables);
        if point.len() != variables {
            let len = point.len();
            return Err(error!(InvalidInput, "the point has {len} coordinates, not {variables}"));
        }
        let point = Buffer::collect(point.iter().map(|&c| field.reduce(c)))?;
        let leading = quadrics.residues.free_columns()?;
        let mut products = Matrix::zero(variables, quadrics.residues.basis().width())?;
        for (column, (i, j)) in pairs(variables).enumerate() {
            products[(i, column)] = point[j];
            products[(j, column)] = field.add(products[(j, column)], point[i]);
        }
        let mut derivatives = values(quadrics, &leading, products, counter)?;
        // By Euler's relation, these are twice the values of the quadrics.
        let is_zero = |values: &[u64]| values.iter().all(|&c| c == 0);
        if is_zero(&point) || !is_zero(&derivatives.combine_rows(field, &point)?) {
            return Err(error!(InvalidInput, "the point is not on the surface"));
        }
        (0..variables).for_each(|i| derivatives[(i, leading.len() + i)] = 1);
        let derivatives = derivatives.echelon_with(field, counter)?;

        // The directions with no derivative span the tangent plane. The point replaces one of them.
        let rank = derivatives.pivots().partition_point(|&pivot| pivot < leading.len());
        if rank + 3 != variables {
            return Err(not_veronese("an osculating space has the wrong dimension"));
        }
        let replaced =
            (rank..variables).find(|&k| point[derivatives.pivots()[k] - leading.len()] != 0);
        let others = (rank..variables).filter(|&k| Some(k) != replaced);
        let tangents = others.map(|k| &derivatives.basis().row(k)[leading.len()..]);
        let terms = Matrix::from_rows(variables, [&point[..]].into_iter().chain(tangents))?;
        Ok(Self { quadrics, leading, derivatives, terms })
    }

    /// Adds the terms of the next degree.
    fn extend(&mut self, degree: usize, counter: &WorkCounter<'_>) -> Result<()> {
        let (field, variables) = (&self.quadrics.field, self.quadrics.variables);
        let mut products = Matrix::zero(degree + 1, self.quadrics.residues.basis().width())?;
        for (a, b) in (0..=degree).map(|b| (degree - b, b)) {
            // The monomials that divide this one, but for 1 and itself. Backwards they are their cofactors.
            let divisors = (1..(a + 1) * (b + 1) - 1).map(|k| [0, k / (b + 1), k % (b + 1)]);
            let factors =
                Matrix::from_rows(variables, divisors.map(|m| self.terms.row(monomial_index(m))))?;
            let (count, mut square) = (factors.height(), Matrix::zero(variables, variables)?);
            let left = MatrixView::columns(factors.entries(), variables);
            let right = MatrixView {
                start: (count - 1) * variables,
                down: -(variables as isize),
                ..factors.view()
            };
            field.add_product(
                (square.entries_mut(), variables),
                left,
                right,
                [variables, count, variables],
            );
            for (i, row) in square.rows().enumerate() {
                products.row_mut(b)[pair_index(variables, i, i)..][..variables - i]
                    .copy_from_slice(&row[i..]);
            }
        }
        // What is left of these values is minus the direction whose derivatives they are.
        let mut rests = values(self.quadrics, &self.leading, products, counter)?;
        self.derivatives.reduce_with(field, &mut rests, counter)?;
        for (rest, term) in rests.rows().map(|row| row.split_at(self.leading.len())) {
            if rest.iter().any(|&c| c != 0) {
                return Err(not_veronese("they define no smooth surface near one of its points"));
            }
            self.terms.push_row(term)?;
        }
        Ok(())
    }
}

/// For each row of values of the monomials, those of the quadrics, and a zero for each variable.
fn values(
    quadrics: &Quadrics,
    leading: &[usize],
    mut products: Matrix,
    counter: &WorkCounter<'_>,
) -> Interruptible<Matrix> {
    quadrics.residues.reduce_with(&quadrics.field, &mut products, counter)?;
    let mut values = Matrix::zero(products.height(), leading.len() + quadrics.variables)?;
    for (i, row) in products.rows().enumerate() {
        values.row_mut(i).iter_mut().zip(leading).for_each(|(value, &k)| *value = row[k]);
    }
    Ok(values)
}
