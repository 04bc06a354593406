//! Planted surfaces come back from their outlines.

use crate::studio::shadow::{Shadow, distance, project};
use crate::studio::shapes::Kind;
use crate::studio::solid::{Solid, minus};
use crate::studio::{FRAME, SPACING, Shoot, turntable};
use planarmap::Control;
use planarmap::camera::Camera;
use planarmap::contour::views::{SurfaceFit, SurfaceOptions, View, Weights, fit_surface};
use planarmap::control::Random;

/// As a share of the size.
const GOOD: f64 = 0.005;

#[track_caller]
fn assert_good(shoot: &Shoot, fit: &SurfaceFit) {
    let error = shoot.error(fit);
    assert!(error < GOOD && !fit.warnings.any(), "{:?}: {error}, {:?}", shoot.kind, fit.warnings);
}

fn fit(views: &[View], options: &SurfaceOptions<'_>) -> SurfaceFit {
    fit_surface(views, options, &mut Control::default()).unwrap()
}

#[test]
fn each_kind_comes_back_with_its_degree_and_its_noise() {
    for (kind, views) in [
        (Kind::Triangle(2), 2),
        (Kind::Triangle(3), 4),
        (Kind::RationalTriangle(2), 3),
        (Kind::Square(2), 6),
        (Kind::Square(3), 5),
        (Kind::Steiner, 3),
    ] {
        let shoot = Shoot::new(kind, 1, views);
        let found = shoot.fit(&SurfaceOptions::new(kind.domain())).unwrap();
        assert_good(&shoot, &found);
        assert_eq!(Some(found.surface.degree()), kind.degree());
        assert_eq!(found.surface.is_rational_patch(), matches!(kind, Kind::RationalTriangle(_)));
        assert!(
            found.view_rms.iter().chain([&found.sigma]).all(|rms| (rms - 0.5).abs() < 0.07),
            "{found:?}"
        );
    }
}

#[test]
fn boys_surface_comes_back() {
    let shoot = Shoot::new(Kind::Boy, 1, 8);
    assert_good(&shoot, &shoot.fit(&shoot.options()).unwrap());
}

#[test]
fn an_everyday_object_comes_back_with_an_error_estimate_of_the_right_size() {
    let shoot = Shoot::new(Kind::Potato, 1, 6);
    let found = shoot.fit(&shoot.options().with_degree(6)).unwrap();
    assert_good(&shoot, &found);
    let ratio = found.predicted_error / shoot.error(&found);
    assert!((0.4..4.0).contains(&ratio), "{ratio}");
}

#[test]
fn traced_masks_serve_as_well_with_any_chain_code() {
    let shoot = Shoot::new(Kind::Triangle(3), 2, 4).masked();
    let full = shoot.fit(&shoot.options()).unwrap();
    assert_good(&shoot, &full);
    let corners = |outline: &Vec<[f64; 2]>| {
        let at = |i: usize| outline[i % outline.len()];
        let turns = |&i: &usize| {
            (0..2).any(|a| at(i + outline.len() - 1)[a] + at(i + 1)[a] != 2.0 * at(i)[a])
        };
        (0..outline.len()).filter(turns).map(at).rev().collect()
    };
    let simple = Shoot { outlines: shoot.outlines.iter().map(corners).collect(), ..shoot.clone() };
    assert!(
        Solid::of(&simple.fit(&shoot.options()).unwrap().surface).error(&Solid::of(&full.surface))
            < 5e-4
    );
}

#[test]
fn units_origins_signs_and_mirrors_change_nothing() {
    for (kind, degree) in [(Kind::Triangle(2), 2), (Kind::Potato, 3)] {
        let shoot = Shoot::new(kind, 3, 4);
        let options = shoot.options().with_degree(degree);
        let plain = Solid::of(&shoot.fit(&options).unwrap().surface);
        for (scale, origin) in
            [(1e3, [0.0; 3]), (1e-3, [0.0; 3]), (1.0, [4e5, 5e6, 100.0]), (-1.0, [0.0; 3])]
        {
            let mut other = shoot.in_other_units(scale, origin);
            other.cameras[1] = other.cameras[1].map(|row| row.map(|x| -7.0 * x));
            let found = other.fit(&options).unwrap();
            let error = Solid::of(&found.surface)
                .moved(|point| minus(point, origin).map(|x| x / scale))
                .error(&plain);
            // A mirrored ball has another grid.
            assert!(
                error < if scale < 0.0 { 2e-3 } else { 1e-5 },
                "{kind:?} {scale} {origin:?}: {error}"
            );
        }
    }
}

#[test]
fn affine_cameras_work() {
    let flatten = |camera: &[[f64; 4]; 3]| {
        let row = |k: usize| {
            [0, 1, 2, 3].map(|j| if j < 3 { camera[k][j] - 500.0 * camera[2][j] } else { 2000.0 })
        };
        [row(0), row(1), [0.0, 0.0, 0.0, 4.0]]
    };
    let (kind, cameras) = (Kind::Triangle(2), turntable(3).iter().map(flatten).collect());
    let shoot = Shoot::of(kind, kind.make(&mut Random::new(4)), cameras, SPACING, 4);
    assert_good(&shoot, &shoot.fit(&shoot.options()).unwrap());
}

#[test]
fn marked_occluders_and_the_frame_are_no_outline() {
    for (kind, degree) in [(Kind::Square(2), 2), (Kind::Potato, 6)] {
        let shoot = Shoot::new(kind, 5, 6);
        let options = shoot.options().with_degree(degree);
        assert_good(&shoot, &fit(&shoot.occluded(6, true), &options));

        let (mut views, frame) = (shoot.views(), [650, FRAME[1]]);
        for k in [0, 3] {
            views[k] = View::new(Camera::from_matrix(shoot.cameras[k]).unwrap());
            views[k].set_frame(650, 1000).unwrap();
            views[k]
                .add_outline(Shadow::new(&shoot.truth, &shoot.cameras[k], frame).traced())
                .unwrap();
            views[k].add_outline([[20, 20], [30, 20], [30, 30]]).unwrap();
        }
        let found = fit(&views, &options);
        assert_good(&shoot, &found);
        assert_eq!(found.outlines_left_out, 2);
    }
}

#[test]
fn cameras_that_are_slightly_off_are_corrected() {
    for (kind, degree) in [(Kind::Triangle(3), 3), (Kind::Potato, 6)] {
        let shoot = Shoot::new(kind, 6, 6);
        let off = shoot.with_cameras_off(0.5, &mut Random::new(1));
        let mut options = shoot.options().with_degree(degree);
        (options.refine_cameras, options.weights) = (true, Weights::Polynomial);
        let found = off.fit(&options).unwrap();
        assert!(found.rms < 0.9 && !found.warnings.any(), "{kind:?}: {found:?}");
        // The corrected cameras see the surface within the outlines, which the given ones miss.
        let solid = Solid::of(&found.surface);
        let miss = |camera: &[[f64; 4]; 3], outline: &Vec<[f64; 2]>| {
            let pixels: Vec<_> = solid.points.iter().map(|&point| project(camera, point)).collect();
            let top_left = |all: &[[f64; 2]]| {
                [0, 1].map(|a| all.iter().map(|p| p[a]).fold(f64::INFINITY, f64::min))
            };
            distance(top_left(&pixels), top_left(outline))
        };
        let total = |cameras: &[_]| {
            cameras.iter().zip(&shoot.outlines).map(|(c, o)| miss(c, o)).sum::<f64>()
        };
        let corrected: Vec<_> = found.cameras.iter().map(Camera::matrix).collect();
        assert!(total(&corrected) < 0.25 * total(&off.cameras), "{kind:?}");
    }
}

#[test]
fn a_surface_is_followed_as_it_moves_and_found_again_when_lost() {
    for (kind, degree) in [(Kind::Square(3), 3), (Kind::Steiner, 2), (Kind::Potato, 6)] {
        let shoot = Shoot::new(kind, 7, 6);
        let first = shoot.fit(&shoot.options().with_degree(degree)).unwrap();
        let step = |[x, y, z]: [f64; 3]| {
            [x + 0.04 * y + 0.05, y - 0.04 * x, 0.98 * z + 0.02 * x * f64::from(degree > 2)]
        };
        let next = Shoot::of(kind, shoot.truth.moved(step), shoot.cameras.clone(), SPACING, 8);
        let second = next.fit(&SurfaceOptions::tracking(&first.surface)).unwrap();
        assert_good(&next, &second);
        assert!(second.followed && second.surface.degree() == degree);
    }
    let other = Shoot::new(Kind::Triangle(2), 9, 3);
    let speck = crate::parse_surface("# domain: triangle\n0\n0\n0\n(s+t+u)^2").unwrap();
    let afresh = other.fit(&SurfaceOptions::tracking(&speck)).unwrap();
    assert_good(&other, &afresh);
    assert!(!afresh.followed);
}
