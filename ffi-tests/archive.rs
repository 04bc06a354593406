//! The static library that the C and C++ tests link: the build that the Rust tests use, with the
//! allocator that the feature `hosted` would add. This spares `cargo test` a build of the library.

// A function that runs before `main` is named by its section.
#![allow(unsafe_code)]

use planarmap::memory::GuardedAllocator;

#[global_allocator]
static ALLOCATOR: GuardedAllocator = GuardedAllocator;

// SAFETY: the loader calls each function of this section once, and this one only sets a flag.
#[cfg_attr(target_os = "linux", unsafe(link_section = ".init_array"))]
#[used]
static ANNOUNCE: extern "C" fn() = GuardedAllocator::announce;
