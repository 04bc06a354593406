//! Adds the bending and pinching energies to the normal equations.
//!
//! They have a dozen residuals for each unknown, whose products would take most of a fit's time.
//! But only the gradient must be exact. So the matrix is estimated by systematic importance
//! sampling: a point is drawn with a probability that grows with the norm of its rows, and is
//! weighted by the inverse of that probability.

use super::bending::{EnergyResidual, LocalFrame, Smoothness};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::numeric::{Gram, axpy, mean, scale, sqrt, square, with_wide_vectors};
use crate::vision::surface::{BasisTable, Jet};

/// The fraction of the points in the sample. More does not change the errors of the fits.
const SAMPLED_FRACTION: f64 = 0.2;
/// Points between two reports of progress: a few milliseconds at the highest degree.
const POINTS_PER_REPORT: usize = 128;

/// A surface on a table's grid.
pub(crate) struct Regularizer<'a> {
    pub table: &'a BasisTable,
    pub weights: &'a Smoothness,
    pub jets: &'a [Jet],
    /// Quadrature weights: each point's fraction of the sphere's area.
    pub area_weights: &'a [f64],
}

impl Regularizer<'_> {
    fn residuals(&self, point: usize) -> impl Iterator<Item = EnergyResidual> {
        LocalFrame::new(&self.jets[point]).residuals(self.weights, self.area_weights[point])
    }

    /// About the length of a point's rows. Second derivatives grow with one more power of the
    /// degree.
    fn row_norm(&self, point: usize) -> f64 {
        let growth = 0.5 * square(self.table.basis.degree as f64);
        let squared = self.residuals(point).map(|residual| {
            let [d1, d2, d11, d12, d22] =
                residual.gradients.map(|gradient| gradient.norm_squared());
            d1 + d2 + growth * (d11 + d12 + d22)
        });
        sqrt(squared.sum())
    }

    /// `row` is scratch space as long as the Gram matrix's rows, whose last entry is the residual.
    pub fn add_to(
        &self,
        gram: &mut Gram,
        row: &mut [f64],
        control: &mut Control<'_>,
    ) -> Result<()> {
        let row_norms = Buffer::collect((0..self.jets.len()).map(|point| self.row_norm(point)))?;
        let (mean_norm, last) = (mean(row_norms.iter().copied()), row.len() - 1);
        let (mut rhs, mut cumulative) = (Buffer::filled(last, 0.0)?, 0.5);
        row.fill(0.0);
        for (point, &row_norm) in row_norms.iter().enumerate().filter(|point| *point.1 > 0.0) {
            if point % POINTS_PER_REPORT == 0 {
                control.report(Stage::Refinement, point, row_norms.len())?;
            }
            let probability = (SAMPLED_FRACTION * row_norm / mean_norm).min(1.0);
            let is_drawn = cumulative + probability >= 1.0;
            cumulative += probability - f64::from(is_drawn);
            for residual in self.residuals(point) {
                self.write_row(&residual, point, row);
                axpy(&mut rhs, -residual.value, row);
                if is_drawn {
                    scale(row, 1.0 / sqrt(probability));
                    gram.add(row);
                }
            }
        }
        axpy(&mut gram.sum()[last], 1.0, &rhs);
        Ok(())
    }

    /// The derivatives by the coefficients of X, Y and Z.
    fn write_row(&self, residual: &EnergyResidual, point: usize, row: &mut [f64]) {
        let (count, mut orders) = (self.table.basis.len(), self.table.at(point).skip(1));
        let [d1, d2, d11, d12, d22] = core::array::from_fn(|_| orders.next().unwrap_or_default());
        let [g1, g2, g11, g12, g22] = residual.gradients;
        with_wide_vectors(
            #[inline(always)]
            || {
                for (c, part) in row.chunks_exact_mut(count).take(3).enumerate() {
                    let (g1, g2, g11, g12, g22) = (g1[c], g2[c], g11[c], g12[c], g22[c]);
                    let orders = d1.iter().zip(d2).zip(d11.iter().zip(d12).zip(d22));
                    for (entry, ((&d1, &d2), ((&d11, &d12), &d22))) in part.iter_mut().zip(orders) {
                        let first = g1 * f64::from(d1) + g2 * f64::from(d2);
                        *entry = first
                            + g11 * f64::from(d11)
                            + g12 * f64::from(d12)
                            + g22 * f64::from(d22);
                    }
                }
            },
        );
    }
}
