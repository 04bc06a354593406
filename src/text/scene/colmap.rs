//! Cameras from COLMAP's text model: cameras.txt and images.txt.

use super::calibration::{Calibration, frame};
use super::numbers::{Numbers, number, syntax};
use crate::camera::{Camera, Distortion, Pose};
use crate::error::{Error, Result, error};
use crate::memory::{Buffer, Text};
use crate::text::lines::{lines, offset_in};
use crate::vision::numeric::{Vec4, sqrt};

/// COLMAP has the centre of the top left pixel at (0.5, 0.5).
const PIXEL_CENTRE: f64 = 0.5;

/// A quaternion printed with three decimals has a length this near to 1.
const UNIT_LENGTH: f64 = 5e-3;

/// A camera model. Its parameters are the focal lengths, cx, cy, and the first of OpenCV's
/// distortion coefficients.
struct Model {
    name: &'static str,
    focal_lengths: usize,
    coefficients: usize,
}

const MODELS: [Model; 9] = [
    Model { name: "SIMPLE_PINHOLE", focal_lengths: 1, coefficients: 0 },
    Model { name: "PINHOLE", focal_lengths: 2, coefficients: 0 },
    Model { name: "SIMPLE_RADIAL", focal_lengths: 1, coefficients: 1 },
    Model { name: "RADIAL", focal_lengths: 1, coefficients: 2 },
    Model { name: "OPENCV", focal_lengths: 2, coefficients: 4 },
    Model { name: "FULL_OPENCV", focal_lengths: 2, coefficients: 8 },
    Model { name: "SIMPLE_RADIAL_FISHEYE", focal_lengths: 1, coefficients: 1 },
    Model { name: "RADIAL_FISHEYE", focal_lengths: 1, coefficients: 2 },
    Model { name: "OPENCV_FISHEYE", focal_lengths: 2, coefficients: 4 },
];

/// A line of cameras.txt: CAMERA_ID, MODEL, WIDTH, HEIGHT, PARAMS.
struct Intrinsics<'a> {
    id: &'a str,
    matrix: [[f64; 3]; 3],
    coefficients: [f64; 8],
    is_fisheye: bool,
    frame: Option<[u32; 2]>,
}

/// A name may hold `#`, so only whole lines are comments.
fn records(text: &str) -> impl Iterator<Item = &str> {
    lines(text).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

impl<'a> Intrinsics<'a> {
    fn read(text: &str, line: &'a str, numbers: &mut Numbers<'_>) -> Result<Self> {
        let mut words = line.split_whitespace();
        let (id, name) = (words.next().unwrap_or(line), words.next().unwrap_or(line));
        let Some(model) = MODELS.iter().find(|model| model.name == name) else {
            let message = format_args!(
                "the camera model `{name:.40}` is not read: undistort the pictures with COLMAP first"
            );
            return Err(syntax(text, name, message));
        };
        let values = Buffer::try_collect(words.map(|word| numbers.value(word)))?;
        let needed = 4 + model.focal_lengths + model.coefficients;
        if values.len() != needed {
            let message =
                format_args!("{name} needs {needed} numbers after it, not {}", values.len());
            return Err(syntax(text, line, message));
        }
        let (focal, rest) = values[2..].split_at(model.focal_lengths);
        let matrix = [
            [focal[0], 0.0, rest[0] - PIXEL_CENTRE],
            [0.0, focal[focal.len() - 1], rest[1] - PIXEL_CENTRE],
            [0.0, 0.0, 1.0],
        ];
        Ok(Self {
            id,
            matrix,
            coefficients: core::array::from_fn(|i| rest.get(2 + i).copied().unwrap_or(0.0)),
            is_fisheye: name.ends_with("FISHEYE"),
            frame: frame([values[0], values[1]]),
        })
    }

    fn at(&self, pose: Pose, name: &str) -> Result<Calibration> {
        let distortion = if self.is_fisheye {
            Distortion::Fisheye(&self.coefficients[..4])
        } else {
            Distortion::Standard(&self.coefficients)
        };
        let camera = Camera::new(self.matrix, distortion, pose)?;
        Ok(Calibration { camera, has_pose: true, frame: self.frame, name: Text::of(name)? })
    }
}

/// Whether a line of images.txt lists an image's points, as triples X, Y, POINT3D_ID.
fn lists_points(line: &str) -> Result<bool> {
    let mut count = 0usize;
    for word in line.split_whitespace() {
        if number(word)?.is_none() {
            return Ok(false);
        }
        count += 1;
    }
    Ok(count.is_multiple_of(3))
}

/// A line of images.txt: IMAGE_ID, QW, QX, QY, QZ, TX, TY, TZ, CAMERA_ID, NAME.
fn read_image(
    text: &str,
    line: &str,
    cameras: &[Intrinsics<'_>],
    numbers: &mut Numbers<'_>,
) -> Result<Calibration> {
    let words = Buffer::collect(line.split_whitespace().take(10))?;
    let [_, ref pose @ .., id, name] = words[..] else { return Err(short_line(text, line)) };
    let values = Buffer::try_collect(pose.iter().map(|word| numbers.value(word)))?;
    let [w, x, y, z, tx, ty, tz] = values[..] else { return Err(short_line(text, line)) };
    if (Vec4::from([w, x, y, z]).norm() - 1.0).abs() > UNIT_LENGTH {
        return Err(syntax(text, pose[0], format_args!("the quaternion's length is not 1")));
    }
    let Ok(index) = cameras.binary_search_by_key(&id, |camera| camera.id) else {
        return Err(syntax(text, id, format_args!("cameras.txt has no camera {id:.20}")));
    };
    let sine = sqrt(x * x + y * y + z * z);
    let stretch = if sine > 0.0 { 2.0 * libm::atan2(sine, w) / sine } else { 0.0 };
    let pose = Pose::from_rotation_vector([x, y, z].map(|c| c * stretch), [tx, ty, tz])?;
    cameras[index].at(pose, &line[offset_in(line, name)..])
}

fn short_line(text: &str, line: &str) -> Error {
    let message =
        format_args!("an image needs IMAGE_ID, QW, QX, QY, QZ, TX, TY, TZ, CAMERA_ID and NAME");
    syntax(text, line, message)
}

/// An error with the name of its file before it.
pub(super) fn in_file(name: &'static str) -> impl Fn(Error) -> Error {
    move |error| Error::new(error.status(), format_args!("{name}: {error}"))
}

pub(super) fn read(cameras: &str, images: &str) -> Result<Buffer<Calibration>> {
    let mut numbers = Numbers::new(cameras);
    let parsed = records(cameras).map(|line| Intrinsics::read(cameras, line, &mut numbers));
    let mut intrinsics = Buffer::try_collect(parsed).map_err(in_file("cameras.txt"))?;
    intrinsics.sort_unstable_by_key(|camera| camera.id);
    if let Some(pair) = intrinsics.windows(2).find(|pair| pair[0].id == pair[1].id) {
        return Err(error!(Syntax, "cameras.txt: the camera {:.20} stands twice", pair[0].id));
    }
    let (mut numbers, mut found, mut follows_image) = (Numbers::new(images), Buffer::new(), false);
    // An image's line of points may be empty, so the lines cannot be counted off in pairs.
    for line in records(images) {
        follows_image = !(follows_image && lists_points(line)?);
        if follows_image {
            let image = read_image(images, line, &intrinsics, &mut numbers);
            found.push(image.map_err(in_file("images.txt"))?)?;
        }
    }
    if found.is_empty() {
        return Err(error!(Syntax, "images.txt: the input is empty: it holds no image"));
    }
    Ok(found)
}
