//! Coefficients, exponents and moduli at their edges.

use crate::{S, S_EXPANDED, check_all, curve, field, is, options, refused};
use planarmap::Status::{InvalidInput, InvalidModulus, LimitExceeded, Syntax};
use planarmap::text::{Rationals, Reals, print, read_curve};
use planarmap::{Error, Field, Form};

fn modular(text: &str, prime: u64) -> Result<Form, Error> {
    read_curve(text.as_bytes(), field(prime), &options()).map(|read| read.value)
}

fn real(text: &str) -> Result<Vec<f64>, Error> {
    read_curve(text.as_bytes(), Reals, &options()).map(|read| read.value.coefficients().to_vec())
}

fn with_first_term(term: &str) -> String {
    S_EXPANDED.replacen("27*x^6", term, 1)
}

#[test]
fn terms_combine_before_the_degree_is_taken() {
    for text in
        [format!("{S}+x^7-x^7"), with_first_term("54*x^6/2"), with_first_term("-x**6+28*x**6")]
    {
        assert_eq!(curve(&text).unwrap(), S_EXPANDED);
        assert_eq!(modular(&text, 32003).unwrap(), modular(S, 32003).unwrap());
        assert_eq!(real(&text).unwrap(), real(S).unwrap());
    }
    assert_eq!(modular(&format!("{S}+32003*x^7"), 32003).unwrap().degree(), 6);
}

#[test]
fn residues() {
    let huge = S.replacen("27", "590351150590926780366875", 1);
    assert_eq!(modular(&huge, 32003).unwrap(), modular(S, 32003).unwrap());
    let cases = [
        (
            format!("{S}+x^6/32003"),
            InvalidInput,
            "division by zero: the denominator is 0 modulo 32003",
        ),
        (format!("{S}+32003*x^6/32003"), InvalidInput, "division by zero"),
        (format!("32003*({S})"), InvalidInput, "the zero polynomial modulo 32003"),
        (with_first_term("27.5*x^6"), Syntax, "line 1, column 1: a decimal coefficient"),
        (with_first_term("27e0*x^6"), Syntax, "decimal"),
        (
            format!("R = GF(101)[x,y,z]\n{S}"),
            InvalidInput,
            "modulo `101`, but the prime given is 32003",
        ),
    ];
    check_all(cases, |(text, status, words)| refused(modular(text, 32003), *status, words));
}

#[test]
fn a_text_may_state_its_own_prime() {
    let texts = [
        "R = ZZ/101[x,y,z]\nx-y/2",
        "ring r = 101,(x,y,z),dp; poly f = x+50y;",
        "ring r = 0,(x,y,z),dp; poly f = x-1/2y;",
        "P<x,y,z> := PolynomialRing(GF(101), 3); f := x + 50*y;",
        "Mod(1, 101)*x + Mod(50, 101)*y",
        "(Mod(1, 101)*x + Mod(-51, 101)*y)",
        "Poly(x + 50*y, x, y, modulus=101)",
        "Projective Plane Curve over Finite Field of size 101 defined by x + 50*y",
        "x + 50y mod 101",
        "x + 50y \\equiv 0 \\pmod{101}",
    ];
    check_all(texts, |text| {
        is(modular(text, 101).map(|form| print::curve(&form).to_string()), "x+50*y")
    });
}

#[test]
fn exponents_never_wrap() {
    let cases = [
        ("262", InvalidInput, "degree 262"),
        ("65542", LimitExceeded, "limit on the degree"),
        ("4294967302", LimitExceeded, "limit on the degree"),
        ("18446744073709551622", LimitExceeded, "limit on the degree"),
    ];
    for (exponent, status, words) in cases {
        for term in [format!("27*x^{exponent}"), format!("27*(x)^{exponent}")] {
            let text = with_first_term(&term);
            refused(curve(&text), status, words).unwrap();
            refused(modular(&text, 32003), status, words).unwrap();
            refused(real(&text), status, words).unwrap();
        }
        refused(curve(format!("x{exponent}+y6+z6+x3y3")), status, words).unwrap();
    }
    refused(modular("2^18446744073709551622*x+y", 101), LimitExceeded, "limit").unwrap();
}

#[test]
fn moduli_near_a_word() {
    refused(Field::new(3215031751), InvalidModulus, "composite").unwrap();
    let number = 590351150590926780366875123456789u128;
    for prime in [5, 2147483659, 4294967291, 9223372036854775783] {
        let form = modular(&format!("{number}*x-y+z/2"), prime).unwrap();
        let expected = [(number % u128::from(prime)) as u64, prime - 1, prime.div_ceil(2)];
        assert_eq!(form.coefficients(), expected);
    }
}

#[test]
fn decimals_are_exact_over_the_rationals() {
    assert_eq!(curve("0.1*x+1e-2*y-12.50e1*z").unwrap(), "10*x+y-12500*z");
    let has_decimals =
        |text: &str| read_curve(text.as_bytes(), Rationals, &options()).unwrap().has_decimals;
    assert!(has_decimals("0.5*x+y") && !has_decimals("x/2+y = 0."));
}

#[test]
fn floats_round_once_and_scale_when_they_must() {
    assert_eq!(
        real("0.1*x-1/3*y+9007199254740993*z").unwrap(),
        [0.1, -1.0 / 3.0, 9007199254740992.0]
    );
    let zeros = "0".repeat(5000);
    for text in
        [format!("3{zeros}*x-6{zeros}*y"), "3e-400*x-6e-400*y".into(), "10^400*(x-2y)".into()]
    {
        let line = real(&text).unwrap();
        assert!(line[0].is_normal() && (line[1] / line[0] + 2.0).abs() < 1e-14, "{line:?}");
    }
    let quotient = real(&format!("1{zeros}/4{zeros}*x+y")).unwrap();
    assert!((quotient[0] - 0.25).abs() < 1e-15 && quotient[1] == 1.0);
    assert_eq!(real("x+y+0.1*x^2+0.2*x^2-0.3*x^2").unwrap(), [1.0, 1.0, 0.0]);
    refused(real("(10^30+27)*x-10^30*x+y"), Syntax, "cancel").unwrap();
    refused(real("1e400*x+1e-400*y"), Syntax, "differ too much").unwrap();
    refused(real("x/(0.1+0.2-0.3)"), InvalidInput, "division by zero").unwrap();
}
