//! The allocator of the C library under an operating system: the system's, held to the memory
//! limit, with a reserve for each thread that is a small heap of its own.

// An allocator hands out raw memory.
#![allow(unsafe_code)]

use crate::memory::heap::Heap;
use crate::memory::{Fallible, OutOfMemory, ledger};
use core::alloc::{GlobalAlloc, Layout};
use core::cell::{Cell, RefCell};
use core::ptr::null_mut;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::alloc::System;

/// The command has an allocator of its own.
const IS_BUILT_IN: bool = cfg!(all(feature = "hosted", not(feature = "cli")));

#[cfg(all(feature = "hosted", not(feature = "cli")))]
#[global_allocator]
static ALLOCATOR: GuardedAllocator = GuardedAllocator;

/// A debug build can be given the allocator when it is linked, so that the tests in Rust and in C
/// share one build. Where this is false, every check of the reserve is compiled away.
pub const MAY_BE_OURS: bool = IS_BUILT_IN || cfg!(debug_assertions);

static IS_ANNOUNCED: AtomicBool = AtomicBool::new(false);

/// Whether [`GuardedAllocator`] is the global allocator.
#[inline]
pub fn is_ours() -> bool {
    IS_BUILT_IN || MAY_BE_OURS && IS_ANNOUNCED.load(Relaxed)
}

/// No block of the reserve outlives its call: a handle is given out only after a check.
struct Reserve {
    /// A progress callback may call the library again.
    calls: Cell<usize>,
    start: Cell<*mut u8>,
    size: Cell<usize>,
    heap: RefCell<Heap>,
    is_tapped: Cell<bool>,
}

std::thread_local! {
    static RESERVE: Reserve = const {
        Reserve {
            calls: Cell::new(0),
            start: Cell::new(null_mut()),
            size: Cell::new(0),
            heap: RefCell::new(Heap::EMPTY),
            is_tapped: Cell::new(false),
        }
    };
}

impl Reserve {
    fn holds(&self, block: *mut u8) -> bool {
        block.addr().wrapping_sub(self.start.get().addr()) < self.size.get()
    }

    #[cold]
    fn serve(&self, layout: Layout) -> *mut u8 {
        self.is_tapped.set(self.size.get() > 0);
        self.heap.borrow_mut().allocate(layout)
    }

    fn release(&self) {
        self.heap.replace(Heap::EMPTY);
        if let size @ 1.. = self.size.take() {
            // SAFETY: `set_aside` allocated it with this layout.
            unsafe { give_back(self.start.get(), Layout::from_size_align_unchecked(size, 1)) };
        }
    }
}

pub fn enter() {
    RESERVE.with(|reserve| reserve.calls.update(|calls| calls + 1));
}

pub fn leave() {
    RESERVE.with(|reserve| {
        reserve.is_tapped.set(false);
        reserve.calls.update(|calls| calls - 1);
        if reserve.calls.get() == 0 {
            reserve.release();
        }
    });
}

#[inline]
pub fn is_tapped() -> bool {
    is_ours() && RESERVE.with(|reserve| reserve.is_tapped.get())
}

/// The reserve must not have been tapped.
#[inline]
pub fn set_aside(bytes: usize) -> Fallible<()> {
    if !is_ours() {
        return Ok(());
    }
    RESERVE.with(|reserve| {
        if bytes <= reserve.size.get() || reserve.calls.get() == 0 {
            return Ok(());
        }
        let layout = Layout::from_size_align(bytes, 1).map_err(|_| OutOfMemory)?;
        // SAFETY: the size is not 0.
        let start = within_limit(0, bytes, || unsafe { System.alloc(layout) });
        if start.is_null() {
            return Err(OutOfMemory);
        }
        reserve.release();
        reserve.start.set(start);
        reserve.size.set(bytes);
        // SAFETY: the block is the reserve's until `release` drops this heap.
        reserve.heap.replace(unsafe { Heap::new(start, bytes) }.unwrap_or(Heap::EMPTY));
        Ok(())
    })
}

/// Asks the system to take a block from `old` to `new` bytes, if the memory limit allows.
#[inline]
fn within_limit(old: usize, new: usize, ask: impl FnOnce() -> *mut u8) -> *mut u8 {
    let growth = new.cast_signed() - old.cast_signed();
    if ledger::add(growth).is_err() {
        return null_mut();
    }
    let block = ask();
    if block.is_null() {
        ledger::undo(growth);
    }
    block
}

/// # Safety
/// The block came from the system with this layout.
#[inline]
unsafe fn give_back(block: *mut u8, layout: Layout) {
    ledger::undo(layout.size().cast_signed());
    // SAFETY: promised by the caller.
    unsafe { System.dealloc(block, layout) }
}

/// The allocator of the C library. It is public only for ffi-tests/archive.rs, and may change.
pub struct GuardedAllocator;

impl GuardedAllocator {
    /// Tells a debug build, before its first call, that this is the global allocator.
    pub extern "C" fn announce() {
        IS_ANNOUNCED.store(true, Relaxed);
    }
}

// SAFETY: each block comes from the system or from the reserve, and goes back to the same.
unsafe impl GlobalAlloc for GuardedAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: promised by the caller.
        let block = within_limit(0, layout.size(), || unsafe { System.alloc(layout) });
        if block.is_null() { RESERVE.with(|reserve| reserve.serve(layout)) } else { block }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: promised by the caller.
        RESERVE.with(|reserve| unsafe {
            match reserve.holds(block) {
                true => reserve.heap.borrow_mut().free(block, layout.size()),
                false => give_back(block, layout),
            }
        });
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: promised by the caller.
        RESERVE.with(|reserve| unsafe {
            if !reserve.holds(block) {
                let grown =
                    within_limit(layout.size(), size, || System.realloc(block, layout, size));
                if !grown.is_null() {
                    return grown;
                }
            }
            let moved = reserve.serve(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        })
    }
}
