//! COLMAP's camera models.

use crate::camera::{Camera, Distortion, Pose};
use crate::error::{Error, Result, error};
use crate::memory::{Buffer, Text};
use crate::text::cameras::calibration::{Calibration, frame, from_corner};
use core::fmt::Display;

/// The models in the order of their numbers. Those that a [`Camera`] can hold have the counts of
/// their focal lengths and of their distortion coefficients, which are the first of OpenCV's.
const MODELS: [(&str, Option<(usize, usize)>); 18] = [
    ("SIMPLE_PINHOLE", Some((1, 0))),
    ("PINHOLE", Some((2, 0))),
    ("SIMPLE_RADIAL", Some((1, 1))),
    ("RADIAL", Some((1, 2))),
    ("OPENCV", Some((2, 4))),
    ("OPENCV_FISHEYE", Some((2, 4))),
    ("FULL_OPENCV", Some((2, 8))),
    ("FOV", None),
    ("SIMPLE_RADIAL_FISHEYE", Some((1, 1))),
    ("RADIAL_FISHEYE", Some((1, 2))),
    ("THIN_PRISM_FISHEYE", None),
    ("RAD_TAN_THIN_PRISM_FISHEYE", None),
    ("SIMPLE_DIVISION", None),
    ("DIVISION", None),
    ("SIMPLE_FISHEYE", Some((1, 0))),
    ("FISHEYE", Some((2, 0))),
    ("EUCM", None),
    ("EQUIRECTANGULAR", None),
];

pub struct Model {
    focal_lengths: usize,
    coefficients: usize,
    is_fisheye: bool,
}

fn unread(name: impl Display) -> Error {
    error!(
        Syntax,
        "the camera model `{name:.40}` is not read: undistort the pictures with COLMAP first"
    )
}

impl Model {
    pub fn named(name: &str) -> Result<Self> {
        let counts = MODELS.iter().find(|model| model.0 == name).and_then(|model| model.1);
        let (focal_lengths, coefficients) = counts.ok_or_else(|| unread(name))?;
        Ok(Self { focal_lengths, coefficients, is_fisheye: name.ends_with("FISHEYE") })
    }

    pub fn numbered(number: u32) -> Result<Self> {
        Self::named(MODELS.get(number as usize).ok_or_else(|| unread(number))?.0)
    }

    /// The focal lengths, cx, cy, and the coefficients.
    pub fn parameter_count(&self) -> usize {
        self.focal_lengths + 2 + self.coefficients
    }

    /// There must be [`parameter_count`](Self::parameter_count) parameters.
    pub fn with(&self, sides: [f64; 2], parameters: &[f64]) -> Intrinsics {
        let (focal, rest) = parameters.split_at(self.focal_lengths);
        Intrinsics {
            matrix: from_corner([focal[0], focal[focal.len() - 1]], [rest[0], rest[1]]),
            coefficients: core::array::from_fn(|i| rest.get(2 + i).copied().unwrap_or(0.0)),
            is_fisheye: self.is_fisheye,
            frame: frame(sides),
        }
    }
}

/// One of a model's cameras, which many images may share.
pub struct Intrinsics {
    matrix: [[f64; 3]; 3],
    coefficients: [f64; 8],
    is_fisheye: bool,
    frame: Option<[u32; 2]>,
}

impl Intrinsics {
    pub fn at(&self, pose: Pose, name: Text) -> Result<Calibration> {
        let distortion = if self.is_fisheye {
            Distortion::Fisheye(&self.coefficients[..4])
        } else {
            Distortion::Standard(&self.coefficients)
        };
        let camera = Camera::new(self.matrix, distortion, pose)?;
        Ok(Calibration { frame: self.frame, name, ..Calibration::new(camera, true) })
    }
}

/// A model's cameras by their identifiers.
pub struct Cameras<Id>(Buffer<(Id, Intrinsics)>);

impl<Id: Copy + Ord + Display> Cameras<Id> {
    pub fn new(mut cameras: Buffer<(Id, Intrinsics)>) -> Result<Self> {
        cameras.sort_unstable_by_key(|camera| camera.0);
        match cameras.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(error!(Syntax, "the camera {:.20} stands twice", pair[0].0)),
            None => Ok(Self(cameras)),
        }
    }

    pub fn get(&self, id: Id) -> Option<&Intrinsics> {
        self.0.binary_search_by_key(&id, |camera| camera.0).ok().map(|index| &self.0[index].1)
    }
}
