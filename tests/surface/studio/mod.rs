//! Known surfaces on a turntable, and their outlines. The benchmark uses this too.

// The tests and the benchmark each use their own part of this.
#![allow(dead_code)]

pub mod figures;
pub mod shadow;
pub mod shapes;
pub mod solid;

use planarmap::camera::Camera;
use planarmap::contour::views::{SurfaceFit, SurfaceOptions, View, fit_surface};
use planarmap::control::Random;
use planarmap::{Control, Result};
use shadow::{Matrix, Pixel, Shadow};
use shapes::{Kind, gaussian};
use solid::{Solid, cross};

pub const FRAME: [i32; 2] = [1000, 1000];
/// In pixels: the distance between the points of an outline, and the noise of each coordinate.
pub const SPACING: f64 = 5.0;
pub const NOISE: f64 = 0.5;

/// A camera 4 from the origin and 25° above the table, with a focal length of 1700 pixels.
pub fn camera(azimuth_in_degrees: f64) -> Matrix {
    let ((y, x), (up, level)) =
        (azimuth_in_degrees.to_radians().sin_cos(), 25f64.to_radians().sin_cos());
    let (ahead, right) = ([-x * level, -y * level, -up], [-y, x, 0.0]);
    let row = |axis: [f64; 3], focal: f64, centre: f64| {
        let [a, b, c] = [0, 1, 2].map(|k| focal * axis[k] + centre * ahead[k]);
        [a, b, c, 4.0 * centre]
    };
    [row(right, 1700.0, 500.0), row(cross(ahead, right), 1700.0, 500.0), row(ahead, 0.0, 1.0)]
}

/// Evenly around, but at most a quarter turn apart.
pub fn turntable(count: usize) -> Vec<Matrix> {
    (0..count).map(|k| camera(k as f64 * (360.0 / count as f64).min(90.0))).collect()
}

#[derive(Clone)]
pub struct Shoot {
    pub kind: Kind,
    pub truth: Solid,
    pub cameras: Vec<Matrix>,
    pub outlines: Vec<Vec<Pixel>>,
}

impl Shoot {
    pub fn new(kind: Kind, seed: u64, views: usize) -> Self {
        Self::of(kind, kind.make(&mut Random::new(seed)), turntable(views), SPACING, seed)
    }

    pub fn of(kind: Kind, truth: Solid, cameras: Vec<Matrix>, spacing: f64, seed: u64) -> Self {
        let random = &mut Random::new(!seed);
        let mut noisy = |camera: &Matrix| {
            let exact = Shadow::new(&truth, camera, FRAME).outline(spacing);
            exact.iter().map(|point| point.map(|x| x + NOISE * gaussian(random))).collect()
        };
        let outlines = cameras.iter().map(&mut noisy).collect();
        Self { kind, truth, cameras, outlines }
    }

    /// The same with the outlines that a tracer finds in binary masks.
    pub fn masked(self) -> Self {
        let traced = |camera| {
            Shadow::new(&self.truth, camera, FRAME)
                .traced()
                .iter()
                .map(|p| p.map(f64::from))
                .collect()
        };
        Self { outlines: self.cameras.iter().map(traced).collect(), ..self }
    }

    pub fn views(&self) -> Vec<View> {
        let view = |(camera, outline): (&Matrix, &Vec<Pixel>)| {
            let mut view = View::new(Camera::from_matrix(*camera).unwrap());
            view.add_outline(outline.iter().copied()).unwrap();
            view
        };
        self.cameras.iter().zip(&self.outlines).map(view).collect()
    }

    /// The domain and the degree, and nothing else.
    pub fn options(&self) -> SurfaceOptions<'static> {
        let options = SurfaceOptions::new(self.kind.domain());
        self.kind.degree().map_or(options, |degree| options.with_degree(degree))
    }

    pub fn fit(&self, options: &SurfaceOptions<'_>) -> Result<SurfaceFit> {
        fit_surface(&self.views(), options, &mut Control::default())
    }

    /// As a share of the size.
    pub fn error(&self, fit: &SurfaceFit) -> f64 {
        self.truth.error(&Solid::of(&fit.surface))
    }
}

/// In pixels. A disc of this radius on the outline covers about a sixth of it.
const OCCLUDER: f64 = 150.0;

impl Shoot {
    /// The views with a disc before the outline of the first `count`, marked as hidden or not.
    pub fn occluded(&self, count: usize, is_marked: bool) -> Vec<View> {
        let mut views = self.views();
        for (k, outline) in self.outlines.iter().enumerate().take(count) {
            let centre = outline[outline.len() * (2 * k + 1) / (2 * self.outlines.len())];
            let mut shadow = Shadow::new(&self.truth, &self.cameras[k], FRAME);
            let beyond =
                |pixel: [i32; 2]| shadow::distance(pixel.map(f64::from), centre) - OCCLUDER;
            for (i, covered) in (0..).zip(&mut shadow.covered) {
                *covered &= beyond([i % FRAME[0], i / FRAME[0]]) > 0.0;
            }
            let bitten =
                shadow.traced().into_iter().map(|pixel| (pixel, is_marked && beyond(pixel) < 2.0));
            views[k] = View::new(Camera::from_matrix(self.cameras[k]).unwrap());
            views[k].add_marked_outline(bitten).unwrap();
        }
        views
    }

    /// The same outlines in a world whose point `scale`·x + `origin` is this one's x.
    pub fn in_other_units(&self, scale: f64, origin: solid::Point) -> Self {
        let row = |[a, b, c, d]: [f64; 4]| [a, b, c, d * scale - solid::dot([a, b, c], origin)];
        Self {
            cameras: self.cameras.iter().map(|camera| camera.map(row)).collect(),
            ..self.clone()
        }
    }

    /// The same outlines, with each camera turned about the object and shifted by about this angle.
    pub fn with_cameras_off(&self, degrees: f64, random: &mut Random) -> Self {
        let mut disturb = |camera: &Matrix| {
            let [turn, shift] = [1.0, 4.0].map(|arm| {
                [0; 3].map(|_| arm * degrees.to_radians() * gaussian(random) / 3f64.sqrt())
            });
            camera.map(|[a, b, c, d]| {
                let [x, y, z] = cross([a, b, c], turn);
                [a + x, b + y, c + z, d + solid::dot([a, b, c], shift)]
            })
        };
        Self { cameras: self.cameras.iter().map(&mut disturb).collect(), ..self.clone() }
    }
}
