//! Reconstruction over prime fields: milliseconds by stage, peak heap, and vector beside scalar
//! kernels. Every figure is the median over seeds of the time on one thread.
//!
//! `--degrees 3,4` and `--primes 101,32003` choose the rows, `--traces` that method, `--no-avx512` the
//! kernels, and `--no-scalar` drops a column. `--baseline PROGRAM` also times a peer for d = 3 to 6
//! modulo 32003, such as benches/peers/flint_baseline.py: it is run as `PROGRAM CURVE PRIME` and prints
//! `# SECONDS` last. `--maps N` instead counts how often the traces hand over, on N random maps a row.

mod common;

use common::{PRIMES, argument, median, numbers, repeat, timed};
use planarmap::control::{Progress, Stage};
use planarmap::text::print;
use planarmap::{Control, Curve, Field, Method, PlanarMap, memory, reconstruct_by};
use std::ops::ControlFlow;
use std::process::Command;

const STAGES: [(Stage, &str); 7] = [
    (Stage::HessianPencil, "pencil"),
    (Stage::SingularPoints, "singular"),
    (Stage::Adjoints, "adjoints"),
    (Stage::Normalization, "lift"),
    (Stage::VeroneseSurface, "surface"),
    (Stage::Parametrization, "param"),
    (Stage::Verification, "verify"),
];
const BUDGET: f64 = 0.5;
/// Past this degree the scalar kernels take too long to be worth a column.
const SCALAR_LIMIT: u64 = 6;

fn main() {
    let has_flag = |flag: &str| std::env::args().any(|argument| argument == flag);
    let primes = numbers("--primes", &PRIMES);
    let degrees = numbers("--degrees", &[2, 3, 4, 5, 6, 7, 8]);
    if let [maps] = numbers("--maps", &[])[..] {
        let rows = degrees.iter().flat_map(|&d| primes.iter().map(move |&prime| (d, prime)));
        return rows.for_each(|(d, prime)| count_hand_overs(d as usize, prime, maps));
    }
    let method = if has_flag("--traces") { Method::Traces } else { Method::Fast };
    print!("{:>2} {:>4} {:>10} {:>6}", "d", "bits", "total ms", "/first");
    STAGES.iter().for_each(|(_, name)| print!(" {name:>9}"));
    println!(" {:>9} {:>10} {:>11} {:>6}", "heap KiB", "scalar ms", "baseline ms", "ratio");
    for d in degrees {
        let mut first = None;
        for &prime in &primes {
            let field = Field::new(prime).expect("a prime");
            let field = if has_flag("--no-avx512") { field.without_avx512() } else { field };
            let curve = generic_curve(field, d as usize);
            let (total, peak) = whole(method, &curve);
            let ratio = total / *first.get_or_insert(total);
            print!("{d:>2} {:>4} {:>10.3} {ratio:>6.1}", prime.ilog2() + 1, 1e3 * total);
            by_stage(method, &curve).iter().for_each(|seconds| print!(" {:>9.3}", 1e3 * seconds));
            print!(" {:>9}", peak.div_ceil(1024));
            if d <= SCALAR_LIMIT && !has_flag("--no-scalar") {
                let equation = curve.equation().try_clone().unwrap();
                let scalar = Curve::new(field.without_vector_kernels(), equation).unwrap();
                print!(" {:>10.3}", 1e3 * whole(method, &scalar).0);
            }
            let peer = argument("--baseline").filter(|_| prime == 32_003 && (3..=6).contains(&d));
            match peer.map(|program| baseline(&program, &curve)) {
                Some(Some(seconds)) => {
                    println!(" {:>11.0} {:>6.0}", 1e3 * seconds, seconds / total)
                }
                Some(None) => println!("  skipped: the baseline did not run"),
                None => println!(),
            }
        }
    }
}

/// The curve of a random map. Only in a small field is there any need to see that it is generic.
fn generic_curve(field: Field, d: usize) -> Curve {
    let control = &mut Control::new(d as u64);
    loop {
        let map = PlanarMap::random(field, d, control.random()).unwrap();
        if let Ok(curve) = map.branching_curve(control)
            && (field.prime() >= PRIMES[0]
                || curve.genericity_obstruction(control).unwrap().is_none())
        {
            return curve;
        }
    }
}

fn count_hand_overs(d: usize, prime: u64, maps: u64) {
    let (field, mut generic, mut handed_over) = (Field::new(prime).expect("a prime"), 0, 0);
    for seed in 0..maps {
        let control = &mut Control::new(seed);
        let planted = PlanarMap::random(field, d, control.random()).unwrap();
        let Ok(curve) = planted.branching_curve(control) else { continue };
        let Ok(by_default) = reconstruct_by(Method::Fast, &curve, control) else { continue };
        let by_traces = reconstruct_by(Method::Traces, &curve, control).unwrap();
        for found in [&by_default, &by_traces] {
            assert!(found.maps.iter().any(|map| map.is_right_equivalent(&planted).unwrap()));
        }
        generic += 1;
        handed_over += usize::from(by_traces.is_genericity_proved);
    }
    println!("d = {d} modulo {prime}: {generic} of {maps} generic, {handed_over} handed over");
}

/// Seconds and peak bytes of the whole reconstruction with its verification.
fn whole(method: Method, curve: &Curve) -> (f64, usize) {
    let runs = repeat(BUDGET, |seed| {
        memory::with_peak(|| {
            timed(|| reconstruct_by(method, curve, &mut Control::new(seed)).unwrap()).1
        })
    });
    (median(runs.iter().map(|run| run.0)), runs.iter().map(|run| run.1).max().unwrap())
}

/// Charges the time between changes of stage to the stage that was running.
fn by_stage(method: Method, curve: &Curve) -> [f64; STAGES.len()] {
    let runs = repeat(BUDGET, |seed| {
        let (start, mut changes) = (cpu_time::ThreadTime::now(), Vec::<(Stage, f64)>::new());
        let mut observer = |progress: Progress| {
            if changes.last().is_none_or(|last| last.0 != progress.stage) {
                changes.push((progress.stage, start.elapsed().as_secs_f64()));
            }
            ControlFlow::Continue(())
        };
        reconstruct_by(method, curve, &mut Control::new(seed).with_observer(&mut observer))
            .unwrap();
        changes.push((Stage::Verification, start.elapsed().as_secs_f64()));
        STAGES.map(|(stage, _)| {
            let spans = changes.windows(2).filter(|pair| pair[0].0 == stage);
            spans.fold(0.0, |sum, pair| sum + pair[1].1 - pair[0].1)
        })
    });
    std::array::from_fn(|k| median(runs.iter().map(|run| run[k])))
}

/// The median over as many runs as fit the budget.
fn baseline(program: &str, curve: &Curve) -> Option<f64> {
    const BASELINE_BUDGET: f64 = 2.0;
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("baseline.curve");
    std::fs::write(&path, print::curve(curve.equation()).to_string()).ok()?;
    let (prime, mut runs) = (curve.field().prime().to_string(), Vec::<f64>::new());
    while runs.len() < 9 && runs.iter().sum::<f64>() < BASELINE_BUDGET {
        let output = Command::new(program).arg(&path).arg(&prime).output().ok()?;
        let printed = String::from_utf8(output.stdout).ok()?;
        runs.push(printed.lines().last()?.strip_prefix("# ")?.parse().ok()?);
    }
    Some(median(runs))
}
