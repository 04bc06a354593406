//! Interned monomials: each is stored once and named by its number.

use super::layout::{Chunk, Layout, is_product, product};
use crate::control::{Interruptible, Random, WorkCounter, unobserved};
use crate::memory::{Buffer, Fallible, OutOfMemory};

/// No monomial, row or element has this number.
pub(crate) const NONE: u32 = u32::MAX;

/// The number of the next item of a list.
pub(crate) fn next_number<T>(items: &[T]) -> Fallible<u32> {
    u32::try_from(items.len()).ok().filter(|&number| number != NONE).ok_or(OutOfMemory)
}

/// At most one slot in this many is taken, so that the first one tried is nearly always right.
const SLOTS_PER_MONOMIAL: usize = 3;

/// Beyond this many monomials, a table and its lanes no longer fit in a core's own cache.
const CACHED_MONOMIALS: usize = 1 << 15;

/// The products whose memory is fetched together.
const BATCH: usize = 64;

/// The nanoseconds that it takes to enter a monomial in a larger table.
const REHASH_WORK: usize = 32;

/// A set of monomials. The hash is linear, so that of a product is the sum of two hashes.
pub(crate) struct Monomials {
    /// What a unit in each lane adds to the hash.
    multipliers: Buffer<u32>,
    chunks: usize,
    lanes: Buffer<Chunk>,
    hashes: Buffer<u32>,
    /// A table with linear probing, of 2^`bits` slots. The top `bits` of a hash choose a slot,
    /// which holds the other bits above the monomial's number, or `NONE`.
    slots: Buffer<u32>,
    bits: u32,
}

impl Monomials {
    pub(crate) fn new(layout: &Layout) -> Fallible<Self> {
        let (chunks, mut random) = (layout.chunks(), Random::new(0));
        let multipliers = Buffer::collect((0..8 * chunks).map(|_| random.bits() as u32 | 1))?;
        let (lanes, hashes, slots) = (Buffer::new(), Buffer::new(), Buffer::new());
        Ok(Self { multipliers, chunks, lanes, hashes, slots, bits: 0 })
    }

    pub(crate) fn len(&self) -> usize {
        self.hashes.len()
    }

    #[inline]
    pub(crate) fn get(&self, number: u32) -> &[Chunk] {
        &self.lanes[number as usize * self.chunks..][..self.chunks]
    }

    #[inline]
    pub(crate) fn hash(&self, number: u32) -> u32 {
        self.hashes[number as usize]
    }

    /// The number of a monomial, which is added if it is new.
    pub(crate) fn intern(&mut self, monomial: &[Chunk]) -> Fallible<u32> {
        let lanes = monomial.as_flattened().iter().zip(&self.multipliers);
        let hash = lanes.map(|(&lane, m)| m.wrapping_mul(lane.into())).fold(0, u32::wrapping_add);
        unobserved(|counter| self.reserve(1, counter))?;
        if let Some(number) = self.table().find(hash, |known| known == monomial) {
            return Ok(number);
        }
        self.lanes.extend_from_slice(monomial)?;
        self.enter(hash)
    }

    /// Writes the numbers of distinct monomials of `source`, each times a multiplier with this hash.
    /// Room for them must be reserved.
    pub(crate) fn intern_products(
        &mut self,
        source: &Self,
        factors: &[u32],
        (multiplier, multiplier_hash): (&[Chunk], u32),
        numbers: &mut [u32],
    ) -> Fallible<()> {
        let hash_of = |factor| source.hash(factor).wrapping_add(multiplier_hash);
        for (factors, numbers) in factors.chunks(BATCH).zip(numbers.chunks_mut(BATCH)) {
            if self.len() > CACHED_MONOMIALS {
                self.table().fetch(factors.iter().map(|&factor| hash_of(factor)));
            }
            // Most are known. A loop that changes nothing finds those fastest.
            let table = self.table();
            let mut are_known = true;
            for (&factor, number) in factors.iter().zip(&mut *numbers) {
                let is_it = |known: &_| is_product(known, source.get(factor), multiplier);
                *number = table.find(hash_of(factor), is_it).unwrap_or(NONE);
                are_known &= *number != NONE;
            }
            if !are_known {
                for (&factor, number) in factors.iter().zip(numbers).filter(|new| *new.1 == NONE) {
                    self.lanes.extend(product(source.get(factor), multiplier))?;
                    *number = self.enter(hash_of(factor))?;
                }
            }
        }
        Ok(())
    }

    /// Makes room in the table for more monomials.
    #[inline]
    pub(crate) fn reserve(&mut self, more: usize, counter: &WorkCounter<'_>) -> Interruptible<()> {
        let needed = (self.len() + more).saturating_mul(SLOTS_PER_MONOMIAL);
        if needed <= self.slots.len() { Ok(()) } else { self.rebuild(needed, counter) }
    }

    /// Frees the table. The monomials stay, and it is rebuilt if more are added.
    pub(crate) fn drop_table(&mut self) {
        self.slots = Buffer::new();
    }

    fn rebuild(&mut self, needed: usize, counter: &WorkCounter<'_>) -> Interruptible<()> {
        let size = u32::try_from(needed).ok().and_then(u32::checked_next_power_of_two);
        let size = size.ok_or(OutOfMemory)?;
        self.drop_table();
        (self.slots, self.bits) = (Buffer::filled(size as usize, NONE)?, size.ilog2());
        for number in 0..self.len() as u32 {
            counter.add(REHASH_WORK)?;
            self.fill_slot(number);
        }
        Ok(())
    }

    /// Gives a number and a slot to the new monomial whose lanes came last.
    fn enter(&mut self, hash: u32) -> Fallible<u32> {
        let number = self.len() as u32;
        self.hashes.push(hash)?;
        self.fill_slot(number);
        Ok(number)
    }

    #[inline]
    fn fill_slot(&mut self, number: u32) {
        let hash = self.hash(number);
        let mut slot = self.table().home(hash);
        while self.slots[slot] != NONE {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        self.slots[slot] = hash << self.bits | number;
    }

    #[inline]
    fn table(&self) -> Table<'_> {
        Table { slots: &self.slots, bits: self.bits, lanes: &self.lanes, chunks: self.chunks }
    }
}

/// What a search reads, as a value that can stay in registers.
#[derive(Clone, Copy)]
struct Table<'a> {
    slots: &'a [u32],
    bits: u32,
    lanes: &'a [Chunk],
    chunks: usize,
}

impl Table<'_> {
    #[inline]
    fn home(self, hash: u32) -> usize {
        (hash >> (u32::BITS - self.bits)) as usize
    }

    #[inline]
    fn find(self, hash: u32, is_it: impl Fn(&[Chunk]) -> bool) -> Option<u32> {
        let (mut slot, last) = (self.home(hash), self.slots.len() - 1);
        while self.slots[slot] != NONE {
            let number = (self.slots[slot] ^ hash << self.bits) as usize;
            if number <= last && is_it(&self.lanes[number * self.chunks..][..self.chunks]) {
                return Some(number as u32);
            }
            slot = (slot + 1) & last;
        }
        None
    }

    /// Reads what the searches for these hashes will need. With no branch between them, the reads
    /// wait for memory all at once.
    fn fetch(self, hashes: impl Iterator<Item = u32>) {
        let lanes = hashes.map(|hash| {
            let number = (self.slots[self.home(hash)] ^ hash << self.bits) as usize;
            self.lanes[number.saturating_mul(self.chunks).min(self.lanes.len() - 1)][0]
        });
        core::hint::black_box(lanes.fold(0, |all, lane| all ^ lane));
    }
}
