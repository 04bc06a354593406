//! Cameras as bare matrices.

use super::calibration::{Calibration, pose_of_matrix, rows};
use crate::camera::{Camera, Distortion, Pose};
use crate::error::{Result, error};
use crate::memory::Buffer;
use crate::text::numbers::{Numbers, content_lines, syntax};

/// The first line of the camera files of PMVS, and of data sets that follow it.
const PMVS_HEADER: &str = "CONTOUR";

/// What makes a 3 × 4 matrix square.
const LAST_ROW: [f64; 4] = [0.0, 0.0, 0.0, 1.0];

/// The inverse of a matrix in single precision has a last row this near to the exact one.
const ROUNDING: f64 = 1e-6;

/// The 3 × 4 matrix that has these entries, with or without the row 0 0 0 1 below it.
pub fn without_last_row(entries: &[f64]) -> Option<[[f64; 4]; 3]> {
    let is_last = entries.iter().skip(12).zip(LAST_ROW).all(|(a, b)| (a - b).abs() <= ROUNDING);
    ([12, 16].contains(&entries.len()) && is_last).then(|| rows(entries))
}

/// Rows of numbers that are all equally long.
pub struct Table {
    entries: Buffer<f64>,
    width: usize,
}

impl Table {
    pub fn read(text: &str) -> Result<Self> {
        let (mut numbers, mut entries, mut width) = (Numbers::new(text), Buffer::new(), None);
        for line in content_lines(text).filter(|&line| line != PMVS_HEADER) {
            // MATLAB's comments start with a per cent sign.
            let line = line.split('%').next().unwrap_or(line);
            // What stands before a colon or an equals sign names the matrix.
            let (label, line) = line.rsplit_once([':', '=']).unwrap_or(("", line));
            let words = label.split([' ', ',', '[', ']']);
            if words.filter(|word| word.parse::<f64>().is_ok()).count() >= LAST_ROW.len() {
                return Err(syntax(text, label, format_args!("this line has more than one list")));
            }
            let row = numbers.row(line)?;
            let count = row.len();
            if count > 0
                && (*width.get_or_insert(count) != count || ![3, 4, 12, 16].contains(&count))
            {
                let message = format_args!(
                    "this row has {count} numbers, but a camera is three rows of 4, or one row of 12"
                );
                return Err(syntax(text, line, message));
            }
            entries.extend_from_slice(&row)?;
        }
        let width =
            width.ok_or_else(|| error!(Syntax, "the input is empty: it holds no camera"))?;
        Ok(Self { entries, width })
    }

    /// Whether the matrices are 4 × 4. No camera starts with the row 0 0 0 1, so twelve rows have
    /// only one reading.
    fn is_square(&self) -> bool {
        let is_padded = |matrix: &[f64]| matrix.len() == 16 && without_last_row(matrix).is_some();
        [4, 16].contains(&self.width) && self.entries.chunks(16).all(is_padded)
    }

    pub fn matrices(&self) -> Result<impl Iterator<Item = [[f64; 4]; 3]>> {
        let (width, count, is_square) = (self.width, self.entries.len(), self.is_square());
        if !is_square && (![4, 12].contains(&width) || count % 12 != 0) {
            return Err(error!(
                Syntax,
                "the matrix is {} × {width}, but a camera is the 3 × 4 matrix K·[R | t], \
                 with at most the row 0 0 0 1 below it",
                count / width
            ));
        }
        Ok(self.entries.chunks_exact(if is_square { 16 } else { 12 }).map(rows))
    }
}

/// One or more matrices of 3 × 4 or 4 × 4, each row after row or on one line; or K alone.
pub fn read(text: &str) -> Result<Buffer<Calibration>> {
    let table = Table::read(text)?;
    if (table.width, table.entries.len()) == (3, 9) {
        let camera = Camera::new(rows(&table.entries), Distortion::Standard(&[]), Pose::IDENTITY)?;
        return Ok(Buffer::collect([Calibration::new(camera, false)])?);
    }
    if table.is_square() && table.matrices()?.any(|matrix| pose_of_matrix(matrix).is_ok()) {
        return Err(error!(Syntax, "the 4 × 4 matrix is a pose, and a camera needs K too"));
    }
    let camera = |matrix| Ok(Calibration::new(Camera::from_matrix(matrix)?, true));
    Buffer::try_collect(table.matrices()?.map(camera))
}
