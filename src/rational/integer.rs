//! Big integers: residues, contents and approximations.

use crate::field::Field;
use crate::memory::{Fallible, reserve};
use dashu_int::ops::{BitTest, DivEuclid, Gcd};
use dashu_int::{IBig, Sign, UBig, Word};

/// The number of bits in the magnitude.
pub(crate) fn bits(n: &IBig) -> usize {
    let words = n.as_sign_words().1;
    words.last().map_or(0, |top| (words.len() - 1) * Word::BITS as usize + top.bit_len())
}

/// The number of bits in the largest magnitude.
pub(super) fn largest_bits<'a>(numbers: impl IntoIterator<Item = &'a IBig>) -> usize {
    numbers.into_iter().map(bits).max().unwrap_or(0)
}

/// About the work of a product of two numbers with this many bits, for a `WorkCounter`.
pub(super) fn product_work(bits: usize) -> usize {
    (bits / 64 + 4).saturating_pow(2)
}

/// Guards the next steps of arithmetic on numbers like these: see [`reserve::cover`].
#[inline]
pub(crate) fn cover<'a>(numbers: impl IntoIterator<Item = &'a IBig>) -> Fallible<()> {
    if reserve::MAY_BE_OURS { reserve::cover(largest_bits(numbers)) } else { Ok(()) }
}

/// Changes a number that is kept, with the check that must follow that.
#[inline]
pub(super) fn update(n: &mut IBig, change: impl FnOnce(&mut IBig)) -> Fallible<()> {
    change(n);
    cover([&*n])
}

/// [`update`]s every number.
pub(super) fn update_each(numbers: &mut [IBig], change: impl Fn(&mut IBig)) -> Fallible<()> {
    numbers.iter_mut().try_for_each(|n| update(n, &change))
}

/// `n` modulo the field's prime.
pub(super) fn residue(n: &IBig, field: &Field) -> u64 {
    let (sign, words) = n.as_sign_words();
    let append = |high, &word| field.reduce_wide(u128::from(high) << Word::BITS | u128::from(word));
    let magnitude = words.iter().rev().fold(0, append);
    if sign == Sign::Negative { field.neg(magnitude) } else { magnitude }
}

/// About `n` / 2^`shift`, for a `shift` not far below the number of bits or above it.
pub(crate) fn approximate(n: &IBig, shift: i32) -> f64 {
    let (sign, words) = n.as_sign_words();
    let top = words.iter().enumerate().rev().take(3);
    let magnitude: f64 = top
        .map(|(i, &word)| word as f64 * power_of_two(i as i32 * Word::BITS as i32 - shift))
        .sum();
    if sign == Sign::Negative { -magnitude } else { magnitude }
}

/// 2^`exponent`, clamped so that products of a few such powers neither overflow nor vanish.
#[inline]
pub(super) fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent.clamp(-300, 300) + 1023) as u64) << 52)
}

/// The greatest common divisor, which is 0 only for two zeros.
pub(super) fn gcd(a: &IBig, b: &IBig) -> IBig {
    if a.is_zero() && b.is_zero() { IBig::ZERO } else { a.gcd(b).into() }
}

/// The greatest common divisor of all.
pub(super) fn content<'a>(numbers: impl IntoIterator<Item = &'a IBig>) -> IBig {
    let mut content = IBig::ZERO;
    for n in numbers {
        content = gcd(&content, n);
        if content.is_one() {
            break;
        }
    }
    content
}

/// Divides by the content, with the sign that makes the first nonzero number positive.
pub(super) fn make_primitive(numbers: &mut [IBig]) -> Fallible<()> {
    cover(&*numbers)?;
    let Some(first) = numbers.iter().find(|n| !n.is_zero()) else { return Ok(()) };
    let divisor = content(&*numbers) * first.sign();
    if divisor.is_one() { Ok(()) } else { update_each(numbers, |n| *n /= &divisor) }
}

/// The integer nearest to a / b, for nonzero `b`.
pub(super) fn nearest_quotient(a: &IBig, b: &IBig) -> IBig {
    let magnitude = b.clone() * b.sign();
    (a + (&magnitude >> 1)).div_euclid(magnitude) * b.sign()
}

/// The integer of least magnitude that is congruent to `a`.
pub(super) fn centred(a: &IBig, modulus: &IBig) -> IBig {
    a - nearest_quotient(a, modulus) * modulus
}

/// The sum of the products of corresponding numbers.
pub(super) fn dot<'a>(
    left: impl IntoIterator<Item = &'a IBig>,
    right: impl IntoIterator<Item = &'a IBig>,
) -> IBig {
    left.into_iter().zip(right).filter(|(a, _)| !a.is_zero()).map(|(a, b)| a * b).sum()
}

/// The magnitude.
pub(super) fn magnitude(n: &IBig) -> UBig {
    UBig::from_words(n.as_sign_words().1)
}
