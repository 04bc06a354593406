//! Replaces dense points by the centres of small groups, which are evenly spaced and less noisy.

use super::Target;
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Vec2, median, sort_by};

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
    radius: f64,
    cells_per_unit: f64,
    heads: Buffer<usize>,
    entries: Buffer<(Vec2, usize)>,
}

impl Grid {
    const SIDE: i64 = 64;
    const OFFSET: f64 = (1u64 << 30) as f64;

    fn new(radius: f64) -> Fallible<Self> {
        let heads = Buffer::filled((Self::SIDE * Self::SIDE) as usize, usize::MAX)?;
        Ok(Self { radius, cells_per_unit: 0.5 / radius, heads, entries: Buffer::new() })
    }

    fn cell_of(&self, point: Vec2) -> [i64; 2] {
        // Moved to where the numbers are positive, so that the cast rounds down.
        let line = |x: f64| (x * self.cells_per_unit + Self::OFFSET) as i64;
        [line(point[0]), line(point[1])]
    }

    fn slot([x, y]: [i64; 2]) -> usize {
        (x.rem_euclid(Self::SIDE) * Self::SIDE + y.rem_euclid(Self::SIDE)) as usize
    }

    fn insert(&mut self, point: Vec2) -> Fallible<()> {
        let slot = Self::slot(self.cell_of(point));
        self.entries.push((point, self.heads[slot]))?;
        self.heads[slot] = self.entries.len() - 1;
        Ok(())
    }

    /// The nearest point within the radius, which is half a cell.
    fn nearest(&self, point: Vec2) -> Option<usize> {
        let [x, y] = self.cell_of(point - Vec2::from([self.radius; 2]));
        let (mut least, mut nearest) = (self.radius * self.radius, None);
        for (dx, dy) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let mut i = self.heads[Self::slot([x.wrapping_add(dx), y.wrapping_add(dy)])];
            while let Some(&(other, next)) = self.entries.get(i) {
                if (other - point).norm_squared() < least {
                    (least, nearest) = ((other - point).norm_squared(), Some(i));
                }
                i = next;
            }
        }
        nearest
    }
}

impl Clusters {
    /// Groups around points that are at least `radius` apart.
    pub fn new(points: &[Target], radius: f64) -> Fallible<Self> {
        let mut seeds = Grid::new(radius)?;
        for point in points {
            if seeds.nearest(point.position).is_none() {
                seeds.insert(point.position)?;
            }
        }
        let mut membership =
            Buffer::collect(points.iter().map(|point| seeds.nearest(point.position).unwrap_or(0)))?;
        let empty = Target { position: Vec2::ZERO, normal: Vec2::ZERO };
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
        sort_by(&mut kept, |&i| -(sums[i].1 as f64))?;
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
