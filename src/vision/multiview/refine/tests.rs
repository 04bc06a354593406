//! The refinement's derivatives against finite differences of its cost.

use super::bending::Smoothness;
use super::estimate::Estimate;
use super::family::SurfaceFamily;
use super::matching::MatchOptions;
use super::objective::{Objective, Refinement};
use super::pose::{POSE_DOF, PosePrior};
use super::prior::Prior;
use crate::control::{Control, Random};
use crate::memory::Buffer;
use crate::vision::camera::{Camera, Distortion, Pose};
use crate::vision::multiview::input::{Scene, View};
use crate::vision::numeric::differences::assert_gradient_within;
use crate::vision::numeric::least_squares::{Problem, Step};
use crate::vision::numeric::{Loss, Vec3};
use crate::vision::surface::{BasisTable, Domain, Grid};
use alloc::vec::Vec;

/// A grid locates folds only roughly, and its chords are not quite their tangents.
const TOLERANCE: f64 = 0.02;

fn shape(domain: Domain, point: Vec3) -> Vec3 {
    let [s, t, u] = point.0;
    match domain {
        Domain::Plane => [2.0 * t * u, 2.0 * s * u + 0.3 * s * s, 2.0 * s * t - 0.2 * t * t],
        Domain::Sphere => [s + 0.1 * t * u, 0.8 * t, 0.7 * u + 0.1 * s * s],
        _ => [2.0 * s - 1.0, 2.0 * t - 1.0, s * s - s * t + 0.7 * t * t],
    }
    .into()
}

/// Three cameras, whose outlines are the convex hulls of a slightly larger surface.
fn scene(family: SurfaceFamily) -> Scene {
    let intrinsics = [[1700.0, 0.0, 500.0], [0.0, 1700.0, 500.0], [0.0, 0.0, 1.0]];
    let views = [[0.1, 0.2, 0.0], [1.3, 0.1, 0.2], [0.3, 1.4, -0.4]].map(|turn| {
        let pose = Pose::from_rotation_vector(turn, [0.0, 0.0, 5.0]).unwrap();
        let mut view = View::new(Camera::new(intrinsics, Distortion::Standard(&[]), pose).unwrap());
        let points = Grid::points(family.domain, 40).unwrap();
        let pixel =
            |&point: &Vec3| view.camera.project((shape(family.domain, point) * 1.01).0).unwrap();
        let pixels: Vec<_> = points.iter().map(pixel).collect();
        let farthest = |step: u32| {
            let (y, x) = libm::sincos(core::f64::consts::TAU * f64::from(step) / 50.0);
            *pixels
                .iter()
                .max_by(|a, b| (a[0] * x + a[1] * y).total_cmp(&(b[0] * x + b[1] * y)))
                .unwrap()
        };
        view.add_outline((0..50).map(farthest)).unwrap();
        view
    });
    Scene::new(&views.each_ref(), None, &mut Control::default()).unwrap()
}

#[test]
fn the_normal_equations_have_the_gradient_of_the_cost_on_every_domain() {
    for domain in Domain::ALL {
        let family = SurfaceFamily::new(domain, 2, domain != Domain::Sphere);
        let (scene, random) = (scene(family), &mut Random::new(1));
        let mut place = |point: Vec3| {
            ((shape(domain, point) - scene.centre) * (1.0 / scene.radius)).extended(1.0)
        };
        let coefficients = family.basis().unwrap().approximate(&mut place).unwrap();
        let table = BasisTable::new(family.basis().unwrap(), 40, domain == Domain::Sphere).unwrap();
        let smoothness = Smoothness { bending: 1e3, pinching: 1e3, min_stretch: 1.0 };
        let objective = Objective {
            views: scene.all_views().unwrap(),
            family,
            grid_steps: table.steps,
            matching: MatchOptions { spacing: 30.0, side_penalty: 0.0, margin: 10.0 },
            loss: Loss::Cauchy(10.0),
            prior: match domain.is_patch() {
                true => Prior::flat(&table.basis, 1e4).unwrap(),
                false => Prior::near(&[], &|_| 0.0).unwrap(),
            },
            smoothness: (domain == Domain::Sphere).then_some(smoothness),
            pose_prior: Some(PosePrior { rotation: 1e6, translation: 1e6 }),
        };
        let mut estimate = Estimate::new(coefficients, 3).unwrap();
        for pose_delta in &mut estimate.pose_deltas {
            *pose_delta = pose_delta.stepped(&[0; POSE_DOF].map(|_| 0.004 * (random.unit() - 0.5)));
        }
        let control = &mut Control::default();
        let mut problem = Refinement::new(objective, &table, control).unwrap();
        let point = problem.evaluate(estimate, None).unwrap().unwrap();
        let linear = problem.linearise(&point).unwrap();
        assert_gradient_within(TOLERANCE, &linear.rhs(), |change| {
            let step = Step {
                change: Buffer::from_slice(change).unwrap(),
                predicted_decrease: 0.0,
                damping: 0.0,
            };
            -0.5 * problem.advance(&point, &linear, &step).unwrap().unwrap().cost
        });
    }
}
