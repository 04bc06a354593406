//! Fits the field from coarse to fine. The coarse grids decide the shape between the outlines.

use super::band::Band;
use super::field::Field;
use super::hull::{DISTANCE_WORK, MAX_MISS};
use super::init::{RAY_SPACING, Scene};
use super::matching::Rays;
use super::solver::Solver;
use super::validate::Agreement;
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::numeric::{Vec3, sqrt, square};

/// In units: the first grid's cell.
const COARSEST: f64 = 0.35;
/// The greatest ratio of one grid's cell to the next one's.
const RATIO: f64 = 1.55;
/// The finest cell grows until the object's box has no more nodes than this, which bounds the memory.
const MAX_NODES: f64 = 12e6;
/// The weight of an outline's rays, for each cell along it, in four views, on cells of `TOUCH_CELL`
/// units.
const TOUCH: f64 = 1000.0;
const TOUCH_CELL: f64 = 0.05;
const TOUCH_POWER: f64 = 1.5;
/// That weight is divided by 1 + (DOUBT · noise / cell)². Otherwise rays that disagree would flatten
/// the field and tear the surface.
const DOUBT: f64 = 30.0;
/// The hull is widened by this many times the rays' mean miss.
const SLACK: f64 = 10.0;
/// Outside that hull the field is at least this many times the distance, up to 1. That keeps the
/// surface within the masks, and the field from shrinking to 0.
const WALL_SLOPE: f64 = 0.8;
const FEW_POWER: f64 = 1.0;
const ROUNDS: f64 = 5.0;
const STEPS: f64 = 36.0;
const WIDTH: f64 = 7.0;
const ROUNDS1: f64 = 3.0;
const STEPS1: f64 = 24.0;
const WIDTH1: f64 = 7.0;
const ROUNDS0: f64 = 2.0;
const STEPS0: f64 = 18.0;
const WIDTH0: f64 = 4.0;

/// The effort on one grid.
struct Effort {
    /// Each round matches the rays afresh, and takes so many steps of conjugate gradients.
    rounds: usize,
    steps: usize,
    /// Nodes this near to the surface are free. The others keep the coarser grid's field.
    width: usize,
}

pub(super) fn fit(
    scene: &Scene,
    agreement: &Agreement,
    control: &mut Control<'_>,
) -> Result<Field> {
    let mut rays = Rays {
        hull: scene.hull(),
        ground: scene.ground,
        outline: Buffer::with_capacity(scene.rays.len())?,
        inner: Buffer::with_capacity(scene.inner_rays.len())?,
        slack: SLACK * agreement.mean_miss,
    };
    rays.inner
        .extend(scene.inner_rays.iter().filter(|inner| scene.trusts(inner.ray.view)).copied())?;
    let mut bounds = [Vec3::from([f64::MAX; 3]), Vec3::from([f64::MIN; 3])];
    for mut ray in scene.trusted_rays().filter(|ray| ray.miss <= agreement.max_miss).copied() {
        if let Some(ground) = scene.ground {
            ray.clip(ground);
        }
        for point in ray.span.map(|place| ray.at(place)) {
            for a in 0..3 {
                (bounds[0][a], bounds[1][a]) =
                    (bounds[0][a].min(point[a]), bounds[1][a].max(point[a]));
            }
        }
        rays.outline.push(ray)?;
    }
    let volume: f64 = (bounds[1] - bounds[0]).0.iter().product();
    let finest = scene.cell.max(libm::cbrt(volume / MAX_NODES));
    let last = libm::ceil(libm::log(COARSEST / finest) / libm::log(RATIO)) as usize;
    let noise = sqrt(square(agreement.rms_miss) + square(scene.noise));

    let mut field = Field::sampled(bounds, COARSEST, &mut |point| {
        control.counter(Stage::Refinement).add(DISTANCE_WORK * scene.trusted.len())?;
        Ok(rays.hull.distance(point, MAX_MISS * f64::INFINITY))
    })?;
    for level in 0..=last {
        control.report(Stage::Refinement, level, last + 1)?;
        let left = last - level;
        if level > 0 {
            let cell = finest * libm::pow(COARSEST / finest, left as f64 / last as f64);
            field = field.refined(bounds, cell, control.work())?;
        }
        let [rounds, steps, width] = match left {
            0 => [ROUNDS0, STEPS0, WIDTH0],
            1 => [ROUNDS1, STEPS1, WIDTH1],
            _ => [ROUNDS, STEPS, WIDTH],
        }
        .map(|x| x as usize);
        let every = ((RAY_SPACING * field.cell / scene.spacing + 0.5) as usize).max(1);
        // Many views pin a box's edges so hard that its faces cave in, unless coarse grids go easier on them.
        let few = 4.0 / scene.trusted.len() as f64;
        let share = few
            * if left > 1 { libm::pow(few, FEW_POWER) } else { 1.0 }
            * every as f64
            * scene.spacing
            / field.cell;
        let weight = share * TOUCH * libm::pow(TOUCH_CELL / field.cell, TOUCH_POWER)
            / (1.0 + square(DOUBT * noise / field.cell));
        relax(
            &mut field,
            &mut rays,
            (every, weight),
            &Effort { rounds, steps, width },
            level == 0,
            control.work(),
        )?;
    }
    Ok(field)
}

/// Fits the field on one grid.
fn relax(
    field: &mut Field,
    rays: &mut Rays<'_>,
    touch: (usize, f64),
    effort: &Effort,
    is_first: bool,
    counter: &WorkCounter<'_>,
) -> Interruptible<()> {
    let mut constraints = Buffer::with_capacity(rays.outline.len().div_ceil(touch.0))?;
    rays.constrain(field, touch, &mut constraints, counter)?;
    let band = Band::new(
        field,
        &mut constraints.iter().map(|constraint| constraint.point),
        effort.width,
        counter,
    )?;
    let (hull, slack, cell, mut first) = (rays.hull, rays.slack, field.cell, 0);
    let mut solver = Solver::new(field, band, &mut |point, value| {
        // Other nodes will not reach their floor.
        if !(-1.0..2.0).contains(&value) {
            return Ok(None);
        }
        counter.add(DISTANCE_WORK * hull.views.len())?;
        let outside =
            hull.farthest(point, slack + cell / WALL_SLOPE, usize::MAX, &mut first) - slack;
        Ok((outside > 0.0).then(|| (WALL_SLOPE * outside / cell).min(1.0)))
    })?;
    for round in 0..effort.rounds {
        if round > 0 {
            rays.constrain(field, touch, &mut constraints, counter)?;
        }
        // The hull's edges, with which the first grid starts, are not the object's.
        solver.minimise(field, &constraints, (effort.steps, round > 0 || !is_first), counter)?;
    }
    Ok(())
}
