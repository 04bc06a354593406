//! The derivatives are checked in double precision, and the processor's registers against that.

use super::*;
use crate::control::{Control, Random};
use crate::vision::numeric::differences::assert_gradient;
use crate::vision::numeric::{Loss, Vec3};
use alloc::vec::Vec;

const COSTS: [Cost; 3] =
    [Cost::Relaxed, Cost::Normalized(Loss::Squared), Cost::Normalized(Loss::Cauchy(0.5))];

/// With this damping, the sources stay where they are.
const FIXED: f64 = 1e30;

fn random_correspondence(random: &mut Random) -> Correspondence {
    let point = Vec3::random_unit(random);
    let [tangent, across] = point.tangents();
    Correspondence {
        frame: Frame { tangent, across, point },
        source: Vec3::random_unit(random),
        error: 0.0,
    }
}

fn linearised(map: &MapEvaluator, correspondence: Correspondence, cost: Cost) -> Linearised<f64> {
    let (frames, points) = pack_lanes(&[correspondence]);
    Linearised::new(&SimdEvaluator::new(map).unwrap(), &frames, &points, cost)
}

fn equations<V: Lanes>(
    map: &MapEvaluator,
    correspondences: &[Correspondence],
    cost: Cost,
    damping: f64,
) -> NormalEquations {
    let control = &mut Control::default();
    let (mut problem, start) = Lifted::<V>::new(map, correspondences, cost, control).unwrap();
    let linear = problem.linearise(&start).unwrap();
    problem.equations(&linear, damping).unwrap()
}

fn cases() -> impl Iterator<Item = (MapEvaluator, Correspondence, Cost)> {
    let mut random = Random::new(1);
    let kinds = (2..6).flat_map(|degree| COSTS.map(|cost| (degree, cost)));
    kinds.map(move |(degree, cost)| {
        (MapEvaluator::random(degree, &mut random), random_correspondence(&mut random), cost)
    })
}

#[test]
fn the_slopes_give_the_gradient_by_the_source() {
    for (map, correspondence, cost) in cases() {
        let linear = linearised(&map, correspondence, cost);
        let [first, second] = linear.directions.map(|direction| direction.get(0));
        let gradient = linear.slopes.map(|slope| 2.0 * slope.dot(&linear.model.residuals));
        assert_gradient(&gradient, |step| {
            let source = (correspondence.source + first * step[0] + second * step[1]).unit();
            linearised(&map, Correspondence { source, ..correspondence }, cost).sources.errors
        });
    }
}

#[test]
fn with_the_source_held_the_right_side_is_the_gradient() {
    for (map, correspondence, cost) in cases() {
        assert_gradient(&equations::<f64>(&map, &[correspondence], cost, FIXED).rhs, |step| {
            let moved = map.stepped(step, false).unwrap();
            -0.5 * cost.loss().cost(linearised(&moved, correspondence, cost).sources.errors)
        });
    }
}

/// By Schur's complement, the right side is that of the residuals which the source's step leaves.
#[test]
fn eliminating_a_source_gives_the_schur_complement() {
    const DAMPING: f64 = 0.3;
    for (map, correspondence, cost) in cases().filter(|case| case.2.loss() == Loss::Squared) {
        let linear = linearised(&map, correspondence, cost);
        let moved = linear.stepped(&linear.model.residuals, DAMPING);
        let left = (0..2).fold(linear.model.residuals, |left, k| {
            left.plus(
                moved.dot(linear.directions[k]) / moved.dot(linear.sources.points),
                &linear.slopes[k],
            )
        });
        assert_gradient(&equations::<f64>(&map, &[correspondence], cost, DAMPING).rhs, |step| {
            -left.dot(
                &linearised(&map.stepped(step, false).unwrap(), correspondence, cost)
                    .model
                    .residuals,
            )
        });
    }
}

/// The relaxed residuals are linear in the map, so the matrix is exactly how the right side moves.
#[test]
fn the_matrix_is_the_derivative_of_the_right_side() {
    let random = &mut Random::new(3);
    let (map, correspondence) = (MapEvaluator::random(3, random), random_correspondence(random));
    let at = |map: &MapEvaluator| equations::<f64>(map, &[correspondence], Cost::Relaxed, FIXED);
    let matrix = at(&map).matrix;
    for i in 0..map.size() {
        let row = Vec::from_iter((0..map.size()).map(|j| matrix[i.max(j)][i.min(j)]));
        assert_gradient(&row, |step| -at(&map.stepped(step, false).unwrap()).rhs[i]);
    }
}

#[test]
fn registers_give_the_equations_that_single_numbers_do() {
    struct Compare;

    impl Kernel for Compare {
        type Output = ();

        fn run<S: Lanes, D: Lanes>(self) {
            let random = &mut Random::new(4);
            for (map, _, cost) in cases() {
                let correspondences = [(); 11].map(|()| random_correspondence(random));
                let exact = equations::<f64>(&map, &correspondences, cost, 0.01);
                let wide = equations::<S>(&map, &correspondences, cost, 0.01);
                let tolerance =
                    1e-4 * (0..map.size()).map(|i| exact.matrix[i][i]).fold(0.0, f64::max);
                for i in 0..map.size() {
                    assert!((exact.rhs[i] - wide.rhs[i]).abs() < tolerance);
                    assert!(
                        (0..=i).all(|j| (exact.matrix[i][j] - wide.matrix[i][j]).abs() < tolerance)
                    );
                }
            }
        }
    }

    lanes::run(Compare);
}
