//! Looks over the whole source for the point that suits a sample best, which may lie on another
//! sheet than its present one. Single precision is enough for that, and twice as fast.

use super::lifted::{Anchor, Cost, FOLD, Frame};
use crate::contour::model::{FORMS, JACOBIAN_ENTRIES, Model};
use crate::memory::{Buffer, Fallible};
use crate::numeric::forms::{self, monomial_values};
use crate::numeric::{Vec3, sqrt, square};
use crate::poly::form::{monomial_count, triple};
use core::array::from_fn;

const LANES: usize = 8;
const BLOCKS: usize = 128;
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

/// About the spacing of the grid in radians: polishing gains no more than this coarseness loses.
const COARSENESS: f64 = 0.08;

/// The cosine above which two sources lie on one sheet.
const SAME_SHEET: f64 = 0.995;

/// Keeps a base point finite in single precision.
const LEAST_SQUARED_VALUE: f64 = 1e-30;

/// A number for each point of a block.
type Lanes = [f32; LANES];

/// Several numbers for each point of every block.
type Table<const N: usize> = Buffer<[Lanes; N]>;

/// Points spread evenly over a hemisphere.
pub(super) struct Grid {
    points: Buffer<Vec3>,
    /// By blocks, the coordinates and then the monomials of degree d − 1.
    values: Buffer<Lanes>,
}

fn combine(weights: [f32; 3], [x, y, z]: [&Lanes; 3]) -> Lanes {
    from_fn(|i| weights[0] * x[i] + weights[1] * y[i] + weights[2] * z[i])
}

impl Grid {
    pub fn new(degree: usize) -> Fallible<Self> {
        let points = Buffer::collect((0..LANES * BLOCKS).map(|i| {
            let height = (i as f64 + 0.5) / (LANES * BLOCKS) as f64;
            let ((sine, cosine), radius) =
                (libm::sincos(i as f64 * GOLDEN_ANGLE), sqrt(1.0 - height * height));
            Vec3::from([radius * cosine, radius * sine, height])
        }))?;
        let mut row = Buffer::filled(3 + monomial_count(degree - 1), 0.0)?;
        let mut values = Buffer::filled(BLOCKS * row.len(), [0.0; LANES])?;
        for (i, point) in points.iter().enumerate() {
            row[..3].copy_from_slice(&point.0);
            monomial_values(degree - 1, point.0, &mut row[3..]);
            for (lanes, &value) in values[i / LANES * row.len()..].iter_mut().zip(&row) {
                lanes[i % LANES] = value as f32;
            }
        }
        Ok(Self { points, values })
    }

    /// For each block, F/|F| and J/|F|.
    fn evaluate(&self, model: &Model) -> Fallible<(Table<FORMS>, Table<JACOBIAN_ENTRIES>)> {
        let partials = triple(|k| forms::gradient(&model.forms()[k]))?;
        let coefficients = Buffer::collect((0..monomial_count(model.degree() - 1)).map(|m| {
            from_fn::<_, JACOBIAN_ENTRIES, _>(|x| partials[x / 3][x % 3].coefficients()[m] as f32)
        }))?;
        let (mut directions, mut jacobians) =
            (Buffer::with_capacity(BLOCKS)?, Buffer::with_capacity(BLOCKS)?);
        let degree = model.degree() as f32;
        for block in self.values.chunks_exact(3 + coefficients.len()) {
            let (point, monomials) = block.split_at(3);
            let mut jacobian: [Lanes; JACOBIAN_ENTRIES] = from_fn(|x| {
                let terms = coefficients.iter().zip(monomials);
                terms.fold([0.0; LANES], |sum, (c, value)| from_fn(|i| sum[i] + c[x] * value[i]))
            });
            let mut value: [Lanes; FORMS] = from_fn(|k| {
                from_fn(|i| {
                    (0..3).map(|a| jacobian[3 * k + a][i] * point[a][i]).sum::<f32>() / degree
                })
            });
            let squared: Lanes = from_fn(|i| (0..3).map(|k| value[k][i] * value[k][i]).sum());
            let shrink = squared.map(|x| 1.0 / sqrt(f64::from(x) + LEAST_SQUARED_VALUE) as f32);
            for lanes in jacobian.iter_mut().chain(&mut value) {
                *lanes = from_fn(|i| lanes[i] * shrink[i]);
            }
            directions.push(value)?;
            jacobians.push(jacobian)?;
        }
        Ok((directions, jacobians))
    }

    /// Moves each source to the best point of the grid, polished, where that is better.
    pub fn reassign(&self, model: &Model, anchors: &mut [Anchor], cost: Cost) -> Fallible<()> {
        let (directions, jacobians) = self.evaluate(model)?;
        for anchor in anchors {
            let Frame { tangent, across, point } = anchor.frame;
            let [tangent, across, point] =
                [tangent, across, point].map(|row| row.0.map(|x| x as f32));
            anchor.error = anchor.error_under(model, cost);
            let (mut least, mut best) = (square(sqrt(anchor.error) + COARSENESS) as f32, None);
            for (block, direction) in directions.iter().enumerate() {
                let depth = combine(point, direction.each_ref()).map(|x| x * x);
                if !depth.iter().fold(false, |near, &x| near | (x > 1.0 - least)) {
                    continue;
                }
                let j = &jacobians[block];
                let squared = |line: [f32; 3]| -> Lanes {
                    let [x, y, z] = from_fn(|a| combine(line, [&j[a], &j[3 + a], &j[6 + a]]));
                    from_fn(|i| x[i] * x[i] + y[i] * y[i] + z[i] * z[i])
                };
                let (along, across) = (squared(tangent), squared(across));
                let errors: Lanes = from_fn(|i| {
                    1.0 - depth[i] + square(FOLD) as f32 * along[i] / (across[i] + depth[i])
                });
                for (i, error) in errors.into_iter().enumerate() {
                    if error < least {
                        (least, best) = (error, Some(self.points[block * LANES + i]));
                    }
                }
            }
            if let Some(source) = best.filter(|source| source.dot(anchor.source).abs() < SAME_SHEET)
            {
                let mut rival = Anchor { source, ..*anchor };
                rival.polish(model, cost, 2);
                if rival.error < anchor.error {
                    *anchor = rival;
                }
            }
        }
        Ok(())
    }
}
