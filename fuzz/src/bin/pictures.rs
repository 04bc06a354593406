//! Pictures and masks, as the command reads them: a mask has a byte for each pixel of the header.

#![no_main]
// The command uses the rest of these files.
#![allow(dead_code)]

#[path = "../../../src/bin/planarmap/failure.rs"]
mod failure;
#[path = "../../../src/bin/planarmap/pictures"]
mod pictures {
    pub mod decode;
    pub mod mask;
}

use pictures::decode::Picture;
use pictures::mask::{Label, Mask};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for labels in [&[][..], &[Label::Number(1)]] {
        let Ok(picture) = Picture::decode(data, 1 << 20) else { return };
        let [width, height] = picture.size;
        assert_eq!(Picture::size_of(data), Some([width, height]));
        if let Ok(mask) = Mask::new(picture, labels) {
            assert_eq!(mask.pixels.len(), width as usize * height as usize);
        }
    }
});
