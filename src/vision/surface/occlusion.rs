//! Whether a mesh hides a point from a camera.

use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{TINY, Vec2, Vec3, bounding_box, sort_by};

/// Cells along each side of the picture. Each then lists a few dozen of 20,000 triangles.
const CELLS: usize = 64;

/// A vertex as a camera sees it.
#[derive(Clone, Copy)]
pub(super) struct ProjectedVertex {
    pub pixel: Vec2,
    /// The inverse depth, or minus the depth in an affine camera. It is affine in the pixel across
    /// a flat triangle.
    pub nearness: f64,
    pub source: Vec3,
}

/// The triangles of a mesh, sorted into the cells of the picture that they reach.
pub(super) struct Occluders<'a> {
    vertices: &'a [ProjectedVertex],
    low: Vec2,
    extent: Vec2,
    /// Sorted by cell.
    entries: Buffer<(u16, [u32; 3])>,
}

impl<'a> Occluders<'a> {
    pub fn new(vertices: &'a [ProjectedVertex], triangles: &[[u32; 3]]) -> Fallible<Self> {
        let [low, high] = bounding_box(vertices.iter().map(|vertex| vertex.pixel));
        let mut occluders = Self { vertices, low, extent: high - low, entries: Buffer::new() };
        for &corners in triangles {
            let pixels = corners.iter().map(|&i| vertices[i as usize].pixel);
            let [first, last] = bounding_box(pixels).map(|corner| occluders.cell(corner));
            for row in first[1]..=last[1] {
                let cells = (first[0]..=last[0]).map(|column| (key([column, row]), corners));
                occluders.entries.extend(cells)?;
            }
        }
        sort_by(&mut occluders.entries, |entry| entry.0.into())?;
        Ok(occluders)
    }

    /// The diagonal of the picture's bounding box.
    pub fn size(&self) -> f64 {
        self.extent.norm()
    }

    fn cell(&self, pixel: Vec2) -> [usize; 2] {
        let fraction = |a: usize| (pixel[a] - self.low[a]) / (self.extent[a] + TINY);
        [0, 1].map(|a| ((fraction(a) * CELLS as f64) as usize).min(CELLS - 1))
    }

    /// Whether a nearer triangle covers the point, of those whose source `counts`.
    pub fn hide(&self, point: &ProjectedVertex, counts: impl Fn(Vec3) -> bool) -> bool {
        let cell = key(self.cell(point.pixel));
        let listed = &self.entries[self.entries.partition_point(|entry| entry.0 < cell)..];
        listed.iter().take_while(|entry| entry.0 == cell).any(|(_, corners)| {
            let corners = corners.map(|i| self.vertices[i as usize]);
            let to = |k: usize| corners[k % 3].pixel - point.pixel;
            let areas = [0, 1, 2].map(|k| to(k + 1).cross(to(k + 2)));
            let whole: f64 = areas.iter().sum();
            let nearness = (0..3).map(|k| areas[k] / whole * corners[k].nearness);
            areas.iter().all(|area| area * whole >= 0.0)
                && nearness.sum::<f64>() > point.nearness
                && counts(corners[0].source)
        })
    }
}

fn key([column, row]: [usize; 2]) -> u16 {
    (row * CELLS + column) as u16
}
