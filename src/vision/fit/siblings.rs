//! The one or three real quadratic maps that share a contour.

use crate::memory::{Buffer, Fallible};
use crate::poly::form::Form;
use crate::vision::numeric::{Mat3, Vec3, argmin, forms};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::pencil::{dual_cubic, potentials};

/// The real maps of a cubic in the coordinates `transform`·l of the lines l.
pub fn maps(cubic: &Form<f64>, transform: &Mat3) -> Fallible<Buffer<MapEvaluator>> {
    Buffer::try_collect(potentials(cubic)?.iter().map(|potential| {
        MapEvaluator::new(forms::transform(&transform.transpose(), &forms::gradient(potential)?)?)?
            .balanced()?
            .in_general_position()
    }))
}

/// The other real maps with the contour of this one: none, or for degree 2 perhaps two.
pub fn siblings(map: &MapEvaluator) -> Fallible<Buffer<MapEvaluator>> {
    if map.degree() != 2 {
        return Ok(Buffer::new());
    }
    let map = &map.balanced()?;
    let mut all = maps(&dual_cubic(map.forms())?, &Mat3::IDENTITY)?;
    let own = argmin(all.iter().enumerate().map(|(i, other)| (mismatch(map, other), i)));
    if let Some((_, own)) = own {
        all.remove(own);
    }
    Ok(all)
}

/// Zero for two maps that differ only in their source coordinates. With A, B, C the matrices of
/// the forms in some order, it compares the traces of the squared commutator of A⁻¹B and A⁻¹C.
fn mismatch(a: &MapEvaluator, b: &MapEvaluator) -> f64 {
    let invariant = |map: &MapEvaluator, k: usize| {
        let jet = map.jet(Vec3::ZERO);
        let [x, y] = [1, 2].map(|step| jet.hessian(k).inverse() * jet.hessian((k + step) % 3));
        let commutator = x * y + (y * x).scaled(-1.0);
        (commutator * commutator).trace()
    };
    let pairs = (0..3).map(|k| (invariant(a, k), invariant(b, k)));
    pairs.map(|(a, b)| ((a - b).abs() / (a.abs() + b.abs())).min(1.0)).sum()
}
