//! F4 beside msolve and Singular, the route on ideals beside the paper, and how soon a call stops.
//!
//! `--systems cyclic7,eco12` chooses systems, and `--skip singular,msolve,primes,rationals,route,
//! stopping` leaves parts out. The programs are found on PATH, or where `MSOLVE` and `SINGULAR` say.

mod common;

use common::{argument, median, repeat, timed};
use cpu_time::ThreadTime;
use planarmap::groebner::Ideal;
use planarmap::poly::sparse::{Order, Polynomial};
use planarmap::text::{self, ReadOptions, System};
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

struct Peer(String);

impl Peer {
    fn find(name: &str, probe: &str) -> Option<Self> {
        let program = std::env::var(name.to_uppercase()).unwrap_or_else(|_| name.to_owned());
        if !is_wanted(&name.to_lowercase()) {
            println!("skipped {name}: as asked");
        } else if Command::new(&program).arg(probe).output().is_err() {
            println!("skipped {name}: it is not installed");
        } else {
            return Some(Self(program));
        }
        None
    }

    /// The processor time of a run, from the shell's `times`.
    fn time(&self, arguments: &[&str]) -> f64 {
        let script = r#""$@" >/dev/null && times"#;
        let output = Command::new("bash")
            .env("LC_ALL", "C")
            .args(["-c", script, "-", &self.0])
            .args(arguments)
            .output()
            .unwrap();
        assert!(output.status.success(), "{} failed", self.0);
        let seconds = |time: &str| {
            let (minutes, seconds) = time.trim_end_matches('s').split_once('m').unwrap();
            60.0 * minutes.parse::<f64>().unwrap() + seconds.parse::<f64>().unwrap()
        };
        String::from_utf8(output.stdout).unwrap().split_whitespace().skip(2).map(seconds).sum()
    }
}

/// The times of msolve's default and of its probabilistic linear algebra, without printing the
/// basis. A third run prints it, and it must be ours.
fn msolve(peer: &Peer, file: &str, ours: &[Polynomial]) -> [f64; 2] {
    let output = format!("{SCRATCH}/msolve.out");
    let run = |algebra, printing| {
        peer.time(&["-t", "1", "-l", algebra, "-g", printing, "-f", file, "-o", &output])
    };
    let times = [run("2", "1"), run("44", "1")];
    run("44", "2");
    let (printed, system) = (std::fs::read_to_string(&output).unwrap(), read(file));
    let list = printed.rsplit_once('[').unwrap().1.split_once(']').unwrap().0;
    let theirs = text::read_polynomials(list.as_bytes(), system.ring, &system.names).unwrap();
    assert!(*theirs == *ours, "msolve has another basis for {file}");
    times
}

fn singular(peer: &Peer, file: &str) -> f64 {
    let system = std::fs::read_to_string(file).unwrap();
    let [names, prime, list] = system.splitn(3, '\n').collect::<Vec<_>>()[..] else {
        panic!("{file}")
    };
    let script = format!(
        "ring r = {prime},({names}),dp; option(redSB); ideal i = {list}; i = std(i); quit;"
    );
    peer.time(&["-q", "-c", &script])
}

fn systems() {
    let peers = (Peer::find("msolve", "-h"), Peer::find("Singular", "--help"));
    println!(
        "{:12}{:>9}{:>9}{:>20}{:>20}{:>20}",
        "system", "MiB", "ours", "msolve", "msolve -l 44", "Singular"
    );
    let mut ratios: [Vec<f64>; 3] = Default::default();
    for name in argument("--systems").as_deref().unwrap_or(SYSTEMS).split(',') {
        let file = path(&format!("groebner/{name}.ms"));
        let (ours, peak) = memory::with_peak(|| basis(&file, &mut Control::default()).unwrap());
        let time = median(repeat(1.0, |seed| timed(|| basis(&file, &mut Control::new(seed))).1));
        let of_msolve = peers.0.as_ref().map(|peer| msolve(peer, &file, ours.generators()));
        let of_singular = peers.1.as_ref().map(|peer| singular(peer, &file));
        print!("{name:12}{:9.1}{time:7.3} s", peak as f64 / 1048576.0);
        for (ratios, theirs) in
            ratios.iter_mut().zip([of_msolve.map(|t| t[0]), of_msolve.map(|t| t[1]), of_singular])
        {
            ratios.extend(theirs.map(|theirs| theirs / time));
            print!("{:>20}", theirs.map_or("-".into(), |t| format!("{t:.3} s {:6.1}x", t / time)));
        }
        println!();
    }
    print!("{:30}", "geometric mean");
    for ratios in ratios {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        print!("{:>20}", if ratios.is_empty() { "-".into() } else { format!("{mean:.1}x") });
    }
    println!();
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
    let peer = Peer::find("Singular", "--help");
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
