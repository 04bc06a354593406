//! `reconstruct` and `branch` without `--prime`.

use crate::{case, curve, path};
use std::process::Command;

/// The exit code, and standard output followed by standard error.
fn run(arguments: &[&str]) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_planarmap")).args(arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

fn scratch(name: &str, content: &str) -> String {
    let path = format!("{}/rational-{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, content).unwrap();
    path
}

#[test]
fn the_printed_maps_branch_along_the_curve() {
    for name in ["rational/d2_b9_1.curve", "rational/d3_b9_1.curve"] {
        let (code, maps) = run(&["reconstruct", &path(name)]);
        assert!(code == 0 && maps.contains("over Q") && maps.contains("2^-65"), "{maps}");
        let (code, equation) = run(&["branch", &scratch("maps", &maps)]);
        assert!(code == 0 && equation.contains("# the map is generic"), "{equation}");
        assert_eq!(curve(equation), curve(case(name)));
    }
}

#[test]
fn a_pencil_without_a_root_is_an_answer_that_points_to_the_reals() {
    let (code, text) = run(&["reconstruct", &path("spellings/plain.curve")]);
    assert!(code == 0 && text.lines().all(|line| line.starts_with('#')), "{text}");
    assert!(text.contains("mu^3-26112*mu-1300480") && text.contains("--real"), "{text}");
}

#[test]
fn each_failure_has_its_code_and_its_words() {
    let twisted = path("no-rational-map/d3_nonsplit_2_3.curve");
    let rounded = scratch("rounded", "x^6+0.333*y^6+z^6");
    let huge = scratch("huge", "2^70000*x^6+y^6+z^6");
    for (file, expected, words) in [
        (&twisted, 1, ["\"no-rational-map\"", "\"primes\": [2, 3]"]),
        (&rounded, 1, ["\"no-map\"", "--real"]),
        (&huge, 3, ["\"limit-exceeded\"", "65536"]),
    ] {
        let (code, text) = run(&["reconstruct", "--json", file]);
        assert!(code == expected && words.iter().all(|word| text.contains(word)), "{text}");
    }
}
