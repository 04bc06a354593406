//! `reconstruct` and `branch` without `--prime`.

use crate::program::run;
use crate::{case, curve};
use serde_json::{Value, json};

#[test]
fn the_printed_maps_branch_along_the_curve() {
    for name in ["rational/d2_b9_1.curve", "rational/d3_b9_1.curve"] {
        let (code, maps, _) = run(&["reconstruct", "-"], case(name));
        assert!(code == 0 && maps.contains("over Q") && maps.contains("2^-65"), "{maps}");
        let (code, equation, _) = run(&["branch", "-"], maps);
        assert!(code == 0 && equation.contains("# the map is generic"), "{equation}");
        assert_eq!(curve(equation), curve(case(name)));
    }
}

#[test]
fn a_pencil_without_a_root_is_an_answer_that_points_to_the_reals() {
    let (code, text, _) = run(&["reconstruct", "-"], case("spellings/plain.curve"));
    assert!(code == 0 && text.lines().all(|line| line.starts_with('#')), "{text}");
    assert!(text.contains("mu^3-26112*mu-1300480") && text.contains("--real"), "{text}");
}

#[test]
fn each_failure_has_its_code_its_status_and_its_cause() {
    let twisted = case("no-rational-map/d3_nonsplit_2_3.curve");
    for (equation, expected, status, primes, cause) in [
        (&twisted[..], 1, "no-rational-map", json!([2, 3]), "2 and 3"),
        (b"x^6+0.333*y^6+z^6", 1, "no-map", Value::Null, "--real"),
        (b"2^70000*x^6+y^6+z^6", 3, "limit-exceeded", Value::Null, "65536"),
    ] {
        let (code, text, message) = run(&["reconstruct", "--json", "-"], equation);
        let failure: Value = serde_json::from_str(&text).unwrap();
        assert!(code == expected && failure["status"] == status, "{text}");
        assert!(failure["primes"] == primes && message.contains(cause), "{text}");
    }
}
