//! The plain fit on the output of real tracers, and its warnings.

use crate::scene::{Sampling, Scene, distance, samples};
use crate::{case, one_piece, run};
use planarmap::contour::{Fit, FitOptions, Warning};
use planarmap::control::Random;

fn points(name: &str) -> Vec<[f64; 2]> {
    let bytes = std::fs::read(case(&format!("contours/{name}.csv"))).unwrap();
    planarmap::text::read_points(&bytes).unwrap().positions.to_vec()
}

#[track_caller]
fn assert_cusps(name: &str, expected: [[f64; 2]; 3], tolerance: f64) -> Fit {
    let found = run(&one_piece(points(name)), FitOptions::new(2)).unwrap();
    let cusps = found.maps[0].cusps().unwrap();
    assert!(cusps.len() == 3 && found.warning.is_none(), "{cusps:?} {:?}", found.warning);
    assert!(cusps.iter().zip(expected).all(|(&a, b)| distance(a, b) < tolerance), "{cusps:?}");
    found
}

#[test]
fn a_small_cusped_piece_is_not_dropped() {
    assert_cusps("wrong-map", [[139.2, 190.8], [144.1, 223.5], [145.6, 204.2]], 1.5);
}

#[test]
fn runs_along_the_frame_are_ignored() {
    let found = assert_cusps("frame-border", [[35.6, 199.5], [54.3, 208.6], [80.5, 168.3]], 3.5);
    let on_frame = |[x, y]: [f64; 2]| x == 0.0 || y == 0.0 || x == 299.0;
    assert!(
        points("frame-border")
            .into_iter()
            .zip(&found.inliers)
            .all(|(point, &inlier)| inlier != on_frame(point))
    );
}

#[test]
fn tiny_errors_that_neighbours_share_are_noise() {
    assert_cusps("subpixel", [[-420.3, 590.5], [316.1, 198.3], [456.2, -278.8]], 0.5);
    // The same with no grid to go by, as after smoothing.
    let scene = Scene::new(2, 2);
    let exact =
        scene.sample(Sampling { count: 1500, ..Sampling::new(0.0) }, &mut Random::new(0)).concat();
    let wavy =
        exact.iter().map(|([x, y], _)| [x + 0.01 * (0.05 * y).sin(), y + 0.01 * (0.05 * x).sin()]);
    assert!(scene.score(&run(&one_piece(wavy), FitOptions::new(2)).unwrap().maps).contour < 0.01);
}

#[test]
fn loose_ends_and_stray_curves_draw_their_warnings() {
    let whole = points("d2-seed101");
    let warning =
        |points: Vec<[f64; 2]>| run(&one_piece(points), FitOptions::new(2)).unwrap().warning;
    assert_eq!(warning(whole.clone()), None);
    let gap = [&whole[..60], &whole[110..]].concat();
    assert_eq!(warning(gap), Some(Warning::Unseen));
    let stray = (0..20).map(|i| [500.0 + 5.0 * f64::from(i), 500.0]);
    assert_eq!(warning(whole.iter().copied().chain(stray).collect()), Some(Warning::Unexplained));
}

#[test]
fn a_flat_valley_is_followed_and_warned_of() {
    let fit = |seed: u64| {
        let scene = Scene::new(3, seed);
        let points = samples(&scene.sample(Sampling::new(1.0), &mut Random::new(seed)));
        let found = run(&points, FitOptions::new(3).with_sigma(1.0)).unwrap();
        (scene.score(&found.maps).map, found.warning)
    };
    // Refinement alone stalls 11% from the first map. The second has a valley with no bottom.
    assert!(fit(2008).0 < 0.03);
    assert_eq!(fit(2045).1, Some(Warning::Rival));
    // A map 13% from this one fits too, and is often found first.
    let (error, warning) = fit(5064);
    assert!(error < 0.1 || warning.is_some());
}
