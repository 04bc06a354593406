//! hashbrown's table under the memory rule.

use super::{Charge, Fallible, OutOfMemory};

/// A hash table of a fixed capacity, whose memory is charged to the ledger. Its user gives the
/// hashes, and moves to a larger table when this one is full, so that growth can be cancelled.
pub(crate) struct HashTable<T> {
    table: hashbrown::HashTable<T>,
    _charge: Charge,
}

impl<T> HashTable<T> {
    /// A table with no room, which holds no memory.
    pub const fn new() -> Self {
        Self { table: hashbrown::HashTable::new(), _charge: Charge::new() }
    }

    /// A table with room for at least `capacity` entries.
    pub fn with_capacity(capacity: usize) -> Fallible<Self> {
        // hashbrown fills 7/8 of a power of two of buckets, each with a control byte.
        let buckets = capacity.saturating_add(capacity / 7).checked_next_power_of_two();
        let mut charge = Charge::new();
        charge.set(buckets.ok_or(OutOfMemory)?.saturating_mul(size_of::<T>() + 1))?;
        let mut table = hashbrown::HashTable::new();
        table.try_reserve(capacity, never_rehashed).map_err(|_| OutOfMemory)?;
        charge.set(table.allocation_size())?;
        Ok(Self { table, _charge: charge })
    }

    pub fn capacity(&self) -> usize {
        self.table.capacity()
    }

    #[inline]
    pub fn find(&self, hash: u64, matches: impl FnMut(&T) -> bool) -> Option<&T> {
        self.table.find(hash, matches)
    }

    #[inline]
    pub fn find_mut(&mut self, hash: u64, matches: impl FnMut(&T) -> bool) -> Option<&mut T> {
        self.table.find_mut(hash, matches)
    }

    /// Adds an entry that is not there yet. It fails if the table is full.
    #[inline]
    pub fn insert(&mut self, hash: u64, entry: T) -> Fallible<()> {
        if self.table.len() == self.capacity() {
            return Err(OutOfMemory);
        }
        self.table.insert_unique(hash, entry, never_rehashed);
        Ok(())
    }
}

/// A table that never grows, and loses no entry, has none to move.
fn never_rehashed<T>(_: &T) -> u64 {
    0
}

/// Hashes some words. hashbrown uses both the lowest and the highest bits of the result.
#[inline]
pub(crate) fn hash(words: impl IntoIterator<Item = u64>) -> u64 {
    /// 2⁶⁴ over the golden ratio, as in Fibonacci hashing.
    const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |hash: u64, word: u64| (hash.rotate_left(23) ^ word).wrapping_mul(MULTIPLIER);
    let hash = words.into_iter().fold(0, mix);
    hash ^ hash >> 32
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;
    use crate::memory::{with_limit, with_peak};

    #[test]
    fn a_table_is_charged_and_never_grows() {
        let (table, peak) = with_peak(|| HashTable::<u64>::with_capacity(1000));
        let mut table = table.unwrap();
        assert!(peak >= 8000);
        let room = table.capacity() as u64;
        (0..room).for_each(|key| table.insert(hash([key]), key).unwrap());
        assert_eq!(table.insert(hash([room]), room), Err(OutOfMemory));
        assert!((0..room).all(|key| table.find(hash([key]), |&k| k == key) == Some(&key)));
        assert!(with_limit(4000, || HashTable::<u64>::with_capacity(1000)).is_err());
    }
}
