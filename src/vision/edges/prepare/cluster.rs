//! Replaces dense points by the centres of small groups, which are evenly spaced and less noisy.

use super::OrientedPoint;
use crate::memory::{Buffer, Fallible};
use crate::vision::edges::grid::Grid;
use crate::vision::numeric::{Vec2, median, sort_by};

/// Chaining is quadratic in the number of centres, and a contour needs far fewer.
const MAX_CENTRES: usize = 2000;

/// Groups below this fraction of the size of a typical point's group are outliers.
const MIN_SIZE: f64 = 0.2;
/// The grid reaches this far from the origin, which takes in all but outliers. A cell has a side of
/// so many radii, which keeps the cells few.
const GRID_EXTENT: f64 = 1.5;
const CELL_RADII: f64 = 4.0;

pub(super) struct Clusters {
    pub centres: Buffer<OrientedPoint>,
    /// The number of points around each centre.
    pub sizes: Buffer<usize>,
    /// The centre of each point, or `usize::MAX` for an outlier.
    pub membership: Buffer<usize>,
}

/// Leader clustering: each point that is not within `radius` of a seed becomes one. Gives the number
/// of seeds, and the nearest seed to each point.
fn nearest_seeds(points: &[OrientedPoint], radius: f64) -> Fallible<(usize, Buffer<usize>)> {
    /// Makes coordinates positive, so that a cast rounds them down.
    const OFFSET: f64 = (1u64 << 30) as f64;
    let positions = Buffer::collect(points.iter().map(|point| point.position))?;
    let corners = [-GRID_EXTENT, GRID_EXTENT].map(|x| Vec2::from([x; 2]));
    let grid = Grid::with_cells(&positions, corners, CELL_RADII * radius)?;
    // Whole pixels are often equally near to two seeds. They go to the one whose square of side
    // 2·`radius` comes first, and within one square to the later.
    let tie_break = |seed: Vec2| seed.0.map(|x| (x * (0.5 / radius) + OFFSET) as i64);
    let mut least = Buffer::filled(points.len(), (radius * radius, [i64::MAX; 2]))?;
    let (mut seeds, mut membership) = (0, Buffer::filled(points.len(), usize::MAX)?);
    for (i, &position) in positions.iter().enumerate() {
        if membership[i] != usize::MAX {
            continue;
        }
        let square = tie_break(position);
        grid.around(position, radius, |offset, j| {
            let key = (offset.norm_squared(), square);
            if key.0 < radius * radius && key <= least[j] {
                (least[j], membership[j]) = (key, seeds);
            }
        });
        seeds += 1;
    }
    Ok((seeds, membership))
}

impl Clusters {
    /// Groups around points that are at least `radius` apart.
    pub fn new(points: &[OrientedPoint], radius: f64) -> Fallible<Self> {
        let (seeds, mut membership) = nearest_seeds(points, radius)?;
        let empty = OrientedPoint { position: Vec2::ZERO, normal: Vec2::ZERO };
        let mut sums = Buffer::filled(seeds, (empty, 0usize))?;
        for (point, &seed) in points.iter().zip(&membership) {
            let (sum, size) = &mut sums[seed];
            sum.position = sum.position + point.position;
            sum.normal = sum.normal + point.normal.facing(sum.normal);
            *size += 1;
        }
        let typical = median(membership.iter().map(|&seed| sums[seed].1 as f64))?;
        let mut kept =
            Buffer::collect((0..sums.len()).filter(|&i| sums[i].1 as f64 > MIN_SIZE * typical))?;
        sort_by(&mut kept, |&i| -(sums[i].1 as f64))?;
        kept.truncate(MAX_CENTRES);
        let mut renamed = Buffer::filled(sums.len(), usize::MAX)?;
        kept.iter().enumerate().for_each(|(new, &old)| renamed[old] = new);
        membership.iter_mut().for_each(|seed| *seed = renamed[*seed]);
        let centres =
            Buffer::collect(kept.iter().map(|&i| sums[i]).map(|(sum, size)| OrientedPoint {
                position: sum.position * (1.0 / size as f64),
                normal: sum.normal.unit(),
            }))?;
        Ok(Self { centres, sizes: Buffer::collect(kept.iter().map(|&i| sums[i].1))?, membership })
    }

    /// Every point on its own.
    pub fn singletons(points: &[OrientedPoint]) -> Fallible<Self> {
        Ok(Self {
            centres: Buffer::from_slice(points)?,
            sizes: Buffer::filled(points.len(), 1)?,
            membership: Buffer::collect(0..points.len())?,
        })
    }
}
