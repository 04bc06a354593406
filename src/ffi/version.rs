//! The version of the library that is linked. `build.rs` puts that of the header beside it.

use core::ffi::c_char;

/// The library's version, as in "1.2.3", in static storage.
#[unsafe(no_mangle)]
pub extern "C" fn pm_version_string() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The library's version as 1000000 major + 1000 minor + patch. It has all that this header
/// declares if that is at least `PM_VERSION_NUMBER`.
#[unsafe(no_mangle)]
pub extern "C" fn pm_version_number() -> u32 {
    env!("PLANARMAP_VERSION_NUMBER").parse().unwrap_or_default()
}
