//! Replaces dense points by the centres of small groups, which are evenly spaced and less noisy.

use super::Target;
use crate::memory::{Buffer, Fallible};
use crate::numeric::{Planar, cheapest, median};

/// Chaining is quadratic in the number of centres, and a contour needs far fewer.
const MAX_CENTRES: usize = 2000;

/// Groups below this share of the size of a typical point's group are outliers.
const LEAST_SIZE: f64 = 0.2;

pub(super) struct Clusters {
    pub centres: Buffer<Target>,
    /// The number of points around each centre.
    pub sizes: Buffer<usize>,
    /// The centre of each point, or `usize::MAX` for a stray one.
    pub membership: Buffer<usize>,
}

/// Points in square cells, hashed into lists.
struct Grid {
    cell: f64,
    heads: Buffer<usize>,
    entries: Buffer<(Planar, usize)>,
}

impl Grid {
    const SIDE: i64 = 64;

    fn new(cell: f64) -> Fallible<Self> {
        let heads = Buffer::filled((Self::SIDE * Self::SIDE) as usize, usize::MAX)?;
        Ok(Self { cell, heads, entries: Buffer::new() })
    }

    fn slot(&self, point: Planar, [dx, dy]: [i64; 2]) -> usize {
        let wrap = |x: f64, shift: i64| {
            (libm::floor(x / self.cell) as i64).wrapping_add(shift).rem_euclid(Self::SIDE)
        };
        (wrap(point[0], dx) * Self::SIDE + wrap(point[1], dy)) as usize
    }

    fn insert(&mut self, point: Planar) -> Fallible<()> {
        let slot = self.slot(point, [0, 0]);
        self.entries.push((point, self.heads[slot]))?;
        self.heads[slot] = self.entries.len() - 1;
        Ok(())
    }

    /// The nearest point within half a cell.
    fn nearest(&self, point: Planar) -> Option<usize> {
        let corner = point - Planar::from([0.5 * self.cell; 2]);
        let listed = |i: usize| (i != usize::MAX).then_some(i);
        let near = [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter().flat_map(|shift| {
            let head = listed(self.heads[self.slot(corner, shift)]);
            core::iter::successors(head, |&i| listed(self.entries[i].1))
        });
        let (distance, i) =
            cheapest(near.map(|i| ((self.entries[i].0 - point).norm_squared(), i)))?;
        (4.0 * distance < self.cell * self.cell).then_some(i)
    }
}

impl Clusters {
    /// Groups around points that are at least `radius` apart.
    pub fn new(points: &[Target], radius: f64) -> Fallible<Self> {
        let mut seeds = Grid::new(2.0 * radius)?;
        for point in points {
            if seeds.nearest(point.position).is_none() {
                seeds.insert(point.position)?;
            }
        }
        let mut membership =
            Buffer::collect(points.iter().map(|point| seeds.nearest(point.position).unwrap_or(0)))?;
        let empty = Target { position: Planar::ZERO, normal: Planar::ZERO };
        let mut sums = Buffer::filled(seeds.entries.len(), (empty, 0usize))?;
        for (point, &seed) in points.iter().zip(&membership) {
            let (sum, size) = &mut sums[seed];
            sum.position = sum.position + point.position;
            sum.normal = sum.normal + point.normal.facing(sum.normal);
            *size += 1;
        }
        let typical = median(membership.iter().map(|&seed| sums[seed].1 as f64))?;
        let mut kept =
            Buffer::collect((0..sums.len()).filter(|&i| sums[i].1 as f64 > LEAST_SIZE * typical))?;
        kept.sort_unstable_by_key(|&i| (usize::MAX - sums[i].1, i));
        kept.truncate(MAX_CENTRES);
        let mut renamed = Buffer::filled(sums.len(), usize::MAX)?;
        kept.iter().enumerate().for_each(|(new, &old)| renamed[old] = new);
        membership.iter_mut().for_each(|seed| *seed = renamed[*seed]);
        let centres = Buffer::collect(kept.iter().map(|&i| sums[i]).map(|(sum, size)| Target {
            position: sum.position * (1.0 / size as f64),
            normal: sum.normal.unit(),
        }))?;
        Ok(Self { centres, sizes: Buffer::collect(kept.iter().map(|&i| sums[i].1))?, membership })
    }

    /// Every point on its own.
    pub fn singletons(points: &[Target]) -> Fallible<Self> {
        Ok(Self {
            centres: Buffer::from_slice(points)?,
            sizes: Buffer::filled(points.len(), 1)?,
            membership: Buffer::collect(0..points.len())?,
        })
    }
}
