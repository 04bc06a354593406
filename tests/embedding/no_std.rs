//! A crate without std that depends on planarmap. Its panic handler would clash with that of std.

#![no_std]

use planarmap::{Control, Curve, Result, reconstruct};

/// The number of maps that branch along a curve.
pub fn map_count(curve: &Curve) -> Result<usize> {
    Ok(reconstruct(curve, &mut Control::default())?.maps.len())
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
