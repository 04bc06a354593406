//! The images of one rational object modulo as many primes as its lifting asks for.

use super::primes::{Solver, WORKING_BITS, Witnesses, is_refusal, random_field};
use crate::control::{Control, Random, Stage};
use crate::error::{Error, Result, Status, error};
use crate::field::Field;
use crate::memory::Buffer;

/// So many images that do not fit what earlier ones showed mean that those were misleading.
const MISFITS: usize = 3;
/// One more is allowed for every so many images, since a long run meets more bad primes.
const IMAGES_PER_MISFIT: usize = 8;

/// The primes that any input may draw, and the bits of its answer that earn it another. A prime
/// gives several times as many bits, which leaves room for bad ones and for fresh starts.
const LEAST_BUDGET: usize = 256;
const BITS_PER_PRIME: usize = 4;

/// The working primes that a computation drew.
#[derive(Debug, Default)]
pub(super) struct PrimeLog {
    pub(super) used: Buffer<u64>,
    pub(super) skipped: Buffer<u64>,
}

/// Images that are computed on demand, and kept.
pub(super) struct Images<'a, T> {
    solver: &'a mut Solver<'a, T>,
    /// They judge the first refusal, and are dismissed once they have shown an image to exist.
    witnesses: Option<Witnesses>,
    random: Random,
    budget: usize,
    known: Buffer<(Field, T)>,
    skipped: Buffer<u64>,
}

/// A place in the sequence of images.
#[derive(Default)]
pub(super) struct Cursor {
    next: usize,
    misfits: usize,
}

/// The failure that makes [`Images::retry`] start again with other primes.
pub(super) fn misled() -> Error {
    error!(Undecided, "undecided: the answers modulo several primes do not fit together")
}

impl<'a, T> Images<'a, T> {
    /// Draws primes from `seed`: ample for numbers of `bits` bits, and no more.
    pub(super) fn new(
        solver: &'a mut Solver<'a, T>,
        witnesses: Witnesses,
        seed: u64,
        bits: usize,
    ) -> Self {
        let (known, skipped) = (Buffer::new(), Buffer::new());
        Self {
            solver,
            witnesses: Some(witnesses),
            random: Random::new(seed),
            budget: LEAST_BUDGET + bits / BITS_PER_PRIME,
            known,
            skipped,
        }
    }

    /// `view` of the next image that has one.
    pub(super) fn next<V>(
        &mut self,
        cursor: &mut Cursor,
        control: &mut Control<'_>,
        mut view: impl FnMut(&Field, &T) -> Result<Option<V>>,
    ) -> Result<(Field, V)> {
        while cursor.misfits < MISFITS + cursor.next / IMAGES_PER_MISFIT {
            control.report(Stage::Lifting, cursor.next, 0)?;
            while self.known.len() <= cursor.next {
                self.solve_one(control)?;
            }
            let (field, image) = &self.known[cursor.next];
            cursor.next += 1;
            match view(field, image)? {
                Some(seen) => return Ok((*field, seen)),
                None => cursor.misfits += 1,
            }
        }
        Err(misled())
    }

    fn solve_one(&mut self, control: &mut Control<'_>) -> Result<()> {
        if self.is_exhausted() {
            return Err(error!(Undecided, "undecided: no answer within {} primes", self.budget));
        }
        let field = random_field(WORKING_BITS, &mut self.random);
        if self.skipped.contains(&field.prime()) || self.known.iter().any(|(f, _)| *f == field) {
            return Ok(());
        }
        control.report(Stage::Lifting, self.known.len(), 0)?;
        match (self.solver)(&field, control) {
            Ok(image) => return Ok(self.known.push((field, image))?),
            Err(error) if is_refusal(&error) => {
                if let Some(mut witnesses) = self.witnesses.take() {
                    witnesses.overrule(self.solver, control)?;
                }
            }
            Err(error) if error.status() == Status::Undecided => {}
            Err(error) => return Err(error),
        }
        Ok(self.skipped.push(field.prime())?)
    }

    fn is_exhausted(&self) -> bool {
        self.known.len() + self.skipped.len() >= self.budget
    }

    /// Runs `attempt`, and again with none of the same primes whenever it was [`misled`].
    pub(super) fn retry<R>(
        &mut self,
        mut attempt: impl FnMut(&mut Self) -> Result<R>,
    ) -> Result<R> {
        loop {
            match attempt(self) {
                Err(error) if error == misled() => {
                    self.skipped.extend(self.known.iter().map(|(field, _)| field.prime()))?;
                    self.known.clear();
                }
                result => return result,
            }
        }
    }

    pub(super) fn into_log(self) -> Result<PrimeLog> {
        let used = Buffer::collect(self.known.iter().map(|(field, _)| field.prime()))?;
        Ok(PrimeLog { used, skipped: self.skipped })
    }
}
