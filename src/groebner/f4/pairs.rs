//! Critical pairs, thinned by the criteria of Gebauer and Möller.
//!
//! The chain criterion waits until a pair is due. One search for a divisor then does what would
//! otherwise be a pass over all pairs for every new element.

use super::divisors::Divisors;
use super::layout::divides;
use super::reducers::Reducer;
use super::store::Store;
use crate::control::{Interruptible, WorkCounter};
use crate::memory::{Buffer, Fallible};

/// Two elements, the earlier one first.
pub(crate) type Pair = [u32; 2];

/// The pairs that are still to be reduced.
#[derive(Default)]
pub(crate) struct Pairs {
    /// By descending degree of the least common multiple of their leads.
    pending: Buffer<(usize, Buffer<Pair>)>,
}

impl Pairs {
    pub(crate) fn lowest_degree(&self) -> Option<usize> {
        self.pending.last().map(|group| group.0)
    }

    pub(crate) fn add(&mut self, degree: usize, pair: Pair) -> Fallible<()> {
        match self.pending.binary_search_by(|group| degree.cmp(&group.0)) {
            Ok(at) => self.pending[at].1.push(pair),
            Err(at) => self.pending.insert(at, (degree, Buffer::from_slice(&[pair])?)),
        }
    }

    /// Removes the pairs of the lowest degree, and gives those that no later element of the basis
    /// has made needless.
    pub(crate) fn take_lowest(
        &mut self,
        store: &Store,
        basis: &mut Divisors,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Buffer<Pair>> {
        let (degree, pairs) = self.pending.pop().unwrap_or_default();
        let layout = &store.layout;
        let (mut needed, mut lcm, mut part) = (Buffer::new(), layout.one()?, layout.one()?);
        for &pair in &pairs {
            let leads = pair.map(|element| store.lead(element));
            layout.raw_lcm(leads[0], leads[1], &mut lcm);
            layout.ignore_degree_lanes(&mut lcm);
            let mut splits = |link| {
                leads.iter().all(|lead| layout.raw_lcm(lead, store.lead(link), &mut part) < degree)
            };
            if basis.find_from(pair[1] + 1, &lcm, &mut splits, counter)?.is_none() {
                needed.push(pair)?;
            }
        }
        Ok(needed)
    }
}

/// One pair of `new` with `others`, with its degree, for each least common multiple that no other
/// divides. With `skip_coprime`, the leads that are coprime to the new one are left out.
pub(crate) fn minimal_pairs(
    store: &Store,
    others: &[Reducer],
    new: u32,
    skip_coprime: bool,
) -> Fallible<Buffer<(usize, Pair)>> {
    let (layout, lead, chunks) = (&store.layout, store.lead(new), store.layout.chunks());
    let (mask, lead_degree) = (layout.mask(lead), layout.degree(lead));
    let (mut lcms, mut lcm, mut candidates) = (Buffer::new(), layout.one()?, Buffer::new());
    // Once the lead times a variable is among the multiples, any other with more of that variable
    // is needless. This rules out nearly all.
    let mut bounds = Buffer::filled(chunks, [u16::MAX; 8])?;
    for other in others.iter().filter(|other| !skip_coprime || other.mask & mask != 0) {
        let other_lead = store.lead(other.element);
        if !divides(other_lead, &bounds) {
            continue;
        }
        let degree = layout.raw_lcm(other_lead, lead, &mut lcm);
        if skip_coprime && degree == lead_degree + other.degree as usize {
            continue;
        }
        if degree == lead_degree + 1 {
            let lanes = lcm.as_flattened().iter().zip(lead.as_flattened());
            for (bound, (more, &own)) in bounds.as_flattened_mut().iter_mut().zip(lanes) {
                *bound = if *more > own { own } else { *bound };
            }
        }
        candidates.push((degree, candidates.len(), other))?;
        lcms.extend_from_slice(&lcm)?;
    }
    let lcm = |place: usize| &lcms[place * chunks..][..chunks];
    candidates.retain(|&(degree, at, _)| degree <= lead_degree + 1 || divides(lcm(at), &bounds));
    candidates.sort_unstable_by_key(|&(degree, place, _)| (degree, place));
    let mut minimal: Buffer<(u64, usize)> = Buffer::new();
    let mut pairs = Buffer::new();
    for &(degree, place, other) in &candidates {
        let mask = mask | other.mask;
        if !minimal.iter().any(|&(bits, at)| bits & !mask == 0 && divides(lcm(at), lcm(place))) {
            minimal.push((mask, place))?;
            pairs.push((degree, [other.element, new]))?;
        }
    }
    Ok(pairs)
}
