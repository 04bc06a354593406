//! Real maps from equations in awkward coordinates: how many come back, and how many are wrong.
//!
//! `--maps N` sets the maps in a row, `--degrees 2,3` the degrees, and `--digits 0,17,40` how the
//! coefficients are rounded, where 0 keeps them exact.

#[path = "../tests/contour/equation/awkward.rs"]
mod awkward;
mod common;

use awkward::{Case, Change};
use common::{median, numbers, timed};
use planarmap::Control;
use planarmap::contour::RealReconstruction;

/// An answer is right if its contours are within this angle of the true one, or within
/// `UNDERSTATEMENT` times its own estimate.
const TOLERANCE: f64 = 1e-7;
const UNDERSTATEMENT: f64 = 10.0;

fn main() {
    println!(" d digits   change maps right refused wrong largest error median ms largest ms");
    for degree in numbers("--degrees", &[2, 3]) {
        for digits in numbers("--digits", &[0, 17]) {
            Change::ALL
                .into_iter()
                .for_each(|change| row(degree as usize, digits as usize, change));
        }
    }
}

fn row(degree: usize, digits: usize, change: Change) {
    let count = numbers("--maps", &[100])[0];
    let (mut right, mut refused, mut largest, mut times) = (0, 0, 0.0f64, Vec::new());
    for seed in 0..count {
        let case = Case::new(degree, change, seed);
        let rounded = (digits > 0).then(|| case.rounded(digits));
        let (equation, control) =
            (rounded.as_ref().unwrap_or(&case.equation), &mut Control::new(seed));
        let (found, seconds) = timed(|| RealReconstruction::from_integers(equation, control));
        times.push(1e3 * seconds);
        let Ok(found) = found else {
            refused += 1;
            continue;
        };
        let error = case.error(&found);
        if error <= TOLERANCE.max(UNDERSTATEMENT * found.error) {
            right += 1;
        } else {
            println!("seed {seed}: an error of {error:.0e}, estimated at {:.0e}", found.error);
        }
        largest = largest.max(error);
    }
    let (change, wrong) = (format!("{change:?}").to_lowercase(), count - right - refused);
    println!(
        "{degree:>2} {digits:>6} {change:>8} {count:>4} {right:>5} {refused:>7} {wrong:>5} \
         {largest:>13.0e} {:>9.1} {:>10.1}",
        median(times.iter().copied()),
        times.iter().fold(0.0, |most, &time| time.max(most))
    );
}
