//! The allocator without an operating system: a heap in the caller's buffer. The reserve is one of
//! its blocks, and is freed when a request does not fit. Threads cannot be told apart, so all calls
//! in progress share the reserve, and all of them end once it is tapped.

// An allocator hands out raw memory.
#![allow(unsafe_code)]

use crate::memory::heap::Heap;
use crate::memory::{Fallible, OutOfMemory};
use core::alloc::{GlobalAlloc, Layout};
use core::ptr::null_mut;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use spin::Mutex;

pub const MAY_BE_OURS: bool = true;

struct State {
    heap: Heap,
    calls: usize,
    reserve: *mut u8,
    reserve_size: usize,
    /// The largest request that may draw on the reserve.
    largest: usize,
}

// SAFETY: the reserve is a block of the heap, which is `Send`.
unsafe impl Send for State {}

struct Locked(Mutex<State>);

#[global_allocator]
static STATE: Locked = Locked(Mutex::new(State {
    heap: Heap::EMPTY,
    calls: 0,
    reserve: null_mut(),
    reserve_size: 0,
    largest: 0,
}));

/// It changes only under the lock, and is read without.
static IS_TAPPED: AtomicBool = AtomicBool::new(false);

impl State {
    fn release(&mut self) {
        if let size @ 1.. = core::mem::take(&mut self.reserve_size) {
            // SAFETY: `set_aside` took this block, and nothing has used it.
            unsafe { self.heap.free(self.reserve, size) };
        }
    }

    fn allocate(&mut self, layout: Layout) -> *mut u8 {
        let block = self.heap.allocate(layout);
        if !block.is_null() || layout.size() > self.largest {
            return block;
        }
        IS_TAPPED.store(true, Relaxed);
        self.release();
        self.heap.allocate(layout)
    }
}

/// Lends the heap, under its lock.
pub(crate) fn with_heap<T>(work: impl FnOnce(&mut Heap) -> T) -> T {
    work(&mut STATE.0.lock().heap)
}

pub fn enter() {
    STATE.0.lock().calls += 1;
}

pub fn leave() {
    let mut state = STATE.0.lock();
    state.calls -= 1;
    if state.calls == 0 {
        state.release();
        state.largest = 0;
        IS_TAPPED.store(false, Relaxed);
    }
}

#[inline]
pub fn is_tapped() -> bool {
    IS_TAPPED.load(Relaxed)
}

pub fn set_aside(bytes: usize) -> Fallible<()> {
    let mut state = STATE.0.lock();
    let size = bytes.saturating_mul(state.calls);
    if size <= state.reserve_size {
        return Ok(());
    } else if is_tapped() {
        return Err(OutOfMemory);
    }
    let block = state.heap.allocate(Layout::from_size_align(size, 1).map_err(|_| OutOfMemory)?);
    if block.is_null() {
        return Err(OutOfMemory);
    }
    state.release();
    (state.reserve, state.reserve_size) = (block, size);
    // A larger request is a buffer's, which can fail, and must not starve another thread's numbers.
    state.largest = state.largest.max(bytes / 2);
    Ok(())
}

// SAFETY: `Heap` gives aligned blocks that do not overlap, and the callers keep its contract.
unsafe impl GlobalAlloc for Locked {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.0.lock().allocate(layout)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: promised by the caller.
        unsafe { self.0.lock().heap.free(block, layout.size()) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: promised by the caller. Only a block that grows has to move.
        unsafe {
            if self.0.lock().heap.resize(block, layout.size(), size) {
                return block;
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, layout.size());
                self.dealloc(block, layout);
            }
            moved
        }
    }
}
