//! `reconstruct --general` and `branch --general`.

use crate::program::{assert_fails, run_line};
use crate::{are_equal, case, curve, map};
use serde_json::{Value, json};

#[test]
fn what_is_printed_branches_back() {
    for name in ["patch-22-1", "patch-affine-22-1", "base2-d3-1", "reducible-d3-1"] {
        let equation = case(&format!("general/{name}-p32003.curve"));
        let (code, found, _) = run_line("reconstruct --general --prime 32003 -", &equation);
        assert!(
            code == 0 && found.contains("below 2^-70") && found.contains("uniqueness is"),
            "{found}"
        );
        let has_u = found.lines().any(|line| !line.starts_with('#') && line.contains('u'));
        assert_eq!(has_u, !name.starts_with("patch"));
        let (code, printed, _) = run_line("branch --general --prime 32003 -", &found);
        assert!(
            code == 0 && are_equal(&curve(&printed, 32_003), &curve(&equation, 32_003)),
            "{name}"
        );
    }
}

#[test]
fn a_curve_in_two_variables_gives_a_polynomial_map_over_q() {
    let forms = "s^3 + s*t + 2*t^2 - t, t^3 - s^2*t + 3*s^2 + s, 1";
    let (_, whole, _) = run_line("branch -", forms);
    let affine = whole.lines().last().unwrap().replace('z', "1");
    let (code, found, _) = run_line("reconstruct --general -", &affine);
    assert!(code == 0 && found.contains("a factor of its branching curve"), "{found}");
    assert_eq!(map(&found, 32_003).is_right_equivalent(&map(forms, 32_003)), Ok(true));
}

#[test]
fn json_says_what_was_found_and_checked() {
    let (_, text, _) = run_line(
        "reconstruct --general --json --prime 32003 -",
        case("general/patch-22-1-p32003.curve"),
    );
    let found: Value = serde_json::from_str(&text).unwrap();
    let members = ["source", "bidegree", "generic", "whole", "uniqueness_proved", "verified"];
    let expected = json!(["patch", [2, 2], false, true, false, "on-random-lines"]);
    assert_eq!(Value::from_iter(members.map(|key| found[key].clone())), expected);
    assert_eq!(found["maps"][0].as_array().map(Vec::len), Some(3));
}

#[test]
fn without_the_flag_the_refusals_stay_and_point_to_it() {
    let curve = case("general/polynomial-d3-1-p32003.curve");
    assert_fails(run_line("reconstruct --prime 32003 -", curve), 1, "reconstruct --general");
    let map = case("general/base1-d3-1-p32003.map");
    assert_fails(run_line("branch --prime 32003 -", map), 2, "branch --general");
    assert_fails(run_line("branch -", "s*t, t*u, s*u"), 2, "branch --general");
    // Both Jacobians are zero, but only the first map has a base point.
    assert_fails(run_line("branch --prime 5 -", "s^5, t^5, s^5+t^5"), 2, "branch --general");
    let (code, _, message) = run_line("branch --prime 5 -", "s^5, t^5, u^5");
    assert!(code == 2 && message.contains("inseparable") && !message.contains("--general"));
}

#[test]
fn a_failed_search_exits_as_undecided() {
    for arguments in ["reconstruct --general -", "reconstruct --general --prime 32003 -"] {
        let (code, _, said) = run_line(arguments, "x^6 + y^6 + z^6");
        assert!(code == 3 && said.contains("undecided") && !said.contains("--general"), "{said}");
    }
    for flags in ["--real", "--prime 101 --method ideals"] {
        assert_eq!(run_line(&format!("reconstruct --general {flags} -"), "x").0, 2);
    }
}
