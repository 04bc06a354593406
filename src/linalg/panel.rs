//! Elimination on a few rows, without division.
//!
//! A pivot clears its column by row = lead * row - entry * pivot row. Every other row is multiplied
//! by every lead, so one inversion at the end gives all the factors to take out.

use crate::field::{Arithmetic, Field, Job, aligned};
use crate::memory::{Buffer, Fallible};

pub(super) const MOST_ROWS: usize = 32;

/// `count` rows of `width` entries, which begin `stride` apart.
pub(super) struct Panel<'a> {
    pub field: &'a Field,
    pub rows: &'a mut [u64],
    pub stride: usize,
    pub count: usize,
    pub width: usize,
    pub goal: Goal,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// A reduced basis is written over the first rows.
    Basis,
    /// The rows stay as they are.
    Minor,
    /// The rows are a square, and become its inverse if the diagonal gives every pivot.
    Inverse,
}

/// What elimination found.
pub(super) struct Reduced {
    /// For each row of the basis, the column of its leading 1.
    pub pivots: heapless::Vec<usize, MOST_ROWS>,
    /// If the rows are independent, the determinant of the pivots' columns in their order.
    pub minor: u64,
}

/// A panel, and work space that the next one can use again.
struct WithSpace<'a>(Panel<'a>, &'a mut Buffer<u64>);

impl Job for WithSpace<'_> {
    type Output = Fallible<Reduced>;

    #[inline(always)]
    fn run<A: Arithmetic>(self, lanes: A) -> Fallible<Reduced> {
        let Self(Panel { field, rows, stride, count, width, goal }, space) = self;
        let padded = width.next_multiple_of(A::LANES);
        // The lanes past the width hold whatever was there, and are never read out.
        let work = lanes.words(aligned(space, count * padded * size_of::<A::Word>() / 8)?);
        for i in 0..count {
            lanes.import(&rows[i * stride..][..width], &mut work[i * padded..]);
        }
        // For each pivot, its row and the product of the leads before it.
        let (mut sources, mut pivots) = ([(0, 0); MOST_ROWS], heapless::Vec::new());
        let (mut leads, mut excess, mut spent) = (1, 1, 0);
        for i in 0..count {
            let row = &work[i * padded..][..width];
            let Some(pivot) = (spent..width).find(|&j| row[j].into() != 0) else { continue };
            let lead = row[pivot].into();
            if goal == Goal::Inverse && pivot != i {
                break;
            }
            // For a determinant, neither the rows above nor the columns that are done matter.
            let (top, left) = if goal == Goal::Minor { (i + 1, spent) } else { (0, 0) };
            // The column of an identity beside the square takes the place of the one that is cleared.
            let place = i * padded + pivot;
            if goal == Goal::Inverse {
                work[place] = A::word(field.add(leads, lead));
            }
            let by_lead = lanes.constant(lead);
            let (vectors, own) = (left / A::LANES..padded / A::LANES, pivot / A::LANES);
            // The vector with the pivot's column is changed last, since the others need its entries.
            for j in vectors.filter(|&j| j != own).chain([own]).map(|j| j * A::LANES) {
                let by_row = lanes.weight(lanes.neg(lanes.load(&work[i * padded + j..])));
                // The next pivot row comes first, since everything waits for it.
                let (above, rest) = work[..count * padded].split_at_mut(i * padded);
                for mut rows in [&mut rest[padded..], &mut above[top.min(i) * padded..]] {
                    while let Some(row) = rows.split_off_mut(..padded) {
                        let terms = [lanes.load(&row[j..]), lanes.splat(row[pivot].into())];
                        lanes.store(lanes.combine([by_lead, by_row], terms), &mut row[j..]);
                    }
                }
            }
            if goal == Goal::Inverse {
                work[place] = A::word(leads);
            }
            sources[pivots.len()] = (i, leads);
            // There are no more pivots than rows.
            let _ = pivots.push(pivot);
            (excess, leads) = (field.mul(excess, leads), field.mul(leads, lead));
            spent += usize::from(pivot == spent);
        }
        let inverse = field.inv(field.mul(leads, excess));
        let of_leads = field.mul(inverse, excess);
        if goal != Goal::Minor {
            for (place, &(i, before)) in sources[..pivots.len()].iter().enumerate() {
                let (factor, row) =
                    (lanes.constant(field.mul(before, of_leads)), &mut work[i * padded..]);
                for words in row[..padded].chunks_exact_mut(A::LANES) {
                    lanes.store(lanes.combine([factor], [lanes.load(words)]), words);
                }
                lanes.export(row, &mut rows[place * stride..][..width]);
            }
        }
        Ok(Reduced { pivots, minor: field.mul(field.mul(leads, leads), inverse) })
    }
}

impl Panel<'_> {
    #[inline(never)]
    pub fn eliminate(self, space: &mut Buffer<u64>) -> Fallible<Reduced> {
        self.field.run(WithSpace(self, space))
    }
}
