//! Divide and conquer, as in Giorgi, Jeannerod and Villard's algorithm: the steps that clear the
//! first half of a window are found from that half alone, and taken on the second half at once.

use super::step::{Degrees, Step};
use super::transition::Transition;
use crate::control::{Interruptible, WorkCounter};
use crate::field::{Field, Kernels};
use crate::linalg::Matrix;
use crate::memory::Buffer;
use core::ops::Range;

/// How a problem is divided, in numbers of steps.
#[derive(Clone, Copy)]
pub(in crate::poly) struct Division {
    /// The steps that are taken on the whole series at once.
    pub window: usize,
    /// A window of at most this many is not halved.
    pub leaf: usize,
}

impl Division {
    /// What measures fastest for this many rows, unless that is the plain iteration.
    pub(super) fn fastest(field: &Field, count: usize) -> Option<Self> {
        /// A longer window would be little quicker, and its transition would outgrow the series.
        const ROWS_PER_STEP: usize = 14;
        let (least_count, leaf) = match field.kernels() {
            Kernels::Short => (300, 16),
            Kernels::Narrow => (100, 7),
            Kernels::Wide | Kernels::Scalar => (80, 4),
        };
        (count >= least_count).then_some(Self { window: count / ROWS_PER_STEP, leaf })
    }

    /// The transition that clears the next window of these powers, and the power after it.
    pub(super) fn clear_window(
        self,
        field: &Field,
        rows: &Matrix,
        Range { start, end }: Range<usize>,
        degrees: &mut Degrees,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<(Transition, usize)> {
        let end = end.min(start + span(rows, start, degrees, self.window));
        let window = columns(rows, start..end, counter)?;
        Ok((self.clear(field, window, degrees, counter)?, end))
    }

    /// The transition that clears all of `rows`. Each level of recursion halves the window.
    fn clear(
        self,
        field: &Field,
        mut rows: Matrix,
        degrees: &mut Degrees,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Transition> {
        let order = rows.width();
        if self.window <= self.leaf {
            let (mut steps, mut power) = (Buffer::new(), 0);
            while power < order {
                steps.extend(Step::take(field, &mut rows, &mut power, degrees, counter)?)?;
            }
            return Transition::of_steps(field, rows.height(), &mut steps, counter);
        }
        let [front, back] =
            [self.window / 2, self.window.div_ceil(2)].map(|window| Self { window, ..self });
        let (first, half) = front.clear_window(field, &rows, 0..order, degrees, counter)?;
        if half == order {
            return Ok(first);
        }
        first.apply_to_series(field, &mut rows, half..order, counter)?;
        rows = columns(&rows, half..order, counter)?;
        let second = back.clear(field, rows, degrees, counter)?;
        first.then(field, &second, counter)
    }
}

/// How many powers the next `steps` steps clear if each has as many pivots as it can: at least 1.
fn span(rows: &Matrix, power: usize, degrees: &Degrees, steps: usize) -> usize {
    let least = degrees.of_next_pivot(rows.into(), power).unwrap_or(degrees.bound);
    let turns = |&degree: &usize| (least + steps).saturating_sub(degree).min(steps);
    degrees.of_rows.iter().map(turns).sum::<usize>().max(1)
}

fn columns(
    rows: &Matrix,
    chosen: Range<usize>,
    counter: &WorkCounter<'_>,
) -> Interruptible<Matrix> {
    let mut copy = Matrix::zero_with(rows.height(), chosen.len(), counter)?;
    for (i, row) in rows.rows().enumerate() {
        copy.row_mut(i).copy_from_slice(&row[chosen.clone()]);
        counter.add(chosen.len())?;
    }
    Ok(copy)
}
