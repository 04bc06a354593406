//! Cyclic products of long polynomials over any prime field: transforms modulo a few 30-bit
//! primes, joined by Garner's form of the Chinese remainder theorem.

use super::Field;
use super::moduli::{COUNT, Constants, MODULI, ORDER_BITS};
use super::vector::butterfly::{Block, BlockProducts, Butterflies, Combination, Factor};
use super::vector::{NARROW_LIMIT, Unit};
use crate::memory::{Buffer, Fallible};

/// Transforms of one size, and of all smaller powers of two from 16 up.
pub(crate) struct Transform {
    field: Field,
    unit: Unit,
    primes: Buffer<Prime>,
}

struct Prime {
    constants: &'static Constants,
    roots: Buffer<Factor>,
    inverse_roots: Buffer<Factor>,
    /// What this prime's digit is worth modulo p.
    weight: u64,
}

/// A polynomial modulo x^size - 1, transformed.
pub(crate) struct Spectrum {
    /// The blocks of one prime after those of another.
    blocks: Buffer<Block>,
    count: usize,
}

impl Transform {
    /// How many primes hold a sum of two cyclic products of this size, if transforms are on offer.
    pub fn primes_needed(field: &Field, size: usize) -> Option<usize> {
        let bits = 2 * (field.prime.ilog2() + 1) + size.ilog2() + 1;
        let count = (2 * bits).div_ceil(59) as usize;
        (field.unit.is_some() && size.ilog2() <= ORDER_BITS && count <= COUNT).then_some(count)
    }

    /// `size` is a power of two, at least 16.
    pub fn new(field: &Field, size: usize) -> Fallible<Option<Self>> {
        let (Some(unit), Some(count)) = (field.unit, Self::primes_needed(field, size)) else {
            return Ok(None);
        };
        let primes = Buffer::try_collect((0..count).map(|k| Prime::new(field, k, size / 16)))?;
        Ok(Some(Self { field: *field, unit, primes }))
    }

    /// The spectrum of the zero polynomial.
    pub fn zero(&self, size: usize) -> Fallible<Spectrum> {
        let count = size / 8;
        Ok(Spectrum { blocks: Buffer::filled(count * self.primes.len(), [0; 8])?, count })
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The spectrum of at most twice `size` coefficients.
    pub fn forward(&self, coefficients: &[u64], size: usize) -> Fallible<Spectrum> {
        if coefficients.len() > size {
            let mut wrapped = Buffer::from_slice(&coefficients[..size])?;
            self.field.axpy(&mut wrapped, 1, &coefficients[size..]);
            return self.forward(&wrapped, size);
        }
        let mut spectrum = self.zero(size)?;
        let used = coefficients.len().div_ceil(8);
        let is_narrow = self.field.prime < NARROW_LIMIT;
        let mut halves = Buffer::filled(if is_narrow { 0 } else { 2 * used }, [0; 8])?;
        for (half, shift) in halves.chunks_mut(used.max(1)).zip([0, 32]) {
            pack(half, coefficients, shift);
        }
        for (prime, blocks) in self.primes.iter().zip(spectrum.blocks.chunks_mut(size / 8)) {
            let modulus = prime.constants.modulus;
            if is_narrow {
                // The butterflies take values up to 4m.
                pack(blocks, coefficients, 0);
            } else {
                let factors = &[1, (1 << 32) % u64::from(modulus)].map(|f| Factor::new(f, modulus));
                let out = &mut blocks[..used];
                self.unit.run(Combination { modulus, out, factors, rows: &halves, stride: used });
            }
            self.unit.run(Butterflies::<true> { modulus, roots: &prime.roots, blocks });
        }
        Ok(spectrum)
    }

    /// `sum += a * b`, for spectra from `forward` that are at least as large as `sum`.
    /// A sum takes at most two products.
    pub fn add_product(&self, sum: &mut Spectrum, a: &Spectrum, b: &Spectrum) {
        // The front of a spectrum is the spectrum of a smaller size.
        for (k, (prime, out)) in
            self.primes.iter().zip(sum.blocks.chunks_mut(sum.count)).enumerate()
        {
            let (modulus, roots) = (prime.constants.modulus, &prime.roots);
            let (a, b) = (&a.blocks[k * a.count..], &b.blocks[k * b.count..]);
            self.unit.run(BlockProducts { modulus, roots, out, a, b });
        }
    }

    /// Writes the coefficients of a sum of products, from `start` on, to `out`.
    pub fn backward(&self, mut sum: Spectrum, start: usize, out: &mut [u64]) -> Fallible<()> {
        let (first, stride) = (start / 8, sum.count);
        let used = (start + out.len()).div_ceil(8) - first;
        let mut digit = Buffer::filled(used, [0; 8])?;
        let mut factors = [Factor::default(); COUNT];
        for (k, prime) in self.primes.iter().enumerate() {
            let (modulus, blocks) =
                (prime.constants.modulus, &mut sum.blocks[k * stride..][..stride]);
            self.unit.run(Butterflies::<false> { modulus, roots: &prime.inverse_roots, blocks });
            // The products lost a factor 2^32, and the way back gained the number of blocks.
            let mut garner = prime.constants.garner;
            garner[k] = (garner[k] << (32 - stride.ilog2())) % u64::from(modulus);
            factors = garner.map(|factor| Factor::new(factor, modulus));
            let (factors, rows) = (&factors[..=k], &sum.blocks[first..]);
            self.unit.run(Combination { modulus, out: &mut digit, factors, rows, stride });
            sum.blocks[k * stride + first..][..used].copy_from_slice(&digit);
        }
        if self.field.prime < NARROW_LIMIT {
            let modulus = self.field.prime as u32;
            for (factor, prime) in factors.iter_mut().zip(&self.primes) {
                *factor = Factor::new(prime.weight, modulus);
            }
            let (factors, rows) = (&factors[..self.primes.len()], &sum.blocks[first..]);
            self.unit.run(Combination { modulus, out: &mut digit, factors, rows, stride });
            let values = &digit.as_flattened()[start % 8..];
            out.iter_mut().zip(values).for_each(|(out, &value)| *out = value.into());
        } else {
            let digits = &sum.blocks.as_flattened()[start..];
            for (j, out) in out.iter_mut().enumerate() {
                let terms = self.primes.iter().enumerate().map(|(k, prime)| {
                    u128::from(prime.weight) * u128::from(digits[8 * k * stride + j])
                });
                *out = self.field.reduce_product(terms.sum());
            }
        }
        Ok(())
    }
}

fn pack(blocks: &mut [Block], coefficients: &[u64], shift: u32) {
    for (half, coefficient) in blocks.as_flattened_mut().iter_mut().zip(coefficients) {
        *half = (coefficient >> shift) as u32;
    }
}

impl Prime {
    fn new(field: &Field, index: usize, root_count: usize) -> Fallible<Self> {
        let constants = &MODULI[index];
        let earlier = MODULI[..index].iter().map(|earlier| field.reduce(earlier.modulus.into()));
        let mut roots = Buffer::with_capacity(root_count)?;
        roots.extend_from_slice(
            &constants.first_roots[..root_count.min(constants.first_roots.len())],
        )?;
        for k in roots.len()..root_count {
            roots.push(constants.next_root(&roots[..k]))?;
        }
        // Between two powers of two, the inverses are the negatives in reverse order.
        let mut inverse_roots = roots.try_clone()?;
        for level in 0..root_count.ilog2() {
            let run = &mut inverse_roots[1 << level..2 << level];
            run.reverse();
            run.iter_mut().for_each(|root| *root = root.negated(constants.modulus));
        }
        Ok(Self {
            constants,
            roots,
            inverse_roots,
            weight: earlier.fold(1, |a, b| field.mul(a, b)),
        })
    }
}

impl Spectrum {
    pub fn size(&self) -> usize {
        8 * self.count
    }
}
