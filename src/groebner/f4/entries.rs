//! The columns of all rows of a matrix. They are most of its memory, so they lie in pages that are
//! never copied and waste little.

use super::monomials::next_number;
use crate::control::{Interruptible, WorkCounter};
use crate::memory::{Buffer, Fallible};

/// A new page adds about this fraction to the room, within these bounds.
const GROWTH_DIVISOR: usize = 8;
const SMALLEST_PAGE: usize = 1 << 8;
const LARGEST_PAGE: usize = 1 << 20;

/// Where a run of entries starts.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    page: u32,
    start: u32,
}

#[derive(Default)]
pub(crate) struct Entries {
    pages: Buffer<Buffer<u32>>,
    /// The room in all pages, and what is left of it in the last.
    room: usize,
    left: usize,
}

impl Entries {
    /// Adds a run of zeros.
    pub(crate) fn allot(&mut self, length: usize) -> Fallible<Place> {
        if self.left < length.max(1) {
            self.left = (self.room / GROWTH_DIVISOR).clamp(SMALLEST_PAGE, LARGEST_PAGE).max(length);
            self.room += self.left;
            self.pages.push(Buffer::with_capacity(self.left)?)?;
        }
        self.left -= length;
        let page = next_number(&self.pages)? - 1;
        let entries = &mut self.pages[page as usize];
        let start = next_number(entries)?;
        entries.resize(entries.len() + length, 0)?;
        Ok(Place { page, start })
    }

    #[inline]
    pub(crate) fn get(&self, place: Place, length: usize) -> &[u32] {
        &self.pages[place.page as usize][place.start as usize..][..length]
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, place: Place, length: usize) -> &mut [u32] {
        &mut self.pages[place.page as usize][place.start as usize..][..length]
    }

    pub(crate) fn renumber(
        &mut self,
        new_numbers: &[u32],
        counter: &WorkCounter<'_>,
    ) -> Interruptible<()> {
        for page in &mut self.pages {
            counter.add(4 * page.len())?;
            page.iter_mut().for_each(|entry| *entry = new_numbers[*entry as usize]);
        }
        Ok(())
    }
}
