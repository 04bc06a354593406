//! Maps over Q that are not generic.

use crate::are_equal;
use planarmap::general::Cover;
use planarmap::rational::{Curve, PlanarMap, general};
use planarmap::text::{self, Rationals, ReadOptions};
use planarmap::{Control, Field, Status};

fn map(forms: &str) -> PlanarMap {
    PlanarMap::new(
        text::read_map(forms.as_bytes(), Rationals, &ReadOptions::default()).unwrap().value,
    )
    .unwrap()
}

/// Maps that are equivalent modulo this many primes, with no common pattern, are so over Q.
fn are_equivalent(a: &PlanarMap, b: &PlanarMap) -> bool {
    [1_000_003, 1_000_033, 1_000_037, 1_000_039, 1_000_081].into_iter().all(|prime| {
        let field = Field::new(prime).unwrap();
        a.modulo(&field).unwrap().is_right_equivalent(&b.modulo(&field).unwrap()).unwrap()
    })
}

fn comes_back(planted: &PlanarMap) {
    let control = &mut Control::default();
    let found = general::reconstruct(&planted.branching_curve(control).unwrap(), control).unwrap();
    assert!(found.findings.invariants.is_none() && found.findings.cover == Cover::Whole);
    assert!(are_equivalent(planted, &found.maps[0]));
}

/// Apéry's parametrization, in which x, √3·y and z are 8 times the true coordinates.
#[test]
fn an_orthographic_view_of_boys_surface_comes_back() {
    let q = "(s^2+t^2+u^2)";
    let x = format!("4*((2*s^2-t^2-u^2)*{q}+2*t*u*(t^2-u^2)+u*s*(s^2-u^2)+s*t*(t^2-s^2))");
    let y = format!("4*((t^2-u^2)*{q}+u*s*(u^2-s^2)+s*t*(t^2-s^2))");
    let z = "(s+t+u)*((s+t+u)^3+4*(t-s)*(u-t)*(s-u))";
    // The axes (4, 0, -8) and (2, -5√3, 1) of the picture are orthogonal, and of one length.
    comes_back(&map(&format!("4*{x} - 8*{z}, 2*{x} - 15*{y} + {z}, 8*{q}^2")));
}

#[test]
fn polynomial_singular_and_reducible_maps_come_back() {
    for forms in [
        "s^2 + 3*t - s*t, t^2 - 2*s + 5, 1",
        "s^3 + s*t + 2*t^2 - t, t^3 - s^2*t + 3*s^2 + s, 1",
        "1000000007*(s^3 + s*t + 2*t^2 - t), 998244353*(t^3 - s^2*t + 3*s^2 + s), 1",
        "s^3+2*s^2*t+s*t*u, 2*t^3-3*s*u^2, s^2*t+2*t*u^2+u^3",
        "3*s^3+3*t*u^2, 3*s^2*t+t^3-3*u^3, -2*t^3+s^2*u+u^3",
    ] {
        comes_back(&map(forms));
    }
}

#[test]
fn a_patch_has_a_rational_curve_but_is_recovered_modulo_primes_only() {
    let (forms, control) =
        (crate::case("general/patch-affine-22-3-p2147483647.map"), &mut Control::default());
    let modular = crate::map(&forms, 2_147_483_647);
    let field = modular.field();
    let lift = |i: usize| modular.forms()[i].map(|&c| field.signed(c).into()).unwrap();
    let patch = PlanarMap::new([0, 1, 2].map(lift)).unwrap();
    let curve: Curve = general::branching_curve(&patch, control).unwrap();
    let expected =
        crate::curve(&crate::case("general/patch-affine-22-3-p2147483647.curve"), field.prime());
    assert!(are_equal(&curve.modulo(field).unwrap(), &expected));
    let error = general::reconstruct(&curve, control).unwrap_err();
    assert!(error.status() == Status::Undecided && error.message().contains("prime fields only"));
}
