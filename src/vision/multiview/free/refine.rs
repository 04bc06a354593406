//! Fits the field from coarse to fine. The coarse grids decide the shape between the outlines.

use super::band::Band;
use super::field::Field;
use super::hull::DISTANCE_WORK;
use super::init::{RAY_SPACING, Scene};
use super::matching::Rays;
use super::solver::Solver;
use super::validate::Agreement;
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::numeric::{sqrt, square};

/// In units: the first grid's cell.
const COARSEST: f64 = 0.27;
/// The greatest ratio of one grid's cell to the next one's.
const RATIO: f64 = 1.55;
/// The finest cell grows until the grid has no more nodes than this, which bounds the memory.
const MAX_NODES: f64 = 16e6;
/// The weight of an outline's rays, for each cell along it, in four views, on cells of `TOUCH_CELL`
/// units. It grows on finer cells, by this power.
const TOUCH: f64 = 1000.0;
const TOUCH_CELL: f64 = 0.05;
const TOUCH_POWER: f64 = 1.2;
/// That weight is divided by 1 + (NOISE_DISCOUNT · noise / cell)². Otherwise rays that disagree would flatten
/// the field and tear the surface.
const NOISE_DISCOUNT: f64 = 24.0;
/// The hull is widened by this many times the rays' mean miss.
const SLACK: f64 = 7.0;
/// Outside that hull the field is at least this many times the distance, up to 1. That keeps the
/// surface within the masks, and the field from shrinking to 0.
const FEW_VIEWS_SLOPE: f64 = 1.05;
/// In many views the hull is tight, and such a slope would make flat faces cave in. So it falls as one
/// over their number, to this at so many.
const MANY_VIEWS_SLOPE: f64 = 0.75;
const MANY_VIEWS: f64 = 16.0;
/// In units: no grid reaches farther from the middle.
const MAX_REACH: f64 = 3.0;

/// The effort on one grid.
struct Effort {
    /// Each round matches the rays afresh, and takes so many steps of conjugate gradients.
    rounds: usize,
    steps: usize,
    /// Nodes this near to the surface are free. The others keep the coarser grid's field.
    width: usize,
}

/// On the last grid, on the one before it, and on all others.
const EFFORTS: [Effort; 3] = [
    Effort { rounds: 2, steps: 18, width: 4 },
    Effort { rounds: 3, steps: 24, width: 5 },
    Effort { rounds: 5, steps: 36, width: 6 },
];

pub(super) fn fit(
    scene: &Scene,
    agreement: &Agreement,
    control: &mut Control<'_>,
) -> Result<Field> {
    let mut rays = Rays::new(scene, agreement.max_miss, SLACK * agreement.mean_miss)?;
    let bounds =
        rays.bounds().map(|corner| corner.0.map(|c| c.clamp(-MAX_REACH, MAX_REACH)).into());
    let mut finest = scene.cell;
    while Field::nodes_around(bounds, finest) > MAX_NODES {
        finest *= 1.05;
    }
    let last = libm::ceil(libm::log(COARSEST / finest) / libm::log(RATIO)) as usize;
    let noise = sqrt(square(agreement.rms_miss) + square(scene.noise));

    let mut field = Field::sampled(bounds, COARSEST, &mut |point| {
        control.counter(Stage::Refinement).add(DISTANCE_WORK * scene.trusted.len())?;
        Ok(rays.hull.distance(point, f64::INFINITY))
    })?;
    for level in 0..=last {
        control.report(Stage::Refinement, level, last + 1)?;
        let left = last - level;
        if level > 0 {
            let cell = finest * libm::pow(COARSEST / finest, left as f64 / last as f64);
            field = field.refined(bounds, cell, control.work())?;
        }
        let touch = touch(scene, field.cell, noise, left > 1);
        relax(&mut field, &mut rays, touch, &EFFORTS[left.min(2)], level == 0, control.work())?;
    }
    Ok(field)
}

/// One in how many of the outlines' rays a grid uses, and their weight.
fn touch(scene: &Scene, cell: f64, noise: f64, is_early: bool) -> (usize, f64) {
    let every = ((RAY_SPACING * cell / scene.spacing + 0.5) as usize).max(1);
    let length = every as f64 * scene.spacing / cell;
    // Many views pin a box's edges so hard that its faces cave in, unless the early grids go easier.
    let few = 4.0 / scene.trusted.len() as f64;
    let fraction = if is_early { few * few } else { few };
    let weight = TOUCH * libm::pow(TOUCH_CELL / cell, TOUCH_POWER) * length * fraction;
    (every, weight / (1.0 + square(NOISE_DISCOUNT * noise / cell)))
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
    let slope = (MANY_VIEWS_SLOPE * MANY_VIEWS / hull.views.len() as f64)
        .clamp(MANY_VIEWS_SLOPE, FEW_VIEWS_SLOPE);
    let mut solver = Solver::new(field, band, &mut |point, value| {
        // Other nodes will not reach their floor.
        if !(-1.0..2.0).contains(&value) {
            return Ok(None);
        }
        counter.add(DISTANCE_WORK * hull.views.len())?;
        let outside = hull.farthest(point, slack + cell / slope, usize::MAX, &mut first) - slack;
        Ok((outside > 0.0).then(|| (slope * outside / cell).min(1.0)))
    })?;
    for round in 0..effort.rounds {
        if round > 0 {
            rays.constrain(field, touch, &mut constraints, counter)?;
        }
        // The hull's edges, with which the first grid starts, are not the object's.
        solver.minimise(field, &constraints, round > 0 || !is_first, effort.steps, counter)?;
    }
    Ok(())
}
