//! The real points that a map takes to a given point: common zeros of two combinations of its forms.

use super::evaluator::MapEvaluator;
use crate::control::{Random, WorkCounter};
use crate::error::{Result, error};
use crate::memory::Buffer;
use crate::vision::numeric::{Mat3, Vec3, forms, zeros};

/// The residual that the zeros in each chart may have. A chart that passes near a zero loses digits,
/// and so do zeros that nearly meet, which the later charts allow for.
const TOLERANCES: [f64; 5] = [1e-9, 1e-8, 1e-6, 1e-5, 1e-4];
/// A zero with a smaller imaginary part may be real, and Newton's method decides.
const NEARLY_REAL: f64 = 1e-3;
/// Two zeros closer than this angle are one double zero, split by rounding.
const SAME_POINT: f64 = 1e-7;
/// Newton's steps: at a double zero each only halves the error.
const NEWTON_STEPS: usize = 30;
/// A longer step leads to another zero.
const LONGEST_STEP: f64 = 0.01;
/// The residual of a zero of forms of length 1, after rounding.
const ROUNDING: f64 = 1e-14;
/// Where the map's value is smaller, all three forms vanish.
const BASE_POINT: f64 = 1e-9;

/// `target` is a unit vector.
pub(crate) fn real(
    map: &MapEvaluator,
    target: Vec3,
    counter: &WorkCounter<'_>,
) -> Result<Buffer<Vec3>> {
    let (degree, lines) = (map.degree(), target.tangents());
    let system = [
        forms::combination(map.forms(), lines[0].0)?,
        forms::combination(map.forms(), lines[1].0)?,
    ];
    let random = &mut Random::new(0);
    for tolerance in TOLERANCES {
        // The eigenvalues of a complex matrix with a row for each zero.
        counter.add(32 * degree.pow(6))?;
        let all =
            zeros::common(&system, 2 * degree - 1, degree * degree, Vec3::random_unit(random))?;
        let solves =
            |form| all.iter().all(|zero| forms::evaluate(form, zero.unit().0).abs() <= tolerance);
        if all.is_empty() || !system.iter().all(solves) {
            continue;
        }
        let mut found: Buffer<Vec3> = Buffer::new();
        for [re, _] in
            all.iter().map(|zero| zero.unit().parts()).filter(|[_, im]| im.norm() < NEARLY_REAL)
        {
            let new = polish(map, lines, re.unit());
            found.extend(
                new.filter(|new| found.iter().all(|old| old.cross(*new).norm() > SAME_POINT)),
            )?;
        }
        return Ok(found);
    }
    Err(error!(
        Undecided,
        "the preimages of the pixel are not isolated, or too close together to tell apart"
    ))
}

/// Newton's method. It fails near a pair of complex zeros, and where all three forms vanish.
fn polish(map: &MapEvaluator, lines: [Vec3; 2], mut point: Vec3) -> Option<Vec3> {
    for _ in 0..NEWTON_STEPS {
        let jet = map.jet(point);
        let residual = Vec3::from([lines[0].dot(jet.value), lines[1].dot(jet.value), 0.0]);
        if residual.norm() < ROUNDING {
            return (jet.value.norm() > BASE_POINT).then_some(point);
        }
        let jacobian =
            Mat3([jet.jacobian.combine(lines[0]), jet.jacobian.combine(lines[1]), point]);
        let step = jacobian.inverse().apply(residual);
        point = Some(point - step).filter(|_| step.norm() < LONGEST_STEP)?.unit();
    }
    None
}
