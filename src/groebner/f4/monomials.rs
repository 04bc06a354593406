//! Interned monomials: each is stored once and named by its number.

use super::layout::{Chunk, Layout};
use crate::control::Random;
use crate::memory::{Buffer, Charge, Fallible, OutOfMemory};
use hashbrown::HashTable;

/// No monomial, row or element has this number.
pub(crate) const NONE: u32 = u32::MAX;

/// The number of the next item of a list.
pub(crate) fn next_number<T>(items: &[T]) -> Fallible<u32> {
    u32::try_from(items.len()).ok().filter(|&number| number != NONE).ok_or(OutOfMemory)
}

/// A set of monomials. The hash is linear, so that of a product is the sum of two hashes.
pub(crate) struct Monomials {
    chunks: usize,
    lanes: Buffer<Chunk>,
    hashes: Buffer<u64>,
    index: HashTable<u32>,
    index_charge: Charge,
}

impl Monomials {
    pub(crate) fn new(layout: &Layout) -> Self {
        Self {
            chunks: layout.chunks(),
            lanes: Buffer::new(),
            hashes: Buffer::new(),
            index: HashTable::new(),
            index_charge: Charge::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.hashes.len()
    }

    #[inline]
    pub(crate) fn get(&self, number: u32) -> &[Chunk] {
        &self.lanes[number as usize * self.chunks..][..self.chunks]
    }

    #[inline]
    pub(crate) fn hash(&self, number: u32) -> u64 {
        self.hashes[number as usize]
    }

    /// The number of a monomial, which is added if it is new.
    pub(crate) fn intern(&mut self, monomial: &[Chunk]) -> Fallible<u32> {
        let mut multipliers = Random::new(0);
        let terms =
            monomial.as_flattened().iter().map(|&e| multipliers.bits().wrapping_mul(e.into()));
        self.intern_hashed(monomial, terms.fold(0, u64::wrapping_add))
    }

    /// The same for a monomial whose hash is known.
    #[inline]
    pub(crate) fn intern_hashed(&mut self, monomial: &[Chunk], hash: u64) -> Fallible<u32> {
        let is_it = |&number: &u32| self.get(number).iter().zip(monomial).all(|(a, b)| a == b);
        match self.index.find(spread(hash), is_it) {
            Some(&number) => Ok(number),
            None => self.add(monomial, hash),
        }
    }

    fn add(&mut self, monomial: &[Chunk], hash: u64) -> Fallible<u32> {
        let number = next_number(&self.hashes)?;
        self.lanes.extend_from_slice(monomial)?;
        self.hashes.push(hash)?;
        let rehash = |&number: &u32| spread(self.hashes[number as usize]);
        if self.index.len() == self.index.capacity() {
            // The table doubles, and the old one lives until the new one is filled.
            let extra = self.index.len().max(56);
            self.index_charge.set(self.index.allocation_size().max(128).saturating_mul(3))?;
            self.index.try_reserve(extra, rehash).map_err(|_| OutOfMemory)?;
            self.index_charge.set(self.index.allocation_size())?;
        }
        self.index.insert_unique(spread(hash), number, rehash);
        Ok(number)
    }
}

/// The low bits of a linear hash depend only on the low bits of the exponents.
#[inline]
fn spread(hash: u64) -> u64 {
    hash.rotate_right(24)
}
