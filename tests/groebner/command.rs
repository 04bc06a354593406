//! `planarmap groebner` and `planarmap stages`.

use crate::program::{Outcome, assert_fails, run, run_line};

fn groebner(options: &[&str], polynomials: &str) -> Outcome {
    run(&[&["groebner"], options, &["-"]].concat(), format!("a,b\n7\n{polynomials}\n"))
}

#[test]
fn each_operation_prints_a_polynomial_a_line() {
    for (options, system, expected) in [
        (&[][..], "a^2+b^2-1, a-b", "a+6*b\nb^2+3\n"),
        (&[], "0", "0\n"),
        (&["--order", "lex"], "a-b^2, a*b-1", "b^3+6\na+6*b^2\n"),
        (&["--order", "elim:1"], "a-b^2", "a+6*b^2\n"),
        (&["--eliminate", "1"], "a-b^2, a*b-1", "b^3+6\n"),
        (&["--quotient", "-a"], "a^2*b", "a*b\n"),
        (&["--saturate", "a"], "a^2*b", "b\n"),
        (&["--intersect", "b"], "a", "a*b\n"),
        (&["--image", "a^2, a^3"], "b", "x0^3+6*x1^2\n"),
        (&["--radical"], "a^2, b^7-1", "b+6\na\n"),
        (&["--minimal"], "a*b, a", "a\n"),
        (&["--normal-form", "a^3, a^2-b"], "a^2-b", "a*b\n0\n"),
        (&["--syzygies"], "a, b", "6*b, a\n"),
    ] {
        assert_eq!(
            groebner(options, system),
            (0, expected.to_owned(), String::new()),
            "{options:?}"
        );
    }
}

#[test]
fn over_the_rationals_each_operation_is_lifted_or_says_that_it_is_modular() {
    let rational = |options: &[&str], polynomials: &str| {
        run(&[&["groebner"], options, &["-"]].concat(), format!("a,b\n0\n{polynomials}\n"))
    };
    let verified = "# verified modulo random primes, with an error probability below 2^-65\n";
    for (options, system, expected) in [
        (&[][..], "a^2+b^2-1, a-b", "a-b\nb^2-1/2\n"),
        (&[], "0", "0\n"),
        (&[], "a-0.25, 3*a-1", "1\n"),
        (&["--order", "lex"], "a-b^2, 3*a*b-1", "b^3-1/3\na-b^2\n"),
        (&["--eliminate", "1"], "a-b^2, 3*a*b-1", "b^3-1/3\n"),
        (&["--quotient", "a/2-1"], "(a-2)^2*b", "a*b-2*b\n"),
        (&["--saturate", "a"], "a^2*(2*b+1)", "b+1/2\n"),
        (&["--intersect", "b/3-1"], "a", "a*b-3*a\n"),
        (&["--image", "a^2/2, a^3"], "b", "x0^3-1/8*x1^2\n"),
        (&["--radical"], "a^2, (5*b-1)^3", "b-1/5\na\n"),
        (&["--normal-form", "a^3/7, 2*a^2-b"], "2*a^2-b", "1/14*a*b\n0\n"),
    ] {
        let expected = (0, format!("{verified}{expected}"), String::new());
        assert_eq!(rational(options, system), expected, "{options:?}");
    }
    let (_, text, _) = rational(&["--hilbert"], "a^2, b^2");
    assert!(text.contains("modulo the random prime") && text.contains("dimension 0, degree 4"));
    for (option, cause) in [("--syzygies", "only modulo a prime"), ("--radical", "dimension 1")] {
        assert_fails(rational(&[option], "a*b-1"), 2, cause);
    }
}

#[test]
fn invariants_are_comments_or_members() {
    let (_, text, _) = groebner(&["--hilbert", "--betti"], "a^2, b^2");
    assert!(text.starts_with("# dimension 0, degree 4\n") && text.contains("# total: 1 2 1\n"));
    let (_, json, _) = groebner(&["--hilbert", "--betti", "--json"], "a^2, b^2");
    let json = json.replace(' ', "");
    assert!(json.contains(r#""betti":[[1,0,0],[0,2,0],[0,0,1]]"#), "{json}");
    assert!(json.contains(r#""hilbert_numerator":[1,2,1]"#) && json.contains(r#"["b^2","a^2"]"#));
}

#[test]
fn failures_have_their_exit_codes() {
    let large = run_line("groebner --memory-limit 1 -", crate::case("groebner/cyclic8.ms"));
    for (outcome, expected, cause) in [
        (groebner(&["--quotient", "c"], "a"), 2, "--quotient"),
        (groebner(&["--radical", "--minimal"], "a"), 2, "cannot be used with"),
        (groebner(&["--betti"], "a-1"), 2, "homogeneous"),
        (groebner(&[], "a^40000*b-1, a*b^40000-2"), 3, "exponent overflow"),
        (large, 3, "memory"),
        (run_line("stages --prime 7 -", "y^2*z^2-x^4-y^4"), 1, "neither a node nor a cusp"),
    ] {
        assert_fails(outcome, expected, cause);
    }
}

#[test]
fn stages_print_their_ideals_and_tables() {
    let (code, text, _) = run_line("stages --prime 7 -", "y^2*z-x^2*z-x^3");
    assert!(code == 0 && text.contains("# adjoints: 2 forms in x,y,z\ny\nx\n# normalization: 3 "));
    let curve = crate::case("prime/d3-p101.curve");
    let (_, text, _) = run_line("stages --prime 101 --stage surface --betti -", curve);
    assert!(text.contains("# total: 1 27 105 189 189 105 27 1\n"));
    assert_eq!(text.lines().filter(|line| !line.starts_with('#')).count(), 27);
}
