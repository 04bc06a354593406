//! From the new rows of a matrix to elements of the store.
//!
//! Rows of one reduced echelon form tend to have the same columns. Those that nearly fill the
//! union of all columns share it as their support, at the price of a few zero coefficients.

use super::columns::Columns;
use super::echelon::Pivot;
use super::monomials::NONE;
use super::store::{Element, Store};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::field::sparse::Residues;
use crate::groebner::pass_over;
use crate::memory::Buffer;

/// Adds the pivots to the store, and gives their numbers in the same order.
pub(crate) fn insert_rows(
    store: &mut Store,
    columns: Columns,
    pivots: Buffer<Pivot>,
    control: &mut Control,
) -> Result<Buffer<u32>> {
    let mut place = Buffer::filled(columns.len(), NONE)?;
    for pivot in &pivots {
        control.counter(Stage::GroebnerBasis).add(4 * pivot.columns.len())?;
        pivot.columns.iter().for_each(|&column| place[column as usize] = 0);
    }
    let degree = |store: &Store, column| store.layout.degree(columns.monomial(column));
    let (mut union, mut degrees) = (Buffer::new(), Buffer::new());
    for column in columns.free().rev() {
        if place[column as usize] != NONE {
            let counter = control.counter(Stage::GroebnerBasis);
            counter.add(4 * store.layout.work())?;
            store.monomials.reserve(1, counter)?;
            place[column as usize] = union.len() as u32;
            union.push(store.monomials.intern(columns.monomial(column))?)?;
            degrees.push(degree(store, column))?;
        }
    }
    let mut shared = None;
    Buffer::try_collect(pivots.into_iter().map(
        |Pivot { lead, columns: mut places, coefficients }| {
            pass_over(places.len(), control)?;
            places.iter_mut().for_each(|column| *column = place[*column as usize]);
            let span = places.last().map_or(0, |&last| last as usize + 1);
            let (support, tail, top);
            if 4 * places.len() > 3 * span {
                support = match shared {
                    Some(support) => support,
                    None => *shared.insert(store.add_support(union.try_clone()?, true)?),
                };
                let mut padded = Residues::collect(store.field(), core::iter::repeat_n(0, span))?;
                places
                    .iter()
                    .zip(coefficients.iter())
                    .for_each(|(&at, c)| padded.set(at as usize, c));
                (tail, top) = (padded, degrees[..span].iter().copied().max());
            } else {
                (tail, top) = (coefficients, places.iter().map(|&at| degrees[at as usize]).max());
                places.iter_mut().for_each(|at| *at = union[*at as usize]);
                support = store.add_support(places, false)?;
            }
            let excess = top.unwrap_or(0).saturating_sub(degree(store, lead));
            let lead = store.monomials.intern(columns.monomial(lead))?;
            Ok(store.add(Element { lead, lead_coefficient: 1, support, tail, excess })?)
        },
    ))
}
