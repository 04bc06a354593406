//! Many variables, many pairs, high exponents and very sparse matrices, on ideals with known bases.

use crate::{basis, ring};
use planarmap::Control;
use planarmap::control::Random;
use planarmap::groebner::Ideal;
use planarmap::poly::sparse::{Polynomial, Ring};

/// The difference of two monomials, each given by its variables with their exponents.
fn binomial(ring: Ring, monomials: [&[(usize, u16)]; 2]) -> Polynomial {
    let exponents = |powers: &[(usize, u16)]| {
        let mut exponents = vec![0; ring.variables()];
        powers.iter().for_each(|&(variable, exponent)| exponents[variable] += exponent);
        exponents
    };
    let coefficients = [1, ring.field().neg(1)];
    Polynomial::from_terms(ring, coefficients.into_iter().zip(monomials.map(exponents))).unwrap()
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..count).flat_map(|second| (0..second).map(move |first| (first, second)))
}

/// The minors of order 2 of a matrix of variables are a reduced basis.
#[test]
fn the_minors_of_a_matrix_of_72_variables_come_back_from_their_mixtures() {
    let (rows, columns) = (3, 24);
    let ring = ring(32003, rows * columns);
    let at = |row, column| (row * columns + column, 1);
    let minor = |(i, k), (j, l)| binomial(ring, [&[at(i, l), at(k, j)], &[at(i, j), at(k, l)]]);
    let minors: Vec<_> =
        pairs(rows).flat_map(|two| pairs(columns).map(move |other| minor(two, other))).collect();
    let mixed = minors.windows(2).map(|two| two[0].add(&two[1]).unwrap());
    let found = basis(&Ideal::new(ring, mixed.chain([minors[0].try_clone().unwrap()])).unwrap());
    assert_eq!(found.generators().len(), minors.len());
    assert!(minors.iter().all(|minor| found.generators().contains(minor)));
}

/// Elements that vanish on all solutions, and leave just as many standard monomials, are the basis.
#[test]
fn binomials_with_high_exponents_have_the_planted_roots_of_unity() {
    const VARIABLES: usize = 6;
    for (seed, order) in [(1, 997), (4, 4001), (3, 20011)] {
        // The solutions are (t, t^a, t^b, ...) for the roots of unity t of this order.
        let (ring, random) = (ring(65537, VARIABLES), &mut Random::new(seed));
        let weights = [(); VARIABLES - 1].map(|()| random.below(order.into()) as u16);
        let powers =
            (1..).zip(weights).map(|(at, weight)| binomial(ring, [&[(0, weight)], &[(at, 1)]]));
        let roots = binomial(ring, [&[(0, order)], &[]]);
        let found = basis(&Ideal::new(ring, powers.chain([roots])).unwrap());
        let series = found.hilbert_series(&mut Control::default()).unwrap();
        assert_eq!((series.dimension(), series.degree()), (Some(0), order.into()));
        let weight = |exponents: &[u16]| {
            let parts = exponents.iter().zip([1].iter().chain(&weights));
            parts.map(|(&e, &weight)| u64::from(e) * u64::from(weight)).sum::<u64>()
                % u64::from(order)
        };
        for element in found.generators() {
            let terms: Vec<_> =
                element.terms().map(|(c, monomial)| (c, weight(monomial))).collect();
            assert_eq!(terms, [(1, terms[0].1), (65536, terms[0].1)]);
        }
    }
}

/// The leads x^i y^j with i + j = 200 pass the exponents that the search for divisors tells apart.
#[test]
fn monomials_reduce_exactly_when_a_lead_divides_them() {
    let (ring, control) = (ring(7, 2), &mut Control::default());
    let monomial = |exponents: [u16; 2]| Polynomial::from_terms(ring, [(1, exponents)]).unwrap();
    let staircase = Ideal::new(ring, (0..=200).map(|i| monomial([i, 200 - i]))).unwrap();
    let tried = (0..=199).flat_map(|i| [[i, 199 - i], [i, 200 - i], [i, 900]]);
    let monomials: Vec<_> = tried.clone().map(monomial).collect();
    for (form, [i, j]) in staircase.normal_forms(&monomials, control).unwrap().iter().zip(tried) {
        assert_eq!(form.is_zero(), i + j >= 200, "x^{i} y^{j}");
    }
}
