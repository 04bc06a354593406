//! Seeded properties: what is printed reads back, and expanding agrees with evaluating.

use crate::{S, field, options, pick};
use dashu_int::IBig;
use planarmap::control::Random;
use planarmap::poly::sparse::{Order, Polynomial, Ring};
use planarmap::text::{self, Domain, Rationals, Reals, print, read_curve, read_maps};
use planarmap::{Field, Form};

/// Sparse and dense curves and lists of maps read back as they were printed.
fn reads_back<D: Domain>(domain: D, coefficient: impl Fn(&mut Random) -> D::Coefficient)
where
    D::Coefficient: print::Coefficient + std::fmt::Debug,
{
    for seed in 0..400 {
        let random = &mut Random::new(seed);
        let (degree, sparseness) = (random.below(7) as usize, 1 + random.below(8));
        let mut form = || loop {
            let entry = |_| {
                if random.below(sparseness) == 0 { coefficient(random) } else { Default::default() }
            };
            let form = Form::from_fn(degree, entry).unwrap();
            if !form.is_zero() {
                break form;
            }
        };
        let curve = form();
        let text = print::curve(&curve).to_string();
        assert_eq!(read_curve(text.as_bytes(), domain, &options()).unwrap().value, curve, "{text}");
        let maps: Vec<_> = (0..=seed % 3).map(|_| [form(), form(), form()]).collect();
        let text: String =
            maps.iter().map(|map| format!("# a map\n{}\n\n", print::map(map))).collect();
        assert_eq!(
            read_maps(text.as_bytes(), domain, &options()).unwrap().value[..],
            maps,
            "{text}"
        );
    }
}

#[test]
fn residues_read_back() {
    for field in [5, 32003, 9223372036854775783].map(field) {
        reads_back(field, |random| field.random(random));
    }
}

#[test]
fn integers_read_back() {
    reads_back(Rationals, |random| {
        let base = IBig::from(random.bits() as i64 >> pick(random, &[0, 62]));
        base.pow(1 + random.below(5) as usize)
    });
}

#[test]
fn floats_read_back_bit_for_bit() {
    let edges = [1.0, -1.0, 0.1, 1e15, 1e-2, 1e23, 5e-324, f64::MIN_POSITIVE, f64::MAX, f64::MIN];
    reads_back(Reals, |random| match (random.below(3), f64::from_bits(random.bits())) {
        (0, any) if any.is_finite() => any,
        (1, _) => 1000.0 * random.unit() - 500.0,
        _ => pick(random, &edges),
    });
}

#[test]
fn sparse_polynomials_read_back() {
    let names = ["x", "e", "x_1", "x1", "μ", "long_name"];
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let count = 1 + random.below(6) as usize;
        let ring =
            Ring::new(field(101), count, pick(random, &[Order::Grevlex, Order::Lex])).unwrap();
        let terms = (0..seed % 30).map(|_| {
            (
                random.below(101),
                (0..count).map(|_| pick(random, &[0, 0, 1, 2, 9999])).collect::<Vec<u16>>(),
            )
        });
        let polynomial = Polynomial::from_terms(ring, terms).unwrap();
        let text = print::sparse(&polynomial, &names).to_string();
        assert_eq!(
            text::read_polynomial(text.as_bytes(), ring, &names[..count]).unwrap(),
            polynomial
        );
    }
}

#[test]
fn the_printed_format() {
    let floats =
        Form::from_fn(2, |[i, j, _]| [[0.0, -1.0, 2.5], [-1e20, 1.5e-3, 0.0], [1.0; 3]][i][j])
            .unwrap();
    assert_eq!(
        print::form(&floats, ["s", "t", "u"]).to_string(),
        "s^2+1.5e-3*s*t-1e20*s*u+2.5*t^2-t*u"
    );
    assert_eq!(print::curve(&Form::<u64>::zero(3).unwrap()).to_string(), "0");
    assert_eq!(print::univariate(&[-1i64, 0, 7, -1], "mu").to_string(), "-mu^3+7*mu^2-1");
}

/// A random form of a degree in some notation, and its value at a point.
fn expression(
    random: &mut Random,
    degree: u64,
    depth: u32,
    field: Field,
    point: [u64; 3],
) -> (String, u64) {
    let part = |random: &mut Random, degree| {
        expression(random, degree, depth.saturating_sub(1), field, point)
    };
    match (if depth == 0 { 0 } else { random.below(6) }, degree) {
        (0, 0) => {
            let number = 1 + random.below(99);
            (number.to_string(), number)
        }
        (0, _) => {
            let at = random.below(3) as usize;
            let power =
                pick(random, &["^N", "**N", "^{N}", "^(N)"]).replace('N', &degree.to_string());
            (format!("{}{power}", ["x", "y", "z"][at]), field.pow(point[at], degree))
        }
        (1 | 2, _) => {
            let ((a, u), (b, v)) = (part(random, degree), part(random, degree));
            let sign = pick(random, &["+", " + ", "-", " −\n", "+-"]);
            (
                format!("({a}{sign}{b})"),
                if sign.trim() == "+" { field.add(u, v) } else { field.sub(u, v) },
            )
        }
        (3, _) => {
            let ((a, u), (b, v)) = (part(random, degree / 3), part(random, degree - degree / 3));
            (format!("{a}{}{b}", pick(random, &["*", " * ", "·", "\\cdot "])), field.mul(u, v))
        }
        (4, _) if degree.is_multiple_of(2) => {
            let (a, u) = part(random, degree / 2);
            (format!("[{a}]{}", pick(random, &["^2", "²"])), field.mul(u, u))
        }
        _ => {
            let (a, u) = part(random, degree);
            (pick(random, &["A/7", "\\frac{A}{7}", "7^-1*A"]).replace('A', &a), field.div(u, 7))
        }
    }
}

#[test]
fn expanding_agrees_with_evaluating() {
    let field = field(2305843009213693951);
    let mut nonzero = 0;
    for seed in 0..1000 {
        let random = &mut Random::new(seed);
        let point = [0; 3].map(|_| field.random(random));
        let (text, value) = expression(random, 1 + seed % 8, 5, field, point);
        if value == 0 {
            continue;
        }
        nonzero += 1;
        let form = read_curve(text.as_bytes(), field, &options())
            .unwrap_or_else(|e| panic!("{text}: {e}"))
            .value;
        let term = |(exponents, c): ([usize; 3], &u64)| {
            (0..3).fold(*c, |term, at| field.mul(term, field.pow(point[at], exponents[at] as u64)))
        };
        assert_eq!(form.terms().map(term).fold(0, |a, b| field.add(a, b)), value, "{text}");
    }
    assert!(nonzero > 900);
}

#[test]
fn a_damaged_text_is_read_or_refused_with_its_place() {
    let texts = [
        format!("B := {S};"),
        "\\frac{1}{2}x_{0}² − [x_1,x_2]".into(),
        "piece;x;y\n0;1,5;\"2\"\n".into(),
        "x,y\n101\nx^2,y".into(),
    ];
    for seed in 0..4000 {
        let random = &mut Random::new(seed);
        let mut bytes = texts[seed as usize % 4].clone().into_bytes();
        for _ in 0..=random.below(3) {
            let at = random.below(bytes.len() as u64) as usize;
            bytes[at] = pick(random, b"()[]{}^*/+-=,;:.\\#\"_ \n\rxe09\xc2\xe2");
        }
        let errors = [
            read_curve(&bytes, Rationals, &options()).err(),
            read_maps(&bytes, Reals, &options()).err(),
            text::read_points(&bytes).err(),
            text::read_system(&bytes, Order::Lex).err(),
        ];
        for message in errors.iter().flatten().map(|error| error.message()) {
            let whole = message.contains("empty") || message.contains("zero polynomial");
            assert!(whole || message.starts_with("line "), "{message}");
        }
    }
}
