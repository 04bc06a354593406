//! A sheet that shows a mesh shaded from two sides, and its outline on each view's mask.

use super::canvas;
use super::z_buffer::{self, Vertex};
use crate::failure::Failure;
use planarmap::camera::Camera;
use planarmap::contour::views::View;
use planarmap::surface::Mesh;
use std::array::from_fn;
use tiny_skia::{FillRule, Pixmap, Transform};

type Vector = [f64; 3];
type Colour = [u8; 3];

/// The sheet has so many columns of square tiles, of so many pixels. A view takes one tile, and a
/// shaded picture two by two.
const COLUMNS: usize = 8;
const TILE: usize = 200;
/// What a tile shows takes this fraction of its side.
const FILLED: f64 = 0.9;
/// The mesh is rendered this many times finer and averaged, which smooths its edges.
const OVERSAMPLING: usize = 2;

/// In degrees: the turns about the first camera's vertical that give the shaded pictures. They
/// avoid the views of a turntable, in which even a poor mesh looks right.
const TURNS: [f64; 2] = [25.0, 200.0];
/// The unit direction to the light, in a picture's axes: right, down and away.
const LIGHT: Vector = [-0.36, -0.48, -0.8];
/// The brightness of what faces away from it.
const AMBIENT: f64 = 0.25;

const SURFACE: Colour = [150, 190, 235];
const MASK: Colour = [205, 205, 205];
const OUTLINE: Colour = [205, 40, 30];

/// The sheet as PNG. `cameras` are those of the fit, which may have corrected the views' own.
pub fn png(mesh: &Mesh, views: &[View], cameras: &[Camera]) -> Result<Vec<u8>, Failure> {
    let is_free = |&[column, row]: &[usize; 2]| row >= 2 || column >= 2 * TURNS.len();
    let tiles = (0..).map(|tile| [tile % COLUMNS, tile / COLUMNS]).filter(is_free);
    let tiles: Vec<_> = tiles.take(views.len()).collect();
    let rows = tiles.last().map_or(0, |tile| tile[1] + 1).max(2);
    let mut sheet = canvas::blank([COLUMNS, rows].map(|count| (count * TILE) as u32))?;
    for (k, turn) in TURNS.iter().enumerate() {
        let axes = axes_of(&cameras[0], mesh.vertices[0], turn.to_radians());
        draw_shaded(&mut sheet, [2 * k * TILE, 0], mesh, axes);
    }
    for ((view, camera), tile) in views.iter().zip(cameras).zip(tiles) {
        draw_view(&mut sheet, tile.map(|index| index * TILE), mesh, view, camera);
    }
    canvas::encode_png(sheet)
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn unit(a: Vector) -> Vector {
    a.map(|x| x / dot(a, a).sqrt())
}

/// Right, down and away, as a camera sees them at a point, turned about the second.
fn axes_of(camera: &Camera, point: Vector, turn: f64) -> [Vector; 3] {
    let rows = camera.matrix().map(|[a, b, c, d]| ([a, b, c], dot([a, b, c], point) + d));
    let (by_depth, depth) = rows[2];
    let [right, down]: [Vector; 2] = [rows[0], rows[1]]
        .map(|(row, value)| from_fn(|k| (row[k] - by_depth[k] * value / depth) / depth));
    let (down, away) = (unit(down), unit(cross(right, down)));
    let (right, (sine, cosine)) = (cross(down, away), turn.sin_cos());
    let turned = |along: f64, across: f64| from_fn(|k| along * right[k] + across * away[k]);
    [turned(cosine, sine), down, turned(-sine, cosine)]
}

/// The map that brings some points into the middle of a square.
fn viewport(points: impl Iterator<Item = [f64; 2]>, side: usize) -> impl Fn([f64; 2]) -> [f64; 2] {
    let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
    for point in points {
        (low, high) = (from_fn(|a| low[a].min(point[a])), from_fn(|a| high[a].max(point[a])));
    }
    let scale = FILLED * side as f64 / (high[0] - low[0]).max(high[1] - low[1]);
    move |point| from_fn(|a| (point[a] - 0.5 * (low[a] + high[a])) * scale + 0.5 * side as f64)
}

fn draw_shaded(sheet: &mut Pixmap, corner: [usize; 2], mesh: &Mesh, axes: [Vector; 3]) {
    let side = 2 * TILE * OVERSAMPLING;
    let seen: Vec<_> =
        mesh.vertices.iter().map(|&point| axes.map(|axis| dot(axis, point))).collect();
    let place = viewport(seen.iter().map(|&[x, y, _]| [x, y]), side);
    let vertices = seen.iter().zip(normals(mesh)).map(|(&[x, y, depth], normal)| {
        // Both sides are lit, since a patch shows both.
        let normal = axes.map(|axis| dot(axis, normal));
        let light = (-normal[2].signum() * dot(normal, LIGHT)).max(0.0);
        Some(Vertex { pixel: place([x, y]), depth, shade: AMBIENT + (1.0 - AMBIENT) * light })
    });
    let shades = z_buffer::render(side, &Vec::from_iter(vertices), &mesh.triangles);
    blend(sheet, corner, side, SURFACE, &|x, y| shades[y * side + x]);
}

/// The mesh's own, or on a surface with one side that of some triangle at each vertex.
fn normals(mesh: &Mesh) -> Vec<Vector> {
    if !mesh.normals.is_empty() {
        return mesh.normals.to_vec();
    }
    let mut normals = vec![[0.0; 3]; mesh.vertices.len()];
    for triangle in &mesh.triangles {
        let [a, b, c] = triangle.map(|i| mesh.vertices[i as usize]);
        let normal = unit(cross(from_fn(|k| b[k] - a[k]), from_fn(|k| c[k] - a[k])));
        triangle.iter().for_each(|&i| normals[i as usize] = normal);
    }
    normals
}

fn draw_view(sheet: &mut Pixmap, corner: [usize; 2], mesh: &Mesh, view: &View, camera: &Camera) {
    let side = TILE * OVERSAMPLING;
    let place = viewport(view.outlines().flatten(), side);
    let on_sheet =
        |pixel| from_fn(|a| corner[a] as f64 + (place(pixel)[a] + 0.5) / OVERSAMPLING as f64);
    let outlines: Vec<Vec<_>> = view.outlines().map(|line| line.map(on_sheet).collect()).collect();
    if let Some(path) = canvas::polylines(outlines.iter().map(Vec::as_slice)) {
        sheet.fill_path(
            &path,
            &canvas::paint(MASK),
            FillRule::EvenOdd,
            Transform::identity(),
            None,
        );
    }
    let vertex = |&point: &Vector| {
        Some(Vertex { pixel: place(camera.project(point)?), depth: 0.0, shade: 1.0 })
    };
    let covered =
        z_buffer::render(side, &Vec::from_iter(mesh.vertices.iter().map(vertex)), &mesh.triangles);
    let on_outline = |x: usize, y: usize| {
        let around = [[x.max(1) - 1, y], [x + 1, y], [x, y.max(1) - 1], [x, y + 1]];
        let is_covered =
            |[x, y]: [usize; 2]| covered[y.min(side - 1) * side + x.min(side - 1)].is_some();
        around.iter().any(|&near| is_covered(near) != is_covered([x, y])).then_some(1.0)
    };
    blend(sheet, corner, side, OUTLINE, &on_outline);
}

/// Lays an oversampled square of shades of one colour on the sheet.
fn blend(
    sheet: &mut Pixmap,
    corner: [usize; 2],
    side: usize,
    colour: Colour,
    shade: &dyn Fn(usize, usize) -> Option<f64>,
) {
    const SAMPLES: usize = OVERSAMPLING * OVERSAMPLING;
    let (width, pixels) = (sheet.width() as usize, side / OVERSAMPLING);
    for (x, y) in (0..pixels).flat_map(|y| (0..pixels).map(move |x| (x, y))) {
        let shades: [_; SAMPLES] = from_fn(|k| {
            shade(OVERSAMPLING * x + k % OVERSAMPLING, OVERSAMPLING * y + k / OVERSAMPLING)
        });
        let pixel = &mut sheet.data_mut()[4 * ((corner[1] + y) * width + corner[0] + x)..];
        for (below, channel) in pixel.iter_mut().zip(colour) {
            let values = shades
                .map(|shade| shade.map_or(f64::from(*below), |shade| shade * f64::from(channel)));
            *below = (values.iter().sum::<f64>() / SAMPLES as f64).round() as u8;
        }
    }
}
