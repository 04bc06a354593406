//! What can be asked of a surface, against closed forms.

use crate::studio::shadow::{distance, nearest_on, project};
use crate::studio::solid::{cross, dot, length, minus};
use crate::studio::{camera, shapes::gaussian};
use crate::{assert_refused, parse_surface};
use planarmap::Control;
use planarmap::Status::InvalidInput;
use planarmap::camera::{Camera, Distortion, Pose};
use planarmap::contour::Window;
use planarmap::control::Random;
use planarmap::surface::{Domain, Stroke, Surface};
use std::collections::HashMap;

pub const ELLIPSOID: &str = "# domain: sphere\n3*s+10\n2*t\nu\n1\n";
pub const ROMAN: &str = "# domain: plane\nt*u\ns*u\ns*t\ns^2+t^2+u^2\n";

fn contour(surface: &str, camera: &Camera) -> Vec<Stroke> {
    parse_surface(surface)
        .unwrap()
        .contour(camera, &mut Control::default())
        .unwrap()
        .into_iter()
        .collect()
}

#[test]
fn an_ellipsoid_has_its_points_normals_and_volume() {
    let surface = parse_surface(ELLIPSOID).unwrap();
    assert!(length(minus(surface.evaluate([6.0, 0.0, 8.0]).unwrap(), [11.8, 0.0, 0.8])) < 1e-12);
    let normal = surface.normal([6.0, 0.0, 8.0]).unwrap();
    assert!((dot(normal, [0.2, 0.0, 0.8]) - length([0.2, 0.0, 0.8])).abs() < 1e-12);
    let mesh = surface.mesh(20_000, &mut Control::default()).unwrap();
    let corners = mesh.triangles.iter().map(|corners| corners.map(|i| mesh.vertices[i as usize]));
    let volume: f64 = corners.map(|[a, b, c]| dot(cross(a, b), c) / 6.0).sum();
    assert!((volume / (8.0 * std::f64::consts::PI) - 1.0).abs() < 1e-3, "{volume}");
    assert_refused(surface.evaluate([0.0; 3]), InvalidInput, "not on the sphere");
    assert_refused(surface.control_net(), InvalidInput, "no control net");
    assert_refused(surface.mesh(0, &mut Control::default()), InvalidInput, "not 0");
}

#[test]
fn closed_meshes_have_no_open_side() {
    for (text, euler) in [(ELLIPSOID, 2), (ROMAN, 1)] {
        let mesh = parse_surface(text).unwrap().mesh(500, &mut Control::default()).unwrap();
        let mut uses = HashMap::new();
        for &[a, b, c] in &mesh.triangles {
            [(a, b), (b, c), (c, a)]
                .iter()
                .for_each(|&(i, j)| *uses.entry((i.min(j), i.max(j))).or_insert(0) += 1);
        }
        assert!(mesh.triangles.len() >= 500 && uses.values().all(|&count| count == 2));
        assert_eq!(mesh.vertices.len() + mesh.triangles.len() - uses.len(), euler);
    }
}

#[test]
fn control_nets_make_the_patches_of_the_textbooks() {
    // A quarter of a cylinder has the weights 1, √½, 1 around it.
    let arc = [[1.0, 0.0, 1.0], [1.0, 1.0, 0.5f64.sqrt()], [0.0, 1.0, 1.0]];
    let net: Vec<_> =
        arc.iter().flat_map(|&[x, y, weight]| [0.0, 1.0, 2.0].map(|z| [x, y, z, weight])).collect();
    let cylinder = Surface::from_control_net(Domain::Square, 2, &net).unwrap();
    let [x, y, z] = cylinder.evaluate([0.3, 0.25, 0.0]).unwrap();
    assert!((x.hypot(y) - 1.0).abs() + (z - 0.5).abs() < 1e-12 && x > y);
    assert!(cylinder.is_rational_patch() && *cylinder.control_net().unwrap() == *net);
    assert_refused(cylinder.evaluate([1.1, 0.0, 0.0]), InvalidInput, "not on the square");
    assert_refused(
        Surface::from_control_net(Domain::Square, 3, &net),
        InvalidInput,
        "wrong length",
    );

    let triangle = parse_surface("# domain: triangle\ns^2\n2*s*t\nu^2\n(s+t+u)^2").unwrap();
    let net = triangle.control_net().unwrap();
    assert_eq!(
        [net[0], net[1], net[5]],
        [[1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]]
    );
}

#[test]
fn a_ball_has_one_visible_circle_which_a_lens_bends() {
    let intrinsics = [[600.0, 0.0, 0.0], [0.0, 600.0, 0.0], [0.0, 0.0, 1.0]];
    let pose = Pose::from_rotation_vector([0.3, 0.2, 0.1], [0.0, 0.0, 5.0]).unwrap();
    let camera =
        Camera::new(intrinsics, Distortion::Standard(&[-0.2, 0.0, 0.0, 0.0]), pose).unwrap();
    let ball = "# domain: sphere\n3*s\n3*t\n3*u\n1";
    let [circle] = &contour(ball, &camera)[..] else { panic!("one stroke") };
    assert!(
        !circle.is_hidden && !circle.is_border && circle.pixels.first() == circle.pixels.last()
    );
    // The cone's half angle has the tangent 3/4.
    let radius = 600.0 * 0.75 * (1.0 - 0.2 * 0.5625);
    assert!(circle.pixels.iter().all(|&pixel| (distance(pixel, [0.0; 2]) - radius).abs() < 0.01));
    let engulfing = parse_surface(&ball.replace('3', "6")).unwrap();
    assert_refused(engulfing.contour(&camera, &mut Control::default()), InvalidInput, "behind");
}

#[test]
fn a_folded_sheet_hides_its_shorter_flap() {
    // Seen along z, the sheet runs from x = 4 at z = −2 to its fold at x = 0, and back to x = 1.
    let sheet = "# domain: square\n(3*s-2)^2\nt*(3-s)+s/2\n3*s-2\n1";
    let along_z = [[100.0, 0.0, 0.0, 0.0], [0.0, 100.0, 0.0, 0.0], [0.0, 0.0, 0.0, 1.0]];
    for (up, is_flap_hidden) in [(1.0, true), (-1.0, false)] {
        let camera =
            Camera::from_matrix([along_z[0], along_z[1].map(|x| up * x), along_z[2]]).unwrap();
        let strokes = contour(sheet, &camera);
        let through = |x: f64| {
            let pixel = [x, up * 150.0];
            let passes = |s: &&Stroke| {
                s.pixels.windows(2).any(|p| distance(nearest_on(pixel, [p[0], p[1]]), pixel) < 0.1)
            };
            strokes.iter().find(passes).map(|stroke| (stroke.is_border, stroke.is_hidden))
        };
        assert_eq!(through(0.0), Some((false, false)));
        assert_eq!(through(100.0), Some((true, is_flap_hidden)));
        assert_eq!(through(400.0), Some((true, false)));
    }
}

#[test]
fn a_camera_makes_the_real_map_whose_contour_it_traces() {
    let (surface, matrix) = (parse_surface(ROMAN).unwrap(), camera(20.0));
    let camera = Camera::from_matrix(matrix).unwrap();
    let (map, random) = (surface.real_map(&camera).unwrap(), &mut Random::new(1));
    let source = [0; 3].map(|_| gaussian(random));
    assert!(
        distance(
            map.evaluate(source).unwrap(),
            project(&matrix, surface.evaluate(source).unwrap())
        ) < 1e-9
    );
    let exact = map.contour(&Window::new([0.0; 2], [1000.0; 2]).unwrap(), 0.01).unwrap();
    let strokes = contour(ROMAN, &camera);
    for &pixel in strokes.iter().flat_map(|stroke| &stroke.pixels) {
        let mut sides = exact.iter().flat_map(|polyline| polyline.windows(2));
        assert!(
            sides.any(|side| distance(nearest_on(pixel, [side[0], side[1]]), pixel) < 0.1),
            "{pixel:?}"
        );
    }
    assert!(
        strokes.iter().any(|stroke| stroke.is_hidden)
            && strokes.iter().any(|stroke| !stroke.is_hidden)
    );
    assert_refused(parse_surface(ELLIPSOID).unwrap().real_map(&camera), InvalidInput, "no map");
}
