//! The visual hull of some masks, by naive surface nets.
//!
//! Each crossing of a grid's edge is found by bisection on the masks, so the grid adds little error.

use crate::studio::figures::Photo;
use crate::studio::shadow::project;
use crate::studio::solid::{Point, Solid};
use std::array::from_fn;
use std::collections::HashMap;

/// The grid has so many cells along a side, and reaches this far from the origin.
const CELLS: usize = 192;
const REACH: f64 = 1.5;
const BISECTIONS: usize = 6;

fn is_inside(photos: &[Photo], point: Point) -> bool {
    photos.iter().all(|photo| {
        let [x, y] = project(&photo.camera, point).map(|coordinate| coordinate.round() as i32);
        let in_frame = (0..photo.frame[0]).contains(&x) && (0..photo.frame[1]).contains(&y);
        in_frame && photo.pixels[(y * photo.frame[0] + x) as usize] > 0
    })
}

/// Where the hull's surface crosses the segment between two points.
fn crossing(photos: &[Photo], mut inner: Point, mut outer: Point) -> Point {
    let middle = |a: Point, b: Point| from_fn(|k| 0.5 * (a[k] + b[k]));
    for _ in 0..BISECTIONS {
        let point = middle(inner, outer);
        *(if is_inside(photos, point) { &mut inner } else { &mut outer }) = point;
    }
    middle(inner, outer)
}

pub fn visual_hull(photos: &[Photo]) -> Solid {
    let (side, steps) = (CELLS + 1, [1, CELLS + 1, (CELLS + 1) * (CELLS + 1)]);
    let indices = |node: usize| steps.map(|step| node / step % side);
    let place = |node: usize| indices(node).map(|i| REACH * (2.0 * i as f64 / CELLS as f64 - 1.0));
    let is_interior = |node: usize| indices(node).iter().all(|i| (1..CELLS).contains(i));
    let inside: Vec<_> =
        (0..side.pow(3)).map(|node| is_interior(node) && is_inside(photos, place(node))).collect();

    // Each cell gets a vertex at the mean of its edges' crossings, and each such edge a quadrangle.
    let (mut vertex_of, mut sums, mut triangles) = (HashMap::new(), Vec::new(), Vec::new());
    for (node, axis) in (0..inside.len()).flat_map(|node| (0..3).map(move |axis| (node, axis))) {
        let next = node + steps[axis];
        if inside.get(next).is_none_or(|&is_next_inside| is_next_inside == inside[node]) {
            continue;
        }
        let [inner, outer] = if inside[node] { [node, next] } else { [next, node] };
        let point = crossing(photos, place(inner), place(outer));
        let [first, second] = [1, 2].map(|turn| steps[(axis + turn) % 3]);
        let [a, b, c, d] = [0, first, first + second, second].map(|back| {
            let vertex = *vertex_of.entry(node - back).or_insert_with(|| {
                sums.push(([0.0; 3], 0.0));
                sums.len() - 1
            });
            let (sum, count) = sums[vertex];
            sums[vertex] = (from_fn(|k| sum[k] + point[k]), count + 1.0);
            vertex
        });
        triangles.extend([[a, b, c], [a, c, d]]);
    }
    Solid { points: sums.iter().map(|(sum, count)| sum.map(|x| x / count)).collect(), triangles }
}
