//! Matrix and polynomial products, determinant, echelon form and gcd at the sizes that reconstruction uses:
//! vector kernels beside scalar ones, and beside FLINT's (`pip install python-flint`).
//!
//! `--only OPERATION` and `--primes 101,32003` choose the rows, and `--no-avx512` the kernels.

mod common;

use common::{PRIMES, argument, median, numbers, repeat, timed};
use planarmap::Field;
use planarmap::control::Random;
use planarmap::linalg::Matrix;
use planarmap::memory::Buffer;
use planarmap::poly::Poly;
use std::hint::black_box;
use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

const BUDGET: f64 = 0.1;
/// The scalar kernels are left out where they take more than about a second.
const SCALAR_LIMIT: usize = 10_000;

/// From d = 3 to d = 10: blocks of the adjoint solver, the system behind the norm, series on a
/// branch, and discriminants.
const CASES: [(&str, &[&[usize]]); 5] = [
    (
        "matrix-product",
        &[
            &[10, 10, 28],
            &[17, 12, 170],
            &[35, 15, 670],
            &[89, 27, 4200],
            &[66, 66, 231],
            &[269, 48, 9000],
        ],
    ),
    ("determinant", &[&[9; 2], &[16; 2], &[36; 2], &[100; 2]]),
    ("echelon", &[&[15, 28], &[37, 55], &[66, 75], &[136, 152], &[351, 387], &[1081, 1181]]),
    (
        "poly-product",
        &[
            &[19; 2],
            &[37; 2],
            &[126; 2],
            &[307; 2],
            &[567; 2],
            &[1261; 2],
            &[3541; 2],
            &[8011; 2],
            &[28_057; 2],
            &[72_631; 2],
        ],
    ),
    (
        "gcd",
        &[
            &[19, 18],
            &[307, 306],
            &[1261, 1260],
            &[3541, 3540],
            &[8011, 8010],
            &[28_057, 28_056],
            &[72_631, 72_630],
        ],
    ),
];

fn main() {
    let is_older = std::env::args().any(|argument| argument == "--no-avx512");
    let mut flint = Flint::start();
    match &flint {
        Some(flint) => println!("peer: python-flint {}", flint.version),
        None => println!("skipped: python-flint is not installed"),
    }
    println!(
        "{:<15} {:>16} {:>4} {:>12} {:>12} {:>12} {:>11}",
        "operation", "size", "bits", "ours µs", "scalar µs", "FLINT µs", "FLINT/ours"
    );
    for (name, shapes) in
        CASES.into_iter().filter(|case| argument("--only").is_none_or(|only| only == case.0))
    {
        for prime in numbers("--primes", &PRIMES) {
            for &sizes in shapes {
                let field = Field::new(prime).expect("a prime");
                let field = if is_older { field.without_avx512() } else { field };
                let ours = seconds(name, &field, sizes);
                let scalar = (sizes[0] < SCALAR_LIMIT)
                    .then(|| seconds(name, &field.without_vector_kernels(), sizes));
                let words: Vec<_> = sizes.iter().map(usize::to_string).collect();
                let theirs = flint
                    .as_mut()
                    .and_then(|flint| flint.ask(&format!("{name} {prime} {}", words.join(" "))));
                let cell = |value: Option<f64>, unit: f64| {
                    value.map_or("-".into(), |value| format!("{:.2}", value / unit))
                };
                println!(
                    "{name:<15} {:>16} {:>4} {:>12} {:>12} {:>12} {:>11}",
                    words.join("x"),
                    prime.ilog2() + 1,
                    cell(Some(ours), 1e-6),
                    cell(scalar, 1e-6),
                    cell(theirs, 1e-6),
                    cell(theirs, ours),
                );
            }
        }
    }
}

fn seconds(name: &str, field: &Field, sizes: &[usize]) -> f64 {
    let random = &mut Random::new(1);
    let mut residue = || field.random(random).max(1);
    // Small inputs vary, or the processor would learn their branches.
    let variants = 0..(10_000 / sizes[0].pow(2)).max(1);
    if !matches!(name, "poly-product" | "gcd") {
        let mut matrix =
            |shape: &[usize]| Matrix::from_fn(shape[0], shape[1], |_, _| residue()).unwrap();
        let inputs: Vec<Vec<_>> =
            variants.map(|_| sizes.windows(2).map(&mut matrix).collect()).collect();
        return match name {
            "determinant" => {
                per_call(&inputs, |input| input[0].try_clone().unwrap().determinant(field))
            }
            "echelon" => per_call(&inputs, |input| input[0].try_clone().unwrap().echelon(field)),
            _ => per_call(&inputs, |input| input[0].mul(field, &input[1])),
        };
    }
    let mut poly = |k: usize| Poly::new(Buffer::collect((0..sizes[k]).map(|_| residue())).unwrap());
    let inputs: Vec<_> = variants.map(|_| [0, 1].map(&mut poly)).collect();
    match name {
        "gcd" => per_call(&inputs, |[a, b]| a.gcd(field, b)),
        _ => per_call(&inputs, |[a, b]| a.mul(field, b)),
    }
}

/// The median over batches that are long enough for the clock.
fn per_call<I, T>(inputs: &[I], work: impl Fn(&I) -> T) -> f64 {
    let batch = |count: usize| {
        let calls = inputs.iter().cycle().take(count);
        timed(|| calls.for_each(|input| drop(black_box(work(input))))).1 / count as f64
    };
    let count = ((1e-3 / batch(1)) as usize).max(1);
    median(repeat(BUDGET, |_| batch(count)))
}

struct Flint {
    process: Child,
    answers: Lines<BufReader<ChildStdout>>,
    version: String,
}

impl Flint {
    fn start() -> Option<Self> {
        let mut command = Command::new("python3");
        command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/flint_kernels.py"));
        let mut process = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .ok()?;
        let mut answers = BufReader::new(process.stdout.take()?).lines();
        let version = answers.next()?.ok()?;
        Some(Self { process, answers, version })
    }

    fn ask(&mut self, question: &str) -> Option<f64> {
        writeln!(self.process.stdin.as_mut()?, "{question}").ok()?;
        self.answers.next()?.ok()?.parse().ok()
    }
}
