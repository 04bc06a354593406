//! Curves that FLINT computed, the paper's sextic, and bad input.

use crate::families::{are_equivalent, height};
use crate::{case, curve, map, reconstruct, round_trip};
use planarmap::rational::{self, IBig, MAX_CURVE_BITS, Outcome};
use planarmap::text::print;
use planarmap::{Control, Reason, Status};

#[test]
fn shipped_curves_and_maps_give_each_other() {
    let files = std::fs::read_dir(crate::path("rational")).unwrap();
    let files = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let names: Vec<_> =
        files.filter_map(|file| file.strip_suffix(".map").map(String::from)).collect();
    assert!(names.len() >= 10);
    for name in names {
        let given = curve(case(&format!("rational/{name}.curve")));
        let planted = map(case(&format!("rational/{name}.map")));
        assert_eq!(planted.branching_curve(&mut Control::default()).unwrap(), given, "{name}");
        let maps = reconstruct(&given, 0).unwrap().maps;
        let found = maps.iter().find(|found| are_equivalent(found, &planted)).expect(&name);
        assert!(height(found) <= height(&planted), "{name}");
    }
}

#[test]
fn twisted_curves_name_their_primes() {
    for [p, q] in [[2, 3], [2, 7]] {
        let twisted = curve(case(&format!("no-rational-map/d3_nonsplit_{p}_{q}.curve")));
        let outcome = rational::decide(&twisted, &mut Control::new(q)).unwrap();
        let Outcome::Obstructed(obstruction) = outcome else { panic!("{outcome:?}") };
        assert_eq!(*obstruction.primes, [p, q]);
        let error = reconstruct(&twisted, 0).unwrap_err();
        assert_eq!(error.status(), Status::NoRationalMap);
        assert!(error.message().ends_with(&format!("the primes {p} and {q}")), "{error}");
    }
}

#[test]
fn the_papers_sextic_has_a_pencil_and_no_rational_map() {
    let found = reconstruct(&curve(case("spellings/plain.curve")), 0).unwrap();
    let pencil = found.pencil.unwrap();
    assert!(found.maps.is_empty() && pencil.roots().is_empty());
    let papers = curve("y^2*z-(x^2-z^2)*(x-2*z)+y*x^2/2");
    assert_eq!(pencil.cubic(), papers.equation());
    // The primitive cubic is twice the paper's, which makes mu four times as large.
    assert_eq!(*pencil.polynomial(), [-20320 * 64, -1632 * 16, 0, 1].map(IBig::from));
}

#[test]
fn a_sextic_can_have_three_rational_maps() {
    // The dual of t^2 u = s^3 - s u^2, whose points of order 2 are all rational.
    let sextic = curve("4*x^5*z+x^4*y^2-4*x^3*z^3+30*x^2*y^2*z^2+24*x*y^4*z+4*y^6-27*y^2*z^4");
    let found = reconstruct(&sextic, 0).unwrap();
    assert_eq!((found.maps.len(), found.pencil.unwrap().roots().len()), (3, 3));
    for (k, map) in found.maps.iter().enumerate() {
        assert_eq!(map.branching_curve(&mut Control::default()).unwrap(), sextic);
        assert!(!are_equivalent(map, &found.maps[(k + 1) % 3]));
    }
}

#[test]
fn a_cubic_whose_hessian_is_a_triangle_can_have_a_map() {
    // The dual of s^3 + t^3 + 2 u^3.
    let sextic = curve("4*x^6+4*y^6+z^6-4*(2*x^3*y^3+y^3*z^3+x^3*z^3)");
    let found = reconstruct(&sextic, 0).unwrap();
    assert_eq!(found.maps.len(), 1);
    assert_eq!(found.maps[0].branching_curve(&mut Control::default()).unwrap(), sextic);
}

#[test]
fn fractions_are_cleared() {
    let fractional = map("s^2/2+t*u/3, t^2/5-s*u, u^2/7+s*t");
    assert_eq!(print::map(fractional.forms()).to_string().lines().next(), Some("105*s^2+70*t*u"));
    round_trip(&fractional, 0);
}

#[test]
fn no_map_comes_with_its_reason() {
    for (equation, reason) in [
        ("x^5+y^5+z^5", Reason::Degree),
        ("(x^9+y^9+z^9)^2", Reason::NotReduced),
        ("x^18+y^18+x^9*z^9", Reason::WorseSingularity),
        ("x^6+y^6+z^6", Reason::SingularityCounts),
        ("x^18+y^18+z^18", Reason::SingularityCounts),
    ] {
        let error = reconstruct(&curve(equation), 0).unwrap_err();
        assert_eq!((error.status(), error.reason()), (Status::NoMap, Some(reason)), "{equation}");
    }
}

#[test]
fn special_maps_have_a_curve_unless_they_have_a_base_point() {
    let control = &mut Control::default();
    let powers = map("s^3, t^3, u^3");
    let triangle = powers.branching_curve(control).unwrap();
    assert_eq!(triangle, curve("(x*y*z)^6"));
    assert!(triangle.genericity_obstruction(control).unwrap().is_some());
    assert!(!powers.is_generic(control).unwrap());
    assert!(map("s^2+t*u, t^2+s*u, u^2+s*t").is_generic(control).unwrap());

    let cremona = map("s*t, t*u, s*u");
    let error = cremona.branching_curve(control).unwrap_err();
    assert!(error.status() == Status::InvalidInput && error.message().contains("base point"));
    assert!(!cremona.is_generic(control).unwrap());
    assert!(!cremona.verify(&curve("x^2*y^2*z^2"), control).unwrap());
}

#[test]
fn the_limits_are_named() {
    let error = reconstruct(&curve(format!("2^{MAX_CURVE_BITS}*x^6+y^6+z^6")), 0).unwrap_err();
    assert_eq!(error.status(), Status::LimitExceeded);
    assert!(error.message().contains("65537 bits, above the limit of 65536"), "{error}");
    let at_limit = curve(format!("2^{}*x^6+y^6+z^6", MAX_CURVE_BITS - 1));
    assert_eq!(reconstruct(&at_limit, 0).unwrap_err().status(), Status::NoMap);

    let error = map("2^3640*s^3, t^3, u^3").branching_curve(&mut Control::default()).unwrap_err();
    assert_eq!(error.status(), Status::LimitExceeded);
    assert!(error.message().contains("3641 bits, above the limit of 3640"), "{error}");
}

#[test]
fn forms_of_very_different_sizes_shrink_in_few_steps() {
    let mut reports = 0;
    let mut count = |_| {
        reports += 1;
        std::ops::ControlFlow::Continue(())
    };
    let control = &mut planarmap::Control::default().with_observer(&mut count);
    let found = planarmap::rational::reconstruct(&curve(case("awkward/slow-d2.curve")), control);
    let (found, planted) = (&found.unwrap().maps[0], map(case("awkward/slow-d2.map")));
    assert!(are_equivalent(found, &planted) && height(found) <= height(&planted));
    assert!(reports < 5000, "{reports}");
}
