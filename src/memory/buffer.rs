//! A growable array whose every allocation can fail.

// Each call that could allocate follows a successful `reserve`.
#![allow(clippy::disallowed_methods)]

use super::{Charge, Fallible, OutOfMemory, reserve};
use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

/// A `Vec` that reports a failed allocation instead of aborting. It is used as a slice.
pub struct Buffer<T> {
    items: Vec<T>,
    charge: Charge,
}

impl<T> Buffer<T> {
    /// Making an item may allocate, as for a big integer, so each one is followed by a check.
    const CHECKS_EACH: bool = reserve::MAY_BE_OURS && core::mem::needs_drop::<T>();

    /// An empty buffer, which holds no memory.
    pub const fn new() -> Self {
        Self { items: Vec::new(), charge: Charge::new() }
    }

    /// An empty buffer with room for exactly `capacity` items.
    pub fn with_capacity(capacity: usize) -> Fallible<Self> {
        let mut buffer = Self::new();
        buffer.grow_by(capacity)?;
        Ok(buffer)
    }

    /// The items of an iterator.
    pub fn collect(items: impl IntoIterator<Item = T>) -> Fallible<Self> {
        let mut buffer = Self::new();
        buffer.extend(items)?;
        Ok(buffer)
    }

    /// The items of an iterator of results, or the first error.
    pub fn try_collect<E: From<OutOfMemory>>(
        items: impl IntoIterator<Item = Result<T, E>>,
    ) -> Result<Self, E> {
        let items = items.into_iter();
        let mut buffer = Self::with_capacity(items.size_hint().0)?;
        for item in items {
            buffer.push(item?)?;
        }
        Ok(buffer)
    }

    /// Makes room for `additional` more items, at least doubling when it must grow.
    #[inline]
    pub fn reserve(&mut self, additional: usize) -> Fallible<()> {
        let room = self.items.capacity() - self.items.len();
        if room >= additional { Ok(()) } else { self.grow_by(additional) }
    }

    /// There is a copy of this for each type of item, so `Sizes` does all that it can.
    #[inline(never)]
    fn grow_by(&mut self, additional: usize) -> Fallible<()> {
        let items = &mut self.items;
        let sizes = Sizes { item: size_of::<T>(), len: items.len(), capacity: items.capacity() };
        let room = sizes.charge_growth(additional, &mut self.charge)?;
        sizes.commit(items.try_reserve_exact(room).is_ok(), &mut self.charge)
    }

    /// Appends an item.
    #[inline]
    pub fn push(&mut self, item: T) -> Fallible<()> {
        // As a loop, this shows the compiler that `Vec::push` has room, so its own growth is left out.
        while self.items.len() == self.items.capacity() {
            self.grow_by(1)?;
        }
        self.items.push(item);
        if Self::CHECKS_EACH { reserve::check() } else { Ok(()) }
    }

    /// Puts an item at `index`, which is at most the length.
    pub fn insert(&mut self, index: usize, item: T) -> Fallible<()> {
        self.reserve(1)?;
        self.items.insert(index, item);
        Ok(())
    }

    /// Appends the items of an iterator.
    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) -> Fallible<()> {
        // Hundreds of iterators come through here, so each is compiled once, in the plainest loop.
        let items = items.into_iter();
        self.reserve(items.size_hint().0)?;
        for item in items {
            self.push(item)?;
        }
        Ok(())
    }

    /// Removes and returns the last item.
    pub fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }

    /// Removes and returns the item at `index`, keeping the order of the others.
    pub fn remove(&mut self, index: usize) -> T {
        self.items.remove(index)
    }

    /// Removes and returns the item at `index`, and puts the last one in its place.
    pub fn swap_remove(&mut self, index: usize) -> T {
        self.items.swap_remove(index)
    }

    /// Keeps the first `len` items, and all the memory.
    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    /// Removes all items, and keeps the memory.
    pub fn clear(&mut self) {
        self.items.clear();
    }

    /// Keeps the items for which `keep` holds.
    pub fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        self.items.retain(keep);
    }

    /// Removes each item for which `same(item, the kept item before it)` holds.
    pub fn dedup_by(&mut self, same: impl FnMut(&mut T, &mut T) -> bool) {
        self.items.dedup_by(same);
    }
}

/// What growing needs to know of a buffer.
struct Sizes {
    item: usize,
    len: usize,
    capacity: usize,
}

impl Sizes {
    /// Charges for the new capacity, and gives the room that it leaves.
    #[inline(never)]
    fn charge_growth(&self, additional: usize, charge: &mut Charge) -> Fallible<usize> {
        let needed = self.len.checked_add(additional).ok_or(OutOfMemory)?;
        let capacity = needed.max(self.capacity.saturating_mul(2));
        charge.set(capacity.checked_mul(self.item).ok_or(OutOfMemory)?)?;
        Ok(capacity - self.len)
    }

    /// Takes the charge back if the allocator refused.
    #[inline(never)]
    fn commit(&self, has_grown: bool, charge: &mut Charge) -> Fallible<()> {
        if has_grown {
            return reserve::check();
        }
        charge.set(self.capacity * self.item).and(Err(OutOfMemory))
    }
}

impl<T: Clone> Buffer<T> {
    /// `len` copies of `value`.
    pub fn filled(len: usize, value: T) -> Fallible<Self> {
        let mut buffer = Self::with_capacity(len)?;
        buffer.resize(len, value)?;
        Ok(buffer)
    }

    /// A copy of a slice.
    pub fn from_slice(items: &[T]) -> Fallible<Self> {
        let mut buffer = Self::with_capacity(items.len())?;
        buffer.extend_from_slice(items)?;
        Ok(buffer)
    }

    /// A copy.
    pub fn try_clone(&self) -> Fallible<Self> {
        Self::from_slice(self)
    }

    /// Appends a slice.
    pub fn extend_from_slice(&mut self, items: &[T]) -> Fallible<()> {
        if Self::CHECKS_EACH {
            return self.extend(items.iter().cloned());
        }
        self.reserve(items.len())?;
        self.items.extend_from_slice(items);
        Ok(())
    }

    /// Cuts to `len` items, or fills up with `value`.
    pub fn resize(&mut self, len: usize, value: T) -> Fallible<()> {
        if Self::CHECKS_EACH && len > self.items.len() {
            return self.extend(core::iter::repeat_n(value, len - self.items.len()));
        }
        self.reserve(len.saturating_sub(self.items.len()))?;
        self.items.resize(len, value);
        Ok(())
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];
    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<T: PartialEq> PartialEq for Buffer<T> {
    fn eq(&self, other: &Self) -> bool {
        self.items == other.items
    }
}

impl<T: Eq> Eq for Buffer<T> {}

impl<T: core::fmt::Debug> core::fmt::Debug for Buffer<T> {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.items.fmt(out)
    }
}

/// Yields the items of a [`Buffer`] by value.
pub struct IntoIter<T> {
    items: alloc::vec::IntoIter<T>,
    _charge: Charge,
}

impl<T> Iterator for IntoIter<T> {
    type Item = T;
    fn next(&mut self) -> Option<T> {
        self.items.next()
    }
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.items.size_hint()
    }
}

impl<T> IntoIterator for Buffer<T> {
    type Item = T;
    type IntoIter = IntoIter<T>;
    fn into_iter(self) -> IntoIter<T> {
        IntoIter { items: self.items.into_iter(), _charge: self.charge }
    }
}

impl<'a, T> IntoIterator for &'a Buffer<T> {
    type Item = &'a T;
    type IntoIter = core::slice::Iter<'a, T>;
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut Buffer<T> {
    type Item = &'a mut T;
    type IntoIter = core::slice::IterMut<'a, T>;
    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}
