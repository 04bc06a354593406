//! Triangles that tile a domain.
//!
//! The sphere is an octahedron whose faces are subdivided, the plane is its upper half, and the
//! triangle is one face.

use super::domain::Domain;
use crate::control::{Interruptible, WorkCounter, unobserved};
use crate::memory::{Buffer, Fallible};
use crate::vision::numeric::Vec3;
use core::f64::consts::FRAC_PI_2;

/// In place of the triangle across a border.
pub(crate) const NO_TRIANGLE: u32 = u32::MAX;

/// A point of the grid in whole numbers. They are sorted in the order of the points.
type Node = [i32; 3];

pub(crate) struct Grid {
    /// In the form that [`Domain::normalize`] gives.
    pub points: Buffer<Vec3>,
    /// Counterclockwise.
    pub triangles: Buffer<[u32; 3]>,
}

impl Grid {
    /// With `steps` along each side of the triangle, the square or the octahedron.
    pub fn new(domain: Domain, steps: usize) -> Fallible<Self> {
        unobserved(|counter| Self::new_with(domain, steps, counter))
    }

    /// The same with chances to cancel.
    pub fn new_with(
        domain: Domain,
        steps: usize,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        /// About the nanoseconds that a triangle takes, with its share of the points.
        const WORK: usize = 100;
        let nodes = nodes(domain, steps as i32)?;
        let points = place(domain, steps, &nodes)?;
        let mut triangles = Buffer::with_capacity(Self::triangle_count(domain, steps))?;
        // The last point over each place of the plane; on the sphere, the one below comes before
        // it.
        let side = 2 * steps + 1;
        let place =
            |[i, j, _]: Node| (i + steps as i32) as usize * side + (j + steps as i32) as usize;
        let mut upper = Buffer::filled(side * side, 0)?;
        (0..).zip(&nodes).for_each(|(index, &node)| upper[place(node)] = index);
        for &signs in faces(domain) {
            for cell in cells(domain, steps as i32) {
                let index = |[i, j, k]: Node| {
                    upper[place([i * signs[0], j * signs[1], k])] - u32::from(k * signs[2] < 0)
                };
                counter.add(WORK)?;
                let [a, b, c] = cell.map(index);
                let is_mirrored = signs.iter().product::<i32>() < 0;
                triangles.push(if is_mirrored { [a, c, b] } else { [a, b, c] })?;
            }
        }
        Ok(Self { points, triangles })
    }

    /// The points alone.
    pub fn points(domain: Domain, steps: usize) -> Fallible<Buffer<Vec3>> {
        place(domain, steps, &nodes(domain, steps as i32)?)
    }

    pub fn triangle_count(domain: Domain, steps: usize) -> usize {
        steps * steps * if domain == Domain::Square { 2 } else { faces(domain).len() }
    }

    /// The fewest steps that give this many triangles.
    pub fn steps_for(domain: Domain, triangles: usize) -> usize {
        (1..).find(|&steps| Self::triangle_count(domain, steps) >= triangles).unwrap_or(1)
    }

    /// For each triangle, those across its sides. Side k starts at corner k.
    pub fn neighbours(&self) -> Fallible<Buffer<[u32; 3]>> {
        /// No point has more sides starting at it.
        const MAX_SIDES: usize = 6;
        let mut leaving = Buffer::filled(self.points.len(), [(0, NO_TRIANGLE); MAX_SIDES])?;
        for (index, corners) in (0..).zip(&self.triangles) {
            for k in 0..3 {
                let mut slots = leaving[corners[k] as usize].iter_mut();
                if let Some(slot) = slots.find(|slot| slot.1 == NO_TRIANGLE) {
                    *slot = (corners[(k + 1) % 3], index);
                }
            }
        }
        Buffer::collect(self.triangles.iter().map(|corners| {
            [0, 1, 2].map(|k| {
                let mut back = leaving[corners[(k + 1) % 3] as usize].iter();
                back.find(|slot| slot.0 == corners[k]).map_or(NO_TRIANGLE, |slot| slot.1)
            })
        }))
    }
}

fn faces(domain: Domain) -> &'static [[i32; 3]] {
    const OCTANTS: [[i32; 3]; 8] = [
        [1, 1, 1],
        [-1, 1, 1],
        [-1, -1, 1],
        [1, -1, 1],
        [1, 1, -1],
        [-1, 1, -1],
        [-1, -1, -1],
        [1, -1, -1],
    ];
    match domain {
        Domain::Triangle | Domain::Square => &OCTANTS[..1],
        Domain::Plane => &OCTANTS[..4],
        Domain::Sphere => &OCTANTS,
    }
}

fn node(domain: Domain, steps: i32, i: i32, j: i32) -> Node {
    [i, j, if domain == Domain::Square { steps } else { steps - i.abs() - j.abs() }]
}

fn nodes(domain: Domain, steps: i32) -> Fallible<Buffer<Node>> {
    let range = if domain.is_patch() { 0..=steps } else { -steps..=steps };
    let upper = range.clone().flat_map(|i| range.clone().map(move |j| node(domain, steps, i, j)));
    Buffer::collect(upper.filter(|node| node[2] >= 0).flat_map(|[i, j, k]| {
        let lower = (domain == Domain::Sphere && k > 0).then_some([i, j, -k]);
        lower.into_iter().chain([[i, j, k]])
    }))
}

/// The triangles of the first face.
fn cells(domain: Domain, steps: i32) -> impl Iterator<Item = [Node; 3]> {
    let corners = (0..steps).flat_map(move |i| (0..steps).map(move |j| (i, j)));
    let halves = corners.flat_map(|(i, j)| {
        [[(i, j), (i + 1, j), (i, j + 1)], [(i + 1, j), (i + 1, j + 1), (i, j + 1)]]
    });
    halves
        .map(move |half| half.map(|(i, j)| node(domain, steps, i, j)))
        .filter(|cell| cell.iter().all(|node| node[2] >= 0))
}

fn place(domain: Domain, steps: usize, nodes: &[Node]) -> Fallible<Buffer<Vec3>> {
    // The sine evens out the triangles, which would crowd at the octahedron's corners.
    let spread = Buffer::collect((0..=steps).map(|i| i as f64 / steps as f64).map(|fraction| {
        if domain.is_patch() { fraction } else { libm::sin(FRAC_PI_2 * fraction) }
    }))?;
    let coordinate = |i: i32| spread[i.unsigned_abs() as usize].copysign(i.into());
    Buffer::collect(nodes.iter().map(|node| domain.normalize(node.map(coordinate).into())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_grid_has_the_topology_and_orientation_of_its_domain() {
        let borders = [4, 3, 4, 0];
        for (domain, sides) in Domain::ALL.into_iter().zip(borders) {
            for steps in [1, 2, 5] {
                let grid = Grid::new(domain, steps).unwrap();
                assert_eq!(grid.triangles.len(), Grid::triangle_count(domain, steps));
                let across = grid.neighbours().unwrap();
                let border = across.iter().flatten().filter(|&&t| t == NO_TRIANGLE).count();
                assert_eq!(border, sides * steps);
                let edges = (3 * grid.triangles.len() + border) / 2;
                let euler = grid.points.len() + grid.triangles.len() - edges;
                assert_eq!(euler, if domain == Domain::Sphere { 2 } else { 1 });
                for corners in &grid.triangles {
                    let [a, b, c] = corners.map(|i| grid.points[i as usize]);
                    assert!(a.cross(b).dot(c) > 0.0);
                }
            }
        }
    }
}
