//! The primes of the number-theoretic transform, with tables made at compile time.

use super::vector::butterfly::Factor;

pub(super) const COUNT: usize = 5;
pub(super) const ORDER_BITS: u32 = 22;

/// Primes k * 2^22 + 1 between 2^29.5 and 2^30, each with an element of order 2^22.
const PRIMES: [(u64, u64); COUNT] = [
    (998_244_353, 267_099_868),
    (985_661_441, 79_986_183),
    (943_718_401, 754_500_478),
    (935_329_793, 86_363_943),
    (918_552_577, 86_995_699),
];

pub(super) static MODULI: [Constants; COUNT] =
    [Constants::new(0), Constants::new(1), Constants::new(2), Constants::new(3), Constants::new(4)];

pub(super) struct Constants {
    pub modulus: u32,
    /// Garner's digit is the combination by these of the earlier digits and the residue.
    pub garner: [u64; COUNT],
    /// Entry k has order 2^k.
    of_order: [u64; ORDER_BITS as usize + 1],
    /// 1, a fourth root of unity, and so on: entry k is the square of entry 2k.
    pub first_roots: [Factor; 256],
}

impl Constants {
    const fn new(index: usize) -> Self {
        let (m, root) = PRIMES[index];
        let (mut garner, mut radix, mut k) = ([0; COUNT], 1, 0);
        while k < index {
            (garner[k], radix, k) = (m - radix, radix * PRIMES[k].0 % m, k + 1);
        }
        (garner[index], k) = (1, 0);
        while k <= index {
            (garner[k], k) = (garner[k] * power(radix, m - 2, m) % m, k + 1);
        }
        let (mut of_order, mut bits) = ([0; ORDER_BITS as usize + 1], 0);
        while bits <= ORDER_BITS {
            (of_order[bits as usize], bits) = (power(root, 1 << (ORDER_BITS - bits), m), bits + 1);
        }
        let modulus = m as u32;
        let mut constants =
            Self { modulus, garner, of_order, first_roots: [Factor::new(1, modulus); 256] };
        k = 1;
        while k < constants.first_roots.len() {
            (constants.first_roots[k], k) =
                (constants.next_root(constants.first_roots.split_at(k).0), k + 1);
        }
        constants
    }

    /// The root after those given, of which there is at least one.
    pub const fn next_root(&self, roots: &[Factor]) -> Factor {
        let bit = roots.len().ilog2() as usize;
        let product = roots[roots.len() - (1 << bit)].value as u64 * self.of_order[bit + 2];
        Factor::new(product % self.modulus as u64, self.modulus)
    }
}

const fn power(base: u64, exponent: u64, modulus: u64) -> u64 {
    if exponent == 0 {
        return 1;
    }
    let even = power(base * base % modulus, exponent / 2, modulus);
    if exponent % 2 == 1 { even * base % modulus } else { even }
}
