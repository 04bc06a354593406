//! Lists of poses, which go with one K: matrices [R t], or a trajectory of the TUM data sets.

use super::calibration::{Calibration, pose_of_matrix, pose_of_quaternion};
use super::matrices::Table;
use crate::camera::{Camera, Distortion, Pose};
use crate::error::{Result, error};
use crate::memory::{Buffer, Text};
use crate::text::numbers::{Numbers, content_lines, number, syntax};

/// A line of a trajectory has a time or a name, the camera's centre, and the quaternion x, y, z, w
/// that turns from the camera to the world.
const TUM_COLUMNS: usize = 8;

/// The first word of a line, and the rest.
fn split_label(line: &str) -> (&str, &str) {
    let is_gap = |c: char| c.is_whitespace() || c == ';';
    line.split_once(is_gap)
        .filter(|(label, _)| !label.ends_with(','))
        .or_else(|| line.split_once(','))
        .unwrap_or((line, ""))
}

pub fn is_trajectory(text: &str) -> bool {
    let is_gap = |c: char| c.is_whitespace() || c == ';';
    content_lines(text).next().is_some_and(|line| {
        line.split(is_gap).filter(|word| !word.is_empty()).count() == TUM_COLUMNS
            || (!line.contains(is_gap) && line.split(',').count() == TUM_COLUMNS)
    }) && !text.starts_with(['[', '{', '<', '%'])
}

/// The camera that has no pose yet. A matrix [K 0] serves as K.
fn unplaced(intrinsics: &Calibration) -> Result<Camera> {
    let (camera, matrix) = (intrinsics.camera, intrinsics.camera.matrix());
    if !intrinsics.has_pose {
        Ok(camera)
    } else if matrix.iter().all(|row| row[3] == 0.0) && !camera.has_distortion() {
        Camera::new(matrix.map(|[a, b, c, _]| [a, b, c]), Distortion::Standard(&[]), Pose::IDENTITY)
    } else {
        Err(error!(InvalidInput, "the intrinsics have a pose of their own: give K alone"))
    }
}

pub fn read(text: &str, intrinsics: &Calibration) -> Result<Buffer<Calibration>> {
    let camera = unplaced(intrinsics)?;
    let at = |pose: Pose| -> Result<Calibration> {
        Ok(Calibration { frame: intrinsics.frame, ..Calibration::new(camera.at(&pose)?, true) })
    };
    if !is_trajectory(text) {
        let table = Table::read(text)?;
        return Buffer::try_collect(table.matrices()?.map(|matrix| at(pose_of_matrix(matrix)?)));
    }
    let mut numbers = Numbers::new(text);
    Buffer::try_collect(content_lines(text).map(|line| {
        let wrong = |problem: &str| syntax(text, line, format_args!("{problem}"));
        let (label, rest) = split_label(line);
        let [tx, ty, tz, x, y, z, w] = numbers.row(rest)?[..] else {
            return Err(wrong("a pose needs a time or a name, tx, ty, tz, qx, qy, qz and qw"));
        };
        let placed = pose_of_quaternion([w, x, y, z], [tx, ty, tz]);
        let pose = placed.map_err(|error| wrong(error.message()))?.inverse();
        let name = if number(label)?.is_some() { "" } else { label };
        Ok(Calibration { name: Text::of(name)?, ..at(pose)? })
    }))
}
