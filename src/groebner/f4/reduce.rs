//! Remainders modulo a finished Gröbner basis.

use super::layout::Space;
use super::matrix::Matrix;
use super::store::{Reducers, Store};
use super::sweep::{lane_entries, remainders};
use crate::control::{Control, Stage};
use crate::error::Result;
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
    for &element in &elements {
        if reducers.find(store, store.lead(element)).is_none() {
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
    reduced_basis(&store, &reducers, 0, control)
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
    let mut forms = reduce_elements(&store, &reducers, &nonzero, true, control)?.into_iter();
    let form = |element: &Option<u32>| {
        element.and_then(|_| forms.next()).unwrap_or(Polynomial::zero(ring))
    };
    Ok(Buffer::collect(elements.iter().map(form))?)
}

/// The basis elements of one component with reduced tails, by ascending lead.
pub(super) fn reduced_basis(
    store: &Store,
    basis: &Reducers,
    component: u32,
    control: &mut Control,
) -> Result<Buffer<Polynomial>> {
    let mut elements = Buffer::collect(basis.of_component(component).iter().map(|r| r.element))?;
    store.sort(&mut elements);
    reduce_elements(store, basis, &elements, false, control)
}

fn reduce_elements(
    store: &Store,
    basis: &Reducers,
    elements: &[u32],
    reduce_leads: bool,
    control: &mut Control,
) -> Result<Buffer<Polynomial>> {
    let mut matrix = Matrix::new(store)?;
    elements.iter().try_for_each(|&element| matrix.add_element(store, element, control))?;
    matrix.close(store, basis, control, Stage::GroebnerBasis)?;
    let mut reduced = Buffer::with_capacity(elements.len())?;
    remainders(store, &matrix, reduce_leads, control, |row, columns, lane| {
        let entries =
            (!reduce_leads).then_some((row.lead, 1)).into_iter().chain(lane_entries(columns, lane));
        let terms = entries.clone().map(|(column, c)| (matrix.columns.get(column), c));
        reduced.push(store.polynomial(entries.count(), terms)?)
    })?;
    Ok(reduced)
}
