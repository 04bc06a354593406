//! Reconstruction over the rationals: recovery rate, size of the answers and time, by family of
//! maps. Times are medians on one thread.
//!
//! `--peer PROGRAM` times a peer on the same curves for d = 3 and 4: it is run as `PROGRAM CURVE`
//! and prints `# SECONDS` last. `--maps N` sets the maps in a row for d <= 3, and 0 leaves out the table.

mod common;
#[path = "../tests/rational/families.rs"]
mod families;

use common::{argument, median, numbers, timed};
use families::{Family, are_equivalent, height};
use planarmap::Control;
use planarmap::rational::reconstruct;
use planarmap::text::print;
use std::process::Command;

fn main() {
    let maps = numbers("--maps", &[20])[0];
    if maps > 0 {
        println!(
            " d {:>7} {:>9} maps recovered no-larger primes {:>9} {:>9}",
            "bound", "family", "ms", "branch ms"
        );
        for (d, bounds, count) in [
            (2, &[9, 1000][..], maps),
            (3, &[9, 1000, 1_000_000], maps),
            (4, &[9, 1000], maps.div_ceil(5)),
            (5, &[9], maps.div_ceil(10)),
        ] {
            let rows = bounds.iter().flat_map(|&bound| Family::ALL.map(|family| (bound, family)));
            let rows = rows.map(|(bound, family)| row(family, d, bound, count));
            let [all, recovered, small] =
                rows.fold([0; 3], |sum, row| [0, 1, 2].map(|k| sum[k] + row[k]));
            println!(
                "d = {d}: {all} maps, {recovered} recovered, {small} no larger than the original\n"
            );
        }
    }
    if let Some(program) = argument("--peer") {
        [3, 4].into_iter().for_each(|d| compare(&program, d));
    }
}

/// Prints a row, and gives how many maps were tried, recovered, and no larger.
fn row(family: Family, d: usize, bound: u64, count: u64) -> [u64; 3] {
    let (mut recovered, mut small, mut runs) = (0, 0, Vec::new());
    for seed in 0..count {
        let (planted, control) = (family.generic_map(d, bound, seed), &mut Control::new(seed));
        let (curve, forward) = timed(|| planted.branching_curve(control).unwrap());
        let (found, back) = timed(|| reconstruct(&curve, control));
        let mut maps = found.iter().flat_map(|found| &found.maps);
        if let Some(map) = maps.find(|map| are_equivalent(map, &planted)) {
            recovered += 1;
            small += u64::from(height(map) <= height(&planted));
        }
        runs.push([found.map_or(0, |found| found.primes.len()) as f64, 1e3 * back, 1e3 * forward]);
    }
    let [primes, back, forward] = [0, 1, 2].map(|k| median(runs.iter().map(|run| run[k])));
    let family = format!("{family:?}").to_lowercase();
    println!(
        "{d:>2} {bound:>7} {family:>9} {count:>4} {recovered:>9} {small:>9} {primes:>6} {back:>9.1} {forward:>9.1}"
    );
    [count, recovered, small]
}

fn compare(program: &str, d: usize) {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("peer.curve");
    let run = |seed| -> Option<[f64; 2]> {
        let control = &mut Control::new(seed);
        let curve = Family::Dense.generic_map(d, 1000, seed).branching_curve(control).unwrap();
        std::fs::write(&path, print::curve(curve.equation()).to_string()).ok()?;
        let output =
            String::from_utf8(Command::new(program).arg(&path).output().ok()?.stdout).ok()?;
        let peer = output.lines().last()?.strip_prefix("# ")?.parse().ok()?;
        Some([timed(|| reconstruct(&curve, control).unwrap()).1, peer])
    };
    let Some(runs) = (0..5).map(run).collect::<Option<Vec<_>>>() else {
        return println!("d = {d}: skipped, because {program} did not run");
    };
    let [ours, peer] = [0, 1].map(|k| 1e3 * median(runs.iter().map(|run| run[k])));
    println!(
        "d = {d}, coefficients up to 1000: {ours:.1} ms, peer {peer:.0} ms, ratio {:.1}",
        peer / ours
    );
}
