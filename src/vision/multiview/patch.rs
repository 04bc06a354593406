//! Starts and hops for Bézier patches, and the passes that draw them in.

use super::model::SurfaceFamily;
use super::refine::{Estimate, Evaluation};
use super::workshop::{Pass, Pull, Workshop};
use crate::control::Random;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::monomials;
use crate::vision::numeric::{Vec3, Vec4, argmin, gaussian, uniform};
use crate::vision::surface::Domain;

/// Each corner is the farthest of this many random points of the hull from the corners before it.
const CORNER_DRAWS: usize = 25;
/// In units: how far a start's sides are bent, in half of the starts.
const START_SHAKE: f64 = 0.3;
/// In units: how far a hop moves all control points but the corners, one side, or the inner points.
const SHAKE: f64 = 0.25;
const SIDE_SHIFT: f64 = 0.5;
const INNER_SHAKE: f64 = 0.8;
/// In sides of the domain: how far a hop slides one corner, or all of them along the border.
const CORNER_SLIDE: f64 = 0.35;
const BORDER_SLIDE: f64 = 0.7;

/// A stiff patch of a lower degree finds the corners and the rough shape.
const LOWER: Pass = Pass {
    grid: 8,
    spacing: 40.0,
    scale: 30.0,
    wrong_side: 30.0,
    pull: Pull::Flat(300.0),
    steps: 10,
    tolerance: 0.02,
    frees_cameras: false,
};

/// Then the full degree is drawn in, and let go limp.
const FULL: [Pass; 2] = [
    Pass { grid: 10, scale: 15.0, pull: Pull::Flat(100.0), steps: 12, ..LOWER },
    Pass {
        grid: 12,
        scale: 3.0,
        wrong_side: 6.0,
        pull: Pull::Flat(2.0),
        steps: 15,
        frees_cameras: true,
        ..LOWER
    },
];

fn random_vector(random: &mut Random) -> Vec3 {
    core::array::from_fn(|_| gaussian(random)).into()
}

/// The corners of the domain, counterclockwise.
fn domain_corners(domain: Domain) -> &'static [[f64; 3]] {
    match domain {
        Domain::Square => &[[0.0, 0.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 1.0], [0.0, 1.0, 1.0]],
        _ => &[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
    }
}

/// The point that a flat or twisted patch with these corners has at a source point.
fn between(corners: &[Vec3], point: Vec3) -> Vec3 {
    match *corners {
        [a, b, c, d] => a.lerp(b, point[0]).lerp(d.lerp(c, point[0]), point[1]),
        _ => corners
            .iter()
            .zip(point.0)
            .fold(Vec3::ZERO, |sum, (&corner, share)| sum + corner * share),
    }
}

/// For each control point, the sides that it lies on, as bits.
fn sides_of_net(model: SurfaceFamily) -> Fallible<Buffer<u32>> {
    let bits = |on: &[bool]| on.iter().rfold(0, |bits, &on| 2 * bits + u32::from(on));
    let (degree, side) = (model.degree, model.degree + 1);
    match model.domain {
        Domain::Square => Buffer::collect((0..side * side).map(|i| {
            bits(&[i / side == 0, i % side == 0, i / side == degree, i % side == degree])
        })),
        _ => Buffer::collect(
            monomials(degree).map(|exponents| bits(&exponents.map(|power| power == 0))),
        ),
    }
}

/// Moves each control point by what `shift` gives for the sides that it lies on.
fn shake(
    model: SurfaceFamily,
    net: &mut [Vec4],
    mut shift: impl FnMut(u32) -> Vec3,
) -> Fallible<()> {
    for (point, sides) in net.iter_mut().zip(sides_of_net(model)?) {
        if sides.count_ones() < 2 {
            *point = *point + (shift(sides) * point[3]).extended(0.0);
        }
    }
    Ok(())
}

fn choose_corners(count: usize, hull: &[Vec3], random: &mut Random) -> Fallible<Buffer<Vec3>> {
    let direction = random_vector(random);
    let extreme = argmin(hull.iter().map(|&point| (point.dot(direction), point)));
    let mut corners = Buffer::collect(extreme.map(|found| found.1))?;
    while corners.len() < count {
        let draws =
            (0..CORNER_DRAWS).filter_map(|_| hull.get(random.below(hull.len() as u64) as usize));
        let nearness =
            |point: Vec3| -corners.iter().map(|&c| (point - c).norm_squared()).product::<f64>();
        let farthest = argmin(draws.map(|&point| (nearness(point), point)));
        corners.push(farthest.map_or(Vec3::ZERO, |found| found.1))?;
    }
    if let [a, b, c, d] = corners[..] {
        // Of the three ways round, the shortest is the likeliest, but a bent patch may take another.
        let orders = [[a, b, c, d], [a, b, d, c], [a, c, b, d]];
        let length =
            |order: &[Vec3; 4]| (0..4).map(|k| (order[k] - order[(k + 1) % 4]).norm()).sum();
        let shortest =
            argmin(orders.iter().map(|order| (length(order), order))).map(|found| found.1);
        let any = &orders[random.below(3) as usize];
        corners.copy_from_slice(shortest.filter(|_| random.unit() < 0.5).unwrap_or(any));
    }
    Ok(corners)
}

/// A patch between distant points of the hull, raised a degree at a time to the model's.
pub(super) fn start(
    shop: &mut Workshop<'_, '_>,
    model: SurfaceFamily,
    hull: &[Vec3],
) -> Result<Option<Estimate>> {
    let random = shop.control.random();
    let corners = choose_corners(domain_corners(model.domain).len(), hull, random)?;
    let mut reached = SurfaceFamily::new(model.domain, model.degree.min(2), false);
    let mut net = reached.basis()?.approximate(|point| between(&corners, point).extended(1.0))?;
    reached.set_unit_weight(&mut net);
    if random.unit() < 0.5 {
        shake(reached, &mut net, |_| random_vector(random) * START_SHAKE)?;
    }
    let mut estimate = Estimate::new(net, shop.scene.views.len())?;
    while reached.degree < model.degree {
        let Some(end) = shop.refine(reached, &estimate, &LOWER)? else { return Ok(None) };
        let next = SurfaceFamily { degree: reached.degree + 1, ..reached };
        estimate =
            end.estimate.with(next.adopt(reached, &end.estimate.coefficients, |point| point)?)?;
        reached = next;
    }
    Ok(Some(estimate))
}

/// A random large change of the kind that frees a patch from a wrong minimum.
pub(super) fn hop(
    model: SurfaceFamily,
    net: &[Vec4],
    random: &mut Random,
) -> Fallible<Buffer<Vec4>> {
    let mut corners = Buffer::collect(domain_corners(model.domain).iter().map(|&c| Vec3::from(c)))?;
    let (mut hopped, count) = (Buffer::from_slice(net)?, corners.len());
    let (chosen, shift) = (random.below(count as u64) as usize, random_vector(random));
    let only = |wanted: bool, shift: Vec3| if wanted { shift } else { Vec3::ZERO };
    match random.below(5) {
        0 => shake(model, &mut hopped, |_| random_vector(random) * SHAKE)?,
        1 => shake(model, &mut hopped, |sides| only(sides == 1 << chosen, shift * SIDE_SHIFT))?,
        2 if sides_of_net(model)?.contains(&0) => {
            shake(model, &mut hopped, |sides| {
                only(sides == 0, random_vector(random) * INNER_SHAKE)
            })?;
        }
        3 => {
            let towards = if random.unit() < 0.5 { 1 } else { count - 1 };
            let before = corners.try_clone()?;
            for (k, corner) in corners.iter_mut().enumerate() {
                // About half of the corners stay.
                let share = uniform(random, -BORDER_SLIDE, BORDER_SLIDE).max(0.0);
                *corner = corner.lerp(before[(k + towards) % count], share);
            }
            hopped = model.adopt(model, net, |point| between(&corners, point))?;
        }
        _ => {
            let [first, second] = model.domain.tangents(corners[chosen]);
            corners[chosen] =
                corners[chosen] + (first * shift[0] + second * shift[1]) * CORNER_SLIDE;
            hopped = model.adopt(model, net, |point| between(&corners, point))?;
        }
    }
    Ok(hopped)
}

pub(super) fn draw_in(
    shop: &mut Workshop<'_, '_>,
    model: SurfaceFamily,
    start: &Estimate,
) -> Result<Option<Evaluation>> {
    shop.refine_through(model, start, &FULL)
}
