//! How fast curves and tables are read, and with how much heap: `cargo bench --bench text`.

mod common;

use dashu_int::IBig;
use planarmap::control::Random;
use planarmap::memory::with_peak;
use planarmap::text::{Rationals, Reals, print, read_curve, read_points};
use planarmap::{Field, Form};

fn row(name: &str, text: &str, read: impl Fn(&[u8]) -> bool) {
    let (read_well, peak) = with_peak(|| read(text.as_bytes()));
    let seconds =
        common::median(common::repeat(0.3, |_| common::timed(|| read(text.as_bytes())).1));
    let outcome = if read_well { "read" } else { "refused" };
    println!(
        "{name:<44} {:>10} {:>10.3} {:>10} {outcome}",
        text.len(),
        1e3 * seconds,
        peak.div_ceil(1024)
    );
}

fn main() {
    println!("{:<44} {:>10} {:>10} {:>10}", "input", "bytes", "ms", "heap KiB");
    let (random, options) = (&mut Random::new(1), &Default::default());
    let field = Field::new(2147483647).unwrap();
    let modular = |bytes: &[u8]| read_curve(bytes, field, options).is_ok();
    let rational = |bytes: &[u8]| read_curve(bytes, Rationals, options).is_ok();
    for degree in [18, 270] {
        let text =
            print::curve(&Form::from_fn(degree, |_| field.random(random)).unwrap()).to_string();
        row(&format!("degree {degree} modulo 2^31 - 1"), &text, modular);
    }
    let huge = Form::from_fn(36, |_| IBig::from(random.bits() | 1 << 63).pow(156)).unwrap();
    let text = print::curve(&huge).to_string();
    row("degree 36 over Q, 3000 digits", &text, rational);
    let monic = text.replace('+', &format!("/{}+", huge.coefficients()[0]));
    row("the same, each term over one denominator", &monic, rational);
    let text = print::curve(&Form::from_fn(18, |_| random.unit()).unwrap()).to_string();
    row("degree 18 in floats", &text, |bytes| read_curve(bytes, Reals, options).is_ok());
    let rows = (0..100_000).map(|at| {
        format!("{},{:.6},{:.6}\n", at / 1000, 640.0 * random.unit(), 480.0 * random.unit())
    });
    row("100,000 points", &format!("piece,x,y\n{}", rows.collect::<String>()), |bytes| {
        read_points(bytes).is_ok()
    });
    for text in ["(x+y+z)^100000", "(x+y+z)^1000", "(x+y+z)^270"] {
        row(text, text, modular);
    }
    row("a million open parentheses", &"(".repeat(1_000_000), modular);
}
