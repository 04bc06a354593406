//! Finds linear relations among vectors that arrive one by one.

use crate::field::Field;
use crate::memory::{Buffer, Fallible};

/// The part of a vector from its first nonzero entry to its last.
pub(super) struct Segment {
    start: usize,
    entries: Buffer<u64>,
}

impl Segment {
    pub(super) fn of(vector: &[u64]) -> Fallible<Self> {
        let end = vector.iter().rposition(|&entry| entry != 0).map_or(0, |last| last + 1);
        let start = vector.iter().position(|&entry| entry != 0).unwrap_or(0);
        Ok(Self { start, entries: Buffer::from_slice(&vector[start..end])? })
    }

    /// The vector whose only nonzero entry is a 1.
    pub(super) fn unit(place: usize) -> Fallible<Self> {
        Ok(Self { start: place, entries: Buffer::filled(1, 1)? })
    }

    pub(super) fn add_to(&self, field: &Field, sum: &mut [u64], factor: u64) {
        match *self.entries {
            _ if factor == 0 => {}
            [1] => sum[self.start] = field.add(sum[self.start], factor),
            _ => field.axpy(&mut sum[self.start..][..self.entries.len()], factor, &self.entries),
        }
    }
}

/// An echelon form of the independent vectors so far.
pub(crate) struct Dependence {
    field: Field,
    /// A vector that starts with 1, and the combination of the independent vectors that it is.
    rows: Buffer<[Segment; 2]>,
}

impl Dependence {
    pub(crate) fn new(field: &Field) -> Self {
        Self { field: *field, rows: Buffer::new() }
    }

    /// The c with `vector` + sum of c_i (independent vector i) = 0. If there is none, `vector`
    /// becomes the next independent vector.
    pub(crate) fn relation(&mut self, vector: &[u64]) -> Fallible<Option<Buffer<u64>>> {
        let field = &self.field;
        let mut rest = Buffer::from_slice(vector)?;
        let mut combination = Buffer::filled(self.rows.len() + 1, 0)?;
        for [row, origin] in &self.rows {
            let factor = field.neg(rest[row.start]);
            row.add_to(field, &mut rest, factor);
            origin.add_to(field, &mut combination, factor);
        }
        let Some(&first) = rest.iter().find(|&&entry| entry != 0) else {
            combination.pop();
            return Ok(Some(combination));
        };
        combination[self.rows.len()] = 1;
        let inverse = field.inv(first);
        field.scale(&mut rest, inverse);
        field.scale(&mut combination, inverse);
        self.rows.push([Segment::of(&rest)?, Segment::of(&combination)?])?;
        Ok(None)
    }
}
