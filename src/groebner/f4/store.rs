//! The polynomials of a computation, over interned monomials.

use super::layout::{Chunk, Layout, Space};
use super::monomials::{Monomials, next_number};
use crate::control::Control;
use crate::error::Result;
use crate::field::Field;
use crate::field::sparse::Residues;
use crate::groebner::pass_over;
use crate::memory::{Buffer, Fallible};
use crate::poly::sparse::{Polynomial, Ring};

/// Monomials in ascending order.
pub(crate) struct Support {
    pub(crate) monomials: Buffer<u32>,
    /// Whether several elements use it. A matrix then multiplies it once for all of them.
    pub(crate) shared: bool,
}

/// A nonzero polynomial or vector.
pub(crate) struct Element {
    pub(crate) lead: u32,
    pub(crate) lead_coefficient: u64,
    pub(crate) support: u32,
    /// The other coefficients, for the first monomials of the support. Some may be zero.
    pub(crate) tail: Residues,
    /// How far the degree of a term can be above that of the lead.
    pub(crate) excess: usize,
}

pub(crate) struct Store {
    pub(crate) layout: Layout,
    pub(crate) monomials: Monomials,
    pub(crate) supports: Buffer<Support>,
    pub(crate) elements: Buffer<Element>,
}

impl Store {
    pub(crate) fn new(ring: Ring, space: Space) -> Result<Self> {
        let layout = Layout::new(ring, space)?;
        let monomials = Monomials::new(&layout)?;
        Ok(Self { layout, monomials, supports: Buffer::new(), elements: Buffer::new() })
    }

    pub(crate) fn field(&self) -> &Field {
        self.layout.field()
    }

    #[inline]
    pub(crate) fn element(&self, number: u32) -> &Element {
        &self.elements[number as usize]
    }

    #[inline]
    pub(crate) fn lead(&self, element: u32) -> &[Chunk] {
        self.monomials.get(self.element(element).lead)
    }

    pub(crate) fn lead_degree(&self, element: u32) -> usize {
        self.layout.degree(self.lead(element))
    }

    /// Sorts elements by ascending lead.
    pub(crate) fn sort(&self, elements: &mut [u32]) {
        elements.sort_unstable_by(|&a, &b| {
            self.layout.compare(self.lead(a), self.lead(b)).then(a.cmp(&b))
        });
    }

    /// Adds the vector with these polynomials in these distinct components, unless it is zero.
    pub(crate) fn import(
        &mut self,
        vector: &[(u32, &Polynomial)],
        control: &mut Control,
    ) -> Result<Option<u32>> {
        let mut terms = Buffer::with_capacity(vector.iter().map(|entry| entry.1.len()).sum())?;
        let mut monomial = self.layout.one()?;
        for &(component, polynomial) in vector {
            pass_over(polynomial.len(), control)?;
            for (coefficient, exponents) in polynomial.terms() {
                self.layout.encode(exponents, component, &mut monomial)?;
                terms.push((self.monomials.intern(&monomial)?, coefficient))?;
            }
        }
        let get = |number| self.monomials.get(number);
        terms.sort_unstable_by(|a, b| self.layout.compare(get(a.0), get(b.0)));
        Ok(self.add_terms(&terms)?)
    }

    /// Adds the element with these monomials, in ascending order, and coefficients.
    pub(crate) fn add_terms(&mut self, terms: &[(u32, u64)]) -> Fallible<Option<u32>> {
        let Some((&(lead, lead_coefficient), rest)) = terms.split_last() else { return Ok(None) };
        let degree = |number| self.layout.degree(self.monomials.get(number));
        let top = rest.iter().map(|term| degree(term.0)).max().unwrap_or(0);
        let excess = top.saturating_sub(degree(lead));
        let support = self.add_support(Buffer::collect(rest.iter().map(|term| term.0))?, false)?;
        let tail = Residues::collect(self.field(), rest.iter().map(|term| term.1))?;
        self.add(Element { lead, lead_coefficient, support, tail, excess }).map(Some)
    }

    pub(crate) fn add_support(&mut self, monomials: Buffer<u32>, shared: bool) -> Fallible<u32> {
        let number = next_number(&self.supports)?;
        self.supports.push(Support { monomials, shared })?;
        Ok(number)
    }

    pub(crate) fn add(&mut self, element: Element) -> Fallible<u32> {
        let number = next_number(&self.elements)?;
        self.elements.push(element)?;
        Ok(number)
    }

    /// Scales an element so that it can be a reducer.
    pub(crate) fn make_monic(&mut self, element: u32) {
        let field = *self.field();
        let element = &mut self.elements[element as usize];
        let inverse = field.inv(core::mem::replace(&mut element.lead_coefficient, 1));
        for at in 0..element.tail.len() {
            element.tail.set(at, field.mul(element.tail.get(at), inverse));
        }
    }

    /// Frees the tail of an element of which only the lead is still needed.
    pub(crate) fn release(&mut self, element: u32) {
        let element = &mut self.elements[element as usize];
        element.tail = Residues::new(self.layout.field());
        let support = &mut self.supports[element.support as usize];
        if !support.shared {
            support.monomials = Buffer::new();
        }
    }

    /// The monomials and nonzero coefficients of an element, largest first.
    pub(crate) fn terms(&self, element: u32) -> impl Iterator<Item = (&[Chunk], u64)> {
        let element = self.element(element);
        let support = &self.supports[element.support as usize].monomials;
        let tail = support.iter().copied().zip(element.tail.iter()).rev();
        let terms = core::iter::once((element.lead, element.lead_coefficient)).chain(tail);
        terms.filter(|term| term.1 != 0).map(|(number, c)| (self.monomials.get(number), c))
    }

    /// The polynomial in one component of an element.
    pub(crate) fn export(&self, element: u32, component: u32) -> Fallible<Polynomial> {
        let terms =
            || self.terms(element).filter(|term| self.layout.component(term.0) == component);
        self.polynomial(terms().count(), terms())
    }

    /// The polynomial with these `count` terms, whose components are ignored.
    pub(crate) fn polynomial<'a>(
        &self,
        count: usize,
        terms: impl Iterator<Item = (&'a [Chunk], u64)>,
    ) -> Fallible<Polynomial> {
        let ring = self.layout.ring();
        let mut polynomial = Polynomial::with_capacity(ring, count)?;
        let mut exponents = Buffer::filled(ring.variables(), 0)?;
        for (monomial, coefficient) in terms {
            self.layout.decode(monomial, &mut exponents);
            polynomial.push(coefficient, &exponents)?;
        }
        if self.layout.has_ring_order() { Ok(polynomial) } else { polynomial.sorted() }
    }
}
