//! Cameras from OpenCV's calibration files, under the keys of its samples and tutorials.

use super::calibration::{Calibration, frame, rows};
use super::numbers::syntax;
use super::storage::{Entry, entries};
use crate::camera::{Camera, Distortion, Pose};
use crate::error::{Result, error};
use crate::memory::Buffer;

// Keys are compared without their case and their underscores.
const INTRINSICS: &[&str] =
    &["cameramatrix", "k", "m", "mtx", "intrinsics", "intrinsic", "intrinsicmatrix"];
const DISTORTION: &[&str] = &[
    "distortioncoefficients",
    "distortioncoeffs",
    "distortion",
    "distcoeffs",
    "distcoeff",
    "dist",
    "d",
];
const ROTATIONS: &[&str] = &["r", "rotation", "rotationmatrix", "rmat"];
const ROTATION_VECTORS: &[&str] = &["rvec", "rvecs", "rotationvector", "rotationvectors"];
const TRANSLATIONS: &[&str] =
    &["t", "tvec", "tvecs", "translation", "translationvector", "translationvectors"];
/// A row for each view: its rotation vector and its translation.
const EXTRINSICS: &[&str] = &["extrinsicparameters"];
const PROJECTION: &[&str] = &["p", "projectionmatrix"];
const FISHEYE: &[&str] = &["fisheyemodel"];
/// ROS names the model.
const MODEL: &[&str] = &["distortionmodel"];
const SIDES: [&[&str]; 2] = [&["imagewidth", "width"], &["imageheight", "height"]];
/// Keys that would change the lens, and that nothing here reads.
const LOOSE_COEFFICIENTS: &[&str] = &["k1", "k2", "p1", "p2", "xi"];

fn is_among(key: &str, names: &[&str]) -> bool {
    let plain = key.bytes().filter(|&byte| byte != b'_').map(|byte| byte.to_ascii_lowercase());
    names.iter().any(|name| plain.clone().eq(name.bytes()))
}

pub(super) struct File<'a> {
    text: &'a str,
    entries: Buffer<Entry<'a>>,
}

impl<'a> File<'a> {
    /// The file, if the text is one.
    pub fn new(text: &'a str) -> Result<Option<Self>> {
        let entries = entries(text)?;
        let is_marked = text.trim_start().starts_with(['%', '<']) || text.contains("opencv-matrix");
        let has_intrinsics = entries.iter().any(|entry| is_among(entry.key, INTRINSICS));
        Ok((is_marked || has_intrinsics).then_some(Self { text, entries }))
    }

    fn entry(&self, names: &[&str]) -> Result<Option<&Entry<'a>>> {
        let mut found = self.entries.iter().filter(|entry| is_among(entry.key, names));
        match (found.next(), found.next()) {
            (Some(first), Some(Entry { key, .. })) => {
                let message = format_args!("`{key}` says again what `{}` said before", first.key);
                Err(syntax(self.text, key, message))
            }
            (first, _) => Ok(first),
        }
    }

    /// The numbers under one of these keys, whose count must be `allowed`.
    fn numbers(&self, names: &[&str], allowed: impl Fn(usize) -> bool) -> Result<Option<&[f64]>> {
        let Some(entry) = self.entry(names)? else { return Ok(None) };
        let numbers = entry.checked_numbers(self.text)?;
        if !allowed(numbers.len()) {
            let message = format_args!("`{}` cannot have {} numbers", entry.key, numbers.len());
            return Err(syntax(self.text, entry.key, message));
        }
        Ok(Some(numbers))
    }

    fn distortion(&self) -> Result<Distortion<'_>> {
        let unread = self.entries.iter().map(|entry| entry.key).find(|key| {
            let speaks_of_it =
                key.as_bytes().windows(7).any(|w| w.eq_ignore_ascii_case(b"distort"))
                    || key.as_bytes().windows(4).any(|w| w.eq_ignore_ascii_case(b"coef"));
            speaks_of_it || is_among(key, LOOSE_COEFFICIENTS)
        });
        let given = self.numbers(DISTORTION, |_| true)?;
        if let Some(key) = unread.filter(|_| given.is_none()) {
            let message = format_args!(
                "`{key:.40}` is not understood: the lens belongs under `distortion_coefficients`"
            );
            return Err(syntax(self.text, key, message));
        }
        let coefficients = given.unwrap_or(&[]);
        let flagged = self.entry(FISHEYE)?.is_some_and(|entry| {
            entry.word.is_some_and(|word| word == "true") || entry.numbers.first() == Some(&1.0)
        });
        match self.entry(MODEL)?.and_then(|entry| entry.word) {
            Some("equidistant" | "fisheye") => Ok(Distortion::Fisheye(coefficients)),
            None if flagged => Ok(Distortion::Fisheye(coefficients)),
            None | Some("plumb_bob" | "rational_polynomial") => {
                Ok(Distortion::Standard(coefficients))
            }
            Some(other) => Err(syntax(
                self.text,
                other,
                format_args!("the lens model `{other:.40}` is unknown"),
            )),
        }
    }

    fn poses(&self) -> Result<Buffer<Pose>> {
        let groups_of = |size: usize| move |count: usize| count > 0 && count.is_multiple_of(size);
        let triple = |numbers: &[f64]| [numbers[0], numbers[1], numbers[2]];
        if let Some(table) = self.numbers(EXTRINSICS, groups_of(6))? {
            let pose = |row: &[f64]| Pose::from_rotation_vector(triple(row), triple(&row[3..]));
            return Buffer::try_collect(table.chunks_exact(6).map(pose));
        }
        let rotations = match self.numbers(ROTATIONS, groups_of(3))? {
            None => self.numbers(ROTATION_VECTORS, groups_of(3))?,
            given => given,
        };
        let [rotations, translations] = [rotations, self.numbers(TRANSLATIONS, groups_of(3))?]
            .map(|given| given.unwrap_or(&[]));
        let shifts = translations.chunks_exact(3).map(triple);
        if rotations.len() == translations.len() {
            let vectors = rotations.chunks_exact(3).map(triple);
            Buffer::try_collect(vectors.zip(shifts).map(|(r, t)| Pose::from_rotation_vector(r, t)))
        } else if rotations.len() == 3 * translations.len() {
            let matrices = rotations.chunks_exact(9).map(rows);
            Buffer::try_collect(matrices.zip(shifts).map(|(r, t)| Pose::new(r, t)))
        } else {
            Err(error!(
                Syntax,
                "the file has {} numbers for rotations and {} for translations, \
                 but each view needs 3 or 9, and 3",
                rotations.len(),
                translations.len()
            ))
        }
    }

    fn cameras(&self) -> Result<Buffer<Calibration>> {
        let Some(intrinsics) = self.numbers(INTRINSICS, |count| count == 9)?.map(rows) else {
            let Some(matrix) = self.numbers(PROJECTION, |count| count == 12)? else {
                return Err(error!(Syntax, "the file has no `camera_matrix`, `K` or `P`"));
            };
            return Ok(Buffer::collect([Calibration::new(
                Camera::from_matrix(rows(matrix))?,
                true,
            )])?);
        };
        let (distortion, mut poses) = (self.distortion()?, self.poses()?);
        let has_pose = !poses.is_empty();
        if !has_pose {
            poses.push(Pose::IDENTITY)?;
        }
        let camera =
            |&pose| Ok(Calibration::new(Camera::new(intrinsics, distortion, pose)?, has_pose));
        Buffer::try_collect(poses.iter().map(camera))
    }

    /// A camera for each pose, or one without a pose.
    pub fn read(&self) -> Result<Buffer<Calibration>> {
        let side = |names| Ok::<_, crate::Error>(self.numbers(names, |n| n == 1)?.map(|n| n[0]));
        let sides = side(SIDES[0])?.zip(side(SIDES[1])?);
        let mut cameras = self.cameras()?;
        for camera in &mut cameras {
            camera.frame = sides.and_then(|(width, height)| frame([width, height]));
        }
        Ok(cameras)
    }
}
