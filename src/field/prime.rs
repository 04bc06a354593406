//! A deterministic primality test.

/// The first twelve primes are witnesses for every composite below 2^64.
const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// Whether `n` is prime.
pub fn is_prime(n: u64) -> bool {
    if n < 2 || BASES.iter().any(|&base| n.is_multiple_of(base)) {
        return BASES.contains(&n);
    }
    let mul = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(n)) as u64;
    let twos = (n - 1).trailing_zeros();
    let odd = (n - 1) >> twos;
    BASES.iter().all(|&base| {
        let power = (0..=odd.ilog2()).rev().fold(1, |power, bit| {
            let square = mul(power, power);
            if odd >> bit & 1 == 1 { mul(square, base) } else { square }
        });
        let squares = core::iter::successors(Some(power), |&x| Some(mul(x, x)));
        power == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}
