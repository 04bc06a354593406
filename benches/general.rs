//! Maps that are not generic: recovery rate and time by family, on one thread.
//!
//! `--maps N` sets the maps in a row, of which the larger families get a fifth. `--only TEXT` keeps
//! the rows whose name holds TEXT. `--prime P` and `--first SEED` choose other maps. `--peer PROGRAM`
//! times a peer on the first `--peer-maps N` curves of each row: it is run as `PROGRAM CURVE PRIME`,
//! prints `# SECONDS` last, and exits with 0 if it found a map.

mod common;
#[path = "../tests/general/equivalence.rs"]
mod equivalence;
#[path = "../tests/general/families.rs"]
mod families;

use common::{argument, median, numbers, timed};
use equivalence::are_equivalent;
use families::{Family, Fold};
use planarmap::text::print;
use planarmap::{Control, Curve, Field, general};
use std::process::Command;

/// Each family, and whether it is one of the larger.
const ROWS: [(Family, bool); 22] = [
    (Family::Polynomial(2), false),
    (Family::Polynomial(3), false),
    (Family::Polynomial(4), false),
    (Family::Polynomial(5), false),
    (Family::Sphere, true),
    (Family::BasePoints(3, 1), false),
    (Family::BasePoints(3, 2), false),
    (Family::BasePoints(3, 3), false),
    (Family::BasePoints(4, 5), true),
    (Family::Patch([2, 2]), false),
    (Family::Patch([2, 3]), true),
    (Family::Patch([3, 3]), true),
    (Family::PolynomialPatch([2, 2]), false),
    (Family::PolynomialPatch([2, 3]), true),
    (Family::PolynomialPatch([3, 3]), true),
    (Family::Special(3, Fold::Smooth), false),
    (Family::Special(3, Fold::Singular), false),
    (Family::Special(3, Fold::Reducible), false),
    (Family::Special(3, Fold::NotReduced), false),
    (Family::Special(4, Fold::Smooth), true),
    (Family::Special(4, Fold::Singular), true),
    (Family::Special(4, Fold::Reducible), true),
];

fn main() {
    let (maps, first) = (numbers("--maps", &[100])[0], numbers("--first", &[0])[0]);
    let field = Field::new(numbers("--prime", &[32_003])[0]).unwrap();
    println!(
        "{:<24} maps planted other undecided {:>9} {:>9}   peer: found, ms, ratio",
        "family", "median ms", "worst ms"
    );
    for (family, is_large) in ROWS {
        if format!("{family:?}").contains(&argument("--only").unwrap_or_default()) {
            row(family, field, first..first + if is_large { maps.div_ceil(5) } else { maps });
        }
    }
}

fn row(family: Family, field: Field, seeds: std::ops::Range<u64>) {
    let (mut counts, mut times, mut curves) = ([0; 3], Vec::new(), Vec::new());
    for seed in seeds {
        let (planted, control) = (family.map(field, seed), &mut Control::new(!seed));
        let curve = general::branching_curve(&planted, control).unwrap().0;
        let (found, time) = timed(|| general::reconstruct(&curve, control));
        let outcome = match &found {
            Ok(found)
                if found.maps.iter().any(|map| are_equivalent(&planted, map, family.source())) =>
            {
                0
            }
            Ok(_) => 1,
            Err(_) => 2,
        };
        counts[outcome] += 1;
        times.push(1e3 * time);
        curves.push(curve);
    }
    curves.truncate(numbers("--peer-maps", &[7])[0] as usize);
    let peers: Vec<_> =
        curves.iter().filter_map(|curve| run_peer(&argument("--peer")?, curve)).collect();
    let [planted, other, undecided] = counts;
    print!(
        "{:<24} {:>4} {planted:>7} {other:>5} {undecided:>9} {:>9.2} {:>9.1}",
        format!("{family:?}"),
        times.len(),
        median(times.iter().copied()),
        times.iter().copied().fold(0.0, f64::max)
    );
    if !peers.is_empty() {
        let found = peers.iter().filter(|peer| peer.0).count();
        let theirs = median(peers.iter().map(|peer| 1e3 * peer.1));
        let ratio = theirs / median(times[..peers.len()].iter().copied());
        print!("   {found}/{}, {theirs:.0}, {ratio:.1}", peers.len());
    }
    println!();
}

/// Whether the peer found a map, and its seconds.
fn run_peer(program: &str, curve: &Curve) -> Option<(bool, f64)> {
    let path = std::env::temp_dir().join(format!("planarmap-peer-{}.curve", std::process::id()));
    std::fs::write(&path, print::curve(curve.equation()).to_string()).ok()?;
    let output = Command::new(program).arg(&path).arg(curve.field().prime().to_string()).output();
    std::fs::remove_file(path).ok()?;
    let output = output.ok()?;
    let seconds =
        String::from_utf8(output.stdout).ok()?.lines().last()?.strip_prefix("# ")?.parse().ok()?;
    Some((output.status.success(), seconds))
}
