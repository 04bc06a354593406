//! The route without the singular points, and the default's use of it.

use crate::generic_map;
use planarmap::control::{Progress, Stage};
use planarmap::curve::SingularPoints;
use planarmap::{
    Control, Curve, Field, Method, PlanarMap, Reason, general, reconstruct, reconstruct_by,
};
use std::ops::ControlFlow;

#[test]
fn traces_find_the_planted_map_without_handing_over() {
    let control = &mut Control::new(1);
    let primes = [61, 101, 32_003, 65_537, (1 << 31) - 1, 4_294_967_291, (1 << 63) - 25];
    let cases = primes.into_iter().flat_map(|prime| [(prime, 3), (prime, 4)]);
    // From d = 6 the lines come in blocks.
    for (prime, d) in cases.chain([(101, 5), (251, 6)]) {
        let planted = generic_map(prime, d, control);
        let curve = planted.branching_curve(control).unwrap();
        let found = reconstruct_by(Method::Traces, &curve, control).unwrap();
        assert!(!found.is_genericity_proved, "d = {d} modulo {prime}");
        assert!(found.maps[0].is_right_equivalent(&planted).unwrap(), "d = {d} modulo {prime}");
    }
}

#[test]
fn traces_hand_over_where_there_are_too_few_lines_and_for_sextics() {
    let control = &mut Control::new(2);
    for (prime, d) in [(7, 3), (101, 2)] {
        let planted = generic_map(prime, d, control);
        let curve = planted.branching_curve(control).unwrap();
        let found = reconstruct_by(Method::Traces, &curve, control).unwrap();
        assert!(found.is_genericity_proved);
        assert!(found.maps.iter().any(|map| map.is_right_equivalent(&planted).unwrap()));
    }
}

#[test]
fn all_kernels_give_the_same_map_where_many_pivots_are_zero() {
    let control = &mut Control::new(3);
    let curve = generic_map(53, 4, control).branching_curve(control).unwrap();
    let field = *curve.field();
    let [widest, older, scalar] = [field, field.without_avx512(), field.without_vector_kernels()]
        .map(|field| {
            let curve = Curve::new(field, curve.equation().try_clone().unwrap()).unwrap();
            reconstruct_by(Method::Traces, &curve, &mut Control::new(7)).unwrap().maps
        });
    assert!(widest == scalar && older == scalar);
}

/// A quartic map that folds at the three corners of the source, and takes them all to (0 : 0 : 1).
fn map_with_a_triple_point(control: &mut Control) -> PlanarMap {
    let field = Field::new(32_003).unwrap();
    let random = PlanarMap::random(field, 4, control.random()).unwrap();
    let mut forms = random.forms().each_ref().map(|form| form.try_clone().unwrap());
    for corner in 0..3 {
        let monomial = |power: usize| {
            let mut exponents = [0; 3];
            (exponents[corner], exponents[(corner + 1) % 3]) = (power, 4 - power);
            exponents
        };
        for form in &mut forms[..2] {
            (form[monomial(4)], form[monomial(3)]) = (0, 0);
        }
    }
    PlanarMap::new(field, forms).unwrap()
}

#[test]
fn a_triple_point_is_solved_by_traces_and_refused_by_the_default() {
    let control = &mut Control::new(4);
    let planted = map_with_a_triple_point(control);
    let curve = planted.branching_curve(control).unwrap();
    let found = reconstruct_by(Method::Traces, &curve, control).unwrap();
    assert!(!found.is_genericity_proved && found.maps[0].is_right_equivalent(&planted).unwrap());
    assert_eq!(reconstruct(&curve, control).unwrap_err().reason(), Some(Reason::WorseSingularity));
    assert_eq!(planted.is_generic(control), Ok(false));

    let mut forbids_a_search = |progress: Progress| match progress.stage {
        Stage::Search => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let found =
        general::reconstruct(&curve, &mut Control::new(4).with_observer(&mut forbids_a_search))
            .unwrap();
    assert!(found.findings.is_uniqueness_proved && found.findings.invariants.is_none());
    assert!(found.maps[0].is_right_equivalent(&planted).unwrap());
}

#[test]
fn the_discriminant_alone_tells_generic_maps_as_the_singular_points_do() {
    // Modulo 19, a fair share of the maps is not generic.
    let (field, control, mut seen) = (Field::new(19).unwrap(), &mut Control::new(5), [0; 2]);
    for _ in 0..60 {
        let map = PlanarMap::random(field, 3, control.random()).unwrap();
        let Ok(curve) = map.branching_curve(control) else { continue };
        let counts =
            SingularPoints::find(&curve, control).map(|found| (found.nodes(), found.cusps()));
        let is_generic = curve.genericity_obstruction(control).unwrap().is_none();
        assert_eq!(is_generic, counts == Ok((84, 42)), "{map:?}");
        seen[usize::from(is_generic)] += 1;
    }
    assert!(seen.iter().all(|&count| count >= 3), "{seen:?}");
}
