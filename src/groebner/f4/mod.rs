//! Faugère's F4 for ideals and submodules of free modules, one phase a file.
//!
//! A round takes the `pairs` of one degree, and `preprocess` adds reducers to them, found among the
//! `divisors`. The `elimination` of that `matrix` leaves new rows, which `insert_rows` puts in the
//! `store`.

mod columns;
mod divisors;
mod echelon;
mod elimination;
mod entries;
mod insert_rows;
mod layout;
mod matrix;
mod monomials;
mod pairs;
mod preprocess;
mod reduce;
mod reducers;
mod resolution;
mod row_reducer;
mod store;

pub(crate) use layout::Space;
pub(crate) use reduce::{interreduce, normal_forms};
pub(crate) use resolution::betti_numbers;

use crate::control::{Control, Stage, WorkCounter};
use crate::error::Result;
use crate::memory::Buffer;
use crate::poly::sparse::{Polynomial, Ring};
use divisors::Divisors;
use insert_rows::insert_rows;
use matrix::Matrix;
use pairs::{Pairs, minimal_pairs};
use preprocess::MatrixBuilder;
use reducers::Reducers;
use store::Store;

/// A Gröbner basis in the making. It works by ascending degree, and takes in the generators
/// of a degree only after the pairs of that degree.
pub(crate) struct Engine {
    store: Store,
    /// The elements whose leads no later lead divides.
    basis: Reducers,
    pairs: Pairs,
    /// Degree and number of each generator that is yet to be taken in.
    waiting: Buffer<(usize, u32)>,
    /// What was left of the generators when they were taken in.
    essential: Buffer<u32>,
    /// Only the components below this one get pairs.
    paired_components: u32,
    /// The entries that all further matrices together may have.
    entries_left: Option<usize>,
}

impl Engine {
    pub(crate) fn new(ring: Ring, space: Space) -> Result<Self> {
        Ok(Self {
            store: Store::new(ring, space)?,
            basis: Reducers::default(),
            pairs: Pairs::default(),
            waiting: Buffer::new(),
            essential: Buffer::new(),
            paired_components: u32::MAX,
            entries_left: None,
        })
    }

    /// The engine for the ideal of these generators.
    pub(crate) fn of_ideal(
        ring: Ring,
        space: Space,
        generators: &[Polynomial],
        control: &mut Control,
    ) -> Result<Self> {
        let mut engine = Self::new(ring, space)?;
        generators.iter().try_for_each(|generator| engine.add(&[(0, generator)], control))?;
        Ok(engine)
    }

    /// Completes component 0 only. The elements outside it then generate the vectors whose
    /// component 0 is zero, but are no Gröbner basis of them.
    pub(crate) fn pair_only_first_component(&mut self) {
        self.paired_components = 1;
    }

    /// For generators that may be a basis already: `run` takes them all in before any pair, and fails
    /// with `LimitExceeded` once its matrices have had this many entries.
    pub(crate) fn expect_basis(&mut self, entries: usize) {
        self.waiting.iter_mut().for_each(|generator| generator.0 = 0);
        self.entries_left = Some(entries);
    }

    /// Adds a generator, given by its polynomials in distinct components.
    pub(crate) fn add(
        &mut self,
        vector: &[(u32, &Polynomial)],
        control: &mut Control,
    ) -> Result<()> {
        let element = self.store.import(vector, control)?;
        self.wait(element)
    }

    /// Adds an element of another engine, for the same space, as a generator.
    pub(crate) fn add_from(&mut self, other: &Self, element: u32) -> Result<()> {
        let intern =
            |(monomial, c)| self.store.monomials.intern(monomial).map(|number| (number, c));
        let mut terms = Buffer::try_collect(other.store.terms(element).map(intern))?;
        terms.reverse();
        let element = self.store.add_terms(&terms)?;
        self.wait(element)
    }

    fn wait(&mut self, element: Option<u32>) -> Result<()> {
        Ok(self
            .waiting
            .extend(element.map(|element| (self.store.lead_degree(element), element)))?)
    }

    /// Completes the basis up to a degree.
    pub(crate) fn run(&mut self, limit: usize, control: &mut Control) -> Result<()> {
        loop {
            let of_pairs = self.pairs.lowest_degree();
            let lowest = self.waiting.iter().map(|generator| generator.0).chain(of_pairs).min();
            let Some(degree) = lowest.filter(|&degree| degree <= limit) else { return Ok(()) };
            let mut matrix = self.matrix(degree, control.counter(Stage::GroebnerBasis))?;
            let pivots = elimination::new_pivots(&self.store, &mut matrix, control)?;
            let new = insert_rows(&mut self.store, matrix.into_columns(), pivots, control)?;
            if of_pairs != Some(degree) {
                self.essential.extend_from_slice(&new)?;
            }
            self.extend_basis(&new, control)?;
        }
    }

    /// Completes the basis as far as it takes to tell which homogeneous generators are needed.
    pub(crate) fn run_through_generators(&mut self, control: &mut Control) -> Result<()> {
        self.run(self.waiting.iter().map(|generator| generator.0).max().unwrap_or(0), control)
    }

    /// The matrix of the pairs of the lowest degree, or if they are above `degree`, of the
    /// generators of that degree.
    fn matrix(&mut self, degree: usize, counter: &WorkCounter<'_>) -> Result<Matrix> {
        let mut builder = MatrixBuilder::new(&self.store)?;
        let mut basis = Divisors::new(&self.store, &self.basis);
        builder.entries_left = self.entries_left;
        if self.pairs.lowest_degree() == Some(degree) {
            builder
                .add_pairs(&self.pairs.take_lowest(&self.store, &mut basis, counter)?, counter)?;
        } else {
            for generator in self.waiting.iter().filter(|generator| generator.0 == degree) {
                builder.add_element(generator.1, counter)?;
            }
            self.waiting.retain(|generator| generator.0 != degree);
        }
        builder.add_reducers(&mut basis, counter)?;
        self.entries_left = builder.entries_left;
        Ok(builder.into_matrix(counter)?)
    }

    /// Takes in new elements, whose leads descend so that none is a multiple of an earlier one.
    fn extend_basis(&mut self, new: &[u32], control: &mut Control) -> Result<()> {
        let store = &self.store;
        for &element in new {
            let component = store.layout.component(store.lead(element));
            let compared = self.basis.of_component(component).len();
            control
                .counter(Stage::GroebnerBasis)
                .add(compared.saturating_mul(store.layout.work()))?;
            if component < self.paired_components {
                let others = self.basis.of_component(component);
                for (degree, pair) in
                    minimal_pairs(store, others, element, !store.layout.is_module())?
                {
                    self.pairs.add(degree, pair)?;
                }
                self.basis.remove_multiples(store, store.lead(element));
            }
            self.basis.add(store, element)?;
            if !store.layout.is_module() && store.lead_degree(element) == 0 {
                // Every pair reduces to zero modulo 1.
                self.pairs = Pairs::default();
            }
        }
        Ok(())
    }

    /// The reduced basis of the elements that lie in the last component, by ascending lead.
    pub(crate) fn reduced_basis(
        self,
        component: u32,
        control: &mut Control,
    ) -> Result<Buffer<Polynomial>> {
        reduce::reduced_basis(self.store, &self.basis, component, control)
    }

    /// The basis elements whose leads are in a component.
    pub(crate) fn elements(&self, component: u32) -> impl Iterator<Item = u32> {
        self.basis.of_component(component).iter().map(|reducer| reducer.element)
    }

    /// Minimal generators, if those given were homogeneous, by ascending lead.
    pub(crate) fn essential(&mut self) -> Result<Buffer<u32>> {
        self.store.sort(&mut self.essential);
        Ok(self.essential.try_clone()?)
    }

    /// One component of an element.
    pub(crate) fn export(&self, element: u32, component: u32) -> Result<Polynomial> {
        Ok(self.store.export(element, component)?)
    }
}
