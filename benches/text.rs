//! How fast curves and tables are read, and with how much heap: `cargo bench --bench text`.
//!
//! `--gaps MIB` instead gives the longest time between two chances to cancel, in texts of that size.

mod common;

use cpu_time::ThreadTime;
use dashu_int::IBig;
use planarmap::control::Random;
use planarmap::memory::with_peak;
use planarmap::poly::sparse::Order;
use planarmap::text::limits::MAX_POINTS;
use planarmap::text::{self, Rationals, Reals, print, read_curve, read_points};
use planarmap::{Control, Field, Form};
use std::ops::ControlFlow;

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

/// Prints the longest stretch of `read` without a report, its start and its end included.
fn gap(name: &str, text: &[u8], read: &dyn Fn(&[u8], &mut Control) -> planarmap::Result<()>) {
    if common::argument("--only").is_some_and(|word| !name.contains(&word)) {
        return;
    }
    let (mut last, mut longest) = (ThreadTime::now(), 0f64);
    let mut mark = || {
        longest = longest.max(last.elapsed().as_secs_f64());
        last = ThreadTime::now();
    };
    let mut observer = |_| {
        mark();
        ControlFlow::Continue(())
    };
    let (outcome, seconds) =
        common::timed(|| read(text, &mut Control::default().with_observer(&mut observer)));
    mark();
    let outcome = outcome.map_or_else(|error| format!("{:?}", error.status()), |()| "read".into());
    println!("{name:<44} {:>10} {seconds:>10.2} {:>10.1} {outcome}", text.len(), 1e3 * longest);
}

fn gaps(size: usize) {
    println!("{:<44} {:>10} {:>10} {:>10}", "input", "bytes", "s", "gap in ms");
    let (field, options) = (Field::new(32003).unwrap(), &Default::default());
    let filled = |start: &str, part: &str, end: &str| {
        let room = size - start.len() - end.len();
        [start, &part.repeat(room / part.len()), end].concat().into_bytes()
    };
    let curve = |text: &[u8], control: &mut Control| {
        text::read_curve_with(text, field, options, control).map(drop)
    };
    let rational = |text: &[u8], control: &mut Control| {
        text::read_curve_with(text, Rationals, options, control).map(drop)
    };
    let system = |text: &[u8], control: &mut Control| {
        text::read_any_system(text, Order::Grevlex, control).map(drop)
    };
    let points = |text: &[u8], control: &mut Control| {
        text::read_points_with(text, options, control).map(drop)
    };
    let term = "+123456789012345678901234567890123456789012345678901234567890*x^2*y";
    gap("a curve on one line", &filled("B = ", term, ""), &curve);
    gap("the same with a fault at its end", &filled("", term, "+?"), &curve);
    gap("a curve in Unicode, a term a line", &filled("0", &format!("{term}·z² +\n0"), ""), &curve);
    let wide: Vec<_> = filled("", term, "")[..size / 2 / term.len() * term.len()]
        .iter()
        .flat_map(|&byte| [byte, 0])
        .collect();
    gap("a curve in UTF-16", &wide, &curve);
    gap("a curve after spaces", &filled("", " ", "x"), &curve);
    let [top, bottom] = [7u8, 3].map(|base| IBig::from(base).pow(118_000));
    gap("fractions of 100,000 digits", format!("{top}/{bottom}*x").as_bytes(), &rational);
    gap("a curve that passes the limit on work", b"(x+y+z)^370", &curve);
    gap(
        "three million terms from 44 bytes",
        b"a,b,c,d,e,f\n32003\n(a+b+c+1)^20*(d+e+f+1)^20",
        &system,
    );
    gap("a million terms over Q", b"a,b,c,d,e,f\n0\n(a+b+c+1)^16*(d+e+f+1)^16", &system);
    let padding = " ".repeat((size / MAX_POINTS).saturating_sub(40));
    let rows =
        (0..MAX_POINTS.min(size / 40)).map(|at| format!("{},{padding}{at}.5,{at}.25", at % 1000));
    let rows: Vec<_> = rows.collect();
    gap(
        "points in alternating pieces",
        format!("piece,x,y\n{}", rows.join("\n")).as_bytes(),
        &points,
    );
    gap("points in an array", format!("piece,x,y\n[[{}]]", rows.join("],[")).as_bytes(), &points);
    gap(
        "points beside a picture",
        &filled(r#"{"shapes": [{"points": [[1, 2]]}], "imageData": ""#, "AB+/", "\"}"),
        &points,
    );
}

fn main() {
    if let Some(mebibytes) = common::argument("--gaps") {
        return gaps(mebibytes.parse::<usize>().unwrap() << 20);
    }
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
