//! Holds derivatives to finite differences, in tests.

use alloc::vec;

/// Central differences of this width err by its square, and rounding by 10⁻¹⁶ over it.
const STEP: f64 = 1e-5;

/// Relative to the largest entry. A wrong formula is off by far more.
const TOLERANCE: f64 = 1e-5;

/// Panics unless `gradient` is that of `function` at 0.
#[track_caller]
pub fn assert_gradient(gradient: &[f64], function: impl FnMut(&[f64]) -> f64) {
    assert_gradient_within(TOLERANCE, gradient, function);
}

/// The same with a wider relative `tolerance`, for a function that is itself found by iteration.
#[track_caller]
pub fn assert_gradient_within(
    tolerance: f64,
    gradient: &[f64],
    mut function: impl FnMut(&[f64]) -> f64,
) {
    let largest = gradient.iter().fold(STEP, |most, entry| most.max(entry.abs()));
    for (i, claimed) in gradient.iter().enumerate() {
        let [below, above] = [-STEP, STEP].map(|step| {
            let mut change = vec![0.0; gradient.len()];
            change[i] = step;
            function(&change)
        });
        let measured = (above - below) / (2.0 * STEP);
        assert!(
            (measured - claimed).abs() <= tolerance * largest,
            "entry {i} of the gradient is {claimed}, but differences give {measured}"
        );
    }
}
