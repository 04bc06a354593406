//! The parts that the public API reaches only in rare cases.

use super::basis::Basis;
use super::covariants::{covariants, product};
use super::cubic::integer_roots;
use super::factor::coprime_factors;
use super::frame::find_map;
use super::images::Images;
use super::integer::{dot, largest_bits};
use super::lattice::{Hermite, IntegerMatrix, Quality};
use super::primes::Witnesses;
use super::{Curve, IBig, Outcome, PlanarMap, decide, lift};
use crate::control::WorkCounter;
use crate::control::{Control, Random};
use crate::error::{Result, Status, error};
use crate::field::Field;
use crate::memory::Buffer;
use crate::poly::form::triple;
use crate::poly::{Form, Poly};
use crate::text::{Rationals, ReadOptions, read_map};

fn random_integer(bits: usize, random: &mut Random) -> IBig {
    let words = bits.div_ceil(64);
    let n = (0..words).fold(IBig::ZERO, |n, _| (n << 64) + random.bits());
    (n >> (64 * words - bits)) - (IBig::ONE << (bits - 1))
}

fn shipped_map() -> PlanarMap {
    let text = include_bytes!("../../tests/cases/rational/d3_b9_1.map");
    PlanarMap::new(read_map(text, Rationals, &ReadOptions::default()).unwrap().value).unwrap()
}

#[test]
fn reduction_undoes_any_mixing_of_an_orthogonal_basis() {
    let control = &mut Control::new(1);
    for (n, spread, mixing) in [(1, 0, 1), (2, 0, 3000), (5, 700, 200), (9, 3, 90), (12, 40, 30)] {
        let length = |i: usize| IBig::from(i + 1) << (spread * i);
        let entry = |i, j| if i == j { length(i) } else { IBig::ZERO };
        let mut basis = IntegerMatrix::from_fn(n, n, entry).unwrap();
        for (i, j) in (0..3 * n).map(|k| (k % n, (k * k + 1) % n)).filter(|(i, j)| i != j) {
            basis.subtract_row(i, &random_integer(mixing, control.random()), j).unwrap();
        }
        basis.reduce(Quality::Fine, control).unwrap();
        let volume: IBig = (0..n).map(length).product();
        assert_eq!(Hermite::of(&basis, &IBig::ZERO).unwrap().index(), volume);
        // A long row may keep a part along much shorter ones, of a few times its own length.
        let squares: IBig = (0..n).map(|i| dot(&basis[i], &basis[i])).product();
        assert!(squares <= volume.pow(2) << (if spread > 3 { 8 * n } else { 0 }), "{n}");
    }
}

#[test]
fn a_kernel_modulo_a_composite_has_the_right_index() {
    let conditions =
        IntegerMatrix::from_fn(2, 3, |i, j| [[2, 4, 6], [0, 5, 10]][i][j].into()).unwrap();
    let kernel = conditions.kernel_modulo(&20.into()).unwrap();
    let values = kernel.product(&conditions.transpose().unwrap()).unwrap();
    assert!(values.entries().iter().all(|value| value % 20 == 0));
    assert_eq!(Hermite::of(&kernel, &IBig::ZERO).unwrap().index(), IBig::from(10 * 4));
}

#[test]
fn integer_roots_are_found_however_close() {
    let random = &mut Random::new(2);
    for bits in [1, 2, 3, 4, 70].into_iter().cycle().take(500) {
        let [a, b, c] = [0; 3].map(|_| random_integer(bits, random));
        let cubic = [-&a * &b * &c, &a * &b + &b * &c + &a * &c, -(&a + &b + &c), IBig::ONE];
        let mut roots = std::vec![a.clone(), b.clone(), c];
        roots.sort();
        roots.dedup();
        assert_eq!(integer_roots(&cubic, &WorkCounter::unobserved()).unwrap()[..], roots[..]);
        // (x - a) ((x - b)^2 - 2) has one.
        let constant = &b * &b - 2;
        let cubic = [-&a * &constant, constant + 2 * &a * &b, -&a - 2 * b, IBig::ONE];
        assert_eq!(integer_roots(&cubic, &WorkCounter::unobserved()).unwrap()[..], [a]);
    }
}

#[test]
fn factoring_finds_small_primes_and_leaves_hard_parts_whole() {
    let hard = IBig::from((1u64 << 61) - 1) * 4_611_686_018_427_387_847u64;
    let small = [2, 3, 4099, 4111, 1_000_003].map(IBig::from);
    let n =
        small.iter().zip([9, 1, 2, 1, 6]).map(|(q, k)| q.pow(k)).product::<IBig>() * hard.pow(6);
    let factors = coprime_factors(&-n, 1 << 17, &mut Control::default()).unwrap();
    assert_eq!((&factors[..5], &factors[5..]), (&small[..], &[hard][..]));
}

#[test]
fn covariants_match_a_computation_over_the_integers() {
    let field = Field::new(2_147_483_647).unwrap();
    let found = covariants(&field, &shipped_map().residues(&field).unwrap()).unwrap()[0][0];
    let expected = [40760, -21944, 21352].map(|n| field.reduce_signed(n));
    assert!(super::route::are_proportional(&field, &found, &expected));
}

#[test]
fn the_covariants_of_a_composition_lead_to_the_map_too() {
    let (map, control) = (shipped_map(), &mut Control::new(3));
    let curve = map.branching_curve(control).unwrap();
    let mut scrambled = |field: &Field, control: &mut Control<'_>| {
        let change = [[0; 3]; 3].map(|row| row.map(|_| field.random(control.random())));
        let moved = map.modulo(field)?.substitute(&change)?;
        Ok(triple(|i| moved.forms()[i].try_clone())?)
    };
    let maps = &mut Images::new(&mut scrambled, Witnesses::new(0, []), 0, 0);
    let mut basis = Basis::of_composition(2, control);
    let rows = (0..4).find_map(|_| {
        basis.round(maps, control).unwrap();
        find_map(&basis, maps, control).unwrap()
    });
    assert!(PlanarMap::from_rows(&rows.unwrap(), 3).unwrap().verify(&curve, control).unwrap());
}

/// The branching curve of a map of degree 3 on the Severi-Brauer surface of the cyclic algebra
/// (K, a), where K is the cubic field of conductor 7.
fn twisted_curve(a: &IBig) -> Curve {
    let control = &mut Control::new(5);
    let mut coefficient = |_| [0; 3].map(|_| control.random().below(5) as i64 - 2);
    let over_k = triple(|_| Form::from_fn(3, &mut coefficient)).unwrap();
    let mut solve = |field: &Field, control: &mut Control<'_>| -> Result<crate::Curve> {
        let minimal = Poly::from_slice(&[-1, -2, 1, 1].map(|n| field.reduce_signed(n)))?;
        let mut theta = *minimal.roots(field)?.first().ok_or(error!(Undecided, "inert"))?;
        let a = super::integer::residue(a, field);
        let mut change = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
        let mut forms = triple(|_| Form::zero(3))?;
        for weight in field.powers(field.inv(a)).take(3) {
            let value = |c: &[i64; 3]| {
                c.iter().fold(0, |sum, &n| field.mul_add(sum, theta, field.reduce_signed(n)))
            };
            for (sum, form) in forms.iter_mut().zip(&over_k) {
                sum.add_multiple(
                    field,
                    weight,
                    &form.map(value)?.substitute(field, &change)?.unwrap(),
                );
            }
            change = product(field, &change, &[[0, 1, 0], [0, 0, 1], [a, 0, 0]]);
            theta = field.sub(field.mul(theta, theta), 2);
        }
        crate::PlanarMap::new(*field, forms)?.branching_curve(control)
    };
    let curves = &mut Images::new(&mut solve, Witnesses::new(0, []), 0, 100 * largest_bits([a]));
    let view = |_: &Field, curve: &crate::Curve| {
        Ok(Some(Buffer::from_slice(curve.equation().coefficients())?))
    };
    Curve::new(Form::new(18, lift::vector(curves, control, view).unwrap()).unwrap()).unwrap()
}

#[test]
fn cyclic_algebras_ramify_where_class_field_theory_says() {
    // A prime other than 7 ramifies if it is not ±1 modulo 7 and its exponent in a is prime to
    // 3. The prime 7 does if the rest of a is not ±1 modulo 7.
    let cases: [(u64, &[u64]); 7] = [
        (8, &[]),
        (9, &[3, 7]),
        (30, &[2, 3, 5, 7]),
        (13 * 29 * 43, &[]),
        (100_003, &[]),
        (13 * 1_000_003, &[7, 1_000_003]),
        (1_000_000_007, &[]),
    ];
    for (a, expected) in cases {
        match decide(&twisted_curve(&a.into()), &mut Control::new(a)).unwrap() {
            Outcome::Solved(found) => assert!(expected.is_empty() && found.maps.len() == 1, "{a}"),
            Outcome::Obstructed(found) => assert_eq!(*found.primes, *expected, "{a}"),
        }
    }
}

#[test]
fn a_discriminant_that_resists_factoring_is_undecided() {
    let large_prime =
        |from: u64| (from..).find(|&q| q % 7 == 1 && crate::field::is_prime(q)).unwrap();
    let a = IBig::from(large_prime(1 << 55)) * large_prime(3 << 55);
    let error = decide(&twisted_curve(&a), &mut Control::default()).unwrap_err();
    assert_eq!(error.status(), Status::Undecided);
    assert!(error.message().contains("factor"), "{error}");
}
