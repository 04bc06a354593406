//! Finds the first of many leads that divides a monomial, by intersecting bit sets.
//!
//! The variables are taken a few at a time. For each combination of their exponents, a row of bits
//! tells which leads need no more than that. A divisor is in all rows that a monomial selects.

use super::layout::{Chunk, divides};
use super::reducers::{Reducer, Reducers};
use super::store::Store;
use crate::control::{Interruptible, WorkCounter};
use crate::memory::Buffer;

/// Fewer leads than this are searched one by one.
const INDEXED_LEADS: usize = 32;

/// The most rows for one group of variables. More would not stay in the cache.
const GROUP_ROWS: usize = 64;

/// The bits of so many leads are intersected at once.
const TILE_LEADS: usize = 512;
type Tile = [u64; TILE_LEADS / 64];

/// The search in a fixed set of reducers.
pub(crate) struct Divisors<'a> {
    store: &'a Store,
    reducers: &'a Reducers,
    /// One for each component, made when it is first needed.
    indices: Buffer<Option<Index>>,
}

impl<'a> Divisors<'a> {
    pub(crate) fn new(store: &'a Store, reducers: &'a Reducers) -> Self {
        Self { store, reducers, indices: Buffer::new() }
    }

    /// The first element whose lead divides `monomial`.
    pub(crate) fn find(
        &mut self,
        monomial: &[Chunk],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<u32>> {
        self.find_from(0, monomial, &mut |_| true, counter)
    }

    /// The same among the elements that are wanted. Unless `first` is 0, the reducers must be by
    /// ascending number, and those before that number are left out.
    pub(crate) fn find_from(
        &mut self,
        first: u32,
        monomial: &[Chunk],
        is_wanted: &mut dyn FnMut(u32) -> bool,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Option<u32>> {
        let (store, component) = (self.store, self.store.layout.component(monomial));
        let reducers = self.reducers.of_component(component);
        counter.add(store.layout.work() * (2 + reducers.len() / TILE_LEADS))?;
        let start = if first == 0 { 0 } else { reducers.partition_point(|r| r.element < first) };
        let mut is_found = |element| divides(store.lead(element), monomial) && is_wanted(element);
        if reducers.len() - start < INDEXED_LEADS {
            let missing = !store.layout.mask(monomial);
            let candidates = reducers[start..].iter().filter(|r| r.mask & missing == 0);
            return Ok(candidates.map(|r| r.element).find(|&element| is_found(element)));
        }
        while self.indices.len() <= component as usize {
            self.indices.push(None)?;
        }
        let index = match &mut self.indices[component as usize] {
            Some(index) => index,
            none => none.insert(Index::new(store, reducers, counter)?),
        };
        let found = index.find(monomial, start, |place| is_found(reducers[place].element));
        Ok(found.map(|place| reducers[place].element))
    }
}

/// One variable's share in the choice of a row.
struct Axis {
    lane: usize,
    /// The largest exponent in a lead. Larger ones allow no more.
    top: u16,
    /// The low bits of an exponent that are ignored, for lack of rows.
    shift: u32,
    group: usize,
    stride: usize,
}

impl Axis {
    #[inline]
    fn level(&self, exponent: u16) -> usize {
        usize::from(exponent.min(self.top) >> self.shift)
    }

    fn levels(&self) -> usize {
        self.level(self.top) + 1
    }
}

struct Index {
    axes: Buffer<Axis>,
    /// For each tile of leads, `GROUP_ROWS` rows for each group.
    rows: Buffer<Tile>,
    /// The row that the last monomial selected in each group.
    selected: Buffer<usize>,
}

impl Index {
    fn new(store: &Store, reducers: &[Reducer], counter: &WorkCounter<'_>) -> Interruptible<Self> {
        let axes = axes(store, reducers, counter)?;
        let groups = axes.last().map_or(1, |axis| axis.group + 1);
        let mut index = Self { axes, rows: Buffer::new(), selected: Buffer::filled(groups, 0)? };
        for tile in reducers.chunks(TILE_LEADS) {
            counter.add(TILE_LEADS * store.layout.work())?;
            let start = index.rows.len();
            index.rows.resize(start + groups * GROUP_ROWS, Tile::default())?;
            for (bit, reducer) in tile.iter().enumerate() {
                index.select(store.lead(reducer.element));
                for row in &index.selected {
                    index.rows[start + row][bit / 64] |= 1 << (bit % 64);
                }
            }
            // So far a lead is only in the row of its own exponents. Larger ones allow it too.
            for axis in &index.axes {
                let group = &mut index.rows[start + axis.group * GROUP_ROWS..][..GROUP_ROWS];
                for rows in group.chunks_exact_mut(axis.stride * axis.levels()) {
                    for row in axis.stride..rows.len() {
                        let lower = rows[row - axis.stride];
                        rows[row] = core::array::from_fn(|word| rows[row][word] | lower[word]);
                    }
                }
            }
        }
        Ok(index)
    }

    #[inline]
    fn select(&mut self, monomial: &[Chunk]) {
        let (lanes, selected) = (monomial.as_flattened(), &mut *self.selected);
        selected.iter_mut().enumerate().for_each(|(group, row)| *row = group * GROUP_ROWS);
        for axis in &self.axes {
            selected[axis.group] += axis.stride * axis.level(lanes[axis.lane]);
        }
    }

    /// The first place from `start` on that the rows allow and that passes `check`. Only that can
    /// tell the ignored bits.
    fn find(
        &mut self,
        monomial: &[Chunk],
        start: usize,
        mut check: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        self.select(monomial);
        let tiles = self.rows.chunks_exact(self.selected.len() * GROUP_ROWS);
        for (tile, rows) in tiles.enumerate().skip(start / TILE_LEADS) {
            let mut allowed = [u64::MAX; TILE_LEADS / 64];
            for &row in &self.selected {
                allowed = core::array::from_fn(|word| allowed[word] & rows[row][word]);
            }
            if allowed.iter().fold(0, |any, word| any | word) == 0 {
                continue;
            }
            for (mut word, offset) in allowed.into_iter().zip((tile * TILE_LEADS..).step_by(64)) {
                while word != 0 {
                    let place = offset + word.trailing_zeros() as usize;
                    if place >= start && check(place) {
                        return Some(place);
                    }
                    word &= word - 1;
                }
            }
        }
        None
    }
}

/// The variables that occur in the leads, in groups that fill the rows.
fn axes(
    store: &Store,
    reducers: &[Reducer],
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<Axis>> {
    let mut tops = store.layout.one()?;
    for reducer in reducers {
        counter.add(store.layout.work())?;
        for (top, chunk) in tops.iter_mut().zip(store.lead(reducer.element)) {
            *top = core::array::from_fn(|lane| top[lane].max(chunk[lane]));
        }
    }
    let (mut axes, mut group, mut stride) = (Buffer::new(), 0, 1);
    for &lane in store.layout.lanes() {
        let top = tops.as_flattened()[lane];
        let Some(highest_bit) = top.checked_ilog2() else { continue };
        let shift = (highest_bit + 1).saturating_sub(GROUP_ROWS.ilog2());
        let levels = usize::from(top >> shift) + 1;
        if stride * levels > GROUP_ROWS {
            (group, stride) = (group + 1, 1);
        }
        axes.push(Axis { lane, top, shift, group, stride })?;
        stride *= levels;
    }
    Ok(axes)
}
