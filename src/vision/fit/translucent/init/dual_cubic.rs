//! Quadratic maps in closed form, from a cubic fitted to the tangent lines.

use crate::memory::{Buffer, Fallible};
use crate::poly::form::{Form, monomial_count};
use crate::vision::edges::prepare::{ChainPoint, OrientedPoint};
use crate::vision::fit::siblings::maps;
use crate::vision::numeric::{
    Dense, Loss, TINY, Vec2, Vec3, dot, forms, isotropic_transform, median, sqrt, square,
};
use crate::vision::real_map::evaluator::MapEvaluator;

/// Rounds of reweighting, by the slope of the cubic and against outliers.
const ROUNDS: usize = 5;

/// Lines near a singular point of the cubic count as if its slope were this fraction of the usual.
const MIN_SLOPE: f64 = 0.1;

/// The scale of the Cauchy loss in median errors, and at least that of rounding.
const LOSS_SCALE: f64 = 3.0;
const ROUNDING: f64 = 1e-15;

const CUBIC_TERMS: usize = monomial_count(3);

/// The maps whose contours have about the tangents of the chains. With a positive `contact`, the
/// points where the tangents touch count too, by that weight.
pub fn from_tangents(chained: &[ChainPoint], contact: f64) -> Fallible<Buffer<MapEvaluator>> {
    let line = |point: &ChainPoint| point.target.position.line(point.target.normal);
    let transform = isotropic_transform(chained.iter().map(|point| [line(point)]), 2);
    let dual = transform.inverse();
    // Each sample asks that the cubic vanish at its line, and have no slope along its pencil.
    let (mut conditions, mut lines) = (Dense::new(CUBIC_TERMS), Buffer::new());
    for point in chained {
        let l = transform.apply(line(point)).unit();
        conditions.push(forms::basis_values(3, l.0)?)?;
        lines.push((l, 1.0))?;
        if contact > 0.0 {
            let turn = l.cross(dual.combine(point.target.position.homogeneous()).unit());
            conditions.push(forms::basis_gradients(3, l.0)?.iter().map(|&g| turn.dot(g.into())))?;
            lines.push((l, contact))?;
        }
    }
    let mut weights = Buffer::collect(lines.iter().map(|line| line.1))?;
    let mut cubic = Form::zero(3)?;
    for _ in 0..ROUNDS {
        let kernel =
            Dense::from_fn(lines.len(), CUBIC_TERMS, |i, j| weights[i] * conditions[i][j])?
                .kernel(1)?;
        cubic = forms::from_weighted(3, &kernel[0])?;
        let gradient = forms::gradient(&cubic)?;
        let slope = |l: Vec3| {
            Vec3::from(gradient.each_ref().map(|partial| forms::evaluate(partial, l.0))).norm()
        };
        let floor = MIN_SLOPE * median(lines.iter().map(|line| slope(line.0)))? + TINY;
        weights
            .iter_mut()
            .zip(&lines)
            .for_each(|(weight, line)| *weight = line.1 / (slope(line.0) + floor));
        let errors = Buffer::collect(
            conditions.rows().zip(&weights).map(|(row, w)| w * dot(row, &kernel[0]).abs()),
        )?;
        let scale = LOSS_SCALE * median(errors.iter().copied())? + ROUNDING;
        weights.iter_mut().zip(&errors).for_each(|(weight, error)| {
            *weight *= sqrt(Loss::Cauchy(scale).weight(square(*error)))
        });
    }
    maps(&cubic, &transform)
}

/// The maps that also have a tiny curve with three cusps at `centre`. Such a curve has tangents of
/// every direction, but too few samples to show them.
pub fn with_cusps_at(chained: &[ChainPoint], centre: Vec2) -> Fallible<Buffer<MapEvaluator>> {
    let (mut more, count) = (Buffer::from_slice(chained)?, chained.len() / 2);
    more.extend((0..count).map(|i| {
        let (sine, cosine) = libm::sincos(core::f64::consts::PI * i as f64 / count as f64);
        ChainPoint {
            target: OrientedPoint { position: centre, normal: [cosine, sine].into() },
            chain: 0,
        }
    }))?;
    from_tangents(&more, 0.0)
}
