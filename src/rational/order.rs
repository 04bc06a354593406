//! Maximal orders in a central simple algebra of degree 3 over the rationals.
//!
//! A map over the rationals exists exactly when the algebra of covariants is the algebra of
//! matrices, and that is so when it ramifies at no prime. An order grows at a prime q to the
//! left order of its radical, until it is hereditary. If q still divides its discriminant, the
//! order modulo its radical is either a field with q^3 elements, which proves that q ramifies,
//! or has a proper ideal whose left order is larger again.

use super::cubic::{Cubic, near_root, root_modulo};
use super::factor::{as_prime, coprime_factors};
use super::integer::{dot, gcd, largest_bits};
use super::lattice::{Hermite, IntegerMatrix};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::memory::{Buffer, Fallible, reserve};
use core::array::from_fn;
use dashu_int::IBig;

/// Steps of factoring for each part of the discriminant: enough for primes of about 40 bits.
const FACTORING_EFFORT: usize = 1 << 21;

type Element = [IBig; 9];

/// A lattice in the algebra, up to a rational factor.
pub(super) struct Order {
    /// Its basis, in terms of the first one.
    basis: IntegerMatrix,
    /// Row 9i + j is the product of the elements i and j. The scale that makes this primitive
    /// is the true one for an order, since that contains 1.
    table: IntegerMatrix,
}

enum Local {
    Larger(Order),
    Ramified(u64),
    Finished,
}

impl Order {
    /// The left order of the lattice with these 729 primitive structure constants.
    pub(super) fn of(constants: Buffer<IBig>) -> Fallible<Self> {
        let basis = IntegerMatrix::scalar(9, &IBig::ONE)?;
        Self { basis, table: IntegerMatrix::new(9, constants) }.left_order()
    }

    /// Enlarges the order at every prime that can be found in its discriminant. Gives the
    /// primes at which the algebra is proven to ramify, in ascending order.
    pub(super) fn maximize(&mut self, control: &mut Control<'_>) -> Result<Buffer<u64>> {
        let mut ramified = Buffer::new();
        let mut discriminant = self.discriminant()?;
        for q in &coprime_factors(&discriminant, FACTORING_EFFORT, control)? {
            while !gcd(&discriminant, q).is_one() {
                control.report(Stage::Lifting, 0, 0)?;
                match self.enlarge(q, &discriminant)? {
                    Local::Larger(order) => (discriminant, *self) = (order.discriminant()?, order),
                    Local::Ramified(q) => {
                        ramified.push(q)?;
                        break;
                    }
                    Local::Finished => break,
                }
            }
        }
        Ok(ramified)
    }

    /// A basis, in terms of the first one, that is reduced as one of real matrices.
    ///
    /// If the order is that of all integer matrices, its lattice is then the tensor product of
    /// two lattices of rank 3, and the shortest vectors of such a product have rank 1.
    pub(super) fn reduced_basis(&self, control: &mut Control<'_>) -> Result<IntegerMatrix> {
        // The adjugate of x - λ, for a real eigenvalue λ, has rank 1. A large x makes an
        // integer precise enough for λ.
        let precision = 6 * largest_bits(self.table.entries()) + 64;
        reserve::cover(3 * precision)?;
        let x: Element = from_fn(|_| IBig::from(control.random().below(256)) << precision);
        let cubic = self.characteristic_polynomial(&x);
        let eigenvalue = near_root(&cubic, control.counter(Stage::Lifting))?;
        let linear = &cubic[2] + &eigenvalue;
        let constant = &cubic[1] + &linear * eigenvalue;

        // For z of rank 1, the numbers tr(b_j z b_i y) are the entries of the matrix y.
        let by_x = self.left_multiples(&x)?;
        let mut by_z = by_x.product(&by_x)?;
        for i in 0..9 {
            (0..9).for_each(|k| by_z[i][k] += &linear * &by_x[i][k]);
            by_z[i][i] += &constant;
            reserve::check()?;
        }
        let products = by_z.product(&self.table.try_clone()?.reshaped(81))?.reshaped(9);
        products.product(&self.trace_form()?)?.transpose()?.reduce_with(&self.basis, control)
    }

    /// One step at `q`. Most steps need no prime, so an unfactored `q` often does as well.
    fn enlarge(&self, q: &IBig, discriminant: &IBig) -> Fallible<Local> {
        let grow = |ideal: &Hermite| -> Fallible<Option<Self>> {
            let order = self.in_basis(&ideal.basis()?)?.left_order()?;
            let smaller = order.discriminant()?;
            Ok((!smaller.is_zero() && smaller < *discriminant).then_some(order))
        };
        let radical = self.radical(q)?;
        if let Some(order) = grow(&Hermite::of(&radical, q)?)? {
            return Ok(Local::Larger(order));
        }
        // The order is hereditary. Commutators generate the block of 2 by 2 matrices, if any.
        let mut ideal = Hermite::of(&radical, q)?;
        for (i, j) in (0..9).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let commutator: Element =
                from_fn(|k| &self.table[9 * i + j][k] - &self.table[9 * j + i][k]);
            ideal.add(&self.left_multiples(&commutator)?)?;
        }
        if let Some(order) = grow(&ideal)? {
            return Ok(Local::Larger(order));
        }
        let Some(prime) = as_prime(q) else { return Ok(Local::Finished) };
        for element in (0..9).map(unit) {
            let Some(root) = root_modulo(&self.characteristic_polynomial(&element), prime)? else {
                return Ok(Local::Ramified(prime));
            };
            let mut multiples = self.left_multiples(&element)?;
            (0..9).for_each(|i| multiples[i][i] -= root);
            let mut ideal = Hermite::of(&radical, q)?;
            ideal.add(&multiples)?;
            if let Some(order) = grow(&ideal)? {
                return Ok(Local::Larger(order));
            }
        }
        Ok(Local::Finished)
    }

    /// The elements that generate a nilpotent ideal modulo `q`. The trace form finds them for
    /// q above 3. For 2 and 3, Rónyai's tr(x^q) / q is linear on what that leaves.
    fn radical(&self, q: &IBig) -> Fallible<IntegerMatrix> {
        let traceless = self.trace_form()?.kernel_modulo(q)?;
        let Some(power @ (2 | 3)) = as_prime(q) else { return Ok(traceless) };
        let mut conditions = IntegerMatrix::scalar(9, &IBig::ZERO)?;
        for n in 0..9 {
            let multiples = self.left_multiples(&traceless[n])?;
            for i in 0..9 {
                conditions[i][n] = &self.power_traces(&multiples[i])[power as usize - 1] / q;
            }
        }
        conditions.kernel_modulo(q)?.product(&traceless)
    }

    /// The elements that multiply the lattice into itself.
    fn left_order(&self) -> Fallible<Self> {
        let conditions =
            IntegerMatrix::from_fn(81, 9, |n, i| self.table[9 * i + n / 9][n % 9].clone())?;
        self.in_basis(&Hermite::of(&conditions, &IBig::ZERO)?.dual()?)
    }

    fn in_basis(&self, change: &IntegerMatrix) -> Fallible<Self> {
        // Each turn transforms the first index of the table and moves it to the end.
        let turn =
            |table: IntegerMatrix, by: &IntegerMatrix| by.product(&table.reshaped(81))?.transpose();
        let table = self.table.try_clone()?;
        let inverse = change.projective_inverse()?.transpose()?;
        let table = turn(turn(turn(table, change)?, change)?, &inverse)?.primitive()?;
        Ok(Self { basis: change.product(&self.basis)?.primitive()?, table })
    }

    /// Row i is the basis element i times `x`.
    fn left_multiples(&self, x: &[IBig]) -> Fallible<IntegerMatrix> {
        IntegerMatrix::from_fn(9, 9, |i, k| dot(x, self.table.column(k).skip(9 * i)))
    }

    fn multiply(&self, x: &[IBig], y: &[IBig]) -> Element {
        from_fn(|k| (0..9).map(|i| &x[i] * dot(y, self.table.column(k).skip(9 * i))).sum())
    }

    /// The reduced trace: a third of the trace of left multiplication.
    fn trace(&self, x: &[IBig]) -> IBig {
        let diagonal = |i: usize| (0..9).map(|j| &self.table[9 * i + j][j]).sum::<IBig>();
        (0..9).map(|i| &x[i] * diagonal(i)).sum::<IBig>() / 3
    }

    /// The traces of x, x^2 and x^3.
    fn power_traces(&self, x: &[IBig]) -> [IBig; 3] {
        let square = self.multiply(x, x);
        [self.trace(x), self.trace(&square), self.trace(&self.multiply(&square, x))]
    }

    /// By Newton's identities, constant coefficient first.
    fn characteristic_polynomial(&self, x: &[IBig]) -> Cubic {
        let [p1, p2, p3] = self.power_traces(x);
        let e2 = (&p1 * &p1 - &p2) / 2;
        let e3: IBig = (&e2 * &p1 - &p1 * p2 + p3) / 3;
        [-e3, e2, -p1, IBig::ONE]
    }

    fn trace_form(&self) -> Fallible<IntegerMatrix> {
        IntegerMatrix::from_fn(9, 9, |i, j| self.trace(&self.table[9 * i + j]))
    }

    /// 1 for the integer matrices, and the product of q^6 over the ramified primes for any
    /// maximal order.
    fn discriminant(&self) -> Fallible<IBig> {
        Ok(Hermite::of(&self.trace_form()?, &IBig::ZERO)?.index())
    }
}

fn unit(i: usize) -> Element {
    from_fn(|k| IBig::from(k == i))
}
