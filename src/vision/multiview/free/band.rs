//! The narrow band: the blocks of nodes near the surface, numbered so that arrays can skip the rest.

use super::field::{BLOCK, Field};
use crate::control::{Interruptible, WorkCounter};
use crate::memory::Buffer;
use crate::vision::numeric::Vec3;

/// Nodes this near to the side of the grid are never free, so that all stencils stay within it.
const FIXED_LAYERS: usize = 3;

/// A block of the band.
#[derive(Clone, Copy)]
pub(super) struct Block {
    /// Its first node in the grid.
    pub node: u32,
    /// Where its neighbours along the second and the third axis begin in the band's arrays.
    pub neighbours: [u32; 4],
    /// A bit for each node that may change.
    pub free: u8,
}

/// The free nodes and their neighbours. Its arrays have a spare block at each end, and the first
/// stands for all blocks outside the band.
pub(super) struct Band {
    pub blocks: Buffer<Block>,
    /// For each block of the grid, where it begins in the band's arrays.
    starts: Buffer<u32>,
}

impl Band {
    /// Frees the nodes within `width` steps of the surface or of one of the points.
    pub fn new(
        field: &Field,
        points: &mut dyn Iterator<Item = Vec3>,
        width: usize,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let [row, slab] = field.strides().map(|stride| stride / BLOCK);
        let signs = |block: &[f32; BLOCK]| {
            (0..BLOCK).fold(0u8, |bits, i| bits | u8::from(block[i] < 0.0) << i)
        };
        let mut other = Buffer::collect(field.coefficients.as_chunks().0.iter().map(signs))?;
        let mut free = Buffer::filled(other.len(), 0u8)?;
        counter.add(field.coefficients.len())?;
        for (marks, near) in free.iter_mut().zip(other.windows(slab + 1)) {
            let next = near[0] >> 1 | near[1] << (BLOCK - 1);
            *marks = (near[0] ^ next) | (near[0] ^ near[row]) | (near[0] ^ near[slab]);
        }
        for point in points {
            let node = field.locate(point).0 + 1 + BLOCK * (row + slab);
            free[node / BLOCK] |= 1 << (node % BLOCK);
        }
        for _ in 0..width {
            counter.add(free.len())?;
            dilate(&free, [row, slab], &mut other);
            core::mem::swap(&mut free, &mut other);
        }
        let is_inner =
            |i: usize, axis: usize| (FIXED_LAYERS..field.size[axis] - FIXED_LAYERS).contains(&i);
        for (index, marks) in free.chunks_exact_mut(row).enumerate() {
            if !(is_inner(index % field.size[1], 1) && is_inner(index / field.size[1], 2)) {
                marks.fill(0);
            }
            marks[0] &= u8::MAX << FIXED_LAYERS;
            marks[row - 1] &= u8::MAX >> FIXED_LAYERS;
        }
        dilate(&free, [row, slab], &mut other);

        let (mut starts, mut count) = (Buffer::filled(free.len(), 0u32)?, 0);
        for (start, _) in starts.iter_mut().zip(&other).filter(|block| *block.1 != 0) {
            count += 1;
            *start = (BLOCK * count) as u32;
        }
        let mut blocks = Buffer::with_capacity(count)?;
        blocks.extend((0..free.len()).filter(|&i| starts[i] != 0).map(|i| Block {
            node: (BLOCK * i) as u32,
            neighbours: [starts[i - row], starts[i + row], starts[i - slab], starts[i + slab]],
            free: free[i],
        }))?;
        Ok(Self { blocks, starts })
    }

    /// The length of an array over the band.
    pub fn len(&self) -> usize {
        BLOCK * (self.blocks.len() + 2)
    }

    /// Where four nodes in a row begin in the band's arrays: in the spare block, unless all are there.
    #[inline]
    pub fn row_of_four(&self, node: usize) -> u32 {
        let (first, last) = (self.starts[node / BLOCK], self.starts[(node + 3) / BLOCK]);
        if first == 0 || last == 0 { 0 } else { first + (node % BLOCK) as u32 }
    }
}

/// Marks each node that is marked or has a marked neighbour, but for the first and the last slab.
fn dilate(marks: &[u8], [row, slab]: [usize; 2], wider: &mut [u8]) {
    let count = marks.len() - 2 * slab;
    let [below, behind, left, own, right, ahead, above] =
        [0, slab - row, slab - 1, slab, slab + 1, slab + row, 2 * slab]
            .map(|start| &marks[start..][..count]);
    wider.fill(0);
    for (i, marks) in wider[slab..][..count].iter_mut().enumerate() {
        let along = own[i] << 1 | own[i] >> 1 | left[i] >> (BLOCK - 1) | right[i] << (BLOCK - 1);
        *marks = own[i] | along | below[i] | behind[i] | ahead[i] | above[i];
    }
}
