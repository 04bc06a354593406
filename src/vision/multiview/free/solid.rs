//! The object that a field describes: cut by the ground, with no crumbs and no cavities.

use super::components::Components;
use super::field::Field;
use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::Result;
use crate::memory::Buffer;
use crate::vision::multiview::summary::no_fit_error;
use crate::vision::numeric::{Mat3, Vec3, Vec4};
use crate::vision::surface::Mesh;
use crate::vision::surface::isosurface::{self, ScalarGrid};

/// In cells: where no view ends the object, it is closed this far within the grid.
const INSET: f64 = 1.5;
/// A part of fewer nodes is dropped, unless it is the largest.
const MIN_NODES: f64 = 50.0;
/// So is one that fewer rays touch: the hull has such phantoms where cones cross by chance.
const MIN_TOUCHES: f64 = 1.0;
/// The field is flat in the middle of a limb. A distance is measured with this slope at least.
const MIN_SLOPE: f64 = 0.3;
/// The size of the value that a node gets when it changes sides.
const FLIPPED: f32 = 0.1;

pub(super) struct Solid<'a> {
    pub field: &'a Field,
    /// The object lies on their positive sides. They give lengths in cells.
    planes: heapless::Vec<Vec4, 7>,
}

impl<'a> Solid<'a> {
    pub fn new(field: &'a Field, ground: Option<Vec4>) -> Self {
        let [low, high] = [field.origin, field.position(field.size.map(|count| count - 1))];
        let inset = INSET * field.cell;
        let sides = Mat3::IDENTITY.0.into_iter().flat_map(|axis| {
            [axis.extended(-axis.dot(low) - inset), (-axis).extended(axis.dot(high) - inset)]
        });
        Self {
            field,
            planes: heapless::Vec::from_iter(
                sides.chain(ground).map(|plane| plane * (1.0 / field.cell)),
            ),
        }
    }

    /// The field cut by the planes, in cells, and its gradient by a length in units.
    fn value_and_gradient(&self, point: Vec3) -> (f64, Vec3) {
        let (value, gradient) = self.field.value_and_gradient(point);
        self.planes.iter().fold((value, gradient * (1.0 / self.field.cell)), |best, plane| {
            let below = -plane.dot(point.extended(1.0));
            if below > best.0 { (below, -plane.head()) } else { best }
        })
    }

    /// The signed distance from the surface in units, to first order.
    pub fn distance(&self, point: Vec3) -> f64 {
        let (value, gradient) = self.value_and_gradient(point);
        value / gradient.norm().max(MIN_SLOPE / self.field.cell)
    }

    fn node_values(&self, counter: &WorkCounter<'_>) -> Interruptible<Buffer<f32>> {
        let field = self.field;
        let mut values = field.node_values(counter)?;
        for (index, row) in values.chunks_exact_mut(field.size[0]).enumerate() {
            counter.add(row.len())?;
            let start = field.position(field.node(index * row.len())).extended(1.0);
            let least = row
                .iter()
                .fold(f32::MAX, |least, &value| if value < least { value } else { least });
            for plane in &self.planes {
                let (first, slope) = (-plane.dot(start) as f32, (-plane[0] * field.cell) as f32);
                if first.max(first + slope * row.len() as f32) > least {
                    for (value, x) in row.iter_mut().zip(0i32..) {
                        *value = value.max(first + slope * x as f32);
                    }
                }
            }
        }
        Ok(values)
    }

    /// The mesh in units. `touches` are the points where the outlines' rays meet the surface.
    pub fn mesh(
        &self,
        touches: &mut dyn Iterator<Item = Vec3>,
        triangles: usize,
        control: &mut Control<'_>,
    ) -> Result<Mesh> {
        control.report(Stage::Tracing, 0, 0)?;
        let (&Field { size, origin, cell, .. }, counter) = (self.field, control.work());
        let mut values = self.node_values(counter)?;
        self.drop_crumbs(&mut values, touches, counter)?;
        // No outline can show a closed cavity. The first node lies outside.
        for (_, nodes) in
            Components::new(&values, size, false, counter)?.runs().filter(|run| run.0 != 0)
        {
            values[nodes].fill(-FLIPPED);
        }
        let field = &|point| self.value_and_gradient(point);
        Ok(isosurface::mesh(
            &ScalarGrid { size, origin, cell, values: &values, field },
            triangles,
            counter,
        )?)
    }

    fn drop_crumbs(
        &self,
        values: &mut [f32],
        touches: &mut dyn Iterator<Item = Vec3>,
        counter: &WorkCounter<'_>,
    ) -> Result<()> {
        let parts = Components::new(values, self.field.size, true, counter)?;
        // For each part, its nodes and the rays that touch it.
        let mut counts = Buffer::filled(parts.bound(), [0usize; 2])?;
        parts.runs().for_each(|(part, nodes)| counts[part][0] += nodes.len());
        let [row, slab] = self.field.strides();
        for point in touches {
            let first = self.field.locate(point).0;
            let near = (0..64).map(|i| first + i % 4 + i / 4 % 4 * row + i / 16 * slab);
            let deepest = near.min_by(|&a, &b| values[a].total_cmp(&values[b]));
            if let Some(part) = deepest.and_then(|node| parts.of(node)) {
                counts[part][1] += 1;
            }
        }
        let largest = counts.iter().map(|count| count[0]).max().ok_or_else(no_fit_error)?;
        for (part, nodes) in parts.runs() {
            let [size, touches] = counts[part];
            if size < largest && ((size as f64) < MIN_NODES || (touches as f64) < MIN_TOUCHES) {
                values[nodes].fill(FLIPPED);
            }
        }
        Ok(())
    }
}
