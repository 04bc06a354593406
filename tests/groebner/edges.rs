//! Standard systems, degenerate input, limits and planted answers.

use crate::{assert_same, basis, ideal, polynomials, printed, ring, system};
use planarmap::control::Random;
use planarmap::groebner::Ideal;
use planarmap::poly::sparse::{Order, Polynomial};
use planarmap::{Control, Status, memory};
use std::ops::ControlFlow;

#[test]
fn standard_systems_have_their_known_numbers_of_solutions() {
    for (name, elements, solutions) in [("cyclic7", 209, 924), ("katsura10", 272, 512)] {
        let basis = basis(&system(name));
        let series = basis.hilbert_series(&mut Control::default()).unwrap();
        assert_eq!(basis.generators().len(), elements);
        assert_eq!((series.dimension(), series.degree()), (Some(0), solutions));
    }
}

const CYCLIC_6: &str = "x+y+z+w+a+b, x*y+y*z+z*w+w*a+a*b+b*x, x*y*z+y*z*w+z*w*a+w*a*b+a*b*x+b*x*y,
    x*y*z*w+y*z*w*a+z*w*a*b+w*a*b*x+a*b*x*y+b*x*y*z,
    x*y*z*w*a+y*z*w*a*b+z*w*a*b*x+w*a*b*x*y+a*b*x*y*z+b*x*y*z*w, x*y*z*w*a*b-1";

#[test]
fn every_width_of_prime_gives_the_156_cyclic_roots() {
    for prime in [65521, 65537, (1 << 31) - 1, (1 << 32) - 5, (1 << 63) - 25] {
        let (cyclic, control) = (ideal(ring(prime, 6), CYCLIC_6), &mut Control::default());
        assert_eq!(cyclic.hilbert_series(control).unwrap().degree(), 156);
        let lex = cyclic.in_order(Order::Lex, control).unwrap();
        assert_eq!(lex.generators()[0].degree(), Some(48));
        // Read back as mere generators, the triangular system must not be taken on in grevlex.
        let read_back = ideal(lex.ring(), &printed(lex.generators()));
        assert_same(&read_back.in_order(Order::Grevlex, control).unwrap(), &cyclic);
    }
}

/// Over five elements a random combination vanishes by chance one time in five.
#[test]
fn the_seed_never_shows_in_a_basis_over_the_smallest_field() {
    let (ring, random) = (ring(5, 8), &mut Random::new(1));
    let mut linear = || {
        let terms = (0..8)
            .map(|i| (random.below(5), (0..8).map(|j| u16::from(i == j)).collect::<Vec<_>>()));
        Polynomial::from_terms(ring, terms).unwrap()
    };
    let mut quadric =
        || (0..6).map(|_| linear().mul(&linear()).unwrap()).reduce(|a, b| a.add(&b).unwrap());
    let quadrics = Ideal::new(ring, (0..7).map(|_| quadric().unwrap())).unwrap();
    let expected = basis(&quadrics);
    assert_eq!(
        expected.hilbert_series(&mut Control::default()).unwrap().numerator(),
        [1, 7, 21, 35, 35, 21, 7, 1]
    );
    for seed in 1..30 {
        assert_eq!(
            quadrics.groebner_basis(&mut Control::new(seed)).unwrap().generators(),
            expected.generators()
        );
    }
}

#[test]
fn zero_repeated_and_constant_generators_are_fine() {
    let (ring, control) = (ring(7, 2), &mut Control::default());
    let (zero, unit, line) =
        (ideal(ring, "0, 0"), ideal(ring, "x, 3"), ideal(ring, "2*x, 0, x, x"));
    assert_eq!(
        [&zero, &unit, &line].map(|ideal| printed(basis(ideal).generators())),
        ["", "1", "x"]
    );
    assert_same(&Ideal::new(ring, []).unwrap(), &zero);
    assert_same(&line.quotient(&zero, control).unwrap(), &unit);
    assert_same(&zero.quotient(&line, control).unwrap(), &zero);
    assert_same(&line.saturation(&unit, control).unwrap(), &line);
    assert_same(&line.intersection(&zero, control).unwrap(), &zero);
    assert_same(&unit.radical(control).unwrap(), &unit);
    assert_eq!(printed(line.minimal_generators(control).unwrap().generators()), "x");
    assert_eq!(line.syzygies(control).unwrap().rows().len(), 3);
    assert_eq!(Ideal::new(ring, []).unwrap().syzygies(control).unwrap().rows().len(), 0);
    assert_eq!(zero.hilbert_series(control).unwrap().dimension(), Some(2));
    assert_eq!(unit.hilbert_series(control).unwrap().dimension(), None);
    assert_eq!(zero.betti_table(control).unwrap().to_string(), "       0\ntotal: 1\n    0: 1");
    assert_eq!(unit.betti_table(control).unwrap().columns(), 0);
}

#[test]
fn exponents_overflow_into_an_error_and_not_before() {
    let (ring, control) = (ring(32003, 2), &mut Control::default());
    let of = |list: &[&[(u64, [u16; 2])]]| {
        Ideal::new(
            ring,
            list.iter().map(|terms| Polynomial::from_terms(ring, terms.to_vec()).unwrap()),
        )
        .unwrap()
    };
    let largest = of(&[&[(1, [65535, 0]), (1, [0, 1])]]);
    assert_eq!(basis(&largest).generators(), largest.generators());
    let power = &largest.generators()[0];
    let lcm = of(&[&[(1, [40000, 1]), (1, [0, 0])], &[(1, [1, 40000]), (2, [0, 0])]]);
    let tower =
        of(&[&[(1, [1, 0]), (1, [0, 300])], &[(1, [0, 2])]]).in_order(Order::Lex, control).unwrap();
    assert_eq!(printed(tower.generators()), "y^2,x");
    let curve = of(&[&[(1, [1, 0]), (1, [0, 300])]]).in_order(Order::Lex, control).unwrap();
    let high = Polynomial::from_terms(curve.ring(), [(1, [300, 0])]).unwrap();
    for error in [
        power.mul(power).unwrap_err(),
        lcm.groebner_basis(control).unwrap_err(),
        of(&[&[(1, [65535, 1])]]).groebner_basis(control).unwrap_err(),
        curve.normal_form(&high, control).unwrap_err(),
    ] {
        assert_eq!(error.status(), Status::LimitExceeded);
        assert!(error.message().contains("exponent overflow"), "{error}");
    }
}

#[test]
fn wrong_arguments_are_named() {
    let control = &mut Control::default();
    let (curve, other) = (ideal(ring(7, 2), "x^2-y"), ideal(ring(11, 2), "x"));
    for (error, cause) in [
        (curve.quotient(&other, control).unwrap_err(), "rings differ"),
        (curve.image(other.generators(), control).unwrap_err(), "rings differ"),
        (curve.image(&[], control).unwrap_err(), "at least one"),
        (curve.eliminate(2, control).unwrap_err(), "one must be left"),
        (curve.radical(control).unwrap_err(), "finite set of points"),
        (curve.betti_table(control).unwrap_err(), "homogeneous"),
        (curve.minimal_generators(control).unwrap_err(), "homogeneous"),
        (Polynomial::from_terms(curve.ring(), [(1, [1])]).unwrap_err(), "1 exponents"),
    ] {
        assert_eq!(error.status(), Status::InvalidInput);
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn the_radical_of_all_points_of_a_plane_needs_no_line_that_avoids_them() {
    let (ring, control) = (ring(5, 3), &mut Control::default());
    let all = ideal(ring, "x^5*y-x*y^5, x^5*z-x*z^5, y^5*z-y*z^5");
    let squares = all.generators().iter().map(|form| form.mul(form).unwrap());
    let radical = Ideal::new(ring, squares).unwrap().radical(control).unwrap();
    assert_same(&radical, &all);
    assert_eq!(radical.hilbert_series(control).unwrap().degree(), 31);
}

#[test]
fn products_have_the_values_of_their_factors() {
    let (ring, point) = (ring(1_000_003, 3), [12345, 678, 91011]);
    for list in
        ["(x+2*y+3*z)^6, (x-y+5*z)^7", "(x+2*y+3)^9, (x*y-z+1)^8", "x^900+y+7, (z^700-x*y+2)^5"]
    {
        let [a, b] = &polynomials(ring, list)[..] else { panic!() };
        let expected = ring.field().mul(a.evaluate(&point).unwrap(), b.evaluate(&point).unwrap());
        assert_eq!(a.mul(b).unwrap().evaluate(&point).unwrap(), expected);
    }
}

#[test]
fn a_system_that_outgrows_the_limit_stops() {
    let large = system("cyclic8");
    let error =
        memory::with_limit(1 << 20, || large.groebner_basis(&mut Control::default()).unwrap_err());
    assert_eq!(error.status(), Status::OutOfMemory);
}

#[test]
fn a_cancelled_system_reports_no_further() {
    let large = system("cyclic8");
    for last in [1, 10, 100] {
        let mut calls = 0;
        let mut observer = |_| {
            calls += 1;
            if calls == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let error =
            large.groebner_basis(&mut Control::default().with_observer(&mut observer)).unwrap_err();
        assert_eq!((error.status(), calls), (Status::Cancelled, last));
    }
}

#[test]
fn hundreds_of_variables_are_fine() {
    let (ring, control) = (ring(101, 300), &mut Control::default());
    let variable = |index| Polynomial::variable(ring, index).unwrap();
    let chain = (1..300).map(|index| variable(index).sub(&variable(index - 1)).unwrap());
    let double = Ideal::new(ring, chain.chain([variable(0).mul(&variable(7)).unwrap()])).unwrap();
    assert_eq!(double.hilbert_series(control).unwrap().numerator(), [1, 1]);
    assert_same(
        &double.radical(control).unwrap(),
        &Ideal::new(ring, (0..300).map(variable)).unwrap(),
    );
}
