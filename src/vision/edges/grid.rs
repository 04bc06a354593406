//! Points sorted into square cells, to find those near a place.

use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Vec2, bounding_box};

/// A few edge points to a cell, in working pixels.
const CELL: f64 = 4.0;

/// Points beyond this many cells share the last one.
const MAX_CELLS: usize = 1024;

pub struct Grid {
    origin: Vec2,
    cells_per_unit: f64,
    /// The number of cells along each axis.
    size: [usize; 2],
    /// Where each cell begins in `entries`, row after row.
    starts: Buffer<usize>,
    /// Each point with its number.
    entries: Buffer<(Vec2, usize)>,
}

impl Grid {
    /// For points in working pixels.
    pub fn new(points: &[Vec2]) -> Fallible<Self> {
        Self::with_cells(points, bounding_box(points.iter().copied()), CELL)
    }

    /// Cells with this side, between two corners. A point outside lies in the nearest cell.
    pub fn with_cells(points: &[Vec2], [origin, end]: [Vec2; 2], side: f64) -> Fallible<Self> {
        let size = [0, 1].map(|a| (((end[a] - origin[a]) / side) as usize).min(MAX_CELLS) + 1);
        let mut grid = Self {
            origin,
            cells_per_unit: 1.0 / side,
            size,
            starts: Buffer::new(),
            entries: Buffer::new(),
        };
        let cells = Buffer::collect(points.iter().map(|&point| {
            let [column, row] = grid.cell(point);
            row * size[0] + column
        }))?;
        // A counting sort. Filling a cell moves the entry after its own from its start to its end.
        grid.starts.resize(size[0] * size[1] + 2, 0)?;
        cells.iter().for_each(|&cell| grid.starts[cell + 2] += 1);
        (1..grid.starts.len()).for_each(|i| grid.starts[i] += grid.starts[i - 1]);
        grid.entries.resize(cells.len(), (origin, 0))?;
        for (number, (&point, &cell)) in points.iter().zip(&cells).enumerate() {
            grid.entries[grid.starts[cell + 1]] = (point, number);
            grid.starts[cell + 1] += 1;
        }
        Ok(grid)
    }

    #[inline]
    fn cell(&self, point: Vec2) -> [usize; 2] {
        let along = |a: usize| ((point[a] - self.origin[a]) * self.cells_per_unit) as u32 as usize;
        [along(0).min(self.size[0] - 1), along(1).min(self.size[1] - 1)]
    }

    /// Gives `visit` the offset and number of each point within `across` of `centre` along the
    /// unit vector `normal`, and within `beside` at right angles to it.
    #[inline]
    pub fn in_strip(
        &self,
        centre: Vec2,
        normal: Vec2,
        [across, beside]: [f64; 2],
        mut visit: impl FnMut(Vec2, usize),
    ) {
        let [x, y] = [normal[0].abs(), normal[1].abs()];
        let half = Vec2::from([across * x + beside * y, across * y + beside * x]);
        let (first, last) = (self.cell(centre - half), self.cell(centre + half));
        for row in first[1]..last[1] + 1 {
            let start = |column: usize| self.starts[row * self.size[0] + column];
            for &(point, number) in
                &self.entries[start(first[0])..start(last[0] + 1).max(start(first[0]))]
            {
                let offset = point - centre;
                if (normal.cross(offset).abs() <= beside) & (normal.dot(offset).abs() <= across) {
                    visit(offset, number);
                }
            }
        }
    }

    /// The same for the points within `reach` along both axes.
    #[inline]
    pub fn around(&self, centre: Vec2, reach: f64, visit: impl FnMut(Vec2, usize)) {
        self.in_strip(centre, [1.0, 0.0].into(), [reach; 2], visit);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use alloc::vec::Vec;

    #[test]
    fn finds_what_a_full_search_finds() {
        let random = &mut Random::new(1);
        for count in [0, 1, 500] {
            let points = Vec::from_iter(
                (0..count).map(|_| Vec2::random_unit(random) * (60.0 * random.unit())),
            );
            let grid = Grid::new(&points).unwrap();
            for _ in 0..100 {
                let (centre, normal) =
                    (Vec2::random_unit(random) * (80.0 * random.unit()), Vec2::random_unit(random));
                let mut found = Vec::new();
                grid.in_strip(centre, normal, [25.0, 3.0], |_, number| found.insert(0, number));
                found.sort_unstable();
                let inside = |&i: &usize| {
                    let offset = points[i] - centre;
                    normal.dot(offset).abs() <= 25.0 && normal.cross(offset).abs() <= 3.0
                };
                assert_eq!(found, Vec::from_iter((0..count).filter(inside)));
            }
        }
    }
}
