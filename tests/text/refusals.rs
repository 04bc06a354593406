//! Broken and ambiguous curves: each is refused with its cause and its place.

use crate::{S, S_EXPANDED, check_all, curve, refused};
use planarmap::Status;
use planarmap::Status::{InvalidInput, Syntax};

#[test]
fn the_message_names_the_cause_and_the_place() {
    let cases = [
        ("", Syntax, "empty"),
        (" \n# nothing\n", Syntax, "empty"),
        ("ring r=0,(x,y,z),dp;", Syntax, "no polynomial"),
        ("x^2+y^2+", Syntax, "line 1, column 8: nothing follows `+`"),
        ("x^2+y*\n", Syntax, "line 1, column 6: nothing follows `*`"),
        ("x^2+y^", Syntax, "line 1, column 5: an exponent"),
        ("x^2+*y", Syntax, "line 1, column 5: expected a number"),
        ("x^2++y^2", Syntax, "line 1, column 5: expected"),
        ("*x", Syntax, "line 1, column 1: expected"),
        ("# é\r\n\r\nx² + (y² + z²", Syntax, "line 3, column 6: this `(` is never closed"),
        ("x+y)", Syntax, "line 1, column 4: this `)` closes nothing"),
        ("x*(y+z]", Syntax, "line 1, column 7: this `]` does not match"),
        ("x*()", Syntax, "line 1, column 4: expected"),
        ("x^2+\\\ny^2+z^2 ? 1", Syntax, "line 2, column 9: unexpected character `?`"),
        ("𝑥 + \\frac{y}{2} + z!", Syntax, "line 1, column 20: unexpected character `!`"),
        ("x + y\u{1b}", Syntax, "unexpected character `\\u{1b}`"),
        (
            "\u{1b}[32m# green\u{1b}[0m\nx + y + z",
            Syntax,
            "line 1, column 1: a terminal's colour code",
        ),
        ("x'^2+x^2+y^2", Syntax, "unexpected character `'`"),
        ("x^2 + \\foo y^2", Syntax, "unknown command"),
        ("x^6 + ... + z^6", Syntax, "left out"),
        ("x^6 + … + z^6", Syntax, "left out"),
        ("x^6 + \\cdots + z^6", Syntax, "left out"),
        ("x^6+y^6 + ...\n", Syntax, "left out"),
        ("x^6 + <<20>> + z^6", Syntax, "unexpected character `<`"),
        ("x^2 3*y^2", Syntax, "operator is missing before the number `3`"),
        ("1 000*x+y", Syntax, "operator is missing"),
        ("1.2.3*x+y", Syntax, "operator is missing"),
        ("1½x+y", Syntax, "unexpected character"),
        ("1,5*x+y", Syntax, "decimal point"),
        ("x+1,000*y", Syntax, "without separators"),
        ("x^2^3+y^8", Syntax, "ambiguous"),
        ("x^-1+y", Syntax, "negative exponent"),
        ("x^(1/2)+y", Syntax, "whole number"),
        ("x^1.5+y", Syntax, "whole number"),
        ("x^y", Syntax, "whole number"),
        ("x^2/y+z", Syntax, "divides by a variable"),
        ("x/(y+1)", Syntax, "divides by a variable"),
        ("x/0+y", InvalidInput, "division by zero"),
        ("x/(1-1)+y", InvalidInput, "division by zero"),
        ("x/0^-1+y", InvalidInput, "division by zero"),
        ("sqrt(2)*x+y", Syntax, "`sqrt` cannot be read"),
        ("Sqrt[2] x+y", Syntax, "cannot be read"),
        ("\\sqrt{2}x+y", Syntax, "cannot be read"),
        ("nan*x+y", Syntax, "`nan` cannot be read"),
        ("\\pi x+y", Syntax, "`pi` cannot be read"),
        ("x+y+z+w", InvalidInput, "line 1, column 7: too many variables: `w`"),
        ("x+y+I*z", InvalidInput, "too many variables"),
        ("x^2+y^2+z^2+X^2", InvalidInput, "`X` is a fourth"),
        ("2e+3*d+e", Syntax, "power of ten"),
        (
            "x^2+y^2+\n  z^3",
            InvalidInput,
            "line 2, column 3: the polynomial has three variables but is not homogeneous",
        ),
        (
            "x^2+y^2+z^2 = 1",
            InvalidInput,
            "line 1, column 15: the polynomial has three variables but is not homogeneous",
        ),
        ("x-x", InvalidInput, "zero polynomial"),
        ("0", InvalidInput, "zero polynomial"),
        ("x+y =", Syntax, "no right side"),
        ("= x+y", Syntax, "expected"),
        ("x+y = z = 0", Syntax, "a second `=`"),
        ("x+y = 0\n-y-z = 0", Syntax, "a second `=`"),
        ("x^2+y^2 > 0", Syntax, "unexpected character `>`"),
        ("x^2+y^2 != 0", Syntax, "unexpected character `!`"),
        ("x+y\ny+z", Syntax, "line 2, column 1: a second polynomial"),
        ("x+y, y+z", Syntax, "second polynomial"),
        ("ideal(x+y, y+z)", Syntax, "second polynomial"),
        ("f = x+y; g = y+z;", Syntax, "second polynomial"),
        ("f = x+y\ng = f^2", Syntax, "second polynomial"),
        (
            "s^2+t*u+u^2\n-t*u+s^2\n-s^2+u^2",
            Syntax,
            "line 2, column 1: this line looks like a second",
        ),
        ("32003\nx^2+y^2+z^2", Syntax, "second polynomial"),
        ("x^2 -- y^2", Syntax, "comment or two signs"),
        ("x^2+y^2\n--z^2", Syntax, "comment or two signs"),
        ("x^2+y^2 // 2024", Syntax, "comment or a division"),
        ("x^2+y^2\n\\\\ + z^2", Syntax, "comment or a line break"),
        ("x^2+y^2+z^2   (2.1)", Syntax, "number of an equation"),
        ("x+$y+z", Syntax, "unexpected character `$`"),
        ("x+y&z", Syntax, "unexpected character `&`"),
        ("x+\"y+z", Syntax, "unexpected character"),
        ("x+y#0+z", Syntax, "unexpected character `#`"),
        ("x+y (* z", Syntax, "line 1, column 5: this comment is never closed"),
        ("x+y % 7", Syntax, "unexpected character `%`"),
        ("ring r=32003,(x,y,z),dp; poly f=x+y;", InvalidInput, "modulo `32003`, but no prime"),
        ("R = ZZ/101[x,y,z]\nx+y", InvalidInput, "modulo `101`"),
        ("Mod(3, 7)*x+y", InvalidInput, "modulo `7`"),
        ("Poly(x+y, x, y, modulus=7)", InvalidInput, "modulo `7`"),
        ("x+y = 0 (mod 7)", InvalidInput, "modulo `7`"),
        ("piece,x,y\n0,1.5,2.5\n", Syntax, "line 1"),
    ];
    check_all(cases, |(text, status, words)| refused(curve(text), *status, words));
}

#[test]
fn two_long_curves_are_not_taken_for_one_that_was_cut() {
    for second in [S, S_EXPANDED, "x^6+y^6+z^6"] {
        refused(curve(format!("{S_EXPANDED}\n{second}\n")), Syntax, "second polynomial").unwrap();
    }
    let affine = "27*x^6-450*x^4*y+446*x^3*y^3+446*x^3-85*x^2*y^2+27";
    refused(curve(format!("{affine}\n{affine}\n")), Syntax, "second polynomial").unwrap();
}

#[test]
fn screen_copies_that_do_not_line_up_are_refused_by_name() {
    let copies = [
        "6       3 3      6\n27x  + 446x y  + 27y",
        "2\nx  + y",
        "o3 = 27x  + 446x y  + 27y\n\no3 : R",
        "        6       3 3\no3 = 27x  + 446x y  + 27y  + 1",
        "     2 6   49 4 2\no4 = -x  + --x y",
        "       2    2\no1 = x  + y",
    ];
    check_all(copies, |text| refused(curve(text), Syntax, "exponents on the line above"));
}

#[test]
fn files_that_are_not_text() {
    let files: [(&[u8], Status, &str); 7] = [
        (b"PK\x03\x04\x14\0", Syntax, "ZIP"),
        (b"%PDF-1.5\nx+y", Syntax, "PDF"),
        (b"{\\rtf1\\ansi x+y}", Syntax, "rich text"),
        (b"x^2+y^2\0+z^2", Syntax, "NUL"),
        (b"\xff\xfex\0+\0y", Syntax, "broken UTF-16"),
        (b"\xff\xfex\0\0\xd8", Syntax, "broken UTF-16"),
        (b"x\xfd+y\xfd", Syntax, "line 1, column 2: a character in an unknown encoding"),
    ];
    check_all(files, |(bytes, status, words)| refused(curve(bytes), *status, words));
}
