//! The archives of IDR and NeuS, as the command reads them: what is read has a camera.

#![no_main]
// The command uses the rest of these files.
#![allow(dead_code)]

#[path = "../../../src/bin/planarmap/failure.rs"]
mod failure;
#[path = "../../../src/bin/planarmap/input/capture/npz.rs"]
mod npz;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(matrices) = npz::read(data) {
        assert!(!matrices.is_empty());
    }
});
