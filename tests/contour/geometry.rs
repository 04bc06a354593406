//! Tracing, cusps, nodes and preimages, against the scenes' own geometry and known curves.

use crate::parse_map;
use crate::scene::map::{cross, direction, length};
use crate::scene::{SIZE, Scene, distance, distance_to_segment};
use planarmap::Status;
use planarmap::contour::{RealMap, Window};
use planarmap::control::Random;

fn scenes() -> impl Iterator<Item = Scene> {
    [(2, 0), (2, 1), (3, 0), (3, 1), (3, 2), (4, 0)]
        .into_iter()
        .map(|(degree, seed)| Scene::new(degree, seed))
}

fn image() -> Window {
    Window::new([0.0; 2], [SIZE; 2]).unwrap()
}

#[test]
fn polylines_follow_the_contour_and_end_at_the_border() {
    for scene in scenes() {
        let polylines = scene.map.to_library().contour(&image(), 0.02).unwrap();
        let chords = || polylines.iter().flat_map(|line| line.windows(2));
        for source in scene.sources(100).concat() {
            let pixel = scene.map.pixel(source);
            assert!(chords().any(|chord| distance_to_segment(pixel, chord[0], chord[1]) < 0.03));
        }
        let total: f64 = chords().map(|chord| distance(chord[0], chord[1])).sum();
        assert!((total / scene.length() - 1.0).abs() < 0.02);
        for line in &polylines {
            let ends = [line[0], line[line.len() - 1]];
            let at_border = |end: &[f64; 2]| end.iter().any(|x| x.min(SIZE - x) < 1e-9);
            assert!(ends[0] == ends[1] || ends.iter().all(at_border), "{ends:?}");
            assert!(line.iter().all(|&point| image().contains(point)));
        }
    }
}

#[test]
fn a_prepared_map_gives_the_same_answers() {
    for scene in scenes() {
        let (plain, mut prepared) = (scene.map.to_library(), scene.map.to_library());
        prepared.prepare().unwrap();
        assert_eq!(prepared, plain);
        assert_eq!(prepared.cusps().unwrap(), plain.cusps().unwrap());
        assert_eq!(prepared.nodes().unwrap(), plain.nodes().unwrap());
        assert_eq!(prepared.preimages([400.0; 2]).unwrap(), plain.preimages([400.0; 2]).unwrap());
        assert_eq!(prepared.overview().unwrap(), plain.overview().unwrap());
        for window in [image(), plain.overview().unwrap()] {
            assert_eq!(
                prepared.contour(&window, 0.1).unwrap(),
                plain.contour(&window, 0.1).unwrap()
            );
        }
    }
    let mut flat = parse_map("s^2\nt^2\ns*t");
    assert_eq!(flat.prepare().unwrap_err().status(), Status::InvalidInput);
    assert!(flat.evaluate([1.0; 3]).is_some());
}

#[test]
fn cusps_and_nodes_are_those_of_the_sampled_contour() {
    let mut totals = [0, 0];
    for scene in scenes() {
        let (map, pieces) = (scene.map.to_library(), scene.sources(2500));
        let lines: Vec<Vec<_>> = pieces
            .iter()
            .map(|piece| piece.iter().map(|&p| scene.map.pixel(p)).collect())
            .collect();
        let step = |a: [f64; 2], b: [f64; 2]| [b[0] - a[0], b[1] - a[1]];
        // A closed piece may begin at a cusp.
        let lapped = Vec::from_iter(lines.iter().map(|line| {
            let inside = line[0].iter().all(|x| (5.0..SIZE - 5.0).contains(x));
            let closed = inside && distance(line[0], line[line.len() - 1]) < 5.0;
            [line, &line[..if closed { 3 } else { 0 }]].concat()
        }));
        let reversals = lapped.iter().flat_map(|line| line.windows(4)).filter(|four| {
            let (u, v) = (step(four[0], four[1]), step(four[2], four[3]));
            u[0] * v[0] + u[1] * v[1] < 0.0
        });
        let cusps: Vec<_> = reversals.map(|four| four[1]).collect();
        let chords: Vec<_> = lines.iter().flat_map(|line| line.windows(2)).collect();
        let separates = |line: &[[f64; 2]], other: &[[f64; 2]]| {
            let side = |p| {
                step(line[0], line[1])[0] * step(line[0], p)[1]
                    - step(line[0], line[1])[1] * step(line[0], p)[0]
            };
            side(other[0]) * side(other[1]) < 0.0
        };
        let pairs = (0..chords.len()).flat_map(|i| (i + 8..chords.len()).map(move |j| (i, j)));
        let crossing = pairs
            .filter(|&(i, j)| separates(chords[i], chords[j]) && separates(chords[j], chords[i]));
        let nodes: Vec<_> = crossing.map(|(i, _)| chords[i][0]).collect();
        for (k, (expected, found)) in
            [(cusps, map.cusps()), (nodes, map.nodes())].into_iter().enumerate()
        {
            let found: Vec<_> =
                found.unwrap().into_iter().filter(|&point| image().contains(point)).collect();
            let within = |some: &[[f64; 2]], others: &[[f64; 2]]| {
                some.iter().all(|&a| others.iter().any(|&b| distance(a, b) < 5.0))
            };
            assert!(
                within(&expected, &found) && within(&found, &expected),
                "{expected:?} {found:?}"
            );
            totals[k] += found.len();
        }
    }
    assert!(totals[0] > 15 && totals[1] > 15, "{totals:?}");
}

#[test]
fn preimages_hold_the_planted_point() {
    let random = &mut Random::new(0);
    for degree in [2, 3, 4, 6] {
        let truth = crate::scene::map::Map::random(degree, random);
        let map = truth.to_library();
        for _ in 0..if degree < 6 { 25 } else { 3 } {
            let source = direction(random);
            let pixel = map.evaluate(source).unwrap();
            let (sources, size) = (map.preimages(pixel).unwrap(), 1.0 + distance(pixel, [0.0; 2]));
            assert!(sources.iter().any(|&found| length(cross(found, source)) < 1e-9));
            assert!(
                sources
                    .iter()
                    .all(|&found| distance(truth.pixel(found), pixel) < 1e-9 * size * size)
            );
            assert_eq!(sources.len() % 2, degree % 2);
        }
    }
}

#[test]
fn the_deltoid_has_its_three_cusps() {
    // z ↦ z² + 2z̄ folds along the unit circle, onto a deltoid with cusps at 3 times the roots of unity.
    let map = parse_map("s^2 - t^2 + 2*s*u \n 2*s*t - 2*t*u \n u^2");
    let (cusps, height) = (map.cusps().unwrap(), 1.5 * 3f64.sqrt());
    assert_eq!((cusps.len(), map.nodes().unwrap().len()), (3, 0));
    for expected in [[3.0, 0.0], [-1.5, height], [-1.5, -height]] {
        assert!(cusps.iter().any(|&cusp| distance(cusp, expected) < 1e-6));
        assert!(map.overview().unwrap().contains(expected));
    }
    assert_eq!([[0.0, 0.0], [5.0, 1.0]].map(|pixel| map.preimages(pixel).unwrap().len()), [4, 2]);
    assert_eq!(map.evaluate([1.0, 0.0, 0.0]), None);
}

#[test]
fn bad_maps_and_windows_are_refused() {
    let refusal = |text: &str| parse_map(text).cusps().unwrap_err();
    for (error, cause) in [
        (refusal("s^2 \n t^2 \n s^2+t^2"), "linearly dependent"),
        (refusal("s^2 \n t^2 \n s*t"), "image is a curve"),
        (RealMap::from_coefficients(2, &[f64::NAN; 18]).unwrap_err(), "finite"),
    ] {
        assert!(
            error.status() == Status::InvalidInput && error.message().contains(cause),
            "{error:?}"
        );
    }
    assert!(
        RealMap::from_coefficients(2, &[1.0; 17]).is_err()
            && RealMap::from_coefficients(1, &[1.0; 9]).is_err()
    );
    assert!(
        Window::new([0.0, 1.0], [1.0, 1.0]).is_err()
            && Window::new([f64::NAN; 2], [1.0; 2]).is_err()
    );
    let map = Scene::new(2, 0).map.to_library();
    assert_eq!(map.contour(&image(), 0.0).unwrap_err().status(), Status::InvalidInput);
    assert_eq!(map.preimages([f64::NAN, 0.0]).unwrap_err().status(), Status::InvalidInput);
}

#[test]
fn a_contour_that_is_all_rounding_error_is_refused_in_bounded_memory() {
    let map = parse_map(
        "-6.3125*s^3+4.875*s^2*t-0.4375*s^2*u+1.5*s*t^2+6*s*t*u+5.3125*s*u^2-2.4375*t^3\
         +6.3125*t^2*u-4.625*t*u^2\n\
         5.8125*s^3+2.625*s^2*t+1.25*s^2*u+5.4375*s*t^2+1.7976931348623157e308*s*t*u+6.4375*s*u^2\
         -0.1875*t^3+3.9375*t*u^2\n\
         -5.375*s^3-2.875*s^2*t-4.5*s^2*u+5.375*s*t^2+2.25*s*u^2+0.5*t^3-3.125*t^2*u-3.9375*t*u^2\
         +1.125*u^3",
    );
    let window = Window::new([-3.0, -3.625], [-2.0, 0.0]).unwrap();
    let outcome = planarmap::memory::with_limit(128 << 20, || map.contour(&window, 0.005));
    assert_eq!(outcome.unwrap_err().status(), Status::LimitExceeded);
}

#[test]
fn cusps_beyond_the_range_of_a_double_are_left_out() {
    let cusps = |text: &str| crate::parse_map(text).cusps().unwrap();
    assert_eq!(cusps("s^2-t^2+2*s*u, 2*s*t-3*t*u, s^2+2*t^2+3*u^2").len(), 3);
    let far = cusps("1e306*(s^2-t^2+2*s*u), 2*s*t-3*t*u, 1e-6*(s^2+2*t^2+3*u^2)");
    assert!(far.iter().flatten().all(|coordinate| coordinate.is_finite()), "{far:?}");
}
