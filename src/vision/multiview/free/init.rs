//! From the views' loops to their cones, and to the rays that must touch or cross the object.

use super::cone::Cone;
use super::hull::{Hull, Ray};
use super::options::MeshOptions;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::vision::multiview::input::{Loops, Placement, Polygon, UNIT, View, pixels_per_length};
use crate::vision::numeric::{Vec2, Vec3, Vec4, mean, sqrt, square};

/// In squared units. A mask counts as this large at least, or a thin object would get a huge grid.
const MIN_AREA: f64 = 0.5;
/// The finest cell is at least this many pixels, and at most this many units.
const MIN_CELL: f64 = 1.5;
const MAX_CELL: f64 = 0.2;
/// In cells: the distance between the rays along an outline, in up to `FEW_VIEWS` views. With more
/// views it grows as their root, and from `MANY_VIEWS` on as their number, which bounds the rays.
pub(super) const RAY_SPACING: f64 = 0.8;
const FEW_VIEWS: f64 = 8.0;
const MANY_VIEWS: f64 = 48.0;
/// Rays through the inside of a mask are this many times as far apart.
const INNER_SPACING: f64 = 4.0;
/// In pixels: the least noise that is estimated. The rounding of a mask errs alike all along a
/// straight run, which no differences show.
const MIN_NOISE: f64 = 0.4;

/// A ray through the inside of a mask.
#[derive(Clone, Copy)]
pub(super) struct InnerRay {
    pub ray: Ray,
    /// In units: how far from the outline it passes.
    pub depth: f64,
    /// Most meet the surface at once, and need never be traced.
    pub is_traced: bool,
}

/// All views in the units of their placement, in which the object about fills the unit ball.
pub(super) struct Scene {
    pub placement: Placement,
    pub cones: Buffer<Cone>,
    /// The views that the surface is fitted to, in ascending order.
    pub trusted: Buffer<usize>,
    /// The rays of all views, in order along their outlines.
    pub rays: Buffer<Ray>,
    pub inner_rays: Buffer<InnerRay>,
    /// The finest cell, the distance between rays, and the outlines' noise.
    pub cell: f64,
    pub spacing: f64,
    pub noise: f64,
    /// With a unit normal, which points up.
    pub ground: Option<Vec4>,
}

impl Scene {
    pub fn new(
        views: &[&View],
        loops: &[Loops],
        trusted: Buffer<usize>,
        options: &MeshOptions,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let circles = Buffer::collect(loops.iter().map(|loops| loops.circle))?;
        let placement = Placement::new(views, &circles, &|i| trusted.binary_search(&i).is_ok())?;
        let (pixel, count) = (placement.zoom / UNIT, trusted.len() as f64);
        let area = mean(trusted.iter().map(|&i| {
            loops[i].area
                * square(placement.zoom / pixels_per_length(&placement.cameras[i].0, Vec3::ZERO))
        }));
        let cell = (sqrt(area.max(MIN_AREA)) / options.resolution as f64)
            .max(MIN_CELL * pixel)
            .min(MAX_CELL);
        let spacing =
            RAY_SPACING * cell * sqrt((count / FEW_VIEWS).max(1.0) * (count / MANY_VIEWS).max(1.0));
        let estimate = sqrt(mean(trusted.iter().map(|&i| loops[i].variance))).max(MIN_NOISE);

        let (mut cones, mut rays, mut inner_rays) =
            (Buffer::with_capacity(views.len())?, Buffer::new(), Buffer::new());
        let (mut lattice, mut lengths) = (Buffer::new(), Buffer::new());
        for (view, (loops, &camera)) in loops.iter().zip(&placement.cameras).enumerate() {
            control.report(Stage::Search, view, views.len())?;
            let steps = [cell, INNER_SPACING * spacing];
            cones.push(Cone::new(loops, camera, steps, &mut lattice, control.work())?)?;
            inner_rays.extend(lattice.iter().map(|&(sample, depth)| InnerRay {
                ray: Ray::new(&cones, view, sample),
                depth,
                is_traced: false,
            }))?;
            let Cone { to_samples, step, .. } = cones[view];
            let pixels = [cell, spacing].map(|length| length / (step * to_samples.factor));
            for polygon in &loops.object {
                visible_points(polygon, pixels, &mut lengths, &mut |pixel| {
                    rays.push(Ray::new(&cones, view, to_samples.apply(pixel)))
                })?;
            }
        }
        let mut scene = Self {
            ground: options.ground.map(|plane| plane_in_units(plane, &placement)),
            noise: (options.sigma.filter(|&sigma| sigma > 0.0).unwrap_or(estimate) * pixel)
                .min(1.0),
            placement,
            cones,
            trusted,
            rays,
            inner_rays,
            cell,
            spacing,
        };
        scene.trace(control)?;
        Ok(scene)
    }

    pub fn hull(&self) -> Hull<'_> {
        Hull { cones: &self.cones, views: &self.trusted, cell: self.cell }
    }

    pub fn trusts(&self, view: usize) -> bool {
        self.trusted.binary_search(&view).is_ok()
    }

    pub fn trusted_rays(&self) -> impl Iterator<Item = &Ray> + Clone {
        self.rays.iter().filter(|ray| self.trusts(ray.view))
    }

    /// The length in pixels of one in units.
    pub fn in_pixels(&self, view: usize, length: f64) -> f64 {
        length / (self.cones[view].step * self.cones[view].to_samples.factor)
    }

    /// Draws all rays from the cameras as they are now, and traces those of the outlines.
    pub fn trace(&mut self, control: &mut Control<'_>) -> Result<()> {
        let hull = Hull { cones: &self.cones, views: &self.trusted, cell: self.cell };
        for ray in &mut self.rays {
            *ray = Ray::new(&self.cones, ray.view, ray.sample);
            hull.trace(ray, control.counter(Stage::Search))?;
            ray.clip(self.ground);
        }
        for InnerRay { ray, .. } in &mut self.inner_rays {
            *ray = Ray::new(&self.cones, ray.view, ray.sample);
        }
        Ok(())
    }
}

fn plane_in_units([a, b, c, d]: [f64; 4], placement: &Placement) -> Vec4 {
    /// In units. A plane this far away is as good as one at infinity.
    const FAR: f64 = 1e3;
    // Dividing by the largest entry first keeps the squares in range.
    let largest = a.abs().max(b.abs()).max(c.abs());
    let normal = Vec3::from([a, b, c].map(|entry| entry / largest));
    let height = (normal.dot(placement.centre) + d / largest) / (normal.norm() * placement.radius);
    normal.unit().extended(height.clamp(-FAR, FAR))
}

/// Visits points `spacing` pixels apart, each smoothed over a `cell`, that are a cell away from all
/// hidden ones. `lengths` is room to work in.
fn visible_points(
    polygon: &Polygon,
    [cell, spacing]: [f64; 2],
    lengths: &mut Buffer<f64>,
    visit: &mut dyn FnMut(Vec2) -> Fallible<()>,
) -> Fallible<()> {
    /// No outline of an object within the images is as long, in rays.
    const MAX_RAYS: usize = 1 << 16;
    let (points, mut total) = (&polygon.0, 0.0);
    let next = |i: usize| points[(i + 1) % points.len()];
    lengths.clear();
    lengths.extend(points.iter().enumerate().map(|(i, point)| {
        total += (next(i).position - point.position).norm();
        total
    }))?;
    let at = |length: f64| {
        let length = length - total * libm::floor(length / total);
        let i = lengths.partition_point(|&end| end <= length).min(points.len() - 1);
        let back = (points[i].position - next(i).position).unit();
        (next(i).position + back * (lengths[i] - length), points[i].hidden || next(i).hidden)
    };
    let count = ((total / spacing) as usize).min(MAX_RAYS);
    for middle in (0..count).map(|i| i as f64 * total / count as f64) {
        let near = [-1.0, -1.0 / 3.0, 0.0, 1.0 / 3.0, 1.0].map(|cells| at(middle + cells * cell));
        if near.iter().all(|point| !point.1) {
            visit((near[1].0 + near[2].0 + near[3].0) * (1.0 / 3.0))?;
        }
    }
    Ok(())
}
