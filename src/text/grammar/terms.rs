//! A polynomial while it is multiplied out: its terms in the order of their first appearance.

use crate::control::WorkCounter;
use crate::memory::{Buffer, HashTable, hash};
use crate::text::fault::Step;

/// Up to this many terms are searched without a table.
const FEW: usize = 8;
/// The steps that keeping a term costs, beside those for its exponents.
const KEEP_STEPS: u64 = 3;

/// Terms with distinct monomials. Some values may be zero.
pub(in crate::text) struct Terms<V> {
    width: usize,
    exponents: Buffer<u16>,
    pub values: Buffer<V>,
    /// Where in the plain text each monomial first arose.
    pub origins: Buffer<u32>,
    /// The index of each term, once there are more than a few.
    table: HashTable<u32>,
}

impl<V> Terms<V> {
    /// Zero, in `width` variables.
    pub fn new(width: usize) -> Self {
        let (exponents, values) = (Buffer::new(), Buffer::new());
        Self { width, exponents, values, origins: Buffer::new(), table: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.origins.len()
    }

    #[inline]
    pub fn monomial(&self, index: usize) -> &[u16] {
        &self.exponents[index * self.width..][..self.width]
    }

    pub fn monomials(&self) -> impl Iterator<Item = &[u16]> + Clone {
        (0..self.len()).map(|index| self.monomial(index))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[u16], &V)> + Clone {
        self.monomials().zip(self.values.iter())
    }

    /// The index of a monomial.
    #[inline]
    pub fn find(&self, monomial: &[u16], counter: &WorkCounter<'_>) -> Step<Option<usize>> {
        let same = |index: usize| self.monomial(index).iter().zip(monomial).all(|(a, b)| a == b);
        let mut comparisons = 0;
        let found = if self.len() <= FEW {
            (0..self.len()).find(|&index| same(index))
        } else {
            let matches = |&index: &u32| {
                comparisons += 1;
                same(index as usize)
            };
            self.table.find(hash_of(monomial), matches).map(|&index| index as usize)
        };
        // Collisions are paid for, so that no choice of monomials makes reading slow.
        counter.take_steps((1 + self.width as u64 / 8) * (1 + comparisons / 2))?;
        Ok(found)
    }

    /// Adds a term, by `add` if its monomial is there already.
    #[inline]
    pub fn add(
        &mut self,
        monomial: &[u16],
        value: V,
        origin: u32,
        counter: &WorkCounter<'_>,
        add: impl FnOnce(&V, &V, &WorkCounter<'_>) -> Step<V>,
    ) -> Step<()> {
        match self.find(monomial, counter)? {
            Some(index) => self.values[index] = add(&self.values[index], &value, counter)?,
            None => {
                counter.take_steps(KEEP_STEPS + self.width as u64 / 4)?;
                self.exponents.extend_from_slice(monomial)?;
                self.values.push(value)?;
                self.origins.push(origin)?;
                if self.len() > FEW.max(self.table.capacity()) {
                    self.grow_table(counter)?;
                } else if self.len() > FEW {
                    self.table.insert(hash_of(monomial), self.len() as u32 - 1)?;
                }
            }
        }
        Ok(())
    }

    fn grow_table(&mut self, counter: &WorkCounter<'_>) -> Step<()> {
        self.table = HashTable::with_capacity(2 * self.len() - 2)?;
        for index in 0..self.len() {
            counter.add_bytes(1 + self.width / 8)?;
            self.table.insert(hash_of(self.monomial(index)), index as u32)?;
        }
        Ok(())
    }
}

#[inline]
fn hash_of(monomial: &[u16]) -> u64 {
    hash(monomial.iter().map(|&exponent| exponent.into()))
}

/// The total degree of a monomial.
#[inline]
pub(in crate::text) fn degree(monomial: &[u16]) -> usize {
    monomial.iter().map(|&exponent| usize::from(exponent)).sum()
}
