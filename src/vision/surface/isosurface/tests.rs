use super::*;
use crate::control::Random;
use crate::vision::numeric::{square, uniform};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::f64::consts::PI;

/// A solid within the cube from -1 to 1, as a function that is negative inside.
type Solid<'a> = &'a dyn Fn(Vec3) -> f64;

/// Calls `work` on a grid of so many nodes a side, whose gradient is far from length 1.
fn with_grid<T>(solid: Solid<'_>, side: usize, work: impl FnOnce(&ScalarGrid<'_>) -> T) -> T {
    let (origin, cell) = (Vector([-1.0; 3]), 2.0 / (side - 1) as f64);
    let value = |p: Vec3| solid(p) * (1.2 + p[0]) / cell;
    let field = |p: Vec3| {
        let here = value(p);
        let moved = |axis: usize| Vector(from_fn(|k| p[k] + if k == axis { 1e-7 } else { 0.0 }));
        (here, Vector(from_fn(|axis| (value(moved(axis)) - here) / 1e-7)))
    };
    let node = |i: usize| Vector([i % side, i / side % side, i / side / side].map(|k| k as f64));
    let values = Vec::from_iter((0..side.pow(3)).map(|i| value(origin + node(i) * cell) as f32));
    work(&ScalarGrid { size: [side; 3], origin, cell, values: &values, field: &field })
}

fn checked_mesh(grid: &ScalarGrid<'_>, triangles: usize) -> Mesh {
    let mesh = mesh(grid, triangles, &WorkCounter::unobserved()).unwrap();
    assert_closed_manifold(&mesh);
    assert_eq!(crossings(&mesh), 0);
    assert!(mesh.triangles.len() >= triangles && mesh.volume() > 0.0);
    assert!(50 * slivers(&mesh) < mesh.triangles.len(), "{} slivers", slivers(&mesh));
    assert!(mesh.normals.iter().all(|&normal| (Vector(normal).norm() - 1.0).abs() < 1e-9));
    mesh
}

fn solid_mesh(solid: Solid<'_>, side: usize, triangles: usize) -> Mesh {
    with_grid(solid, side, |grid| checked_mesh(grid, triangles))
}

fn corners(mesh: &Mesh) -> impl Iterator<Item = [Vec3; 3]> {
    mesh.triangles.iter().map(|corners| corners.map(|i| Vector(mesh.vertices[i as usize])))
}

/// The triangles at each vertex form one cycle.
fn assert_closed_manifold(mesh: &Mesh) {
    let mut links = alloc::vec![BTreeMap::new(); mesh.vertices.len()];
    for &[a, b, c] in &mesh.triangles {
        for [vertex, from, to] in [[a, b, c], [b, c, a], [c, a, b]] {
            assert!(vertex != from && links[vertex as usize].insert(from, to).is_none());
        }
    }
    for mut link in links {
        assert!(link.len() >= 3);
        let (first, mut at) = link.pop_first().unwrap();
        while at != first {
            at = link.remove(&at).unwrap();
        }
        assert!(link.is_empty());
    }
}

fn slivers(mesh: &Mesh) -> usize {
    let is_sharp =
        |a: Vec3, b: Vec3, c: Vec3| (b - a).unit().dot((c - a).unit()) > libm::cos(PI / 18.0);
    corners(mesh)
        .filter(|&[a, b, c]| is_sharp(a, b, c) | is_sharp(b, c, a) | is_sharp(c, a, b))
        .count()
}

/// How often a side passes through a triangle that has neither of its ends, in exact arithmetic.
fn crossings(mesh: &Mesh) -> usize {
    type Point = [i64; 3];
    let sign = |a: Point, b: Point, c: Point, d: Point| {
        let [u, v, w] = [b, c, d].map(|p| [0, 1, 2].map(|k| i128::from(p[k] - a[k])));
        let term = |i: usize, j: usize, k: usize| u[i] * (v[j] * w[k] - v[k] * w[j]);
        (term(0, 1, 2) + term(1, 2, 0) + term(2, 0, 1)).signum()
    };
    let piercings = |sides: [Point; 3], [a, b, c]: [Point; 3]| {
        let pierces = |p: Point, q: Point| {
            let turns = || [sign(p, q, a, b), sign(p, q, b, c), sign(p, q, c, a)];
            sign(a, b, c, p) * sign(a, b, c, q) < 0
                && !(turns().contains(&1) && turns().contains(&-1))
        };
        (0..3).filter(|&k| pierces(sides[k], sides[(k + 1) % 3])).count()
    };
    let mut boxed = Vec::from_iter(corners(mesh).map(|corners| {
        let [a, b, c] = corners.map(|p| p.0.map(|x| (x * 1e10) as i64));
        let low: Point = from_fn(|k| a[k].min(b[k]).min(c[k]));
        (low, [0, 1, 2].map(|k| a[k].max(b[k]).max(c[k])), [a, b, c])
    }));
    boxed.sort_by_key(|(low, ..)| low[0]);
    let mut count = 0;
    for (i, (low, high, first)) in boxed.iter().enumerate() {
        for (from, to, second) in boxed[i + 1..].iter().take_while(|other| other.0[0] <= high[0]) {
            if from[1] <= high[1] && low[1] <= to[1] && from[2] <= high[2] && low[2] <= to[2] {
                count += piercings(*first, *second) + piercings(*second, *first);
            }
        }
    }
    count
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() < tolerance, "{found} for {expected}");
}

fn ball(p: Vec3) -> f64 {
    p.norm() - 0.8
}

fn torus(p: Vec3) -> f64 {
    libm::hypot(libm::hypot(p[0], p[1]) - 0.6, p[2]) - 0.2
}

/// Coordinates along axes that are oblique to the grid.
fn tilted(p: Vec3) -> Vec3 {
    crate::vision::numeric::Mat3::rotation(Vector([0.3, 0.2, 0.1])).apply(p)
}

#[test]
fn a_ball_is_close_and_unbiased() {
    let mesh = solid_mesh(&ball, 32, Mesh::DEFAULT_TRIANGLES);
    assert!(mesh.triangles.len() <= Mesh::DEFAULT_TRIANGLES + 1);
    assert_eq!(mesh.topology(), Ok((1, 0)));
    // With its vertices on the sphere, it would lack 6e-4 of the volume.
    assert_near(mesh.volume(), 4.0 / 3.0 * PI * 0.512, 5e-5);
    assert_near(mesh.area(), 4.0 * PI * 0.64, 2e-4);
    let points = corners(&mesh).map(|[a, b, c]| a * 0.6 + b * 0.3 + c * 0.1);
    assert!(points.map(|p| square(ball(p) / 1.6)).sum::<f64>() / 20_000.0 < square(5e-5));
    for (&point, &normal) in mesh.vertices.iter().zip(&mesh.normals) {
        assert!(Vector(point).unit().dot(Vector(normal)) > 0.9999);
    }
}

#[test]
fn a_torus_keeps_its_handle_at_any_count() {
    for (triangles, most, tolerance) in [(2000, 2040, 2e-3), (200, 204, 0.05), (0, 60, 0.9)] {
        let mesh = solid_mesh(&torus, 30, triangles);
        assert!(mesh.triangles.len() <= most, "{}", mesh.triangles.len());
        assert_eq!(mesh.topology(), Ok((1, 1)));
        assert_near(mesh.volume(), 2.0 * PI * PI * 0.6 * 0.04, tolerance);
    }
}

#[test]
fn balls_a_hundredth_of_a_cell_apart_stay_apart() {
    let balls = |p: Vec3| Vector([p[0].abs() - 0.4004, p[1], p[2]]).norm() - 0.4;
    for triangles in [100, 1500] {
        let mesh = solid_mesh(&balls, 25, triangles);
        assert_eq!(mesh.topology(), Ok((2, 0)));
        assert_near(mesh.volume(), 8.0 / 3.0 * PI * 0.064, 5.0 / triangles as f64);
    }
}

#[test]
fn a_plate_and_a_rod_thinner_than_a_cell_keep_their_volume() {
    for radii in [[0.8, 0.8, 0.02], [0.03, 0.8, 0.03]] {
        let ellipsoid = |p: Vec3| 0.02 * (Vector::<3>(from_fn(|k| p[k] / radii[k])).norm() - 1.0);
        let mesh = solid_mesh(&ellipsoid, 25, 1500);
        assert_eq!(mesh.topology(), Ok((1, 0)));
        assert_near(mesh.volume(), 4.0 / 3.0 * PI * radii.iter().product::<f64>(), 0.02);
    }
}

#[test]
fn a_box_that_a_plane_cuts_keeps_its_creases() {
    let cut_box = |p: Vec3| {
        let [x, y, z] = tilted(p).0;
        (x.abs().max(y.abs()).max(z.abs()) - 0.5).max(0.3 * x - z - 0.2)
    };
    let mesh = solid_mesh(&cut_box, 30, 2000);
    assert_eq!(mesh.topology(), Ok((1, 0)));
    assert_near(mesh.volume(), 0.7, 1e-3);
    assert_near(mesh.area(), 1.0 + 2.8 + libm::sqrt(1.09), 0.01);
}

#[test]
fn rough_fields_give_sound_meshes_of_the_same_topology() {
    for seed in 0..4 {
        let random = &mut Random::new(seed);
        let waves: [Vec3; 6] = from_fn(|_| Vec3::random_unit(random) * uniform(random, 5.0, 16.0));
        let rough = |p: Vec3| {
            let sum: f64 = waves.iter().map(|wave| libm::sin(wave.dot(p) + wave[0])).sum();
            (0.1 * sum).max(ball(p))
        };
        let [few, many] = [0, 3000].map(|triangles| solid_mesh(&rough, 13, triangles));
        assert_eq!(few.topology(), many.topology());
    }
}

/// Noise has all the cases of marching cubes, with zeros and ties, and the field is no help.
#[test]
fn values_that_the_field_contradicts_give_sound_meshes() {
    const VALUES: [f32; 9] = [-1.0, -1.0, -0.3, -1e-30, 0.0, 0.5, 1.0, f32::NAN, f32::INFINITY];
    let fields: [&dyn Fn(Vec3) -> (f64, Vec3); 3] =
        [&|_| (0.0, Vec3::ZERO), &|p| (f64::NAN, p), &|p| (p.norm() - 5.0, p.unit())];
    for (seed, field) in (0..).zip(fields) {
        let random = &mut Random::new(seed);
        let values = &Vec::from_iter((0..720).map(|_| VALUES[random.below(9) as usize]));
        let grid = ScalarGrid { size: [8, 9, 10], origin: Vec3::ZERO, cell: 1.0, values, field };
        let start = marching_cubes(&grid, &WorkCounter::unobserved()).unwrap();
        let vertices = Buffer::collect(start.points.iter().map(|point| point.0)).unwrap();
        let start = Mesh { vertices, normals: Buffer::new(), triangles: start.triangles };
        assert_closed_manifold(&start);
        assert_eq!(crossings(&start), 0);
        assert_eq!(checked_mesh(&grid, 1000).topology(), start.topology());
    }
}

#[test]
fn a_grid_with_no_inner_node_inside_gives_no_triangles() {
    for size in [[0, 3, 3], [1, 1, 1], [2, 2, 2], [9, 1, 3], [4, 4, 4], [usize::MAX; 3]] {
        let (values, field) = (&[-1.0; 27], &|p| (0.0, p));
        let grid = ScalarGrid { size, origin: Vec3::ZERO, cell: 1.0, values, field };
        let mesh = mesh(&grid, 100, &WorkCounter::unobserved()).unwrap();
        assert_eq!((mesh.triangles.len(), mesh.volume(), mesh.topology()), (0, 0.0, Ok((0, 0))));
    }
}

#[test]
fn the_test_for_intersections_agrees_with_exact_arithmetic() {
    let (random, counter) = (&mut Random::new(1), &WorkCounter::unobserved());
    let mut found = 0;
    for _ in 0..100 {
        let mut surface = with_grid(&ball, 6, |grid| marching_cubes(grid, counter).unwrap());
        let vertex = random.below(surface.points.len() as u64) as usize;
        surface.points[vertex] = surface.points[vertex] + Vec3::random_unit(random) * 2.0;
        let tree = box_tree::BoxTree::new(&surface, counter).unwrap();
        let is_suspect = !separation::suspects(&surface, &tree, counter).unwrap().is_empty();
        let vertices = Buffer::collect(surface.points.iter().map(|point| point.0)).unwrap();
        let mesh = Mesh { vertices, normals: Buffer::new(), triangles: surface.triangles };
        assert_eq!(is_suspect, crossings(&mesh) > 0);
        found += usize::from(is_suspect);
    }
    assert!((10..90).contains(&found), "{found}");
}
