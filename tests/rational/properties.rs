//! Planted maps come back, and no larger.

use crate::families::{Family, height};
use crate::{case, curve, reconstruct, round_trip};
use planarmap::Form;
use planarmap::poly::form::triple;
use planarmap::rational::{IBig, PlanarMap};

fn assert_comes_back_small(planted: &PlanarMap, seed: u64, label: impl std::fmt::Debug) {
    let (found, place) = round_trip(planted, seed);
    assert!(height(&found.maps[place]) <= height(planted), "{label:?}, seed {seed}");
}

#[test]
fn maps_of_degree_two_and_three() {
    for family in Family::ALL {
        for (seed, (d, bound)) in
            (0..).zip([(2, 9), (2, 1000), (3, 2), (3, 9), (3, 9), (3, 1000), (3, 1_000_000)])
        {
            assert_comes_back_small(&family.generic_map(d, bound, seed), seed, family);
        }
    }
}

#[test]
fn maps_of_degree_four_and_five() {
    for (family, d, bound) in
        [(Family::Sparse, 4, 9), (Family::Gradient, 4, 9), (Family::Dense, 5, 1)]
    {
        assert_comes_back_small(&family.generic_map(d, bound, 1), 1, family);
    }
}

#[test]
fn the_forms_may_differ_in_size_beyond_the_range_of_floating_point() {
    let dense = Family::Dense.generic_map(2, 9, 3);
    let scale = |i: usize| IBig::from(10).pow(60 * i);
    let scaled =
        PlanarMap::new(triple(|i| dense.forms()[i].map(|c| c * scale(i))).unwrap()).unwrap();
    let (found, place) = round_trip(&scaled, 0);
    assert!(height(&found.maps[place]) <= height(&scaled) * 16);
}

#[test]
fn a_poor_source_frame_is_forgotten() {
    let small = Family::Dense.generic_map(3, 9, 4);
    let stretch = |[_, j, k]: [usize; 3]| IBig::from(1009).pow(j) * IBig::from(1u64 << 40).pow(k);
    let forms = triple(|i| Form::from_fn(3, |e| &small.forms()[i][e] * stretch(e))).unwrap();
    let (found, _) = round_trip(&PlanarMap::new(forms).unwrap(), 0);
    assert_eq!(height(&found.maps[0]), height(&small));
}

#[test]
fn the_seed_chooses_the_primes_and_not_the_map() {
    let given = curve(case("rational/d3_b9_2.curve"));
    let [first, again, other] = [1, 1, 2].map(|seed| reconstruct(&given, seed).unwrap());
    assert_eq!(first.primes, again.primes);
    assert!(first.primes.iter().all(|prime| !other.primes.contains(prime)));
    assert!(first.maps == again.maps && first.maps == other.maps);
}
