//! The elements that may reduce others.

use super::layout::{Chunk, divides};
use super::store::Store;
use crate::memory::{Buffer, Fallible};

/// Monic elements, grouped by the component of their leads, to search for a divisor.
#[derive(Default)]
pub(crate) struct Reducers {
    components: Buffer<Buffer<Reducer>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Reducer {
    pub(crate) mask: u64,
    pub(crate) element: u32,
    pub(crate) degree: u32,
}

impl Reducers {
    pub(crate) fn add(&mut self, store: &Store, element: u32) -> Fallible<()> {
        let lead = store.lead(element);
        let component = store.layout.component(lead) as usize;
        while self.components.len() <= component {
            self.components.push(Buffer::new())?;
        }
        let (mask, degree) = (store.layout.mask(lead), store.layout.degree(lead) as u32);
        self.components[component].push(Reducer { mask, element, degree })
    }

    /// Drops the elements whose leads are multiples of `monomial`.
    pub(crate) fn remove_multiples(&mut self, store: &Store, monomial: &[Chunk]) {
        let mask = store.layout.mask(monomial);
        if let Some(group) = self.components.get_mut(store.layout.component(monomial) as usize) {
            group.retain(|r| mask & !r.mask != 0 || !divides(monomial, store.lead(r.element)));
        }
    }

    /// The elements of one component, in the order in which they were added.
    pub(crate) fn of_component(&self, component: u32) -> &[Reducer] {
        self.components.get(component as usize).map_or(&[], |group| group)
    }

    /// Whether a lead divides `monomial`.
    pub(crate) fn can_reduce(&self, store: &Store, monomial: &[Chunk]) -> bool {
        let missing = !store.layout.mask(monomial);
        let mut group = self.of_component(store.layout.component(monomial)).iter();
        group.any(|r| r.mask & missing == 0 && divides(store.lead(r.element), monomial))
    }
}
