//! A basis tabulated on a grid, so that many surfaces can be sampled quickly.

use super::basis::Basis;
use super::grid::Grid;
use super::rim::Triangulation;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Jet2, Vec4, with_wide_vectors};

/// A point of a surface and its derivatives, in the order of [`Jet2`].
pub(crate) type Jet = [Vec4; 6];

pub(crate) struct BasisTable {
    pub basis: Basis,
    pub steps: usize,
    pub triangulation: Triangulation,
    /// 3 for first derivatives, and 6 with the second.
    orders: usize,
    /// By point, order and function. Single precision halves the traffic, and is enough to locate
    /// folds and to measure bending.
    entries: Buffer<f32>,
}

impl BasisTable {
    pub fn new(basis: Basis, steps: usize, with_curvature: bool) -> Fallible<Self> {
        let triangulation = Triangulation::new(basis.domain, Grid::new(basis.domain, steps)?)?;
        let orders = if with_curvature { 6 } else { 3 };
        let mut entries =
            Buffer::with_capacity(triangulation.grid.points.len() * orders * basis.len())?;
        let mut jets = Buffer::filled(basis.len(), Jet2::from(0.0))?;
        for &point in &triangulation.grid.points {
            basis.jets(point, &mut jets);
            for order in 0..orders {
                entries.extend(jets.iter().map(|jet| jet.0[order] as f32))?;
            }
        }
        Ok(Self { basis, steps, triangulation, orders, entries })
    }

    /// For each order, the functions' derivatives of that order at a point of the grid.
    #[inline]
    pub fn at(&self, point: usize) -> core::slice::ChunksExact<'_, f32> {
        let count = self.basis.len();
        self.entries[point * self.orders * count..][..self.orders * count].chunks_exact(count)
    }

    /// The surface at each point of the grid. Orders that the table lacks are 0.
    pub fn sample(&self, coefficients: &[Vec4]) -> Fallible<Buffer<Jet>> {
        let mut jets = Buffer::filled(self.triangulation.grid.points.len(), [Vec4::ZERO; 6])?;
        let count = coefficients.len();
        with_wide_vectors(
            #[inline(always)]
            || {
                for (jet, entries) in
                    jets.iter_mut().zip(self.entries.chunks_exact(self.orders * count))
                {
                    for (sums, rows) in jet.chunks_exact_mut(3).zip(entries.chunks_exact(3 * count))
                    {
                        sums.copy_from_slice(&combine_three(coefficients, rows));
                    }
                }
            },
        );
        Ok(jets)
    }
}

/// Three sums at once hide the latency of each addition.
#[inline(always)]
fn combine_three(coefficients: &[Vec4], rows: &[f32]) -> [Vec4; 3] {
    let (first, rest) = rows.split_at(coefficients.len());
    let (second, third) = rest.split_at(coefficients.len());
    let mut sums = [[0.0; 4]; 3];
    for (((point, &a), &b), &c) in coefficients.iter().zip(first).zip(second).zip(third) {
        for (sum, value) in sums.iter_mut().zip([a, b, c]) {
            for (sum, coordinate) in sum.iter_mut().zip(&point.0) {
                *sum += coordinate * f64::from(value);
            }
        }
    }
    [sums[0].into(), sums[1].into(), sums[2].into()]
}
