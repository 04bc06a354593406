//! A polynomial while it is multiplied out: its terms in the order of their first appearance.

use crate::memory::Buffer;
use crate::text::fault::{Budget, Step};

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
    /// Open addressing: 0 for a free slot, or 1 + the index of a term.
    table: Buffer<u32>,
}

impl<V> Terms<V> {
    /// Zero, in `width` variables.
    pub fn new(width: usize) -> Self {
        let (exponents, values) = (Buffer::new(), Buffer::new());
        Self { width, exponents, values, origins: Buffer::new(), table: Buffer::new() }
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

    /// The index of a monomial, or else the slot that it would take.
    #[inline]
    pub fn find(&self, monomial: &[u16], budget: &mut Budget) -> Step<Result<usize, usize>> {
        let steps = 1 + self.width as u64 / 8;
        let same = |index: usize| self.monomial(index).iter().zip(monomial).all(|(a, b)| a == b);
        budget.spend(steps)?;
        if self.table.is_empty() {
            return Ok((0..self.len()).find(|&index| same(index)).ok_or(0));
        }
        let mut slot = self.home(monomial);
        let mut probes = 0;
        while let Some(index) = (self.table[slot] as usize).checked_sub(1) {
            if same(index) {
                return Ok(Ok(index));
            }
            // Long chains are paid for, so that no choice of monomials makes reading slow.
            probes += 1;
            if probes > FEW {
                budget.spend(steps)?;
            }
            slot = (slot + 1) & (self.table.len() - 1);
        }
        Ok(Err(slot))
    }

    #[inline]
    fn home(&self, monomial: &[u16]) -> usize {
        let mix = |hash: u64, &exponent: &u16| {
            (hash.rotate_left(23) ^ u64::from(exponent)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        (monomial.iter().fold(0, mix) >> (64 - self.table.len().trailing_zeros())) as usize
    }

    /// Adds a term, by `add` if its monomial is there already.
    #[inline]
    pub fn add(
        &mut self,
        monomial: &[u16],
        value: V,
        origin: u32,
        budget: &mut Budget,
        add: impl FnOnce(&V, &V, &mut Budget) -> Step<V>,
    ) -> Step<()> {
        match self.find(monomial, budget)? {
            Ok(index) => self.values[index] = add(&self.values[index], &value, budget)?,
            Err(slot) => {
                budget.spend(KEEP_STEPS + self.width as u64 / 4)?;
                self.exponents.extend_from_slice(monomial)?;
                self.values.push(value)?;
                self.origins.push(origin)?;
                if self.len() > FEW.max(self.table.len() / 2) {
                    self.grow_table(budget)?;
                } else if let Some(slot) = self.table.get_mut(slot) {
                    *slot = self.origins.len() as u32;
                }
            }
        }
        Ok(())
    }

    fn grow_table(&mut self, budget: &Budget) -> Step<()> {
        self.table = Buffer::filled((2 * self.len()).next_power_of_two(), 0)?;
        for index in 0..self.len() {
            budget.pass(1 + self.width / 8)?;
            let mut slot = self.home(self.monomial(index));
            while self.table[slot] != 0 {
                slot = (slot + 1) & (self.table.len() - 1);
            }
            self.table[slot] = index as u32 + 1;
        }
        Ok(())
    }
}

/// The total degree of a monomial.
#[inline]
pub(in crate::text) fn degree(monomial: &[u16]) -> usize {
    monomial.iter().map(|&exponent| usize::from(exponent)).sum()
}
