//! Minimises the field's energy over the narrow band, by conjugate gradients with no matrix.
//!
//! With the coefficients c, the Laplacian L by seven points, and lengths in cells, the energy is
//!
//! Σ stiffness · (L c)² + Σ WALL · max(0, floor − c)² + Σ weight · (φ(point) − target)².
//!
//! The first two sums run over the nodes, and the last over the constraints.

use super::band::{Band, Block};
use super::field::{BLOCK, Field, Quad, basis, dot, quad, scaled_sum};
use crate::control::{Interruptible, WorkCounter};
use crate::memory::Buffer;
use crate::vision::numeric::Vec3;
use crate::vision::numeric::lanes::{self, Kernel, Lanes};

/// The weight of a node that lies below its floor.
const WALL: f64 = 20.0;
/// The stiffness is (1 + ‖Hessian‖² / EDGE²)^(−1/4): what is bent already bends more easily, so edges
/// stay sharp.
const EDGE: f64 = 0.05;
/// It is this many times as great in a dent, which an outline can seldom bear out.
const CONCAVE: f64 = 2.0;
/// The diagonal of L².
const BENDING_DIAGONAL: f64 = 42.0;
/// The squared residual at which nothing is left to do.
const CONVERGED: f64 = 1e-12;
/// About the nanoseconds that one step takes for a block, and for a constraint.
const BLOCK_WORK: usize = 24;
const CONSTRAINT_WORK: usize = 80;

/// Asks for a value of the field at a point.
#[derive(Clone, Copy)]
pub(super) struct Constraint {
    pub point: Vec3,
    pub weight: f64,
    pub target: f64,
}

/// A constraint as a row of the least-squares system: sixteen runs of four nodes.
struct Row {
    starts: [u32; 16],
    along: Quad,
    across: [f32; 16],
    weight: f32,
    /// The runs of an array, summed with the weights across them.
    blend: Quad,
}

impl Row {
    #[inline(always)]
    fn new(field: &Field, band: &Band, constraint: &Constraint) -> Self {
        let ((first, [x, y, z]), [row, slab]) = (field.locate(constraint.point), field.strides());
        let (in_y, in_z) = (basis(y), basis(z));
        Self {
            starts: core::array::from_fn(|i| band.row_of_four(first + i % 4 * row + i / 4 * slab)),
            along: basis(x),
            across: core::array::from_fn(|i| in_y[i % 4] * in_z[i / 4]),
            weight: constraint.weight as f32,
            blend: [0.0; 4],
        }
    }

    #[inline(always)]
    fn gather(&mut self, values: &[f32]) {
        let (mut even, mut odd) = ([0.0; 4], [0.0; 4]);
        for i in 0..8 {
            even = scaled_sum(even, self.across[2 * i], quad(values, self.starts[2 * i] as usize));
            odd = scaled_sum(
                odd,
                self.across[2 * i + 1],
                quad(values, self.starts[2 * i + 1] as usize),
            );
        }
        self.blend = scaled_sum(even, 1.0, odd);
    }

    #[inline(always)]
    fn add_to(&self, values: &mut [f32], factor: f32) {
        let along = scaled_sum([0.0; 4], factor, self.along);
        for i in 0..16 {
            let start = self.starts[i] as usize;
            let sum = scaled_sum(quad(values, start), self.across[i], along);
            values[start..start + 4].copy_from_slice(&sum);
        }
    }

    #[inline(always)]
    fn squared(&self) -> Self {
        Self { along: self.along.map(|w| w * w), across: self.across.map(|w| w * w), ..*self }
    }
}

/// Arrays over the band.
struct Arrays<'a> {
    floor: &'a mut [f32],
    /// One over the diagonal at the free nodes, and 0 at the others.
    scale: &'a mut [f32],
    stiffness: &'a mut [f32],
    wall: &'a mut [f32],
    /// The stiffness times the Laplacian.
    moment: &'a mut [f32],
    residual: &'a mut [f32],
    direction: &'a mut [f32],
    /// The matrix times the direction.
    product: &'a mut [f32],
    /// The change of the coefficients so far.
    change: &'a mut [f32],
}

const ARRAYS: usize = 9;

impl<'a> Arrays<'a> {
    fn new(memory: &'a mut [f32]) -> Self {
        // A block that straddles two cache lines takes twice as long.
        let len = (memory.len() - BLOCK) / ARRAYS;
        let skipped = memory.as_ptr().align_offset(size_of::<[f32; BLOCK]>()).min(BLOCK);
        let mut memory = &mut memory[skipped..];
        let [floor, scale, stiffness, wall, moment, residual, direction, product, change] =
            [(); ARRAYS].map(|()| memory.split_off_mut(..len).unwrap_or_default());
        Self { floor, scale, stiffness, wall, moment, residual, direction, product, change }
    }
}

pub(super) struct Solver {
    band: Band,
    memory: Buffer<f32>,
    rows: Buffer<Row>,
}

impl Solver {
    /// `floor` gives the least value at a free node, from its place and its coefficient.
    pub fn new(
        field: &Field,
        band: Band,
        floor: &mut dyn FnMut(Vec3, f32) -> Interruptible<Option<f64>>,
    ) -> Interruptible<Self> {
        let mut memory = Buffer::filled(ARRAYS * band.len() + BLOCK, 0.0)?;
        let arrays = Arrays::new(&mut memory);
        arrays.floor.fill(f32::MIN);
        for (index, block) in band.blocks.iter().enumerate() {
            let [x, y, z] = field.node(block.node as usize);
            for lane in lanes::set_bits(block.free.into()) {
                let i = BLOCK * (index + 1) + lane;
                let value = field.coefficients[block.node as usize + lane];
                arrays.scale[i] = 1.0;
                if let Some(floor) = floor(field.position([x + lane, y, z]), value)? {
                    arrays.floor[i] = floor as f32;
                }
            }
        }
        Ok(Self { band, memory, rows: Buffer::new() })
    }

    /// Takes the stiffness and the nodes below their floor from the field as it is, and then so many
    /// steps. Unless it `keeps_edges`, what is bent is as stiff as the rest.
    pub fn minimise(
        &mut self,
        field: &mut Field,
        constraints: &[Constraint],
        keeps_edges: bool,
        steps: usize,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        self.rows.clear();
        self.rows
            .extend(constraints.iter().map(|constraint| Row::new(field, &self.band, constraint)))?;
        let (blocks, rows, arrays) =
            (&self.band.blocks, &mut self.rows, Arrays::new(&mut self.memory));
        lanes::run(Descent {
            field,
            blocks,
            constraints,
            rows,
            arrays,
            steps,
            keeps_edges,
            counter,
        })
    }
}

struct Descent<'a, 'b> {
    field: &'a mut Field,
    blocks: &'a [Block],
    constraints: &'a [Constraint],
    rows: &'a mut [Row],
    arrays: Arrays<'a>,
    steps: usize,
    keeps_edges: bool,
    counter: &'a WorkCounter<'b>,
}

/// Runs the body for each register of the band, with its index, its block and its first lane.
macro_rules! for_registers {
    (($i:ident, $block:pat, $lane:ident) in $blocks:expr => $body:block) => {
        for (index, $block) in $blocks.iter().enumerate() {
            for part in 0..BLOCK / S::COUNT {
                let $lane = part * S::COUNT;
                let $i = BLOCK * (index + 1) + $lane;
                $body
            }
        }
    };
}

#[inline(always)]
fn load<S: Lanes<Number = f32>>(values: &[f32], i: usize) -> S {
    S::load(&values[i..i + S::COUNT])
}

#[inline(always)]
fn store<S: Lanes<Number = f32>>(values: &mut [f32], i: usize, lanes: S) {
    lanes.store(&mut values[i..i + S::COUNT]);
}

#[inline(always)]
fn total<S: Lanes>(lanes: S) -> f64 {
    S::sums([lanes; 4])[0]
}

/// The Laplacian of an array over the band.
#[inline(always)]
fn laplacian<S: Lanes<Number = f32>>(values: &[f32], i: usize, block: &Block, lane: usize) -> S {
    let ([a, b, c, d], own) = (block.neighbours, &values[i - 1..i + S::COUNT + 1]);
    let in_y = load::<S>(values, a as usize + lane) + load(values, b as usize + lane);
    let in_z = load::<S>(values, c as usize + lane) + load(values, d as usize + lane);
    load::<S>(own, 1).mul_add(S::splat(-6.0), (load::<S>(own, 0) + load(own, 2)) + (in_y + in_z))
}

/// The second difference of the coefficients, over `stride` to each side.
#[inline(always)]
fn second<S: Lanes<Number = f32>>(values: &[f32], node: usize, stride: usize) -> S {
    let own = load::<S>(values, node);
    (load::<S>(values, node - stride) - own) + (load::<S>(values, node + stride) - own)
}

impl Descent<'_, '_> {
    /// Sets up the linear system, and gives its scaled squared residual.
    #[inline(always)]
    fn linearise<S: Lanes<Number = f32>>(&mut self) -> f64 {
        let Arrays { floor, scale, stiffness, wall, moment, residual, product: diagonal, .. } =
            &mut self.arrays;
        let ([row, slab], values) = (self.field.strides(), &self.field.coefficients[..]);
        let (zero, one) = (S::splat(0.0), S::splat(1.0));

        let softening = S::splat(if self.keeps_edges { 1.0 / (EDGE * EDGE) } else { 0.0 });
        for_registers!((i, block, lane) in self.blocks => {
            let node = block.node as usize + lane;
            let (xx, yy, zz): (S, S, S) = (second(values, node, 1), second(values, node, row), second(values, node, slab));
            let mut mixed = zero;
            for (a, b) in [(row, 1), (slab, 1), (slab, row)] {
                let twist = second::<S>(values, node, a + b) - second(values, node, a - b);
                mixed = twist.mul_add(twist, mixed);
            }
            let hessian = mixed.mul_add(S::splat(0.125), xx * xx + yy * yy + zz * zz);
            let stiff = one / hessian.mul_add(softening, one).sqrt().sqrt();
            let stiff = stiff * (xx + yy + zz).if_below(zero, S::splat(CONCAVE), one);
            let pressed = load::<S>(values, node).if_below(load(floor, i), S::splat(WALL), zero);
            store(stiffness, i, stiff);
            store(moment, i, stiff * (xx + yy + zz));
            store(wall, i, pressed);
            store(diagonal, i, stiff.mul_add(S::splat(BENDING_DIAGONAL), pressed));
        });
        for_registers!((i, block, lane) in self.blocks => {
            let below = (load::<S>(floor, i) - load(values, block.node as usize + lane)).max(zero);
            store(residual, i, load::<S>(wall, i) * below - laplacian(moment, i, block, lane));
        });

        for (row, constraint) in self.rows.iter().zip(self.constraints) {
            row.squared().add_to(diagonal, row.weight);
            row.add_to(
                residual,
                row.weight * (constraint.target - self.field.value(constraint.point)) as f32,
            );
        }
        let mut squared = zero;
        for_registers!((i, _, lane) in self.blocks => {
            let inverse = zero.if_below(load(scale, i), one / load(diagonal, i), zero);
            store(scale, i, inverse);
            squared = (inverse * load(residual, i)).mul_add(load(residual, i), squared);
        });
        total(squared)
    }

    /// Multiplies the direction by the matrix, and gives the dot product of the two.
    #[inline(always)]
    fn multiply<S: Lanes<Number = f32>>(&mut self) -> f64 {
        let Arrays { stiffness, wall, moment, direction, product, .. } = &mut self.arrays;
        let (stiffness, wall, moment, direction, product) =
            (&**stiffness, &**wall, &mut **moment, &**direction, &mut **product);
        for_registers!((i, block, lane) in self.blocks => {
            store(moment, i, load::<S>(stiffness, i) * laplacian(direction, i, block, lane));
        });
        let mut on_nodes = S::splat(0.0);
        for_registers!((i, block, lane) in self.blocks => {
            let own = load::<S>(direction, i);
            let force = own.mul_add(load(wall, i), laplacian(moment, i, block, lane));
            store(product, i, force);
            on_nodes = own.mul_add(force, on_nodes);
        });
        let mut on_points = 0.0;
        // Two passes, since the compiler makes vectors only of sums that are stored.
        for row in &mut *self.rows {
            row.gather(direction);
        }
        for row in &*self.rows {
            let value = dot(row.along, row.blend);
            row.add_to(product, row.weight * value);
            on_points += row.weight * value * value;
        }
        total(on_nodes) + f64::from(on_points)
    }
}

impl Kernel for Descent<'_, '_> {
    type Output = Interruptible<()>;

    #[inline(always)]
    fn run<S: Lanes<Number = f32>, D: Lanes<Number = f64>>(mut self) -> Self::Output {
        let work = BLOCK_WORK * self.blocks.len() + CONSTRAINT_WORK * self.rows.len();
        self.counter.add(3 * work)?;
        let (mut squared, mut before) = (self.linearise::<S>(), f64::INFINITY);
        for _ in 0..self.steps {
            self.counter.add(work)?;
            if !(CONVERGED..f64::INFINITY).contains(&squared) {
                break;
            }
            let (scale, residual, direction) =
                (&*self.arrays.scale, &*self.arrays.residual, &mut *self.arrays.direction);
            let kept = S::splat(squared / before);
            for_registers!((i, _, lane) in self.blocks => {
                let steepest = load::<S>(residual, i) * load(scale, i);
                store(direction, i, kept.mul_add(load(direction, i), steepest));
            });
            let curvature = self.multiply::<S>();
            if curvature <= 0.0 {
                break;
            }
            let (length, mut next) = (S::splat(squared / curvature), S::splat(0.0));
            let Arrays { scale, residual, direction, product, change, .. } = &mut self.arrays;
            let (scale, residual, direction, product) =
                (&**scale, &mut **residual, &**direction, &**product);
            let change = &mut **change;
            for_registers!((i, _, lane) in self.blocks => {
                let moved = length.mul_add(load(direction, i), load(change, i));
                let rest = load::<S>(residual, i) - length * load(product, i);
                store(change, i, moved);
                store(residual, i, rest);
                next = (rest * load(scale, i)).mul_add(rest, next);
            });
            (before, squared) = (squared, total(next));
        }
        let (values, change) = (&mut self.field.coefficients[..], &mut *self.arrays.change);
        for_registers!((i, block, lane) in self.blocks => {
            let node = block.node as usize + lane;
            let moved = load::<S>(values, node) + load(change, i);
            store(values, node, moved);
        });
        change.fill(0.0);
        Ok(())
    }
}
