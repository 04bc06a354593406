//! Graded Betti numbers from Schreyer's resolution, after La Scala and Stillman, and Eröcal,
//! Motsak, Schreyer and Steenpaß.
//!
//! The resolution is not minimal, but its leads are known in advance and each map is found by
//! reductions alone. The Betti numbers are its ranks less those of the constant parts of its
//! maps. A term m e_i is stored as m times the stored lead of element i, in component i, which
//! makes Schreyer's order that of [`Space::Frame`].

use super::divisors::Divisors;
use super::echelon::Echelon;
use super::layout::Space;
use super::matrix::Row;
use super::pairs::{Pair, minimal_pairs};
use super::preprocess::MatrixBuilder;
use super::reduce::load_basis;
use super::reducers::Reducers;
use super::row_reducer::{RowReducer, lane_entries};
use super::store::Store;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::field::sparse::{LANES, RowBlock};
use crate::memory::Buffer;
use crate::poly::sparse::{Polynomial, Ring};

/// The images of the generators of one free module, numbered by the components of their leads.
struct Level {
    store: Store,
    reducers: Reducers,
    /// The elements in the order of the next level's components, and the inverse of that.
    elements: Buffer<u32>,
    component_of: Buffer<u32>,
}

impl Level {
    fn new(store: Store, mut elements: Buffer<u32>) -> Result<Self> {
        // Within a component, low degrees and then large leads first keep the resolution short.
        let key = |e| (store.layout.component(store.lead(e)), store.lead_degree(e));
        elements.sort_unstable_by(|&a, &b| {
            key(a).cmp(&key(b)).then_with(|| store.layout.compare(store.lead(b), store.lead(a)))
        });
        let mut reducers = Reducers::default();
        let mut component_of = Buffer::filled(store.elements.len(), 0)?;
        for (component, &element) in (0..).zip(&elements) {
            reducers.add(&store, element)?;
            component_of[element as usize] = component;
        }
        Ok(Self { store, reducers, elements, component_of })
    }

    /// The degree of each syzygy, its element and the earlier element that it is paired with.
    fn frame(&self, control: &mut Control) -> Result<Buffer<(usize, Pair)>> {
        let mut frame = Buffer::new();
        for (done, &element) in self.elements.iter().enumerate() {
            if done % 64 == 0 {
                control.report(Stage::Syzygies, done, self.elements.len())?;
            }
            let group =
                self.reducers.of_component(self.store.layout.component(self.store.lead(element)));
            let earlier = group.iter().take_while(|other| other.element != element).count();
            control
                .counter(Stage::Syzygies)
                .add(earlier.saturating_mul(self.store.layout.work()))?;
            let pairs = minimal_pairs(&self.store, &group[..earlier], element, false)?;
            frame.extend_from_slice(&pairs)?;
        }
        frame.sort_unstable();
        Ok(frame)
    }

    /// Adds the syzygies of some pairs to `next`.
    fn lift(&self, pairs: &[(usize, Pair)], next: &mut Store, control: &mut Control) -> Result<()> {
        let (store, layout) = (&self.store, &self.store.layout);
        let mut monomial = layout.one()?;
        let counter = control.counter(Stage::Syzygies);
        let mut builder = MatrixBuilder::new(store)?;
        for &(_, pair) in pairs {
            let column = builder.lcm_column(pair)?;
            builder.add_row(pair[1], column, counter)?;
        }
        builder.add_reducers(&mut Divisors::new(store, &self.reducers), counter)?;
        let matrix = builder.into_matrix(counter)?;
        let mut term_of = |next: &mut Store, row: Row| {
            monomial.copy_from_slice(matrix.columns.monomial(row.lead));
            layout.set_component(&mut monomial, self.component_of[row.element as usize]);
            next.monomials.intern(&monomial)
        };
        let field = layout.field();
        let mut row_reducer = RowReducer::new(store, &matrix, control.counter(Stage::Syzygies))?;
        let mut terms = Buffer::new();
        for (done, rows) in matrix.rows.chunks(LANES).enumerate() {
            control.report(Stage::Syzygies, done * LANES, matrix.rows.len())?;
            let mut quotients = Buffer::new();
            row_reducer.load(store, rows);
            let counter = control.counter(Stage::Syzygies);
            let used =
                |reducer, factors: &_| Ok(quotients.push((term_of(next, reducer)?, *factors))?);
            row_reducer.reduce(store, used, counter)?;
            // The remainders are zero; this only resets the sums.
            row_reducer.drain(counter)?;
            let get = |number| next.monomials.get(number);
            quotients.sort_unstable_by(|a, b| layout.compare(get(a.0), get(b.0)));
            for (lane, &row) in rows.iter().enumerate() {
                terms.clear();
                terms
                    .extend(lane_entries(&quotients, lane).map(|(term, c)| (term, field.neg(c))))?;
                terms.push((term_of(next, row)?, 1))?;
                next.add_terms(&terms)?;
            }
        }
        Ok(())
    }

    /// The rank of the constant part of the syzygies in `next` from `first` on, of one degree.
    fn constant_rank(
        &self,
        next: &Store,
        first: usize,
        degree: usize,
        control: &mut Control,
    ) -> Result<usize> {
        let is_constant = |&c: &u32| self.store.lead_degree(self.elements[c as usize]) == degree;
        let width = self.elements.len();
        let order = Buffer::collect((0..width as u32).rev().filter(is_constant))?;
        if order.is_empty() {
            return Ok(0);
        }
        let field = next.field();
        let mut block = RowBlock::new(field, order.len(), control.counter(Stage::Syzygies))?;
        let mut echelon = Echelon::new(field, 0..order.len() as u32)?;
        let (mut rank, end) = (0, next.elements.len());
        for start in (first..end).step_by(LANES) {
            control.report(Stage::Syzygies, start - first, end - first)?;
            for (lane, element) in (start..end).take(LANES).enumerate() {
                for (monomial, coefficient) in next.terms(element as u32) {
                    let component = next.layout.component(monomial);
                    if let Ok(column) = order.binary_search_by(|other| component.cmp(other)) {
                        block.add(lane, column as u32, coefficient);
                    }
                }
            }
            rank += echelon.absorb(&mut block, control.counter(Stage::Syzygies))?;
            if rank == order.len() {
                break;
            }
        }
        Ok(rank)
    }
}

/// The nonzero (step, degree, Betti number) of the quotient by a homogeneous grevlex basis
/// without constants, in ascending order.
pub(crate) fn betti_numbers(
    ring: Ring,
    basis: &[Polynomial],
    control: &mut Control,
) -> Result<Buffer<(usize, usize, usize)>> {
    let mut store = Store::new(ring, Space::Frame)?;
    let needed = load_basis(&mut store, basis, control)?;
    let elements = Buffer::collect(needed.of_component(0).iter().map(|r| r.element))?;
    let mut numbers = Buffer::from_slice(&[(0, 0, 1)])?;
    for run in needed.of_component(0).chunk_by(|a, b| a.degree == b.degree) {
        numbers.push((1, run[0].degree as usize, run.len()))?;
    }
    let mut level = Level::new(store, elements)?;
    let mut step = 1;
    while !level.elements.is_empty() {
        let mut next = Store::new(ring, Space::Frame)?;
        for pairs in level.frame(control)?.chunk_by(|a, b| a.0 == b.0) {
            let (degree, first) = (pairs[0].0, next.elements.len());
            level.lift(pairs, &mut next, control)?;
            let rank = level.constant_rank(&next, first, degree, control)?;
            if let Some(entry) = numbers.iter_mut().find(|n| (n.0, n.1) == (step, degree)) {
                entry.2 -= rank;
            }
            numbers.push((step + 1, degree, pairs.len() - rank))?;
        }
        let elements = Buffer::collect(0..next.elements.len() as u32)?;
        level = Level::new(next, elements)?;
        step += 1;
    }
    numbers.retain(|entry| entry.2 != 0);
    Ok(numbers)
}
