//! Timing and arguments, shared by the benchmarks.

// Each benchmark uses its own part of this.
#![allow(dead_code)]

use cpu_time::ThreadTime;

/// Primes of 15, 31 and 62 bits.
pub const PRIMES: [u64; 3] = [32_003, 2_147_483_647, 4_611_686_018_427_387_847];

/// The result of `work` and its processor time on this thread, in seconds.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = ThreadTime::now();
    (work(), start.elapsed().as_secs_f64())
}

/// The median of some measurements.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Calls `run` with 0, 1, 2, ... until `budget` seconds are spent, and at least once.
pub fn repeat<T>(budget: f64, mut run: impl FnMut(u64) -> T) -> Vec<T> {
    let (start, mut results) = (ThreadTime::now(), Vec::new());
    while results.is_empty() || start.elapsed().as_secs_f64() < budget {
        results.push(run(results.len() as u64));
    }
    results
}

/// The value after `name` on the command line.
pub fn argument(name: &str) -> Option<String> {
    std::env::args().skip_while(|argument| argument != name).nth(1)
}

/// The comma-separated numbers after `name` on the command line, or the default ones.
pub fn numbers(name: &str, default: &[u64]) -> Vec<u64> {
    let parse = |list: String| list.split(',').map(|n| n.parse().expect("a number")).collect();
    argument(name).map_or_else(|| default.to_vec(), parse)
}
