//! Each file in tests/cases/reports stands for a kind of input that was once misread or refused.

use crate::program::run;
use crate::{case, check_all, curve, is, refused};
use planarmap::Status::Syntax;
use planarmap::text::read_points;

fn path(number: &str) -> String {
    let mut paths = std::fs::read_dir(case("reports")).unwrap().map(|entry| entry.unwrap());
    let entry = paths.find(|entry| entry.file_name().to_str().unwrap().starts_with(number));
    entry.unwrap().path().to_str().unwrap().to_owned()
}

/// The lines of a command's output that are no comments.
fn result(arguments: &[&str], input: &str) -> String {
    let (code, text, message) = run(arguments, input);
    assert_eq!(code, 0, "{arguments:?}: {message}");
    text.lines().filter(|line| !line.starts_with('#')).map(|line| format!("{line}\n")).collect()
}

#[test]
fn each_table_has_the_same_points_and_gives_their_cusps() {
    let clean = std::fs::read_to_string(path("18")).unwrap().replace("NaN,NaN\n", "");
    let clean = read_points(clean.as_bytes()).unwrap().positions;
    assert_eq!((clean.len(), clean[0]), (48, [43.68, 630.45]));
    for number in ["02", "03", "04", "09", "10", "17", "18", "19"] {
        let points = read_points(&std::fs::read(path(number)).unwrap()).unwrap();
        assert_eq!(points.positions, clean, "{number}");
        let pieces = ["09", "18"].contains(&number).then(|| (0..48).map(|at| at / 12).collect());
        assert_eq!(points.pieces.map(|pieces| pieces.to_vec()), pieces, "{number}");
        assert!(!points.notes.is_empty());

        let maps = result(&["fit", "--degree", "2", &path(number)], "");
        let plot: serde_json::Value = serde_json::from_str(&result(
            &["plot", "--json", "--window", "-500,0,2000,900", "-"],
            &maps,
        ))
        .unwrap();
        let cusps: Vec<[f64; 2]> =
            serde_json::from_value(plot["panels"][0]["cusps"].clone()).unwrap();
        for [x, y] in [[-185.4, 245.0], [440.4, 479.4], [1680.6, 163.2]] {
            assert!(
                cusps.iter().any(|cusp| (cusp[0] - x).hypot(cusp[1] - y) < 0.5),
                "{number}: {cusps:?}"
            );
        }
    }
}

#[test]
fn a_fit_says_what_it_read() {
    let (_, text, _) = run(&["fit", "--degree", "2", &path("05")], "");
    assert!(
        text.starts_with("# note: line 1: took 2 pairs of columns")
            && text.contains("of 120 points"),
        "{text}"
    );
    let (_, json, _) =
        run(&["fit", "--degree", "2", "--json", "--columns", "y,x", &path("02")], "");
    assert!(
        json.contains(r#""notes": ["line 1: left out the title `Y location,X location`"]"#),
        "{json}"
    );
    let (_, text, _) = run(&["fit", "--degree", "2", &path("24")], "");
    let rms: f64 = text.split_once("RMS ").unwrap().1.split_once(' ').unwrap().0.parse().unwrap();
    assert!((rms / 8.3e-5 - 1.0).abs() < 0.05, "{text}");
}

#[test]
fn each_curve_gives_the_map() {
    let branched = result(&["branch", "-"], "s^2+s*t+2*t*u, t^2+u^2-3*s*u, 2*s^2+s*t+u^2");
    let maps = result(&["reconstruct", "-"], &branched);
    for number in ["08", "11", "13", "14", "15", "16"] {
        assert_eq!(result(&["reconstruct", &path(number)], ""), maps, "{number}");
    }
    let unspaced = std::fs::read_to_string(path("12")).unwrap().replace(" E", "E");
    assert_eq!(
        result(&["reconstruct", "--real", &path("12")], ""),
        result(&["reconstruct", "--real", "-"], &unspaced)
    );
}

#[test]
fn each_system_gives_its_basis() {
    assert_eq!(result(&["groebner", &path("20")], ""), "b^2-a\na*b-1\na^2-b\n");
    assert_eq!(result(&["groebner", &path("21")], ""), "b^2+2*a\na*b+2\na^2+2*b\n");
    assert_eq!(result(&["groebner", &path("23")], ""), "x(1)^2+100*x(2)\n");
    let (code, _, message) = run(&["groebner", "--saturate", "", &path("22")], "");
    assert!(code == 2 && message.contains("--saturate: the list is empty"), "{message}");
}

#[test]
fn a_left_side_is_no_name_and_a_divisor_no_comment() {
    let equations = [
        ("v = u^2", "-x^2+y*z"),
        ("Y = X^3 - X", "-x^3+x*z^2+y*z^2"),
        ("q = p^2", "-x^2+y*z"),
        ("uw = v^2", "x*z-y^2"),
        ("ab = 1", "x*y-z^2"),
        ("poly q = p^2", "x^2"),
        ("c = a^2+b^2-1", "x^2+y^2-z^2"),
        ("x^2 + y*z // B", "x^2+y*z"),
        ("x^2 + y*z % a conic", "x^2+y*z"),
    ];
    check_all(equations, |(text, expected)| is(curve(text), expected));
    let doubts = [
        "x^2 // z + y",
        "x^2 //z",
        "x^2 % z + y",
        "p^2 + q // q",
        "x^2 // alpha + y",
        "x^2 -- alpha + y",
    ];
    check_all(doubts, |text| refused(curve(text), Syntax, "may be a comment"));
    let (_, text, _) = run(&["branch", "-"], "s^2, t^2, u^2 # + s*t");
    assert!(text.starts_with("# note: line 1: took `# + s*t` for a comment\n"), "{text}");
}
