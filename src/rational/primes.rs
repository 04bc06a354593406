//! The two sequences of random primes.
//!
//! Working primes depend on the seed alone. They only guide the search, so a curve that is
//! made to be bad for them costs time and nothing else. Every check and every verdict uses
//! witness primes, which depend on the seed and on all of the input.

use super::ERROR_BITS;
use crate::control::{Control, Random};
use crate::error::{Error, Result, Status};
use crate::field::{Field, is_prime};
use dashu_int::{IBig, Sign};

/// Finds the object modulo a prime. A bad prime makes it refuse, or at worst mislead.
pub(super) type Solver<'a, T> = dyn FnMut(&Field, &mut Control<'_>) -> Result<T> + 'a;

/// Below 2^31 the vector kernels give the most bits a second.
pub(super) const WORKING_BITS: u32 = 31;
/// There are more than 2^56 primes of this length.
const WITNESS_BITS: u32 = 63;

/// Where no bound is proven, the product of the bad primes is taken to have at most these bits.
pub(super) const ASSUMED_BITS: u64 = 1 << 38;

/// A field whose prime is uniform among those of `bits` bits.
pub(super) fn random_field(bits: u32, random: &mut Random) -> Field {
    loop {
        let candidate = random.bits() >> (64 - bits) | 1 << (bits - 1) | 1;
        if is_prime(candidate) {
            return Field::of_known_prime(candidate);
        }
    }
}

/// The witness primes of one input.
pub(super) struct Witnesses {
    random: Random,
}

impl Witnesses {
    pub(super) fn new<'a>(seed: u64, input: impl IntoIterator<Item = &'a IBig>) -> Self {
        let mix = |state: u64, value: u64| Random::new(state ^ value).bits();
        let digest = input.into_iter().fold(seed, |state, n| {
            // Halves of 32 bits give the same digest for every word size.
            let (sign, words) = n.as_sign_words();
            let halves = words.iter().flat_map(|&word| {
                (0..size_of_val(&word) / 4).map(move |half| (word >> (32 * half)) as u32)
            });
            let length = super::integer::bits(n).div_ceil(32);
            let start = mix(state, 2 * length as u64 + u64::from(sign == Sign::Negative));
            halves.take(length).fold(start, |state, half| mix(state, half.into()))
        });
        Self { random: Random::new(digest) }
    }

    /// Whether a claim holds modulo so many primes that a false one passes with a probability
    /// below 2^-`ERROR_BITS`. A false claim may hold only at the divisors of some nonzero integer
    /// of `bits` bits.
    pub(super) fn confirm(
        &mut self,
        bits: u64,
        mut holds: impl FnMut(&Field) -> Result<bool>,
    ) -> Result<bool> {
        for _ in 0..needed(bits) {
            if !holds(&random_field(WITNESS_BITS, &mut self.random))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// After `solver` refused a prime: succeeds if that prime was bad, and fails with the
    /// refusal if the witnesses all refuse too.
    pub(super) fn overrule<T>(
        &mut self,
        solver: &mut Solver<'_, T>,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let mut refusal = None;
        let unanimous = self.confirm(ASSUMED_BITS, |field| match solver(field, control) {
            Ok(_) => Ok(false),
            Err(error) if is_refusal(&error) => {
                refusal = Some(error);
                Ok(true)
            }
            Err(error) => Err(error),
        })?;
        refusal.filter(|_| unanimous).map_or(Ok(()), Err)
    }
}

/// Whether a failure modulo a prime says that the input has no answer there.
pub(super) fn is_refusal(error: &Error) -> bool {
    matches!(error.status(), Status::NoMap | Status::InvalidInput)
}

/// At most `bits` / 62 of over 2^56 primes lie. Twice that allows for unlucky test points.
fn needed(bits: u64) -> u32 {
    let strength = 56u32.saturating_sub((bits / 31).max(1 << 12).ilog2() + 1).max(1);
    ERROR_BITS.div_ceil(strength)
}
