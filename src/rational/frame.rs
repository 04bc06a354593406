//! From a singular element of the algebra of covariants to source coordinates in which the
//! map is rational.
//!
//! A singular element marks a rational line of the source. The algebra moves that line to all
//! the others, and so gives the plane its rational structure.

use super::basis::{Basis, Maps};
use super::covariants::{Nine, Square, cross, product};
use super::images::Cursor;
use super::lattice::IntegerMatrix;
use super::lift;
use crate::control::Control;
use crate::error::Result;
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::Buffer;
use crate::poly::Form;
use core::array::from_fn;

/// A sum of up to three basis elements with signs, which is singular.
#[derive(Clone, Copy)]
struct Singular {
    signs: [i8; 9],
    rank: usize,
}

/// The primitive integer map, one form to a row, if `basis` shows a singular element.
pub(super) fn find_map(
    basis: &Basis,
    maps: &mut Maps<'_>,
    control: &mut Control<'_>,
) -> Result<Option<IntegerMatrix>> {
    let singular = find_singular(basis, maps, control)?;
    singular.map(|singular| lift_map(basis, singular, maps, control)).transpose()
}

/// Looks for a singular element among the sums of few elements of `basis`.
fn find_singular(
    basis: &Basis,
    maps: &mut Maps<'_>,
    control: &mut Control<'_>,
) -> Result<Option<Singular>> {
    let mut cursor = Cursor::default();
    let mut next = || maps.next(&mut cursor, control, |field, map| basis.image(field, map));
    let images = [next()?, next()?];
    for terms in 1..=3 {
        for support in (1u32..1 << 9).filter(|support| support.count_ones() == terms) {
            for negated in 0..1u32 << (terms - 1) {
                let signs = from_fn(|n| {
                    let place = (support & ((1 << n) - 1)).count_ones();
                    (support >> n & 1) as i8 * (1 - 2 * (negated >> place & 1) as i8)
                });
                let rank = images.iter().try_fold(0, |rank, (field, elements)| {
                    line_of(field, &sum(field, elements, &signs)).map(|(r, _)| r.max(rank))
                });
                if let Some(rank) = rank {
                    return Ok(Some(Singular { signs, rank }));
                }
            }
        }
    }
    Ok(None)
}

fn sum(field: &Field, elements: &Nine, signs: &[i8; 9]) -> Square {
    elements.iter().zip(signs).filter(|(_, sign)| **sign != 0).fold(
        Square::default(),
        |sum, (term, &sign)| {
            let add = if sign > 0 { Field::add } else { Field::sub };
            from_fn(|i| from_fn(|j| add(field, sum[i][j], term[i][j])))
        },
    )
}

/// The rank of a singular nonzero matrix, and its left kernel or else its row space.
fn line_of(field: &Field, matrix: &Square) -> Option<(usize, [u64; 3])> {
    let column = |j: usize| matrix.map(|row| row[j % 3]);
    let is_line = |line: &[u64; 3]| *line != [0; 3];
    match (0..3).map(|j| cross(field, &column(j), &column(j + 1))).find(is_line) {
        Some(line) => (product(field, &[line; 3], matrix)[0] == [0; 3]).then_some((2, line)),
        None => matrix.iter().copied().find(is_line).map(|line| (1, line)),
    }
}

/// The map in the frame of a singular element.
fn lift_map(
    basis: &Basis,
    singular: Singular,
    maps: &mut Maps<'_>,
    control: &mut Control<'_>,
) -> Result<IntegerMatrix> {
    // Column n is the line, moved by the element n.
    let lines = |field: &Field, map: &[Form; 3]| -> Result<Option<Matrix>> {
        let Some(elements) = basis.image(field, map)? else { return Ok(None) };
        let line = line_of(field, &sum(field, &elements, &singular.signs));
        let Some((_, line)) = line.filter(|(rank, _)| *rank == singular.rank) else {
            return Ok(None);
        };
        let moved = elements.map(|element| product(field, &[line; 3], &element)[0]);
        Ok(Some(Matrix::from_fn(3, 9, |i, n| moved[n][i])?))
    };
    let values = lift::subspace(maps, control, lines)?;
    let coefficients = lift::vector(maps, control, |field, map| {
        let Some(lines) = lines(field, map)? else { return Ok(None) };
        let Some(points) = lift::coordinates(field, &lines, &values)? else { return Ok(None) };
        let frame: Square = from_fn(|i| from_fn(|j| points[(j, i)]));
        let mut coefficients = Buffer::new();
        for form in map {
            let Some(moved) = form.substitute(field, &frame)? else { return Ok(None) };
            coefficients.extend_from_slice(moved.coefficients())?;
        }
        Ok(Some(coefficients))
    })?;
    Ok(IntegerMatrix::new(coefficients.len() / 3, coefficients))
}
