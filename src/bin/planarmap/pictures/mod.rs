//! Pictures: decoding them, finding their edges or a mask's outlines, and drawing.

pub mod canny;
mod canvas;
mod decode;
pub mod drawing;
mod mask;
pub mod overlay;
pub mod preview;
pub mod raster;
pub mod svg;
mod z_buffer;

pub use decode::{Picture, is_picture};
pub use mask::{Label, Mask};
