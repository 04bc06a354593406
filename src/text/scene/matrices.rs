//! Cameras as bare matrices.

use super::calibration::{Calibration, rows};
use super::numbers::{Numbers, content_lines, syntax};
use crate::camera::{Camera, Distortion, Pose};
use crate::error::{Result, error};
use crate::memory::Buffer;

/// The first line of the camera files of PMVS, and of data sets that follow it.
const PMVS_HEADER: &str = "CONTOUR";

/// One or more 3 × 4 matrices, each on three lines or on one; or K alone.
pub(super) fn read(text: &str) -> Result<Buffer<Calibration>> {
    let (mut numbers, mut entries, mut width) = (Numbers::new(text), Buffer::new(), None);
    for line in content_lines(text).filter(|&line| line != PMVS_HEADER) {
        // What stands before a colon or an equals sign names the matrix.
        let row = numbers.row(line.rsplit([':', '=']).next().unwrap_or(line))?;
        let count = row.len();
        if count > 0 && (*width.get_or_insert(count) != count || ![3, 4, 12].contains(&count)) {
            let message = format_args!(
                "this row has {count} numbers, but a camera is three rows of 4, or one row of 12"
            );
            return Err(syntax(text, line, message));
        }
        entries.extend_from_slice(&row)?;
    }
    match (width, entries.len()) {
        (None, _) => Err(error!(Syntax, "the input is empty: it holds no camera")),
        (Some(3), 9) => {
            let camera = Camera::new(rows(&entries), Distortion::Standard(&[]), Pose::IDENTITY)?;
            Ok(Buffer::collect([Calibration::new(camera, false)])?)
        }
        (Some(width), count) if width == 3 || count % 12 != 0 => Err(error!(
            Syntax,
            "the matrix is {} × {width}, but a camera is the 3 × 4 matrix K·[R | t]",
            count / width
        )),
        _ => Buffer::try_collect(
            entries
                .chunks_exact(12)
                .map(|matrix| Ok(Calibration::new(Camera::from_matrix(rows(matrix))?, true))),
        ),
    }
}
