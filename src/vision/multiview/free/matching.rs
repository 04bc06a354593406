//! Finds where along each ray the surface is to meet it.

use super::field::{Field, VALUE_WORK};
use super::hull::{Hull, Ray};
use super::init::{InnerRay, Scene};
use super::solver::Constraint;
use crate::control::{Interruptible, WorkCounter};
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::{Vec3, Vec4};
use core::array::from_fn;

/// A ray through the inside of a mask has met the object if the field falls to this value on it.
const COVERED: f64 = -0.2;
/// If not, its least value is drawn to this one with this weight. That keeps thin plates from
/// turning into the rods along their outlines.
const COVER_TARGET: f64 = -0.3;
const COVER_WEIGHT: f64 = 15.0;
/// In cells. Nearer to the outline than this, the grid cannot be asked to cover a ray.
const COVER_DEPTH: f64 = 1.5;

/// Moves a ray's place to where the field is least within its span, and gives that value.
pub(super) fn descend(
    field: &Field,
    ray: &mut Ray,
    counter: &WorkCounter<'_>,
) -> Interruptible<f64> {
    let [from, to] = ray.span;
    let count = ((to - from) / field.cell) as usize + 1;
    counter.add((count + 3) * VALUE_WORK)?;
    let (mut least, mut best, step) = (f64::INFINITY, from, (to - from) / count as f64);
    let mut i = 0;
    while i < count {
        let place = from + step * (i as f64 + 0.5);
        let value = field.value(ray.at(place));
        if value < least {
            (least, best) = (value, place);
        }
        // The field changes by about 1 in a cell at most, so it cannot fall below the least sooner.
        i += 1 + (value - least).min(count as f64) as usize;
    }
    // The lowest point of a parabola through three values.
    let half = 0.5 * field.cell;
    let [before, after] = [best - half, best + half].map(|place| field.value(ray.at(place)));
    let shift = (before - after) / (2.0 * (before + after - 2.0 * least).max(1e-9));
    ray.place = (best + half * shift.clamp(-1.5, 1.5)).max(from).min(to);
    Ok(field.value(ray.point()))
}

/// The rays that a surface is fitted to.
pub(super) struct Rays<'a> {
    pub hull: Hull<'a>,
    ground: Option<Vec4>,
    pub outline: Buffer<Ray>,
    inner: Buffer<InnerRay>,
    /// In units: how far the views' disagreement lets the object reach out of the hull.
    pub slack: f64,
}

impl<'a> Rays<'a> {
    /// Those of the trusted views that miss the hull by `max_miss` at most.
    pub fn new(scene: &'a Scene, max_miss: f64, slack: f64) -> Fallible<Self> {
        let mut outline = Buffer::with_capacity(scene.rays.len())?;
        outline.extend(scene.trusted_rays().filter(|ray| ray.miss <= max_miss).copied())?;
        let mut inner = Buffer::from_slice(&scene.inner_rays)?;
        inner.retain(|inner| scene.trusts(inner.ray.view));
        Ok(Self { hull: scene.hull(), ground: scene.ground, outline, inner, slack })
    }

    /// The corners of the box that holds the spans of the outlines' rays, and so the object.
    pub fn bounds(&self) -> [Vec3; 2] {
        let ends = self.outline.iter().flat_map(|ray| ray.span.map(|place| ray.at(place)));
        ends.fold([[f64::MAX; 3].into(), [f64::MIN; 3].into()], |[low, high], end| {
            [from_fn(|a| low[a].min(end[a])).into(), from_fn(|a| high[a].max(end[a])).into()]
        })
    }

    /// Asks the field to vanish on one outline's ray in `every`, and to cover the inner rays.
    pub fn constrain(
        &mut self,
        field: &Field,
        (every, weight): (usize, f64),
        constraints: &mut Buffer<Constraint>,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        constraints.clear();
        for ray in self.outline.iter_mut().step_by(every) {
            descend(field, ray, counter)?;
            constraints.push(Constraint { point: ray.point(), weight, target: 0.0 })?;
        }
        let max_miss = self.slack + 0.5 * self.hull.cell;
        for InnerRay { ray, depth, is_traced } in &mut self.inner {
            counter.add(VALUE_WORK)?;
            let is_settled = *depth < COVER_DEPTH * field.cell || ray.miss > max_miss;
            if is_settled
                || field.value(ray.point()) < COVERED
                || descend(field, ray, counter)? < COVERED
            {
                continue;
            }
            if !core::mem::replace(is_traced, true) {
                self.hull.trace(ray, counter)?;
                if !ray.clip(self.ground) {
                    ray.miss = f64::INFINITY;
                }
                if ray.miss > max_miss || descend(field, ray, counter)? < COVERED {
                    continue;
                }
            }
            constraints.push(Constraint {
                point: ray.point(),
                weight: COVER_WEIGHT,
                target: COVER_TARGET,
            })?;
        }
        Ok(())
    }
}
