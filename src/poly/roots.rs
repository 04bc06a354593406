//! Roots in the prime field, by Cantor and Zassenhaus's splitting.

use super::{Modulus, Poly};
use crate::field::Field;
use crate::memory::{Buffer, Fallible};

impl Poly {
    /// The distinct roots in ascending order. A constant, zero included, is given none.
    pub fn roots(&self, field: &Field) -> Fallible<Buffer<u64>> {
        let (mut roots, mut pending) = (Buffer::new(), Buffer::new());
        if self.degree() > 0 && field.prime() == 2 {
            // Splitting needs an odd prime.
            let parity = self.coefficients().iter().sum::<u64>() % 2;
            roots.extend((0..2).filter(|&at| [self.coefficient(0), parity][at as usize] == 0))?;
        } else if self.degree() > 0 {
            let mut frobenius = Modulus::new(field, self)?.linear_power(0, field.prime())?;
            frobenius.add_multiple(field, field.neg(1), 1, &Self::from_slice(&[1])?)?;
            pending.push((self.gcd(field, &frobenius)?, 0))?;
        }
        // Some shift in the field makes one of two roots a square and the other not.
        while let Some((factor, shift)) = pending.pop() {
            if factor.degree() == 1 {
                roots.push(field.neg(factor.coefficient(0)))?;
            } else if factor.degree() > 1 {
                let mut sign =
                    Modulus::new(field, &factor)?.linear_power(shift, field.prime() / 2)?;
                sign.edit(sign.len().max(1), |sign| sign[0] = field.sub(sign[0], 1))?;
                let squares = factor.gcd(field, &sign)?;
                pending.push((factor.quotient(field, &squares)?, field.add(shift, 1)))?;
                pending.push((squares, field.add(shift, 1)))?;
            }
        }
        roots.sort_unstable();
        Ok(roots)
    }
}
