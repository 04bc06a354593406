//! Monomials as short vectors of 16-bit lanes, arranged so that a product is a sum and the
//! monomial order is decided by the first lane that differs.

use crate::error::Result;
use crate::field::Field;
use crate::memory::{Buffer, Fallible};
use crate::poly::sparse::{Exponent, Order, Ring, checked_degree};
use core::cmp::Ordering;
use core::ops::Range;

/// Eight lanes, which the compiler handles as one vector.
pub(crate) type Chunk = [u16; 8];

/// What the polynomials of a computation are elements of.
#[derive(Clone, Copy)]
pub(crate) enum Space<'a> {
    /// The ring.
    Ring,
    /// The ring, with these positive degrees of the variables.
    Weighted(&'a [usize]),
    /// A free module whose generators have these degrees. Component 0 is above all others;
    /// among those the degree and the monomial decide first, then the larger component.
    Module(&'a [usize]),
    /// A free module ordered by the monomial, then by the larger component.
    Frame,
}

/// The lanes of a grevlex block: its degree, then its variables from last to first.
struct Block {
    lane: usize,
    variables: Range<usize>,
}

/// The meaning of each lane. In a module, lane 0 marks component 0 and the two lanes from
/// `component_lane` hold the component.
pub(crate) struct Layout {
    ring: Ring,
    /// The lane of each variable.
    lanes: Buffer<usize>,
    /// The degree that a unit in each lane adds.
    weights: Buffer<u16>,
    is_weighted: bool,
    /// All ones in the lanes where less is larger.
    flips: Buffer<u16>,
    blocks: heapless::Vec<Block, 2>,
    shifts: Buffer<usize>,
    component_lane: Option<usize>,
}

impl Layout {
    pub(crate) fn new(ring: Ring, space: Space) -> Result<Self> {
        let count = ring.variables();
        let (first, shifts) = match space {
            Space::Module(shifts) => (1, Buffer::from_slice(shifts)?),
            _ => (0, Buffer::new()),
        };
        let block = |lane, variables| Block { lane, variables };
        let blocks = match ring.order() {
            Order::Lex => heapless::Vec::new(),
            Order::Grevlex => heapless::Vec::from_array([block(first, 0..count)]),
            Order::Elimination(k) => {
                heapless::Vec::from_array([block(first, 0..k), block(first + k + 1, k..count)])
            }
        };
        let end = first + blocks.len() + count;
        let component_lane = matches!(space, Space::Module(_) | Space::Frame).then_some(end);
        let width = component_lane.map_or(end, |lane| lane + 2).next_multiple_of(8);
        let mut lanes = Buffer::collect(first..first + count)?;
        let mut flips = Buffer::filled(width, 0)?;
        for block in &blocks {
            for (variable, lane) in block.variables.clone().rev().zip(block.lane + 1..) {
                (lanes[variable], flips[lane]) = (lane, u16::MAX);
            }
        }
        let mut weights = Buffer::filled(width, 0)?;
        for (variable, &lane) in lanes.iter().enumerate() {
            let weight = if let Space::Weighted(weights) = space { weights[variable] } else { 1 };
            weights[lane] = checked_degree(weight)?;
        }
        let is_weighted = weights.iter().any(|&weight| weight > 1);
        Ok(Self { ring, lanes, weights, is_weighted, flips, blocks, shifts, component_lane })
    }

    pub(crate) fn ring(&self) -> Ring {
        self.ring
    }

    pub(crate) fn field(&self) -> &Field {
        self.ring.field()
    }

    /// The lane of each variable.
    pub(crate) fn lanes(&self) -> &[usize] {
        &self.lanes
    }

    /// All ones in the lanes where less is larger.
    pub(crate) fn flips(&self) -> &[u16] {
        &self.flips
    }

    pub(crate) fn is_module(&self) -> bool {
        self.component_lane.is_some()
    }

    /// Whether the terms of one component are ordered as in the ring.
    pub(crate) fn has_ring_order(&self) -> bool {
        !self.is_weighted
    }

    /// The number of chunks in a monomial.
    pub(crate) fn chunks(&self) -> usize {
        self.flips.len() / 8
    }

    /// The nanoseconds that it takes to multiply, compare or look up a monomial that is not in a
    /// cache, roughly.
    pub(crate) fn work(&self) -> usize {
        40 + self.flips.len()
    }

    /// Room for one monomial, holding 1.
    pub(crate) fn one(&self) -> Fallible<Buffer<Chunk>> {
        Buffer::filled(self.chunks(), [0; 8])
    }

    /// Writes the lanes of a monomial.
    pub(crate) fn encode(
        &self,
        exponents: &[Exponent],
        component: u32,
        out: &mut [Chunk],
    ) -> Result<()> {
        let lanes = out.as_flattened_mut();
        for (&lane, &exponent) in self.lanes.iter().zip(exponents) {
            lanes[lane] = exponent;
        }
        self.set_component(out, component);
        self.complete(out)
    }

    /// Moves a monomial to a component of the same degree.
    pub(crate) fn set_component(&self, monomial: &mut [Chunk], component: u32) {
        let lanes = monomial.as_flattened_mut();
        if let Some(lane) = self.component_lane {
            (lanes[lane], lanes[lane + 1]) = ((component >> 16) as u16, component as u16);
        }
        if !self.shifts.is_empty() {
            lanes[0] = u16::from(component == 0);
        }
    }

    /// Fills in the degree lanes from the others, or reports their overflow.
    pub(crate) fn complete(&self, monomial: &mut [Chunk]) -> Result<()> {
        let mut rest = checked_degree(self.degree(monomial))?;
        let lanes = monomial.as_flattened_mut();
        if let [_, second] = &*self.blocks {
            let range = second.lane..=second.lane + second.variables.len();
            lanes[second.lane] = range.map(|lane| lanes[lane] * self.weights[lane]).sum();
            rest -= lanes[second.lane];
        }
        if let Some(first) = self.blocks.first() {
            lanes[first.lane] = rest;
        }
        Ok(())
    }

    /// Writes the exponents of a monomial.
    pub(crate) fn decode(&self, monomial: &[Chunk], exponents: &mut [Exponent]) {
        for (exponent, &lane) in exponents.iter_mut().zip(&self.lanes) {
            *exponent = monomial.as_flattened()[lane];
        }
    }

    #[inline]
    pub(crate) fn component(&self, monomial: &[Chunk]) -> u32 {
        let lanes = monomial.as_flattened();
        self.component_lane.map_or(0, |at| u32::from(lanes[at]) << 16 | u32::from(lanes[at + 1]))
    }

    /// The weighted degree, with that of the component. The degree lanes are not read.
    #[inline]
    pub(crate) fn degree(&self, monomial: &[Chunk]) -> usize {
        let lanes = monomial.as_flattened().iter().zip(&self.weights);
        let sum: u64 = if self.is_weighted {
            lanes.map(|(&lane, &weight)| u64::from(lane) * u64::from(weight)).sum()
        } else {
            lanes.map(|(lane, weight)| u32::from(lane * weight)).sum::<u32>().into()
        };
        let shift = self.shifts.get(self.component(monomial) as usize).copied().unwrap_or(0);
        usize::try_from(sum).unwrap_or(usize::MAX).saturating_add(shift)
    }

    /// Writes the least common multiple with zero degree lanes, and gives its degree.
    #[inline]
    pub(crate) fn raw_lcm(&self, a: &[Chunk], b: &[Chunk], out: &mut [Chunk]) -> usize {
        combine(a, b, out, u16::max);
        for block in &self.blocks {
            out.as_flattened_mut()[block.lane] = 0;
        }
        self.degree(out)
    }

    /// Fills the degree lanes with ones, so that only the exponents decide what divides a monomial.
    pub(crate) fn ignore_degree_lanes(&self, monomial: &mut [Chunk]) {
        self.blocks.iter().for_each(|block| monomial.as_flattened_mut()[block.lane] = u16::MAX);
    }

    /// Bits such that a divisor has no bit that its multiple lacks. The bits of a least common
    /// multiple are the union.
    pub(crate) fn mask(&self, monomial: &[Chunk]) -> u64 {
        let share = (64 / self.lanes.len() as u32).clamp(1, 32);
        let exponents = self.lanes.iter().map(|&lane| u32::from(monomial.as_flattened()[lane]));
        exponents.fold(0, |mask: u64, e| mask.rotate_left(share) | ((1 << e.min(share)) - 1))
    }

    #[inline]
    pub(crate) fn compare(&self, a: &[Chunk], b: &[Chunk]) -> Ordering {
        let mut chunks = a.iter().zip(b).zip(self.flips.as_chunks::<8>().0);
        let Some(((a, b), flips)) = chunks.find(|((a, b), _)| a != b) else {
            return Ordering::Equal;
        };
        let different = a.iter().zip(b).zip(flips).find(|((a, b), _)| a != b);
        different.map_or(Ordering::Equal, |((a, b), flip)| (a ^ flip).cmp(&(b ^ flip)))
    }
}

/// Applies `operation` lane by lane.
#[inline]
pub(crate) fn combine(
    a: &[Chunk],
    b: &[Chunk],
    out: &mut [Chunk],
    operation: impl Fn(u16, u16) -> u16,
) {
    for ((a, b), out) in a.iter().zip(b).zip(out) {
        *out = core::array::from_fn(|lane| operation(a[lane], b[lane]));
    }
}

/// Whether `a` divides `b`, for monomials of one component.
#[inline]
pub(crate) fn divides(a: &[Chunk], b: &[Chunk]) -> bool {
    a.iter().zip(b).all(|(a, b)| (0..8).fold(true, |all, lane| all & (a[lane] <= b[lane])))
}

/// The chunks of a product, none of whose lanes may overflow.
#[inline]
pub(crate) fn product(a: &[Chunk], b: &[Chunk]) -> impl Iterator<Item = Chunk> {
    a.iter().zip(b).map(|(a, b)| core::array::from_fn(|lane| a[lane].wrapping_add(b[lane])))
}

#[inline]
pub(crate) fn is_product(monomial: &[Chunk], a: &[Chunk], b: &[Chunk]) -> bool {
    // Folds, unlike comparisons of arrays, stay in vector registers.
    let mut chunks = product(a, b).zip(monomial);
    chunks.all(|(a, b)| (0..8).fold(true, |all, lane| all & (a[lane] == b[lane])))
}
