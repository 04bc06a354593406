//! Curves without a map.

use crate::{case, curve};
use planarmap::{Control, Method, Reason, reconstruct, reconstruct_by};

#[test]
fn each_shipped_curve_has_its_reason_for_every_seed() {
    let expected = [
        ("cone", Reason::WorseSingularity, "multiplicity 3"),
        ("corank-two", Reason::WorseSingularity, "multiplicity 3 or more"),
        ("degree-17", Reason::Degree, "degree 17"),
        ("nodes-only-d3", Reason::SingularityCounts, "126 nodes and 0 cusps"),
        ("nodes-only-d4", Reason::SingularityCounts, "567 nodes and 0 cusps"),
        ("not-reduced", Reason::NotReduced, "repeated factor"),
        ("one-term-off", Reason::SingularityCounts, "smooth"),
        ("reducible", Reason::SingularityCounts, "reducible, with 3 components"),
        ("smooth-18", Reason::SingularityCounts, "smooth"),
        ("smooth-6", Reason::SingularityCounts, "0 nodes and 9 cusps"),
    ];
    for (name, reason, words) in expected {
        let curve = curve(case(&format!("no-map/{name}.curve")), 32_003);
        for (seed, method) in (0..).zip([Method::Fast, Method::Traces].repeat(2)) {
            let error = reconstruct_by(method, &curve, &mut Control::new(seed)).unwrap_err();
            assert_eq!(error.reason(), Some(reason), "{name}: {error}");
            assert!(error.message().contains(words), "{name}: {error}");
        }
    }
}

#[test]
fn planted_singularities_are_named_over_small_and_large_fields() {
    let expected = [
        ("y^2*z^4-x^2*z^4+x^6+y^6", Reason::SingularityCounts, "1 nodes and 0 cusps"),
        ("y^2*z^4-x^3*z^3+x^6+y^6", Reason::SingularityCounts, "0 nodes and 1 cusps"),
        ("y^2*z^4-x^4*z^2+x^6+y^6", Reason::WorseSingularity, "tacnode"),
        ("y^3*z^3-x^3*z^3+x^6+2*y^6", Reason::WorseSingularity, "multiplicity 3"),
        // Its two triple points are conjugate modulo primes of the form 4k + 3.
        ("(x^2+z^2)^3+y^3*(x^3+y^3+2*z^3)", Reason::WorseSingularity, "multiplicity 3"),
        ("x*y*z*(x+y+z)*(x+2*y+3*z)*(x+4*y+9*z)", Reason::SingularityCounts, "6 components"),
        ("(x+y)^2*(x^4+y^4+z^4)", Reason::NotReduced, "repeated"),
        ("x^18", Reason::NotReduced, "repeated"),
        ("x^5+y^5+z^5", Reason::Degree, "degree 5"),
    ];
    for prime in [43, 103, 32_003, (1 << 61) - 1] {
        for (equation, reason, words) in expected {
            for seed in 0..5 {
                let error =
                    reconstruct(&curve(equation, prime), &mut Control::new(seed)).unwrap_err();
                assert_eq!(error.reason(), Some(reason), "{equation} modulo {prime}: {error}");
                assert!(error.message().contains(words), "{equation} modulo {prime}: {error}");
            }
        }
    }
}
