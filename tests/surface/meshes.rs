//! Meshes of any shape from masks, against planted objects.

use crate::assert_refused;
use crate::studio::figures::{Figure, Photo};
use crate::studio::shadow::{Matrix, project};
use crate::studio::solid::{Solid, cross, dot, length, minus};
use crate::studio::turntable;
use planarmap::contour::views::{
    Mask, MeshFit, MeshOptions, SurfaceOptions, View, fit_mesh, fit_surface,
};
use planarmap::control::Random;
use planarmap::surface::Domain;
use planarmap::{Control, Result, Status};
use std::collections::HashSet;

const FRAME: [i32; 2] = [400, 400];
/// As a fraction of the size, from 8 views at the quick setting.
const GOOD: f64 = 0.008;

/// The studio's turntable with fewer pixels.
fn cameras(count: usize) -> Vec<Matrix> {
    let shrunk = |[x, y, depth]: Matrix| [x.map(|c| 0.4 * c), y.map(|c| 0.4 * c), depth];
    turntable(count).into_iter().map(shrunk).collect()
}

fn photos(truth: &Solid, count: usize) -> Vec<Photo> {
    cameras(count).into_iter().map(|camera| Photo::new(truth, camera, FRAME)).collect()
}

fn views(photos: &[Photo]) -> Vec<View> {
    photos.iter().map(Photo::view).collect()
}

fn try_fit(photos: &[Photo], options: &MeshOptions) -> Result<MeshFit> {
    fit_mesh(&views(photos), options, &mut Control::default())
}

#[track_caller]
fn fit(photos: &[Photo]) -> MeshFit {
    try_fit(photos, &MeshOptions::quick()).unwrap()
}

fn error(truth: &Solid, fit: &MeshFit) -> f64 {
    truth.error(&Solid::of_mesh(&fit.mesh))
}

#[track_caller]
fn assert_good(truth: &Solid, fit: &MeshFit, [parts, handles]: [usize; 2]) {
    let error = error(truth, fit);
    assert!(error < GOOD && !fit.warnings.any(), "{error}, {:?}", fit.warnings);
    assert_eq!((fit.parts, fit.handles, fit.contradicting_view), (parts, handles, None));
}

fn upright(figure: Figure) -> Solid {
    figure.upright(&mut Random::new(1))
}

/// A ring on its edge, through whose hole half the views look.
fn standing_ring() -> Solid {
    upright(Figure::Ring).moved(|[x, y, z]| [x, -z, y])
}

#[test]
fn a_ring_comes_back_closed_and_outward_with_its_handle_and_an_honest_error() {
    let truth = standing_ring();
    let found = try_fit(&photos(&truth, 8), &MeshOptions::default()).unwrap();
    assert_good(&truth, &found, [1, 1]);
    let ratio = error(&truth, &found) * 2.0 / (found.predicted_error.unwrap() * found.diameter);
    // The prediction knows only the room in the hull, of which a smooth ring uses little.
    assert!((0.05..1.0).contains(&ratio), "{ratio}");

    let (mesh, mut sides) = (&found.mesh, HashSet::new());
    assert!((20_000..24_000).contains(&mesh.triangles.len()));
    let (mut volume, mut area, mut inward) = (0.0, 0.0, 0);
    for &[i, j, k] in &mesh.triangles {
        assert!([[i, j], [j, k], [k, i]].iter().all(|&side| sides.insert(side)));
        let [a, b, c] = [i, j, k].map(|i| mesh.vertices[i as usize]);
        let normal = cross(minus(b, a), minus(c, a));
        (volume, area) = (volume + dot(a, normal) / 6.0, area + length(normal) / 2.0);
        inward += usize::from(dot(normal, mesh.normals[i as usize]) <= 0.0);
    }
    assert!(inward == 0 && sides.iter().all(|&[from, to]| sides.contains(&[to, from])));
    // Euler's formula for a torus.
    assert_eq!(mesh.vertices.len() + mesh.triangles.len(), sides.len() / 2);
    assert!((volume / found.volume - 1.0).abs() < 1e-9 && (area / found.area - 1.0).abs() < 1e-9);
}

#[test]
fn separate_objects_stay_apart() {
    let part = |shift: f64| {
        upright(Figure::Potato)
            .moved(|[x, y, z]| [0.45 * x, 0.45 * y + 0.3 * shift, 0.45 * z + shift])
    };
    let (mut truth, other) = (part(-0.5), part(0.5));
    let first = truth.points.len();
    truth.triangles.extend(other.triangles.iter().map(|corners| corners.map(|i| first + i)));
    truth.points.extend(other.points);
    assert_good(&truth, &fit(&photos(&truth, 8)), [2, 0]);
}

#[test]
fn specks_small_holes_marked_occluders_and_the_frame_do_no_harm() {
    let truth = upright(Figure::Potato);
    let mut flawed = photos(&truth, 8);
    flawed[0].paint([12, 380], 4, 255);
    flawed[1].paint([190, 210], 3, 0);
    for k in [2, 5] {
        flawed[k].paint([100, 170], 60, 128);
    }
    flawed[3] = Photo::new(&truth, flawed[3].camera, [280, FRAME[1]]);
    assert_good(&truth, &fit(&flawed), [1, 0]);
}

#[test]
fn affine_cameras_other_units_and_a_mirrored_world_serve_as_well() {
    let truth = upright(Figure::Potato);
    let affine = |camera: Matrix| {
        let row = |a: usize| {
            [0, 1, 2, 3]
                .map(|k| (camera[a][k] - if k < 3 { 200.0 * camera[2][k] } else { 0.0 }) / 4.0)
        };
        Photo::new(&truth, [row(0), row(1), [0.0, 0.0, 0.0, 1.0]], FRAME)
    };
    assert_good(&truth, &fit(&Vec::from_iter(cameras(8).into_iter().map(affine))), [1, 0]);

    // The new world has the old point (x, y, z) at (10⁶ − 1000 x, 1000 y, 1000 z).
    let mut moved = photos(&truth, 8);
    for photo in &mut moved {
        photo.camera = photo.camera.map(|[a, b, c, d]| [-a, b, c, 1e3 * d + 1e6 * a]);
    }
    let found = fit(&moved);
    let back = Solid::of_mesh(&found.mesh).moved(|[x, y, z]| [1e6 - x, y, z].map(|c| c / 1e3));
    assert!(truth.error(&back) < GOOD && found.volume > 0.0);
}

#[test]
fn the_ground_replaces_the_side_that_no_view_sees() {
    let truth = upright(Figure::RoundedBox);
    let floor = truth.points.iter().map(|point| point[2]).fold(0.0, f64::min);
    let (photos, mut options) = (photos(&truth, 8), MeshOptions::quick());
    let floating = fit(&photos);
    assert!(floating.unseen_side.unwrap()[2] < -0.9);
    options.ground = Some([0.0, 0.0, 2.0, -2.0 * floor]);
    let standing = try_fit(&photos, &options).unwrap();
    assert!(standing.unseen_side.is_none() && error(&truth, &standing) < error(&truth, &floating));
    assert!(standing.mesh.vertices.iter().all(|point| point[2] > floor - 0.005));
}

#[test]
fn a_bad_view_is_named_and_cameras_in_the_wrong_order_are_refused() {
    let truth = Figure::Starfish.make(3);
    let good = photos(&truth, 12);
    let mut bitten = good.clone();
    let tip = truth.points.iter().max_by(|a, b| length(**a).total_cmp(&length(**b))).unwrap();
    bitten[5].paint(project(&good[5].camera, *tip).map(|c| c as i32), 90, 0);
    let found = fit(&bitten);
    assert!(
        found.warnings.contradictory && found.contradicting_view == Some(5),
        "{:?}",
        found.view_rms
    );
    assert!(error(&truth, &found) < 2.0 * error(&truth, &fit(&good)));

    let shuffled =
        (0..12).map(|k| Photo { camera: good[(5 * k + 2) % 12].camera, ..good[k].clone() });
    assert_refused(
        try_fit(&Vec::from_iter(shuffled), &MeshOptions::quick()),
        Status::NoFit,
        "camera",
    );
}

#[test]
fn cameras_that_are_off_are_corrected() {
    let truth = Figure::Starfish.make(3);
    let mut off = photos(&truth, 8);
    for (k, photo) in off.iter_mut().enumerate() {
        let shift = [(2.4 * k as f64).cos(), (2.4 * k as f64).sin(), (1.7 * k as f64).cos()];
        photo.camera =
            photo.camera.map(|[a, b, c, d]| [a, b, c, d + 0.025 * dot([a, b, c], shift)]);
    }
    let mut options = MeshOptions::quick();
    options.refine_cameras = true;
    let (plain, refined) = (fit(&off), try_fit(&off, &options).unwrap());
    assert!(refined.rms < 0.6 * plain.rms && error(&truth, &refined) < error(&truth, &plain));
}

#[test]
fn bad_masks_and_options_are_refused() {
    assert_refused(Mask::new(&[0; 11], 4, 3, 4), Status::InvalidInput, "12 bytes");
    assert_refused(Mask::new(&[0; 12], 4, 3, 3), Status::InvalidInput, "stride");
    let mut photos = photos(&upright(Figure::Potato), 3);
    type Change = fn(&mut MeshOptions);
    let changes: [(Change, &str); 4] = [
        (|options| options.triangles = 0, "triangles"),
        (|options| options.resolution = usize::MAX, "resolution"),
        (|options| options.ground = Some([0.0, 0.0, 0.0, 1.0]), "ground"),
        (|options| options.sigma = Some(f64::NAN), "sigma"),
    ];
    for (change, cause) in changes {
        let mut options = MeshOptions::quick();
        change(&mut options);
        assert_refused(try_fit(&photos, &options), Status::InvalidInput, cause);
    }
    assert_refused(try_fit(&photos[..1], &MeshOptions::quick()), Status::Ambiguous, "two views");
    photos[1].pixels.fill(0);
    assert_refused(try_fit(&photos, &MeshOptions::quick()), Status::InvalidInput, "view 1");
}

#[test]
fn the_sphere_warns_of_holes_and_of_limbs_whatever_the_noise_is_said_to_be() {
    let warnings = |truth: &Solid, sigma: f64| {
        let options = SurfaceOptions::new(Domain::Sphere).with_degree(2).with_sigma(sigma);
        fit_surface(&views(&photos(truth, 4)), &options, &mut Control::default()).unwrap().warnings
    };
    let of_ring = warnings(&standing_ring(), 20.0);
    assert!(of_ring.ignored_parts && of_ring.messages().any(|sentence| sentence.contains("free")));
    let of_starfish = warnings(&upright(Figure::Starfish), 20.0);
    assert!(of_starfish.misfit && !of_starfish.ignored_parts);
}
