//! Lists of points that the library gives.

use crate::error::Result;
use crate::memory::Buffer;
use alloc::boxed::Box;

/// Points in pieces, such as polylines. Pixels have two coordinates and source points three.
pub struct pm_points {
    dimension: usize,
    coordinates: Buffer<f64>,
    /// The number of points up to the end of each piece.
    ends: Buffer<usize>,
}

impl pm_points {
    pub(in crate::ffi) fn of<const N: usize>(pieces: &[Buffer<[f64; N]>]) -> Result<Self> {
        let (mut coordinates, mut ends) = (Buffer::new(), Buffer::new());
        for piece in pieces {
            coordinates.extend_from_slice(piece.as_flattened())?;
            ends.push(coordinates.len() / N)?;
        }
        Ok(Self { dimension: N, coordinates, ends })
    }
}

/// Frees a list of points.
#[unsafe(no_mangle)]
pub extern "C" fn pm_points_free(points: Option<Box<pm_points>>) {
    drop(points);
}

/// The number of points in all pieces. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_points_count(points: Option<&pm_points>) -> usize {
    points.map_or(0, |points| points.coordinates.len() / points.dimension)
}

/// The number of coordinates of each point. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_points_dimension(points: Option<&pm_points>) -> usize {
    points.map_or(0, |points| points.dimension)
}

/// The coordinates, point after point, valid until the list is freed. NULL for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_points_data(points: Option<&pm_points>) -> *const f64 {
    points.map_or(core::ptr::null(), |points| points.coordinates.as_ptr())
}

/// The number of pieces, which is 1 for a list that is no set of polylines. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_points_piece_count(points: Option<&pm_points>) -> usize {
    points.map_or(0, |points| points.ends.len())
}

/// The index of the first point of a piece. Past the last piece, it is the number of points.
#[unsafe(no_mangle)]
pub extern "C" fn pm_points_piece_start(points: Option<&pm_points>, piece: usize) -> usize {
    points.and_then(|points| points.ends.iter().take(piece).next_back().copied()).unwrap_or(0)
}
