//! A heap inside one buffer, for builds without an operating system.
//!
//! Free blocks form a list in the order of their addresses, and a request takes the first that
//! fits. A block in use has no header, since Rust gives its size back when it frees it. Where a
//! block lands does not depend on the room above it, so [`Heap::peak`] is the smallest buffer with
//! which the same requests succeed.

// The list lives in the free blocks themselves.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::ptr::null_mut;

/// The start of a free block.
#[repr(C)]
struct Free {
    size: usize,
    next: *mut Free,
}

/// Every block starts and ends at a multiple of this, so every gap has room for a [`Free`].
const GRANULE: usize = size_of::<Free>();

fn rounded(size: usize) -> usize {
    size.max(1).next_multiple_of(GRANULE)
}

/// Invariant: the list from `first` ascends, and its blocks lie in the buffer and do not touch.
pub(crate) struct Heap {
    first: *mut Free,
    start: usize,
    used: usize,
    peak: usize,
    /// The end of the last whole granule.
    end: usize,
}

// SAFETY: the heap is the only user of its free blocks.
unsafe impl Send for Heap {}

impl Heap {
    /// A heap without a buffer, which refuses every request.
    pub const EMPTY: Self = Self { first: null_mut(), start: 0, used: 0, peak: 0, end: 0 };

    /// The heap in a buffer of any alignment, unless that is too small for one block.
    ///
    /// # Safety
    /// The `size` bytes at `buffer` belong to the heap for as long as it is used.
    pub unsafe fn new(buffer: *mut u8, size: usize) -> Option<Self> {
        let skipped = buffer.addr().wrapping_neg() % GRANULE;
        let size = size.checked_sub(skipped + GRANULE)? / GRANULE * GRANULE + GRANULE;
        let first = buffer.wrapping_add(skipped).cast::<Free>();
        let end = first.addr().checked_add(size)?;
        // SAFETY: it is aligned, and within the buffer.
        unsafe { first.write(Free { size, next: null_mut() }) };
        Some(Self { first, start: buffer.addr(), end, ..Self::EMPTY })
    }

    /// The bytes in blocks that are in use.
    pub fn used(&self) -> usize {
        self.used
    }

    /// How far into the buffer blocks have reached, the gaps between them included.
    pub fn peak(&self) -> usize {
        self.peak
    }

    /// Lowers the peak to the end of the last block in use.
    pub fn reset_peak(&mut self) {
        let (mut top, mut block) = (self.end, self.first);
        // SAFETY: the invariant of the list.
        while let Some(free) = unsafe { block.as_ref() } {
            if block.addr() + free.size == self.end {
                top = block.addr();
            }
            block = free.next;
        }
        self.peak = if self.used == 0 { 0 } else { top - self.start };
    }

    /// A block, or null if none fits.
    pub fn allocate(&mut self, layout: Layout) -> *mut u8 {
        self.take(rounded(layout.size()), |free| Some(free.wrapping_neg() & (layout.align() - 1)))
    }

    /// Cuts `size` bytes from the first free block that has them, after the gap that `gap_at`
    /// asks for at that block's address. `None` passes over a block.
    fn take(&mut self, size: usize, gap_at: impl Fn(usize) -> Option<usize>) -> *mut u8 {
        let mut link = &raw mut self.first;
        // SAFETY: the invariant of the list. Sizes and gaps are whole granules, so what remains
        // of a block on either side is empty or holds a `Free`.
        unsafe {
            while let Some(&Free { size: room, mut next }) = (*link).as_ref() {
                let block = *link;
                let fits = |&gap: &usize| gap <= room && size <= room - gap;
                let Some(gap) = gap_at(block.addr()).filter(fits) else {
                    link = &raw mut (*block).next;
                    continue;
                };
                let (taken, rest) = (block.byte_add(gap), block.byte_add(gap + size));
                if gap + size < room {
                    rest.write(Free { size: room - gap - size, next });
                    next = rest;
                }
                match gap {
                    0 => *link = next,
                    _ => block.write(Free { size: gap, next }),
                }
                self.used += size;
                self.peak = self.peak.max(rest.addr() - self.start);
                return taken.cast();
            }
        }
        null_mut()
    }

    /// Frees a block, and joins it to its free neighbours.
    ///
    /// # Safety
    /// The `size` bytes at `block` came from this heap, and are not used again.
    pub unsafe fn free(&mut self, block: *mut u8, size: usize) {
        let (block, mut size) = (block.cast::<Free>(), rounded(size));
        self.used -= size;
        let (mut before, mut next) = (null_mut::<Free>(), self.first);
        // SAFETY: the invariant of the list, and the caller's promise.
        unsafe {
            while !next.is_null() && next < block {
                (before, next) = (next, (*next).next);
            }
            if block.addr() + size == next.addr() {
                (size, next) = (size + (*next).size, (*next).next);
            }
            if !before.is_null() && before.addr() + (*before).size == block.addr() {
                before.write(Free { size: (*before).size + size, next });
                return;
            }
            block.write(Free { size, next });
            *(if before.is_null() { &raw mut self.first } else { &raw mut (*before).next }) = block;
        }
    }

    /// Changes the size of a block without moving it, if the room after it allows.
    ///
    /// # Safety
    /// The `size` bytes at `block` came from this heap. Those past `new_size` are not used again.
    pub unsafe fn resize(&mut self, block: *mut u8, size: usize, new_size: usize) -> bool {
        let (size, new_size) = (rounded(size), rounded(new_size));
        if new_size < size {
            // SAFETY: promised by the caller.
            unsafe { self.free(block.add(new_size), size - new_size) };
        }
        let adjacent = |free| (free == block.addr() + size).then_some(0);
        new_size <= size || !self.take(new_size - size, adjacent).is_null()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Random;
    use std::{vec, vec::Vec};

    const PAGE: usize = 256;

    /// Random requests on `size` bytes that start `offset` past a page. Each block is filled with
    /// its own mark, which an overlap would spoil. Gives the peak and the number of refusals.
    fn churn(seed: u64, offset: usize, size: usize) -> (usize, usize) {
        let mut memory = vec![0u8; size + 2 * PAGE];
        let skipped = memory.as_ptr().align_offset(PAGE) + offset;
        let buffer = memory[skipped..].as_mut_ptr();
        let (random, mut refusals) = (&mut Random::new(seed), 0);
        let mut blocks: Vec<(*mut u8, usize, u8)> = Vec::new();
        // SAFETY: `memory` outlives the heap, and each block is used within its size until freed.
        unsafe {
            let mut heap = Heap::new(buffer, size).unwrap();
            for step in 0..4000 {
                let (mut wanted, mark) = (1 + random.below(1 << (step % 11)) as usize, step as u8);
                let block = if blocks.len() as u64 <= random.below(80) {
                    let align = 1 << random.below(8);
                    let block = heap.allocate(Layout::from_size_align(wanted, align).unwrap());
                    refusals += usize::from(block.is_null());
                    assert_eq!(block.addr() % align, 0);
                    block
                } else {
                    let (block, size, mark) =
                        blocks.swap_remove(random.below(blocks.len() as u64) as usize);
                    assert!(core::slice::from_raw_parts(block, size).iter().all(|&b| b == mark));
                    if random.below(3) > 0 {
                        heap.free(block, size);
                        continue;
                    }
                    if !heap.resize(block, size, wanted) {
                        wanted = size;
                    }
                    block
                };
                if !block.is_null() {
                    assert!(buffer <= block && block.add(wanted) <= buffer.add(size));
                    block.write_bytes(mark, wanted);
                    blocks.push((block, wanted, mark));
                }
                assert_eq!(heap.used(), blocks.iter().map(|block| rounded(block.1)).sum::<usize>());
            }
            let peak = heap.peak();
            heap.reset_peak();
            let top = blocks.iter().map(|block| block.0.addr() + rounded(block.1)).max();
            assert_eq!(heap.peak(), top.unwrap() - buffer.addr());
            blocks.into_iter().for_each(|(block, size, _)| heap.free(block, size));
            let whole = Layout::from_size_align(size - 2 * GRANULE, 1).unwrap();
            assert!(!heap.allocate(whole).is_null(), "the free blocks were not joined");
            (peak, refusals)
        }
    }

    #[test]
    fn blocks_never_overlap_and_join_again_when_freed() {
        for seed in 0..20 {
            let (_, refusals) = churn(seed, seed as usize, 4000);
            assert!(refusals > 0);
        }
    }

    #[test]
    fn a_buffer_of_the_peak_size_suffices() {
        for seed in 0..20 {
            let (peak, _) = churn(seed, seed as usize, 1 << 20);
            assert_eq!(churn(seed, seed as usize, peak), (peak, 0));
            assert_ne!(churn(seed, seed as usize, peak - 1).0, peak);
        }
    }

    #[test]
    fn a_heap_without_room_refuses() {
        let mut memory = [0u128; 2];
        let (buffer, mut empty) = (memory.as_mut_ptr().cast::<u8>(), Heap::EMPTY);
        assert!(empty.allocate(Layout::new::<u8>()).is_null());
        // SAFETY: both lie within `memory`.
        unsafe {
            assert!(Heap::new(buffer.add(1), GRANULE).is_none());
            let huge = Layout::from_size_align(isize::MAX as usize, 1).unwrap();
            assert!(Heap::new(buffer, 32).unwrap().allocate(huge).is_null());
        }
    }
}
