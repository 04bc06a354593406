//! Lists of residues, in words no wider than the prime needs.

use crate::field::Field;
use crate::memory::{Buffer, Fallible};

/// The coefficients of a sparse row or polynomial.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Residues {
    /// For primes below 2^31, which the vector kernels take.
    Narrow(Buffer<u32>),
    Wide(Buffer<u64>),
}

impl Residues {
    /// An empty list, which holds no memory.
    pub(crate) const fn new(field: &Field) -> Self {
        if field.prime() >> 31 == 0 {
            Self::Narrow(Buffer::new())
        } else {
            Self::Wide(Buffer::new())
        }
    }

    /// An empty list with room for exactly `capacity` residues.
    pub(crate) fn with_capacity(field: &Field, capacity: usize) -> Fallible<Self> {
        Ok(match Self::new(field) {
            Self::Narrow(_) => Self::Narrow(Buffer::with_capacity(capacity)?),
            Self::Wide(_) => Self::Wide(Buffer::with_capacity(capacity)?),
        })
    }

    pub(crate) fn collect(field: &Field, residues: impl Iterator<Item = u64>) -> Fallible<Self> {
        Ok(match Self::new(field) {
            Self::Narrow(_) => Self::Narrow(Buffer::collect(residues.map(|r| r as u32))?),
            Self::Wide(_) => Self::Wide(Buffer::collect(residues)?),
        })
    }

    pub(crate) fn try_clone(&self) -> Fallible<Self> {
        Ok(match self {
            Self::Narrow(words) => Self::Narrow(words.try_clone()?),
            Self::Wide(words) => Self::Wide(words.try_clone()?),
        })
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Narrow(words) => words.len(),
            Self::Wide(words) => words.len(),
        }
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> u64 {
        match self {
            Self::Narrow(words) => words[index].into(),
            Self::Wide(words) => words[index],
        }
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize, residue: u64) {
        match self {
            Self::Narrow(words) => words[index] = residue as u32,
            Self::Wide(words) => words[index] = residue,
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, residue: u64) -> Fallible<()> {
        match self {
            Self::Narrow(words) => words.push(residue as u32),
            Self::Wide(words) => words.push(residue),
        }
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}
