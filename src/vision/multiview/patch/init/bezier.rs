//! Random starts and perturbations of Bézier patches.

use crate::control::Random;
use crate::error::Result;
use crate::memory::{Buffer, Fallible};
use crate::poly::form::monomials;
use crate::vision::multiview::patch::refine::{BEZIER_INITIAL, run_pass};
use crate::vision::multiview::refine::{Estimate, Refiner, SurfaceFamily};
use crate::vision::numeric::{Vec3, Vec4, argmin, gaussian, uniform};
use crate::vision::surface::Domain;

/// Each corner is the farthest of this many random points of the hull from the corners before it.
const CORNER_DRAWS: usize = 25;
/// In units: how far a start's sides are bent, in half of the starts.
const START_DEVIATION: f64 = 0.3;
/// In units: how far a hop moves all control points but the corners, one side, or the inner points.
const HOP_DEVIATION: f64 = 0.25;
const SIDE_SHIFT: f64 = 0.5;
const INNER_DEVIATION: f64 = 0.8;
/// In sides of the domain: how far a hop slides one corner, or all of them along the border.
const CORNER_SLIDE: f64 = 0.35;
const BORDER_SLIDE: f64 = 0.7;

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

/// Interpolates three corners linearly, or four bilinearly.
fn interpolate(corners: &[Vec3], point: Vec3) -> Vec3 {
    match *corners {
        [a, b, c, d] => a.lerp(b, point[0]).lerp(d.lerp(c, point[0]), point[1]),
        _ => corners
            .iter()
            .zip(point.0)
            .fold(Vec3::ZERO, |sum, (&corner, fraction)| sum + corner * fraction),
    }
}

/// For each control point, the sides that it lies on, as bits.
fn sides_of_net(family: SurfaceFamily) -> Fallible<Buffer<u32>> {
    let bits = |on: &[bool]| on.iter().rfold(0, |bits, &on| 2 * bits + u32::from(on));
    let (degree, side) = (family.degree, family.degree + 1);
    match family.domain {
        Domain::Square => Buffer::collect((0..side * side).map(|i| {
            bits(&[i / side == 0, i % side == 0, i / side == degree, i % side == degree])
        })),
        _ => Buffer::collect(
            monomials(degree).map(|exponents| bits(&exponents.map(|power| power == 0))),
        ),
    }
}

/// Moves each control point but the corners by what `shift` gives for the sides that it lies on.
fn move_control_points(
    family: SurfaceFamily,
    net: &mut [Vec4],
    shift: &mut dyn FnMut(u32) -> Vec3,
) -> Fallible<()> {
    for (point, sides) in net.iter_mut().zip(sides_of_net(family)?) {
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
        let closeness =
            |point: Vec3| -corners.iter().map(|&c| (point - c).norm_squared()).product::<f64>();
        let farthest = argmin(draws.map(|&point| (closeness(point), point)));
        corners.push(farthest.map_or(Vec3::ZERO, |found| found.1))?;
    }
    if let [a, b, c, d] = corners[..] {
        // Of the three ways round, the shortest is the likeliest, but a bent patch may take
        // another.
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

/// A patch between distant points of the visual hull. It is refined and elevated a degree at a
/// time, up to the family's.
pub(super) fn start(
    refiner: &mut Refiner<'_, '_>,
    family: SurfaceFamily,
    hull: &[Vec3],
) -> Result<Option<Estimate>> {
    let random = refiner.control.random();
    let corners = choose_corners(domain_corners(family.domain).len(), hull, random)?;
    let mut reached = SurfaceFamily::new(family.domain, family.degree.min(2), false);
    let mut net =
        reached.basis()?.approximate(&mut |point| interpolate(&corners, point).extended(1.0))?;
    reached.set_unit_weight(&mut net);
    if random.unit() < 0.5 {
        move_control_points(reached, &mut net, &mut |_| random_vector(random) * START_DEVIATION)?;
    }
    let mut estimate = Estimate::new(net, refiner.scene.views.len())?;
    while reached.degree < family.degree {
        let Some(fit) = run_pass(refiner, reached, &estimate, &BEZIER_INITIAL)? else {
            return Ok(None);
        };
        let next = SurfaceFamily { degree: reached.degree + 1, ..reached };
        estimate = fit.estimate.with(next.convert(reached, &fit.estimate.coefficients)?)?;
        reached = next;
    }
    Ok(Some(estimate))
}

/// A random large change of the kind that frees a patch from a wrong minimum.
pub(super) fn perturb(
    family: SurfaceFamily,
    net: &[Vec4],
    random: &mut Random,
) -> Fallible<Buffer<Vec4>> {
    let mut corners =
        Buffer::collect(domain_corners(family.domain).iter().map(|&c| Vec3::from(c)))?;
    let (mut perturbed, count) = (Buffer::from_slice(net)?, corners.len());
    let (chosen, shift) = (random.below(count as u64) as usize, random_vector(random));
    let only = |wanted: bool, shift: Vec3| if wanted { shift } else { Vec3::ZERO };
    match random.below(5) {
        0 => move_control_points(family, &mut perturbed, &mut |_| {
            random_vector(random) * HOP_DEVIATION
        })?,
        1 => move_control_points(family, &mut perturbed, &mut |sides| {
            only(sides == 1 << chosen, shift * SIDE_SHIFT)
        })?,
        2 if sides_of_net(family)?.contains(&0) => {
            move_control_points(family, &mut perturbed, &mut |sides| {
                only(sides == 0, random_vector(random) * INNER_DEVIATION)
            })?;
        }
        3 => {
            let towards = if random.unit() < 0.5 { 1 } else { count - 1 };
            let before = corners.try_clone()?;
            for (k, corner) in corners.iter_mut().enumerate() {
                // About half of the corners stay.
                let fraction = uniform(random, -BORDER_SLIDE, BORDER_SLIDE).max(0.0);
                *corner = corner.lerp(before[(k + towards) % count], fraction);
            }
            perturbed = family.reparametrise(family, net, &|point| interpolate(&corners, point))?;
        }
        _ => {
            let [first, second] = family.domain.tangents(corners[chosen]);
            corners[chosen] =
                corners[chosen] + (first * shift[0] + second * shift[1]) * CORNER_SLIDE;
            perturbed = family.reparametrise(family, net, &|point| interpolate(&corners, point))?;
        }
    }
    Ok(perturbed)
}
