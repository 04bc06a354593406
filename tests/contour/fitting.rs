//! Planted maps are found again from their contours, in every form that samples come in.

use crate::scene::map::{Map, cross, length, unit};
use crate::scene::{Sampling, Scene, distance, samples};
use crate::{one_piece, run};
use planarmap::contour::FitOptions;
use planarmap::control::Random;

fn positions(scene: &Scene, how: Sampling) -> Vec<[f64; 2]> {
    scene.sample(how, &mut Random::new(1)).concat().iter().map(|sample| sample.0).collect()
}

#[test]
fn finds_quadratic_maps_and_their_siblings() {
    let mut counts = Vec::new();
    for seed in 0..8 {
        let scene = Scene::new(2, seed);
        let (odd, high) = (seed % 2 == 1, seed >= 4);
        let how = Sampling {
            shuffled: odd,
            normals: seed % 4 == 3,
            outliers: 0.1 * f64::from(high),
            ..Sampling::new(0.5)
        };
        let found =
            run(&samples(&scene.sample(how, &mut Random::new(seed))), FitOptions::new(2)).unwrap();
        let scores: Vec<_> = found.maps.chunks(1).map(|map| scene.score(map)).collect();
        assert!(scene.score(&found.maps).contour < 0.25, "seed {seed}: {scores:?}");
        let cusps = Vec::from_iter(found.maps.iter().map(|map| map.cusps().unwrap()));
        let same = |other: &[[f64; 2]]| {
            other.len() == 3
                && cusps[0]
                    .iter()
                    .zip(other)
                    .all(|(&a, &b)| distance(a, b) < 1e-4 * (1e2 + distance(a, [0.0; 2])))
        };
        assert!(cusps.iter().all(|other| same(other)), "seed {seed}: {cusps:?}");
        assert_eq!(scores.iter().filter(|score| score.map < 0.03).count(), 1, "seed {seed}");
        assert!((found.sigma - 0.5).abs() < 0.07 && (found.rms - 0.5).abs() < 0.07, "{found:?}");
        counts.push(found.maps.len());
    }
    assert!(counts.contains(&1) && counts.contains(&3) && !counts.contains(&2), "{counts:?}");
}

#[test]
fn finds_cubic_maps_without_a_guess() {
    for (seed, shuffled) in [(1, false), (2, true)] {
        let scene = Scene::new(3, seed);
        let points = scene.sample(Sampling { shuffled, ..Sampling::new(0.5) }, &mut Random::new(0));
        let found = run(&samples(&points), FitOptions::new(3).with_sigma(0.5)).unwrap();
        let score = scene.score(&found.maps);
        assert!(score.contour < 0.25 && score.map < 4.0 * found.predicted_error, "seed {seed}");
        assert!(score.map > 0.1 * found.predicted_error && !found.underdetermined);
    }
}

#[test]
fn tracks_and_keeps_the_source_coordinates() {
    for (degree, seed) in [(2, 0), (2, 1), (3, 0), (3, 1), (3, 2), (4, 0), (4, 1), (5, 0)] {
        let (scene, random) = (Scene::new(degree, seed), &mut Random::new(seed));
        let points = samples(&scene.sample(Sampling::new(0.5), random));
        let start = scene.moved(if degree < 5 { 15.0 } else { 3.0 }, random);
        let found = run(&points, FitOptions::tracking(&start)).unwrap();
        assert!(scene.score(&found.maps[..1]).contour < 0.3, "degree {degree}, seed {seed}");
        let source = scene.sources(20).concat()[0];
        let [before, after] = [&scene.map, &Map::from_library(&found.maps[0])]
            .map(|map| unit(map.followed_by(&crate::scene::TO_UNITS).value(source)));
        assert!(length(cross(before, after)) < 0.15, "degree {degree}, seed {seed}");
    }
}

#[test]
fn the_mask_names_the_outliers() {
    let scene = Scene::new(3, 3);
    let mut points = positions(&scene, Sampling::new(0.3));
    let random = &mut Random::new(5);
    points.iter_mut().step_by(10).for_each(|point| *point = point.map(|_| 1e3 * random.unit()));
    let start = scene.moved(15.0, random);
    let found = run(&one_piece(points), FitOptions::tracking(&start).with_sigma(0.3)).unwrap();
    let wrong = found.inliers.iter().enumerate().filter(|(i, inlier)| **inlier == (i % 10 == 0));
    assert!(wrong.count() <= 2 && found.rms < 0.33);
}

#[test]
fn outliers_may_lie_at_any_distance() {
    let scene = Scene::new(3, 3);
    let mut points = positions(&scene, Sampling::new(0.3));
    let near = points.len();
    points.extend((28..48).map(|power| [2f64.powi(power); 2]));
    points.extend([[1e40, -1e40], [-1e90, 3.0]]);
    let start = scene.moved(15.0, &mut Random::new(5));
    let found = run(&one_piece(points), FitOptions::tracking(&start).with_sigma(0.3)).unwrap();
    assert!(!found.inliers[near..].contains(&true) && scene.score(&found.maps).contour < 0.15);
}

#[test]
fn exact_samples_give_the_exact_map() {
    for degree in [2, 3] {
        let scene = Scene::new(degree, 4);
        let start = scene.moved(5.0, &mut Random::new(0));
        let found =
            run(&one_piece(positions(&scene, Sampling::new(0.0))), FitOptions::tracking(&start))
                .unwrap();
        assert!(found.rms < 1e-5 && scene.score(&found.maps).map < 1e-6, "{}", found.rms);
    }
}

#[test]
fn takes_whole_pixels_walked_twice() {
    let scene = Scene::new(2, 2);
    let line = positions(&scene, Sampling { count: 9000, ..Sampling::new(0.0) });
    let walk = line.iter().chain(line.iter().rev()).map(|point| point.map(|x| x.round() as i32));
    let found = run(&one_piece(walk), FitOptions::new(2)).unwrap();
    assert!(scene.score(&found.maps).contour < 0.1 && (0.2..0.45).contains(&found.sigma));
    assert_eq!(found.inliers.len(), 2 * line.len());
}

#[test]
fn takes_few_many_and_uneven_samples() {
    let scene = Scene::new(2, 3);
    for (count, shuffled) in [(80, false), (1000, true), (30_000, false), (30_000, true)] {
        let points = positions(&scene, Sampling { count, shuffled, ..Sampling::new(0.5) });
        let found = run(&one_piece(points), FitOptions::new(2)).unwrap();
        assert!(scene.score(&found.maps).contour < 0.35, "{count} points");
    }
    let (mut points, random) =
        (positions(&scene, Sampling { count: 4000, ..Sampling::new(0.5) }), &mut Random::new(2));
    points.retain(|point| random.unit() < 0.03 + 0.2 * point[0] / 1000.0);
    assert!(scene.score(&run(&one_piece(points), FitOptions::new(2)).unwrap().maps).contour < 0.25);
}

#[test]
fn a_shift_or_a_change_of_unit_changes_nothing() {
    for (degree, shift, factor) in [(2, 1e6, 1.0), (3, 1e6, 1.0), (2, 0.0, 1.0 / 4096.0)] {
        let points = positions(&Scene::new(degree, 1), Sampling::new(0.5));
        let change = |point: [f64; 2]| point.map(|x| x * factor + shift);
        let here = run(&one_piece(points.clone()), FitOptions::new(degree)).unwrap();
        let there =
            run(&one_piece(points.into_iter().map(change)), FitOptions::new(degree)).unwrap();
        assert!(
            here.inliers == there.inliers
                && (here.rms * factor - there.rms).abs() < 1e-6 * there.rms
        );
        let [before, after] = [&here, &there].map(|found| found.maps[0].cusps().unwrap());
        assert!(!before.is_empty() && before.len() == after.len());
        let near = before.iter().zip(&after).filter(|pair| distance(*pair.0, [500.0; 2]) < 1e3);
        assert!(near.into_iter().all(|(&a, &b)| distance(change(a), b) < 1e-3 * factor));
    }
}

#[test]
fn a_short_piece_draws_a_warning() {
    let scene = Scene::new(3, 0);
    let pieces = scene.sample(Sampling::new(0.5), &mut Random::new(0));
    let longest = pieces.iter().max_by_key(|piece| piece.len()).unwrap();
    let (start, part) = (scene.map.to_library(), longest.iter().take(90).map(|sample| sample.0));
    assert!(run(&one_piece(part), FitOptions::tracking(&start)).unwrap().underdetermined);
}
