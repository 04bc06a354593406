use super::band::Band;
use super::components::Components;
use super::field::Field;
use super::solver::{Constraint, Solver};
use super::{MeshFit, MeshOptions, fit_mesh};
use crate::control::{Control, Random, unobserved};
use crate::error::{Result, Status};
use crate::vision::camera::{Camera, Distortion, Pose};
use crate::vision::edges::mask::Mask;
use crate::vision::multiview::input::View;
use crate::vision::numeric::{Mat3, Vec3, Vector, mean, sqrt, square};
use std::vec::Vec;

const BOX: [Vec3; 2] = [Vector([-1.0; 3]), Vector([1.0; 3])];

fn field_of(cell: f64, function: impl Fn(Vec3) -> f64) -> Field {
    unobserved(|_| Field::sampled(BOX, cell, &mut |point| Ok(function(point)))).unwrap()
}

#[test]
fn a_field_has_its_gradient_and_keeps_a_cubic_when_refined() {
    let coarse = field_of(0.3, |p| p[0] * p[0] * p[1] - p[2] * p[2] * p[2] + p[1] * p[2]);
    let fine = unobserved(|counter| coarse.refined(BOX, 0.2, counter)).unwrap();
    let random = &mut Random::new(1);
    for _ in 0..50 {
        let (point, step) = (Vec3::random_unit(random), Vec3::random_unit(random) * 0.01);
        let (value, gradient) = fine.value_and_gradient(point);
        assert!((value * fine.cell - coarse.value(point) * coarse.cell).abs() < 1e-4);
        let difference = 0.5 * (fine.value(point + step) - fine.value(point - step));
        assert!((difference - gradient.dot(step) / fine.cell).abs() < 1e-4);
    }
}

/// A plane does not bend, so it is the least energy's answer to constraints that it meets.
#[test]
fn the_solver_restores_a_plane() {
    let plane = |p: Vec3| 0.6 * p[0] + 0.8 * p[2];
    let mut field = field_of(0.4, |p| plane(p) + 0.3 * (1.0 - p.norm_squared()).max(0.0));
    let random = &mut Random::new(2);
    let points: Vec<Vec3> = (0..40).map(|_| Vec3::random_unit(random) * random.unit()).collect();
    let constraint = |&point| Constraint { point, weight: 100.0, target: plane(point) / 0.4 };
    let constraints: Vec<Constraint> = points[..20].iter().map(constraint).collect();
    unobserved(|counter| {
        let band = Band::new(&field, &mut points.iter().copied(), 6, counter)?;

        Solver::new(&field, band, &mut |_, _| Ok(None))?.minimise(
            &mut field,
            &constraints,
            false,
            300,
            counter,
        )
    })
    .unwrap();
    assert!(points.iter().all(|&point| (0.4 * field.value(point) - plane(point)).abs() < 1e-3));
}

#[test]
fn components_are_those_of_spreading_labels() {
    let (random, size) = (&mut Random::new(3), [5, 4, 3]);
    for _ in 0..50 {
        let values: Vec<f32> = (0..60).map(|_| random.unit() as f32 - 0.4).collect();
        let found = unobserved(|counter| Components::new(&values, size, true, counter)).unwrap();
        let mut labels: Vec<_> = (0..60).map(|i| (values[i] < 0.0).then_some(i)).collect();
        for i in (0..60).cycle().take(60 * 30) {
            for (stride, count) in [1, 5, 20].into_iter().zip(size) {
                if i / stride % count > 0 && labels[i].is_some() && labels[i - stride].is_some() {
                    labels[i] = labels[i].min(labels[i - stride]);
                    labels[i - stride] = labels[i];
                }
            }
        }
        for (i, j) in (0..3600).map(|pair| (pair / 60, pair % 60)) {
            assert_eq!(found.of(i) == found.of(j), labels[i] == labels[j]);
        }
    }
}

/// Two balls: their centres and radii.
const BALLS: [([f64; 3], f64); 2] = [([0.3, 0.1, 0.4], 0.45), ([-0.3, -0.2, -0.5], 0.35)];
const SIDE: usize = 96;

fn camera(index: usize, lens: &[f64], tilt: f64) -> Camera {
    let turn = Mat3::rotation([1.8, 0.0, 0.0].into())
        * Mat3::rotation([0.0, 0.0, 0.55 * index as f64].into());
    let error = Mat3::rotation(Vec3::random_unit(&mut Random::new(index as u64)) * tilt);
    let pose = Pose::new((error * turn).0.map(|row| row.0), error.apply([0.0, 0.0, 4.0].into()).0);
    let intrinsics = [[170.0, 0.0, 48.0], [0.0, 170.0, 48.0], [0.0, 0.0, 1.0]];
    Camera::new(intrinsics, Distortion::Standard(lens), pose.unwrap()).unwrap()
}

/// The balls as `camera` sees them in so many rows, in a view that has the camera `told`.
fn view(camera: Camera, told: Camera, rows: usize) -> View {
    let pixel = |i: usize| {
        let undistorted = camera.undistort([(i % SIDE) as f64, (i / SIDE) as f64]).unwrap();
        let (origin, along) = camera.projection().ray(undistorted.into());
        let hits = |&(centre, radius): &([f64; 3], f64)| {
            (origin - centre.into()).cross(along).norm() < radius
        };
        u8::from(BALLS.iter().any(hits))
    };
    let pixels: Vec<u8> = (0..SIDE * rows).map(pixel).collect();
    let mask = Mask::new(&pixels, SIDE as u32, rows as u32, SIDE).unwrap();
    View::from_mask(told, mask, &mut Control::default()).unwrap()
}

fn fit(view: impl Fn(usize) -> View, refine_cameras: bool) -> Result<MeshFit> {
    let options =
        MeshOptions { resolution: 14, triangles: 500, refine_cameras, ..MeshOptions::default() };
    fit_mesh(&(0..6).map(view).collect::<Vec<_>>(), &options, &mut Control::default())
}

/// The RMS distance of the vertices from the balls, once `back` has moved them.
fn error(fit: &MeshFit, back: impl Fn(Vec3) -> Vec3) -> f64 {
    let distance = |point: Vec3| {
        let each = BALLS.map(|(centre, radius)| (point - centre.into()).norm() - radius);
        each[0].min(each[1])
    };
    sqrt(mean(fit.mesh.vertices.iter().map(|&vertex| square(distance(back(vertex.into()))))))
}

#[test]
fn any_kind_of_camera_finds_two_balls() {
    let check = |fit: Result<MeshFit>, back: &dyn Fn(Vec3) -> Vec3| {
        let fit = fit.unwrap();
        assert!(fit.parts == 2 && fit.handles == 0 && fit.volume > 0.0 && !fit.warnings.any());
        assert!(error(&fit, back) < 0.015, "{}", error(&fit, back));
    };
    // A lens, with a frame that cuts every other view.
    let lens = |i| camera(i, &[-0.8, 0.0, 0.01, 0.0], 0.0);
    check(fit(|i| view(lens(i), lens(i), if i % 2 == 0 { SIDE } else { 70 }), false), &|p| p);
    let affine = |i| {
        let [x, y, depth] = camera(i, &[], 0.0).matrix();
        let row = |row: [f64; 4]| {
            core::array::from_fn(|k| row[k] - if k < 3 { 48.0 * depth[k] } else { 0.0 })
        };
        Camera::from_matrix([row(x), row(y), [0.0, 0.0, 0.0, 4.0]]).unwrap()
    };
    check(fit(|i| view(affine(i), affine(i), SIDE), false), &|p| p);
    // A mirrored world in other units, far from its origin.
    let (mirror, offset) = (Mat3::diagonal([-1e-3, 1e-3, 1e-3]), Vec3::from([1e4, -2e4, 0.0]));
    let mirrored = |i| view(camera(i, &[], 0.0), camera(i, &[], 0.0).after(&mirror, offset), SIDE);
    check(fit(mirrored, false), &|p| mirror.apply(p) + offset);
}

#[test]
fn one_wrong_camera_is_named_and_a_wrong_order_refused() {
    let told = |i, tilt| view(camera(i, &[], 0.0), camera(i, &[], tilt), SIDE);
    let found = fit(|i| told(i, if i == 4 { 0.08 } else { 0.0 }), false).unwrap();
    assert_eq!(found.contradicting_view, Some(4));
    assert!(error(&found, |p| p) < 0.015 && found.view_rms[4] > 5.0 * found.rms);
    let shuffled =
        fit(|i| view(camera(i, &[], 0.0), camera([3, 0, 5, 1, 4, 2][i], &[], 0.0), SIDE), false);
    assert_eq!(shuffled.err().map(|error| error.status()), Some(Status::NoFit));
}

#[test]
fn refined_cameras_agree() {
    let found = fit(|i| view(camera(i, &[], 0.0), camera(i, &[], 0.02), SIDE), true).unwrap();
    let scatter = |cameras: &[Camera]| {
        let found = fit(|i| view(camera(i, &[], 0.0), cameras[i], SIDE), false);
        found.map_or(f64::INFINITY, |found| found.rms)
    };
    let given: Vec<Camera> = (0..6).map(|i| camera(i, &[], 0.02)).collect();
    let (before, after) = (scatter(&given), scatter(&found.cameras));
    assert!(after < 0.5 * before, "{before} {after}");
}
