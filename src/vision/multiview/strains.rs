//! Adds the smoothness of an everyday object to the normal equations.
//!
//! It has a dozen residuals for each unknown, and their products would be most of a fit's time. But
//! only the gradient must be exact. So the matrix sums a sample of the points, in which each stands
//! for those that it was drawn from, and sharp ones are drawn more often.

use super::bending::{Local, Smoothness, Strain};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::numeric::{Gram, axpy, mean, scale, sqrt, square, with_wide_vectors};
use crate::vision::surface::{Jet, Table};

/// The share of the points in the sample. More does not change the errors of the fits.
const SAMPLED: f64 = 0.2;
/// Points between two reports of progress: a few milliseconds at the highest degree.
const POINTS_PER_REPORT: usize = 128;

/// A surface on a table's grid.
pub(super) struct Strained<'a> {
    pub table: &'a Table,
    pub weights: &'a Smoothness,
    pub jets: &'a [Jet],
    /// Each point's share of the sphere.
    pub shares: &'a [f64],
}

impl Strained<'_> {
    fn strains(&self, point: usize) -> impl Iterator<Item = Strain> {
        Local::new(&self.jets[point]).strains(self.weights, self.shares[point])
    }

    /// About the length of a point's rows. Second derivatives grow with one more power of the degree.
    fn stiffness(&self, point: usize) -> f64 {
        let growth = 0.5 * square(self.table.basis.degree as f64);
        let squared = self.strains(point).map(|strain| {
            let [d1, d2, d11, d12, d22] = strain.gradients.map(|gradient| gradient.norm_squared());
            d1 + d2 + growth * (d11 + d12 + d22)
        });
        sqrt(squared.sum())
    }

    /// `row` is as long as the sum's rows, whose last entry is the shortfall.
    pub fn add_to(
        &self,
        gram: &mut Gram,
        row: &mut [f64],
        control: &mut Control<'_>,
    ) -> Result<()> {
        let stiffnesses = Buffer::collect((0..self.jets.len()).map(|point| self.stiffness(point)))?;
        let (usual, last) = (mean(stiffnesses.iter().copied()), row.len() - 1);
        let (mut right, mut due) = (Buffer::filled(last, 0.0)?, 0.5);
        row.fill(0.0);
        for (point, &stiffness) in stiffnesses.iter().enumerate().filter(|point| *point.1 > 0.0) {
            if point % POINTS_PER_REPORT == 0 {
                control.report(Stage::Refinement, point, stiffnesses.len())?;
            }
            let chance = (SAMPLED * stiffness / usual).min(1.0);
            let is_drawn = due + chance >= 1.0;
            due += chance - f64::from(is_drawn);
            for strain in self.strains(point) {
                self.write_row(&strain, point, row);
                axpy(&mut right, -strain.value, row);
                if is_drawn {
                    scale(row, 1.0 / sqrt(chance));
                    gram.add(row);
                }
            }
        }
        axpy(&mut gram.sum()[last], 1.0, &right);
        Ok(())
    }

    /// The derivatives by the coefficients of X, Y and Z.
    fn write_row(&self, strain: &Strain, point: usize, row: &mut [f64]) {
        let (count, mut orders) = (self.table.basis.len(), self.table.at(point).skip(1));
        let [d1, d2, d11, d12, d22] = core::array::from_fn(|_| orders.next().unwrap_or_default());
        let [g1, g2, g11, g12, g22] = strain.gradients;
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
