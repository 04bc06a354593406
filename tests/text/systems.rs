//! msolve's format, and sparse polynomials in named variables.

use crate::{check_all, field, is, refused};
use planarmap::Error;
use planarmap::Status::{InvalidInput, InvalidModulus, LimitExceeded, Syntax};
use planarmap::poly::sparse::{Order, Ring};
use planarmap::text::{print, read_polynomial, read_polynomials, read_system};

fn system(text: &str) -> Result<String, Error> {
    let system = read_system(text.as_bytes(), Order::Grevlex)?;
    let printed: Vec<_> =
        system.polynomials.iter().map(|p| print::sparse(p, &system.names).to_string()).collect();
    Ok(printed.join(","))
}

#[test]
fn layouts() {
    let texts = [
        "x,y\n101\nx^2-y,\nx*y+1/2\n",
        "\u{feff}# a system\r\nx, y,\r\n\r\n101\r\n x**2 - y ,\r\n x*y + 51,\r\n",
        "x y\n101\nx^2\n-y, x*\ny\n+51;",
        "x,\ny\n101\n[x^2 = y, (2*x*y+1)/2]",
        "x,y\n101\nx^2-y\nx*y+51",
    ];
    check_all(texts, |text| is(system(text), "x^2+100*y,x*y+51"));
    let cases = [
        ("xy,x,y,x2,e\n7\nxy+x*y+x2*e", "x*y+x2*e+xy"),
        ("b,a\n7\na+b,0,7*a,3", "b+a,0,0,3"),
        ("a_1,a1,ring,of\n7\nring*a_1,of+a1", "a_1*ring,a1+of"),
        ("x(1),x(2)\n7\nx(2)^65535-x(1)", "x_2^65535+6*x_1"),
    ];
    check_all(cases, |(text, expected)| is(system(text), expected));
}

#[test]
fn refusals() {
    let cases = [
        ("", Syntax, "line of variables"),
        ("101\nx,y\nx", Syntax, "line of variables"),
        ("x^2+y\n", Syntax, "line of variables"),
        ("x,y,x\n101\nx", Syntax, "line 1, column 5: the variable `x` is listed twice"),
        ("x,y\n2*x+y", Syntax, "line 2, column 1: a line with the prime"),
        ("x,y\n0\nx", InvalidModulus, "characteristic 0"),
        ("x,y\n3215031751\nx", InvalidModulus, "composite"),
        ("x,y\n18446744073709551629\nx", InvalidModulus, "too large"),
        ("x,y\n101\n", Syntax, "no polynomial"),
        ("x,y\n101\nx+z", Syntax, "line 3, column 3: `z` is not a declared variable"),
        ("x,y\n101\nxy", Syntax, "not a declared variable"),
        ("x,y\n101\nx,\ny\nx*y", Syntax, "line 5, column 1: a comma or an operator is missing"),
        ("x,y\n101\nx\n-y\nx*y", Syntax, "unclear"),
        ("x,y\n101\nx,,y", Syntax, "nothing stands"),
        ("x,y\n101\nx:y", Syntax, "unexpected `:`"),
        ("x,y\n101\nx^65536", LimitExceeded, "limit on the degree"),
        ("x,y\n101\nx^65535*x^7", LimitExceeded, "limit on the degree"),
        ("x,y\n101\nx/101", InvalidInput, "division by zero"),
        ("x,y\n101\n0.5*x", Syntax, "decimal"),
    ];
    check_all(cases, |(text, status, words)| refused(system(text), *status, words));
}

#[test]
fn polynomials_in_a_given_ring() {
    let (ring, names) = (Ring::new(field(101), 2, Order::Lex).unwrap(), ["b", "a"]);
    let polynomial = read_polynomial(b"(a^2+b)^2", ring, &names).unwrap();
    assert_eq!(print::sparse(&polynomial, &names).to_string(), "b^2+2*b*a^2+a^4");
    assert_eq!(print::sparse(&polynomial, &[""; 0]).to_string(), "x0^2+2*x0*x1^2+x1^4");
    assert_eq!(read_polynomials(b"ideal(a, b, 1)", ring, &names).unwrap().len(), 3);
    assert!(read_polynomials(b"", ring, &names).unwrap().is_empty());
    refused(read_polynomial(b"a, b", ring, &names), Syntax, "holds 2 polynomials").unwrap();
    refused(read_polynomial(b"a", ring, &["a"]), InvalidInput, "has 2 variables").unwrap();
    refused(read_polynomial(b"a", ring, &["a", "a"]), InvalidInput, "two variables have the name")
        .unwrap();
}
