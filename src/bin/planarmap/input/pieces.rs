//! The rows of a table of points, piece by piece.

use planarmap::text::Points;

/// The rows of each piece in the order of the file. A table that names no pieces is one.
pub fn rows_by_piece(points: &Points) -> Vec<Vec<usize>> {
    let piece = |row: usize| points.pieces.as_ref().map_or(0, |pieces| pieces[row]);
    let mut rows: Vec<usize> = (0..points.positions.len()).collect();
    rows.sort_unstable_by_key(|&row| (piece(row), row));
    rows.chunk_by(|&a, &b| piece(a) == piece(b)).map(<[usize]>::to_vec).collect()
}

pub fn is_hidden(points: &Points, row: usize) -> bool {
    points.hidden.as_ref().is_some_and(|hidden| hidden[row])
}
