//! Critical pairs, thinned by the criteria of Gebauer and Möller.

use super::layout::{Chunk, Layout, divides};
use super::store::{Reducer, Store};
use crate::memory::{Buffer, Fallible};

#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub(crate) elements: [u32; 2],
    /// The degree and the divisibility mask of the least common multiple of the leads.
    pub(crate) degree: usize,
    mask: u64,
}

/// The pairs that are still to be reduced.
#[derive(Default)]
pub(crate) struct Pairs {
    pending: Buffer<Pair>,
}

impl Pairs {
    pub(crate) fn lowest_degree(&self) -> Option<usize> {
        self.pending.iter().map(|pair| pair.degree).min()
    }

    /// Removes and returns the pairs of a degree.
    pub(crate) fn take(&mut self, degree: usize) -> Fallible<Buffer<Pair>> {
        let taken = Buffer::collect(self.pending.iter().copied().filter(|p| p.degree == degree))?;
        self.pending.retain(|pair| pair.degree != degree);
        Ok(taken)
    }

    /// Adds the pairs of `new` with `others`, and drops those that it makes needless.
    pub(crate) fn update(&mut self, store: &Store, others: &[Reducer], new: u32) -> Fallible<()> {
        let (layout, lead) = (&store.layout, store.lead(new));
        let (mask, component) = (layout.mask(lead), layout.component(lead));
        let mut lcm = layout.one()?;
        self.pending.retain(|pair| {
            mask & !pair.mask != 0 || {
                let [a, b] = pair.elements.map(|element| store.lead(element));
                layout.component(a) != component
                    || !divides_lcm(layout, lead, [a, b], pair.degree, &mut lcm)
                    || [a, b].iter().any(|old| layout.raw_lcm(old, lead, &mut lcm) == pair.degree)
            }
        });
        self.pending.extend(minimal_pairs(store, others, new, !layout.is_module())?)
    }
}

/// Whether `monomial` divides the least common multiple of `leads`, which has this degree.
fn divides_lcm(
    layout: &Layout,
    monomial: &[Chunk],
    leads: [&[Chunk]; 2],
    degree: usize,
    room: &mut [Chunk],
) -> bool {
    layout.raw_lcm(leads[0], leads[1], room);
    for (lcm, lane) in room.as_flattened_mut().iter_mut().zip(monomial.as_flattened()) {
        *lcm = (*lcm).max(*lane);
    }
    layout.degree(room) == degree
}

/// One pair of `new` with `others` for each least common multiple that no other divides.
/// With `skip_coprime`, one that a pair of coprime leads attains is left out.
pub(crate) fn minimal_pairs(
    store: &Store,
    others: &[Reducer],
    new: u32,
    skip_coprime: bool,
) -> Fallible<Buffer<Pair>> {
    let (layout, lead, chunks) = (&store.layout, store.lead(new), store.layout.chunks());
    let (mask, lead_degree) = (layout.mask(lead), layout.degree(lead));
    let mut lcms = Buffer::filled(others.len() * chunks, [0; 8])?;
    let mut candidates = Buffer::with_capacity(others.len())?;
    for (place, (other, lcm)) in others.iter().zip(lcms.chunks_exact_mut(chunks)).enumerate() {
        let degree = layout.raw_lcm(store.lead(other.element), lead, lcm);
        let needed = !skip_coprime || degree != lead_degree + other.degree as usize;
        candidates.push((degree, needed, place))?;
    }
    candidates.sort_unstable();
    let lcm = |place: usize| &lcms[place * chunks..][..chunks];
    let mut minimal: Buffer<(u64, usize)> = Buffer::new();
    let mut pairs = Buffer::new();
    for &(degree, needed, place) in &candidates {
        let mask = mask | others[place].mask;
        if !minimal.iter().any(|&(bits, at)| bits & !mask == 0 && divides(lcm(at), lcm(place))) {
            minimal.push((mask, place))?;
            if needed {
                pairs.push(Pair { elements: [others[place].element, new], degree, mask })?;
            }
        }
    }
    Ok(pairs)
}
