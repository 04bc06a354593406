//! Whether a mesh intersects itself, by sweep and prune over the triangles' bounding boxes.

use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::numeric::{Vec3, sort_by};

/// Triangles between two reports of progress.
const TRIANGLES_PER_REPORT: usize = 1024;

struct BoxedTriangle {
    low: [f32; 3],
    high: [f32; 3],
    corners: [u32; 3],
}

/// Whether two triangles that share no corner meet. The points are of about unit size.
pub(crate) fn self_intersects(
    points: &[Vec3],
    triangles: &[[u32; 3]],
    control: &mut Control<'_>,
) -> Result<bool> {
    let place = |corners: [u32; 3]| corners.map(|i| points[i as usize]);
    let mut boxes = Buffer::collect(triangles.iter().map(|&corners| {
        let [a, b, c] = place(corners);
        let low = [0, 1, 2].map(|k| a[k].min(b[k]).min(c[k]) as f32);
        BoxedTriangle { low, high: [0, 1, 2].map(|k| a[k].max(b[k]).max(c[k]) as f32), corners }
    }))?;
    sort_by(&mut boxes, |triangle| triangle.low[0].into())?;
    for (i, first) in boxes.iter().enumerate() {
        if i % TRIANGLES_PER_REPORT == 0 {
            control.report(Stage::Verification, i, boxes.len())?;
        }
        for second in boxes[i + 1..].iter().take_while(|second| second.low[0] <= first.high[0]) {
            let overlap =
                |k: usize| (second.low[k] <= first.high[k]) & (first.low[k] <= second.high[k]);
            if overlap(1) & overlap(2) && !first.corners.iter().any(|c| second.corners.contains(c))
            {
                let (a, b) = (place(first.corners), place(second.corners));
                if pierces(a, b) || pierces(b, a) {
                    return Ok(true);
                }
            }
        }
    }
    Ok(false)
}

/// Whether a side of one triangle passes through another.
fn pierces(sides: [Vec3; 3], [a, b, c]: [Vec3; 3]) -> bool {
    let normal = (b - a).cross(c - a);
    (0..3).any(|k| {
        let (from, to) = (sides[k], sides[(k + 1) % 3]);
        let turn = |p: Vec3, q: Vec3| (p - from).cross(q - from).dot(to - from) > 0.0;
        normal.dot(from - a) * normal.dot(to - a) < 0.0
            && turn(a, b) == turn(b, c)
            && turn(b, c) == turn(c, a)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vision::surface::{Domain, Grid};

    #[test]
    fn a_dent_crosses_once_it_passes_the_far_side() {
        let grid = Grid::new(Domain::Sphere, 12).unwrap();
        for (depth, crosses) in [(0.0, false), (1.8, false), (2.2, true)] {
            let dent = |p: &Vec3| Vec3::from([p[0], p[1], p[2] - depth * p[2].max(0.0).powi(8)]);
            let points = Buffer::collect(grid.points.iter().map(dent)).unwrap();
            let found = self_intersects(&points, &grid.triangles, &mut Control::default());
            assert_eq!(found.unwrap(), crosses, "{depth}");
        }
    }
}
