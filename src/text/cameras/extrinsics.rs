//! Poses under the keys of OpenCV's samples and tutorials.

use super::calibration::rows;
use super::keys::{Member, Members, Place, is_among, is_value, mentions};
use super::tree::Node;
use crate::camera::Pose;
use crate::error::{Result, error};
use crate::memory::Buffer;

const ROTATIONS: &[&str] = &["r", "rotation", "rotationmatrix", "rmat"];
const ROTATION_VECTORS: &[&str] = &["rvec", "rvecs", "rotationvector", "rotationvectors"];
/// The keys that say where a camera stands: of a table with a row of `rvec` and `tvec` for each
/// view, and then of translations.
pub const POSITIONS: &[&str] = &[
    "extrinsicparameters",
    "t",
    "tvec",
    "tvecs",
    "translation",
    "translationvector",
    "translationvectors",
];
const TABLES: &[&str] = POSITIONS.split_at(1).0;
const TRANSLATIONS: &[&str] = POSITIONS.split_at(1).1;

/// The numbers of a node, which must come in groups of `size`, and in rows of whole triples.
fn groups(node: Option<Node<'_>>, size: usize) -> Result<Buffer<f64>> {
    let Some(node) = node else { return Ok(Buffer::new()) };
    let numbers = node.numbers()?;
    if !numbers.len().is_multiple_of(size) {
        return Err(node.wrong_count(numbers.len()));
    }
    match node.row_length().filter(|&length| length > 1 && !length.is_multiple_of(3)) {
        Some(length) => {
            Err(node.error(format_args!("{node} cannot have rows of {length} numbers")))
        }
        None => Ok(numbers),
    }
}

fn paired(rotations: &[f64], translations: &[f64]) -> Result<Buffer<Pose>> {
    let shifts = translations.as_chunks().0.iter();
    if rotations.len() == translations.len() {
        let vectors = rotations.as_chunks().0.iter();
        Buffer::try_collect(vectors.zip(shifts).map(|(&r, &t)| Pose::from_rotation_vector(r, t)))
    } else if rotations.len() == 3 * translations.len() {
        let matrices = rotations.chunks_exact(9).map(rows);
        Buffer::try_collect(matrices.zip(shifts).map(|(r, &t)| Pose::new(r, t)))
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

/// Three numbers under a key such as `rotation` are a rotation vector, unless they go beyond a
/// whole turn or the file speaks of other angles.
fn check_radians(members: &Members<'_>, node: Node<'_>, numbers: &[f64]) -> Result<()> {
    let speaks_of_angles = members.own().any(|member| {
        let (key, word) = (member.node.key(), member.node.word());
        is_among(key, &["rotationorder", "eulerorder"])
            || (mentions(key, &["rotation", "angle", "unit"])
                && mentions(word, &["euler", "degree", "deg"]))
    });
    if speaks_of_angles || numbers.iter().any(|angle| angle.abs() > core::f64::consts::TAU) {
        let message =
            "seems to hold Euler angles or degrees: give the matrix, or `rvec` in radians";
        return Err(node.error(format_args!("{node} {message}")));
    }
    Ok(())
}

/// With `has_rectification`, R is a pose only if nothing else goes with the translation.
pub fn read(members: &Members<'_>, has_rectification: bool) -> Result<Buffer<Pose>> {
    // A rotation beside the matrix hides those in other sections, whatever their keys.
    let turns = |member: Member<'_>| {
        [TABLES, ROTATIONS, ROTATION_VECTORS].iter().any(|names| is_value(member.node, names))
    };
    let is_beside = |member: Member<'_>| member.place == Place::Beside;
    let any_beside = members.own().any(|member| is_beside(member) && turns(member));
    let find = |names| {
        members
            .find_by(&|member| is_value(member.node, names) && (is_beside(member) || !any_beside))
    };
    if let Some(table) = find(TABLES)? {
        let pose =
            |&[a, b, c, x, y, z]: &[f64; 6]| Pose::from_rotation_vector([a, b, c], [x, y, z]);
        return Buffer::try_collect(groups(Some(table), 6)?.as_chunks().0.iter().map(pose));
    }
    let translations = groups(members.find(TRANSLATIONS)?, 3)?;
    let vectors = find(ROTATION_VECTORS)?;
    let skips_r = has_rectification
        && (translations.is_empty() || find(&ROTATIONS[1..])?.is_some() || vectors.is_some());
    let Some(node) = find(&ROTATIONS[usize::from(skips_r)..])? else {
        return paired(&groups(vectors, 3)?, &translations);
    };
    let rotations = groups(Some(node), 3)?;
    if rotations.len() == translations.len() {
        check_radians(members, node, &rotations)?;
    }
    let poses = paired(&rotations, &translations)?;
    if let Some(other) = vectors {
        let vectors = groups(Some(other), 3)?;
        let agree = |again: Buffer<Pose>| poses.iter().zip(&again).all(|(a, b)| a.is_turned_as(b));
        if vectors.len() == translations.len() && !agree(paired(&vectors, &translations)?) {
            return Err(other.error(format_args!("{other} and {node} are different rotations")));
        }
    }
    Ok(poses)
}
