//! Looks over the whole source for the point that suits a sample best, which may lie on another
//! sheet than its present one.

use super::correspondence::{Correspondence, Frame, pack_lanes};
use super::residuals::{Cost, FOLD, Linearised, refine_sources};
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::lanes::{self, Kernel, Lanes, Matrix, Triple, set_bits};
use crate::vision::numeric::{Vec3, sort_by, sqrt, square};
use crate::vision::real_map::evaluator::MapEvaluator;
use crate::vision::real_map::simd::SimdEvaluator;
use core::f64::consts::TAU;

const POINTS: usize = 1024;

/// The turn from each point of a Fibonacci spiral to the next.
const GOLDEN_TURN: f64 = 0.381_966_011_250_105;

/// So many points of the spiral make a band, which is sorted by longitude. The points of a register
/// then lie together, and few registers are near any one sample.
const BAND: usize = 128;

/// About the spacing of the grid in radians: refining a grid point lowers the root of its error by
/// no more than this.
const COARSENESS: f64 = 0.08;

/// The cosine above which two sources lie on one sheet.
const SAME_SHEET: f64 = 0.995;

const SOURCE_STEPS: usize = 2;

/// Points spread evenly over a hemisphere, as a list of each coordinate.
pub struct HemisphereGrid([Buffer<f32>; 3]);

impl HemisphereGrid {
    pub fn new() -> Fallible<Self> {
        let longitude = |i: usize| i as f64 * GOLDEN_TURN - libm::floor(i as f64 * GOLDEN_TURN);
        let mut order = Buffer::collect(0..POINTS)?;
        sort_by(&mut order, |&i| (i / BAND) as f64 + longitude(i))?;
        let mut coordinates = [Buffer::new(), Buffer::new(), Buffer::new()];
        for &i in &order {
            let height = (i as f64 + 0.5) / POINTS as f64;
            let ((sine, cosine), radius) =
                (libm::sincos(TAU * longitude(i)), sqrt(1.0 - square(height)));
            for (list, coordinate) in
                coordinates.iter_mut().zip([radius * cosine, radius * sine, height])
            {
                list.push(coordinate as f32)?;
            }
        }
        Ok(Self(coordinates))
    }

    fn point(&self, i: usize) -> Vec3 {
        [self.0[0][i].into(), self.0[1][i].into(), self.0[2][i].into()].into()
    }

    /// Moves each source to the best point of the grid, refined, where that is better.
    pub fn reassign(
        &self,
        map: &MapEvaluator,
        correspondences: &mut [Correspondence],
        cost: Cost,
    ) -> Fallible<()> {
        lanes::run(Reassign { grid: self, map, correspondences, cost })
    }
}

/// A map on the grid, by registers.
struct GridValues<V> {
    /// F/|F| and J/|F|.
    directions: Buffer<Triple<V>>,
    jacobians: Buffer<Matrix<V>>,
}

impl<V: Lanes<Number = f32>> GridValues<V> {
    #[inline(always)]
    fn new(HemisphereGrid([x, y, z]): &HemisphereGrid, map: &SimdEvaluator<V>) -> Fallible<Self> {
        let mut directions = Buffer::with_capacity(POINTS / V::COUNT)?;
        let mut jacobians = Buffer::with_capacity(POINTS / V::COUNT)?;
        for i in (0..POINTS).step_by(V::COUNT) {
            let jet = map.jet(Triple([V::load(&x[i..]), V::load(&y[i..]), V::load(&z[i..])]));
            let (shrink, [a, b, c]) = (jet.value.dot(jet.value).inverse_sqrt(), jet.jacobian.0);
            directions.push(jet.value * shrink)?;
            jacobians.push(Matrix([a * shrink, b * shrink, c * shrink]))?;
        }
        Ok(Self { directions, jacobians })
    }

    /// The point with the least normalized error, if that is below `least`.
    #[inline(always)]
    fn best(&self, frame: &Frame, mut least: f64) -> Option<usize> {
        let (tangent, across) = (Triple::splat(frame.tangent), Triple::splat(frame.across));
        let (point, mut best) = (Triple::splat(frame.point), None);
        for (batch, directions) in self.directions.chunks(u64::BITS as usize).enumerate() {
            // Most registers are ruled out by the position alone, and without a branch.
            let (mut near, floor) = (0, V::splat(1.0 - least));
            for direction in directions.iter().rev() {
                let depth = direction.dot(point);
                near = 2 * near + u64::from(floor.lanes_below(depth * depth) != 0);
            }
            for i in set_bits(near) {
                let register = batch * u64::BITS as usize + i;
                let (depth, jacobian) = (directions[i].dot(point), &self.jacobians[register]);
                let (unfolded, speed) = (jacobian.combine(tangent), jacobian.combine(across));
                let folding = unfolded.dot(unfolded) / depth.mul_add(depth, speed.dot(speed));
                let errors = folding.mul_add(V::splat(square(FOLD)), V::splat(1.0) - depth * depth);
                for lane in set_bits(errors.lanes_below(V::splat(least)).into()) {
                    if errors.get(lane) < least {
                        (least, best) = (errors.get(lane), Some(register * V::COUNT + lane));
                    }
                }
            }
        }
        best
    }
}

struct Reassign<'a> {
    grid: &'a HemisphereGrid,
    map: &'a MapEvaluator,
    correspondences: &'a mut [Correspondence],
    cost: Cost,
}

impl Kernel for Reassign<'_> {
    type Output = Fallible<()>;

    #[inline(always)]
    fn run<S: Lanes<Number = f32>, D: Lanes>(self) -> Fallible<()> {
        let Self { grid, correspondences, cost, .. } = self;
        let map = SimdEvaluator::<S>::new(self.map)?;
        let values = GridValues::new(grid, &map)?;
        for group in correspondences.chunks_mut(S::COUNT) {
            let (frames, points) = pack_lanes(group);
            Linearised::new(&map, &frames, &points, cost).sources.write_to(group);
        }
        let (mut candidates, mut places) =
            (Buffer::with_capacity(correspondences.len())?, Buffer::new());
        for (place, correspondence) in correspondences.iter().enumerate() {
            let Some(best) =
                values.best(&correspondence.frame, square(sqrt(correspondence.error) + COARSENESS))
            else {
                continue;
            };
            let source = grid.point(best);
            if source.dot(correspondence.source).abs() < SAME_SHEET {
                candidates.push(Correspondence { source, ..*correspondence })?;
                places.push(place)?;
            }
        }
        for group in candidates.chunks_mut(S::COUNT) {
            let (frames, points) = pack_lanes(group);
            refine_sources(&map, &frames, points, cost, SOURCE_STEPS).write_to(group);
        }
        for (candidate, &place) in candidates.iter().zip(&places) {
            if candidate.error < correspondences[place].error {
                correspondences[place] = *candidate;
            }
        }
        Ok(())
    }
}
