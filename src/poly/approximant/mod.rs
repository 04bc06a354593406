//! Hermite-Padé approximation: the vectors a of small degree with sum a[i] * series[i] = 0
//! modulo x^order.
//!
//! Beckermann and Labahn's iteration clears the powers of x in [`Step`]s. Each costs the whole
//! length of the series, so a large problem has a [`Division`], which takes many steps at once.
//! Instead of the vectors a, which are long, each row carries only their image under a map of the
//! caller's choice.

mod division;
mod short;
mod step;
mod transition;

pub(super) use division::Division;

use crate::control::{Control, Interruptible, Stage, WorkCounter};
use crate::error::Result;
use crate::field::Field;
use crate::linalg::Matrix;
use crate::memory::Buffer;
use short::ShortRows;
use step::{Degrees, Step};
use transition::Transition;

/// An approximation problem.
pub(crate) struct Problem<'a> {
    /// Gives the series one after another, each with at most `order` coefficients.
    pub next_series: &'a mut dyn FnMut(&WorkCounter<'_>) -> Interruptible<Buffer<u64>>,
    pub order: usize,
    /// The degree of a vector is the largest deg a[i] + shifts[i]. Ascending shifts are fastest.
    pub shifts: Buffer<usize>,
    /// Only approximants up to this degree are wanted.
    pub bound: usize,
    /// Row i is the image of unit vector i.
    pub images: Matrix,
    pub action: Action<'a>,
}

/// What multiplying a vector by x does to its image.
#[derive(Clone, Copy)]
pub(crate) struct Action<'a> {
    /// Writes the new image, given the old one.
    pub times_x: &'a dyn Fn(&[u64], &mut [u64]),
    /// If an image is a row of power series in x - a, the length and the a of each. That is quicker
    /// to work on. Otherwise this is empty.
    pub expansions: &'a [(usize, u64)],
}

impl<'a> Action<'a> {
    pub fn of(times_x: &'a dyn Fn(&[u64], &mut [u64])) -> Self {
        Self { times_x, expansions: &[] }
    }
}

/// Approximants whose multiples by powers of x are a basis in every degree up to the bound.
#[derive(Debug)]
pub(crate) struct Generators {
    pub degrees: Buffer<usize>,
    pub images: Matrix,
}

impl Generators {
    /// The dimension of the approximants up to a degree.
    pub fn dimension(&self, degree: usize) -> usize {
        self.degrees.iter().map(|&least| (degree + 1).saturating_sub(least)).sum()
    }

    /// The images of a basis of the approximants up to a degree.
    pub fn basis(&self, degree: usize, times_x: &dyn Fn(&[u64], &mut [u64])) -> Result<Matrix> {
        let (width, mut next) = (self.images.width(), 0);
        let mut basis = Matrix::zero(self.dimension(degree), width)?;
        for (image, &least) in self.images.rows().zip(&self.degrees) {
            for reached in least..=degree {
                let (before, row) =
                    basis.entries_mut()[..(next + 1) * width].split_at_mut(next * width);
                match reached == least {
                    true => row.copy_from_slice(image),
                    false => times_x(&before[(next - 1) * width..], row),
                }
                next += 1;
            }
        }
        Ok(basis)
    }
}

impl Problem<'_> {
    /// Reports how many powers of x are done as the progress of `stage`.
    pub fn solve(
        self,
        field: &Field,
        stage: Stage,
        control: &mut Control<'_>,
    ) -> Result<Generators> {
        let division = Division::fastest(field, self.shifts.len());
        self.solve_by(division, field, stage, control)
    }

    pub(super) fn solve_by(
        self,
        division: Option<Division>,
        field: &Field,
        stage: Stage,
        control: &mut Control<'_>,
    ) -> Result<Generators> {
        let Self { next_series, order, shifts, bound, mut images, action } = self;
        let (count, mut degrees) = (shifts.len(), Degrees { of_rows: shifts, bound });
        let division = division.filter(|_| Transition::has_enough_points(field, count, bound));
        let (mut rows, mut short, buffer) = (Matrix::empty(order), None, &mut Buffer::new());
        if let (None, Some(kernels)) = (division, field.short_kernels()) {
            short = Some(ShortRows::zero(
                kernels,
                count,
                order,
                action.expansions,
                buffer,
                control.counter(stage),
            )?);
        } else {
            rows = Matrix::zero_with(count, order, control.counter(stage))?;
        }
        for i in 0..count {
            control.report(stage, 0, order)?;
            let series = next_series(control.counter(stage))?;
            match &mut short {
                Some(short) => short.set_row(i, &series, images.row(i)),
                None => rows.row_mut(i)[..series.len()].copy_from_slice(&series),
            }
        }

        let mut power = 0;
        while power < order {
            control.report(stage, power, order)?;
            let counter = control.counter(stage);
            if let Some(division) = division {
                let steps;
                (steps, power) =
                    division.clear_window(field, &rows, power..order, &mut degrees, counter)?;
                steps.apply_to_series(field, &mut rows, power..order, counter)?;
                match action.expansions {
                    [] => steps.apply_to_images(field, &mut images, action.times_x, counter),
                    parts => steps.apply_to_expansions(field, &mut images, parts, counter),
                }?;
                continue;
            }
            let step = match &mut short {
                Some(short) if !action.expansions.is_empty() => {
                    short.advance(field, &mut power, &mut degrees, counter)?;
                    continue;
                }
                Some(short) => short.advance(field, &mut power, &mut degrees, counter)?,
                None => Step::take(field, &mut rows, &mut power, &mut degrees, counter)?,
            };
            if let Some(mut step) = step {
                let all = 0..images.width();
                step.apply(field, &mut images, all, action.times_x, counter)?;
            }
        }
        drop(rows);
        short.inspect(|short| short.copy_images(&mut images));
        let mut degrees = degrees.of_rows;
        let wanted = images.rows().zip(&degrees).filter(|&(_, &degree)| degree <= bound);
        let images = Matrix::from_rows(images.width(), wanted.map(|(row, _)| row))?;
        degrees.retain(|&degree| degree <= bound);
        Ok(Generators { degrees, images })
    }
}

/// `times_x` for images that are coefficients, in runs that each end with a zero.
pub(crate) fn shift_up(image: &[u64], out: &mut [u64]) {
    if let Some((first, rest)) = out.split_first_mut() {
        *first = 0;
        rest.copy_from_slice(&image[..rest.len()]);
    }
}
