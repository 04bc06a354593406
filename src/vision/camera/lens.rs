//! Lens distortion, in the models of OpenCV's `calib3d` and its `fisheye` module.

use crate::error::{Result, error};
use crate::vision::numeric::{Mat3, Vec2, sqrt};

/// The numbers of coefficients that OpenCV's models have: k1, k2, p1, p2, then k3, then k4 to k6,
/// then the thin prism's s1 to s4, then the sensor's tilts.
const STANDARD_COUNTS: [usize; 6] = [0, 4, 5, 8, 12, 14];
const FISHEYE_COUNT: usize = 4;

/// Newton's method needs under ten steps wherever a lens can be inverted at all.
const NEWTON_STEPS: usize = 40;
/// Newton's method stops at this residual, in focal lengths: a millionth of a pixel or less.
const TOLERANCE: f64 = 1e-11;
/// The width of the differences that stand for the derivative. Its error only slows Newton's
/// method.
const DIFFERENCE_STEP: f64 = 1e-7;
/// In focal lengths. A step this short cannot leap to another sheet of the polynomial.
const MAX_STEP: f64 = 0.5;

/// How a lens bends rays, as coefficients in OpenCV's order.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Distortion<'a> {
    /// None, or k1, k2, p1, p2\[, k3\[, k4, k5, k6\[, s1, s2, s3, s4\[, τx, τy\]\]\]\].
    Standard(&'a [f64]),
    /// k1, k2, k3, k4 of `cv::fisheye`.
    Fisheye(&'a [f64]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum LensModel {
    Standard { radial: [f64; 6], tangential: [f64; 2], prism: [f64; 4], tilt: Mat3 },
    Fisheye([f64; FISHEYE_COUNT]),
}

/// The map from the pixels of a pinhole camera to those of the real one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Lens {
    to_pixels: Mat3,
    from_pixels: Mat3,
    model: LensModel,
}

impl Lens {
    /// `None` for a lens that bends nothing.
    pub fn new(intrinsics: Mat3, distortion: Distortion<'_>) -> Result<Option<Self>> {
        let (Distortion::Standard(given) | Distortion::Fisheye(given)) = distortion;
        let count = given.len();
        if !given.iter().all(|c| c.is_finite()) {
            return Err(error!(InvalidInput, "a distortion coefficient is not a finite number"));
        }
        let coefficient = |i: usize| given.get(i).copied().unwrap_or(0.0);
        let model = match distortion {
            Distortion::Standard(_) if !STANDARD_COUNTS.contains(&count) => {
                return Err(error!(
                    InvalidInput,
                    "wrong length: a lens has 0, 4, 5, 8, 12 or 14 distortion coefficients, not {count}"
                ));
            }
            Distortion::Fisheye(_) if count != FISHEYE_COUNT => {
                return Err(error!(
                    InvalidInput,
                    "wrong length: a fisheye lens has 4 distortion coefficients, not {count}"
                ));
            }
            Distortion::Standard(_) if given.iter().all(|&c| c == 0.0) => return Ok(None),
            Distortion::Standard(_) => LensModel::Standard {
                radial: [0, 1, 4, 5, 6, 7].map(coefficient),
                tangential: [2, 3].map(coefficient),
                prism: [8, 9, 10, 11].map(coefficient),
                tilt: tilt(coefficient(12), coefficient(13)),
            },
            Distortion::Fisheye(_) => LensModel::Fisheye(core::array::from_fn(coefficient)),
        };
        Ok(Some(Self { to_pixels: intrinsics, from_pixels: intrinsics.inverse(), model }))
    }

    /// This lens followed by a change of the image's coordinates.
    pub fn then(&self, change: &Mat3) -> Self {
        let to_pixels = *change * self.to_pixels;
        Self { to_pixels, from_pixels: to_pixels.inverse(), model: self.model }
    }

    pub fn distort(&self, pixel: Vec2) -> Vec2 {
        let ray = self.from_pixels.apply(pixel.homogeneous()).affine();
        self.to_pixels.apply(self.model.distort(ray).homogeneous()).affine()
    }

    /// `None` beyond the circle where the model turns back on itself.
    pub fn undistort(&self, pixel: Vec2) -> Option<Vec2> {
        let target = self.from_pixels.apply(pixel.homogeneous()).affine();
        // From the centre outwards, so that it is the innermost solution.
        let mut ray = Vec2::ZERO;
        for _ in 0..NEWTON_STEPS {
            let distorted = self.model.distort(ray);
            let residual = target - distorted;
            let [by_x, by_y] = [[DIFFERENCE_STEP, 0.0], [0.0, DIFFERENCE_STEP]].map(|offset| {
                (self.model.distort(ray + offset.into()) - distorted) * (1.0 / DIFFERENCE_STEP)
            });
            let determinant = by_x.cross(by_y);
            if determinant <= 0.0 {
                return None;
            } else if residual.norm() < TOLERANCE {
                return Some(self.to_pixels.apply(ray.homogeneous()).affine());
            }
            let step =
                Vec2::from([residual.cross(by_y), by_x.cross(residual)]) * (1.0 / determinant);
            ray = ray + step * (MAX_STEP * (1.0 + ray.norm()) / step.norm()).min(1.0);
        }
        None
    }
}

impl LensModel {
    /// From the point of a ray at depth 1 to where the lens puts it.
    fn distort(&self, ray: Vec2) -> Vec2 {
        let series = |terms: &[f64], x: f64| terms.iter().rfold(0.0, |sum, term| (sum + term) * x);
        let ([x, y], squared) = (ray.0, ray.norm_squared());
        match self {
            Self::Standard { radial, tangential: [p1, p2], prism, tilt } => {
                let gain =
                    (1.0 + series(&radial[..3], squared)) / (1.0 + series(&radial[3..], squared));
                let shift = [
                    2.0 * p1 * x * y + p2 * (squared + 2.0 * x * x) + series(&prism[..2], squared),
                    2.0 * p2 * x * y + p1 * (squared + 2.0 * y * y) + series(&prism[2..], squared),
                ];
                tilt.apply((ray * gain + shift.into()).homogeneous()).affine()
            }
            Self::Fisheye(terms) => {
                let angle = libm::atan(sqrt(squared));
                ray.unit() * (angle * (1.0 + series(terms, angle * angle)))
            }
        }
    }
}

/// The projection onto a sensor that is turned about the x axis and then the y axis.
fn tilt(about_x: f64, about_y: f64) -> Mat3 {
    let rotation =
        Mat3::rotation([0.0, -about_y, 0.0].into()) * Mat3::rotation([-about_x, 0.0, 0.0].into());
    let [a, b, c] = rotation.0.map(|row| row[2]);
    Mat3([[c, 0.0, -a].into(), [0.0, c, -b].into(), [0.0, 0.0, 1.0].into()]) * rotation
}
