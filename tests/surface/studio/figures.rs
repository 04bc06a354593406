//! Objects with limbs and handles, and their masks.

use super::shadow::{Matrix, Shadow};
use super::shapes::{Kind, turned};
use super::solid::{Point, Solid, cross, length, minus};
use planarmap::Control;
use planarmap::camera::Camera;
use planarmap::contour::views::{Mask, View};
use planarmap::control::Random;
use std::array::from_fn;
use std::f64::consts::{PI, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Figure {
    Potato,
    RoundedBox,
    Starfish,
    Ring,
    Knot,
}

const STEPS: usize = 128;

/// The tube around a closed curve that nowhere runs along z.
fn tube(radius: f64, curve: impl Fn(f64) -> Point) -> Solid {
    let unit = |vector: Point| vector.map(|x| x / length(vector));
    Solid::from_fn(STEPS, |a, b| {
        let (centre, (sine, cosine)) = (curve(TAU * a), (TAU * b).sin_cos());
        let along = unit(minus(curve(TAU * a + 1e-6), centre));
        let level = unit(cross(along, [0.0, 0.0, 1.0]));
        let up = cross(level, along);
        from_fn(|k| centre[k] + radius * (cosine * level[k] + sine * up[k]))
    })
}

/// The image of the unit sphere.
fn globe(point: impl Fn(Point) -> Point) -> Solid {
    Solid::from_fn(STEPS, |a, b| {
        let ((across, z), (y, x)) = ((PI * a).sin_cos(), (TAU * b).sin_cos());
        point([across * x, across * y, z])
    })
}

impl Figure {
    pub const ALL: [Self; 5] =
        [Self::Potato, Self::RoundedBox, Self::Starfish, Self::Ring, Self::Knot];

    /// In the unit ball.
    pub fn upright(self, random: &mut Random) -> Solid {
        let solid = match self {
            Self::Potato => Kind::Potato.make(random),
            Self::RoundedBox => globe(|point| {
                let norm = point.iter().map(|x| x.powi(8)).sum::<f64>().powf(0.125);
                from_fn(|k| [1.0, 0.7, 0.5][k] * point[k] / norm)
            }),
            Self::Starfish => globe(|[x, y, z]| {
                let reach = 1.0 + 0.5 * (5.0 * y.atan2(x)).cos() * (1.0 - z * z).powi(3);
                [reach * x, reach * y, 0.35 * z]
            }),
            Self::Ring => tube(0.3, |t| [t.cos(), 0.8 * t.sin(), 0.15 * (2.0 * t).sin()]),
            Self::Knot => tube(0.42, |t| {
                [t.sin() + 2.0 * (2.0 * t).sin(), t.cos() - 2.0 * (2.0 * t).cos(), (3.0 * t).sin()]
            }),
        };
        solid.fitted()
    }

    /// Turned at random.
    pub fn make(self, seed: u64) -> Solid {
        let random = &mut Random::new(seed);
        turned(&self.upright(random), random)
    }
}

/// A camera with the mask that it sees.
#[derive(Clone)]
pub struct Photo {
    pub camera: Matrix,
    pub frame: [i32; 2],
    pub pixels: Vec<u8>,
}

impl Photo {
    pub fn new(solid: &Solid, camera: Matrix, frame: [i32; 2]) -> Self {
        let covered = Shadow::new(solid, &camera, frame).covered;
        Self {
            camera,
            frame,
            pixels: covered.iter().map(|&is_set| 255 * u8::from(is_set)).collect(),
        }
    }

    /// Paints a disc.
    pub fn paint(&mut self, [x, y]: [i32; 2], radius: i32, value: u8) {
        for (i, pixel) in (0..).zip(&mut self.pixels) {
            if (i % self.frame[0] - x).pow(2) + (i / self.frame[0] - y).pow(2) < radius * radius {
                *pixel = value;
            }
        }
    }

    pub fn view(&self) -> View {
        let [width, height] = self.frame.map(|side| side as u32);
        let mask = Mask::new(&self.pixels, width, height, width as usize).unwrap();
        let camera = Camera::from_matrix(self.camera).unwrap();
        View::from_mask(camera, mask, &mut Control::default()).unwrap()
    }
}
