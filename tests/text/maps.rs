//! Maps as lines, lists and points of the projective plane.

use crate::{check_all, is, options, refused};
use planarmap::Error;
use planarmap::Status::{InvalidInput, Syntax};
use planarmap::text::{Rationals, print, read_map, read_maps};

/// Each map as `a,b,c`, with ` | ` between them.
fn maps(text: &str) -> Result<String, Error> {
    let read = read_maps(text.as_bytes(), Rationals, &options())?;
    let maps: Vec<_> =
        read.value.iter().map(|map| print::map(map).to_string().replace('\n', ",")).collect();
    Ok(maps.join(" | "))
}

#[test]
fn layouts() {
    let layouts = [
        "A\nB\nC\n",
        "# a map\r\nA\r\n# and\r\nB\r\nC",
        "A\n\nB\n\nC",
        "A, B, C",
        "A,\nB,\nC,\n",
        "A;\nB;\nC;",
        "A : B : C",
        "(A : B : C)",
        "[A : B : C]",
        "(A, B, C)",
        "{A, B, C}",
        "[A; B; C]",
        "[A, B, C]~",
        "[\n    A,\n    B,\n    C\n]",
        "[\"A\", \"B\", \"C\"]",
        "((A) : (B) : (C))",
        "(A)\n(B)\n(C)",
        "matrix{{A, B, C}}",
        "matrix {{A}, {B}, {C}}",
        "Matrix([[A], [B], [C]])",
        "ideal(A,B,C)",
        "o2 = | A B C |\n\n             1      3\no2 : Matrix R  <-- R",
        "{-2} | A |\n{-2} | B |\n{-2} | C |",
        "Scheme endomorphism of Projective Space of dimension 2 over Rational Field\n  Defn: Defined on coordinates by sending (s : t : u) to\n        (A : B : C)",
        "Mapping from: Prj: P to Prj: P\nwith equations : \nA\nB\nC",
        "R = QQ[s,t,u]; S = QQ[x,y,z]; f = map(R, S, {A, B, C})",
        "ring r = 0,(s,t,u),dp;\nideal F = A,B,C;",
        "map f = r, A, B, C;",
        "_[1]=A\n_[2]=B\n_[3]=C",
        "m[1,1]=A\nm[1,2]=B\nm[1,3]=C",
        "[1]:\n   A\n[2]:\n   B\n[3]:\n   C",
        "x: A\ny: B\nz: C",
        "f: A : B : C",
        "F0 = A\nF1 = B\nF2 = C",
        "F_2 := C; F_0 := A; F_1 := B;",
        "poly f = A; poly g = B; poly h = C;",
        "z = C\nx = A\ny = B",
        "x(s,t,u) = A, y(s,t,u) = B, z(s,t,u) = C",
        "{y -> B, z -> C, x -> A}",
        "(x : y : z) = (A : B : C)",
        "f = (A : B : C).",
        "f(s, t, u) = [A, B, C]",
        "f: (s:t:u) ↦ (A : B : C)",
        "$(s:t:u) \\mapsto \\left(A \\colon B \\colon C\\right)$",
        "\\left[ A, \\  B, \\  C\\right]",
        "\\begin{pmatrix} A \\\\ B \\\\ C \\end{pmatrix}",
        "Out[2]= {A, B, C}",
    ];
    for [a, b, c] in [["s^2+t*u", "s*u+t^2", "s*t+u^2"], ["-s^2+t*u", "-s*u+t^2", "-s^2-u^2"]] {
        let fill = |layout: &str| layout.replace('A', a).replace('B', b).replace('C', c);
        check_all(layouts, |layout| is(maps(&fill(layout)), &fill("A,B,C")));
    }
}

#[test]
fn values() {
    let cases = [
        ("s2+tu,t2+su,u2+st", "s^2+t*u,s*u+t^2,s*t+u^2"),
        ("(tu : su : st)", "t*u,s*u,s*t"),
        ("s : t : u", "s,t,u"),
        ("z : x : y", "u,s,t"),
        ("[x^2, y^2, z^2]", "s^2,t^2,u^2"),
        ("s/2, t/3, u", "3*s,2*t,6*u"),
        ("s^2+t, t^2+s, 1", "s^2+t*u,s*u+t^2,u^2"),
        ("s, 0, u", "s,0,u"),
        ("+1.0*s\n-2.0*t\n+3.0*u", "s,-2*t,3*u"),
        ("s^2\n+t*u\nt^2\n+s*u\nu^2\n-s*t", "s^2+t*u,s*u+t^2,-s*t+u^2"),
        ("s^2+s*t\n  -u^2\n-s^2+t^2\n  +u^2\n-s^2", "s^2+s*t-u^2,-s^2+t^2+u^2,-s^2"),
        ("s^2\n-t^2,\nt^2\n-u^2,\nu^2\n-s*t", "s^2-t^2,t^2-u^2,-s*t+u^2"),
        ("s\n-t\n-u\n\n-s/2\n-t\nu\n", "s,-t,-u | -s,-2*t,2*u"),
        ("s\nt\nu\nt^2\nu^2\ns^2", "s,t,u | t^2,u^2,s^2"),
        ("s+t\n-s\n-s+u\n-s-t\nu\ns", "s+t,-s,-s+u | -s-t,u,s"),
        ("{{s, t, u}, {u, t, s}}", "s,t,u | u,t,s"),
        ("(s : t : u)\n(u : t : s)", "s,t,u | u,t,s"),
    ];
    check_all(cases, |(text, expected)| is(maps(text), expected));
}

#[test]
fn refusals() {
    let cases = [
        ("s\nt", Syntax, "the count is 2"),
        ("s,t,u,s", Syntax, "the count is 4"),
        ("s\nt\n\nu\ns\nt\nu", Syntax, "the count is 2"),
        ("[[s,t],[u,s],[t,u]]", Syntax, "the count is 2"),
        ("s,,t,u", Syntax, "line 1, column 3: nothing stands before"),
        ("(s : t : u", Syntax, "bracket missing"),
        (
            "s^2\nt^2\nu^3",
            InvalidInput,
            "line 3, column 1: the forms of the map are not homogeneous of one degree",
        ),
        ("0,0,0", InvalidInput, "zero polynomial"),
        ("s/u, t/u, 1", Syntax, "divides by a variable"),
        ("s+t = u, t, u", Syntax, "not an equation"),
        ("1,5*s\n2*t\n3*u", Syntax, "decimals with a point"),
        ("s\n-t\nu\n-s\nt\n-u", Syntax, "unclear"),
        ("s\n+t\nu", Syntax, "unclear"),
        ("2*(s : t : u)", Syntax, "unexpected `:`"),
    ];
    check_all(cases, |(text, status, words)| refused(maps(text), *status, words));
    refused(read_map(b"s,t,u\n\nu,t,s", Rationals, &options()), InvalidInput, "holds 2 maps")
        .unwrap();
}

#[test]
fn the_variables_are_told() {
    let read = read_map(b"(a, b) -> (a*b, a, 1)", Rationals, &options()).unwrap();
    assert_eq!(read.variables.to_string(), "(s : t : u) = (a : b : 1)");
    assert_eq!(read.variables.names(), [Some("a"), Some("b"), None]);
    assert!(read.variables.is_affine());
}
