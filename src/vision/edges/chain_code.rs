//! Freeman chain codes: paths along the rows, columns and diagonals of whole pixels. A tracer may
//! give only the ends of each straight run.

use crate::vision::numeric::Vec2;

/// The moves to a neighbouring pixel that a straight run takes.
pub fn run_length(run: Vec2) -> f64 {
    run[0].abs().max(run[1].abs())
}

/// Whether a step is a straight run of such moves.
pub fn is_run(step: Vec2) -> bool {
    let length = run_length(step);
    length == libm::round(length) && step.0.iter().all(|x| *x == 0.0 || x.abs() == length)
}
