//! The columns of a matrix in order: first those with a reducer and then the free ones, each by
//! descending monomial.

use super::layout::{Chunk, Layout};
use super::monomials::Monomials;
use crate::control::{Interruptible, WorkCounter};
use crate::memory::{Buffer, Fallible};
use core::cmp::Ordering;
use core::ops::Range;

/// The longest list that is sorted without a chance to cancel, if its monomials are short.
const SORTED_AT_ONCE: usize = 1 << 16;

/// A key and the number of a monomial. Of two monomials, that with the lesser key comes first.
type Keyed = (u64, u32);

pub(crate) struct Columns {
    monomials: Monomials,
    /// The monomial of each column.
    numbers: Buffer<u32>,
    reducible: u32,
}

impl Columns {
    pub(crate) fn sorted(
        layout: &Layout,
        mut monomials: Monomials,
        has_reducer: &[bool],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        monomials.drop_table();
        let mut keyed = keys(layout, &monomials, has_reducer, counter)?;
        let by_monomial = |a, b| layout.compare(monomials.get(b), monomials.get(a));
        let compare = |a: &Keyed, b: &Keyed| a.0.cmp(&b.0).then_with(|| by_monomial(a.1, b.1));
        sort(&mut keyed, &compare, layout, counter)?;
        let numbers = Buffer::collect(keyed.iter().map(|keyed| keyed.1))?;
        let reducible = has_reducer.iter().filter(|&&has| has).count() as u32;
        Ok(Self { monomials, numbers, reducible })
    }

    pub(crate) fn len(&self) -> usize {
        self.numbers.len()
    }

    /// The columns that have a reducer.
    pub(crate) fn reducible(&self) -> Range<u32> {
        0..self.reducible
    }

    /// The others.
    pub(crate) fn free(&self) -> Range<u32> {
        self.reducible..self.len() as u32
    }

    #[inline]
    pub(crate) fn monomial(&self, column: u32) -> &[Chunk] {
        self.monomials.get(self.numbers[column as usize])
    }

    /// The column of each monomial, by the number that it had before the sorting.
    pub(crate) fn of_numbers(&self) -> Fallible<Buffer<u32>> {
        let mut columns = Buffer::filled(self.len(), 0)?;
        (0..).zip(&self.numbers).for_each(|(column, &number)| columns[number as usize] = column);
        Ok(columns)
    }
}

/// Packs the leading lanes of each monomial into a word, leaving out the bits in which all agree.
/// Few comparisons then have to fetch the monomials.
fn keys(
    layout: &Layout,
    monomials: &Monomials,
    has_reducer: &[bool],
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<Keyed>> {
    let numbers = 0..monomials.len() as u32;
    let mut varying = layout.one()?;
    for number in numbers.clone() {
        counter.add(layout.work())?;
        let chunks = monomials.get(number).iter().zip(monomials.get(0));
        for (varying, (chunk, first)) in varying.iter_mut().zip(chunks) {
            *varying = core::array::from_fn(|lane| varying[lane] | chunk[lane] ^ first[lane]);
        }
    }
    // The top bit is for the free columns.
    let (mut fields, mut shift, mut inverted) = (Buffer::new(), u64::BITS - 1, 0);
    for (lane, varying) in varying.as_flattened().iter().enumerate().filter(|lane| *lane.1 != 0) {
        let width = varying.ilog2() + 1;
        let Some(rest) = shift.checked_sub(width) else { break };
        let bits = u16::MAX >> (u16::BITS - width);
        shift = rest;
        inverted |= u64::from(bits & !layout.flips()[lane]) << shift;
        fields.push((lane, bits, shift))?;
    }
    Buffer::try_collect(numbers.zip(has_reducer).map(|(number, &has_reducer)| {
        counter.add(layout.work())?;
        let lanes = monomials.get(number).as_flattened();
        let parts =
            fields.iter().map(|&(lane, bits, shift)| u64::from(lanes[lane] & bits) << shift);
        let key = parts.fold(u64::from(!has_reducer) << (u64::BITS - 1), |key, part| key | part);
        Ok((key ^ inverted, number))
    }))
}

/// Halves a list until its parts are short enough to sort between two beats.
fn sort(
    items: &mut [Keyed],
    compare: &impl Fn(&Keyed, &Keyed) -> Ordering,
    layout: &Layout,
    counter: &WorkCounter<'_>,
) -> Interruptible<()> {
    counter.add(items.len().saturating_mul(layout.work()))?;
    if items.len() <= SORTED_AT_ONCE / layout.chunks().isqrt() {
        items.sort_unstable_by(compare);
        return Ok(());
    }
    let (first, _, second) = items.select_nth_unstable_by(items.len() / 2, compare);
    sort(first, compare, layout, counter)?;
    sort(second, compare, layout, counter)
}
