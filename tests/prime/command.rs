//! `planarmap reconstruct --prime` and `planarmap branch --prime`.

use crate::program::{assert_fails, run_line};
use crate::{case, curve, map};

#[test]
fn a_printed_map_is_the_planted_one_and_branches_back() {
    let (equation, planted) =
        (case("prime/d3-p32003.curve"), map(case("prime/d3-p32003.map"), 32_003));
    let (code, found, _) = run_line("reconstruct --prime 32003 -", &equation);
    assert_eq!((code, map(&found, 32_003).is_right_equivalent(&planted)), (0, Ok(true)));
    assert!(found.contains("84 nodes and 42 cusps") && found.contains("below 2^-70"));
    assert_eq!(run_line("reconstruct --prime 32003 -", &equation).1, found);
    assert_ne!(run_line("reconstruct --prime 32003 --seed 1 -", &equation).1, found);

    let (code, printed, _) = run_line("branch --prime 32003 -", found);
    let [back, given] = [printed.as_bytes(), &equation].map(|text| curve(text, 32_003));
    assert!(code == 0 && printed.contains("# the map is generic"));
    assert!(back.equation().ratio(back.field(), given.equation()).is_some());
}

#[test]
fn traces_say_that_the_map_is_not_shown_to_be_generic() {
    let (equation, line) =
        (case("prime/d3-p32003.curve"), "reconstruct --prime 32003 --method traces");
    let (code, found, _) = run_line(&format!("{line} -"), &equation);
    let planted = map(case("prime/d3-p32003.map"), 32_003);
    assert_eq!((code, map(&found, 32_003).is_right_equivalent(&planted)), (0, Ok(true)));
    assert!(found.contains("not shown to be generic") && !found.contains("nodes"), "{found}");
    let json = run_line(&format!("{line} --json -"), &equation).1;
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert!(json["genericity_proved"] == false && json["nodes"].is_null(), "{json}");
}

#[test]
fn a_sextic_has_its_pencil_with_none_one_or_three_maps() {
    let mut counts = Vec::new();
    for prime in (101..200).filter(|&n| planarmap::field::is_prime(n)) {
        let (code, found, _) =
            run_line(&format!("reconstruct --prime {prime} -"), case("spellings/plain.curve"));
        if code == 0 {
            assert!(found.contains("# P = mu^3"));
            counts.push(
                found.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).count(),
            );
            assert_eq!(
                run_line(&format!("branch --prime {prime} -"), &found).0 == 0,
                counts.last() != Some(&0)
            );
        }
    }
    counts.sort_unstable();
    counts.dedup();
    assert_eq!(counts, [0, 3, 9]);
}

#[test]
fn each_kind_of_failure_has_its_exit_code_and_cause() {
    let smooth = "x^6+y^6+z^6";
    let cubic = String::from_utf8(case("prime/d4-p32003.curve")).unwrap();
    for (arguments, input, code, words) in [
        ("reconstruct --prime 32003 -", smooth, 1, "is smooth"),
        ("reconstruct --prime 32003 -", "x^7+y^7+z^7", 1, "degree 7"),
        ("reconstruct --prime 32001 -", smooth, 2, "composite"),
        ("reconstruct --prime 3 -", smooth, 2, "at least 5"),
        ("reconstruct --prime -7 -", smooth, 2, "not a prime"),
        ("reconstruct --prime 18446744073709551629 -", smooth, 2, "below 2^63"),
        ("reconstruct --prime 101 -", "101*x^6", 2, "zero polynomial"),
        ("reconstruct --prime 101 -", "x^6+", 2, "line 1"),
        ("reconstruct --method ideals -", smooth, 2, "needs --prime"),
        ("reconstruct --prime 5 -", smooth, 3, "field is too small"),
        ("reconstruct --prime 32003 --memory-limit 0 -", &cubic, 3, "memory"),
        ("branch --prime 101 -", "s*t\nt*u\ns*u", 2, "common zero"),
        ("branch --prime 101 -", "s\nt\nu", 2, "no branching curve"),
    ] {
        assert_fails(run_line(arguments, input), code, words);
    }
    let json = run_line("reconstruct --json --prime 32003 -", smooth).1;
    assert!(json.starts_with(r#"{"status": "no-map", "reason": "singularity-counts""#));
}

#[test]
fn a_verdict_is_about_generic_maps_only() {
    for (arguments, name) in [("", "squares"), ("--json ", "squares"), ("", "klein-quintic")] {
        let curve = case(&format!("awkward/verdict-{name}.curve"));
        let (code, output, errors) = run_line(&format!("reconstruct {arguments}-"), curve);
        let said = if arguments.is_empty() { errors } else { output };
        assert!(code == 1 && said.contains("no generic map: "), "{said}");
        assert!(said.contains("one that is not generic may exist"), "{said}");
    }
}

#[test]
fn small_fields_decide_genericity_as_they_decide_reconstruction() {
    let (_, generic, _) = run_line("branch --prime 29 -", case("awkward/undecided-p29.map"));
    assert!(generic.contains("# the map is generic"), "{generic}");
    let (_, special, _) = run_line("branch --prime 7 -", case("awkward/undecided-p7.map"));
    assert!(special.contains("# the map is not generic"), "{special}");
    let (code, _, errors) = run_line("reconstruct --prime 7 -", special);
    assert!(code == 1 && errors.contains("repeated factor"), "{errors}");
}
