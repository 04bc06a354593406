use super::*;
use std::vec::Vec;

/// Primes at each boundary between kernels and between reductions.
const PRIMES: [u64; 21] = [
    2,
    3,
    5,
    101,
    2039,
    32_003,
    32_749,
    65_521,
    65_537,
    67_108_859,
    268_435_399,
    536_870_923,
    1_073_741_827,
    1_431_655_777,
    2_147_483_647,
    2_147_483_659,
    4_294_967_291,
    4_503_599_627_370_449,
    4_503_599_627_370_517,
    4_611_686_018_427_387_847,
    9_223_372_036_854_775_783,
];

impl Field {
    /// Each boundary prime, with each kind of kernels that this processor has.
    pub(crate) fn samples() -> impl Iterator<Item = Field> {
        PRIMES.into_iter().map(|p| Field::of_any_prime(p).unwrap()).flat_map(|f| {
            let older = Some(f.without_avx512()).filter(|older| older.unit != f.unit);
            [Some(f), older, Some(f.without_vector_kernels())].into_iter().flatten()
        })
    }

    /// Uniform residues, or at times only the largest, with or without a sign, which tests the
    /// bounds on sums.
    pub(crate) fn sample(&self, len: usize, random: &mut Random) -> Vec<u64> {
        let extremes = [self.prime - 1, self.prime / 2, self.prime.div_ceil(2)];
        let extreme = extremes.get(random.below(6) as usize).copied();
        (0..len).map(|_| extreme.unwrap_or_else(|| self.random(random))).collect()
    }
}

fn mul_add(field: &Field, a: u64, b: u64, c: u64) -> u64 {
    ((a as u128 * b as u128 + c as u128) % field.prime as u128) as u64
}

#[test]
fn primality_agrees_with_trial_division_and_sees_strong_pseudoprimes() {
    for n in 0..5000u64 {
        assert_eq!(is_prime(n), n > 1 && (2..n).all(|k| n % k != 0), "{n}");
    }
    for composite in [3_215_031_751, 341_550_071_728_321, 3_825_123_056_546_413_051] {
        assert!(Field::new(composite).unwrap_err().message().contains("composite"));
    }
    for refused in [0, 1, 2, 3, (1 << 63) + 29] {
        assert_eq!(Field::new(refused).unwrap_err().status(), crate::Status::InvalidModulus);
    }
}

#[test]
fn arithmetic_agrees_with_wide_integers() {
    let random = &mut Random::new(1);
    for field in Field::samples() {
        let p = field.prime;
        for _ in 0..300 {
            let [a, b, c] = [0; 3].map(|_| field.sample(1, random)[0]);
            assert_eq!(field.mul_add(a, b, c), mul_add(&field, a, b, c));
            assert_eq!(field.add(a, b), (a + b) % p);
            assert_eq!(field.add(field.sub(a, b), b), a);
            assert_eq!(field.mul(a, field.inv(a)), u64::from(a != 0));
            assert_eq!(field.pow(a, p), a);
            assert_eq!(field.reduce_signed(field.signed(a)), a);
            let wide = (random.bits() as u128) << 64 | random.bits() as u128;
            assert_eq!(field.reduce_wide(wide) as u128, wide % p as u128);
        }
    }
}

#[test]
fn products_agree_with_the_definition() {
    let random = &mut Random::new(2);
    for field in Field::samples() {
        for round in 0..20 {
            let limits =
                [[10, 6, 50], [10, 40, 20], [9, 300, 20], [6, 9, 300], [110, 170, 70]][round % 5];
            let [rows, terms, width] = limits.map(|limit| random.below(limit) as usize);
            let stride = width + random.below(3) as usize;
            let (a, b) = (field.sample(rows * terms, random), field.sample(terms * width, random));
            let mut out = field.sample(rows * stride, random);
            let mut expected = out.clone();
            let left = if round % 2 == 0 {
                MatrixView::columns(&a, rows)
            } else {
                MatrixView::rows(&a, terms)
            };
            for (i, j) in (0..rows).flat_map(|i| (0..width).map(move |j| (i, j))) {
                let sum = &mut expected[i * stride + j];
                (0..terms).for_each(|k| {
                    *sum = mul_add(&field, a[left.index(i, k)], b[k * width + j], *sum)
                });
            }
            let right = MatrixView::rows(&b, width);
            field.add_product((&mut out, stride), left, right, [rows, terms, width]);
            assert_eq!(out, expected, "{field:?}: {rows} x {terms} x {width}");
        }
    }
}

#[test]
fn lanewise_kernels_agree_with_the_definition() {
    let random = &mut Random::new(3);
    for field in Field::samples() {
        for len in (0..20).chain([33, 67, 200, 2100]) {
            let (a, b) = (field.sample(len, random), field.sample(len + 1, random));
            let (mut each, mut scaled, mut inverses) = (a.clone(), a.clone(), a.clone());
            field.mul_each(&mut each, &b);
            field.scale(&mut scaled, b[len]);
            field.invert_each(&mut inverses).unwrap();
            for j in 0..len {
                assert_eq!(each[j], mul_add(&field, a[j], b[j], 0));
                assert_eq!(scaled[j], mul_add(&field, a[j], b[len], 0));
                assert_eq!(inverses[j], field.inv(a[j]));
            }
            let mut negated = a.clone();
            field.negate(&mut negated);
            assert!(negated.iter().zip(&a).all(|(&negated, &a)| negated == field.neg(a)));
            let dot = a.iter().zip(&b).fold(0, |sum, (&a, &b)| mul_add(&field, a, b, sum));
            assert_eq!(field.dot(&a, &b), dot);
        }
    }
}

/// The negative of a sum of three products, plus a residue, for each place in six lists.
struct Combination<'a>(&'a [Vec<u64>; 6]);

impl Job for Combination<'_> {
    type Output = Vec<u64>;

    #[inline(always)]
    fn run<A: Arithmetic>(self, lanes: A) -> Vec<u64> {
        let (mut out, mut words) = (self.0[0].clone(), [A::Word::default(); 32]);
        for (batch, out) in out.chunks_mut(A::LANES).enumerate() {
            let mut values = [lanes.splat(0); 6];
            for (value, list) in values.iter_mut().zip(self.0) {
                lanes.import(&list[batch * A::LANES..][..out.len()], &mut words);
                *value = lanes.load(&words);
            }
            let [a, b, c, u, v, w] = values;
            let [one, zero] = [lanes.constant(1), lanes.constant(0)];
            let loose = lanes.combine_loosely([one, zero, zero], [c; 3]);
            let weights = [lanes.weight(u), lanes.weight(v), lanes.weight(w)];
            let sum = match batch % 2 {
                0 => lanes.combine(weights, [a, b, loose]),
                _ => lanes.normalize(lanes.combine_loosely(weights, [a, b, loose])),
            };
            lanes.store(lanes.add(lanes.neg(sum), a), &mut words);
            lanes.export(&words, out);
        }
        out
    }
}

#[test]
fn every_arithmetic_agrees_with_the_definition() {
    let random = &mut Random::new(4);
    for field in Field::samples() {
        for len in 0..150 {
            let lists = [(); 6].map(|()| field.sample(len, random));
            for (j, found) in field.run(Combination(&lists)).into_iter().enumerate() {
                let sum =
                    (0..3).fold(0, |sum, k| mul_add(&field, lists[k][j], lists[k + 3][j], sum));
                assert_eq!(found, field.sub(lists[0][j], sum), "{field:?}");
            }
        }
    }
}

#[test]
#[cfg(target_arch = "aarch64")]
fn neon_is_chosen() {
    assert_eq!(Field::new(5).unwrap().kernel_name(), "neon");
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_unit_is_the_one_that_the_standard_library_finds() {
    macro_rules! has {
        ($($feature:tt),*) => { $(std::is_x86_feature_detected!($feature))&&* };
    }
    let avx512 = has!("avx512f", "avx512dq", "avx512bw", "avx512vl", "avx512ifma", "avx512vnni");
    let older = if has!("avx2", "fma") { "avx2" } else { "scalar" };
    let field = Field::new(5).unwrap();
    assert_eq!(field.kernel_name(), if avx512 { "avx512" } else { older });
    assert_eq!(field.without_avx512().kernel_name(), older);
}
