//! The real points that a map takes to a given point: common zeros of two combinations of its forms.

use super::model::Model;
use crate::control::Random;
use crate::error::{Result, error};
use crate::memory::Buffer;
use crate::numeric::{Mat3, Vec3, forms, zeros};

/// `target` is a unit vector.
pub(super) fn real(model: &Model, target: Vec3) -> Result<Buffer<Vec3>> {
    let (degree, lines) = (model.degree(), target.tangents());
    let system = [
        forms::combination(model.forms(), lines[0].0)?,
        forms::combination(model.forms(), lines[1].0)?,
    ];
    let random = &mut Random::new(0);
    // A chart that passes near a zero loses digits, which shows in the residuals.
    for tolerance in [1e-9, 1e-8, 1e-6, 1e-5, 1e-4] {
        let all =
            zeros::common(&system, 2 * degree - 1, degree * degree, Vec3::random_unit(random))?;
        let solves =
            |form| all.iter().all(|zero| forms::evaluate(form, zero.unit().0).abs() <= tolerance);
        if all.is_empty() || !system.iter().all(solves) {
            continue;
        }
        let mut found: Buffer<Vec3> = Buffer::new();
        for [re, _] in all.iter().map(|zero| zero.unit().parts()).filter(|[_, im]| im.norm() < 1e-3)
        {
            let new = polish(model, lines, re.unit());
            found
                .extend(new.filter(|new| found.iter().all(|old| old.cross(*new).norm() > 1e-7)))?;
        }
        return Ok(found);
    }
    Err(error!(
        Undecided,
        "the preimages of the pixel are not isolated, or too close together to tell apart"
    ))
}

/// Newton's method. It fails near a pair of complex zeros, and where all three forms vanish.
fn polish(model: &Model, lines: [Vec3; 2], mut point: Vec3) -> Option<Vec3> {
    for _ in 0..30 {
        let jet = model.jet(point);
        let residual = Vec3::from([lines[0].dot(jet.value), lines[1].dot(jet.value), 0.0]);
        if residual.norm() < 1e-14 {
            return (jet.value.norm() > 1e-9).then_some(point);
        }
        let jacobian =
            Mat3([jet.jacobian.combine(lines[0]), jet.jacobian.combine(lines[1]), point]);
        let step = jacobian.inverse().apply(residual);
        point = Some(point - step).filter(|_| step.norm() < 0.01)?.unit();
    }
    None
}
