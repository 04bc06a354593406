//! Factoring with bounded effort: trial division, then Pollard's rho method.

use super::integer::{bits, cover, gcd, magnitude};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::field::is_prime;
use crate::memory::Buffer;
use dashu_int::IBig;

const TRIAL_LIMIT: u32 = 1 << 12;
/// Steps of the rho method between two greatest common divisors.
const BATCH: usize = 64;

/// Pairwise coprime numbers above 1, in ascending order, of whose powers the nonzero `n` is a
/// product. About `effort` steps go into splitting each, which finds primes up to its square.
pub(super) fn coprime_factors(
    n: &IBig,
    effort: usize,
    control: &mut Control<'_>,
) -> Result<Buffer<IBig>> {
    cover([n])?;
    let (mut rest, mut factors) = (IBig::from(magnitude(n)), Buffer::new());
    for q in core::iter::once(2).chain((3..TRIAL_LIMIT).step_by(2)) {
        if rest <= IBig::ONE {
            break;
        }
        if remove(&mut rest, &q.into()) {
            factors.push(q.into())?;
        }
    }
    let mut pending = Buffer::collect([rest])?;
    while let Some(part) = pending.pop() {
        if part <= IBig::ONE {
            continue;
        }
        let shared = |known: &IBig| Some(gcd(known, &part)).filter(|common| !common.is_one());
        if let Some((at, common)) =
            factors.iter().enumerate().find_map(|(at, f)| Some((at, shared(f)?)))
        {
            let known = factors.swap_remove(at);
            pending.extend([known / &common, part / &common, common])?;
        } else if as_prime(&part).is_some() {
            factors.push(part)?;
        } else if let Some(root) = perfect_root(&part) {
            pending.push(root)?;
        } else if let Some(divisor) = rho(&part, effort, control)? {
            pending.extend([part / &divisor, divisor])?;
        } else {
            factors.push(part)?;
        }
    }
    factors.sort_unstable();
    Ok(factors)
}

/// `n` if it is a prime below 2^63.
pub(super) fn as_prime(n: &IBig) -> Option<u64> {
    i64::try_from(n).ok().map(i64::unsigned_abs).filter(|&q| is_prime(q))
}

/// Divides by `factor` as often as possible, and tells whether it did at all.
fn remove(n: &mut IBig, factor: &IBig) -> bool {
    let mut removed = false;
    while (&*n % factor).is_zero() {
        *n /= factor;
        removed = true;
    }
    removed
}

/// Discriminants hold large primes in low powers, which the rho method does not split.
fn perfect_root(n: &IBig) -> Option<IBig> {
    [2, 3, 5, 7].into_iter().find_map(|k| Some(n.nth_root(k)).filter(|root| root.pow(k) == *n))
}

/// A proper divisor, by Brent's cycle search. Longer numbers get fewer steps.
fn rho(n: &IBig, effort: usize, control: &mut Control<'_>) -> Result<Option<IBig>> {
    let batches = effort / BATCH / bits(n).div_ceil(256).pow(2);
    let (mut anchor, mut walker, mut shift) = (IBig::from(2), IBig::from(2), 1u32);
    let (mut batch_length, mut steps) = (BATCH, 0usize);
    for batch in 0..batches {
        control.report(Stage::Lifting, batch, batches)?;
        let mut product = IBig::ONE;
        for _ in 0..BATCH / batch_length {
            for _ in 0..batch_length {
                walker = (walker.sqr() + IBig::from(shift)) % n;
                product = product * (&walker - &anchor) % n;
                steps += 1;
                if steps.is_power_of_two() {
                    anchor = walker.clone();
                }
            }
            let divisor = gcd(&product, n);
            if divisor == *n {
                // All factors appeared at once: take another walk, and look after every step.
                (shift, batch_length, steps, product) = (shift + 1, 1, 0, IBig::ONE);
            } else if !divisor.is_one() {
                return Ok(Some(divisor));
            }
        }
    }
    Ok(None)
}
