//! The rows of a table of points, piece by piece.

use planarmap::text::Points;

/// The rows of each piece in the order of the file. A table that names no pieces is one.
pub fn rows_by_piece(points: &Points) -> Vec<Vec<usize>> {
    let mut pieces: Vec<Vec<usize>> = Vec::new();
    for row in 0..points.positions.len() {
        let piece = points.pieces.as_ref().map_or(0, |pieces| pieces[row] as usize);
        pieces.resize(pieces.len().max(piece + 1), Vec::new());
        pieces[piece].push(row);
    }
    pieces.retain(|rows| !rows.is_empty());
    pieces
}

pub fn is_hidden(points: &Points, row: usize) -> bool {
    points.hidden.as_ref().is_some_and(|hidden| hidden[row])
}
