//! The curves of a surface that can bound its picture: its folds and its borders.
//!
//! A camera with centre C has its folds where the tangent plane π holds C. So they are the zeros
//! of π·C, which are followed from triangle to triangle of a grid.

use super::domain::Domain;
use super::grid::{Grid, NO_TRIANGLE};
use crate::memory::{Buffer, Fallible};
use crate::vision::camera::Projection;
use crate::vision::numeric::{Vec3, Vec4};

/// A point of a surface with its tangent plane.
#[derive(Clone, Copy)]
pub(crate) struct SurfacePoint {
    pub point: Vec4,
    /// Its product with a camera's centre is the Jacobian determinant of the picture.
    pub plane: Vec4,
}

impl SurfacePoint {
    /// From a point and its derivatives along the domain's tangents.
    #[inline]
    pub fn new(point: Vec4, first: Vec4, second: Vec4) -> Self {
        let (x, a, b) = (point.head(), first.head(), second.head());
        let across = a.cross(b);
        let normal = across * point[3] + b.cross(x) * first[3] + x.cross(a) * second[3];
        Self { point, plane: (-normal).extended(x.dot(across)) }
    }

    /// The normal, whose length is the element of area times W³.
    #[inline]
    pub fn normal(&self) -> Vec3 {
        -self.plane.head()
    }
}

/// A short piece of a fold or a border. In the picture the surface lies on its left.
#[derive(Clone, Copy)]
pub(crate) struct Arc {
    /// The source points of its ends, not normalised.
    pub source: [Vec3; 2],
    /// Its ends, on the sides of the grid's flat triangles.
    pub ends: [Vec4; 2],
    pub is_border: bool,
}

/// A grid with its adjacency.
pub(crate) struct Triangulation {
    pub grid: Grid,
    neighbours: Buffer<[u32; 3]>,
    /// The sides along a patch's border, counterclockwise and in order.
    border: Buffer<[u32; 2]>,
}

impl Triangulation {
    pub fn new(domain: Domain, grid: Grid) -> Fallible<Self> {
        let neighbours = grid.neighbours()?;
        let sides = grid.triangles.iter().zip(&neighbours).flat_map(|(corners, across)| {
            let open = (0..3).filter(|&k| across[k] == NO_TRIANGLE && domain.is_patch());
            open.map(|k| [corners[k], corners[(k + 1) % 3]])
        });
        let mut border = Buffer::collect(sides)?;
        for i in 1..border.len() {
            let next = (i..border.len()).find(|&j| border[j][0] == border[i - 1][1]);
            border.swap(i, next.unwrap_or(i));
        }
        Ok(Self { grid, neighbours, border })
    }

    /// The arcs in the picture of a camera that has the surface at a positive depth. Those of one
    /// curve follow one another.
    pub fn rim(&self, samples: &[SurfacePoint], camera: &Projection) -> Fallible<Buffer<Arc>> {
        let centre = camera.centre();
        let jacobians = Buffer::collect(samples.iter().map(|sample| sample.plane.dot(centre)))?;
        let mut tracer =
            RimTracer { triangulation: self, samples, jacobians: &jacobians, arcs: Buffer::new() };
        tracer.arcs.reserve(2 * self.border.len() + 8 * samples.len().isqrt())?;
        tracer.folds()?;
        tracer.borders()?;
        Ok(tracer.arcs)
    }
}

struct RimTracer<'a> {
    triangulation: &'a Triangulation,
    samples: &'a [SurfacePoint],
    /// The Jacobian determinant of the picture at each point. Folds are its zeros.
    jacobians: &'a [f64],
    arcs: Buffer<Arc>,
}

/// An end of an arc: its source point, and its point in space.
type End = (Vec3, Vec4);

impl RimTracer<'_> {
    #[inline]
    fn is_positive(&self, point: u32) -> bool {
        self.jacobians[point as usize] > 0.0
    }

    #[inline]
    fn corner(&self, point: u32) -> End {
        (self.triangulation.grid.points[point as usize], self.samples[point as usize].point)
    }

    /// Where the fold crosses a side. Both of its triangles get the very same point.
    #[inline]
    fn crossing(&self, a: u32, b: u32) -> End {
        let (a, b) = (a.min(b), a.max(b));
        let fraction =
            self.jacobians[a as usize] / (self.jacobians[a as usize] - self.jacobians[b as usize]);
        let (from, to) = (self.corner(a), self.corner(b));
        (from.0.lerp(to.0, fraction), from.1.lerp(to.1, fraction))
    }

    #[inline]
    fn push(&mut self, from: End, to: End, is_border: bool) -> Fallible<()> {
        self.arcs.push(Arc { source: [from.0, to.0], ends: [from.1, to.1], is_border })
    }

    /// The sides by which the fold enters and leaves a triangle, with the positive part on its
    /// left.
    #[inline]
    fn entry_and_exit(&self, triangle: usize) -> Option<[usize; 2]> {
        const BY_SIGNS: [Option<[usize; 2]>; 8] = [
            None,
            Some([0, 2]),
            Some([1, 0]),
            Some([1, 2]),
            Some([2, 1]),
            Some([0, 1]),
            Some([2, 0]),
            None,
        ];
        let [a, b, c] = self.triangulation.grid.triangles[triangle];
        let bit = |corner| usize::from(self.is_positive(corner));
        BY_SIGNS[bit(a) | bit(b) << 1 | bit(c) << 2]
    }

    fn folds(&mut self) -> Fallible<()> {
        let Triangulation { grid, neighbours, .. } = self.triangulation;
        let mut crossed = Buffer::with_capacity(self.arcs.len().max(grid.points.len() / 2))?;
        for triangle in 0..grid.triangles.len() {
            if let Some([entry, _]) = self.entry_and_exit(triangle) {
                crossed.push((triangle, neighbours[triangle][entry] == NO_TRIANGLE))?;
            }
        }
        let mut done = Buffer::filled(grid.triangles.len(), false)?;
        // Folds that begin at the border come first, so that what remains is closed.
        for &(first, _) in crossed.iter().filter(|start| start.1).chain(&crossed) {
            let (mut triangle, mut last) = (first, None);
            while done.get(triangle) == Some(&false) {
                let Some([entry, exit]) = self.entry_and_exit(triangle) else { break };
                let corners = grid.triangles[triangle];
                let on = |side: usize| self.crossing(corners[side], corners[(side + 1) % 3]);
                let (from, to) = (last.unwrap_or_else(|| on(entry)), on(exit));
                self.push(from, to, false)?;
                done[triangle] = true;
                (triangle, last) = (neighbours[triangle][exit] as usize, Some(to));
            }
        }
        Ok(())
    }

    /// Borders run backwards where the picture is mirrored, and are cut where a fold ends.
    fn borders(&mut self) -> Fallible<()> {
        for &[a, b] in &self.triangulation.border {
            let (from, to) = (self.corner(a), self.corner(b));
            match (self.is_positive(a), self.is_positive(b)) {
                (true, true) => self.push(from, to, true)?,
                (false, false) => self.push(to, from, true)?,
                (true, false) => {
                    self.push(from, self.crossing(a, b), true)?;
                    self.push(to, self.crossing(a, b), true)?;
                }
                (false, true) => {
                    self.push(self.crossing(a, b), from, true)?;
                    self.push(self.crossing(a, b), to, true)?;
                }
            }
        }
        Ok(())
    }
}
