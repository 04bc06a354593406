//! Ideals over the rationals. Each operation runs modulo primes, and its result is lifted.

mod lift;
mod polynomial;
mod residues;

pub use polynomial::{Fraction, Polynomial};

use super::integer::cover;
use super::primes::ASSUMED_BITS;
use crate::control::{Control, Stage};
use crate::error::{Result, error};
use crate::field::Field;
use crate::groebner;
use crate::memory::Buffer;
use crate::poly::sparse::{Order, Ring};
use lift::lift;
use residues::count_words;

/// The most bits of a coefficient in a result, numerator and denominator together.
pub const MAX_BASIS_BITS: usize = 1 << 19;

/// An ideal of a polynomial ring over the rationals, given by generators.
///
/// The operations are those of [`groebner::Ideal`]. A result is returned once it is also the result
/// modulo several random primes of 63 bits that had no part in finding it. It is wrong with a
/// probability below 2^-[`ERROR_BITS`](super::ERROR_BITS), if the product of all unlucky primes has
/// fewer than 2^38 bits.
///
/// ```
/// use planarmap::poly::sparse::Order;
/// use planarmap::{Control, text};
///
/// let (names, control) = (["x", "y"], &mut Control::default());
/// let ideal = text::read_rational_ideal(b"2*x^2-y, 3*x*y-1", Order::Lex, &names, control)?;
/// let basis = ideal.groebner_basis(control)?;
/// assert_eq!(text::print::rational_sparse(&basis.generators()[0], &names).to_string(), "y^3-2/9");
/// # Ok::<(), planarmap::Error>(())
/// ```
#[derive(Debug)]
pub struct Ideal {
    /// For the variables and the order. Its field means nothing.
    ring: Ring,
    generators: Buffer<Polynomial>,
}

impl Ideal {
    /// The ideal without generators, after checking that there is such a ring.
    pub(crate) fn zero(variables: usize, order: Order) -> Result<Self> {
        Self::of_sorted(variables, order, Buffer::new())
    }

    /// The terms of the generators are in this order already.
    pub(crate) fn of_sorted(
        variables: usize,
        order: Order,
        generators: Buffer<Polynomial>,
    ) -> Result<Self> {
        Ok(Self { ring: Ring::new(Field::of_known_prime(5), variables, order)?, generators })
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.ring.variables()
    }

    /// The order of the terms of each generator.
    pub fn order(&self) -> Order {
        self.ring.order()
    }

    /// The generators.
    pub fn generators(&self) -> &[Polynomial] {
        &self.generators
    }

    /// The ideal of the generators' images modulo a prime that divides no denominator.
    pub fn modulo(&self, field: Field, control: &mut Control) -> Result<groebner::Ideal> {
        control.report(Stage::Lifting, 0, 0)?;
        self.image_in(field, control)?.ok_or_else(|| {
            error!(InvalidInput, "division by zero: a denominator is 0 modulo {}", field.prime())
        })
    }

    /// The ideal [`modulo`](Self::modulo) a random prime of 63 bits. Unless that prime is one of
    /// finitely many, the Hilbert series and the Betti table are those over the rationals.
    pub fn modulo_random_prime(&self, control: &mut Control) -> Result<groebner::Ideal> {
        control.report(Stage::Lifting, 0, 0)?;
        let (mut witnesses, mut image) = (lift::witnesses(&[self], control), None);
        loop {
            witnesses.confirm(ASSUMED_BITS, |field| {
                image = self.image_in(*field, control)?;
                Ok(false)
            })?;
            if let Some(image) = image.take() {
                return Ok(image);
            }
        }
    }

    fn image_in(&self, field: Field, control: &mut Control<'_>) -> Result<Option<groebner::Ideal>> {
        let ring = Ring::new(field, self.variables(), self.order())?;
        let mut images = Buffer::with_capacity(self.generators.len())?;
        for generator in &self.generators {
            count_words(control, 0)?;
            let Some(image) = generator.image(ring, &mut |words| count_words(control, words))?
            else {
                return Ok(None);
            };
            images.push(image)?;
        }
        groebner::Ideal::new(ring, images).map(Some)
    }

    /// Fits the memory that is set aside for big integers to the coefficients.
    pub(crate) fn cover(&self) -> Result<()> {
        Ok(cover(self.generators.iter().flat_map(Polynomial::numbers))?)
    }

    /// The same ideal, given by its reduced Gröbner basis: monic, and by ascending leading monomial.
    pub fn groebner_basis(&self, control: &mut Control) -> Result<Self> {
        self.in_order(self.order(), control)
    }

    /// The reduced Gröbner basis in another order.
    pub fn in_order(&self, order: Order, control: &mut Control) -> Result<Self> {
        lift(&[self], &|ideals, control| ideals[0].in_order(order, control), control)
    }

    /// The elements without the first `count` variables, as an ideal of the ring of the others.
    pub fn eliminate(&self, count: usize, control: &mut Control) -> Result<Self> {
        lift(&[self], &|ideals, control| ideals[0].eliminate(count, control), control)
    }

    /// The radical of finitely many affine or projective points.
    pub fn radical(&self, control: &mut Control) -> Result<Self> {
        lift(&[self], &|ideals, control| ideals[0].radical(control), control)
    }

    /// The elements of both ideals.
    pub fn intersection(&self, other: &Self, control: &mut Control) -> Result<Self> {
        self.combined(other, groebner::Ideal::intersection, control)
    }

    /// The polynomials whose product with every element of `other` lies in this ideal.
    pub fn quotient(&self, other: &Self, control: &mut Control) -> Result<Self> {
        self.combined(other, groebner::Ideal::quotient, control)
    }

    /// The polynomials whose product with some power of `other` lies in this ideal.
    pub fn saturation(&self, other: &Self, control: &mut Control) -> Result<Self> {
        self.combined(other, groebner::Ideal::saturation, control)
    }

    /// The relations among the generators of `map` modulo this ideal, in a grevlex ring with one
    /// variable for each.
    pub fn image(&self, map: &Self, control: &mut Control) -> Result<Self> {
        self.combined(map, |ideal, map, control| ideal.image(map.generators(), control), control)
    }

    /// The remainder of each generator of `list` modulo the Gröbner basis, as generators in turn.
    pub fn normal_forms(&self, list: &Self, control: &mut Control) -> Result<Self> {
        let remainders =
            |ideal: &groebner::Ideal, list: &groebner::Ideal, control: &mut Control| {
                groebner::Ideal::new(ideal.ring(), ideal.normal_forms(list.generators(), control)?)
            };
        self.combined(list, remainders, control)
    }

    fn combined(
        &self,
        other: &Self,
        operation: fn(&groebner::Ideal, &groebner::Ideal, &mut Control) -> Result<groebner::Ideal>,
        control: &mut Control,
    ) -> Result<Self> {
        if self.ring != other.ring {
            let [(m, a), (n, b)] = [self, other].map(|ideal| (ideal.variables(), ideal.order()));
            return Err(error!(
                InvalidInput,
                "the rings differ: {m} variables in {a:?} order, and {n} in {b:?}"
            ));
        }
        lift(&[self, other], &|ideals, control| operation(&ideals[0], &ideals[1], control), control)
    }
}
