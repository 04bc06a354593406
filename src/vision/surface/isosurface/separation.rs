//! Proves that triangles do not intersect, by finding an axis on which a gap separates them.
//!
//! The gap is far wider than any rounding, so the proof needs no exact arithmetic, and it still
//! holds once the mesh has been moved and scaled.

use super::box_tree::BoxTree;
use super::half_edges::{HalfEdges, area_normal};
use crate::control::{Interruptible, WorkCounter};
use crate::memory::Buffer;
use crate::vision::numeric::{Vec3, square};

/// The least gap between triangles, in cells.
const CLEARANCE: f64 = 1e-5;
/// The sine of the least angle between triangles that share an edge.
const MIN_DIHEDRAL: f64 = 1e-3;

/// The triangles that fail [`are_apart`] with some other.
pub fn suspects(
    mesh: &HalfEdges,
    tree: &BoxTree,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<u32>> {
    let mut is_suspect = Buffer::filled(mesh.triangles.len(), false)?;
    let test = |a: usize, b: usize| {
        if !are_apart(mesh, mesh.triangles[a], mesh.triangles[b]) {
            (is_suspect[a], is_suspect[b]) = (true, true);
        }
    };
    tree.for_each_pair(test, counter)?;
    Ok(Buffer::collect((0..is_suspect.len() as u32).filter(|&t| is_suspect[t as usize]))?)
}

/// Whether two triangles are sure to meet only in the corners or the edge that they share.
pub fn are_apart(mesh: &HalfEdges, first: [u32; 3], second: [u32; 3]) -> bool {
    // Bit k says whether corner k is shared.
    let shared = |own: [u32; 3], [a, b, c]: [u32; 3]| {
        let bit = |k: usize| usize::from((own[k] == a) | (own[k] == b) | (own[k] == c)) << k;
        bit(0) | bit(1) | bit(2)
    };
    let bits = shared(first, second);
    let [a, b, c] = mesh.place(turned(first, bits));
    let [p, q, r] = mesh.place(turned(second, shared(second, first)));
    match bits {
        0 => are_separated([a, b, c], [p, q, r]),
        1 | 2 | 4 => {
            let axis = (b + c) - (q + r);
            let [b_, c_, q_, r_] = [b - a, c - a, a - q, a - r].map(|side| side.dot(axis));
            // If they met, the side opposite the shared corner in one would meet the other.
            is_wide(least(least(b_, c_), least(q_, r_)), axis)
                || (are_separated([b, c, c], [p, q, r]) && are_separated([q, r, r], [a, b, c]))
        }
        7 => false,
        _ => {
            let (u, v) = (area_normal([b, c, a]), area_normal([b, c, p]));
            let least_sine = square(MIN_DIHEDRAL) * u.norm_squared() * v.norm_squared();
            u.dot(v) < 0.0 || u.cross(v).norm_squared() > least_sine
        }
    }
}

/// Starts at the corner that is the only one shared, or the only one that is not.
#[inline]
fn turned([a, b, c]: [u32; 3], shared: usize) -> [u32; 3] {
    let (twice, first) = ([a, b, c, a, b], shared.min(7 - shared).saturating_sub(1));
    [twice[first], twice[first + 1], twice[first + 2]]
}

/// Quicker than `f64::min`, which looks for NaN.
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

fn is_wide(gap: f64, axis: Vec3) -> bool {
    gap * gap.abs() > square(CLEARANCE) * axis.norm_squared()
}

/// The separating axis test, with the likeliest axes first. A triangle may be a segment.
fn are_separated(first: [Vec3; 3], second: [Vec3; 3]) -> bool {
    let separates = |axis: Vec3| {
        let range = |corners: &[Vec3; 3]| {
            let [a, b, c] = [0, 1, 2].map(|k| (corners[k] - first[0]).dot(axis));
            (least(least(a, b), c), -least(least(-a, -b), -c))
        };
        let ((low, high), (other_low, other_high)) = (range(&first), range(&second));
        is_wide(-least(other_high - low, high - other_low), axis)
    };
    let ([a, b, c], [p, q, r]) = (first, second);
    if separates((a + b + c) - (p + q + r)) {
        return true;
    }
    let sides = [q - p, r - q, p - r, b - a, c - b, a - c];
    let separates_across = |normal: Vec3| sides.iter().any(|&side| separates(normal.cross(side)));
    [second, first].into_iter().map(area_normal).any(|n| separates(n) || separates_across(n))
        || sides[..3].iter().any(|&u| sides[3..].iter().any(|&v| separates(u.cross(v))))
}
