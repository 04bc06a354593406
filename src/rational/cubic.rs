//! Monic cubics over the integers, as their coefficients from the constant up.

use super::integer::{bits, largest_bits, magnitude, product_work, residue};
use crate::control::{Interruptible, WorkCounter, unobserved};
use crate::field::Field;
use crate::memory::{Buffer, Fallible, reserve};
use crate::poly::Poly;
use dashu_int::IBig;
use dashu_int::ops::SquareRoot;

pub(super) type Cubic = [IBig; 4];

fn value(cubic: &Cubic, x: &IBig) -> IBig {
    cubic.iter().rev().fold(IBig::ZERO, |sum, c| sum * x + c)
}

/// A root modulo a prime below 2^63.
pub(super) fn root_modulo(cubic: &Cubic, prime: u64) -> Fallible<Option<u64>> {
    if prime < 5 {
        return Ok((0..prime).find(|&x| (value(cubic, &x.into()) % IBig::from(prime)).is_zero()));
    }
    let field = Field::of_known_prime(prime);
    let cubic = Poly::from_slice(&cubic.each_ref().map(|c| residue(c, &field)))?;
    Ok(cubic.roots(&field)?.first().copied())
}

/// An integer that is a root, or less than 1 above a real root.
pub(super) fn near_root(cubic: &Cubic, counter: &WorkCounter<'_>) -> Interruptible<IBig> {
    let bound = root_bound(cubic);
    bisect(cubic, -&bound, bound, counter)
}

/// The integer roots, which are all the rational ones, in ascending order.
pub(super) fn integer_roots(
    cubic: &Cubic,
    counter: &WorkCounter<'_>,
) -> Interruptible<Buffer<IBig>> {
    // The roots are near each other, or else separated by the turning points.
    let [_, b, a, _] = cubic;
    let spread = IBig::from(magnitude(&(a * a - b * 3u8).max(IBig::ZERO)).sqrt());
    let turns = [(-a - &spread) / 3u8, (-a + &spread) / 3u8];
    let bound = root_bound(cubic);
    let mut roots = Buffer::collect([
        bisect(cubic, -&bound, &turns[0] - 2, counter)?,
        bisect(cubic, &turns[0] + 2, &turns[1] - 2, counter)?,
        bisect(cubic, &turns[1] + 2, bound, counter)?,
    ])?;
    roots.extend(turns.iter().flat_map(|turn| (-2..=2).map(move |offset| turn + offset)))?;
    roots.retain(|x| value(cubic, x).is_zero());
    roots.sort_unstable();
    roots.dedup_by(|a, b| a == b);
    Ok(roots)
}

/// Fractions that are close to the real roots of a cubic, in ascending order.
pub(crate) struct RealRoots {
    pub numerators: Buffer<IBig>,
    pub denominator: IBig,
}

/// The real roots of a cubic without a square term and without a double root. Their number is exact.
pub(super) fn real_roots(cubic: &Cubic) -> Fallible<RealRoots> {
    /// Bits of the largest root. Two roots that nearly meet keep half, which is more than `f64` has.
    const PRECISION: usize = 192;
    reserve::cover(3 * (largest_bits(cubic) + PRECISION))?;
    let [q, p, ..] = cubic;
    let size = bits(&root_bound(cubic));
    let (up, down) = (PRECISION.saturating_sub(size), size.saturating_sub(PRECISION));
    let scaled: Cubic = core::array::from_fn(|i| &cubic[i] << (up * (3 - i)) >> (down * (3 - i)));
    let bound = root_bound(&scaled);
    let ends = if p.pow(3) * 4u8 + q.pow(2) * 27u8 < IBig::ZERO {
        let turn = IBig::from(magnitude(&(&scaled[1] / 3u8)).sqrt());
        Buffer::collect([-&bound, -&turn, turn, bound])?
    } else {
        // The one real root has the sign that q has not.
        Buffer::collect(if *q < IBig::ZERO { [IBig::ZERO, bound] } else { [-bound, IBig::ZERO] })?
    };
    let root = |end: &[IBig]| {
        unobserved(|counter| bisect(&scaled, end[0].clone(), end[1].clone(), counter))
    };
    let roots = ends.windows(2).map(|end| root(end).map(|root| root << down));
    Ok(RealRoots { numerators: Buffer::try_collect(roots)?, denominator: IBig::ONE << up })
}

/// Fujiwara's bound, which every root stays below in magnitude.
fn root_bound(cubic: &Cubic) -> IBig {
    IBig::from(4) << (0..3).map(|i| bits(&cubic[i]).div_ceil(3 - i)).max().unwrap_or(0)
}

/// An integer in (`low`, `high`] at which the cubic has just lost the sign that it has at `low`,
/// or else `high`. Bisection is sure, and ever narrower brackets about the secant's zero are fast.
fn bisect(
    cubic: &Cubic,
    mut low: IBig,
    mut high: IBig,
    counter: &WorkCounter<'_>,
) -> Interruptible<IBig> {
    let mut trust = 2;
    while &high - &low > IBig::ONE {
        counter.add(8 * product_work(largest_bits(cubic)))?;
        let (at_low, at_high, width) = (value(cubic, &low), value(cubic, &high), &high - &low);
        if at_low.signum() == at_high.signum() {
            break;
        }
        let guess = &low + &width * &at_low / (&at_low - at_high);
        let reach: IBig = (&width >> trust) + 1;
        for probe in [&guess - &reach, guess + &reach, (&low + &high) >> 1] {
            if low < probe && probe < high {
                let keeps_sign = value(cubic, &probe).signum() == at_low.signum();
                *if keeps_sign { &mut low } else { &mut high } = probe;
            }
        }
        let bracketed = &high - &low <= reach << 1;
        trust = if bracketed { (2 * trust).min(bits(&width)) } else { (trust / 2).max(2) };
    }
    Ok(high)
}
