//! Contours that are far from the origin, thin or huge.

use super::awkward::{Case, Change};
use crate::case;
use planarmap::contour::{RealMap, RealReconstruction, reconstruct_real};
use planarmap::text::{Domain, Rationals, ReadOptions, Reals, read_curve, read_map};
use planarmap::{Control, Form, Result, Status};

fn read<D: Domain>(text: impl AsRef<[u8]>, domain: D) -> Form<D::Coefficient> {
    read_curve(text.as_ref(), domain, &ReadOptions::default()).unwrap().value
}

fn file(name: &str) -> Vec<u8> {
    std::fs::read(case(&format!("awkward/real-{name}"))).unwrap()
}

fn solve(text: impl AsRef<[u8]>) -> Result<RealReconstruction> {
    RealReconstruction::from_integers(&read(text, Rationals), &mut Control::default())
}

#[test]
fn exact_curves_have_their_maps_with_the_planted_cusps() {
    let counts = [
        ("wrong-count", 3),
        ("shifted-d2", 3),
        ("shifted-d3", 1),
        ("small-d3", 1),
        ("overflow", 3),
    ];
    for (name, count) in counts {
        let found = solve(file(&format!("{name}.curve"))).unwrap();
        let planted = read_map(&file(&format!("{name}.map")), Reals, &ReadOptions::default());
        let cusps = RealMap::new(planted.unwrap().value).unwrap().cusps().unwrap();
        assert_eq!((found.maps.len(), found.residual), (count, 0.0), "{name}");
        let apart = |a: &[f64; 2], b: &[f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        let size = cusps.iter().map(|cusp| apart(cusp, &cusps[0])).fold(1.0, f64::max);
        for others in found.maps.iter().map(|map| map.cusps().unwrap()) {
            let is_found = |cusp| others.iter().any(|other| apart(cusp, other) < 1e-6 * size);
            assert!(
                others.len() == cusps.len() && cusps.iter().all(is_found),
                "{name}: {others:?}"
            );
        }
    }
}

#[test]
fn seeded_curves_come_back_under_every_change() {
    for change in Change::ALL {
        for (degree, seed) in [(2, 0), (2, 1), (2, 2), (3, 1)] {
            let case = Case::new(degree, change, seed);
            let found = RealReconstruction::from_integers(&case.equation, &mut Control::default());
            let error = case.error(&found.unwrap());
            assert!(error < 1e-7, "d = {degree}, {change:?}, seed {seed}: {error}");
        }
    }
}

#[test]
fn a_far_contour_needs_many_digits() {
    for seed in 0..3 {
        let case = Case::new(2, Change::Moved, seed);
        let solve = |digits| {
            RealReconstruction::from_integers(&case.rounded(digits), &mut Control::default())
        };
        assert!(matches!(solve(17).unwrap_err().status(), Status::Ambiguous | Status::NoFit));
        let found = solve(60).unwrap();
        assert!(found.residual > 0.0 && case.error(&found) < 1e-7);
    }
    let rounded = read(file("wrong-count.curve"), Reals);
    let refusal = reconstruct_real(&rounded, &mut Control::default()).unwrap_err();
    assert!(matches!(refusal.status(), Status::Ambiguous | Status::NoFit), "{refusal}");
}

#[test]
fn the_estimate_follows_the_digits() {
    let case = Case::new(2, Change::Pixels, 0);
    for digits in [9, 13] {
        let rounded = case.rounded(digits);
        let found = RealReconstruction::from_integers(&rounded, &mut Control::default()).unwrap();
        let error = case.error(&found);
        assert!(error < 10.0 * found.error && found.error < 1e3 * error, "{error} {}", found.error);
    }
}

#[test]
fn what_double_precision_cannot_hold_is_refused_or_left_out() {
    let sextic = |x: &str| {
        "27*(x^6+y^6+z^6)+446*(x^3*y^3+y^3*z^3+x^3*z^3)-450*x*y*z*(x^3+y^3+z^3)-85*x^2*y^2*z^2"
            .replace('x', x)
    };
    assert_eq!(solve(sextic("(x-10^20*z)")).unwrap_err().status(), Status::LimitExceeded);
    let wide = solve(sextic("(x/10^80)")).unwrap();
    assert!(wide.maps.len() == 3 && wide.pencil.is_none());
}
