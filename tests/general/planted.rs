//! Seeded maps of each family, and the forms in which their curves may be given.

use crate::equivalence::are_equivalent;
use crate::families::{Family, Fold};
use crate::{case, curve, map};
use planarmap::general::{self, Cover, Source};
use planarmap::{Control, Curve, Field, PlanarMap};

fn branching(map: &PlanarMap) -> Curve {
    general::branching_curve(map, &mut Control::default()).unwrap().0
}

fn comes_back(planted: &PlanarMap, source: Source) -> bool {
    let found = general::reconstruct(&branching(planted), &mut Control::default());
    found.is_ok_and(|found| are_equivalent(planted, &found.maps[0], source))
}

#[test]
fn dense_families_come_back_modulo_primes_of_every_size() {
    let families = [
        Family::Polynomial(2),
        Family::Polynomial(3),
        Family::Polynomial(4),
        Family::Sphere,
        Family::BasePoints(3, 1),
        Family::BasePoints(3, 2),
        Family::BasePoints(4, 9),
        Family::Patch([2, 2]),
        Family::Patch([3, 2]),
        Family::PolynomialPatch([2, 3]),
        Family::PolynomialPatch([3, 3]),
    ];
    for prime in [1009, 2_147_483_647, (1 << 61) - 1] {
        for family in families {
            let planted = family.map(Field::new(prime).unwrap(), prime);
            assert!(comes_back(&planted, family.source()), "{family:?} modulo {prime}");
        }
    }
}

#[test]
fn cubics_with_small_coefficients_come_back() {
    let field = Field::new(32_003).unwrap();
    for (fold, least) in [(Fold::Smooth, 12), (Fold::Singular, 12), (Fold::Reducible, 9)] {
        let maps = (0..12).map(|seed| Family::Special(3, fold).map(field, seed));
        assert!(maps.filter(|map| comes_back(map, Source::Plane)).count() >= least, "{fold:?}");
    }
}

#[test]
fn cubics_whose_last_gluing_needs_residues_come_back() {
    for forms in [
        "-2*s^3+4*s^2*t+s*t*u, -3*s*t^2-4*t*u^2-2*u^3, t^3-2*u^3",
        "-3*s^2*u-4*t*u^2+4*u^3, -2*s^2*u-s*u^2+2*t^3, s^3+4*u^3",
        "2*s^3+4*t^3, 4*s*t*u+3*u^3, -2*s^2*u+3*s*t^2-4*t^3",
    ] {
        assert!(comes_back(&map(forms, 32_003), Source::Plane), "{forms}");
    }
}

#[test]
fn quartics_whose_singular_points_fill_a_line_come_back() {
    for forms in [
        "-s^4+2*s*t^3, s^2*t*u+3*t^4+u^4, 3*s^2*t*u+t^4",
        "s^4-2*s^2*t^2-3*t^4, t^3*u+3*u^4, -4*s^2*t^2+2*s*t^2*u+4*s*t*u^2+2*t^2*u^2",
    ] {
        assert!(comes_back(&map(forms, 32_003), Source::Plane), "{forms}");
    }
}

#[test]
fn three_base_points_give_the_map_or_its_cremona_transform() {
    let field = Field::new(32_003).unwrap();
    let mut same = 0;
    for seed in 0..12 {
        let planted = Family::BasePoints(3, 3).map(field, seed);
        let found = general::reconstruct(&branching(&planted), &mut Control::new(seed)).unwrap();
        assert!(crate::are_equal(&branching(&found.maps[0]), &branching(&planted)));
        assert!(!found.findings.is_uniqueness_proved);
        same += usize::from(are_equivalent(&planted, &found.maps[0], found.findings.source));
    }
    assert!((1..12).contains(&same));
}

#[test]
fn the_main_factor_is_enough() {
    for name in ["reducible-d3-1", "sphere-d4-1", "polynomial-d2-1", "polynomial-d5-1"] {
        let planted = map(&case(&format!("general/{name}-p32003.map")), 32_003);
        let control = &mut Control::default();
        let factors = general::factors(&branching(&planted), control).unwrap();
        let found = general::reconstruct(&factors[0].0, control).unwrap();
        assert_eq!(found.findings.cover, Cover::Factor, "{name}");
        assert_eq!(found.maps[0].is_right_equivalent(&planted), Ok(true), "{name}");
    }
}

#[test]
fn a_polynomial_map_comes_back_as_polynomials_in_any_field_above_its_degree() {
    for prime in [23, 61, 32_003] {
        let planted = map("s^3 + s*t + 2*t^2 - t, t^3 - s^2*t + 3*s^2 + s, 1", prime);
        let control = &mut Control::default();
        let factors = general::factors(&branching(&planted), control).unwrap();
        let found = general::reconstruct(&factors[0].0, control).unwrap();
        assert_eq!(found.maps[0].forms()[2], planted.forms()[2], "{prime}");
        assert_eq!(found.maps[0].is_right_equivalent(&planted), Ok(true), "{prime}");
    }
}

#[test]
fn a_polynomial_patch_may_come_with_its_line_at_infinity() {
    let planted = map(&case("general/patch-affine-22-1-p32003.map"), 32_003);
    let (field, finite) = (*planted.field(), branching(&planted));
    for (line, cover) in [("z", Cover::Factor), ("z^4", Cover::Whole)] {
        let equation = finite.equation().mul(&field, curve(line, 32_003).equation()).unwrap();
        let found =
            general::reconstruct(&Curve::new(field, equation).unwrap(), &mut Control::default())
                .unwrap();
        assert_eq!(found.findings.cover, cover);
        assert!(are_equivalent(&planted, &found.maps[0], Source::Patch([2, 2])));
    }
}

#[test]
fn a_generic_curve_gets_the_generic_answer() {
    for name in ["prime/d2-p32003.curve", "prime/d3-p32003.curve"] {
        let given = curve(&case(name), 32_003);
        let found = general::reconstruct(&given, &mut Control::default()).unwrap();
        let generic = planarmap::reconstruct(&given, &mut Control::default()).unwrap();
        assert_eq!(found.findings, generic.invariants.into());
        assert_eq!(
            (found.maps.len(), found.pencil.is_some()),
            (generic.maps.len(), generic.pencil.is_some())
        );
    }
}
