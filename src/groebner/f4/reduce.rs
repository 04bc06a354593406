//! Remainders modulo a finished Gröbner basis.

use super::divisors::Divisors;
use super::layout::Space;
use super::preprocess::MatrixBuilder;
use super::reducers::Reducers;
use super::row_reducer::{RowReducer, lane_entries};
use super::store::Store;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::field::sparse::LANES;
use crate::memory::Buffer;
use crate::poly::sparse::{Polynomial, Ring};

/// Loads a Gröbner basis, without the elements that it does not need.
pub(super) fn load_basis(
    store: &mut Store,
    basis: &[Polynomial],
    control: &mut Control,
) -> Result<Reducers> {
    let mut elements = Buffer::new();
    for polynomial in basis {
        elements.extend(store.import(&[(0, polynomial)], control)?)?;
    }
    store.sort(&mut elements);
    let mut reducers = Reducers::default();
    for (earlier, &element) in elements.iter().enumerate() {
        control.counter(Stage::GroebnerBasis).add(earlier + store.element(element).tail.len())?;
        if !reducers.can_reduce(store, store.lead(element)) {
            store.make_monic(element);
            reducers.add(store, element)?;
        }
    }
    Ok(reducers)
}

/// The reduced Gröbner basis that belongs to any Gröbner basis.
pub(crate) fn interreduce(
    ring: Ring,
    basis: &[Polynomial],
    control: &mut Control,
) -> Result<Buffer<Polynomial>> {
    let mut store = Store::new(ring, Space::Ring)?;
    let reducers = load_basis(&mut store, basis, control)?;
    reduced_basis(store, &reducers, 0, control)
}

/// The remainders of `polynomials` modulo a Gröbner basis.
pub(crate) fn normal_forms(
    ring: Ring,
    basis: &[Polynomial],
    polynomials: &[Polynomial],
    control: &mut Control,
) -> Result<Buffer<Polynomial>> {
    let mut store = Store::new(ring, Space::Ring)?;
    let reducers = load_basis(&mut store, basis, control)?;
    let elements =
        Buffer::try_collect(polynomials.iter().map(|p| store.import(&[(0, p)], control)))?;
    let nonzero = Buffer::collect(elements.iter().flatten().copied())?;
    let mut forms = reduce_elements(store, &reducers, &nonzero, true, control)?.into_iter();
    let form = |element: &Option<u32>| {
        element.and_then(|_| forms.next()).unwrap_or(Polynomial::zero(ring))
    };
    Ok(Buffer::collect(elements.iter().map(form))?)
}

/// The basis elements of one component with reduced tails, by ascending lead.
pub(super) fn reduced_basis(
    store: Store,
    basis: &Reducers,
    component: u32,
    control: &mut Control,
) -> Result<Buffer<Polynomial>> {
    let mut elements = Buffer::collect(basis.of_component(component).iter().map(|r| r.element))?;
    store.sort(&mut elements);
    reduce_elements(store, basis, &elements, false, control)
}

/// The remainders of some elements. Without `reduce_leads` they are reducers, by ascending lead.
fn reduce_elements(
    mut store: Store,
    basis: &Reducers,
    elements: &[u32],
    reduce_leads: bool,
    control: &mut Control,
) -> Result<Buffer<Polynomial>> {
    let stage = Stage::GroebnerBasis;
    let counter = control.counter(stage);
    let mut builder = MatrixBuilder::new(&store)?;
    // From the largest lead down, no element is needed again once its own remainder is known.
    let add =
        if reduce_leads { MatrixBuilder::add_element } else { MatrixBuilder::add_basis_element };
    elements.iter().rev().try_for_each(|&element| add(&mut builder, element, counter))?;
    builder.add_reducers(&mut Divisors::new(&store, basis), counter)?;
    let matrix = builder.into_matrix(counter)?;
    let mut row_reducer = RowReducer::new(&store, &matrix, control.counter(stage))?;
    let mut reduced = Buffer::with_capacity(elements.len())?;
    for rows in matrix.rows.chunks(LANES) {
        control.report(stage, reduced.len(), elements.len())?;
        if reduce_leads {
            row_reducer.load(&store, rows)
        } else {
            row_reducer.load_tails(&store, rows)
        }
        row_reducer.reduce(&store, |_, _| Ok(()), control.counter(stage))?;
        let remainders = row_reducer.drain(control.counter(stage))?;
        for (lane, row) in rows.iter().enumerate() {
            control.counter(stage).add(remainders.len().saturating_mul(store.layout.work()))?;
            let lead = (!reduce_leads).then_some((row.lead, 1));
            let entries = lead.into_iter().chain(lane_entries(remainders, lane));
            let terms = entries.clone().map(|(column, c)| (matrix.columns.monomial(column), c));
            reduced.push(store.polynomial(entries.count(), terms)?)?;
            store.release(row.element);
        }
    }
    reduced.reverse();
    Ok(reduced)
}
