//! The connected components of a grid's nodes of one sign, by union–find over runs along its rows.

use crate::control::{Interruptible, WorkCounter};
use crate::memory::Buffer;
use core::ops::Range;

struct Run {
    start: u32,
    end: u32,
    /// An earlier run of the same component, or this one if it is the first.
    parent: u32,
}

/// A component is named by the number of its first run.
pub(super) struct Components {
    runs: Buffer<Run>,
}

impl Components {
    /// Of the nodes that are negative, or of the others. Each node has six neighbours.
    pub fn new(
        values: &[f32],
        size: [usize; 3],
        is_negative: bool,
        counter: &WorkCounter<'_>,
    ) -> Interruptible<Self> {
        let mut all = Self { runs: Buffer::with_capacity(2 * size[1] * size[2])? };
        for (index, row) in values.chunks_exact(size[0]).enumerate() {
            counter.add(2 * row.len())?;
            let mut start = (index * size[0]) as u32;
            for run in row.chunk_by(|a, b| (*a < 0.0) == (*b < 0.0)) {
                let end = start + run.len() as u32;
                if (run[0] < 0.0) == is_negative {
                    all.runs.push(Run { start, end, parent: all.runs.len() as u32 })?;
                }
                start = end;
            }
        }
        let slab = (size[0] * size[1]) as u32;
        for stride in [size[0] as u32, slab] {
            let (mut earlier, mut later) = (0, 0);
            while later < all.runs.len() && earlier < all.runs.len() {
                let (a, b) = (&all.runs[earlier], &all.runs[later]);
                let (start, end, is_behind) =
                    (a.start + stride, a.end + stride, a.end + stride < b.end);
                if start < b.end && b.start < end && b.start % slab >= stride % slab {
                    let roots = [all.root(earlier), all.root(later)];
                    all.runs[roots[0].max(roots[1])].parent = roots[0].min(roots[1]) as u32;
                }
                if is_behind { earlier += 1 } else { later += 1 }
            }
        }
        for i in 0..all.runs.len() {
            all.runs[i].parent = all.runs[all.runs[i].parent as usize].parent;
        }
        Ok(all)
    }

    fn root(&mut self, mut run: usize) -> usize {
        while self.runs[run].parent as usize != run {
            self.runs[run].parent = self.runs[self.runs[run].parent as usize].parent;
            run = self.runs[run].parent as usize;
        }
        run
    }

    /// All names are below this.
    pub fn bound(&self) -> usize {
        self.runs.len()
    }

    /// Each run's component and nodes.
    pub fn runs(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        self.runs.iter().map(|run| (run.parent as usize, run.start as usize..run.end as usize))
    }

    /// The component of a node, if it has their sign.
    pub fn of(&self, node: usize) -> Option<usize> {
        let run = self.runs.get(self.runs.partition_point(|run| run.end as usize <= node))?;
        (run.start as usize <= node).then_some(run.parent as usize)
    }
}
