//! F4 beside msolve and Singular, the route on ideals beside the paper, and how soon a call stops.
//!
//! `--systems cyclic7,FILE.ms` chooses systems, by name or path, and `--skip singular,msolve,primes,
//! rationals,route,stopping` leaves parts out. The programs are found on PATH, or where `MSOLVE` and
//! `SINGULAR` say. Systems are compared as whole commands that print the basis, under GNU time.

mod common;

use common::{argument, median, repeat, timed};
use cpu_time::ThreadTime;
use planarmap::groebner::Ideal;
use planarmap::poly::sparse::Order;
use planarmap::text::{self, ReadOptions, System, print};
use planarmap::{Control, Curve, Field, Method, Status, memory, reconstruct_by};
use std::ops::ControlFlow;
use std::process::Command;

const SYSTEMS: &str = "cyclic7,cyclic8,eco12,katsura10,katsura11";
const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

fn path(case: &str) -> String {
    format!("{}/tests/cases/{case}", env!("CARGO_MANIFEST_DIR"))
}

fn read(file: &str) -> System {
    text::read_system(&std::fs::read(file).unwrap(), Order::Grevlex).unwrap()
}

fn basis(file: &str, control: &mut Control) -> planarmap::Result<Ideal> {
    let system = read(file);
    Ideal::new(system.ring, system.polynomials)?.groebner_basis(control)
}

fn is_wanted(part: &str) -> bool {
    !argument("--skip").is_some_and(|list| list.split(',').any(|name| name == part))
}

/// What a process took.
#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    /// The peak resident size.
    mebibytes: f64,
}

struct Program(String);

impl Program {
    fn find(name: &str, probe: &str) -> Option<Self> {
        let program = std::env::var(name.to_uppercase()).unwrap_or_else(|_| name.to_owned());
        if !is_wanted(&name.to_lowercase()) {
            println!("skipped {name}: as asked");
        } else if Command::new(&program).arg(probe).output().is_err() {
            println!("skipped {name}: it is not installed");
        } else if Command::new("time").arg("--version").output().is_err() {
            println!("skipped {name}: GNU time is not installed");
        } else {
            return Some(Self(program));
        }
        None
    }

    /// The cost of a run, or `None` if it was stopped after more processor time than `limit`.
    fn run(&self, arguments: &[&str], limit: Option<f64>) -> Option<Cost> {
        // The shell's `times` has more digits than GNU time.
        let script =
            r#"ulimit -t "$0"; command time -f %M "$@" >/dev/null; status=$?; times; exit $status"#;
        let whole_seconds =
            limit.map_or("unlimited".into(), |limit| (limit.ceil() + 1.0).to_string());
        let mut shell = Command::new("bash");
        shell.env("LC_ALL", "C").args(["-c", script, &whole_seconds, &self.0]).args(arguments);
        let output = shell.output().unwrap();
        let [times, messages] =
            [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
        let seconds = |time: &str| {
            let (minutes, seconds) = time.trim_end_matches('s').split_once('m').unwrap();
            60.0 * minutes.parse::<f64>().unwrap() + seconds.parse::<f64>().unwrap()
        };
        let seconds = times.split_whitespace().skip(2).map(seconds).sum();
        if !output.status.success() {
            assert!(limit.is_some_and(|limit| seconds > limit), "{} failed: {messages}", self.0);
            return None;
        }
        let kibibytes: f64 = messages.lines().last().unwrap().parse().unwrap();
        Some(Cost { seconds, mebibytes: kibibytes / 1024.0 })
    }
}

/// The cost of the faster of msolve's probabilistic and default linear algebra. Its basis must be
/// the one in the file `ours`.
fn msolve(peer: &Program, system: &System, ours: &str) -> Cost {
    // msolve misreads fractions, long numbers and x*x modulo a prime, so it gets plain residues.
    let names = Vec::from_iter(system.names.iter().map(|name| name.as_str()));
    let list = system.polynomials.iter().map(|each| print::sparse(each, &names).to_string());
    let (list, prime) = (Vec::from_iter(list).join(",\n"), system.ring.field().prime());
    let [input, output] = ["ms", "out"].map(|ending| format!("{SCRATCH}/msolve.{ending}"));
    std::fs::write(&input, format!("{}\n{prime}\n{list}\n", names.join(","))).unwrap();
    let run = |algebra, limit| {
        peer.run(&["-t", "1", "-l", algebra, "-g", "2", "-f", &input, "-o", &output], limit)
    };
    let first = run("44", None).unwrap();
    let [theirs, ours] = [&output, ours].map(|file| std::fs::read_to_string(file).unwrap());
    let theirs = theirs.rsplit_once('[').unwrap().1.split_once(']').unwrap().0.split(',');
    let ours = ours.lines().filter(|line| !line.starts_with('#'));
    let read = |text: &str| text::read_polynomial(text.as_bytes(), system.ring, &names).unwrap();
    assert!(theirs.map(read).eq(ours.map(read)), "msolve has another basis");
    run("2", Some(first.seconds)).filter(|second| second.seconds < first.seconds).unwrap_or(first)
}

fn singular(peer: &Program, file: &str) -> f64 {
    let system = std::fs::read_to_string(file).unwrap();
    let [names, prime, list] = system.splitn(3, '\n').collect::<Vec<_>>()[..] else {
        panic!("{file}")
    };
    let script = format!(
        "ring r = {prime},({names}),dp; option(redSB); ideal i = {list}; i = std(i); quit;"
    );
    peer.run(&["-q", "-c", &script], None).unwrap().seconds
}

fn systems() {
    let command = option_env!("CARGO_BIN_EXE_planarmap");
    let Some(command) = command.and_then(|path| Program::find(path, "--help")) else {
        return println!("skipped the systems: they need the command");
    };
    let peers = (Program::find("msolve", "-h"), Program::find("Singular", "--help"));
    let mut ratios: [Vec<f64>; 3] = Default::default();
    for name in argument("--systems").as_deref().unwrap_or(SYSTEMS).split(',') {
        let file =
            if name.ends_with(".ms") { name.into() } else { path(&format!("groebner/{name}.ms")) };
        let output = format!("{SCRATCH}/planarmap.out");
        let ours = command.run(&["groebner", "--output", &output, &file], None).unwrap();
        print!("{name:12}{:8.3} s{:7.1} MiB", ours.seconds, ours.mebibytes);
        if let Some(peer) = &peers.0 {
            let theirs = msolve(peer, &read(&file), &output);
            print!("; msolve{:8.3} s{:7.1} MiB", theirs.seconds, theirs.mebibytes);
            ratios[0].push(ours.seconds / theirs.seconds);
            ratios[1].push(ours.mebibytes / theirs.mebibytes);
        }
        if let Some(theirs) = peers.1.as_ref().map(|peer| singular(peer, &file)) {
            print!("; Singular{theirs:8.3} s");
            ratios[2].push(ours.seconds / theirs);
        }
        println!();
    }
    let targets = [("msolve's time", 1.0), ("msolve's memory", 1.5), ("Singular's time", 1.0)];
    for (ratios, (what, target)) in ratios.iter().zip(targets).filter(|each| !each.0.is_empty()) {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        let worst = ratios.iter().copied().fold(0.0, f64::max);
        println!("{mean:.3} of {what} in the geometric mean, and {worst:.3} at worst");
        assert!(worst <= target, "more than {target} times {what}");
    }
}

/// Katsura's system in `n` + 1 variables, over the rationals.
fn katsura(n: i32) -> String {
    let names: Vec<_> = (0..=n).map(|i| format!("x{i}")).collect();
    let products = |m: i32| {
        (-n..=n)
            .filter(move |l| (m - l).abs() <= n)
            .map(move |l| format!("+x{}*x{}", l.abs(), (m - l).abs()))
    };
    let quadrics = (0..n).map(|m| format!("-x{m}{},\n", String::from_iter(products(m))));
    let linear = (-n..=n).map(|l| format!("+x{}", l.abs()));
    format!(
        "{}\n0\n{}-1{}",
        names.join(","),
        String::from_iter(quadrics),
        String::from_iter(linear)
    )
}

fn rationals() {
    let peer = Program::find("Singular", "--help");
    for n in common::numbers("--katsura", &[6, 7]) {
        let (system, file) = (katsura(n as i32), format!("{SCRATCH}/katsura.ms"));
        let run = |seed| {
            let control = &mut Control::new(seed);
            let system = text::read_rational_system(system.as_bytes(), Order::Grevlex, control);
            system.unwrap().ideal.groebner_basis(control).unwrap().generators().len()
        };
        let time = median(repeat(1.0, |seed| timed(|| run(seed)).1));
        std::fs::write(&file, &system).unwrap();
        let theirs = peer.as_ref().map(|peer| singular(peer, &file));
        let beside =
            theirs.map_or(String::new(), |t| format!("; Singular {t:.3} s, {:.1}x", t / time));
        println!("Katsura-{n} over Q, {} elements, verified: {time:.3} s{beside}", run(0));
        assert!(theirs.is_none_or(|theirs| time <= theirs), "slower than Singular");
    }
}

fn route() {
    let field = Field::new(32003).unwrap();
    for (d, paper) in [(3, 88.0), (4, 1126.0)] {
        let equation = std::fs::read(path(&format!("prime/d{d}-p32003.curve"))).unwrap();
        let form = text::read_curve(&equation, field, &ReadOptions::default()).unwrap().value;
        let curve = Curve::new(field, form).unwrap();
        let run = |seed| reconstruct_by(Method::Ideals, &curve, &mut Control::new(seed)).unwrap();
        let runs = repeat(2.0, |seed| timed(|| memory::with_peak(|| run(seed)).1));
        let (time, peak) = (median(runs.iter().map(|run| run.1)), runs[0].0 as f64 / 1048576.0);
        println!(
            "ideal route, d = {d}: {time:.3} s and {peak:.1} MiB, 1/{:.0} of the paper's {paper} s",
            paper / time
        );
    }
}

fn stopping() {
    let file = path("groebner/eco12.ms");
    let (mut last, mut longest) = (ThreadTime::now(), 0f64);
    let mut observer = |_| {
        longest = longest.max(last.elapsed().as_secs_f64());
        last = ThreadTime::now();
        ControlFlow::Continue(())
    };
    basis(&file, &mut Control::default().with_observer(&mut observer)).unwrap();
    println!("eco12: at most {:.0} ms between two chances to cancel", 1e3 * longest);
    let (outcome, time) =
        timed(|| memory::with_limit(8 << 20, || basis(&file, &mut Control::default())));
    assert_eq!(outcome.unwrap_err().status(), Status::OutOfMemory);
    println!("eco12: out of memory under a limit of 8 MiB after {:.0} ms in all", 1e3 * time);
}

fn main() {
    let parts = [
        ("primes", systems as fn()),
        ("rationals", rationals),
        ("route", route),
        ("stopping", stopping),
    ];
    for (name, part) in parts {
        if is_wanted(name) {
            part();
        }
    }
}
