//! A basis of the rational algebra of covariants, known only through its images.
//!
//! A round takes products P_n of the current elements, and replaces the elements by a reduced
//! basis of all Y for which every tr(Y P_n) is an integer. Traces do not depend on coordinates,
//! so the images modulo different primes can be glued. Rounds lead towards small elements of an
//! order, and in the ring of integer matrices the smallest elements are singular.

use super::covariants::{Nine, Square, covariants, product};
use super::images::{Cursor, Images, misled};
use super::integer::largest_bits;
use super::lattice::IntegerMatrix;
use super::lift;
use crate::control::{Control, Random};
use crate::error::Result;
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::{Buffer, Fallible};
use crate::poly::Form;
use crate::poly::form::{monomials, triple};
use core::array::from_fn;

/// The images of a map, each in its own source coordinates.
pub(super) type Maps<'a> = Images<'a, [Form; 3]>;

/// The highest degree of the outer map with which a special map is composed.
const HIGHEST_OUTER_DEGREE: usize = 3;

/// The steps that lead from any image of the map to the image of the basis.
pub(super) struct Basis {
    /// The covariants of a very symmetric or sparse map can be too few. Those of its
    /// composition with a map of this degree, drawn from this seed, serve instead.
    outer: Option<(usize, u64)>,
    rounds: Buffer<Round>,
    /// The rows are the combinations that replace the elements after the last round.
    pub(super) change: Option<IntegerMatrix>,
}

/// Leads to the elements whose traces against `products` are the rows of `traces`.
struct Round {
    products: Buffer<u8>,
    traces: IntegerMatrix,
}

impl Basis {
    /// Covariants whose products span the algebra. They are a basis only after a round.
    pub(super) fn start(maps: &mut Maps<'_>, control: &mut Control<'_>) -> Result<Self> {
        for degree in 1..=HIGHEST_OUTER_DEGREE {
            let basis = Self::of_composition(degree, control);
            if basis.spanning_products(maps, control)?.is_some() {
                return Ok(basis);
            }
        }
        Err(misled())
    }

    /// The covariants of the map followed by a random one of `degree`, or by none for degree 1.
    pub(super) fn of_composition(degree: usize, control: &mut Control<'_>) -> Self {
        let outer = (degree > 1).then(|| (degree, control.random().bits()));
        Self { outer, rounds: Buffer::new(), change: None }
    }

    /// The image of the basis, unless the prime is bad for one of the steps.
    pub(super) fn image(&self, field: &Field, map: &[Form; 3]) -> Result<Option<Nine>> {
        let mut elements = match self.outer {
            Some((degree, seed)) => covariants(field, &compose(field, map, degree, seed)?)?,
            None => covariants(field, map)?,
        };
        let unflatten = |rows: Matrix| from_fn(|n| from_fn(|i| from_fn(|j| rows[(n, 3 * i + j)])));
        for Round { products, traces } in &self.rounds {
            let rows = lift::coordinates(field, &pairing(field, &elements, products)?, traces)?;
            let Some(rows) = rows else { return Ok(None) };
            elements = unflatten(rows);
        }
        let Some(change) = &self.change else { return Ok(Some(elements)) };
        let rows = change.modulo(field)?.mul(field, &flatten(&elements)?)?;
        Ok((rows.try_clone()?.determinant(field)? != 0).then(|| unflatten(rows)))
    }

    /// Makes a round, and gives the bits of its largest trace.
    pub(super) fn round(
        &mut self,
        maps: &mut Maps<'_>,
        control: &mut Control<'_>,
    ) -> Result<usize> {
        let products = self.spanning_products(maps, control)?.ok_or_else(misled)?;
        let traces = lift::subspace(maps, control, |field, map| {
            Ok(self.image(field, map)?.map(|x| pairing(field, &x, &products)).transpose()?)
        })?;
        let bits = largest_bits(traces.entries());
        self.rounds.push(Round { products, traces })?;
        Ok(bits)
    }

    /// 27 of the 81 products, and as many of the others as it takes to span the algebra.
    /// The number 9i + j stands for the element i times the element j.
    fn spanning_products(
        &self,
        maps: &mut Maps<'_>,
        control: &mut Control<'_>,
    ) -> Result<Option<Buffer<u8>>> {
        const USUAL: usize = 27;
        let (field, elements) =
            maps.next(&mut Cursor::default(), control, |field, map| self.image(field, map))?;
        let offsets = [0, 1, 3, 2, 4, 5, 6, 7, 8];
        let all: [u8; 81] = from_fn(|n| (9 * (n % 9) + (n % 9 + offsets[n / 9]) % 9) as u8);
        let span = pairing(&field, &elements, &all)?.echelon(&field)?;
        let chosen = (0..81).filter(|n| *n < USUAL || span.pivots().contains(n)).map(|n| all[n]);
        Ok((span.rank() == 9).then(|| Buffer::collect(chosen)).transpose()?)
    }

    /// The constants c_ijk in Y_i Y_j = Σ c_ijk Y_k, up to a common factor.
    pub(super) fn structure_constants(
        &self,
        field: &Field,
        map: &[Form; 3],
    ) -> Result<Option<Buffer<u64>>> {
        let Some(elements) = self.image(field, map)? else { return Ok(None) };
        let Some(inverse) = flatten(&elements)?.inverse(field)? else { return Ok(None) };
        let products = (0..81).map(|n| product(field, &elements[n / 9], &elements[n % 9]));
        let constants = flatten(&Buffer::collect(products)?)?.mul(field, &inverse)?;
        Ok(Some(Buffer::from_slice(constants.entries())?))
    }
}

/// The matrices as rows.
fn flatten(matrices: &[Square]) -> Fallible<Matrix> {
    Matrix::from_fn(matrices.len(), 9, |n, at| matrices[n][at / 3][at % 3])
}

/// The matrix that takes a flattened Y to its traces against the products.
fn pairing(field: &Field, elements: &Nine, products: &[u8]) -> Fallible<Matrix> {
    let pairs = products.iter().map(|&n| (usize::from(n / 9), usize::from(n % 9)));
    let products = Buffer::collect(pairs.map(|(i, j)| product(field, &elements[i], &elements[j])))?;
    Matrix::from_fn(9, products.len(), |at, n| products[n][at % 3][at / 3])
}

/// `map` followed by a map of `degree` with small coefficients, the same for every prime.
fn compose(field: &Field, map: &[Form; 3], degree: usize, seed: u64) -> Fallible<[Form; 3]> {
    let mut random = Random::new(seed);
    let mut composed = triple(|_| Form::zero(degree * map[0].degree()))?;
    for exponents in monomials(degree) {
        let mut factors = (0..3).flat_map(|i| core::iter::repeat_n(&map[i], exponents[i]));
        let one = Form::from_fn(0, |_| 1)?;
        let monomial = factors.try_fold(one, |power, form| power.mul(field, form))?;
        for form in &mut composed {
            let weight = field.reduce_signed(random.below(5) as i64 - 2);
            form.add_multiple(field, weight, &monomial);
        }
    }
    Ok(composed)
}
