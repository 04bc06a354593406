//! Curves that are made to be bad for the first primes of a seed.

use crate::families::Family;
use crate::{case, curve, map, reconstruct, round_trip};
use planarmap::poly::form::triple;
use planarmap::rational::{Curve, IBig, PlanarMap};
use planarmap::{Control, Field, Form, Status};
use std::sync::LazyLock;

const SEED: u64 = 2024;

/// The working primes of the seed, which a map with large coefficients needs many of.
static PRIMES: LazyLock<Vec<u64>> = LazyLock::new(|| {
    let (found, _) = round_trip(&Family::Dense.generic_map(3, 1 << 30, 0), SEED);
    assert!(found.skipped_primes.is_empty());
    found.primes.to_vec()
});

fn product(count: usize) -> IBig {
    PRIMES[..count].iter().map(|&prime| IBig::from(prime)).product()
}

/// A generic map that is `disguise` modulo the first `count` primes.
fn disguised(disguise: &PlanarMap, count: usize) -> PlanarMap {
    let (d, modulus) = (disguise.degree(), product(count));
    let rest = Family::Dense.generic_map(d, 9, 7);
    let form =
        |i: usize| Form::from_fn(d, |e| &disguise.forms()[i][e] + &modulus * &rest.forms()[i][e]);
    PlanarMap::new(triple(form).unwrap()).unwrap()
}

fn assert_skips(planted: &PlanarMap, count: usize) {
    let (found, _) = round_trip(planted, SEED);
    assert_eq!(found.skipped_primes.get(..count), Some(&PRIMES[..count]));
}

#[test]
fn primes_where_the_map_degenerates_are_skipped() {
    for (disguise, count) in [
        ("s^3, t^3, u^3", 4),
        ("s^3+t*u^2, t^3+s*u^2, s*t*u", 1),
        ("s*t, t*u, s*u", 5),
        ("s^2, t^2, u^2", 2),
    ] {
        assert_skips(&disguised(&map(disguise), count), count);
    }
}

#[test]
fn primes_where_a_form_vanishes_are_skipped() {
    let dense = Family::Dense.generic_map(3, 9, 1);
    let scale = [IBig::ONE, IBig::ONE, product(3)];
    let forms = triple(|i| dense.forms()[i].map(|c| c * &scale[i])).unwrap();
    assert_skips(&PlanarMap::new(forms).unwrap(), 3);
}

#[test]
fn a_smaller_map_modulo_the_first_primes_is_no_answer() {
    for d in [2, 3] {
        assert_skips(&disguised(&Family::Dense.generic_map(d, 3, 2), 4), 2);
    }
}

#[test]
fn a_map_modulo_the_first_primes_only_is_no_map() {
    for name in ["d2_b9_1", "d3_b9_1"] {
        let mut equation =
            curve(case(&format!("rational/{name}.curve"))).equation().try_clone().unwrap();
        equation.coefficients_mut()[5] += product(10);
        let error = reconstruct(&Curve::new(equation).unwrap(), SEED).unwrap_err();
        assert_eq!(error.status(), Status::NoMap, "{name}");
    }
}

#[test]
fn bad_primes_do_not_hide_an_obstruction() {
    let (twisted, modulus) = (curve(case("no-rational-map/d3_nonsplit_2_7.curve")), product(3));
    let stretched = Form::from_fn(18, |e| &twisted.equation()[e] * modulus.pow(e[0])).unwrap();
    let error = reconstruct(&Curve::new(stretched).unwrap(), SEED).unwrap_err();
    assert_eq!(error.status(), Status::NoRationalMap);
    assert!(error.message().ends_with("the primes 2 and 7"), "{error}");
}

#[test]
fn an_obstruction_modulo_the_first_primes_only_is_none() {
    let twisted = curve(case("no-rational-map/d3_nonsplit_2_7.curve"));
    let (count, mut forms) = (4, triple(|_| Form::<IBig>::zero(3)).unwrap());
    for &prime in &PRIMES[..count] {
        let (field, others) = (Field::new(prime).unwrap(), product(count) / prime);
        let image = twisted.modulo(&field).unwrap();
        let found = planarmap::reconstruct(&image, &mut Control::default()).unwrap();
        for (form, image) in forms.iter_mut().zip(found.maps[0].forms()) {
            image.terms().for_each(|(e, &c)| form[e] += &others * c);
        }
    }
    assert_skips(&PlanarMap::new(forms).unwrap(), 3);
}
