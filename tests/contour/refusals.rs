//! Samples that determine no map get a status that says why.

use crate::scene::map::gaussian;
use crate::scene::{Sampling, Scene, samples};
use crate::{one_piece, run};
use planarmap::Status;
use planarmap::contour::{FitOptions, Samples};
use planarmap::control::Random;

#[track_caller]
fn assert_refused(samples: &Samples, mut options: FitOptions<'_>, status: Status, words: &str) {
    options.max_effort = Some(60);
    let error = run(samples, options).unwrap_err();
    assert!(error.status() == status && error.message().contains(words), "{options:?}: {error}");
}

/// With and without a noise level and a start, in degrees 2 and 3.
#[track_caller]
fn assert_always_refused(samples: &Samples, status: Status, words: &str) {
    for degree in [2, 3] {
        let start = Scene::new(degree, 0).map.to_library();
        for options in [FitOptions::new(degree), FitOptions::tracking(&start)] {
            assert_refused(samples, options, status, words);
            assert_refused(samples, options.with_sigma(0.5), status, words);
        }
    }
}

#[test]
fn too_few_points_even_if_repeated() {
    let point = |i: i32| [i % 10, (i % 10) * (i % 10) * (i % 10)];
    for count in [0, 1, 5, 1000] {
        assert_always_refused(
            &one_piece((0..count).map(point)),
            Status::InvalidInput,
            "too few points",
        );
    }
}

#[test]
fn lines_and_circles() {
    let random = &mut Random::new(0);
    for sigma in [0.0, 0.5] {
        let mut noisy = |shape: &dyn Fn(f64) -> [f64; 2]| {
            one_piece((0..400).map(|i| shape(f64::from(i)).map(|x| x + sigma * gaussian(random))))
        };
        assert_always_refused(
            &noisy(&|t| [2.0 * t, 100.0 + 0.7 * t]),
            Status::NoFit,
            "straight line",
        );
        assert_always_refused(&noisy(&|t| [2.0 * t, 7.0]), Status::NoFit, "straight line");
        let circle = |t: f64| [(0.0157 * t).cos(), (0.0157 * t).sin()].map(|x| 500.0 + 300.0 * x);
        assert_always_refused(&noisy(&circle), Status::NoFit, "circle");
    }
}

#[test]
fn pure_noise() {
    let random = &mut Random::new(0);
    for count in [60, 400, 5000] {
        let points = (0..count).map(|_| [1e3 * random.unit(), 1e3 * random.unit()]);
        assert_always_refused(&one_piece(points), Status::NoFit, "fit");
    }
}

#[test]
fn numbers_that_are_not_finite() {
    let mut samples = one_piece([[1.0, 2.0]]);
    for bad in [f64::NAN, f64::INFINITY, -1e200] {
        let error = samples.add_piece([[3.0, 4.0], [5.0, bad]]).unwrap_err();
        assert!(
            error.status() == Status::InvalidInput
                && error.message().contains("position of sample 2")
        );
        assert!(samples.add_piece_with_normals([([3.0, 4.0], [bad, 0.0])]).is_err());
        assert_refused(&samples, FitOptions::new(2).with_sigma(bad), Status::InvalidInput, "sigma");
    }
    assert_eq!(samples.len(), 1);
}

#[test]
fn a_fit_that_misses_the_noise_level_is_no_success() {
    let scene = Scene::new(3, 1);
    let (start, points) =
        (scene.map.to_library(), samples(&scene.sample(Sampling::new(1.0), &mut Random::new(0))));
    assert!(run(&points, FitOptions::tracking(&start).with_sigma(1.0)).is_ok());
    assert_refused(
        &points,
        FitOptions::tracking(&start).with_sigma(0.7),
        Status::NoFit,
        "0.700 px",
    );
    assert_refused(&points, FitOptions::new(2), Status::NoFit, "no map of degree 2");
}

#[test]
fn degrees_out_of_reach() {
    let (points, start) = (one_piece([[0, 0]]), Scene::new(2, 0).map.to_library());
    assert_refused(&points, FitOptions::new(4), Status::GuessNeeded, "a guess is needed");
    assert_refused(&points, FitOptions::new(1), Status::InvalidInput, "from 2 to 10");
    let mut options = FitOptions::tracking(&start);
    options.degree = 3;
    assert_refused(&points, options, Status::InvalidInput, "has degree 2, not 3");
}
