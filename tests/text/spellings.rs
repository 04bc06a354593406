//! Curves as programs and people write them.

use crate::{S, S_EXPANDED, check_all, curve, field, is, options, refused, utf16};
use planarmap::Status::InvalidInput;
use planarmap::text::{Rationals, Reals, print, read_curve};

/// The paper's sextic, in the order of the monomials.
const SEXTIC: [i64; 28] = [
    32, 0, 16, 196, 96, -32, 72, 352, 44, -16, 436, 140, 52, -80, 1, -280, 700, 184, -266, -36, 0,
    144, -272, 209, 128, -132, 2, 0,
];

#[test]
fn every_file_is_the_papers_sextic_in_every_domain() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/spellings");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| path.extension().is_some()).collect();
    assert!(paths.len() >= 17);
    let field = field(32003);
    for path in paths {
        let bytes = std::fs::read(&path).unwrap();
        let exact = read_curve(&bytes, Rationals, &options())
            .unwrap_or_else(|e| panic!("{path:?}: {e}"))
            .value;
        let modular = read_curve(&bytes, field, &options()).unwrap().value;
        let real = read_curve(&bytes, Reals, &options()).unwrap().value;
        let (exact, modular, real) =
            (exact.coefficients(), modular.coefficients(), real.coefficients());
        assert_eq!([exact.len(), modular.len(), real.len()], [28; 3], "{path:?}");
        for (at, expected) in SEXTIC.into_iter().enumerate() {
            assert_eq!(&exact[at] * 32, &exact[0] * expected, "{path:?}");
            let scaled = field.mul(modular[0], field.reduce_signed(expected));
            assert_eq!(field.mul(modular[at], 32), scaled, "{path:?}");
            assert!((32.0 * real[at] / real[0] - expected as f64).abs() < 1e-11, "{path:?}");
        }
    }
}

#[test]
fn what_stands_around_a_curve_is_left_out() {
    let frames = [
        // Macaulay2
        "R = QQ[x,y,z]\nB = @",
        "R=QQ[x,y,z];\nI = ideal(@);",
        "kk = QQ\nR = kk[x,y,z]\nB = @",
        "ideal @",
        "ideal {@}",
        "matrix {{@}}",
        "-- the branching curve\n@ -- a sextic",
        "-* two\nlines *- @",
        "-- x^2+y^2\n@",
        "i1 : R = QQ[x,y,z]\n\no1 = R\n\no1 : PolynomialRing\n\ni2 : toString B\n\no2 = @\n\ni3 : ",
        "i5 : B = @",
        "o7 = ideal(@)\n\no7 : Ideal of R",
        // Singular
        "ring r = 0,(x,y,z),dp;\npoly f = @;\nf;",
        "LIB \"elim.lib\";\nring r=0,(x,y,z),(c,dp); short=0; ideal I = @;",
        "_[1]=@",
        "I[1]=@",
        "// ** redefining f\n@; // the curve",
        "> f;\n@\n> ",
        "> poly f = @;\n/*\n1 2\nand so on\n*/",
        "@ // x,y,z",
        "In [1]: f = x^6\n  + y^6\nOut[1]: @",
        "/* a\n * b */ @",
        // PARI
        "%3 = @",
        "? f\n%12 = @\ntime = 3 ms.\n? ",
        "\\\\ from gp\nf = @;",
        "gp > f = @",
        "f = {\n@\n}",
        // SymPy and Sage
        "Poly(@, x, y, z, domain='ZZ')",
        "Eq(@, 0)",
        "Eq(0, -(@))",
        "from sympy import *\nx, y, z = symbols('x y z')\nf = @\nprint(f)",
        "import sympy as sp\nx, y, z = sp.symbols(\"x, y, z\")\nf = sp.expand(@)",
        "In [4]: f\nOut[4]: @",
        ">>> f\n@\n>>> ",
        "'@'",
        "\"@\"",
        "f = lambda x, y, z: @",
        "R.<x,y,z> = PolynomialRing(QQ)\nf = @",
        "sage: R.<x,y,z> = QQ[]\nsage: f = @",
        "var('x y z')\n@ == 0",
        "Ideal (@) of Multivariate Polynomial Ring in x, y, z over Rational Field",
        "Projective Plane Curve over Rational Field defined by @",
        "C = Curve(@)",
        "I = R.ideal([@])",
        "(x, y, z) |--> @",
        // Magma, Maple, Mathematica, Maxima, MATLAB and Julia
        "P<x,y,z> := PolynomialRing(Rationals(), 3);\nf := @;",
        "P2<x,y,z> := ProjectiveSpace(Rationals(), 2);\nC := Curve(P2, @);",
        "Curve over Rational Field defined by\n@",
        "[\n    @\n]",
        "> restart: with(algcurves):\n> B := @:",
        "f := (x, y, z) -> @;",
        "Out[3]= @",
        "In[1]:= InputForm[f]\n\nOut[1]//InputForm=\n@",
        "f[x_, y_, z_] := @ (* the curve *)",
        "Expand[@] == 0",
        "(%o2) @",
        "f : @$",
        "syms x y z\nf = @; % the curve",
        "ans =\n\n@\n",
        "f = AT(x,y,z) @;",
        "julia> R, (x, y, z) = polynomial_ring(QQ, [\"x\", \"y\", \"z\"])\njulia> f = @",
        // Papers and mail
        "$@$",
        "$$ @ = 0. $$",
        "\\[ B(x,y,z) = @ \\,. \\]",
        "\\( @ = 0 \\),",
        "% the curve\n\\begin{equation}\\label{eq:B}\n@ = 0.\n\\end{equation}",
        "\\begin{align*}\nB &= @ \\\\\n  &= 0\n\\end{align*}",
        "\\mathcal{B} \\colon @ = 0",
        "B: @ = 0",
        "B = @ = 0",
        "Branching curve: @",
        "The branching curve is:\n@",
        "F(x : y : z) = @",
        "V(@)",
        "@ = 0   (2.1)",
        "R = PolynomialRing(ZZ, 3, 'x,y,z')\n@",
        "--the curve\n@ // 2nd try",
        "```\n@\n```",
        "`@`",
        "\n\n\t @ \t\n\n\n",
        "+@",
        "((((((((((@))))))))))",
        "@.",
        "@;;",
        "@\u{1a}",
        "@  # f = 1",
        "\u{feff}\u{feff}@\u{200b}",
    ];
    for body in [S, S_EXPANDED] {
        check_all(frames, |frame| {
            is(curve(frame.replace('@', body).replace("AT", "@")), S_EXPANDED)
        });
    }
}

#[test]
fn notations() {
    let cases = [
        ("x**2 - 3*y*z", "x^2-3*y*z"),
        ("x^(2) - 3 y z", "x^2-3*y*z"),
        ("x^{2}-3yz", "x^2-3*y*z"),
        ("x2-3yz", "x^2-3*y*z"),
        ("x.^2 - 3.*y.*z", "x^2-3*y*z"),
        ("x ^ 2.0 + -3 * y * z", "x^2-3*y*z"),
        ("x x + y*-3*z", "x^2-3*y*z"),
        ("-x^2--2*x^2-3*y*z", "x^2-3*y*z"),
        ("x² – 3 × y ⋅ z", "x^2-3*y*z"),
        ("𝑥²\u{a0}−\u{2009}3𝑦𝑧", "x^2-3*y*z"),
        ("ｘ＾２－３ｙｚ", "x^2-3*y*z"),
        ("α² − 3βγ", "x^2-3*y*z"),
        ("\\alpha^2 - 3\\beta\\gamma", "x^2-3*y*z"),
        ("\\mathit{x}^{2} - 3 \\, y \\cdot z", "x^2-3*y*z"),
        ("x_{0}^{2}-3x_{1}x_{2}", "x^2-3*y*z"),
        ("x^{2}_{0}-3x_{1}x_{2}", "x^2-3*y*z"),
        ("x^2_0-3x_1x_2", "x^2-3*y*z"),
        ("x_0^2-3x_1x_2", "x^2-3*y*z"),
        ("x₀² − 3x₁x₂", "x^2-3*y*z"),
        ("x0^2-3x1x2", "x^2-3*y*z"),
        ("x1^2-3*x2*x3", "x^2-3*y*z"),
        ("x2*x2-3*x3*x4", "x^2-3*y*z"),
        ("x1*x1-3*y1*z1", "x^2-3*y*z"),
        ("x[1]^2-3*x[2]*x[3]", "x^2-3*y*z"),
        ("x(1)^2-3*x(2)*x(3)", "x^2-3*y*z"),
        ("$.1^2 - 3*$.2*$.3", "x^2-3*y*z"),
        ("P.1^2 - 3*P.2*P.3", "x^2-3*y*z"),
        ("Subscript[x, 1]^2 - 3 Subscript[x, 2] Subscript[x, 3]", "x^2-3*y*z"),
        ("xx^2-3*yy*zz", "x^2-3*y*z"),
        ("px^2-3*py*pz", "x^2-3*y*z"),
        ("x^2 = 3yz", "x^2-3*y*z"),
        ("x^2\n= y*z\n+ 2*y*z", "x^2-3*y*z"),
        ("x^2 -\n\n3*y*\nz", "x^2-3*y*z"),
        ("x^2 \\\n    - 3*y*z", "x^2-3*y*z"),
        ("x^2 ...\n    - 3*y*z", "x^2-3*y*z"),
        ("x^2\r-3*y*z\r", "x^2-3*y*z"),
        ("x^2\n# the rest\n-3*y*z", "x^2-3*y*z"),
        ("&x^2 \\\\[2pt]\n&{}- 3 y z \\nonumber", "x^2-3*y*z"),
        ("x6+y6+z6", "x^6+y^6+z^6"),
        ("x10y2-z12", "x^10*y^2-z^12"),
        ("xy+yz+zx", "x*y+x*z+y*z"),
        ("xy^2+z^3", "x*y^2+z^3"),
        ("xyz = x^3", "-x^3+x*y*z"),
        ("y2z=x3", "-x^3+y^2*z"),
        ("y = x^2", "-x^2+y*z"),
        ("v = u^2 + v^2", "-x^2-y^2+y*z"),
        ("x(y+z) = z^2", "x*y+x*z-z^2"),
        ("(x+y)(x-y)z", "x^2*z-y^2*z"),
        ("2\\left(x+y\\right)^{2}-\\bigl[z\\bigr]^2", "2*x^2+4*x*y+2*y^2-z^2"),
        ("(x+y)^2\n-2*(x+z)^2", "-x^2+2*x*y-4*x*z+y^2-2*z^2"),
        ("-x^2+(-y)^2-2^2*z^2", "-x^2+y^2-4*z^2"),
        ("x^0*y+(x+y)^0*z+0^0*x", "x+y+z"),
        ("x/2+y/3+z", "3*x+2*y+6*z"),
        ("1/2x+1/3y+z", "3*x+2*y+6*z"),
        ("1//2*x + 1//3*y + z", "3*x+2*y+6*z"),
        ("½x + ⅓y + z", "3*x+2*y+6*z"),
        ("\\frac{1}{2}x+\\frac{y}{3}+z", "3*x+2*y+6*z"),
        ("\\tfrac12x+\\dfrac {\\frac{2}{3}} {2} y+z", "3*x+2*y+6*z"),
        ("Rational(1, 2)*x + S(1)/3*y + Integer(1)*z", "3*x+2*y+6*z"),
        ("2^-1*x+3^(-1)*y+z/(3-2)", "3*x+2*y+6*z"),
        ("(3x+2y+6z)/6", "3*x+2*y+6*z"),
        ("x/2/3+y/-6+z/2^-1", "x-y+12*z"),
        ("0.5*x+.25 y+1.5E+1z", "2*x+y+60*z"),
        ("5.*^-1 x + 0.25`20. y + 1.5 \\times 10^{1} z", "2*x+y+60*z"),
        ("12\\\n    34*x+y", "1234*x+y"),
        ("x^18+z^18", "x^18+z^18"),
        ("y^2+z", "x*z+y^2"),
    ];
    check_all(cases, |(text, expected)| is(curve(text), expected));
}

#[test]
fn lines_cut_by_a_terminal_or_by_macaulay2() {
    let text = "12345678901234567890*x^12+123456*x^10*y*z+1234567*y^12-987654321*y^10*z^2+1234567890123*z^12";
    for width in 40..text.len() {
        let lines: Vec<_> =
            text.as_bytes().chunks(width).map(|line| str::from_utf8(line).unwrap()).collect();
        assert_eq!(curve(lines.join("\r\n")).as_deref(), Ok(text), "{width}");
        let screen =
            format!("o3 = {}", lines.join(&format!("\n     {}\n     ", "-".repeat(width))));
        assert_eq!(curve(screen).as_deref(), Ok(text), "{width}");
    }
    let words = "32 x^6 + 16 x^5 z + 196 x^4 y^2 + 96 x^4\n y z - 32 x^4 z^2";
    assert_eq!(curve(words).unwrap(), "32*x^6+16*x^5*z+196*x^4*y^2+96*x^4*y*z-32*x^4*z^2");
}

#[test]
fn encodings() {
    let text = "# Kurve für 𝑥\r\nx² − 3·y·z\r\n";
    let marked = format!("\u{feff}{text}");
    let utf32 = |bytes: fn(u32) -> [u8; 4]| marked.chars().flat_map(|c| bytes(c.into())).collect();
    let files = [
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf32(u32::to_le_bytes),
        utf32(u32::to_be_bytes),
        b"# Kurve f\xfcr x\r\nx\xb2 \x96 3\xb7y\xd7z".to_vec(),
        b"\xef\xbb\xbf# \x83\x65\x83\x58\nx^2-3*y*z".to_vec(),
    ];
    check_all(files, |bytes| is(curve(bytes), "x^2-3*y*z"));
}

/// The curve and what its variables stand for.
fn with_variables(text: &str, order: Option<&str>) -> Result<String, planarmap::Error> {
    let read = read_curve(text.as_bytes(), Rationals, &options().with_variables(order))?;
    let variables = read.variables.to_string().replace("(x : y : z) = ", "");
    Ok(format!("{} {variables}", print::curve(&read.value)))
}

#[test]
fn names_decide_the_coordinates() {
    let cases = [
        ("3z+2y+x", "x+2*y+3*z (x : y : z)"),
        ("3w+2y+x", "x+2*y+3*z (x : y : w)"),
        ("3h+2Y+X", "x+2*y+3*z (X : Y : h)"),
        ("3w+2v+u", "x+2*y+3*z (u : v : w)"),
        ("3r+2Q+p", "x+2*y+3*z (p : Q : r)"),
        ("3*x10+2*x9+x8", "x+2*y+3*z (x8 : x9 : x10)"),
        ("3*gamma+2*beta+alpha", "x+2*y+3*z (alpha : beta : gamma)"),
        ("3+2b+a", "x+2*y+3*z (a : b : 1)"),
        ("3+2v+u", "x+2*y+3*z (u : v : 1)"),
        ("3+2*x_2+x_1", "x+2*y+3*z (x_1 : x_2 : 1)"),
        ("3z+2+x", "x+2*y+3*z (x : 1 : z)"),
        ("3*x_2+x_0", "x+3*z (x_0 : _ : x_2)"),
        ("ring r=0,(c,a,b),dp; poly f=3b+2a+c;", "x+2*y+3*z (c : a : b)"),
        ("F(q,r,p) = 3p+2r+q", "x+2*y+3*z (q : r : p)"),
        ("R = QQ[z,y,x]\n3z+2y+x", "x+2*y+3*z (x : y : z)"),
    ];
    check_all(cases, |(text, expected)| is(with_variables(text, None), expected));
}

#[test]
fn an_option_sets_the_order() {
    let cases = [
        ("x+2y+3z", "z,x,y", "3*x+y+2*z (z : x : y)"),
        ("x+2y+3z", "zxy", "3*x+y+2*z (z : x : y)"),
        ("x+2y+3", "y x", "2*x+y+3*z (y : x : 1)"),
        ("x+2y+3", "z,x,y", "3*x+y+2*z (1 : x : y)"),
        ("x_0+2x_{1}+3x[2]", "x2, x1, x0", "3*x+2*y+z (x_2 : x_1 : x_0)"),
        ("x2+y2+2*z2", "z2,y2,x2", "2*x+y+z (z2 : y2 : x2)"),
        ("p2+2qr", "r,q,p", "2*x*y+z^2 (r : q : p)"),
    ];
    check_all(cases, |(text, order, expected)| is(with_variables(text, Some(order)), expected));
    let wrong = [
        ("a,b,c", InvalidInput, "`x` is not among"),
        ("x,y", InvalidInput, "`z` is not among"),
        ("x,y,x", InvalidInput, "different names"),
        ("x,y,z,w", InvalidInput, "two or three"),
        ("", InvalidInput, "two or three"),
        ("x,2,z", InvalidInput, "names"),
    ];
    check_all(wrong, |(order, status, words)| {
        refused(with_variables("x+y+z", Some(order)), *status, words)
    });
}
