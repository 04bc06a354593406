//! From the new rows of a matrix to elements of the store.
//!
//! Rows of one reduced echelon form tend to have the same columns. Those that nearly fill the
//! union of all columns share it as their support, at the price of a few zero coefficients.

use super::echelon::Pivot;
use super::matrix::Matrix;
use super::monomials::NONE;
use super::store::{Element, Store};
use crate::control::Control;
use crate::error::Result;
use crate::groebner::pass_over;
use crate::memory::Buffer;

/// Adds the pivots to the store, and gives their numbers in the same order.
pub(crate) fn store_pivots(
    store: &mut Store,
    matrix: &Matrix,
    pivots: Buffer<Pivot>,
    control: &mut Control,
) -> Result<Buffer<u32>> {
    let mut place = Buffer::filled(matrix.columns.len(), NONE)?;
    for &column in pivots.iter().flat_map(|pivot| &pivot.columns) {
        place[column as usize] = 0;
    }
    let intern = |store: &mut Store, column| {
        store.monomials.intern_hashed(matrix.columns.get(column), matrix.columns.hash(column))
    };
    let degree = |store: &Store, column| store.layout.degree(matrix.columns.get(column));
    let (mut union, mut degrees) = (Buffer::new(), Buffer::new());
    for &column in matrix.free.iter().rev() {
        if place[column as usize] != NONE {
            place[column as usize] = union.len() as u32;
            union.push(intern(store, column)?)?;
            degrees.push(degree(store, column))?;
        }
    }
    let mut shared = None;
    Buffer::try_collect(pivots.into_iter().map(|pivot| {
        pass_over(pivot.columns.len(), control)?;
        let places = pivot.columns.iter().rev().map(|&column| place[column as usize] as usize);
        let coefficients = pivot.coefficients.iter().rev().copied();
        let span = places.clone().next_back().map_or(0, |last| last + 1);
        let (support, tail, top);
        if 4 * pivot.columns.len() > 3 * span {
            support = match shared {
                Some(support) => support,
                None => *shared.insert(store.add_support(union.try_clone()?, true)?),
            };
            let mut padded = Buffer::filled(span, 0)?;
            places.zip(coefficients).for_each(|(at, coefficient)| padded[at] = coefficient);
            (tail, top) = (padded, degrees[..span].iter().copied().max());
        } else {
            support =
                store.add_support(Buffer::collect(places.clone().map(|at| union[at]))?, false)?;
            (tail, top) = (Buffer::collect(coefficients)?, places.map(|at| degrees[at]).max());
        }
        let excess = top.unwrap_or(0).saturating_sub(degree(store, pivot.lead));
        let lead = intern(store, pivot.lead)?;
        Ok(store.add(Element { lead, lead_coefficient: 1, support, tail, excess })?)
    }))
}
