//! Holds every allocation of the program to `--memory-limit`.
//!
//! The library reports a lack of memory by itself, but big integers, pictures and JSON cannot, and
//! Rust would abort. So the allocator ends the program as any other failure does.

// An allocator hands out raw memory.
#![allow(unsafe_code)]

use crate::failure::Failure;
use crate::output::json;
use planarmap::memory::OutOfMemory;
use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

/// Without a limit, nothing is counted.
const UNLIMITED: isize = isize::MAX;

static LIMIT: AtomicIsize = AtomicIsize::new(UNLIMITED);
/// The bytes held beyond those when the limit was set.
static ALLOCATED: AtomicIsize = AtomicIsize::new(0);
/// The failure and what it prints to standard output, made while there is memory for them.
static PREPARED_FAILURE: OnceLock<(Failure, Vec<u8>)> = OnceLock::new();

/// Runs `work` with at most `bytes` more than the program holds now. From here on, a lack of
/// memory ends the program, with the failure on standard output too if `is_json`.
pub fn with_limit<T>(bytes: usize, is_json: bool, work: impl FnOnce() -> T) -> T {
    let failure = Failure::from(OutOfMemory);
    let json = if is_json { json::line(&failure.to_json()) } else { Vec::new() };
    // The first use of standard output allocates its buffer.
    drop(io::stdout().lock());
    PREPARED_FAILURE.get_or_init(|| (failure, json));
    LIMIT.store(bytes.try_into().unwrap_or(UNLIMITED), Relaxed);
    let outcome = work();
    // Writing the result must not stop halfway.
    LIMIT.store(UNLIMITED, Relaxed);
    outcome
}

#[cold]
fn exit_out_of_memory() {
    LIMIT.store(UNLIMITED, Relaxed);
    if let Some((failure, json)) = PREPARED_FAILURE.get() {
        // If that cannot be written, the lack of memory is still the failure to report.
        let _ = io::stdout().write_all(json);
        failure.report();
        std::process::exit(failure.code().into());
    }
}

/// Takes a block from `old` to `new` bytes.
#[inline]
fn resize(old: usize, new: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    let (limit, growth) = (LIMIT.load(Relaxed), new.cast_signed() - old.cast_signed());
    if limit != UNLIMITED && ALLOCATED.fetch_add(growth, Relaxed).saturating_add(growth) > limit {
        exit_out_of_memory();
    }
    let block = allocate();
    if block.is_null() {
        exit_out_of_memory();
    }
    block
}

struct LimitedAllocator;

#[global_allocator]
static ALLOCATOR: LimitedAllocator = LimitedAllocator;

// SAFETY: every request goes to the system as it came, and ending the program does not unwind.
unsafe impl GlobalAlloc for LimitedAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: promised by the caller.
        resize(0, layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: promised by the caller.
        resize(0, layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: promised by the caller.
        resize(layout.size(), size, || unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        resize(layout.size(), 0, || block);
        // SAFETY: promised by the caller.
        unsafe { System.dealloc(block, layout) }
    }
}
